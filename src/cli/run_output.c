#include "cli/run_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/run.h"
#include "io/csv/trace.h"
#include "io/text/text.h"
#include "report/diagnosis.h"

enum { RUN_JSON_VERSION = 1 };

/* From here on, a mean gets six digits in all rather than six decimals. */
static const double LARGE_MEAN = 1000;

typedef struct {
    dataset *data;
    const retecs_run *run;
    retecs_summary summary;
    finding_list findings;
    double sorting_napfd; /* the agent Sorting's, over failing cycles; NaN where there is none */
} run_result;

static short_text mean_text(double value) {
    if (isnan(value))
        return (short_text){"n/a"};
    if (value < LARGE_MEAN)
        return short_format("%.6f", value);
    return short_format("%.6g", value);
}

static void print_mean(const char *name, double value, const char *remark) {
    printf("%-14s %-10s %s\n", name, mean_text(value).text, remark);
}

static void print_headline(const run_result *result) {
    const retecs_summary *const summary = &result->summary;
    if (!summary->failing_cycles) {
        const bool all_count = summary->cycles == result->run->done;
        const char *const restriction = all_count ? "" : " that counts";
        printf("No cycle%s has a failure, so there is no NAPFD to compare.\n\n", restriction);
        return;
    }

    printf("NAPFD %.3f", summary->napfd_failing);
    if (isnan(result->sorting_napfd)) {
        printf(", against %.3f for the oracle.\n\n", summary->oracle);
    } else {
        printf(", against %.3f for Sorting and %.3f for the oracle.\n\n", result->sorting_napfd,
               summary->oracle);
    }
}

static void print_data(const dataset *data) {
    const retecs_history *const history = data->history;
    write_plain(stdout, data->name);
    printf(": %s, %s, %s\n", counted(history->cycles, "cycle").text,
           counted(history->tests, "test").text, counted(history->rows, "row").text);
}

/* Works out what the run's agent and preset give if no other flag is set. The preset's own name
 * goes back to the default, so that a chosen preset shows as a difference. */
static void find_defaults(const retecs_settings *settings, retecs_settings *defaults) {
    settings_init(defaults);
    retecs_settings_use_agent(defaults, settings->agent);
    defaults->preset = settings->preset;
    settings_apply_preset(defaults);
    defaults->preset = PRESET_DEFAULT;
    /* A preset may choose an agent of its own. */
    retecs_settings_use_agent(defaults, settings->agent);
}

/* Prints the agent, the reward, the knowledge, the seed, and every setting that was changed. */
static void print_settings(const retecs_settings *settings) {
    const bool sees_verdicts = settings->agent->flags & RETECS_SEES_VERDICTS;
    const char *const remark = sees_verdicts ? " (sees the verdicts)" : "";
    printf("agent %s%s, reward %s, knowledge %s", settings->agent->name, remark, settings->reward,
           knowledge_name_at(settings->knowledge));

    retecs_settings defaults;
    find_defaults(settings, &defaults);
    FOR_EACH_SETTING(which, settings) {
        const bool is_printed_above =
            is_agent_or_reward(which) || which->names == knowledge_name_at;
        if (is_printed_above)
            continue;
        if (which->type == SET_SEED || setting_differs(which, settings, &defaults))
            printf(", %s %s", which->name, setting_format(which, settings).text);
    }
    puts("\n");
}

static void print_basic_metrics(const retecs_summary *summary, size_t history_cycles) {
    const short_text over_failing =
        short_format("over the %s with a failure", counted(summary->failing_cycles, "cycle").text);
    short_text over_all = {"over all cycles"};
    if (summary->cycles < history_cycles)
        over_all = short_format("over the %s that count", counted(summary->cycles, "cycle").text);
    const short_text found = short_format("by cycle; in all %zu of %s found", summary->detected,
                                          counted(summary->failures, "failure").text);

    print_mean("napfd_failing", summary->napfd_failing, over_failing.text);
    print_mean("napfd_all", summary->napfd_all, over_all.text);
    print_mean("oracle", summary->oracle, "napfd_failing of an order that sees the verdicts");
    print_mean("apfdc", summary->apfdc, "the cost-aware APFD, over cycles with a failure");
    print_mean("recall", summary->recall, found.text);
    print_mean("first_rank", summary->first_rank, "mean rank of the first failure found");
    print_mean("first_time", summary->first_time, "mean time until it had run");
}

static void print_other_metrics(const retecs_run *run) {
    const bool has_estimates = run->stages->settings.durations == DURATIONS_ESTIMATED;
    for (size_t i = BASIC_METRICS; i < metric_count; i++) {
        const metric *const which = &metric_table[i];
        if (which->needs_estimates && !has_estimates)
            continue;
        const double mean = metric_mean(which, run->scores, run->done);
        print_mean(which->name, mean, metric_remark(which));
    }
}

