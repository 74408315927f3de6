#include "tui/widgets/test_table.h"

#include <math.h>

#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/viewport.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    RANK = 5,
    TIME = 7,
    FEATURE = 6,
    PRIORITY = 7,
    VERDICT = 10,
    REWARD = 7,
    CHANGE = 8,
    WORKER = 4,
    LEAST_NAME = 13
};

/* The widths that depend on the room; 0 leaves a column out. */
typedef struct {
    int name, history, bar, change, worker;
    double lowest, highest; /* priorities, for the bars */
} layout;

static layout lay_out(const explorer_model *model, int width) {
    const retecs_settings *const settings = model_settings(model);
    const retecs_record *const record = model->record;
    layout fit = {.worker = settings->workers > 1 ? WORKER : 0, .highest = 1};
    int longest = LEAST_NAME;
    for (size_t row = 0; row < record->count; row++) {
        if (row < 300) longest = MAX(longest, text_width(model_row_name(model, row)));
        fit.lowest = MIN(fit.lowest, record->priority[row]);
        fit.highest = MAX(fit.highest, record->priority[row]);
    }
    int room = width - (RANK + 2 + TIME + 2 * FEATURE + 1 + PRIORITY + 1 + VERDICT + REWARD + fit.worker + LEAST_NAME);
    fit.history = CLAMP((int)settings->history, 7, MAX(7, room / 2));
    room -= fit.history;
    const int wider = CLAMP(longest - LEAST_NAME, 0, MAX(room - 3, room * 3 / 4) - (room > 30 ? 12 : 0));
    fit.name = MAX(4, LEAST_NAME + MIN(wider, room));
    room -= wider;
    if (room >= CHANGE + 5) fit.change = CHANGE;
    fit.bar = CLAMP(room - fit.change, 0, 30);
    fit.name += MAX(0, room - fit.change - fit.bar);
    return fit;
}

static void click_sort(app *self, size_t sort) {
    position *const at = &self->model->at;
    at->reversed = sort == at->sort && !at->reversed;
    at->sort = sort;
}

static void heading(const explorer_model *model, pen *at, int width, const char *name, size_t sort, bool left) {
    if (!width) return;
    (left ? put_left : put_right)(at, sort == model->at.sort ? ACCENT : DIM, width, name);
    if (sort < SORT_COUNT) on_click(just_written(at, width), click_sort, sort, 0);
}

static void draw_headings(const explorer_model *model, pen *at, const layout *fit) {
    heading(model, at, RANK, "rank", SORT_COUNT, false);
    at->x += 2;
    heading(model, at, fit->name, "test", SORT_NAME, true);
    heading(model, at, fit->worker, "on", SORT_COUNT, false);
    heading(model, at, TIME, "time", SORT_TIME, false);
    heading(model, at, FEATURE, "dur", SORT_COUNT, false);
    heading(model, at, FEATURE, "rec", SORT_RECENCY, false);
    at->x++;
    heading(model, at, fit->history, "history", SORT_HISTORY, true);
    const int start = at->x++;
    heading(model, at, fit->bar >= 2 ? 8 : PRIORITY - 1, fit->bar >= 2 ? "priority" : "prio", SORT_PRIORITY, false);
    at->x = start + PRIORITY + 1 + fit->bar + 1;
    heading(model, at, VERDICT - 1, "verdict", SORT_VERDICT, true);
    heading(model, at, REWARD, "reward", SORT_REWARD, false);
    heading(model, at, fit->change, "change", SORT_CHANGE, false);
    next_line(at);
}

static void draw_feature(const explorer_model *model, pen *at, double value) {
    put_right(at, TEXT, FEATURE,
              short_format(model->run->scale.discrete ? "%.0f"
                           : value < 10               ? "%.3f"
                           : value < 1e5              ? "%.0f"
                                                      : "%.0e",
                           value)
                  .text);
}

static void draw_outcome(const explorer_model *model, pen *at, const layout *fit, size_t row) {
    const retecs_record *const record = model->record;
    if (model->at.phase < PHASE_PRIORITIZE) return;
    put_right(at, TEXT, PRIORITY, format_value(record->priority[row]).text);
    put(at, ACCENT, record->explored[row] == RETECS_RANDOM_PICK ? "*" : " ");
    draw_bar(at, model->at.phase < PHASE_SCHEDULE || record->rank[row] ? BAR : DIM, fit->bar,
             share_between(record->priority[row], fit->lowest, fit->highest));
    if (model->at.phase < PHASE_EXECUTE) return;
    const fate_look verdict = look_of_fate(fate_of(record, row));
    put_left(at, verdict.style, VERDICT, short_format(" %s %s", verdict.glyph, verdict.word).text);
    if (model->at.phase < PHASE_REWARD) return;
    put_right(at, record->reward[row] == 0 ? DIM : TEXT, REWARD, format_value(record->reward[row]).text);
    const double change = record->learned[row] - record->policy[row];
    if (model->at.phase == PHASE_LEARN && fit->change && change != 0)
        put_right(at, change > 0 ? POSITIVE : NEGATIVE, fit->change, format_signed(change).text);
}

