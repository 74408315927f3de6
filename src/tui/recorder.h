/* Records a lesson: the keys typed since the last :note become the next step's. */
#ifndef RETECS_TUI_RECORDER_H
#define RETECS_TUI_RECORDER_H

#include "tui/app.h"

/* Refuses a path that exists. Nothing is written before the first step. */
recorder *recorder_new(const char *path, const document *opened, retecs_error *error);
void recorder_free(recorder *self);
/* Call it before the app gets the event. */
void recorder_note(recorder *self, const app *shown, event happened);
/* Leaves out the keys of the dialog in hand, up to its end. */
void recorder_drop_action(recorder *self);
/* The command :note TEXT, or :note TEXT | QUESTION | ANSWER. It writes the file. */
void record_step(app *shown, const char *argument);
/* The command :unnote. The step's keys go to the next one, since the screen stays where they led.
 */
void unrecord_step(app *shown, const char *argument);

#endif
