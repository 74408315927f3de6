#include "explorer/scan.h"

#include <stdlib.h>

/* A forward scan has one stretch, from `cycle` to the end. Since a run only goes forward, a
 * backward scan takes the stretches between checkpoints one by one, here the one that ends at
 * `cycle`. */
static bool start_stretch(scan *self, retecs_timeline *timeline, size_t cycle,
                          retecs_error *error) {
    retecs_run_free(self->run);
    self->run = timeline_branch(timeline, cycle, error);
    if (!self->run)
        return false;

    if (self->direction > 0) {
        self->first = cycle;
        self->last = self->end;
    } else {
        self->first = self->run->done + 1;
        self->last = cycle;
    }
    self->ended = self->first > self->last;
    return true;
}

bool scan_open(scan *self, retecs_timeline *timeline, const char *text, size_t from, size_t end,
               int direction, retecs_error *error) {
    const retecs_run *const frontier = timeline_frontier(timeline);
    *self = (scan){.direction = direction, .from = from, .end = end};
    self->holds = allocate(frontier->history->widest, sizeof *self->holds, error);
    if (!self->holds)
        return false;

    const retecs_settings *const settings = &run_stage_at(frontier, from)->settings;
    if (!condition_open(&self->wanted, text, frontier->history, settings, error))
        return false;
    const size_t nearest = direction > 0 ? from + 1 : from - 1;
    return start_stretch(self, timeline, nearest, error);
}

/* Notes the row of highest priority that meets the condition. It replaces a row of an earlier
 * cycle, which is further away for a backward scan. */
static void look_at_cycle(scan *self, const retecs_record *record) {
    condition_test(&self->wanted, self->run, self->holds);
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (self->holds[row]) {
            self->found = (example){.cycle = record->cycle, .row = row};
            return;
        }
    }
}

bool scan_step(scan *self, retecs_timeline *timeline, retecs_error *error) {
    const retecs_record *const record = retecs_run_step(self->run, error);
    if (!record)
        return false;
    if (record->cycle < self->first)
        return true;

    look_at_cycle(self, record);
    const bool ends_stretch = record->cycle == self->last;
    if (ends_stretch && self->direction < 0 && !self->found.cycle)
        return start_stretch(self, timeline, self->first - 1, error);
    self->ended = ends_stretch || (self->direction > 0 && self->found.cycle);
    return true;
}

double scan_share(const scan *self) {
    if (self->direction < 0)
        return 1 - (double)self->last / (double)self->from;
    const size_t scanned = MAX(self->run->done, self->from) - self->from;
    const size_t total = MAX(self->last - self->from, 1);
    return (double)scanned / (double)total;
}

void scan_close(scan *self) {
    condition_close(&self->wanted);
    retecs_run_free(self->run);
    free(self->holds);
    *self = (scan){0};
}
