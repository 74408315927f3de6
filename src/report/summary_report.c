#include "report/summary_report.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "report/summary_figures.h"
#include "report/summary_names.h"

enum { MOST_DECIMALS = 6 };
enum { FEW_RUNS = 4 }; /* below which the exact test cannot reach 0.05 */

/* What all lines have in common. */
static line_name conditions_of(const study_summary *summary) {
    const retecs_settings *const common = &summary->of->cells[0].settings;
    char fixed[2 * MAX_FORMULA] = "";
    FOR_EACH_SETTING(which, common) {
        const setting_text value = setting_format(which, common);
        const bool notable =
            which->type == SET_AGENT || which->type == SET_REWARD ||
            (strcmp(value.text, which->initial) != 0 && !(common->preset && settings_preset_covers(which)));
        if (notable && !summary->varies[which->index])
            text_append(fixed, sizeof fixed, "%s %s %s", fixed[0] ? "," : ";", which->name, value.text);
    }
    line_name words = {""};
    text_append(words.text, sizeof words.text, "%s each%s", counted(summary->of->runs, "run").text, fixed);
    return words;
}

static size_t second_measure(const study_summary *summary) {
    return summary->of->tested == NAPFD_FAILING ? NAPFD_ALL : NAPFD_FAILING;
}

/* The same for a whole column, and enough for three digits of its least time. */
static int time_decimals(const study_summary *summary, size_t first, size_t end) {
    double least = 100;
    for (size_t cell = first; cell < end; cell++) {
        const double time = summary->cells[cell].measures[FIRST_TIME].mean;
        if (time > 0) least = MIN(least, time);
    }
    return (int)MIN(2 - floor(log10(least)), MOST_DECIMALS);
}

static void add_p_value(const report *to, text_table *table, double p) {
    if (to->form && p < 0.001)
        table_add(table, "<0.001");
    else
        table_add_number(table, to->form ? "%.3f" : "%.2g", p);
}

static void report_means(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    const size_t shown[] = {of->tested, second_measure(summary), RECALL, APFDC, FIRST_TIME};
    text_table table = {.columns = 1 + COUNT_OF(shown) + 2};
    table_caption(&table, "%s: means, with 95%% intervals over the seeds (%s). A12 and p compare %s with the baseline.",
                  name_of_data(of, first), conditions_of(summary).text, title_of_measure(of->tested));
    table_add(&table, "%s", "");
    for (size_t i = 0; i < COUNT_OF(shown); i++) table_add(&table, "%s", measure_heading(to, shown[i]));
    table_add(&table, "A12");
    table_add(&table, "p (Holm)");
    const short_text time_format = short_format("%%.%df", time_decimals(summary, first, end));
    for (size_t cell = first; cell < end; cell++) {
        const cell_summary *const line = &summary->cells[cell];
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add_estimate(&table, line->measures[of->tested]);
        estimate second = line->measures[second_measure(summary)];
        if (to->form == AS_LATEX) second.ci95 = NAN; /* a page has no room for it */
        table_add_estimate(&table, second);
        table_add_number(&table, "%.3f", line->measures[RECALL].mean);
        table_add_number(&table, "%.3f", line->measures[APFDC].mean);
        table_add_number(&table, time_format.text, line->measures[FIRST_TIME].mean);
        table_add_number(&table, "%.2f", line->against.a12);
        if (line->baseline == cell)
            table_add(&table, "baseline");
        else
            add_p_value(to, &table, line->holm);
    }
    report_table(to, &table);
}

/* Enough to see on which side of 0 each interval ends. */
static int difference_decimals(const study_summary *summary, size_t first, size_t end) {
    int decimals = 3;
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        const double nearest = fabs(fabs(gap.mean) - gap.ci95);
        while (decimals < MOST_DECIMALS && nearest > 0 && nearest < 0.5 / pow(10, decimals)) decimals++;
    }
    return decimals;
}

