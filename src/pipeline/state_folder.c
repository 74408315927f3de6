#include "pipeline/state_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/system.h"
#include "io/csv/history_csv.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"

enum { HISTORY_MIB = 8192 };

static bool exists(const state_folder *state, const char *name) {
    return faccessat(state->lock, name, F_OK, 0) == 0;
}

bool state_fail_on(const state_folder *state, const char *verb, const char *name,
                   retecs_error *error) {
    const int cause = errno;
    return FAIL(error, "cannot %s %s: %s", verb, path_in(state->path, name).text, strerror(cause));
}

static bool fail_on_other_history(const state_folder *state, retecs_error *error) {
    return state_file_changed(state->path, HISTORY_FILE,
                              HISTORY_FILE " is not the history that " AGENT_FILE " has learned",
                              error);
}

/* The part of an agent's document that describes the state folder. */
static const cJSON *pipeline_part(const cJSON *agent) {
    return json_get(agent, "pipeline");
}

static bool has_hash(const cJSON *agent, const char *key, sha256_text hash) {
    const char *const stored = json_string(pipeline_part(agent), key);
    return stored && strcmp(stored, hash.hex) == 0;
}

/* The count is 0 if the agent's document does not have it. */
static size_t stored_count(const cJSON *agent, const char *key) {
    size_t count;
    if (!json_count(pipeline_part(agent), key, 0, SIZE_MAX / CHAR_BIT, &count, NULL))
        return 0;
    return count;
}

static bool check_agent(const cJSON *document, retecs_error *error) {
    if (!agent_file_check(document, error))
        return false;
    return json_check_format(pipeline_part(document), STATE_FORMAT, STATE_VERSION, error);
}

static bool check_plan(const cJSON *document, retecs_error *error) {
    return json_check_format(document, PLAN_FORMAT, PLAN_VERSION, error);
}

cJSON *state_read_agent(const state_folder *state, retecs_error *error) {
    return state_document_read(state->path, AGENT_FILE, check_agent, error);
}

/* Tells whether the agent has learned exactly the first `size` bytes of the history, and leaves
 * their hash in the state. A read that fails leaves errno set. */
static bool has_learned(state_folder *state, const cJSON *agent, int history, size_t size) {
    if (!agent)
        return false;
    const hash_mark mark = hash_mark_from_json(json_get(pipeline_part(agent), "history_mark"));
    state->history_hash = running_hash_from(mark);
    if (!running_hash_read(&state->history_hash, history, size))
        return false;
    if (state->history_hash.size != size)
        return false;
    return has_hash(agent, "history_sha256", running_hash_text(&state->history_hash));
}

/* Works out how far the latest commit got, and notes it in `unrenamed` or `torn` if it did not
 * finish. `next` is the document in agent.next.json, or NULL. */
static bool match_history(state_folder *state, const cJSON *next, int history, size_t size,
                          retecs_error *error) {
    const size_t append_start = stored_count(next, "appended_at");
    const size_t append_end = stored_count(next, "history_bytes");
    const bool ends_within_append = append_start < size && size <= append_end;

    errno = 0;
    if (has_learned(state, state->agent, history, size))
        return true;
    if (has_learned(state, next, history, size)) {
        state->unrenamed = true;
        return true;
    }
    if (ends_within_append && has_learned(state, state->agent, history, append_start)) {
        state->torn = true;
        return true;
    }

    if (errno)
        return state_fail_on(state, "read", HISTORY_FILE, error);
    if (!state->agent)
        return FAIL(error, "%s is damaged: " AGENT_FILE " is missing", state->path);
    return fail_on_other_history(state, error);
}

/* Makes the state's agent the one that has learned the history. */
static bool choose_agent(state_folder *state, int history, retecs_error *error) {
    struct stat status;
    if (fstat(history, &status) != 0)
        return state_fail_on(state, "read", HISTORY_FILE, error);

    if (exists(state, AGENT_FILE)) {
        state->agent = state_read_agent(state, error);
        if (!state->agent)
            return false;
    }
    cJSON *next = NULL;
    if (exists(state, NEXT_AGENT_FILE))
        next = state_document_read(state->path, NEXT_AGENT_FILE, check_agent, NULL);

    const bool matched = match_history(state, next, history, (size_t)status.st_size, error);
    if (state->unrenamed) {
        cJSON_Delete(state->agent);
        state->agent = next;
    } else {
        cJSON_Delete(next);
    }
    return matched;
}

