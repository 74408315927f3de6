/* Records a lesson: the keys typed since the last :note become the next step's. */
#ifndef RETECS_TUI_RECORDER_H
#define RETECS_TUI_RECORDER_H

#include "tui/app.h"

/* Starts to record a lesson on the document. It refuses a path that exists, and writes nothing
 * before the first step. */
recorder *recorder_new(const char *path, const document *opened, retecs_error *error);
void recorder_free(recorder *self);

/* Records an event. Call it before the app gets the event. */
void recorder_note(recorder *self, const app *shown, event happened);
/* Leaves the current action out of the recording: its key, and the keys of any dialog that it has
 * opened, until that closes. */
void recorder_drop_action(recorder *self);

/* Runs :note TEXT, or :note TEXT | QUESTION | ANSWER, which adds a step and writes the file. */
void record_step(app *shown, const char *argument);
/* Runs :unnote, which takes the last step back. That step's keys go to the next one, since the
 * screen stays where they led. */
void unrecord_step(app *shown, const char *argument);

#endif
