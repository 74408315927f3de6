#include "pipeline/stored_limits.h"

#include "engine/history.h"

void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits) {
    json_add_number(json, object, "budget", limits->budget);
    json_add_number(json, object, "time_limit", limits->time_limit);
    json_add_number(json, object, "workers", (double)limits->workers);
    if (limits->max_wait)
        json_add_number(json, object, "max_wait", (double)limits->max_wait);
}

static bool read_number(const cJSON *object, const char *key, double most, double *value,
                        retecs_error *error) {
    *value = cJSON_GetNumberValue(json_get(object, key));
    if (!(*value >= 0 && *value <= most))
        return FAIL(error, "'%s' must be a number from 0 to %g", key, most);
    return true;
}

bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error) {
    if (!read_number(object, "budget", 1, &limits->budget, error))
        return false;
    if (!read_number(object, "time_limit", LONGEST_DURATION, &limits->time_limit, error))
        return false;
    if (!json_count(object, "workers", 1, MAX_WORKERS, &limits->workers, error))
        return false;

    limits->max_wait = 0;
    if (!json_get(object, "max_wait"))
        return true;
    return json_count(object, "max_wait", 1, INT32_MAX, &limits->max_wait, error);
}

bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits,
                     retecs_error *error) {
    if (!RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    list->items[list->count++] = (former_limits){.until = until, .limits = *limits};
    return true;
}

void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after) {
    for (size_t i = 0; i < list->count; i++) {
        const former_limits *const former = &list->items[i];
        if (former->until <= after)
            continue;
        cJSON *const object = json_add(json, array, NULL, cJSON_CreateObject());
        json_add_number(json, object, "until", (double)former->until);
        limits_to_json(json, object, &former->limits);
    }
}

bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error) {
    const cJSON *object;
    cJSON_ArrayForEach(object, array) {
        size_t until;
        if (!json_count(object, "until", 1, INT32_MAX, &until, error))
            return false;
        cycle_limits limits;
        if (!limits_from_json(object, &limits, error))
            return false;
        if (!limits_list_add(list, until, &limits, error))
            return false;
    }
    return true;
}
