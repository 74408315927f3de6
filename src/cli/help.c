/* Prints a command's help, from the same tables that its flags are parsed with. */
#include <string.h>

#include "agents/agents.h"
#include "base/number.h"
#include "base/strings.h"
#include "cli/command.h"

enum { INDENT = 27, WIDTH = 100 };

/* Prints a flag, and beside it its help, which is indented and wrapped. */
static void print_entry(FILE *out, const char *name, const char *value, const char *help) {
    int column = fprintf(out, "  --%s %s", name, value ? value : "");
    if (column >= INDENT) {
        fputc('\n', out);
        column = 0;
    }

    const char *word = help;
    while (*word) {
        const int length = (int)strcspn(word, " ");
        if (column + length >= WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        const int spaces = MAX(INDENT - column, 1);
        column += fprintf(out, "%*s%.*s", spaces, "", length, word);
        word += length;
        word += strspn(word, " ");
    }
    fputc('\n', out);
}

static const char *placeholder_of(const setting *which) {
    if (setting_choice(which, 0))
        return "NAME";
    if (which->type == SET_TIME)
        return "TIME";
    /* The types after SET_AGENT are lists of features, and formulas. */
    const bool is_text = which->optional && which->type > SET_AGENT;
    return is_text ? "TEXT" : "N";
}

static void print_setting(FILE *out, const setting *which) {
    char help[2 * MAX_FORMULA] = "";
    text_append(help, sizeof help, "%s: %s (default %s)", which->help, setting_range(which).text,
                which->initial);
    print_entry(out, which->name, placeholder_of(which), help);
}

static void print_common_settings(FILE *out) {
    static const char *const names[] = {"agent", "reward", "budget", "history", "seed"};
    fputs("\nThe settings most used:\n", out);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        print_setting(out, setting_find_built_in(names[i], NULL));
}

static bool is_for_all_agents(const setting *which) {
    return !setting_agents(which).text[0];
}

static void print_agent_settings(FILE *out, const retecs_agent_type *agent) {
    retecs_settings with_agent;
    settings_init(&with_agent);
    retecs_settings_use_agent(&with_agent, agent);

    bool has_heading = false;
    FOR_EACH_SETTING(which, &with_agent) {
        if (is_for_all_agents(which) || !setting_applies(which, &with_agent))
            continue;
        if (!has_heading)
            fprintf(out, "\nSettings of --agent %s:\n", agent->name);
        has_heading = true;
        print_setting(out, which);
    }
}

static void print_all_settings(FILE *out) {
    fputs("\nSettings (flags override --config, which overrides the preset):\n", out);
    print_entry(out, "config", "FILE", "a JSON object of settings");
    print_entry(out, "option", "NAME=VALUE",
                "a setting of your own agent: FILE.py, FILE.so or exec:COMMAND, given as --agent");
    FOR_EACH_SETTING(which, NULL) {
        if (is_for_all_agents(which))
            print_setting(out, which);
    }
    for (size_t i = 0; agent_type_at(i); i++)
        print_agent_settings(out, agent_type_at(i));
}

static void print_read_flag(FILE *out, const read_flag *reading) {
    if (!reading->choices) {
        print_entry(out, reading->name, "NAME", reading->help);
        return;
    }
    char help[256] = "";
    text_append(help, sizeof help, "%s", reading->help);
    for (size_t i = 0; reading->choices(i); i++) {
        const char *const separator = i == 0 ? ":" : ",";
        text_append(help, sizeof help, "%s %s", separator, reading->choices(i));
    }
    print_entry(out, reading->name, "NAME", help);
}

static void print_reading(FILE *out) {
    fputs("\nReading CSV (each is found from the file unless given):\n", out);
    print_entry(out, "column", "ROLE=NAME",
                "the column for cycle, test, verdict, duration, errors, last_run, last_results or "
                "changes; NAME may be none");
    for (size_t i = 0; i < read_flag_count; i++)
        print_read_flag(out, &read_flags[i]);
}

/* The default comes first. */
static void append_metric_names(char *text, size_t size) {
    text_append(text, size, "%s (default)", metric_table[NAPFD_FAILING].name);
    for (size_t i = 0; i < metric_count; i++) {
        if (i == NAPFD_FAILING)
            continue;
        const char *const separator = i + 1 < metric_count ? ", " : " or ";
        text_append(text, size, "%s%s", separator, metric_table[i].name);
    }
}

static void print_flag(const flag *declared, FILE *out) {
    const char *const list = strstr(declared->help, LIST_OF_METRICS);
    if (!list) {
        print_entry(out, declared->name, declared->value, declared->help);
        return;
    }
    char help[1024] = "";
    text_append(help, sizeof help, "%.*s", (int)(list - declared->help), declared->help);
    append_metric_names(help, sizeof help);
    print_entry(out, declared->name, declared->value, help);
}

static void print_own_flags(const command *cmd, FILE *out) {
    fprintf(out, "Usage: retecs %s %s\n\n%s\n\n", cmd->name, cmd->usage, cmd->summary);
    for (const flag *declared = cmd->flags; declared->name; declared++)
        print_flag(declared, out);
}

void command_print_help(const command *cmd, FILE *out) {
    print_own_flags(cmd, out);
    if (cmd->takes & TAKES_SETTINGS) {
        print_common_settings(out);
        fprintf(
            out,
            "\n`retecs help %s` lists every flag, with each agent's settings under that agent.\n",
            cmd->name);
    } else if (cmd->takes & TAKES_READING) {
        print_reading(out);
    }
}

void command_print_all_help(const command *cmd, FILE *out) {
    print_own_flags(cmd, out);
    if (cmd->takes & TAKES_SETTINGS)
        print_all_settings(out);
    if (cmd->takes & TAKES_READING)
        print_reading(out);
}
