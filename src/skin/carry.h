/* From blends on the surface to the weights of the figure's own vertices. */
#ifndef SN_SKIN_CARRY_H
#define SN_SKIN_CARRY_H

#include "skin/binding.h"

/* Strongest first, with joints numbered as in the skeleton. Vertices that share an anchor share
   their weights, and each bone that must move gets some, if the mesh has vertices enough. */
sn_weights sn_carry_weights(sn_job *job, const sn_binding *binding, const sn_figure *figure,
                            const sn_blend *blends, int influences);

#endif
