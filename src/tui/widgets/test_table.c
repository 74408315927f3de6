#include "tui/widgets/test_table.h"

#include <stdlib.h>

#include "engine/schedule/scheduler.h"
#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/panes.h"
#include "tui/widgets/columns.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { HEIGHT_FOR_TITLE = 22 };

static void click_sort(app *self, size_t sort) {
    position *const at = &self->model->at;
    at->reversed = sort == at->sort && !at->reversed;
    at->sort = sort;
}

/* A remark that would be cut is left out. */
static void put_remark(pen *at, role style, short_text remark) {
    if (text_width(remark.text) <= room_right(at))
        put(at, style, remark.text);
}

static void draw_cutoff_line(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_metrics *const metrics = &record->metrics;
    const wait_turns *const turns = &model->run->turns;
    const size_t late = turns_shortfall(turns, record, model_settings(model), NULL).late;
    size_t back_filled = 0;
    for (size_t place = metrics->cutoff; place < record->count; place++)
        back_filled += record->rank[record->order[place]] && !turns->reserved[record->order[place]];
    double used = 0;
    for (size_t place = 0; place < metrics->cutoff; place++)
        used += record->rows[record->order[place]].duration;
    say(at, CUTOFF, "── cut-off: %s of the %s budget", format_time(model->history, used).text,
        format_time(model->history, metrics->budget * (double)model_settings(model)->workers).text);
    if (metrics->cutoff == record->count)
        put_remark(at, CUTOFF, short_format("; everything fits"));
    if (late)
        put_remark(at, WARNING, short_format("; %zu overdue left out", late));
    if (turns->count)
        put_remark(at, CUTOFF, short_format("; %zu by max-wait (»)", turns->count));
    const size_t scheduler = model_settings(model)->scheduler;
    if (back_filled && scheduler == scheduler_by_order(scheduler)) {
        put_remark(at, CUTOFF, short_format("; %zu back-filled below (↰)", back_filled));
    } else if (back_filled) {
        put_remark(
            at, CUTOFF,
            short_format("; %s chose %zu below (↰)", scheduler_name_at(scheduler), back_filled));
    }
    put(at, CUTOFF, " ");
    repeat(at, CUTOFF, "─", room_right(at));
}

/* The longest wording that fits on the edge. */
static void explain_features(const explorer_model *model, pen edge) {
    static const char *const wordings[2][3] = {
        {" duration = time/budget · recency: 0 just ran, 1 longest ago · history: newest first, ? "
         "= no result ",
         " duration = time/budget · history: newest first, ? = no result ",
         " history: newest first, ? = no result "},
        {" duration and recency are groups · history: newest first, ? = no result ",
         " history: newest first, ? = no result ", " ? = no result "}};
    const char *const *const choices = wordings[model->run->scale.discrete];
    for (size_t i = 0; i < COUNT_OF(wordings[0]); i++) {
        if (text_width(choices[i]) > room_right(&edge))
            continue;
        put_at_end(edge, DIM, choices[i]);
        return;
    }
}

static bool is_rearranged(const explorer_model *model) {
    return model->at.filter != FILTER_ALL || model->at.sort != SORT_PRIORITY || model->at.reversed;
}

/* On a low screen the line goes to a test, unless the title has something to tell. */
static bool needs_title(const column_layout *fit, rect area) {
    const explorer_model *const model = fit->model;
    if (model->record->feature_count && fit->hidden_inputs)
        return true;
    const bool all_fit = model->shown_count + TABLE_FRAME <= (size_t)area.h;
    if (area.h >= HEIGHT_FOR_TITLE || all_fit || pane_has_focus(area) || is_rearranged(model))
        return true;
    return !folds_apply(model);
}

static void draw_table_title(const explorer_model *model, rect area, const char *note,
                             size_t hidden_inputs) {
    const int note_width = text_width(note);
    const retecs_record *const record = model->record;
    char title[200] = "";
    if (model->at.phase >= PHASE_SCHEDULE) {
        text_append(title, sizeof title, "Schedule: %zu of %s", record->metrics.scheduled,
                    counted(record->count, "test").text);
    } else {
        text_append(title, sizeof title, "%s: %s",
                    model->at.phase == PHASE_OBSERVE ? "States" : "Priorities",
                    counted(record->count, "test").text);
    }
    if (is_rearranged(model)) {
        if (area.w < 100 + note_width)
            snprintf(title, sizeof title, "%zu of %zu", model->shown_count, record->count);
        if (model->at.filter != FILTER_ALL) {
            text_append(title, sizeof title, " · %.40s%s", model_filter_name(model),
                        model->filter_applies ? " only" : " (not yet known)");
        }
        text_append(title, sizeof title, " · by %s %s", sort_name_at(model->at.sort),
                    model->at.reversed ? "↑" : "↓");
    }
    pen edge = draw_title(area, title);
    put_at_end(edge, CUTOFF, note);
    edge.area.w -= note_width;
    if (!hidden_inputs && !record->feature_count && !model_settings(model)->without)
        explain_features(model, edge);
    const short_text hidden =
        short_format(" y shows %s ", counted(hidden_inputs, "more input").text);
    if (hidden_inputs && text_width(hidden.text) <= room_right(&edge))
        put_at_end(edge, DIM, hidden.text);
}

