#include "pipeline/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/schedule/scheduler.h"
#include "engine/settings/settings.h"
#include "io/text/text.h"

#define FORMAT "retecs-tests"
enum { VERSION = 1 };

bool is_suite(const cJSON *document) {
    const char *const format = json_string(document, "format");
    return format && strcmp(format, FORMAT) == 0;
}

void suite_free(test_suite *self) {
    if (!self)
        return;
    free(self->needs.first);
    free(self->needs.items);
    free(self->setups.first);
    free(self->setups.items);
    free(self->group);
    free(self->setup_times);
    free(self);
}

static bool read_time(const cJSON *item, double *seconds, retecs_error *error) {
    *seconds = cJSON_GetNumberValue(item);
    return (*seconds >= 0 && *seconds <= LONGEST_DURATION) ||
           FAIL(error, "a duration must be a number of seconds");
}

/* The numbers are places, from 0, among `count`. */
static bool read_places(const cJSON *entry, const char *key, size_t count, size_t row,
                        row_lists *lists, retecs_error *error) {
    const cJSON *const list = json_get(entry, key);
    const cJSON *item;
    size_t used = lists->first[row];
    if (list && !cJSON_IsArray(list))
        return FAIL(error, "'%s' must be a list", key);
    cJSON_ArrayForEach(item, list) {
        const double place = cJSON_GetNumberValue(item);
        if (!(place >= 0 && place < (double)count) || place != (uint32_t)place)
            return FAIL(error, "'%s' must hold whole numbers below %zu", key, count);
        if (!RESERVE(lists->items, lists->capacity, used + 1))
            return FAIL_MEMORY(error);
        lists->items[used++] = (uint32_t)place;
    }
    lists->first[row + 1] = used;
    return true;
}

static bool read_test(test_suite *self, const cJSON *entry, size_t count, retecs_history *tests,
                      retecs_error *error) {
    const size_t row = tests->rows;
    const char *const given = json_string(entry, "test");
    size_t group = row;
    double duration = -1;
    if (!given || !given[0])
        return FAIL(error, "'test' must be a name");
    if ((json_get(entry, "duration") &&
         !read_time(json_get(entry, "duration"), &duration, error)) ||
        (json_get(entry, "group") && !json_count(entry, "group", 0, count - 1, &group, error)) ||
        !read_places(entry, "needs", row, row, &self->needs, error) ||
        !read_places(entry, "setups", self->setup_count, row, &self->setups, error))
        return false;
    char *const name = text_clean(given, strlen(given));
    const bool ok = name ? retecs_history_add(tests, name, 0, false, error) : FAIL_MEMORY(error);
    free(name);
    if (ok)
        tests->duration[row] = duration;
    self->group[row] = (uint32_t)group;
    return ok;
}

static bool read_all(test_suite *self, const cJSON *document, retecs_history *tests,
                     retecs_error *error) {
    static const char *const orders[] = {"free", "groups", "listed", NULL};
    const cJSON *const entries = json_get(document, "tests");
    const cJSON *const setups = json_get(document, "setups");
    const cJSON *item;
    const char *const order = json_string(document, "order");
    const size_t count = (size_t)cJSON_GetArraySize(entries);
    size_t index = ORDER_FREE;
    if (!json_check_format(document, FORMAT, VERSION, error) ||
        (order && !name_find_in("order", order, orders, &index, error)))
        return false;
    self->order = (suite_order)index;
    self->needs.first = allocate(count + 1, sizeof(size_t), error);
    self->setups.first = allocate(count + 1, sizeof(size_t), error);
    self->group = allocate(count, sizeof *self->group, error);
    self->setup_times =
        allocate((size_t)cJSON_GetArraySize(setups), sizeof *self->setup_times, error);
    if (!self->needs.first || !self->setups.first || !self->group || !self->setup_times)
        return false;
    cJSON_ArrayForEach(item, setups)
        if (!read_time(item, &self->setup_times[self->setup_count++], error))
            return FAIL_WITHIN(error, "'setups'");
    cJSON_ArrayForEach(item, entries)
        if (!read_test(self, item, count, tests, error))
            return FAIL_WITHIN(error, "test %zu", tests->rows + 1);
    return true;
}

test_suite *suite_read(const cJSON *document, retecs_history *tests, retecs_error *error) {
    test_suite *const self = allocate(1, sizeof *self, error);
    if (self && read_all(self, document, tests, error))
        return self;
    suite_free(self);
    return NULL;
}