static void draw_row(const explorer_model *model, pen *at, const layout *fit, size_t row) {
    const retecs_record *const record = model->record;
    const retecs_observation *const seen = &record->rows[row];
    const bool scheduled = model->at.phase >= PHASE_SCHEDULE, ran = scheduled && record->rank[row],
               selected = row == model->row;
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put(at, ACCENT, selected ? "▸" : " ");
    put_right(at, ran ? TEXT : DIM, RANK - 1, ran ? short_format("%u", record->rank[row]).text : scheduled ? "–" : "");
    put(at, CUTOFF, ran && record->position[row] > record->metrics.cutoff ? "↰ " : "  ");
    put_row_name(at, selected ? SELECTED : scheduled && !ran ? DIM : TEXT, fit->name, model, row);
    put_right(at, TEXT, fit->worker, ran && fit->worker ? short_format("%u", record->worker[row] + 1).text : "");
    put_right(at, TEXT, TIME, format_time(model->history, seen->duration).text);
    draw_feature(model, at, seen->s_duration);
    draw_feature(model, at, seen->s_recency);
    at->x++;
    draw_results(at, &seen->past, model_settings(model)->history, fit->history);
    draw_outcome(model, at, fit, row);
}

static void draw_cutoff_line(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_metrics *const metrics = &record->metrics;
    const size_t back_filled = metrics->scheduled - metrics->cutoff;
    double used = 0;
    for (size_t place = 0; place < metrics->cutoff; place++) used += record->rows[record->order[place]].duration;
    say(at, CUTOFF, "── cut-off: %s of %s used", format_time(model->history, used).text,
        format_time(model->history, metrics->budget * (double)model_settings(model)->workers).text);
    if (metrics->cutoff == record->count) put(at, CUTOFF, "; everything fits");
    if (back_filled) say(at, CUTOFF, "; %zu back-filled below (↰)", back_filled);
    put(at, CUTOFF, " ");
    repeat(at, CUTOFF, "─", room_right(at));
}

static rect draw_frame(const explorer_model *model, rect area, int note_width) {
    const retecs_record *const record = model->record;
    char title[200] = "";
    if (model->at.phase >= PHASE_SCHEDULE)
        text_append(title, sizeof title, "Schedule: %zu of %s", record->metrics.scheduled,
                    counted(record->count, "test").text);
    else
        text_append(title, sizeof title, "%s: %s", model->at.phase == PHASE_OBSERVE ? "States" : "Priorities",
                    counted(record->count, "test").text);
    if (model->at.filter != FILTER_ALL || model->at.sort != SORT_PRIORITY || model->at.reversed) {
        if (area.w < 100 + note_width) snprintf(title, sizeof title, "%zu of %zu", model->shown_count, record->count);
        if (model->at.filter != FILTER_ALL)
            text_append(title, sizeof title, " · %s%s", filter_name_at(model->at.filter),
                        rows_filter_applies(&model->at) ? " only" : " (not yet known)");
        text_append(title, sizeof title, " · by %s %s", sort_name_at(model->at.sort), model->at.reversed ? "↑" : "↓");
    }
    return draw_box(area, "%s", title);
}

void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason) {
    const retecs_record *const record = model->record;
    const bool has_line = model->at.phase >= PHASE_SCHEDULE && rows_in_priority_order(&model->at);
    size_t cutoff_line = has_line ? 0 : NO_ROW;
    while (cutoff_line < model->shown_count && record->position[model->shown[cutoff_line]] <= record->metrics.cutoff)
        cutoff_line++;
    const size_t place = model_selected_place(model), lines = model->shown_count + has_line;
    list->height = MAX(area.h - 3, 1);
    scroll_to(&list->top, place == NO_ROW ? NO_ROW : place + (place >= cutoff_line), lines, list->height);
    const size_t top = list->top, end = MIN(lines, top + (size_t)list->height);

    const char *const direction = !has_line ? "" : cutoff_line < top ? "↑ " : cutoff_line >= end ? "↓ " : "";
    const short_text note = model->at.phase < PHASE_SCHEDULE
                                ? short_format(" no cut-off yet ")
                                : short_format(" %scut-off after %zu ", direction, record->metrics.cutoff);
    const rect inside = draw_frame(model, area, text_width(note.text));
    if (!has_line || direction[0]) put_at_end(box_top(inside), CUTOFF, note.text);
    const layout fit = lay_out(model, inside.w);
    pen at = pen_in(inside);
    draw_headings(model, &at, &fit);
    for (size_t line = top; line < end && room_below(&at) > 0; line++, next_line(&at)) {
        if (line == cutoff_line)
            draw_cutoff_line(model, &at);
        else
            draw_row(model, &at, &fit, model->shown[line - (line > cutoff_line)]);
    }
    if (!model->shown_count)
        say(&at, DIM, " No %s test in this cycle. f changes the filter.", filter_name_at(model->at.filter));
    pen edge = box_bottom(inside);
    if (with_reason)
        draw_why_line(model, &edge);
    else if (lines > end - top)
        put_at_end(edge, DIM,
                   short_format(" %zu–%zu of %zu ", top + 1 - (top > cutoff_line), end - (end > cutoff_line),
                                model->shown_count)
                       .text);
}
