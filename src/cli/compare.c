/* `retecs compare`: a grid of settings over data sets and seeds. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/strings.h"
#include "cli/command.h"
#include "cli/studies.h"
#include "engine/formula/reward.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/program_names.h"
#include "io/csv/feature_columns.h"
#include "io/csv/inspection.h"
#include "report/summary.h"
#include "study/raw.h"
#include "study/selection.h"
#include "study/study.h"

/* ---- Settings given as lists, and their product. */

/* A setting's flags share an axis. Each option has its own, and so has each --feature or --without:
 * those add up. */
typedef struct {
    given_flag first;
    name_table values;
} axis;

enum { MOST_AXES = 2 * MAX_SETTINGS };

static bool is_option(const given_flag *given) {
    return strcmp(given->name, "option") == 0;
}

/* A formula's commas are its own, so a reward is a list only if it is all words and files. */
static bool is_list(const given_flag *given) {
    if (!given->which || (given->which->type != SET_REWARD && given->which->type != SET_POLICY))
        return true;
    for (const char *part = given->value; *part; part += strspn(part, ", ")) {
        const size_t length = strcspn(part, ",");
        const bool is_file =
            *part == '@' || (length > strlen(".py") &&
                             strncasecmp(part + length - strlen(".py"), ".py", strlen(".py")) == 0);
        if (!is_file && (formula_word_length(part) != length || *part < 'A'))
            return false;
        part += length;
    }
    return true;
}

/* Up to a comma outside brackets. */
static size_t value_length(const given_flag *given, const char *part) {
    if (!is_list(given) || names_a_command(part))
        return strlen(part);
    size_t length = feature_item_length(part);
    while (part[length] == ';')
        length += 1 + feature_item_length(part + length + 1);
    return length;
}

static size_t option_prefix(const given_flag *given) {
    return is_option(given) && strchr(given->value, '=') ? strcspn(given->value, "=") + 1 : 0;
}

static bool add_values(axis *to, const given_flag *given, retecs_error *error) {
    const size_t prefix = option_prefix(given);
    for (const char *part = given->value + prefix;; part++) {
        part += strspn(part, " ");
        const size_t length = value_length(given, part);
        char *const value = string_format("%.*s%.*s", (int)prefix, given->value, (int)length, part);
        const bool added = value && names_add(&to->values, value, strlen(value)) != NO_NAME;
        free(value);
        if (!added)
            return FAIL_MEMORY(error);
        part += length;
        if (!*part)
            return true;
    }
}

static bool shares_axis(const given_flag *a, const given_flag *b) {
    if (is_option(a))
        return is_option(b) && strncmp(a->value, b->value, option_prefix(a)) == 0;
    return a->which == b->which && !setting_adds_up(a->which);
}

static bool gather_axes(const arguments *args, axis *axes, size_t *axis_count, size_t *combinations,
                        retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!given->which && !is_option(given))
            continue;
        size_t index = 0;
        while (index < *axis_count && !shares_axis(given, &axes[index].first))
            index++;
        if (index == MOST_AXES)
            return FAIL_USAGE(error, "a grid takes at most %d settings", MOST_AXES);
        *axis_count += index == *axis_count;
        axes[index].first = *given;
        if (!add_values(&axes[index], given, error))
            return false;
    }
    *combinations = 1;
    for (size_t i = 0; i < *axis_count && *combinations <= MOST_CELLS; i++)
        *combinations *= axes[i].values.count;
    return *combinations <= MOST_CELLS ||
           FAIL_USAGE(error, "the grid has more combinations than the limit of %d", MOST_CELLS);
}

/* Each combination is read as the command line that `run` would get. An option is passed over for
 * an agent that lacks it, so that one's own agent can stand beside others; `taken` marks the axes
 * that some agent had. */
static bool combine(const arguments *args, const axis *axes, size_t axis_count, size_t number,
                    bool *taken, retecs_settings *settings, retecs_error *error) {
    given_flag chosen[MOST_AXES];
    given_flag flags[MOST_AXES + 1];
    for (size_t i = axis_count; i-- > 0; number /= axes[i].values.count) {
        chosen[i] = axes[i].first;
        chosen[i].value = names_get(&axes[i].values, number % axes[i].values.count);
    }
    arguments single = {.given = flags};
    for (size_t i = 0; i < axis_count; i++) {
        if (!is_option(&chosen[i]))
            flags[single.given_count++] = chosen[i];
    }
    if (argument(args, "config"))
        flags[single.given_count++] = (given_flag){"config", argument(args, "config"), NULL};
    if (!arguments_settings(&single, settings, NULL, error))
        return false;
    for (size_t i = 0; i < axis_count; i++) {
        if (is_option(&chosen[i]) && !arguments_option(chosen[i].value, settings, NULL))
            continue;
        taken[i] = true;
        if (is_option(&chosen[i]) &&
            !arguments_settings(&(arguments){.given = &chosen[i], .given_count = 1}, settings, NULL,
                                error))
            return false;
    }
    return true;
}

