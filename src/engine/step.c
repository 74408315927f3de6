/* One cycle of the method: observe, prioritize, schedule, execute, reward, learn. */
#include <math.h>
#include <string.h>

#include "base/abridge.h"
#include "base/random.h"
#include "engine/agent.h"
#include "engine/edits.h"
#include "engine/metrics.h"
#include "engine/run.h"
#include "engine/scoring.h"

static retecs_random stream(const retecs_run *run, random_purpose purpose) {
    return random_stream(run->scene.settings->seed, run->scene.cycle, purpose);
}

static size_t first_row(const retecs_run *run) {
    return run->history->start[run->done];
}

/* False if out of memory. */
static bool find_durations(retecs_run *run, const retecs_settings *settings, size_t count) {
    const retecs_history *const history = run->history;
    memcpy(run->durations, history->duration + first_row(run), count * sizeof *run->durations);
    double usual = -1;
    for (size_t i = 0; run_estimates_durations(run, settings) && i < count; i++) {
        const double estimate = run->known[history->test[first_row(run) + i]].estimate;
        if (estimate < 0 && usual < 0)
            usual = knowledge_usual_duration(run->known, run->tests);
        run->durations[i] = estimate < 0 ? usual : estimate;
    }
    return !isnan(usual);
}

/* The file's LastResults know of no edit, so an edited test's results come from its rows. */
static retecs_past recorded_past(const retecs_run *run, const retecs_settings *settings,
                                 size_t row) {
    const retecs_history *const history = run->history;
    if (!settings->edits.count ||
        !was_edited_before(&settings->edits, history->test[row], run->done + 1))
        return history->recorded[row];
    retecs_past past = run->known[history->test[row]].past;
    past.last_run = history->recorded[row].last_run;
    past.last_failure = 0;
    return past;
}

double step_find_states(retecs_run *run, const retecs_settings *settings, size_t count) {
    const size_t first = first_row(run);
    if (run->shared) {
        run->record.rows = run->shared->rows + first;
        run->scale = run->shared->scales[run->done];
        return run->shared->totals[run->done];
    }
    if (!find_durations(run, settings, count))
        return NAN;
    const bool recorded = settings->knowledge == KNOWLEDGE_RECORDED;
    retecs_observation *const rows = run->record.rows;
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        rows[i].test = run->history->test[first + i];
        rows[i].duration = run->durations[i];
        rows[i].past =
            recorded ? recorded_past(run, settings, first + i) : run->known[rows[i].test].past;
        total += rows[i].duration;
    }
    run->scale = state_scale_of(rows, count, settings_budget(settings, total), settings);
    state_fill(&run->scale, rows, count);
    return total;
}

static bool observe(retecs_run *run, retecs_error *error) {
    const retecs_history *const history = run->history;
    const retecs_settings *const settings = log_replay_settings(
        &run->replay, history, run->done + 1, &run_stage_at(run, run->done + 1)->settings);
    retecs_record *const record = &run->record;
    const size_t first = first_row(run);
    const size_t count = history->start[run->done + 1] - first;
    const double total = step_find_states(run, settings, count);
    const double budget = run->scale.budget;
    if (isnan(total))
        return FAIL_MEMORY(error);
    record->cycle = run->done + 1;
    record->count = count;
    record->metrics = (retecs_metrics){.tests = count, .budget = budget, .oracle = NAN};
    const uint8_t *verdicts = settings->agent->flags & RETECS_SEES_VERDICTS ? record->failed : NULL;
    if (verdicts)
        edited_verdicts(&settings->edits, history, run->done, record->failed);
    run->scene = (retecs_scene){.settings = settings,
                                .cycle = run->age + record->cycle,
                                .count = count,
                                .rows = record->rows,
                                .budget = budget,
                                .total_duration = total,
                                .mean_duration = total / (double)count,
                                .verdicts = verdicts,
                                .history = history,
                                .cycle_rows = count,
                                .feature_count = record->feature_count,
                                .features = record->features,
                                .feature_names = record->feature_names,
                                .real_rows = record->rows,
                                .real_features = record->features,
                                .history_cycle = record->cycle};
    if (run->shared && run->shared->distinct)
        run->scene.distinct = &run->shared->distinct[run->done];
    return features_observe(&run->features, &run->scene, first, run->sorting, error);
}

