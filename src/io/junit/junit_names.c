/* Giving every test case a name of its own, the same in every cycle.
 *
 * A name that any cycle has in two suites or files gets that origin added in all cycles. Namesakes within one origin
 * are numbered in the report's order, skipped ones included, so that skipping one does not rename the others. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/junit/junit.h"

typedef struct {
    uint32_t cycle; /* plus one; 0 until it is seen */
    uint32_t origin;
    bool needs_origin;
} name_use;

typedef struct {
    name_table taken; /* this cycle's names */
    uint32_t *copies; /* how often each was asked for */
    size_t capacity, renamed;
} cycle_names;

/* The caller frees the name. */
static char *unique_name(cycle_names *names, const char *base, const char *origin) {
    uint32_t first = NO_NAME;
    for (char *name;; free(name)) {
        const short_text copy =
            first == NO_NAME ? short_format("%s", "") : short_format(" #%u", ++names->copies[first]);
        name = string_format(origin ? "%s (%s)%s" : "%s%s%s", base, origin ? origin : "", copy.text);
        if (!name) return NULL;
        const size_t known = names->taken.count;
        const uint32_t number = names_add(&names->taken, name, strlen(name));
        if (number == NO_NAME || !RESERVE(names->copies, names->capacity, known + 1)) {
            free(name);
            return NULL;
        }
        if (number == known) {
            names->copies[number] = 1;
            names->renamed += origin || first != NO_NAME;
            return name;
        }
        if (first == NO_NAME) first = number;
    }
}

static bool add_cases(const junit_batch *batch, const name_use *uses, cycle_names *names, retecs_history *history,
                      retecs_error *error) {
    size_t closed = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        char *name = unique_name(names, names_get(&batch->names, each->name),
                                 uses[each->name].needs_origin ? names_get(&batch->origins, each->origin) : NULL);
        const bool ran = each->result != VERDICT_SKIPPED;
        const bool ok = name ? !ran || retecs_history_add(history, name, 0, each->result == VERDICT_FAILED, error)
                             : FAIL_MEMORY(error);
        free(name);
        if (!ok) return false;
        if (ran) history->duration[history->rows - 1] = each->duration;
        if (i + 1 < batch->count && each[1].cycle == each->cycle) continue;
        names_free(&names->taken);
        if (history->rows > closed &&
            !retecs_history_end_cycle(history, short_format("%u", each->cycle + 1).text, error))
            return false;
        closed = history->rows;
    }
    return true;
}

static void add_notes(const junit_batch *batch, size_t renamed, note_list *notes) {
    if (batch->skipped) note_add(notes, "%s left out", counted(batch->skipped, "skipped test case").text);
    if (batch->flaky)
        note_add(notes, "%s passed on a rerun, counted as %s", counted(batch->flaky, "flaky test case").text,
                 batch->flaky_fails ? "failed" : "passed; --flaky fail changes that");
    if (renamed)
        note_add(notes, "%s shared a name, and got a suite or a number added", counted(renamed, "test case").text);
    if (batch->other_files) note_add(notes, "%s passed over: not JUnit", counted(batch->other_files, "XML file").text);
}

retecs_history *junit_history(const junit_batch *batch, note_list *notes, retecs_error *error) {
    name_use *uses = allocate(batch->names.count, sizeof *uses, error);
    retecs_history *history = uses ? retecs_history_new(error) : NULL;
    for (size_t i = 0; history && i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        name_use *const use = &uses[each->name];
        *use = (name_use){each->cycle + 1, each->origin,
                          use->needs_origin || (use->cycle == each->cycle + 1 && use->origin != each->origin)};
    }
    cycle_names names = {0};
    if (history && !add_cases(batch, uses, &names, history, error)) {
        retecs_history_free(history);
        history = NULL;
    }
    add_notes(batch, names.renamed, notes);
    names_free(&names.taken);
    free(names.copies);
    free(uses);
    return history;
}
