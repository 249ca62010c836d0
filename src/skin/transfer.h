/* Carrying a rigged body's weights to another mesh in the same place. */
#ifndef SN_SKIN_TRANSFER_H
#define SN_SKIN_TRANSFER_H

#include "geometry/surface.h"
#include <sinew/bind.h>

/* Weights for the figure's vertices, with joints numbered as in the source's skeleton. */
sn_weights sn_transfer_weights(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                               const sinew_character *source, const sinew_bind_options *options);

#endif