static void print_findings(const finding_list *findings) {
    if (findings->count)
        puts("This run shows a fault of the reward:");
    for (size_t i = 0; i < findings->count; i++) {
        const finding *const found = &findings->items[i];
        fputs("- ", stdout);
        write_plain(stdout, found->text);
        printf(" See cycle %zu.\n", found->where.cycle);
    }
}

static void print_text(const run_result *result) {
    print_headline(result);
    print_data(result->data);
    print_settings(&result->run->stages->settings);
    print_basic_metrics(&result->summary, result->data->history->cycles);
    print_other_metrics(result->run);
    putchar('\n');
    print_findings(&result->findings);
    puts("`retecs diagnose`, with the same arguments, finds by experiment where it loses, why, and "
         "what would help.");
}

static void add_summary(json_builder *json, const retecs_summary *summary, const retecs_run *run) {
    cJSON *const object = json_add(json, json->root, "summary", cJSON_CreateObject());
    const retecs_named_value values[] = {
        {"napfd_all", summary->napfd_all},
        {"napfd_failing", summary->napfd_failing},
        {"oracle", summary->oracle},
        {"apfdc", summary->apfdc},
        {"recall", summary->recall},
        {"first_rank", summary->first_rank},
        {"first_time", summary->first_time},
        {"cycles", (double)summary->cycles},
        {"failing_cycles", (double)summary->failing_cycles},
        {"failures", (double)summary->failures},
        {"detected", (double)summary->detected},
    };
    json_add_numbers(json, object, values, COUNT_OF(values));
    for (size_t i = BASIC_METRICS; i < metric_count; i++) {
        json_add_number(json, object, metric_table[i].name,
                        metric_mean(&metric_table[i], run->scores, run->done));
    }
}

static bool print_json(const run_result *result, retecs_error *error) {
    const retecs_settings *const settings = &result->run->stages->settings;
    json_builder json = json_start("retecs-run", RUN_JSON_VERSION);
    json_add_string(&json, json.root, "retecs", RETECS_VERSION);
    json_add_string(&json, json.root, "data", result->data->path);
    settings_to_json(&json, json.root, "settings", settings);
    json_add(&json, json.root, "sees_verdicts",
             cJSON_CreateBool((settings->agent->flags & RETECS_SEES_VERDICTS) != 0));
    add_summary(&json, &result->summary, result->run);
    findings_to_json(&json, "diagnosis", &result->findings, result->data->history);
    char *const text = json_print(&json, error);
    if (!text)
        return false;

    /* The cycles are streamed in before the object's closing brace. */
    const int open_length = (int)(strlen(text) - strlen("\n}"));
    printf("%.*s,\n\t\"cycles\":\t", open_length, text);
    free(text);
    cycles_write(stdout, result->run->metrics, result->run->done, AS_JSON);
    puts("\n}");
    return true;
}

static bool run_to_end(retecs_run *run, retecs_error *error) {
    while (!retecs_run_done(run)) {
        if (!retecs_run_step(run, error))
            return false;
    }
    return true;
}

/* Runs the agent Sorting under the same budget and knowledge, for the headline. */
static bool score_sorting(run_result *result, retecs_error *error) {
    result->sorting_napfd = NAN;
    /* A pipeline's log has the results of only one schedule, so no other can be scored on it. */
    if (result->data->history->ran || !result->summary.failing_cycles)
        return true;

    const retecs_settings *const settings = &result->run->stages->settings;
    const run_recipe original = recipe_of(settings);
    const run_recipe recipe = recipe_baseline(&original, "sorting", settings->knowledge);
    const run_input input = {.data = result->data};
    retecs_run *const run = recipe_start(&recipe, &input, 0, QUICK_RUN, error);
    if (!run)
        return false;
    const bool ok = run_to_end(run, error);
    if (ok)
        result->sorting_napfd = scores_summarize(run->scores, run->done).napfd_failing;
    retecs_run_free(run);
    return ok;
}

static void print_csv(const retecs_run *run) {
    if (run->stages->settings.agent->flags & RETECS_SEES_VERDICTS)
        print_note("note: the oracle sees the verdicts");
    cycles_write(stdout, run->metrics, run->done, AS_CSV);
}

bool print_run(const arguments *args, dataset *data, const retecs_run *run,
               const quick_watch *watcher, retecs_error *error) {
    if (argument_is(args, "format", "csv")) {
        print_csv(run);
        return true;
    }

    run_result result = {.data = data, .run = run};
    result.summary = scores_summarize(run->scores, run->done);
    quick_findings(watcher, &run->stages->settings, &result.findings);
    if (argument_is(args, "format", "json"))
        return print_json(&result, error);
    if (!score_sorting(&result, error))
        return false;
    print_text(&result);
    return true;
}
