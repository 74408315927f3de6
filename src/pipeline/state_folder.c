#include "pipeline/state_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/system.h"
#include "io/csv/history_csv.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"
#include "pipeline/state_files.h"

#define STATE_FORMAT "retecs-state"
#define PLAN_FORMAT "retecs-plan"
enum { STATE_VERSION = 2, PLAN_VERSION = 1, HISTORY_MIB = 8192, MOST_DIGESTS = 256 };

static bool exists(const state_folder *state, const char *name) {
    return faccessat(state->lock, name, F_OK, 0) == 0;
}

static bool fail_on(const state_folder *state, const char *verb, const char *name,
                    retecs_error *error) {
    const int cause = errno;
    return FAIL(error, "cannot %s %s: %s", verb, path_in(state->path, name).text, strerror(cause));
}

static bool check_agent(const cJSON *document, retecs_error *error) {
    return agent_file_check(document, error) &&
           json_check_format(json_get(document, "pipeline"), STATE_FORMAT, STATE_VERSION, error);
}

static bool check_plan(const cJSON *document, retecs_error *error) {
    return json_check_format(document, PLAN_FORMAT, PLAN_VERSION, error);
}

cJSON *state_read_agent(const state_folder *state, retecs_error *error) {
    return state_document_read(state->path, AGENT_FILE, check_agent, error);
}

static bool names_hash(const cJSON *agent, const char *key, sha256_text hash) {
    const char *const stored = json_string(json_get(agent, "pipeline"), key);
    return stored && strcmp(stored, hash.hex) == 0;
}

/* 0 if the agent's file does not say. */
static size_t stored_count(const cJSON *agent, const char *key) {
    size_t count;
    return json_count(json_get(agent, "pipeline"), key, 0, SIZE_MAX / 8, &count, NULL) ? count : 0;
}

static bool fail_history(const state_folder *state, retecs_error *error) {
    return state_file_changed(state->path, HISTORY_FILE,
                              HISTORY_FILE " is not the history that " AGENT_FILE " has learned",
                              error);
}

/* Whether the agent has learned the file's first `size` bytes. A read that fails leaves errno set.
 */
static bool has_learned(state_folder *state, const cJSON *agent, int history, size_t size) {
    if (!agent)
        return false;
    state->history = running_hash_from(
        hash_mark_from_json(json_get(json_get(agent, "pipeline"), "history_mark")));
    return running_hash_read(&state->history, history, size) && state->history.size == size &&
           names_hash(agent, "history_sha256", running_hash_text(&state->history));
}

static bool find_agent(state_folder *state, int history, size_t size, retecs_error *error) {
    const bool had_agent = exists(state, AGENT_FILE);
    if (had_agent)
        state->agent = state_read_agent(state, error);
    if (had_agent && !state->agent)
        return false;
    cJSON *const next = exists(state, NEXT_AGENT_FILE)
                            ? state_document_read(state->path, NEXT_AGENT_FILE, check_agent, NULL)
                            : NULL;
    const size_t before = stored_count(next, "appended_at");
    errno = 0;
    const bool whole = has_learned(state, state->agent, history, size);
    state->unrenamed = !whole && has_learned(state, next, history, size);
    state->torn = !whole && !state->unrenamed && before < size &&
                  size <= stored_count(next, "history_bytes") &&
                  has_learned(state, state->agent, history, before);
    const bool found =
        whole || state->unrenamed || state->torn ||
        (errno       ? fail_on(state, "read", HISTORY_FILE, error)
         : had_agent ? fail_history(state, error)
                     : FAIL(error, "%s is damaged: " AGENT_FILE " is missing", state->path));
    cJSON_Delete(state->unrenamed ? state->agent : next);
    if (state->unrenamed)
        state->agent = next;
    return found;
}

/* A folder without this list is from before rewards could read columns. */
static bool read_columns(state_folder *state, const cJSON *pipeline, retecs_error *error) {
    const char *const columns = json_string(pipeline, "columns");
    return settings_use_columns(&state->settings, columns ? columns : "", error);
}

