#include "engine/formula/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "engine/formula/habits.h"

enum { MOST_AGGREGATES = 32, LONGEST_GROWTH = 5 };

typedef enum { SUM, AVERAGE, LOWEST, HIGHEST, NO_AGGREGATE } aggregate_kind;

typedef struct {
    aggregate_kind kind;
    size_t start, length; /* of the call, in the formula's text */
    muParserHandle_t argument;
    double value;
} aggregate;

typedef struct {
    char name[64];
    const double *value;
} bound_variable;

struct formula {
    char *text;
    muParserHandle_t parser;
    formula_values values; /* the parsers hold pointers into this, and into those below */
    double features[RETECS_MAX_FEATURES];
    double zero;
    aggregate aggregates[MOST_AGGREGATES]; /* inner ones first */
    size_t aggregate_count;
    bound_variable *used;
    size_t used_count, used_capacity;
};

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

const char *formula_variable_help(size_t index) {
    return variables[index].help;
}

double formula_variable_value(size_t index, const retecs_reward_input *input) {
    return *(const double *)(const void *)((const char *)input + variables[index].offset);
}

bool formula_variable_is_time(size_t index) {
    const size_t offset = variables[index].offset;
    return offset == offsetof(retecs_reward_input, duration) ||
           offset == offsetof(retecs_reward_input, elapsed) ||
           offset == offsetof(retecs_reward_input, budget);
}

static const char *any_name_at(size_t index) {
    return index < COUNT_OF(variables) ? variables[index].name
                                       : formula_function_at(index - COUNT_OF(variables));
}

size_t formula_word_length(const char *text) {
    const bool is_number = isdigit((unsigned char)*text) || *text == '.';
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' ||
           (is_number && text[length] == '.'))
        length++;
    return length;
}

size_t closing_bracket(const char *text, size_t opening) {
    size_t at = opening;
    for (int depth = 0; text[at]; at++) {
        depth += (text[at] == '(') - (text[at] == ')');
        if (!depth)
            break;
    }
    return at;
}

static bound_variable word_at(const char *text) {
    bound_variable word = {"", NULL};
    text_append(word.name, sizeof word.name, "%.*s", (int)formula_word_length(text), text);
    return word;
}

static size_t index_in(name_list names, const char *word) {
    size_t index = 0;
    while (names(index) && strcmp(names(index), word) != 0)
        index++;
    return index;
}

/* The k of "hk", or 0. */
static size_t result_age(const char *word) {
    uint64_t age;
    return word[0] == 'h' && word[1] != '0' && unsigned_parse(word + 1, &age) ? (size_t)age : 0;
}

bool formula_knows(const char *word) {
    return isdigit((unsigned char)*word) || *word == '.' ||
           any_name_at(index_in(any_name_at, word)) || result_age(word);
}

static bool fail_at(retecs_error *error, size_t offset) {
    error_prefix(error, "column %zu", offset + 1);
    if (error)
        error->column = offset + 1;
    return false;
}

static short_text nearest_word(const char *word, const formula_words *words) {
    const char *known = name_nearest(word, any_name_at);
    for (size_t i = 0; i < words->extra_count; i++) {
        if (name_distance(word, words->extra[i]) < name_distance(word, known))
            known = words->extra[i];
    }
    for (size_t i = 0; i < words->feature_count; i++) {
        if (name_distance(word, words->features[i]) < name_distance(word, known))
            known = words->features[i];
    }
    short_text nearest = short_format("%s", known);
    for (const char *line = words->columns; line && *line; line += strcspn(line, "\n") + 1) {
        const short_text column = short_format("%.*s", (int)strcspn(line, "\n"), line);
        if (name_distance(word, column.text) < name_distance(word, nearest.text))
            nearest = column;
    }
    return nearest;
}

