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
    if (!list->formulas[index] && self->columns[list->source_of[index]])
        return true;
    const char *const text = list->formulas[index] ? list->formulas[index] : list->labels[index];
    self->formulas[index] = policy_formula_new(text, list, index, error);
    return self->formulas[index] || FAIL_WITHIN(error, "feature %s", list->labels[index]);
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
    if (source->previous)
        self->remembered[index] = allocate(history->names.count, sizeof(double), error);
    return !source->previous || self->remembered[index];
}

bool features_open(run_features *self, const retecs_history *history,
                   const retecs_settings *settings, retecs_error *error) {
    *self = (run_features){.list = settings_features(settings)};
    for (size_t i = 0; i < self->list->source_count; i++) {
        if (!open_source(self, history, i, error))
            return false;
    }
    for (size_t i = 0; i < self->list->count; i++) {
        if (!open_feature(self, i, error))
            return false;
    }
    return !self->list->count ||
           (RESIZE(self->values, history->widest * self->list->count) &&
            RESIZE(self->keys, history->widest) && RESIZE(self->order, history->widest) &&
            RESIZE(self->sources, history->widest * self->list->source_count)) ||
           FAIL_MEMORY(error);
}

void features_close(run_features *self) {
    for (size_t i = 0; i < MOST_FEATURES; i++)
        formula_free(self->formulas[i]);
    for (size_t i = 0; i < MOST_SOURCES; i++)
        free(self->remembered[i]);
    free(self->sources);
    free(self->values);
    free(self->keys);
    free(self->order);
}

bool features_check_change(const run_features *self, const retecs_settings *settings,
                           retecs_error *error) {
    const feature_list *const next = settings_features(settings);
    bool ok = true;
    for (size_t i = 0; ok && i < next->count; i++) {
        ok = (i < self->list->count && strcmp(next->labels[i], self->list->labels[i]) == 0) ||
             FAIL_USAGE(error,
                        "the policy cannot take up %s mid-run; make it a feature from the start",
                        next->labels[i]);
    }

    return ok;
}

static double standing(size_t lower, size_t higher, size_t count) {
    return ((double)lower - (double)higher) / (double)count;
}

/* By order alone, so that no unit, outlier or heavy tail matters, and a constant is 0. */
static void rank_feature(run_features *self, size_t rows, size_t index, sort_item *scratch) {
    retecs_feature *const values = self->values + index;
    const size_t stride = self->list->count;
    for (uint32_t row = 0; row < rows; row++) {
        self->keys[row] = values[row * stride].value;
        self->order[row] = row;
    }
    sort_indices(self->order, rows, self->keys, ASCENDING, scratch);
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && self->keys[self->order[end]] == self->keys[self->order[first]])
            end++;
        for (size_t place = first; place < end; place++)
            values[self->order[place] * stride].standing = standing(first, rows - end, rows);
    }
}

retecs_feature feature_among(const retecs_scene *scene, size_t index, double value) {
    size_t lower = 0;
    size_t higher = 0;
    for (size_t row = 0; row < scene->count; row++) {
        lower += scene_features(scene, row)[index].value < value;
        higher += scene_features(scene, row)[index].value > value;
    }
    return (retecs_feature){value, standing(lower, higher, scene->count)};
}

static void read_sources(run_features *self, const retecs_scene *scene, size_t first) {
    const size_t count = self->list->source_count;
    for (size_t i = 0; i < count; i++) {
        const bool dropped =
            scene->settings->without & WITHOUT_CHANGES &&
            has_line(CHANGED_SELF "\n" SIMILARITY "\n", self->list->sources[i].column);
        for (size_t row = 0; row < scene->count; row++) {
            self->sources[row * count + i] = dropped ? 0
                                             : self->remembered[i]
                                                 ? self->remembered[i][scene->rows[row].test]
                                             : self->columns[i] ? self->columns[i][first + row]
                                                                : 0;
        }
    }
}

bool features_observe(run_features *self, const retecs_scene *scene, size_t first,
                      sort_item *scratch, retecs_error *error) {
    const feature_list *const list = self->list;
    if (!list->count)
        return true;
    read_sources(self, scene, first);
    memset(self->values, 0, scene->count * list->count * sizeof *self->values);
    for (size_t i = 0; i < list->count; i++) {
        if (self->formulas[i]) {
            policy_formula_values(self->formulas[i], scene, self->sources, list->source_count,
                                  self->keys);
        }
        for (size_t row = 0; row < scene->count; row++) {
            const double value = self->formulas[i]
                                     ? self->keys[row]
                                     : self->sources[row * list->source_count + list->source_of[i]];
            if (!isfinite(value)) {
                return FAIL(error, "cycle %zu, test %s: feature %s is not finite", scene->cycle,
                            name_in_sentence(&scene->history->names, scene->rows[row].test).text,
                            list->labels[i]);
            }
            self->values[row * list->count + i].value = value + 0.0;
        }
        rank_feature(self, scene->count, i, scratch);
    }
    return true;
}

void features_remember(run_features *self, const retecs_record *record, size_t first,
                       bool only_scheduled) {
    for (size_t i = 0; i < self->list->source_count; i++) {
        for (size_t row = 0; self->remembered[i] && row < record->count; row++) {
            if (record->rank[row] || !only_scheduled)
                self->remembered[i][record->rows[row].test] = self->columns[i][first + row];
        }
    }
}

void features_transfer(run_features *self, retecs_archive *archive) {
    for (size_t i = 0; i < self->list->source_count; i++) {
        char name[2 * MOST_FEATURE_NAME] = "";
        text_append(name, sizeof name, "test_previous_%s", self->list->sources[i].column);
        if (self->remembered[i]) {
            retecs_archive_per_test(archive, name, RETECS_DOUBLE, self->remembered[i],
                                    sizeof(double));
        }
    }
}
