/* `retecs run`: one agent through one history. */
#include <math.h>
#include <unistd.h>

#include "base/system.h"
#include "cli/command.h"
#include "cli/run_output.h"
#include "engine/run.h"
#include "io/csv/trace.h"
#include "io/store/output.h"
#include "io/text/text.h"
#include "study/diagnosis/findings.h"

/* Progress is shown on a terminal once a run has taken QUIET_SECONDS. */
static const double QUIET_SECONDS = 1;
static const double PROGRESS_INTERVAL = 0.2;

typedef struct {
    double due_at; /* when to show it next */
    bool is_shown;
} progress_line;

/* The cycles in which max-wait was not kept. */
typedef struct {
    size_t cycles;
    size_t first_cycle;
    wait_shortfall worst; /* each member's highest value in those cycles */
} missed_waits;

static void watch_waits(const retecs_run *run, missed_waits *missed) {
    const wait_shortfall shortfall =
        turns_shortfall(&run->turns, &run->record, run->scene.settings, NULL);
    if (!shortfall.late)
        return;
    if (!missed->cycles)
        missed->first_cycle = run->record.cycle;
    missed->cycles++;

    wait_shortfall *const worst = &missed->worst;
    worst->late = MAX(worst->late, shortfall.late);
    worst->too_long = MAX(worst->too_long, shortfall.too_long);
    worst->needed = MAX(worst->needed, shortfall.needed);
}

static void note_missed_waits(const missed_waits *missed, size_t max_wait) {
    char why[256] = "";
    shortfall_explain(&missed->worst, max_wait, why, sizeof why);
    print_note(
        "note: --max-wait was not kept in %s, first in cycle %zu: at most %s found no room.%s",
        counted(missed->cycles, "cycle").text, missed->first_cycle,
        counted(missed->worst.late, "overdue test").text, why);
}

static void show_progress(const retecs_run *run, progress_line *progress) {
    if (seconds_now() < progress->due_at)
        return;
    progress->due_at = seconds_now() + PROGRESS_INTERVAL;
    progress->is_shown = true;
    fprintf(stderr, "\rCycle %zu of %zu ", run->done, run->history->cycles);
}

static bool step_once(retecs_run *run, quick_watch *watcher, missed_waits *missed, FILE *trace,
                      retecs_error *error) {
    const retecs_record *const record = retecs_run_step(run, error);
    if (!record)
        return false;
    quick_observe(watcher, record);
    watch_waits(run, missed);
    if (trace)
        trace_write_cycle(trace, run);
    return true;
}

/* `trace` may be NULL. If writing to it fails, the run stops early, and closing the trace reports
 * the error. */
static bool step_through(retecs_run *run, quick_watch *watcher, FILE *trace, retecs_error *error) {
    progress_line progress = {.due_at = INFINITY};
    if (isatty(STDERR_FILENO))
        progress.due_at = seconds_now() + QUIET_SECONDS;

    missed_waits missed = {0};
    bool ok = true;
    while (ok && !retecs_run_done(run)) {
        if (trace && ferror(trace))
            break;
        ok = step_once(run, watcher, &missed, trace, error);
        show_progress(run, &progress);
    }

    if (progress.is_shown)
        fprintf(stderr, "\r%40s\r", "");
    if (ok && missed.cycles)
        note_missed_waits(&missed, run->scene.settings->max_wait);
    return ok;
}

static bool step_and_trace(const arguments *args, retecs_run *run, quick_watch *watcher,
                           retecs_error *error) {
    const char *const path = argument(args, "trace");
    if (!path)
        return step_through(run, watcher, NULL, error);

    output trace = {0};
    if (!output_open(&trace, path, error))
        return false;
    trace_write_header(trace.file, run);
    const bool ok = step_through(run, watcher, trace.file, error);
    return output_close(&trace, ok, error);
}

static bool finish_run(const arguments *args, dataset *data, retecs_run *run, retecs_error *error) {
    quick_watch watcher = {0};
    if (!step_and_trace(args, run, &watcher, error))
        return false;
    const char *const save_path = argument(args, "save-agent");
    if (save_path && !retecs_run_save_agent(run, save_path, error))
        return false;

    const bool stdout_is_taken =
        argument_is(args, "trace", "-") || argument_is(args, "save-agent", "-");
    if (stdout_is_taken)
        return true;
    return print_run(args, data, run, &watcher, error);
}

static bool run_on_input(const arguments *args, run_input *input, retecs_settings *settings,
                         retecs_error *error) {
    /* The CSV has only the members of retecs_metrics. */
    const run_options options = {.skip_costly_metrics = argument_is(args, "format", "csv")};
    retecs_run *const run = run_input_start(input, settings, options, error);
    if (!run)
        return false;

    print_notes(input->data->name, &input->data->notes);
    const bool ok = finish_run(args, input->data, run, error);
    if (ok)
        warn_if_unrepeatable(input, settings);
    retecs_run_free(run);
    return ok;
}

static bool run_history(const arguments *args, retecs_error *error) {
    if (has_argument(args, "workspace"))
        return score_workspaces(args, error);
    if (!arguments_check_operands(args, 1, 1, error))
        return false;
    if (!arguments_check_output(args, "trace", error))
        return false;
    if (!arguments_check_output(args, "save-agent", error))
        return false;

    run_input input;
    retecs_settings settings;
    bool ok = arguments_input(args, args->operands[0], false, &input, &settings, error);
    if (ok)
        ok = run_on_input(args, &input, &settings, error);
    run_input_close(&input);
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

const command run_command = {
    .name = "run",
    .usage = "DATA [settings] [flags]",
    .summary = "Run one agent through a history and print how it did.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .max_operands = SIZE_MAX,
    .run = run_history,
};
