#include "study/diagnosis/reward_watch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "engine/agent.h"
#include "engine/metrics.h"
#include "engine/step.h"
#include "outside/agent_output.h"
#include "study/statistics.h"

/* Each probe costs a whole cycle's rewards, so their number is limited. */
enum {
    ROWS_OF_A_FORMULA = 2000000, /* about how many rows a run's probes of failures may reward */
    ROWS_OF_A_PROGRAM = 100000,  /* the same for a reward from outside, which is slower */
    MOST_IN_A_CYCLE = 16,        /* about how many of a cycle's failures are probed */
    CYCLES_FOR_PASSES = 60       /* in how many cycles of a run passes are probed, at most */
};
/* Fewer probes of failures than this say too little. */
enum { FEW_FAILURES = 5 };

static bool allocate_probe_space(reward_watch *self, size_t rows) {
    retecs_record *const imagined = &self->imagined;
    if (!RESIZE(self->before, rows) || !RESIZE(self->after, rows))
        return false;
    if (!schedule_allocate(imagined, rows))
        return false;
    return RESIZE(imagined->failed, rows) && RESIZE(imagined->position, rows) &&
           RESIZE(imagined->priority, rows);
}

bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error) {
    *self = (reward_watch){
        .lowest = INFINITY, .highest = -INFINITY, .lowest_priority = 0, .highest_priority = 1};
    self->cycles = allocate(history->cycles, sizeof *self->cycles, error);
    if (!self->cycles)
        return false;
    for (size_t i = 0; i < history->cycles; i++)
        self->cycles[i] = (cycle_rewards){.mean = NAN, .largest = NAN, .worth = NAN};
    if (!allocate_probe_space(self, history->widest))
        return FAIL_MEMORY(error);
    return true;
}

void reward_watch_free(reward_watch *self) {
    schedule_free(&self->imagined);
    free(self->imagined.failed);
    free(self->imagined.position);
    free(self->imagined.priority);
    free(self->cycles);
    free(self->before);
    free(self->after);
}

size_t verdicts_probed(const reward_watch *self) {
    return self->failures.tried + self->passes.tried;
}

const verdict_probes *informative_probes(const reward_watch *self) {
    return self->failures.tried >= FEW_FAILURES ? &self->failures : &self->passes;
}

/* Makes the imagined cycle a copy of the real one. It has arrays of its own for whatever a probe
 * may change, and shares the others. */
static retecs_record *imagine(reward_watch *self, const retecs_record *real) {
    retecs_record *const copy = &self->imagined;
    const retecs_record arrays = *copy;
    const size_t count = real->count;
    *copy = *real;
    copy->order = memcpy(arrays.order, real->order, count * sizeof *real->order);
    copy->schedule = memcpy(arrays.schedule, real->schedule, count * sizeof *real->schedule);
    copy->rank = memcpy(arrays.rank, real->rank, count * sizeof *real->rank);
    copy->worker = memcpy(arrays.worker, real->worker, count * sizeof *real->worker);
    copy->start = memcpy(arrays.start, real->start, count * sizeof *real->start);
    copy->failed = memcpy(arrays.failed, real->failed, count * sizeof *real->failed);
    copy->position = memcpy(arrays.position, real->position, count * sizeof *real->position);
    copy->priority = memcpy(arrays.priority, real->priority, count * sizeof *real->priority);
    return copy;
}

/* Asks the reward about the imagined cycle. It returns false if that has no finite rewards. */
static bool reward_imagined(reward_watch *self, retecs_run *run, double *rewards) {
    basic_metrics_compute(&self->imagined, run->scene.total_duration, run->scene.settings->napfd);
    return run_reward(run, &self->imagined, rewards, NULL);
}

/* `count` includes the new value. Dividing first keeps huge rewards from overflowing. */
static void add_to_mean(double *mean, double value, size_t count) {
    *mean += value / (double)count - *mean / (double)count;
}

/* What the probed row's failing adds to any row's reward. `really_failed` is its real verdict. */
static double added_by_failing(const reward_watch *self, bool really_failed, size_t row) {
    const double sign = really_failed ? 1 : -1;
    return sign * (self->before[row] - self->after[row]);
}

