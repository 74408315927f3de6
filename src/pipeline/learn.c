/* Learning from a cycle's results: matches them to the plan, takes the second half of the step, and
 * logs the rows. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/csv/changes.h"
#include "io/text/text.h"
#include "pipeline/carried_columns.h"
#include "pipeline/matching.h"
#include "pipeline/pipeline.h"
#include "pipeline/spellings.h"

/* ---- Turning reported cases into one outcome for each row of a cycle. */

#define NOT_SCHEDULED (MOST_ROWS + 1.0)

typedef struct {
    const retecs_history *history; /* empty if there is no plan */
    const double *ranks;           /* by row; NOT_SCHEDULED for one that was left out */
    const uint32_t *order;         /* the rows by rank */
} planned_rows;

/* The planned rows, then those of other tests. A row that did not have its turn has no cases. */
typedef struct {
    size_t count;
    uint32_t *test; /* numbers in the pipeline_tests */
    test_outcome *outcomes;
} result_rows;

typedef struct {
    uint32_t next;           /* the same test's next planned row, or NO_ROW */
    const junit_case *first; /* of the cases that it was given */
} row_use;

/* A test that is planned twice takes a result for each time. Without a plan, a table's repeats stay
 * rows, as they do in a history. */
static void give_rows(result_rows *rows, const planned_rows *plan, const junit_batch *batch,
                      case_target *targets, uint32_t *row_of, row_use *uses) {
    for (size_t place = rows->count = plan->history->rows; place-- > 0;) {
        const uint32_t row = plan->order[place];
        const uint32_t test = rows->test[row] = plan->history->test[row];
        uses[row].next = row_of[test];
        row_of[test] = row;
    }
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        const uint32_t test = targets[i].row;
        if (test == NO_ROW)
            continue;
        uint32_t row = row_of[test];
        const junit_case *const first = row == NO_ROW ? NULL : uses[row].first;
        if (first && first->name == each->name && uses[row].next != NO_ROW) {
            row = uses[row].next;
        } else if (first && first->name == each->name && first->report == each->report &&
                   each->from_table && !plan->history->rows) {
            row = NO_ROW;
        }
        if (row == NO_ROW) {
            row = (uint32_t)rows->count++;
            rows->test[row] = test;
            uses[row].next = NO_ROW;
        }
        if (!uses[row].first)
            uses[row].first = each;
        targets[i].row = row_of[test] = row;
    }
}

/* A module that does not load, or a class that is skipped whole, is one case. It goes for its
 * planned tests. */
static void spread_outcomes(result_rows *rows, const planned_rows *plan, const junit_batch *batch,
                            const row_use *uses, note_list *notes) {
    const retecs_history *const planned = plan->history;
    for (size_t from = planned->rows; from < rows->count; from++) {
        test_outcome *const whole = &rows->outcomes[from];
        if (!uses[from].first || !uses[from].first->stands_for || whole->result == VERDICT_PASSED)
            continue;
        const char *const unit = names_get(&batch->places, uses[from].first->stands_for);
        size_t reached = 0;
        for (size_t row = 0; row < planned->rows; row++) {
            if (rows->outcomes[row].cases || plan->ranks[row] == NOT_SCHEDULED ||
                !is_test_within(retecs_history_test_name(planned, planned->test[row]), unit))
                continue;
            rows->outcomes[row] =
                (test_outcome){.cases = 1, .result = whole->result, .duration = -1};
            reached++;
        }
        if (reached)
            whole->cases = 0;
        if (reached && whole->result == VERDICT_FAILED) {
            note_add(notes, "'%.120s' failed as a whole, which fails its %s", unit,
                     counted(reached, "planned test").text);
        }
    }
}

/* A skip is a turn, and costs what it is reported to. But some runners report all that they were
 * not asked for as skipped, so a test that the plan left out had a turn only if the run went beyond
 * the plan. */
static void settle_skips(result_rows *rows, const planned_rows *plan) {
    const size_t planned = plan->history->rows;
    bool beyond_plan = false;
    for (size_t row = 0; row < planned; row++) {
        beyond_plan |= plan->ranks[row] == NOT_SCHEDULED && rows->outcomes[row].cases &&
                       rows->outcomes[row].result != VERDICT_SKIPPED;
    }
    for (size_t row = 0; row < rows->count; row++) {
        test_outcome *const outcome = &rows->outcomes[row];
        if (!outcome->cases || outcome->result != VERDICT_SKIPPED)
            continue;
        outcome->duration = MAX(outcome->duration, 0);
        if (planned && (row >= planned || (plan->ranks[row] == NOT_SCHEDULED && !beyond_plan)))
            outcome->cases = 0;
    }
}

