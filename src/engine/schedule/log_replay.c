#include "engine/schedule/log_replay.h"

#include <stdlib.h>
#include <string.h>

#include "engine/schedule/scheduler.h"

bool log_replay_allocate(log_replay *replay, size_t rows) {
    return RESIZE(replay->ranks, rows) && RESIZE(replay->running, rows);
}

void log_replay_free(log_replay *replay) {
    free(replay->ranks);
    free(replay->running);
}

const retecs_settings *log_replay_settings(log_replay *replay, const retecs_history *history,
                                           size_t cycle, const retecs_settings *settings) {
    for (size_t i = 0; i < history->former_count; i++) {
        if (cycle > history->former[i].until)
            continue;
        replay->settings = *settings;
        limits_apply(&history->former[i].limits, &replay->settings);
        return &replay->settings;
    }
    return settings;
}

void log_replay_cycle(log_replay *replay, const uint32_t *ran, retecs_record *record,
                      const retecs_scene *scene, sort_item *scratch) {
    uint32_t *const running = replay->running;
    size_t count = 0;
    for (uint32_t row = 0; row < record->count; row++) {
        replay->ranks[row] = ran[row];
        if (ran[row])
            running[count++] = row;
    }
    sort_indices(running, count, replay->ranks, ASCENDING, scratch);

    const bool as_planned = count == record->metrics.scheduled &&
                            memcmp(running, record->schedule, count * sizeof *running) == 0;
    if (as_planned)
        return;

    timetable table;
    timetable_start(&table, record, scene, scratch);
    for (size_t place = 0; place < count; place++)
        timetable_place(&table, running[place], table.idlest);
    schedule_set_cutoff(record);
}