static bool check_name(const char *word, const formula_words *words, retecs_error *error) {
    const size_t index = index_in(any_name_at, word);
    if (words->before_the_cycle && index < COUNT_OF(variables) &&
        variables[index].known_from != RETECS_PHASE_OBSERVE) {
        return FAIL_USAGE(
            error, "'%s' is not known before the cycle has %s; h1 is the test's last result", word,
            variables[index].known_from == RETECS_PHASE_EXECUTE ? "run, since it tells of a verdict"
                                                                : "been scheduled");
    }
    if (isdigit((unsigned char)*word) || *word == '.' || any_name_at(index))
        return true;
    for (size_t i = 0; i < words->extra_count; i++) {
        if (strcmp(word, words->extra[i]) == 0)
            return true;
    }
    for (size_t i = 0; i < words->feature_count; i++) {
        if (strcmp(word, words->features[i]) == 0)
            return true;
    }
    if (strcmp(word, "previous") == 0) {
        return FAIL_USAGE(error, "previous() makes a feature: give --feature 'previous(COLUMN)', "
                                 "and write previous_COLUMN here");
    }
    if (habit_of_word(word))
        return FAIL_USAGE(error, "unknown name '%s'; %s", word, habit_of_word(word));
    if (!result_age(word)) {
        return FAIL_USAGE(error, "unknown name '%s'%s", word,
                          name_suggestion(word, nearest_word(word, words).text).text);
    }
    return result_age(word) <= RETECS_MAX_HISTORY ||
           FAIL_USAGE(error, "there is no %s: results go back to h%d", word, RETECS_MAX_HISTORY);
}

/* Catches what muParser accepts in silence or explains badly: `=`, `1,5`, unknown names, strings.
 */
static bool check_text(const char *text, const formula_words *words, retecs_error *error) {
    int depth = 0;
    for (size_t at = 0; text[at];) {
        const size_t length = formula_word_length(text + at);
        const char c = text[at];
        bool ok = true;
        if (length) {
            ok = check_name(word_at(text + at).name, words, error);
        } else if (c == '=' && text[at + 1] != '=' && (at == 0 || !strchr("<>!=", text[at - 1]))) {
            ok = FAIL_USAGE(error, "'=' would assign; to compare, write '=='");
        } else if (c == ',' && depth <= 0) {
            ok = FAIL_USAGE(error, "a comma outside a function call; write decimals as 1.5, and "
                                   "give each formula its own flag");
        } else if (c == '#') {
            ok = FAIL_USAGE(error, "only a file may hold comments; give it as @FILE");
        } else if (!strchr(" +-*/^()<>=!&|?:,", c)) {
            ok = FAIL_USAGE(error, "this character has no meaning in a formula");
        }
        if (!ok)
            return fail_at(error, at);
        depth += (c == '(') - (c == ')');
        at += MAX(length, 1);
    }
    return text[strspn(text, " ")] || FAIL_USAGE(error, "the formula is empty");
}

/* Where a variable's value is loaded; NULL if the word is none. A feature hides a further variable
 * of its name. */
static const double *place_of(formula *self, const char *word, const formula_words *words) {
    for (size_t i = 0; i < words->feature_count; i++) {
        if (strcmp(word, words->features[i]) == 0)
            return &self->features[i];
    }
    for (size_t i = 0; i < MIN(words->extra_count, MOST_EXTRA_VARIABLES); i++) {
        if (strcmp(word, words->extra[i]) == 0)
            return &self->values.extra[i];
    }
    const size_t index = index_in(formula_variable_at, word);
    const size_t age = result_age(word);
    if (age)
        return &self->values.input.h[age - 1];
    if (!formula_variable_at(index))
        return NULL;
    return (const double *)(const void *)((const char *)&self->values.input +
                                          variables[index].offset);
}

static const bound_variable *find_used(const formula *self, const char *word) {
    for (size_t i = 0; i < self->used_count; i++) {
        if (strcmp(self->used[i].name, word) == 0)
            return &self->used[i];
    }
    return NULL;
}

static bool bind_variables(formula *self, const formula_words *words) {
    for (const char *at = self->text; *at; at += MAX(formula_word_length(at), 1)) {
        bound_variable word = word_at(at);
        word.value =
            word.name[0] && !find_used(self, word.name) ? place_of(self, word.name, words) : NULL;
        if (!word.value)
            continue;
        if (!RESERVE(self->used, self->used_capacity, self->used_count + 1))
            return false;
        self->used[self->used_count++] = word;
        self->values.results =
            MAX(self->values.results, MIN(result_age(word.name), RETECS_MAX_HISTORY));
    }
    self->values.fading = find_used(self, "fading") != NULL;
    return true;
}

static muParserHandle_t parser_new(formula *self) {
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    for (size_t i = 0; i < self->used_count; i++)
        mupDefineVar(parser, self->used[i].name, (double *)self->used[i].value);
    for (size_t i = 0; i < self->aggregate_count; i++)
        mupDefineVar(parser, short_format("_a%zu", i).text, &self->aggregates[i].value);
    mupDefineVar(parser, "_zero", &self->zero);
    return parser;
}

