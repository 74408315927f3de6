#include "study/diagnosis/remedies.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/settings/settings.h"
#include "study/diagnosis/reward_findings.h"

/* ---- The values of a setting that lie a few steps above and below its present one. */

static const double SMALL_COUNT = 100, FIRST_ABOVE_ZERO = 0.001;

static double with_one_digit(double value) {
    const short_text text = short_format("%.0e", value);
    number_parse(text.text, strlen(text.text), &value);
    return value;
}

static double step_number(const setting *which, double now, int steps) {
    if (now == 0 && which->type == SET_COUNT)
        return steps;
    if (now == 0)
        return with_one_digit(copysign(FIRST_ABOVE_ZERO * pow(10, abs(steps) - 1), steps));
    if (now < 0)
        steps = -steps;
    if (which->type == SET_COUNT && now <= SMALL_COUNT)
        return floor(ldexp(now, steps));
    return with_one_digit(now * pow(10, steps / 2.0));
}

static void step_layers(const char *now, int steps, setting_text *value) {
    for (char *end; *now; now = end + (*end == 'x')) {
        const double units = floor(ldexp((double)strtoul(now, &end, 10), steps));
        text_append(value->text, sizeof value->text, "%.0f%s", CLAMP(units, 1, MAX_UNITS),
                    *end ? "x" : "");
    }
}

/* `steps` is positive for larger values, and negative for smaller. A step is about a factor of 3,
 * or of 2 for small counts and layers, and ends at the setting's limits. False if the setting has
 * no such values. */
static bool nearby_value(const setting *which, const retecs_settings *settings, int steps,
                         setting_text *value) {
    const setting_text now = setting_format(which, settings);
    double number;
    value->text[0] = '\0';
    if (which->type == SET_LAYERS) {
        step_layers(now.text, steps, value);
    } else if ((which->type == SET_NUMBER || which->type == SET_COUNT) &&
               number_parse(now.text, strlen(now.text), &number)) {
        const double stepped = step_number(which, number, steps);
        text_append(value->text, sizeof value->text, "%s",
                    number_text(CLAMP(stepped, which->low, which->high)).text);
    }
    return value->text[0] != '\0';
}

/* ---- What would help: one change at a time, screened on a few seeds and confirmed on fresh ones.
 */

/* Less than this is not worth a further step, or fresh seeds. */
static const double LEAST_GAIN = 0.003;
enum { MOST_STEPS = 3, MOST_CONFIRMED = 6, MOST_REWARDS = 2 };

typedef struct {
    const setting *which;
    setting_text value;
    experiment *run;
    int steps;      /* from the present value; 0 if there is no going on from here */
    double to_beat; /* the gain of the step before */
    double gain;
} change;

typedef struct {
    check_context *of;
    change *changes;
    size_t count, capacity;
} search;

static bool propose(search *self, const setting *which, const char *value, int steps,
                    double to_beat, retecs_error *error) {
    experiment *const run = check_vary(self->of, which->name, value, error);
    if (!run)
        return false;
    if (run == self->of->base || run->failed)
        return true;
    for (change *known = self->changes; known < self->changes + self->count; known++) {
        if (known->run == run && !steps)
            return true;
    }
    if (!RESERVE(self->changes, self->capacity, self->count + 1))
        return FAIL_MEMORY(error);
    change *const added = &self->changes[self->count++];
    *added = (change){which, {""}, run, steps, to_beat, NAN};
    text_append(added->value.text, sizeof added->value.text, "%s", value);
    trials_want(&self->of->trials, run, SEARCH_SEEDS, screening_seeds(self->of));
    return true;
}

static bool propose_step(search *self, const setting *which, int steps, double to_beat,
                         retecs_error *error) {
    setting_text value;
    return !nearby_value(which, self->of->settings, steps, &value) ||
           propose(self, which, value.text, steps, to_beat, error);
}

/* The budget and the knowledge are the task, not the agent. */
static bool is_the_agents(const setting *which, const retecs_settings *settings) {
    if (which == setting_find("history", NULL))
        return !(settings->agent->flags & RETECS_IGNORES_STATE);
    return setting_applies(which, settings) &&
           (which->index >= ENGINE_SETTINGS || which->agent_flag);
}

static bool propose_settings(search *self, retecs_error *error) {
    const retecs_settings *const settings = self->of->settings;
    FOR_EACH_SETTING(which, settings) {
        if (!is_the_agents(which, settings))
            continue;
        bool ok =
            propose_step(self, which, 1, 0, error) && propose_step(self, which, -1, 0, error) &&
            propose(self, which, which->initial, 0, 0, error) &&
            (which->effect != RETECS_MORE_EXPLORATION || propose(self, which, "0", 0, 0, error));
        for (size_t i = 0; ok && setting_choice(which, i); i++)
            ok = propose(self, which, setting_choice(which, i), 0, 0, error);
        if (!ok)
            return false;
    }
    return true;
}

