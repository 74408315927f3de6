/* Small things that many views draw. */
#ifndef RETECS_TUI_WIDGETS_WIDGETS_H
#define RETECS_TUI_WIDGETS_WIDGETS_H

#include "explorer/model.h"
#include "tui/clicks.h"
#include "tui/widgets/formats.h"

/* Draws a frame with a title, and returns the inside. */
rect draw_box(rect area, const char *format, ...) PRINTF_LIKE(2, 3);
/* A pen on the top or bottom edge of the frame around `inside`. */
pen box_top(rect inside);
pen box_bottom(rect inside);
/* Writes at the right end of the pen's line. */
void put_at_end(pen at, role style, const char *text);
/* The area of the last `width` cells written, for on_click. */
rect just_written(const pen *at, int width);

/* A bar filling `share` of `width` cells, padded. */
void draw_bar(pen *at, role style, int width, double share);
/* `count` cells whose shade and colour show `share`. */
void draw_heat(pen *at, int count, double share);
/* A glyph whose height shows `share`. */
const char *spark_glyph(double share);
/* The result `age` runs ago: ✗ failed, ▪ passed, ? unknown, which counts as failed. */
const char *result_glyph(const retecs_past *past, size_t age);
/* h1..hH in at most `width` cells. */
void draw_results(pen *at, const retecs_past *past, size_t history, int width);
double share_between(double value, double low, double high);

/* A feature of the state, with the meaning of its group if it has one: "2 short". */
short_text format_feature(const explorer_model *model, const retecs_observation *row, size_t feature);

typedef struct {
    const char *glyph, *word;
    role style;
} fate_look;

fate_look look_of_fate(fate which);
/* Where fates share a cell, the gravest shows. 0 is absent. */
fate_look look_of_gravity(int gravity);

static inline int fate_gravity(fate which) {
    return which == FATE_MISSED ? 4 : which == FATE_FOUND ? 3 : which == FATE_PASSED ? 2 : 1;
}

static inline fate ledger_fate(const explorer_model *model, const track *run, size_t history_row) {
    return fate_from(run->ledger[history_row].rank != 0, track_fails(run, history_row));
}

/* Click handlers. */
void click_row(app *self, size_t row);
void click_cycle(app *self, size_t cycle);

#endif
