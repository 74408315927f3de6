#include "tui/dialogs/tour.h"

#include "explorer/moves.h"
#include "tui/widgets/widgets.h"

typedef struct {
    const char *view;
    size_t phase;
    int percent; /* of the way through the history */
    bool at_miss;
    const char *text;
} stop;

static const stop stops[] = {
    {"cycle", PHASE_OBSERVE, 3, false,
     "A CI cycle has more tests than time. An agent must choose which to run, knowing only each test's duration (dur), "
     "when it last ran (rec) and its last results: ✗ failed, ▪ passed, ? unknown."},
    {"cycle", PHASE_PRIORITIZE, 3, false,
     "The agent turns each state into a priority. It has had only a few cycles to learn, so these are little more than "
     "guesses. Try ↓ and ↑ to move among the tests."},
    {"cycle", PHASE_SCHEDULE, 3, false,
     "The scheduler takes tests from the top until one does not fit the budget: that is the cut-off. Shorter tests "
     "below it may still be back-filled (↰). Press c to see it."},
    {"cycle", PHASE_EXECUTE, 3, false,
     "The scheduled tests run. A failure is found if it ran, and missed if not. NAPFD scores the cycle: near 1 if all "
     "failures come first, 0 if none is found."},
    {"cycle", PHASE_LEARN, 3, false,
     "Each failure found earns a reward, and the agent learns which states pay. That was one cycle; . and , walk "
     "through its phases. Press space to play on, and again to pause."},
    {"cycle", PHASE_LEARN, 70, false,
     "Much later, tests that failed lately come first. The chart compares the agent with Random (R) and with Sorting "
     "(S), a fixed rule that puts recent failures first and is hard to beat."},
    {"cycle", PHASE_LEARN, 70, true,
     "It still misses failures. The key e jumps to the next one. Press y to see why this one was missed, and what "
     "priority it would have needed."},
    {"test", PHASE_LEARN, 70, true,
     "This is that test across all cycles. Press x to pretend that its last result was different: the agent of this "
     "cycle answers with a new priority."},
    {"agent", PHASE_LEARN, 70, false,
     "The policy map shows the priority of every history. Press g for the first cycle, then space, and watch it take "
     "shape."},
    {"reward", PHASE_LEARN, 70, false,
     "The reward is all that the agent learns from. Press r, type passed and press Enter: NAPFD falls, and the "
     "finding says why; 7 digs deeper. u undoes it."},
    {"history", PHASE_LEARN, 70, false,
     "Here is the whole run. Misses (!) tend to open a streak of failures, when nothing gave them away. That is the "
     "tour: ? lists all keys, and `retecs FILE` opens your own history."},
};

static void arrive(app *self, int unused) {
    explorer_model *const model = self->model;
    if (!self->tour_step || !app_has_all_cycles(self, arrive, 0)) return;
    const stop *const here = &stops[self->tour_step - 1];
    model->playing = false;
    model->test = NO_NAME;
    model->at.phase = here->phase;
    model->at.filter = FILTER_ALL;
    /* A cycle in which something is found shows the most. */
    size_t cycle = MAX(model->history->cycles * (size_t)here->percent / 100, 1);
    while (cycle < track_computed(model->current) && !track_metrics(model->current)[cycle - 1].detected) cycle++;
    model_go_to(model, cycle);
    if (here->at_miss) move_to_miss(model, 1);
    app_show_view_named(self, here->view);
}

void tour_start(app *self) {
    self->tour_step = 1;
    arrive(self, 0);
}

bool tour_key(app *self, int key) {
    if (!self->tour_step || (key != PRESS_ENTER && key != PRESS_BACKSPACE && key != PRESS_ESCAPE)) return false;
    if (key == PRESS_BACKSPACE)
        self->tour_step -= self->tour_step > 1;
    else
        self->tour_step = key == PRESS_ENTER && self->tour_step < COUNT_OF(stops) ? self->tour_step + 1 : 0;
    arrive(self, 0);
    return true;
}

void draw_tour(size_t step, rect *area) {
    rect inside = draw_box(cut_bottom(area, area->w >= 120 ? 4 : 5), "Tour %zu/%zu", step, COUNT_OF(stops));
    put_at_end(box_top(inside), KEY, " Enter goes on, Backspace back, Esc leaves ");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    paragraph(&at, ACCENT, "%s", stops[step - 1].text);
}