static bool same_settings(const retecs_settings *a, const retecs_settings *b) {
    FOR_EACH_SETTING(which, a)
        if (setting_differs(which, a, b))
            return false;
    return true;
}

/* Options and policies would otherwise repeat each agent that has no use for them. */
static size_t drop_repeats(retecs_settings *combinations, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(combinations[i].agent->flags & FOLLOWS_POLICY)) {
            retecs_settings_set(&combinations[i], "policy", setting_find("policy", NULL)->initial,
                                NULL);
        }
        size_t same = 0;
        while (same < kept && !same_settings(&combinations[same], &combinations[i]))
            same++;
        if (same == kept)
            combinations[kept++] = combinations[i];
    }
    return kept;
}

/* Every combination, with the setting given last changing fastest. The caller frees them. */
static retecs_settings *grid_expand(const arguments *args, const retecs_settings *base,
                                    size_t *count, retecs_error *error) {
    axis axes[MOST_AXES] = {0};
    bool taken[MOST_AXES] = {0};
    size_t axis_count = 0;
    retecs_settings *combinations = gather_axes(args, axes, &axis_count, count, error)
                                        ? allocate(*count, sizeof *combinations, error)
                                        : NULL;
    bool ok = combinations != NULL;
    for (size_t i = 0; ok && i < *count; i++)
        combinations[i] = *base;
    for (size_t i = 0; ok && i < *count; i++)
        ok = combine(args, axes, axis_count, i, taken, &combinations[i], error);
    size_t with_options = 0; /* its agent knows the nearest name */
    while (ok && with_options + 1 < *count && !combinations[with_options].option_count)
        with_options++;
    for (size_t i = 0; ok && i < axis_count; i++)
        ok = taken[i] || arguments_option(axes[i].first.value, &combinations[with_options], error);
    if (ok && (argument(args, "option") || argument(args, "policy")))
        *count = drop_repeats(combinations, *count);
    for (size_t i = 0; i < axis_count; i++)
        names_free(&axes[i].values);
    if (ok)
        return combinations;
    free(combinations);
    return NULL;
}

/* ---- `retecs compare`: a grid of settings over data sets and seeds. */

/* For the latest `count` cells. The history is gone through only where the budget or the knowledge
 * changes. */
static bool note_what_bends(const study *work, size_t count, dataset *data, retecs_error *error) {
    const retecs_settings *before = NULL;
    for (size_t cell = work->cell_count - count; cell < work->cell_count; cell++) {
        const retecs_settings *const now = &work->cells[cell].settings;
        const bool same = before && before->knowledge == now->knowledge &&
                          before->budget == now->budget && before->time_limit == now->time_limit;
        if (!same && !note_bent_scores(data->history, now, &data->notes, error))
            return false;
        before = now;
    }
    return true;
}

/* Tables for people show a costly metric only if it is the tested one. */
static bool writes_every_metric(const arguments *args) {
    const bool is_for_scripts =
        argument_is(args, "format", "csv") || argument_is(args, "format", "json");
    return is_for_scripts || argument(args, "raw") || argument(args, "shard");
}

static bool build_grid(const arguments *args, char *const *paths, size_t path_count,
                       study_session *session, retecs_error *error) {
    size_t count = 0;
    const char *const agent_path = argument(args, "load-agent");
    retecs_settings base;
    settings_init(&base);
    sha256_text agent_hash = {""};
    cJSON *const agent =
        agent_path ? agent_file_read(&(source_spec){.path = agent_path}, &agent_hash, error) : NULL;
    const bool loaded = !agent_path || (agent && agent_file_settings(agent, &base, error));
    retecs_settings *combinations = loaded ? grid_expand(args, &base, &count, error) : NULL;
    arguments wider = *args;
    for (size_t i = 0; combinations && i < count; i++)
        want_columns(&wider.reading, &combinations[i]);
    bool ok = combinations && study_session_begin(session, &wider, paths, path_count, error);
    session->work.saved_agent = session->saved_agent = agent;
    session->work.agent_hash = agent_hash;
    session->work.wants_every_metric = writes_every_metric(args);
    for (size_t set = 0; ok && set < session->set_count; set++) {
        dataset *const data = session->sets[set];
        data->notes.count = 0; /* they have been printed, and warnings of leaks may follow */
        for (size_t i = 0; ok && i < count; i++)
            ok = study_add(&session->work, data, &combinations[i], error);
        ok = ok && note_what_bends(&session->work, count, data, error);
        print_notes(data->name, &data->notes);
    }
    free(combinations);
    return ok;
}

