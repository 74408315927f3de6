/* Learning from a cycle's results: matches them to the plan, takes the second half of the step, and
 * logs the rows. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/text/text.h"
#include "pipeline/carried_columns.h"
#include "pipeline/finished_cycle.h"
#include "pipeline/pipeline.h"
#include "pipeline/state_commit.h"

/* Returns the first 64 bits of a hash of the case's name, verdict and duration. */
static uint64_t hash_of_case(const junit_batch *results, const junit_case *reported) {
    const char *const name = names_get(&results->names, reported->name);
    const sha256_text name_hash = sha256_of(name, strlen(name));
    const bool failed = reported->result == VERDICT_FAILED;
    char line[160];
    snprintf(line, sizeof line, "%s %d %s", name_hash.hex, failed,
             number_text(reported->duration).text);

    const sha256_text hash = sha256_of(line, strlen(line));
    const short_text first_digits = short_format("%.16s", hash.hex);
    return strtoull(first_digits.text, NULL, 16);
}

/* A digest recognizes results that are fed twice. It is a sum, so their order does not matter. */
static short_text digest_of(const junit_batch *results) {
    uint64_t sum = 0;
    for (size_t i = 0; i < results->count; i++) {
        if (results->cases[i].result != VERDICT_SKIPPED)
            sum += hash_of_case(results, &results->cases[i]);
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

static const char *verdict_cell(const finished_cycle *cycle, size_t row) {
    if (!cycle->history->ran[row] || cycle->skipped[row])
        return "skipped";
    return cycle->history->failed[row] ? "1" : "0";
}

/* Writes a line of history.csv: the columns of STATE_HEADER, and then the carried ones. */
static void write_row(FILE *out, const finished_cycle *cycle, size_t row,
                      const state_folder *state) {
    const retecs_history *const history = cycle->history;
    const double planned_duration = history->duration[row];
    const double duration = cycle->measured[row] < 0 ? planned_duration : cycle->measured[row];

    fprintf(out, "%zu,", state->cycles + 1);
    write_csv(out, retecs_history_test_name(history, history->test[row]));
    fprintf(out, ",%s,%s,", number_text(duration).text, verdict_cell(cycle, row));
    if (history->ran[row])
        fprintf(out, "%u", history->ran[row]);
    fprintf(out, ",%s", number_text(planned_duration).text);
    if (state->planned)
        carried_write_row(out, history, row, &state->settings);
    fputc('\n', out);
}

/* Returns the cycle as lines of history.csv, for the caller to free. */
static char *format_rows(const finished_cycle *cycle, const state_folder *state,
                         retecs_error *error) {
    text_buffer rows;
    if (!text_buffer_open(&rows, error))
        return NULL;
    for (size_t row = 0; row < cycle->history->rows; row++)
        write_row(rows.file, cycle, row, state);
    return text_buffer_finish(&rows, error);
}

/* Returns the names of the plan's rows as an array, for the caller to free. */
static cJSON *listed_names(const finished_cycle *cycle, retecs_error *error) {
    const retecs_history *const history = cycle->history;
    json_builder json = {.root = cJSON_CreateArray()};
    for (size_t row = 0; row < cycle->planned_count; row++) {
        const char *const name = retecs_history_test_name(history, history->test[row]);
        json_add_string(&json, json.root, NULL, name);
    }
    if (json.root && !json.failed)
        return json.root;
    cJSON_Delete(json.root);
    (void)FAIL_MEMORY(error);
    return NULL;
}

static bool take_step(retecs_run *run, const finished_cycle *cycle, retecs_error *error) {
    if (!retecs_run_plan(run, NULL, NULL, error))
        return false;
    const retecs_results results = {
        .failed = cycle->history->failed,
        .rank = cycle->history->ran,
        .duration = cycle->measured,
    };
    return retecs_run_learn(run, &results, error) != NULL;
}

/* To the agent a skip is a pass, but a test that was failing stays so after a skip. A test with
 * several rows is failing if any of them failed, even if a later one passed. */
static bool step_keeping_failures(retecs_run *run, const finished_cycle *cycle,
                                  retecs_error *error) {
    const retecs_history *const history = cycle->history;
    bool *const failing = allocate(history->rows, sizeof *failing, error);
    if (!failing)
        return false;
    for (size_t row = 0; row < history->rows; row++) {
        const bool stays_failing = cycle->skipped[row] && run->known[history->test[row]].failing;
        failing[row] = history->failed[row] || stays_failing;
    }

    const bool stepped = take_step(run, cycle, error);
    if (stepped) {
        for (size_t row = 0; row < history->rows; row++)
            run->known[history->test[row]].failing |= failing[row];
    }
    free(failing);
    return stepped;
}

/* A planned cycle starts the digests afresh. Its list of names is stored, so that later results
 * without a plan reach the same tests. */
static bool commit_rows(state_folder *state, retecs_run *run, const finished_cycle *cycle,
                        const char *rows, const char *digest, retecs_error *error) {
    cJSON *listed = NULL;
    if (state->plan) {
        listed = listed_names(cycle, error);
        if (!listed)
            return false;
        state->listed = listed;
        state->learned = NULL;
    }

    const char *const stored_digest = state->planned ? digest : NULL;
    const bool committed = state_commit(state, run, rows, stored_digest, error);
    state->listed = NULL;
    cJSON_Delete(listed);
    return committed;
}

static bool step_and_commit(state_folder *state, retecs_run *run, const finished_cycle *cycle,
                            const char *digest, retecs_error *error) {
    if (!step_keeping_failures(run, cycle, error))
        return false;
    char *const rows = format_rows(cycle, state, error);
    if (!rows)
        return false;
    const bool committed = commit_rows(state, run, cycle, rows, digest, error);
    free(rows);
    return committed;
}

static bool learn_cycle(state_folder *state, const finished_cycle *cycle, const char *digest,
                        retecs_error *error) {
    const cJSON *const agent = state->agent ? state->agent : state->start;
    retecs_run *const run =
        agent_file_resume(agent, cycle->history, &state->settings, FULL_RUN, error);
    if (!run)
        return false;
    const bool committed = step_and_commit(state, run, cycle, digest, error);
    retecs_run_free(run);
    return committed;
}

bool pipeline_learn(state_folder *state, const junit_batch *results, const learn_request *request,
                    learn_result *learned, retecs_error *error) {
    const short_text digest = digest_of(results);
    learned->had_plan = state->plan != NULL;
    learned->repeated = !state->plan && was_learned(state, digest.text);
    if (learned->repeated)
        return true;

    finished_cycle cycle;
    if (!finished_cycle_make(&cycle, state, results, request, learned, error)) {
        finished_cycle_free(&cycle);
        return false;
    }
    bool ok = true;
    if (!learned->refused)
        ok = learn_cycle(state, &cycle, digest.text, error);
    finished_cycle_free(&cycle);
    return ok;
}
