#include "tui/views/board_scores.h"

#include "explorer/describe.h"
#include "tui/widgets/widgets.h"

enum { FOUND_WIDTH = 11, NUMBER_WIDTH = 9, MEAN_WIDTH = 14, WIDEST_NAME = 48, OTHER_LINES = 5 };

static void write_rules(const explorer_model *model, pen *at) {
    paragraph(at, TEXT,
              "You are the agent. Some of these tests may fail, and there is time for only part of them. Put those "
              "that you suspect first: the earlier a failure is found, the nearer NAPFD is to 1. The history column "
              "fills as you play, with the newest result on the left%s.",
              model_settings(model)->knowledge == KNOWLEDGE_OBSERVED ? "" : ", even for tests that you left out");
}

static void draw_rules(const explorer_model *model, rect *area) {
    pen measure = pen_in((rect){.w = area->w - 4});
    write_rules(model, &measure);
    rect inside = draw_box(cut_bottom(area, MIN(measure.y + 2, area->h / 3)), "How to play");
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    pen at = pen_in(inside);
    write_rules(model, &at);
}

static int name_width(const pen *at) {
    return CLAMP(at->area.w - FOUND_WIDTH - 2 * NUMBER_WIDTH - MEAN_WIDTH - 4, 8, WIDEST_NAME);
}

static void put_napfd(pen *at, role style, int width, double napfd) {
    put_right(at, style, width, short_format("%.3f", napfd).text);
}

static void put_outcome(pen *at, role style, const retecs_metrics *cycles, size_t played) {
    const retecs_metrics *const last = &cycles[played - 1];
    double sum = 0;
    for (size_t i = 0; i < played; i++) sum += cycles[i].napfd;
    put_right(at, style, FOUND_WIDTH, short_format("%zu of %zu", last->detected, last->failures).text);
    put_napfd(at, style, NUMBER_WIDTH, last->napfd);
    put_napfd(at, style, MEAN_WIDTH, sum / (double)played);
}

static void draw_run(const explorer_model *model, pen *at, size_t index) {
    const track *const run = model_track(model, index);
    const size_t played = model->game.played;
    const role style = index == model->game.slot ? TITLE : TEXT;
    char text[2 * MAX_FORMULA];
    describe_run(model, &run->plan, text, sizeof text);
    say(at, SERIES + (role)index, " %zu ", index + 1);
    put_left(at, style, name_width(at), text);
    if (track_computed(run) < played) {
        say(at, DIM, "  ends at cycle %zu", track_computed(run));
        return;
    }
    put_outcome(at, style, track_metrics(run), played);
    double rewards = 0;
    for (size_t row = model->history->start[played - 1]; row < model->history->start[played]; row++)
        rewards += run->ledger[row].reward;
    put_right(at, style, NUMBER_WIDTH, format_value(rewards).text);
}

/* What luck gives, and what knowing the verdicts would. */
static void draw_yardsticks(const explorer_model *model, pen *at) {
    const track *const player = model_track(model, model->game.slot);
    const size_t played = model->game.played;
    double sum = 0;
    for (size_t i = 0; i < played; i++) sum += track_metrics(player)[i].oracle;
    put_left(at, DIM, name_width(at) + 3, "   a random order");
    put_outcome(at, DIM, player->baselines[BASELINE_RANDOM]->metrics, played);
    next_line(at);
    put_left(at, DIM, name_width(at) + 3 + FOUND_WIDTH, "   the oracle, who sees verdicts");
    put_napfd(at, DIM, NUMBER_WIDTH, track_metrics(player)[played - 1].oracle);
    put_napfd(at, DIM, MEAN_WIDTH, sum / (double)played);
}

void draw_scores(const explorer_model *model, rect *area) {
    const size_t played = model->game.played;
    if (!played) {
        draw_rules(model, area);
        return;
    }
    const int height = MIN((int)model->track_count + OTHER_LINES, area->h / 2);
    pen at = pen_in(draw_box(cut_bottom(area, height), "Score after cycle %zu", played));
    at.x = name_width(&at) + 3;
    put_right(&at, DIM, FOUND_WIDTH, "found");
    put_right(&at, DIM, NUMBER_WIDTH, "NAPFD");
    put_right(&at, DIM, MEAN_WIDTH, "mean so far");
    put_right(&at, DIM, NUMBER_WIDTH, "rewards");
    next_line(&at);
    for (size_t i = 0; i < model->track_count; i++, next_line(&at)) draw_run(model, &at, i);
    if (track_computed(model_track(model, model->game.slot)) == played) draw_yardsticks(model, &at);
}
