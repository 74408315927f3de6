#include "report/overview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "io/store/settings_io.h"
#include "study/selection.h"

enum { MOST_FIGURE_LINES = 100, SCORE_LETTERS = 7 };

uint32_t *lines_in_order(const study *of, size_t first, size_t count, bool across, report *to) {
    double *const keys = allocate(count, sizeof *keys, NULL);
    for (size_t i = 0; keys && i < count; i++) {
        const double mean = study_sign(of) * (across ? combination_mean(of, i, SIZE_MAX)
                                                     : study_mean(of, first + i));
        keys[i] = count <= LARGE_GRID ? -(double)i : isnan(mean) ? -INFINITY : mean;
    }
    uint32_t *const order = keys ? sorted_indices(keys, count, DESCENDING) : NULL;
    free(keys);
    to->failed |= !order;
    return order;
}

/* The history after the last stands for the mean of all. */
static double score_of(const study *of, size_t history, size_t combination) {
    return history == of->paths.count
               ? combination_mean(of, combination, SIZE_MAX)
               : study_mean(of, history * study_combinations(of) + combination);
}

static void add_score(text_table *table, const study *of, size_t history, size_t combination) {
    const double own = score_of(of, history, combination);
    bool best = !cell_sees_verdicts(&of->cells[combination]);
    for (size_t other = 0, count = study_combinations(of); best && other < count; other++) {
        best = cell_sees_verdicts(&of->cells[other]) ||
               !(study_sign(of) * (score_of(of, history, other) - own) > 0);
    }
    table_add_number(table, best ? BEST_MARK "%.3f" : "%.3f", own);
}

static line_name row_or_column(const study_summary *summary, bool is_history, size_t index) {
    if (!is_history)
        return name_of_combination(summary, index);
    return index < summary->of->paths.count ? name_of_history(summary, index) : (line_name){"mean"};
}

static size_t letters_across(const study_summary *summary, bool histories, size_t columns,
                             size_t rows) {
    size_t letters = 0;
    for (size_t i = 0; i < rows; i++)
        letters = MAX(letters, strlen(row_or_column(summary, !histories, i).text));
    for (size_t i = 0; i < columns; i++)
        letters += MAX(strlen(row_or_column(summary, histories, i).text) + 2, SCORE_LETTERS);
    return letters;
}

/* Histories by methods, or the other way round if that is too wide and this is narrower. */
static void report_scores(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const size_t methods = study_combinations(of);
    const size_t histories = of->paths.count + (of->paths.count > 1);
    const size_t upright = letters_across(summary, false, methods, histories);
    const bool turned =
        upright > COLUMN_LETTERS && letters_across(summary, true, histories, methods) < upright;
    const size_t columns = turned ? histories : methods;
    const size_t rows = turned ? methods : histories;
    uint32_t *const order =
        columns < MOST_TABLE_COLUMNS ? lines_in_order(of, 0, methods, true, to) : NULL;
    if (!order)
        return;
    text_table table = {.columns = 1 + columns};
    table_caption(&table, "Mean %s, with each history's best in bold (%s).",
                  title_of_metric(of->tested), conditions_of(summary).text);
    table_add(&table, "%s", to->form || to->html ? "" : BEST_MARK " best");
    for (size_t i = 0; i < columns; i++)
        table_add(&table, "%s", row_or_column(summary, turned, turned ? i : order[i]).text);
    for (size_t row = 0; row < rows; row++) {
        table_add(&table, "%s", row_or_column(summary, !turned, turned ? order[row] : row).text);
        for (size_t i = 0; i < columns; i++)
            add_score(&table, of, turned ? i : row, order[turned ? row : i]);
    }
    free(order);
    report_table(to, &table);
}

static double best_held_out(const study *of, size_t history) {
    double best = NAN;
    for (size_t i = 0, count = study_combinations(of); i < count; i++) {
        if (!cell_sees_verdicts(&of->cells[i]))
            best = fmax(best, study_sign(of) * held_out_score(of, history, i));
    }
    return study_sign(of) * best;
}