static void report_differences(const study_summary *summary, size_t first, size_t end, report *to) {
    const size_t tested = summary->of->tested;
    bool any = false;
    for (size_t cell = first; cell < end; cell++) any |= summary->cells[cell].paired.count != 0;
    if (!any) return;
    const int decimals = difference_decimals(summary, first, end);
    const char *const headings[] = {"paired by cycle", "minus", measure_heading(to, tested), "95% over cycles",
                                    "cycles"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(&table, "%s: differences in %s, paired by cycle, with block-bootstrap intervals (%s).",
                  name_of_data(summary->of, first), title_of_measure(tested), conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        if (!gap.count) continue;
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add(&table, "%s", name_of_cell(summary, summary->cells[cell].baseline).text);
        table_add(&table, "%+.*f", decimals, gap.mean);
        if (isnan(gap.ci95))
            table_add(&table, "%s", "");
        else
            table_add(&table, "%+.*f to %+.*f", decimals, gap.mean - gap.ci95, decimals, gap.mean + gap.ci95);
        table_add(&table, "%zu", gap.count);
    }
    report_table(to, &table);
}

static void report_unequal_knowledge(const study *of, size_t first, size_t end, report *to) {
    const char *denied = NULL;
    bool recorded = false;
    for (const study_cell *cell = of->cells + first; cell < of->cells + end; cell++) {
        recorded |= cell->settings.knowledge == KNOWLEDGE_RECORDED;
        if (cell->settings.agent->flags & RETECS_REAL_KNOWLEDGE) denied = cell->settings.agent->name;
    }
    if (recorded && denied)
        report_text(to,
                    "On %s the lines do not know the same: %s never uses recorded knowledge. Give --knowledge past to "
                    "compare like with like.",
                    name_of_data(of, first), denied);
}

static void report_across(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const char *const headings[] = {
        measure_heading(to, of->tested), "against", "wins", "losses", "undecided", "mean rank"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(&table, "%s over %zu histories (%s). A win or a loss is a history whose paired interval excludes 0.",
                  title_of_measure(of->tested), (size_t)of->paths.count, conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing found = summary_standing(summary, i);
        const size_t counts[] = {found.wins, found.losses, found.undecided}, baseline = summary->cells[i].baseline;
        table_add(&table, "%s", name_of_combination(summary, i).text);
        table_add(&table, "%s", baseline == i ? "" : name_of_combination(summary, baseline).text);
        for (size_t k = 0; k < COUNT_OF(counts); k++)
            table_add_number(&table, "%.0f", baseline == i ? NAN : (double)counts[k]);
        table_add_number(&table, "%.2f", found.mean_rank);
    }
    report_subject(to, 2, short_format("Over %zu histories", (size_t)of->paths.count).text);
    report_table(to, &table);
}

static void report_data_set(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    report_subject(to, 2, to->form ? name_of_data(of, first) : names_get(&of->paths, of->cells[first].data));
    summary_figures(summary, first, end, to);
    report_means(summary, first, end, to);
    report_differences(summary, first, end, to);
    report_unequal_knowledge(of, first, end, to);
}

void summary_report(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    if (to->form != AS_LATEX) report_text(to, "%s.", conditions_of(summary).text);
    for (size_t first = 0, end = 0; first < of->cell_count; first = end) {
        while (end < of->cell_count && of->cells[end].data == of->cells[first].data) end++;
        report_data_set(summary, first, end, to);
    }
    if (summary_combinations(summary)) report_across(summary, to);
    if (of->runs < FEW_RUNS && of->cell_count > of->paths.count)
        report_text(to, "With so few runs the p values say nothing: no gap, however large, could be significant.");
    report_text(to,
                "Intervals after ± are 95%% over seeds. A12 and p compare %s with the baseline, by a two-sided "
                "Mann-Whitney test with Holm's correction over all lines. They cover only the luck of the seed. Paired "
                "intervals, from a block bootstrap, cover that of the cycles; they are not corrected for their number, "
                "and a win or a loss is one that excludes 0. %s leaves out cycles in which no failure was found.",
                measure_heading(to, of->tested), measure_heading(to, FIRST_TIME));
}

void report_provenance(report *to, const study *of, const retecs_settings *settings, const bool *varies,
                       char *const *words) {
    report_heading(to, 2, "To reproduce");
    report_command(to, words);
    report_text(to, "retecs %s, %s of each combination, with seeds counted up from the first.", RETECS_VERSION,
                counted(of->runs, "run").text);
    text_table data = {.columns = 2}, values = {.columns = 2};
    table_add(&data, "data");
    table_add(&data, "SHA-256");
    for (size_t cell = 0; cell < of->cell_count; cell++) {
        if (cell && of->cells[cell].data == of->cells[cell - 1].data) continue;
        table_add(&data, "%s", names_get(&of->paths, of->cells[cell].data));
        table_add(&data, "%s", of->cells[cell].hash.hex);
    }
    report_table(to, &data);
    table_add(&values, "setting");
    table_add(&values, "value");
    FOR_EACH_SETTING(which, settings) {
        if (!setting_is_shown(which, settings) && !(varies && varies[which->index])) continue;
        table_add(&values, "%s", which->name);
        table_add(&values, "%s",
                  varies && varies[which->index] ? "varies, as shown above" : setting_format(which, settings).text);
    }
    report_table(to, &values);
}
