#include "io/store/agent_file.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/run.h"
#include "engine/settings/program_names.h"

#define FORMAT "retecs-agent"
enum { VERSION = 1 };

typedef struct {
    retecs_archive archive;
    json_builder *json;
    cJSON *state;
    /* The file's number for each test, or NO_NAME for one that is left out. NULL if all stay. */
    const uint32_t *numbers;
} json_saver;

typedef struct {
    retecs_archive archive;
    const cJSON *state;
    uint32_t *tests; /* the history's number for each of the file's tests */
    size_t test_count;
} json_loader;

static void print_value(FILE *out, retecs_type type, const void *value) {
    switch (type) {
    case RETECS_U64:
        fprintf(out, "\"%" PRIu64 "\"", *(const uint64_t *)value);
        break;
    case RETECS_FLOAT:
        fputs(short_format("%.9g", (double)*(const float *)value).text, out);
        break;
    case RETECS_DOUBLE:
        fputs(number_text(*(const double *)value).text, out);
        break;
    default:
        fprintf(out, "%" PRIu32, *(const uint32_t *)value);
    }
}

static void print_array(FILE *out, const archive_field *field, const uint32_t *numbers) {
    const char *separator = "";
    fputc('[', out);
    for (size_t i = 0; i < field->count; i++) {
        if (numbers && field->per_test && numbers[i] == NO_NAME)
            continue;
        const void *value = field->first + i * field->stride;
        if (numbers && field->type == RETECS_TEST)
            value = &numbers[*(const uint32_t *)value];
        fputs(separator, out);
        print_value(out, field->type, value);
        separator = ",";
    }
    fputc(']', out);
}

/* An array goes in as one piece of text. As cJSON items, its numbers would be inexact and take ten
 * times the memory. */
static bool save_field(retecs_archive *archive, const archive_field *field) {
    const json_saver *const self = (json_saver *)archive;
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return false;
    print_array(out, field, self->numbers);

    const bool written = !ferror(out);
    const bool closed = fclose(out) == 0;
    if (written && closed)
        json_add(self->json, self->state, field->name, cJSON_CreateRaw(text));
    free(text);
    return written && closed;
}

static bool save_text(retecs_archive *archive, const char *name, char **text) {
    const json_saver *const self = (json_saver *)archive;
    cJSON *const item = *text ? cJSON_CreateString(*text) : cJSON_CreateNull();
    return json_add(self->json, self->state, name, item) != NULL;
}

/* Numbers the kept tests from 0, and gives the others NO_NAME. NULL if out of memory. */
static uint32_t *number_kept_tests(const uint8_t *kept, size_t tests) {
    uint32_t *const numbers = allocate(tests, sizeof *numbers, NULL);
    if (!numbers)
        return NULL;
    uint32_t count = 0;
    for (size_t test = 0; test < tests; test++) {
        numbers[test] = NO_NAME;
        if (kept[test])
            numbers[test] = count++;
    }
    return numbers;
}

static void add_test_names(json_builder *json, const retecs_run *run, const uint8_t *kept) {
    cJSON *const tests = json_add(json, json->root, "tests", cJSON_CreateArray());
    for (uint32_t test = 0; test < run->tests; test++) {
        if (!kept || kept[test])
            json_add_string(json, tests, NULL, retecs_history_test_name(run->history, test));
    }
}

json_builder agent_file_make_for(retecs_run *run, const uint8_t *kept) {
    json_builder json = json_start(FORMAT, VERSION);
    const stage *const latest = run_stage_at(run, MAX(run->done, 1));
    settings_to_json(&json, json.root, "settings", &latest->settings);
    json_add_number(&json, json.root, "cycles", (double)(run->age + run->done));
    add_test_names(&json, run, kept);

    uint32_t *const numbers = kept ? number_kept_tests(kept, run->tests) : NULL;
    if (kept && !numbers)
        json.failed = true;
    json_saver saver = {
        .archive = {.move = save_field, .move_text = save_text, .error = &json.problem},
        .json = &json,
        .state = json_add(&json, json.root, "state", cJSON_CreateObject()),
        .numbers = numbers,
    };
    if (!run_transfer(run, &saver.archive))
        json.failed = true;
    free(numbers);
    return json;
}

json_builder agent_file_make(retecs_run *run) {
    return agent_file_make_for(run, NULL);
}

bool retecs_run_save_agent(retecs_run *run, const char *path, retecs_error *error) {
    json_builder json = agent_file_make(run);
    return json_save(&json, path, error);
}

