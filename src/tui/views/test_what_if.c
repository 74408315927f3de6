#include "tui/views/test_what_if.h"

#include <math.h>

#include "engine/what_if.h"
#include "tui/app.h"
#include "tui/widgets/why.h"

#include "tui/widgets/widgets.h"

extern const view test_view;

/* A wish ends with its test and its run. Parts of a restored one that do not fit the run are dropped. */
static what_if still_wished(const what_if *kept, const explorer_model *model) {
    const size_t history = model_settings(model)->history;
    what_if wish = kept->subject == model->changes.subjects ? *kept : (what_if){.subject = model->changes.subjects};
    const size_t features = model->record ? model->record->feature_count : RETECS_MAX_FEATURES;
    if (wish.slot >= history + features) wish.slot = 0;
    wish.has_features &= (UINT64_C(1) << features) - 1;
    if (history >= 64 || wish.results >> history) wish.has_results = false;
    return wish;
}

static what_if *wish_of(app *self) {
    what_if *const wish = app_view_state(self, &test_view);
    *wish = still_wished(wish, self->model);
    return wish;
}

static imagined_row wished_row(const what_if *wish, const explorer_model *model) {
    imagined_row row = imagine_row(&model->run->scene, model->row);
    if (wish->has_recency) imagine_recency(model->run, &row.seen, wish->recency);
    if (wish->has_results) imagine_results(model->run, &row.seen, wish->results);
    if (wish->has_duration) imagine_duration(model->run, &row.seen, wish->duration);
    for (size_t i = 0; i < model->record->feature_count; i++)
        if (wish->has_features >> i & 1) row.features[i] = feature_among(&model->run->scene, i, wish->features[i]);
    return row;
}

/* A result flips, and a feature steps through the cycle's values. */
static void change_slot(app *self, size_t slot, int step) {
    if (self->model->row == NO_ROW) return;
    what_if *const wish = wish_of(self);
    const imagined_row row = wished_row(wish, self->model);
    const size_t history = model_settings(self->model)->history;
    wish->slot = slot;
    if (slot < history) {
        wish->results = state_results(&row.seen, history) ^ UINT64_C(1) << slot;
        wish->has_results = true;
        return;
    }
    const size_t index = slot - history;
    wish->features[index] = feature_step(&self->model->run->scene, index, row.features[index].value, step);
    wish->has_features |= UINT64_C(1) << index;
}

static void flip_slot(app *self, size_t slot) {
    change_slot(self, slot, 1);
}

static void flip(app *self, int step) {
    change_slot(self, wish_of(self)->slot, step);
}

static void move_mark(app *self, int step) {
    what_if *const wish = wish_of(self);
    wish->slot =
        step_around(wish->slot, step, model_settings(self->model)->history + self->model->record->feature_count);
}

static void change_duration(app *self, int step) {
    if (self->model->row == NO_ROW) return;
    what_if *const wish = wish_of(self);
    const double now = wished_row(wish, self->model).seen.duration;
    wish->duration = step < 0  ? now / 2
                     : now > 0 ? MIN(now * 2, LONGEST_DURATION)
                               : self->model->run->scale.longest / 64;
    wish->has_duration = true;
}

static void change_recency(app *self, int step) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW) return;
    what_if *const wish = wish_of(self);
    const double now = wish->has_recency ? wish->recency : recency_of(model->run, &model->record->rows[model->row]);
    wish->recency = CLAMP(now + step * 0.25, 0, 1);
    wish->has_recency = true;
}

static void reset(app *self, int unused) {
    *wish_of(self) = (what_if){.subject = self->model->changes.subjects};
}

const action what_if_actions[] = {
    {"x X", "what if: flip; raise, lower", "x flip", flip, {{'x', 1}, {'X', -1}}},
    {"a A", "mark a result or feature", "a mark", move_mark, {{'a', 1}, {'A', -1}}},
    {"d D", "double, halve duration", "d duration", change_duration, {{'d', 1}, {'D', -1}}},
    {"s S", "raise, lower recency", "s recency", change_recency, {{'s', 1}, {'S', -1}}},
    {"u", "undo the what-if", "u undo", reset, {{'u', 0}}},
    {0},
};

void what_if_save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    const what_if wish = still_wished(state, model);
    cJSON *const object = json_add(json, kept, "what_if", cJSON_CreateObject());
    json_add_number(json, object, "slot", (double)wish.slot);
    if (wish.has_results) json_add_number(json, object, "results", (double)wish.results);
    if (wish.has_duration) json_add_number(json, object, "duration", wish.duration);
    if (wish.has_recency) json_add_number(json, object, "recency", wish.recency);
    cJSON *const features = wish.has_features ? json_add(json, object, "features", cJSON_CreateArray()) : NULL;
    for (size_t i = 0; wish.has_features >> i; i++)
        json_add_number(json, features, NULL, wish.has_features >> i & 1 ? wish.features[i] : NAN);
}

