#include "engine/schedule/timetable.h"

#include <string.h>

static void set_up(timetable *table, retecs_record *record, const retecs_scene *scene,
                   sort_item *scratch) {
    table->record = record;
    table->durations = NULL;
    /* A budget that holds the whole cycle is doubled, so that rounding in the sum of another order
     * cannot leave out the last test. */
    const bool holds_all = scene->budget >= scene->total_duration;
    table->budget = holds_all ? 2 * scene->budget : scene->budget;
    table->total = scene->total_duration;
    table->workers = scene->settings->workers;
    table->idlest = 0;
    table->scratch = scratch;
    memset(table->load, 0, table->workers * sizeof *table->load);
}

static void find_idlest(timetable *table) {
    table->idlest = 0;
    for (size_t other = 1; other < table->workers; other++) {
        if (table->load[other] < table->load[table->idlest])
            table->idlest = other;
    }
}

void timetable_resume(timetable *table, retecs_record *record, const retecs_scene *scene,
                      sort_item *scratch) {
    set_up(table, record, scene, scratch);
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        table->load[record->worker[row]] += record->rows[row].duration;
    }
    find_idlest(table);
}

void timetable_start(timetable *table, retecs_record *record, const retecs_scene *scene,
                     sort_item *scratch) {
    set_up(table, record, scene, scratch);
    memset(record->rank, 0, record->count * sizeof *record->rank);
    record->metrics.scheduled = 0;
    record->metrics.used = 0;
}

static double duration_of(const timetable *table, uint32_t row) {
    return table->durations ? table->durations[row] : table->record->rows[row].duration;
}

void timetable_place(timetable *table, uint32_t row, size_t worker) {
    retecs_record *const record = table->record;
    const double duration = duration_of(table, row);
    record->schedule[record->metrics.scheduled++] = row;
    record->rank[row] = (uint32_t)record->metrics.scheduled;
    record->worker[row] = (uint32_t)worker;
    record->start[row] = table->load[worker];
    table->load[worker] += duration;
    /* Rounding must not make the time used exceed the cycle's total. */
    record->metrics.used = MIN(record->metrics.used + duration, table->total);
    find_idlest(table);
}

static bool is_too_long(const timetable *table, uint32_t row) {
    return table->load[table->idlest] + duration_of(table, row) > table->budget;
}

void timetable_place_forced(timetable *table, const uint8_t *forced) {
    const retecs_record *const record = table->record;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (forced[row])
            timetable_place(table, row, table->idlest);
    }
}

bool timetable_try(timetable *table, uint32_t row) {
    if (is_too_long(table, row))
        return false;
    timetable_place(table, row, table->idlest);
    return true;
}

void timetable_walk(timetable *table, bool back_fill) {
    const retecs_record *const record = table->record;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (record->rank[row])
            continue;
        if (!is_too_long(table, row)) {
            timetable_place(table, row, table->idlest);
        } else if (!back_fill) {
            break;
        }
    }
}

void timetable_rank_by_start(timetable *table) {
    retecs_record *const record = table->record;
    sort_indices(record->schedule, record->metrics.scheduled, record->start, ASCENDING,
                 table->scratch);
    for (uint32_t i = 0; i < record->metrics.scheduled; i++)
        record->rank[record->schedule[i]] = i + 1;
}

/* Puts a row at a place in the schedule, next in line on the worker that it has already. */
static void requeue(timetable *table, uint32_t row, size_t place) {
    retecs_record *const record = table->record;
    const uint32_t worker = record->worker[row];
    record->schedule[place] = row;
    record->start[row] = table->load[worker];
    table->load[worker] += record->rows[row].duration;
}

/* Requeues, by priority, the scheduled rows that are marked in `first`, or those that are not. The
 * schedule holds `placed` rows already, and the new number is returned. */
static size_t requeue_rows(timetable *table, const uint8_t *first, bool forced, size_t placed) {
    const retecs_record *const record = table->record;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        const bool is_marked = first && first[row];
        if (is_marked == forced && record->rank[row]) {
            requeue(table, row, placed);
            placed++;
        }
    }
    return placed;
}

void timetable_run_by_priority(timetable *table, const uint8_t *first) {
    memset(table->load, 0, table->workers * sizeof *table->load);
    const size_t in_front = requeue_rows(table, first, true, 0);
    requeue_rows(table, first, false, in_front);
    timetable_rank_by_start(table);
}
