#include "pipeline/suite.h"

#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "io/text/text.h"

#define FORMAT "retecs-tests"
enum { VERSION = 1 };

bool is_suite(const cJSON *document) {
    const char *const format = json_string(document, "format");
    return format && strcmp(format, FORMAT) == 0;
}

void suite_free(test_suite *self) {
    if (!self) return;
    free(self->needs.first);
    free(self->needs.items);
    free(self->setups.first);
    free(self->setups.items);
    free(self->group);
    free(self->setup_times);
    free(self);
}

static bool read_time(const cJSON *item, double *seconds, retecs_error *error) {
    *seconds = cJSON_GetNumberValue(item);
    return (*seconds >= 0 && *seconds <= LONGEST_DURATION) || FAIL(error, "a duration must be a number of seconds");
}

/* The numbers are places, from 0, among `count`. */
static bool read_places(const cJSON *entry, const char *key, size_t count, size_t row, row_lists *lists,
                        retecs_error *error) {
    const cJSON *const list = json_get(entry, key), *item;
    size_t used = lists->first[row];
    if (list && !cJSON_IsArray(list)) return FAIL(error, "'%s' must be a list", key);
    cJSON_ArrayForEach(item, list) {
        const double place = cJSON_GetNumberValue(item);
        if (!(place >= 0 && place < (double)count) || place != (uint32_t)place)
            return FAIL(error, "'%s' must hold whole numbers below %zu", key, count);
        if (!RESERVE(lists->items, lists->capacity, used + 1)) return FAIL_MEMORY(error);
        lists->items[used++] = (uint32_t)place;
    }
    lists->first[row + 1] = used;
    return true;
}

static bool read_test(test_suite *self, const cJSON *entry, size_t count, retecs_history *tests, retecs_error *error) {
    const size_t row = tests->rows;
    const char *const given = json_string(entry, "test");
    size_t group = row;
    double duration = -1;
    if (!given || !given[0]) return FAIL(error, "'test' must be a name");
    if ((json_get(entry, "duration") && !read_time(json_get(entry, "duration"), &duration, error)) ||
        (json_get(entry, "group") && !json_count(entry, "group", 0, count - 1, &group, error)) ||
        !read_places(entry, "needs", row, row, &self->needs, error) ||
        !read_places(entry, "setups", self->setup_count, row, &self->setups, error))
        return false;
    char *const name = text_clean(given, strlen(given));
    const bool ok = name ? retecs_history_add(tests, name, 0, false, error) : FAIL_MEMORY(error);
    free(name);
    if (ok) tests->duration[row] = duration;
    self->group[row] = (uint32_t)group;
    return ok;
}

static bool read_all(test_suite *self, const cJSON *document, retecs_history *tests, retecs_error *error) {
    static const char *const orders[] = {"free", "groups", "listed", NULL};
    const cJSON *const entries = json_get(document, "tests"), *const setups = json_get(document, "setups"), *item;
    const char *const order = json_string(document, "order");
    const size_t count = (size_t)cJSON_GetArraySize(entries);
    size_t index = ORDER_FREE;
    if (!json_check_format(document, FORMAT, VERSION, error) ||
        (order && !name_find_in("order", order, orders, &index, error)))
        return false;
    self->order = (suite_order)index;
    self->needs.first = allocate(count + 1, sizeof(size_t), error);
    self->setups.first = allocate(count + 1, sizeof(size_t), error);
    self->group = allocate(count, sizeof *self->group, error);
    self->setup_times = allocate((size_t)cJSON_GetArraySize(setups), sizeof *self->setup_times, error);
    if (!self->needs.first || !self->setups.first || !self->group || !self->setup_times) return false;
    cJSON_ArrayForEach(item, setups)
        if (!read_time(item, &self->setup_times[self->setup_count++], error)) return FAIL_WITHIN(error, "'setups'");
    cJSON_ArrayForEach(item, entries)
        if (!read_test(self, item, count, tests, error)) return FAIL_WITHIN(error, "test %zu", tests->rows + 1);
    return true;
}

test_suite *suite_read(const cJSON *document, retecs_history *tests, retecs_error *error) {
    test_suite *const self = allocate(1, sizeof *self, error);
    if (self && read_all(self, document, tests, error)) return self;
    suite_free(self);
    return NULL;
}
