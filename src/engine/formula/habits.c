#include "engine/formula/habits.h"

#include <ctype.h>
#include <string.h>

static const char POWER[] = "write a ^ b", NEGATION[] = "write a == 0",
                  CHOICE[] = "write condition ? a : b";

static const struct {
    const char *written, *advice;
    bool is_operator;
} habits[] = {
    {"and", "write &&", true},
    {"or", "write ||", true},
    {"not", NEGATION, true},
    {"!", NEGATION, true},
    {"if", CHOICE, true},
    {"else", CHOICE, true},
    {"**", POWER, true},
    {"pow", POWER, false},
    {"mean", "write avg", false},
    {"round", "write rint", false},
    {"time", "write duration", false},
    {"h0", "h1 is the last result, and failed is this one", false},
    {"missed", "only a condition in the explorer knows the verdict of a test that was left out",
     false},
};

const char *habit_of_word(const char *word) {
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        if (strcmp(word, habits[i].written) == 0)
            return habits[i].advice;
    }
    return NULL;
}

static size_t token_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length ? length : strncmp(text, "!=", 2) == 0 || strncmp(text, "**", 2) == 0 ? 2 : 1;
}

const char *habit_of_operator(const char *text, size_t *at) {
    for (*at = 0; text[*at]; *at += token_length(text + *at)) {
        const size_t length = token_length(text + *at);
        for (size_t i = 0; i < COUNT_OF(habits); i++) {
            if (habits[i].is_operator && strlen(habits[i].written) == length &&
                strncmp(text + *at, habits[i].written, length) == 0)
                return habits[i].advice;
        }
    }
    return NULL;
}