static bool ask_agent(retecs_run *run, retecs_error *error) {
    const retecs_agent_type *const agent = run->scene.settings->agent;
    retecs_record *const record = &run->record;
    run->scene.deciding = true;
    agent->policy(run->agent, &run->scene, record->policy);
    run->scene.deciding = false;
    if (!run_check_agent(run, "prioritize", error))
        return false;
    memcpy(record->priority, record->policy, record->count * sizeof *record->priority);
    memset(record->explored, RETECS_GREEDY, record->count);
    retecs_random random = stream(run, FOR_EXPLORATION);
    if (agent->explore)
        agent->explore(run->agent, &run->scene, &random, record->priority, record->explored);
    return true;
}

static bool prioritize(retecs_run *run, const double *given, retecs_error *error) {
    retecs_record *const record = &run->record;
    run->priorities_given = given != NULL;
    if (given) {
        memmove(record->policy, given, record->count * sizeof *given);
        memmove(record->priority, record->policy, record->count * sizeof *given);
        memset(record->explored, RETECS_GREEDY, record->count);
    } else if (!ask_agent(run, error)) {
        return false;
    }
    for (size_t row = 0; row < record->count; row++) {
        if (!isfinite(record->priority[row])) {
            return FAIL(error, "cycle %zu, test %s: the %s agent's priority is not finite",
                        record->cycle,
                        name_in_sentence(&run->history->names, record->rows[row].test).text,
                        given ? "calling" : run->scene.settings->agent->name);
        }
    }
    return true;
}

/* Ties stay as they are shuffled, or with the later row first. */
static void sort_by_priority(retecs_run *run, bool shuffled) {
    retecs_record *const record = &run->record;
    const uint32_t count = (uint32_t)record->count;
    for (uint32_t place = 0; place < count; place++)
        record->order[place] = count - 1 - place;
    retecs_random random = stream(run, FOR_TIES);
    if (shuffled)
        random_shuffle(&random, record->order, count);
    sort_indices(record->order, count, record->priority, DESCENDING, run->sorting);
}

static void order_by_priority(retecs_run *run) {
    const retecs_settings *const settings = run->scene.settings;
    retecs_record *const record = &run->record;
    const bool random_ties =
        !(settings->agent->flags & RETECS_TIES_SETTING && settings->ties == TIES_LATER);
    const bool noisy =
        record->explored[0] == RETECS_NOISE; /* then there is hardly ever a tie to shuffle */
    sort_by_priority(run, random_ties && !noisy);
    bool tied = false;
    for (size_t place = 1; noisy && place < record->count; place++) {
        tied |=
            record->priority[record->order[place]] == record->priority[record->order[place - 1]];
    }
    if (tied && random_ties)
        sort_by_priority(run, true);
    for (uint32_t place = 0; place < record->count; place++)
        record->position[record->order[place]] = place + 1;
}

static bool schedule(retecs_run *run, const uint8_t *forced, retecs_error *error) {
    retecs_record *const record = &run->record;
    order_by_priority(run);
    timetable table;
    timetable_start(&table, record, &run->scene, run->sorting);
    if (run->shared) {
        table.durations =
            run->history->duration + first_row(run); /* shared rows have left the cache */
    }
    for (size_t place = 0; forced && place < record->count; place++) {
        if (forced[record->order[place]])
            timetable_place(&table, record->order[place], table.idlest);
    }
    if (!run->shared) {
        turns_reserve(&run->turns, &table, run->known,
                      run->history->ran ? 0 : run->scene.settings->max_wait);
    }
    return turns_schedule(&run->turns, run->scene.settings->scheduler, &table, forced) ||
           FAIL_MEMORY(error);
}

/* The durations that the rows really took. */
static const double *true_durations(retecs_run *run, const double *measured) {
    const double *const listed = run->history->duration + first_row(run);
    for (size_t row = 0; measured && row < run->record.count; row++)
        run->durations[row] = measured[row] < 0 ? listed[row] : measured[row];
    return measured ? run->durations : listed;
}

void step_execute(retecs_run *run, const retecs_results *results) {
    const retecs_history *const history = run->history;
    retecs_record *const record = &run->record;
    const uint32_t *const ran = results        ? results->rank
                                : history->ran ? history->ran + first_row(run)
                                               : NULL;
    if (ran)
        log_replay_cycle(&run->replay, ran, record, &run->scene, run->sorting);
    if (results) {
        for (size_t row = 0; row < record->count; row++)
            record->failed[row] = results->failed[row] != 0;
    } else {
        edited_verdicts(&run->scene.settings->edits, history, run->done, record->failed);
    }
    metrics_compute(record, run->scene.total_duration, run->scene.settings->napfd);
    if (!run->skip_oracle) {
        record->metrics.oracle =
            oracle_napfd(record, &run->scene, run->durations, &run->oracle, run->sorting);
    }
    run->scores[run->done] =
        score_cycle(run, true_durations(run, results ? results->duration : NULL));
}

