#include "engine/schedule/scheduler.h"

#include "engine/schedule/density.h"
#include "engine/schedule/knapsack.h"

static bool fill_schedule(timetable *table) {
    timetable_walk(table, true);
    return true;
}

static bool cut_schedule(timetable *table) {
    timetable_walk(table, false);
    return true;
}

enum { FILL_SCHEDULER };

static const struct {
    const char *name;
    bool (*schedule)(timetable *table);
    bool by_order; /* its choice depends on the order of the priorities, and not on their sizes */
} schedulers[] = {
    [FILL_SCHEDULER] = {"fill", fill_schedule, .by_order = true},
    {"cut", cut_schedule, .by_order = true},
    {"knapsack", knapsack_schedule, .by_order = false},
    {"density", density_schedule, .by_order = false},
};

DEFINE_NAME_LIST(scheduler_name_at, schedulers, .name)

size_t scheduler_by_order(size_t scheduler) {
    return schedulers[scheduler].by_order ? scheduler : FILL_SCHEDULER;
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
