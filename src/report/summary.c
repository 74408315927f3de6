#include "report/summary.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "engine/agent.h"
#include "io/store/settings_io.h"
#include "report/overview.h"
#include "report/ranks.h"
#include "report/summary_figures.h"

enum { USUAL_DECIMALS = 3, MOST_DECIMALS = 6 };

/* With fewer runs than this, the exact test cannot reach a p of 0.05. */
enum { LEAST_TESTABLE_RUNS = 4 };

/* The metric that the table of means shows beside the tested one. */
static size_t second_metric(const study_summary *summary) {
    return summary->study->tested == NAPFD_FAILING ? NAPFD_ALL : NAPFD_FAILING;
}

/* All times of a column have the same decimals: enough for three digits of the least. */
static int time_decimals(const study_summary *summary, size_t first, size_t end) {
    double least = 100;
    for (size_t cell = first; cell < end; cell++) {
        const double time = summary->cells[cell].means[FIRST_TIME].mean;
        if (time > 0)
            least = MIN(least, time);
    }
    const double decimals = 2 - floor(log10(least));
    return (int)MIN(decimals, MOST_DECIMALS);
}

/* Where neither a cell nor its baseline varies by seed, the runs are copies of two numbers and no
 * sample. Their p would shrink with --runs, whatever the gap. */
static bool is_beyond_testing(const study_summary *summary, size_t cell) {
    const cell_summary *const line = &summary->cells[cell];
    if (line->baseline == cell)
        return false;
    const cell_summary *const baseline = &summary->cells[line->baseline];
    const size_t tested = summary->study->tested;
    return line->means[tested].deviation == 0 && baseline->means[tested].deviation == 0;
}

static void add_p_value(text_table *table, const study_summary *summary, size_t cell,
                        const report *to) {
    const cell_summary *const line = &summary->cells[cell];
    if (line->baseline == cell) {
        table_add(table, "baseline");
    } else if (is_beyond_testing(summary, cell)) {
        table_add(table, "no spread");
    } else if (!report_is_typeset(to)) {
        table_add_number(table, "%.2g", line->holm);
    } else if (line->holm < 0.001) {
        table_add(table, "<0.001");
    } else {
        table_add_number(table, "%.3f", line->holm);
    }
}

static void add_means_row(text_table *table, const study_summary *summary, size_t cell,
                          const char *time_format, const report *to) {
    const cell_summary *const line = &summary->cells[cell];
    estimate second = line->means[second_metric(summary)];
    /* A printed page has no room for a second interval. */
    if (to->form == AS_LATEX)
        second.ci95 = NAN;

    table_add(table, "%s", name_of_cell(summary, cell).text);
    table_add_estimate(table, line->means[summary->study->tested]);
    table_add_estimate(table, second);
    table_add_number(table, "%.3f", line->means[RECALL].mean);
    table_add_number(table, "%.3f", line->means[APFDC].mean);
    table_add_number(table, time_format, line->means[FIRST_TIME].mean);
    table_add_number(table, "%.2f", line->against.a12);
    add_p_value(table, summary, cell, to);
}

static void report_means(const study_summary *summary, size_t first, size_t end, report *to) {
    const size_t tested = summary->study->tested;
    const char *const headings[] = {
        "",
        metric_heading(to, tested),
        metric_heading(to, second_metric(summary)),
        metric_heading(to, RECALL),
        metric_heading(to, APFDC),
        metric_heading(to, FIRST_TIME),
        "A12",
        "p (Holm)",
    };
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    table_caption(&table,
                  "%s: means, with 95%% intervals over the seeds (%s). A12 and p compare %s with "
                  "the baseline.",
                  name_of_cell_history(summary, first).text, conditions_of(summary).text,
                  title_of_metric(tested));

    const short_text time_format = short_format("%%.%df", time_decimals(summary, first, end));
    uint32_t *const order = cells_in_order(summary->study, first, end, to);
    if (order) {
        for (size_t place = 0; place < end - first; place++)
            add_means_row(&table, summary, first + order[place], time_format.text, to);
    }
    free(order);
    report_table(to, &table);
}

static bool has_differences(const study_summary *summary, size_t first, size_t end) {
    for (size_t cell = first; cell < end; cell++) {
        if (summary->cells[cell].paired.count)
            return true;
    }
    return false;
}

static bool rounds_to_zero(double size, int decimals) {
    return size > 0 && size < 0.5 / pow(10, decimals);
}

/* Differences get enough decimals to show on which side of 0 each interval ends. */
static int difference_decimals(const study_summary *summary, size_t first, size_t end) {
    int decimals = USUAL_DECIMALS;
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        const double nearer_end = fabs(fabs(gap.mean) - gap.ci95);
        while (decimals < MOST_DECIMALS && rounds_to_zero(nearer_end, decimals))
            decimals++;
    }
    return decimals;
}

/* A cell that cannot be paired with its baseline gets no row. */
static void add_difference_row(text_table *table, const study_summary *summary, size_t cell,
                               int decimals) {
    const estimate gap = summary->cells[cell].paired;
    if (!gap.count)
        return;
    table_add(table, "%s", name_of_cell(summary, cell).text);
    table_add(table, "%s", name_of_cell(summary, summary->cells[cell].baseline).text);
    table_add(table, "%+.*f", decimals, gap.mean);
    if (isnan(gap.ci95)) {
        table_add_empty(table);
    } else {
        table_add(table, "%+.*f to %+.*f", decimals, gap.mean - gap.ci95, decimals,
                  gap.mean + gap.ci95);
    }
    table_add(table, "%zu", gap.count);
}

