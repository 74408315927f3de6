#include "pipeline/prune.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "engine/run.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"
#include "pipeline/state_commit.h"

/* What becomes of a test. */
enum {
    FORGOTTEN, /* this is 0, which is what agent_file_make_for leaves out */
    KEPT,
    HELD /* it has vanished, but the agent's memory refers to it */
};

/* An archive that stores nothing, and only looks for the tests that the agent refers to. */
typedef struct {
    retecs_archive archive;
    uint8_t *fates; /* by test */
} reference_finder;

static bool hold_tests_in_field(retecs_archive *archive, const archive_field *field) {
    if (field->type != RETECS_TEST)
        return true;
    uint8_t *const fates = ((reference_finder *)archive)->fates;
    for (size_t i = 0; i < field->count; i++) {
        const uint32_t test = *(const uint32_t *)(field->first + i * field->stride);
        if (fates[test] == FORGOTTEN)
            fates[test] = HELD;
    }
    return true;
}

static bool ignore_text(retecs_archive *archive, const char *name, char **text) {
    return true;
}

/* A test that the agent's memory refers to cannot go before that memory does. */
static bool hold_remembered_tests(retecs_run *run, uint8_t *fates, retecs_error *error) {
    reference_finder finder = {
        .archive = {.move = hold_tests_in_field, .move_text = ignore_text, .error = error},
        .fates = fates,
    };
    return run_transfer(run, &finder.archive);
}

static void keep_test_named(const retecs_run *run, const char *name, uint8_t *fates) {
    if (!name)
        return;
    const uint32_t test = names_find(&run->history->names, name, strlen(name));
    if (test != NO_NAME)
        fates[test] = KEPT;
}

/* Decides what becomes of each of the run's tests. Those that still exist are in the rows of
 * `listed` from `first_row` on, or in `plan`. The caller frees the result. */
static uint8_t *decide_fates(retecs_run *run, const retecs_history *listed, size_t first_row,
                             const cJSON *plan, retecs_error *error) {
    uint8_t *const fates = allocate(run->tests, sizeof *fates, error);
    if (!fates)
        return NULL;

    for (size_t row = first_row; row < listed->rows; row++)
        keep_test_named(run, retecs_history_test_name(listed, listed->test[row]), fates);
    const cJSON *entry;
    cJSON_ArrayForEach(entry, json_get(plan, "tests"))
        keep_test_named(run, json_string(entry, "test"), fates);

    if (!hold_remembered_tests(run, fates, error)) {
        free(fates);
        return NULL;
    }
    return fates;
}

/* Replays the cycles that go, and saves the agent as it is after them. */
static bool replay_and_save(const state_folder *state, retecs_run *run, const retecs_history *log,
                            size_t dropped, retecs_error *error) {
    while (run->done < dropped) {
        if (!retecs_run_step(run, error))
            return false;
    }
    uint8_t *const fates = decide_fates(run, log, log->start[dropped], state->plan, error);
    if (!fates)
        return false;

    json_builder agent = agent_file_make_for(run, fates);
    const short_text name = pruned_agent_name(state->pruned + dropped);
    const bool saved = state_document_save(state->path, name.text, &agent, error);
    free(fates);
    return saved;
}

static bool advance_agent(const state_folder *state, cJSON *agent, retecs_history *log,
                          size_t dropped, retecs_error *error) {
    if (!adopt_spellings(agent, log, error))
        return false;
    const run_options options = {.skip_oracle = true};
    retecs_run *const run = agent_file_resume(agent, log, &state->settings, options, error);
    if (!run)
        return false;
    const bool saved = replay_and_save(state, run, log, dropped, error);
    retecs_run_free(run);
    return saved;
}

/* Saves the agent that a replay must start from once the first `dropped` cycles are gone. */
static bool save_first_agent(const state_folder *state, retecs_history *log, size_t dropped,
                             retecs_error *error) {
    cJSON *first;
    if (!state_first_agent(state, &first, error))
        return false;
    const bool saved = advance_agent(state, first, log, dropped, error);
    cJSON_Delete(first);
    return saved;
}

/* Finds where the next row of CSV starts. A quoted name may hold line breaks. */
static char *after_row(char *text) {
    bool quoted = false;
    for (; *text; text++) {
        if (*text == '"') {
            quoted = !quoted;
        } else if (*text == '\n' && !quoted) {
            return text + 1;
        }
    }
    return text;
}

