#include "tui/recorder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/store/settings_io.h"
#include "tui/keys.h"

struct recorder {
    const char *path;
    json_builder json;
    cJSON *steps;
    char keys[MOST_STEP_KEYS];
    size_t action_start; /* the length of `keys` when no dialog was last open */
    bool dropping, started;
    bool played;                     /* time has moved the position, which no key tells */
    size_t phase;                    /* when it began to */
    size_t view, cycle, start_phase; /* at the first key */
    bool starts_at_summary;
};

recorder *recorder_new(const char *path, const document *opened, retecs_error *error) {
    const char *const data = opened->input.data->path;
    if (access(path, F_OK) == 0) {
        error_set(error, RETECS_BAD_USAGE, "--record would overwrite %s", path);
        return NULL;
    }
    recorder *const self =
        lesson_check_history(data, error) ? allocate(1, sizeof *self, error) : NULL;
    if (!self)
        return NULL;
    char *const absolute = realpath(data, NULL);
    self->path = path;
    self->json = json_start(LESSON_FORMAT, LESSON_VERSION);
    json_add_string(&self->json, self->json.root, "title", "Lesson");
    json_add_string(&self->json, self->json.root, "history", absolute ? absolute : data);
    settings_to_json(&self->json, self->json.root, "settings",
                     recipe_at(&opened->start->start.runs[0], 1));
    self->steps = json_add(&self->json, self->json.root, "steps", cJSON_CreateArray());
    free(absolute);
    return self;
}

void recorder_free(recorder *self) {
    if (self)
        cJSON_Delete(self->json.root);
    free(self);
}

static void add_event(recorder *self, event happened) {
    text_append(self->keys, sizeof self->keys, "%s", event_name(happened).text);
    if (happened.key != PRESS_PASTE)
        return;
    for (const int *each = paste_characters(); *each; each++)
        text_append(self->keys, sizeof self->keys, "%s", event_name((event){.key = *each}).text);
    text_append(self->keys, sizeof self->keys, "</Paste>");
}

/* Playing is written as a jump to where it has led. */
static void catch_up(recorder *self, const position *at) {
    text_append(self->keys, sizeof self->keys, ":%zu<Enter>", at->cycle);
    for (size_t phase = self->phase; phase != at->phase;
         phase = phase < at->phase ? phase + 1 : phase - 1)
        add_event(self, (event){.key = phase < at->phase ? '.' : ','});
}

static void note_start(recorder *self, const app *shown) {
    self->started = true;
    self->view = shown->view;
    self->cycle = shown->model->at.cycle;
    self->start_phase = shown->model->at.phase;
    self->starts_at_summary = self->start_phase == PHASE_LEARN && !shown->model->at.in_update;
}

void recorder_note(recorder *self, const app *shown, event happened) {
    const explorer_model *const model = shown->model;
    if (!self->started)
        note_start(self, shown);
    if (!shown->open) {
        if (self->dropping)
            self->keys[self->action_start] = '\0';
        if (self->played)
            catch_up(self, &model->at);
        self->dropping = false;
        self->played = model->playing || happened.key == ' ';
        self->phase = model->at.phase;
        self->action_start = strlen(self->keys);
        if (happened.key == ' ' || (model->playing && happened.key == PRESS_ESCAPE))
            return;
    }
    if (happened.key != PRESS_RESIZE)
        add_event(self, happened);
}

void recorder_drop_action(recorder *self) {
    self->dropping = true;
}

