#include "engine/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"

enum { LIKELY_TYPO = 2 }; /* edits */

struct formula {
    muParserHandle_t parser;
    retecs_reward_input input; /* the parser holds pointers into this, and into those below */
    double extra[MOST_EXTRA_VARIABLES];
    double features[RETECS_MAX_FEATURES];
    double zero;
};

#define VARIABLE(name, phase, help)                                                                                    \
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

static const char *const functions[] = {
    "abs",   "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "avg",  "cos", "cosh", "exp",  "ln", "log",
    "log10", "log2", "max",   "min",  "rint",  "sign", "sin",   "sinh",  "sqrt", "sum", "tan",  "tanh", "_e", "_pi"};

DEFINE_NAME_LIST(formula_variable_at, variables, .name)
DEFINE_NAME_LIST(formula_function_at, functions, )

const char *formula_variable_help(size_t index) {
    return variables[index].help;
}

double formula_variable_value(size_t index, const retecs_reward_input *input) {
    return *(const double *)(const void *)((const char *)input + variables[index].offset);
}

bool formula_variable_is_time(size_t index) {
    const size_t offset = variables[index].offset;
    return offset == offsetof(retecs_reward_input, duration) || offset == offsetof(retecs_reward_input, elapsed) ||
           offset == offsetof(retecs_reward_input, budget);
}

static const char *any_name_at(size_t index) {
    return index < COUNT_OF(variables) ? variables[index].name : formula_function_at(index - COUNT_OF(variables));
}

size_t formula_word_length(const char *text) {
    const bool is_number = isdigit((unsigned char)*text) || *text == '.';
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' || (is_number && text[length] == '.')) length++;
    return length;
}

static size_t index_in(name_list names, const char *word) {
    size_t index = 0;
    while (names(index) && strcmp(names(index), word) != 0) index++;
    return index;
}

/* The k of "hk", or 0. */
static size_t result_age(const char *word) {
    uint64_t age;
    return word[0] == 'h' && word[1] != '0' && unsigned_parse(word + 1, &age) ? (size_t)age : 0;
}

bool formula_knows(const char *word) {
    return isdigit((unsigned char)*word) || *word == '.' || any_name_at(index_in(any_name_at, word)) ||
           result_age(word);
}

static bool fail_at(retecs_error *error, size_t offset) {
    error_prefix(error, "column %zu", offset + 1);
    if (error) error->column = offset + 1;
    return false;
}

static const char *nearest_word(const char *word, const formula_words *words) {
    const char *nearest = name_nearest(word, any_name_at);
    for (size_t i = 0; i < words->extra_count; i++)
        if (name_distance(word, words->extra[i]) < name_distance(word, nearest)) nearest = words->extra[i];
    for (size_t i = 0; i < words->feature_count; i++)
        if (name_distance(word, words->features[i]) < name_distance(word, nearest)) nearest = words->features[i];
    return nearest;
}

