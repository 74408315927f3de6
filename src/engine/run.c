#include "engine/run.h"

#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/strings.h"
#include "engine/agent.h"

bool schedule_allocate(retecs_record *record, size_t rows) {
    return RESIZE(record->order, rows) && RESIZE(record->schedule, rows) &&
           RESIZE(record->rank, rows) && RESIZE(record->worker, rows) &&
           RESIZE(record->start, rows);
}

void schedule_free(retecs_record *record) {
    free(record->order);
    free(record->schedule);
    free(record->rank);
    free(record->worker);
    free(record->start);
}

static bool record_allocate(retecs_record *record, size_t rows) {
    return schedule_allocate(record, rows) && RESIZE(record->policy, rows) &&
           RESIZE(record->priority, rows) && RESIZE(record->explored, rows) &&
           RESIZE(record->position, rows) && RESIZE(record->failed, rows) &&
           RESIZE(record->reward, rows) && RESIZE(record->learned, rows);
}

static void record_free(retecs_record *record) {
    schedule_free(record);
    free(record->policy);
    free(record->priority);
    free(record->explored);
    free(record->position);
    free(record->failed);
    free(record->reward);
    free(record->learned);
}

static stage *stage_new(const retecs_history *history, size_t from, const retecs_settings *settings,
                        retecs_error *error) {
    if (!settings_check_agent(settings, error))
        return NULL;
    stage *made = allocate(1, sizeof *made, error);
    if (!made)
        return NULL;
    made->from = from;
    made->settings = *settings;
    if (knowledge_resolve(&made->settings, history, error))
        made->reward = reward_open(history, &made->settings, error);
    if (made->reward)
        return made;
    free(made);
    return NULL;
}

static bool renew_agent(retecs_run *run, retecs_error *error) {
    const retecs_settings *const settings = &run->stages->settings;
    if (!settings->agent->create)
        return true;
    retecs_random random = random_stream(settings->seed, 0, FOR_CREATION);
    void *fresh = settings->agent->create(settings, run->tests, &random);
    if (!fresh)
        return FAIL_MEMORY(error);
    if (run->agent)
        settings->agent->destroy(run->agent);
    run->agent = fresh;
    return true;
}

static void forget_rewards(retecs_run *run) {
    if (run->rewarding)
        run->rewarding->destroy(run->reward_memory);
    run->rewarding = NULL;
    run->reward_memory = NULL;
}

/* A program's memory lasts through a fork that keeps the program. */
static bool use_reward_of(retecs_run *run, size_t cycle, retecs_error *error) {
    const retecs_settings *const settings = &run_stage_at(run, cycle)->settings;
    if (run->rewarding == settings->reward_program)
        return true;
    forget_rewards(run);
    if (!settings->reward_program)
        return true;
    run->reward_memory = settings->reward_program->create(settings->reward_program, settings);
    if (run->reward_memory)
        run->rewarding = settings->reward_program;
    return run->reward_memory || FAIL_MEMORY(error);
}

bool run_reward(retecs_run *run, const retecs_record *record, double *rewards,
                retecs_error *error) {
    const reward_scene scene = {record, run->scene.cycle, record != &run->record};
    return use_reward_of(run, record->cycle, error) &&
           reward_cycle(run_stage_at(run, record->cycle)->reward, run->reward_memory, scene,
                        rewards, error);
}

/* The memory goes by its file's name, so that a saved agent can go on under another reward. */
static bool transfer_reward(retecs_run *run, retecs_archive *archive) {
    if (archive->loading)
        forget_rewards(run);
    if (!use_reward_of(run, MAX(run->done, 1), archive->error))
        return false;
    if (!run->rewarding)
        return true;
    char name[MAX_FORMULA] = "";
    text_append(name, sizeof name, "reward_%s", last_part(run->rewarding->name));
    if (!archive->holds || archive->holds(archive, name))
        run->rewarding->transfer(run->reward_memory, archive, name);
    return true;
}

