/* Making a run, changing its settings, and asking it about itself. */
#include "engine/run.h"

#include <stdlib.h>

#include "base/random.h"
#include "engine/agent.h"

static void stage_free(stage *self) {
    reward_close(self->reward);
    free(self);
}

static bool stage_open(stage *self, const retecs_history *history, retecs_error *error) {
    if (!knowledge_resolve(&self->settings, history, error))
        return false;
    self->reward = reward_open(history, &self->settings, error);
    return self->reward != NULL;
}

static stage *stage_new(const retecs_history *history, size_t from, const retecs_settings *settings,
                        retecs_error *error) {
    if (!settings_check_agent(settings, error))
        return NULL;
    stage *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;

    self->from = from;
    self->settings = *settings;
    if (!stage_open(self, history, error)) {
        stage_free(self);
        return NULL;
    }
    return self;
}

bool run_renew_agent(retecs_run *run, retecs_error *error) {
    const retecs_settings *const settings = &run->stages->settings;
    if (!settings->agent->create)
        return true;

    retecs_random random = random_stream(settings->seed, 0, FOR_CREATION);
    void *const fresh = settings->agent->create(settings, run->tests, &random);
    if (!fresh)
        return FAIL_MEMORY(error);

    if (run->agent)
        settings->agent->destroy(run->agent);
    run->agent = fresh;
    return true;
}

void run_forget_reward_memory(retecs_run *run) {
    if (run->reward_program)
        run->reward_program->destroy(run->reward_memory);
    run->reward_program = NULL;
    run->reward_memory = NULL;
}

bool run_use_reward_at(retecs_run *run, size_t cycle, retecs_error *error) {
    const retecs_settings *const settings = &run_stage_at(run, cycle)->settings;
    const reward_program *const program = settings->reward_program;
    if (run->reward_program == program)
        return true;

    run_forget_reward_memory(run);
    if (!program)
        return true;
    run->reward_memory = program->create(program, settings);
    if (!run->reward_memory)
        return FAIL_MEMORY(error);
    run->reward_program = program;
    return true;
}

bool run_reward(retecs_run *run, const retecs_record *record, double *rewards,
                retecs_error *error) {
    if (!run_use_reward_at(run, record->cycle, error))
        return false;

    const reward_scene scene = {
        .record = record,
        .cycle = run->scene.cycle,
        .imagined = record != &run->record,
    };
    const stage *const current = run_stage_at(run, record->cycle);
    return reward_cycle(current->reward, run->reward_memory, scene, rewards, error);
}

static bool is_complete_agent(const retecs_agent_type *type) {
    if (!type->name || !type->policy)
        return false;
    return !type->create || (type->destroy && type->transfer);
}

static bool open_features(retecs_run *run, const retecs_settings *settings, retecs_error *error) {
    if (!features_open(&run->features, run->history, settings, error))
        return false;

    run->record.feature_count = run->features.list->count;
    run->record.features = run->features.values;
    run->record.feature_names = run->features.list->labels;
    run->record.feature_variables = run->features.list->variables;
    return true;
}

/* Makes the arrays that have an entry for each test or for each cycle. */
static bool allocate_for_history(retecs_run *run) {
    run->failed_before = allocate(run->tests, sizeof *run->failed_before, NULL);
    run->known = knowledge_new(run->tests, NULL);
    if (!run->failed_before || !run->known)
        return false;
    return RESIZE(run->metrics, run->cycles) && RESIZE(run->scores, run->cycles);
}

/* Makes the arrays that the cycle in hand needs, with room for the widest. */
static bool allocate_for_cycle(retecs_run *run) {
    const size_t rows = run->widest;
    if (!record_arrays_allocate(&run->record, rows) || !schedule_allocate(&run->oracle, rows) ||
        !log_replay_allocate(&run->replay, rows) || !turns_allocate(&run->turns, rows, run->tests))
        return false;
    return RESIZE(run->sorting, 2 * rows) && RESIZE(run->scratch_rows, 2 * rows) &&
           RESIZE(run->own_rows, rows) && RESIZE(run->durations, rows);
}

static bool run_init(retecs_run *run, const retecs_settings *settings, retecs_error *error) {
    if (!is_complete_agent(settings->agent)) {
        return FAIL_USAGE(
            error, "an agent needs a name and a policy, and with create also destroy and transfer");
    }
    run->widest = run->history->widest;
    run->cycles = run->history->cycles;
    run->tests = run->history->names.count;

    run->stages = stage_new(run->history, 1, settings, error);
    if (!run->stages)
        return false;
    if (!open_features(run, settings, error))
        return false;
    if (!allocate_for_history(run) || !allocate_for_cycle(run))
        return FAIL_MEMORY(error);
    run->record.rows = run->own_rows;
    return run_renew_agent(run, error);
}

