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

/* Each question costs a whole cycle's rewards, so about this many rows are spent on failures. */
enum {
    ROWS_OF_A_FORMULA = 2000000,
    ROWS_OF_A_PROGRAM = 100000,
    MOST_IN_A_CYCLE = 16,
    CYCLES_FOR_PASSES = 60
};
enum { FEW_FAILURES = 5 };

bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error) {
    const size_t rows = history->widest;
    *self = (reward_watch){.cycles = allocate(history->cycles, sizeof *self->cycles, error),
                           .lowest = INFINITY,
                           .highest = -INFINITY,
                           .highest_priority = 1};
    for (size_t i = 0; self->cycles && i < history->cycles; i++)
        self->cycles[i] = (cycle_rewards){NAN, NAN, 0, NAN};
    retecs_record *const copy = &self->imagined;
    return (self->cycles && RESIZE(self->before, rows) && RESIZE(self->after, rows) &&
            schedule_allocate(copy, rows) && RESIZE(copy->failed, rows) &&
            RESIZE(copy->position, rows) && RESIZE(copy->priority, rows)) ||
           FAIL_MEMORY(error);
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

const verdict_probes *informative_probes(const reward_watch *self) {
    return self->failures.tried >= FEW_FAILURES ? &self->failures : &self->passes;
}

#define COPY(member)                                                                               \
    copy->member = memcpy(own.member, real->member, real->count * sizeof *own.member)

static retecs_record *imagine(reward_watch *self, const retecs_record *real) {
    retecs_record *const copy = &self->imagined;
    const retecs_record own = *copy;
    *copy = *real;
    COPY(order);
    COPY(schedule);
    COPY(rank);
    COPY(worker);
    COPY(start);
    COPY(failed);
    COPY(position);
    COPY(priority);
    return copy;
}

/* False where the imagined cycle has no finite rewards. */
static bool ask(reward_watch *self, retecs_run *run, double *rewards) {
    metrics_compute(&self->imagined, run->scene.total_duration, run->scene.settings->napfd);
    return run_reward(run, &self->imagined, rewards, NULL);
}

static void add_to_mean(double *mean, double value, size_t count) {
    *mean += value / (double)count - *mean / (double)count;
}

/* What failing adds to the row's reward; NaN if that cannot be told. */
static double probe_verdict(reward_watch *self, retecs_run *run, uint32_t row) {
    const retecs_record *const real = &run->record;
    imagine(self, real)->failed[row] = !real->failed[row];
    if (!ask(self, run, self->after))
        return NAN;
    const double sign = real->failed[row] ? 1 : -1;
    const double own = sign * (self->before[row] - self->after[row]);
    bool shared = own != 0;
    for (size_t other = 0; shared && other < real->count; other++)
        shared = fabs(sign * (self->before[other] - self->after[other]) - own) <= 1e-9 * fabs(own);
    verdict_probes *const tally = real->failed[row] ? &self->failures : &self->passes;
    add_to_mean(&tally->worth, own, ++tally->tried);
    tally->shared += shared;
    if (own <= 0 || shared) {
        note_occasion(own < 0 && !shared ? &tally->earns_less : &tally->earns_same,
                      (example){real->cycle, row});
    }
    return own;
}

static void probe_failures(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t allowed =
        run->scene.settings->reward_program ? ROWS_OF_A_PROGRAM : ROWS_OF_A_FORMULA;
    const size_t most = CLAMP(allowed / run->history->rows, 1, MOST_IN_A_CYCLE);
    const size_t stride = 1 + real->metrics.detected / (most + 1);
    double worths[2 * MOST_IN_A_CYCLE];
    size_t count = 0;
    for (size_t place = 0, found = real->cycle;
         place < real->metrics.scheduled && count < COUNT_OF(worths); place++) {
        if (real->failed[real->schedule[place]] && found++ % stride == 0)
            worths[count++] = probe_verdict(self, run, real->schedule[place]);
    }
    self->cycles[real->cycle - 1].worth = mean_of(worths, count);
}

static void note_place(place_probes *tally, double gain, example where) {
    if (!tally->tried)
        tally->first = where;
    add_to_mean(&tally->gain, gain, ++tally->tried);
    if (gain > 0)
        note_occasion(&tally->earns_more, where);
}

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

/* The first row of the schedule, with the highest priority seen; and the same row with the lowest,
 * in the last place.
 */
static void probe_priority(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    retecs_record *const copy = imagine(self, real);
    const uint32_t row = real->schedule[0];
    const uint32_t last = real->order[real->count - 1];
    if (row == last)
        return;
    memset(copy->failed, 0, real->count);
    copy->priority[row] = self->highest_priority;
    if (!ask(self, run, self->after))
        return;
    const double first = self->after[row];
    copy->priority[row] = self->lowest_priority;
    copy->position[row] = (uint32_t)real->count;
    copy->position[last] = real->position[row];
    leave_out(copy, row);
    if (real->metrics.scheduled == real->count) {
        copy->schedule[copy->metrics.scheduled++] = row;
        copy->rank[row] = (uint32_t)real->count;
        copy->start[row] = real->metrics.used - real->rows[row].duration;
    }
    if (ask(self, run, self->after))
        note_place(&self->put_first, first - self->after[row], (example){real->cycle, row});
}

/* The first pass, and one that moves through the schedule from cycle to cycle. */
static void probe_passes(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t passes = real->metrics.scheduled - real->metrics.detected;
    for (size_t place = 0, seen = 0; place < real->metrics.scheduled; place++) {
        const uint32_t row = real->schedule[place];
        if (real->failed[row])
            continue;
        const bool moving = seen == random_mix(real->cycle) % passes;
        if (!seen++ || moving)
            probe_verdict(self, run, row);
        if (moving)
            leave_out(imagine(self, real), row);
        if (moving && ask(self, run, self->after)) {
            note_place(&self->left_out, self->after[row] - self->before[row],
                       (example){real->cycle, row});
        }
    }
    if (real->metrics.scheduled)
        probe_priority(self, run);
}

static void probe(reward_watch *self, retecs_run *run) {
    const retecs_record *const real = &run->record;
    for (size_t row = 0; row < real->count; row++) {
        self->lowest_priority = MIN(self->lowest_priority, real->priority[row]);
        self->highest_priority = MAX(self->highest_priority, real->priority[row]);
    }
    const bool of_passes = real->cycle % (1 + run->history->cycles / CYCLES_FOR_PASSES) == 0;
    if (real->count < 2 || (!of_passes && !real->metrics.detected))
        return;
    imagine(self, real);
    if (!ask(self, run, self->before))
        return;
    probe_failures(self, run);
    if (of_passes)
        probe_passes(self, run);
}

static void observe(reward_watch *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const retecs_reward_remark *const remark =
        agent_description(run->scene.settings->agent).reward_remark;
    cycle_rewards *const cycle = &self->cycles[record->cycle - 1];
    *cycle = (cycle_rewards){record->metrics.mean_reward, 0, 0, cycle->worth};
    for (uint32_t row = 0; row < record->count; row++) {
        const double value = record->reward[row];
        if (fabs(value) > cycle->largest) {
            cycle->largest = fabs(value);
            cycle->its_row = row;
        }
        self->lowest = MIN(self->lowest, value);
        self->highest = MAX(self->highest, value);
        if (remark && value >= remark->from)
            note_occasion(&self->remarkable, (example){record->cycle, row});
        if (record->rank[row] && record->failed[row])
            continue;
        const double step = value - self->others_mean;
        add_to_mean(&self->others_mean, value, ++self->others);
        self->others_squares += step * (value - self->others_mean);
    }
    quick_observe(&self->quick, record);
}

bool reward_watch_step(reward_watch *self, retecs_run *run, retecs_error *error) {
    if (!retecs_run_plan(run, NULL, NULL, error))
        return false;
    step_execute(run, NULL);
    /* A fork is judged by its last reward. */
    const bool watched = !run_stage_at(run, run->record.cycle)->next;
    agent_output_mute(true);
    if (watched)
        probe(self, run);
    agent_output_mute(false);
    if (!step_reward(run, error))
        return false;
    if (!step_learn(run, error))
        return false;
    step_finish(run, NULL);
    if (watched)
        observe(self, run);
    return true;
}
