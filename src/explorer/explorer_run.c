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

/* Noise touches every row, so it counts as exploring only where it moved the priority this far. */
static const double LEAST_EXPLORING_NOISE = 0.05;

static bool was_explored(const retecs_record *record, size_t row) {
    if (record->explored[row] == RETECS_NOISE)
        return fabs(record->priority[row] - record->policy[row]) >= LEAST_EXPLORING_NOISE;
    return record->explored[row] >= RETECS_RANDOM_PICK;
}

unsigned filters_passed(const retecs_record *record, size_t row) {
    const bool failed = record->failed[row];
    const bool ran = record->rank[row] != 0;
    unsigned filters = 1U << FILTER_ALL | 1U << FILTER_FORMULA;
    if (failed)
        filters |= 1U << FILTER_FAILED;
    if (failed && !ran)
        filters |= 1U << FILTER_MISSED;
    if (ran)
        filters |= 1U << FILTER_SCHEDULED;
    if (!record->rows[row].past.runs)
        filters |= 1U << FILTER_NEW;
    if (was_explored(record, row))
        filters |= 1U << FILTER_EXPLORED;
    return filters;
}

/* The oracle is shown for the run itself, never for its baselines or its parent. */
static const run_options WITHOUT_ORACLE = {.skip_oracle = true};

static bool start_baselines(explorer_run *self, const run_input *input, retecs_error *error) {
    static const char *const agents[BASELINE_COUNT] = {"sorting", "random"};
    const retecs_history *const history = input->data->history;
    if (history->ran)
        return true;

    const run_input without_saved_agent = {.data = input->data};
    const size_t knowledge = explorer_run_settings(self, 1)->knowledge;
    for (size_t i = 0; i < BASELINE_COUNT; i++) {
        const run_recipe recipe = recipe_baseline(&self->recipe, agents[i], knowledge);
        self->baselines[i] = recipe_start(&recipe, &without_saved_agent, 0, WITHOUT_ORACLE, error);
        if (!self->baselines[i])
            return false;
    }
    self->sorting_loss = loss_new(history, error);
    return self->sorting_loss != NULL;
}

static bool start_parent(explorer_run *self, const run_input *input, retecs_error *error) {
    if (self->recipe.stages == 1)
        return true;
    run_recipe recipe = self->recipe;
    recipe.stages--;
    self->parent = recipe_start(&recipe, input, 0, WITHOUT_ORACLE, error);
    return self->parent != NULL;
}

static bool allocate_notes(explorer_run *self, const retecs_history *history, retecs_error *error) {
    self->ledger = allocate(history->rows, sizeof *self->ledger, error);
    self->test_filters = allocate(history->tests, sizeof *self->test_filters, error);
    self->gauges = allocate(history->cycles * RETECS_MAX_GAUGES, sizeof *self->gauges, error);
    self->effects = allocate(history->cycles * MOST_EFFECTS, sizeof *self->effects, error);
    self->loss = loss_new(history, error);
    self->terms = terms_new(history, recipe_last(&self->recipe), error);
    if (!self->ledger || !self->test_filters || !self->gauges || !self->effects)
        return false;
    return self->loss && self->terms;
}

static bool set_up(explorer_run *self, const run_recipe *recipe, const run_input *input,
                   retecs_error *error) {
    const retecs_history *const history = input->data->history;
    self->recipe = *recipe;
    explorer_run_end_at(self, history->cycles);
    explorer_run_forget_file_changes(self);

    retecs_run *const first = recipe_start(recipe, input, 0, FULL_RUN, error);
    self->timeline = retecs_timeline_new(first, CHECKPOINT_BYTES, error);
    if (!self->timeline)
        return false;
    if (!start_baselines(self, input, error))
        return false;
    if (!start_parent(self, input, error))
        return false;
    return allocate_notes(self, history, error);
}

explorer_run *explorer_run_new(const run_recipe *recipe, const run_input *input,
                               retecs_error *error) {
    explorer_run *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    if (!set_up(self, recipe, input, error)) {
        explorer_run_free(self);
        return NULL;
    }
    return self;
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
    const retecs_settings *const settings = recipe_last(&self->recipe);
    file_stamp_read(settings->reward_file, &self->reward_file);
    file_stamp_read(settings->policy_file, &self->policy_file);
}

void explorer_run_end_at(explorer_run *self, size_t cycle) {
    const retecs_settings *const settings = self->recipe.settings;
    if (is_played(settings))
        cycle = MIN(cycle, cycles_played(settings));
    self->last_cycle = MAX(cycle, 1);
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
    const retecs_history *const history = timeline_frontier(self->timeline)->history;
    return edited_verdict(&self->recipe.settings->edits, history, history_row);
}