static size_t end_of_failures(const retecs_history *history) {
    size_t end = history->rows;
    while (end > 0 && !history->failed[end - 1])
        end--;
    return end;
}

retecs_run *run_new(const retecs_history *history, const retecs_settings *settings,
                    run_options options, retecs_error *error) {
    retecs_run *const run = allocate(1, sizeof *run, error);
    if (!run)
        return NULL;

    run->history = history;
    run->options = options;
    run->failures_end = end_of_failures(history);
    if (!run_init(run, settings, error)) {
        retecs_run_free(run);
        return NULL;
    }
    return run;
}

retecs_run *retecs_run_new(const retecs_history *history, const retecs_settings *settings,
                           retecs_error *error) {
    return run_new(history, settings, FULL_RUN, error);
}

void retecs_run_free(retecs_run *run) {
    if (!run)
        return;

    if (run->agent && run->stages)
        run->stages->settings.agent->destroy(run->agent);
    run_forget_reward_memory(run);
    while (run->stages) {
        stage *const first = run->stages;
        run->stages = first->next;
        stage_free(first);
    }

    features_close(&run->features);
    record_arrays_free(&run->record);
    schedule_free(&run->oracle);
    log_replay_free(&run->replay);
    turns_free(&run->turns);
    free(run->sorting);
    free(run->metrics);
    free(run->scores);
    free(run->failed_before);
    free(run->scratch_rows);
    free(run->own_rows);
    free(run->durations);
    free(run->known);
    free(run);
}

static bool check_may_follow(const retecs_run *run, const stage *last, const stage *next,
                             retecs_error *error) {
    if (!settings_check_change(&last->settings, &next->settings, error))
        return false;
    return features_check_change(&run->features, &next->settings, error);
}

bool retecs_run_change(retecs_run *run, size_t cycle, const retecs_settings *settings,
                       retecs_error *error) {
    stage *last = run->stages;
    while (last->next)
        last = last->next;
    if (cycle <= run->done || cycle < last->from)
        return FAIL_USAGE(error, "settings can change only at a cycle that is still to come");

    stage *const next = stage_new(run->history, cycle, settings, error);
    if (!next)
        return false;
    if (!check_may_follow(run, last, next, error)) {
        stage_free(next);
        return false;
    }
    last->next = next;
    return true;
}

const stage *run_stage_at(const retecs_run *run, size_t cycle) {
    const stage *current = run->stages;
    while (current->next && current->next->from <= cycle)
        current = current->next;
    return current;
}

bool run_estimates_durations(const retecs_run *run, const retecs_settings *settings) {
    const bool has_estimates = run->options.durations_are_estimates || run->history->ran;
    return settings->durations == DURATIONS_ESTIMATED && !has_estimates;
}

bool run_sees_fixed_states(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    const bool is_forked = run->stages->next != NULL;
    if (is_forked || settings->edits.count)
        return false;
    return settings->knowledge != KNOWLEDGE_OBSERVED && settings->durations == DURATIONS_TRUE &&
           !settings->max_wait;
}

bool run_is_frozen(const retecs_run *run) {
    if (run->scene.settings->learn == LEARN_OFF)
        return true;
    return run->options.stops_learning && run->done >= run->options.learning_cycles;
}

bool run_check_agent(const retecs_run *run, const char *phase, retecs_error *error) {
    const retecs_described_agent agent = agent_description(run->scene.settings->agent);
    const char *const problem = agent.problem ? agent.problem(run->agent) : NULL;
    if (!problem)
        return true;
    return FAIL(error, "cycle %zu, %s: agent %.200s: %s", run->record.cycle, phase,
                run->scene.settings->agent->name, problem);
}

fingerprint run_fingerprint(const retecs_run *run) {
    const bool reward_is_program = run->reward_program != NULL;
    return fingerprint_of_record(&run->record, reward_is_program);
}

bool retecs_run_done(const retecs_run *run) {
    return run->done >= run->history->cycles;
}

const retecs_metrics *retecs_run_metrics(const retecs_run *run) {
    return run->metrics;
}

size_t retecs_run_state_size(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    size_t size = run->record.feature_count;
    for (size_t k = 0; k < STATE_H1 + settings->history; k++) {
        if (state_keeps(settings, k))
            size++;
    }
    return size;
}

void retecs_run_states(const retecs_run *run, double *states) {
    const retecs_settings *const settings = &run->stages->settings;
    const retecs_scene *const scene = &run->scene;
    for (size_t row = 0; row < scene->count; row++) {
        for (size_t k = 0; k < STATE_H1 + settings->history; k++) {
            if (state_keeps(settings, k))
                *states++ = state_value(&scene->rows[row], k);
        }
        for (size_t k = 0; k < scene->feature_count; k++)
            *states++ = scene_features(scene, row)[k].value;
    }
}
