#include "tui/widgets/test_table.h"

#include <math.h>
#include <stdlib.h>

#include "engine/schedule/scheduler.h"
#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    RANK = 5,
    TIME = 7,
    DURATION = 7,
    RECENCY = 6,
    PRIORITY = 7,
    VERDICT = 10,
    REWARD = 7,
    CHANGE = 8,
    WORKER = 4,
    FEATURE = 8,
    WIDEST_FEATURE = 16,
    LEAST_NAME = 13
};

/* The widths that depend on the room; 0 leaves a column out. */
typedef struct {
    int name, history, bar, change, worker, duration, recency;
    size_t features; /* how many have room */
    int feature[RETECS_MAX_FEATURES];
    double lowest, highest; /* priorities, for the bars */
} layout;

static layout lay_out(const explorer_model *model, int width) {
    const retecs_settings *const settings = model_settings(model);
    const retecs_record *const record = model->record;
    layout fit = {.worker = settings->workers > 1 ? WORKER : 0};
    const int longest = widest_test_name(model);
    for (size_t row = 0; row < record->count; row++) {
        fit.lowest = MIN(fit.lowest, record->priority[row]);
        fit.highest = MAX(fit.highest, record->priority[row]);
    }
    fit.duration = state_keeps(settings, FEATURE_DURATION) ? DURATION : 0;
    fit.recency = state_keeps(settings, FEATURE_RECENCY) ? RECENCY : 0;
    int room = width - (RANK + 2 + TIME + fit.duration + fit.recency + 1 + PRIORITY + 1 + VERDICT + REWARD +
                        fit.worker + LEAST_NAME);
    fit.history = CLAMP((int)settings->history, 7, MAX(7, room / 2));
    room -= fit.history;
    /* Where room is short, the first feature takes the place of dur, which the time beside it tells as well. */
    if (record->feature_count && room < FEATURE) {
        room += fit.duration;
        fit.duration = 0;
    }
    fit.features = MIN(record->feature_count, (size_t)MAX(MAX(room, 0) * 2 / 3 / FEATURE, 1));
    room -= FEATURE * (int)fit.features;
    const int wider = CLAMP(longest - LEAST_NAME, 0, MAX(room - (room > 30 ? CHANGE + 5 : 2), 0));
    fit.name = MAX(4, LEAST_NAME + MIN(wider, room));
    room -= wider;
    for (size_t i = 0; i < fit.features; i++) {
        const int whole = CLAMP(text_width(record->feature_names[i]) + 1, FEATURE, WIDEST_FEATURE);
        fit.feature[i] = whole - FEATURE <= room ? whole : FEATURE;
        room -= fit.feature[i] - FEATURE;
    }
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
    heading(model, at, fit->duration, "dur", SORT_COUNT, false);
    heading(model, at, fit->recency, "rec", SORT_RECENCY, false);
    for (size_t i = 0; i < fit->features; i++) {
        const char *const name = model->record->feature_names[i];
        at->x++;
        if (text_width(name) < fit->feature[i])
            put_right(at, DIM, fit->feature[i] - 1, name);
        else
            put_short(at, DIM, fit->feature[i] - 1, name);
    }
    at->x++;
    heading(model, at, fit->history, seen_history(model_settings(model)) ? "history" : "unseen", SORT_HISTORY, true);
    const int start = at->x++;
    heading(model, at, fit->bar >= 2 ? 8 : PRIORITY - 1, fit->bar >= 2 ? "priority" : "prio", SORT_PRIORITY, false);
    at->x = start + PRIORITY + 1 + fit->bar + 1;
    heading(model, at, VERDICT - 1, "verdict", SORT_VERDICT, true);
    heading(model, at, REWARD, "reward", SORT_REWARD, false);
    heading(model, at, fit->change, "change", SORT_CHANGE, false);
    next_line(at);
}

static void draw_feature(const explorer_model *model, pen *at, int width, double value) {
    const bool in_thousandths = !model->run->scale.discrete && (value == 0 || value == 1 || width == RECENCY);
    put_right(at, TEXT, width, (in_thousandths ? short_format("%.3f", value) : format_value(value)).text);
}

