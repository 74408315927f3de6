/* `retecs compare`: a grid of settings over data sets and seeds. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "cli/grid.h"
#include "cli/studies.h"
#include "io/csv/feature_columns.h"
#include "io/csv/inspection.h"
#include "report/summary.h"
#include "study/raw.h"
#include "study/selection.h"
#include "study/study.h"

static bool same_budget_and_knowledge(const retecs_settings *a, const retecs_settings *b) {
    return a->knowledge == b->knowledge && a->budget == b->budget && a->time_limit == b->time_limit;
}

/* Notes what in the data will bend the scores of the latest `count` cells. That takes a pass over
 * the history, so it is done only where the budget or the knowledge changes. */
static bool note_what_bends(const study *grid, size_t count, dataset *data, retecs_error *error) {
    const size_t first = grid->cell_count - count;
    for (size_t cell = first; cell < grid->cell_count; cell++) {
        const retecs_settings *const settings = &grid->cells[cell].settings;
        if (cell > first && same_budget_and_knowledge(&grid->cells[cell - 1].settings, settings))
            continue;
        if (!note_score_caveats(data->history, settings, &data->notes, error))
            return false;
    }
    return true;
}

static bool add_cells(study *grid, dataset *data, const retecs_settings *combinations, size_t count,
                      retecs_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!study_add(grid, data, &combinations[i], error))
            return false;
    }
    return note_what_bends(grid, count, data, error);
}

static bool prints_for_scripts(const arguments *args) {
    return argument_is(args, "format", "csv") || argument_is(args, "format", "json");
}

/* Tables for people show a costly metric only if it is the tested one. */
static bool writes_every_metric(const arguments *args) {
    return prints_for_scripts(args) || has_argument(args, "raw") || has_argument(args, "shard");
}

/* Reads --load-agent, if it is given, and takes its settings as the grid's base. */
static bool load_agent(const arguments *args, study_session *session, retecs_settings *base,
                       retecs_error *error) {
    const source_spec file = {.path = argument(args, "load-agent")};
    if (!file.path)
        return true;
    session->saved_agent = agent_file_read(&file, &session->study.agent_hash, error);
    if (!session->saved_agent)
        return false;
    session->study.saved_agent = session->saved_agent;
    return agent_file_settings(session->saved_agent, base, error);
}

/* Reads each data set, with the columns that any combination needs, and gives it a cell for each
 * combination. */
static bool add_data_sets(const arguments *args, char *const *paths, size_t path_count,
                          const retecs_settings *combinations, size_t count, study_session *session,
                          retecs_error *error) {
    arguments with_columns = *args;
    for (size_t i = 0; i < count; i++)
        want_columns(&with_columns.reading, &combinations[i]);
    if (!study_session_begin(session, &with_columns, paths, path_count, error))
        return false;

    for (size_t set = 0; set < session->set_count; set++) {
        dataset *const data = session->sets[set];
        const bool added = add_cells(&session->study, data, combinations, count, error);
        print_new_notes(data);
        if (!added)
            return false;
    }
    return true;
}

static bool build_grid(const arguments *args, char *const *paths, size_t path_count,
                       study_session *session, retecs_error *error) {
    retecs_settings base;
    settings_init(&base);
    if (!load_agent(args, session, &base, error))
        return false;
    session->study.wants_every_metric = writes_every_metric(args);

    size_t count = 0;
    retecs_settings *const combinations = grid_expand(args, &base, &count, error);
    if (!combinations)
        return false;
    const bool ok = add_data_sets(args, paths, path_count, combinations, count, session, error);
    free(combinations);
    return ok;
}

static bool choose_baselines(const arguments *args, const study *grid, study_summary *summary,
                             retecs_error *error) {
    const char *choices[MAX_SETTINGS];
    size_t count = 0;
    for (size_t i = 0; i < args->given_count; i++) {
        if (flag_is(&args->given[i], "baseline") && count < MAX_SETTINGS)
            choices[count++] = args->given[i].value;
    }
    return summary_choose_baselines(summary, grid, choices, count, error);
}

