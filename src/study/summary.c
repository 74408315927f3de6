#include "study/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

/* Each cell's settings as numbers, equal where the values are. */
typedef struct {
    name_table texts;
    uint32_t (*of_cell)[MAX_SETTINGS];
} value_table;

static bool number_values(value_table *values, study_summary *summary, retecs_error *error) {
    const study *const of = summary->of;
    for (size_t cell = 0; cell < of->cell_count; cell++) {
        FOR_EACH_SETTING(which, &of->cells[cell].settings) {
            const size_t i = which->index;
            const setting_text text = setting_format(which, &of->cells[cell].settings);
            values->of_cell[cell][i] = names_add(&values->texts, text.text, strlen(text.text));
            if (values->of_cell[cell][i] == NO_NAME)
                return FAIL_MEMORY(error);
            summary->varies[i] |= values->of_cell[cell][i] != values->of_cell[0][i];
        }
    }
    return true;
}

/* Takes the cells that lack a choice out of `eligible`. */
static bool apply_choice(const study_summary *summary, const value_table *values,
                         const char *choice, bool *eligible, retecs_error *error) {
    const size_t name_length = strcspn(choice, "=");
    const setting *const named =
        choice[name_length] && choice[name_length + 1] != '='
            ? settings_find(&summary->of->cells[0].settings,
                            short_format("%.*s", (int)name_length, choice).text, NULL)
            : NULL;
    FOR_EACH_SETTING(which, &summary->of->cells[0].settings) {
        retecs_settings parsed = summary->of->cells[0].settings;
        if ((named && which != named) || (!named && !summary->varies[which->index]) ||
            !setting_parse(which, &parsed, named ? choice + name_length + 1 : choice, NULL))
            continue;
        const setting_text text = setting_format(which, &parsed);
        const uint32_t wanted = names_find(&values->texts, text.text, strlen(text.text));
        bool any = false;
        for (size_t cell = 0; cell < summary->of->cell_count; cell++)
            any |= values->of_cell[cell][which->index] == wanted;
        for (size_t cell = 0; any && cell < summary->of->cell_count; cell++)
            eligible[cell] &= values->of_cell[cell][which->index] == wanted;
        if (any)
            return true;
    }
    return FAIL_USAGE(error,
                      "--baseline '%.100s' is not in the grid; give one of a listed setting's "
                      "values, as in --agent network,sorting --baseline sorting",
                      choice);
}

static size_t most_similar(const study *of, const value_table *values, const bool *eligible,
                           size_t cell, bool first_will_do) {
    size_t best = cell;
    size_t least = SIZE_MAX;
    for (size_t other = 0; other < of->cell_count; other++) {
        if (!eligible[other] || of->cells[other].data != of->cells[cell].data)
            continue;
        if (first_will_do)
            return other;
        size_t differences = 0;
        for (size_t i = 0; i < MAX_SETTINGS; i++)
            differences += values->of_cell[cell][i] != values->of_cell[other][i];
        if (differences >= least)
            continue;
        least = differences;
        best = other;
    }
    return best;
}

bool summary_choose_baselines(study_summary *summary, const study *of, const char *const *choices,
                              size_t count, retecs_error *error) {
    *summary =
        (study_summary){.of = of, .cells = allocate(of->cell_count, sizeof *summary->cells, error)};
    value_table values = {.of_cell = allocate(of->cell_count, sizeof *values.of_cell, error)};
    bool *eligible = allocate(of->cell_count, sizeof *eligible, error);
    bool ok =
        summary->cells && values.of_cell && eligible && number_values(&values, summary, error);
    for (size_t cell = 0; ok && cell < of->cell_count; cell++)
        eligible[cell] = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = apply_choice(summary, &values, choices[i], eligible, error);
    if (ok && !memchr(eligible, true, of->cell_count)) {
        ok = FAIL_USAGE(
            error, "no line has every --baseline given; repeat it for different settings, as in "
                   "--baseline sorting --baseline budget=0.5, and compare again for another agent");
    }
    for (size_t cell = 0; ok && cell < of->cell_count; cell++)
        summary->cells[cell].baseline = most_similar(of, &values, eligible, cell, !count);
    names_free(&values.texts);
    free(values.of_cell);
    free(eligible);
    return ok;
}

bool summary_compute(study_summary *summary, retecs_error *error) {
    const study *const of = summary->of;
    double *own = allocate(2 * of->runs + of->cell_count, sizeof *own, error);
    if (!own)
        return false;
    double *const other = own + of->runs;
    double *const p = other + of->runs;
    bool ok = true;
    for (size_t cell = 0; ok && cell < of->cell_count; cell++) {
        cell_summary *const line = &summary->cells[cell];
        for (size_t measure = 0; measure < metric_count; measure++) {
            study_values(of, cell, measure, own);
            line->means[measure] = estimate_mean(own, of->runs);
        }
        line->paired = line->baseline == cell
                           ? (estimate){0, NAN, NAN, NAN}
                           : paired_difference(of->curves + cell * of->runs,
                                               of->curves + line->baseline * of->runs, of->runs);
        study_values(of, cell, of->tested, own);
        study_values(of, line->baseline, of->tested, other);
        ok = mann_whitney(own, of->runs, other, line->baseline == cell ? 0 : of->runs,
                          &line->against, error);
        p[cell] = line->against.p;
    }
    ok = ok && holm_correct(p, of->cell_count, error);
    for (size_t cell = 0; ok && cell < of->cell_count; cell++)
        summary->cells[cell].holm = p[cell];
    free(own);
    return ok;
}

size_t summary_combinations(const study_summary *summary) {
    const study *const of = summary->of;
    const size_t each = study_combinations(of);
    return of->paths.count > 1 && each > 1 ? each : 0;
}

/* A history on which it has no value, for lack of failures, counts as undecided and gives no rank.
 */
standing summary_standing(const study_summary *summary, size_t combination) {
    const size_t each = summary_combinations(summary);
    const size_t tested = summary->of->tested;
    const double sign = study_sign(summary->of);
    standing found = {0};
    double ranks = 0;
    double ranked = 0;
    for (const cell_summary *lines = summary->cells;
         lines < summary->cells + summary->of->cell_count; lines += each) {
        const estimate gap = lines[combination].paired;
        ++*(sign * gap.mean > gap.ci95    ? &found.wins
            : -sign * gap.mean > gap.ci95 ? &found.losses
                                          : &found.undecided);
        const double own = sign * lines[combination].means[tested].mean;
        if (isnan(own))
            continue;
        ranked++;
        ranks += 0.5;
        for (size_t other = 0; other < each; other++) {
            const double theirs = sign * lines[other].means[tested].mean;
            ranks += theirs > own ? 1 : theirs == own ? 0.5 : 0;
        }
    }
    found.mean_rank = ranked > 0 ? ranks / ranked : NAN;
    return found;
}

void summary_free(study_summary *summary) {
    free(summary->cells);
}
