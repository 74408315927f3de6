/* Parses a command line, and looks up its flags. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "io/store/output.h"

enum { MOST_OPTIONS = 96 };

/* The leading "-" makes getopt_long return the operands in their order, with OPERAND_CODE. The ":"
 * makes it report a missing value. The long options get the codes from FIRST_LONG_CODE on. */
static const char SHORT_OPTIONS[] = "-:h";
enum { OPERAND_CODE = 1, MISSING_VALUE_CODE = ':', HELP_CODE = 'h', FIRST_LONG_CODE = 256 };

/* A command's flags, as getopt_long wants them. They end with a NULL name. */
typedef struct {
    struct option items[MOST_OPTIONS];
    size_t count;
} option_list;

static void add_option(option_list *options, const char *name, int has_arg) {
    const int code = FIRST_LONG_CODE + (int)options->count;
    options->items[options->count++] =
        (struct option){.name = name, .has_arg = has_arg, .val = code};
}

static void list_options(const command *cmd, option_list *options) {
    add_option(options, "help", no_argument);
    for (const flag *declared = cmd->flags; declared->name; declared++)
        add_option(options, declared->name, declared->value ? required_argument : no_argument);

    if (cmd->takes & TAKES_SETTINGS) {
        add_option(options, "config", required_argument);
        add_option(options, "option", required_argument);
        FOR_EACH_SETTING(which, NULL)
            add_option(options, which->name, required_argument);
    }
    if (cmd->takes & TAKES_READING) {
        add_option(options, "column", required_argument);
        for (size_t i = 0; i < read_flag_count; i++)
            add_option(options, read_flags[i].name, required_argument);
    }
}

static const char *nearest_option(const option_list *options, const char *name) {
    const char *nearest = options->items[0].name;
    for (size_t i = 1; i < options->count; i++) {
        const char *const candidate = options->items[i].name;
        if (name_distance(name, candidate) < name_distance(name, nearest))
            nearest = candidate;
    }
    return nearest;
}

static bool fail_unknown(const command *cmd, const option_list *options, const char *word,
                         retecs_error *error) {
    const short_text typed = short_format("%.*s", (int)strcspn(word, "="), word);
    const char *const name = typed.text + strspn(typed.text, "-");
    const char *const nearest = nearest_option(options, name);

    /* If the flag exists, getopt_long has refused it for being a switch with a value. */
    const bool is_long = word[1] == '-';
    if (is_long && strcmp(name, nearest) == 0)
        return FAIL_USAGE(error, "%s takes no value", typed.text);

    short_text hint = {""};
    if (names_are_near(name, nearest))
        hint = short_format(" (the nearest is --%s)", nearest);
    return FAIL_USAGE(error, "unknown flag %s%s; `retecs help %s` lists them", typed.text,
                      hint.text, cmd->name);
}

/* Choices are in lower case, as in text|csv, whereas NAME|FILE is a placeholder. */
static bool lists_choices(const flag *declared) {
    return declared->value && strchr(declared->value, '|') && declared->value[0] >= 'a';
}

static bool check_choice(const flag *declared, const char *value, retecs_error *error) {
    if (!lists_choices(declared))
        return true;
    const char *choice = declared->value;
    while (*choice) {
        const size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0)
            return true;
        choice += length;
        choice += strspn(choice, "|");
    }
    return FAIL_USAGE(error, "unknown %s '%.60s'; valid: %s", declared->name, value,
                      declared->value);
}

/* `name` is the very pointer that was listed as an option, so its address tells which table it came
 * from. */
static bool take_flag(arguments *args, const char *name, const char *value, retecs_error *error) {
    given_flag *const given = &args->given[args->given_count++];
    *given = (given_flag){.name = name, .value = value};
    for (const flag *declared = args->command->flags; declared->name; declared++) {
        if (declared->name == name)
            return check_choice(declared, value, error);
    }
    for (size_t i = 0; i < read_flag_count; i++) {
        if (read_flags[i].name == name)
            return read_flag_set(&read_flags[i], &args->reading, value, error);
    }

    given->setting = setting_find_built_in(name, NULL);
    if (flag_is(given, "column"))
        return read_options_set_column(&args->reading, value, error);
    return true;
}