/* Fills in the members of the state that its agent's document holds. */
static bool unpack_agent(state_folder *state, retecs_error *error) {
    const cJSON *const pipeline = pipeline_part(state->agent);
    state->planned = cJSON_IsTrue(json_get(pipeline, "planned"));
    state->learned = json_get(pipeline, "learned");
    state->listed = json_get(pipeline, "listed");
    state->pruned = stored_count(state->agent, "pruned");
    if (!json_count(pipeline, "cycles", state->pruned, INT32_MAX, &state->cycles, error))
        return false;
    if (!limits_list_from_json(json_get(pipeline, "former_limits"), &state->former, error))
        return false;

    /* The list is absent if no column is carried, as in a folder from before rewards read any. */
    const char *const columns = json_string(pipeline, "columns");
    if (!settings_use_columns(&state->settings, columns ? columns : "", error))
        return false;
    if (!agent_file_settings(state->agent, &state->settings, error))
        return false;
    state->latest = limits_of(&state->settings);
    return true;
}

static bool read_agent(state_folder *state, retecs_error *error) {
    const int history = openat(state->lock, HISTORY_FILE, O_RDONLY | O_CLOEXEC);
    if (history < 0)
        return state_fail_on(state, "read", HISTORY_FILE, error);
    const bool chosen = choose_agent(state, history, error);
    close(history);
    if (!chosen)
        return false;

    if (!unpack_agent(state, error))
        return FAIL_WITHIN(error, "%s", path_in(state->path, AGENT_FILE).text);
    return true;
}

static bool read_start(state_folder *state, retecs_error *error) {
    const file_path path = path_in(state->path, START_FILE);
    state->start = agent_file_read(&(source_spec){.path = path.text}, &state->start_hash, error);
    return state->start != NULL;
}

/* Reads start.json if the state began from it, and checks that it is still the same. */
static bool read_start_if_named(state_folder *state, retecs_error *error) {
    if (!json_get(pipeline_part(state->agent), "start_sha256"))
        return true;
    if (!read_start(state, error))
        return false;
    if (!has_hash(state->agent, "start_sha256", state->start_hash))
        return state_file_changed(state->path, START_FILE, START_FILE " has changed", error);
    return true;
}

