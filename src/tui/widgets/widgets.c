#include "tui/widgets/widgets.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "tui/app.h"
#include "tui/panes.h"

enum { LEAST_PANE_WIDTH = 4, LEAST_PANE_HEIGHT = 2, EIGHTHS = 8 };

/* The inside of a pane that has no room. It lies so far up that its edges are off the screen. */
static const rect NO_INSIDE = {.y = -2};

void put_words(pen *at, role style, int width, const char *text) {
    char kept[1024] = "";
    text_append(kept, sizeof kept, "%s", text);
    char *space = strrchr(kept, ' ');
    if (text_width(text) <= width || !space) {
        put_short(at, style, width, text);
        return;
    }

    while (space && text_width(kept) >= width) {
        *space = '\0';
        space = strrchr(kept, ' ');
    }
    put_short(at, style, width - 1, kept);
    put(at, style, "…");
}

pen draw_title(rect area, const char *title) {
    const bool focused = pane_has_focus(area);
    const role title_style = focused ? SELECTED : TITLE;
    const role rule_style = focused ? ACCENT : BORDER;

    pen at = pen_in((rect){area.x, area.y, area.w - 1, MIN(area.h, 1)});
    put(&at, ACCENT, focused ? "▸" : " ");
    put_words(&at, title_style, room_right(&at) - 1, title);
    put(&at, TEXT, " ");

    pen rule = at;
    repeat(&rule, rule_style, "─", room_right(&rule));
    return at;
}

static bool has_room_for_pane(rect area) {
    return area.w >= LEAST_PANE_WIDTH && area.h >= LEAST_PANE_HEIGHT;
}

static rect inside_of(rect area) {
    return (rect){area.x + 1, area.y + 1, area.w - 2, area.h - 2};
}

