#include "engine/shared_states.h"

#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "engine/own_states.h"

static states_key key_of(const retecs_run *run) {
    const retecs_settings *const settings = &run->stages->settings;
    return (states_key){
        .history = run->history,
        .age = run->age,
        .knowledge = settings->knowledge,
        .budget = settings->budget,
        .time_limit = settings->time_limit,
        .without = settings->without,
        .discrete = settings->agent->flags & RETECS_DISCRETE_STATE,
    };
}

static bool keys_equal(const states_key *a, const states_key *b) {
    return a->history == b->history && a->age == b->age && a->knowledge == b->knowledge &&
           a->budget == b->budget && a->time_limit == b->time_limit && a->without == b->without &&
           a->discrete == b->discrete;
}

const cycle_states *shared_states_for(const shared_states *list, const retecs_run *run) {
    if (!run_sees_fixed_states(run))
        return NULL;
    const states_key key = key_of(run);
    for (const shared_states *entry = list; entry; entry = entry->next) {
        if (keys_equal(&entry->key, &key))
            return entry->cycles;
    }
    return NULL;
}

/* Fixed states need no agent and no schedule, since every verdict becomes known. */
static bool compute_states(shared_states *entry, retecs_run *run) {
    const retecs_history *const history = run->history;
    entry->key = key_of(run);
    entry->cycle_count = history->cycles;
    if (!RESIZE(entry->rows, history->rows) || !RESIZE(entry->cycles, history->cycles))
        return false;

    retecs_record *const record = &run->record;
    for (; run->done < history->cycles; run->done++) {
        cycle_states *const states = &entry->cycles[run->done];
        if (!own_states_find(run, &run->stages->settings, states))
            return false;
        const size_t first = run_first_row(run);
        record->count = run_row_count(run);
        record->rows = states->rows;
        states->rows = entry->rows + first;
        memcpy(states->rows, record->rows, record->count * sizeof *states->rows);

        const size_t cycle = run->age + run->done + 1;
        memcpy(record->failed, history->failed + first, record->count);
        knowledge_remember(run->known, record, history->duration + first, cycle, false);
    }
    return true;
}

static size_t rows_in(const shared_states *list) {
    size_t rows = 0;
    for (const shared_states *entry = list; entry; entry = entry->next)
        rows += entry->key.history->rows;
    return rows;
}

static bool is_worth_adding(const shared_states *list, const retecs_run *run, size_t most_rows) {
    if (!run_sees_fixed_states(run) || shared_states_for(list, run))
        return false;
    return rows_in(list) + run->history->rows <= most_rows;
}

static void add_entry(shared_states **list, retecs_run *run) {
    shared_states *const entry = allocate(1, sizeof *entry, NULL);
    if (!entry)
        return;
    if (!compute_states(entry, run)) {
        shared_states_free(entry);
        return;
    }
    entry->next = *list;
    *list = entry;
}

void shared_states_add(shared_states **list, retecs_run *run, size_t most_rows) {
    if (run && is_worth_adding(*list, run, most_rows))
        add_entry(list, run);
    retecs_run_free(run);
}

/* Numbers the rows' states in `seen`, whose names are the states' bytes. Where memory runs out,
 * `distinct` goes on standing for no rows. */
static void find_distinct(distinct_states *distinct, const retecs_observation *rows, size_t count,
                          name_table *seen) {
    if (!RESIZE(distinct->of_row, count))
        return;
    for (size_t row = 0; row < count; row++) {
        const packed_state state = state_pack(&rows[row]);
        distinct->of_row[row] = names_add(seen, (const char *)&state, sizeof state);
        if (distinct->of_row[row] == NO_NAME)
            return;
    }

    if (!RESIZE(distinct->states, seen->count))
        return;
    for (size_t i = 0; i < seen->count; i++)
        memcpy(&distinct->states[i], names_get(seen, i), sizeof(packed_state));
    distinct->count = seen->count;
    distinct->rows = rows;
}

static void find_distinct_in_entry(shared_states *entry) {
    entry->distinct = allocate(entry->cycle_count, sizeof *entry->distinct, NULL);
    if (!entry->distinct)
        return;
    const retecs_history *const history = entry->key.history;
    for (size_t i = 0; i < entry->cycle_count; i++) {
        const size_t count = history->start[i + 1] - history->start[i];
        name_table seen = {0};
        find_distinct(&entry->distinct[i], entry->cycles[i].rows, count, &seen);
        names_free(&seen);
        entry->cycles[i].distinct = &entry->distinct[i];
    }
}

void shared_states_find_distinct(shared_states *list) {
    for (shared_states *entry = list; entry; entry = entry->next) {
        if (!entry->distinct)
            find_distinct_in_entry(entry);
    }
}

static void free_entry(shared_states *entry) {
    if (entry->distinct) {
        for (size_t i = 0; i < entry->cycle_count; i++) {
            free(entry->distinct[i].states);
            free(entry->distinct[i].of_row);
        }
    }
    free(entry->distinct);
    free(entry->rows);
    free(entry->cycles);
    free(entry);
}

void shared_states_free(shared_states *list) {
    while (list) {
        shared_states *const next = list->next;
        free_entry(list);
        list = next;
    }
}
