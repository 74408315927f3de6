#include "engine/ordering.h"

/* The sort is stable, so ties stay as they are shuffled, or with the later row first. */
static void sort_by_priority(retecs_run *run, bool shuffle) {
    retecs_record *const record = &run->record;
    const uint32_t count = (uint32_t)record->count;
    for (uint32_t place = 0; place < count; place++)
        record->order[place] = count - 1 - place;
    if (shuffle) {
        retecs_random random = run_random(run, FOR_TIES);
        random_shuffle(&random, record->order, count);
    }
    sort_indices(record->order, count, record->priority, DESCENDING, run->sorting);
}

static bool has_a_tie(const retecs_record *sorted) {
    for (size_t place = 1; place < sorted->count; place++) {
        if (sorted->priority[sorted->order[place]] == sorted->priority[sorted->order[place - 1]])
            return true;
    }
    return false;
}

static void sort_with_random_ties(retecs_run *run) {
    /* Priorities with noise hardly ever tie, so the shuffle can nearly always be saved. */
    if (run->record.explored[0] == RETECS_NOISE) {
        sort_by_priority(run, false);
        if (!has_a_tie(&run->record))
            return;
    }
    sort_by_priority(run, true);
}

void order_by_priority(retecs_run *run) {
    const retecs_settings *const settings = run->scene.settings;
    const bool follows_setting = settings->agent->flags & RETECS_TIES_SETTING;
    if (follows_setting && settings->ties == TIES_LATER) {
        sort_by_priority(run, false);
    } else {
        sort_with_random_ties(run);
    }

    retecs_record *const record = &run->record;
    for (uint32_t place = 0; place < record->count; place++)
        record->position[record->order[place]] = place + 1;
}
