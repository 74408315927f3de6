/* A lesson's file: a history, settings and steps. docs/lessons.md has the format. */
#ifndef RETECS_TUI_LESSON_H
#define RETECS_TUI_LESSON_H

#include "engine/settings/settings.h"
#include "explorer/workspace/document.h"
#include "io/store/json.h"

#define LESSON_FORMAT "retecs-lesson"
enum { LESSON_VERSION = 1, MOST_STEPS = 200, MOST_STEP_KEYS = 8192 };

/* A step gives this as its phase to show the finished cycle. */
#define SUMMARY_PHASE "summary"

typedef struct {
    /* None of these is NULL. A text that the file lacks is empty. */
    const char *text, *keys, *point, *question, *answer;
    size_t view, phase;
    size_t cycle, percent; /* 0 unless given */
    bool summary;          /* it shows the finished cycle, not the learn phase's update */
    bool continues;        /* it starts where the step before it ended */
} lesson_step;

typedef struct {
    cJSON *document; /* it owns the texts */
    const char *title;
    const cJSON *settings; /* may be NULL */
    char history[MAX_PATH];
    lesson_step steps[MOST_STEPS];
    size_t count;
} lesson;

lesson *lesson_read(const source_spec *spec, retecs_error *error);
/* Reads the built-in lesson of this name or, if there is none, the file at this path. */
lesson *lesson_open(const char *name, retecs_error *error);
void lesson_free(lesson *self);
/* Reads one step. Its texts point into the object, which must outlive it. */
bool lesson_step_read(const cJSON *object, lesson_step *step, retecs_error *error);
/* Refuses a history that is neither a sample nor an ordinary file. */
bool lesson_check_history(const char *path, retecs_error *error);
/* Refuses a step that stands beyond the history's end. */
bool lesson_check_cycles(const lesson *self, size_t cycles, retecs_error *error);
/* Opens the lesson's history, with the lesson's settings. */
document *lesson_document(const lesson *self, retecs_error *error);

#endif
