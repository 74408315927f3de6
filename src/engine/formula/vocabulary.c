#include "engine/formula/vocabulary.h"

#include <ctype.h>
#include <string.h>

#include "base/strings.h"

#define VARIABLE(name, phase, help)                                                                \
    { #name, offsetof(retecs_reward_input, name), RETECS_PHASE_##phase, help }

static const struct {
    const char *name;
    size_t offset;
    retecs_phase known_from;
    const char *help;
} variables[] = {
    VARIABLE(failed, EXECUTE, "1 if the test ran and failed"),
    VARIABLE(passed, EXECUTE, "1 if the test ran and passed"),
    VARIABLE(scheduled, SCHEDULE, "1 if the test ran"),
    VARIABLE(rank, SCHEDULE, "its place in the schedule, from 1; 0 if it did not run"),
    VARIABLE(position, PRIORITIZE, "its place in the order of priorities, from 1"),
    VARIABLE(priority, PRIORITIZE, "the priority it was given"),
    VARIABLE(duration, OBSERVE, "its duration"),
    VARIABLE(elapsed, SCHEDULE, "the time used before it started; 0 if it did not run"),
    VARIABLE(budget, OBSERVE, "the cycle's time budget"),
    VARIABLE(tests, OBSERVE, "the rows in this cycle"),
    VARIABLE(detected, EXECUTE, "the failures found in this cycle"),
    VARIABLE(failed_before, EXECUTE, "failures found at earlier ranks; 0 if it did not run"),
    VARIABLE(failed_after, EXECUTE, "failures found at later ranks; 0 if it did not run"),
    VARIABLE(cycle, OBSERVE, "the cycle's number, from 1"),
    VARIABLE(runs, OBSERVE, "its known earlier results"),
    VARIABLE(past_failures, OBSERVE, "the failures among them"),
    VARIABLE(since_failure, OBSERVE, "its passes since the newest known failure"),
    VARIABLE(aphf, EXECUTE, "how recent its failures are, this run included; 0 if none"),
};

static const char *const functions[] = {"abs",   "acos", "acosh", "asin", "asinh", "atan", "atan2",
                                        "atanh", "avg",  "cos",   "cosh", "exp",   "ln",   "log",
                                        "log10", "log2", "max",   "min",  "rint",  "sign", "sin",
                                        "sinh",  "sqrt", "sum",   "tan",  "tanh",  "_e",   "_pi"};

DEFINE_NAME_LIST(formula_variable_at, variables, .name)
DEFINE_NAME_LIST(formula_function_at, functions, )

bool formula_variable_find(const char *word, size_t *index) {
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (strcmp(variables[i].name, word) == 0) {
            *index = i;
            return true;
        }
    }
    return false;
}

const char *formula_variable_help(size_t index) {
    return variables[index].help;
}

retecs_phase formula_variable_phase(size_t index) {
    return variables[index].known_from;
}

const double *formula_variable_address(size_t index, const retecs_reward_input *input) {
    const void *const member = (const char *)input + variables[index].offset;
    return member;
}

double formula_variable_value(size_t index, const retecs_reward_input *input) {
    return *formula_variable_address(index, input);
}

bool formula_variable_is_time(size_t index) {
    const size_t offset = variables[index].offset;
    return offset == offsetof(retecs_reward_input, duration) ||
           offset == offsetof(retecs_reward_input, elapsed) ||
           offset == offsetof(retecs_reward_input, budget);
}

bool formula_word_is_among(const char *word, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(word, names[i]) == 0)
            return true;
    }
    return false;
}

bool formula_is_function(const char *word) {
    return formula_word_is_among(word, functions, COUNT_OF(functions));
}

bool formula_starts_number(const char *text) {
    return isdigit((unsigned char)*text) || *text == '.';
}

size_t formula_result_age(const char *word) {
    if (word[0] != 'h' || word[1] == '0')
        return 0;
    uint64_t age;
    if (!unsigned_parse(word + 1, &age))
        return 0;
    return (size_t)age;
}

bool formula_knows(const char *word) {
    if (formula_starts_number(word) || formula_is_function(word))
        return true;
    size_t index;
    return formula_variable_find(word, &index) || formula_result_age(word) > 0;
}

static bool is_name_character(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

size_t formula_word_length(const char *text) {
    const bool is_number = formula_starts_number(text);
    size_t length = 0;
    while (is_name_character(text[length]) || (is_number && text[length] == '.'))
        length++;
    return length;
}

size_t formula_token_length(const char *text) {
    const size_t length = formula_word_length(text);
    return MAX(length, 1);
}

formula_word formula_word_at(const char *text) {
    formula_word word = {""};
    text_append(word.text, sizeof word.text, "%.*s", (int)formula_word_length(text), text);
    return word;
}

int bracket_depth_change(char c) {
    if (c == '(')
        return 1;
    if (c == ')')
        return -1;
    return 0;
}

size_t formula_closing_bracket(const char *text, size_t opening) {
    size_t place = opening;
    int depth = 0;
    while (text[place]) {
        depth += bracket_depth_change(text[place]);
        if (depth == 0)
            break;
        place++;
    }
    return place;
}

bool formula_names(const char *text, const char *name) {
    while (*text) {
        const size_t length = formula_token_length(text);
        if (length == strlen(name) && strncmp(text, name, length) == 0)
            return true;
        text += length;
    }
    return false;
}

retecs_phase formula_phase(const char *text) {
    retecs_phase latest = RETECS_PHASE_OBSERVE;
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (formula_names(text, variables[i].name))
            latest = MAX(latest, variables[i].known_from);
    }
    return latest;
}

bool formula_next_variable(const char **text, short_text *name) {
    while (**text) {
        const size_t length = formula_token_length(*text);
        *name = short_format("%.*s", (int)length, *text);
        *text += length;

        const bool is_name = isalpha((unsigned char)name->text[0]) || name->text[0] == '_';
        if (is_name && !formula_is_function(name->text))
            return true;
    }
    return false;
}
