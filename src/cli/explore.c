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

enum { SCREENSHOT_WIDTH = 120, SCREENSHOT_HEIGHT = 36, LARGEST_SCREEN = 1000 };

static bool is_screen_length(unsigned long length) {
    return length >= 1 && length <= LARGEST_SCREEN;
}

static bool parse_size(const char *text, terminal_options *terminal, retecs_error *error) {
    char *end;
    const unsigned long width = strtoul(text, &end, 10);
    unsigned long height = 0;
    if (*end == 'x')
        height = strtoul(end + 1, &end, 10);
    if (*end || !is_screen_length(width) || !is_screen_length(height)) {
        return FAIL_USAGE(
            error, "--size takes COLUMNSxLINES, each from 1 to %d, such as 120x36; not '%.40s'",
            LARGEST_SCREEN, text);
    }
    terminal->width = (int)width;
    terminal->height = (int)height;
    return true;
}

static const char *first_operand_or(const arguments *args, const char *otherwise) {
    return args->operand_count ? args->operands[0] : otherwise;
}

/* The settings start again from the lesson's, and the flags override those. */
static bool apply_lesson(const arguments *args, const lesson *taught, dataset *data,
                         retecs_settings *settings, retecs_error *error) {
    if (!taught || !taught->settings)
        return true;
    settings_init(settings);
    if (!settings_use_data(settings, data, error))
        return false;
    if (!settings_from_json(taught->settings, settings, NULL, error))
        return false;
    if (!arguments_settings(args, settings, NULL, error))
        return false;
    if (!settings_follow_changes(settings, data, error))
        return false;
    return provide_columns(data, settings, error);
}

static void warn_of_leaks(const dataset *data, const retecs_settings *settings) {
    if (!leaking_column(data, settings))
        return;
    for (size_t i = 0; i < data->notes.count; i++) {
        if (data->notes.is_warning[i])
            print_note("warning: %s", data->notes.text[i]);
    }
}

static document *open_history(const arguments *args, const char *path, const lesson *taught,
                              retecs_error *error) {
    run_input input;
    retecs_settings settings;
    bool ok = arguments_input(args, path, true, &input, &settings, error);
    if (ok)
        ok = apply_lesson(args, taught, input.data, &settings, error);
    if (!ok) {
        run_input_close(&input);
        return NULL;
    }
    warn_of_leaks(input.data, &settings);
    return document_of_input(&input, &settings, error);
}

static document *open_data(const arguments *args, const lesson *taught, retecs_error *error) {
    if (taught) {
        if (!args->operand_count && !lesson_check_history(taught->history, error))
            return NULL;
        return open_history(args, first_operand_or(args, taught->history), taught, error);
    }

    const char *const path = first_operand_or(args, DEFAULT_SAMPLE);
    if (raw_is_raw_file(path))
        return document_of_raw(args->operands, args->operand_count, &args->reading, error);
    return open_history(args, path, NULL, error);
}

static bool changes_settings(const given_flag *given) {
    if (!given->setting)
        return flag_is(given, "config") || flag_is(given, "option");
    /* Beside a workspace, naming a program only allows the workspace to run it. */
    const bool allows_program = is_agent_or_reward(given->setting) && names_a_program(given->value);
    return !allows_program;
}

static document *open_workspace(const arguments *args, const char *path, retecs_error *error) {
    for (size_t i = 0; i < args->given_count; i++) {
        if (changes_settings(&args->given[i])) {
            error_set(error, RETECS_BAD_USAGE,
                      "--%s cannot go with --workspace, which holds its own settings",
                      args->given[i].name);
            return NULL;
        }
    }

    const char *const data_path = first_operand_or(args, NULL);
    document *const opened =
        document_of_workspace(path, data_path, argument(args, "load-agent"), error);
    if (opened && opened->notice[0])
        print_note("%s", opened->notice);
    return opened;
}

