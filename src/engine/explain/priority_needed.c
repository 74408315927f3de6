#include "engine/explain/priority_needed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/schedule/scheduler.h"

/* A range between two rows' priorities is narrow already, and gets half as many. */
enum { BISECTIONS = 36 };

/* A copy of the run's latest cycle, in which one row is tried with other priorities. */
typedef struct {
    const retecs_run *run;
    uint32_t row;
    retecs_record record;
    sort_item *scratch;
} trial;

/* Moves the row to just before the first of the others whose priority is lower. */
static void give_priority(trial *self, double priority) {
    const retecs_record *const real = &self->run->record;
    uint32_t *const order = self->record.order;
    size_t place = 0;
    bool placed = false;
    for (size_t i = 0; i < real->count; i++) {
        const uint32_t other = real->order[i];
        if (other == self->row)
            continue;
        if (!placed && real->priority[other] < priority) {
            order[place++] = self->row;
            placed = true;
        }
        order[place++] = other;
    }
    if (!placed)
        order[place] = self->row;
    self->record.priority[self->row] = priority;
}

static bool would_run(trial *self, double priority) {
    const retecs_run *const run = self->run;
    give_priority(self, priority);

    timetable table;
    timetable_start(&table, &self->record, &run->scene, self->scratch);
    if (!turns_schedule(&run->turns, run->scene.settings->scheduler, &table, NULL))
        return false;
    return self->record.rank[self->row] != 0;
}

static double priority_at(const retecs_record *record, size_t place) {
    return record->priority[record->order[place]];
}

static double far_above_all(const retecs_record *record) {
    double priority = 1;
    for (size_t row = 0; row < record->count; row++)
        priority += 2 * fabs(record->priority[row]);
    return priority;
}

/* Counts the places at the top of the order such that the row would run if it passed the row there.
 * Searching among the rows' own priorities is exact, however small they are. */
static size_t count_good_places(trial *self) {
    const retecs_record *const real = &self->run->record;
    size_t good = 0;
    size_t end = real->position[self->row];
    while (good < end) {
        const size_t middle = (good + end) / 2;
        const double just_above = nextafter(priority_at(real, middle), INFINITY);
        if (would_run(self, just_above)) {
            good = middle + 1;
        } else {
            end = middle;
        }
    }
    return good;
}

/* Narrows the range from a priority that is too low to one that is enough, and returns its top. */
static double bisect(trial *self, double low, double high, int steps) {
    for (int i = 0; i < steps; i++) {
        const double middle = low / 2 + high / 2;
        if (would_run(self, middle)) {
            high = middle;
        } else {
            low = middle;
        }
    }
    return high;
}

static double find_threshold(trial *self) {
    const retecs_record *const real = &self->run->record;
    const double ceiling = far_above_all(real);
    if (!would_run(self, ceiling))
        return INFINITY;

    const size_t good_places = count_good_places(self);
    if (good_places == 0)
        return bisect(self, priority_at(real, 0), ceiling, BISECTIONS);

    const double enough = priority_at(real, good_places - 1);
    const size_t scheduler = self->run->scene.settings->scheduler;
    const bool goes_by_order = scheduler == scheduler_by_order(scheduler);
    if (goes_by_order || good_places == real->position[self->row])
        return enough;
    /* A scheduler that weighs priorities has its threshold between two of them. */
    return bisect(self, priority_at(real, good_places), enough, BISECTIONS / 2);
}

double priority_needed(const retecs_run *run, uint32_t row) {
    const retecs_record *const real = &run->record;
    const size_t count = real->count;
    trial self = {.run = run, .row = row, .record = {.count = count, .rows = real->rows}};
    double needed = NAN;
    if (schedule_allocate(&self.record, count) && RESIZE(self.record.priority, count) &&
        RESIZE(self.scratch, 2 * count)) {
        memcpy(self.record.priority, real->priority, count * sizeof *real->priority);
        needed = find_threshold(&self);
    }
    schedule_free(&self.record);
    free(self.record.priority);
    free(self.scratch);
    return needed;
}