/* Returns the name of the flag that getopt_long has found in `word`, or NULL if it is unknown. */
static const char *flag_name(const option_list *options, int code, const char *word) {
    if (code == HELP_CODE)
        return "help";
    if (code < FIRST_LONG_CODE)
        return NULL;

    /* Abbreviations are refused, since a later flag could make one in a script ambiguous. */
    const char *const name = options->items[code - FIRST_LONG_CODE].name;
    const size_t typed_length = strcspn(word + strlen("--"), "=");
    return typed_length == strlen(name) ? name : NULL;
}

/* Takes the flag or the operand that getopt_long has found in `word`. */
static bool take_word(arguments *args, const option_list *options, int code, const char *word,
                      retecs_error *error) {
    if (code == OPERAND_CODE) {
        args->operands[args->operand_count++] = optarg;
        return true;
    }
    if (code == MISSING_VALUE_CODE)
        return FAIL_USAGE(error, "%s needs a value", word);

    const char *const name = flag_name(options, code, word);
    if (!name)
        return fail_unknown(args->command, options, word, error);
    return take_flag(args, name, optarg ? optarg : "", error);
}

bool arguments_parse(arguments *args, const command *cmd, int argc, char **argv,
                     retecs_error *error) {
    *args = (arguments){.command = cmd};
    args->given = allocate((size_t)argc, sizeof *args->given, error);
    args->operands = allocate((size_t)argc, sizeof *args->operands, error);
    if (!args->given || !args->operands)
        return false;

    option_list options = {0};
    list_options(cmd, &options);
    opterr = 0;
    for (;;) {
        const int index = optind;
        const int code = getopt_long(argc, argv, SHORT_OPTIONS, options.items, NULL);
        if (code == -1)
            break;
        if (!take_word(args, &options, code, argv[index], error))
            return false;
    }

    /* Whatever follows "--" is an operand. */
    for (; optind < argc; optind++)
        args->operands[args->operand_count++] = argv[optind];
    return arguments_check_operands(args, cmd->min_operands, cmd->max_operands, error);
}

void arguments_free(arguments *args) {
    free(args->given);
    free(args->operands);
}

bool arguments_check_operands(const arguments *args, size_t least, size_t most,
                              retecs_error *error) {
    const command *const cmd = args->command;
    if (has_argument(args, "help"))
        return true;
    if (args->operand_count > most) {
        const char *const hint =
            has_argument(args, "reward") ? " (a formula with spaces needs quotes)" : "";
        return FAIL_USAGE(error, "unexpected argument '%.200s'%s; usage: retecs %s %s",
                          args->operands[most], hint, cmd->name, cmd->usage);
    }
    if (args->operand_count < least) {
        return FAIL_USAGE(error, "an argument is missing; usage: retecs %s %s", cmd->name,
                          cmd->usage);
    }
    return true;
}

bool arguments_check_output(const arguments *args, const char *name, retecs_error *error) {
    const char *const path = argument(args, name);
    if (!path)
        return true;
    for (size_t i = 0; i < args->operand_count; i++) {
        if (same_file(path, args->operands[i]))
            return FAIL_USAGE(error, "--%s would overwrite the input %s", name, args->operands[i]);
    }
    return true;
}

bool flag_is(const given_flag *given, const char *name) {
    return strcmp(given->name, name) == 0;
}

const char *argument_or(const arguments *args, const char *name, const char *otherwise) {
    const char *value = otherwise;
    for (size_t i = 0; i < args->given_count; i++) {
        if (flag_is(&args->given[i], name))
            value = args->given[i].value;
    }
    return value;
}

const char *argument(const arguments *args, const char *name) {
    return argument_or(args, name, NULL);
}

bool has_argument(const arguments *args, const char *name) {
    return argument(args, name) != NULL;
}

bool argument_is(const arguments *args, const char *name, const char *value) {
    const char *const given = argument(args, name);
    return given && strcmp(given, value) == 0;
}

const char *first_given(const arguments *args, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (has_argument(args, names[i]))
            return names[i];
    }
    return NULL;
}

bool argument_count(const arguments *args, const char *name, size_t low, size_t high, size_t *value,
                    retecs_error *error) {
    const char *const text = argument(args, name);
    if (!text)
        return true;
    uint64_t number;
    if (!unsigned_parse(text, &number) || number < low || number > high) {
        return FAIL_USAGE(error, "--%s must be a whole number from %zu to %zu, not '%.60s'", name,
                          low, high, text);
    }
    *value = (size_t)number;
    return true;
}
