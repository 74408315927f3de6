#include "explorer/stored_orders.h"

#include <math.h>
#include <stdlib.h>

void orders_save(const recipe *plan, json_builder *json, cJSON *run) {
    if (!is_played(plan->settings)) return;
    cJSON *const orders = json_add(json, run, "played", cJSON_CreateArray());
    for (size_t cycle = 1; cycle <= cycles_played(plan->settings); cycle++) {
        const played_cycle *const played = played_cycle_at(plan->settings->played, cycle);
        cJSON *const rows = json_add(json, orders, NULL, cJSON_CreateArray());
        for (size_t place = 0; place < played->count; place++) json_add_number(json, rows, NULL, played->order[place]);
    }
}

static bool read_order(const cJSON *rows, played_cycle *played, retecs_error *error) {
    bool *const seen = allocate(played->count, sizeof *seen, error);
    if (!seen) return false;
    bool ok = cJSON_IsArray(rows) && (size_t)cJSON_GetArraySize(rows) == played->count;
    size_t place = 0;
    for (const cJSON *item = rows->child; ok && item; item = item->next) {
        const double row = cJSON_GetNumberValue(item);
        ok = row >= 0 && row < (double)played->count && row == floor(row) && !seen[(size_t)row];
        if (ok) seen[played->order[place++] = (uint32_t)row] = true;
    }
    free(seen);
    return ok || FAIL(error, "'played' must list each row of cycle %zu once, from 0 to %zu", played->cycle,
                      played->count - 1);
}

bool orders_restore(const cJSON *run, const retecs_history *history, played_cycle **pool, recipe *plan,
                    retecs_error *error) {
    const cJSON *const orders = json_get(run, "played"), *rows;
    if (!orders) return true;
    if (!cJSON_IsArray(orders) || (size_t)cJSON_GetArraySize(orders) > history->cycles)
        return FAIL(error, "'played' must be a list of at most %zu cycles", history->cycles);
    if (history->ran) return FAIL(error, "a pipeline's log cannot have been 'played'");
    played_cycle *latest = NULL;
    cJSON_ArrayForEach(rows, orders) {
        latest = played_cycle_new(pool, latest, history, error);
        if (!latest || !read_order(rows, latest, error)) return false;
    }
    recipe_play(plan, latest);
    return true;
}