static void draw_outcome(const explorer_model *model, pen *at, const layout *fit, size_t row) {
    const retecs_record *const record = model->record;
    if (model->at.phase < PHASE_PRIORITIZE) return;
    put_right(at, TEXT, PRIORITY, format_value(record->priority[row]).text);
    put(at, ACCENT, record->explored[row] == RETECS_RANDOM_PICK ? "*" : " ");
    draw_bar(at, model->at.phase < PHASE_SCHEDULE || record->rank[row] ? BAR : DIM, fit->bar,
             share_between(record->priority[row], fit->lowest, fit->highest));
    if (model->at.phase < PHASE_EXECUTE) return;
    const status_look verdict = look_of_status(status_of(record, row));
    put_left(at, verdict.style, VERDICT, short_format(" %s %s", verdict.glyph, verdict.word).text);
    if (model->at.phase < PHASE_REWARD) return;
    put_right(at, record->reward[row] == 0 ? DIM : TEXT, REWARD, format_value(record->reward[row]).text);
    const double change = record->learned[row] - record->policy[row];
    if (model->at.phase != PHASE_LEARN || !fit->change || change == 0) return;
    if (is_negligible(change, fit->highest - fit->lowest))
        put_right(at, DIM, fit->change, "~0");
    else
        put_right(at, change > 0 ? POSITIVE : NEGATIVE, fit->change, format_signed(change).text);
}

/* How a scheduled row got in, if not from the top of the order. */
static const char *entry_sign(const explorer_model *model, size_t row) {
    if (model->run->turns.reserved[row]) return "» ";
    return model->record->position[row] > model->record->metrics.cutoff ? "↰ " : "  ";
}

static void draw_row(const explorer_model *model, pen *at, const layout *fit, size_t row) {
    const retecs_record *const record = model->record;
    const retecs_observation *const seen = &record->rows[row];
    const bool scheduled = model->at.phase >= PHASE_SCHEDULE, ran = scheduled && record->rank[row],
               selected = row == model->row;
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put(at, ACCENT, selected ? "▸" : " ");
    put_right(at, ran ? TEXT : DIM, RANK - 1, ran ? short_format("%u", record->rank[row]).text : scheduled ? "–" : "");
    put(at, CUTOFF, ran ? entry_sign(model, row) : "  ");
    put_row_name(at, selected ? SELECTED : scheduled && !ran ? DIM : TEXT, fit->name, model, row);
    put_right(at, TEXT, fit->worker, ran && fit->worker ? short_format("%u", record->worker[row] + 1).text : "");
    put_right(at, TEXT, TIME, format_time(model->history, seen->duration).text);
    if (fit->duration) draw_feature(model, at, DURATION, seen->s_duration);
    if (fit->recency) draw_feature(model, at, RECENCY, seen->s_recency);
    for (size_t i = 0; i < fit->features; i++)
        put_right(at, TEXT, fit->feature[i], format_value(scene_features(&model->run->scene, row)[i].value).text);
    at->x++;
    draw_results(at, &seen->past, model_settings(model)->history, fit->history);
    draw_outcome(model, at, fit, row);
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
    for (size_t place = 0; place < metrics->cutoff; place++) used += record->rows[record->order[place]].duration;
    say(at, CUTOFF, "── cut-off: %s of %s used", format_time(model->history, used).text,
        format_time(model->history, metrics->budget * (double)model_settings(model)->workers).text);
    if (metrics->cutoff == record->count) put(at, CUTOFF, "; everything fits");
    if (late) say(at, NEGATIVE, "; %zu overdue left out", late);
    if (turns->count) say(at, CUTOFF, "; %zu by max-wait (»)", turns->count);
    const size_t scheduler = model_settings(model)->scheduler;
    if (back_filled && scheduler == scheduler_by_order(scheduler))
        say(at, CUTOFF, "; %zu back-filled below (↰)", back_filled);
    else if (back_filled)
        say(at, CUTOFF, "; %s chose %zu below (↰)", scheduler_name_at(scheduler), back_filled);
    put(at, CUTOFF, " ");
    repeat(at, CUTOFF, "─", room_right(at));
}

/* The longest wording that fits on the edge. */
static void explain_features(const explorer_model *model, pen edge) {
    static const char *const wordings[2][4] = {
        {" dur = time/budget · rec = 0 just ran to 1 longest ago · history: newest first, ? = no result ",
         " dur = time/budget · rec = 0 just ran to 1 longest ago · ? = no result ",
         " dur = time/budget · rec = recency · ? = no result ", " dur = time/budget · rec = recency "},
        {" dur = 0 long to 2 short · rec = 0 ran lately to 2 long ago · history: newest first, ? = no result ",
         " dur = 0 long to 2 short · rec = 0 ran lately to 2 long ago ", " dur 0 long, 2 short · rec 2 long ago ",
         " 2: short, long ago "}};
    const char *const *const choices = wordings[model->run->scale.discrete];
    for (size_t i = 0; i < COUNT_OF(wordings[0]); i++) {
        if (text_width(choices[i]) > room_right(&edge)) continue;
        put_at_end(edge, DIM, choices[i]);
        return;
    }
}