static bool run_init(retecs_run *run, const retecs_settings *settings, retecs_error *error) {
    const retecs_agent_type *const type = settings->agent;
    if (!type->name || !type->policy || (type->create && (!type->destroy || !type->transfer))) {
        return FAIL_USAGE(
            error, "an agent needs a name and a policy, and with create also destroy and transfer");
    }
    const size_t widest = run->widest = run->history->widest;
    run->cycles = run->history->cycles;
    run->tests = run->history->names.count;
    run->stages = stage_new(run->history, 1, settings, error);
    if (!run->stages || !features_open(&run->features, run->history, settings, error))
        return false;
    run->record.feature_count = run->features.list->count;
    run->record.features = run->features.values;
    run->record.feature_names = run->features.list->labels;
    run->record.feature_variables = run->features.list->variables;
    run->failed_last = allocate(run->tests, sizeof *run->failed_last, error);
    run->known = knowledge_new(run->tests, error);
    if (!run->known || !record_allocate(&run->record, widest) ||
        !schedule_allocate(&run->oracle, widest) || !log_replay_allocate(&run->replay, widest) ||
        !RESIZE(run->sorting, 2 * widest) || !turns_allocate(&run->turns, widest, run->tests) ||
        !RESIZE(run->metrics, run->history->cycles) || !RESIZE(run->scores, run->history->cycles) ||
        !RESIZE(run->scratch_rows, 3 * widest) || !RESIZE(run->own_rows, widest) ||
        !RESIZE(run->durations, widest) || !run->failed_last)
        return FAIL_MEMORY(error);
    run->record.rows = run->own_rows;
    return renew_agent(run, error);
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
    forget_rewards(run);
    while (run->stages) {
        stage *const first = run->stages;
        run->stages = first->next;
        reward_close(first->reward);
        free(first);
    }
    features_close(&run->features);
    record_free(&run->record);
    schedule_free(&run->oracle);
    log_replay_free(&run->replay);
    turns_free(&run->turns);
    free(run->sorting);
    free(run->metrics);
    free(run->scores);
    free(run->failed_last);
    free(run->scratch_rows);
    free(run->own_rows);
    free(run->durations);
    free(run->known);
    free(run);
}

