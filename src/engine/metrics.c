#include "engine/metrics.h"

#include <math.h>

napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form) {
    const size_t faults = form == NAPFD_PRINTED ? metrics->detected : metrics->failures;
    const size_t tests = form == NAPFD_PRINTED ? metrics->scheduled : metrics->tests;
    const double found = (double)metrics->detected / (double)metrics->failures;
    const double lateness = (double)metrics->rank_sum / ((double)faults * (double)tests);
    return (napfd_terms){found, lateness, found / (2 * (double)tests), faults, tests};
}

double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration) {
    return total_duration > 0 ? time_left / ((double)metrics->failures * total_duration) : metrics->recall;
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
    metrics->apfdc = apfdc_from(metrics, time_left, total_duration);
}

static double mean(double sum, size_t count) {
    return count ? sum / (double)count : NAN;
}

void summing_add(summing *self, const retecs_metrics *cycle) {
    retecs_summary *const sums = &self->sums;
    sums->cycles++;
    sums->napfd_all += cycle->napfd;
    if (!cycle->failures) return;
    sums->failing_cycles++;
    sums->failures += cycle->failures;
    sums->detected += cycle->detected;
    sums->napfd_failing += cycle->napfd;
    sums->oracle += cycle->oracle;
    sums->recall += cycle->recall;
    sums->apfdc += cycle->apfdc;
    if (!cycle->detected) return;
    self->finding++;
    sums->first_rank += (double)cycle->first_rank;
    sums->first_time += cycle->first_time;
}

retecs_summary summing_means(const summing *self) {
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
    for (size_t i = 0; i < count; i++) summing_add(&sum, &cycles[i]);
    *summary = summing_means(&sum);
}
