#include "tui/lesson.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/bytes.h"
#include "base/strings.h"
#include "explorer/model.h"
#include "io/csv/dataset.h"
#include "io/csv/feature_columns.h"
#include "io/store/bundled.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"
#include "tui/keys.h"
#include "tui/views/views.h"

/* These limits, in characters, make sure that a step leaves room for the view at 80×24. */
enum { LONGEST_TITLE = 24, LONGEST_POINT = 40, LONGEST_TEXT = 400, LONGEST_QUESTION = 150 };

enum { LARGEST_FILE_MIB = 4 };

/* A text that the object lacks is read as empty. */
static bool read_text(const cJSON *object, const char *key, size_t most, const char **text,
                      retecs_error *error) {
    *text = json_get(object, key) ? json_string(object, key) : "";
    if (!*text)
        return FAIL(error, "\"%s\" must be text in quotes", key);
    if (!utf8_valid(*text, strlen(*text)))
        return FAIL(error, "\"%s\" is not UTF-8; save the file as that", key);

    const size_t length = count_characters(*text);
    if (length > most)
        return FAIL(error, "\"%s\" has %zu characters; the most is %zu", key, length, most);
    return true;
}

/* If the object lacks the name, `*index` keeps its value. */
static bool read_name(const cJSON *object, const char *key, name_list names, size_t *index,
                      retecs_error *error) {
    const char *name;
    if (!read_text(object, key, LONGEST_POINT, &name, error))
        return false;
    if (!name[0])
        return true;
    return name_find(key, name, names, index, error);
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

static bool check_position(const cJSON *object, bool continues, retecs_error *error) {
    const bool has_cycle = json_get(object, "cycle") != NULL;
    const bool has_percent = json_get(object, "percent") != NULL;
    if (has_cycle && has_percent)
        return FAIL(error, "give \"cycle\" or \"percent\", not both");

    const bool has_position =
        has_cycle || has_percent || json_get(object, "view") || json_get(object, "phase");
    if (continues && has_position) {
        return FAIL(
            error,
            "a step that continues moves by its keys alone, with no view, cycle, percent or phase");
    }
    return true;
}

static bool read_position(const cJSON *object, lesson_step *step, retecs_error *error) {
    const cJSON *const continues = json_get(object, "continues");
    if (continues && !cJSON_IsBool(continues))
        return FAIL(error, "\"continues\" must be true or false");
    step->continues = cJSON_IsTrue(continues);
    if (!check_position(object, step->continues, error))
        return false;

    if (!read_name(object, "view", view_name_at, &step->view, error))
        return false;
    const char *const phase = json_string(object, "phase");
    step->summary = phase && strcmp(phase, SUMMARY_PHASE) == 0;
    if (!step->summary && !read_name(object, "phase", phase_name_at, &step->phase, error))
        return false;

    if (json_get(object, "cycle"))
        return json_count(object, "cycle", 1, UINT32_MAX, &step->cycle, error);
    if (json_get(object, "percent"))
        return json_count(object, "percent", 1, 100, &step->percent, error);
    return true;
}

static bool read_step_texts(const cJSON *object, lesson_step *step, retecs_error *error) {
    if (!read_text(object, "text", LONGEST_TEXT, &step->text, error))
        return false;
    if (!read_text(object, "keys", MOST_STEP_KEYS, &step->keys, error))
        return false;
    if (!read_text(object, "point", LONGEST_POINT, &step->point, error))
        return false;
    if (!read_text(object, "question", LONGEST_QUESTION, &step->question, error))
        return false;
    return read_text(object, "answer", LONGEST_TEXT, &step->answer, error);
}

static bool check_keys(const char *keys, retecs_error *error) {
    while (*keys) {
        event next;
        if (!event_parse(&keys, &next, error))
            return FAIL_WITHIN(error, "\"keys\"");
    }
    return true;
}

bool lesson_step_read(const cJSON *object, lesson_step *step, retecs_error *error) {
    static const char *const fields[] = {"text",  "keys",  "point",   "question",  "answer", "view",
                                         "phase", "cycle", "percent", "continues", NULL};
    *step = (lesson_step){.phase = PHASE_LEARN};
    if (!cJSON_IsObject(object))
        return FAIL(error, "it must be an object, such as {\"text\": \"Look.\"}");
    if (!check_fields(object, fields, error))
        return false;
    if (!read_step_texts(object, step, error))
        return false;
    if (!read_position(object, step, error))
        return false;

    if (!step->text[0])
        return FAIL(error, "it has no \"text\"");
    const bool has_question = step->question[0] != '\0';
    const bool has_answer = step->answer[0] != '\0';
    if (has_question != has_answer)
        return FAIL(error, "\"question\" and \"answer\" go together");
    return check_keys(step->keys, error);
}

static bool read_steps(lesson *self, retecs_error *error) {
    const cJSON *const steps = json_get(self->document, "steps");
    if (!cJSON_IsArray(steps) || !steps->child || cJSON_GetArraySize(steps) > MOST_STEPS)
        return FAIL(error, "\"steps\" must be a list of 1 to %d steps", MOST_STEPS);

    for (const cJSON *item = steps->child; item; item = item->next) {
        if (!lesson_step_read(item, &self->steps[self->count], error))
            return FAIL_WITHIN(error, "step %zu", self->count + 1);
        self->count++;
    }
    if (self->steps[0].continues)
        return FAIL(error, "step 1: it has no step to continue");
    return true;
}

/* A history with a relative path lies beside the lesson's file. */
static bool locate_history(lesson *self, const char *lesson_path, const char *history,
                           retecs_error *error) {
    size_t folder_length = 0;
    if (history[0] != '/' && !is_sample(history))
        folder_length = length_through_last(lesson_path, strlen(lesson_path), '/');

    const int length = snprintf(self->history, sizeof self->history, "%.*s%s", (int)folder_length,
                                lesson_path, history);
    if (length >= MAX_PATH)
        return FAIL(error, "the path of its history is too long");
    return true;
}

/* The settings are only checked here. lesson_document applies them. */
static bool read_settings(lesson *self, retecs_error *error) {
    self->settings = json_get(self->document, "settings");
    if (!self->settings)
        return true;
    if (!cJSON_IsObject(self->settings))
        return FAIL(error, "\"settings\" must be an object");

    retecs_settings tried;
    settings_init(&tried);
    if (!settings_from_json(self->settings, &tried, NULL, error))
        return FAIL_WITHIN(error, "\"settings\"");
    return true;
}

static bool read_lesson(lesson *self, const char *path, retecs_error *error) {
    static const char *const fields[] = {"format",  "version",  "retecs", "title",
                                         "history", "settings", "steps",  NULL};
    const cJSON *const root = self->document;
    if (!json_check_format(root, LESSON_FORMAT, LESSON_VERSION, error))
        return false;
    if (!check_fields(root, fields, error))
        return false;

    const char *history;
    if (!read_text(root, "title", LONGEST_TITLE, &self->title, error))
        return false;
    if (!read_text(root, "history", MAX_PATH, &history, error))
        return false;
    if (!self->title[0] || !history[0])
        return FAIL(error, "a lesson needs a \"title\" and a \"history\"");

    if (!locate_history(self, path, history, error))
        return false;
    if (!read_settings(self, error))
        return false;
    return read_steps(self, error);
}

static bool read_file(lesson *self, const source_spec *spec, retecs_error *error) {
    self->document = json_read(spec, LARGEST_FILE_MIB, NULL, error);
    if (!self->document)
        return false;
    if (read_lesson(self, spec->path, error))
        return true;

    /* An unknown name counts as bad usage elsewhere, but here it comes from a file. */
    if (error) {
        error_prefix(error, "%s", spec->path);
        error->status = RETECS_BAD_DATA;
    }
    return false;
}

lesson *lesson_read(const source_spec *spec, retecs_error *error) {
    lesson *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    if (!read_file(self, spec, error)) {
        lesson_free(self);
        return NULL;
    }
    return self;
}

static const char *lesson_name_at(size_t index) {
    return bundled_lessons[index].name;
}

static bool may_be_path(const char *name) {
    struct stat status;
    return strpbrk(name, "/.") || stat(name, &status) == 0;
}

lesson *lesson_open(const char *name, retecs_error *error) {
    /* If no built-in lesson has this name, `file` has neither a name nor bytes. */
    const bundled_file *const file = bundled_find(bundled_lessons, name);
    if (!file->name && !may_be_path(name)) {
        size_t index;
        if (!name_find("lesson", name, lesson_name_at, &index, error))
            return NULL;
    }

    const source_spec spec = {.path = name, .bytes = file->bytes, .size = file->size};
    return lesson_read(&spec, error);
}

void lesson_free(lesson *self) {
    if (self)
        cJSON_Delete(self->document);
    free(self);
}

bool lesson_check_history(const char *path, retecs_error *error) {
    if (can_be_read_again(path))
        return true;
    return FAIL(error, "a lesson's history must be a sample or an ordinary file, and %s is neither",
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

/* The caller closes the input, whether this succeeds or not. */
static bool open_input(const lesson *self, run_input *input, retecs_settings *settings,
                       retecs_error *error) {
    const read_options options = {.hash = true};
    if (!lesson_check_history(self->history, error))
        return false;
    if (!run_input_open(input, self->history, &options, NULL, settings, error))
        return false;

    if (self->settings && !settings_from_json(self->settings, settings, NULL, error))
        return false;
    if (!settings_follow_changes(settings, input->data, error))
        return false;
    if (!provide_columns(input->data, settings, error))
        return false;
    return lesson_check_cycles(self, input->data->history->cycles, error);
}

document *lesson_document(const lesson *self, retecs_error *error) {
    run_input input = {0};
    retecs_settings settings;
    settings_init(&settings);
    if (!open_input(self, &input, &settings, error)) {
        run_input_close(&input);
        return NULL;
    }
    return document_of_input(&input, &settings, error);
}
