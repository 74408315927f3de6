/* --help, from the same tables that parse the flags; and notes on stderr. */
#include <stdarg.h>
#include <string.h>

#include "agents/agents.h"
#include "base/number.h"
#include "base/strings.h"
#include "cli/command.h"
#include "io/text/text.h"
#include "outside/outside.h"
#include "study/recipe.h"

enum { INDENT = 27, WIDTH = 100 };

static void print_entry(FILE *out, const char *name, const char *value, const char *help) {
    int column = fprintf(out, "  --%s %s", name, value ? value : "");
    if (column >= INDENT)
        column = fprintf(out, "\n") - 1;
    while (*help) {
        const int length = (int)strcspn(help, " ");
        if (column + length >= WIDTH)
            column = fprintf(out, "\n") - 1;
        column += fprintf(out, "%*s%.*s", MAX(INDENT - column, 1), "", length, help);
        help += length;
        help += strspn(help, " ");
    }
    fputc('\n', out);
}

static const char *placeholder_of(const setting *which) {
    if (setting_choice(which, 0))
        return "NAME";
    if (which->type == SET_TIME)
        return "TIME";
    return which->optional && which->type > SET_AGENT ? "TEXT" : "N";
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
        print_setting(out, setting_find(names[i], NULL));
}

static bool is_for_all_agents(const setting *which) {
    return !setting_agents(which).text[0];
}

static void print_agent_settings(FILE *out, const retecs_agent_type *agent) {
    retecs_settings with_agent;
    settings_init(&with_agent);
    retecs_settings_use_agent(&with_agent, agent);
    bool named = false;
    FOR_EACH_SETTING(which, &with_agent) {
        if (is_for_all_agents(which) || !setting_applies(which, &with_agent))
            continue;
        if (!named)
            fprintf(out, "\nSettings of --agent %s:\n", agent->name);
        named = true;
        print_setting(out, which);
    }
}

static void print_all_settings(FILE *out) {
    fputs("\nSettings (flags override --config, which overrides the preset):\n", out);
    print_entry(out, "config", "FILE", "a JSON object of settings");
    print_entry(out, "option", "NAME=VALUE",
                "a setting of your own agent: FILE.py, FILE.so or exec:COMMAND, given as --agent");
    FOR_EACH_SETTING(which, NULL)
        if (is_for_all_agents(which))
            print_setting(out, which);
    for (size_t i = 0; agent_type_at(i); i++)
        print_agent_settings(out, agent_type_at(i));
}

static void print_reading(FILE *out) {
    fputs("\nReading CSV (each is found from the file unless given):\n", out);
    print_entry(out, "column", "ROLE=NAME",
                "the column for cycle, test, verdict, duration, errors, last_run, last_results or "
                "changes; NAME may be none");
    for (const read_flag *reading = read_flags; reading < read_flags + read_flag_count; reading++) {
        char help[256] = "";
        text_append(help, sizeof help, "%s", reading->help);
        for (size_t i = 0; reading->choices && reading->choices(i); i++)
            text_append(help, sizeof help, "%s %s", i ? "," : ":", reading->choices(i));
        print_entry(out, reading->name, "NAME", help);
    }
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

static void print_flag(const flag *own, FILE *out) {
    const char *const list = strstr(own->help, LIST_OF_METRICS);
    if (!list) {
        print_entry(out, own->name, own->value, own->help);
        return;
    }
    char help[1024] = "";
    text_append(help, sizeof help, "%.*s", (int)(list - own->help), own->help);
    append_metric_names(help, sizeof help);
    print_entry(out, own->name, own->value, help);
}

static void print_own_flags(const command *which, FILE *out) {
    fprintf(out, "Usage: retecs %s %s\n\n%s\n\n", which->name, which->usage, which->summary);
    for (const flag *own = which->flags; own->name; own++)
        print_flag(own, out);
}

void command_print_help(const command *which, FILE *out) {
    print_own_flags(which, out);
    if (which->takes & TAKES_SETTINGS) {
        print_common_settings(out);
        fprintf(
            out,
            "\n`retecs help %s` lists every flag, with each agent's settings under that agent.\n",
            which->name);
    } else if (which->takes & TAKES_READING) {
        print_reading(out);
    }
}

void command_print_all_help(const command *which, FILE *out) {
    print_own_flags(which, out);
    if (which->takes & TAKES_SETTINGS)
        print_all_settings(out);
    if (which->takes & TAKES_READING)
        print_reading(out);
}

void print_note(const char *format, ...) {
    char text[4096];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    fputs("retecs: ", stderr);
    write_plain(stderr, text);
    fputc('\n', stderr);
}

void print_notes(const char *about, const note_list *notes) {
    for (size_t i = 0; i < notes->count; i++)
        print_note("%s: %s: %s", notes->is_warning[i] ? "warning" : "note", about, notes->text[i]);
}

void warn_if_unrepeatable(const run_input *origin, const retecs_settings *settings) {
    const unrepeatable found =
        uses_a_program(settings) ? first_unrepeatable(origin, settings) : (unrepeatable){0};
    char text[2 * MAX_FORMULA] = "";
    if (!found.cycle)
        return;
    describe_unrepeatable(settings, found, text, sizeof text);
    print_note("warning: %s", text);
}
