#include "engine/formula/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "engine/formula/formula_check.h"
#include "engine/formula/habits.h"

enum { MOST_AGGREGATES = 32 };
/* Rewriting makes a text at most this many times as long. */
enum { LONGEST_GROWTH = 5 };

typedef enum { SUM, AVERAGE, LOWEST, HIGHEST, NO_AGGREGATE } aggregate_kind;

typedef struct {
    aggregate_kind kind;
    size_t start, length; /* of the call, in the formula's text */
    muParserHandle_t argument;
    double value;
} aggregate;

/* A variable that the formula names, and where its value is loaded. */
typedef struct {
    formula_word name;
    const double *value;
} bound_variable;

struct formula {
    char *text;
    muParserHandle_t parser;
    bound_variable *used;
    size_t used_count, used_capacity;

    /* The parsers hold pointers into these. */
    formula_values values;
    double features[RETECS_MAX_FEATURES];
    double zero;
    aggregate aggregates[MOST_AGGREGATES]; /* inner ones first */
    size_t aggregate_count;
};

/* Where a variable's value is loaded; NULL if the word is no variable. A feature hides any other
 * variable of its name. */
static const double *address_of(formula *self, const char *word, const formula_words *words) {
    for (size_t i = 0; i < words->feature_count; i++) {
        if (strcmp(word, words->features[i]) == 0)
            return &self->features[i];
    }
    for (size_t i = 0; i < MIN(words->extra_count, MOST_EXTRA_VARIABLES); i++) {
        if (strcmp(word, words->extra[i]) == 0)
            return &self->values.extra[i];
    }

    const size_t age = formula_result_age(word);
    if (age)
        return &self->values.input.h[age - 1];
    size_t index;
    if (!formula_variable_find(word, &index))
        return NULL;
    return formula_variable_address(index, &self->values.input);
}

static const bound_variable *find_used(const formula *self, const char *word) {
    for (size_t i = 0; i < self->used_count; i++) {
        if (strcmp(self->used[i].name.text, word) == 0)
            return &self->used[i];
    }
    return NULL;
}

/* Lists the variables that the text names. False if out of memory. */
static bool bind_variables(formula *self, const formula_words *words) {
    for (const char *token = self->text; *token; token += formula_token_length(token)) {
        const formula_word word = formula_word_at(token);
        if (!word.text[0] || find_used(self, word.text))
            continue;
        const double *const value = address_of(self, word.text, words);
        if (!value)
            continue;

        if (!RESERVE(self->used, self->used_capacity, self->used_count + 1))
            return false;
        self->used[self->used_count++] = (bound_variable){.name = word, .value = value};

        const size_t age = formula_result_age(word.text);
        self->values.results = MAX(self->values.results, MIN(age, RETECS_MAX_HISTORY));
    }
    self->values.fading = find_used(self, "fading") != NULL;
    return true;
}

/* The variable that stands for an aggregate in a rewritten text. */
static short_text aggregate_variable(size_t index) {
    return short_format("_a%zu", index);
}

static muParserHandle_t parser_new(formula *self) {
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    for (size_t i = 0; i < self->used_count; i++)
        mupDefineVar(parser, self->used[i].name.text, (double *)self->used[i].value);
    for (size_t i = 0; i < self->aggregate_count; i++)
        mupDefineVar(parser, aggregate_variable(i).text, &self->aggregates[i].value);
    mupDefineVar(parser, "_zero", &self->zero);
    return parser;
}

/* muParser takes no space between a function and its bracket. The bracket is moved before the
 * spaces, so that all that follows keeps its column. */
static void close_up_calls(char *text) {
    while (*text) {
        const bool is_function = formula_is_function(formula_word_at(text).text);
        text += formula_token_length(text);
        const size_t gap = strspn(text, " ");
        if (is_function && gap && text[gap] == '(') {
            text[0] = '(';
            text[gap] = ' ';
        }
    }
}

/* Reports muParser's message, with a small first letter and without its own words on the place. */
static void set_parser_message(const char *message, retecs_error *error) {
    const char *end = strstr(message, " found at ");
    if (!end)
        end = strstr(message, " at ");
    const size_t length = end ? (size_t)(end - message) : strlen(message);
    const int initial = tolower((unsigned char)*message);
    const char *const rest = *message ? message + 1 : "";
    error_set(error, RETECS_BAD_USAGE, "%c%.*s", initial, (int)length - 1, rest);
}