static void report_validation(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const size_t histories = of->paths.count;
    const char *const headings[] = {"scored on", "chosen", "its score", "baseline", "in hindsight"};
    text_table table = {.columns = COUNT_OF(headings)};
    char how[160] = "settings chosen on the other histories, and scored on the one left out";
    if (histories == 1) {
        snprintf(how, sizeof how,
                 "settings chosen on the cycles before %.0f, and scored on the rest",
                 cross_validate(of, 0).first_cycle);
    }
    table_caption(&table, "Cross-validated %s: %s.", title_of_metric(of->tested), how);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    double means[3] = {0};
    double known = 0;
    for (size_t history = 0; history < histories; history++) {
        const validation found = cross_validate(of, history);
        const size_t baseline =
            summary->cells[found.chosen == SIZE_MAX ? 0 : found.chosen].baseline;
        const double scores[] = {found.score, held_out_score(of, history, baseline),
                                 best_held_out(of, history)};
        table_add(&table, "%s", name_of_history(summary, history).text);
        table_add(&table, "%s",
                  found.chosen == SIZE_MAX ? "" : name_of_combination(summary, found.chosen).text);
        known += !isnan(found.score);
        for (size_t i = 0; i < COUNT_OF(scores); i++) {
            table_add_number(&table, "%.3f", scores[i]);
            if (!isnan(found.score))
                means[i] += scores[i];
        }
    }
    for (size_t i = 0; histories > 1 && i < 2; i++)
        table_add(&table, "%s", i ? "" : "mean");
    for (size_t i = 0; histories > 1 && i < COUNT_OF(means); i++)
        table_add_number(&table, "%.3f", means[i] / known);
    if (to->form != AS_LATEX)
        report_text(to, "Cross-validated: %s.", how);
    report_table(to, &table);
}

static void report_doubts(const study_summary *summary, size_t best, report *to) {
    const cell_summary *const line = &summary->cells[best];
    const size_t other =
        line->baseline == best && study_combinations(summary->of) == 2 ? 1 - best : line->baseline;
    const estimate gap = summary->cells[line->baseline == best ? other : best].paired;
    if (summary->of->paths.count == 1 && fabs(gap.mean) <= gap.ci95) {
        report_text(to, "Paired by cycle, it cannot be told from %s.",
                    name_of_combination(summary, other).text);
    }
    if (summary->varies[setting_find("budget", NULL)->index] ||
        summary->varies[setting_find("time-limit", NULL)->index]) {
        report_text(
            to,
            "The lines have different budgets, and more time scores higher whatever the agent.");
    }
}

void report_overview(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const size_t best = best_combination(of, SIZE_MAX);
    const size_t count = study_combinations(of);
    if (count < 2 || best == SIZE_MAX)
        return;
    if (to->form != AS_LATEX) {
        report_text(to, "Best: %s, with %s %.3f%s.%s", name_of_combination(summary, best).text,
                    metric_heading(to, of->tested), combination_mean(of, best, SIZE_MAX),
                    of->paths.count > 1 ? " on average" : "",
                    count > LARGE_GRID && !summary->cross_validates
                        ? " Having been chosen flatters it; --cross-validate gives a fair score."
                        : "");
    }
    if (to->form != AS_LATEX)
        report_doubts(summary, best, to);
    if (of->paths.count > 1 || to->form)
        report_scores(summary, to);
    if (summary->cross_validates)
        report_validation(summary, to);
}

/* The lines of an interval figure, as they are gathered. */
typedef struct {
    line_name names[2 * MOST_FIGURE_LINES + 1];
    const char *labels[2 * MOST_FIGURE_LINES + 1];
    estimate values[2 * MOST_FIGURE_LINES + 1];
    size_t count;
} figure_lines;

static void add_line(figure_lines *lines, const char *first, const char *second, estimate value) {
    line_name *const name = &lines->names[lines->count];
    snprintf(name->text, sizeof name->text, "%.1000s%s%.1000s", first, second[0] ? ": " : "",
             second);
    lines->labels[lines->count] = name->text;
    lines->values[lines->count++] = value;
}

static estimate bar_between(double low, double high) {
    return (estimate){.mean = (low + high) / 2, .ci95 = (high - low) / 2};
}

/* Below the mean ranks, a bar spans each largest group whose ranks lie within the critical
 * difference. */
