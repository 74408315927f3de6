/* Limits in a state folder's files: those of the pending plan, and those that earlier cycles had. */
#ifndef RETECS_PIPELINE_STORED_LIMITS_H
#define RETECS_PIPELINE_STORED_LIMITS_H

#include "engine/limits.h"
#include "io/store/json.h"

typedef struct {
    former_limits *items; /* oldest first */
    size_t count, capacity;
} limits_list;

/* Both use the keys of `object` itself. */
void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits);
bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error);

bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits, retecs_error *error);
/* Adds to `array` those that held after cycle `after`. */
void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after);
bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error);

#endif