/* Applies --baseline, --label and --cross-validate. */
static bool set_up_summary(const arguments *args, const study *grid, study_summary *summary,
                           retecs_error *error) {
    if (!choose_baselines(args, grid, summary, error))
        return false;
    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (flag_is(given, "label") && !summary_add_label(summary, given->value, error))
            return false;
    }
    summary->cross_validates = has_argument(args, "cross-validate");
    if (summary->cross_validates)
        return can_cross_validate(grid, error);
    return true;
}

static bool write_page(const arguments *args, const study_session *session,
                       const study_summary *summary, retecs_error *error) {
    const study *const grid = &session->study;
    report page = {.out = session->page.file, .html = true};
    report_begin(&page, "A comparison by retecs");
    summary_report(summary, &page);
    report_provenance(&page, grid, &grid->cells[0].settings, summary->varies, args->words);
    return report_end(&page, error);
}

/* Figures are written in the course of a report, so this makes one and discards its text. */
static bool write_figures_alone(const study_summary *summary, report to, retecs_error *error) {
    to.out = fopen("/dev/null", "w");
    if (!to.out)
        return FAIL(error, "cannot open /dev/null: %s", strerror(errno));
    summary_report(summary, &to);
    fclose(to.out);
    return report_end(&to, error);
}

static bool print_summary(const arguments *args, const study_summary *summary,
                          retecs_error *error) {
    report text = chosen_report(args);
    if (!prints_for_scripts(args)) {
        summary_report(summary, &text);
        return report_end(&text, error);
    }

    if (text.figure_folder && !write_figures_alone(summary, text, error))
        return false;
    if (argument_is(args, "format", "json"))
        return summary_write_json(summary, stdout, error);
    summary_write_csv(summary, stdout);
    return true;
}

static bool write_results(const arguments *args, study_session *session, study_summary *summary,
                          retecs_error *error) {
    if (has_argument(args, "explore"))
        return explore_study(args, &session->study, error);

    if (summary->cross_validates && !can_cross_validate(&session->study, error))
        return false;
    if (!summary_compute(summary, error))
        return false;
    if (summary->cross_validates && argument_is(args, "format", "csv"))
        print_note("note: CSV has no place for --cross-validate; the other formats have");

    if (session->page.file && !write_page(args, session, summary, error))
        return false;
    return print_summary(args, summary, error);
}

static bool write_raw_line(void *context, const study *grid, size_t job, retecs_error *error) {
    const study_session *const session = context;
    raw_write_run(session->raw, grid, session->grid_id, job);
    if (fflush(session->raw) != 0)
        return FAIL(error, "cannot write %s: %s", session->raw_name, strerror(errno));
    return true;
}

/* Reads K/N. */
static bool parse_fraction(const char *text, uint64_t *numerator, uint64_t *denominator) {
    const char *const slash = strchr(text, '/');
    if (!slash)
        return false;
    const short_text before = short_format("%.*s", (int)(slash - text), text);
    return unsigned_parse(before.text, numerator) && unsigned_parse(slash + 1, denominator);
}

static bool parse_shard(const char *text, study_options *options, retecs_error *error) {
    uint64_t shard;
    uint64_t shards;
    if (!parse_fraction(text, &shard, &shards) || shard < 1 || shard > shards || shards > MOST_JOBS)
        return FAIL_USAGE(error, "--shard takes K/N with K from 1 to N, not '%.60s'", text);
    options->shard = (size_t)shard - 1;
    options->shards = (size_t)shards;
    return true;
}

static void note_lacking_metrics(const study *grid) {
    char names[512] = "";
    const size_t runs = raw_lacking_metrics(grid, names, sizeof names);
    if (!runs)
        return;
    print_note("note: an earlier retecs wrote %zu of the runs without %s; the means of those "
               "metrics leave these runs out",
               runs, names);
}

