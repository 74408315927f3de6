#include "tui/widgets/losses.h"

#include <math.h>

#include "tui/widgets/widgets.h"

enum {
    CELL_WIDTH = 8,
    NAME_WIDTH = 12,
    TABLE_WIDTH = 78, /* with the sentences below it, where bars stand beside them */
    WIDTH_FOR_BARS = 110,
    BAR_KIND_WIDTH = 18,
    BAR_NAME_WIDTH = 11
};

/* One of the two runs that are compared. */
typedef struct {
    short_text name;
    loss_split split;
    role colour;
} contender;

static bool can_oppose(const explorer_model *model, size_t against) {
    if (against == AGAINST_ORACLE)
        return true;
    if (against == AGAINST_SORTING)
        return model->shown_run->sorting_loss != NULL;
    const size_t run = against - AGAINST_FIRST_RUN;
    return run < model->run_count && run != model->at.run;
}

size_t next_opponent(const explorer_model *model, size_t against, int step) {
    const size_t choices = AGAINST_FIRST_RUN + MOST_EXPLORER_RUNS;
    if (step)
        against = step_around(against, step, choices);
    while (!can_oppose(model, against))
        against = step_around(against, 1, choices);
    return against;
}

static contender opponent_of(const explorer_model *model, size_t against) {
    if (against == AGAINST_ORACLE) {
        return (contender){
            .name = {"the oracle"},
            .split = loss_account_of(model->shown_run->loss).oracle,
            .colour = DIM,
        };
    }
    if (against == AGAINST_SORTING) {
        return (contender){
            .name = {"Sorting"},
            .split = loss_account_of(model->shown_run->sorting_loss).own,
            .colour = colour_of_baseline(BASELINE_SORTING),
        };
    }
    const size_t run = against - AGAINST_FIRST_RUN;
    return (contender){
        .name = short_format("run %zu", run + 1),
        .split = loss_account_of(model_run(model, run)->loss).own,
        .colour = colour_of_run(run),
    };
}

static loss_split difference(const loss_split *one, const loss_split *other) {
    loss_split gap = {.napfd = one->napfd - other->napfd};
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            gap.lost[kind][way] = one->lost[kind][way] - other->lost[kind][way];
    }
    return gap;
}

static double lost_on(const loss_split *split, failure_kind kind) {
    return split->lost[kind][LOST_MISSED] + split->lost[kind][LOST_LATE];
}

static void draw_headings(pen *at) {
    put_left(at, DIM, NAME_WIDTH, "lost on");
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        const short_text heading = short_format("%s failures", failure_kind_name(kind));
        put_right(at, TITLE, WAYS_TO_LOSE * CELL_WIDTH, heading.text);
    }
    next_line(at);

    at->x = NAME_WIDTH;
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            put_right(at, DIM, CELL_WIDTH, way_to_lose_name(way));
    }
    put_right(at, TITLE, CELL_WIDTH + 1, "NAPFD");
    next_line(at);
}

static role style_of_loss(double lost, bool is_gap) {
    if (lost == 0)
        return DIM;
    if (!is_gap)
        return TEXT;
    return lost > 0 ? NEGATIVE : POSITIVE;
}

static short_text format_cell(double value, bool is_gap) {
    return is_gap ? short_format("%+.4f", value) : short_format("%.4f", value);
}

/* Draws a line of the table: a run's losses or, with `is_gap`, the difference of two runs. */
static void draw_split(pen *at, const char *name, const loss_split *split, bool is_gap) {
    const role name_style = is_gap ? DIM : TEXT;
    put_left(at, name_style, NAME_WIDTH, name);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++) {
            const double lost = split->lost[kind][way];
            put_right(at, style_of_loss(lost, is_gap), CELL_WIDTH, format_cell(lost, is_gap).text);
        }
    }
    put_right(at, ACCENT, CELL_WIDTH + 1, format_cell(split->napfd, is_gap).text);
    next_line(at);
}