static bool read_plan(state_folder *state, state_access access, retecs_error *error) {
    state->plan = state_document_read(state->path, PLAN_FILE, check_plan, error);
    if (!state->plan)
        return false;

    const double planned_cycle = cJSON_GetNumberValue(json_get(state->plan, "cycle"));
    const bool is_stale = planned_cycle != (double)(state->cycles + 1);
    if (is_stale) {
        cJSON_Delete(state->plan);
        state->plan = NULL;
        return true;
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

bool state_cut_history(const state_folder *state, size_t size) {
    const int history = openat(state->lock, HISTORY_FILE, O_WRONLY | O_CLOEXEC);
    if (history < 0)
        return false;
    const bool is_cut = ftruncate(history, (off_t)size) == 0 && file_sync(history);
    close(history);
    if (!is_cut)
        return false;

    /* agent.next.json goes last, since without it the extra bytes would look like damage. */
    unlinkat(state->lock, NEXT_AGENT_FILE, 0);
    return true;
}

static bool read_state(state_folder *state, state_access access, retecs_error *error) {
    if (!read_agent(state, error))
        return false;
    if (!read_start_if_named(state, error))
        return false;
    if (exists(state, PLAN_FILE) && !read_plan(state, access, error))
        return false;

    if (!state->torn || access == STATE_READ)
        return true;
    if (!state_cut_history(state, state->history_hash.size))
        return state_fail_on(state, "write", HISTORY_FILE, error);
    return true;
}

/* A failure sets errno. */
static bool lock_folder(state_folder *state, state_access access) {
    state->lock = open(state->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (state->lock < 0)
        return false;
    return file_lock(state->lock, access == STATE_READ ? LOCK_TO_READ : LOCK_TO_WRITE);
}

bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error) {
    *state = (state_folder){.path = path, .lock = -1};
    settings_init(&state->settings);
    state->settings.knowledge = KNOWLEDGE_OBSERVED;
    state->settings.columns = "";

    if (access == STATE_WRITE) {
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return FAIL(error, "cannot create %s: %s", path, strerror(errno));
    }
    if (!lock_folder(state, access))
        return FAIL(error, "cannot open and lock %s: %s", path, strerror(errno));

    if (exists(state, HISTORY_FILE))
        return read_state(state, access, error);
    if (exists(state, AGENT_FILE) || exists(state, PLAN_FILE))
        return FAIL(error, "%s is damaged: " HISTORY_FILE " is missing", path);
    if (access != STATE_WRITE) {
        return FAIL(error,
                    "%s is a folder, but no state folder; `retecs import` "
                    "reads folders of JUnit reports",
                    path);
    }
    return true;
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
    const bool saved = state_text_save(state->path, START_FILE, whole.text, "", error);
    free(whole.text);
    if (!saved)
        return false;
    return read_start(state, error);
}

char *state_history_text(const state_folder *state, retecs_error *error) {
    const file_path path = path_in(state->path, HISTORY_FILE);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, HISTORY_MIB, &whole, error))
        return NULL;

    const size_t committed = MIN(whole.size, state->history_hash.size);
    whole.text[committed] = '\0';
    const sha256_text found = sha256_of(whole.text, committed);
    const sha256_text expected = running_hash_text(&state->history_hash);
    if (strcmp(found.hex, expected.hex) == 0)
        return whole.text;
    free(whole.text);
    fail_on_other_history(state, error);
    return NULL;
}

static bool header_has_changes(const char *text) {
    const char *const heading = strstr(text, ",changes\n");
    return heading && heading < strchr(text, '\n');
}

static dataset *parse_log(const state_folder *state, const char *text, retecs_error *error) {
    read_options options = {
        .column = {[ROLE_DURATION] = "planned_duration"},
        .separator = "comma",
        .decimal = "point",
        .duration_unit = "s",
        .content = HOLDS_LOG,
        .hash = true,
    };
    carried_want_from_log(&options, &state->settings);
    if (header_has_changes(text))
        snprintf(options.changes_column, sizeof options.changes_column, "changes");

    const source_spec spec = {.path = state->path, .bytes = text, .size = state->history_hash.size};
    return dataset_read(&spec, &options, error);
}

/* The state counts its cycles from the very first, and the log from the first that is left. */
static bool attach_former_limits(const state_folder *state, retecs_history *log,
                                 retecs_error *error) {
    log->former = allocate(state->former.count, sizeof *log->former, error);
    if (!log->former)
        return false;
    for (size_t i = 0; i < state->former.count; i++) {
        former_limits former = state->former.items[i];
        if (former.until <= state->pruned)
            continue;
        former.until -= state->pruned;
        log->former[log->former_count++] = former;
    }
    return true;
}

static bool prepare_for_replay(const state_folder *state, retecs_history *log,
                               retecs_error *error) {
    if (!carried_from_log(log, &state->settings, error))
        return false;
    if (!join_spellings(log, error))
        return false;
    return attach_former_limits(state, log, error);
}

dataset *state_history(const state_folder *state, retecs_error *error) {
    char *const text = state_history_text(state, error);
    if (!text)
        return NULL;
    dataset *const data = parse_log(state, text, error);
    free(text);
    if (!data)
        return NULL;

    if (!prepare_for_replay(state, data->history, error)) {
        dataset_free(data);
        return NULL;
    }
    return data;
}

short_text pruned_agent_name(size_t pruned) {
    return short_format("after-%zu.json", pruned);
}

bool state_first_agent(const state_folder *state, cJSON **agent, retecs_error *error) {
    if (state->pruned) {
        const short_text name = pruned_agent_name(state->pruned);
        *agent = state_document_read(state->path, name.text, agent_file_check, error);
        return *agent != NULL;
    }
    *agent = cJSON_Duplicate(state->start, true);
    if (state->start && !*agent)
        return FAIL_MEMORY(error);
    return true;
}
