#include "study/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

typedef struct {
    const study *grid;
    /* Each cell's settings as numbers from `value_texts`, which are equal where the values are. */
    name_table value_texts;
    uint32_t (*values)[MAX_SETTINGS];
    bool *eligible; /* whether a cell may be a baseline */
} baseline_search;

/* Numbers the values of all cells' settings, and marks in `varies` the settings that differ. */
static bool number_values(baseline_search *self, bool *varies, retecs_error *error) {
    for (size_t cell = 0; cell < self->grid->cell_count; cell++) {
        const retecs_settings *const settings = &self->grid->cells[cell].settings;
        FOR_EACH_SETTING(entry, settings) {
            const setting_text text = setting_format(entry, settings);
            const uint32_t value = names_add(&self->value_texts, text.text, strlen(text.text));
            if (value == NO_NAME)
                return FAIL_MEMORY(error);
            self->values[cell][entry->index] = value;
            if (value != self->values[0][entry->index])
                varies[entry->index] = true;
        }
    }
    return true;
}

/* The setting that a choice names as SETTING=VALUE, or NULL. A formula's `==` names none. */
static const setting *named_setting(const retecs_settings *settings, const char *choice) {
    const char *const equals = strchr(choice, '=');
    if (!equals || equals[1] == '=')
        return NULL;
    const short_text name = short_format("%.*s", (int)(equals - choice), choice);
    return settings_find(settings, name.text, NULL);
}

static bool some_cell_has(const baseline_search *self, const setting *entry, uint32_t value) {
    for (size_t cell = 0; cell < self->grid->cell_count; cell++) {
        if (self->values[cell][entry->index] == value)
            return true;
    }
    return false;
}

/* Leaves eligible only the cells in which a setting has this value. If no cell has it, nothing
 * changes and the result is false. */
static bool require_value(baseline_search *self, const setting *entry, const char *given) {
    retecs_settings parsed = self->grid->cells[0].settings;
    if (!setting_parse(entry, &parsed, given, NULL))
        return false;
    const setting_text text = setting_format(entry, &parsed);
    const uint32_t value = names_find(&self->value_texts, text.text, strlen(text.text));
    if (!some_cell_has(self, entry, value))
        return false;

    for (size_t cell = 0; cell < self->grid->cell_count; cell++) {
        if (self->values[cell][entry->index] != value)
            self->eligible[cell] = false;
    }
    return true;
}

/* A value without a setting's name belongs to the first setting that varies and has it. */
static bool require_choice(baseline_search *self, const bool *varies, const char *choice,
                           retecs_error *error) {
    const retecs_settings *const first = &self->grid->cells[0].settings;
    const setting *const named = named_setting(first, choice);
    const char *const value = named ? strchr(choice, '=') + 1 : choice;
    FOR_EACH_SETTING(entry, first) {
        const bool is_candidate = named ? entry == named : varies[entry->index];
        if (is_candidate && require_value(self, entry, value))
            return true;
    }
    return FAIL_USAGE(error,
                      "--baseline '%.100s' is not in the grid; give one of a listed setting's "
                      "values, as in --agent network,sorting --baseline sorting",
                      choice);
}

static size_t count_differences(const baseline_search *self, size_t cell, size_t other) {
    size_t count = 0;
    for (size_t i = 0; i < MAX_SETTINGS; i++) {
        if (self->values[cell][i] != self->values[other][i])
            count++;
    }
    return count;
}

static size_t first_on_same_data(const study *grid, size_t cell) {
    size_t first = 0;
    while (grid->cells[first].data != grid->cells[cell].data)
        first++;
    return first;
}

/* The most similar eligible cell on the same data, or the cell itself if there is none. */
static size_t most_similar(const baseline_search *self, size_t cell) {
    const study *const grid = self->grid;
    size_t best = cell;
    size_t fewest = SIZE_MAX;
    for (size_t other = 0; other < grid->cell_count; other++) {
        if (!self->eligible[other] || grid->cells[other].data != grid->cells[cell].data)
            continue;
        const size_t differences = count_differences(self, cell, other);
        if (differences < fewest) {
            fewest = differences;
            best = other;
        }
    }
    return best;
}

static bool assign_baselines(baseline_search *self, study_summary *summary,
                             const char *const *choices, size_t count, retecs_error *error) {
    const study *const grid = self->grid;
    if (!number_values(self, summary->varies, error))
        return false;

    for (size_t cell = 0; cell < grid->cell_count; cell++)
        self->eligible[cell] = true;
    for (size_t i = 0; i < count; i++) {
        if (!require_choice(self, summary->varies, choices[i], error))
            return false;
    }
    if (!memchr(self->eligible, true, grid->cell_count)) {
        return FAIL_USAGE(
            error, "no line has every --baseline given; repeat it for different settings, as in "
                   "--baseline sorting --baseline budget=0.5, and compare again for another agent");
    }

    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        if (count > 0) {
            summary->cells[cell].baseline = most_similar(self, cell);
        } else {
            summary->cells[cell].baseline = first_on_same_data(grid, cell);
        }
    }
    return true;
}