static bool choose_baselines(const arguments *args, const study *work, study_summary *summary,
                             retecs_error *error) {
    const char *choices[MAX_SETTINGS];
    size_t count = 0;
    for (size_t i = 0; i < args->given_count && count < MAX_SETTINGS; i++) {
        if (strcmp(args->given[i].name, "baseline") == 0)
            choices[count++] = args->given[i].value;
    }
    bool ok = summary_choose_baselines(summary, work, choices, count, error);
    for (size_t i = 0; ok && i < args->given_count; i++) {
        if (strcmp(args->given[i].name, "label") == 0)
            ok = summary_add_label(summary, args->given[i].value, error);
    }
    summary->cross_validates = argument(args, "cross-validate") != NULL;
    return ok && (!summary->cross_validates || can_cross_validate(work, error));
}

static bool write_figures_alone(const study_summary *summary, report to, retecs_error *error) {
    to.out = fopen("/dev/null", "w");
    if (!to.out)
        return FAIL(error, "cannot open /dev/null: %s", strerror(errno));
    summary_report(summary, &to);
    fclose(to.out);
    return report_end(&to, error);
}

static bool write_results(const arguments *args, study_session *session, study_summary *summary,
                          retecs_error *error) {
    if (argument(args, "explore"))
        return explore_study(args, &session->work, error);
    if ((summary->cross_validates && !can_cross_validate(&session->work, error)) ||
        !summary_compute(summary, error))
        return false;
    if (summary->cross_validates && argument_is(args, "format", "csv"))
        print_note("note: CSV has no place for --cross-validate; the other formats have");
    report text = chosen_report(args);
    report page = {.out = session->page.file, .html = true};
    if (page.out) {
        report_begin(&page, "A comparison by retecs");
        summary_report(summary, &page);
        report_provenance(&page, &session->work, &session->work.cells[0].settings, summary->varies,
                          args->words);
        if (!report_end(&page, error))
            return false;
    }
    if (text.figure_folder &&
        (argument_is(args, "format", "json") || argument_is(args, "format", "csv")) &&
        !write_figures_alone(summary, text, error))
        return false;
    if (argument_is(args, "format", "json"))
        return summary_write_json(summary, stdout, error);
    if (argument_is(args, "format", "csv")) {
        summary_write_csv(summary, stdout);
    } else {
        summary_report(summary, &text);
    }
    return report_end(&text, error);
}

static bool write_raw_line(void *context, const study *work, size_t job, retecs_error *error) {
    const study_session *const session = context;
    raw_write_run(session->raw, work, session->grid_id, job);
    return fflush(session->raw) == 0 ||
           FAIL(error, "cannot write %s: %s", session->raw_name, strerror(errno));
}

static bool parse_shard(const char *text, study_options *options, retecs_error *error) {
    const size_t length = strcspn(text, "/");
    uint64_t share;
    uint64_t shares;
    if (!text[length] || !unsigned_parse(short_format("%.*s", (int)length, text).text, &share) ||
        !unsigned_parse(text + length + 1, &shares) || share < 1 || share > shares ||
        shares > MOST_JOBS)
        return FAIL_USAGE(error, "--shard takes K/N with K from 1 to N, not '%.60s'", text);
    options->shard = (size_t)share - 1;
    options->shards = (size_t)shares;
    return true;
}

static bool open_raw(const arguments *args, study_session *session, retecs_error *error) {
    const char *const path = argument(args, "raw");
    if (!path && !argument(args, "shard"))
        return true;
    snprintf(session->grid_id, sizeof session->grid_id, "%s", raw_grid_id(&session->work).text);
    session->options.finished = write_raw_line;
    size_t resumed = 0;
    const bool to_file = path && strcmp(path, "-") != 0;
    session->raw_name = to_file ? path : "to standard output";
    session->raw = to_file ? raw_resume(&session->work, path, &resumed, error) : stdout;
    if (!to_file)
        raw_write_header(stdout, &session->work);
    if (resumed)
        print_note("note: resuming: %s holds %zu of the runs", path, resumed);
    return session->raw != NULL;
}

static void check_repeatability(const study_session *session) {
    const study_cell *const cells = session->work.cells;
    for (size_t i = 0; i < session->work.cell_count / session->set_count; i++) {
        if (!i || cells[i].settings.agent != cells[i - 1].settings.agent ||
            cells[i].settings.reward_program != cells[i - 1].settings.reward_program)
            warn_if_unrepeatable(&(run_input){.data = session->sets[0]}, &cells[i].settings);
    }
}

