#include "tui/lesson.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "explorer/model.h"
#include "io/csv/dataset.h"
#include "io/csv/feature_columns.h"
#include "io/store/bundled.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"
#include "tui/keys.h"
#include "tui/views/views.h"

/* In characters, so that a step leaves room for the view at 80×24. */
enum { LONGEST_TITLE = 24, LONGEST_POINT = 40, LONGEST_TEXT = 400, LONGEST_QUESTION = 150 };

static bool read_text(const cJSON *object, const char *key, size_t most, const char **text,
                      retecs_error *error) {
    *text = json_get(object, key) ? json_string(object, key) : "";
    if (!*text)
        return FAIL(error, "\"%s\" must be text in quotes", key);
    if (!utf8_valid(*text, strlen(*text)))
        return FAIL(error, "\"%s\" is not UTF-8; save the file as that", key);
    size_t length = 0;
    for (const char *at = *text; *at; at++)
        length += ((unsigned char)*at & 0xC0) != 0x80;
    return length <= most ||
           FAIL(error, "\"%s\" has %zu characters; the most is %zu", key, length, most);
}

static bool read_name(const cJSON *object, const char *key, name_list names, size_t *index,
                      retecs_error *error) {
    const char *name;
    return read_text(object, key, LONGEST_POINT, &name, error) &&
           (!name[0] || name_find(key, name, names, index, error));
}

static bool check_fields(const cJSON *object, const char *const *known, retecs_error *error) {
    size_t index;
    for (const cJSON *field = object->child; field; field = field->next) {
        if (!name_find_in("field", field->string, known, &index, error))
            return false;
        if (json_get(object, field->string) != field)
            return FAIL(error, "\"%s\" is given twice", field->string);
    }
    return true;
}

static bool read_position(const cJSON *object, lesson_step *step, retecs_error *error) {
    const cJSON *const continues = json_get(object, "continues");
    if (continues && !cJSON_IsBool(continues))
        return FAIL(error, "\"continues\" must be true or false");
    step->continues = cJSON_IsTrue(continues);
    const bool has_cycle = json_get(object, "cycle") != NULL;
    const bool has_percent = json_get(object, "percent") != NULL;
    if (has_cycle && has_percent)
        return FAIL(error, "give \"cycle\" or \"percent\", not both");
    if (step->continues &&
        (has_cycle || has_percent || json_get(object, "view") || json_get(object, "phase"))) {
        return FAIL(
            error,
            "a step that continues moves by its keys alone, with no view, cycle, percent or phase");
    }
    return read_name(object, "view", view_name_at, &step->view, error) &&
           (step->summary || read_name(object, "phase", phase_name_at, &step->phase, error)) &&
           (!has_cycle || json_count(object, "cycle", 1, UINT32_MAX, &step->cycle, error)) &&
           (!has_percent || json_count(object, "percent", 1, 100, &step->percent, error));
}

bool lesson_step_read(const cJSON *object, lesson_step *step, retecs_error *error) {
    static const char *const fields[] = {"text",  "keys",  "point",   "question",  "answer", "view",
                                         "phase", "cycle", "percent", "continues", NULL};
    const char *const phase = json_string(object, "phase");
    *step =
        (lesson_step){.phase = PHASE_LEARN, .summary = phase && strcmp(phase, SUMMARY_PHASE) == 0};
    if (!cJSON_IsObject(object))
        return FAIL(error, "it must be an object, such as {\"text\": \"Look.\"}");
    if (!check_fields(object, fields, error) ||
        !read_text(object, "text", LONGEST_TEXT, &step->text, error) ||
        !read_text(object, "keys", MOST_STEP_KEYS, &step->keys, error) ||
        !read_text(object, "point", LONGEST_POINT, &step->point, error) ||
        !read_text(object, "question", LONGEST_QUESTION, &step->question, error) ||
        !read_text(object, "answer", LONGEST_TEXT, &step->answer, error) ||
        !read_position(object, step, error))
        return false;
    if (!step->text[0])
        return FAIL(error, "it has no \"text\"");
    if (!step->question[0] != !step->answer[0])
        return FAIL(error, "\"question\" and \"answer\" go together");
    event next;
    for (const char *keys = step->keys; *keys;) {
        if (!event_parse(&keys, &next, error))
            return FAIL_WITHIN(error, "\"keys\"");
    }
    return true;
}

