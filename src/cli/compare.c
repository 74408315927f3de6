/* `retecs compare`: a grid of settings over data sets and seeds. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/grid.h"
#include "cli/studies.h"
#include "io/csv/feature_columns.h"
#include "io/csv/inspection.h"
#include "report/summary_output.h"
#include "report/summary_report.h"
#include "study/raw.h"

/* For the latest `count` cells. The history is gone through only where the budget or the knowledge changes. */
static bool note_what_bends(const study *work, size_t count, dataset *data, retecs_error *error) {
    const retecs_settings *before = NULL;
    for (size_t cell = work->cell_count - count; cell < work->cell_count; cell++) {
        const retecs_settings *const now = &work->cells[cell].settings;
        const bool same = before && before->knowledge == now->knowledge && before->budget == now->budget &&
                          before->time_limit == now->time_limit;
        if (!same && !note_bent_scores(data->history, now, &data->notes, error)) return false;
        before = now;
    }
    return true;
}

/* NRPA takes a sort of its own in every cycle, and the tables for people have it only as their metric. */
static bool prints_nrpa(const arguments *args) {
    return argument_is(args, "metric", "nrpa") || argument_is(args, "format", "csv") ||
           argument_is(args, "format", "json") || argument(args, "raw") || argument(args, "shard");
}

static bool build_grid(const arguments *args, char *const *paths, size_t path_count, study_session *session,
                       retecs_error *error) {
    size_t count = 0;
    retecs_settings *combinations = grid_expand(args, &count, error);
    arguments wider = *args;
    for (size_t i = 0; combinations && i < count; i++) want_columns(&wider.reading, &combinations[i]);
    bool ok = combinations && study_session_begin(session, &wider, paths, path_count, error);
    session->work.skips_nrpa = !prints_nrpa(args);
    for (size_t set = 0; ok && set < session->set_count; set++) {
        dataset *const data = session->sets[set];
        data->notes.count = 0; /* they have been printed, and warnings of leaks may follow */
        for (size_t i = 0; ok && i < count; i++) ok = study_add(&session->work, data, &combinations[i], error);
        ok = ok && note_what_bends(&session->work, count, data, error);
        print_notes(data->name, &data->notes);
    }
    free(combinations);
    return ok;
}

static bool choose_baselines(const arguments *args, const study *work, study_summary *summary, retecs_error *error) {
    const char *choices[MAX_SETTINGS];
    size_t count = 0;
    for (size_t i = 0; i < args->given_count && count < MAX_SETTINGS; i++)
        if (strcmp(args->given[i].name, "baseline") == 0) choices[count++] = args->given[i].value;
    return summary_choose_baselines(summary, work, choices, count, error);
}

static bool write_figures_alone(const study_summary *summary, report to, retecs_error *error) {
    to.out = fopen("/dev/null", "w");
    if (!to.out) return FAIL(error, "cannot open /dev/null: %s", strerror(errno));
    summary_report(summary, &to);
    fclose(to.out);
    return report_end(&to, error);
}

static bool write_results(const arguments *args, const study_session *session, study_summary *summary,
                          retecs_error *error) {
    if (!summary_compute(summary, error)) return false;
    report text = chosen_report(args), page = {.out = session->page.file, .html = true};
    if (page.out) {
        report_begin(&page, "A comparison by retecs");
        summary_report(summary, &page);
        report_provenance(&page, &session->work, &session->work.cells[0].settings, summary->varies, args->words);
        if (!report_end(&page, error)) return false;
    }
    if (text.figure_folder && (argument_is(args, "format", "json") || argument_is(args, "format", "csv")) &&
        !write_figures_alone(summary, text, error))
        return false;
    if (argument_is(args, "format", "json")) return summary_write_json(summary, stdout, error);
    if (argument_is(args, "format", "csv"))
        summary_write_csv(summary, stdout);
    else
        summary_report(summary, &text);
    return report_end(&text, error);
}

static bool write_raw_line(void *context, const study *work, size_t job, retecs_error *error) {
    const study_session *const session = context;
    raw_write_run(session->raw, work, session->grid_id, job);
    return fflush(session->raw) == 0 || FAIL(error, "cannot write %s: %s", session->raw_name, strerror(errno));
}

static bool parse_shard(const char *text, study_options *options, retecs_error *error) {
    const size_t length = strcspn(text, "/");
    uint64_t share, shares;
    if (!text[length] || !unsigned_parse(short_format("%.*s", (int)length, text).text, &share) ||
        !unsigned_parse(text + length + 1, &shares) || share < 1 || share > shares || shares > MOST_JOBS)
        return FAIL_USAGE(error, "--shard takes K/N with K from 1 to N, not '%.60s'", text);
    options->shard = (size_t)share - 1;
    options->shards = (size_t)shares;
    return true;
}