/* Opens the file that gets a line for each run, if --raw or --shard asks for one. */
static bool open_raw(const arguments *args, study_session *session, retecs_error *error) {
    if (!has_argument(args, "raw") && !has_argument(args, "shard"))
        return true;
    snprintf(session->grid_id, sizeof session->grid_id, "%s", raw_grid_id(&session->study).text);
    session->options.finished = write_raw_line;

    const char *const path = argument_or(args, "raw", "-");
    if (strcmp(path, "-") == 0) {
        session->raw_name = "to standard output";
        session->raw = stdout;
        raw_write_header(stdout, &session->study);
        return true;
    }

    size_t resumed = 0;
    session->raw_name = path;
    session->raw = raw_resume(&session->study, path, &resumed, error);
    if (resumed)
        print_note("note: resuming: %s holds %zu of the runs", path, resumed);
    if (!session->raw)
        return false;
    note_lacking_metrics(&session->study);
    return true;
}

static bool same_programs(const retecs_settings *a, const retecs_settings *b) {
    return a->agent == b->agent && a->reward_program == b->reward_program;
}

/* The first data set's cells are enough, since every data set has the same combinations. */
static void check_repeatability(const study_session *session) {
    const study_cell *const cells = session->study.cells;
    const size_t cells_per_set = session->study.cell_count / session->set_count;
    const run_input input = {.data = session->sets[0]};
    for (size_t i = 0; i < cells_per_set; i++) {
        if (i == 0 || !same_programs(&cells[i - 1].settings, &cells[i].settings))
            warn_if_unrepeatable(&input, &cells[i].settings);
    }
}

/* The explorer can do the runs while it is open. They are done beforehand if --raw must get them,
 * or if some data cannot be read a second time. */
static bool leaves_runs_to_explorer(const arguments *args, const study_session *session) {
    if (!has_argument(args, "explore") || session->raw)
        return false;
    for (size_t i = 0; i < args->operand_count; i++) {
        if (!can_be_reopened(args->operands[i], NULL))
            return false;
    }
    return true;
}

static bool check_explorer_flags(const arguments *args, retecs_error *error) {
    static const char *const for_printing[] = {"format", "report",         "figures",
                                               "shard",  "cross-validate", "label"};
    static const char *const for_exploring[] = {"keys", "screenshot", "size"};
    if (has_argument(args, "explore")) {
        const char *const name = first_given(args, for_printing, COUNT_OF(for_printing));
        if (name)
            return FAIL_USAGE(error, "--%s cannot go with --explore", name);
    } else {
        const char *const name = first_given(args, for_exploring, COUNT_OF(for_exploring));
        if (name)
            return FAIL_USAGE(error, "--%s needs --explore", name);
    }
    return true;
}

static bool run_grid(const arguments *args, study_session *session, study_summary *summary,
                     retecs_error *error) {
    if (!arguments_check_operands(args, 1, SIZE_MAX, error))
        return false;
    const char *const shard = argument(args, "shard");
    if (shard && (has_argument(args, "report") || has_argument(args, "figures"))) {
        return FAIL_USAGE(
            error,
            "a shard has only some of the runs; give --report to --merge, and --figures too");
    }

    if (!build_grid(args, args->operands, args->operand_count, session, error))
        return false;
    if (shard && !parse_shard(shard, &session->options, error))
        return false;
    if (!study_prepare(&session->study, session->runs, error))
        return false;
    if (!set_up_summary(args, &session->study, summary, error))
        return false;
    if (!open_raw(args, session, error))
        return false;

    if (!leaves_runs_to_explorer(args, session) && !study_session_run(session, error))
        return false;
    check_repeatability(session);

    /* A shard has no results of its own, and raw lines leave no room for any on standard output. */
    if (shard || session->raw == stdout)
        return true;
    return write_results(args, session, summary, error);
}

typedef struct {
    char **paths;
    size_t count;
} path_list;

