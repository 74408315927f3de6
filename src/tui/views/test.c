/* One test across the cycles. */
#include <math.h>
#include <stdlib.h>

#include "engine/agent.h"
#include "engine/explain/what_if.h"
#include "engine/settings/program_names.h"
#include "tui/app.h"
#include "tui/view.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

/* ---- Part of the Test view: its test with another history, duration, recency or features, and the
 * priority that it would get. */

/* Each part counts only once it has been changed. */
typedef struct {
    size_t selection; /* the model's count of subjects when this was imagined */
    bool has_results, has_duration, has_recency;
    uint64_t results;
    double duration, recency;
    uint64_t has_features; /* a bit for each */
    double features[RETECS_MAX_FEATURES];
    size_t slot; /* under the cursor: a result, or after those a feature */
} what_if;

extern const action what_if_actions[];

extern const view test_view;

/* A what-if ends with its test and its run. Parts of a restored one that do not fit the run are
 * dropped. */
static what_if still_valid(const what_if *kept, const explorer_model *model) {
    const size_t history = model_settings(model)->history;
    what_if changes = kept->selection == model->changes.selections
                          ? *kept
                          : (what_if){.selection = model->changes.selections};
    const size_t features = model->record ? model->record->feature_count : RETECS_MAX_FEATURES;
    if (changes.slot >= history + features)
        changes.slot = 0;
    changes.has_features &= (UINT64_C(1) << features) - 1;
    if (history >= 64 || changes.results >> history)
        changes.has_results = false;
    return changes;
}

static what_if *what_if_of(app *self) {
    what_if *const changes = app_view_state(self, &test_view);
    *changes = still_valid(changes, self->model);
    return changes;
}

static imagined_row imagined_by(const what_if *changes, const explorer_model *model) {
    imagined_row row = imagine_row(&model->run->scene, model->row);
    if (changes->has_recency)
        imagine_recency(model->run, &row.seen, changes->recency);
    if (changes->has_results)
        imagine_results(model->run, &row.seen, changes->results);
    if (changes->has_duration)
        imagine_duration(model->run, &row.seen, changes->duration);
    for (size_t i = 0; i < model->record->feature_count; i++) {
        if (changes->has_features >> i & 1)
            row.features[i] = feature_among(&model->run->scene, i, changes->features[i]);
    }
    return row;
}