static bool parse(muParserHandle_t parser, const char *text, retecs_error *error) {
    /* muParser reads a text only when it first evaluates it. */
    mupSetExpr(parser, text);
    mupEval(parser);
    if (!mupError(parser))
        return true;

    size_t offset;
    const char *const advice = habit_of_operator(text, &offset);
    if (advice) {
        error_set(error, RETECS_BAD_USAGE, "a formula has no such operator; %s", advice);
        return formula_fail_at(error, offset);
    }

    const int position = mupGetErrorPos(parser);
    const size_t length = strlen(text);
    offset = position < 0 ? length : MIN((size_t)position, length);
    set_parser_message(mupGetErrorMsg(parser), error);
    return formula_fail_at(error, offset);
}

static bool has_several_arguments(const char *text, size_t opening) {
    const size_t end = formula_closing_bracket(text, opening);
    for (size_t place = opening + 1; place < end; place++) {
        if (text[place] == ',')
            return true;
        if (text[place] == '(')
            place = formula_closing_bracket(text, place);
    }
    return false;
}

/* Which aggregate is called here. With several arguments, the same names are plain functions. */
static aggregate_kind aggregate_at(const char *text) {
    static const char *const calls[NO_AGGREGATE] = {"sum(", "avg(", "min(", "max("};
    for (aggregate_kind kind = SUM; kind < NO_AGGREGATE; kind++) {
        const size_t length = strlen(calls[kind]);
        if (strncmp(text, calls[kind], length) == 0)
            return has_several_arguments(text, length - 1) ? NO_AGGREGATE : kind;
    }
    return NO_AGGREGATE;
}

static muParserHandle_t compile(formula *self, const char *text, size_t start, size_t end,
                                retecs_error *error);

/* Compiles the argument of the aggregate whose call starts at `start`, and adds it to the list. */
// NOLINTNEXTLINE(misc-no-recursion): see compile
static const aggregate *add_aggregate(formula *self, aggregate_kind kind, const char *text,
                                      size_t start, retecs_error *error) {
    const size_t opening = start + formula_word_length(text + start);
    const size_t closing = formula_closing_bracket(text, opening);
    muParserHandle_t argument = compile(self, text, opening + 1, closing, error);
    if (!argument)
        return NULL;
    if (self->aggregate_count == MOST_AGGREGATES) {
        mupRelease(argument);
        error_set(error, RETECS_BAD_USAGE,
                  "a formula may have at most %d sums, averages and extremes", MOST_AGGREGATES);
        return NULL;
    }

    aggregate *const added = &self->aggregates[self->aggregate_count++];
    *added = (aggregate){
        .kind = kind,
        .start = start,
        .length = closing + 1 - start,
        .argument = argument,
    };
    return added;
}

/* Copies one token, and returns the end of the copy. muParser works out && and || of two constants
 * through int, so that 0.5 is false. With a variable on their left, it leaves them alone. */
static char *rewrite_token(char *out, const char *token) {
    const bool is_logical = strncmp(token, "&&", 2) == 0 || strncmp(token, "||", 2) == 0;
    if (is_logical)
        out = stpcpy(out, "!=_zero");
    return stpncpy(out, token, formula_token_length(token));
}

/* Copies a stretch of the text to `out`, with a variable in place of each aggregate. */
// NOLINTNEXTLINE(misc-no-recursion): see compile
static bool rewrite(formula *self, const char *text, size_t start, size_t end, char *out,
                    retecs_error *error) {
    size_t place = start;
    while (place < end) {
        const aggregate_kind kind = aggregate_at(text + place);
        if (kind == NO_AGGREGATE) {
            out = rewrite_token(out, text + place);
            place += formula_token_length(text + place);
            continue;
        }

        const aggregate *const added = add_aggregate(self, kind, text, place, error);
        if (!added)
            return false;
        out = stpcpy(out, aggregate_variable(self->aggregate_count - 1).text);
        place += added->length;
    }
    return true;
}

/* Makes a parser that has read the text; NULL if the text is bad. */
static muParserHandle_t parser_for(formula *self, const char *text, retecs_error *error) {
    muParserHandle_t parser = parser_new(self);
    if (!parse(parser, text, error)) {
        mupRelease(parser);
        return NULL;
    }
    return parser;
}

