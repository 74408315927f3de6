#include "engine/schedule/scheduler.h"

#include <math.h>
#include <stdlib.h>

#include "engine/schedule/knapsack.h"

/* ---- The scheduler that chooses by worth for each unit of time, and then runs by priority. */

/* Priorities from 0 to 1 are taken as chances, and worth their odds. Others are worth their height
 * above 0, or above the lowest if that is negative. */
static void find_densities(const retecs_record *record, double *density) {
    double lowest = 0;
    double highest = 0;
    for (size_t row = 0; row < record->count; row++) {
        lowest = MIN(lowest, record->priority[row]);
        highest = MAX(highest, record->priority[row]);
    }
    for (size_t row = 0; row < record->count; row++) {
        const double priority = record->priority[row];
        const double duration = record->rows[row].duration;
        const double worth = lowest == 0 && highest <= 1 ? priority / MAX(1 - priority, 1e-12)
                                                         : priority / 2 - lowest / 2;
        density[row] = duration > 0 ? worth / duration : INFINITY;
    }
}

static bool density_schedule(timetable *table) {
    const retecs_record *const record = table->record;
    double *const density = allocate(record->count, sizeof *density, NULL);
    uint32_t *const order = allocate(record->count, sizeof *order, NULL);
    uint8_t *const placed_before = allocate(record->count, sizeof *placed_before, NULL);
    const bool ok = density && order && placed_before;
    if (ok) {
        for (size_t i = 0; i < record->count; i++) {
            order[i] = record->order[i];
            placed_before[i] = record->rank[i] != 0;
        }
        find_densities(record, density);
        sort_indices(order, record->count, density, DESCENDING, table->scratch);
        for (size_t place = 0; place < record->count; place++) {
            if (!record->rank[order[place]])
                timetable_try(table, order[place]);
        }
        timetable_run_by_priority(table, placed_before);
    }
    free(density);
    free(order);
    free(placed_before);
    return ok;
}

/* ---- Schedulers fit the order of priorities into the budget of one or more workers. */

static bool fill_schedule(timetable *table) {
    timetable_walk(table, true);
    return true;
}

static bool cut_schedule(timetable *table) {
    timetable_walk(table, false);
    return true;
}

static const struct {
    const char *name;
    bool (*schedule)(timetable *table);
    bool by_order;
} schedulers[] = {{"fill", fill_schedule, true},
                  {"cut", cut_schedule, true},
                  {"knapsack", knapsack_schedule, false},
                  {"density", density_schedule, false}};

DEFINE_NAME_LIST(scheduler_name_at, schedulers, .name)

size_t scheduler_by_order(size_t scheduler) {
    return schedulers[scheduler].by_order ? scheduler : 0;
}

void schedule_set_cutoff(retecs_record *record) {
    size_t above = 0;
    while (above < record->count && record->rank[record->order[above]])
        above++;
    record->metrics.cutoff = above;
}

bool scheduler_run(size_t scheduler, timetable *table) {
    if (!schedulers[scheduler].schedule(table))
        return false;
    schedule_set_cutoff(table->record);
    return true;
}
