#include "study/reward_watch.h"

#include <math.h>
#include <stdlib.h>

#include "engine/description.h"

bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error) {
    *self = (reward_watch){.cycles = allocate(history->cycles, sizeof *self->cycles, error),
                           .scratch = allocate(history->widest, sizeof *self->scratch, error)};
    for (size_t i = 0; self->cycles && i < history->cycles; i++) self->cycles[i] = (cycle_rewards){NAN, NAN, 0, NAN};
    return self->cycles && self->scratch;
}

void reward_watch_free(reward_watch *self) {
    free(self->cycles);
    free(self->scratch);
}

/* A failure as a pass, and a pass as left out. Where that has no finite reward, the real one stands. */
static double one_step_down(const retecs_reward_input *real, void *context) {
    const reward *const asked = context;
    if (real->scheduled == 0) return 0;
    retecs_reward_input other = *real;
    other.passed = real->failed;
    other.failed = 0;
    if (real->passed > 0) other.scheduled = other.rank = other.elapsed = other.failed_before = other.failed_after = 0;
    const double value = asked->function(&other, asked->context);
    return isfinite(value) ? value : asked->function(real, asked->context);
}

/* A named reward may be computed for a whole cycle at once, so its formula is asked instead. */
static bool ask_otherwise(reward_watch *self, const retecs_run *run) {
    const reward *const real = &run_stage_at(run, run->record.cycle)->reward;
    reward asked = *real;
    asked.compiled = NULL;
    if (!real->function && !reward_open_formula(&asked, real->text, run->scene.settings, NULL)) return false;
    const reward otherwise = {.function = one_step_down, .context = &asked, .history = real->history};
    const bool ok = reward_cycle(&otherwise, run->history, &run->record, run->scene.cycle, self->scratch, NULL);
    reward_close(&asked);
    return ok;
}

static void add_to_mean(double *mean, double value, size_t count) {
    *mean += value / (double)count - *mean / (double)count;
}

static void observe_ran(reward_watch *self, const retecs_record *record) {
    cycle_rewards *const cycle = &self->cycles[record->cycle - 1];
    size_t found = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        const example here = {record->cycle, row};
        const double gap = record->reward[row] - self->scratch[row];
        if (!record->failed[row]) {
            add_to_mean(&self->idle_gain, -gap, ++self->passed);
            if (gap < 0) note_occasion(&self->idle_earns_more, here);
            continue;
        }
        if (!found) cycle->worth = 0;
        add_to_mean(&cycle->worth, gap, ++found);
        add_to_mean(&self->worth, gap, ++self->found);
        if (gap <= 0) note_occasion(gap < 0 ? &self->earns_less : &self->earns_same, here);
    }
}

void reward_watch_observe(reward_watch *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const retecs_reward_remark *const remark = agent_description(run->scene.settings->agent).reward_remark;
    cycle_rewards *const cycle = &self->cycles[record->cycle - 1];
    *cycle = (cycle_rewards){record->metrics.mean_reward, 0, 0, NAN};
    for (uint32_t row = 0; row < record->count; row++) {
        const double value = record->reward[row];
        if (fabs(value) > cycle->largest) {
            cycle->largest = fabs(value);
            cycle->its_row = row;
        }
        self->highest = MAX(self->highest, value);
        if (remark && value >= remark->from) note_occasion(&self->remarkable, (example){record->cycle, row});
        if (record->rank[row] && record->failed[row]) continue;
        const double step = value - self->others_mean;
        add_to_mean(&self->others_mean, value, ++self->others);
        self->others_squares += step * (value - self->others_mean);
    }
    if (ask_otherwise(self, run)) observe_ran(self, record);
}