static bool is_index_below(double number, double end) {
    return number >= 0 && number == floor(number) && number < end;
}

/* False if the item is no value of that type. */
static bool load_value(const json_loader *self, retecs_type type, const cJSON *item, void *value) {
    /* A JSON number cannot hold 64 bits exactly, so those are written as text. */
    if (type == RETECS_U64)
        return cJSON_IsString(item) && unsigned_parse(item->valuestring, value);

    const double number = cJSON_GetNumberValue(item);
    if (!isfinite(number))
        return false;
    switch (type) {
    case RETECS_DOUBLE:
        *(double *)value = number;
        return true;
    case RETECS_FLOAT:
        if (fabs(number) > FLT_MAX)
            return false;
        *(float *)value = (float)number;
        return true;
    case RETECS_TEST:
        if (!is_index_below(number, (double)self->test_count))
            return false;
        *(uint32_t *)value = self->tests[(size_t)number];
        return true;
    default:
        if (!is_index_below(number, (double)INT32_MAX + 1))
            return false;
        *(uint32_t *)value = (uint32_t)number;
        return true;
    }
}

static bool load_field(retecs_archive *archive, const archive_field *field) {
    const json_loader *const self = (json_loader *)archive;
    const cJSON *const array = json_get(self->state, field->name);
    const size_t count = field->per_test ? self->test_count : field->count;
    if (!cJSON_IsArray(array) || (size_t)cJSON_GetArraySize(array) != count) {
        return FAIL(archive->error, "'%s' must be a list of %s", field->name,
                    counted(count, "value").text);
    }

    size_t i = 0;
    const cJSON *item;
    cJSON_ArrayForEach(item, array) {
        const size_t place = field->per_test ? self->tests[i] : i;
        if (!load_value(self, field->type, item, field->first + place * field->stride))
            return FAIL(archive->error, "value %zu of '%s' is not valid", i + 1, field->name);
        i++;
    }
    return true;
}

static bool load_text(retecs_archive *archive, const char *name, char **text) {
    const json_loader *const self = (json_loader *)archive;
    const cJSON *const item = json_get(self->state, name);
    if (cJSON_IsNull(item))
        return true;
    if (!cJSON_IsString(item))
        return FAIL(archive->error, "'%s' must be a text", name);
    *text = strdup(item->valuestring);
    if (!*text)
        return FAIL_MEMORY(archive->error);
    return true;
}

static bool holds_field(const retecs_archive *archive, const char *name) {
    return json_get(((const json_loader *)archive)->state, name) != NULL;
}

bool agent_file_check(const cJSON *document, retecs_error *error) {
    if (!json_check_format(document, FORMAT, VERSION, error))
        return false;
    size_t cycles;
    if (!json_count(document, "cycles", 0, INT32_MAX, &cycles, error))
        return false;
    if (!cJSON_IsArray(json_get(document, "tests")))
        return FAIL(error, "'tests' must be a list of names");
    if (!cJSON_IsObject(json_get(document, "state")))
        return FAIL(error, "'state' must be an object");
    return true;
}

cJSON *agent_file_read(const source_spec *spec, sha256_text *hash, retecs_error *error) {
    cJSON *const document = json_read(spec, AGENT_FILE_MIB, hash, error);
    if (!document)
        return NULL;
    if (!agent_file_check(document, error)) {
        error_prefix(error, "%s", spec->path);
        cJSON_Delete(document);
        return NULL;
    }
    return document;
}

bool agent_file_settings(const cJSON *document, retecs_settings *settings, retecs_error *error) {
    if (!settings_from_json(json_get(document, "settings"), settings, NULL, error))
        return false;
    /* The next history may lack the columns that `recorded` reads. */
    if (settings->knowledge == KNOWLEDGE_RECORDED)
        settings->knowledge = KNOWLEDGE_AUTO;
    return true;
}

/* The name is compared as text, since it may be that of a library user's own agent. A program may
 * have been opened under another path. */
static bool names_the_agent(const char *name, const retecs_agent_type *agent) {
    if (strcmp(name, agent->name) == 0)
        return true;
    return names_a_program(name) && opened_agent(name, NULL) == agent;
}

/* Whether a setting shapes what was learned, so that it must be as it was saved. The agent is
 * compared by itself. */
static bool must_match(const setting *which) {
    const bool is_knowledge = which->names == knowledge_name_at;
    const bool is_preset = which->offset == offsetof(retecs_settings, preset);
    return which->fixed && which->type != SET_AGENT && !is_knowledge && !is_preset;
}

