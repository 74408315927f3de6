/* Small things that many views draw, and how numbers and names are written. */
#ifndef RETECS_TUI_WIDGETS_WIDGETS_H
#define RETECS_TUI_WIDGETS_WIDGETS_H

#include <math.h>
#include <retecs/history.h>

#include "base/abridge.h"
#include "base/number.h"
#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/clicks.h"

/* A number in about six cells: 12, 0.471, 0.0062, 6.1e-5, 453k. Only 0 reads as zero. */
short_text format_value(double value);
/* The same with its sign, for a change. */
short_text format_signed(double value);
/* As format_value, with as many more digits as it takes to tell it from `other`. */
short_text format_apart(double value, double other);
/* Two decimals where those say enough, for crowded tables. */
short_text format_brief(double value);
/* A share of 1, as 12.5% or 0.004%. */
short_text format_percent(double share);
/* Rounded up, so that the number named is enough. */
short_text format_at_least(double value);
/* 4m02 where the unit is known, else a plain number. */
short_text format_time(const retecs_history *history, double duration);

/* Too small to matter among values that spread so far. */
static inline bool is_negligible(double value, double spread) {
    return fabs(value) < spread / 1000;
}

/* The digits that a set of numbers shares, so that they line up and can be compared or summed by
 * eye. */
typedef struct {
    int exponent; /* the numbers are written as multiples of ten to this power */
    int decimals;
} number_scale;

/* Gives the largest of the finite values at least three digits. */
number_scale scale_of(const double *values, size_t count);
/* Such as 0.0123 or 0.61e-5. */
short_text format_scaled(number_scale scale, double value);
short_text format_scaled_signed(number_scale scale, double value);
bool rounds_to_zero(number_scale scale, double value);

/* On a narrower screen, a view sets no panes side by side. */
enum { WIDTH_FOR_TWO_PANES = 68 };

/* A pane has its title on a rule, a blank column on each side, and a blank line below for notes.
 * Returns the inside. */
rect draw_pane(rect area, const char *format, ...) PRINTF_LIKE(2, 3);
/* Only the rule and its title, on the first line of a pane's area. Returns a pen that stands after
 * the title. */
pen draw_title(rect area, const char *title);
/* A pane with a border, for what lies over the view. */
rect draw_box(rect area, const char *title);
/* A pen on the line above or below a pane's inside. */
pen top_edge(rect inside);
pen bottom_edge(rect inside);
/* Words in at most `width` cells. Those that do not fit are left off the end. */
void put_words(pen *at, role style, int width, const char *text);
/* Writes at the right end of the pen's line. */
void put_at_end(pen at, role style, const char *text);
/* The area of the last `width` cells written, for on_click. */
rect just_written(const pen *at, int width);

/* A bar filling `share` of `width` cells, padded. */
void draw_bar(pen *at, role style, int width, double share);
/* A glyph whose height shows `share`. */
const char *spark_glyph(double share);
/* The result `age` runs ago: ✗ failed, ▪ passed, ? unknown, which counts as failed. */
const char *result_glyph(const retecs_past *past, size_t age);
/* h1..hH in at most `width` cells. */
void draw_results(pen *at, const retecs_past *past, size_t history, int width);
double share_between(double value, double low, double high);

/* A feature of the state, with the meaning of its group if it has one: "2 short". */
short_text format_feature(const explorer_model *model, const retecs_observation *row,
                          size_t feature);

typedef struct {
    const char *glyph, *word;
    role style;
} status_look;

status_look look_of_status(row_status which);
/* Its sign and its word, padded to `width`. Only those two take its colours. */
void put_status(pen *at, row_status which, int width);
/* Where statuses share a cell, the gravest shows. 0 is absent. */
status_look look_of_gravity(int gravity);
/* A cell of a map. All but failures are most of it, so they are faint. */
void put_gravity(pen *at, int gravity);

static inline int status_gravity(row_status which) {
    return which == STATUS_MISSED ? 4 : which == STATUS_FOUND ? 3 : which == STATUS_PASSED ? 2 : 1;
}

static inline row_status ledger_status(const explorer_model *model, const explorer_run *run,
                                       size_t history_row) {
    return status_from(run->ledger[history_row].rank != 0, explorer_run_fails(run, history_row));
}

/* A run has one colour in every view. The baselines have colours that no run does. */
static inline role colour_of_run(size_t index) {
    return SERIES + (role)index;
}

static inline role colour_of_baseline(size_t which) {
    return which == BASELINE_SORTING ? NEGATIVE : DIM;
}

/* Click handlers. */
void click_row(app *self, size_t row);
void click_cycle(app *self, size_t cycle);

/* In at most `width` cells, for a title or a sentence. */
abridged test_name_in(const explorer_model *model, uint32_t test, int width);
abridged row_name_in(const explorer_model *model, size_t row, int width);
/* Padded to `width`, for a column. */
void put_test_name(pen *at, role style, int width, const explorer_model *model, uint32_t test);
void put_row_name(pen *at, role style, int width, const explorer_model *model, size_t row);
/* The width at which a column shows the history's longest name whole. */
int widest_test_name(const explorer_model *model);

void draw_formula_problem(pen *at, const char *text, const retecs_error *problem);

#endif
