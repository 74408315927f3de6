#include "explorer/scan.h"

#include <math.h>
#include <stdlib.h>

#include "explorer/position.h"

/* ---- A formula that holds for some rows. It sees a reward's variables, and what only an onlooker
 * knows. */

const char *condition_variable_at(size_t index) {
    return index < FIRST_COLUMN ? reward_variables[index] : NULL;
}

bool condition_open(condition *self, const char *text, const retecs_history *history,
                    const retecs_settings *settings, retecs_error *error) {
    *self =
        (condition){reward_open_formula(text, true, history, settings, error), formula_phase(text)};
    for (size_t i = REWARD_NAPFD; i < FIRST_COLUMN; i++) {
        if (formula_names(text, reward_variables[i]))
            self->phase = MAX(self->phase, i == ROW_POLICY ? PHASE_PRIORITIZE : PHASE_EXECUTE);
    }
    return self->opened != NULL;
}

void condition_close(condition *self) {
    reward_close(self->opened);
    self->opened = NULL;
}

void condition_test(const condition *self, const retecs_run *run, bool *holds) {
    const bool ready =
        reward_begin(self->opened, (reward_scene){&run->record, run->scene.cycle, false});
    for (size_t row = 0; row < run->record.count; row++)
        holds[row] = ready && fabs(reward_formula_value(self->opened, row)) > 0;
}

/* ---- Looks through a run's cycles for a row that meets a condition, a cycle at a time. */

/* A run only goes forward, so a scan back takes the stretches between checkpoints one by one. */
static bool start_stretch(scan *self, retecs_timeline *timeline, size_t cycle,
                          retecs_error *error) {
    retecs_run_free(self->run);
    self->run = timeline_branch(timeline, cycle, error);
    if (!self->run)
        return false;
    self->first = self->direction > 0 ? cycle : self->run->done + 1;
    self->last = self->direction > 0 ? self->end : cycle;
    self->ended = self->first > self->last;
    return true;
}

bool scan_open(scan *self, retecs_timeline *timeline, const char *text, size_t from, size_t end,
               int direction, retecs_error *error) {
    const retecs_run *const shown = timeline_frontier(timeline);
    *self = (scan){.direction = direction,
                   .from = from,
                   .end = end,
                   .holds = allocate(shown->history->widest, sizeof(bool), error)};
    return self->holds &&
           condition_open(&self->wanted, text, shown->history, &run_stage_at(shown, from)->settings,
                          error) &&
           start_stretch(self, timeline, direction > 0 ? from + 1 : from - 1, error);
}

bool scan_step(scan *self, retecs_timeline *timeline, retecs_error *error) {
    const retecs_record *const record = retecs_run_step(self->run, error);
    if (!record)
        return false;
    if (record->cycle < self->first)
        return true;
    condition_test(&self->wanted, self->run, self->holds);
    for (size_t place = record->count; place-- > 0;) {
        if (self->holds[record->order[place]])
            self->found = (example){record->cycle, record->order[place]};
    }
    const bool at_end = record->cycle == self->last;
    if (at_end && self->direction < 0 && !self->found.cycle)
        return start_stretch(self, timeline, self->first - 1, error);
    self->ended = at_end || (self->direction > 0 && self->found.cycle);
    return true;
}

double scan_share(const scan *self) {
    if (self->direction < 0)
        return 1 - (double)self->last / (double)self->from;
    return (double)(MAX(self->run->done, self->from) - self->from) /
           (double)MAX(self->last - self->from, 1);
}

void scan_close(scan *self) {
    condition_close(&self->wanted);
    retecs_run_free(self->run);
    free(self->holds);
    *self = (scan){0};
}
