#include "study/diagnosis/remedies.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/settings/settings.h"
#include "study/diagnosis/nearby_values.h"

/* Less than this is not worth a further step, or fresh seeds. */
static const double LEAST_GAIN = 0.003;
enum { MOST_STEPS = 3, MOST_CONFIRMED = 6, MOST_REWARDS = 2 };

/* How the search came to a value. It is zeroed for a value that was not reached by steps. */
typedef struct {
    int steps;          /* from the present value, and negative for a lower one */
    double gain_before; /* of the step before this one */
} search_path;

/* A change that may become a remedy. */
typedef struct {
    const setting *entry;
    setting_text value;
    experiment *changed;
    search_path path;
    double gain; /* NaN until it has been scored, and again once it has been taken */
} candidate;

typedef struct {
    check_context *context;
    candidate *candidates;
    size_t count, capacity;
} remedy_search;

/* Whether one of the first `count` candidates has this experiment. */
static bool is_among_first(const remedy_search *self, size_t count, const experiment *changed) {
    for (size_t i = 0; i < count; i++) {
        if (self->candidates[i].changed == changed)
            return true;
    }
    return false;
}

static bool propose(remedy_search *self, const setting *entry, const char *value, search_path path,
                    retecs_error *error) {
    check_context *const context = self->context;
    experiment *const changed = experiment_with_setting(context, entry->name, value, error);
    if (!changed)
        return false;
    if (changed == context->base || changed->failed)
        return true;
    /* A step is listed even if its experiment is known, since the next step goes on from it. */
    if (!path.steps && is_among_first(self, self->count, changed))
        return true;

    if (!RESERVE(self->candidates, self->capacity, self->count + 1))
        return FAIL_MEMORY(error);
    candidate *const added = &self->candidates[self->count++];
    *added = (candidate){.entry = entry, .changed = changed, .path = path, .gain = NAN};
    text_append(added->value.text, sizeof added->value.text, "%s", value);
    experiment_set_want(context->experiments, changed, SEARCH_SEEDS, screening_seeds(context));
    return true;
}

static bool propose_value(remedy_search *self, const setting *entry, const char *value,
                          retecs_error *error) {
    return propose(self, entry, value, (search_path){0}, error);
}

static bool propose_step(remedy_search *self, const setting *entry, search_path path,
                         retecs_error *error) {
    setting_text value;
    if (!nearby_value(entry, self->context->settings, path.steps, &value))
        return true;
    return propose(self, entry, value.text, path, error);
}

/* Proposes a step up and down, the default, no exploration at all, and every named choice. */
static bool propose_values_of(remedy_search *self, const setting *entry, retecs_error *error) {
    if (!propose_step(self, entry, (search_path){.steps = 1}, error))
        return false;
    if (!propose_step(self, entry, (search_path){.steps = -1}, error))
        return false;
    if (!propose_value(self, entry, entry->initial, error))
        return false;
    if (entry->effect == RETECS_MORE_EXPLORATION && !propose_value(self, entry, "0", error))
        return false;
    for (size_t i = 0; setting_choice(entry, i); i++) {
        if (!propose_value(self, entry, setting_choice(entry, i), error))
            return false;
    }
    return true;
}

/* Settings such as the budget and the knowledge describe the task, so no remedy changes them. */
static bool belongs_to_agent(const setting *entry, const retecs_settings *settings) {
    if (entry == setting_find_built_in("history", NULL))
        return !(settings->agent->flags & RETECS_IGNORES_STATE);
    if (!setting_applies(entry, settings))
        return false;
    return entry->index >= ENGINE_SETTINGS || entry->agent_flag;
}

static bool propose_settings(remedy_search *self, retecs_error *error) {
    const retecs_settings *const settings = self->context->settings;
    FOR_EACH_SETTING(entry, settings) {
        if (belongs_to_agent(entry, settings) && !propose_values_of(self, entry, error))
            return false;
    }
    return true;
}

/* The formula less a part comes before the named rewards, so that a remedy keeps the user's own
 * words. */
static bool propose_rewards(remedy_search *self, retecs_error *error) {
    if (!settings_allow_learning(self->context->settings))
        return true;
    const setting *const entry = setting_find_built_in("reward", NULL);
    const formula_parts *const split = &self->context->result->terms->split;
    for (size_t i = 0; i < split->count; i++) {
        if (!propose_value(self, entry, split->parts[i].without, error))
            return false;
    }
    for (size_t i = 0; reward_name_at(i); i++) {
        if (!propose_value(self, entry, reward_name_at(i), error))
            return false;
    }
    return true;
}

/* A setting goes on in a direction for as long as each step gains on the one before. Proposing may
 * move the candidates, so `scored` is not valid afterwards. */
static bool propose_next_step(remedy_search *self, const candidate *scored, retecs_error *error) {
    const int steps = scored->path.steps;
    const bool has_gained = scored->gain > scored->path.gain_before + LEAST_GAIN;
    if (!steps || abs(steps) >= MOST_STEPS || !has_gained)
        return true;
    const int direction = steps > 0 ? 1 : -1;
    const search_path next = {.steps = steps + direction, .gain_before = scored->gain};
    return propose_step(self, scored->entry, next, error);
}