static void draw_ranks(const study_summary *summary, const double *ranks, double critical,
                       figure_lines *lines, report *to) {
    const size_t count = study_combinations(summary->of);
    uint32_t *const order = sorted_indices(ranks, count, ASCENDING);
    to->failed |= !order;
    if (!order)
        return;
    add_line(lines, "critical difference", "", bar_between(1, 1 + critical));
    for (size_t i = 0; i < count; i++) {
        add_line(lines, name_of_combination(summary, order[i]).text, "",
                 (estimate){1, ranks[order[i]], NAN, NAN});
    }
    for (size_t first = 0, last = 0; first < count; first++) {
        const size_t before = last = MAX(last, first);
        while (last + 1 < count && ranks[order[last + 1]] - ranks[order[first]] < critical)
            last++;
        if (last > before) {
            add_line(lines, "cannot be told apart", "",
                     bar_between(ranks[order[first]], ranks[order[last]]));
        }
    }
    free(order);
    report_intervals(to, &(interval_figure){"Critical-difference diagram",
                                            "mean rank, 1 being best (Nemenyi, 5%)", lines->labels,
                                            lines->values, lines->count, false});
}

static void draw_all_histories(const study_summary *summary, figure_lines *lines, report *to) {
    const study *const of = summary->of;
    lines->count = 0;
    for (size_t cell = 0; cell < of->cell_count; cell++) {
        add_line(lines, name_of_data(summary, cell).text,
                 name_of_combination(summary, cell % study_combinations(of)).text,
                 summary->cells[cell].means[of->tested]);
    }
    char axis[200];
    snprintf(axis, sizeof axis, "%s: mean and 95%% interval over the seeds",
             title_of_metric(of->tested));
    report_intervals(to, &(interval_figure){"All histories", axis, lines->labels, lines->values,
                                            lines->count, false});
}

void report_ranks(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    double *const ranks = allocate(study_combinations(of), sizeof *ranks, NULL);
    figure_lines *const lines = allocate(1, sizeof *lines, NULL);
    to->failed |= !ranks || !lines;
    const friedman_test test = ranks && lines ? friedman(of, ranks) : (friedman_test){0};
    if (test.histories > 1) {
        report_text(to,
                    "Friedman's test over %zu histories: chi-squared %.2f, p %.2g. %s Mean ranks "
                    "must be %.2f apart to differ (Nemenyi).",
                    test.histories, test.statistic, test.p,
                    test.p < 0.05 ? "The lines differ." : "It cannot tell the lines apart.",
                    test.critical_difference);
    }
    if (test.histories > 1 && study_combinations(of) <= MOST_FIGURE_LINES)
        draw_ranks(summary, ranks, test.critical_difference, lines, to);
    if (lines && of->cell_count <= MOST_FIGURE_LINES)
        draw_all_histories(summary, lines, to);
    free(ranks);
    free(lines);
}

void overview_to_json(const study_summary *summary, json_builder *json) {
    const study *const of = summary->of;
    if (summary_combinations(summary)) {
        const friedman_test test = friedman(of, NULL);
        const retecs_named_value values[] = {{"histories", (double)test.histories},
                                             {"statistic", test.statistic},
                                             {"p", test.p},
                                             {"critical_difference", test.critical_difference}};
        json_add_numbers(json, json_add(json, json->root, "friedman", cJSON_CreateObject()), values,
                         COUNT_OF(values));
    }
    if (!summary->cross_validates)
        return;
    cJSON *const list = json_add(json, json->root, "cross_validation", cJSON_CreateArray());
    for (size_t history = 0; history < of->paths.count; history++) {
        const validation found = cross_validate(of, history);
        cJSON *const entry = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_string(json, entry, "data", names_get(&of->paths, history));
        if (found.chosen == SIZE_MAX) {
            json_add(json, entry, "chosen", cJSON_CreateNull());
        } else {
            settings_to_json(json, entry, "chosen",
                             &of->cells[history * study_combinations(of) + found.chosen].settings);
        }
        json_add_number(json, entry, "score", found.score);
        if (of->paths.count == 1)
            json_add_number(json, entry, "first_cycle", found.first_cycle);
    }
}