static bool read_steps(lesson *self, retecs_error *error) {
    const cJSON *const steps = json_get(self->document, "steps");
    if (!cJSON_IsArray(steps) || !steps->child || cJSON_GetArraySize(steps) > MOST_STEPS)
        return FAIL(error, "\"steps\" must be a list of 1 to %d steps", MOST_STEPS);
    for (const cJSON *each = steps->child; each; each = each->next) {
        if (!lesson_step_read(each, &self->steps[self->count++], error))
            return FAIL_WITHIN(error, "step %zu", self->count);
    }
    return !self->steps[0].continues || FAIL(error, "step 1: it has no step to continue");
}

/* A relative history lies beside the lesson. */
static bool read_lesson(lesson *self, const char *path, retecs_error *error) {
    static const char *const fields[] = {"format",  "version",  "retecs", "title",
                                         "history", "settings", "steps",  NULL};
    const cJSON *const root = self->document;
    const char *history;
    if (!json_check_format(root, LESSON_FORMAT, LESSON_VERSION, error) ||
        !check_fields(root, fields, error) ||
        !read_text(root, "title", LONGEST_TITLE, &self->title, error) ||
        !read_text(root, "history", MAX_PATH, &history, error))
        return false;
    if (!self->title[0] || !history[0])
        return FAIL(error, "a lesson needs a \"title\" and a \"history\"");
    const char *const slash = strrchr(path, '/');
    const int folder =
        slash && history[0] != '/' && !is_sample(history) ? (int)(slash - path + 1) : 0;
    if (snprintf(self->history, sizeof self->history, "%.*s%s", folder, path, history) >= MAX_PATH)
        return FAIL(error, "the path of its history is too long");
    retecs_settings tried;
    settings_init(&tried);
    self->settings = json_get(root, "settings");
    if (self->settings && !cJSON_IsObject(self->settings))
        return FAIL(error, "\"settings\" must be an object");
    if (self->settings && !settings_from_json(self->settings, &tried, NULL, error))
        return FAIL_WITHIN(error, "\"settings\"");
    return read_steps(self, error);
}

lesson *lesson_read(const source_spec *spec, retecs_error *error) {
    lesson *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->document = json_read(spec, 4, NULL, error);
    if (self->document && read_lesson(self, spec->path, error))
        return self;
    if (self->document && error) {
        error_prefix(error, "%s", spec->path);
        error->status = RETECS_BAD_DATA;
    }
    lesson_free(self);
    return NULL;
}

static const char *lesson_name_at(size_t index) {
    return bundled_lessons[index].name;
}

lesson *lesson_open(const char *name, retecs_error *error) {
    const bundled_file *const file = bundled_find(bundled_lessons, name);
    struct stat status;
    size_t index;
    if (!file->name && !strpbrk(name, "/.") && stat(name, &status) != 0 &&
        !name_find("lesson", name, lesson_name_at, &index, error))
        return NULL;
    return lesson_read(
        &(source_spec){.path = name, .bytes = (const void *)file->bytes, .size = file->size},
        error);
}

void lesson_free(lesson *self) {
    if (self)
        cJSON_Delete(self->document);
    free(self);
}

bool lesson_check_history(const char *path, retecs_error *error) {
    return can_be_read_again(path) ||
           FAIL(error, "a lesson's history must be a sample or an ordinary file, and %s is neither",
                path);
}

bool lesson_check_cycles(const lesson *self, size_t cycles, retecs_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        if (self->steps[i].cycle > cycles) {
            return FAIL(error, "step %zu: there is no cycle %zu; the history has %zu", i + 1,
                        self->steps[i].cycle, cycles);
        }
    }
    return true;
}

document *lesson_document(const lesson *self, retecs_error *error) {
    run_input opened = {0};
    retecs_settings settings;
    settings_init(&settings);
    if (lesson_check_history(self->history, error) &&
        run_input_open(&opened, self->history, &(read_options){.hash = true}, NULL, &settings,
                       error) &&
        (!self->settings || settings_from_json(self->settings, &settings, NULL, error)) &&
        settings_follow_changes(&settings, opened.data, error) &&
        provide_columns(opened.data, &settings, error) &&
        lesson_check_cycles(self, opened.data->history->cycles, error))
        return document_of_input(&opened, &settings, error);
    run_input_close(&opened);
    return NULL;
}