static bool open_raw(const arguments *args, study_session *session, retecs_error *error) {
    const char *const path = argument(args, "raw");
    if (!path && !argument(args, "shard")) return true;
    snprintf(session->grid_id, sizeof session->grid_id, "%s", raw_grid_id(&session->work).text);
    session->options.finished = write_raw_line;
    size_t resumed = 0;
    const bool to_file = path && strcmp(path, "-") != 0;
    session->raw_name = to_file ? path : "to standard output";
    session->raw = to_file ? raw_resume(&session->work, path, &resumed, error) : stdout;
    if (!to_file) raw_write_header(stdout, &session->work);
    if (resumed) print_note("note: resuming: %s holds %zu of the runs", path, resumed);
    return session->raw != NULL;
}

static void check_repeatability(const study_session *session) {
    const study_cell *const cells = session->work.cells;
    for (size_t i = 0; i < session->work.cell_count / session->set_count; i++)
        if (!i || cells[i].settings.agent != cells[i - 1].settings.agent ||
            cells[i].settings.reward_program != cells[i - 1].settings.reward_program)
            warn_if_unrepeatable(&(subject){.data = session->sets[0]}, &cells[i].settings);
}

static bool run_grid(const arguments *args, study_session *session, study_summary *summary, retecs_error *error) {
    const char *const shard = argument(args, "shard");
    if (!args->operand_count)
        return FAIL_USAGE(error, "an argument is missing; usage: retecs compare %s", args->which->usage);
    if (shard && (argument(args, "report") || argument(args, "figures")))
        return FAIL_USAGE(error, "a shard has only some of the runs; give --report to --merge, and --figures too");
    const bool ok = build_grid(args, args->operands, args->operand_count, session, error) &&
                    (!shard || parse_shard(shard, &session->options, error)) &&
                    study_prepare(&session->work, session->runs, error) &&
                    choose_baselines(args, &session->work, summary, error) && open_raw(args, session, error) &&
                    study_session_run(session, error);
    if (ok) check_repeatability(session);
    return ok && (shard || session->raw == stdout || write_results(args, session, summary, error));
}

/* Shards say all that is needed. If the data is given too, the command's grid must be theirs. */
static bool merge_shards(const arguments *args, study_session *session, study_summary *summary, retecs_error *error) {
    if (argument(args, "shard") || argument(args, "raw"))
        return FAIL_USAGE(error, "--merge reads the shards given as arguments, and cannot go with --shard or --raw");
    char **paths = allocate(2 * args->operand_count, sizeof *paths, error);
    if (!paths) return false;
    char **const data = paths + args->operand_count;
    size_t shards = 0, sets = 0;
    for (size_t i = 0; i < args->operand_count; i++)
        *(raw_is_raw_file(args->operands[i]) ? &paths[shards++] : &data[sets++]) = args->operands[i];
    bool ok =
        (shards ||
         FAIL_USAGE(
             error,
             "--merge needs the files that --shard wrote, unedited, as arguments; none of these has their header")) &&
        build_grid(args, data, sets, session, error);
    const short_text asked = raw_grid_id(&session->work);
    study_free(&session->work);
    session->work = (study){.tested = session->work.tested};
    ok = ok && raw_merge(&session->work, paths, shards, error) &&
         (!sets || strcmp(asked.text, raw_grid_id(&session->work).text) == 0 ||
          FAIL(error, "the shards belong to another grid than this data and these settings"));
    free(paths);
    return ok && choose_baselines(args, &session->work, summary, error) && write_results(args, session, summary, error);
}

static bool compare(const arguments *args, retecs_error *error) {
    study_session session = {0};
    study_summary summary = {0};
    const bool ok = (argument(args, "merge") ? merge_shards : run_grid)(args, &session, &summary, error);
    summary_free(&summary);
    return study_session_end(&session, ok, error);
}

static const flag flags[] = {
    RUNS_FLAG,
    JOBS_FLAG,
    {"baseline", "VALUE",
     "what to test against, such as sorting or reward=tcfail; may be repeated (default: the first combination)"},
    {"metric", "NAME",
     "what is tested and ranked: napfd_failing (default), napfd_all, recall, apfdc, first_rank, first_time, rapfd, "
     "nrpa, ntr, change_recall, napfd_first or overrun"},
    {"format", "text|csv|json|markdown|latex", "the form of the table"},
    REPORT_FLAG,
    FIGURES_FLAG,
    {"raw", "FILE", "write a line for each run as it ends; a file that exists is resumed"},
    {"shard", "K/N", "do share K of N, and write it as --raw does, by default to standard output"},
    {"merge", NULL, "take the arguments as shards, and give the result of the whole grid"},
    {0},
};

const command compare_command = {"compare",
                                 "DATA... [settings, as lists] [flags]",
                                 "Repeat runs over a grid of settings, with intervals and tests.\nAny setting takes a "
                                 "comma list or may be repeated; formulas can only be repeated.",
                                 flags,
                                 TAKES_SETTINGS | TAKES_READING,
                                 0,
                                 SIZE_MAX,
                                 compare};
