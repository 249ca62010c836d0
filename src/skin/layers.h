/*
 * How the shells of a character rest on one another. A shell with bones in it is part of the body.
 * The others, such as hair, belts, eyes and props, are carried by it, or by something that it
 * carries.
 */
#ifndef SN_SKIN_LAYERS_H
#define SN_SKIN_LAYERS_H

#include "skin/sight.h"

/* A vertex, and the point of another layer that it should keep up with. */
typedef struct sn_contact {
    sn_hit hit;
    float stiffness; /* 0 if there is no such point */
} sn_contact;

typedef struct sn_layers {
    uint32_t *levels;     /* one a shell: 0 for the body, 1 for what that carries, and so on */
    int *plates;          /* one a shell: the bone that it moves rigidly with, or -1 */
    sn_contact *contacts; /* one a vertex; those of a carried shell lie on lower levels */
    sn_groups members;    /* each shell's vertices */
    bool *on_border;      /* one a vertex */
} sn_layers;

sn_layers sn_find_layers(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                         const uint32_t *regions);

/* Its step that sets `plates`, and moves those shells to level 0. */
void sn_find_plates(sn_job *job, const sn_binding *binding, const uint32_t *regions,
                    sn_layers *layers);

/* Gives one blend to the whole of each shell that would not bend: plates, props, eyes, buckles. */
void sn_stiffen_shells(sn_job *job, const sn_binding *binding, const sn_layers *layers,
                       sn_blend *blends);

/* Its last step: what touches a held prop, and is no part of the hand, becomes part of the prop.
   `holders` has the bone that holds each shell, or -1. */
void sn_complete_props(sn_job *job, const sn_binding *binding, const sn_layers *layers,
                       int *holders, sn_blend *blends);

/* The shells as vertices, with the surface's first `join_count` joins as edges. */
sn_graph sn_shell_graph(sn_job *job, const sn_surface *surface, uint32_t join_count);

#endif
