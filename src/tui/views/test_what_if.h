/* Part of the Test view: its test with another history, duration, recency or features, and the priority that it would
 * get. */
#ifndef RETECS_TUI_VIEWS_TEST_WHAT_IF_H
#define RETECS_TUI_VIEWS_TEST_WHAT_IF_H

#include "tui/view.h"

/* Each part counts only once it has been changed. */
typedef struct {
    size_t subject; /* the model's count of subjects when this was imagined */
    bool has_results, has_duration, has_recency;
    uint64_t results;
    double duration, recency;
    uint64_t has_features; /* a bit for each */
    double features[RETECS_MAX_FEATURES];
    size_t slot; /* under the cursor: a result, or after those a feature */
} what_if;

extern const action what_if_actions[];

void draw_what_if(const what_if *kept, const explorer_model *model, rect area);
void what_if_save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept);
bool what_if_restore(void *state, const cJSON *kept, retecs_error *error);

#endif