static bool read_agent(state_folder *state, retecs_error *error) {
    const int history = openat(state->lock, HISTORY_FILE, O_RDONLY | O_CLOEXEC);
    struct stat status;
    const bool found = history >= 0 && fstat(history, &status) == 0
                           ? find_agent(state, history, (size_t)status.st_size, error)
                           : fail_on(state, "read", HISTORY_FILE, error);
    if (history >= 0)
        close(history);
    if (!found)
        return false;
    const cJSON *const pipeline = json_get(state->agent, "pipeline");
    state->planned = cJSON_IsTrue(json_get(pipeline, "planned"));
    state->learned = json_get(pipeline, "learned");
    state->listed = json_get(pipeline, "listed");
    state->pruned = stored_count(state->agent, "pruned");
    if (!json_count(pipeline, "cycles", state->pruned, INT32_MAX, &state->cycles, error) ||
        !limits_list_from_json(json_get(pipeline, "former_limits"), &state->former, error) ||
        !read_columns(state, pipeline, error) ||
        !agent_file_settings(state->agent, &state->settings, error))
        return FAIL_WITHIN(error, "%s", path_in(state->path, AGENT_FILE).text);
    state->latest = limits_of(&state->settings);
    return true;
}

static bool read_start(state_folder *state, retecs_error *error) {
    const file_path path = path_in(state->path, START_FILE);
    state->start = agent_file_read(&(source_spec){.path = path.text}, &state->start_hash, error);
    return state->start != NULL;
}

static bool read_plan(state_folder *state, state_access access, retecs_error *error) {
    state->plan = state_document_read(state->path, PLAN_FILE, check_plan, error);
    if (!state->plan)
        return false;
    if (cJSON_GetNumberValue(json_get(state->plan, "cycle")) != (double)(state->cycles + 1)) {
        cJSON_Delete(state->plan);
        state->plan = NULL;
    }
    const cJSON *const stored = json_get(state->plan, "limits");
    if (!stored || access != STATE_WRITE)
        return true;
    cycle_limits limits;
    if (!limits_from_json(stored, &limits, error))
        return FAIL_WITHIN(error, "%s", path_in(state->path, PLAN_FILE).text);
    limits_apply(&limits, &state->settings);
    return true;
}

/* Takes back an append. agent.next.json goes last, since it is what excuses the bytes. False sets
 * errno. */
static bool cut_history(const state_folder *state, size_t size) {
    const int history = openat(state->lock, HISTORY_FILE, O_WRONLY | O_CLOEXEC);
    if (history < 0)
        return false;
    const bool ok = ftruncate(history, (off_t)size) == 0 && file_sync(history);
    close(history);
    if (ok)
        unlinkat(state->lock, NEXT_AGENT_FILE, 0);
    return ok;
}

static bool read_state(state_folder *state, state_access access, retecs_error *error) {
    if (!read_agent(state, error))
        return false;
    if (json_get(json_get(state->agent, "pipeline"), "start_sha256") && !read_start(state, error))
        return false;
    if (state->start && !names_hash(state->agent, "start_sha256", state->start_hash))
        return state_file_changed(state->path, START_FILE, START_FILE " has changed", error);
    if (exists(state, PLAN_FILE) && !read_plan(state, access, error))
        return false;
    return !state->torn || access == STATE_READ || cut_history(state, state->history.size) ||
           fail_on(state, "write", HISTORY_FILE, error);
}

bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error) {
    *state = (state_folder){.path = path, .lock = -1};
    settings_init(&state->settings);
    state->settings.knowledge = KNOWLEDGE_OBSERVED;
    state->settings.columns = "";
    if (access == STATE_WRITE && mkdir(path, 0777) != 0 && errno != EEXIST)
        return FAIL(error, "cannot create %s: %s", path, strerror(errno));
    state->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (state->lock < 0 ||
        !file_lock(state->lock, access == STATE_READ ? LOCK_TO_READ : LOCK_TO_WRITE))
        return FAIL(error, "cannot open and lock %s: %s", path, strerror(errno));
    if (exists(state, HISTORY_FILE))
        return read_state(state, access, error);
    if (exists(state, AGENT_FILE) || exists(state, PLAN_FILE))
        return FAIL(error, "%s is damaged: " HISTORY_FILE " is missing", path);
    return access == STATE_WRITE || FAIL(error,
                                         "%s is a folder, but no state folder; `retecs import` "
                                         "reads folders of JUnit reports",
                                         path);
}