static cJSON *make_step(recorder *self, const char *argument) {
    static const char *const parts[] = {"text", "question", "answer"};
    json_builder *const json = &self->json;
    const bool first = cJSON_GetArraySize(self->steps) == 0;
    cJSON *const step = json_add(json, self->steps, NULL, cJSON_CreateObject());
    for (size_t i = 0; argument && i < COUNT_OF(parts); i++) {
        const char *const bar = i + 1 < COUNT_OF(parts) ? strstr(argument, " | ") : NULL;
        char text[MAX_FORMULA];
        snprintf(text, sizeof text, "%.*s",
                 (int)(bar ? (size_t)(bar - argument) : strlen(argument)), argument);
        json_add_string(json, step, parts[i], text);
        argument = bar ? bar + strlen(" | ") : NULL;
    }
    if (first) {
        json_add_string(json, step, "view", view_name_at(self->view));
        json_add(json, step, "cycle", cJSON_CreateNumber((double)self->cycle));
        json_add_string(json, step, "phase",
                        self->starts_at_summary ? SUMMARY_PHASE : phase_name_at(self->start_phase));
    } else {
        json_add(json, step, "continues", cJSON_CreateTrue());
    }
    json_add_string(json, step, "keys", self->keys);
    return step;
}

static bool save(const recorder *self, retecs_error *error) {
    json_builder copy = self->json; /* saving frees it */
    copy.root = cJSON_Duplicate(self->json.root, true);
    return copy.root ? json_save(&copy, self->path, error) : FAIL_MEMORY(error);
}

static bool add_step(recorder *self, const char *argument, retecs_error *error) {
    self->keys[self->action_start] = '\0';
    if (cJSON_GetArraySize(self->steps) == MOST_STEPS)
        return FAIL(error, "a lesson holds %d steps", MOST_STEPS);
    if (self->action_start + 1 >= sizeof self->keys)
        return FAIL(error, "too many keys were typed since the last one");
    cJSON *const step = make_step(self, argument);
    lesson_step checked;
    if (lesson_step_read(step, &checked, error) && save(self, error))
        return true;
    cJSON_Delete(cJSON_DetachItemViaPointer(self->steps, step));
    return false;
}

static bool is_recording(const app *shown) {
    if (!shown->recording) {
        model_warn(shown->model,
                   "No lesson is being recorded of this history: start with --record FILE.");
    }
    return shown->recording != NULL;
}

void record_step(app *shown, const char *argument) {
    recorder *const self = shown->recording;
    retecs_error error;
    if (!is_recording(shown))
        return;
    if (add_step(self, argument, &error)) {
        self->keys[0] = '\0';
        self->action_start = 0;
        model_tell(shown->model, "Wrote step %d to %s", cJSON_GetArraySize(self->steps),
                   self->path);
    } else {
        model_warn(shown->model, "The step was not recorded: %s", error.message);
    }
}

/* A lesson without steps is no lesson, so then its file goes. */
static bool remove_step(recorder *self, retecs_error *error) {
    const int count = cJSON_GetArraySize(self->steps);
    if (!count)
        return FAIL(error, "none has been recorded");
    const char *const earlier =
        cJSON_GetObjectItem(cJSON_GetArrayItem(self->steps, count - 1), "keys")->valuestring;
    char keys[MOST_STEP_KEYS] = "";
    if (strlen(earlier) + self->action_start + 1 >= sizeof keys)
        return FAIL(error, "the next would have too many keys");
    text_append(keys, sizeof keys, "%s%.*s", earlier, (int)self->action_start, self->keys);
    cJSON *const step = cJSON_DetachItemFromArray(self->steps, count - 1);
    if (!(count > 1
              ? save(self, error)
              : unlink(self->path) == 0 || FAIL(error, "%s: %s", self->path, strerror(errno)))) {
        cJSON_AddItemToArray(self->steps, step);
        return false;
    }
    cJSON_Delete(step);
    memcpy(self->keys, keys, sizeof keys);
    self->action_start = strlen(keys);
    return true;
}

void unrecord_step(app *shown, const char *argument) {
    recorder *const self = shown->recording;
    retecs_error error;
    if (!is_recording(shown))
        return;
    if (remove_step(self, &error)) {
        model_tell(shown->model, "Took step %d out of %s", cJSON_GetArraySize(self->steps) + 1,
                   self->path);
    } else {
        model_warn(shown->model, "No step was taken back: %s", error.message);
    }
    recorder_drop_action(self);
}
