#include "engine/schedule/max_wait.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/schedule/scheduler.h"

bool turns_allocate(wait_turns *turns, size_t rows, size_t tests) {
    turns->seen = allocate(tests, 1, NULL);
    return turns->seen && RESIZE(turns->waits, rows) && RESIZE(turns->queue, rows) &&
           RESIZE(turns->reserved, rows) && RESIZE(turns->keys, rows);
}

void turns_free(wait_turns *turns) {
    free(turns->waits);
    free(turns->queue);
    free(turns->reserved);
    free(turns->keys);
    free(turns->seen);
}

/* How many cycles a test has left to run in, the current one included. */
static size_t cycles_left(uint32_t waits, size_t max_wait) {
    return waits < max_wait ? max_wait - waits : 1;
}

/* A test may have several rows in a cycle, and one that runs serves them all. */
static void mark_scheduled_tests(const wait_turns *turns, const retecs_record *record) {
    for (size_t place = 0; place < record->metrics.scheduled; place++)
        turns->seen[record->rows[record->schedule[place]].test] = true;
}

static void clear_marks(const wait_turns *turns, const retecs_record *record) {
    for (size_t row = 0; row < record->count; row++)
        turns->seen[record->rows[row].test] = false;
}

/* Queues one row of each waiting test that fits the budget, and returns how many. The longest wait
 * comes first, and of equal waits the longest duration, which packs best. */
static size_t line_up(wait_turns *turns, const timetable *table, size_t max_wait) {
    const retecs_record *const record = table->record;
    size_t count = 0;
    mark_scheduled_tests(turns, record);
    for (uint32_t row = 0; row < record->count; row++) {
        const retecs_observation *const observed = &record->rows[row];
        /* With a max-wait of 1, even a test that has just run is due. */
        const bool is_waiting = turns->waits[row] > 0 || max_wait <= 1;
        if (!is_waiting || observed->duration > table->budget || turns->seen[observed->test])
            continue;
        turns->seen[observed->test] = true;
        turns->keys[row] = observed->duration;
        turns->queue[count++] = row;
    }
    clear_marks(turns, record);

    /* The second sort leaves equal waits in the order that the first gave them. */
    sort_indices(turns->queue, count, turns->keys, DESCENDING, table->scratch);
    for (size_t i = 0; i < count; i++)
        turns->keys[turns->queue[i]] = turns->waits[turns->queue[i]];
    sort_indices(turns->queue, count, turns->keys, DESCENDING, table->scratch);
    return count;
}

/* The time to spend in each cycle from now on, so that every queued row runs by its deadline. */
static double even_pace(const wait_turns *turns, size_t queued, const retecs_record *record,
                        size_t max_wait) {
    double due = 0;
    double pace = 0;
    for (size_t i = 0; i < queued; i++) {
        const uint32_t row = turns->queue[i];
        due += record->rows[row].duration;
        const double needed = due / (double)cycles_left(turns->waits[row], max_wait);
        pace = MAX(pace, needed);
    }
    return pace;
}

void turns_reserve(wait_turns *turns, timetable *table, const test_knowledge *known,
                   size_t max_wait) {
    const retecs_record *const record = table->record;
    for (size_t row = 0; row < record->count; row++)
        turns->waits[row] = known[record->rows[row].test].waits;
    memset(turns->reserved, 0, record->count);
    turns->count = 0;
    if (!max_wait)
        return;

    const size_t queued = line_up(turns, table, max_wait);
    double owed = even_pace(turns, queued, record, max_wait);
    for (size_t i = 0; i < queued; i++) {
        const uint32_t row = turns->queue[i];
        const double duration = record->rows[row].duration;
        const bool is_due = cycles_left(turns->waits[row], max_wait) == 1;
        /* A row goes on waiting while less than half its duration is owed. Otherwise every short
         * wait would be cut shorter still. */
        const bool wanted = is_due || owed > duration / 2;
        if (!wanted)
            break;
        if (!timetable_try(table, row))
            continue;

        owed -= duration;
        turns->reserved[row] = true;
        turns->queue[turns->count++] = row;
    }
}

bool turns_schedule(const wait_turns *turns, size_t scheduler, timetable *table,
                    const uint8_t *forced) {
    for (size_t i = 0; i < turns->count; i++) {
        if (!table->record->rank[turns->queue[i]])
            timetable_place(table, turns->queue[i], table->idlest);
    }
    if (!scheduler_run(scheduler, table))
        return false;
    if (turns->count)
        timetable_run_by_priority(table, forced);
    return true;
}

void turns_remember(const wait_turns *turns, const retecs_record *record, test_knowledge *known) {
    for (size_t row = 0; row < record->count; row++)
        known[record->rows[row].test].waits = turns->waits[row] + 1;
    for (size_t place = 0; place < record->metrics.scheduled; place++)
        known[record->rows[record->schedule[place]].test].waits = 0;
}

/* The fewest cycles that could hold one row of each test that fits the budget. */
static size_t cycles_needed(const wait_turns *turns, const retecs_record *record, size_t workers,
                            const uint8_t *guessed) {
    const double budget = record->metrics.budget;
    double total = 0;
    for (size_t row = 0; row < record->count; row++) {
        const retecs_observation *const observed = &record->rows[row];
        const bool is_unsure = guessed && guessed[row];
        if (is_unsure || observed->duration > budget || turns->seen[observed->test])
            continue;
        turns->seen[observed->test] = true;
        total += observed->duration;
    }
    clear_marks(turns, record);
    if (total <= 0)
        return 0;

    const double rounding = 1e-9; /* an exact fit must not count as one more cycle */
    return (size_t)ceil(total / (budget * (double)workers) - rounding);
}

wait_shortfall turns_shortfall(const wait_turns *turns, const retecs_record *record,
                               const retecs_settings *settings, const uint8_t *guessed) {
    wait_shortfall shortfall = {0};
    if (!settings->max_wait)
        return shortfall;
    shortfall.needed = cycles_needed(turns, record, settings->workers, guessed);

    mark_scheduled_tests(turns, record);
    for (size_t row = 0; row < record->count; row++) {
        const retecs_observation *const observed = &record->rows[row];
        if (turns->seen[observed->test] || cycles_left(turns->waits[row], settings->max_wait) > 1)
            continue;
        turns->seen[observed->test] = true;
        shortfall.late++;
        if (observed->duration > record->metrics.budget)
            shortfall.too_long++;
    }
    clear_marks(turns, record);
    return shortfall;
}

void shortfall_explain(const wait_shortfall *shortfall, size_t max_wait, char *text, size_t size) {
    if (shortfall->needed > max_wait) {
        text_append(
            text, size,
            " The budget makes it impossible: running every test once takes at least %zu cycles.",
            shortfall->needed);
    }
    if (shortfall->too_long) {
        text_append(text, size, " It is impossible for %s longer than the whole budget.",
                    counted(shortfall->too_long, "test").text);
    }
}