/* No variable has a capital. */
static bool may_be_column(const char *word, const char *nearest) {
    return name_distance(word, nearest) > LIKELY_TYPO || strpbrk(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

static bool check_name(const char *word, const formula_words *words, retecs_error *error) {
    const size_t index = index_in(any_name_at, word);
    if (words->before_the_cycle && index < COUNT_OF(variables) && variables[index].known_from != RETECS_PHASE_OBSERVE)
        return FAIL_USAGE(error, "'%s' is not known before the cycle has %s; h1 is the test's last result", word,
                          variables[index].known_from == RETECS_PHASE_EXECUTE ? "run, since it tells of a verdict"
                                                                              : "been scheduled");
    if (isdigit((unsigned char)*word) || *word == '.' || any_name_at(index)) return true;
    for (size_t i = 0; i < words->extra_count; i++)
        if (strcmp(word, words->extra[i]) == 0) return true;
    for (size_t i = 0; i < words->feature_count; i++)
        if (strcmp(word, words->features[i]) == 0) return true;
    if (strcmp(word, "previous") == 0)
        return FAIL_USAGE(
            error, "previous() makes a feature: give --feature 'previous(COLUMN)', and write previous_COLUMN here");
    if (!result_age(word))
        return FAIL_USAGE(error, "unknown name '%s'; did you mean %s?%s", word, nearest_word(word, words),
                          may_be_column(word, nearest_word(word, words)) ? " A column of the data needs --feature."
                                                                         : "");
    return result_age(word) <= words->history ||
           FAIL_USAGE(error, "there is no %s: the history setting is %zu", word, words->history);
}

/* Catches what muParser accepts in silence or explains badly: `=`, `1,5`, unknown names, strings. */
static bool check_text(const char *text, const formula_words *words, retecs_error *error) {
    int depth = 0;
    for (size_t at = 0; text[at];) {
        const size_t length = formula_word_length(text + at);
        const char c = text[at];
        bool ok = true;
        if (length)
            ok = check_name(short_format("%.*s", (int)length, text + at).text, words, error);
        else if (c == '=' && text[at + 1] != '=' && (at == 0 || !strchr("<>!=", text[at - 1])))
            ok = FAIL_USAGE(error, "'=' would assign; to compare, write '=='");
        else if (c == ',' && depth <= 0)
            ok = FAIL_USAGE(error, "a comma outside a function call; write decimals with a point, as in 1.5");
        else if (c == '#')
            ok = FAIL_USAGE(error, "only a file may hold comments; give it as @FILE");
        else if (!strchr(" +-*/^()<>=!&|?:,", c))
            ok = FAIL_USAGE(error, "this character has no meaning in a formula");
        if (!ok) return fail_at(error, at);
        depth += (c == '(') - (c == ')');
        at += MAX(length, 1);
    }
    return text[strspn(text, " ")] || FAIL_USAGE(error, "the formula is empty");
}

static void define_variables(formula *compiled, const formula_words *words) {
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        mupDefineVar(compiled->parser, variables[i].name,
                     (double *)(void *)((char *)&compiled->input + variables[i].offset));
    for (size_t k = 0; k < words->history; k++)
        mupDefineVar(compiled->parser, short_format("h%zu", k + 1).text, &compiled->input.h[k]);
    for (size_t i = 0; i < MIN(words->extra_count, MOST_EXTRA_VARIABLES); i++)
        mupDefineVar(compiled->parser, words->extra[i], &compiled->extra[i]);
    for (size_t i = 0; i < words->feature_count; i++)
        mupDefineVar(compiled->parser, words->features[i], &compiled->features[i]);
    mupDefineVar(compiled->parser, "_zero", &compiled->zero);
}

/* muParser takes no space between a function and its bracket. Moving the bracket keeps all later columns. */
static void close_up_calls(char *text) {
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        const size_t gap = strspn(text + length, " ");
        const short_text word = short_format("%.*s", (int)length, text);
        if (!gap || text[length + gap] != '(' || !formula_function_at(index_in(formula_function_at, word.text)))
            continue;
        text[length] = '(';
        text[length + gap] = ' ';
    }
}

/* muParser works out && and || of two constants through int, so that 0.5 is false. With a variable on the left it
 * leaves them alone, and comparing with zero keeps their meaning. */
static void guard_logic(const char *text, char *guarded) {
    for (; *text; text++) {
        if ((*text == '&' || *text == '|') && text[1] == *text) guarded = stpcpy(guarded, "!=_zero");
        *guarded++ = *text;
    }
    *guarded = '\0';
}

static bool parse(formula *compiled, const char *text, retecs_error *error) {
    mupSetExpr(compiled->parser, text);
    mupEval(compiled->parser);
    if (!mupError(compiled->parser)) return true;
    const int position = mupGetErrorPos(compiled->parser);
    const char *message = mupGetErrorMsg(compiled->parser);
    const char *end = strstr(message, " found at ");
    if (!end) end = strstr(message, " at ");
    error_set(error, RETECS_BAD_USAGE, "%c%.*s", tolower((unsigned char)*message),
              (int)(end ? (size_t)(end - message) : strlen(message)) - 1, *message ? message + 1 : "");
    return fail_at(error, position < 0 ? strlen(text) : MIN((size_t)position, strlen(text)));
}

/* The text as typed is parsed first, so that a mistake has its own column. */
static bool compile(formula *compiled, const char *text, const formula_words *words, retecs_error *error) {
    enum { MOST_GROWTH = 5 };
    char *plain = strdup(text), *guarded = malloc(MOST_GROWTH * strlen(text) + 1);
    compiled->parser = mupCreate(muBASETYPE_FLOAT);
    define_variables(compiled, words);
    bool ok = (plain && guarded) || FAIL_MEMORY(error);
    if (ok) {
        close_up_calls(plain);
        ok = parse(compiled, plain, error);
    }
    if (ok && strpbrk(plain, "&|")) {
        guard_logic(plain, guarded);
        ok = parse(compiled, guarded, error);
    }
    free(plain);
    free(guarded);
    return ok;
}

double *formula_extra_values(formula *compiled) {
    return compiled->extra;
}

bool formula_names(const char *text, const char *name) {
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        if (length == strlen(name) && strncmp(text, name, length) == 0) return true;
    }
    return false;
}