/* The place before which the cut-off line stands, or NO_ROW if the table has none. */
static size_t cutoff_place(const explorer_model *model) {
    if (model->at.phase < PHASE_SCHEDULE || !rows_in_priority_order(&model->at))
        return NO_ROW;
    const retecs_record *const record = model->record;
    size_t place = 0;
    while (place < model->shown_count &&
           record->position[model->shown[place]] <= record->metrics.cutoff)
        place++;
    return place;
}

/* Where the cut-off is, unless its line is in sight. */
static short_text note_cutoff(const explorer_model *model, const list_lines *in_sight,
                              size_t cutoff) {
    if (model->at.phase < PHASE_SCHEDULE)
        return short_format(" no cut-off yet ");
    for (size_t i = 0; i < in_sight->count; i++) {
        if (in_sight->lines[i].kind == LINE_CUTOFF)
            return (short_text){""};
    }
    const char *const direction = cutoff == NO_ROW || !in_sight->count ? ""
                                  : cutoff <= in_sight->lines[0].first ? "↑ "
                                                                       : "↓ ";
    return short_format(" %scut-off after %zu ", direction, model->record->metrics.cutoff);
}

static void draw_range(const explorer_model *model, const list_lines *in_sight, pen edge) {
    size_t rows = 0;
    for (size_t i = 0; i < in_sight->count; i++)
        rows += in_sight->lines[i].kind == LINE_ROW;
    if (!rows || rows == model->shown_count)
        return;
    const size_t first = in_sight->lines[0].first;
    put_at_end(edge, DIM,
               (folds_apply(model)
                    ? short_format(" %zu of %zu in sight; z lists all ", rows, model->shown_count)
                    : short_format(" %zu–%zu of %zu ", first + 1, first + rows, model->shown_count))
                   .text);
}

static void draw_lines(const column_layout *fit, const list_lines *in_sight, pen *at) {
    const explorer_model *const model = fit->model;
    for (size_t i = 0; i < in_sight->count; i++, next_line(at)) {
        const list_line line = in_sight->lines[i];
        if (line.kind == LINE_CUTOFF) {
            draw_cutoff_line(model, at);
        } else if (line.kind == LINE_ROW) {
            const size_t row = model->shown[line.first];
            on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
            draw_columns_of_row(fit, at, row, row == model->row);
        } else {
            at->x = RANK_WIDTH;
            draw_fold(model, at, model->current, model->shown + line.first, line.count, "");
        }
    }
    if (!model->shown_count) {
        say(at, DIM,
            model->at.filter == FILTER_FORMULA
                ? " No test in this cycle has %.30s. f changes the filter."
                : " No %s test in this cycle. f changes the filter.",
            model_filter_name(model));
    }
}

void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason) {
    const column_layout fit = columns_fit(model, IN_TABLE, model->at.sort, area.w - 1);
    const bool titled = needs_title(&fit, area);
    rect inside = area;
    cut_right(&inside, 1);
    cut_top(&inside, titled);
    pen last_line = pen_in(cut_bottom(&inside, with_reason || area.h >= HEIGHT_FOR_TITLE));
    const size_t cutoff = cutoff_place(model);
    const list_lines in_sight = table_lines_in_sight(model, cutoff, NULL, list, inside.h - 1);
    const short_text note = short_format("%s%s", note_beyond(&in_sight).text,
                                         note_cutoff(model, &in_sight, cutoff).text);
    if (titled)
        draw_table_title(model, area, note.text, fit.hidden_inputs);
    pen at = pen_in(inside);
    draw_column_headings(&fit, &at, click_sort);
    next_line(&at);
    draw_lines(&fit, &in_sight, &at);
    if (with_reason) {
        draw_why_line(model, &last_line);
    } else {
        draw_range(model, &in_sight, last_line);
    }
    free(in_sight.lines);
}