bool summary_choose_baselines(study_summary *summary, const study *grid, const char *const *choices,
                              size_t count, retecs_error *error) {
    *summary = (study_summary){.study = grid};
    summary->cells = allocate(grid->cell_count, sizeof *summary->cells, error);
    baseline_search search = {.grid = grid};
    search.values = allocate(grid->cell_count, sizeof *search.values, error);
    search.eligible = allocate(grid->cell_count, sizeof *search.eligible, error);

    bool ok = false;
    if (summary->cells && search.values && search.eligible)
        ok = assign_baselines(&search, summary, choices, count, error);
    names_free(&search.value_texts);
    free(search.values);
    free(search.eligible);
    return ok;
}

/* `samples` is scratch space for two values of each run. */
static bool summarize_cell(study_summary *summary, size_t cell, double *samples,
                           retecs_error *error) {
    const study *const grid = summary->study;
    const size_t runs = grid->runs;
    cell_summary *const line = &summary->cells[cell];
    for (size_t i = 0; i < metric_count; i++) {
        study_values(grid, cell, i, samples);
        line->means[i] = estimate_mean(samples, runs);
    }

    if (line->baseline == cell) {
        line->paired = UNKNOWN_ESTIMATE;
        line->against = (comparison){.u = NAN, .p = NAN, .a12 = NAN};
        return true;
    }
    line->paired =
        paired_difference(&grid->series[cell * runs], &grid->series[line->baseline * runs], runs);

    double *const baseline_samples = samples + runs;
    study_values(grid, cell, grid->tested, samples);
    study_values(grid, line->baseline, grid->tested, baseline_samples);
    return mann_whitney(samples, runs, baseline_samples, runs, &line->against, error);
}

static bool summarize_cells(study_summary *summary, double *samples, double *p_values,
                            retecs_error *error) {
    const size_t count = summary->study->cell_count;
    for (size_t cell = 0; cell < count; cell++) {
        if (!summarize_cell(summary, cell, samples, error))
            return false;
        p_values[cell] = summary->cells[cell].against.p;
    }

    if (!holm_correct(p_values, count, error))
        return false;
    for (size_t cell = 0; cell < count; cell++)
        summary->cells[cell].holm = p_values[cell];
    return true;
}

bool summary_compute(study_summary *summary, retecs_error *error) {
    const size_t sample_count = 2 * summary->study->runs;
    double *const samples =
        allocate(sample_count + summary->study->cell_count, sizeof *samples, error);
    if (!samples)
        return false;
    double *const p_values = samples + sample_count;
    const bool ok = summarize_cells(summary, samples, p_values, error);
    free(samples);
    return ok;
}

size_t summary_combinations(const study_summary *summary) {
    const size_t combinations = study_combinations(summary->study);
    return summary->study->paths.count > 1 && combinations > 1 ? combinations : 0;
}

/* A combination's rank among the `count` lines of one history, from 1, or NaN if it has no value
 * there. Lines that are tied share the mean of their ranks. */
static double rank_on_history(const study *grid, const cell_summary *lines, size_t count,
                              size_t combination) {
    const double sign = study_sign(grid);
    const double score = sign * lines[combination].means[grid->tested].mean;
    if (isnan(score))
        return NAN;

    double rank = 1;
    for (size_t other = 0; other < count; other++) {
        const double other_score = sign * lines[other].means[grid->tested].mean;
        if (other_score > score) {
            rank += 1;
        } else if (other_score == score && other != combination) {
            rank += 0.5;
        }
    }
    return rank;
}

standing summary_standing(const study_summary *summary, size_t combination) {
    const study *const grid = summary->study;
    const size_t combinations = summary_combinations(summary);
    standing result = {0};
    double rank_sum = 0;
    double ranked_histories = 0;
    for (size_t first = 0; first < grid->cell_count; first += combinations) {
        const cell_summary *const lines = &summary->cells[first];
        const estimate gap = lines[combination].paired;
        const double lead = study_sign(grid) * gap.mean;
        if (lead > gap.ci95) {
            result.wins++;
        } else if (-lead > gap.ci95) {
            result.losses++;
        } else {
            result.undecided++;
        }

        const double rank = rank_on_history(grid, lines, combinations, combination);
        if (!isnan(rank)) {
            rank_sum += rank;
            ranked_histories++;
        }
    }
    result.mean_rank = ranked_histories > 0 ? rank_sum / ranked_histories : NAN;
    return result;
}

void summary_free(study_summary *summary) {
    free(summary->cells);
}
