#include "tui/waiting.h"

#include <string.h>

#include "base/system.h"
#include "tui/dialogs/box.h"
#include "tui/widgets/widgets.h"

/* A wait shorter than the first of these needs no screen of its own. */
static const double PROGRESS_INTERVAL = 0.1, KEY_INTERVAL = 0.01, LONG_WAIT = 1;

void waiting_for_file(const waiting *self, const char *path) {
    if (!self->live)
        return;
    pen at = pen_in(dialog_frame(canvas_begin(), 60, 1, "Reading", ""));
    put_short(&at, TEXT, at.area.w, path);
    terminal_show();
}

static void draw_progress(const explorer_model *model) {
    const double share = model_readiness(model);
    pen at = pen_in(
        dialog_frame(canvas_begin(), 60, 2, model->input->data->name, " Esc stops here, q quits "));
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

static void take_keys(waiting *self, explorer_model *model) {
    event next;
    wait_result woken;
    while ((woken = terminal_wait(0, &next)) == WAIT_EVENT) {
        if (next.key == PRESS_ESCAPE || (next.key == 'q' && !self->typed_count))
            model_stop_preparing(model);
        if (next.key == PRESS_ESCAPE) {
            self->typed_count = 0;
        } else {
            keep_for_later(self, next);
        }
    }
    if (woken == WAIT_CLOSED)
        model_stop_preparing(model);
}

bool waiting_for_agent(void *context, double seconds_waited) {
    waiting *const self = context;
    if (!self->live || seconds_waited < LONG_WAIT ||
        seconds_now() < self->listened + PROGRESS_INTERVAL)
        return true;
    self->listened = seconds_now();
    self->covered = true;
    pen at = pen_in(dialog_frame(canvas_begin(), 60, 1, "Waiting", " Esc cancels "));
    say(&at, TEXT, "The agent has not answered for %.0f s.", seconds_waited);
    terminal_show();
    event next;
    wait_result woken;
    while ((woken = terminal_wait(0, &next)) == WAIT_EVENT && next.key != PRESS_ESCAPE)
        keep_for_later(self, next);
    if (woken == WAIT_EVENT)
        self->typed_count = 0;
    return woken == WAIT_TIMEOUT;
}

bool waiting_for_model(waiting *self, explorer_model *model, retecs_error *error) {
    double drawn = seconds_now();
    double listened = drawn + PROGRESS_INTERVAL;
    while (!model->record) {
        if (!model_prepare(model, error))
            return false;
        const double now = seconds_now();
        if (!self->live || model->record || now < listened + KEY_INTERVAL)
            continue;
        listened = now;
        take_keys(self, model);
        if (now < drawn + PROGRESS_INTERVAL)
            continue;
        drawn = now;
        draw_progress(model);
    }
    return true;
}

bool waiting_take_key(waiting *self, event *next) {
    if (!self->typed_count)
        return false;
    *next = self->typed[0];
    memmove(self->typed, self->typed + 1, --self->typed_count * sizeof *self->typed);
    return true;
}
