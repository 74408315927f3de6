#include "pipeline/suite.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/text/text.h"

#define SUITE_FORMAT "retecs-tests"
enum { SUITE_VERSION = 1 };

bool is_suite(const cJSON *document) {
    const char *const format = json_string(document, "format");
    return format && strcmp(format, SUITE_FORMAT) == 0;
}

void suite_free(test_suite *self) {
    if (!self)
        return;
    free(self->needs.first);
    free(self->needs.items);
    free(self->setups.first);
    free(self->setups.items);
    free(self->group);
    free(self->setup_times);
    free(self);
}

static bool read_duration(const cJSON *item, double *seconds, retecs_error *error) {
    *seconds = cJSON_GetNumberValue(item);
    if (!(*seconds >= 0 && *seconds <= LONGEST_DURATION))
        return FAIL(error, "a duration must be a number of seconds");
    return true;
}

/* Reads the row's list under `key`. Its numbers are places, from 0, among `count` things. */
static bool read_places(const cJSON *entry, const char *key, size_t count, size_t row,
                        row_lists *lists, retecs_error *error) {
    const cJSON *const list = json_get(entry, key);
    if (list && !cJSON_IsArray(list))
        return FAIL(error, "'%s' must be a list", key);

    size_t used = lists->first[row];
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        const double place = cJSON_GetNumberValue(item);
        const bool is_in_range = place >= 0 && place < (double)count;
        if (!is_in_range || place != (uint32_t)place)
            return FAIL(error, "'%s' must hold whole numbers below %zu", key, count);
        if (!RESERVE(lists->items, lists->capacity, used + 1))
            return FAIL_MEMORY(error);
        lists->items[used++] = (uint32_t)place;
    }
    lists->first[row + 1] = used;
    return true;
}

static bool add_test(retecs_history *tests, const char *given_name, double duration,
                     retecs_error *error) {
    char *const name = text_clean(given_name, strlen(given_name));
    if (!name)
        return FAIL_MEMORY(error);
    const bool added = retecs_history_add(tests, name, 0, false, error);
    free(name);
    if (!added)
        return false;
    tests->duration[tests->rows - 1] = duration;
    return true;
}

static bool read_test(test_suite *self, const cJSON *entry, size_t test_count,
                      retecs_history *tests, retecs_error *error) {
    const size_t row = tests->rows;
    const char *const name = json_string(entry, "test");
    if (!name || !name[0])
        return FAIL(error, "'test' must be a name");

    double duration = NO_DURATION;
    const cJSON *const given_duration = json_get(entry, "duration");
    if (given_duration && !read_duration(given_duration, &duration, error))
        return false;

    size_t group = row;
    if (json_get(entry, "group") && !json_count(entry, "group", 0, test_count - 1, &group, error))
        return false;
    self->group[row] = (uint32_t)group;

    if (!read_places(entry, "needs", row, row, &self->needs, error))
        return false;
    if (!read_places(entry, "setups", self->setup_count, row, &self->setups, error))
        return false;
    return add_test(tests, name, duration, error);
}

static bool read_order(test_suite *self, const cJSON *document, retecs_error *error) {
    static const char *const names[] = {
        [ORDER_FREE] = "free", [ORDER_GROUPS] = "groups", [ORDER_LISTED] = "listed", NULL};
    const char *const name = json_string(document, "order");
    size_t order = ORDER_FREE;
    if (name && !name_find_in("order", name, names, &order, error))
        return false;
    self->order = (suite_order)order;
    return true;
}

static bool read_setups(test_suite *self, const cJSON *setups, retecs_error *error) {
    const size_t count = (size_t)cJSON_GetArraySize(setups);
    self->setup_times = allocate(count, sizeof *self->setup_times, error);
    if (!self->setup_times)
        return false;

    const cJSON *item;
    cJSON_ArrayForEach(item, setups) {
        if (!read_duration(item, &self->setup_times[self->setup_count], error))
            return FAIL_WITHIN(error, "'setups'");
        self->setup_count++;
    }
    return true;
}

static bool read_tests(test_suite *self, const cJSON *entries, retecs_history *tests,
                       retecs_error *error) {
    const size_t count = (size_t)cJSON_GetArraySize(entries);
    self->needs.first = allocate(count + 1, sizeof *self->needs.first, error);
    self->setups.first = allocate(count + 1, sizeof *self->setups.first, error);
    self->group = allocate(count, sizeof *self->group, error);
    if (!self->needs.first || !self->setups.first || !self->group)
        return false;

    const cJSON *entry;
    cJSON_ArrayForEach(entry, entries) {
        if (!read_test(self, entry, count, tests, error))
            return FAIL_WITHIN(error, "test %zu", tests->rows + 1);
    }
    return true;
}

static bool read_document(test_suite *self, const cJSON *document, retecs_history *tests,
                          retecs_error *error) {
    if (!json_check_format(document, SUITE_FORMAT, SUITE_VERSION, error))
        return false;
    if (!read_order(self, document, error))
        return false;
    if (!read_setups(self, json_get(document, "setups"), error))
        return false;
    return read_tests(self, json_get(document, "tests"), tests, error);
}

test_suite *suite_read(const cJSON *document, retecs_history *tests, retecs_error *error) {
    test_suite *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    if (!read_document(self, document, tests, error)) {
        suite_free(self);
        return NULL;
    }
    return self;
}
