#include "engine/formula/habits.h"

#include <ctype.h>
#include <string.h>

static const char POWER[] = "write a ^ b";
static const char NEGATION[] = "write a == 0";
static const char CHOICE[] = "write condition ? a : b";

static const struct {
    const char *written, *advice;
    bool is_operator;
} habits[] = {
    {"and", "write &&", .is_operator = true},
    {"or", "write ||", .is_operator = true},
    {"not", NEGATION, .is_operator = true},
    {"!", NEGATION, .is_operator = true},
    {"if", CHOICE, .is_operator = true},
    {"else", CHOICE, .is_operator = true},
    {"**", POWER, .is_operator = true},
    {"pow", POWER, .is_operator = false},
    {"mean", "write avg", .is_operator = false},
    {"round", "write rint", .is_operator = false},
    {"time", "write duration", .is_operator = false},
    {"h0", "h1 is the last result, and failed is this one", .is_operator = false},
    {"missed", "only a condition in the explorer knows the verdict of a test that was left out",
     .is_operator = false},
};

const char *habit_of_word(const char *word) {
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        if (strcmp(word, habits[i].written) == 0)
            return habits[i].advice;
    }
    return NULL;
}

/* A token is a word or one character. != and ** stay whole, so that the ! of != is not mistaken. */
static size_t token_length(const char *text) {
    if (strncmp(text, "!=", 2) == 0 || strncmp(text, "**", 2) == 0)
        return 2;
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return MAX(length, 1);
}

static const char *advice_on_operator(const char *token, size_t length) {
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        if (!habits[i].is_operator || strlen(habits[i].written) != length)
            continue;
        if (strncmp(token, habits[i].written, length) == 0)
            return habits[i].advice;
    }
    return NULL;
}

const char *habit_of_operator(const char *text, size_t *offset) {
    size_t place = 0;
    while (text[place]) {
        const size_t length = token_length(text + place);
        const char *const advice = advice_on_operator(text + place, length);
        if (advice) {
            *offset = place;
            return advice;
        }
        place += length;
    }
    return NULL;
}
