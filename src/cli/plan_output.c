#include "cli/plan_output.h"

#include <math.h>

#include "engine/changes.h"
#include "engine/schedule/scheduler.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"
#include "pipeline/pipeline.h"
#include "pipeline/retries.h"

enum { PLAN_JSON_VERSION = 1 };

/* Says how the scheduler came to take or leave a row. */
static const char *scheduler_verdict(const cycle_plan *plan, size_t row) {
    const retecs_record *const record = &plan->run->record;
    if (!record->rank[row]) {
        const bool is_too_long = packing_too_long(plan->request->packing, (uint32_t)row);
        return is_too_long ? "longer than the whole budget," : "no time left";
    }
    if (record->position[row] <= record->metrics.cutoff)
        return "fits";
    const size_t scheduler = plan->run->scene.settings->scheduler;
    const bool goes_by_order = scheduler == scheduler_by_order(scheduler);
    return goes_by_order ? "back-filled" : "chosen";
}

static void append_decision(const cycle_plan *plan, size_t row, char *text, size_t size) {
    const retecs_run *const run = plan->run;
    const plan_request *const request = plan->request;
    const bool is_scheduled = run->record.rank[row] != 0;
    if (request->forced[row] == FORCED_BY_FAILURE) {
        text_append(text, size, "forced by --always-failed");
    } else if (request->forced[row]) {
        text_append(text, size, "forced by --always");
    } else if (packing_was_needed(request->packing, (uint32_t)row)) {
        text_append(text, size, "another test needs it");
    } else if (is_scheduled && awaits_retry(run, request, row)) {
        text_append(text, size, "retried on top of the budget, which it is expected to exceed");
    } else if (is_scheduled && run->turns.reserved[row]) {
        text_append(text, size, "its turn under --max-wait, after %s left out",
                    counted(run->turns.waits[row], "cycle").text);
    } else {
        text_append(text, size, "%s at position %u", scheduler_verdict(plan, row),
                    run->record.position[row]);
    }
}

static void append_past(const retecs_past *past, char *text, size_t size) {
    if (!past->runs) {
        text_append(text, size, "; it has never run");
    } else if (past->failures && !past->since_failure) {
        text_append(text, size, "; it failed last time");
    } else {
        text_append(text, size, "; it failed %u of %s", past->failures,
                    counted(past->runs, "run").text);
    }
}

static void append_reason(const cycle_plan *plan, size_t row, char *text, size_t size) {
    const retecs_record *const record = &plan->run->record;
    append_decision(plan, row, text, size);
    append_past(&record->rows[row].past, text, size);

    const change_set *const changes = plan->run->history->changes;
    if (changes && changes->nearest[row] != NO_NAME) {
        text_append(text, size, "; the nearest change is %.200s",
                    names_get(&changes->paths, changes->nearest[row]));
    }
    if (record->explored[row] == RETECS_RANDOM_PICK)
        text_append(text, size, "; its priority is a random pick");
}

static void add_numbers(json_builder *json, cJSON *entry, const retecs_record *record, size_t row) {
    const bool is_scheduled = record->rank[row] != 0;
    const retecs_named_value values[] = {
        {"priority", record->priority[row]},
        {"policy", record->policy[row]},
        {"position", record->position[row]},
        {"rank", is_scheduled ? (double)record->rank[row] : NAN},
        {"worker", is_scheduled ? record->worker[row] + 1.0 : NAN},
        {"start", is_scheduled ? record->start[row] : NAN},
        {"duration", record->rows[row].duration},
    };
    json_add_numbers(json, entry, values, COUNT_OF(values));
}

static void add_test(json_builder *json, cJSON *list, const cycle_plan *plan, size_t row) {
    static const char *const source_names[] = {
        [DURATION_GIVEN] = "given",
        [DURATION_ESTIMATED] = "estimate",
        [DURATION_DEFAULT] = "default",
    };
    const retecs_run *const run = plan->run;
    const uint32_t test = run->record.rows[row].test;
    char reason[500] = "";
    append_reason(plan, row, reason, sizeof reason);

    cJSON *const entry = json_add(json, list, NULL, cJSON_CreateObject());
    json_add_string(json, entry, "test", retecs_history_test_name(run->history, test));
    add_numbers(json, entry, &run->record, row);
    json_add_string(json, entry, "duration_source", source_names[plan->request->sources[row]]);
    json_add(json, entry, "failing", cJSON_CreateBool(run->known[test].failing != 0));
    json_add_string(json, entry, "reason", reason);
}

static bool is_for_chosen_worker(const cycle_plan *plan, size_t row) {
    return !plan->worker || plan->run->record.worker[row] + 1 == plan->worker;
}

bool print_plan_json(const cycle_plan *plan, retecs_error *error) {
    const retecs_record *const record = &plan->run->record;
    json_builder json = json_start("retecs-schedule", PLAN_JSON_VERSION);
    json_add_number(&json, json.root, "cycle", (double)plan->cycle);
    settings_to_json(&json, json.root, "settings", plan->run->scene.settings);
    json_add_number(&json, json.root, "budget", record->metrics.budget);
    json_add_number(&json, json.root, "used", record->metrics.used);
    json_add_number(&json, json.root, "default_duration", plan->request->default_duration);

    cJSON *const scheduled = json_add(&json, json.root, "scheduled", cJSON_CreateArray());
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (is_for_chosen_worker(plan, row))
            add_test(&json, scheduled, plan, row);
    }

    cJSON *const left_out = json_add(&json, json.root, "left_out", cJSON_CreateArray());
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (!record->rank[row])
            add_test(&json, left_out, plan, row);
    }
    return json_write(&json, stdout, error);
}

void print_plan_names(const cycle_plan *plan) {
    const retecs_record *const record = &plan->run->record;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (!is_for_chosen_worker(plan, row))
            continue;
        write_plain(stdout, retecs_history_test_name(plan->run->history, record->rows[row].test));
        fputc('\n', stdout);
    }
}