retecs_phase formula_phase(const char *text) {
    retecs_phase latest = RETECS_PHASE_OBSERVE;
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (formula_names(text, variables[i].name)) latest = MAX(latest, variables[i].known_from);
    return latest;
}

formula *formula_new_with(const char *text, const formula_words *words, retecs_error *error) {
    /* muParser's C interface keeps its error text in one static buffer. */
    static pthread_mutex_t compiling = PTHREAD_MUTEX_INITIALIZER;
    formula *compiled = check_text(text, words, error) ? allocate(1, sizeof *compiled, error) : NULL;
    if (!compiled) return NULL;
    pthread_mutex_lock(&compiling);
    const bool ok = compile(compiled, text, words, error);
    pthread_mutex_unlock(&compiling);
    if (ok) return compiled;
    formula_free(compiled);
    return NULL;
}

void formula_free(formula *compiled) {
    if (compiled) mupRelease(compiled->parser);
    free(compiled);
}

double formula_evaluate(const retecs_reward_input *input, void *compiled) {
    formula *const self = compiled;
    self->input = *input;
    for (size_t i = 0; i < input->feature_count; i++) self->features[i] = input->features[i].value;
    const double value = mupEval(self->parser);
    return mupError(self->parser) ? NAN : value;
}

/* False if the word is not a variable. */
static bool value_of_word(const char *word, const retecs_reward_input *input, double *value) {
    for (size_t i = 0; i < input->feature_count; i++) {
        *value = input->features[i].value;
        if (strcmp(word, input->feature_variables[i]) == 0) return true;
    }
    const size_t index = index_in(formula_variable_at, word), age = result_age(word);
    if (!formula_variable_at(index) && !(age && age <= RETECS_MAX_HISTORY)) return false;
    *value = age ? input->h[age - 1] : formula_variable_value(index, input);
    return true;
}

bool formula_next_variable(const char **text, short_text *name) {
    while (**text) {
        const size_t length = MAX(formula_word_length(*text), 1);
        *name = short_format("%.*s", (int)length, *text);
        *text += length;
        if ((isalpha((unsigned char)*name->text) || *name->text == '_') &&
            !formula_function_at(index_in(formula_function_at, name->text)))
            return true;
    }
    return false;
}

void formula_fill_in(const char *text, const retecs_reward_input *input, char *out, size_t size) {
    out[0] = '\0';
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        double value;
        if (value_of_word(short_format("%.*s", (int)length, text).text, input, &value))
            text_append(out, size, value < 0 ? "(%s)" : "%s", short_format("%.6g", value).text);
        else
            text_append(out, size, "%.*s", (int)length, text);
    }
}

void formula_list_values(const char *text, const retecs_reward_input *input, char *out, size_t size) {
    out[0] = '\0';
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        const short_text word = short_format("%.*s", (int)length, text);
        double value;
        if (value_of_word(word.text, input, &value) && !strstr(out, short_format(" %s=", word.text).text))
            text_append(out, size, "%s %s=%s", out[0] ? "," : "", word.text, short_format("%.6g", value).text);
    }
}