static bool adds_to_every_row(const reward_watch *self, bool really_failed, double amount) {
    const double rounding = 1e-9 * fabs(amount);
    for (size_t row = 0; row < self->imagined.count; row++) {
        const double difference = added_by_failing(self, really_failed, row) - amount;
        if (!(fabs(difference) <= rounding))
            return false;
    }
    return true;
}

/* Tries a row with the other verdict. It returns what failing adds to the row's reward, or NaN if
 * the reward has no answer. */
static double probe_verdict(reward_watch *self, retecs_run *run, uint32_t row) {
    const retecs_record *const real = &run->record;
    const bool really_failed = real->failed[row];
    retecs_record *const copy = imagine(self, real);
    copy->failed[row] = !really_failed;
    if (!reward_imagined(self, run, self->after))
        return NAN;

    const double worth = added_by_failing(self, really_failed, row);
    verdict_probes *const probes = really_failed ? &self->failures : &self->passes;
    probes->tried++;
    add_to_mean(&probes->worth, worth, probes->tried);

    const example where = {.cycle = real->cycle, .row = row};
    if (worth == 0) {
        note_occasion(&probes->earns_same, where);
    } else if (adds_to_every_row(self, really_failed, worth)) {
        probes->moves_all_rows++;
        note_occasion(&probes->earns_same, where);
    } else if (worth < 0) {
        note_occasion(&probes->earns_less, where);
    }
    return worth;
}

/* Probes the failures found, or an evenly spaced sample of them if they are many. */
static void probe_failures(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t allowed_rows =
        run->scene.settings->reward_program ? ROWS_OF_A_PROGRAM : ROWS_OF_A_FORMULA;
    const size_t most = CLAMP(allowed_rows / run->history->rows, 1, MOST_IN_A_CYCLE);
    const size_t stride = 1 + real->metrics.detected / (most + 1);

    double worths[2 * MOST_IN_A_CYCLE];
    size_t count = 0;
    size_t failures_seen = 0;
    for (size_t place = 0; place < real->metrics.scheduled; place++) {
        const uint32_t row = real->schedule[place];
        if (!real->failed[row])
            continue;
        /* The sample shifts from cycle to cycle, so that it does not always start at the first. */
        const bool is_sampled = (real->cycle + failures_seen) % stride == 0;
        failures_seen++;
        if (is_sampled && count < COUNT_OF(worths))
            worths[count++] = probe_verdict(self, run, row);
    }
    self->cycles[real->cycle - 1].worth = mean_of(worths, count);
}

static void note_place(place_probes *probes, double gain, example where) {
    if (!probes->tried)
        probes->first = where;
    probes->tried++;
    add_to_mean(&probes->gain, gain, probes->tried);
    if (gain > 0)
        note_occasion(&probes->earns_more, where);
}

/* Takes a row out of the schedule, and moves up those after it. */
static void leave_out(retecs_record *copy, uint32_t row) {
    if (!copy->rank[row])
        return;
    for (uint32_t place = copy->rank[row]; place < copy->metrics.scheduled; place++) {
        copy->schedule[place - 1] = copy->schedule[place];
        copy->rank[copy->schedule[place]] = place;
    }
    copy->metrics.scheduled--;
    copy->rank[row] = 0;
}

/* Gives a row the last place by priority. There it runs only if the budget had room for all. */
static void put_last(retecs_record *copy, const retecs_record *real, uint32_t row) {
    const uint32_t last_row = real->order[real->count - 1];
    copy->position[row] = (uint32_t)real->count;
    copy->position[last_row] = real->position[row];
    leave_out(copy, row);
    if (real->metrics.scheduled == real->count) {
        copy->schedule[copy->metrics.scheduled++] = row;
        copy->rank[row] = (uint32_t)real->count;
        copy->start[row] = real->metrics.used - real->rows[row].duration;
    }
}

/* Imagines that nothing fails. It then compares the schedule's first row, given the highest
 * priority seen, with the same row in the last place, given the lowest. */
