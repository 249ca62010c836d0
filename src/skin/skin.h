/* What other stages ask of this one. Skeletons stand in model space, as the figure does. */
#ifndef SN_SKIN_SKIN_H
#define SN_SKIN_SKIN_H

#include "geometry/surface.h"
#include <sinew/bind.h>

/* A caller's options, or NULL, checked and with the defaults filled in. The calls below take
   only options that came from here. */
sinew_bind_options sn_bind_options_read(sn_job *job, const sinew_bind_options *given);

/* A draft of the character skinned to `skeleton`, which replaces any rig that it had, with twist
   helpers if asked for. The rigid move `placement` is applied to meshes and skeleton at the end. */
sinew_character sn_skin_character(sn_job *job, const sinew_character *character,
                                  const sn_figure *figure, const sn_surface *surface,
                                  const sinew_skeleton *skeleton, affine placement,
                                  const sinew_bind_options *options);

/* Its two halves. If `skeleton` is the character's own, its clips and props stay. */
sn_weights sn_weigh_figure(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                           const sinew_skeleton *skeleton, const sinew_bind_options *options);
sinew_character sn_skin_with_weights(sn_job *job, const sinew_character *character,
                                     const sn_figure *figure, const sinew_skeleton *skeleton,
                                     sn_weights weights, affine placement,
                                     const sinew_bind_options *options);

/* The joint of each of the surface's vertices; only deforming joints occur. */
uint16_t *sn_segment_surface(sn_job *job, const sn_surface *surface, const sinew_skeleton *skeleton,
                             const sinew_bind_options *options);

/* The same for the figure's vertices. */
uint16_t *sn_segment_figure(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                            const sinew_skeleton *skeleton, const sinew_bind_options *options);

#endif
