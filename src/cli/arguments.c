/* Parsing a command line, and turning its flags into settings and data. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "engine/settings/program_names.h"
#include "io/csv/feature_columns.h"
#include "io/store/output.h"
#include "outside/outside.h"

enum { MOST_OPTIONS = 96, FIRST_CODE = 256 };

static size_t list_options(const command *which, struct option *options) {
    size_t count = 0;
    options[count++] = (struct option){"help", no_argument, NULL, 0};
    for (const flag *own = which->flags; own->name; own++)
        options[count++] = (struct option){own->name, own->value != NULL, NULL, 0};
    if (which->takes & TAKES_SETTINGS) {
        options[count++] = (struct option){"config", required_argument, NULL, 0};
        options[count++] = (struct option){"option", required_argument, NULL, 0};
        FOR_EACH_SETTING(each, NULL)
            options[count++] = (struct option){each->name, required_argument, NULL, 0};
    }
    if (which->takes & TAKES_READING) {
        options[count++] = (struct option){"column", required_argument, NULL, 0};
        for (size_t i = 0; i < read_flag_count; i++)
            options[count++] = (struct option){read_flags[i].name, required_argument, NULL, 0};
    }
    for (size_t i = 0; i < count; i++)
        options[i].val = FIRST_CODE + (int)i;
    return count;
}

static bool fail_unknown(const command *which, const struct option *options, const char *word,
                         retecs_error *error) {
    const short_text name = short_format("%.*s", (int)strcspn(word, "="), word);
    const char *const bare = name.text + strspn(name.text, "-");
    const char *nearest = options->name;
    for (; options->name; options++) {
        if (name_distance(bare, options->name) < name_distance(bare, nearest))
            nearest = options->name;
    }
    if (strcmp(bare, nearest) == 0 && word[1] == '-')
        return FAIL_USAGE(error, "%s takes no value", name.text);
    const short_text hint = short_format(" (the nearest is --%s)", nearest);
    return FAIL_USAGE(error, "unknown flag %s%s; `retecs help %s` lists them", name.text,
                      names_are_near(bare, nearest) ? hint.text : "", which->name);
}

static bool check_choice(const flag *own, const char *value, retecs_error *error) {
    if (!own->value || !strchr(own->value, '|') || own->value[0] < 'a')
        return true;
    for (const char *choice = own->value; *choice; choice += strspn(choice, "|")) {
        const size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0)
            return true;
        choice += length;
    }
    return FAIL_USAGE(error, "unknown %s '%.60s'; valid: %s", own->name, value, own->value);
}

static bool take_flag(arguments *args, const char *name, const char *value, retecs_error *error) {
    given_flag *const given = &args->given[args->given_count++];
    *given = (given_flag){name, value, NULL};
    for (const flag *own = args->which->flags; own->name; own++) {
        if (own->name == name)
            return check_choice(own, value, error);
    }
    for (size_t i = 0; i < read_flag_count; i++) {
        if (read_flags[i].name == name)
            return read_flag_set(&read_flags[i], &args->reading, value, error);
    }
    given->which = setting_find(name, NULL);
    return strcmp(name, "column") != 0 || read_options_set_column(&args->reading, value, error);
}

bool arguments_count_operands(const arguments *args, size_t least, size_t most,
                              retecs_error *error) {
    const command *const which = args->which;
    if (argument(args, "help"))
        return true;
    if (args->operand_count > most) {
        return FAIL_USAGE(error, "unexpected argument '%.200s'%s; usage: retecs %s %s",
                          args->operands[most],
                          argument(args, "reward") ? " (a formula with spaces needs quotes)" : "",
                          which->name, which->usage);
    }
    return args->operand_count >= least ||
           FAIL_USAGE(error, "an argument is missing; usage: retecs %s %s", which->name,
                      which->usage);
}

bool arguments_parse(arguments *args, const command *which, int argc, char **argv,
                     retecs_error *error) {
    *args = (arguments){.which = which};
    args->given = allocate((size_t)argc, sizeof *args->given, error);
    args->operands = allocate((size_t)argc, sizeof *args->operands, error);
    if (!args->given || !args->operands)
        return false;
    struct option options[MOST_OPTIONS] = {0};
    list_options(which, options);
    opterr = 0;
    for (int at = optind, code; (code = getopt_long(argc, argv, "-:h", options, NULL)) != -1;
         at = optind) {
        if (code == 1) {
            args->operands[args->operand_count++] = optarg;
            continue;
        }
        if (code == ':')
            return FAIL_USAGE(error, "%s needs a value", argv[at]);
        const char *const name = code == 'h'          ? "help"
                                 : code >= FIRST_CODE ? options[code - FIRST_CODE].name
                                                      : NULL;
        /* No abbreviations: a later flag could make a script's ambiguous. */
        if (!name || (code != 'h' && strcspn(argv[at] + 2, "=") != strlen(name)))
            return fail_unknown(which, options, argv[at], error);
        if (!take_flag(args, name, optarg ? optarg : "", error))
            return false;
    }
    while (optind < argc)
        args->operands[args->operand_count++] = argv[optind++];
    return arguments_count_operands(args, which->least, which->most, error);
}