static bool ask_consent(const consent *wanted, retecs_error *error) {
    print_note("%s", wanted->question);
    fputs("Type y for yes: ", stderr);
    char line[16];
    const char *const answer = fgets(line, sizeof line, stdin);
    const bool agrees = answer && (answer[0] == 'y' || answer[0] == 'Y');
    if (!agrees)
        return FAIL(error, "nothing was opened");
    return consent_give(wanted, error);
}

/* `opened` is NULL if the attempt to open `path` has failed. */
static bool needs_consent(const document *opened, const char *path, consent *wanted) {
    if (opened)
        return consent_needed_to_load(opened, wanted);
    return consent_needed_to_run(path, wanted);
}

/* A script cannot be asked. There, naming the program with --agent or --reward vouches for the file
 * too. */
static bool can_ask_user(const arguments *args, const lesson *taught) {
    if (taught || has_argument(args, "screenshot"))
        return false;
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
}

/* A file that names a program fails to open until the user allows that program. It is then tried
 * again, and may turn out to name another. */
static document *open_with_consent(const arguments *args, const lesson *taught,
                                   retecs_error *error) {
    const char *const workspace_path = argument(args, "workspace");
    const char *const path = workspace_path ? workspace_path : first_operand_or(args, "");
    const bool can_ask = can_ask_user(args, taught);
    for (;;) {
        consent_begin();
        document *const opened = workspace_path ? open_workspace(args, workspace_path, error)
                                                : open_data(args, taught, error);
        consent wanted;
        if (!can_ask || !needs_consent(opened, path, &wanted))
            return opened;
        if (!ask_consent(&wanted, error)) {
            document_free(opened);
            return NULL;
        }
        if (opened)
            return opened;
    }
}

static bool apply_position(const arguments *args, size_t cycles, position *at,
                           retecs_error *error) {
    if (!argument_count(args, "cycle", 1, cycles, &at->cycle, error))
        return false;
    const char *const phase = argument(args, "phase");
    if (!phase)
        return true;
    at->in_update = true;
    return name_find("phase", phase, phase_name_at, &at->phase, error);
}

static bool apply_play(const arguments *args, document *opened, retecs_error *error) {
    if (!has_argument(args, "play"))
        return true;
    static const char *const clashing[] = {"cycle", "phase", "view", "tour", "lesson", "record"};
    const char *const clash = first_given(args, clashing, COUNT_OF(clashing));
    if (clash) {
        return FAIL_USAGE(
            error, "--%s cannot go with --play, which starts at the first unplayed cycle", clash);
    }
    return game_set_up(opened, error);
}

static bool choose_theme(const arguments *args, const workspace *start, theme *colours,
                         retecs_error *error) {
    const char *name = argument(args, "theme");
    if (!name) {
        /* A workspace opens even if its theme is gone. */
        if (start->theme_name && theme_load(start->theme_name, colours, NULL))
            return true;
        name = getenv("RETECS_THEME");
    }
    if (!name || !name[0])
        name = "default";
    return theme_load(name, colours, error);
}

/* Flags that only say how to show the explorer do not count as asking for something. */
static bool asks_for_nothing(const arguments *args) {
    for (size_t i = 0; i < args->given_count; i++) {
        if (!has_line("screenshot\nsize\ntheme\nascii\nkeys\n", args->given[i].name))
            return false;
    }
    return !args->operand_count;
}

static explorer_options options_of(const arguments *args, const lesson *taught,
                                   const theme *colours) {
    const terminal_options terminal = {
        .headless = has_argument(args, "screenshot"),
        .width = SCREENSHOT_WIDTH,
        .height = SCREENSHOT_HEIGHT,
        .ascii = has_argument(args, "ascii"),
    };
    return (explorer_options){
        .view = argument(args, "view"),
        .cycle_given = has_argument(args, "cycle"),
        .look = colours,
        .welcomes = asks_for_nothing(args),
        .keys = argument(args, "keys"),
        .screenshot = argument(args, "screenshot"),
        .terminal = terminal,
        .taught = taught,
        .record = argument(args, "record"),
    };
}

