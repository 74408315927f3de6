#include "tui/views/test_what_if.h"

#include <math.h>

#include "engine/agent.h"
#include "engine/explain/what_if.h"
#include "engine/settings/program_names.h"
#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    KEYS_WIDTH = 4,
    LABEL_WIDTH = 9,
    SLOT_WIDTH = 3,
    LEAST_FEATURE_NAME_WIDTH = 8,
    FEATURE_VALUE_WIDTH = 12,
    ANSWER_LINES = 4
};

extern const view test_view;

static uint64_t bit(size_t index) {
    return UINT64_C(1) << index;
}

static bool changes_feature(const what_if *changes, size_t index) {
    return changes->has_features & bit(index);
}

static bool changes_anything(const what_if *changes) {
    return changes->has_results || changes->has_duration || changes->has_recency ||
           changes->has_features;
}

static what_if no_changes(const explorer_model *model) {
    return (what_if){.selection = model->changes.selections};
}

/* A what-if ends when another test or run is selected. Parts of a restored one that do not fit the
 * run are dropped. */
static what_if still_valid(const what_if *kept, const explorer_model *model) {
    if (kept->selection != model->changes.selections)
        return no_changes(model);

    const size_t history = model_settings(model)->history;
    const size_t features = model->record ? model->record->feature_count : RETECS_MAX_FEATURES;
    what_if changes = *kept;
    if (changes.slot >= history + features)
        changes.slot = 0;
    changes.has_features &= bit(features) - 1;
    if (history >= 64 || changes.results >= bit(history))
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
        if (changes_feature(changes, i))
            row.features[i] = feature_among(&model->run->scene, i, changes->features[i]);
    }
    return row;
}

/* A result flips, and a feature steps through the cycle's values. */
static void change_slot(app *self, size_t slot, int step) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    const imagined_row row = imagined_by(changes, model);
    const size_t history = model_settings(model)->history;
    changes->slot = slot;
    if (slot < history) {
        changes->results = state_results(&row.seen, history) ^ bit(slot);
        changes->has_results = true;
        return;
    }

    const size_t index = slot - history;
    const double now = row.features[index].value;
    changes->features[index] = feature_step(&model->run->scene, index, now, step);
    changes->has_features |= bit(index);
}

static void click_slot(app *self, size_t slot) {
    change_slot(self, slot, 1);
}

static void flip(app *self, int step) {
    change_slot(self, what_if_of(self)->slot, step);
}

static void move_mark(app *self, int step) {
    what_if *const changes = what_if_of(self);
    const size_t slots = model_settings(self->model)->history + self->model->record->feature_count;
    changes->slot = step_around(changes->slot, step, slots);
}

static void change_duration(app *self, int step) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    const double now = imagined_by(changes, model).seen.duration;
    if (step < 0) {
        changes->duration = now / 2;
    } else if (now > 0) {
        changes->duration = MIN(now * 2, LONGEST_DURATION);
    } else {
        /* Doubling would never get away from 0. */
        changes->duration = model->run->scale.longest / 64;
    }
    changes->has_duration = true;
}

static void change_recency(app *self, int step) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW)
        return;
    what_if *const changes = what_if_of(self);
    if (!changes->has_recency)
        changes->recency = recency_of(model->run, &model->record->rows[model->row]);
    changes->recency = CLAMP(changes->recency + step * 0.25, 0, 1);
    changes->has_recency = true;
}

static void reset(app *self, int unused) {
    *what_if_of(self) = no_changes(self->model);
}

// clang-format off
const action what_if_actions[] = {
    {"what if: flip a result, or raise a feature|what if: lower a feature", "x flip", flip, {{'x', 1}, {'X', -1}}},
    {"mark the next result or feature|mark the previous one", "a mark", move_mark, {{'a', 1}, {'A', -1}}},
    {"what if: double the duration|what if: halve the duration", "d duration", change_duration, {{'d', 1}, {'D', -1}}},
    {"what if: raise the recency|what if: lower the recency", NULL, change_recency, {{'s', 1}, {'S', -1}}},
    {"undo the what-if", NULL, reset, {{'u', 0}}},
    {0},
};
// clang-format on