static void probe_priority(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    const uint32_t row = real->schedule[0];
    if (row == real->order[real->count - 1])
        return;

    retecs_record *const copy = imagine(self, real);
    memset(copy->failed, 0, real->count);
    copy->priority[row] = self->highest_priority;
    if (!reward_imagined(self, run, self->after))
        return;
    const double reward_when_first = self->after[row];

    copy->priority[row] = self->lowest_priority;
    put_last(copy, real, row);
    if (!reward_imagined(self, run, self->after))
        return;
    const example where = {.cycle = real->cycle, .row = row};
    note_place(&self->put_first, reward_when_first - self->after[row], where);
}

static void probe_leaving_out(reward_watch *self, retecs_run *run, uint32_t row) {
    leave_out(imagine(self, &run->record), row);
    if (!reward_imagined(self, run, self->after))
        return;
    const example where = {.cycle = run->record.cycle, .row = row};
    note_place(&self->left_out, self->after[row] - self->before[row], where);
}

/* Probes the verdicts of two passes: the first, and one that is drawn anew for each cycle. The
 * drawn one is also left out. */
static void probe_passes(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t passes = real->metrics.scheduled - real->metrics.detected;
    size_t passes_seen = 0;
    for (size_t place = 0; place < real->metrics.scheduled; place++) {
        const uint32_t row = real->schedule[place];
        if (real->failed[row])
            continue;
        const bool is_drawn = passes_seen == random_mix(real->cycle) % passes;
        if (passes_seen == 0 || is_drawn)
            probe_verdict(self, run, row);
        if (is_drawn)
            probe_leaving_out(self, run, row);
        passes_seen++;
    }
}

static void probe_cycle(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    for (size_t row = 0; row < real->count; row++) {
        self->lowest_priority = MIN(self->lowest_priority, real->priority[row]);
        self->highest_priority = MAX(self->highest_priority, real->priority[row]);
    }
    if (real->count < 2)
        return;
    const size_t stride = 1 + run->history->cycles / CYCLES_FOR_PASSES;
    const bool probes_passes = real->cycle % stride == 0;
    if (!probes_passes && !real->metrics.detected)
        return;

    imagine(self, real);
    if (!reward_imagined(self, run, self->before))
        return;
    probe_failures(self, run);
    if (!probes_passes)
        return;
    probe_passes(self, run);
    if (real->metrics.scheduled)
        probe_priority(self, run);
}

/* Updates the mean and the squares by Welford's method. */
static void add_to_others(reward_watch *self, double value) {
    const double step = value - self->others_mean;
    self->others++;
    add_to_mean(&self->others_mean, value, self->others);
    self->others_squares += step * (value - self->others_mean);
}

static void observe_real_rewards(reward_watch *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const retecs_reward_remark *const remark =
        agent_description(run->scene.settings->agent).reward_remark;
    cycle_rewards *const cycle = &self->cycles[record->cycle - 1];
    cycle->mean = record->metrics.mean_reward;
    cycle->largest = 0;
    cycle->largest_row = 0;

    for (uint32_t row = 0; row < record->count; row++) {
        const double value = record->reward[row];
        if (fabs(value) > cycle->largest) {
            cycle->largest = fabs(value);
            cycle->largest_row = row;
        }
        self->lowest = MIN(self->lowest, value);
        self->highest = MAX(self->highest, value);
        if (remark && value >= remark->from)
            note_occasion(&self->remarkable, (example){.cycle = record->cycle, .row = row});
        const bool is_found_failure = record->rank[row] && record->failed[row];
        if (!is_found_failure)
            add_to_others(self, value);
    }
    quick_observe(&self->quick, record);
}

bool reward_watch_step(reward_watch *self, retecs_run *run, retecs_error *error) {
    if (!retecs_run_plan(run, NULL, NULL, error))
        return false;
    step_execute(run, NULL);

    /* A fork is judged by the reward of its last stage. */
    const bool in_last_stage = !run_stage_at(run, run->record.cycle)->next;
    agent_output_mute(true);
    if (in_last_stage)
        probe_cycle(self, run);
    agent_output_mute(false);

    if (!step_reward(run, error))
        return false;
    if (!step_learn(run, error))
        return false;
    step_finish(run, NULL);
    if (in_last_stage)
        observe_real_rewards(self, run);
    return true;
}
