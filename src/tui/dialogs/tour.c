#include "tui/dialogs/tour.h"

#include "tui/recorder.h"
#include "tui/widgets/widgets.h"

void tour_take_position(app *self, const lesson_step *step) {
    explorer_model *const model = self->model;
    size_t cycle =
        MAX(step->percent ? model->history->cycles * step->percent / 100 : step->cycle, 1);
    /* A cycle in which something is found shows the most. */
    while (step->percent && cycle < explorer_run_computed(model->current) &&
           !explorer_run_metrics(model->current)[cycle - 1].detected)
        cycle++;
    model->at.phase = step->phase;
    model->at.in_update = !step->summary;
    model_go_to(model, cycle);
    app_show_view(self, step->view);
}

static const lesson_step *step_at(const tour_place *place) {
    return &place->taught->steps[place->step - 1];
}

static bool hides_answer(const tour_place *place) {
    return step_at(place)->question[0] && !place->answered;
}

static bool is_last(const tour_place *place) {
    return place->step == place->taught->count;
}

bool tour_key(app *self, int key) {
    tour_place *const place = &self->tour;
    if (!place->step || (key != PRESS_ENTER && key != PRESS_BACKSPACE && key != PRESS_ESCAPE))
        return false;
    if (key == PRESS_ENTER && hides_answer(place)) {
        place->answered = true;
        return true;
    }
    if (key == PRESS_ENTER && is_last(place)) {
        model_tell(self->model,
                   "That was the end of the lesson. Explore on from here; ? lists the keys.");
    }
    if (key == PRESS_BACKSPACE) {
        place->step -= place->step > 1;
    } else {
        place->step = key == PRESS_ENTER && !is_last(place) ? place->step + 1 : 0;
    }
    place->answered = false;
    if (place->step)
        self->request.kind = REQUEST_STEP;
    return true;
}

bool tour_allows(app *self, const char *what) {
    if (self->recording)
        recorder_drop_action(self->recording);
    if (self->by_lesson)
        model_warn(self->model, "A lesson cannot %s.", what);
    return !self->by_lesson;
}

/* The answer takes the text's place, to leave the view its room. */
static int write_step(const tour_place *place, pen at) {
    const lesson_step *const step = step_at(place);
    if (!place->answered)
        paragraph(&at, TEXT, "%s", step->text);
    if (step->question[0])
        paragraph(&at, TITLE, "Question: %s", step->question);
    if (place->answered)
        paragraph(&at, ACCENT, "Answer: %s", step->answer);
    return at.y;
}

int tour_height(const tour_place *place, int width) {
    return place->step ? write_step(place, pen_in((rect){.w = width - 3})) + 2 : 0;
}

void draw_tour(const tour_place *place, rect area, rect view_area) {
    if (!place->step)
        return;
    const char *const point = step_at(place)->point;
    char title[400] = "";
    text_append(title, sizeof title, "%s %zu/%zu", place->taught->title, place->step,
                place->taught->count);
    rect inside = draw_box(area, title);
    const char *const next = hides_answer(place) ? "answers"
                             : is_last(place)    ? "ends it"
                                                 : "goes on";
    const short_text keys = short_format(" Enter %s, Backspace back, Esc leaves ", next);
    if (text_width(title) + 2 + text_width(keys.text) <= inside.w) {
        put_at_end(top_edge(inside), KEY, keys.text);
    } else {
        put_at_end(bottom_edge(inside), KEY, short_format(" Enter %s ", next).text);
    }
    if (point[0] && canvas_mark(point, view_area)) {
        pen below = bottom_edge(inside);
        put(&below, DIM, " Look at: ");
        put(&below, SELECTED, point);
        put(&below, DIM, " ");
    }
    cut_left(&inside, 1);
    write_step(place, pen_in(inside));
}