/* ---- Fitting a suite into the budget, where taking a test takes what it needs and pays for the
 * setups that it shares.
 */

enum { NO_WORKER = MAX_WORKERS };

struct packing {
    retecs_run *run;
    const test_suite *suite;
    timetable table;
    double budget, overhead, setups_taken;
    double load[MAX_WORKERS]; /* what counts against the budget */
    uint32_t *worker_of;      /* by group */
    uint8_t *paid;            /* for each worker, by setup */
    uint8_t *too_long, *needed;
    /* The rows and setups that one row would bring along, each marked with the number of that
     * search. */
    uint32_t *brought, *row_marks, *setup_marks, search;
    size_t brought_count;
};

/* The time that taking the row would add on that worker. The search ends once that is above `most`.
 */
static double bring(packing *self, uint32_t row, size_t worker, double most) {
    const test_suite *const suite = self->suite;
    const retecs_record *const record = &self->run->record;
    double time = 0;
    self->row_marks[row] = ++self->search;
    self->brought[0] = row;
    self->brought_count = 1;
    for (size_t next = 0; next < self->brought_count && time <= most; next++) {
        const uint32_t each = self->brought[next];
        time += record->rows[each].duration;
        for (size_t i = suite->setups.first[each]; i < suite->setups.first[each + 1]; i++) {
            const uint32_t setup = suite->setups.items[i];
            if (self->setup_marks[setup] != self->search &&
                !self->paid[worker * suite->setup_count + setup])
                time += suite->setup_times[setup];
            self->setup_marks[setup] = self->search;
        }
        for (size_t i = suite->needs.first[each]; i < suite->needs.first[each + 1]; i++) {
            const uint32_t other = suite->needs.items[i];
            if (self->row_marks[other] != self->search && !record->rank[other])
                self->brought[self->brought_count++] = other;
            self->row_marks[other] = self->search;
        }
    }
    return time;
}

/* No plan can avoid a setup that every test needs. Where those exceed the budget, counting them
 * would only run nothing.
 */
static void pay_overhead(packing *self) {
    const test_suite *const suite = self->suite;
    const retecs_record *const record = &self->run->record;
    uint32_t *const users = self->setup_marks;
    uint32_t tests = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (suite->setups.first[row] == suite->setups.first[row + 1] &&
            record->rows[row].duration == 0)
            continue; /* a skip */
        tests++;
        for (size_t i = suite->setups.first[row]; i < suite->setups.first[row + 1]; i++)
            users[suite->setups.items[i]]++;
    }
    for (size_t setup = 0; setup < suite->setup_count; setup++) {
        if (users[setup] >= tests)
            self->overhead += suite->setup_times[setup];
    }
    if (self->overhead < self->budget)
        self->overhead = 0;
    for (size_t i = 0; self->overhead > 0 && i < self->table.workers * suite->setup_count; i++)
        self->paid[i] = users[i % suite->setup_count] >= tests;
    memset(users, 0, suite->setup_count * sizeof *users);
}

static void start_suite(packing *self) {
    retecs_run *const run = self->run;
    retecs_record *const record = &run->record;
    double total = run->scene.total_duration;
    for (size_t i = 0; i < self->suite->setup_count; i++)
        total += self->suite->setup_times[i];
    record->metrics.budget = settings_budget(run->scene.settings, total);
    self->budget = record->metrics.budget >= total
                       ? INFINITY
                       : record->metrics.budget; /* however the sums round */
    timetable_start(&self->table, record, &run->scene, run->sorting);
    pay_overhead(self);
    for (uint32_t row = 0; row < record->count; row++) {
        self->worker_of[row] = NO_WORKER;
        self->too_long[row] =
            self->budget < INFINITY && bring(self, row, 0, self->budget) > self->budget;
    }
}

