/* `retecs explore`: opens the data or a workspace in the terminal. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "io/store/bundled.h"
#include "tui/explorer.h"

enum { LARGEST_SCREEN = 1000, NOTICE_SIZE = 1024 };

static bool parse_size(const char *text, terminal_options *terminal, retecs_error *error) {
    char *end;
    const unsigned long width = strtoul(text, &end, 10), height = *end == 'x' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || !width || !height || width > LARGEST_SCREEN || height > LARGEST_SCREEN)
        return FAIL_USAGE(error, "--size takes COLUMNSxLINES, each from 1 to %d, such as 120x36; not '%.40s'",
                          LARGEST_SCREEN, text);
    terminal->width = (int)width;
    terminal->height = (int)height;
    return true;
}

static bool open_fresh(const arguments *args, workspace *start, subject *opened, char *notice, retecs_error *error) {
    retecs_settings settings;
    if (!arguments_subject(args, args->operand_count ? args->operands[0] : DEFAULT_SAMPLE, true, opened, &settings,
                           error))
        return false;
    start->start.runs[start->start.run_count++] = recipe_of(&settings);
    start->start.at = (position){.cycle = 1, .phase = PHASE_LEARN};
    const note_list *const notes = &opened->data->notes;
    if (notes->count)
        text_append(notice, NOTICE_SIZE, "Note: %s%s", notes->text[0], notes->count > 1 ? " (i shows more)" : "");
    return true;
}

/* A file that has moved is looked for beside the workspace. */
static void locate(const char *stored, const char *workspace_path, char *path, size_t size) {
    const char *const name = strrchr(stored, '/'), *const slash = strrchr(workspace_path, '/');
    snprintf(path, size, "%.*s%s", slash ? (int)(slash - workspace_path + 1) : 0, workspace_path, name ? name + 1 : "");
    if (!name || access(stored, F_OK) == 0 || access(path, F_OK) != 0) snprintf(path, size, "%s", stored);
}

static bool open_saved(const arguments *args, workspace *start, subject *opened, char *notice, retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++)
        if (given->which || strcmp(given->name, "config") == 0)
            return FAIL_USAGE(error, "--%s cannot go with --workspace, which holds its own settings", given->name);
    char data[4096], agent[4096];
    locate(start->data_path, argument(args, "workspace"), data, sizeof data);
    if (start->agent_path) locate(start->agent_path, argument(args, "workspace"), agent, sizeof agent);
    const char *const agent_path = argument(args, "load-agent") ? argument(args, "load-agent")
                                   : start->agent_path          ? agent
                                                                : NULL;
    retecs_settings unused;
    settings_init(&unused);
    start->reading.hash = true;
    if (!subject_open(opened, args->operand_count ? args->operands[0] : data, &start->reading, agent_path, &unused,
                      error))
        return FAIL_WITHIN(error, "the workspace's data (if it has moved, give its path as an argument)");
    if (strcmp(opened->data->hash.hex, start->data_hash) != 0)
        text_append(notice, NOTICE_SIZE,
                    "The data has changed since this workspace was written, so results may differ. ");
    if (start->agent_hash && strcmp(opened->agent_hash.hex, start->agent_hash) != 0)
        text_append(notice, NOTICE_SIZE, "The loaded agent has changed since this workspace was written.");
    if (notice[0]) print_note("%s", notice);
    return true;
}

static bool apply_position(const arguments *args, const subject *opened, position *at, retecs_error *error) {
    const char *const phase = argument(args, "phase");
    if (!argument_count(args, "cycle", 1, opened->data->history->cycles, &at->cycle, error)) return false;
    return !phase || name_find("phase", phase, phase_name_at, &at->phase, error);
}

/* A workspace opens even if its theme is gone. */
static bool choose_theme(const arguments *args, const workspace *start, theme *colours, retecs_error *error) {
    const char *name = argument(args, "theme");
    if (!name && start->theme_name && theme_load(start->theme_name, colours, NULL)) return true;
    if (!name) name = getenv("RETECS_THEME");
    return theme_load(name && name[0] ? name : "default", colours, error);
}

static bool explore_data(const arguments *args, retecs_error *error) {
    char notice[NOTICE_SIZE] = "";
    theme colours;
    subject opened = {0};
    const char *const screenshot = argument(args, "screenshot"), *const size = argument(args, "size"),
                      *const saved = argument(args, "workspace");
    explorer_options options = {.source = &opened,
                                .workspace_path = saved,
                                .view = argument(args, "view"),
                                .cycle_given = argument(args, "cycle") != NULL,
                                .look = &colours,
                                .notice = notice,
                                .keys = argument(args, "keys"),
                                .screenshot = screenshot,
                                .terminal = {screenshot != NULL, 120, 36, argument(args, "ascii") != NULL},
                                .tour = argument(args, "tour") != NULL};
    if ((size && !parse_size(size, &options.terminal, error)) || !arguments_check_output(args, "screenshot", error))
        return false;
    workspace *start = saved ? workspace_read(&(source_spec){.path = saved}, error) : allocate(1, sizeof *start, error);
    options.start = start;
    const bool ok =
        start && choose_theme(args, start, &colours, error) &&
        (saved ? open_saved : open_fresh)(args, start, &opened, notice, error) &&
        apply_position(args, &opened, &start->start.at, error) &&
        (screenshot || isatty(STDOUT_FILENO) ||
         FAIL_USAGE(
             error,
             "standard output is not a terminal; use `retecs run DATA` for results as text, or --screenshot -")) &&
        explore(&options, error);
    subject_close(&opened);
    workspace_free(start);
    return ok;
}

static const flag flags[] = {
    {"tour", NULL, "a guided walk for a first visit"},
    {"cycle", "N", "start at this cycle"},
    {"phase", "NAME", "observe, prioritize, schedule, execute, reward or learn"},
    {"view", "NAME", "start in this view, named as its tab is, in lower case"},
    {"theme", "NAME|FILE", "default, dark, light, colour-blind, high-contrast, mono, or your own"},
    {"ascii", NULL, "draw with ASCII only"},
    {"workspace", "FILE", "reopen a workspace, which the key w writes"},
    {"load-agent", "FILE", "go on from a saved agent"},
    {"keys", "KEYS", "play keys as if typed, such as 'lll/boot<Enter>'"},
    {"screenshot", "FILE", "write the screen as text (- prints it), or as SVG if FILE ends in .svg, and exit"},
    {"size", "COLUMNSxLINES", "the screenshot's size (default 120x36)"},
    {0},
};

const command explore_command = {
    "explore",
    "[DATA] [settings] [flags]",
    "Step through a history in the terminal.\nDATA is a CSV file, a state folder, or a synthetic sample: sample:mixed "
    "(the default),\nsample:persistent, sample:flaky, sample:shift, sample:churn or sample:rare.",
    flags,
    TAKES_SETTINGS | TAKES_READING,
    0,
    1,
    explore_data};