/* Names the kind of failure that makes up most of the difference. */
static void tell_gap(pen *at, const loss_split *gap, const char *opponent) {
    static const char *const kinds[FAILURE_KINDS] = {"new tests' failures", "first failures",
                                                     "repeats"};
    if (gap->napfd == 0) {
        paragraph(at, ACCENT, "It is level with %s.", opponent);
        return;
    }

    const bool is_behind = gap->napfd < 0;
    const double sign = is_behind ? 1 : -1;
    failure_kind largest = 0;
    for (failure_kind kind = 1; kind < FAILURE_KINDS; kind++) {
        if (sign * lost_on(gap, kind) > sign * lost_on(gap, largest))
            largest = kind;
    }

    const short_text whole = format_value(fabs(gap->napfd));
    const short_text part = format_value(sign * lost_on(gap, largest));
    const char *const standing = is_behind ? "behind" : "ahead of";
    const char *const verb = is_behind ? "loses" : "gains";
    paragraph(at, ACCENT, "It is %s %s %s, and %s %s on %s.", whole.text, standing, opponent, verb,
              part.text, kinds[largest]);
}

static void tell_bounds(const explorer_model *model, pen *at, const loss_account *account) {
    say(at, TEXT, "Any schedule would lose %s. ", format_value(1 - account->oracle.napfd).text);
    if (model_settings(model)->agent->explore && !isnan(account->exploration)) {
        const char *const verb = account->exploration < 0 ? "happened to gain" : "cost";
        say(at, TEXT, "Exploration %s %s.", verb, format_value(fabs(account->exploration)).text);
    }
    next_line(at);
}

/* Ends a line with the bar of what one run lost on a kind of failure. */
static void put_bar(pen *at, const contender *run, failure_kind kind, double largest) {
    put_left(at, DIM, BAR_NAME_WIDTH, run->name.text);
    draw_bar(at, run->colour, room_right(at), lost_on(&run->split, kind) / largest);
    next_line(at);
}

/* Each kind of failure has two lines, which start with its count and with its meaning. */
static void draw_bars(rect area, const size_t *counts, const contender *this_run,
                      const contender *opponent) {
    static const char *const meanings[FAILURE_KINDS] = {"no earlier cycle", "passed last time",
                                                        "failed last time"};
    double largest = 0;
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        largest = fmax(largest, lost_on(&this_run->split, kind));
        largest = fmax(largest, lost_on(&opponent->split, kind));
    }

    pen at = pen_in(area);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        const short_text count = short_format("%zu %s", counts[kind], failure_kind_name(kind));
        put_left(&at, TEXT, BAR_KIND_WIDTH, count.text);
        put_bar(&at, this_run, kind, largest);
        put_left(&at, DIM, BAR_KIND_WIDTH, meanings[kind]);
        put_bar(&at, opponent, kind, largest);
    }
}

static rect draw_losses_pane(const explorer_model *model, rect area) {
    const size_t computed = explorer_run_computed(model->shown_run);
    if (computed >= model->history->cycles)
        return draw_pane(area, "Where it loses, with this seed");
    return draw_pane(area, "Where it loses, in the %s computed", counted(computed, "cycle").text);
}

void draw_losses(const explorer_model *model, size_t against, rect area) {
    rect inside = draw_losses_pane(model, area);
    put_at_end(top_edge(inside), KEY, " b against another ");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    const loss_account account = loss_account_of(model->shown_run->loss);
    if (!account.failing_cycles) {
        paragraph(&at, DIM, "No test has failed, so nothing is lost.");
        return;
    }

    const contender this_run = {
        .name = {"this run"},
        .split = account.own,
        .colour = colour_of_run(model->at.run),
    };
    const contender opponent = opponent_of(model, next_opponent(model, against, 0));
    const loss_split gap = difference(&this_run.split, &opponent.split);
    if (inside.w >= WIDTH_FOR_BARS) {
        const rect bars_area = cut_right(&at.area, inside.w - TABLE_WIDTH);
        draw_bars(bars_area, account.counts, &this_run, &opponent);
    }

    draw_headings(&at);
    draw_split(&at, this_run.name.text, &this_run.split, false);
    draw_split(&at, opponent.name.text, &opponent.split, false);
    draw_split(&at, "difference", &gap, true);
    tell_gap(&at, &gap, opponent.name.text);
    tell_bounds(model, &at, &account);
}