static bool check_fit(const cJSON *document, const retecs_settings *settings, retecs_error *error) {
    const cJSON *const stored = json_get(document, "settings");
    const char *const name = json_string(stored, "agent");
    if (!name)
        return FAIL(error, "'settings' must name the agent");
    if (!names_the_agent(name, settings->agent)) {
        return FAIL_USAGE(error, "agent is %s, but the saved agent is a %.40s",
                          settings->agent->name, name);
    }

    bool skip[MAX_SETTINGS] = {0};
    FOR_EACH_SETTING(which, settings)
        skip[which->index] = !must_match(which);

    /* A file leaves out an optional setting that has its default. */
    retecs_settings saved = *settings;
    FOR_EACH_SETTING(which, NULL) {
        if (which->optional && which->fixed)
            setting_parse(which, &saved, which->initial, NULL);
    }
    if (!settings_from_json(stored, &saved, skip, error))
        return false;
    if (!settings_check_change(&saved, settings, error))
        return FAIL_WITHIN(error, "the saved agent does not fit");
    return true;
}

static bool match_tests(json_loader *loader, const cJSON *names, retecs_history *history,
                        retecs_error *error) {
    loader->tests = allocate((size_t)cJSON_GetArraySize(names), sizeof *loader->tests, error);
    if (!loader->tests)
        return false;
    const cJSON *name;
    cJSON_ArrayForEach(name, names) {
        if (!cJSON_IsString(name))
            return FAIL(error, "'tests' must be a list of names");
        /* Adding may move the table, so a known name is only looked up: other threads may be
         * reading it. */
        const size_t length = strlen(name->valuestring);
        uint32_t test = names_find(&history->names, name->valuestring, length);
        if (test == NO_NAME)
            test = names_add(&history->names, name->valuestring, length);
        if (test == NO_NAME)
            return FAIL_MEMORY(error);
        loader->tests[loader->test_count++] = test;
    }
    return true;
}

static json_loader loader_of(const cJSON *document, retecs_error *error) {
    json_loader loader = {
        .archive.move = load_field,
        .archive.move_text = load_text,
        .archive.holds = holds_field,
        .archive.loading = true,
        .archive.error = error,
        .state = json_get(document, "state"),
    };
    /* This bounds the lengths that the file may claim, so that a damaged one cannot ask for much
     * memory. */
    const cJSON *field;
    cJSON_ArrayForEach(field, loader.state) {
        const size_t length = (size_t)cJSON_GetArraySize(field) + 2;
        loader.archive.longest = MAX(loader.archive.longest, length);
    }
    return loader;
}

static bool load_into(retecs_run *run, const cJSON *document, json_loader *loader,
                      retecs_error *error) {
    if (!json_count(document, "cycles", 0, INT32_MAX, &run->age, error))
        return false;
    return run_transfer(run, &loader->archive);
}

retecs_run *agent_file_resume(const cJSON *document, retecs_history *history,
                              const retecs_settings *settings, run_options options,
                              retecs_error *error) {
    if (!document)
        return run_new(history, settings, options, error);
    if (!check_fit(document, settings, error))
        return NULL;

    json_loader loader = loader_of(document, error);
    retecs_run *run = NULL;
    if (match_tests(&loader, json_get(document, "tests"), history, error))
        run = run_new(history, settings, options, error);
    if (run && !load_into(run, document, &loader, error)) {
        error_prefix(error, "the saved agent is damaged");
        retecs_run_free(run);
        run = NULL;
    }
    free(loader.tests);
    return run;
}

static retecs_run *resume_as_saved(const cJSON *document, retecs_history *history,
                                   retecs_error *error) {
    retecs_settings saved;
    settings_init(&saved);
    if (!agent_file_settings(document, &saved, error))
        return NULL;
    return agent_file_resume(document, history, &saved, FULL_RUN, error);
}

retecs_run *retecs_run_resume(retecs_history *history, const retecs_settings *settings,
                              const char *path, retecs_error *error) {
    cJSON *const document = agent_file_read(&(source_spec){.path = path}, NULL, error);
    if (!document)
        return NULL;

    retecs_run *run;
    if (settings) {
        run = agent_file_resume(document, history, settings, FULL_RUN, error);
    } else {
        run = resume_as_saved(document, history, error);
    }
    if (!run)
        error_prefix(error, "%s", path);
    cJSON_Delete(document);
    return run;
}
