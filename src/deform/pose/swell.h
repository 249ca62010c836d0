/*
 * Volume preservation. The skin moves away from its bones, or toward them, by how much the bones
 * that it blends are turned against each other, and one factor is solved for that restores the
 * volume. The move depends on place and weights alone, so seams stay shut and layers of clothing
 * keep their order.
 */
#ifndef SN_DEFORM_POSE_SWELL_H
#define SN_DEFORM_POSE_SWELL_H

#include "deform/deformer.h"
#include "deform/pose/volume.h"

typedef struct sn_swell sn_swell;

/* A result, to be freed with sn_result_free(). */
sn_swell *sn_swell_create(sn_job *job, const sn_bound_mesh *mesh);

/* In proportion to the volume that the pose's scales alone would give. */
double sn_swell_bulk(const sn_swell *swell, const sinew_palette *palette);

/* Moves `positions`, which the palette gave. */
void sn_swell_to_volume(sn_job *job, const sn_swell *swell, const sinew_palette *palette,
                        const sn_solid *solid, double wanted, vec3 *positions);

#endif
