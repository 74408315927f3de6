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
    const uint32_t
        *numbers; /* the file's number for each test, NO_NAME for one left out; NULL if all stay */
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

/* An array goes in as one piece of text: as cJSON items its numbers would be inexact and ten times
 * as large. */
static bool save_field(retecs_archive *archive, const archive_field *field) {
    const json_saver *const self = (json_saver *)archive;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return false;
    fputc('[', out);
    for (size_t i = 0, printed = 0; i < field->count; i++) {
        if (self->numbers && field->per_test && self->numbers[i] == NO_NAME)
            continue;
        if (printed++)
            fputc(',', out);
        const void *value = field->first + i * field->stride;
        if (self->numbers && field->type == RETECS_TEST)
            value = &self->numbers[*(const uint32_t *)value];
        print_value(out, field->type, value);
    }
    fputc(']', out);
    const bool written = !ferror(out);
    const bool ok = fclose(out) == 0 && written;
    if (ok)
        json_add(self->json, self->state, field->name, cJSON_CreateRaw(text));
    free(text);
    return ok;
}

static bool save_text(retecs_archive *archive, const char *name, char **text) {
    const json_saver *const self = (json_saver *)archive;
    return json_add(self->json, self->state, name,
                    *text ? cJSON_CreateString(*text) : cJSON_CreateNull()) != NULL;
}

