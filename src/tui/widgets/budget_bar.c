#include "tui/widgets/budget_bar.h"

#include <math.h>

#include "tui/widgets/widgets.h"

enum {
    MOST_CELLS = 1024,
    NOTES_WIDTH = 18,
    LEAST_COLUMN_WIDTH = 26,
    /* What a bar leaves for its label, its two ends and, in a single column, its percentage. */
    MARGIN_IN_ONE_COLUMN = 17,
    MARGIN_IN_COLUMNS = 6,
    MOST_PERCENT = 999
};

/* The budget gets at least this share of a bar's room. */
static const double LEAST_BUDGET_SHARE = 0.1;

/* What a cell shows. Where several fall on one cell, the later in this list wins. */
typedef enum { EMPTY, LEFT_OUT, FILLED, BACK_FILLED, MISSED_MARK, FOUND_MARK } cell_kind;

static const struct {
    const char *glyph;
    role style;
} cell_looks[] = {
    [EMPTY] = {" ", DIM},          [LEFT_OUT] = {"░", DIM},       [FILLED] = {"█", BAR},
    [BACK_FILLED] = {"▓", CUTOFF}, [MISSED_MARK] = {"!", MISSED}, [FOUND_MARK] = {"✗", FOUND},
};

typedef struct {
    int width;
    uint8_t cells[MOST_CELLS]; /* each is a cell_kind */
} strip;

static int cell_at(const strip *bar, double share) {
    const int cell = share > 0 ? (int)(MIN(share, 1) * bar->width) : 0;
    return MIN(cell, bar->width - 1);
}

/* Marks the cells from `start` for `length`, both as shares of the strip. A failure marks only the
 * middle one. */
static void mark(strip *bar, double start, double length, uint8_t kind) {
    int first = cell_at(bar, start);
    int last = cell_at(bar, start + length);
    if (kind == MISSED_MARK || kind == FOUND_MARK) {
        first = (first + last) / 2;
        last = first;
    }
    for (int cell = MAX(first, 0); cell <= last; cell++)
        bar->cells[cell] = MAX(bar->cells[cell], kind);
}

static look tinted_look(cell_kind kind) {
    const role style = cell_looks[kind].style;
    look ink = ink_of(style);
    if (kind == LEFT_OUT || kind == FILLED || kind == BACK_FILLED) {
        const role tinted = kind == LEFT_OUT ? TEXT : style;
        ink.fg = ink_tint(tinted);
        ink.bg = ink.fg;
        ink.style = 0;
    }
    /* With the bar's colour behind it, the mark leaves no hole in the bar. */
    if (kind == FOUND_MARK)
        ink.bg = ink_tint(BAR);
    return ink;
}

static void draw_strip(pen *at, const strip *bar) {
    const bool has_tints = ink_tint(BAR) != UNSET_COLOUR && !canvas_is_ascii();
    for (int cell = 0; cell < bar->width; cell++) {
        const cell_kind kind = bar->cells[cell];
        const look ink = has_tints ? tinted_look(kind) : ink_of(cell_looks[kind].style);
        put_in(at, ink, cell_looks[kind].glyph);
    }
}

/* Marks a worker's tests, and returns the time that they take. */
static double mark_scheduled(const explorer_model *model, uint32_t worker, strip *bar) {
    const retecs_record *const record = model->record;
    const double budget = record->metrics.budget;
    double used = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (record->worker[row] != worker)
            continue;
        const double start = record->start[row] / budget;
        const double length = record->rows[row].duration / budget;
        const bool is_back_filled = record->position[row] > record->metrics.cutoff;
        const bool fills_half_a_cell = length * bar->width >= 0.5;
        const uint8_t kind = is_back_filled && fills_half_a_cell ? BACK_FILLED : FILLED;

        mark(bar, start, length, kind);
        if (model->at.phase >= PHASE_EXECUTE && record->failed[row])
            mark(bar, start, length, FOUND_MARK);
        used += record->rows[row].duration;
    }
    return used;
}

