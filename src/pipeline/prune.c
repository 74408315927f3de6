#include "pipeline/prune.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "engine/run.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"
#include "pipeline/state_files.h"

enum { FORGOTTEN, KEPT, HELD };

typedef struct {
    retecs_archive archive;
    uint8_t *row_status;
} reference_finder;

static bool hold_references(retecs_archive *archive, const archive_field *field) {
    uint8_t *const row_status = ((reference_finder *)archive)->row_status;
    for (size_t i = 0; field->type == RETECS_TEST && i < field->count; i++) {
        const uint32_t test = *(const uint32_t *)(field->first + i * field->stride);
        if (row_status[test] == FORGOTTEN)
            row_status[test] = HELD;
    }
    return true;
}

static bool pass_text(retecs_archive *archive, const char *name, char **text) {
    return true;
}

/* A test that the agent's memory refers to cannot go before that memory does. */
static bool hold_referred(retecs_run *run, uint8_t *row_status, retecs_error *error) {
    reference_finder finder = {{.move = hold_references, .move_text = pass_text, .error = error},
                               row_status};
    return run_transfer(run, &finder.archive);
}

static void keep_name(const retecs_run *run, const char *name, uint8_t *row_status) {
    const uint32_t test = name ? names_find(&run->history->names, name, strlen(name)) : NO_NAME;
    if (test != NO_NAME)
        row_status[test] = KEPT;
}

/* What becomes of each of the run's tests, if only those of `listed`'s rows from `first` on and of
 * `plan` exist. */
static uint8_t *statuses_of(retecs_run *run, const retecs_history *listed, size_t first,
                            const cJSON *plan, retecs_error *error) {
    uint8_t *row_status = allocate(run->tests, 1, error);
    if (!row_status)
        return NULL;
    for (size_t row = first; row < listed->rows; row++)
        keep_name(run, retecs_history_test_name(listed, listed->test[row]), row_status);
    const cJSON *entry;
    cJSON_ArrayForEach(entry, json_get(plan, "tests"))
        keep_name(run, json_string(entry, "test"), row_status);
    if (hold_referred(run, row_status, error))
        return row_status;
    free(row_status);
    return NULL;
}

/* Replays the cycles that go, and saves the agent that a replay of the others must start from. */
static bool save_first_agent(const state_folder *state, retecs_history *log, size_t dropped,
                             retecs_error *error) {
    cJSON *first;
    if (!state_first_agent(state, &first, error))
        return false;
    retecs_run *run = adopt_spellings(first, log, error)
                          ? agent_file_resume(first, log, &state->settings,
                                              (run_options){.skip_oracle = true}, error)
                          : NULL;
    bool ok = run != NULL;
    while (ok && run->done < dropped)
        ok = retecs_run_step(run, error) != NULL;
    uint8_t *row_status =
        ok ? statuses_of(run, log, log->start[dropped], state->plan, error) : NULL;
    if (row_status) {
        json_builder json = agent_file_make_for(run, row_status);
        ok = state_document_save(state->path, pruned_agent_name(state->pruned + dropped).text,
                                 &json, error);
    }
    ok = ok && row_status;
    free(row_status);
    retecs_run_free(run);
    cJSON_Delete(first);
    return ok;
}

/* A quoted name may hold line breaks. */
static char *after_record(char *text) {
    for (bool quoted = false; *text && (quoted || *text != '\n'); text++)
        quoted ^= *text == '"';
    return text + (*text == '\n');
}

static void drop_rows(char *text, size_t through_cycle) {
    char *const first = after_record(text);
    char *kept = first;
    while (*kept && strtoull(kept, NULL, 10) <= through_cycle)
        kept = after_record(kept);
    memmove(first, kept, strlen(kept) + 1);
}

/* Those of earlier prunings, and of any that was killed. */
static void remove_other_first_agents(const state_folder *state) {
    DIR *const folder = opendir(state->path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const size_t number =
            strtoull(entry->d_name + strcspn(entry->d_name, "0123456789"), NULL, 10);
        if (number != state->pruned && strcmp(entry->d_name, pruned_agent_name(number).text) == 0)
            unlinkat(state->lock, entry->d_name, 0);
    }
    closedir(folder);
}

static bool store(state_folder *state, retecs_run *run, const uint8_t *row_status, size_t dropped,
                  retecs_error *error) {
    char *text = state_history_text(state, error);
    if (!text)
        return false;
    state->pruned += dropped;
    drop_rows(text, state->pruned);
    json_builder agent = agent_file_make_for(run, row_status);
    const bool ok = state_rewrite(state, &agent, text, error);
    free(text);
    if (ok)
        remove_other_first_agents(state);
    return ok;
}

static bool prune_log(state_folder *state, retecs_history *log, const prune_request *request,
                      prune_outcome *outcome, retecs_error *error) {
    const size_t dropped =
        request->keep && request->keep < log->cycles ? log->cycles - request->keep : 0;
    *outcome = (prune_outcome){.cycles_dropped = dropped, .cycles_kept = log->cycles - dropped};
    if (request->tests && !adopt_spellings(state->agent, request->tests, error))
        return false;
    retecs_history *names = retecs_history_new(error);
    retecs_run *run =
        names && carried_from_plan(names, NULL, &state->settings, error)
            ? agent_file_resume(state->agent, names, &state->settings, FULL_RUN, error)
            : NULL;
    uint8_t *row_status = !run ? NULL
                          : request->tests
                              ? statuses_of(run, request->tests, 0, state->plan, error)
                              : statuses_of(run, log, log->start[dropped], state->plan, error);
    for (size_t test = 0; row_status && test < run->tests; test++) {
        outcome->tests_forgotten += row_status[test] == FORGOTTEN;
        outcome->tests_kept += row_status[test] != FORGOTTEN;
        outcome->tests_held += row_status[test] == HELD;
    }
    const bool writes = !request->dry_run && (dropped || outcome->tests_forgotten);
    const bool ok =
        row_status && (!writes || ((!dropped || save_first_agent(state, log, dropped, error)) &&
                                   store(state, run, row_status, dropped, error)));
    free(row_status);
    retecs_run_free(run);
    retecs_history_free(names);
    return ok;
}

bool pipeline_prune(state_folder *state, const prune_request *request, prune_outcome *outcome,
                    retecs_error *error) {
    if (!state->cycles)
        return FAIL(error, "%s: no cycle has been learned yet", state->path);
    if (!state->planned) {
        return FAIL(
            error,
            "%s: make a plan first: it fixes the settings, and learns all cycles again under them",
            state->path);
    }
    if (request->tests && !adopt_spellings(state->agent, request->tests, error))
        return false;
    dataset *log = state_history(state, error);
    const bool ok = log && prune_log(state, log->history, request, outcome, error);
    dataset_free(log);
    return ok;
}
