#include "pipeline/packing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/schedule/scheduler.h"
#include "engine/settings/settings.h"

enum { NO_WORKER = MAX_WORKERS };

struct packing {
    retecs_run *run;
    const test_suite *suite;
    timetable table;

    double budget;
    double overhead;          /* see packing_overhead */
    double setup_time_taken;  /* on all workers, without the overhead */
    double load[MAX_WORKERS]; /* what counts against the budget */
    uint32_t *worker_of;      /* by group */
    bool *paid;               /* for each worker, by setup */
    bool *too_long, *needed;  /* by row */

    /* A search finds the bundle of a row: the row itself, and those that it would bring along. The
     * rows and setups that a search has met are marked with its number, so marks need no clearing.
     */
    uint32_t *bundle;
    size_t bundle_size;
    uint32_t search;
    uint32_t *row_marks, *setup_marks;
};

/* Returns, by setup, whether the worker has paid for it. */
static bool *paid_by(const packing *self, size_t worker) {
    return self->paid + worker * self->suite->setup_count;
}

/* Adds to `time` the row's setups that are new to both the worker and the current search. */
static void add_unpaid_setups(packing *self, uint32_t row, size_t worker, double *time) {
    const row_lists *const setups = &self->suite->setups;
    const bool *const paid = paid_by(self, worker);
    for (size_t i = setups->first[row]; i < setups->first[row + 1]; i++) {
        const uint32_t setup = setups->items[i];
        if (self->setup_marks[setup] != self->search && !paid[setup])
            *time += self->suite->setup_times[setup];
        self->setup_marks[setup] = self->search;
    }
}

/* Adds to the bundle the rows that this one needs, unless they are in it or are scheduled. */
static void add_needed_rows(packing *self, uint32_t row) {
    const row_lists *const needs = &self->suite->needs;
    for (size_t i = needs->first[row]; i < needs->first[row + 1]; i++) {
        const uint32_t needed = needs->items[i];
        if (self->row_marks[needed] != self->search && !self->run->record.rank[needed])
            self->bundle[self->bundle_size++] = needed;
        self->row_marks[needed] = self->search;
    }
}

/* Finds the row's bundle, and returns the time that it would add on that worker. The search ends
 * early once the time is above `most`. */
static double find_bundle(packing *self, uint32_t row, size_t worker, double most) {
    self->search++;
    self->row_marks[row] = self->search;
    self->bundle[0] = row;
    self->bundle_size = 1;

    double time = 0;
    for (size_t i = 0; i < self->bundle_size && time <= most; i++) {
        const uint32_t member = self->bundle[i];
        time += self->run->record.rows[member].duration;
        add_unpaid_setups(self, member, worker, &time);
        add_needed_rows(self, member);
    }
    return time;
}

/* Counts the rows that use each setup, and returns how many rows are not skips. */
static uint32_t count_setup_users(const packing *self, uint32_t *users) {
    const row_lists *const setups = &self->suite->setups;
    const retecs_record *const record = &self->run->record;
    uint32_t tests = 0;
    for (size_t row = 0; row < record->count; row++) {
        const bool has_setups = setups->first[row] != setups->first[row + 1];
        const bool is_skip = !has_setups && record->rows[row].duration == 0;
        if (is_skip)
            continue;
        tests++;
        for (size_t i = setups->first[row]; i < setups->first[row + 1]; i++)
            users[setups->items[i]]++;
    }
    return tests;
}

/* No plan can avoid a setup that every test needs. If such setups exceed the budget, counting them
 * would let nothing run, so they are taken as paid. */
static void pay_overhead(packing *self) {
    const test_suite *const suite = self->suite;
    /* No search has been made yet, so the marks can be borrowed. */
    uint32_t *const users = self->setup_marks;
    const uint32_t tests = count_setup_users(self, users);

    double unavoidable = 0;
    for (size_t setup = 0; setup < suite->setup_count; setup++) {
        if (users[setup] >= tests)
            unavoidable += suite->setup_times[setup];
    }
    self->overhead = unavoidable < self->budget ? 0 : unavoidable;

    if (self->overhead > 0) {
        for (size_t worker = 0; worker < self->table.workers; worker++) {
            bool *const paid = paid_by(self, worker);
            for (size_t setup = 0; setup < suite->setup_count; setup++)
                paid[setup] = users[setup] >= tests;
        }
    }
    memset(users, 0, suite->setup_count * sizeof *users);
}

