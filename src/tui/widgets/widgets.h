/* Small things that many views draw: panes, bars, results and statuses. It also brings in how
 * numbers and tests' names are written. */
#ifndef RETECS_TUI_WIDGETS_WIDGETS_H
#define RETECS_TUI_WIDGETS_WIDGETS_H

#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/clicks.h"
#include "tui/widgets/numbers.h"
#include "tui/widgets/test_names.h"

/* On a narrower screen, a view sets no panes side by side. */
enum { WIDTH_FOR_TWO_PANES = 68 };

/* Draws a pane and returns its inside. A pane has its title on a rule, a blank column on each side,
 * and a blank line below for notes. */
rect draw_pane(rect area, const char *format, ...) PRINTF_LIKE(2, 3);
/* Draws only the rule and its title, on the first line of a pane's area. Returns a pen that stands
 * after the title. */
pen draw_title(rect area, const char *title);
/* Draws a pane with a border, for what lies over the view, and returns its inside. */
rect draw_box(rect area, const char *title);
/* A pen on the line above or below a pane's inside. */
pen top_edge(rect inside);
pen bottom_edge(rect inside);
/* Writes words in at most `width` cells. Those that do not fit are left off the end. */
void put_words(pen *at, role style, int width, const char *text);
/* Writes at the right end of the pen's line. */
void put_at_end(pen at, role style, const char *text);
/* The area of the last `width` cells written, for on_click. */
rect just_written(const pen *at, int width);

/* Draws a bar that fills `share` of `width` cells, and moves the pen past all of them. */
void draw_bar(pen *at, role style, int width, double share);
/* A glyph whose height shows `share`. */
const char *spark_glyph(double share);
/* The result `age` runs ago: ✗ failed, ▪ passed, ? unknown, which counts as failed. */
const char *result_glyph(const retecs_past *past, size_t age);
/* Draws the last `history` results, newest first, in at most `width` cells. */
void draw_results(pen *at, const retecs_past *past, size_t history, int width);
/* Where a value lies between `low` and `high`, from 0 to 1. NaN counts as 0. */
double share_between(double value, double low, double high);

/* A feature of the state, with the meaning of its group if it has one: "2 short". */
short_text format_feature(const explorer_model *model, const retecs_observation *row,
                          size_t feature);

typedef struct {
    const char *glyph, *word;
    role style;
} status_look;

status_look look_of_status(row_status status);
/* Writes a status as its sign and its word, padded to `width`. The padding stays uncoloured. */
void put_status(pen *at, row_status status, int width);

/* Where statuses share a cell, the gravest shows. A gravity of 0 stands for an absent test. */
static inline int status_gravity(row_status status) {
    switch (status) {
    case STATUS_MISSED:
        return 4;
    case STATUS_FOUND:
        return 3;
    case STATUS_PASSED:
        return 2;
    default:
        return 1;
    }
}

status_look look_of_gravity(int gravity);
/* Draws a cell of a map of verdicts. Most cells are no failures, so those are drawn faint. */
void put_gravity(pen *at, int gravity);

static inline row_status ledger_status(const explorer_model *model, const explorer_run *run,
                                       size_t history_row) {
    return status_from(run->ledger[history_row].rank != 0, explorer_run_fails(run, history_row));
}

/* A run has one colour in every view. The baselines have colours that no run does. */
static inline role colour_of_run(size_t index) {
    return SERIES + (role)index;
}

static inline role colour_of_baseline(size_t index) {
    return index == BASELINE_SORTING ? NEGATIVE : DIM;
}

/* These click handlers select a row, and go to a cycle. */
void click_row(app *self, size_t row);
void click_cycle(app *self, size_t cycle);

/* Says what is wrong with a formula. If the mistake has a place, it shows the formula with a caret
 * under that place. */
void draw_formula_problem(pen *at, const char *text, const retecs_error *problem);

#endif
