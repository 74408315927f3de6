#include "study/diagnosis/loss.h"

#include <math.h>
#include <stdlib.h>

#include "engine/explain/what_if.h"
#include "engine/metrics.h"

typedef struct {
    loss_item item;
    double worst_lost;
} running_item;

typedef struct {
    running_item cost;
    failure_kind next; /* what a failure in a later cycle would be */
    bool unfit;
} test_tally;

struct loss_tally {
    const retecs_history *history;
    loss_account sums; /* not yet divided by the failing cycles */
    running_item *cycles;
    test_tally *tests;
};

const char *failure_kind_name(failure_kind kind) {
    static const char *const names[FAILURE_KINDS] = {"new", "first", "repeat"};
    return names[kind];
}

const char *way_to_lose_name(way_to_lose way) {
    return way == LOST_MISSED ? "missed" : "late";
}

loss_tally *loss_new(const retecs_history *history, retecs_error *error) {
    loss_tally *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->history = history;
    self->cycles = allocate(history->cycles, sizeof *self->cycles, error);
    self->tests = allocate(history->tests, sizeof *self->tests, error);
    if (self->cycles && self->tests)
        return self;
    loss_free(self);
    return NULL;
}

void loss_free(loss_tally *self) {
    if (!self)
        return;
    free(self->cycles);
    free(self->tests);
    free(self);
}

/* Adds what one failure loses of its cycle's NAPFD under a schedule, and returns that. */
static double charge(loss_split *split, failure_kind kind, const retecs_record *schedule,
                     uint32_t row, size_t form) {
    const double failures = (double)schedule->metrics.failures;
    const double rank = schedule->rank[row];
    double lost = 1 / failures;
    if (rank > 0) {
        const napfd_terms terms = napfd_terms_of(&schedule->metrics, form);
        lost = (rank / (double)terms.faults - 0.5 / failures) / (double)terms.tests;
    }
    split->lost[kind][rank > 0 ? LOST_LATE : LOST_MISSED] += lost;
    return lost;
}

static void add_failure(running_item *to, double lost, bool missed, example where) {
    to->item.lost += lost;
    to->item.failures++;
    to->item.missed += missed;
    if (to->item.worst.cycle && lost <= to->worst_lost)
        return;
    to->worst_lost = lost;
    to->item.worst = where;
}

static void observe_failure(loss_tally *self, const retecs_run *run, uint32_t row) {
    const retecs_record *const record = &run->record;
    const size_t form = run->scene.settings->napfd;
    const example here = {record->cycle, row};
    loss_account *const sums = &self->sums;
    test_tally *const test = &self->tests[record->rows[row].test];
    sums->counts[test->next]++;
    const double lost = charge(&sums->own, test->next, record, row, form);
    const double anyway =
        run->options.skip_oracle ? 0 : charge(&sums->oracle, test->next, &run->oracle, row, form);
    add_failure(&self->cycles[record->cycle - 1], lost - anyway, !record->rank[row], here);
    add_failure(&test->cost, lost - anyway, !record->rank[row], here);
    if (record->rank[row] || record->rows[row].duration <= record->metrics.budget)
        return;
    if (!sums->unfit_failures++)
        sums->first_unfit = here;
    sums->unfit_lost += lost;
    sums->unfit_tests += !test->unfit;
    test->unfit = true;
}

void loss_observe(loss_tally *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    if (record->metrics.failures && run->scores[record->cycle - 1].counts) {
        for (uint32_t row = 0; row < record->count; row++) {
            if (record->failed[row])
                observe_failure(self, run, row);
        }
        self->sums.failing_cycles++;
        self->sums.own.napfd += record->metrics.napfd;
        self->sums.oracle.napfd += record->metrics.oracle;
        /* A pipeline's log says what ran, which no other priorities can change. */
        self->sums.exploration += run->options.skip_oracle || run->history->ran
                                      ? NAN
                                      : greedy_napfd(run) - record->metrics.napfd;
    }
    for (size_t row = 0; row < record->count; row++) {
        self->tests[record->rows[row].test].next =
            record->failed[row] ? FAILURE_REPEAT : FAILURE_FIRST;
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

size_t loss_rank(const loss_tally *self, loss_ranking by, loss_item *items, size_t most) {
    const double rounding = 1e-12;
    size_t count = 0;
    for (size_t i = 0; most && i < (by == BY_CYCLE ? self->history->cycles : self->history->tests);
         i++) {
        loss_item next = by == BY_CYCLE ? self->cycles[i].item : self->tests[i].cost.item;
        if (next.lost < rounding)
            continue;
        next.lost /= (double)self->sums.failing_cycles;
        if (count == most && next.lost <= items[most - 1].lost)
            continue;
        size_t place = count < most ? count++ : most - 1;
        for (; place > 0 && next.lost > items[place - 1].lost; place--)
            items[place] = items[place - 1];
        items[place] = next;
    }
    return count;
}

example loss_example(const loss_tally *self, size_t cycle) {
    return (example){cycle, self->cycles[cycle - 1].item.worst.row};
}
