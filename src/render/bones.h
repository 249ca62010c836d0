/* A skeleton as something to draw: a ball a joint, and a tapering bone to each of its children. */
#ifndef SN_RENDER_BONES_H
#define SN_RENDER_BONES_H

#include "render/model.h"

typedef struct sn_bone_look {
    vec3 color;
    bool idle;     /* moves no vertex itself, and is drawn thin */
    bool has_tail; /* a bone that ends at no joint */
    vec3 tail;     /* in the joint's frame */
} sn_bone_look;

/* One look a joint. A leaf that stores no tail gets one through the vertices that it moves, if
   `weights` has any for the figure at rest. */
const sn_bone_look *sn_bone_looks(sn_job *job, const sinew_skeleton *skeleton,
                                  const sn_figure *figure, sn_weights weights);

/* `world` has one matrix a joint. `size` is the length that the picture shows. */
sn_model sn_bones_model(sn_job *job, const sinew_skeleton *skeleton, const sn_bone_look *looks,
                        const affine *world, float size);

#endif