static void mark_left_out(const explorer_model *model, strip *bar) {
    const retecs_record *const record = model->record;
    const double total = model->run->scene.total_duration - record->metrics.used;
    double start = 0;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (record->rank[row])
            continue;
        const double length = record->rows[row].duration / total;
        mark(bar, start, length, LEFT_OUT);
        if (model->at.phase >= PHASE_EXECUTE && record->failed[row])
            mark(bar, start, length, MISSED_MARK);
        start += length;
    }
}

/* How many of a bar's `room` cells stand for the budget. The rest are for the tests left out, which
 * only a single worker's bar shows. */
static int budget_width(const explorer_model *model, int room) {
    if (model_settings(model)->workers > 1)
        return room;
    const double share =
        share_between(model->record->metrics.budget, 0, model->run->scene.total_duration);
    return (int)lround(room * MAX(share, LEAST_BUDGET_SHARE));
}

/* Draws a worker's bar in `room` cells between its ends, and returns the time that it has used. */
static double draw_worker(const explorer_model *model, pen *at, uint32_t worker, int room) {
    strip scheduled = {.width = budget_width(model, room)};
    strip left_out = {.width = room - scheduled.width};
    double used = 0;
    if (model->at.phase >= PHASE_SCHEDULE) {
        used = mark_scheduled(model, worker, &scheduled);
        mark_left_out(model, &left_out);
    }

    put(at, BORDER, "▕");
    draw_strip(at, &scheduled);
    put(at, CUTOFF, "│");
    draw_strip(at, &left_out);
    return used;
}

static short_text worker_label(uint32_t worker, size_t workers, int columns) {
    if (workers == 1)
        return short_format(" budget ");
    if (columns > 1)
        return short_format(" %3u", worker + 1);
    return short_format(" budget %u", worker + 1);
}

/* Workers that do not fit below each other go into further columns, as far as those have room. */
static int column_count(size_t workers, rect area) {
    if (!area.h)
        return 1;
    const int needed = ((int)workers + area.h - 1) / area.h;
    const int most = MAX(area.w / LEAST_COLUMN_WIDTH, 1);
    return CLAMP(needed, 1, most);
}

static void draw_failures_found(const retecs_metrics *metrics, rect area) {
    pen at = pen_in(area);
    if (!metrics->failures) {
        put_right(&at, DIM, area.w - 1, "no failure");
        return;
    }
    const short_text found = short_format("found %zu of %zu", metrics->detected, metrics->failures);
    put_right(&at, FOUND, area.w - 1, found.text);
}

static void draw_hidden_workers(size_t count, rect area) {
    const short_text note = short_format("+%s", counted(count, "worker").text);
    pen at = {area, 0, area.h - 1};
    put_right(&at, DIM, area.w - 1, note.text);
}

void draw_budget_bars(const explorer_model *model, rect area) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const size_t workers = model_settings(model)->workers;
    const int columns = column_count(workers, area);
    const rect notes = cut_right(&area, NOTES_WIDTH);
    const int column_width = area.w / columns;
    const int margin = columns > 1 ? MARGIN_IN_COLUMNS : MARGIN_IN_ONE_COLUMN;
    const int room = CLAMP(column_width - margin, 0, MOST_CELLS);
    const int most_bars = area.h * columns;

    for (uint32_t worker = 0; worker < workers && (int)worker < most_bars; worker++) {
        const int column = (int)worker / area.h;
        pen at = {area, column * column_width, (int)worker % area.h};
        put(&at, DIM, worker_label(worker, workers, columns).text);
        const double used = draw_worker(model, &at, worker, room);
        if (columns == 1 && model->at.phase >= PHASE_SCHEDULE && metrics->budget > 0)
            say(&at, DIM, " %3.0f%%", MIN(100 * used / metrics->budget, MOST_PERCENT));
    }

    if (model->at.phase >= PHASE_EXECUTE)
        draw_failures_found(metrics, notes);
    if ((int)workers > most_bars)
        draw_hidden_workers(workers - (size_t)most_bars, notes);
}