/* muParser takes no space between a function and its bracket. Moving the bracket keeps all later
 * columns. */
static void close_up_calls(char *text) {
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        const size_t gap = strspn(text + length, " ");
        const short_text word = short_format("%.*s", (int)length, text);
        if (!gap || text[length + gap] != '(' ||
            !formula_function_at(index_in(formula_function_at, word.text)))
            continue;
        text[length] = '(';
        text[length + gap] = ' ';
    }
}

static bool parse(muParserHandle_t parser, const char *text, retecs_error *error) {
    mupSetExpr(parser, text);
    mupEval(parser);
    if (!mupError(parser))
        return true;
    size_t at;
    const char *const advice = habit_of_operator(text, &at);
    if (advice) {
        return FAIL_USAGE(error, "a formula has no such operator; %s", advice) ||
               fail_at(error, at);
    }
    const int position = mupGetErrorPos(parser);
    const char *message = mupGetErrorMsg(parser);
    const char *end = strstr(message, " found at ");
    if (!end)
        end = strstr(message, " at ");
    error_set(error, RETECS_BAD_USAGE, "%c%.*s", tolower((unsigned char)*message),
              (int)(end ? (size_t)(end - message) : strlen(message)) - 1,
              *message ? message + 1 : "");
    return fail_at(error, position < 0 ? strlen(text) : MIN((size_t)position, strlen(text)));
}

/* Which aggregate is called here, if the call has one argument. */
static aggregate_kind aggregate_at(const char *text) {
    static const char *const calls[NO_AGGREGATE] = {"sum(", "avg(", "min(", "max("};
    aggregate_kind kind = SUM;
    while (kind < NO_AGGREGATE && strncmp(text, calls[kind], strlen(calls[kind])) != 0)
        kind++;
    if (kind == NO_AGGREGATE)
        return kind;
    const size_t opening = strlen(calls[kind]) - 1;
    const size_t end = closing_bracket(text, opening);
    for (size_t at = opening + 1; at < end;
         at = (text[at] == '(' ? closing_bracket(text, at) : at) + 1) {
        if (text[at] == ',')
            return NO_AGGREGATE;
    }
    return kind;
}

/* Compiles a stretch of a valid formula, with a variable in place of each aggregate. muParser works
 * out && and || of two constants through int, so that 0.5 is false; with a variable on the left it
 * leaves them alone. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the brackets of one line
static bool compile(formula *self, const char *text, size_t at, size_t end,
                    muParserHandle_t *parser, retecs_error *error) {
    char *const rewritten = allocate(LONGEST_GROWTH * (end - at) + 1, 1, error);
    char *out = rewritten;
    bool ok = rewritten != NULL;
    for (size_t length; ok && at < end; at += length) {
        aggregate found = {aggregate_at(text + at), at, 0, NULL, 0};
        length = MAX(formula_word_length(text + at), 1);
        if (found.kind == NO_AGGREGATE) {
            if ((text[at] == '&' || text[at] == '|') && text[at + 1] == text[at])
                out = stpcpy(out, "!=_zero");
            out = stpncpy(out, text + at, length);
            continue;
        }
        found.length = closing_bracket(text, at + length) + 1 - at;
        ok = compile(self, text, at + length + 1, at + found.length - 1, &found.argument, error) &&
             (self->aggregate_count < MOST_AGGREGATES ||
              FAIL_USAGE(error, "a formula may have at most %d sums, averages and extremes",
                         MOST_AGGREGATES));
        if (!ok && found.argument)
            mupRelease(found.argument);
        if (ok)
            out = stpcpy(out, short_format("_a%zu", self->aggregate_count).text);
        if (ok)
            self->aggregates[self->aggregate_count++] = found;
        length = found.length;
    }
    if (ok)
        *parser = parser_new(self);
    ok = ok && parse(*parser, rewritten, error);
    free(rewritten);
    return ok;
}

/* The text as typed is parsed first, so that a mistake has its own column. */
static bool check_and_compile(formula *self, retecs_error *error) {
    char *const plain = strdup(self->text);
    if (!plain)
        return FAIL_MEMORY(error);
    close_up_calls(plain);
    muParserHandle_t as_typed = parser_new(self);
    const bool ok = parse(as_typed, plain, error) &&
                    compile(self, plain, 0, strlen(plain), &self->parser, error);
    mupRelease(as_typed);
    free(plain);
    return ok;
}

