#include "explorer/explorer_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/player.h"
#include "outside/agent_output.h"

enum { CHECKPOINT_BYTES = 32 << 20 };

static const char *const filter_names[FILTER_COUNT] = {"all", "failed",   "missed", "scheduled",
                                                       "new", "explored", "formula"};

DEFINE_NAME_LIST(filter_name_at, filter_names, )

unsigned filters_passed(const retecs_record *record, size_t row) {
    const bool failed = record->failed[row];
    const bool ran = record->rank[row] != 0;
    /* Noise touches every row; it counts as exploring where it moved the priority by a twentieth or
     * more. */
    const bool explored = record->explored[row] == RETECS_NOISE
                              ? fabs(record->priority[row] - record->policy[row]) >= 0.05
                              : record->explored[row] >= RETECS_RANDOM_PICK;
    return 1U << FILTER_ALL | 1U << FILTER_FORMULA | (unsigned)failed << FILTER_FAILED |
           (unsigned)(failed && !ran) << FILTER_MISSED | (unsigned)ran << FILTER_SCHEDULED |
           (unsigned)!record->rows[row].past.runs << FILTER_NEW |
           (unsigned)explored << FILTER_EXPLORED;
}

/* The oracle is shown for the run itself, never for those that it is set against. */
static const run_options WITHOUT_ORACLE = {.skip_oracle = true};

static bool start_baselines(explorer_run *self, const run_input *input, retecs_error *error) {
    static const char *const agents[BASELINE_COUNT] = {"sorting", "random"};
    const run_input fresh = {.data = input->data};
    for (size_t which = 0; which < BASELINE_COUNT && !input->data->history->ran; which++) {
        const run_recipe recipe = recipe_baseline(&self->recipe, agents[which],
                                                  explorer_run_settings(self, 1)->knowledge);
        self->baselines[which] = recipe_start(&recipe, &fresh, 0, WITHOUT_ORACLE, error);
        if (!self->baselines[which])
            return false;
    }
    if (self->baselines[BASELINE_SORTING])
        self->sorting_loss = loss_new(input->data->history, error);
    return self->sorting_loss || !self->baselines[BASELINE_SORTING];
}

static bool start_parent(explorer_run *self, const run_input *input, retecs_error *error) {
    if (self->recipe.stages == 1)
        return true;
    run_recipe recipe = self->recipe;
    recipe.stages--;
    self->parent = recipe_start(&recipe, input, 0, WITHOUT_ORACLE, error);
    return self->parent != NULL;
}

explorer_run *explorer_run_new(const run_recipe *recipe, const run_input *input,
                               retecs_error *error) {
    const retecs_history *const history = input->data->history;
    explorer_run *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->recipe = *recipe;
    explorer_run_end_at(self, history->cycles);
    explorer_run_forget_file_changes(self);
    self->timeline = retecs_timeline_new(recipe_start(recipe, input, 0, FULL_RUN, error),
                                         CHECKPOINT_BYTES, error);
    if (self->timeline && start_baselines(self, input, error) && start_parent(self, input, error)) {
        self->ledger = allocate(history->rows, sizeof *self->ledger, error);
        self->test_filters = allocate(history->tests, sizeof *self->test_filters, error);
        self->gauges = allocate(history->cycles * RETECS_MAX_GAUGES, sizeof *self->gauges, error);
        self->effects = allocate(history->cycles * MOST_EFFECTS, sizeof *self->effects, error);
        self->loss = loss_new(history, error);
        self->terms = terms_new(history, recipe_last(recipe), error);
        if (self->ledger && self->test_filters && self->gauges && self->effects && self->loss &&
            self->terms)
            return self;
    }
    explorer_run_free(self);
    return NULL;
}

void explorer_run_free(explorer_run *self) {
    if (!self)
        return;
    retecs_timeline_free(self->timeline);
    for (size_t i = 0; i < BASELINE_COUNT; i++)
        retecs_run_free(self->baselines[i]);
    retecs_run_free(self->band_run);
    loss_free(self->loss);
    loss_free(self->sorting_loss);
    terms_free(self->terms);
    diagnosis_free(self->diagnosed);
    free(self->ledger);
    free(self->test_filters);
    free(self->gauges);
    free(self->effects);
    retecs_run_free(self->parent);
    free(self->band);
    free(self);
}

