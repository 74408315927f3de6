/* Learning from a cycle's results: matches them to the plan, takes the second half of the step, and logs the rows. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "io/text/text.h"
#include "pipeline/matching.h"
#include "pipeline/pipeline.h"

enum { MOST_NAMED = 10 };

/* The cycle that is being put together: the plan's rows, then results that match none. */
typedef struct {
    retecs_history *history;
    size_t planned_rows;
    double *ranks;    /* as planned; 0 for a row that was left out */
    double *measured; /* negative if unknown */
    uint32_t *row_of; /* for each result */
} finished_cycle;

/* A sum over the results, so that their order does not matter. */
static short_text digest_of(const retecs_history *results) {
    uint64_t sum = 0;
    for (size_t row = 0; row < results->rows; row++) {
        const char *const name = retecs_history_test_name(results, results->test[row]);
        char line[160];
        snprintf(line, sizeof line, "%s %d %s", sha256_of(name, strlen(name)).hex, results->failed[row],
                 number_text(results->duration[row]).text);
        sum += strtoull(short_format("%.16s", sha256_of(line, strlen(line)).hex).text, NULL, 16);
    }
    return short_format("%016" PRIx64, sum);
}

static bool was_learned(const state_folder *state, const char *digest) {
    const cJSON *item;
    cJSON_ArrayForEach(item, state->learned) {
        if (cJSON_IsString(item) && strcmp(item->valuestring, digest) == 0) return true;
    }
    return false;
}

static bool add_planned(finished_cycle *cycle, const cJSON *tests, retecs_error *error) {
    const cJSON *entry;
    cJSON_ArrayForEach(entry, tests) {
        const char *const name = json_string(entry, "test");
        size_t rank;
        if (!(name || FAIL(error, "'test' must be a name")) || !json_count(entry, "rank", 0, MOST_ROWS, &rank, error) ||
            !retecs_history_add(cycle->history, name, cJSON_GetNumberValue(json_get(entry, "duration")), false, error))
            return FAIL_WITHIN(error, "the stored plan is damaged");
        cycle->ranks[cycle->planned_rows++] = rank ? (double)rank : MOST_ROWS + 1.0;
    }
    return true;
}

static void note_unmatched(const finished_cycle *cycle, const retecs_history *results, lesson *learned) {
    for (size_t i = 0; i < results->rows && cycle->planned_rows; i++) {
        const char *const name = retecs_history_test_name(results, results->test[i]);
        if (cycle->row_of[i] != UNMATCHED || names_find(&cycle->history->names, name, strlen(name)) != NO_NAME)
            continue;
        if (learned->unmatched++ < MOST_NAMED)
            note_add(&learned->notes,
                     "'%.120s' matches no planned test and is kept under its own name; the nearest is '%.120s'", name,
                     nearest_planned(cycle->history, name));
    }
    if (learned->unmatched > MOST_NAMED)
        note_add(&learned->notes, "%s matched no planned test",
                 counted(learned->unmatched - MOST_NAMED, "more result").text);
}

/* Planned rows keep their order; the others follow as reported. */
static bool add_results(finished_cycle *cycle, const retecs_history *results, const uint32_t *order, lesson *learned,
                        retecs_error *error) {
    retecs_history *const history = cycle->history;
    for (size_t i = 0; i < results->rows; i++) {
        if (cycle->row_of[i] != UNMATCHED) continue;
        cycle->row_of[i] = (uint32_t)history->rows;
        if (!retecs_history_add(history, retecs_history_test_name(results, results->test[i]),
                                results->duration[i] < 0 ? 1 : results->duration[i], false, error))
            return false;
    }
    history->ran = allocate(history->rows, sizeof *history->ran, error);
    if (!history->ran) return false;
    for (size_t row = 0; row < history->rows; row++) cycle->measured[row] = -1;
    for (size_t i = 0; i < results->rows; i++) {
        history->ran[cycle->row_of[i]] = 1;
        history->failed[cycle->row_of[i]] = results->failed[i];
        cycle->measured[cycle->row_of[i]] = results->duration[i];
        learned->failed += results->failed[i];
        learned->matched += cycle->row_of[i] < cycle->planned_rows;
    }
    for (size_t place = 0; place < history->rows; place++) {
        const size_t row = place < cycle->planned_rows ? order[place] : place;
        const bool missing = !history->ran[row] && cycle->ranks[row] <= MOST_ROWS;
        learned->without_result += missing;
        if (missing && learned->missing_fails) learned->failed += history->ran[row] = history->failed[row] = 1;
        if (history->ran[row]) history->ran[row] = (uint32_t)++learned->ran;
    }
    return retecs_history_end_cycle(history, "1", error);
}

