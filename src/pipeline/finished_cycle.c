#include "pipeline/finished_cycle.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/csv/changes.h"
#include "pipeline/carried_columns.h"
#include "pipeline/result_rows.h"
#include "pipeline/spellings.h"

/* How many of the results that match no planned test get a note of their own. */
enum { MOST_NAMED = 10 };

/* The planned duration of a test that was neither planned nor timed, in seconds. */
#define ASSUMED_DURATION 1.0

typedef struct {
    finished_cycle *cycle;
    const state_folder *state;
    const junit_batch *results;
    const learn_request *request;
    learn_result *learned;

    uint32_t *order; /* the planned rows by rank */
    pipeline_tests tests;
    result_rows rows;
} cycle_maker;

static bool add_plan_entry(finished_cycle *cycle, const cJSON *entry, retecs_error *error) {
    const char *const name = json_string(entry, "test");
    if (!name)
        return FAIL(error, "'test' must be a name");
    size_t rank;
    if (!json_count(entry, "rank", 0, MOST_ROWS, &rank, error))
        return false;
    const double duration = cJSON_GetNumberValue(json_get(entry, "duration"));
    if (!retecs_history_add(cycle->history, name, duration, false, error))
        return false;

    cycle->ranks[cycle->planned_count++] = rank ? (double)rank : NOT_SCHEDULED;
    return true;
}

static bool add_planned_rows(finished_cycle *cycle, const cJSON *plan, retecs_error *error) {
    const cJSON *entry;
    cJSON_ArrayForEach(entry, json_get(plan, "tests")) {
        if (!add_plan_entry(cycle, entry, error))
            return FAIL_WITHIN(error, "the stored plan is damaged");
    }
    return true;
}

static bool add_name(name_table *names, const char *name) {
    return names_add(names, name, strlen(name)) != NO_NAME;
}

static bool add_names(name_table *names, const cJSON *list) {
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (cJSON_IsString(item) && !add_name(names, item->valuestring))
            return false;
    }
    return true;
}

/* Lists the tests that results may belong to. The planned tests keep their numbers. It returns
 * false if memory runs out. */
static bool gather_tests(const state_folder *state, const retecs_history *planned,
                         pipeline_tests *tests) {
    for (uint32_t test = 0; test < planned->tests; test++) {
        if (!add_name(&tests->names, retecs_history_test_name(planned, test)))
            return false;
    }
    if (!state->plan && !add_names(&tests->names, state->listed))
        return false;
    tests->listed = tests->names.count;

    const cJSON *const agent = state->agent ? state->agent : state->start;
    if (!add_names(&tests->names, json_get(agent, "tests")))
        return false;
    tests->known = tests->names.count;
    tests->known_are_units = state->planned || state->start;
    return true;
}

static bool match_results(cycle_maker *self, retecs_error *error) {
    const finished_cycle *const cycle = self->cycle;
    self->order = sorted_indices(cycle->ranks, cycle->planned_count, ASCENDING);
    if (!self->order || !gather_tests(self->state, cycle->history, &self->tests))
        return FAIL_MEMORY(error);

    const planned_rows plan = {
        .history = cycle->history,
        .ranks = cycle->ranks,
        .order = self->order,
    };
    return result_rows_make(&self->rows, &plan, &self->tests, self->results, &self->learned->notes,
                            error);
}

static const char *result_row_name(const cycle_maker *self, size_t row) {
    return names_get(&self->tests.names, self->rows.test[row]);
}

/* Counts and notes the results that match no planned test. */
static void note_unmatched(const cycle_maker *self) {
    learn_result *const learned = self->learned;
    for (size_t row = self->cycle->planned_count; row < self->rows.count; row++) {
        if (!self->rows.outcomes[row].cases)
            continue;
        learned->unmatched++;
        if (learned->unmatched > MOST_NAMED)
            continue;
        const char *const name = result_row_name(self, row);
        note_add(&learned->notes,
                 "'%.120s' matches no planned test and is kept under its own name; the nearest is "
                 "'%.120s'",
                 name, nearest_planned(self->cycle->history, name));
    }
    if (learned->unmatched > MOST_NAMED) {
        note_add(&learned->notes, "%s matched no planned test",
                 counted(learned->unmatched - MOST_NAMED, "more result").text);
    }
}

/* The other tests that had a turn follow the planned rows, in the order of the reports. Their
 * outcomes move up, so that outcomes are by the history's rows from here on. */
static bool add_unplanned_rows(cycle_maker *self, retecs_error *error) {
    retecs_history *const history = self->cycle->history;
    for (size_t row = self->cycle->planned_count; row < self->rows.count; row++) {
        const test_outcome outcome = self->rows.outcomes[row];
        if (!outcome.cases)
            continue;
        self->rows.outcomes[history->rows] = outcome;
        const double duration = outcome.duration < 0 ? ASSUMED_DURATION : outcome.duration;
        if (!retecs_history_add(history, result_row_name(self, row), duration, false, error))
            return false;
    }
    return true;
}

