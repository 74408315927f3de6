#include "study/diagnosis/loss.h"

#include <math.h>
#include <stdlib.h>

#include "engine/explain/what_if.h"
#include "engine/metrics.h"

/* A loss_item in the making. */
typedef struct {
    loss_item item;
    double worst_lost; /* what its costliest failure lost */
} item_tally;

typedef struct {
    item_tally cost;
    failure_kind next_kind; /* what a failure in a later cycle would be */
    bool is_unfit;          /* it has failed where it took longer than the whole budget */
} test_tally;

/* The losses here are sums, which have yet to be divided by the number of failing cycles. */
struct loss_tally {
    const retecs_history *history;
    loss_account sums;
    item_tally *cycles;
    test_tally *tests;
};

const char *failure_kind_name(failure_kind kind) {
    static const char *const names[FAILURE_KINDS] = {
        [FAILURE_NEW] = "new", [FAILURE_FIRST] = "first", [FAILURE_REPEAT] = "repeat"};
    return names[kind];
}

const char *way_to_lose_name(way_to_lose way) {
    return way == LOST_MISSED ? "missed" : "late";
}

loss_tally *loss_new(const retecs_history *history, retecs_error *error) {
    loss_tally *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->history = history;
    self->cycles = allocate(history->cycles, sizeof *self->cycles, error);
    self->tests = allocate(history->tests, sizeof *self->tests, error);
    if (!self->cycles || !self->tests) {
        loss_free(self);
        return NULL;
    }
    return self;
}

void loss_free(loss_tally *self) {
    if (!self)
        return;
    free(self->cycles);
    free(self->tests);
    free(self);
}

/* What one failure loses of its cycle's NAPFD, under a schedule and a form of NAPFD. */
static double loss_of_failure(const retecs_record *schedule, uint32_t row, size_t form) {
    const double failures = (double)schedule->metrics.failures;
    if (!schedule->rank[row])
        return 1 / failures;
    const double rank = schedule->rank[row];
    const napfd_terms terms = napfd_terms_of(&schedule->metrics, form);
    return (rank / (double)terms.failures - 0.5 / failures) / (double)terms.tests;
}

/* Adds a failure's loss to a split, and returns that loss. */
static double charge(loss_split *split, failure_kind kind, const retecs_record *schedule,
                     uint32_t row, size_t form) {
    const way_to_lose way = schedule->rank[row] ? LOST_LATE : LOST_MISSED;
    const double lost = loss_of_failure(schedule, row, form);
    split->lost[kind][way] += lost;
    return lost;
}

static void add_failure(item_tally *tally, double lost, bool missed, example where) {
    loss_item *const item = &tally->item;
    item->lost += lost;
    item->failures++;
    if (missed)
        item->missed++;

    if (item->worst.cycle && lost <= tally->worst_lost)
        return;
    tally->worst_lost = lost;
    item->worst = where;
}

static void add_unfit_failure(loss_account *sums, test_tally *test, double lost, example where) {
    if (!sums->unfit_failures)
        sums->first_unfit = where;
    sums->unfit_failures++;
    sums->unfit_lost += lost;
    if (!test->is_unfit)
        sums->unfit_tests++;
    test->is_unfit = true;
}

static void observe_failure(loss_tally *self, const retecs_run *run, uint32_t row) {
    const retecs_record *const record = &run->record;
    const size_t form = run->scene.settings->napfd;
    loss_account *const sums = &self->sums;
    test_tally *const test = &self->tests[record->rows[row].test];
    const failure_kind kind = test->next_kind;

    sums->counts[kind]++;
    const double lost = charge(&sums->own, kind, record, row, form);
    double unavoidable = 0;
    if (!run->options.skip_oracle)
        unavoidable = charge(&sums->oracle, kind, &run->oracle, row, form);

    const example where = {.cycle = record->cycle, .row = row};
    const bool missed = !record->rank[row];
    add_failure(&self->cycles[record->cycle - 1], lost - unavoidable, missed, where);
    add_failure(&test->cost, lost - unavoidable, missed, where);

    const bool fits = record->rows[row].duration <= record->metrics.budget;
    if (missed && !fits)
        add_unfit_failure(sums, test, lost, where);
}

static double cost_of_exploration(const retecs_run *run) {
    /* A pipeline's log says what ran, which no other priorities can change. */
    if (run->options.skip_oracle || run->history->ran)
        return NAN;
    return greedy_napfd(run) - run->record.metrics.napfd;
}

static void observe_failing_cycle(loss_tally *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    for (uint32_t row = 0; row < record->count; row++) {
        if (record->failed[row])
            observe_failure(self, run, row);
    }
    self->sums.failing_cycles++;
    self->sums.own.napfd += record->metrics.napfd;
    self->sums.oracle.napfd += record->metrics.oracle;
    self->sums.exploration += cost_of_exploration(run);
}

void loss_observe(loss_tally *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    if (record->metrics.failures && run->scores[record->cycle - 1].counts)
        observe_failing_cycle(self, run);
    for (size_t row = 0; row < record->count; row++) {
        test_tally *const test = &self->tests[record->rows[row].test];
        test->next_kind = record->failed[row] ? FAILURE_REPEAT : FAILURE_FIRST;
    }
}

static void scale_split(loss_split *split, double share) {
    split->napfd *= share;
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            split->lost[kind][way] *= share;
    }
}

loss_account loss_account_of(const loss_tally *self) {
    loss_account means = self->sums;
    const double share = means.failing_cycles ? 1 / (double)means.failing_cycles : NAN;
    scale_split(&means.own, share);
    scale_split(&means.oracle, share);
    means.exploration *= share;
    means.unfit_lost *= share;
    return means;
}

/* Puts an item in its place among the `count` costliest so far, of which at most `most` are kept.
 * It returns their new number. */
static size_t insert_by_loss(loss_item *items, size_t count, size_t most, loss_item item) {
    if (count < most) {
        count++;
    } else if (item.lost <= items[most - 1].lost) {
        return count;
    }

    size_t place = count - 1;
    while (place > 0 && item.lost > items[place - 1].lost) {
        items[place] = items[place - 1];
        place--;
    }
    items[place] = item;
    return count;
}

size_t loss_rank(const loss_tally *self, loss_ranking by, loss_item *items, size_t most) {
    if (!most)
        return 0;
    const double rounding = 1e-12;
    const size_t all = by == BY_CYCLE ? self->history->cycles : self->history->tests;
    size_t count = 0;
    for (size_t i = 0; i < all; i++) {
        loss_item item = by == BY_CYCLE ? self->cycles[i].item : self->tests[i].cost.item;
        if (item.lost < rounding)
            continue;
        item.lost /= (double)self->sums.failing_cycles;
        count = insert_by_loss(items, count, most, item);
    }
    return count;
}

example loss_example(const loss_tally *self, size_t cycle) {
    return (example){.cycle = cycle, .row = self->cycles[cycle - 1].item.worst.row};
}