/* A suite's total time, of which the budget may be a share, includes its setups. */
static void set_suite_budget(packing *self) {
    retecs_run *const run = self->run;
    double total = run->scene.total_duration;
    for (size_t setup = 0; setup < self->suite->setup_count; setup++)
        total += self->suite->setup_times[setup];
    const double budget = settings_budget(run->scene.settings, total);
    run->record.metrics.budget = budget;

    /* A budget for everything must take everything, however the sums round. */
    self->budget = budget >= total ? INFINITY : budget;
}

static void start_suite(packing *self) {
    retecs_run *const run = self->run;
    set_suite_budget(self);
    timetable_start(&self->table, &run->record, &run->scene, run->sorting);
    pay_overhead(self);

    for (size_t group = 0; group < run->record.count; group++)
        self->worker_of[group] = NO_WORKER;
    if (self->budget < INFINITY) {
        for (uint32_t row = 0; row < run->record.count; row++)
            self->too_long[row] = find_bundle(self, row, 0, self->budget) > self->budget;
    }
}

static void start_lone_tests(packing *self) {
    retecs_run *const run = self->run;
    retecs_record *const record = &run->record;
    timetable_resume(&self->table, record, &run->scene, run->sorting);
    for (size_t row = 0; row < record->count; row++)
        self->too_long[row] = record->rows[row].duration > record->metrics.budget;
}

static bool allocate_arrays(packing *self, retecs_error *error) {
    const size_t rows = self->run->record.count;
    const size_t workers = self->run->scene.settings->workers;
    const size_t setups = self->suite ? self->suite->setup_count : 0;
    self->worker_of = allocate(rows, sizeof *self->worker_of, error);
    self->paid = allocate(workers * setups, sizeof *self->paid, error);
    self->too_long = allocate(rows, sizeof *self->too_long, error);
    self->needed = allocate(rows, sizeof *self->needed, error);
    self->bundle = allocate(rows, sizeof *self->bundle, error);
    self->row_marks = allocate(rows, sizeof *self->row_marks, error);
    self->setup_marks = allocate(setups, sizeof *self->setup_marks, error);
    return self->worker_of && self->paid && self->too_long && self->needed && self->bundle &&
           self->row_marks && self->setup_marks;
}

packing *packing_new(retecs_run *run, const test_suite *suite, retecs_error *error) {
    packing *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->run = run;
    self->suite = suite;
    if (!allocate_arrays(self, error)) {
        packing_free(self);
        return NULL;
    }

    if (suite) {
        start_suite(self);
    } else {
        start_lone_tests(self);
    }
    return self;
}

void packing_free(packing *self) {
    if (!self)
        return;
    free(self->worker_of);
    free(self->paid);
    free(self->too_long);
    free(self->needed);
    free(self->bundle);
    free(self->row_marks);
    free(self->setup_marks);
    free(self);
}

bool packing_too_long(const packing *self, uint32_t row) {
    return self->too_long[row];
}

bool packing_was_needed(const packing *self, uint32_t row) {
    return self->needed[row];
}

double packing_overhead(const packing *self) {
    return self->overhead;
}

/* A row goes to the worker that has its group, or else to the one with the least load. */
static size_t worker_for(const packing *self, uint32_t row) {
    const size_t group_worker = self->worker_of[self->suite->group[row]];
    if (group_worker != NO_WORKER)
        return group_worker;

    size_t idlest = 0;
    for (size_t worker = 1; worker < self->table.workers; worker++) {
        if (self->load[worker] < self->load[idlest])
            idlest = worker;
    }
    return idlest;
}

static void pay_setups(packing *self, uint32_t row, size_t worker) {
    const row_lists *const setups = &self->suite->setups;
    bool *const paid = paid_by(self, worker);
    for (size_t i = setups->first[row]; i < setups->first[row + 1]; i++) {
        const uint32_t setup = setups->items[i];
        if (!paid[setup])
            self->setup_time_taken += self->suite->setup_times[setup];
        paid[setup] = true;
    }
}