bool what_if_restore(void *state, const cJSON *kept, retecs_error *error) {
    what_if *const wish = state;
    const cJSON *const object = json_get(kept, "what_if");
    size_t results = 0;
    json_count(object, "slot", 0, RETECS_MAX_HISTORY + RETECS_MAX_FEATURES, &wish->slot, NULL);
    wish->has_results = json_count(object, "results", 0, (size_t)1 << RETECS_MAX_HISTORY, &results, NULL);
    wish->results = results;
    wish->duration = cJSON_GetNumberValue(json_get(object, "duration"));
    wish->has_duration = wish->duration >= 0 && wish->duration <= LONGEST_DURATION;
    wish->recency = cJSON_GetNumberValue(json_get(object, "recency"));
    wish->has_recency = wish->recency >= 0 && wish->recency <= 1;
    for (int i = 0; i < RETECS_MAX_FEATURES; i++) {
        wish->features[i] = cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(object, "features"), i));
        if (isfinite(wish->features[i])) wish->has_features |= UINT64_C(1) << i;
    }
    return true;
}

static void draw_label(pen *at, const char *name, const char *keys) {
    next_line(at);
    put_left(at, KEY, 4, keys);
    put_left(at, DIM, 9, name);
}

static void draw_slots(const explorer_model *model, size_t marked, pen *at, const retecs_past *past) {
    const size_t history = model_settings(model)->history, fit = (size_t)MAX(room_right(at) / 3, 1);
    const size_t first = marked < fit || marked >= history ? 0 : marked + 1 - fit;
    for (size_t slot = first; slot < MIN(history, first + fit); slot++) {
        const bool failed = past->results >> slot & 1, here = slot == marked;
        say(at, here ? ACCENT : failed ? WARNING : DIM, here ? "[%s]" : " %s ", result_glyph(past, slot));
        on_click(just_written(at, 3), flip_slot, slot, 0);
    }
}

/* From the marked one on, if they do not all fit. */
static void draw_features(const explorer_model *model, const what_if *wish, pen *at, const imagined_row *row) {
    const size_t history = model_settings(model)->history, count = model->record->feature_count;
    const size_t fit = (size_t)MAX(room_below(at) - 4, 1), marked = wish->slot < history ? 0 : wish->slot - history;
    const size_t first = marked < fit ? 0 : marked + 1 - fit;
    for (size_t i = first; i < MIN(count, first + fit); i++) {
        const bool here = wish->slot == history + i;
        next_line(at);
        put_left(at, KEY, 4, here ? "x X" : "a");
        put_short(at, DIM, MAX(room_right(at) - 12, 8), model->record->feature_names[i]);
        say(at, here || wish->has_features >> i & 1 ? ACCENT : TEXT, here ? " [%s]" : "  %s",
            format_value(row->features[i].value).text);
        on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, flip_slot, history + i, 0);
    }
}

void draw_what_if(const what_if *kept, const explorer_model *model, rect area) {
    const rect inside = draw_box(area, "What if");
    if (draw_absence(model, inside)) return;
    const what_if wished = still_wished(kept, model), *const wish = &wished;
    const retecs_record *const record = model->record;
    const imagined_row whole = wished_row(wish, model);
    const retecs_observation row = whole.seen;
    pen at = {inside, 0, -1};
    draw_label(&at, "history", "x a");
    draw_slots(model, wish->slot, &at, &row.past);
    draw_label(&at, "duration", "d D");
    say(&at, wish->has_duration ? ACCENT : TEXT, "%s (dur %s)", format_time(model->history, row.duration).text,
        format_feature(model, &row, FEATURE_DURATION).text);
    draw_label(&at, "recency", "s S");
    put(&at, wish->has_recency ? ACCENT : TEXT, format_feature(model, &row, FEATURE_RECENCY).text);
    draw_features(model, wish, &at, &whole);
    next_line(&at);
    at.y += room_below(&at) >= 4;
    if (!wish->has_results && !wish->has_duration && !wish->has_recency && !wish->has_features) {
        paragraph(&at, DIM,
                  "x flips the marked result, a moves the mark. Change anything to ask this cycle's agent again.");
        return;
    }
    if (draw_unexplainable(model, &at)) return;
    double priority;
    agent_ask(timeline_agent_before(model->current->timeline), &model->run->scene, &whole, 1, &priority);
    size_t higher = 0;
    for (size_t other = 0; other < record->count; other++)
        higher += other != model->row && record->policy[other] > priority;
    say(&at, TEXT, "policy %s → ", format_apart(record->policy[model->row], priority).text);
    say(&at, ACCENT, "%s", format_apart(priority, record->policy[model->row]).text);
    next_line(&at);
    if (model_settings(model)->agent->flags & RETECS_IGNORES_STATE)
        paragraph(&at, DIM, "This agent does not read the state. u undoes.");
    else
        paragraph(&at, DIM, "Without exploration it would be at position %zu of %zu. u undoes.", higher + 1,
                  record->count);
}
