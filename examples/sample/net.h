/* Meshes of a sculpture. Their arrays are in the job's scratch memory. */
#ifndef SAMPLE_NET_H
#define SAMPLE_NET_H

#include "base/job.h"
#include "sample/sculpture.h"

typedef struct sample_net {
    SN_ARRAY(vec3) points;
    SN_ARRAY(uint32_t) quads; /* four corners each, anticlockwise from outside */
} sample_net;

/* A closed, manifold and symmetric net close to the surface, in grid space. */
sample_net sample_net_build(sn_job *job, const sample_sculpture *body, float cell);

/* Evens the net out, lays it onto the surface, and draws it together where the colour changes. */
void sample_net_settle(sn_job *job, sample_net *net, const sample_sculpture *body, float cell);

#endif
