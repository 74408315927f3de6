#include "tui/recorder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/store/settings_io.h"
#include "tui/keys.h"

/* An action is a key outside any dialog, with all the keys of a dialog that it opens. */
struct recorder {
    const char *path;
    json_builder json;
    cJSON *steps;

    char keys[MOST_STEP_KEYS]; /* those of the next step, as a script */
    size_t action_start;       /* where the latest action starts in `keys` */
    bool drops_action;         /* that action is to be left out once it is over */

    /* Playing moves the position without any key, so keys must be made up for that. */
    bool may_have_played;
    size_t phase_before_playing;

    /* This is where the user stood at the first key. */
    bool started;
    struct {
        size_t view, cycle, phase;
        bool at_summary;
    } start;
};

static void begin_lesson(recorder *self, const document *opened) {
    const char *const data_path = opened->input.data->path;
    char *const absolute = realpath(data_path, NULL);
    const char *const history = absolute ? absolute : data_path;
    const retecs_settings *const settings = recipe_at(&opened->workspace->start.recipes[0], 1);

    json_builder *const json = &self->json;
    *json = json_start(LESSON_FORMAT, LESSON_VERSION);
    json_add_string(json, json->root, "title", "Lesson");
    json_add_string(json, json->root, "history", history);
    settings_to_json(json, json->root, "settings", settings);
    self->steps = json_add(json, json->root, "steps", cJSON_CreateArray());
    free(absolute);
}

recorder *recorder_new(const char *path, const document *opened, retecs_error *error) {
    if (access(path, F_OK) == 0) {
        error_set(error, RETECS_BAD_USAGE, "--record would overwrite %s", path);
        return NULL;
    }
    if (!lesson_check_history(opened->input.data->path, error))
        return NULL;

    recorder *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->path = path;
    begin_lesson(self, opened);
    return self;
}

void recorder_free(recorder *self) {
    if (self)
        cJSON_Delete(self->json.root);
    free(self);
}

static void add_key(recorder *self, int key) {
    text_append(self->keys, sizeof self->keys, "%s", event_name((event){.key = key}).text);
}

static void add_event(recorder *self, event happened) {
    text_append(self->keys, sizeof self->keys, "%s", event_name(happened).text);
    if (happened.key != PRESS_PASTE)
        return;

    for (const int *character = paste_characters(); *character; character++)
        add_key(self, *character);
    text_append(self->keys, sizeof self->keys, "</Paste>");
}

/* Playing is recorded as a jump to where it has led. */
static void add_jump(recorder *self, const position *target) {
    text_append(self->keys, sizeof self->keys, ":%zu<Enter>", target->cycle);
    for (size_t phase = self->phase_before_playing; phase < target->phase; phase++)
        add_key(self, '.');
    for (size_t phase = self->phase_before_playing; phase > target->phase; phase--)
        add_key(self, ',');
}

static void note_start(recorder *self, const app *shown) {
    const position *const at = &shown->model->at;
    self->started = true;
    self->start.view = shown->view;
    self->start.cycle = at->cycle;
    self->start.phase = at->phase;
    self->start.at_summary = at->phase == PHASE_LEARN && !at->in_update;
}

static void end_action(recorder *self, const explorer_model *model) {
    if (self->drops_action)
        self->keys[self->action_start] = '\0';
    self->drops_action = false;
    if (self->may_have_played)
        add_jump(self, &model->at);
}

static void begin_action(recorder *self, const explorer_model *model, int key) {
    self->may_have_played = model->autoplaying || key == ' ';
    self->phase_before_playing = model->at.phase;
    self->action_start = strlen(self->keys);
}

static bool starts_or_stops_playing(const explorer_model *model, int key) {
    return key == ' ' || (model->autoplaying && key == PRESS_ESCAPE);
}

void recorder_note(recorder *self, const app *shown, event happened) {
    if (!self->started)
        note_start(self, shown);

    if (!shown->dialog) {
        end_action(self, shown->model);
        begin_action(self, shown->model, happened.key);
        if (starts_or_stops_playing(shown->model, happened.key))
            return;
    }
    if (happened.key != PRESS_RESIZE)
        add_event(self, happened);
}

void recorder_drop_action(recorder *self) {
    self->drops_action = true;
}

/* Adds the parts of "TEXT | QUESTION | ANSWER" that there are. The answer may hold further bars. */
static void add_texts(json_builder *json, cJSON *step, const char *argument) {
    static const char separator[] = " | ";
    static const char *const parts[] = {"text", "question", "answer"};
    const char *rest = argument;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const bool is_last = i + 1 == COUNT_OF(parts);
        const char *const bar = is_last ? NULL : strstr(rest, separator);
        const size_t length = bar ? (size_t)(bar - rest) : strlen(rest);

        char text[MAX_FORMULA];
        snprintf(text, sizeof text, "%.*s", (int)length, rest);
        json_add_string(json, step, parts[i], text);
        if (!bar)
            return;
        rest = bar + strlen(separator);
    }
}