static bool assemble(finished_cycle *cycle, const cJSON *tests, const retecs_history *results, lesson *learned,
                     retecs_error *error) {
    if (!add_planned(cycle, tests, error)) return false;
    uint32_t *order = sorted_indices(cycle->ranks, cycle->planned_rows, ASCENDING);
    bool ok = (order || FAIL_MEMORY(error)) && match_results(cycle->history, order, results, cycle->row_of, error);
    if (ok) note_unmatched(cycle, results, learned);
    ok = ok && add_results(cycle, results, order, learned, error);
    free(order);
    return ok;
}

/* The cycle as lines of history.csv, for the caller to free. */
static char *format_rows(const finished_cycle *cycle, size_t number, retecs_error *error) {
    const retecs_history *const history = cycle->history;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (size_t row = 0; out && row < history->rows; row++) {
        fprintf(out, "%zu,", number);
        write_csv(out, retecs_history_test_name(history, history->test[row]));
        fprintf(out, ",%s,",
                number_text(cycle->measured[row] < 0 ? history->duration[row] : cycle->measured[row]).text);
        fputs(history->ran[row] ? short_format("%d,%u", history->failed[row], history->ran[row]).text : "skipped,",
              out);
        fprintf(out, ",%s\n", number_text(history->duration[row]).text);
    }
    const bool written = out && !ferror(out);
    if (out && fclose(out) == 0 && written && text) return text;
    free(text);
    (void)FAIL_MEMORY(error);
    return NULL;
}

static bool learn_cycle(state_folder *state, const finished_cycle *cycle, const char *digest, retecs_error *error) {
    retecs_run *run =
        agent_file_resume(state->agent ? state->agent : state->start, cycle->history, &state->settings, error);
    char *rows = run && step_plan(run, NULL, error) && step_learn(run, cycle->measured, error)
                     ? format_rows(cycle, state->cycles + 1, error)
                     : NULL;
    if (state->plan) state->learned = NULL;
    const bool ok = rows && state_commit(state, run, rows, state->planned ? digest : NULL, error);
    free(rows);
    retecs_run_free(run);
    return ok;
}

bool pipeline_learn(state_folder *state, const retecs_history *results, lesson *learned, retecs_error *error) {
    const short_text digest = digest_of(results);
    learned->had_plan = state->plan != NULL;
    learned->repeated = !state->plan && was_learned(state, digest.text);
    if (learned->repeated) return true;
    const cJSON *const tests = json_get(state->plan, "tests");
    const size_t most = (size_t)cJSON_GetArraySize(tests) + results->rows;
    if (!most) return FAIL(error, "there is no plan, and no test ran in these results");
    finished_cycle cycle = {retecs_history_new(error), 0, allocate(most, sizeof(double), error),
                            allocate(most, sizeof(double), error), allocate(most, sizeof(uint32_t), error)};
    const bool ok = cycle.history && cycle.ranks && cycle.measured && cycle.row_of &&
                    assemble(&cycle, tests, results, learned, error) && learn_cycle(state, &cycle, digest.text, error);
    retecs_history_free(cycle.history);
    free(cycle.ranks);
    free(cycle.measured);
    free(cycle.row_of);
    return ok;
}
