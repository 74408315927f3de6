#include "tui/waiting.h"

#include <string.h>

#include "base/system.h"
#include "tui/dialogs/box.h"
#include "tui/widgets/widgets.h"

/* These are in seconds. Progress is drawn once in each PROGRESS_INTERVAL, so a shorter wait has no
 * screen of its own. An agent's silence is shown once it is a LONG_WAIT. */
static const double PROGRESS_INTERVAL = 0.1, KEY_INTERVAL = 0.01, LONG_WAIT = 1;

enum { NOTICE_WIDTH = 60 };

/* Replaces the screen by a framed box, and returns a pen inside it. */
static pen begin_notice(int lines, const char *title, const char *keys) {
    const rect screen = canvas_begin();
    return pen_in(dialog_frame(screen, NOTICE_WIDTH, lines, title, keys));
}

void waiting_for_file(const waiting *self, const char *path) {
    if (!self->live)
        return;

    pen at = begin_notice(1, "Reading", "");
    put_short(&at, TEXT, at.area.w, path);
    terminal_show();
}

static void draw_progress(const explorer_model *model) {
    const double share = model_readiness(model);
    pen at = begin_notice(2, model->input->data->name, " Esc stops here, q quits ");
    say(&at, TEXT, "Computing %s up to cycle %zu: %.0f%%", counted(model->run_count, "run").text,
        model->at.cycle, 100 * share);
    next_line(&at);
    draw_bar(&at, BAR, at.area.w, share);
    terminal_show();
}

static void keep_for_later(waiting *self, event typed) {
    if (typed.key != PRESS_CLICK && self->typed_count < MOST_TYPED_AHEAD)
        self->typed[self->typed_count++] = typed;
}

static void take_preparing_key(waiting *self, explorer_model *model, event typed) {
    if (typed.key == PRESS_ESCAPE) {
        model_stop_preparing(model);
        self->typed_count = 0;
        return;
    }

    /* After other keys a q may be part of a text, so it quits only as the first. */
    if (typed.key == 'q' && !self->typed_count)
        model_stop_preparing(model);
    keep_for_later(self, typed);
}

static void take_preparing_keys(waiting *self, explorer_model *model) {
    event next;
    wait_result woken = terminal_wait(0, &next);
    while (woken == WAIT_EVENT) {
        take_preparing_key(self, model, next);
        woken = terminal_wait(0, &next);
    }
    if (woken == WAIT_CLOSED)
        model_stop_preparing(model);
}

/* Keeps the keys that have come. Returns true if the terminal has closed, or at an Esc, which drops
 * the keys before it. */
static bool user_gives_up(waiting *self) {
    for (;;) {
        event next;
        const wait_result woken = terminal_wait(0, &next);
        if (woken != WAIT_EVENT)
            return woken == WAIT_CLOSED;
        if (next.key == PRESS_ESCAPE) {
            self->typed_count = 0;
            return true;
        }
        keep_for_later(self, next);
    }
}

bool waiting_for_agent(void *context, double seconds_waited) {
    waiting *const self = context;
    if (!self->live || seconds_waited < LONG_WAIT)
        return true;
    if (seconds_now() < self->listened_at + PROGRESS_INTERVAL)
        return true;

    self->listened_at = seconds_now();
    self->covered = true;
    pen at = begin_notice(1, "Waiting", " Esc cancels ");
    say(&at, TEXT, "The agent has not answered for %.0f s.", seconds_waited);
    terminal_show();
    return !user_gives_up(self);
}

bool waiting_for_model(waiting *self, explorer_model *model, retecs_error *error) {
    double drawn_at = seconds_now();
    /* A short wait leaves the keys to the app, so listening starts late. */
    double listened_at = drawn_at + PROGRESS_INTERVAL;
    while (!model->record) {
        if (!model_prepare(model, error))
            return false;

        const double now = seconds_now();
        if (!self->live || model->record || now < listened_at + KEY_INTERVAL)
            continue;
        listened_at = now;
        take_preparing_keys(self, model);

        if (now >= drawn_at + PROGRESS_INTERVAL) {
            drawn_at = now;
            draw_progress(model);
        }
    }
    return true;
}

bool waiting_take_key(waiting *self, event *next) {
    if (!self->typed_count)
        return false;

    *next = self->typed[0];
    self->typed_count--;
    memmove(self->typed, self->typed + 1, self->typed_count * sizeof *self->typed);
    return true;
}