void explorer_run_forget_file_changes(explorer_run *self) {
    file_stamp_read(self->recipe.settings[self->recipe.stages - 1].reward_file, &self->reward_file);
    file_stamp_read(recipe_last(&self->recipe)->policy_file, &self->policy_file);
}

void explorer_run_end_at(explorer_run *self, size_t cycle) {
    const retecs_settings *const settings = self->recipe.settings;
    self->last_cycle = MAX(is_played(settings) ? MIN(cycle, cycles_played(settings)) : cycle, 1);
}

size_t explorer_run_computed(const explorer_run *self) {
    return retecs_timeline_computed(self->timeline);
}

bool explorer_run_complete(const explorer_run *self) {
    return self->stopped || explorer_run_computed(self) >= self->last_cycle;
}

const retecs_metrics *explorer_run_metrics(const explorer_run *self) {
    return retecs_timeline_metrics(self->timeline);
}

const cycle_score *explorer_run_scores(const explorer_run *self) {
    return timeline_frontier(self->timeline)->scores;
}

bool explorer_run_fails(const explorer_run *self, size_t history_row) {
    return edited_verdict(&self->recipe.settings->edits, timeline_frontier(self->timeline)->history,
                          history_row);
}

const retecs_settings *explorer_run_settings(const explorer_run *self, size_t cycle) {
    return &run_stage_at(timeline_frontier(self->timeline), cycle)->settings;
}

static void take_notes(explorer_run *self, const retecs_record *record) {
    const retecs_run *const run = timeline_frontier(self->timeline);
    ledger_entry *const entries = self->ledger + run->history->start[record->cycle - 1];
    for (size_t row = 0; row < record->count; row++) {
        entries[row] = (ledger_entry){record->priority[row], record->reward[row],
                                      record->position[row], record->rank[row]};
        self->test_filters[record->rows[row].test] |= (uint8_t)filters_passed(record, row);
    }
    loss_observe(self->loss, run);
    if (self->sorting_loss)
        loss_observe(self->sorting_loss, self->baselines[BASELINE_SORTING]);
    if (record->cycle >= self->recipe.from[self->recipe.stages - 1]) {
        quick_observe(&self->watcher, record);
        terms_observe(self->terms, run);
    }
    agent_output_mute(true);
    self->effect_count = effects_measure(run, self->effect_names);
    agent_output_mute(false);
    for (size_t i = 0; i < self->effect_count; i++)
        self->effects[i * run->history->cycles + record->cycle - 1] = self->effect_names[i].value;
    const retecs_agent_type *const agent = run->scene.settings->agent;
    if (agent->gauges)
        self->gauge_count = agent->gauges(run->agent, &run->scene, self->gauge_names);
    for (size_t i = 0; i < self->gauge_count; i++)
        self->gauges[i * run->history->cycles + record->cycle - 1] = self->gauge_names[i].value;
}

bool explorer_run_advance(explorer_run *self, retecs_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < BASELINE_COUNT; i++)
        ok = !self->baselines[i] || retecs_run_step(self->baselines[i], error);
    /* The fork may be there to mend a parent that fails. */
    if (self->parent && self->parent->done == explorer_run_computed(self))
        retecs_run_step(self->parent, NULL);
    const retecs_record *const record = ok ? retecs_timeline_extend(self->timeline, error) : NULL;
    if (record)
        take_notes(self, record);
    self->stopped = !record;
    return record != NULL;
}

bool explorer_run_advance_band(explorer_run *self, const run_input *input, retecs_error *error) {
    const size_t cycles = input->data->history->cycles;
    if (!self->band)
        self->band = allocate(BAND_SEEDS * cycles, sizeof *self->band, error);
    if (self->band && !self->band_run)
        self->band_run = recipe_start(&self->recipe, input, self->band_done, FULL_RUN, error);
    const bool ok = self->band && self->band_run && retecs_run_step(self->band_run, error);
    if (ok && !retecs_run_done(self->band_run))
        return true;
    if (ok) {
        memcpy(self->band + self->band_done++ * cycles, self->band_run->scores,
               cycles * sizeof *self->band);
    }
    retecs_run_free(self->band_run);
    self->band_run = NULL;
    self->wants_band = ok;
    return ok;
}

bool explorer_run_has_band(const explorer_run *self) {
    return self->band_done == BAND_SEEDS;
}