void state_close(state_folder *state) {
    cJSON_Delete(state->agent);
    cJSON_Delete(state->start);
    cJSON_Delete(state->plan);
    free(state->former.items);
    if (state->lock >= 0)
        close(state->lock);
}

bool state_set_start(state_folder *state, const char *agent_path, retecs_error *error) {
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = agent_path}, AGENT_FILE_MIB, &whole, error))
        return false;
    const bool ok = state_text_save(state->path, START_FILE, whole.text, "", error);
    free(whole.text);
    return ok && read_start(state, error);
}

char *state_history_text(const state_folder *state, retecs_error *error) {
    const file_path path = path_in(state->path, HISTORY_FILE);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, HISTORY_MIB, &whole, error))
        return NULL;
    const size_t size = MIN(whole.size, state->history.size);
    whole.text[size] = '\0';
    if (strcmp(sha256_of(whole.text, size).hex, running_hash_text(&state->history).hex) == 0)
        return whole.text;
    free(whole.text);
    fail_history(state, error);
    return NULL;
}

static bool attach_limits(const state_folder *state, retecs_history *history, retecs_error *error) {
    history->former = allocate(state->former.count, sizeof *history->former, error);
    for (size_t i = 0; history->former && i < state->former.count; i++) {
        const former_limits *const former = &state->former.items[i];
        if (former->until > state->pruned) {
            history->former[history->former_count++] =
                (former_limits){former->until - state->pruned, former->limits};
        }
    }
    return history->former != NULL;
}

dataset *state_history(const state_folder *state, retecs_error *error) {
    read_options options = {.column = {[ROLE_DURATION] = "planned_duration"},
                            .separator = "comma",
                            .decimal = "point",
                            .duration_unit = "s",
                            .content = HOLDS_LOG,
                            .hash = true};
    carried_want_from_log(&options, &state->settings);
    char *text = state_history_text(state, error);
    const char *const heading = text ? strstr(text, ",changes\n") : NULL;
    if (heading && heading < strchr(text, '\n'))
        snprintf(options.changes_column, sizeof options.changes_column, "changes");
    const source_spec spec = {.path = state->path, .bytes = text, .size = state->history.size};
    dataset *data = text ? dataset_read(&spec, &options, error) : NULL;
    free(text);
    if (!data ||
        (carried_from_log(data->history, &state->settings, error) &&
         join_spellings(data->history, error) && attach_limits(state, data->history, error)))
        return data;
    dataset_free(data);
    return NULL;
}

short_text pruned_agent_name(size_t pruned) {
    return short_format("after-%zu.json", pruned);
}

bool state_first_agent(const state_folder *state, cJSON **agent, retecs_error *error) {
    if (state->pruned) {
        *agent = state_document_read(state->path, pruned_agent_name(state->pruned).text,
                                     agent_file_check, error);
        return *agent != NULL;
    }
    *agent = cJSON_Duplicate(state->start, true);
    return *agent || !state->start || FAIL_MEMORY(error);
}

static bool rename_agent(state_folder *state, retecs_error *error) {
    if (renameat(state->lock, NEXT_AGENT_FILE, state->lock, AGENT_FILE) != 0)
        return fail_on(state, "write", AGENT_FILE, error);
    file_sync(state->lock);
    state->unrenamed = false;
    return true;
}

/* Writes agent.next.json. Checks of the history will begin at the mark of `checked`, which also is
 * where an append begins. */
static bool announce(state_folder *state, json_builder *json, const running_hash *checked,
                     const char *digest, retecs_error *error) {
    cJSON *const pipeline =
        json_add(json, json->root, "pipeline", json_start(STATE_FORMAT, STATE_VERSION).root);
    json_add_number(json, pipeline, "cycles", (double)state->cycles);
    json_add_number(json, pipeline, "pruned", (double)state->pruned);
    json_add(json, pipeline, "planned", cJSON_CreateBool(state->planned));
    json_add_string(json, pipeline, "history_sha256", running_hash_text(&state->history).hex);
    json_add_number(json, pipeline, "history_bytes", (double)state->history.size);
    json_add_number(json, pipeline, "appended_at", (double)checked->size);
    hash_mark_to_json(json, pipeline, "history_mark", &checked->mark);
    if (state->start)
        json_add_string(json, pipeline, "start_sha256", state->start_hash.hex);
    limits_list_to_json(json, json_add(json, pipeline, "former_limits", cJSON_CreateArray()),
                        &state->former, state->pruned);
    const column_names columns = carried_columns(&state->settings);
    if (columns.text[0])
        json_add_string(json, pipeline, "columns", columns.text);
    if (state->listed)
        json_add(json, pipeline, "listed", cJSON_Duplicate(state->listed, true));
    cJSON *const learned =
        json_add(json, pipeline, "learned",
                 state->learned ? cJSON_Duplicate(state->learned, true) : cJSON_CreateArray());
    if (digest)
        json_add_string(json, learned, NULL, digest);
    if (cJSON_GetArraySize(learned) > MOST_DIGESTS)
        cJSON_DeleteItemFromArray(learned, 1); /* the first is the plan's own */
    if (!state->unrenamed || rename_agent(state, error))
        return state_document_save(state->path, NEXT_AGENT_FILE, json, error);
    cJSON_Delete(json->root);
    return false;
}