/* Scores the candidates in rounds, since each round may propose further steps. */
static check_status score_candidates(remedy_search *self, retecs_error *error) {
    check_context *const context = self->context;
    const size_t seeds = screening_seeds(context);
    experiment_set_want(context->experiments, context->base, SEARCH_SEEDS, seeds);

    size_t round_start = 0;
    while (round_start < self->count) {
        const check_status status = experiment_set_run(context->experiments, error);
        if (status != CHECK_DONE)
            return status;
        const size_t round_end = self->count;
        for (size_t i = round_start; i < round_end; i++) {
            candidate *const next = &self->candidates[i];
            next->gain = experiment_gain(next->changed, context->base, SEARCH_SEEDS, seeds).mean;
            if (!propose_next_step(self, next, error))
                return CHECK_FAILED;
        }
        round_start = round_end;
    }
    return CHECK_DONE;
}

/* Each setting offers its best value, and the reward its two best. */
static bool has_room_for(const diagnosis *result, const setting *entry) {
    const size_t most = entry->type == SET_REWARD ? MOST_REWARDS : 1;
    size_t taken = 0;
    for (size_t i = 0; i < result->remedy_count; i++) {
        if (strcmp(result->remedies[i].setting.text, entry->name) == 0)
            taken++;
    }
    return taken < most;
}

/* The candidate that gains most among those that may still be taken, or NULL. */
static const candidate *best_candidate(const remedy_search *self) {
    const candidate *best = NULL;
    double to_beat = LEAST_GAIN;
    for (size_t i = 0; i < self->count; i++) {
        const candidate *const next = &self->candidates[i];
        if (next->gain > to_beat && has_room_for(self->context->result, next->entry)) {
            best = next;
            to_beat = next->gain;
        }
    }
    return best;
}

/* Takes a candidate out of the search, with all values of its setting that give the same runs. It
 * returns the one that stands for them, which for rewards is the one with the shortest spelling. */
static const candidate *take_with_equals(const remedy_search *self, const candidate *best) {
    const bool is_reward = best->entry->type == SET_REWARD;
    const candidate *chosen = best;
    for (size_t i = 0; i < self->count; i++) {
        candidate *const other = &self->candidates[i];
        if (other->entry != best->entry || !experiments_score_alike(other->changed, best->changed))
            continue;
        if (is_reward && strlen(other->value.text) < strlen(chosen->value.text))
            chosen = other;
        other->gain = NAN;
    }
    return chosen;
}

static void add_remedy(diagnosis *result, const candidate *chosen) {
    remedy *const added = &result->remedies[result->remedy_count++];
    added->setting = short_format("%s", chosen->entry->name);
    added->is_option = chosen->entry->owner != NULL;
    snprintf(added->value, sizeof added->value, "%.*s", MAX_FORMULA - 1, chosen->value.text);
}

static bool choose_remedies(const remedy_search *self, retecs_error *error) {
    diagnosis *const result = self->context->result;
    while (result->remedy_count < MOST_CONFIRMED) {
        const candidate *const best = best_candidate(self);
        if (!best)
            break;
        const candidate *const chosen = take_with_equals(self, best);

        /* A flawed reward is no remedy, whatever it happens to score. */
        const bool is_reward = chosen->entry->type == SET_REWARD;
        bool sound = true;
        if (is_reward && !find_if_reward_is_sound(self->context, chosen->changed, &sound, error))
            return false;
        if (sound)
            add_remedy(result, chosen);
    }
    return true;
}

static size_t count_experiments(const remedy_search *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (!is_among_first(self, i, self->candidates[i].changed))
            count++;
    }
    return count;
}

static check_status search_remedies(remedy_search *self, retecs_error *error) {
    if (!propose_rewards(self, error))
        return CHECK_FAILED;
    if (!propose_settings(self, error))
        return CHECK_FAILED;
    const check_status status = score_candidates(self, error);
    if (status != CHECK_DONE)
        return status;
    if (!choose_remedies(self, error))
        return CHECK_FAILED;
    self->context->result->changes_tried = count_experiments(self);
    return CHECK_DONE;
}

check_status screen_changes(check_context *self, retecs_error *error) {
    remedy_search search = {.context = self};
    const check_status status = search_remedies(&search, error);
    free(search.candidates);
    return status;
}

/* Puts a remedy in its place in the result, where the best come first. */
static void insert_by_gain(diagnosis *result, const remedy *confirmed) {
    size_t place = result->remedy_count++;
    while (place > 0 && confirmed->gain.mean > result->remedies[place - 1].gain.mean) {
        result->remedies[place] = result->remedies[place - 1];
        place--;
    }
    result->remedies[place] = *confirmed;
}

check_status confirm_changes(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    const size_t count = result->remedy_count;
    /* All are wanted before the first is confirmed, so that they run as one batch. */
    experiment *changed[MOST_REMEDIES];
    for (size_t i = 0; i < count; i++) {
        const remedy *const screened = &result->remedies[i];
        changed[i] = experiment_with_setting(self, screened->setting.text, screened->value, error);
        if (!changed[i])
            return CHECK_FAILED;
        experiment_set_want(self->experiments, changed[i], FRESH_SEEDS, confirming_seeds(self));
    }

    /* The list is rebuilt in place, and never grows past the remedy that is being read. */
    result->remedy_count = 0;
    for (size_t i = 0; i < count; i++) {
        remedy screened = result->remedies[i];
        const check_status status = gain_on_fresh_seeds(self, changed[i], &screened.gain, error);
        if (status != CHECK_DONE)
            return status;
        if (surely_above(screened.gain, 0))
            insert_by_gain(result, &screened);
    }
    return CHECK_DONE;
}
