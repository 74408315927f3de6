#include "tui/views/board_scores.h"

#include "explorer/describe.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum {
    RUN_NUMBER_WIDTH = 3,
    LEAST_NAME_WIDTH = 8,
    MOST_NAME_WIDTH = 48,
    FOUND_WIDTH = 11,
    NUMBER_WIDTH = 9,
    MEAN_WIDTH = 14
};

/* Beside the runs there are the frame, the headings, a random order and the oracle. */
enum { OTHER_LINES = 5 };

static void write_rules(const explorer_model *model, pen *at) {
    const bool only_what_ran = model_settings(model)->knowledge == KNOWLEDGE_OBSERVED;
    const char *const ending = only_what_ran ? "" : ", even for tests that you left out";
    paragraph(
        at, TEXT,
        "You are the agent. Some of these tests may fail, and there is time for only part of them. "
        "Put those that you suspect first: the earlier a failure is found, the nearer NAPFD is to "
        "1. The history column fills as you play, with the newest result on the left%s.",
        ending);
}

static void draw_rules(const explorer_model *model, rect *area) {
    pen measured = measuring_pen(area->w - 4);
    write_rules(model, &measured);
    const int height = MIN(measured.y + 2, area->h / 3);

    rect inside = draw_pane(cut_bottom(area, height), "How to play");
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    pen at = pen_in(inside);
    write_rules(model, &at);
}

static int name_width(const pen *at) {
    const int other_columns = RUN_NUMBER_WIDTH + FOUND_WIDTH + 2 * NUMBER_WIDTH + MEAN_WIDTH;
    return CLAMP(at->area.w - other_columns - 1, LEAST_NAME_WIDTH, MOST_NAME_WIDTH);
}

static void put_napfd(pen *at, role style, int width, double napfd) {
    put_right(at, style, width, short_format("%.3f", napfd).text);
}

static void put_outcome(pen *at, role style, const retecs_metrics *cycles, size_t played) {
    double sum = 0;
    for (size_t i = 0; i < played; i++)
        sum += cycles[i].napfd;

    const retecs_metrics *const last = &cycles[played - 1];
    const short_text found = short_format("%zu of %zu", last->detected, last->failures);
    put_right(at, style, FOUND_WIDTH, found.text);
    put_napfd(at, style, NUMBER_WIDTH, last->napfd);
    put_napfd(at, style, MEAN_WIDTH, sum / (double)played);
}

static double rewards_in_cycle(const retecs_history *history, const explorer_run *run,
                               size_t cycle) {
    double sum = 0;
    for (size_t row = history->start[cycle - 1]; row < history->start[cycle]; row++)
        sum += run->ledger[row].reward;
    return sum;
}

static void draw_run(const explorer_model *model, pen *at, size_t index) {
    const explorer_run *const run = model_run(model, index);
    const role style = index == model->game.slot ? TITLE : TEXT;
    char description[2 * MAX_FORMULA];
    describe_run(model, &run->recipe, description, sizeof description);
    say(at, colour_of_run(index), " %zu ", index + 1);
    const int name_end = at->x + name_width(at);
    put_words(at, style, name_width(at), description);
    at->x = name_end;

    const size_t played = model->game.played;
    if (explorer_run_computed(run) < played) {
        say(at, DIM, "  ends at cycle %zu", explorer_run_computed(run));
        return;
    }
    put_outcome(at, style, explorer_run_metrics(run), played);
    const double rewards = rewards_in_cycle(model->history, run, played);
    put_right(at, style, NUMBER_WIDTH, format_value(rewards).text);
}

/* Shows what luck gives, and what knowing the verdicts would give. */
static void draw_random_and_oracle(const explorer_run *player, size_t played, pen *at) {
    const int label_width = RUN_NUMBER_WIDTH + name_width(at);
    put_left(at, DIM, label_width, "   a random order");
    put_outcome(at, DIM, player->baselines[BASELINE_RANDOM]->metrics, played);
    next_line(at);

    const retecs_metrics *const cycles = explorer_run_metrics(player);
    double sum = 0;
    for (size_t i = 0; i < played; i++)
        sum += cycles[i].oracle;
    put_left(at, DIM, label_width + FOUND_WIDTH, "   the oracle, who sees verdicts");
    put_napfd(at, DIM, NUMBER_WIDTH, cycles[played - 1].oracle);
    put_napfd(at, DIM, MEAN_WIDTH, sum / (double)played);
}

static void draw_headings(pen *at) {
    at->x = RUN_NUMBER_WIDTH + name_width(at);
    put_right(at, DIM, FOUND_WIDTH, "found");
    put_right(at, DIM, NUMBER_WIDTH, "NAPFD");
    put_right(at, DIM, MEAN_WIDTH, "mean of all");
    put_right(at, DIM, NUMBER_WIDTH, "rewards");
    next_line(at);
}

void draw_game_scores(const explorer_model *model, rect *area) {
    const size_t played = model->game.played;
    if (!played) {
        draw_rules(model, area);
        return;
    }

    const int height = MIN((int)model->run_count + OTHER_LINES, area->h / 2);
    pen at = pen_in(draw_pane(cut_bottom(area, height), "Score after cycle %zu", played));
    draw_headings(&at);
    for (size_t i = 0; i < model->run_count; i++) {
        draw_run(model, &at, i);
        next_line(&at);
    }

    const explorer_run *const player = model_run(model, model->game.slot);
    if (explorer_run_computed(player) == played)
        draw_random_and_oracle(player, played, &at);
}
