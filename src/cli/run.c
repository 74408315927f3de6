/* `retecs run`: one agent through one history. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/system.h"
#include "cli/command.h"
#include "engine/run.h"
#include "io/csv/trace.h"
#include "io/store/output.h"
#include "io/text/text.h"
#include "report/diagnosis.h"
#include "study/diagnosis/findings.h"

enum { RUN_JSON_VERSION = 1 };

typedef struct {
    dataset *data;
    const retecs_run *run;
    retecs_summary summary;
    finding_list findings;
    double sorting; /* its NAPFD over failing cycles; NaN where it has none */
} run_result;

static void print_mean(const char *name, double value, const char *remark) {
    printf("%-14s %-10s %s\n", name,
           isnan(value) ? "n/a" : short_format(value < 1000 ? "%.6f" : "%.6g", value).text, remark);
}

static void print_headline(const run_result *result) {
    const retecs_summary *const summary = &result->summary;
    if (!summary->failing_cycles) {
        const bool all_count = summary->cycles == result->run->done;
        printf("No cycle%s has a failure, so there is no NAPFD to compare.\n\n",
               all_count ? "" : " that counts");
        return;
    }
    printf("NAPFD %.3f", summary->napfd_failing);
    if (isnan(result->sorting)) {
        printf(", against %.3f for the oracle.\n\n", summary->oracle);
    } else {
        printf(", against %.3f for Sorting and %.3f for the oracle.\n\n", result->sorting,
               summary->oracle);
    }
}

static void print_text(const run_result *result) {
    const retecs_settings *const settings = &result->run->stages->settings;
    const retecs_summary *const summary = &result->summary;
    const retecs_history *const history = result->data->history;
    print_headline(result);
    write_plain(stdout, result->data->name);
    printf(": %s, %s, %s\n", counted(history->cycles, "cycle").text,
           counted(history->tests, "test").text, counted(history->rows, "row").text);
    printf("agent %s%s, reward %s, knowledge %s", settings->agent->name,
           settings->agent->flags & RETECS_SEES_VERDICTS ? " (sees the verdicts)" : "",
           settings->reward, knowledge_name_at(settings->knowledge));
    retecs_settings plain;
    settings_init(&plain);
    retecs_settings_use_agent(&plain, settings->agent);
    plain.preset = settings->preset;
    settings_apply_preset(&plain);
    plain.preset = 0;
    retecs_settings_use_agent(&plain, settings->agent);
    FOR_EACH_SETTING(which, settings) {
        const bool shown = which->type == SET_AGENT || which->type == SET_REWARD ||
                           which->names == knowledge_name_at;
        if (!shown && (which->type == SET_SEED || setting_differs(which, settings, &plain)))
            printf(", %s %s", which->name, setting_format(which, settings).text);
    }
    puts("\n");
    print_mean(
        "napfd_failing", summary->napfd_failing,
        short_format("over the %s with a failure", counted(summary->failing_cycles, "cycle").text)
            .text);
    print_mean(
        "napfd_all", summary->napfd_all,
        summary->cycles < history->cycles
            ? short_format("over the %s that count", counted(summary->cycles, "cycle").text).text
            : "over all cycles");
    print_mean("oracle", summary->oracle, "napfd_failing of an order that sees the verdicts");
    print_mean("apfdc", summary->apfdc, "the cost-aware APFD, over cycles with a failure");
    print_mean("recall", summary->recall,
               short_format("by cycle; in all %zu of %s found", summary->detected,
                            counted(summary->failures, "failure").text)
                   .text);
    print_mean("first_rank", summary->first_rank, "mean rank of the first failure found");
    print_mean("first_time", summary->first_time, "mean time until it had run");
    for (size_t i = BASIC_METRICS; i < metric_count; i++) {
        const metric *const which = &metric_table[i];
        if (which->needs_estimates && settings->durations != DURATIONS_ESTIMATED)
            continue;
        const double mean = metric_mean(which, result->run->scores, result->run->done);
        print_mean(which->name, mean, metric_remark(which));
    }
    puts(result->findings.count ? "\nThis run shows a fault of the reward:" : "");
    for (const finding *found = result->findings.items;
         found < result->findings.items + result->findings.count; found++) {
        fputs("- ", stdout);
        write_plain(stdout, found->text);
        printf(" See cycle %zu.\n", found->where.cycle);
    }
    puts("`retecs diagnose`, with the same arguments, finds by experiment where it loses, why, and "
         "what would help.");
}

