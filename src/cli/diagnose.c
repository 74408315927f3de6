/* `retecs diagnose`: where a run loses, why, and what would help. */
#include <unistd.h>

#include "base/system.h"
#include "cli/studies.h"
#include "engine/knowledge.h"
#include "report/diagnosis.h"

enum { MOST_SEEDS = 1000 };
static const double PROGRESS_INTERVAL = 0.1;

static void show_progress(void *context, const char *doing, double share) {
    double *const shown = context;
    if (seconds_now() - *shown < PROGRESS_INTERVAL)
        return;
    *shown = seconds_now();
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

static bool diagnose_run(const arguments *args, retecs_error *error) {
    double shown = seconds_now();
    diagnosis_options options = {.seeds = DIAGNOSIS_SEEDS,
                                 .threads = usable_cores(),
                                 .progress = isatty(STDERR_FILENO) ? show_progress : NULL,
                                 .context = &shown,
                                 .only_reward = argument_is(args, "only", "reward")};
    if (!argument_count(args, "runs", 2, MOST_SEEDS, &options.seeds, error) ||
        !argument_count(args, "jobs", 1, MOST_THREADS, &options.threads, error))
        return false;
    run_input opened;
    retecs_settings settings;
    diagnosis *found = NULL;
    if (arguments_input(args, args->operands[0], false, &opened, &settings, error)) {
        print_notes(opened.data->name, &opened.data->notes);
        const run_recipe recipe = recipe_of(&settings);
        found = diagnose(&opened, &recipe, &options, error);
        if (options.progress)
            fprintf(stderr, "\r%40s\r", "");
        if (found)
            warn_if_unrepeatable(&opened, &settings);
    }
    const bool ok = found && write_result(args, found, opened.data, &settings, error);
    diagnosis_free(found);
    run_input_close(&opened);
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

const command diagnose_command = {"diagnose",
                                  "DATA [settings] [flags]",
                                  "Find by experiment where a run loses, why, and what would help.",
                                  flags,
                                  TAKES_SETTINGS | TAKES_READING,
                                  1,
                                  1,
                                  diagnose_run};
