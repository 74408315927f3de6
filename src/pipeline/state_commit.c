#include "pipeline/state_commit.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/system.h"
#include "pipeline/carried_columns.h"

enum { MOST_DIGESTS = 256 };

/* The last step of a commit. */
static bool rename_agent(state_folder *state, retecs_error *error) {
    if (renameat(state->lock, NEXT_AGENT_FILE, state->lock, AGENT_FILE) != 0)
        return state_fail_on(state, "write", AGENT_FILE, error);
    file_sync(state->lock);
    state->unrenamed = false;
    return true;
}

static void add_digests(json_builder *json, cJSON *pipeline, const cJSON *earlier,
                        const char *digest) {
    cJSON *const copy = earlier ? cJSON_Duplicate(earlier, true) : cJSON_CreateArray();
    cJSON *const digests = json_add(json, pipeline, "learned", copy);
    if (digest)
        json_add_string(json, digests, NULL, digest);

    /* The first digest is that of the planned cycle's own results, so the second makes room. */
    if (cJSON_GetArraySize(digests) > MOST_DIGESTS)
        cJSON_DeleteItemFromArray(digests, 1);
}

/* Adds the part of an agent's document that describes the state folder. */
static void add_pipeline_part(json_builder *json, const state_folder *state,
                              const running_hash *before_append, const char *digest) {
    cJSON *const pipeline = json_start(STATE_FORMAT, STATE_VERSION).root;
    if (!json_add(json, json->root, "pipeline", pipeline))
        return;
    json_add_number(json, pipeline, "cycles", (double)state->cycles);
    json_add_number(json, pipeline, "pruned", (double)state->pruned);
    json_add(json, pipeline, "planned", cJSON_CreateBool(state->planned));

    json_add_string(json, pipeline, "history_sha256", running_hash_text(&state->history_hash).hex);
    json_add_number(json, pipeline, "history_bytes", (double)state->history_hash.size);
    json_add_number(json, pipeline, "appended_at", (double)before_append->size);
    hash_mark_to_json(json, pipeline, "history_mark", &before_append->mark);
    if (state->start)
        json_add_string(json, pipeline, "start_sha256", state->start_hash.hex);

    cJSON *const former = json_add(json, pipeline, "former_limits", cJSON_CreateArray());
    limits_list_to_json(json, former, &state->former, state->pruned);
    const column_names columns = carried_columns(&state->settings);
    if (columns.text[0])
        json_add_string(json, pipeline, "columns", columns.text);
    if (state->listed)
        json_add(json, pipeline, "listed", cJSON_Duplicate(state->listed, true));
    add_digests(json, pipeline, state->learned, digest);
}

/* The first step of a commit, which writes agent.next.json and frees `agent`. `before_append` is
 * the hash of the history up to where an append will begin. Later checks start at its mark. */
static bool save_next_agent(state_folder *state, json_builder *agent,
                            const running_hash *before_append, const char *digest,
                            retecs_error *error) {
    add_pipeline_part(agent, state, before_append, digest);

    /* After an interrupted commit, the file holds the only agent that matches the history. */
    if (state->unrenamed && !rename_agent(state, error)) {
        cJSON_Delete(agent->root);
        return false;
    }
    return state_document_save(state->path, NEXT_AGENT_FILE, agent, error);
}

/* Takes the first two steps of a commit, with a new history.csv of `text` followed by `rows`. */
static bool replace_history(state_folder *state, json_builder *agent, const char *text,
                            const char *rows, const char *digest, retecs_error *error) {
    state->history_hash = running_hash_from(MARK_AT_START);
    running_hash_add(&state->history_hash, text, strlen(text));
    running_hash_add(&state->history_hash, rows, strlen(rows));
    if (!save_next_agent(state, agent, &state->history_hash, digest, error))
        return false;

    if (!state_text_save(state->path, HISTORY_FILE, text, rows, error)) {
        unlinkat(state->lock, NEXT_AGENT_FILE, 0);
        return false;
    }
    return true;
}

/* A failure sets errno. */
static bool write_and_sync(int descriptor, const char *text) {
    size_t left = strlen(text);
    while (left) {
        const ssize_t written = write(descriptor, text, left);
        if (written <= 0)
            return false;
        text += written;
        left -= (size_t)written;
    }
    return file_sync(descriptor);
}

/* A failure sets errno. */
static bool append_rows(const state_folder *state, const char *rows) {
    const int history = openat(state->lock, HISTORY_FILE, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (history < 0)
        return false;
    const bool appended = write_and_sync(history, rows);
    close(history);
    return appended;
}

/* Takes the first two steps of a commit, with `rows` appended to history.csv. */
static bool extend_history(state_folder *state, json_builder *agent, const char *rows,
                           const char *digest, retecs_error *error) {
    const running_hash before_append = state->history_hash;
    running_hash_add(&state->history_hash, rows, strlen(rows));
    if (!save_next_agent(state, agent, &before_append, digest, error))
        return false;

    if (!append_rows(state, rows)) {
        state_fail_on(state, "write", HISTORY_FILE, error);
        state_cut_history(state, before_append.size);
        return false;
    }
    return true;
}

static bool history_has_other_links(const state_folder *state) {
    struct stat status;
    return fstatat(state->lock, HISTORY_FILE, &status, 0) == 0 && status.st_nlink > 1;
}

/* If the limits have changed, this keeps the old ones for replays of the cycles so far. */
static bool remember_former_limits(state_folder *state, retecs_error *error) {
    const cycle_limits before = state->latest;
    state->latest = limits_of(&state->settings);
    if (!state->cycles || limits_equal(&state->latest, &before))
        return true;
    return limits_list_add(&state->former, state->cycles, &before, error);
}

static bool save_agent_and_rows(state_folder *state, retecs_run *run, const char *rows,
                                const char *digest, retecs_error *error) {
    /* A copy of the folder made with hard links must not see this one's new rows. */
    char *shared_text = NULL;
    if (history_has_other_links(state)) {
        shared_text = state_history_text(state, error);
        if (!shared_text)
            return false;
    }

    if (rows[0])
        state->cycles++;
    json_builder agent = agent_file_make(run);
    if (shared_text) {
        const bool replaced = replace_history(state, &agent, shared_text, rows, digest, error);
        free(shared_text);
        return replaced;
    }
    if (!state->history_hash.size)
        return replace_history(state, &agent, STATE_HEADER, rows, digest, error);
    return extend_history(state, &agent, rows, digest, error);
}

bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest,
                  retecs_error *error) {
    if (!remember_former_limits(state, error))
        return false;
    if (!save_agent_and_rows(state, run, rows, digest, error))
        return false;

    /* A plan that stayed behind would do no harm, since its cycle number marks it as stale. */
    if (rows[0])
        unlinkat(state->lock, PLAN_FILE, 0);
    return rename_agent(state, error);
}

bool state_rewrite(state_folder *state, json_builder *agent, const char *text,
                   retecs_error *error) {
    if (!replace_history(state, agent, text, "", NULL, error))
        return false;
    return rename_agent(state, error);
}

json_builder state_start_plan(const state_folder *state) {
    json_builder json = json_start(PLAN_FORMAT, PLAN_VERSION);
    json_add_number(&json, json.root, "cycle", (double)(state->cycles + 1));

    const cycle_limits limits = limits_of(&state->settings);
    cJSON *const object = json_add(&json, json.root, "limits", cJSON_CreateObject());
    limits_to_json(&json, object, &limits);
    return json;
}

bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error) {
    return state_document_save(state->path, PLAN_FILE, plan, error);
}