/* The array ends with the last feature that was changed. Those that were not are NaN. */
static void save_features(const what_if *changes, json_builder *json, cJSON *object) {
    cJSON *const array = json_add(json, object, "features", cJSON_CreateArray());
    for (size_t i = 0; changes->has_features >> i != 0; i++) {
        const double value = changes_feature(changes, i) ? changes->features[i] : NAN;
        json_add_number(json, array, NULL, value);
    }
}

void what_if_save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    const what_if changes = still_valid(state, model);
    cJSON *const object = json_add(json, kept, "what_if", cJSON_CreateObject());
    json_add_number(json, object, "slot", (double)changes.slot);
    if (changes.has_results)
        json_add_number(json, object, "results", (double)changes.results);
    if (changes.has_duration)
        json_add_number(json, object, "duration", changes.duration);
    if (changes.has_recency)
        json_add_number(json, object, "recency", changes.recency);
    if (changes.has_features)
        save_features(&changes, json, object);
}

/* Results can have more bits than the page's size_t, so json_count cannot read them. */
static bool is_bit_pattern(double number) {
    return number >= 0 && number <= (double)bit(RETECS_MAX_HISTORY) && number == floor(number);
}

bool what_if_restore(void *state, const cJSON *kept, retecs_error *error) {
    what_if *const changes = state;
    const cJSON *const object = json_get(kept, "what_if");
    json_count(object, "slot", 0, RETECS_MAX_HISTORY + RETECS_MAX_FEATURES, &changes->slot, NULL);

    /* What is missing reads as NaN, which is within no range. */
    const double results = cJSON_GetNumberValue(json_get(object, "results"));
    changes->has_results = is_bit_pattern(results);
    changes->results = changes->has_results ? (uint64_t)results : 0;
    changes->duration = cJSON_GetNumberValue(json_get(object, "duration"));
    changes->has_duration = changes->duration >= 0 && changes->duration <= LONGEST_DURATION;
    changes->recency = cJSON_GetNumberValue(json_get(object, "recency"));
    changes->has_recency = changes->recency >= 0 && changes->recency <= 1;

    const cJSON *const features = json_get(object, "features");
    for (size_t i = 0; i < RETECS_MAX_FEATURES; i++) {
        changes->features[i] = cJSON_GetNumberValue(cJSON_GetArrayItem(features, (int)i));
        if (isfinite(changes->features[i]))
            changes->has_features |= bit(i);
    }
    return true;
}

/* Returns the first item to show, so that the marked one is among the `fitting` that are shown. */
static size_t first_in_sight(size_t marked, size_t fitting) {
    return marked < fitting ? 0 : marked + 1 - fitting;
}

static role style_of_result(const retecs_past *past, size_t age, bool marked) {
    const bool is_known_failure = age < past->runs && (past->results & bit(age));
    if (is_known_failure)
        return FOUND;
    return marked ? ACCENT : DIM;
}

static void write_results(const explorer_model *model, size_t marked, pen *at,
                          const retecs_past *past) {
    const size_t history = model_settings(model)->history;
    const size_t fitting = (size_t)MAX(room_right(at) / SLOT_WIDTH, 1);
    const size_t first = marked < history ? first_in_sight(marked, fitting) : 0;
    for (size_t slot = first; slot < MIN(history, first + fitting); slot++) {
        const role style = style_of_result(past, slot, slot == marked);
        if (slot == marked) {
            say(at, style, "[%s]", result_glyph(past, slot));
        } else {
            say(at, style, " %s ", result_glyph(past, slot));
        }
        on_click(just_written(at, SLOT_WIDTH), click_slot, slot, 0);
    }
}