void packing_take(packing *self, uint32_t row, taking how) {
    if (self->run->record.rank[row])
        return;
    if (!self->suite) {
        timetable_place(&self->table, row, self->table.idlest);
        return;
    }

    const size_t worker = worker_for(self, row);
    const double room = how == IF_IT_FITS ? MAX(self->budget - self->load[worker], 0) : INFINITY;
    const double time = find_bundle(self, row, worker, room);
    if (time > room)
        return;

    if (how != ON_TOP)
        self->load[worker] += time;
    for (size_t i = 0; i < self->bundle_size; i++) {
        const uint32_t member = self->bundle[i];
        timetable_place(&self->table, member, worker);
        self->needed[member] = member != row;
        self->worker_of[self->suite->group[member]] = (uint32_t)worker;
        pay_setups(self, member, worker);
    }
}

/* A scheduled row's urgency follows its priority, and the rows that lead are above all others. */
static double urgency_alone(const retecs_record *record, size_t row, bool leads) {
    if (!record->rank[row])
        return 0;
    const size_t by_priority = record->count + 1 - record->position[row];
    return (double)(leads ? record->count + by_priority : by_priority);
}

static void pass_urgency_to_needs(const row_lists *needs, size_t row, double *urgency) {
    for (size_t i = needs->first[row]; i < needs->first[row + 1]; i++) {
        const uint32_t needed = needs->items[i];
        urgency[needed] = MAX(urgency[needed], urgency[row]);
    }
}

/* A group is as urgent as its most urgent row, and a row is as urgent as any that needs it. Rows of
 * the same urgency keep the list's order. */
static void find_urgencies(const packing *self, const uint8_t *first, double *urgency,
                           double *group_urgency) {
    const retecs_record *const record = &self->run->record;
    const test_suite *const suite = self->suite;
    for (size_t row = 0; row < record->count; row++) {
        const uint32_t group = suite->group[row];
        urgency[row] = urgency_alone(record, row, first[row]);
        group_urgency[group] = MAX(group_urgency[group], urgency[row]);
    }

    /* A row needs only earlier ones, so going backwards passes urgency down a chain of needs. */
    for (size_t left = record->count; left > 0; left--) {
        const size_t row = left - 1;
        if (suite->order == ORDER_GROUPS) {
            urgency[row] = MAX(urgency[row], group_urgency[suite->group[row]]);
        } else if (suite->order == ORDER_LISTED) {
            urgency[row] = 0;
        }
        if (record->rank[row])
            pass_urgency_to_needs(&suite->needs, row, urgency);
    }
}

/* Schedules the rows that were taken again, the most urgent first. Each stays on its worker. */
static void reschedule_by_urgency(packing *self, const double *urgency) {
    retecs_run *const run = self->run;
    retecs_record *const record = &run->record;
    /* No more searches are made, so the bundle's array can be borrowed. */
    uint32_t *const taken = self->bundle;
    size_t count = 0;
    for (uint32_t row = 0; row < record->count; row++) {
        if (record->rank[row])
            taken[count++] = row;
    }
    sort_indices(taken, count, urgency, DESCENDING, run->sorting);

    timetable_start(&self->table, record, &run->scene, run->sorting);
    for (size_t place = 0; place < count; place++) {
        const uint32_t row = taken[place];
        timetable_place(&self->table, row, record->worker[row]);
    }
}

static bool finish_suite(packing *self, const uint8_t *first, retecs_error *error) {
    retecs_record *const record = &self->run->record;
    double *const urgency = allocate(2 * record->count, sizeof *urgency, error);
    if (!urgency)
        return false;
    double *const group_urgency = urgency + record->count;
    find_urgencies(self, first, urgency, group_urgency);
    reschedule_by_urgency(self, urgency);
    free(urgency);

    record->metrics.used += self->setup_time_taken + self->overhead;
    return true;
}

bool packing_finish(packing *self, const uint8_t *first, retecs_error *error) {
    if (self->suite && !finish_suite(self, first, error))
        return false;
    schedule_set_cutoff(&self->run->record);
    return true;
}