bool arguments_open_agents(const arguments *args, retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!given->which || (given->which->type != SET_AGENT && given->which->type != SET_REWARD))
            continue;
        /* It may be a list, of which a command is the last, with all its commas. */
        for (const char *part = given->value; *part; part += strspn(part, ", ")) {
            const bool is_command = names_a_command(part);
            const size_t length = is_command ? strlen(part) : strcspn(part, ",");
            char name[2 * MAX_FORMULA];
            snprintf(name, sizeof name, "%.*s", (int)length, part);
            if (!outside_open_typed(given->which, name, error))
                return false;
            part += length;
        }
    }
    return true;
}

void arguments_free(arguments *args) {
    free(args->given);
    free(args->operands);
}

const char *argument(const arguments *args, const char *name) {
    for (size_t i = args->given_count; i-- > 0;) {
        if (strcmp(args->given[i].name, name) == 0)
            return args->given[i].value;
    }
    return NULL;
}

bool argument_is(const arguments *args, const char *name, const char *value) {
    const char *const given = argument(args, name);
    return given && strcmp(given, value) == 0;
}

bool argument_count(const arguments *args, const char *name, size_t low, size_t high, size_t *value,
                    retecs_error *error) {
    const char *const text = argument(args, name);
    uint64_t number;
    if (!text)
        return true;
    if (!unsigned_parse(text, &number) || number < low || number > high) {
        return FAIL_USAGE(error, "--%s must be a whole number from %zu to %zu, not '%.60s'", name,
                          low, high, text);
    }
    *value = (size_t)number;
    return true;
}

static bool apply_flag(const arguments *args, const setting *which, retecs_settings *settings,
                       bool *given, retecs_error *error) {
    const char *value = argument(args, which->name);
    char joined[2 * MAX_FEATURE_TEXT] = "none";
    for (size_t i = 0; setting_adds_up(which) && i < args->given_count; i++) {
        if (args->given[i].which == which)
            text_append(joined, sizeof joined, ";%s", args->given[i].value);
    }
    given[which->index] |= value != NULL;
    return !value ||
           settings_choose(which, settings, setting_adds_up(which) ? joined : value, error);
}

const setting *arguments_option(const char *assignment, const retecs_settings *settings,
                                retecs_error *error) {
    const size_t length = strcspn(assignment, "=");
    if (!length || !assignment[length]) {
        error_set(error, RETECS_BAD_USAGE, "--option takes NAME=VALUE, not '%.80s'", assignment);
        return NULL;
    }
    return settings_find(settings, short_format("option.%.*s", (int)length, assignment).text,
                         error);
}

static bool apply_option(const char *assignment, retecs_settings *settings, bool *given,
                         retecs_error *error) {
    const setting *const which = arguments_option(assignment, settings, error);
    if (which)
        given[which->index] = true;
    return which && settings_choose(which, settings, strchr(assignment, '=') + 1, error);
}

