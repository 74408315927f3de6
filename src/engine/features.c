#include "engine/features.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "engine/formula/policy_formula.h"
#include "engine/state.h"

static bool is_read_by_a_formula(const feature_list *list, size_t source) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->formulas[i] && formula_names(list->formulas[i], source_variable(source).text))
            return true;
    }
    return false;
}

/* A feature such as `runs` is the file's column if there is one, and else the variable. */
static bool open_feature(run_features *self, size_t index, retecs_error *error) {
    const feature_list *const list = self->list;
    const bool is_column = !list->formulas[index] && self->columns[list->source_of[index]];
    if (is_column)
        return true;

    const char *const text = list->formulas[index] ? list->formulas[index] : list->labels[index];
    self->formulas[index] = policy_formula_new(text, list, index, error);
    if (!self->formulas[index])
        return FAIL_WITHIN(error, "feature %s", list->labels[index]);
    return true;
}

static bool open_source(run_features *self, const retecs_history *history, size_t index,
                        retecs_error *error) {
    const feature_source *const source = &self->list->sources[index];
    self->columns[index] = history_column(history, source->column);
    const bool may_be_variable = !source->previous && formula_knows(source->column) &&
                                 !is_read_by_a_formula(self->list, index);
    if (!self->columns[index] && !may_be_variable) {
        return FAIL_USAGE(error, "the data has no column '%s' for a feature or the policy",
                          source->column);
    }

    if (!source->previous)
        return true;
    self->remembered[index] = allocate(history->names.count, sizeof(double), error);
    return self->remembered[index] != NULL;
}

bool features_open(run_features *self, const retecs_history *history,
                   const retecs_settings *settings, retecs_error *error) {
    const feature_list *const list = settings_features(settings);
    *self = (run_features){.list = list};
    for (size_t i = 0; i < list->source_count; i++) {
        if (!open_source(self, history, i, error))
            return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (!open_feature(self, i, error))
            return false;
    }
    if (!list->count)
        return true;

    const size_t rows = history->widest;
    if (!RESIZE(self->values, rows * list->count) || !RESIZE(self->row_values, rows) ||
        !RESIZE(self->order, rows) || !RESIZE(self->sources, rows * list->source_count))
        return FAIL_MEMORY(error);
    return true;
}

void features_close(run_features *self) {
    for (size_t i = 0; i < MOST_FEATURES; i++)
        formula_free(self->formulas[i]);
    for (size_t i = 0; i < MOST_SOURCES; i++)
        free(self->remembered[i]);
    free(self->sources);
    free(self->values);
    free(self->row_values);
    free(self->order);
}

bool features_check_change(const run_features *self, const retecs_settings *settings,
                           retecs_error *error) {
    const feature_list *const next = settings_features(settings);
    for (size_t i = 0; i < next->count; i++) {
        if (i < self->list->count && strcmp(next->labels[i], self->list->labels[i]) == 0)
            continue;
        return FAIL_USAGE(error,
                          "the policy cannot take up %s mid-run; make it a feature from the start",
                          next->labels[i]);
    }
    return true;
}

static double standing(size_t lower, size_t higher, size_t count) {
    return ((double)lower - (double)higher) / (double)count;
}

/* Gives each row its standing in one feature, whose values are in `row_values`. It goes by their
 * order alone, so that no unit, outlier or heavy tail matters, and a constant stands at 0. */
static void rank_feature(run_features *self, size_t rows, size_t index, sort_item *scratch) {
    const double *const values = self->row_values;
    uint32_t *const order = self->order;
    for (uint32_t row = 0; row < rows; row++)
        order[row] = row;
    sort_indices(order, rows, values, ASCENDING, scratch);

    const size_t stride = self->list->count;
    size_t first = 0;
    while (first < rows) {
        /* The places from `first` up to `end` hold equal values, which share one standing. */
        size_t end = first + 1;
        while (end < rows && values[order[end]] == values[order[first]])
            end++;
        const double shared = standing(first, rows - end, rows);
        for (size_t place = first; place < end; place++)
            self->values[order[place] * stride + index].standing = shared;
        first = end;
    }
}

