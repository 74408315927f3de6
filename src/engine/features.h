/* A run's features: their values in each cycle, and what is remembered for previous(). */
#ifndef RETECS_ENGINE_FEATURES_H
#define RETECS_ENGINE_FEATURES_H

#include "base/sort.h"
#include "engine/history.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/values.h"

typedef struct {
    const feature_list *list;
    formula *formulas[MOST_FEATURES];
    const double
        *columns[MOST_SOURCES]; /* the history's; NULL where a variable of that name stands in */
    double *remembered[MOST_SOURCES]; /* for previous(): a value for each test */
    retecs_feature *values;           /* the latest cycle's, row after row */
    double *sources, *keys;           /* scratch */
    uint32_t *order;
} run_features;

/* Close them whether this succeeds or not. */
bool features_open(run_features *self, const retecs_history *history,
                   const retecs_settings *settings, retecs_error *error);
void features_close(run_features *self);
/* Refuses later settings whose policy names other columns. */
bool features_check_change(const run_features *self, const retecs_settings *settings,
                           retecs_error *error);
/* Fills `values` for the scene, which points to them. `first` is its first row in the history. */
bool features_observe(run_features *self, const retecs_scene *scene, size_t first,
                      sort_item *scratch, retecs_error *error);
void features_remember(run_features *self, const retecs_record *record, size_t first,
                       bool only_scheduled);
void features_transfer(run_features *self, retecs_archive *archive);
/* A value with the standing that it would have among the scene's rows. */
retecs_feature feature_among(const retecs_scene *scene, size_t index, double value);

#endif