/* `tests` must begin with the planned history's. Free the rows whether this succeeds or not. */
static bool result_rows_make(result_rows *rows, const planned_rows *plan, pipeline_tests *tests,
                             const junit_batch *batch, note_list *notes, retecs_error *error) {
    const size_t most = plan->history->rows + batch->count;
    *rows = (result_rows){0, allocate(most, sizeof *rows->test, error),
                          allocate(most, sizeof *rows->outcomes, error)};
    case_target *targets = allocate(batch->count, sizeof *targets, error);
    row_use *uses = allocate(most, sizeof *uses, error);
    bool ok = rows->test && rows->outcomes && targets && uses &&
              match_cases(tests, batch, targets, error);
    uint32_t *row_of = ok ? allocate(tests->names.count, sizeof *row_of, error) : NULL;
    if (row_of) {
        memset(row_of, 0xFF, tests->names.count * sizeof *row_of);
        give_rows(rows, plan, batch, targets, row_of, uses);
    }
    ok = row_of && outcomes_add_up(batch, 0, batch->count, targets, rows->outcomes, error);
    if (ok) {
        size_t flaky = 0;
        for (size_t row = 0; row < rows->count; row++)
            flaky += rows->outcomes[row].flaky;
        outcomes_note_flaky(batch, flaky, notes);
        spread_outcomes(rows, plan, batch, uses, notes);
        settle_skips(rows, plan);
    }
    free(row_of);
    free(uses);
    free(targets);
    return ok;
}

static void result_rows_free(result_rows *rows) {
    free(rows->test);
    free(rows->outcomes);
}

/* ---- Learning from a cycle's results: matches them to the plan, takes the second half of the
 * step, and logs the rows.
 */

enum { MOST_NAMED = 10 };

/* The cycle that is being put together: the plan's rows, then results that match none. */
typedef struct {
    retecs_history *history;
    size_t planned_rows;
    double *ranks;    /* as planned; NOT_SCHEDULED for a row that was left out */
    double *measured; /* negative if unknown */
    bool *skipped;    /* it had its turn, and the runner skipped it */
} finished_cycle;

/* A sum over the results, so that their order does not matter. */
static short_text digest_of(const junit_batch *results) {
    uint64_t sum = 0;
    for (const junit_case *each = results->cases; each && each < results->cases + results->count;
         each++) {
        if (each->result == VERDICT_SKIPPED)
            continue;
        const char *const name = names_get(&results->names, each->name);
        char line[160];
        snprintf(line, sizeof line, "%s %d %s", sha256_of(name, strlen(name)).hex,
                 each->result == VERDICT_FAILED, number_text(each->duration).text);
        sum += strtoull(short_format("%.16s", sha256_of(line, strlen(line)).hex).text, NULL, 16);
    }
    return short_format("%016" PRIx64, sum);
}

static bool was_learned(const state_folder *state, const char *digest) {
    const cJSON *item;
    cJSON_ArrayForEach(item, state->learned) {
        if (cJSON_IsString(item) && strcmp(item->valuestring, digest) == 0)
            return true;
    }
    return false;
}

static bool add_planned(finished_cycle *cycle, const cJSON *tests, retecs_error *error) {
    const cJSON *entry;
    cJSON_ArrayForEach(entry, tests) {
        const char *const name = json_string(entry, "test");
        size_t rank;
        if (!(name || FAIL(error, "'test' must be a name")) ||
            !json_count(entry, "rank", 0, MOST_ROWS, &rank, error) ||
            !retecs_history_add(cycle->history, name,
                                cJSON_GetNumberValue(json_get(entry, "duration")), false, error))
            return FAIL_WITHIN(error, "the stored plan is damaged");
        cycle->ranks[cycle->planned_rows++] = rank ? (double)rank : NOT_SCHEDULED;
    }
    return true;
}

static bool add_names(name_table *names, const cJSON *list) {
    const cJSON *name;
    cJSON_ArrayForEach(name, list) {
        if (cJSON_IsString(name) &&
            names_add(names, name->valuestring, strlen(name->valuestring)) == NO_NAME)
            return false;
    }
    return true;
}

/* The planned tests keep their numbers. */
static bool gather_tests(const state_folder *state, const retecs_history *planned,
                         pipeline_tests *tests) {
    for (uint32_t test = 0; test < planned->tests; test++) {
        const char *const name = retecs_history_test_name(planned, test);
        if (names_add(&tests->names, name, strlen(name)) == NO_NAME)
            return false;
    }
    if (!state->plan && !add_names(&tests->names, state->listed))
        return false;
    tests->listed = tests->names.count;
    if (!add_names(&tests->names, json_get(state->agent ? state->agent : state->start, "tests")))
        return false;
    tests->known = tests->names.count;
    tests->known_are_units = state->planned || state->start;
    return true;
}

