#include "engine/metrics.h"

#include <math.h>

/* ---- NAPFD and its companions. */

napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form) {
    const size_t faults = form == NAPFD_PRINTED ? metrics->detected : metrics->failures;
    const size_t tests = form == NAPFD_PRINTED ? metrics->scheduled : metrics->tests;
    const double found = (double)metrics->detected / (double)metrics->failures;
    const double lateness = (double)metrics->rank_sum / ((double)faults * (double)tests);
    return (napfd_terms){found, lateness, found / (2 * (double)tests), faults, tests};
}

double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration) {
    return total_duration > 0 ? time_left / ((double)metrics->failures * total_duration)
                              : metrics->recall;
}

void metrics_compute(retecs_record *record, double total_duration, size_t form) {
    retecs_metrics *const metrics = &record->metrics;
    size_t failures = 0;
    size_t detected = 0;
    size_t rank_sum = 0;
    double time_left = 0;
    for (size_t row = 0; row < record->count; row++)
        failures += record->failed[row];
    metrics->first_rank = 0;
    metrics->first_time = NAN;
    for (size_t place = 0; place < metrics->scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (!record->failed[row])
            continue;
        const double end = record->start[row] + record->rows[row].duration;
        if (!detected++)
            metrics->first_rank = place + 1;
        if (!(metrics->first_time <= end))
            metrics->first_time = end;
        rank_sum += place + 1;
        time_left += total_duration - record->start[row] - record->rows[row].duration / 2;
    }
    metrics->tests = record->count;
    metrics->failures = failures;
    metrics->detected = detected;
    metrics->rank_sum = rank_sum;
    metrics->napfd = metrics->recall = metrics->apfdc = failures ? 0 : 1;
    if (!detected)
        return;
    const napfd_terms terms = napfd_terms_of(metrics, form);
    metrics->napfd = terms.found - terms.lateness + terms.centring;
    metrics->recall = terms.found;
    metrics->apfdc = apfdc_from(metrics, time_left, total_duration);
}

static double mean(double sum, size_t count) {
    return count ? sum / (double)count : NAN;
}

static void summing_add(summing *self, const retecs_metrics *cycle) {
    retecs_summary *const sums = &self->sums;
    sums->cycles++;
    sums->napfd_all += cycle->napfd;
    if (!cycle->failures)
        return;
    sums->failing_cycles++;
    sums->failures += cycle->failures;
    sums->detected += cycle->detected;
    sums->napfd_failing += cycle->napfd;
    sums->oracle += cycle->oracle;
    sums->recall += cycle->recall;
    sums->apfdc += cycle->apfdc;
    if (!cycle->detected)
        return;
    self->finding++;
    sums->first_rank += (double)cycle->first_rank;
    sums->first_time += cycle->first_time;
}

static retecs_summary summing_means(const summing *self) {
    retecs_summary means = self->sums;
    means.napfd_all = mean(means.napfd_all, means.cycles);
    means.napfd_failing = mean(means.napfd_failing, means.failing_cycles);
    means.oracle = mean(means.oracle, means.failing_cycles);
    means.recall = mean(means.recall, means.failing_cycles);
    means.apfdc = mean(means.apfdc, means.failing_cycles);
    means.first_rank = mean(means.first_rank, self->finding);
    means.first_time = mean(means.first_time, self->finding);
    return means;
}

void retecs_summarize(const retecs_metrics *cycles, size_t count, retecs_summary *summary) {
    summing sum = {0};
    for (size_t i = 0; i < count; i++)
        summing_add(&sum, &cycles[i]);
    *summary = summing_means(&sum);
}

/* ---- All that a cycle is judged by: NAPFD and its companions, and the measures that other papers
 * use. */

static double if_failing(const cycle_score *score, double value) {
    return score->basic.failures ? value : NAN;
}

static double napfd_of_any(const cycle_score *score) {
    return score->basic.napfd;
}

static double napfd_of(const cycle_score *score) {
    return if_failing(score, score->basic.napfd);
}

static double apfdc_of(const cycle_score *score) {
    return if_failing(score, score->basic.apfdc);
}

static double recall_of(const cycle_score *score) {
    return if_failing(score, score->basic.recall);
}