/* The formula less a part comes first, so that a cure keeps the user's own words. */
static bool propose_rewards(search *self, retecs_error *error) {
    const setting *const which = setting_find("reward", NULL);
    const formula_parts *const split = &self->of->result->terms->split;
    bool ok = true;
    if (!settings_learn(self->of->settings))
        return true;
    for (size_t i = 0; ok && i < split->count; i++)
        ok = propose(self, which, split->parts[i].without, 0, 0, error);
    for (size_t i = 0; ok && reward_name_at(i); i++)
        ok = propose(self, which, reward_name_at(i), 0, 0, error);
    return ok;
}

/* A setting goes on in a direction for as long as each step gains on the one before. */
static bool climb(search *self, retecs_error *error) {
    check_context *const of = self->of;
    const size_t seeds = screening_seeds(of);
    trials_want(&of->trials, of->base, SEARCH_SEEDS, seeds);
    for (size_t scored = 0; scored < self->count;) {
        if (!trials_run(&of->trials, error))
            return false;
        for (const size_t end = self->count; scored < end; scored++) {
            change *const last = &self->changes[scored];
            last->gain = experiment_gain(last->run, of->base, SEARCH_SEEDS, seeds).mean;
            if (last->steps && abs(last->steps) < MOST_STEPS &&
                last->gain > last->to_beat + LEAST_GAIN &&
                !propose_step(self, last->which, last->steps + (last->steps > 0 ? 1 : -1),
                              last->gain, error))
                return false;
        }
    }
    return true;
}

/* Each setting offers its best value, and the reward its two best. */
static bool has_room_for(const diagnosis *result, const change *next) {
    size_t taken = 0;
    for (size_t i = 0; i < result->remedy_count; i++)
        taken += strcmp(result->remedies[i].setting.text, next->which->name) == 0;
    return taken < (next->which->type == SET_REWARD ? MOST_REWARDS : 1);
}

/* Rewards that give the same runs are one remedy, under its shortest spelling. */
static const change *take_alike(const search *self, change *best) {
    const change *shortest = best;
    for (change *each = self->changes; each < self->changes + self->count; each++) {
        if (each->which != best->which || !experiments_score_alike(each->run, best->run))
            continue;
        if (strlen(each->value.text) < strlen(shortest->value.text) &&
            each->which->type == SET_REWARD)
            shortest = each;
        each->gain = NAN;
    }
    best->gain = NAN;
    return shortest;
}

/* A flawed reward is no remedy, whatever it happens to score. */
static bool choose_best(const search *self, retecs_error *error) {
    diagnosis *const result = self->of->result;
    while (result->remedy_count < MOST_CONFIRMED) {
        change *best = NULL;
        for (change *each = self->changes; each < self->changes + self->count; each++) {
            if (each->gain > (best ? best->gain : LEAST_GAIN) && has_room_for(result, each))
                best = each;
        }
        if (!best)
            break;
        const change *const taken = take_alike(self, best);
        bool sound = true;
        if (taken->which->type == SET_REWARD &&
            !has_sound_reward(self->of, taken->run, &sound, error))
            return false;
        if (!sound)
            continue;
        remedy *const chosen = &result->remedies[result->remedy_count++];
        chosen->setting = short_format("%s", taken->which->name);
        chosen->is_option = taken->which->owner != NULL;
        snprintf(chosen->value, sizeof chosen->value, "%.*s", MAX_FORMULA - 1, taken->value.text);
    }
    return true;
}

static size_t count_different(const search *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++) {
        size_t first = 0;
        while (self->changes[first].run != self->changes[i].run)
            first++;
        count += first == i;
    }
    return count;
}

bool screen_changes(check_context *self, retecs_error *error) {
    search looking = {.of = self};
    const bool ok = propose_rewards(&looking, error) && propose_settings(&looking, error) &&
                    climb(&looking, error) && choose_best(&looking, error);
    self->result->changes_tried = count_different(&looking);
    free(looking.changes);
    return ok;
}

bool confirm_changes(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    const size_t count = result->remedy_count;
    experiment *runs[MOST_REMEDIES];
    for (size_t i = 0; i < count; i++) {
        runs[i] =
            check_vary(self, result->remedies[i].setting.text, result->remedies[i].value, error);
        if (!runs[i])
            return false;
        trials_want(&self->trials, runs[i], FRESH_SEEDS, confirming_seeds(self));
    }
    result->remedy_count = 0;
    for (size_t i = 0; i < count; i++) {
        remedy next = result->remedies[i];
        if (!check_confirm(self, runs[i], &next.gain, error))
            return false;
        if (!surely_above(next.gain, 0))
            continue;
        size_t place = result->remedy_count++;
        for (; place > 0 && next.gain.mean > result->remedies[place - 1].gain.mean; place--)
            result->remedies[place] = result->remedies[place - 1];
        result->remedies[place] = next;
    }
    return true;
}
