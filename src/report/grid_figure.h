/* A figure of coloured cells: a heat map, or a map of verdicts. */
#ifndef RETECS_REPORT_GRID_FIGURE_H
#define RETECS_REPORT_GRID_FIGURE_H

#include "base/number.h"

enum { MOST_GRID_KEYS = 32 };

typedef struct {
    bool present;       /* or else the picture has a gap there */
    uint32_t fill, ink; /* 0xRRGGBB, of the cell and of its label */
    short_text label;   /* in the picture; may be empty */
    short_text value;   /* in the CSV */
} grid_cell;

typedef struct {
    char text[200];
} grid_name;

typedef struct {
    const char *title, *subtitle;
    const char *across, *down; /* what the columns and the rows stand for */
    size_t columns, rows;
    bool is_dense;     /* its cells are small, and have room for a sign but not a number */
    const void *owner; /* holds the numbers, and is passed to the three functions below */
    grid_name (*column_name)(const void *owner, size_t column);
    grid_name (*row_name)(const void *owner, size_t row);
    grid_cell (*cell)(const void *owner, size_t row, size_t column);
    /* The key to the colours, in which an entry is labelled with its `value`. The entries of a ramp
     * touch, and only its two ends have a value. */
    grid_cell key[MOST_GRID_KEYS];
    size_t key_count;
    bool key_is_ramp;
} grid_figure;

/* Writes the picture, and its values as CSV beside it. */
bool grid_write_files(const char *path, const grid_figure *drawn, retecs_error *error);

#endif
