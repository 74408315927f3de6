#include "tui/widgets/budget_bar.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/widgets.h"

enum { MOST_CELLS = 1024 };
enum { EMPTY, LEFT_OUT, FILLED, BACK_FILLED, MISSED_MARK, FOUND_MARK };

static int cell_at(double share, int width) {
    return MIN(share > 0 ? (int)(MIN(share, 1) * width) : 0, width - 1);
}

/* Marks the cells from `start` for `length`, both as shares of the strip; higher marks win. */
static void mark(uint8_t *cells, int width, double start, double length, uint8_t kind) {
    int first = cell_at(start, width);
    int last = cell_at(start + length, width);
    if (kind >= MISSED_MARK)
        first = last = (first + last) / 2;
    for (int cell = MAX(first, 0); cell <= last; cell++)
        cells[cell] = MAX(cells[cell], kind);
}

static void draw_cells(pen *at, const uint8_t *cells, int width) {
    static const status_look looks[] = {{" ", "", DIM},    {"░", "", DIM},    {"█", "", BAR},
                                        {"▓", "", CUTOFF}, {"!", "", MISSED}, {"✗", "", FOUND}};
    const bool has_tints = ink_tint(BAR) != UNSET_COLOUR && !canvas_is_ascii();
    for (int cell = 0; cell < width; cell++) {
        const uint8_t kind = cells[cell];
        look shown = ink_of(looks[kind].style);
        if (has_tints && kind >= LEFT_OUT && kind <= BACK_FILLED) {
            shown.fg = shown.bg = ink_tint(kind == LEFT_OUT ? TEXT : looks[kind].style);
            shown.style = 0;
        }
        if (has_tints && kind == FOUND_MARK)
            shown.bg = ink_tint(BAR); /* so that it leaves no hole in the bar */
        put_in(at, shown, looks[kind].glyph);
    }
}

static double draw_worker(const explorer_model *model, pen *at, uint32_t worker, int width) {
    const retecs_record *const record = model->record;
    const double budget = record->metrics.budget;
    uint8_t cells[MOST_CELLS] = {0};
    double used = 0;
    for (size_t place = 0; model->at.phase >= PHASE_SCHEDULE && place < record->metrics.scheduled;
         place++) {
        const uint32_t row = record->schedule[place];
        if (record->worker[row] != worker)
            continue;
        const double start = record->start[row] / budget;
        const double length = record->rows[row].duration / budget;
        mark(cells, width, start, length,
             record->position[row] > record->metrics.cutoff && length * width >= 0.5 ? BACK_FILLED
                                                                                     : FILLED);
        if (model->at.phase >= PHASE_EXECUTE && record->failed[row])
            mark(cells, width, start, length, FOUND_MARK);
        used += record->rows[row].duration;
    }
    put(at, BORDER, "▕");
    draw_cells(at, cells, width);
    put(at, CUTOFF, "│");
    return used;
}

static void draw_left_out(const explorer_model *model, pen *at, int width) {
    const retecs_record *const record = model->record;
    const double total = model->run->scene.total_duration - record->metrics.used;
    uint8_t cells[MOST_CELLS] = {0};
    double start = 0;
    for (size_t place = 0; model->at.phase >= PHASE_SCHEDULE && place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (record->rank[row])
            continue;
        const double length = record->rows[row].duration / total;
        mark(cells, width, start, length, LEFT_OUT);
        if (model->at.phase >= PHASE_EXECUTE && record->failed[row])
            mark(cells, width, start, length, MISSED_MARK);
        start += length;
    }
    draw_cells(at, cells, width);
}

void draw_budget_bars(const explorer_model *model, rect area) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const size_t workers = model_settings(model)->workers;
    const int columns =
        area.h ? CLAMP(((int)workers + area.h - 1) / area.h, 1, MAX(area.w / 26, 1)) : 1;
    const rect summary = cut_right(&area, 18);
    const int column_width = area.w / columns;
    const int room = CLAMP(column_width - (columns > 1 ? 6 : 17), 0, MOST_CELLS);
    const double inside =
        workers > 1 ? 1 : share_between(metrics->budget, 0, model->run->scene.total_duration);
    const int width = (int)lround(room * MAX(inside, 0.1));
    for (uint32_t worker = 0; worker < workers && (int)worker < area.h * columns; worker++) {
        pen at = {area, (int)worker / area.h * column_width, (int)worker % area.h};
        put(&at, DIM,
            workers == 1 ? " budget "
                         : short_format(columns > 1 ? " %3u" : " budget %u", worker + 1).text);
        const double used = draw_worker(model, &at, worker, width);
        draw_left_out(model, &at, room - width);
        if (columns == 1 && model->at.phase >= PHASE_SCHEDULE && metrics->budget > 0)
            say(&at, DIM, " %3.0f%%", MIN(100 * used / metrics->budget, 999));
    }
    pen at = pen_in(summary);
    if (model->at.phase >= PHASE_EXECUTE) {
        put_right(&at, metrics->failures ? FOUND : DIM, summary.w - 1,
                  metrics->failures
                      ? short_format("found %zu of %zu", metrics->detected, metrics->failures).text
                      : "no failure");
    }
    at = (pen){summary, 0, summary.h - 1};
    if ((int)workers > area.h * columns) {
        put_right(
            &at, DIM, summary.w - 1,
            short_format("+%s", counted(workers - (size_t)(area.h * columns), "worker").text).text);
    }
}