packing *packing_new(retecs_run *run, const test_suite *suite, retecs_error *error) {
    const size_t rows = run->record.count;
    const size_t setups = suite ? suite->setup_count : 0;
    packing *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    *self = (packing){run,
                      suite,
                      .worker_of = allocate(rows, sizeof(uint32_t), error),
                      .paid = allocate(run->scene.settings->workers * setups, 1, error),
                      .too_long = allocate(rows, 1, error),
                      .needed = allocate(rows, 1, error),
                      .brought = allocate(rows, sizeof(uint32_t), error),
                      .row_marks = allocate(rows, sizeof(uint32_t), error),
                      .setup_marks = allocate(setups, sizeof(uint32_t), error)};
    if (!self->worker_of || !self->paid || !self->too_long || !self->needed || !self->brought ||
        !self->row_marks || !self->setup_marks) {
        packing_free(self);
        return NULL;
    }
    if (suite)
        start_suite(self);
    if (!suite)
        timetable_resume(&self->table, &run->record, &run->scene, run->sorting);
    for (size_t row = 0; !suite && row < rows; row++)
        self->too_long[row] = run->record.rows[row].duration > run->record.metrics.budget;
    return self;
}

void packing_free(packing *self) {
    if (!self)
        return;
    free(self->worker_of);
    free(self->paid);
    free(self->too_long);
    free(self->needed);
    free(self->brought);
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

static size_t worker_for(const packing *self, uint32_t row) {
    size_t worker = self->worker_of[self->suite->group[row]];
    if (worker != NO_WORKER)
        return worker;
    worker = 0;
    for (size_t other = 1; other < self->table.workers; other++) {
        if (self->load[other] < self->load[worker])
            worker = other;
    }
    return worker;
}

void packing_take(packing *self, uint32_t row, taking how) {
    const test_suite *const suite = self->suite;
    if (self->run->record.rank[row])
        return;
    if (!suite) {
        timetable_place(&self->table, row, self->table.idlest);
        return;
    }
    const size_t worker = worker_for(self, row);
    const double room = how == IF_IT_FITS ? MAX(self->budget - self->load[worker], 0) : INFINITY;
    const double time = bring(self, row, worker, room);
    if (time > room)
        return;
    if (how != ON_TOP)
        self->load[worker] += time;
    for (size_t next = 0; next < self->brought_count; next++) {
        const uint32_t each = self->brought[next];
        timetable_place(&self->table, each, worker);
        self->needed[each] = each != row;
        self->worker_of[suite->group[each]] = (uint32_t)worker;
        for (size_t i = suite->setups.first[each]; i < suite->setups.first[each + 1]; i++) {
            uint8_t *const paid = &self->paid[worker * suite->setup_count + suite->setups.items[i]];
            if (!*paid)
                self->setups_taken += suite->setup_times[suite->setups.items[i]];
            *paid = true;
        }
    }
}

/* A group is as urgent as its most urgent row, and a row as any that needs it. Ties keep the list's
 * order. */
static void find_urgencies(const packing *self, const uint8_t *first, double *urgency,
                           double *of_group) {
    const retecs_record *const record = &self->run->record;
    const test_suite *const suite = self->suite;
    for (size_t row = 0; row < record->count; row++) {
        urgency[row] =
            record->rank[row]
                ? (double)((first[row] ? 2 : 1) * record->count + 1 - record->position[row])
                : 0;
        of_group[suite->group[row]] = MAX(of_group[suite->group[row]], urgency[row]);
    }
    for (size_t row = record->count; row-- > 0;) {
        if (suite->order != ORDER_FREE) {
            urgency[row] =
                suite->order == ORDER_GROUPS ? MAX(urgency[row], of_group[suite->group[row]]) : 0;
        }
        for (size_t i = suite->needs.first[row];
             record->rank[row] && i < suite->needs.first[row + 1]; i++)
            urgency[suite->needs.items[i]] = MAX(urgency[suite->needs.items[i]], urgency[row]);
    }
}

bool packing_finish(packing *self, const uint8_t *first, retecs_error *error) {
    retecs_record *const record = &self->run->record;
    if (self->suite) {
        double *const urgency = allocate(2 * record->count, sizeof *urgency, error);
        if (!urgency)
            return false;
        find_urgencies(self, first, urgency, urgency + record->count);
        size_t count = 0;
        for (uint32_t row = 0; row < record->count; row++) {
            if (record->rank[row])
                self->brought[count++] = row;
        }
        sort_indices(self->brought, count, urgency, DESCENDING, self->run->sorting);
        free(urgency);
        timetable_start(&self->table, record, &self->run->scene, self->run->sorting);
        for (size_t place = 0; place < count; place++) {
            timetable_place(&self->table, self->brought[place],
                            record->worker[self->brought[place]]);
        }
        record->metrics.used += self->setups_taken + self->overhead;
    }
    schedule_set_cutoff(record);
    return true;
}