/* Applies the flags that need the open document, and checks that it can be shown. */
static bool prepare_document(const arguments *args, const lesson *taught, document *opened,
                             theme *colours, retecs_error *error) {
    if (!choose_theme(args, opened->workspace, colours, error))
        return false;
    const size_t cycles = opened->input.data->history->cycles;
    if (taught && !lesson_check_cycles(taught, cycles, error))
        return false;
    if (!apply_position(args, cycles, &opened->workspace->start.at, error))
        return false;
    if (!apply_play(args, opened, error))
        return false;
    if (!has_argument(args, "screenshot") && !isatty(STDOUT_FILENO)) {
        return FAIL_USAGE(error,
                          "standard output is not a terminal; use `retecs run DATA` for results "
                          "as text, or --screenshot -");
    }
    return true;
}

/* Explores the study, or what the arguments name if `grid` is NULL. */
static bool explore_with(const arguments *args, const lesson *taught, study *grid,
                         retecs_error *error) {
    theme colours;
    explorer_options options = options_of(args, taught, &colours);
    const char *const size = argument(args, "size");
    if (size && !parse_size(size, &options.terminal, error))
        return false;
    if (!arguments_check_output(args, "screenshot", error))
        return false;

    document *const opened =
        grid ? document_of_study(grid, &args->reading, argument(args, "load-agent"), error)
             : open_with_consent(args, taught, error);
    if (!opened)
        return false;
    if (!prepare_document(args, taught, opened, &colours, error)) {
        document_free(opened);
        return false;
    }
    return explore(opened, &options, error);
}

bool explore_study(const arguments *args, study *grid, retecs_error *error) {
    return explore_with(args, NULL, grid, error);
}

static bool list_lessons(retecs_error *error) {
    for (const bundled_file *file = bundled_lessons; file->name; file++) {
        lesson *const listed = lesson_open(file->name, error);
        if (!listed)
            return false;
        printf("%-16s%s\n", file->name, listed->title);
        lesson_free(listed);
    }
    return true;
}

static bool take_lesson(const arguments *args, const char *name, retecs_error *error) {
    lesson *const taught = lesson_open(name, error);
    if (!taught)
        return false;
    const bool ok = explore_with(args, taught, NULL, error);
    lesson_free(taught);
    return ok;
}

static bool check_arguments(const arguments *args, retecs_error *error) {
    if (args->operand_count > 1 && !raw_is_raw_file(args->operands[0])) {
        return FAIL_USAGE(error, "unexpected argument '%.200s'; only shards can be opened together",
                          args->operands[1]);
    }
    if (has_argument(args, "lesson") && has_argument(args, "tour"))
        return FAIL_USAGE(error, "--tour is --lesson tour; give one of them");

    static const char *const other_starts[] = {"lesson", "tour", "workspace", "load-agent"};
    if (has_argument(args, "record") && first_given(args, other_starts, COUNT_OF(other_starts))) {
        return FAIL_USAGE(
            error,
            "--record starts from a history and settings, not a lesson, workspace or saved agent");
    }
    return arguments_check_output(args, "record", error);
}

static bool explore_data(const arguments *args, retecs_error *error) {
    if (!check_arguments(args, error))
        return false;
    if (argument_is(args, "lesson", "list"))
        return list_lessons(error);
    const char *const lesson_name = has_argument(args, "tour") ? "tour" : argument(args, "lesson");
    if (lesson_name)
        return take_lesson(args, lesson_name, error);
    return explore_with(args, NULL, NULL, error);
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
    .name = "explore",
    .usage = "[DATA] [settings] [flags]",
    .summary =
        "Step through a history in the terminal.\n"
        "DATA is a CSV file, a state folder, or a synthetic sample: sample:mixed (the default),\n"
        "sample:persistent, sample:flaky, sample:shift, sample:churn, sample:rare, sample:changes, "
        "sample:commits or\n"
        "sample:tiny. What `compare --raw` or its shards wrote opens as a sweep.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .max_operands = SIZE_MAX,
    .run = explore_data,
};