rect draw_pane(rect area, const char *format, ...) {
    if (!has_room_for_pane(area))
        return NO_INSIDE;

    char title[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(title, sizeof title, format, arguments);
    va_end(arguments);
    draw_title(area, title);
    return inside_of(area);
}

static void draw_border(rect area) {
    const int inner_width = inside_of(area).w;
    pen at = pen_in(area);
    put(&at, BORDER, "╭");
    repeat(&at, BORDER, "─", inner_width);
    put(&at, BORDER, "╮");
    next_line(&at);

    while (room_below(&at) > 1) {
        put(&at, BORDER, "│");
        at.x += inner_width;
        put(&at, BORDER, "│");
        next_line(&at);
    }

    put(&at, BORDER, "╰");
    repeat(&at, BORDER, "─", inner_width);
    put(&at, BORDER, "╯");
}

rect draw_box(rect area, const char *title) {
    if (!has_room_for_pane(area))
        return NO_INSIDE;

    draw_border(area);
    const rect inside = inside_of(area);
    if (title[0]) {
        pen at = top_edge(inside);
        put(&at, TITLE, " ");
        put_words(&at, TITLE, inside.w - 2, title);
        put(&at, TITLE, " ");
    }
    return inside;
}

pen top_edge(rect inside) {
    return pen_in((rect){inside.x, inside.y - 1, inside.w, 1});
}

pen bottom_edge(rect inside) {
    return pen_in((rect){inside.x, inside.y + inside.h, inside.w, 1});
}

void put_at_end(pen at, role style, const char *text) {
    const int start = at.area.w - text_width(text);
    at.x = MAX(0, start);
    put(&at, style, text);
}

rect just_written(const pen *at, int width) {
    const int height = room_below(at) > 0 ? 1 : 0;
    return (rect){at->area.x + at->x - width, at->area.y + at->y, width, height};
}

double share_between(double value, double low, double high) {
    /* Halving keeps the differences of huge numbers finite. */
    const double share = (value / 2 - low / 2) / (high / 2 - low / 2);
    return share > 0 ? MIN(share, 1) : 0;
}

void draw_bar(pen *at, role style, int width, double share) {
    static const char *const partial_blocks[EIGHTHS] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    if (width < 1)
        return;

    int eighths = (int)lround(share_between(share, 0, 1) * width * EIGHTHS);
    /* Only a share of 0 may look like nothing. */
    if (eighths == 0 && share > 0)
        eighths = 1;

    const int end = at->x + width;
    repeat(at, style, "█", eighths / EIGHTHS);
    put(at, style, partial_blocks[eighths % EIGHTHS]);
    at->x = end;
}

const char *spark_glyph(double share) {
    static const char *const heights[EIGHTHS] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return heights[lround(share_between(share, 0, 1) * (EIGHTHS - 1))];
}

static bool is_known_failure(const retecs_past *past, size_t age) {
    return age < past->runs && (past->results >> age & 1);
}

const char *result_glyph(const retecs_past *past, size_t age) {
    if (age >= past->runs)
        return "?";
    const row_status status = is_known_failure(past, age) ? STATUS_FOUND : STATUS_PASSED;
    return look_of_status(status).glyph;
}

void draw_results(pen *at, const retecs_past *past, size_t history, int width) {
    const int end = at->x + width;
    for (size_t age = 0; age < history && at->x < end; age++) {
        const bool is_last_cell = at->x == end - 1;
        if (is_last_cell && age + 1 < history) {
            put(at, DIM, "…");
        } else {
            const role style = is_known_failure(past, age) ? FOUND : DIM;
            put(at, style, result_glyph(past, age));
        }
    }
    at->x = end;
}

short_text format_feature(const explorer_model *model, const retecs_observation *row,
                          size_t feature) {
    enum { GROUPS = 3 };
    static const char *const group_names[STATE_H1][GROUPS] = {
        [STATE_DURATION] = {"long", "medium", "short"},
        [STATE_RECENCY] = {"recent", "older", "oldest"},
    };
    if (!state_keeps(model_settings(model), feature))
        return short_format("dropped");

    const double value = state_value(row, feature);
    if (!model->run->scale.discrete || feature >= STATE_H1)
        return format_value(value);
    const size_t group = (size_t)CLAMP(value, 0, GROUPS - 1);
    return short_format("%.0f %s", value, group_names[feature][group]);
}

status_look look_of_status(row_status status) {
    static const status_look looks[STATUS_COUNT] = {
        [STATUS_FOUND] = {"✗", "found", FOUND},
        [STATUS_PASSED] = {"▪", "passed", PASSED},
        [STATUS_MISSED] = {"!", "missed", MISSED},
        [STATUS_UNSCHEDULED] = {"◦", "not run", DIM},
    };
    return looks[status];
}

void put_status(pen *at, row_status status, int width) {
    const status_look label = look_of_status(status);
    const int end = at->x + width;
    say(at, label.style, "%s %s", label.glyph, label.word);
    if (at->x < end)
        put(at, label.style, " ");
    at->x = MAX(at->x, end);
}

status_look look_of_gravity(int gravity) {
    for (row_status status = 0; status < STATUS_COUNT; status++) {
        if (status_gravity(status) == gravity)
            return look_of_status(status);
    }
    return (status_look){" ", "absent", TEXT};
}

void put_gravity(pen *at, int gravity) {
    const status_look label = look_of_gravity(gravity);
    const bool is_failure = gravity >= status_gravity(STATUS_FOUND);
    look ink = ink_of(label.style);
    if (!is_failure && ink_tint(TEXT) != UNSET_COLOUR) {
        ink.fg = ink_tint(TEXT);
        ink.style = 0;
    }
    put_in(at, ink, label.glyph);
}

void click_row(app *self, size_t row) {
    model_select_row(self->model, row);
}

void click_cycle(app *self, size_t cycle) {
    model_go_to(self->model, cycle);
}

/* A long formula loses its start, so that the caret stands no further right than the middle. */
static void draw_caret(pen *at, const char *formula_text, size_t column) {
    const size_t middle = (size_t)at->area.w / 2;
    const size_t hidden = column > middle ? column - middle : 0;
    if (hidden > strlen(formula_text))
        return;
    put(at, TEXT, formula_text + hidden);
    next_line(at);
    say(at, WARNING, "%*s ", (int)(column - hidden), "^");
}

void draw_formula_problem(pen *at, const char *text, const retecs_error *problem) {
    /* A message with a place starts by quoting the formula, which need not be said twice. */
    const char *const quote_end = problem->column ? strstr(problem->message, "': column") : NULL;
    if (!quote_end) {
        paragraph(at, WARNING, "%s", problem->message);
        return;
    }
    draw_caret(at, text, problem->column);
    paragraph(at, WARNING, "%s", quote_end + strlen("': "));
}