formula *formula_new(const char *text, const formula_words *words, retecs_error *error) {
    /* muParser's C interface keeps its error text in one static buffer. */
    static pthread_mutex_t compiling = PTHREAD_MUTEX_INITIALIZER;
    formula *const self = check_text(text, words, error) ? allocate(1, sizeof *self, error) : NULL;
    if (!self)
        return NULL;
    self->text = strdup(text);
    pthread_mutex_lock(&compiling);
    const bool ok = ((self->text && bind_variables(self, words)) || FAIL_MEMORY(error)) &&
                    check_and_compile(self, error);
    pthread_mutex_unlock(&compiling);
    if (ok)
        return self;
    formula_free(self);
    return NULL;
}

void formula_free(formula *compiled) {
    if (!compiled)
        return;
    if (compiled->parser)
        mupRelease(compiled->parser);
    for (size_t i = 0; i < compiled->aggregate_count; i++)
        mupRelease(compiled->aggregates[i].argument);
    free(compiled->used);
    free(compiled->text);
    free(compiled);
}

static double evaluate(formula *self, muParserHandle_t parser, const formula_rows *rows,
                       size_t row) {
    const retecs_reward_input *const input = &self->values.input;
    rows->load(rows->context, row, &self->values);
    for (size_t i = 0; i < input->feature_count; i++)
        self->features[i] = input->features[i].value;
    const double value = mupEval(parser);
    return mupError(parser) ? NAN : value;
}

void formula_aggregate(formula *compiled, const formula_rows *rows) {
    for (aggregate *each = compiled->aggregates;
         each < compiled->aggregates + compiled->aggregate_count; each++) {
        double sum = 0;
        double lowest = INFINITY;
        double highest = -INFINITY;
        for (size_t row = 0; row < rows->count; row++) {
            const double value = evaluate(compiled, each->argument, rows, row);
            sum += value;
            lowest = value < lowest || isnan(value) ? value : lowest;
            highest = value > highest || isnan(value) ? value : highest;
        }
        const double results[NO_AGGREGATE] = {sum, sum / (double)rows->count, lowest, highest};
        each->value = results[each->kind];
    }
}

double formula_evaluate(formula *compiled, const formula_rows *rows, size_t row) {
    return evaluate(compiled, compiled->parser, rows, row);
}

/* The value of the variable or aggregate that starts at a place in the text, else NULL; and the
 * length of what does. */
static const double *value_at(const formula *self, size_t at, size_t *length) {
    for (const aggregate *each = self->aggregates; each < self->aggregates + self->aggregate_count;
         each++) {
        *length = each->length;
        if (each->start == at)
            return &each->value;
    }
    *length = MAX(formula_word_length(self->text + at), 1);
    const bound_variable *const variable = find_used(self, word_at(self->text + at).name);
    return variable ? variable->value : NULL;
}

void formula_fill_in(const formula *compiled, char *out, size_t size) {
    out[0] = '\0';
    for (size_t at = 0, length; compiled->text[at]; at += length) {
        const double *const value = value_at(compiled, at, &length);
        if (value) {
            text_append(out, size, *value < 0 ? "(%s)" : "%s", short_format("%.6g", *value).text);
        } else {
            text_append(out, size, "%.*s", (int)length, compiled->text + at);
        }
    }
}

void formula_list_values(const formula *compiled, char *out, size_t size) {
    out[0] = '\0';
    for (size_t at = 0, length; compiled->text[at]; at += length) {
        const double *const value = value_at(compiled, at, &length);
        const short_text name = short_format(" %.*s=", (int)MIN(length, 44), compiled->text + at);
        if (value && !strstr(out, name.text)) {
            text_append(out, size, "%s%s%s", out[0] ? "," : "", name.text,
                        short_format("%.6g", *value).text);
        }
    }
}

bool formula_names(const char *text, const char *name) {
    for (size_t length; *text; text += length) {
        length = MAX(formula_word_length(text), 1);
        if (length == strlen(name) && strncmp(text, name, length) == 0)
            return true;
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
        const size_t length = MAX(formula_word_length(*text), 1);
        *name = short_format("%.*s", (int)length, *text);
        *text += length;
        if ((isalpha((unsigned char)*name->text) || *name->text == '_') &&
            !formula_function_at(index_in(formula_function_at, name->text)))
            return true;
    }
    return false;
}
