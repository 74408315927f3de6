/* Limits in a state folder's files: those of the pending plan, and those of earlier cycles. */
#ifndef RETECS_PIPELINE_STORED_LIMITS_H
#define RETECS_PIPELINE_STORED_LIMITS_H

#include "engine/settings/limits.h"
#include "io/store/json.h"

typedef struct {
    former_limits *items; /* oldest first */
    size_t count, capacity;
} limits_list;

/* These write and read the limits as members of `object` itself. */
void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits);
bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error);

/* Appends limits that held up to cycle `until`. */
bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits,
                     retecs_error *error);
/* Adds to `array` the limits that still held after cycle `after`. */
void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after);
/* Appends the limits in `array`, which may be NULL, to the list. */
bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error);

#endif
