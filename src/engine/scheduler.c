#include "engine/scheduler.h"

#include "engine/density.h"
#include "engine/knapsack.h"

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
    while (above < record->count && record->rank[record->order[above]]) above++;
    record->metrics.cutoff = above;
}

bool scheduler_run(size_t scheduler, timetable *table) {
    if (!schedulers[scheduler].schedule(table)) return false;
    schedule_set_cutoff(table->record);
    return true;
}