/* Fills in a row that was reported. */
static void record_result(const cycle_maker *self, size_t row) {
    finished_cycle *const cycle = self->cycle;
    learn_result *const learned = self->learned;
    const test_outcome *const outcome = &self->rows.outcomes[row];
    cycle->measured[row] = outcome->duration;
    if (outcome->result == VERDICT_SKIPPED) {
        cycle->skipped[row] = true;
        learned->skipped++;
        return;
    }

    learned->ran++;
    if (row < cycle->planned_count)
        learned->matched++;
    if (outcome->result == VERDICT_FAILED) {
        cycle->history->failed[row] = true;
        learned->failed++;
    }
}

/* Fills in a row that was not reported, and tells whether it counts as having had its turn. */
static bool record_absence(const cycle_maker *self, size_t row) {
    finished_cycle *const cycle = self->cycle;
    learn_result *const learned = self->learned;
    cycle->measured[row] = UNTIMED;
    if (cycle->ranks[row] == NOT_SCHEDULED)
        return false;

    learned->without_result++;
    if (!self->request->missing_fails)
        return false;
    cycle->history->failed[row] = true;
    learned->ran++;
    learned->failed++;
    return true;
}

/* Gives each row its verdict, and ranks those that had their turn. The planned rows are taken to
 * have run in the plan's order. */
static bool record_rows(const cycle_maker *self, retecs_error *error) {
    retecs_history *const history = self->cycle->history;
    history->ran = allocate(history->rows, sizeof *history->ran, error);
    if (!history->ran)
        return false;

    uint32_t next_rank = 1;
    for (size_t place = 0; place < history->rows; place++) {
        const size_t row = place < self->cycle->planned_count ? self->order[place] : place;
        bool had_turn = true;
        if (self->rows.outcomes[row].cases) {
            record_result(self, row);
        } else {
            had_turn = record_absence(self, row);
        }
        if (had_turn)
            history->ran[row] = next_rank++;
    }
    return true;
}

/* Tells whether the results say nothing of any planned test. After a crash that is to be expected,
 * so where missing tests fail, the results are unrelated only if tests passed under other names. */
static bool results_are_unrelated(const cycle_maker *self) {
    bool others_passed = false;
    for (size_t row = 0; row < self->cycle->history->rows; row++) {
        const test_outcome *const outcome = &self->rows.outcomes[row];
        if (!outcome->cases)
            continue;
        if (row < self->cycle->planned_count)
            return false;
        if (outcome->result == VERDICT_PASSED)
            others_passed = true;
    }
    return !self->request->missing_fails || others_passed;
}

static bool add_results(cycle_maker *self, retecs_error *error) {
    if (!match_results(self, error))
        return false;
    if (self->cycle->planned_count)
        note_unmatched(self);
    if (!add_unplanned_rows(self, error))
        return false;
    if (!record_rows(self, error))
        return false;

    const bool has_plan = self->state->plan != NULL;
    if (!has_plan && !self->learned->ran)
        return FAIL(error, "there is no plan, and no test ran in these results");
    self->learned->refused = has_plan && self->request->strict && results_are_unrelated(self);
    return true;
}

/* Ends the cycle, and gives it the changes and the carried columns that the plan was made with. */
static bool end_cycle(retecs_history *history, const state_folder *state, retecs_error *error) {
    if (!retecs_history_end_cycle(history, "1", error))
        return false;
    if (!changes_begin(history, error))
        return false;
    if (!changes_add_json(history, 0, json_get(state->plan, "changes"), error))
        return false;
    return carried_from_plan(history, json_get(state->plan, "tests"), &state->settings, error);
}

static bool allocate_cycle(finished_cycle *cycle, size_t most_rows, retecs_error *error) {
    *cycle = (finished_cycle){
        .history = retecs_history_new(error),
        .ranks = allocate(most_rows, sizeof *cycle->ranks, error),
        .measured = allocate(most_rows, sizeof *cycle->measured, error),
        .skipped = allocate(most_rows, sizeof *cycle->skipped, error),
    };
    return cycle->history && cycle->ranks && cycle->measured && cycle->skipped;
}

bool finished_cycle_make(finished_cycle *cycle, const state_folder *state,
                         const junit_batch *results, const learn_request *request,
                         learn_result *learned, retecs_error *error) {
    const size_t plan_entries = (size_t)cJSON_GetArraySize(json_get(state->plan, "tests"));
    if (!allocate_cycle(cycle, plan_entries + results->count, error))
        return false;
    if (!add_planned_rows(cycle, state->plan, error))
        return false;
    if (!adopt_spellings(state->agent, cycle->history, error))
        return false;

    cycle_maker maker = {
        .cycle = cycle,
        .state = state,
        .results = results,
        .request = request,
        .learned = learned,
    };
    const bool added = add_results(&maker, error);
    result_rows_free(&maker.rows);
    names_free(&maker.tests.names);
    free(maker.order);
    if (!added)
        return false;
    return end_cycle(cycle->history, state, error);
}

void finished_cycle_free(finished_cycle *cycle) {
    retecs_history_free(cycle->history);
    free(cycle->ranks);
    free(cycle->measured);
    free(cycle->skipped);
}