static bool give_rewards(retecs_run *run, retecs_error *error) {
    retecs_record *const record = &run->record;
    if (!run_reward(run, record, record->reward, error))
        return false;
    const double share = 1 / (double)record->count;
    double mean = 0;
    for (size_t row = 0; row < record->count; row++)
        mean += record->reward[row] * share;
    record->metrics.mean_reward = mean;
    return true;
}

static bool learn(retecs_run *run, retecs_error *error) {
    const retecs_settings *const settings = run->scene.settings;
    const retecs_record *const record = &run->record;
    const retecs_outcome outcome = {record->priority, record->reward, record->rank};
    retecs_random random = stream(run, FOR_LEARNING);
    if (settings->learn == LEARN_OFF || run->frozen) {
        const retecs_described_agent frozen = agent_description(settings->agent);
        if (frozen.while_frozen)
            frozen.while_frozen(run->agent, &run->scene, record->rank);
    } else if (settings->agent->learn && !run->priorities_given &&
               !settings->agent->learn(run->agent, &run->scene, &outcome, &random)) {
        return run_check_agent(run, "learn", error) && FAIL_MEMORY(error);
    }
    return true;
}

static void remember(retecs_run *run, const double *measured) {
    const retecs_record *const record = &run->record;
    const bool only_scheduled = run->scene.settings->knowledge == KNOWLEDGE_OBSERVED;
    if (!run->shared) {
        turns_remember(&run->turns, record, run->known);
        if (measured)
            knowledge_forget_hangs(run->known, record, measured);
        knowledge_remember(run->known, record,
                           measured ? measured : run->history->duration + first_row(run),
                           run->scene.cycle, only_scheduled);
    }
    features_remember(&run->features, record, first_row(run), only_scheduled);
    run->metrics[run->done++] = record->metrics;
    run->progress = CYCLE_UNSEEN;
}

bool step_learn(retecs_run *run, const double *measured, retecs_error *error) {
    if (!give_rewards(run, error) || !learn(run, error))
        return false;
    remember(run, measured);
    return true;
}

const retecs_record *retecs_run_observe(retecs_run *run, retecs_error *error) {
    if (retecs_run_done(run)) {
        error_set(error, RETECS_BAD_USAGE, "the history has no more cycles");
        return NULL;
    }
    run->progress = CYCLE_UNSEEN;
    if (!run_follow_history(run, error) || !observe(run, error))
        return NULL;
    run->progress = CYCLE_OBSERVED;
    return &run->record;
}

const retecs_record *retecs_run_plan(retecs_run *run, const double *priorities,
                                     const uint8_t *first, retecs_error *error) {
    if (run->progress != CYCLE_OBSERVED && !retecs_run_observe(run, error))
        return NULL;
    if (!prioritize(run, priorities, error) || !schedule(run, first, error))
        return NULL;
    run->progress = CYCLE_PLANNED;
    return &run->record;
}

const retecs_record *retecs_run_learn(retecs_run *run, const retecs_results *results,
                                      retecs_error *error) {
    if (run->progress != CYCLE_PLANNED || (results && !results->failed)) {
        error_set(error, RETECS_BAD_USAGE,
                  "learning needs a planned cycle, and results need their verdicts");
        return NULL;
    }
    step_execute(run, results);
    return step_learn(run, results ? results->duration : NULL, error) ? &run->record : NULL;
}

/* Every named reward pays 0 where nothing fails, so there the schedule changes neither score nor
 * learning. */
static bool needs_no_schedule(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    const size_t first = first_row(run);
    return run->scores_only && run_sees_fixed_states(run) &&
           settings->agent->flags & RETECS_REWARDS_ONLY && run->stages->reward->named &&
           !memchr(run->history->failed + first, 1, run->history->start[run->done + 1] - first);
}

static bool step_without_schedule(retecs_run *run, retecs_error *error) {
    retecs_record *const record = &run->record;
    if (!retecs_run_observe(run, error))
        return false;
    memset(record->rank, 0, record->count * sizeof *record->rank);
    memset(record->reward, 0, record->count * sizeof *record->reward);
    run->priorities_given = false;
    step_execute(run, NULL);
    if (first_row(run) < run->failures_end && !learn(run, error))
        return false;
    remember(run, NULL);
    return true;
}

const retecs_record *retecs_run_step(retecs_run *run, retecs_error *error) {
    if (!retecs_run_done(run) && needs_no_schedule(run))
        return step_without_schedule(run, error) ? &run->record : NULL;
    return retecs_run_plan(run, NULL, NULL, error) ? retecs_run_learn(run, NULL, error) : NULL;
}