const retecs_settings *explorer_run_settings(const explorer_run *self, size_t cycle) {
    return &run_stage_at(timeline_frontier(self->timeline), cycle)->settings;
}

static void note_rows(explorer_run *self, const retecs_history *history,
                      const retecs_record *record) {
    ledger_entry *const entries = self->ledger + history->start[record->cycle - 1];
    for (size_t row = 0; row < record->count; row++) {
        entries[row] = (ledger_entry){.priority = record->priority[row],
                                      .reward = record->reward[row],
                                      .position = record->position[row],
                                      .rank = record->rank[row]};
        self->test_filters[record->rows[row].test] |= (uint8_t)filters_passed(record, row);
    }
}

static void note_for_diagnosis(explorer_run *self, const retecs_run *frontier,
                               const retecs_record *record) {
    loss_observe(self->loss, frontier);
    if (self->sorting_loss)
        loss_observe(self->sorting_loss, self->baselines[BASELINE_SORTING]);

    const size_t last_stage_start = self->recipe.from[self->recipe.stages - 1];
    if (record->cycle >= last_stage_start) {
        quick_observe(&self->watcher, record);
        terms_observe(self->terms, frontier);
    }
}

static void note_effects_and_gauges(explorer_run *self, const retecs_run *frontier, size_t cycle) {
    const size_t cycles = frontier->history->cycles;
    agent_output_mute(true);
    self->effect_count = effects_find(frontier, self->effect_names);
    agent_output_mute(false);
    for (size_t i = 0; i < self->effect_count; i++)
        self->effects[i * cycles + cycle - 1] = self->effect_names[i].value;

    const retecs_agent_type *const agent = frontier->scene.settings->agent;
    if (agent->gauges)
        self->gauge_count = agent->gauges(frontier->agent, &frontier->scene, self->gauge_names);
    for (size_t i = 0; i < self->gauge_count; i++)
        self->gauges[i * cycles + cycle - 1] = self->gauge_names[i].value;
}

static bool step_baselines(explorer_run *self, retecs_error *error) {
    for (size_t i = 0; i < BASELINE_COUNT; i++) {
        if (self->baselines[i] && !retecs_run_step(self->baselines[i], error))
            return false;
    }
    return true;
}

/* A parent that fails just stays behind, since the fork may be there to mend that failure. */
static void step_parent(explorer_run *self) {
    if (self->parent && self->parent->done == explorer_run_computed(self))
        retecs_run_step(self->parent, NULL);
}

static bool compute_cycle(explorer_run *self, retecs_error *error) {
    const bool baselines_stepped = step_baselines(self, error);
    step_parent(self);
    if (!baselines_stepped)
        return false;
    const retecs_record *const record = retecs_timeline_extend(self->timeline, error);
    if (!record)
        return false;

    const retecs_run *const frontier = timeline_frontier(self->timeline);
    note_rows(self, frontier->history, record);
    note_for_diagnosis(self, frontier, record);
    note_effects_and_gauges(self, frontier, record->cycle);
    return true;
}

bool explorer_run_advance(explorer_run *self, retecs_error *error) {
    const bool computed = compute_cycle(self, error);
    self->stopped = !computed;
    return computed;
}

bool explorer_run_finish(explorer_run *self, retecs_error *error) {
    while (!explorer_run_complete(self)) {
        if (!explorer_run_advance(self, error))
            return false;
    }
    return true;
}

static bool step_band_run(explorer_run *self, const run_input *input, retecs_error *error) {
    if (!self->band) {
        self->band = allocate(BAND_SEEDS * input->data->history->cycles, sizeof *self->band, error);
        if (!self->band)
            return false;
    }
    if (!self->band_run) {
        self->band_run = recipe_start(&self->recipe, input, self->band_done, FULL_RUN, error);
        if (!self->band_run)
            return false;
    }
    return retecs_run_step(self->band_run, error) != NULL;
}

static void drop_band_run(explorer_run *self) {
    retecs_run_free(self->band_run);
    self->band_run = NULL;
}

bool explorer_run_advance_band(explorer_run *self, const run_input *input, retecs_error *error) {
    if (!step_band_run(self, input, error)) {
        drop_band_run(self);
        self->wants_band = false;
        return false;
    }
    if (!retecs_run_done(self->band_run))
        return true;

    const size_t cycles = input->data->history->cycles;
    cycle_score *const series = self->band + self->band_done * cycles;
    memcpy(series, self->band_run->scores, cycles * sizeof *series);
    self->band_done++;
    drop_band_run(self);
    self->wants_band = true;
    return true;
}

bool explorer_run_has_band(const explorer_run *self) {
    return self->band_done == BAND_SEEDS;
}
