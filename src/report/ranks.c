#include "report/ranks.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/sort.h"
#include "report/overview.h"
#include "study/selection.h"

/* A figure is drawn of at most this many combinations or cells. */
enum { MOST_DRAWN = 100 };
/* The diagram has a line for the critical difference, one for each combination, and at most as many
 * for groups of them. */
enum { MOST_FIGURE_LINES = 1 + 2 * MOST_DRAWN };

static const double SIGNIFICANCE_LEVEL = 0.05;

static void add_standing_row(text_table *table, const study_summary *summary, size_t combination) {
    const standing result = summary_standing(summary, combination);
    const size_t counts[] = {result.wins, result.losses, result.undecided};
    const size_t baseline = summary->cells[combination].baseline;

    table_add(table, "%s", name_of_combination(summary, combination).text);
    if (baseline == combination) {
        /* A baseline is held against nothing, so it has no counts either. */
        for (size_t i = 0; i < 1 + COUNT_OF(counts); i++)
            table_add_empty(table);
    } else {
        table_add(table, "%s", name_of_combination(summary, baseline).text);
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            table_add(table, "%zu", counts[i]);
    }
    table_add_number(table, "%.2f", result.mean_rank);
}

void report_standings(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const size_t histories = finished->paths.count;
    const char *const headings[] = {
        metric_heading(to, finished->tested), "against", "wins", "losses", "undecided", "mean rank",
    };
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    table_caption(&table,
                  "%s over %zu histories (%s). A win or a loss is a history whose paired interval "
                  "excludes 0.",
                  title_of_metric(finished->tested), histories, conditions_of(summary).text);

    uint32_t *const order = combinations_in_order(finished, to);
    if (order) {
        for (size_t place = 0; place < summary_combinations(summary); place++)
            add_standing_row(&table, summary, order[place]);
    }
    free(order);
    report_tables_heading(to, 2, short_format("Over %zu histories", histories).text);
    report_table(to, &table);
}

/* The lines of an interval figure, as they are gathered. */
typedef struct {
    line_name names[MOST_FIGURE_LINES];
    const char *labels[MOST_FIGURE_LINES]; /* each points to its name's text */
    estimate values[MOST_FIGURE_LINES];
    size_t count;
} figure_lines;

/* The line is called "name: detail", or just "name" if the detail is empty. */
static void add_line(figure_lines *lines, const char *name, const char *detail, estimate value) {
    line_name *const label = &lines->names[lines->count];
    const char *const colon = detail[0] ? ": " : "";
    snprintf(label->text, sizeof label->text, "%.1000s%s%.1000s", name, colon, detail);
    lines->labels[lines->count] = label->text;
    lines->values[lines->count] = value;
    lines->count++;
}

static void draw_lines(const figure_lines *lines, const char *title, const char *axis, report *to) {
    const interval_figure drawn = {
        .title = title,
        .axis = axis,
        .names = lines->labels,
        .values = lines->values,
        .count = lines->count,
    };
    report_intervals(to, &drawn);
}

static estimate dot_at(double value) {
    return (estimate){.count = 1, .mean = value, .deviation = NAN, .ci95 = NAN};
}

static estimate bar_between(double low, double high) {
    return (estimate){.mean = (low + high) / 2, .ci95 = (high - low) / 2};
}

/* Adds a bar for each largest group whose ranks lie within the critical difference. `order` lists
 * the ranks from the least. */
static void add_groups(figure_lines *lines, const double *ranks, const uint32_t *order,
                       size_t count, double critical) {
    size_t last = 0;
    for (size_t first = 0; first < count; first++) {
        const double first_rank = ranks[order[first]];
        last = MAX(last, first);
        const size_t already_covered = last;
        while (last + 1 < count && ranks[order[last + 1]] - first_rank < critical)
            last++;
        if (last > already_covered) {
            const estimate bar = bar_between(first_rank, ranks[order[last]]);
            add_line(lines, "cannot be told apart", "", bar);
        }
    }
}

static void draw_ranks(const study_summary *summary, const double *ranks, double critical,
                       figure_lines *lines, report *to) {
    const size_t count = study_combinations(summary->study);
    uint32_t *const order = sorted_indices(ranks, count, ASCENDING);
    if (!order) {
        to->failed = true;
        return;
    }
    add_line(lines, "critical difference", "", bar_between(1, 1 + critical));
    for (size_t i = 0; i < count; i++)
        add_line(lines, name_of_combination(summary, order[i]).text, "", dot_at(ranks[order[i]]));
    add_groups(lines, ranks, order, count, critical);
    free(order);
    draw_lines(lines, "Critical-difference diagram", "mean rank, 1 being best (Nemenyi, 5%)", to);
}

/* `ranks` is scratch space, with a number for each combination. */
static void report_friedman(const study_summary *summary, double *ranks, figure_lines *lines,
                            report *to) {
    const friedman_test test = friedman(summary->study, ranks);
    if (test.histories < 2)
        return;
    const char *const outcome =
        test.p < SIGNIFICANCE_LEVEL ? "The lines differ." : "It cannot tell the lines apart.";
    report_text(to,
                "Friedman's test over %zu histories: chi-squared %.2f, p %.2g. %s Mean ranks "
                "must be %.2f apart to differ (Nemenyi).",
                test.histories, test.statistic, test.p, outcome, test.critical_difference);
    if (study_combinations(summary->study) <= MOST_DRAWN)
        draw_ranks(summary, ranks, test.critical_difference, lines, to);
}

static void draw_all_histories(const study_summary *summary, figure_lines *lines, report *to) {
    const study *const finished = summary->study;
    lines->count = 0;
    for (size_t cell = 0; cell < finished->cell_count; cell++) {
        const size_t combination = cell % study_combinations(finished);
        add_line(lines, name_of_cell_history(summary, cell).text,
                 name_of_combination(summary, combination).text,
                 summary->cells[cell].means[finished->tested]);
    }
    char axis[200];
    snprintf(axis, sizeof axis, "%s: mean and 95%% interval over the seeds",
             title_of_metric(finished->tested));
    draw_lines(lines, "All histories", axis, to);
}

void report_ranks(const study_summary *summary, report *to) {
    double *const ranks = allocate(study_combinations(summary->study), sizeof *ranks, NULL);
    figure_lines *const lines = allocate(1, sizeof *lines, NULL);
    if (ranks && lines) {
        report_friedman(summary, ranks, lines, to);
    } else {
        to->failed = true;
    }
    if (lines && summary->study->cell_count <= MOST_DRAWN)
        draw_all_histories(summary, lines, to);
    free(ranks);
    free(lines);
}
