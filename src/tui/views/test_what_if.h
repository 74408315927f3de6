/* Part of the Test view: its test with another history, duration, recency or features, and the
 * priority that it would get. */
#ifndef RETECS_TUI_VIEWS_TEST_WHAT_IF_H
#define RETECS_TUI_VIEWS_TEST_WHAT_IF_H

#include "tui/view.h"

/* This is the Test view's whole state. Each value counts only if its `has_` member is set. */
typedef struct {
    size_t selection; /* the model's count of selections when this was imagined */
    bool has_results, has_duration, has_recency;
    uint64_t results;
    double duration, recency;
    uint64_t has_features; /* a bit for each */
    double features[RETECS_MAX_FEATURES];
    size_t slot; /* the marked one; the slots are the results, and after them the features */
} what_if;

extern const action what_if_actions[];

void draw_what_if(const what_if *kept, const explorer_model *model, rect area);
void what_if_save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept);
/* It never fails: whatever is missing or out of range counts as unchanged. */
bool what_if_restore(void *state, const cJSON *kept, retecs_error *error);

#endif
