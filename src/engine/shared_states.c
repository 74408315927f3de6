#include "engine/shared_states.h"

#include <stdlib.h>
#include <string.h>

#include "base/names.h"

static states_key key_of(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    return (states_key){.history = run->history,
                        .age = run->age,
                        .knowledge = settings->knowledge,
                        .budget = settings->budget,
                        .time_limit = settings->time_limit,
                        .without = settings->without,
                        .discrete = settings->agent->flags & RETECS_DISCRETE_STATE};
}

static const shared_states *find(const shared_states *list, const retecs_run *run) {
    const states_key own = key_of(run);
    for (; list; list = list->next) {
        const states_key *const key = &list->key;
        if (key->history == own.history && key->age == own.age && key->knowledge == own.knowledge &&
            key->budget == own.budget && key->time_limit == own.time_limit &&
            key->without == own.without && key->discrete == own.discrete)
            break;
    }
    return list;
}

/* Fixed states need no agent and no schedule: every verdict becomes known. */
static void compute(history_states *states, retecs_run *run) {
    const retecs_history *const history = run->history;
    retecs_record *const record = &run->record;
    for (; run->done < history->cycles; run->done++) {
        const size_t first = history->start[run->done];
        record->count = history->start[run->done + 1] - first;
        states->totals[run->done] = step_find_states(run, &run->stages->settings, record->count);
        states->scales[run->done] = run->scale;
        memcpy(states->rows + first, record->rows, record->count * sizeof *states->rows);
        memcpy(record->failed, history->failed + first, record->count);
        knowledge_remember(run->known, record, history->duration + first, run->age + run->done + 1,
                           false);
    }
}

static size_t rows_in(const shared_states *list) {
    size_t rows = 0;
    for (; list; list = list->next)
        rows += list->key.history->rows;
    return rows;
}

void shared_states_add(shared_states **list, retecs_run *run, size_t most_rows) {
    const bool wanted = run && run_sees_fixed_states(run) && !find(*list, run) &&
                        rows_in(*list) + run->history->rows <= most_rows;
    shared_states *const added = wanted ? allocate(1, sizeof *added, NULL) : NULL;
    if (added && RESIZE(added->all.rows, run->history->rows) &&
        RESIZE(added->all.scales, run->history->cycles) &&
        RESIZE(added->all.totals, run->history->cycles)) {
        compute(&added->all, run);
        added->key = key_of(run);
        added->next = *list;
        *list = added;
    } else {
        shared_states_free(added);
    }
    retecs_run_free(run);
}

/* Where memory runs out, `distinct` stands for no rows. */
static void find_distinct(distinct_states *distinct, const retecs_observation *rows, size_t count) {
    name_table seen = {0};
    bool ok = RESIZE(distinct->of_row, count);
    for (size_t row = 0; ok && row < count; row++) {
        const packed_state state = state_pack(&rows[row]);
        distinct->of_row[row] = names_add(&seen, (const char *)&state, sizeof state);
        ok = distinct->of_row[row] != NO_NAME;
    }
    if (ok && RESIZE(distinct->states, seen.count)) {
        for (size_t i = 0; i < seen.count; i++)
            memcpy(&distinct->states[i], names_get(&seen, i), sizeof(packed_state));
        distinct->count = seen.count;
        distinct->rows = rows;
    }
    names_free(&seen);
}

void shared_states_find_distinct(shared_states *list) {
    for (; list; list = list->next) {
        const retecs_history *const history = list->key.history;
        history_states *const all = &list->all;
        if (all->distinct)
            continue;
        all->distinct = allocate(history->cycles, sizeof *all->distinct, NULL);
        all->cycles = all->distinct ? history->cycles : 0;
        for (size_t i = 0; i < all->cycles; i++) {
            find_distinct(&all->distinct[i], all->rows + history->start[i],
                          history->start[i + 1] - history->start[i]);
        }
    }
}

void shared_states_lend(const shared_states *list, retecs_run *run) {
    const shared_states *const found = run_sees_fixed_states(run) ? find(list, run) : NULL;
    if (!found)
        return;
    run->shared = &found->all;
    free(run->record.rows);
    run->record.rows = NULL;
}

void shared_states_free(shared_states *list) {
    while (list) {
        shared_states *const next = list->next;
        for (size_t i = 0; i < list->all.cycles; i++) {
            free(list->all.distinct[i].states);
            free(list->all.distinct[i].of_row);
        }
        free(list->all.distinct);
        free(list->all.rows);
        free(list->all.scales);
        free(list->all.totals);
        free(list);
        list = next;
    }
}