/* A result flips, and a feature steps through the cycle's values. */
static void change_slot(app *self, size_t slot, int step) {
    if (self->model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    const imagined_row row = imagined_by(changes, self->model);
    const size_t history = model_settings(self->model)->history;
    changes->slot = slot;
    if (slot < history) {
        changes->results = state_results(&row.seen, history) ^ UINT64_C(1) << slot;
        changes->has_results = true;
        return;
    }
    const size_t index = slot - history;
    changes->features[index] =
        feature_step(&self->model->run->scene, index, row.features[index].value, step);
    changes->has_features |= UINT64_C(1) << index;
}

static void flip_slot(app *self, size_t slot) {
    change_slot(self, slot, 1);
}

static void flip(app *self, int step) {
    change_slot(self, what_if_of(self)->slot, step);
}

static void move_mark(app *self, int step) {
    what_if *const changes = what_if_of(self);
    changes->slot =
        step_around(changes->slot, step,
                    model_settings(self->model)->history + self->model->record->feature_count);
}

static void change_duration(app *self, int step) {
    if (self->model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    const double now = imagined_by(changes, self->model).seen.duration;
    changes->duration = step < 0  ? now / 2
                        : now > 0 ? MIN(now * 2, LONGEST_DURATION)
                                  : self->model->run->scale.longest / 64;
    changes->has_duration = true;
}

static void change_recency(app *self, int step) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    const double now = changes->has_recency
                           ? changes->recency
                           : recency_of(model->run, &model->record->rows[model->row]);
    changes->recency = CLAMP(now + step * 0.25, 0, 1);
    changes->has_recency = true;
}

static void reset(app *self, int unused) {
    *what_if_of(self) = (what_if){.selection = self->model->changes.selections};
}

const action what_if_actions[] = {
    {"what if: flip a result, or raise a feature|what if: lower a feature",
     "x flip",
     flip,
     {{'x', 1}, {'X', -1}}},
    {"mark the next result or feature|mark the previous one",
     "a mark",
     move_mark,
     {{'a', 1}, {'A', -1}}},
    {"what if: double the duration|what if: halve the duration",
     "d duration",
     change_duration,
     {{'d', 1}, {'D', -1}}},
    {"what if: raise the recency|what if: lower the recency",
     NULL,
     change_recency,
     {{'s', 1}, {'S', -1}}},
    {"undo the what-if", NULL, reset, {{'u', 0}}},
    {0},
};

static void what_if_save(const void *state, const explorer_model *model, json_builder *json,
                         cJSON *kept) {
    const what_if changes = still_valid(state, model);
    cJSON *const object = json_add(json, kept, "what_if", cJSON_CreateObject());
    json_add_number(json, object, "slot", (double)changes.slot);
    if (changes.has_results)
        json_add_number(json, object, "results", (double)changes.results);
    if (changes.has_duration)
        json_add_number(json, object, "duration", changes.duration);
    if (changes.has_recency)
        json_add_number(json, object, "recency", changes.recency);
    cJSON *const features =
        changes.has_features ? json_add(json, object, "features", cJSON_CreateArray()) : NULL;
    for (size_t i = 0; changes.has_features >> i; i++) {
        json_add_number(json, features, NULL,
                        changes.has_features >> i & 1 ? changes.features[i] : NAN);
    }
}

static bool what_if_restore(void *state, const cJSON *kept, retecs_error *error) {
    what_if *const changes = state;
    const cJSON *const object = json_get(kept, "what_if");
    size_t results = 0;
    json_count(object, "slot", 0, RETECS_MAX_HISTORY + RETECS_MAX_FEATURES, &changes->slot, NULL);
    changes->has_results =
        json_count(object, "results", 0, (size_t)1 << RETECS_MAX_HISTORY, &results, NULL);
    changes->results = results;
    changes->duration = cJSON_GetNumberValue(json_get(object, "duration"));
    changes->has_duration = changes->duration >= 0 && changes->duration <= LONGEST_DURATION;
    changes->recency = cJSON_GetNumberValue(json_get(object, "recency"));
    changes->has_recency = changes->recency >= 0 && changes->recency <= 1;
    for (int i = 0; i < RETECS_MAX_FEATURES; i++) {
        changes->features[i] =
            cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(object, "features"), i));
        if (isfinite(changes->features[i]))
            changes->has_features |= UINT64_C(1) << i;
    }
    return true;
}

static void draw_label(pen *at, const char *name, const char *keys) {
    next_line(at);
    put_left(at, KEY, 4, keys);
    put_left(at, DIM, 9, name);
}

static void draw_slots(const explorer_model *model, size_t marked, pen *at,
                       const retecs_past *past) {
    const size_t history = model_settings(model)->history;
    const size_t fit = (size_t)MAX(room_right(at) / 3, 1);
    const size_t first = marked < fit || marked >= history ? 0 : marked + 1 - fit;
    for (size_t slot = first; slot < MIN(history, first + fit); slot++) {
        const bool failed = past->results >> slot & 1;
        const bool here = slot == marked;
        say(at,
            failed && slot < past->runs ? FOUND
            : here                      ? ACCENT
                                        : DIM,
            here ? "[%s]" : " %s ", result_glyph(past, slot));
        on_click(just_written(at, 3), flip_slot, slot, 0);
    }
}

/* From the marked one on, if they do not all fit. */
static void draw_features(const explorer_model *model, const what_if *changes, pen *at,
                          const imagined_row *row) {
    const size_t history = model_settings(model)->history;
    const size_t count = model->record->feature_count;
    const size_t fit = (size_t)MAX(room_below(at) - 4, 1);
    const size_t marked = changes->slot < history ? 0 : changes->slot - history;
    const size_t first = marked < fit ? 0 : marked + 1 - fit;
    for (size_t i = first; i < MIN(count, first + fit); i++) {
        const bool here = changes->slot == history + i;
        next_line(at);
        put_left(at, KEY, 4, here ? "x X" : "a");
        put_short(at, DIM, MAX(room_right(at) - 12, 8), model->record->feature_names[i]);
        say(at, here || changes->has_features >> i & 1 ? ACCENT : TEXT, here ? " [%s]" : "  %s",
            format_value(row->features[i].value).text);
        on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, flip_slot, history + i, 0);
    }
}

