/* The nodes' names on a map. No name covers another, or another node. */
#ifndef PS_LABELS_H
#define PS_LABELS_H

#include "output/sketch.h"

enum { PS_LABEL_CHARACTERS = 20 };

typedef struct {
    uint32_t node;
    char text[4 * PS_LABEL_CHARACTERS + sizeof "…"];
    double font_size;
    ps_position offset; /* from the node to the text's anchor, on its baseline */
    const char *anchor; /* "start", "middle" or "end" */
    bool fits;
} ps_label;

/* One label a node, in the order in which they got their places: first the ends of the `chief`
 * links, and then by falling degree. */
ps_status ps_place_labels(const ps_sketch *sketch, const uint32_t *chief, size_t chief_count,
                          ps_label **labels, ps_arena *arena, ps_context *context);

#endif
