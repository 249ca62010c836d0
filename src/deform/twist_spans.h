/*
 * Where segmentation-based linear blend skinning spreads each twist. After Ramirez Flores and
 * Susin, Segmentation-based skinning, 2015, section 5.
 *
 * A bone's turn against its parent is a swing after a twist, and a span is a bone's axis along
 * which twists are spread. The paper's equations 3 to 7 come to two steps: twist the bind mesh,
 * each vertex by its progress along the spans, then blend matrices that have the twists taken out.
 * So a vertex needs one sine and cosine a span, however many influences it has.
 */
#ifndef SN_DEFORM_TWIST_SPANS_H
#define SN_DEFORM_TWIST_SPANS_H

#include "deform/bones.h"

typedef enum sn_span_kind {
    SN_NO_SPAN,
    SN_SPAN_BY_PLACE, /* the twist grows along the bone: the paper's delta */
    SN_SPAN_BY_WEIGHT /* it grows with the weights, on a bone that the skin is no sleeve around */
} sn_span_kind;

/* One a bone. Spans have the numbers of their bones. */
typedef struct sn_twist_bone {
    int span;          /* that takes this bone's twist: its own, its parent's, or -1 */
    int twister;       /* the nearest bone, from this one up, whose twist a span takes; or -1 */
    sn_span_kind kind; /* of its own span */
    wide_affine frame; /* of its own span: rigid, at the bone's head, with z along the axis */
} sn_twist_bone;

sn_twist_bone *sn_find_twist_spans(sn_job *job, const sinew_skeleton *skeleton,
                                   const sn_bound_mesh *mesh);

enum { SN_MAX_PARTIAL_SPANS = 8 };

/* How one vertex is twisted: partly along each of `spans`, last first, then as bone `base` is. */
typedef struct sn_twist_chain {
    int base; /* or -1 */
    int count;
    int spans[SN_MAX_PARTIAL_SPANS]; /* rising; 0 past `count` */
} sn_twist_chain;

/* Fills `progress`, from 0 to 1 for each of the chain's spans. */
sn_twist_chain sn_vertex_twist_chain(const sn_bound_mesh *mesh, const sn_twist_bone *twists,
                                     size_t vertex, float progress[SN_MAX_PARTIAL_SPANS]);

#endif