static rect draw_frame(const explorer_model *model, rect area, const char *note, size_t features_shown) {
    const int note_width = text_width(note);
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
            text_append(title, sizeof title, " · %.40s%s", model_filter_name(model),
                        model->filter_applies ? " only" : " (not yet known)");
        text_append(title, sizeof title, " · by %s %s", sort_name_at(model->at.sort), model->at.reversed ? "↑" : "↓");
    }
    const rect inside = draw_box(area, "%s", title);
    pen edge = box_top(inside);
    put_at_end(edge, CUTOFF, note);
    edge.x = text_width(title) + 3;
    edge.area.w -= note_width;
    if (!record->feature_count && !model_settings(model)->without) explain_features(model, edge);
    const short_text hidden =
        short_format(" y shows %s ", counted(record->feature_count - features_shown, "more feature").text);
    if (features_shown < record->feature_count && text_width(hidden.text) <= room_right(&edge))
        put_at_end(edge, DIM, hidden.text);
    return inside;
}

/* The place before which the cut-off line stands, or NO_ROW if the table has none. */
static size_t cutoff_place(const explorer_model *model) {
    if (model->at.phase < PHASE_SCHEDULE || !rows_in_priority_order(&model->at)) return NO_ROW;
    const retecs_record *const record = model->record;
    size_t place = 0;
    while (place < model->shown_count && record->position[model->shown[place]] <= record->metrics.cutoff) place++;
    return place;
}

/* Where the cut-off is, unless its line is in sight. */
static short_text note_cutoff(const explorer_model *model, const list_lines *in_sight, size_t cutoff) {
    if (model->at.phase < PHASE_SCHEDULE) return short_format(" no cut-off yet ");
    for (size_t i = 0; i < in_sight->count; i++)
        if (in_sight->lines[i].kind == LINE_CUTOFF) return (short_text){""};
    const char *const direction = cutoff == NO_ROW || !in_sight->count ? ""
                                  : cutoff <= in_sight->lines[0].first ? "↑ "
                                                                       : "↓ ";
    return short_format(" %scut-off after %zu ", direction, model->record->metrics.cutoff);
}

static void draw_range(const explorer_model *model, const list_lines *in_sight, pen edge) {
    size_t rows = 0;
    for (size_t i = 0; i < in_sight->count; i++) rows += in_sight->lines[i].kind == LINE_ROW;
    if (!rows || rows == model->shown_count) return;
    const size_t first = in_sight->lines[0].first;
    put_at_end(edge, DIM,
               (folds_apply(model) ? short_format(" %zu of %zu in sight; z lists all ", rows, model->shown_count)
                                   : short_format(" %zu–%zu of %zu ", first + 1, first + rows, model->shown_count))
                   .text);
}

void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason) {
    const size_t cutoff = cutoff_place(model);
    const list_lines in_sight = table_lines_in_sight(model, cutoff, NULL, list, area.h - 3);
    const short_text note =
        short_format("%s%s", note_beyond(&in_sight).text, note_cutoff(model, &in_sight, cutoff).text);
    const layout fit = lay_out(model, area.w - 2);
    const rect inside = draw_frame(model, area, note.text, fit.features);
    pen at = pen_in(inside);
    draw_headings(model, &at, &fit);
    for (size_t i = 0; i < in_sight.count; i++, next_line(&at)) {
        const list_line line = in_sight.lines[i];
        if (line.kind == LINE_CUTOFF) {
            draw_cutoff_line(model, &at);
        } else if (line.kind == LINE_ROW) {
            draw_row(model, &at, &fit, model->shown[line.first]);
        } else {
            at.x = RANK + 2;
            draw_fold(model, &at, model->current, model->shown + line.first, line.count, "");
        }
    }
    if (!model->shown_count)
        say(&at, DIM,
            model->at.filter == FILTER_FORMULA ? " No test in this cycle has %.30s. f changes the filter."
                                               : " No %s test in this cycle. f changes the filter.",
            model_filter_name(model));
    pen edge = box_bottom(inside);
    if (with_reason)
        draw_why_line(model, &edge);
    else
        draw_range(model, &in_sight, edge);
    free(in_sight.lines);
}