static void draw_consequence(const explorer_model *model, pen *at, double priority,
                             double duration) {
    const retecs_record *const record = model->record;
    if (model_settings(model)->agent->flags & RETECS_IGNORES_STATE) {
        paragraph(at, DIM, "This agent does not read the state. u undoes.");
        return;
    }
    if (!isfinite(priority))
        return;
    const greedy_place before = greedy_place_of(model->run, model->row, record->policy[model->row],
                                                record->rows[model->row].duration);
    const greedy_place after = greedy_place_of(model->run, model->row, priority, duration);
    if (before.position && after.position) {
        paragraph(at, DIM, "%s: position %zu → %zu of %zu, without exploration. u undoes.",
                  after.scheduled ? "Runs" : "Left out", before.position, after.position,
                  record->count);
    }
}

static void draw_what_if(const what_if *kept, const explorer_model *model, rect area) {
    const rect inside = draw_pane(area, "What if");
    if (draw_absence(model, inside))
        return;
    const what_if valid = still_valid(kept, model);
    const what_if *const changes = &valid;
    const retecs_record *const record = model->record;
    const imagined_row whole = imagined_by(changes, model);
    const retecs_observation row = whole.seen;
    pen at = {inside, 0, -1};
    draw_label(&at, "history", "x a");
    draw_slots(model, changes->slot, &at, &row.past);
    draw_label(&at, "duration", "d D");
    say(&at, changes->has_duration ? ACCENT : TEXT, "%s (state %s)",
        format_time(model->history, row.duration).text,
        format_feature(model, &row, FEATURE_DURATION).text);
    draw_label(&at, "recency", "s S");
    put(&at, changes->has_recency ? ACCENT : TEXT,
        format_feature(model, &row, FEATURE_RECENCY).text);
    draw_features(model, changes, &at, &whole);
    next_line(&at);
    at.y += room_below(&at) >= 4;
    const char *const without_what_if =
        agent_traits_of(model_settings(model)->agent).without_what_if;
    if (without_what_if) {
        paragraph(&at, DIM, "%s", without_what_if);
        return;
    }
    if (!changes->has_results && !changes->has_duration && !changes->has_recency &&
        !changes->has_features) {
        paragraph(&at, DIM,
                  "x flips the marked result, a moves the mark. Change anything to ask this "
                  "cycle's agent again.");
        return;
    }
    if (draw_unexplainable(model, &at))
        return;
    double priority;
    agent_ask(timeline_agent_before(model->current->timeline), &model->run->scene, &whole, 1,
              &priority);
    say(&at, TEXT, "policy %s → ", format_apart(record->policy[model->row], priority).text);
    say(&at, ACCENT, "%s", format_apart(priority, record->policy[model->row]).text);
    next_line(&at);
    draw_consequence(model, &at, priority, row.duration);
}

/* ---- One test across the cycles. */

enum { LABEL_WIDTH = 16, MOST_CELLS = 1024 };

typedef enum { SHOW_PRIORITY, SHOW_POSITION, SHOW_REWARD } quantity;

static void draw_counts(pen *at, const size_t *counts, bool in_words) {
    for (row_status which = 0; which < STATUS_COUNT; which++) {
        const status_look shown = look_of_status(which);
        put(at, TEXT, " ");
        say(at,
            counts[which] && status_gravity(which) >= status_gravity(STATUS_FOUND) ? FOUND : DIM,
            "%s %zu%s%s", shown.glyph, counts[which], in_words ? " " : "",
            in_words ? shown.word : "");
        put(at, TEXT, " ");
    }
}

/* The position is charted as places above the cut-off, which makes the cut-off a straight line. */
static double quantity_in(const explorer_model *model, size_t index, size_t row, quantity shown) {
    if (row == NO_ROW)
        return NAN;
    const ledger_entry *const entry = &model->current->ledger[row];
    if (shown != SHOW_POSITION)
        return shown == SHOW_PRIORITY ? entry->priority : entry->reward;
    const double above =
        (double)explorer_run_metrics(model->current)[index].cutoff - entry->position;
    return above >= 0 ? above + 1 : above;
}