static void add_summary(json_builder *json, const retecs_summary *summary, const retecs_run *run) {
    cJSON *const object = json_add(json, json->root, "summary", cJSON_CreateObject());
    const retecs_named_value values[] = {{"napfd_all", summary->napfd_all},
                                         {"napfd_failing", summary->napfd_failing},
                                         {"oracle", summary->oracle},
                                         {"apfdc", summary->apfdc},
                                         {"recall", summary->recall},
                                         {"first_rank", summary->first_rank},
                                         {"first_time", summary->first_time},
                                         {"cycles", (double)summary->cycles},
                                         {"failing_cycles", (double)summary->failing_cycles},
                                         {"failures", (double)summary->failures},
                                         {"detected", (double)summary->detected}};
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
    char *text = json_print(&json, error);
    if (!text)
        return false;
    /* The cycles are streamed in before the closing brace. */
    printf("%.*s,\n\t\"cycles\":\t", (int)(strlen(text) - strlen("\n}")), text);
    free(text);
    cycles_write(stdout, result->run->metrics, result->run->done, AS_JSON);
    puts("\n}");
    return true;
}

/* Where max-wait was not kept. */
typedef struct {
    size_t cycles, first;
    wait_shortfall worst; /* each figure's highest in those cycles */
} missed_waits;

static void watch_waits(const retecs_run *run, missed_waits *missed) {
    const wait_shortfall now =
        turns_shortfall(&run->turns, &run->record, run->scene.settings, NULL);
    if (!now.late)
        return;
    if (!missed->cycles++)
        missed->first = run->record.cycle;
    missed->worst = (wait_shortfall){MAX(missed->worst.late, now.late),
                                     MAX(missed->worst.too_long, now.too_long),
                                     MAX(missed->worst.needed, now.needed)};
}

static void note_missed_waits(const missed_waits *missed, size_t max_wait) {
    char why[256] = "";
    shortfall_explain(&missed->worst, max_wait, why, sizeof why);
    print_note(
        "note: --max-wait was not kept in %s, first in cycle %zu: at most %s found no room.%s",
        counted(missed->cycles, "cycle").text, missed->first,
        counted(missed->worst.late, "overdue test").text, why);
}

/* On a terminal, once a run has taken a while. */
static void show_progress(const retecs_run *run, double *next) {
    if (seconds_now() < *next)
        return;
    *next = seconds_now() + 0.2;
    fprintf(stderr, "\rCycle %zu of %zu ", run->done, run->history->cycles);
}

static bool step_through(retecs_run *run, quick_watch *watcher, const char *trace_path,
                         retecs_error *error) {
    output trace = {0};
    if (trace_path && !output_open(&trace, trace_path, error))
        return false;
    if (trace.file)
        trace_write_header(trace.file, run);
    bool ok = true;
    missed_waits missed = {0};
    const double quiet_until = isatty(STDERR_FILENO) ? seconds_now() + 1 : INFINITY;
    double next = quiet_until;
    while (ok && !retecs_run_done(run) && !(trace.file && ferror(trace.file))) {
        const retecs_record *const record = retecs_run_step(run, error);
        ok = record != NULL;
        if (ok)
            quick_observe(watcher, record);
        if (ok)
            watch_waits(run, &missed);
        if (ok && trace.file)
            trace_write_cycle(trace.file, run);
        show_progress(run, &next);
    }
    if (next > quiet_until)
        fprintf(stderr, "\r%40s\r", "");
    if (ok && missed.cycles)
        note_missed_waits(&missed, run->scene.settings->max_wait);
    return trace.file ? output_close(&trace, ok, error) : ok;
}

