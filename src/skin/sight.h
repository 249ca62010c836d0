/* Which bones each vertex sees from inside the body: what the default methods start from. */
#ifndef SN_SKIN_SIGHT_H
#define SN_SKIN_SIGHT_H

#include "skin/binding.h"

typedef struct sn_sight {
    /* One a vertex. Bones that are about equally near share it, so that no tie is broken by
       rounding. Empty where the vertex sees none. */
    sn_blend *bones;
    float *distances; /* to the first of them, counted longer when seen at a slant */
} sn_sight;

sn_sight sn_look_for_bones(sn_job *job, const sn_binding *binding);

/* Whether a line through the inside of the vertex's shell leads to the bone's nearest point. To a
   bone that only lies beside the shell, the line may leave it, but not enter it again. */
bool sn_vertex_sees(const sn_binding *binding, uint32_t vertex, int bone);

#endif