bool retecs_run_change(retecs_run *run, size_t cycle, const retecs_settings *settings,
                       retecs_error *error) {
    stage *last = run->stages;
    while (last->next)
        last = last->next;
    if (cycle <= run->done || cycle < last->from)
        return FAIL_USAGE(error, "settings can change only at a cycle that is still to come");
    stage *next = stage_new(run->history, cycle, settings, error);
    if (!next)
        return false;
    if (!settings_check_change(&last->settings, &next->settings, error) ||
        !features_check_change(&run->features, settings, error)) {
        reward_close(next->reward);
        free(next);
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
    return settings->durations == DURATIONS_ESTIMATED && !run->options.durations_are_estimates &&
           !run->history->ran;
}

bool run_sees_fixed_states(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    return !run->stages->next && settings->knowledge != KNOWLEDGE_OBSERVED &&
           settings->durations == DURATIONS_TRUE && !settings->edits.count && !settings->max_wait;
}

bool run_is_frozen(const retecs_run *run) {
    if (run->scene.settings->learn == LEARN_OFF)
        return true;
    return run->options.stops_learning && run->done >= run->options.learning_cycles;
}

bool run_check_agent(const retecs_run *run, const char *phase, retecs_error *error) {
    const retecs_described_agent agent = agent_description(run->scene.settings->agent);
    const char *const problem = agent.problem ? agent.problem(run->agent) : NULL;
    return !problem || FAIL(error, "cycle %zu, %s: agent %.200s: %s", run->record.cycle, phase,
                            run->scene.settings->agent->name, problem);
}

static uint64_t hash_of(const double *values, size_t count) {
    uint64_t hash = 0;
    uint64_t bits;
    for (size_t i = 0; i < count; i++) {
        memcpy(&bits, &values[i], sizeof bits);
        hash = random_mix(hash ^ bits);
    }
    return hash;
}

fingerprint run_fingerprint(const retecs_run *run) {
    const retecs_record *const record = &run->record;
    return (fingerprint){hash_of(record->priority, record->count),
                         hash_of(record->reward, run->rewarding ? record->count : 0)};
}

bool retecs_run_done(const retecs_run *run) {
    return run->done >= run->history->cycles;
}

const retecs_metrics *retecs_run_metrics(const retecs_run *run) {
    return run->metrics;
}

/* The archive may know fewer tests than the run does. */
static bool transfer(retecs_run *run, retecs_archive *archive, size_t tests) {
    archive->tests = tests;
    if (archive->loading && !renew_agent(run, archive->error))
        return false;
    knowledge_transfer(run->known, run->age, archive);
    features_transfer(&run->features, archive);
    if (run->agent)
        run->stages->settings.agent->transfer(run->agent, archive);
    return transfer_reward(run, archive) && !archive->failed;
}

bool run_transfer(retecs_run *run, retecs_archive *archive) {
    return transfer(run, archive, run->tests);
}

bool run_snapshot(retecs_run *run, snapshot *data, retecs_error *error) {
    snapshot_archive saving = snapshot_archive_open(data, false, error);
    return run_transfer(run, &saving.archive);
}

bool run_restore(retecs_run *run, snapshot *data, size_t done, retecs_error *error) {
    snapshot_archive loading = snapshot_archive_open(data, true, error);
    run->done = done;
    run->progress = CYCLE_UNSEEN;
    return run_transfer(run, &loading.archive);
}

bool run_copy_agent(retecs_run *to, const retecs_run *from, snapshot *scratch,
                    retecs_error *error) {
    const retecs_agent_type *const type = from->stages->settings.agent;
    if (!from->agent)
        return true;
    snapshot_archive saving = snapshot_archive_open(scratch, false, error);
    snapshot_archive loading = snapshot_archive_open(scratch, true, error);
    saving.archive.tests = loading.archive.tests = from->tests;
    type->transfer(from->agent, &saving.archive);
    if (saving.archive.failed || !renew_agent(to, error))
        return false;
    type->transfer(to->agent, &loading.archive);
    return !loading.archive.failed;
}

retecs_run *run_twin(const retecs_run *run, run_options options, retecs_error *error) {
    retecs_run *twin = run_new(run->history, &run->stages->settings, options, error);
    if (twin)
        twin->age = run->age;
    for (const stage *next = run->stages->next; twin && next; next = next->next) {
        if (retecs_run_change(twin, next->from, &next->settings, error))
            continue;
        retecs_run_free(twin);
        twin = NULL;
    }
    return twin;
}

/* An agent is made for a number of tests, so all that was learned moves into a new run, which takes
 * this one's place.
 */
static bool widen(retecs_run *run, retecs_error *error) {
    snapshot learned = {0};
    snapshot_archive loading = snapshot_archive_open(&learned, true, error);
    retecs_run *const wider =
        run_snapshot(run, &learned, error) ? run_twin(run, run->options, error) : NULL;
    if (wider)
        wider->done = run->done;
    const bool ok = wider && transfer(wider, &loading.archive, run->tests);
    if (ok) {
        memcpy(wider->metrics, run->metrics, run->done * sizeof *run->metrics);
        memcpy(wider->scores, run->scores, run->done * sizeof *run->scores);
        memcpy(wider->failed_last, run->failed_last, run->tests);
        const retecs_run narrower = *run;
        *run = *wider;
        *wider = narrower;
    }
    retecs_run_free(wider);
    free(learned.bytes);
    return ok;
}

bool run_follow_history(retecs_run *run, retecs_error *error) {
    const retecs_history *const history = run->history;
    if (history->tests > run->tests || history->widest > run->widest)
        return widen(run, error);
    if (history->cycles <= run->cycles)
        return true;
    if (!RESIZE(run->metrics, 2 * history->cycles) || !RESIZE(run->scores, 2 * history->cycles))
        return FAIL_MEMORY(error);
    run->cycles = 2 * history->cycles;
    return true;
}

size_t retecs_run_state_size(const retecs_run *run) {
    size_t size = run->record.feature_count;
    for (size_t k = 0; k < FEATURE_H1 + run->stages->settings.history; k++)
        size += state_keeps(&run->stages->settings, k);
    return size;
}

void retecs_run_states(const retecs_run *run, double *states) {
    const retecs_scene *const scene = &run->scene;
    for (size_t row = 0; row < scene->count; row++) {
        for (size_t k = 0; k < FEATURE_H1 + run->stages->settings.history; k++) {
            if (state_keeps(&run->stages->settings, k))
                *states++ = state_feature(&scene->rows[row], k);
        }
        for (size_t k = 0; k < scene->feature_count; k++)
            *states++ = scene_features(scene, row)[k].value;
    }
}
