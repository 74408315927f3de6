#include "engine/metrics.h"

#include <math.h>

static double napfd(const executed_cycle *cycle) {
    return cycle->record->metrics.napfd;
}

static double recall(const executed_cycle *cycle) {
    return cycle->record->metrics.recall;
}

static double apfdc(const executed_cycle *cycle) {
    return cycle->record->metrics.apfdc;
}

static double first_rank(const executed_cycle *cycle) {
    const retecs_metrics *const basic = &cycle->record->metrics;
    return basic->detected ? (double)basic->first_rank : NAN;
}

static double first_time(const executed_cycle *cycle) {
    return cycle->record->metrics.first_time;
}

static double rapfd(const executed_cycle *cycle) {
    const retecs_metrics *const basic = &cycle->record->metrics;
    /* Where every test fails, the worst order is also the best. */
    if (basic->failures == basic->tests)
        return NAN;
    const napfd_terms terms = napfd_terms_of(basic, NAPFD_STANDARD);
    const double standard = terms.found - terms.lateness + terms.centring;
    const double failing_share = (double)basic->failures / (double)basic->tests;
    return (standard - failing_share / 2) / (1 - failing_share);
}

/* A cycle's rows in the run's own order, and in the best one. */
typedef struct {
    uint32_t *own_place; /* by row */
    uint32_t *best;      /* the failures, and then the passes */
    uint32_t listed;
    size_t next_failure, next_pass; /* places in `best` */
} two_orders;

static inline void list_row(two_orders *orders, uint32_t row, bool failed) {
    orders->own_place[row] = orders->listed++;
    /* Choosing the place by value spares the processor a branch that it cannot predict. */
    const size_t place = failed ? orders->next_failure : orders->next_pass;
    orders->best[place] = row;
    orders->next_failure += failed;
    orders->next_pass += !failed;
}

/* The run's own order is the schedule, and then the rows that were left out, by priority. The best
 * has the failures before the passes, each shortest first. Its ties keep the run's own order. */
static two_orders find_orders(const executed_cycle *cycle) {
    const retecs_record *const record = cycle->record;
    const size_t failures = record->metrics.failures;
    two_orders orders = {
        .own_place = cycle->scratch_rows,
        .best = cycle->scratch_rows + record->count,
        .next_pass = failures,
    };
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        list_row(&orders, row, record->failed[row]);
    }
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (!record->rank[row])
            list_row(&orders, row, record->failed[row]);
    }

    sort_indices(orders.best, failures, cycle->durations, ASCENDING, cycle->scratch_sorting);
    sort_indices(orders.best + failures, record->count - failures, cycle->durations, ASCENDING,
                 cycle->scratch_sorting);
    return orders;
}

static double nrpa(const executed_cycle *cycle) {
    const size_t count = cycle->record->count;
    const two_orders orders = find_orders(cycle);
    double earned = 0;
    double most = 0;
    for (size_t place = 0; place < count; place++) {
        const double worth = (double)(count - place);
        earned += worth * (double)(count - orders.own_place[orders.best[place]]);
        most += worth * worth;
    }
    return earned / most;
}

static double ntr(const executed_cycle *cycle) {
    const retecs_metrics *const basic = &cycle->record->metrics;
    if (!(cycle->total_time > 0))
        return NAN;
    /* A cycle in which no failure is found saves no time. */
    if (!basic->detected)
        return 0;
    return 1 - basic->first_time / cycle->total_time;
}

static double change_recall(const executed_cycle *cycle) {
    return cycle->record->metrics.detected ? 1 : 0;
}

static double napfd_first(const executed_cycle *cycle) {
    const retecs_record *const record = cycle->record;
    double sum = 0;
    size_t first_failures = 0;
    for (size_t row = 0; row < record->count; row++) {
        /* One comparison, since the processor cannot predict a branch on the verdict alone. */
        const bool is_first = record->failed[row] > cycle->failed_before[record->rows[row].test];
        if (!is_first)
            continue;
        first_failures++;
        if (record->rank[row])
            sum += 1 - (record->rank[row] - 0.5) / (double)record->count;
    }
    return first_failures ? sum / (double)first_failures : NAN;
}

static double overrun(const executed_cycle *cycle) {
    return cycle->overrun;
}