/* Makes a parser for a stretch of a valid formula; NULL on failure. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the brackets of one line
static muParserHandle_t compile(formula *self, const char *text, size_t start, size_t end,
                                retecs_error *error) {
    char *const rewritten = allocate(LONGEST_GROWTH * (end - start) + 1, 1, error);
    if (!rewritten)
        return NULL;

    muParserHandle_t parser = NULL;
    if (rewrite(self, text, start, end, rewritten, error))
        parser = parser_for(self, rewritten, error);
    free(rewritten);
    return parser;
}

/* The text is parsed once before it is rewritten, so that a mistake has its own column. */
static bool check_and_compile(formula *self, const char *text, retecs_error *error) {
    muParserHandle_t as_typed = parser_for(self, text, error);
    if (!as_typed)
        return false;
    mupRelease(as_typed);

    self->parser = compile(self, text, 0, strlen(text), error);
    return self->parser != NULL;
}

static bool formula_init(formula *self, const char *text, const formula_words *words,
                         retecs_error *error) {
    self->text = strdup(text);
    if (!self->text || !bind_variables(self, words))
        return FAIL_MEMORY(error);

    char *const closed_up = strdup(text);
    if (!closed_up)
        return FAIL_MEMORY(error);
    close_up_calls(closed_up);

    /* muParser's C interface keeps its error text in one static buffer. */
    static pthread_mutex_t compiling = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&compiling);
    const bool ok = check_and_compile(self, closed_up, error);
    pthread_mutex_unlock(&compiling);
    free(closed_up);
    return ok;
}

formula *formula_new(const char *text, const formula_words *words, retecs_error *error) {
    if (!formula_check_text(text, words, error))
        return NULL;
    formula *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;

    if (!formula_init(self, text, words, error)) {
        formula_free(self);
        return NULL;
    }
    return self;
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

/* A NaN in any row makes every kind of aggregate NaN. */
static double aggregate_over(formula *self, const aggregate *call, const formula_rows *rows) {
    double sum = 0;
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (size_t row = 0; row < rows->count; row++) {
        const double value = evaluate(self, call->argument, rows, row);
        sum += value;
        if (value < lowest || isnan(value))
            lowest = value;
        if (value > highest || isnan(value))
            highest = value;
    }

    const double results[NO_AGGREGATE] = {
        [SUM] = sum,
        [AVERAGE] = sum / (double)rows->count,
        [LOWEST] = lowest,
        [HIGHEST] = highest,
    };
    return results[call->kind];
}

void formula_aggregate(formula *compiled, const formula_rows *rows) {
    for (size_t i = 0; i < compiled->aggregate_count; i++) {
        aggregate *const call = &compiled->aggregates[i];
        call->value = aggregate_over(compiled, call, rows);
    }
}

double formula_evaluate(formula *compiled, const formula_rows *rows, size_t row) {
    return evaluate(compiled, compiled->parser, rows, row);
}

/* A token of the text, or the whole call of an aggregate. */
typedef struct {
    size_t length;
    const double *value; /* NULL unless it is a variable or an aggregate */
} text_piece;

static text_piece piece_at(const formula *self, size_t place) {
    for (size_t i = 0; i < self->aggregate_count; i++) {
        const aggregate *const call = &self->aggregates[i];
        if (call->start == place)
            return (text_piece){.length = call->length, .value = &call->value};
    }

    const char *const token = self->text + place;
    const bound_variable *const variable = find_used(self, formula_word_at(token).text);
    return (text_piece){
        .length = formula_token_length(token),
        .value = variable ? variable->value : NULL,
    };
}

static short_text value_text(double value) {
    return short_format("%.6g", value);
}

void formula_fill_in(const formula *compiled, char *out, size_t size) {
    out[0] = '\0';
    size_t place = 0;
    while (compiled->text[place]) {
        const text_piece piece = piece_at(compiled, place);
        if (!piece.value) {
            text_append(out, size, "%.*s", (int)piece.length, compiled->text + place);
        } else if (*piece.value < 0) {
            text_append(out, size, "(%s)", value_text(*piece.value).text);
        } else {
            text_append(out, size, "%s", value_text(*piece.value).text);
        }
        place += piece.length;
    }
}

void formula_list_values(const formula *compiled, char *out, size_t size) {
    enum { LONGEST_NAME = 44 }; /* with its space and its sign, it fits a short_text */
    out[0] = '\0';
    size_t place = 0;
    while (compiled->text[place]) {
        const text_piece piece = piece_at(compiled, place);
        const int name_length = (int)MIN(piece.length, LONGEST_NAME);
        const short_text label = short_format(" %.*s=", name_length, compiled->text + place);
        if (piece.value && !strstr(out, label.text)) {
            const char *const comma = out[0] ? "," : "";
            text_append(out, size, "%s%s%s", comma, label.text, value_text(*piece.value).text);
        }
        place += piece.length;
    }
}
