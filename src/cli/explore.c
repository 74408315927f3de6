/* `retecs explore`: opens the data or a workspace in the terminal. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/strings.h"
#include "cli/command.h"
#include "engine/settings/program_names.h"
#include "explorer/game/game.h"
#include "explorer/workspace/document.h"
#include "io/csv/feature_columns.h"
#include "io/store/bundled.h"
#include "io/store/settings_io.h"
#include "study/raw.h"
#include "tui/session.h"

enum { LARGEST_SCREEN = 1000 };

static bool parse_size(const char *text, terminal_options *terminal, retecs_error *error) {
    char *end;
    const unsigned long width = strtoul(text, &end, 10);
    const unsigned long height = *end == 'x' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || !width || !height || width > LARGEST_SCREEN || height > LARGEST_SCREEN) {
        return FAIL_USAGE(
            error, "--size takes COLUMNSxLINES, each from 1 to %d, such as 120x36; not '%.40s'",
            LARGEST_SCREEN, text);
    }
    terminal->width = (int)width;
    terminal->height = (int)height;
    return true;
}

/* Flags go over the lesson's settings. */
static bool apply_lesson(const arguments *args, const lesson *taught, run_input *opened,
                         retecs_settings *settings, retecs_error *error) {
    if (!taught || !taught->settings)
        return true;
    settings_init(settings);
    return settings_use_data(settings, opened->data, error) &&
           settings_from_json(taught->settings, settings, NULL, error) &&
           arguments_settings(args, settings, NULL, error) &&
           settings_follow_changes(settings, opened->data, error) &&
           provide_columns(opened->data, settings, error);
}

static document *open_fresh(const arguments *args, const lesson *taught, retecs_error *error) {
    const char *const path = args->operand_count ? args->operands[0]
                             : taught            ? taught->history
                                                 : DEFAULT_SAMPLE;
    if (taught && !args->operand_count && !lesson_check_history(path, error))
        return NULL;
    if (!taught && raw_is_raw_file(path))
        return document_of_raw(args->operands, args->operand_count, &args->reading, error);
    run_input opened;
    retecs_settings settings;
    if (arguments_input(args, path, true, &opened, &settings, error) &&
        apply_lesson(args, taught, &opened, &settings, error)) {
        const char *const leaking = leaking_column(opened.data, &settings);
        for (size_t i = 0; leaking && i < opened.data->notes.count; i++) {
            if (opened.data->notes.is_warning[i])
                print_note("warning: %s", opened.data->notes.text[i]);
        }
        return document_of_input(&opened, &settings, error);
    }
    run_input_close(&opened);
    return NULL;
}

static document *open_saved(const arguments *args, retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!given->which && strcmp(given->name, "config") != 0 &&
            strcmp(given->name, "option") != 0)
            continue;
        if (given->which && (given->which->type == SET_AGENT || given->which->type == SET_REWARD) &&
            names_a_program(given->value))
            continue; /* it allows that one */
        error_set(error, RETECS_BAD_USAGE,
                  "--%s cannot go with --workspace, which holds its own settings", given->name);
        return NULL;
    }
    document *const opened = document_of_workspace(argument(args, "workspace"),
                                                   args->operand_count ? args->operands[0] : NULL,
                                                   argument(args, "load-agent"), error);
    if (opened && opened->notice[0])
        print_note("%s", opened->notice);
    return opened;
}

static bool user_agrees(const consent *wanted, retecs_error *error) {
    char answer[16];
    print_note("%s", wanted->question);
    fputs("Type y for yes: ", stderr);
    return (fgets(answer, sizeof answer, stdin) && (answer[0] == 'y' || answer[0] == 'Y'))
               ? consent_give(wanted, error)
               : FAIL(error, "nothing was opened");
}

/* A script cannot be asked. There, naming the program with --agent or --reward vouches for the file
 * too. */
static document *open_with_consent(const arguments *args, const lesson *taught,
                                   retecs_error *error) {
    const char *const saved = argument(args, "workspace");
    const char *const path = saved ? saved : args->operand_count ? args->operands[0] : "";
    const bool can_ask =
        !taught && !argument(args, "screenshot") && isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
    for (consent wanted;;) {
        consent_begin();
        document *const opened = saved ? open_saved(args, error) : open_fresh(args, taught, error);
        if (!can_ask || !(opened ? consent_needed_to_load(opened, &wanted)
                                 : consent_needed_to_run(path, &wanted)))
            return opened;
        const bool agreed = user_agrees(&wanted, error);
        if (agreed && opened)
            return opened;
        document_free(opened);
        if (!agreed)
            return NULL;
    }
}

static bool apply_position(const arguments *args, const run_input *opened, position *at,
                           retecs_error *error) {
    const char *const phase = argument(args, "phase");
    if (!argument_count(args, "cycle", 1, opened->data->history->cycles, &at->cycle, error))
        return false;
    at->in_update |= phase != NULL;
    return !phase || name_find("phase", phase, phase_name_at, &at->phase, error);
}

static bool apply_play(const arguments *args, document *opened, retecs_error *error) {
    if (!argument(args, "play"))
        return true;
    static const char *const clashing[] = {"cycle", "phase", "view", "tour", "lesson", "record"};
    for (size_t i = 0; i < COUNT_OF(clashing); i++) {
        if (argument(args, clashing[i])) {
            return FAIL_USAGE(
                error, "--%s cannot go with --play, which starts at the first unplayed cycle",
                clashing[i]);
        }
    }
    return game_set_up(opened, error);
}