static void add_start(recorder *self, cJSON *step) {
    const char *const phase =
        self->start.at_summary ? SUMMARY_PHASE : phase_name_at(self->start.phase);
    json_add_string(&self->json, step, "view", view_name_at(self->start.view));
    json_add(&self->json, step, "cycle", cJSON_CreateNumber((double)self->start.cycle));
    json_add_string(&self->json, step, "phase", phase);
}

/* Appends a step to the lesson, and returns it. */
static cJSON *make_step(recorder *self, const char *argument) {
    json_builder *const json = &self->json;
    const bool is_first = cJSON_GetArraySize(self->steps) == 0;
    cJSON *const step = json_add(json, self->steps, NULL, cJSON_CreateObject());

    add_texts(json, step, argument);
    if (is_first) {
        add_start(self, step);
    } else {
        json_add(json, step, "continues", cJSON_CreateTrue());
    }
    json_add_string(json, step, "keys", self->keys);
    return step;
}

static bool save(const recorder *self, retecs_error *error) {
    /* json_save frees what it is given, so it gets a copy. */
    json_builder copy = self->json;
    copy.root = cJSON_Duplicate(self->json.root, true);
    if (!copy.root)
        return FAIL_MEMORY(error);
    return json_save(&copy, self->path, error);
}

static bool check_and_save(const recorder *self, const cJSON *step, retecs_error *error) {
    lesson_step checked;
    if (!lesson_step_read(step, &checked, error))
        return false;
    return save(self, error);
}

static bool add_step(recorder *self, const char *argument, retecs_error *error) {
    /* The latest action is the :note itself, which is no part of the step. */
    self->keys[self->action_start] = '\0';
    if (cJSON_GetArraySize(self->steps) == MOST_STEPS)
        return FAIL(error, "a lesson holds %d steps", MOST_STEPS);
    if (self->action_start + 1 >= sizeof self->keys)
        return FAIL(error, "too many keys were typed since the last one");

    cJSON *const step = make_step(self, argument);
    if (!check_and_save(self, step, error)) {
        cJSON_Delete(cJSON_DetachItemViaPointer(self->steps, step));
        return false;
    }
    return true;
}

/* Returns the app's recorder. If it has none, this warns and returns NULL. */
static recorder *require_recorder(const app *shown) {
    if (!shown->recorder) {
        model_warn(shown->model,
                   "No lesson is being recorded of this history: start with --record FILE.");
    }
    return shown->recorder;
}

void record_step(app *shown, const char *argument) {
    recorder *const self = require_recorder(shown);
    if (!self)
        return;

    retecs_error error;
    if (!add_step(self, argument, &error)) {
        model_warn(shown->model, "The step was not recorded: %s", error.message);
        return;
    }
    self->keys[0] = '\0';
    self->action_start = 0;
    model_tell(shown->model, "Wrote step %d to %s", cJSON_GetArraySize(self->steps), self->path);
}

/* A lesson must have steps, so without any its file is removed. */
static bool save_or_remove(const recorder *self, retecs_error *error) {
    if (cJSON_GetArraySize(self->steps) > 0)
        return save(self, error);
    if (unlink(self->path) != 0)
        return FAIL(error, "%s: %s", self->path, strerror(errno));
    return true;
}

static bool remove_step(recorder *self, retecs_error *error) {
    const int count = cJSON_GetArraySize(self->steps);
    if (!count)
        return FAIL(error, "none has been recorded");

    /* The step's keys go before those that were typed since. */
    cJSON *const step = cJSON_GetArrayItem(self->steps, count - 1);
    const char *const step_keys = cJSON_GetObjectItem(step, "keys")->valuestring;
    char keys[MOST_STEP_KEYS] = "";
    if (strlen(step_keys) + self->action_start + 1 >= sizeof keys)
        return FAIL(error, "the next would have too many keys");
    text_append(keys, sizeof keys, "%s%.*s", step_keys, (int)self->action_start, self->keys);

    cJSON_DetachItemViaPointer(self->steps, step);
    if (!save_or_remove(self, error)) {
        cJSON_AddItemToArray(self->steps, step);
        return false;
    }
    cJSON_Delete(step);

    memcpy(self->keys, keys, sizeof keys);
    self->action_start = strlen(keys);
    return true;
}

void unrecord_step(app *shown, const char *argument) {
    recorder *const self = require_recorder(shown);
    if (!self)
        return;

    retecs_error error;
    if (remove_step(self, &error)) {
        model_tell(shown->model, "Took step %d out of %s", cJSON_GetArraySize(self->steps) + 1,
                   self->path);
    } else {
        model_warn(shown->model, "No step was taken back: %s", error.message);
    }
    recorder_drop_action(self);
}