/* Under the same budget and knowledge. A pipeline's log has no other run to compare with. */
static bool score_sorting(run_result *result, retecs_error *error) {
    const retecs_settings *const settings = &result->run->stages->settings;
    result->sorting = NAN;
    if (result->data->history->ran || !result->summary.failing_cycles)
        return true;
    const run_recipe own = recipe_of(settings);
    const run_recipe recipe = recipe_baseline(&own, "sorting", settings->knowledge);
    retecs_run *const run =
        recipe_start(&recipe, &(run_input){.data = result->data}, 0, QUICK_RUN, error);
    if (!run)
        return false;
    bool ok = true;
    while (ok && !retecs_run_done(run))
        ok = retecs_run_step(run, error) != NULL;
    if (ok)
        result->sorting = scores_summarize(run->scores, run->done).napfd_failing;
    retecs_run_free(run);
    return ok;
}

static bool print_result(const arguments *args, dataset *data, const retecs_run *run,
                         const quick_watch *watcher, retecs_error *error) {
    run_result result = {.data = data, .run = run};
    result.summary = scores_summarize(run->scores, run->done);
    quick_findings(watcher, &run->stages->settings, &result.findings);
    if (argument_is(args, "format", "json"))
        return print_json(&result, error);
    if (!argument_is(args, "format", "csv")) {
        if (!score_sorting(&result, error))
            return false;
        print_text(&result);
        return true;
    }
    if (run->stages->settings.agent->flags & RETECS_SEES_VERDICTS)
        print_note("note: the oracle sees the verdicts");
    cycles_write(stdout, run->metrics, run->done, AS_CSV);
    return true;
}

static bool run_history(const arguments *args, retecs_error *error) {
    if (argument(args, "workspace"))
        return score_workspaces(args, error);
    if (!arguments_count_operands(args, 1, 1, error))
        return false;
    if (!arguments_check_output(args, "trace", error) ||
        !arguments_check_output(args, "save-agent", error))
        return false;
    /* The CSV has only the members of retecs_metrics. */
    const run_options options = {.skip_costly_metrics = argument_is(args, "format", "csv")};
    run_input opened;
    retecs_settings settings;
    retecs_run *run = arguments_input(args, args->operands[0], false, &opened, &settings, error)
                          ? run_input_start(&opened, &settings, options, error)
                          : NULL;
    quick_watch watcher = {0};
    if (run)
        print_notes(opened.data->name, &opened.data->notes);
    const char *const save_path = argument(args, "save-agent");
    const bool stdout_taken =
        argument_is(args, "trace", "-") || argument_is(args, "save-agent", "-");
    const bool ok = run && step_through(run, &watcher, argument(args, "trace"), error) &&
                    (!save_path || retecs_run_save_agent(run, save_path, error)) &&
                    (stdout_taken || print_result(args, opened.data, run, &watcher, error));
    if (ok)
        warn_if_unrepeatable(&opened, &settings);
    retecs_run_free(run);
    run_input_close(&opened);
    return ok;
}

static const flag flags[] = {
    {"format", "text|csv|json", "a summary, a line for each cycle, or both"},
    {"trace", "FILE", "write a line for each row; - prints that alone"},
    {"workspace", "FILE...", "in place of DATA: score workspaces, games included, a CSV line each"},
    {"save-agent", "FILE", "save the agent as it is after the last cycle"},
    {"load-agent", "FILE", "go on from a saved agent, with its settings as the defaults"},
    {0},
};

const command run_command = {"run",
                             "DATA [settings] [flags]",
                             "Run one agent through a history and print how it did.",
                             flags,
                             TAKES_SETTINGS | TAKES_READING,
                             0,
                             SIZE_MAX,
                             run_history};
