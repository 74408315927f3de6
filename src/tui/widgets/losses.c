#include "tui/widgets/losses.h"

#include <math.h>

#include "tui/widgets/widgets.h"

enum { CELL = 8, NAME_WIDTH = 12, WIDTH_FOR_BARS = 110 };

static bool can_oppose(const explorer_model *model, size_t against) {
    if (against < AGAINST_FIRST_RUN)
        return against == AGAINST_ORACLE || model->current->sorting_loss;
    return against - AGAINST_FIRST_RUN < model->run_count &&
           against - AGAINST_FIRST_RUN != model->at.run;
}

size_t next_opponent(const explorer_model *model, size_t against, int step) {
    const size_t choices = AGAINST_FIRST_RUN + MOST_EXPLORER_RUNS;
    if (step)
        against = step_around(against, step, choices);
    while (!can_oppose(model, against))
        against = step_around(against, 1, choices);
    return against;
}

static loss_split split_of(const explorer_model *model, size_t against, short_text *name) {
    if (against >= AGAINST_FIRST_RUN) {
        *name = short_format("run %zu", against - AGAINST_FIRST_RUN + 1);
        return loss_account_of(model_run(model, against - AGAINST_FIRST_RUN)->loss).own;
    }
    *name = short_format("%s", against == AGAINST_ORACLE ? "the oracle" : "Sorting");
    return against == AGAINST_ORACLE ? loss_account_of(model->current->loss).oracle
                                     : loss_account_of(model->current->sorting_loss).own;
}

static role colour_of_opponent(size_t against) {
    if (against >= AGAINST_FIRST_RUN)
        return colour_of_run(against - AGAINST_FIRST_RUN);
    return against == AGAINST_SORTING ? colour_of_baseline(BASELINE_SORTING) : DIM;
}

static loss_split difference(const loss_split *own, const loss_split *other) {
    loss_split gap = {.napfd = own->napfd - other->napfd};
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            gap.lost[kind][way] = own->lost[kind][way] - other->lost[kind][way];
    }
    return gap;
}

static double lost_on(const loss_split *split, failure_kind kind) {
    return split->lost[kind][LOST_MISSED] + split->lost[kind][LOST_LATE];
}

static void draw_headings(pen *at) {
    put_left(at, DIM, NAME_WIDTH, "lost on");
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++)
        put_right(at, TITLE, 2 * CELL, short_format("%s failures", failure_kind_name(kind)).text);
    next_line(at);
    at->x = NAME_WIDTH;
    for (size_t cell = 0; cell < (size_t)FAILURE_KINDS * WAYS_TO_LOSE; cell++)
        put_right(at, DIM, CELL, way_to_lose_name(cell % WAYS_TO_LOSE));
    put_right(at, TITLE, CELL + 1, "NAPFD");
    next_line(at);
}

static void draw_split(pen *at, const char *name, const loss_split *split, bool is_gap) {
    put_left(at, is_gap ? DIM : TEXT, NAME_WIDTH, name);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++) {
            const double lost = split->lost[kind][way];
            put_right(at,
                      lost == 0  ? DIM
                      : !is_gap  ? TEXT
                      : lost > 0 ? NEGATIVE
                                 : POSITIVE,
                      CELL, short_format(is_gap ? "%+.4f" : "%.4f", lost).text);
        }
    }
    put_right(at, ACCENT, CELL + 1, short_format(is_gap ? "%+.4f" : "%.4f", split->napfd).text);
    next_line(at);
}

/* Names the kind of failure that makes up most of the difference. */
static void tell_gap(pen *at, const loss_split *gap, const char *other) {
    static const char *const kinds[FAILURE_KINDS] = {"new tests' failures", "first failures",
                                                     "repeats"};
    const double sign = gap->napfd < 0 ? 1 : -1;
    failure_kind most = 0;
    for (failure_kind kind = 1; kind < FAILURE_KINDS; kind++) {
        if (sign * lost_on(gap, kind) > sign * lost_on(gap, most))
            most = kind;
    }
    if (gap->napfd == 0) {
        paragraph(at, ACCENT, "It is level with %s.", other);
    } else {
        paragraph(at, ACCENT, "It is %s %s %s, and %s %s on %s.",
                  format_value(fabs(gap->napfd)).text, sign > 0 ? "behind" : "ahead of", other,
                  sign > 0 ? "loses" : "gains", format_value(sign * lost_on(gap, most)).text,
                  kinds[most]);
    }
}

static void tell_bounds(const explorer_model *model, pen *at, const loss_account *account) {
    say(at, TEXT, "Any schedule would lose %s. ", format_value(1 - account->oracle.napfd).text);
    if (model_settings(model)->agent->explore && !isnan(account->exploration)) {
        say(at, TEXT, "Exploration %s %s.", account->exploration < 0 ? "happened to gain" : "cost",
            format_value(fabs(account->exploration)).text);
    }
    next_line(at);
}

static void draw_bars(rect area, const loss_account *account, const loss_split *other,
                      const char *name, const role colours[2]) {
    static const char *const meanings[FAILURE_KINDS] = {"no earlier cycle", "passed last time",
                                                        "failed last time"};
    double largest = 0;
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++)
        largest = fmax(largest, fmax(lost_on(&account->own, kind), lost_on(other, kind)));
    pen at = pen_in(area);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (int theirs = 0; theirs < 2; theirs++, next_line(&at)) {
            put_left(
                &at, theirs ? DIM : TEXT, 18,
                theirs
                    ? meanings[kind]
                    : short_format("%zu %s", account->counts[kind], failure_kind_name(kind)).text);
            put_left(&at, DIM, 11, theirs ? name : "this run");
            draw_bar(&at, colours[theirs], room_right(&at),
                     lost_on(theirs ? other : &account->own, kind) / largest);
        }
    }
}

void draw_losses(const explorer_model *model, size_t against, rect area) {
    const size_t computed = explorer_run_computed(model->current);
    rect inside =
        computed < model->history->cycles
            ? draw_pane(area, "Where it loses, in the %s computed", counted(computed, "cycle").text)
            : draw_pane(area, "Where it loses, with this seed");
    put_at_end(top_edge(inside), KEY, " b against another ");
    cut_left(&inside, 1);
    const loss_account account = loss_account_of(model->current->loss);
    pen at = pen_in(inside);
    if (!account.failing_cycles) {
        paragraph(&at, DIM, "No test has failed, so nothing is lost.");
        return;
    }
    short_text name;
    const size_t opponent = next_opponent(model, against, 0);
    const loss_split other = split_of(model, opponent, &name);
    const loss_split gap = difference(&account.own, &other);
    const role colours[] = {colour_of_run(model->at.run), colour_of_opponent(opponent)};
    if (inside.w >= WIDTH_FOR_BARS)
        draw_bars(cut_right(&at.area, inside.w - 78), &account, &other, name.text, colours);
    draw_headings(&at);
    draw_split(&at, "this run", &account.own, false);
    draw_split(&at, name.text, &other, false);
    draw_split(&at, "difference", &gap, true);
    tell_gap(&at, &gap, name.text);
    tell_bounds(model, &at, &account);
}