/* A file for --raw is written first, and what cannot be read twice is run first. */
static bool fills_in_explorer(const arguments *args, const study_session *session) {
    bool fills = argument(args, "explore") && !session->raw;
    for (size_t i = 0; i < args->operand_count; i++)
        fills &= can_be_reopened(args->operands[i], NULL);
    return fills;
}

static bool check_exploring(const arguments *args, retecs_error *error) {
    static const char *const printing[] = {"format", "report",         "figures",
                                           "shard",  "cross-validate", "label"};
    static const char *const showing[] = {"keys", "screenshot", "size"};
    const bool explores = argument(args, "explore") != NULL;
    for (size_t i = 0; i < (explores ? COUNT_OF(printing) : COUNT_OF(showing)); i++) {
        const char *const name = explores ? printing[i] : showing[i];
        if (argument(args, name)) {
            return FAIL_USAGE(error, "--%s %s --explore", name,
                              explores ? "cannot go with" : "needs");
        }
    }
    return true;
}

static bool run_grid(const arguments *args, study_session *session, study_summary *summary,
                     retecs_error *error) {
    const char *const shard = argument(args, "shard");
    if (!args->operand_count) {
        return FAIL_USAGE(error, "an argument is missing; usage: retecs compare %s",
                          args->which->usage);
    }
    if (shard && (argument(args, "report") || argument(args, "figures"))) {
        return FAIL_USAGE(
            error,
            "a shard has only some of the runs; give --report to --merge, and --figures too");
    }
    const bool ok = build_grid(args, args->operands, args->operand_count, session, error) &&
                    (!shard || parse_shard(shard, &session->options, error)) &&
                    study_prepare(&session->work, session->runs, error) &&
                    choose_baselines(args, &session->work, summary, error) &&
                    open_raw(args, session, error) &&
                    (fills_in_explorer(args, session) || study_session_run(session, error));
    if (ok)
        check_repeatability(session);
    return ok && (shard || session->raw == stdout || write_results(args, session, summary, error));
}

/* Shards say all that is needed. If the data is given too, the command's grid must be theirs. */
static bool merge_shards(const arguments *args, study_session *session, study_summary *summary,
                         retecs_error *error) {
    if (argument(args, "shard") || argument(args, "raw")) {
        return FAIL_USAGE(
            error,
            "--merge reads the shards given as arguments, and cannot go with --shard or --raw");
    }
    char **paths = allocate(2 * args->operand_count, sizeof *paths, error);
    if (!paths)
        return false;
    char **const data = paths + args->operand_count;
    size_t shards = 0;
    size_t sets = 0;
    for (size_t i = 0; i < args->operand_count; i++) {
        *(raw_is_raw_file(args->operands[i]) ? &paths[shards++] : &data[sets++]) =
            args->operands[i];
    }
    bool ok = (shards || FAIL_USAGE(error, "--merge needs the files that --shard wrote, unedited, "
                                           "as arguments; none of these has their header")) &&
              build_grid(args, data, sets, session, error);
    const short_text asked = raw_grid_id(&session->work);
    study_free(&session->work);
    session->work = (study){.tested = session->work.tested};
    ok = ok && raw_merge(&session->work, paths, shards, error) &&
         (!sets || strcmp(asked.text, raw_grid_id(&session->work).text) == 0 ||
          FAIL(error, "the shards belong to another grid than this data and these settings"));
    free(paths);
    return ok && choose_baselines(args, &session->work, summary, error) &&
           write_results(args, session, summary, error);
}

static bool compare(const arguments *args, retecs_error *error) {
    study_session session = {0};
    study_summary summary = {0};
    const bool ok =
        check_exploring(args, error) &&
        (argument(args, "merge") ? merge_shards : run_grid)(args, &session, &summary, error);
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
    {"screenshot", "FILE", "likewise"},
    {"size", "COLUMNSxLINES", "likewise"},
    REPORT_FLAG,
    FIGURES_FLAG,
    {"raw", "FILE", "write a line for each run as it ends; a file that exists is resumed"},
    {"shard", "K/N", "do share K of N, and write it as --raw does, by default to standard output"},
    {"merge", NULL, "take the arguments as shards, and give the result of the whole grid"},
    {0},
};

const command compare_command = {
    "compare",
    "DATA... [settings, as lists] [flags]",
    "Repeat runs over a grid of settings, with intervals and tests.\nAny setting takes a comma "
    "list or may be repeated; formulas can only be repeated.",
    flags,
    TAKES_SETTINGS | TAKES_READING,
    0,
    SIZE_MAX,
    compare};