static bool replace_history(state_folder *state, json_builder *agent, const char *text,
                            const char *rows, const char *digest, retecs_error *error) {
    state->history = running_hash_from((hash_mark){0});
    running_hash_add(&state->history, text, strlen(text));
    running_hash_add(&state->history, rows, strlen(rows));
    if (!announce(state, agent, &state->history, digest, error))
        return false;
    if (state_text_save(state->path, HISTORY_FILE, text, rows, error))
        return true;
    unlinkat(state->lock, NEXT_AGENT_FILE, 0);
    return false;
}

/* False sets errno. */
static bool append_rows(const state_folder *state, const char *rows, size_t size) {
    const int history = openat(state->lock, HISTORY_FILE, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (history < 0)
        return false;
    for (ssize_t written; size && (written = write(history, rows, size)) > 0; rows += written)
        size -= (size_t)written;
    const bool ok = !size && file_sync(history);
    close(history);
    return ok;
}

static bool extend_history(state_folder *state, json_builder *agent, const char *rows,
                           const char *digest, retecs_error *error) {
    const running_hash before = state->history;
    running_hash_add(&state->history, rows, strlen(rows));
    if (!announce(state, agent, &before, digest, error))
        return false;
    if (append_rows(state, rows, strlen(rows)))
        return true;
    fail_on(state, "write", HISTORY_FILE, error);
    cut_history(state, before.size);
    return false;
}

/* A copy of the folder made with hard links must not see this one's new rows. */
static bool history_is_shared(const state_folder *state) {
    struct stat status;
    return fstatat(state->lock, HISTORY_FILE, &status, 0) == 0 && status.st_nlink > 1;
}

static bool note_limits(state_folder *state, retecs_error *error) {
    const cycle_limits now = limits_of(&state->settings);
    const cycle_limits before = state->latest;
    state->latest = now;
    return !state->cycles || limits_equal(&now, &before) ||
           limits_list_add(&state->former, state->cycles, &before, error);
}

bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest,
                  retecs_error *error) {
    if (!note_limits(state, error))
        return false;
    const bool shared = history_is_shared(state);
    char *own = shared ? state_history_text(state, error) : NULL;
    if (shared && !own)
        return false;
    state->cycles += rows[0] != '\0';
    json_builder agent = agent_file_make(run);
    const bool ok =
        own || !state->history.size
            ? replace_history(state, &agent, own ? own : STATE_HEADER, rows, digest, error)
            : extend_history(state, &agent, rows, digest, error);
    free(own);
    if (ok && rows[0])
        unlinkat(state->lock, PLAN_FILE, 0); /* it is stale by its cycle number even without this */
    return ok && rename_agent(state, error);
}

bool state_rewrite(state_folder *state, json_builder *agent, const char *text,
                   retecs_error *error) {
    return replace_history(state, agent, text, "", NULL, error) && rename_agent(state, error);
}

json_builder state_start_plan(const state_folder *state) {
    json_builder json = json_start(PLAN_FORMAT, PLAN_VERSION);
    json_add_number(&json, json.root, "cycle", (double)(state->cycles + 1));
    const cycle_limits limits = limits_of(&state->settings);
    limits_to_json(&json, json_add(&json, json.root, "limits", cJSON_CreateObject()), &limits);
    return json;
}

bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error) {
    return state_document_save(state->path, PLAN_FILE, plan, error);
}