json_builder agent_file_make_for(retecs_run *run, const uint8_t *kept) {
    json_builder json = json_start(FORMAT, VERSION);
    settings_to_json(&json, json.root, "settings", &run_stage_at(run, MAX(run->done, 1))->settings);
    json_add_number(&json, json.root, "cycles", (double)(run->age + run->done));
    cJSON *const tests = json_add(&json, json.root, "tests", cJSON_CreateArray());
    uint32_t *numbers = kept ? allocate(run->tests, sizeof *numbers, NULL) : NULL;
    if (kept && !numbers)
        json.failed = true;
    for (uint32_t test = 0, count = 0; test < run->tests; test++) {
        if (numbers)
            numbers[test] = kept[test] ? count++ : NO_NAME;
        if (!kept || kept[test])
            json_add_string(&json, tests, NULL, retecs_history_test_name(run->history, test));
    }
    json_saver saver = {{.move = save_field, .move_text = save_text, .error = &json.problem},
                        &json,
                        json_add(&json, json.root, "state", cJSON_CreateObject()),
                        numbers};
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

static bool load_value(const json_loader *self, retecs_type type, const cJSON *item, void *value) {
    if (type == RETECS_U64)
        return cJSON_IsString(item) && unsigned_parse(item->valuestring, value);
    const double number = cJSON_GetNumberValue(item);
    if (!(fabs(number) <= (type == RETECS_FLOAT ? FLT_MAX : DBL_MAX)))
        return false;
    if (type == RETECS_FLOAT) {
        *(float *)value = (float)number;
    } else if (type == RETECS_DOUBLE) {
        *(double *)value = number;
    } else {
        if (number < 0 || number != floor(number) ||
            number >= (type == RETECS_TEST ? (double)self->test_count : 0x1p31))
            return false;
        *(uint32_t *)value = type == RETECS_TEST ? self->tests[(size_t)number] : (uint32_t)number;
    }
    return true;
}

static bool load_field(retecs_archive *archive, const archive_field *field) {
    const json_loader *const self = (json_loader *)archive;
    const cJSON *const array = json_get(self->state, field->name);
    const cJSON *item;
    const size_t count = field->per_test ? self->test_count : field->count;
    if (!cJSON_IsArray(array) || (size_t)cJSON_GetArraySize(array) != count) {
        return FAIL(archive->error, "'%s' must be a list of %s", field->name,
                    counted(count, "value").text);
    }
    size_t i = 0;
    cJSON_ArrayForEach(item, array) {
        if (!load_value(self, field->type, item,
                        field->first + (field->per_test ? self->tests[i] : i) * field->stride))
            return FAIL(archive->error, "value %zu of '%s' is not valid", i + 1, field->name);
        i++;
    }
    return true;
}

static bool load_text(retecs_archive *archive, const char *name, char **text) {
    const cJSON *const item = json_get(((json_loader *)archive)->state, name);
    if (!cJSON_IsString(item))
        return cJSON_IsNull(item) || FAIL(archive->error, "'%s' must be a text", name);
    *text = strdup(item->valuestring);
    return *text || FAIL_MEMORY(archive->error);
}

static bool holds_field(const retecs_archive *archive, const char *name) {
    return json_get(((const json_loader *)archive)->state, name) != NULL;
}

bool agent_file_check(const cJSON *document, retecs_error *error) {
    size_t cycles;
    return json_check_format(document, FORMAT, VERSION, error) &&
           json_count(document, "cycles", 0, INT32_MAX, &cycles, error) &&
           (cJSON_IsArray(json_get(document, "tests")) ||
            FAIL(error, "'tests' must be a list of names")) &&
           (cJSON_IsObject(json_get(document, "state")) ||
            FAIL(error, "'state' must be an object"));
}

cJSON *agent_file_read(const source_spec *spec, sha256_text *hash, retecs_error *error) {
    cJSON *document = json_read(spec, AGENT_FILE_MIB, hash, error);
    if (!document || agent_file_check(document, error))
        return document;
    error_prefix(error, "%s", spec->path);
    cJSON_Delete(document);
    return NULL;
}

bool agent_file_settings(const cJSON *document, retecs_settings *settings, retecs_error *error) {
    if (!settings_from_json(json_get(document, "settings"), settings, NULL, error))
        return false;
    if (settings->knowledge == KNOWLEDGE_RECORDED)
        settings->knowledge = KNOWLEDGE_AUTO; /* the next file may lack the columns */
    return true;
}

/* Only what shapes the agent must match. Its name is compared as text, since it may be none of
 * ours. */
static bool check_fit(const cJSON *document, const retecs_settings *settings, retecs_error *error) {
    const cJSON *const stored = json_get(document, "settings");
    const char *const name = json_string(stored, "agent");
    if (!name)
        return FAIL(error, "'settings' must name the agent");
    if (strcmp(name, settings->agent->name) != 0 &&
        !(names_a_program(name) && opened_agent(name, NULL) == settings->agent)) {
        return FAIL_USAGE(error, "agent is %s, but the saved agent is a %.40s",
                          settings->agent->name, name);
    }
    bool skip[MAX_SETTINGS] = {0};
    FOR_EACH_SETTING(which, settings)
        skip[which->index] = !which->fixed || which->type == SET_AGENT ||
                             which->names == knowledge_name_at ||
                             which->offset == offsetof(retecs_settings, preset);
    retecs_settings saved = *settings;
    FOR_EACH_SETTING(which, NULL)
        if (which->optional && which->fixed)
            setting_parse(which, &saved, which->initial, NULL);
    if (!settings_from_json(stored, &saved, skip, error))
        return false;
    return settings_check_change(&saved, settings, error) ||
           FAIL_WITHIN(error, "the saved agent does not fit");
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

retecs_run *agent_file_resume(const cJSON *document, retecs_history *history,
                              const retecs_settings *settings, run_options options,
                              retecs_error *error) {
    if (!document)
        return run_new(history, settings, options, error);
    json_loader loader = {{.move = load_field,
                           .move_text = load_text,
                           .holds = holds_field,
                           .loading = true,
                           .error = error},
                          json_get(document, "state"),
                          NULL,
                          0};
    const cJSON *field;
    cJSON_ArrayForEach(field, loader.state)
        loader.archive.longest = MAX(loader.archive.longest, (size_t)cJSON_GetArraySize(field) + 2);
    retecs_run *run = NULL;
    if (check_fit(document, settings, error) &&
        match_tests(&loader, json_get(document, "tests"), history, error))
        run = run_new(history, settings, options, error);
    if (run && !(json_count(document, "cycles", 0, INT32_MAX, &run->age, error) &&
                 run_transfer(run, &loader.archive))) {
        error_prefix(error, "the saved agent is damaged");
        retecs_run_free(run);
        run = NULL;
    }
    free(loader.tests);
    return run;
}

retecs_run *retecs_run_resume(retecs_history *history, const retecs_settings *settings,
                              const char *path, retecs_error *error) {
    cJSON *document = agent_file_read(&(source_spec){.path = path}, NULL, error);
    if (!document)
        return NULL;
    retecs_settings saved;
    settings_init(&saved);
    retecs_run *run = NULL;
    if (settings || agent_file_settings(document, &saved, error))
        run = agent_file_resume(document, history, settings ? settings : &saved, FULL_RUN, error);
    if (!run)
        error_prefix(error, "%s", path);
    cJSON_Delete(document);
    return run;
}