static void note_unmatched(const finished_cycle *cycle, const char *name, learn_result *learned) {
    if (!cycle->planned_rows || learned->unmatched++ >= MOST_NAMED)
        return;
    note_add(
        &learned->notes,
        "'%.120s' matches no planned test and is kept under its own name; the nearest is '%.120s'",
        name, nearest_planned(cycle->history, name));
}

/* Planned rows keep their order; the others follow as reported. Their outcomes move along. */
static bool add_unplanned(finished_cycle *cycle, result_rows *rows, const name_table *names,
                          learn_result *learned, retecs_error *error) {
    for (size_t row = cycle->planned_rows; row < rows->count; row++) {
        if (rows->outcomes[row].cases)
            note_unmatched(cycle, names_get(names, rows->test[row]), learned);
    }
    if (learned->unmatched > MOST_NAMED) {
        note_add(&learned->notes, "%s matched no planned test",
                 counted(learned->unmatched - MOST_NAMED, "more result").text);
    }
    for (size_t row = cycle->planned_rows; row < rows->count; row++) {
        const test_outcome outcome = rows->outcomes[row];
        if (!outcome.cases)
            continue;
        rows->outcomes[cycle->history->rows] = outcome;
        if (!retecs_history_add(cycle->history, names_get(names, rows->test[row]),
                                outcome.duration < 0 ? 1 : outcome.duration, false, error))
            return false;
    }
    return true;
}

static bool fill_rows(finished_cycle *cycle, const test_outcome *outcomes, const uint32_t *order,
                      bool missing_fails, learn_result *learned, retecs_error *error) {
    retecs_history *const history = cycle->history;
    history->ran = allocate(history->rows, sizeof *history->ran, error);
    if (!history->ran)
        return false;
    uint32_t rank = 0;
    for (size_t place = 0; place < history->rows; place++) {
        const bool planned = place < cycle->planned_rows;
        const size_t row = planned ? order[place] : place;
        const test_outcome *const outcome = &outcomes[row];
        const bool missing = !outcome->cases && cycle->ranks[row] < NOT_SCHEDULED;
        learned->without_result += missing;
        cycle->measured[row] = outcome->cases ? outcome->duration : -1;
        if (!outcome->cases && !(missing && missing_fails))
            continue;
        history->ran[row] = ++rank;
        history->failed[row] = missing || outcome->result == VERDICT_FAILED;
        cycle->skipped[row] = !missing && outcome->result == VERDICT_SKIPPED;
        learned->skipped += cycle->skipped[row];
        learned->ran += !cycle->skipped[row];
        learned->failed += history->failed[row];
        learned->matched += planned && !missing && !cycle->skipped[row];
    }
    return true;
}

/* Whether the results say nothing of any planned test. After a crash that is to be expected, unless
 * tests passed under other names. */
static bool is_unrelated(const finished_cycle *cycle, const test_outcome *outcomes,
                         bool missing_fails) {
    bool others_passed = false;
    for (size_t row = 0; row < cycle->history->rows; row++) {
        if (row < cycle->planned_rows && outcomes[row].cases)
            return false;
        others_passed |= outcomes[row].cases && outcomes[row].result == VERDICT_PASSED;
    }
    return !missing_fails || others_passed;
}

static bool assemble(finished_cycle *cycle, const state_folder *state, const junit_batch *results,
                     const learn_request *request, learn_result *learned, retecs_error *error) {
    if (!add_planned(cycle, json_get(state->plan, "tests"), error) ||
        !adopt_spellings(state->agent, cycle->history, error))
        return false;
    pipeline_tests tests = {0};
    result_rows rows = {0};
    uint32_t *order = sorted_indices(cycle->ranks, cycle->planned_rows, ASCENDING);
    const planned_rows plan = {cycle->history, cycle->ranks, order};
    const bool ok =
        ((order && gather_tests(state, cycle->history, &tests)) || FAIL_MEMORY(error)) &&
        result_rows_make(&rows, &plan, &tests, results, &learned->notes, error) &&
        add_unplanned(cycle, &rows, &tests.names, learned, error) &&
        fill_rows(cycle, rows.outcomes, order, request->missing_fails, learned, error) &&
        (state->plan || learned->ran ||
         FAIL(error, "there is no plan, and no test ran in these results"));
    learned->refused = ok && state->plan && request->strict &&
                       is_unrelated(cycle, rows.outcomes, request->missing_fails);
    result_rows_free(&rows);
    names_free(&tests.names);
    free(order);
    return ok && retecs_history_end_cycle(cycle->history, "1", error) &&
           changes_begin(cycle->history, error) &&
           changes_add_json(cycle->history, 0, json_get(state->plan, "changes"), error) &&
           carried_from_plan(cycle->history, json_get(state->plan, "tests"), &state->settings,
                             error);
}

