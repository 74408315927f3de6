#include "report/overview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "report/latex.h"
#include "study/selection.h"

/* In letters. A column of scores is at least SCORE_LETTERS wide, with its gap. */
enum { SCORE_LETTERS = 7, COLUMN_GAP = 2 };

static double mean_over_histories(const study *finished, size_t combination) {
    return combination_mean(finished, combination, SIZE_MAX);
}

typedef double line_mean(const study *finished, size_t line);

/* The better a mean is, the higher is its key. */
static double sorting_key(const study *finished, double mean) {
    return isnan(mean) ? -INFINITY : study_sign(finished) * mean;
}

static uint32_t *lines_in_order(const study *finished, line_mean *mean_of_line, size_t first,
                                size_t count, report *to) {
    double *const keys = allocate(count, sizeof *keys, NULL);
    if (!keys) {
        to->failed = true;
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        if (count > LARGE_GRID) {
            keys[i] = sorting_key(finished, mean_of_line(finished, first + i));
        } else {
            keys[i] = -(double)i; /* keeps the order given */
        }
    }

    uint32_t *const order = sorted_indices(keys, count, DESCENDING);
    free(keys);
    if (!order)
        to->failed = true;
    return order;
}

uint32_t *cells_in_order(const study *finished, size_t first, size_t end, report *to) {
    return lines_in_order(finished, study_mean, first, end - first, to);
}

uint32_t *combinations_in_order(const study *finished, report *to) {
    return lines_in_order(finished, mean_over_histories, 0, study_combinations(finished), to);
}

/* In the table of scores, the history after the last stands for the mean of all. There is such a
 * mean only if there are several. */
static size_t count_histories_and_mean(const study *finished) {
    const size_t histories = finished->paths.count;
    return histories > 1 ? histories + 1 : histories;
}

static line_name name_of_history_or_mean(const study_summary *summary, size_t history) {
    if (history == summary->study->paths.count)
        return (line_name){"mean"};
    return name_of_history(summary, history);
}

static double score_of(const study *finished, size_t history, size_t combination) {
    if (history == finished->paths.count)
        return mean_over_histories(finished, combination);
    return study_mean(finished, history * study_combinations(finished) + combination);
}

/* Combinations that see the verdicts do not compete. */
static bool is_best_on(const study *finished, size_t history, size_t combination) {
    if (cell_sees_verdicts(&finished->cells[combination]))
        return false;
    const double score = score_of(finished, history, combination);
    const size_t combinations = study_combinations(finished);
    for (size_t other = 0; other < combinations; other++) {
        if (cell_sees_verdicts(&finished->cells[other]))
            continue;
        const double lead = study_sign(finished) * (score_of(finished, history, other) - score);
        if (lead > 0)
            return false;
    }
    return true;
}

static void add_score(text_table *table, const study *finished, size_t history,
                      size_t combination) {
    const double score = score_of(finished, history, combination);
    if (is_best_on(finished, history, combination)) {
        table_add_number(table, BEST_MARK "%.3f", score);
    } else {
        table_add_number(table, "%.3f", score);
    }
}

/* The histories or the combinations, as the rows or the columns of the table of scores. */
typedef struct {
    size_t count;
    line_name (*name_of)(const study_summary *summary, size_t index);
} table_side;

static size_t letters_across(const study_summary *summary, table_side rows, table_side columns) {
    size_t letters = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const size_t length = strlen(rows.name_of(summary, i).text);
        letters = MAX(letters, length);
    }
    for (size_t i = 0; i < columns.count; i++) {
        const size_t length = strlen(columns.name_of(summary, i).text);
        letters += MAX(length + COLUMN_GAP, SCORE_LETTERS);
    }
    return letters;
}

static void add_row_per_history(text_table *table, const study_summary *summary,
                                const uint32_t *order) {
    const size_t combinations = study_combinations(summary->study);
    for (size_t place = 0; place < combinations; place++)
        table_add(table, "%s", name_of_combination(summary, order[place]).text);
    for (size_t history = 0; history < count_histories_and_mean(summary->study); history++) {
        table_add(table, "%s", name_of_history_or_mean(summary, history).text);
        for (size_t place = 0; place < combinations; place++)
            add_score(table, summary->study, history, order[place]);
    }
}

static void add_row_per_combination(text_table *table, const study_summary *summary,
                                    const uint32_t *order) {
    const size_t histories = count_histories_and_mean(summary->study);
    const size_t combinations = study_combinations(summary->study);
    for (size_t history = 0; history < histories; history++)
        table_add(table, "%s", name_of_history_or_mean(summary, history).text);
    for (size_t place = 0; place < combinations; place++) {
        table_add(table, "%s", name_of_combination(summary, order[place]).text);
        for (size_t history = 0; history < histories; history++)
            add_score(table, summary->study, history, order[place]);
    }
}

/* The table has a row for each history and a column for each combination. It is turned round if it
 * is too wide for a paper's column, and turning makes it narrower. */
static void report_scores(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const table_side histories = {count_histories_and_mean(finished), name_of_history_or_mean};
    const table_side combinations = {study_combinations(finished), name_of_combination};
    const size_t upright_letters = letters_across(summary, histories, combinations);
    const bool is_turned = upright_letters > COLUMN_LETTERS &&
                           letters_across(summary, combinations, histories) < upright_letters;
    const size_t score_columns = is_turned ? histories.count : combinations.count;
    if (score_columns >= MOST_TABLE_COLUMNS)
        return;
    uint32_t *const order = combinations_in_order(finished, to);
    if (!order)
        return;

    text_table table = {.columns = 1 + score_columns};
    table_caption(&table, "Mean %s, with each history's best in bold (%s).",
                  title_of_metric(finished->tested), conditions_of(summary).text);
    /* Plain text has no bold, so its corner explains the mark. */
    if (report_is_plain(to)) {
        table_add(&table, BEST_MARK " best");
    } else {
        table_add_empty(&table);
    }
    if (is_turned) {
        add_row_per_combination(&table, summary, order);
    } else {
        add_row_per_history(&table, summary, order);
    }
    free(order);
    report_table(to, &table);
}

