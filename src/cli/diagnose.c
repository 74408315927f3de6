/* `retecs diagnose`: where a run loses, why, and what would help. */
#include <unistd.h>

#include "base/system.h"
#include "cli/studies.h"
#include "engine/knowledge.h"
#include "report/diagnosis.h"

enum { FEWEST_SEEDS = 2, MOST_SEEDS = 1000 };
static const double PROGRESS_INTERVAL = 0.1; /* in seconds */

static void show_progress(void *context, const char *doing, double share) {
    double *const shown_at = context;
    if (seconds_now() - *shown_at < PROGRESS_INTERVAL)
        return;
    *shown_at = seconds_now();
    fprintf(stderr, "\rExperimenting: %-12s %3.0f%%", doing, 100 * share);
}

static bool write_result(const arguments *args, const diagnosis *found, const dataset *data,
                         retecs_settings *settings, retecs_error *error) {
    if (!knowledge_resolve(settings, data->history, error))
        return false;
    if (argument_is(args, "format", "json"))
        return diagnosis_write_json(found, data, settings, stdout, error);
    report text = text_report();
    diagnosis_report(found, data, settings, &text);
    return report_end(&text, error);
}

static bool diagnose_input(const arguments *args, run_input *input, retecs_settings *settings,
                           const diagnosis_options *options, retecs_error *error) {
    print_notes(input->data->name, &input->data->notes);
    const run_recipe recipe = recipe_of(settings);
    diagnosis *const found = diagnose(input, &recipe, options, error);
    if (options->progress)
        fprintf(stderr, "\r%40s\r", ""); /* erases the line of progress */
    if (!found)
        return false;

    warn_if_unrepeatable(input, settings);
    const bool ok = write_result(args, found, input->data, settings, error);
    diagnosis_free(found);
    return ok;
}

static bool diagnose_run(const arguments *args, retecs_error *error) {
    double progress_shown_at = seconds_now();
    diagnosis_options options = {
        .seeds = DIAGNOSIS_SEEDS,
        .threads = usable_cores(),
        .progress = isatty(STDERR_FILENO) ? show_progress : NULL,
        .context = &progress_shown_at,
        .only_reward = argument_is(args, "only", "reward"),
    };
    if (!argument_count(args, "runs", FEWEST_SEEDS, MOST_SEEDS, &options.seeds, error))
        return false;
    if (!argument_count(args, "jobs", 1, MOST_THREADS, &options.threads, error))
        return false;

    run_input input;
    retecs_settings settings;
    bool ok = arguments_input(args, args->operands[0], false, &input, &settings, error);
    if (ok)
        ok = diagnose_input(args, &input, &settings, &options, error);
    run_input_close(&input);
    return ok;
}

static const flag flags[] = {
    {"runs", "N", "seeds for each claim (default 10); more are taken where they leave it open"},
    JOBS_FLAG,
    {"only", "reward|all", "judge only the reward, which is quicker (default all)"},
    {"format", "text|json", "the form of the result"},
    {"load-agent", "FILE", "go on from a saved agent, with its settings as the defaults"},
    {0},
};

const command diagnose_command = {
    .name = "diagnose",
    .usage = "DATA [settings] [flags]",
    .summary = "Find by experiment where a run loses, why, and what would help.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .min_operands = 1,
    .max_operands = 1,
    .run = diagnose_run,
};
