#include "explorer/scan.h"

#include <stdlib.h>

/* A run only goes forward, so a scan back takes the stretches between checkpoints one by one. */
static bool start_stretch(scan *self, retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    retecs_run_free(self->run);
    self->run = timeline_branch(timeline, cycle, error);
    if (!self->run) return false;
    self->first = self->direction > 0 ? cycle : self->run->done + 1;
    self->last = self->direction > 0 ? self->end : cycle;
    self->ended = self->first > self->last;
    return true;
}

bool scan_open(scan *self, retecs_timeline *timeline, const char *text, size_t from, size_t end, int direction,
               retecs_error *error) {
    const retecs_run *const shown = timeline_frontier(timeline);
    *self = (scan){.direction = direction,
                   .from = from,
                   .end = end,
                   .holds = allocate(shown->history->widest, sizeof(bool), error)};
    return self->holds &&
           condition_open(&self->wanted, text, shown->history, &run_stage_at(shown, from)->settings, error) &&
           start_stretch(self, timeline, direction > 0 ? from + 1 : from - 1, error);
}

bool scan_step(scan *self, retecs_timeline *timeline, retecs_error *error) {
    const retecs_record *const record = retecs_run_step(self->run, error);
    if (!record) return false;
    if (record->cycle < self->first) return true;
    condition_test(&self->wanted, self->run, self->holds);
    for (size_t place = record->count; place-- > 0;)
        if (self->holds[record->order[place]]) self->found = (example){record->cycle, record->order[place]};
    const bool at_end = record->cycle == self->last;
    if (at_end && self->direction < 0 && !self->found.cycle)
        return start_stretch(self, timeline, self->first - 1, error);
    self->ended = at_end || (self->direction > 0 && self->found.cycle);
    return true;
}

double scan_share(const scan *self) {
    if (self->direction < 0) return 1 - (double)self->last / (double)self->from;
    return (double)(MAX(self->run->done, self->from) - self->from) / (double)MAX(self->last - self->from, 1);
}

void scan_close(scan *self) {
    condition_close(&self->wanted);
    retecs_run_free(self->run);
    free(self->holds);
    *self = (scan){0};
}