/* A policy alone chooses the agent that follows it. */
static bool follow_policy(const arguments *args, retecs_settings *settings, bool *given,
                          retecs_error *error) {
    if (!argument(args, "policy") || argument(args, "agent"))
        return true;
    given[setting_find("agent", NULL)->index] = true;
    return retecs_settings_set(settings, "agent", "formula", error);
}

/* Formulas may name the features, and the agent decides which options there are, so those flags
 * come early too. */
bool arguments_settings(const arguments *args, retecs_settings *settings, bool *given,
                        retecs_error *error) {
    bool unused[MAX_SETTINGS] = {0}, skip[MAX_SETTINGS] = {0};
    if (!given)
        given = unused;
    const char *const config = argument(args, "config");
    const char *const early[] = {"preset", "feature", "agent"};
    for (size_t i = 0; i < COUNT_OF(early); i++) {
        const setting *const which = setting_find(early[i], NULL);
        skip[which->index] = argument(args, early[i]) && which->type != SET_AGENT;
        if (!apply_flag(args, which, settings, given, error))
            return false;
    }
    if ((config && !settings_read_config(config, settings, skip, given, error)) ||
        !follow_policy(args, settings, given, error))
        return false;
    FOR_EACH_SETTING(which, NULL)
        if (!skip[which->index] && !apply_flag(args, which, settings, given, error))
            return false;
    for (const given_flag *each = args->given; each < args->given + args->given_count; each++) {
        if (strcmp(each->name, "option") == 0 && !apply_option(each->value, settings, given, error))
            return false;
    }
    return true;
}

/* A mistyped setting is reported before a large file is read. Files wait: a pipe can be read only
 * once. */
static bool arguments_foresee(const arguments *args, read_options *reading, retecs_error *error) {
    retecs_settings trial;
    settings_init(&trial);
    bool given[MAX_SETTINGS] = {0};
    /* A reward may name the features of a file that is yet to be read. */
    const bool more_features =
        argument(args, "config") || argument(args, "load-agent") || argument(args, "policy");
    if (!apply_flag(args, setting_find("feature", NULL), &trial, given, error))
        return false;
    for (const given_flag *each = args->given; each < args->given + args->given_count; each++) {
        if (each->which && each->value[0] != '@' && !setting_adds_up(each->which) &&
            !(each->which->type == SET_REWARD && more_features) &&
            !settings_assign(each->which, &trial, each->value, error))
            return false;
    }
    if (!follow_policy(args, &trial, given, error))
        return false;
    want_columns(reading, &trial);
    return true;
}

bool arguments_input(const arguments *args, const char *path, bool hash, run_input *opened,
                     retecs_settings *settings, retecs_error *error) {
    read_options reading = args->reading;
    reading.hash = hash;
    reading.two_threads = true;
    settings_init(settings);
    *opened = (run_input){0};
    if (!arguments_foresee(args, &reading, error) ||
        !run_input_open(opened, path, &reading, argument(args, "load-agent"), settings, error) ||
        !arguments_settings(args, settings, NULL, error))
        return false;
    if (argument(args, "policy") && !(settings->agent->flags & FOLLOWS_POLICY)) {
        return FAIL_USAGE(error, "--policy is for --agent formula, not %.100s",
                          settings->agent->name);
    }
    if (opened->agent && opened->data->history->changes &&
        !has_change_features(settings->features)) {
        note_add(&opened->data->notes,
                 "the saved agent was made without changes, and does not see them");
    }
    return (opened->agent || settings_follow_changes(settings, opened->data, error)) &&
           provide_columns(opened->data, settings, error);
}

bool arguments_check_output(const arguments *args, const char *name, retecs_error *error) {
    const char *const path = argument(args, name);
    for (size_t i = 0; path && i < args->operand_count; i++) {
        if (same_file(path, args->operands[i]))
            return FAIL_USAGE(error, "--%s would overwrite the input %s", name, args->operands[i]);
    }
    return true;
}