static double best_held_out(const study *finished, size_t history) {
    const double sign = study_sign(finished);
    const size_t combinations = study_combinations(finished);
    double best = NAN;
    for (size_t i = 0; i < combinations; i++) {
        if (!cell_sees_verdicts(&finished->cells[i]))
            best = fmax(best, sign * held_out_score(finished, history, i));
    }
    return sign * best;
}

/* A row of cross-validation scores the choice, its baseline, and the best in hindsight. */
enum { VALIDATION_SCORES = 3 };

/* These are sums over the histories on which the choice has a score. */
typedef struct {
    double scores[VALIDATION_SCORES];
    size_t histories;
} validation_sums;

static void add_validation_row(text_table *table, const study_summary *summary, size_t history,
                               validation_sums *sums) {
    const study *const finished = summary->study;
    const validation result = cross_validate(finished, history);
    const bool has_choice = result.chosen != SIZE_MAX;
    const size_t combination = has_choice ? result.chosen : 0;
    const double scores[VALIDATION_SCORES] = {
        result.score,
        held_out_score(finished, history, summary->cells[combination].baseline),
        best_held_out(finished, history),
    };

    table_add(table, "%s", name_of_history(summary, history).text);
    if (has_choice) {
        table_add(table, "%s", name_of_combination(summary, result.chosen).text);
    } else {
        table_add_empty(table);
    }
    for (size_t i = 0; i < VALIDATION_SCORES; i++)
        table_add_number(table, "%.3f", scores[i]);

    if (isnan(result.score))
        return;
    for (size_t i = 0; i < VALIDATION_SCORES; i++)
        sums->scores[i] += scores[i];
    sums->histories++;
}

static void add_validation_means(text_table *table, const validation_sums *sums) {
    table_add(table, "mean");
    table_add_empty(table);
    for (size_t i = 0; i < VALIDATION_SCORES; i++)
        table_add_number(table, "%.3f", sums->scores[i] / (double)sums->histories);
}

static void report_validation(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const size_t histories = finished->paths.count;
    char method[160] = "settings chosen on the other histories, and scored on the one left out";
    if (histories == 1) {
        snprintf(method, sizeof method,
                 "settings chosen on the cycles before %.0f, and scored on the rest",
                 cross_validate(finished, 0).first_cycle);
    }

    const char *const headings[] = {"scored on", "chosen", "its score", "baseline", "in hindsight"};
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    table_caption(&table, "Cross-validated %s: %s.", title_of_metric(finished->tested), method);
    validation_sums sums = {0};
    for (size_t history = 0; history < histories; history++)
        add_validation_row(&table, summary, history, &sums);
    if (histories > 1)
        add_validation_means(&table, &sums);

    if (to->form != AS_LATEX)
        report_text(to, "Cross-validated: %s.", method);
    report_table(to, &table);
}

static void report_best(const study_summary *summary, size_t best, report *to) {
    const study *const finished = summary->study;
    const char *const averaged = finished->paths.count > 1 ? " on average" : "";
    const char *caveat = "";
    if (study_combinations(finished) > LARGE_GRID && !summary->cross_validates)
        caveat = " Having been chosen flatters it; --cross-validate gives a fair score.";
    report_text(to, "Best: %s, with %s %.3f%s.%s", name_of_combination(summary, best).text,
                metric_heading(to, finished->tested), mean_over_histories(finished, best), averaged,
                caveat);
}

/* On a single history, says so if the paired interval does not set the best line apart from its
 * baseline. If the best is itself the baseline of two lines, it is held against the other. */
static void report_close_rival(const study_summary *summary, size_t best, report *to) {
    if (summary->study->paths.count != 1)
        return;
    size_t rival = summary->cells[best].baseline;
    estimate gap = summary->cells[best].paired;
    if (rival == best && study_combinations(summary->study) == 2) {
        rival = 1 - best;
        gap = summary->cells[rival].paired;
    }
    if (fabs(gap.mean) <= gap.ci95) {
        report_text(to, "Paired by cycle, it cannot be told from %s.",
                    name_of_combination(summary, rival).text);
    }
}

static bool is_varied(const study_summary *summary, const char *setting_name) {
    return summary->varies[setting_find_built_in(setting_name, NULL)->index];
}

static void report_unequal_budgets(const study_summary *summary, report *to) {
    if (!is_varied(summary, "budget") && !is_varied(summary, "time-limit"))
        return;
    report_text(
        to, "The lines have different budgets, and more time scores higher whatever the agent.");
}

void report_overview(const study_summary *summary, report *to) {
    const study *const finished = summary->study;
    const size_t best = best_combination(finished, SIZE_MAX);
    if (study_combinations(finished) < 2 || best == SIZE_MAX)
        return;

    if (to->form != AS_LATEX) {
        report_best(summary, best, to);
        report_close_rival(summary, best, to);
        report_unequal_budgets(summary, to);
    }
    if (finished->paths.count > 1 || report_is_typeset(to))
        report_scores(summary, to);
    if (summary->cross_validates)
        report_validation(summary, to);
}