/* The cycle as lines of history.csv, for the caller to free. */
static char *format_rows(const finished_cycle *cycle, const state_folder *state,
                         retecs_error *error) {
    const retecs_history *const history = cycle->history;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (size_t row = 0; out && row < history->rows; row++) {
        fprintf(out, "%zu,", state->cycles + 1);
        write_csv(out, retecs_history_test_name(history, history->test[row]));
        fprintf(
            out, ",%s,",
            number_text(cycle->measured[row] < 0 ? history->duration[row] : cycle->measured[row])
                .text);
        fputs(!history->ran[row] || cycle->skipped[row] ? "skipped,"
              : history->failed[row]                    ? "1,"
                                                        : "0,",
              out);
        if (history->ran[row])
            fprintf(out, "%u", history->ran[row]);
        fprintf(out, ",%s", number_text(history->duration[row]).text);
        if (state->planned)
            carried_write_row(out, history, row, &state->settings);
        fputc('\n', out);
    }
    const bool written = out && !ferror(out);
    if (out && fclose(out) == 0 && written && text)
        return text;
    free(text);
    (void)FAIL_MEMORY(error);
    return NULL;
}

/* Kept, so that a run without a plan reaches the same tests. */
static cJSON *listed_names(const finished_cycle *cycle, retecs_error *error) {
    json_builder json = {.root = cJSON_CreateArray()};
    for (size_t row = 0; row < cycle->planned_rows; row++) {
        json_add_string(&json, json.root, NULL,
                        retecs_history_test_name(cycle->history, cycle->history->test[row]));
    }
    if (json.root && !json.failed)
        return json.root;
    cJSON_Delete(json.root);
    (void)FAIL_MEMORY(error);
    return NULL;
}

/* To the agent a skip is a pass, but it mends nothing. Nor does a pass of one of a test's several
 * rows. */
static bool step_through(retecs_run *run, const finished_cycle *cycle, retecs_error *error) {
    const retecs_history *const history = cycle->history;
    bool *const failing = allocate(history->rows, sizeof *failing, error);
    for (size_t row = 0; failing && row < history->rows; row++) {
        failing[row] =
            history->failed[row] || (cycle->skipped[row] && run->known[history->test[row]].failing);
    }
    const retecs_results results = {history->failed, history->ran, cycle->measured};
    const bool ok = failing && retecs_run_plan(run, NULL, NULL, error) &&
                    retecs_run_learn(run, &results, error);
    for (size_t row = 0; ok && row < history->rows; row++)
        run->known[history->test[row]].failing |= failing[row];
    free(failing);
    return ok;
}

static bool learn_cycle(state_folder *state, const finished_cycle *cycle, const char *digest,
                        retecs_error *error) {
    retecs_run *run = agent_file_resume(state->agent ? state->agent : state->start, cycle->history,
                                        &state->settings, FULL_RUN, error);
    char *rows = run && step_through(run, cycle, error) ? format_rows(cycle, state, error) : NULL;
    if (state->plan)
        state->learned = NULL;
    cJSON *listed = rows && state->plan ? listed_names(cycle, error) : NULL;
    if (state->plan)
        state->listed = listed;
    const bool ok = rows && (listed || !state->plan) &&
                    state_commit(state, run, rows, state->planned ? digest : NULL, error);
    state->listed = NULL;
    cJSON_Delete(listed);
    free(rows);
    retecs_run_free(run);
    return ok;
}

bool pipeline_learn(state_folder *state, const junit_batch *results, const learn_request *request,
                    learn_result *learned, retecs_error *error) {
    const short_text digest = digest_of(results);
    learned->had_plan = state->plan != NULL;
    learned->repeated = !state->plan && was_learned(state, digest.text);
    if (learned->repeated)
        return true;
    const size_t most = (size_t)cJSON_GetArraySize(json_get(state->plan, "tests")) + results->count;
    finished_cycle cycle = {retecs_history_new(error), 0, allocate(most, sizeof(double), error),
                            allocate(most, sizeof(double), error),
                            allocate(most, sizeof(bool), error)};
    const bool ok = cycle.history && cycle.ranks && cycle.measured && cycle.skipped &&
                    assemble(&cycle, state, results, request, learned, error) &&
                    (learned->refused || learn_cycle(state, &cycle, digest.text, error));
    retecs_history_free(cycle.history);
    free(cycle.ranks);
    free(cycle.measured);
    free(cycle.skipped);
    return ok;
}
