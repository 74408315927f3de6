#include "engine/formula/formula_check.h"

#include <string.h>

#include "base/strings.h"
#include "engine/formula/habits.h"

bool formula_fail_at(retecs_error *error, size_t offset) {
    error_prefix(error, "column %zu", offset + 1);
    if (error)
        error->column = offset + 1;
    return false;
}

static void keep_nearer(const char *word, const char *candidate, const char **nearest) {
    if (name_distance(word, candidate) < name_distance(word, *nearest))
        *nearest = candidate;
}

/* The known word or column that is most like a mistyped one. */
static short_text nearest_word(const char *word, const formula_words *words) {
    const char *known = name_nearest(word, formula_variable_at);
    keep_nearer(word, name_nearest(word, formula_function_at), &known);
    for (size_t i = 0; i < words->extra_count; i++)
        keep_nearer(word, words->extra[i], &known);
    for (size_t i = 0; i < words->feature_count; i++)
        keep_nearer(word, words->features[i], &known);

    short_text nearest = short_format("%s", known);
    if (!words->columns)
        return nearest;
    for (const char *line = words->columns; *line; line += strcspn(line, "\n") + 1) {
        const short_text column = short_format("%.*s", (int)strcspn(line, "\n"), line);
        if (name_distance(word, column.text) < name_distance(word, nearest.text))
            nearest = column;
    }
    return nearest;
}

static bool check_known_before_cycle(size_t variable, retecs_error *error) {
    const retecs_phase phase = formula_variable_phase(variable);
    if (phase == RETECS_PHASE_OBSERVE)
        return true;

    const char *const event =
        phase == RETECS_PHASE_EXECUTE ? "run, since it tells of a verdict" : "been scheduled";
    return FAIL_USAGE(error,
                      "'%s' is not known before the cycle has %s; h1 is the test's last result",
                      formula_variable_at(variable), event);
}

static bool fail_unknown_name(const char *word, const formula_words *words, retecs_error *error) {
    if (strcmp(word, "previous") == 0) {
        return FAIL_USAGE(error, "previous() makes a feature: give --feature 'previous(COLUMN)', "
                                 "and write previous_COLUMN here");
    }
    const char *const advice = habit_of_word(word);
    if (advice)
        return FAIL_USAGE(error, "unknown name '%s'; %s", word, advice);

    const short_text nearest = nearest_word(word, words);
    return FAIL_USAGE(error, "unknown name '%s'%s", word, name_suggestion(word, nearest.text).text);
}

static bool check_word(const char *word, const formula_words *words, retecs_error *error) {
    size_t variable;
    if (formula_variable_find(word, &variable)) {
        if (words->before_the_cycle)
            return check_known_before_cycle(variable, error);
        return true;
    }
    if (formula_starts_number(word) || formula_is_function(word))
        return true;
    if (formula_word_is_among(word, words->extra, words->extra_count) ||
        formula_word_is_among(word, words->features, words->feature_count))
        return true;

    const size_t age = formula_result_age(word);
    if (!age)
        return fail_unknown_name(word, words, error);
    if (age > RETECS_MAX_HISTORY) {
        return FAIL_USAGE(error, "there is no %s: results go back to h%d", word,
                          RETECS_MAX_HISTORY);
    }
    return true;
}

/* Whether this is an equals sign that is no part of ==, !=, <= or >=. */
static bool is_assignment(const char *text, size_t place) {
    if (text[place] != '=' || text[place + 1] == '=')
        return false;
    return place == 0 || !strchr("<>!=", text[place - 1]);
}

/* Checks the word or the character at `place`, which lies within `depth` brackets. */
static bool check_token(const char *text, size_t place, int depth, const formula_words *words,
                        retecs_error *error) {
    if (formula_word_length(text + place))
        return check_word(formula_word_at(text + place).text, words, error);

    const char c = text[place];
    if (is_assignment(text, place))
        return FAIL_USAGE(error, "'=' would assign; to compare, write '=='");
    if (c == ',' && depth <= 0) {
        return FAIL_USAGE(error, "a comma outside a function call; write decimals as 1.5, and "
                                 "give each formula its own flag");
    }
    if (c == '#')
        return FAIL_USAGE(error, "only a file may hold comments; give it as @FILE");
    if (!strchr(" +-*/^()<>=!&|?:,", c))
        return FAIL_USAGE(error, "this character has no meaning in a formula");
    return true;
}

bool formula_check_text(const char *text, const formula_words *words, retecs_error *error) {
    int depth = 0;
    for (size_t place = 0; text[place]; place += formula_token_length(text + place)) {
        if (!check_token(text, place, depth, words, error))
            return formula_fail_at(error, place);
        depth += bracket_depth_change(text[place]);
    }

    const bool is_blank = text[strspn(text, " ")] == '\0';
    if (is_blank)
        return FAIL_USAGE(error, "the formula is empty");
    return true;
}