static void draw_chart_label(const explorer_model *model, rect area, size_t row, quantity shown) {
    static const char *const names[] = {"priority", "position", "reward"};
    pen at = pen_in(area);
    say(&at, DIM, " %s", names[shown]);
    if (area.h > 1)
        next_line(&at);
    if (row != NO_ROW) {
        const double value = shown == SHOW_POSITION ? model->current->ledger[row].position
                                                    : quantity_in(model, 0, row, shown);
        say(&at, TEXT, " %s", format_value(value).text);
        const size_t cutoff = model->record->metrics.cutoff;
        const bool back_filled =
            model->current->ledger[row].rank && model->current->ledger[row].position > cutoff;
        if (shown == SHOW_POSITION)
            say(&at, CUTOFF, "%s, cut %zu", back_filled ? "↰" : "", cutoff);
    }
    if (shown != SHOW_POSITION)
        return;
    next_line(&at);
    at.area.x++;
    at.area.w--;
    paragraph(&at, DIM,
              room_below(&at) >= 3 ? "chart: places above ↑ or below ↓ the cut-off"
                                   : "places from cut");
}

/* On a single line, each cell shows the reward of largest size among its cycles. */
static void draw_reward_strip(const explorer_model *model, time_axis axis, const size_t *rows,
                              size_t count) {
    const int width = MIN(axis.area.w, MOST_CELLS);
    const size_t end = MIN(count, axis.window.first + axis.window.count);
    double cells[MOST_CELLS] = {0};
    double largest = 0;
    for (size_t index = 0; index < count && width > 0; index++) {
        const double value = quantity_in(model, index, rows[index], SHOW_REWARD);
        int from = 0;
        int to = 0;
        if (index >= axis.window.first && index < end)
            window_columns(axis.window, width, index, &from, &to);
        if (from < to || model->at.fixed_axes)
            largest = fmax(largest, fabs(value));
        for (int column = from; column < to; column++) {
            if (fabs(value) > fabs(cells[column]))
                cells[column] = value;
        }
    }
    jump_on_click(axis);
    pen at = pen_in(axis.area);
    for (int column = 0; column < width; column++) {
        put(&at, cells[column] < 0 ? NEGATIVE : colour_of_run(model->at.run),
            cells[column] > 0   ? spark_glyph(cells[column] / largest)
            : cells[column] < 0 ? "−"
                                : " ");
    }
}

static time_axis draw_quantity(const explorer_model *model, rect area, const size_t *rows,
                               quantity shown) {
    static const size_t phases[] = {PHASE_PRIORITIZE, PHASE_SCHEDULE, PHASE_REWARD};
    static const char *const names[] = {"priority", "places above the cut-off", "reward"};
    const size_t count = model_horizon(model, phases[shown]);
    const bool strip = shown == SHOW_REWARD && area.h < LEAST_CHART_ROWS;
    draw_chart_label(model, cut_left(&area, LABEL_WIDTH + strip * AXIS_WIDTH),
                     model->at.cycle <= count ? rows[model->at.cycle - 1] : NO_ROW, shown);
    time_axis axis = {area, cycles_in_sight(model, false)};
    if (strip)
        draw_reward_strip(model, axis, rows, count);
    chart lines;
    if (strip || !chart_begin(&lines, model, names[shown],
                              shown == SHOW_POSITION ? WHOLE_VALUES : ANY_VALUES))
        return axis;
    lines.below_zero = NEGATIVE;
    if (shown == SHOW_POSITION) {
        /* On the screen the bars start at the cut-off. A figure draws it, and has a column for it.
         */
        lines.origin = "cut";
        series *const cutoff = chart_add(
            &lines,
            (series){{"cut-off"}, SHAPE_LINE, CUTOFF, .only_in_figure = true, .count = count});
        for (size_t index = 0; index < count; index++)
            cutoff->values[index] = 0;
    }
    series *const line = chart_add(&lines, (series){short_format("%s", names[shown]), SHAPE_BARS,
                                                    colour_of_run(model->at.run), .count = count});
    for (size_t index = 0; index < count; index++)
        line->values[index] = quantity_in(model, index, rows[index], shown);
    axis = chart_draw(&lines, model, area);
    chart_free(&lines);
    return axis;
}