/* Each feature starts a new line. */
static void write_features(const explorer_model *model, const what_if *changes, pen *at,
                           const imagined_row *row) {
    const size_t history = model_settings(model)->history;
    const size_t fitting = (size_t)MAX(room_below(at) - ANSWER_LINES, 1);
    const size_t first =
        changes->slot < history ? 0 : first_in_sight(changes->slot - history, fitting);
    const size_t end = MIN(model->record->feature_count, first + fitting);

    for (size_t i = first; i < end; i++) {
        const size_t slot = history + i;
        const bool marked = slot == changes->slot;
        next_line(at);
        put_left(at, KEY, KEYS_WIDTH, marked ? "x X" : "a");
        const int name_width = MAX(room_right(at) - FEATURE_VALUE_WIDTH, LEAST_FEATURE_NAME_WIDTH);
        put_short(at, DIM, name_width, model->record->feature_names[i]);

        const short_text value = format_value(row->features[i].value);
        const role style = marked || changes_feature(changes, i) ? ACCENT : TEXT;
        if (marked) {
            say(at, style, " [%s]", value.text);
        } else {
            say(at, style, "  %s", value.text);
        }
        on_click_in_line(at, click_slot, slot);
    }
}

static void put_label(pen *at, const char *name, const char *keys) {
    put_left(at, KEY, KEYS_WIDTH, keys);
    put_left(at, DIM, LABEL_WIDTH, name);
}

static void write_state(const explorer_model *model, const what_if *changes, pen *at,
                        const imagined_row *row) {
    const retecs_observation *const seen = &row->seen;
    put_label(at, "history", "x a");
    write_results(model, changes->slot, at, &seen->past);
    next_line(at);

    const role duration_style = changes->has_duration ? ACCENT : TEXT;
    put_label(at, "duration", "d D");
    say(at, duration_style, "%s (state %s)", format_time(model->history, seen->duration).text,
        format_feature(model, seen, STATE_DURATION).text);
    next_line(at);

    const role recency_style = changes->has_recency ? ACCENT : TEXT;
    put_label(at, "recency", "s S");
    put(at, recency_style, format_feature(model, seen, STATE_RECENCY).text);
    write_features(model, changes, at, row);
    next_line(at);
}

static void write_consequence(const explorer_model *model, pen *at, double priority,
                              double duration) {
    if (model_settings(model)->agent->flags & RETECS_IGNORES_STATE) {
        paragraph(at, DIM, "This agent does not read the state. u undoes.");
        return;
    }
    if (!isfinite(priority))
        return;

    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const greedy_place before =
        greedy_place_of(model->run, row, record->policy[row], record->rows[row].duration);
    const greedy_place after = greedy_place_of(model->run, row, priority, duration);
    if (!before.position || !after.position)
        return;
    const char *const fate = after.scheduled ? "Runs" : "Left out";
    paragraph(at, DIM, "%s: position %zu → %zu of %zu, without exploration. u undoes.", fate,
              before.position, after.position, record->count);
}

static void write_answer(const explorer_model *model, const what_if *changes, pen *at,
                         const imagined_row *row) {
    const char *const refusal = agent_traits_of(model_settings(model)->agent).without_what_if;
    if (refusal) {
        paragraph(at, DIM, "%s", refusal);
        return;
    }
    if (!changes_anything(changes)) {
        paragraph(at, DIM,
                  "x flips the marked result, a moves the mark. Change anything to ask this "
                  "cycle's agent again.");
        return;
    }
    if (draw_unexplainable(model, at))
        return;

    double imagined;
    agent_ask(timeline_agent_before(model->shown_run->timeline), &model->run->scene, row, 1,
              &imagined);
    const double real = model->record->policy[model->row];
    say(at, TEXT, "policy %s → ", format_apart(real, imagined).text);
    say(at, ACCENT, "%s", format_apart(imagined, real).text);
    next_line(at);
    write_consequence(model, at, imagined, row->seen.duration);
}

void draw_what_if(const what_if *kept, const explorer_model *model, rect area) {
    const rect inside = draw_pane(area, "What if");
    if (draw_absence(model, inside))
        return;

    const what_if changes = still_valid(kept, model);
    const imagined_row row = imagined_by(&changes, model);
    pen at = pen_in(inside);
    write_state(model, &changes, &at, &row);
    if (room_below(&at) >= ANSWER_LINES)
        next_line(&at);
    write_answer(model, &changes, &at, &row);
}