retecs_feature feature_among(const retecs_scene *scene, size_t index, double value) {
    size_t lower = 0;
    size_t higher = 0;
    for (size_t row = 0; row < scene->count; row++) {
        const double other = scene_features(scene, row)[index].value;
        if (other < value)
            lower++;
        if (other > value)
            higher++;
    }
    return (retecs_feature){.value = value, .standing = standing(lower, higher, scene->count)};
}

static bool is_dropped(const feature_source *source, const retecs_settings *settings) {
    if (!(settings->without & WITHOUT_CHANGES))
        return false;
    return has_line(CHANGED_SELF "\n" SIMILARITY "\n", source->column);
}

static double source_value(const run_features *self, size_t source, uint32_t test,
                           size_t history_row) {
    if (self->remembered[source])
        return self->remembered[source][test];
    if (self->columns[source])
        return self->columns[source][history_row];
    return 0;
}

static void read_sources(run_features *self, const retecs_scene *scene, size_t first) {
    const size_t count = self->list->source_count;
    for (size_t i = 0; i < count; i++) {
        const bool dropped = is_dropped(&self->list->sources[i], scene->settings);
        for (size_t row = 0; row < scene->count; row++) {
            const uint32_t test = scene->rows[row].test;
            self->sources[row * count + i] = dropped ? 0 : source_value(self, i, test, first + row);
        }
    }
}

/* Fills `row_values` with one feature's value in each of the scene's rows. */
static void compute_feature(run_features *self, const retecs_scene *scene, size_t index) {
    const feature_list *const list = self->list;
    if (self->formulas[index]) {
        policy_formula_values(self->formulas[index], scene, self->sources, list->source_count,
                              self->row_values);
        return;
    }
    for (size_t row = 0; row < scene->count; row++) {
        const double value = self->sources[row * list->source_count + list->source_of[index]];
        self->row_values[row] = without_negative_zero(value);
    }
}

/* Copies `row_values` into the rows' features, if they are all finite. */
static bool store_feature(run_features *self, const retecs_scene *scene, size_t index,
                          retecs_error *error) {
    const feature_list *const list = self->list;
    for (size_t row = 0; row < scene->count; row++) {
        const double value = self->row_values[row];
        if (!isfinite(value)) {
            return FAIL(error, "cycle %zu, test %s: feature %s is not finite", scene->cycle,
                        name_in_sentence(&scene->history->names, scene->rows[row].test).text,
                        list->labels[index]);
        }
        self->values[row * list->count + index].value = value;
    }
    return true;
}

bool features_observe(run_features *self, const retecs_scene *scene, size_t first,
                      sort_item *scratch, retecs_error *error) {
    const feature_list *const list = self->list;
    if (!list->count)
        return true;

    read_sources(self, scene, first);
    memset(self->values, 0, scene->count * list->count * sizeof *self->values);
    for (size_t i = 0; i < list->count; i++) {
        compute_feature(self, scene, i);
        if (!store_feature(self, scene, i, error))
            return false;
        rank_feature(self, scene->count, i, scratch);
    }
    return true;
}

void features_remember(run_features *self, const retecs_record *record, size_t first,
                       bool only_scheduled) {
    for (size_t i = 0; i < self->list->source_count; i++) {
        if (!self->remembered[i])
            continue;
        for (size_t row = 0; row < record->count; row++) {
            if (record->rank[row] || !only_scheduled)
                self->remembered[i][record->rows[row].test] = self->columns[i][first + row];
        }
    }
}

void features_transfer(run_features *self, retecs_archive *archive) {
    for (size_t i = 0; i < self->list->source_count; i++) {
        if (!self->remembered[i])
            continue;
        char name[2 * MOST_FEATURE_NAME] = "";
        text_append(name, sizeof name, "test_previous_%s", self->list->sources[i].column);
        retecs_archive_per_test(archive, name, RETECS_DOUBLE, self->remembered[i], sizeof(double));
    }
}
