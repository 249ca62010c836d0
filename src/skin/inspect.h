/* The two halves of an inspection. */
#ifndef SN_SKIN_INSPECT_H
#define SN_SKIN_INSPECT_H

#include "geometry/surface_draft.h"
#include <sinew/inspect.h>

/* Counts what is wrong with the figure's triangles. `welded` gets them without the duplicates and
   those that name a place twice, and otherwise unrepaired. */
sinew_surface_facts sn_inspect_surface(sn_job *job, const sn_figure *figure, sn_draft *welded);

/* Also fills in `joints`, which have their positions already. */
sinew_skin_facts sn_inspect_skin(sn_job *job, const sinew_character *character, sn_draft *welded,
                                 sinew_joint_facts *joints);

#endif