static double first_rank_of(const cycle_score *score) {
    return score->basic.detected ? (double)score->basic.first_rank : NAN;
}

static double first_time_of(const cycle_score *score) {
    return score->basic.first_time;
}

static double rapfd_of(const cycle_score *score) {
    const retecs_metrics *const basic = &score->basic;
    if (!basic->failures || basic->failures == basic->tests)
        return NAN;
    const napfd_terms terms = napfd_terms_of(basic, NAPFD_STANDARD);
    const double failing = (double)basic->failures / (double)basic->tests;
    return (terms.found - terms.lateness + terms.centring - failing / 2) / (1 - failing);
}

static double nrpa_of(const cycle_score *score) {
    return score->nrpa;
}

static double time_of(const cycle_score *score) {
    return score->total_time;
}

/* A cycle in which no failure is found saves nothing. */
static double ntr_of(const cycle_score *score) {
    if (!score->basic.failures || !(score->total_time > 0))
        return NAN;
    return score->basic.detected ? 1 - score->basic.first_time / score->total_time : 0;
}

static double change_recall_of(const cycle_score *score) {
    return if_failing(score, score->basic.detected > 0);
}

static double napfd_first_of(const cycle_score *score) {
    return score->napfd_first;
}

static double overrun_of(const cycle_score *score) {
    return score->overrun;
}

const metric metric_table[METRIC_COUNT] = {
    [NAPFD_ALL] = {"napfd_all", "NAPFD of any cycle", "napfd_all", .is_share = true,
                   .value = napfd_of_any},
    [NAPFD_FAILING] = {"napfd", "NAPFD", "napfd_failing", .is_share = true, .value = napfd_of},
    [RECALL] = {"recall", "Recall", "recall", .is_share = true, .value = recall_of},
    [APFDC] = {"apfdc", "APFDc", "apfdc", .is_share = true, .value = apfdc_of},
    [FIRST_RANK] = {"first_rank", "Rank of first failure", "first_rank", .lower_is_better = true,
                    .needs_a_find = true, .value = first_rank_of},
    [FIRST_TIME] = {"first_time", "Time to first failure", "first_time", .lower_is_better = true,
                    .needs_a_find = true, .value = first_time_of},
    [RAPFD] = {"rapfd", "rAPFD", "rapfd", .value = rapfd_of},
    [NRPA] = {"nrpa", "NRPA", "nrpa", .is_share = true, .value = nrpa_of},
    [NTR] = {"ntr", "NTR", "ntr", .is_share = true, .value = ntr_of, .weight = time_of},
    [CHANGE_RECALL] = {"change_recall", "Change recall", "change_recall", .is_share = true,
                       .value = change_recall_of},
    [NAPFD_FIRST] = {"napfd_first", "NAPFD of first failures", "napfd_first", .is_share = true,
                     .value = napfd_first_of},
    [OVERRUN] = {"overrun", "Overrun", "overrun", .lower_is_better = true, .value = overrun_of},
};

const char *metric_name_at(size_t index) {
    return index < METRIC_COUNT ? metric_table[index].mean_name : NULL;
}

const metric *charted_metric(size_t index) {
    static const size_t order[CHARTED_METRICS] = {NAPFD_FAILING, APFDC,        RECALL, FIRST_RANK,
                                                  FIRST_TIME,    NAPFD_FIRST,  RAPFD,  NRPA,
                                                  NTR,           CHANGE_RECALL};
    return index < CHARTED_METRICS ? &metric_table[order[index]] : NULL;
}

double metric_mean(const metric *which, const cycle_score *cycles, size_t count) {
    double sum = 0;
    double weights = 0;
    for (const cycle_score *cycle = cycles; cycle < cycles + count; cycle++) {
        const double value = cycle->counts ? which->value(cycle) : NAN;
        const double weight = which->weight ? which->weight(cycle) : 1;
        if (isnan(value))
            continue;
        sum += weight * value;
        weights += weight;
    }
    return weights > 0 ? sum / weights : NAN;
}

retecs_summary scores_summarize(const cycle_score *cycles, size_t count) {
    summing sum = {0};
    for (size_t i = 0; i < count; i++) {
        if (cycles[i].counts)
            summing_add(&sum, &cycles[i].basic);
    }
    return summing_means(&sum);
}
