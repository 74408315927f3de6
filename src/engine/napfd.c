#include "engine/napfd.h"

#include <math.h>

napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form) {
    /* The formula as the paper prints it divides by what ran, not by what exists. */
    const size_t failures = form == NAPFD_PRINTED ? metrics->detected : metrics->failures;
    const size_t tests = form == NAPFD_PRINTED ? metrics->scheduled : metrics->tests;
    const double found = (double)metrics->detected / (double)metrics->failures;
    return (napfd_terms){
        .found = found,
        .lateness = (double)metrics->rank_sum / ((double)failures * (double)tests),
        .centring = found / (2 * (double)tests),
        .failures = failures,
        .tests = tests,
    };
}

double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration) {
    if (total_duration > 0)
        return time_left / ((double)metrics->failures * total_duration);
    return metrics->recall;
}

static size_t count_failures(const retecs_record *record) {
    size_t failures = 0;
    for (size_t row = 0; row < record->count; row++)
        failures += record->failed[row];
    return failures;
}

/* Counts the failures that the schedule finds, and returns the `time_left` of apfdc_from. */
static double count_detections(retecs_record *record, double total_duration) {
    retecs_metrics *const metrics = &record->metrics;
    metrics->detected = 0;
    metrics->rank_sum = 0;
    metrics->first_rank = 0;
    metrics->first_time = NAN;

    double time_left = 0;
    for (size_t place = 0; place < metrics->scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (!record->failed[row])
            continue;
        if (metrics->detected == 0)
            metrics->first_rank = place + 1;
        metrics->detected++;
        metrics->rank_sum += place + 1;

        /* On several workers, a failure that starts later can end sooner. */
        const double duration = record->rows[row].duration;
        const double end = record->start[row] + duration;
        if (isnan(metrics->first_time) || end < metrics->first_time)
            metrics->first_time = end;
        time_left += total_duration - record->start[row] - duration / 2;
    }
    return time_left;
}

void basic_metrics_compute(retecs_record *record, double total_duration, size_t form) {
    retecs_metrics *const metrics = &record->metrics;
    metrics->tests = record->count;
    metrics->failures = count_failures(record);
    const double time_left = count_detections(record, total_duration);

    if (!metrics->detected) {
        /* A cycle with nothing to find is perfect, and one that finds nothing is worthless. */
        const double score = metrics->failures ? 0 : 1;
        metrics->napfd = score;
        metrics->recall = score;
        metrics->apfdc = score;
        return;
    }
    const napfd_terms terms = napfd_terms_of(metrics, form);
    metrics->napfd = terms.found - terms.lateness + terms.centring;
    metrics->recall = terms.found;
    metrics->apfdc = apfdc_from(metrics, time_left, total_duration);
}

void summary_sums_add(summary_sums *self, const retecs_metrics *cycle) {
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

    self->cycles_with_a_detection++;
    sums->first_rank += (double)cycle->first_rank;
    sums->first_time += cycle->first_time;
}

static double mean(double sum, size_t count) {
    return count ? sum / (double)count : NAN;
}

retecs_summary summary_of_sums(const summary_sums *self) {
    retecs_summary means = self->sums;
    means.napfd_all = mean(means.napfd_all, means.cycles);
    means.napfd_failing = mean(means.napfd_failing, means.failing_cycles);
    means.oracle = mean(means.oracle, means.failing_cycles);
    means.recall = mean(means.recall, means.failing_cycles);
    means.apfdc = mean(means.apfdc, means.failing_cycles);
    means.first_rank = mean(means.first_rank, self->cycles_with_a_detection);
    means.first_time = mean(means.first_time, self->cycles_with_a_detection);
    return means;
}

void retecs_summarize(const retecs_metrics *cycles, size_t count, retecs_summary *summary) {
    summary_sums sums = {0};
    for (size_t i = 0; i < count; i++)
        summary_sums_add(&sums, &cycles[i]);
    *summary = summary_of_sums(&sums);
}