/* Each row of the log starts with the number of its cycle. */
static void drop_rows(char *text, size_t through_cycle) {
    char *const first_row = after_row(text);
    char *first_kept = first_row;
    while (*first_kept && strtoull(first_kept, NULL, 10) <= through_cycle)
        first_kept = after_row(first_kept);
    memmove(first_row, first_kept, strlen(first_kept) + 1);
}

static bool is_stale_first_agent(const state_folder *state, const char *name) {
    const char *const digits = name + strcspn(name, "0123456789");
    const size_t pruned = strtoul(digits, NULL, 10);
    return pruned != state->pruned && strcmp(name, pruned_agent_name(pruned).text) == 0;
}

/* Removes the first agents that earlier prunings left, including any pruning that was killed. */
static void remove_stale_first_agents(const state_folder *state) {
    DIR *const folder = opendir(state->path);
    if (!folder)
        return;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (is_stale_first_agent(state, entry->d_name))
            unlinkat(state->lock, entry->d_name, 0);
    }
    closedir(folder);
}

static bool store_pruned_state(state_folder *state, retecs_run *run, retecs_history *log,
                               const uint8_t *fates, size_t dropped, retecs_error *error) {
    /* The new first agent must be there before the state that names it. */
    if (dropped && !save_first_agent(state, log, dropped, error))
        return false;

    char *const text = state_history_text(state, error);
    if (!text)
        return false;
    state->pruned += dropped;
    drop_rows(text, state->pruned);
    json_builder agent = agent_file_make_for(run, fates);
    const bool stored = state_rewrite(state, &agent, text, error);
    free(text);
    if (!stored)
        return false;

    remove_stale_first_agents(state);
    return true;
}

static prune_outcome count_outcome(const retecs_run *run, const retecs_history *log,
                                   const uint8_t *fates, size_t dropped) {
    prune_outcome outcome = {.cycles_dropped = dropped, .cycles_kept = log->cycles - dropped};
    for (size_t test = 0; test < run->tests; test++) {
        if (fates[test] == FORGOTTEN) {
            outcome.tests_forgotten++;
        } else {
            outcome.tests_kept++;
        }
        if (fates[test] == HELD)
            outcome.tests_held++;
    }
    return outcome;
}

/* `run` holds the state's latest agent. */
static bool prune_run(state_folder *state, retecs_run *run, retecs_history *log,
                      const prune_request *request, prune_outcome *outcome, retecs_error *error) {
    const bool keeps_all = request->keep == 0 || request->keep >= log->cycles;
    const size_t dropped = keeps_all ? 0 : log->cycles - request->keep;

    uint8_t *fates;
    if (request->tests) {
        fates = decide_fates(run, request->tests, 0, state->plan, error);
    } else {
        fates = decide_fates(run, log, log->start[dropped], state->plan, error);
    }
    if (!fates)
        return false;
    *outcome = count_outcome(run, log, fates, dropped);

    const bool changes_anything = dropped || outcome->tests_forgotten;
    bool ok = true;
    if (changes_anything && !request->dry_run)
        ok = store_pruned_state(state, run, log, fates, dropped, error);
    free(fates);
    return ok;
}

/* Loads the state's latest agent over an empty history, which gets the names of its tests. */
static retecs_run *resume_latest_agent(const state_folder *state, retecs_history *empty,
                                       retecs_error *error) {
    if (!carried_from_plan(empty, NULL, &state->settings, error))
        return NULL;
    return agent_file_resume(state->agent, empty, &state->settings, FULL_RUN, error);
}

static bool prune_log(state_folder *state, retecs_history *log, const prune_request *request,
                      prune_outcome *outcome, retecs_error *error) {
    if (request->tests && !adopt_spellings(state->agent, request->tests, error))
        return false;
    retecs_history *const empty = retecs_history_new(error);
    if (!empty)
        return false;

    retecs_run *const run = resume_latest_agent(state, empty, error);
    const bool pruned = run && prune_run(state, run, log, request, outcome, error);
    retecs_run_free(run);
    retecs_history_free(empty);
    return pruned;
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

    dataset *const log = state_history(state, error);
    if (!log)
        return false;
    const bool pruned = prune_log(state, log->history, request, outcome, error);
    dataset_free(log);
    return pruned;
}
