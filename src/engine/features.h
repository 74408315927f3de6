/* A run's features: their values in each cycle, and what is remembered for previous(). */
#ifndef RETECS_ENGINE_FEATURES_H
#define RETECS_ENGINE_FEATURES_H

#include "base/sort.h"
#include "engine/history.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/values.h"

typedef struct {
    const feature_list *list;
    /* By feature, its compiled formula; NULL for a feature that is a column. */
    formula *formulas[MOST_FEATURES];
    /* By source, the history's column; NULL where a variable of that name stands in for it. */
    const double *columns[MOST_SOURCES];
    /* By source, each test's value in an earlier cycle; NULL unless previous() reads it. */
    double *remembered[MOST_SOURCES];
    /* The latest cycle's features, row after row. */
    retecs_feature *values;

    /* Scratch space for the widest cycle. */
    double *sources;    /* the sources' values, row after row */
    double *row_values; /* one feature's value in each row */
    uint32_t *order;    /* the rows, sorted by those values */
} run_features;

/* Finds the columns and compiles the formulas that the settings' features need. Call
 * features_close afterwards, whether this succeeds or not. */
bool features_open(run_features *self, const retecs_history *history,
                   const retecs_settings *settings, retecs_error *error);
void features_close(run_features *self);
/* Refuses later settings whose policy names other columns. */
bool features_check_change(const run_features *self, const retecs_settings *settings,
                           retecs_error *error);
/* Fills `values` for the scene, which points to them. `first` is its first row in the history. */
bool features_observe(run_features *self, const retecs_scene *scene, size_t first,
                      sort_item *scratch, retecs_error *error);
/* Keeps a finished cycle's values for previous(). `first` is its first row in the history. */
void features_remember(run_features *self, const retecs_record *record, size_t first,
                       bool only_scheduled);
/* Saves or loads what is remembered. */
void features_transfer(run_features *self, retecs_archive *archive);
/* Gives a value of the feature at `index` the standing that it would have in the scene. */
retecs_feature feature_among(const retecs_scene *scene, size_t index, double value);

#endif
