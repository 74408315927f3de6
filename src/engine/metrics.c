#include "engine/metrics.h"

#include <math.h>

napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form) {
    const size_t faults = form == NAPFD_PRINTED ? metrics->detected : metrics->failures;
    const size_t tests = form == NAPFD_PRINTED ? metrics->scheduled : metrics->tests;
    const double found = (double)metrics->detected / (double)metrics->failures;
    const double lateness = (double)metrics->rank_sum / ((double)faults * (double)tests);
    return (napfd_terms){found, lateness, found / (2 * (double)tests), faults, tests};
}

void metrics_compute(retecs_record *record, double total_duration, size_t form) {
    retecs_metrics *const metrics = &record->metrics;
    size_t failures = 0, detected = 0, rank_sum = 0;
    double time_left = 0;
    for (size_t row = 0; row < record->count; row++) failures += record->failed[row];
    metrics->first_rank = 0;
    metrics->first_time = NAN;
    for (size_t place = 0; place < metrics->scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (!record->failed[row]) continue;
        const double end = record->start[row] + record->rows[row].duration;
        if (!detected++) metrics->first_rank = place + 1;
        if (!(metrics->first_time <= end)) metrics->first_time = end;
        rank_sum += place + 1;
        time_left += total_duration - record->start[row] - record->rows[row].duration / 2;
    }
    metrics->tests = record->count;
    metrics->failures = failures;
    metrics->detected = detected;
    metrics->rank_sum = rank_sum;
    metrics->napfd = metrics->recall = metrics->apfdc = failures ? 0 : 1;
    if (!detected) return;
    const napfd_terms terms = napfd_terms_of(metrics, form);
    metrics->napfd = terms.found - terms.lateness + terms.centring;
    metrics->recall = terms.found;
    metrics->apfdc = total_duration > 0 ? time_left / ((double)failures * total_duration) : terms.found;
}

static double mean(double sum, size_t count) {
    return count ? sum / (double)count : NAN;
}

void retecs_summarize(const retecs_metrics *cycles, size_t count, retecs_summary *summary) {
    retecs_summary sum = {.cycles = count};
    size_t finding = 0;
    for (const retecs_metrics *cycle = cycles; cycle < cycles + count; cycle++) {
        sum.napfd_all += cycle->napfd;
        if (!cycle->failures) continue;
        sum.failing_cycles++;
        sum.failures += cycle->failures;
        sum.detected += cycle->detected;
        sum.napfd_failing += cycle->napfd;
        sum.oracle += cycle->oracle;
        sum.recall += cycle->recall;
        sum.apfdc += cycle->apfdc;
        if (!cycle->detected) continue;
        finding++;
        sum.first_rank += (double)cycle->first_rank;
        sum.first_time += cycle->first_time;
    }
    *summary = sum;
    summary->napfd_all = mean(sum.napfd_all, count);
    summary->napfd_failing = mean(sum.napfd_failing, sum.failing_cycles);
    summary->oracle = mean(sum.oracle, sum.failing_cycles);
    summary->recall = mean(sum.recall, sum.failing_cycles);
    summary->apfdc = mean(sum.apfdc, sum.failing_cycles);
    summary->first_rank = mean(sum.first_rank, finding);
    summary->first_time = mean(sum.first_time, finding);
}

static double napfd_of(const retecs_metrics *metrics) {
    return metrics->failures ? metrics->napfd : NAN;
}

static double apfdc_of(const retecs_metrics *metrics) {
    return metrics->failures ? metrics->apfdc : NAN;
}

static double recall_of(const retecs_metrics *metrics) {
    return metrics->failures ? metrics->recall : NAN;
}

static double first_rank_of(const retecs_metrics *metrics) {
    return metrics->detected ? (double)metrics->first_rank : NAN;
}

static double first_time_of(const retecs_metrics *metrics) {
    return metrics->first_time;
}

const metric metric_table[] = {{"napfd", "NAPFD", true, napfd_of},
                               {"apfdc", "APFDc", true, apfdc_of},
                               {"recall", "Recall", true, recall_of},
                               {"first_rank", "Rank of first failure", false, first_rank_of},
                               {"first_time", "Time to first failure", false, first_time_of}};
const size_t metric_count = COUNT_OF(metric_table);