/* The rows are in the order of the outputs' columns, so a new one goes at the end. */
const metric metric_table[] = {
    [NAPFD_ALL] =
        {
            .name = "napfd_all",
            .compute = napfd,
            .title = "NAPFD of any cycle",
            .report_title = "NAPFD over all cycles",
            .heading = "NAPFD (all)",
            .allows_shortcut = true, /* it is 1 wherever nothing fails */
            .is_share = true,
            .has_no_chart = true,
        },
    [NAPFD_FAILING] =
        {
            .name = "napfd_failing",
            .compute = napfd,
            .title = "NAPFD",
            .report_title = "NAPFD over failing cycles",
            .heading = "NAPFD (failing)",
            .needs_a_failure = true,
            .is_share = true,
            .chart_turn = 1,
            .workspace_name = "napfd",
        },
    [RECALL] =
        {
            .name = "recall",
            .compute = recall,
            .title = "Recall",
            .needs_a_failure = true,
            .is_share = true,
            .chart_turn = 3,
        },
    [APFDC] =
        {
            .name = "apfdc",
            .compute = apfdc,
            .title = "APFDc",
            .needs_a_failure = true,
            .is_share = true,
            .chart_turn = 2,
        },
    [FIRST_RANK] =
        {
            .name = "first_rank",
            .compute = first_rank,
            .title = "Rank of first failure",
            .heading = "First rank",
            .needs_a_failure = true,
            .needs_a_detection = true,
            .lower_is_better = true,
            .chart_turn = 4,
        },
    [FIRST_TIME] =
        {
            .name = "first_time",
            .compute = first_time,
            .title = "Time to first failure",
            .heading = "First time",
            .needs_a_failure = true,
            .needs_a_detection = true,
            .lower_is_better = true,
            .chart_turn = 5,
        },
    {
        .name = "rapfd",
        .compute = rapfd,
        .title = "rAPFD",
        .remark = "NAPFD, scaled from the worst full order (0) to the best (1)",
        .needs_a_failure = true,
    },
    {
        .name = "nrpa",
        .compute = nrpa,
        .title = "NRPA",
        .remark = "agreement with the best order: failures first, shortest first",
        .is_share = true,
    },
    {
        .name = "ntr",
        .compute = ntr,
        .title = "NTR",
        .remark = "the share of failing cycles' time after the first failure",
        .needs_a_failure = true,
        .is_share = true,
        .weighted_by_time = true,
    },
    {
        .name = "change_recall",
        .compute = change_recall,
        .title = "Change recall",
        .remark = "the share of failing cycles in which one was found",
        .needs_a_failure = true,
        .is_share = true,
    },
    {
        .name = "napfd_first",
        .compute = napfd_first,
        .title = "NAPFD of first failures",
        .heading = "NAPFD (first)",
        .remark = "NAPFD over new and first failures alone",
        .needs_a_failure = true,
        .is_share = true,
        .chart_turn = 6,
    },
    {
        .name = "overrun",
        .compute = overrun,
        .title = "Overrun",
        .remark = "mean time beyond the budget, by the true durations",
        /* It is 0 unless durations are estimated, and such runs never take the shortcut. */
        .allows_shortcut = true,
        .needs_estimates = true,
        .lower_is_better = true,
        .has_no_chart = true,
    },
};

const size_t metric_count = COUNT_OF(metric_table);
_Static_assert(COUNT_OF(metric_table) <= MOST_METRICS, "raise MOST_METRICS");

const char *metric_name_at(size_t index) {
    return index < metric_count ? metric_table[index].name : NULL;
}

const char *metric_title(const metric *which) {
    return which->title ? which->title : which->name;
}

const char *metric_report_title(const metric *which) {
    return which->report_title ? which->report_title : metric_title(which);
}

const char *metric_report_heading(const metric *which) {
    return which->heading ? which->heading : metric_title(which);
}

const char *metric_remark(const metric *which) {
    return which->remark ? which->remark : metric_title(which);
}

const char *metric_workspace_name(const metric *which) {
    return which->workspace_name ? which->workspace_name : which->name;
}

bool metric_is_costly(const metric *which) {
    return !which->needs_a_failure && !which->allows_shortcut;
}

/* Where a metric stands among the charts. Only the order of these numbers means anything. */
static size_t chart_order(size_t index) {
    const size_t turn = metric_table[index].chart_turn;
    return turn ? turn : MOST_METRICS + index;
}

static size_t charts_before(size_t index) {
    size_t count = 0;
    for (size_t other = 0; other < metric_count; other++) {
        if (!metric_table[other].has_no_chart && chart_order(other) < chart_order(index))
            count++;
    }
    return count;
}

const metric *charted_metric(size_t turn) {
    for (size_t index = 0; index < metric_count; index++) {
        if (!metric_table[index].has_no_chart && charts_before(index) == turn)
            return &metric_table[index];
    }
    return NULL;
}

size_t charted_metric_count(void) {
    size_t count = 0;
    while (charted_metric(count))
        count++;
    return count;
}

void metric_values_compute(const executed_cycle *cycle, bool skip_costly, double *values) {
    const bool has_failure = cycle->record->metrics.failures > 0;
    for (size_t i = 0; i < metric_count; i++) {
        const metric *const which = &metric_table[i];
        const bool has_none = which->needs_a_failure && !has_failure;
        const bool is_skipped = skip_costly && metric_is_costly(which);
        values[i] = has_none || is_skipped ? NAN : which->compute(cycle);
    }
}

double metric_value(const metric *which, const cycle_score *cycle) {
    return cycle->values[which - metric_table];
}

double metric_weight(const metric *which, const cycle_score *cycle) {
    return which->weighted_by_time ? cycle->total_time : 1;
}

double metric_mean(const metric *which, const cycle_score *cycles, size_t count) {
    double sum = 0;
    double weights = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = metric_value(which, &cycles[i]);
        if (!cycles[i].counts || isnan(value))
            continue;
        const double weight = metric_weight(which, &cycles[i]);
        sum += weight * value;
        weights += weight;
    }
    return weights > 0 ? sum / weights : NAN;
}

retecs_summary scores_summarize(const cycle_score *cycles, size_t count) {
    summary_sums sums = {0};
    for (size_t i = 0; i < count; i++) {
        if (cycles[i].counts)
            summary_sums_add(&sums, &cycles[i].basic);
    }
    return summary_of_sums(&sums);
}