static void sort_operands(const arguments *args, path_list *shards, path_list *data) {
    for (size_t i = 0; i < args->operand_count; i++) {
        path_list *const list = raw_is_raw_file(args->operands[i]) ? shards : data;
        list->paths[list->count++] = args->operands[i];
    }
}

/* The shards say all that is needed. If data is given too, the grid that the command line describes
 * must be theirs. */
static bool read_shards(const arguments *args, const path_list *shards, const path_list *data,
                        study_session *session, retecs_error *error) {
    if (!shards->count) {
        return FAIL_USAGE(error, "--merge needs the files that --shard wrote, unedited, "
                                 "as arguments; none of these has their header");
    }
    if (!build_grid(args, data->paths, data->count, session, error))
        return false;

    study *const grid = &session->study;
    const short_text described_id = raw_grid_id(grid);
    study_free(grid);
    *grid = (study){.tested = grid->tested};
    if (!raw_merge(grid, shards->paths, shards->count, error))
        return false;
    if (data->count && strcmp(described_id.text, raw_grid_id(grid).text) != 0)
        return FAIL(error, "the shards belong to another grid than this data and these settings");
    note_lacking_metrics(grid);
    return true;
}

static bool merge_shards(const arguments *args, study_session *session, study_summary *summary,
                         retecs_error *error) {
    if (has_argument(args, "shard") || has_argument(args, "raw")) {
        return FAIL_USAGE(
            error,
            "--merge reads the shards given as arguments, and cannot go with --shard or --raw");
    }

    /* Each of the two lists has room for all the operands. */
    char **const room = allocate(2 * args->operand_count, sizeof *room, error);
    if (!room)
        return false;
    path_list shards = {.paths = room};
    path_list data = {.paths = room + args->operand_count};
    sort_operands(args, &shards, &data);
    const bool merged = read_shards(args, &shards, &data, session, error);
    free(room);
    if (!merged)
        return false;

    if (!set_up_summary(args, &session->study, summary, error))
        return false;
    return write_results(args, session, summary, error);
}

static bool compare(const arguments *args, retecs_error *error) {
    if (!check_explorer_flags(args, error))
        return false;
    study_session session = {0};
    study_summary summary = {0};
    const bool ok = has_argument(args, "merge") ? merge_shards(args, &session, &summary, error)
                                                : run_grid(args, &session, &summary, error);
    summary_free(&summary);
    return study_session_end(&session, ok, error);
}

static const flag flags[] = {
    RUNS_FLAG,
    JOBS_FLAG,
    {"baseline", "VALUE",
     "what to test against, such as sorting or reward=tcfail; once for each setting (default: the "
     "first combination)"},
    {"metric", "NAME", "what is tested and ranked: " LIST_OF_METRICS},
    {"format", "text|csv|json|markdown|latex", "the form of the table"},
    {"cross-validate", NULL,
     "score the best settings on a history, or the later cycles, that their choice has not seen"},
    {"label", "NAME=LABEL", "what tables and figures call a history or a line; may be repeated"},
    {"load-agent", "FILE",
     "every run goes on from a saved agent, with its settings as the defaults"},
    {"explore", NULL, "open the grid in the explorer's Sweep view"},
    {"keys", "KEYS", "with --explore: as in `retecs explore`"},
    {"screenshot", "FILE", "with --explore: write the screen to this file, and quit"},
    {"size", "COLUMNSxLINES", "with --explore: the size of that screen"},
    REPORT_FLAG,
    FIGURES_FLAG,
    {"raw", "FILE", "write a line for each run as it ends; a file that exists is resumed"},
    {"shard", "K/N", "do share K of N, and write it as --raw does, by default to standard output"},
    {"merge", NULL, "take the arguments as shards, and give the result of the whole grid"},
    {0},
};

const command compare_command = {
    .name = "compare",
    .usage = "DATA... [settings, as lists] [flags]",
    .summary = "Repeat runs over a grid of settings, with intervals and tests.\n"
               "Any setting takes a comma list or may be repeated; formulas can only be repeated.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .max_operands = SIZE_MAX,
    .run = compare,
};
