#include "io/csv/inspection.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/csv/extra_columns.h"

typedef struct {
    size_t cycle, row; /* where it last stood; the cycle counts from 1 */
} sighting;

/* The later row's list is the earlier one's plus that row's verdict. */
static bool reveals(const retecs_history *history, size_t earlier, size_t later) {
    const retecs_past *const before = &history->recorded[earlier];
    const retecs_past *const after = &history->recorded[later];
    return after->runs > before->runs && (after->results & 1) == history->failed[earlier];
}

static void inspect_cycle(const retecs_history *history, const retecs_settings *settings,
                          size_t cycle, sighting *seen, inspection *found) {
    double total = 0;
    double shortest = INFINITY;
    size_t failures = 0;
    for (size_t row = history->start[cycle]; row < history->start[cycle + 1]; row++) {
        sighting *const last = &seen[history->test[row]];
        const bool repeat = last->cycle == cycle + 1;
        found->repeats += repeat;
        found->leaking_rows += repeat && history->recorded && reveals(history, last->row, row);
        found->zero_durations += history->duration[row] == 0;
        *last = (sighting){cycle + 1, row};
        total += history->duration[row];
        shortest = MIN(shortest, history->duration[row]);
        failures += history->failed[row];
    }
    found->failures += failures;
    found->no_failure += !failures;
    found->nothing_fits += shortest > settings_budget(settings, total);
}

/* Whether every list starts with its own row's verdict, in too many cases for chance. */
static bool lists_hold_own_verdict(const retecs_history *history) {
    size_t failing = 0;
    size_t passing = 0;
    for (size_t row = 0; history->recorded && row < history->rows; row++) {
        const retecs_past *const past = &history->recorded[row];
        if (!past->runs)
            continue;
        if ((past->results & 1) != history->failed[row])
            return false;
        const bool changed = past->runs > 1 && (past->results & 1) != (past->results >> 1 & 1);
        *(history->failed[row] ? &failing : &passing) += changed;
    }
    return failing && passing;
}

void note_unstable_names(const retecs_history *history, note_list *notes) {
    if (history->cycles > 1 && history->tests == history->rows) {
        note_add(notes,
                 "no name ever recurs, so nothing can be learned; does '%.120s' hold a hash, an "
                 "address or a time?",
                 retecs_history_test_name(history, 0));
    }
}

static bool count_rows(const retecs_history *history, const retecs_settings *settings,
                       inspection *found, retecs_error *error) {
    sighting *seen = allocate(history->tests, sizeof *seen, error);
    if (!seen)
        return false;
    for (size_t cycle = 0; cycle < history->cycles; cycle++)
        inspect_cycle(history, settings, cycle, seen, found);
    free(seen);
    return true;
}

static void note_nothing_fits(const retecs_history *history, const inspection *found,
                              note_list *notes) {
    if (found->nothing_fits) {
        note_add(notes,
                 "nothing fits the budget in %zu of %s; with a failure, such a cycle scores 0 for "
                 "every agent",
                 found->nothing_fits, counted(history->cycles, "cycle").text);
    }
}

static void note_recorded_leaks(const retecs_history *history, const inspection *found,
                                note_list *notes) {
    if (found->leaking_rows) {
        note_add(
            notes,
            "LastResults reveals a verdict of the same cycle in %s; --knowledge past avoids that",
            counted(found->leaking_rows, "row").text);
    }
    if (lists_hold_own_verdict(history)) {
        note_add(notes, "LastResults always starts with the row's own verdict, so it reveals the "
                        "same cycle; use --knowledge past");
    }
}

bool note_bent_scores(const retecs_history *history, const retecs_settings *settings,
                      note_list *notes, retecs_error *error) {
    inspection found = {0};
    if (!count_rows(history, settings, &found, error))
        return false;
    note_nothing_fits(history, &found, &found.notes);
    if (settings->knowledge == KNOWLEDGE_RECORDED)
        note_recorded_leaks(history, &found, &found.notes);
    notes_merge(notes, &found.notes);
    return true;
}

bool inspect_dataset(const dataset *data, const retecs_settings *settings, inspection *found,
                     retecs_error *error) {
    const retecs_history *const history = data->history;
    *found = (inspection){.notes = data->notes};
    if (!count_rows(history, settings, found, error))
        return false;
    for (size_t i = 0; unused_column_at(data, settings, i); i++) {
        text_append(found->unused, sizeof found->unused, "%s%s", i ? ", " : "",
                    unused_column_at(data, settings, i));
    }
    note_list *const notes = &found->notes;
    note_unstable_names(history, notes);
    if (found->repeats) {
        note_add(notes, "repeats of a test within a cycle: %s, each prioritized by itself",
                 counted(found->repeats, "row").text);
    }
    note_nothing_fits(history, found, notes);
    if (found->no_failure) {
        note_add(notes,
                 "no failure in %zu of %s; such a cycle scores 1 in napfd_all and is left out of "
                 "napfd_failing",
                 found->no_failure, counted(history->cycles, "cycle").text);
    }
    note_recorded_leaks(history, found, notes);
    if (found->zero_durations) {
        note_add(notes, "zero duration in %s, which always fit%s the budget",
                 counted(found->zero_durations, "row").text, found->zero_durations == 1 ? "s" : "");
    }
    return true;
}

static void PRINTF_LIKE(3, 4) add_fact(fact **next, const char *label, const char *format, ...) {
    (*next)->label = label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf((*next)->value, sizeof(*next)->value, format, arguments);
    va_end(arguments);
    ++*next;
}

size_t inspection_facts(const dataset *data, const inspection *found, fact *facts) {
    const retecs_history *const history = data->history;
    const read_options *const chosen = &data->chosen;
    fact *next = facts;
    add_fact(&next, "rows", "%zu", history->rows);
    add_fact(&next, "tests", "%zu", history->tests);
    add_fact(&next, "cycles", "%zu, as %s, from %.40s to %.40s", history->cycles, chosen->cycles_as,
             history_cycle_label(history, 0), history_cycle_label(history, history->cycles - 1));
    add_fact(&next, "failures", "%zu (%.2f%% of rows)", found->failures,
             100.0 * (double)found->failures / (double)history->rows);
    add_fact(&next, "file", "%s layout, %s, %s-separated%s, header on line %zu", data->layout,
             chosen->encoding, chosen->separator, data->gzip ? ", gzip" : "", data->header_line);
    add_fact(&next, "columns", "%s", "");
    for (size_t role = 0; role_name_at(role); role++) {
        if (chosen->column[role][0]) {
            text_append(next[-1].value, sizeof next->value, "%s%s=%.40s", role ? ", " : "",
                        role_name_at(role), chosen->column[role]);
        }
    }
    if (found->unused[0]) {
        add_fact(&next, "unused", "%s (--feature NAME reads one, inspect --leaks checks all)",
                 found->unused);
    }
    add_fact(&next, "verdicts", "1 means %s", chosen->one_means);
    if (chosen->column[ROLE_DURATION][0]) {
        add_fact(&next, "durations", "%s%s%s",
                 history->in_seconds ? "converted to seconds" : "unit not stated",
                 chosen->decimal[0] ? ", decimal " : "", chosen->decimal);
    }
    if (chosen->date_order[0])
        add_fact(&next, "dates", "%s", chosen->date_order);
    add_fact(&next, "knowledge", "%s by default",
             history->ran           ? "observed"
             : history->has_results ? "recorded"
                                    : "past");
    return (size_t)(next - facts);
}
