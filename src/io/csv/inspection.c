#include "io/csv/inspection.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/csv/extra_columns.h"

/* Where a test last stood. */
typedef struct {
    size_t cycle_number; /* from 1, so that 0 means never */
    size_t row;
} sighting;

/* Whether a result in a list failed. The newest has the age 0. */
static bool listed_as_failed(const retecs_past *past, unsigned age) {
    return (past->results >> age) & 1;
}

/* Whether the later row's LastResults is the earlier row's with that row's verdict added. */
static bool reveals_verdict(const retecs_history *history, size_t earlier, size_t later) {
    if (!history->recorded)
        return false;
    const retecs_past *const before = &history->recorded[earlier];
    const retecs_past *const after = &history->recorded[later];
    return after->runs > before->runs && listed_as_failed(after, 0) == history->failed[earlier];
}

static void inspect_cycle(const retecs_history *history, const retecs_settings *settings,
                          size_t cycle, sighting *last_seen, inspection *found) {
    double total = 0;
    double shortest = INFINITY;
    size_t failures = 0;
    for (size_t row = history->start[cycle]; row < history->start[cycle + 1]; row++) {
        sighting *const last = &last_seen[history->test[row]];
        if (last->cycle_number == cycle + 1) {
            found->repeats++;
            if (reveals_verdict(history, last->row, row))
                found->leaking_rows++;
        }
        *last = (sighting){.cycle_number = cycle + 1, .row = row};

        const double duration = history->duration[row];
        total += duration;
        shortest = MIN(shortest, duration);
        if (duration == 0)
            found->zero_durations++;
        if (history->failed[row])
            failures++;
    }

    found->failures += failures;
    if (!failures)
        found->no_failure++;
    if (shortest > settings_budget(settings, total))
        found->nothing_fits++;
}

/* Whether every LastResults starts with its own row's verdict. Tests that never change would do so
 * by chance, so one test must be seen to break, and one to be mended. */
static bool lists_hold_own_verdict(const retecs_history *history) {
    if (!history->recorded)
        return false;
    bool some_broke = false;
    bool some_mended = false;
    for (size_t row = 0; row < history->rows; row++) {
        const retecs_past *const past = &history->recorded[row];
        const bool failed = history->failed[row];
        if (!past->runs)
            continue;
        if (listed_as_failed(past, 0) != failed)
            return false;

        const bool changed = past->runs > 1 && listed_as_failed(past, 1) != failed;
        if (changed && failed)
            some_broke = true;
        if (changed && !failed)
            some_mended = true;
    }
    return some_broke && some_mended;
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
    sighting *const last_seen = allocate(history->tests, sizeof *last_seen, error);
    if (!last_seen)
        return false;
    for (size_t cycle = 0; cycle < history->cycles; cycle++)
        inspect_cycle(history, settings, cycle, last_seen, found);
    free(last_seen);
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

bool note_score_caveats(const retecs_history *history, const retecs_settings *settings,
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

static void note_counts(const retecs_history *history, inspection *found) {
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
        const char *const verb_ending = found->zero_durations == 1 ? "s" : "";
        note_add(notes, "zero duration in %s, which always fit%s the budget",
                 counted(found->zero_durations, "row").text, verb_ending);
    }
}

bool inspect_dataset(const dataset *data, const retecs_settings *settings, inspection *found,
                     retecs_error *error) {
    *found = (inspection){.notes = data->notes};
    if (!count_rows(data->history, settings, found, error))
        return false;
    for (size_t i = 0; unused_column_at(data, settings, i); i++) {
        const char *const comma = i ? ", " : "";
        text_append(found->unused, sizeof found->unused, "%s%s", comma,
                    unused_column_at(data, settings, i));
    }
    note_counts(data->history, found);
    return true;
}

typedef struct {
    fact *facts;
    size_t count;
} fact_list;

/* Returns the new fact, so that more can be appended to its value. */
static PRINTF_LIKE(3, 4) fact *add_fact(fact_list *list, const char *label, const char *format,
                                        ...) {
    fact *const added = &list->facts[list->count++];
    added->label = label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->value, sizeof added->value, format, arguments);
    va_end(arguments);
    return added;
}

static void add_counts(fact_list *list, const dataset *data, const inspection *found) {
    const retecs_history *const history = data->history;
    add_fact(list, "rows", "%zu", history->rows);
    add_fact(list, "tests", "%zu", history->tests);
    add_fact(list, "cycles", "%zu, as %s, from %.40s to %.40s", history->cycles,
             data->chosen.cycles_as, history_cycle_label(history, 0),
             history_cycle_label(history, history->cycles - 1));
    const double percent = 100.0 * (double)found->failures / (double)history->rows;
    add_fact(list, "failures", "%zu (%.2f%% of rows)", found->failures, percent);
}

static void add_layout(fact_list *list, const dataset *data, const inspection *found) {
    const read_options *const chosen = &data->chosen;
    const char *const compression = data->gzip ? ", gzip" : "";
    add_fact(list, "file", "%s layout, %s, %s-separated%s, header on line %zu", data->layout,
             chosen->encoding, chosen->separator, compression, data->header_line);

    fact *const columns = add_fact(list, "columns", "%s", "");
    for (size_t role = 0; role_name_at(role); role++) {
        if (!chosen->column[role][0])
            continue;
        const char *const comma = role ? ", " : "";
        text_append(columns->value, sizeof columns->value, "%s%s=%.40s", comma, role_name_at(role),
                    chosen->column[role]);
    }
    if (found->unused[0]) {
        add_fact(list, "unused", "%s (--feature NAME reads one, inspect --leaks checks all)",
                 found->unused);
    }
}

static const char *default_knowledge_name(const retecs_history *history) {
    if (history->ran)
        return "observed";
    return history->has_results ? "recorded" : "past";
}

static void add_conventions(fact_list *list, const dataset *data) {
    const read_options *const chosen = &data->chosen;
    add_fact(list, "verdicts", "1 means %s", chosen->one_means);
    if (chosen->column[ROLE_DURATION][0]) {
        const char *const unit =
            data->history->in_seconds ? "converted to seconds" : "unit not stated";
        if (chosen->decimal[0]) {
            add_fact(list, "durations", "%s, decimal %s", unit, chosen->decimal);
        } else {
            add_fact(list, "durations", "%s", unit);
        }
    }
    if (chosen->date_order[0])
        add_fact(list, "dates", "%s", chosen->date_order);
    add_fact(list, "knowledge", "%s by default", default_knowledge_name(data->history));
}

size_t inspection_facts(const dataset *data, const inspection *found, fact *facts) {
    fact_list list = {.facts = facts};
    add_counts(&list, data, found);
    add_layout(&list, data, found);
    add_conventions(&list, data);
    return list.count;
}