static void report_differences(const study_summary *summary, size_t first, size_t end, report *to) {
    if (!has_differences(summary, first, end))
        return;
    const size_t tested = summary->study->tested;
    const char *const headings[] = {"paired by cycle", "minus", metric_heading(to, tested),
                                    "95% over cycles", "cycles"};
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    table_caption(&table,
                  "%s: differences in %s, paired by cycle, with block-bootstrap intervals (%s).",
                  name_of_cell_history(summary, first).text, title_of_metric(tested),
                  conditions_of(summary).text);

    const int decimals = difference_decimals(summary, first, end);
    uint32_t *const order = cells_in_order(summary->study, first, end, to);
    if (order) {
        for (size_t place = 0; place < end - first; place++)
            add_difference_row(&table, summary, first + order[place], decimals);
    }
    free(order);
    report_table(to, &table);
}

/* Reports the cells from `first` to before `end`, which are those of one history. */
static void report_history(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const finished = summary->study;
    if (report_is_typeset(to)) {
        report_tables_heading(to, 2, name_of_cell_history(summary, first).text);
    } else {
        report_tables_heading(to, 2, names_get(&finished->paths, finished->cells[first].data));
    }
    summary_figures(summary, first, end, to);
    report_means(summary, first, end, to);
    report_differences(summary, first, end, to);
}

/* Returns the first cell after `first` that is of another history, or the number of cells. */
static size_t end_of_history(const study *finished, size_t first) {
    size_t end = first;
    while (end < finished->cell_count && finished->cells[end].data == finished->cells[first].data)
        end++;
    return end;
}

static void report_unequal_knowledge(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const study_cell *first_with_recorded = NULL;
    const char *agent_without = NULL;
    for (size_t i = 0; i < finished->cell_count; i++) {
        const study_cell *const cell = &finished->cells[i];
        if (!first_with_recorded && cell->settings.knowledge == KNOWLEDGE_RECORDED)
            first_with_recorded = cell;
        if (cell->settings.agent->flags & RETECS_REAL_KNOWLEDGE)
            agent_without = cell->settings.agent->name;
    }
    if (!first_with_recorded || !agent_without)
        return;
    report_text(to,
                "On %s the lines do not know the same: %s never uses recorded knowledge. Give "
                "--knowledge past to compare like with like.",
                name_of_history(summary, first_with_recorded->data).text, agent_without);
}

static bool any_is_beyond_testing(const study_summary *summary) {
    for (size_t cell = 0; cell < summary->study->cell_count; cell++) {
        if (is_beyond_testing(summary, cell))
            return true;
    }
    return false;
}

/* Says how to read the tables of the histories. */
static void report_footnotes(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const bool compares_lines = finished->cell_count > finished->paths.count;
    if (compares_lines && finished->runs < LEAST_TESTABLE_RUNS) {
        report_text(to, "With so few runs the p values say nothing: no gap, however large, could "
                        "be significant.");
    }
    if (any_is_beyond_testing(summary)) {
        report_text(to, "No spread: neither the line nor its baseline varies by seed, so go by the "
                        "paired interval.");
    }
    report_text(
        to,
        "± (95%%), A12 and p (Mann-Whitney on %s, with Holm's correction) cover only the luck "
        "of the seed. Paired intervals cover that of the cycles, uncorrected; a win or a loss "
        "is one that excludes 0. %s leaves out cycles in which no failure was found.",
        metric_heading(to, finished->tested), metric_heading(to, FIRST_TIME));
}

void summary_report(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    /* With a large grid a terminal would scroll past the answer, so there the overview stands for
     * each history's tables. */
    const bool is_brief = report_is_plain(to) && summary_combinations(summary) > LARGE_GRID;

    if (to->form != AS_LATEX)
        report_text(to, "%s.", conditions_of(summary).text);
    report_overview(summary, to);

    size_t first = 0;
    while (first < finished->cell_count) {
        const size_t end = end_of_history(finished, first);
        if (is_brief) {
            summary_figures(summary, first, end, to);
        } else {
            report_history(summary, first, end, to);
        }
        first = end;
    }
    if (summary_combinations(summary)) {
        report_standings(summary, to);
        report_ranks(summary, to);
    }

    report_unequal_knowledge(summary, to);
    if (is_brief) {
        report_text(
            to, "A win or a loss is a history whose interval, paired by cycle, excludes 0. "
                "--format csv has every line's intervals and tests, and --explore a map of them.");
    } else {
        report_footnotes(summary, to);
    }
}

static void report_hashes(report *to, const study *finished) {
    static const char *const headings[] = {"data", "SHA-256"};
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    for (size_t cell = 0; cell < finished->cell_count; cell = end_of_history(finished, cell)) {
        table_add(&table, "%s", names_get(&finished->paths, finished->cells[cell].data));
        table_add(&table, "%s", finished->cells[cell].hash.hex);
    }
    report_table(to, &table);
}

static void report_settings(report *to, const retecs_settings *settings, const bool *varies) {
    static const char *const headings[] = {"setting", "value"};
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    FOR_EACH_SETTING(entry, settings) {
        const bool is_varied = varies && varies[entry->index];
        if (!is_varied && !setting_is_shown(entry, settings))
            continue;
        table_add(&table, "%s", entry->name);
        if (is_varied) {
            table_add(&table, "varies, as shown above");
        } else {
            table_add(&table, "%s", setting_format(entry, settings).text);
        }
    }
    report_table(to, &table);
}

void report_provenance(report *to, const study *finished, const retecs_settings *settings,
                       const bool *varies, char *const *words) {
    report_heading(to, 2, "To reproduce");
    report_command(to, words);
    report_text(to, "retecs %s, %s of each combination, with seeds counted up from the first.",
                RETECS_VERSION, counted(finished->runs, "run").text);
    report_hashes(to, finished);
    report_settings(to, settings, varies);
}
