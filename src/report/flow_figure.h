/* A figure of values that flow through layers of units, as in a neural network. */
#ifndef RETECS_REPORT_FLOW_FIGURE_H
#define RETECS_REPORT_FLOW_FIGURE_H

#include "base/number.h"

typedef struct {
    size_t layer;
    short_text name;
    double value;
} flow_unit;

typedef struct {
    size_t from, to; /* indices of units */
    double weight;
    /* What it carries, from -1 to 1, against the most that any link into that layer carries. */
    double share;
} flow_link;

typedef struct {
    const char *title, *subtitle;
    const flow_unit *units; /* in the order of their layers */
    const flow_link *links;
    size_t unit_count, link_count;
    uint32_t raising, lowering; /* colours of links, as 0xRRGGBB */
} flow_figure;

/* Writes the picture, and its links as CSV beside it. */
bool flow_write_files(const char *path, const flow_figure *drawn, retecs_error *error);

#endif
