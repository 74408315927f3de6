#include "pipeline/state_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/strings.h"
#include "base/system.h"
#include "io/csv/history_csv.h"
#include "io/store/output.h"

#define STATE_FORMAT "retecs-state"
#define PLAN_FORMAT "retecs-plan"
#define HISTORY "history.csv"
#define AGENT "agent.json"
#define NEXT_AGENT "agent.next.json"
#define START "start.json"
#define PLAN "plan.json"
enum { VERSION = 1, HISTORY_MIB = 8192, HEX = 64, MOST_DIGESTS = 256 };

typedef struct {
    char text[4200];
} file_path;

static file_path path_of(const state_folder *state, const char *name) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", state->path, name);
    return path;
}

static bool exists(const state_folder *state, const char *name) {
    return faccessat(state->lock, name, F_OK, 0) == 0;
}

/* A document's last value is its checksum: the hash of all the text before it. */
static char *checksum_in(char *text) {
    char *const quote = strrchr(text, '"');
    return quote && quote - text > HEX ? quote - HEX : NULL;
}

static bool checksum_holds(char *text) {
    const char *const place = checksum_in(text);
    return place && memcmp(place, sha256_of(text, (size_t)(place - text)).hex, HEX) == 0;
}

static bool save_text(const state_folder *state, const char *name, const char *first, const char *second,
                      retecs_error *error) {
    const file_path path = path_of(state, name);
    output out;
    if (!output_open(&out, path.text, error)) return false;
    fputs(first, out.file);
    fputs(second, out.file);
    return output_commit(&out, error);
}

static bool save_document(const state_folder *state, const char *name, json_builder *json, retecs_error *error) {
    json_add_string(json, json->root, "checksum", sha256_of("", 0).hex);
    char *text = json_print(json, error), *const place = text ? checksum_in(text) : NULL;
    if (place) memcpy(place, sha256_of(text, (size_t)(place - text)).hex, HEX);
    const bool ok = place && save_text(state, name, text, "\n", error);
    free(text);
    return ok;
}

static bool check_agent(const cJSON *document, retecs_error *error) {
    return agent_file_check(document, error) &&
           json_check_format(json_get(document, "pipeline"), STATE_FORMAT, VERSION, error);
}

static bool check_plan(const cJSON *document, retecs_error *error) {
    return json_check_format(document, PLAN_FORMAT, VERSION, error);
}

/* The version is checked before the checksum, so that a newer file is not called damaged. */
static cJSON *read_document(const state_folder *state, const char *name, bool (*check)(const cJSON *, retecs_error *),
                            retecs_error *error) {
    const file_path path = path_of(state, name);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, AGENT_FILE_MIB, &whole, error)) return NULL;
    cJSON *document = json_parse(whole.text, whole.size, error);
    const bool parsed = document != NULL;
    const bool ok = parsed && check(document, error) &&
                    (checksum_holds(whole.text) || FAIL(error, "it is damaged: its checksum does not match"));
    free(whole.text);
    if (ok) return document;
    error_prefix(error, "%s%s", path.text, parsed ? "" : " is damaged");
    cJSON_Delete(document);
    return NULL;
}

cJSON *state_read_agent(const state_folder *state, retecs_error *error) {
    return read_document(state, AGENT, check_agent, error);
}

static bool names_hash(const cJSON *agent, const char *key, const sha256_text *hash) {
    const char *const stored = json_string(json_get(agent, "pipeline"), key);
    return stored && strcmp(stored, hash->hex) == 0;
}

static bool find_agent(state_folder *state, retecs_error *error) {
    if (exists(state, AGENT)) {
        state->agent = state_read_agent(state, error);
        if (!state->agent || names_hash(state->agent, "history_sha256", &state->history.hash))
            return state->agent != NULL;
    }
    const bool had_agent = state->agent != NULL;
    cJSON_Delete(state->agent);
    state->agent = exists(state, NEXT_AGENT) ? read_document(state, NEXT_AGENT, check_agent, NULL) : NULL;
    state->unrenamed = names_hash(state->agent, "history_sha256", &state->history.hash);
    return state->unrenamed ||
           FAIL(error, "%s is damaged: %s", state->path,
                had_agent ? HISTORY " is not the history that " AGENT " has learned" : AGENT " is missing");
}

static bool read_start(state_folder *state, retecs_error *error) {
    const file_path path = path_of(state, START);
    state->start = agent_file_read(&(source_spec){.path = path.text}, &state->start_hash, error);
    return state->start != NULL;
}

