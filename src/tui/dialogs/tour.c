#include "tui/dialogs/tour.h"

#include "tui/recorder.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

static size_t cycle_of_step(const explorer_model *model, const lesson_step *step) {
    if (!step->percent)
        return MAX(step->cycle, 1);

    /* From there it goes on to a cycle in which something is found, since that shows the most. */
    const explorer_run *const run = model->shown_run;
    size_t cycle = MAX(model->history->cycles * step->percent / 100, 1);
    while (cycle < explorer_run_computed(run) && !explorer_run_metrics(run)[cycle - 1].detected)
        cycle++;
    return cycle;
}

void tour_take_position(app *self, const lesson_step *step) {
    explorer_model *const model = self->model;
    model->at.phase = step->phase;
    model->at.in_update = !step->summary;
    model_go_to(model, cycle_of_step(model, step));
    app_show_view(self, step->view);
}

static const lesson_step *step_at(const lesson_place *place) {
    return &place->lesson->steps[place->step - 1];
}

static bool hides_answer(const lesson_place *place) {
    return step_at(place)->question[0] && !place->answered;
}

static bool is_last(const lesson_place *place) {
    return place->step == place->lesson->count;
}

/* Step 0 leaves the lesson. */
static void go_to_step(app *self, size_t step) {
    self->tour.step = step;
    self->tour.answered = false;
    if (step)
        self->request.kind = REQUEST_STEP;
}

static void go_on(app *self) {
    lesson_place *const place = &self->tour;
    if (hides_answer(place)) {
        place->answered = true;
    } else if (is_last(place)) {
        model_tell(self->model,
                   "That was the end of the lesson. Explore on from here; ? lists the keys.");
        go_to_step(self, 0);
    } else {
        go_to_step(self, place->step + 1);
    }
}

bool tour_key(app *self, int key) {
    const size_t step = self->tour.step;
    if (!step)
        return false;
    switch (key) {
    case PRESS_ENTER:
        go_on(self);
        return true;
    case PRESS_BACKSPACE:
        go_to_step(self, MAX(step - 1, 1));
        return true;
    case PRESS_ESCAPE:
        go_to_step(self, 0);
        return true;
    default:
        return false;
    }
}

bool tour_allows(app *self, const char *what) {
    if (self->recorder)
        recorder_drop_action(self->recorder);
    if (self->by_lesson)
        model_warn(self->model, "A lesson cannot %s.", what);
    return !self->by_lesson;
}

/* The answer takes the text's place, to leave the view its room. */
static void write_step(const lesson_place *place, pen *at) {
    const lesson_step *const step = step_at(place);
    if (!place->answered)
        paragraph(at, TEXT, "%s", step->text);
    if (step->question[0])
        paragraph(at, TITLE, "Question: %s", step->question);
    if (place->answered)
        paragraph(at, ACCENT, "Answer: %s", step->answer);
}

int tour_height(const lesson_place *place, int width) {
    if (!place->step)
        return 0;
    pen measured = measuring_pen(width - 3);
    write_step(place, &measured);
    return measured.y + 2;
}

static const char *what_enter_does(const lesson_place *place) {
    if (hides_answer(place))
        return "answers";
    return is_last(place) ? "ends it" : "goes on";
}

/* The keys go beside the title. Without room there, Enter alone goes on the lower edge. */
static void draw_keys(const lesson_place *place, rect inside, const char *title) {
    const char *const enter = what_enter_does(place);
    const short_text keys = short_format(" Enter %s, Backspace back, Esc leaves ", enter);
    if (text_width(title) + 2 + text_width(keys.text) <= inside.w) {
        put_at_end(top_edge(inside), KEY, keys.text);
    } else {
        put_at_end(bottom_edge(inside), KEY, short_format(" Enter %s ", enter).text);
    }
}

/* Highlights the text that the step points at, if the view shows it, and names it on the edge. */
static void draw_point(const char *point, rect inside, rect view_area) {
    if (!point[0])
        return;
    if (!canvas_mark(point, view_area))
        return;
    pen edge = bottom_edge(inside);
    put(&edge, DIM, " Look at: ");
    put(&edge, SELECTED, point);
    put(&edge, DIM, " ");
}

void draw_tour(const lesson_place *place, rect area, rect view_area) {
    if (!place->step)
        return;
    char title[400] = "";
    text_append(title, sizeof title, "%s %zu/%zu", place->lesson->title, place->step,
                place->lesson->count);
    rect inside = draw_box(area, title);
    draw_keys(place, inside, title);
    draw_point(step_at(place)->point, inside, view_area);

    cut_left(&inside, 1);
    pen at = pen_in(inside);
    write_step(place, &at);
}