/* The test's row in each cycle, for the caller to free. */
static size_t *rows_of(const explorer_model *model, uint32_t test) {
    size_t *const rows = allocate(model->history->cycles, sizeof *rows, NULL);
    for (size_t index = 0; rows && index < model->history->cycles; index++)
        rows[index] = model_history_row(model, test, index);
    return rows;
}

static void draw_across_cycles(const explorer_model *model, rect area, uint32_t test) {
    const abridged name =
        test_name_in(model, test, MAX(area.w - 56, area.w / 3)); /* the counts follow it */
    rect inside = draw_pane(area, "%s", name.text);
    size_t counts[STATUS_COUNT] = {0};
    size_t *rows = rows_of(model, test);
    if (!rows)
        return;
    pen edge = top_edge(inside);
    rect strip = cut_top(&inside, 1);
    pen label = pen_in(cut_left(&strip, LABEL_WIDTH + AXIS_WIDTH));
    put(&label, DIM, " verdict ");
    if (model->row != NO_ROW && model->at.phase >= PHASE_EXECUTE) {
        const status_look now = look_of_status(status_of(model->record, model->row));
        put(&label, now.style, now.word);
    }
    draw_verdicts(model, (time_axis){strip, cycles_in_sight(model, false)}, test, counts);
    pen in_words = pen_in((rect){0});
    pen in_signs = in_words;
    draw_counts(&in_words, counts, true);
    draw_counts(&in_signs, counts, false);
    const int room = inside.w - text_width(name.text);
    edge.x = inside.w - (in_words.x <= room ? in_words.x : in_signs.x);
    if (in_signs.x <= room)
        draw_counts(&edge, counts, in_words.x <= room);
    const bool two_fit = inside.h > 2 * USUAL_CHART_ROWS;
    const int gap = inside.h >= 16;
    const int height = gap ? (inside.h - 3) * 3 / 8 : two_fit ? inside.h / 2 : inside.h - 1;
    const int heights[] = {height, gap ? height : inside.h - height - 1, inside.h};
    for (quantity shown = SHOW_PRIORITY; shown <= SHOW_REWARD; shown++) {
        if (!heights[shown])
            continue;
        cut_top(&inside, gap);
        const time_axis axis = draw_quantity(model, cut_top(&inside, heights[shown]), rows, shown);
        if (shown == SHOW_REWARD)
            chart_draw_cycles(model, axis);
    }
    free(rows);
}

static void draw_alone(const explorer_model *model, rect area, uint32_t test, quantity shown) {
    const rect inside = draw_pane(area, "%s", test_name_in(model, test, area.w - 4).text);
    size_t *const rows = rows_of(model, test);
    if (rows)
        chart_draw_cycles(model, draw_quantity(model, inside, rows, shown));
    free(rows);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        draw_absence(model, draw_pane(area, "Test"));
        return;
    }
    rect why = cut_bottom(&area, MIN(area.h * 9 / 21, 16));
    rect imagined = cut_right(&why, why.w >= WIDTH_FOR_TWO_PANES ? MAX(why.w * 2 / 5, 35) : why.w);
    if (chart_pane(&area, 0))
        draw_across_cycles(model, area, test);
    if (pane(&why))
        draw_why_pane(model, why);
    if (pane(&imagined))
        draw_what_if(state, model, imagined);
    for (quantity shown = SHOW_POSITION; shown <= SHOW_REWARD; shown++) {
        rect alone = {0};
        if (pane(&alone))
            draw_alone(model, alone, test, shown);
    }
}

const view test_view = {
    .name = "test",
    .title = "Test",
    .state_size = sizeof(what_if),
    .draw = draw,
    .actions = what_if_actions,
    .key_bar = {PRESS_RIGHT, 'x', 'a', 'd'},
    .keeps_test = true,
    .save = what_if_save,
    .restore = what_if_restore,
};