static bool read_state(state_folder *state, retecs_error *error) {
    const file_path history = path_of(state, HISTORY);
    if (!source_read_all(&(source_spec){.path = history.text, .hash = true}, HISTORY_MIB, &state->history, error) ||
        !find_agent(state, error))
        return false;
    const cJSON *const pipeline = json_get(state->agent, "pipeline");
    state->planned = cJSON_IsTrue(json_get(pipeline, "planned"));
    state->learned = json_get(pipeline, "learned");
    if (!json_count(pipeline, "cycles", 0, INT32_MAX, &state->cycles, error) ||
        !agent_file_settings(state->agent, &state->settings, error))
        return FAIL_WITHIN(error, "%s", path_of(state, AGENT).text);
    if (json_get(pipeline, "start_sha256") && !read_start(state, error)) return false;
    if (state->start && !names_hash(state->agent, "start_sha256", &state->start_hash))
        return FAIL(error, "%s is damaged: " START " has changed", state->path);
    if (!exists(state, PLAN)) return true;
    state->plan = read_document(state, PLAN, check_plan, error);
    if (!state->plan) return false;
    if (cJSON_GetNumberValue(json_get(state->plan, "cycle")) != (double)(state->cycles + 1)) {
        cJSON_Delete(state->plan);
        state->plan = NULL;
    }
    return true;
}

bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error) {
    *state = (state_folder){.path = path, .lock = -1};
    settings_init(&state->settings);
    state->settings.knowledge = KNOWLEDGE_OBSERVED;
    if (access == STATE_WRITE && mkdir(path, 0777) != 0 && errno != EEXIST)
        return FAIL(error, "cannot create %s: %s", path, strerror(errno));
    state->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (state->lock < 0 || !file_lock(state->lock, access == STATE_WRITE ? LOCK_TO_WRITE : LOCK_TO_READ))
        return FAIL(error, "cannot open and lock %s: %s", path, strerror(errno));
    if (exists(state, HISTORY)) return read_state(state, error);
    if (exists(state, AGENT) || exists(state, PLAN)) return FAIL(error, "%s is damaged: " HISTORY " is missing", path);
    return access == STATE_WRITE ||
           FAIL(error, "%s is a folder, but no state folder; `retecs import` reads folders of JUnit reports", path);
}

void state_close(state_folder *state) {
    cJSON_Delete(state->agent);
    cJSON_Delete(state->start);
    cJSON_Delete(state->plan);
    free(state->history.text);
    if (state->lock >= 0) close(state->lock);
}

dataset *state_history(const state_folder *state, retecs_error *error) {
    const read_options options = {.column = {[ROLE_DURATION] = "planned_duration"},
                                  .separator = "comma",
                                  .decimal = "point",
                                  .duration_unit = "s",
                                  .content = HOLDS_LOG,
                                  .hash = true};
    return dataset_read(&(source_spec){.path = state->path, .bytes = state->history.text, .size = state->history.size},
                        &options, error);
}

bool state_set_start(state_folder *state, const char *agent_path, retecs_error *error) {
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = agent_path}, AGENT_FILE_MIB, &whole, error)) return false;
    const bool ok = save_text(state, START, whole.text, "", error);
    free(whole.text);
    return ok && read_start(state, error);
}

static bool rename_agent(state_folder *state, retecs_error *error) {
    if (renameat(state->lock, NEXT_AGENT, state->lock, AGENT) != 0)
        return FAIL(error, "cannot write %s: %s", path_of(state, AGENT).text, strerror(errno));
    file_sync(state->lock);
    state->unrenamed = false;
    return true;
}

static json_builder describe(const state_folder *state, retecs_run *run, const char *digest) {
    json_builder json = agent_file_make(run);
    cJSON *const pipeline = json_add(&json, json.root, "pipeline", json_start(STATE_FORMAT, VERSION).root);
    json_add_number(&json, pipeline, "cycles", (double)state->cycles);
    json_add(&json, pipeline, "planned", cJSON_CreateBool(state->planned));
    json_add_string(&json, pipeline, "history_sha256", state->history.hash.hex);
    if (state->start) json_add_string(&json, pipeline, "start_sha256", state->start_hash.hex);
    cJSON *const learned = json_add(&json, pipeline, "learned",
                                    state->learned ? cJSON_Duplicate(state->learned, true) : cJSON_CreateArray());
    if (digest) json_add_string(&json, learned, NULL, digest);
    if (cJSON_GetArraySize(learned) > MOST_DIGESTS)
        cJSON_DeleteItemFromArray(learned, 1); /* the first is the plan's own */
    return json;
}

bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest, retecs_error *error) {
    if (state->unrenamed && !rename_agent(state, error)) return false;
    char *text = string_format("%s%s", state->history.text ? state->history.text : STATE_HEADER, rows);
    if (!text) return FAIL_MEMORY(error);
    free(state->history.text);
    state->history = (whole_text){text, strlen(text), false, sha256_of(text, strlen(text)), false};
    state->cycles += rows[0] != '\0';
    json_builder json = describe(state, run, digest);
    if (!save_document(state, NEXT_AGENT, &json, error)) return false;
    if (!save_text(state, HISTORY, text, "", error)) {
        unlinkat(state->lock, NEXT_AGENT, 0);
        return false;
    }
    if (rows[0]) unlinkat(state->lock, PLAN, 0); /* it is stale by its cycle number even if this never happens */
    return rename_agent(state, error);
}

json_builder state_start_plan(const state_folder *state) {
    json_builder json = json_start(PLAN_FORMAT, VERSION);
    json_add_number(&json, json.root, "cycle", (double)(state->cycles + 1));
    return json;
}

bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error) {
    return save_document(state, PLAN, plan, error);
}