/* A workspace opens even if its theme is gone. */
static bool choose_theme(const arguments *args, const workspace *start, theme *colours,
                         retecs_error *error) {
    const char *name = argument(args, "theme");
    if (!name && start->theme_name && theme_load(start->theme_name, colours, NULL))
        return true;
    if (!name)
        name = getenv("RETECS_THEME");
    return theme_load(name && name[0] ? name : "default", colours, error);
}

/* Flags that only say how to show it do not count. */
static bool asks_for_nothing(const arguments *args) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!has_line("screenshot\nsize\ntheme\nascii\nkeys\n", given->name))
            return false;
    }
    return !args->operand_count;
}

/* Without a study, it opens what the arguments name. */
static bool explore_with(const arguments *args, const lesson *taught, study *work,
                         retecs_error *error) {
    theme colours;
    const char *const screenshot = argument(args, "screenshot");
    const char *const size = argument(args, "size");
    explorer_options options = {
        .view = argument(args, "view"),
        .cycle_given = argument(args, "cycle") != NULL,
        .look = &colours,
        .welcomes = asks_for_nothing(args),
        .keys = argument(args, "keys"),
        .screenshot = screenshot,
        .terminal = {screenshot != NULL, 120, 36, argument(args, "ascii") != NULL},
        .taught = taught,
        .record = argument(args, "record")};
    if ((size && !parse_size(size, &options.terminal, error)) ||
        !arguments_check_output(args, "screenshot", error))
        return false;
    document *const opened =
        work ? document_of_study(work, &args->reading, argument(args, "load-agent"), error)
             : open_with_consent(args, taught, error);
    if (opened && choose_theme(args, opened->start, &colours, error) &&
        (!taught || lesson_check_cycles(taught, opened->input.data->history->cycles, error)) &&
        apply_position(args, &opened->input, &opened->start->start.at, error) &&
        apply_play(args, opened, error) &&
        (screenshot || isatty(STDOUT_FILENO) ||
         FAIL_USAGE(error, "standard output is not a terminal; use `retecs run DATA` for results "
                           "as text, or --screenshot -")))
        return explore(opened, &options, error);
    document_free(opened);
    return false;
}

bool explore_study(const arguments *args, study *work, retecs_error *error) {
    return explore_with(args, NULL, work, error);
}

static bool list_lessons(retecs_error *error) {
    for (const bundled_file *file = bundled_lessons; file->name; file++) {
        lesson *const each = lesson_open(file->name, error);
        if (!each)
            return false;
        printf("%-16s%s\n", file->name, each->title);
        lesson_free(each);
    }
    return true;
}

static bool explore_data(const arguments *args, retecs_error *error) {
    for (size_t i = 1; i < args->operand_count; i++) {
        if (!raw_is_raw_file(args->operands[0])) {
            return FAIL_USAGE(error,
                              "unexpected argument '%.200s'; only shards can be opened together",
                              args->operands[i]);
        }
    }
    const char *name = argument(args, "lesson");
    if (name && argument(args, "tour"))
        return FAIL_USAGE(error, "--tour is --lesson tour; give one of them");
    if (argument(args, "tour"))
        name = "tour";
    if (argument(args, "record") &&
        (name || argument(args, "workspace") || argument(args, "load-agent"))) {
        return FAIL_USAGE(
            error,
            "--record starts from a history and settings, not a lesson, workspace or saved agent");
    }
    if (!arguments_check_output(args, "record", error))
        return false;
    if (name && strcmp(name, "list") == 0)
        return list_lessons(error);
    lesson *const taught = name ? lesson_open(name, error) : NULL;
    const bool ok = (!name || taught) && explore_with(args, taught, NULL, error);
    lesson_free(taught);
    return ok;
}

static const flag flags[] = {
    {"tour", NULL, "a guided walk for a first visit"},
    {"play", NULL, "be the agent: order each cycle's tests with the verdicts hidden"},
    {"lesson", "NAME|FILE", "take a lesson; `list` names the built-in ones"},
    {"record", "FILE", "record a lesson: the command :note TEXT adds each step"},
    {"cycle", "N", "start at this cycle"},
    {"phase", "NAME", "observe, prioritize, schedule, execute, reward or learn"},
    {"view", "NAME", "start in this view, named as its tab is, in lower case"},
    {"theme", "NAME|FILE", "default, dark, light, colour-blind, high-contrast, mono, or your own"},
    {"ascii", NULL, "draw with ASCII only"},
    {"workspace", "FILE", "reopen a workspace, which the key w writes"},
    {"load-agent", "FILE", "go on from a saved agent"},
    {"keys", "KEYS", "play keys as if typed, such as 'lll/boot<Enter>'"},
    {"screenshot", "FILE",
     "write the screen as text (- prints it), or as a picture if FILE ends in .svg, .png or .pdf, "
     "and exit"},
    {"size", "COLUMNSxLINES", "the screenshot's size (default 120x36)"},
    {0},
};

const command explore_command = {
    "explore",
    "[DATA] [settings] [flags]",
    "Step through a history in the terminal.\nDATA is a CSV file, a state folder, or a synthetic "
    "sample: sample:mixed (the default),\nsample:persistent, sample:flaky, sample:shift, "
    "sample:churn, sample:rare, sample:changes, sample:commits or\n"
    "sample:tiny. What `compare --raw` or its shards wrote opens as a sweep.",
    flags,
    TAKES_SETTINGS | TAKES_READING,
    0,
    SIZE_MAX,
    explore_data};
