/* Taking a lesson in a session: each step is set up by playing its keys in a fresh app. */
#ifndef RETECS_TUI_SESSION_LESSONS_H
#define RETECS_TUI_SESSION_LESSONS_H

#include "tui/session_state.h"

/* Brings the shown app, which must be fresh, to a step of a lesson. */
void session_set_step_up(session *self, lesson_place place);
/* Replaces every app by one at the step to which the shown app's lesson has moved, or warns. */
void session_change_step(session *self);
/* Replaces every app by one at the start of the requested lesson, or warns. */
void session_start_lesson(session *self);

#endif
