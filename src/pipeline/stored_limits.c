#include "pipeline/stored_limits.h"

#include "engine/history.h"

void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits) {
    const retecs_named_value values[] = {
        {"budget", limits->budget}, {"time_limit", limits->time_limit}, {"workers", (double)limits->workers}};
    json_add_numbers(json, object, values, COUNT_OF(values));
    if (limits->max_wait) json_add_number(json, object, "max_wait", (double)limits->max_wait);
}

static bool read_number(const cJSON *object, const char *key, double most, double *value, retecs_error *error) {
    *value = cJSON_GetNumberValue(json_get(object, key));
    return (*value >= 0 && *value <= most) || FAIL(error, "'%s' must be a number from 0 to %g", key, most);
}

bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error) {
    limits->max_wait = 0;
    return read_number(object, "budget", 1, &limits->budget, error) &&
           read_number(object, "time_limit", LONGEST_DURATION, &limits->time_limit, error) &&
           json_count(object, "workers", 1, MAX_WORKERS, &limits->workers, error) &&
           (!json_get(object, "max_wait") || json_count(object, "max_wait", 1, INT32_MAX, &limits->max_wait, error));
}

bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits, retecs_error *error) {
    if (!RESERVE(list->items, list->capacity, list->count + 1)) return FAIL_MEMORY(error);
    list->items[list->count++] = (former_limits){until, *limits};
    return true;
}

void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].until <= after) continue;
        cJSON *const object = json_add(json, array, NULL, cJSON_CreateObject());
        json_add_number(json, object, "until", (double)list->items[i].until);
        limits_to_json(json, object, &list->items[i].limits);
    }
}

bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error) {
    const cJSON *object;
    cJSON_ArrayForEach(object, array) {
        former_limits former;
        if (!json_count(object, "until", 1, INT32_MAX, &former.until, error) ||
            !limits_from_json(object, &former.limits, error) ||
            !limits_list_add(list, former.until, &former.limits, error))
            return false;
    }
    return true;
}
