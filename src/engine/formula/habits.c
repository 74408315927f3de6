#include "engine/formula/habits.h"

#include <string.h>

#include "engine/formula/formula.h"

static const char POWER[] = "write a ^ b", NEGATION[] = "write a == 0", CHOICE[] = "write condition ? a : b";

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
    {"missed", "only a condition in the explorer knows the verdict of a test that was left out", false},
};

const char *habit_of_word(const char *word) {
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (strcmp(word, habits[i].written) == 0) return habits[i].advice;
    return NULL;
}

const char *habit_of_operator(const char *text, size_t *at) {
    for (*at = 0; text[*at]; *at += MAX(formula_word_length(text + *at), 1)) {
        const char *const here = text + *at;
        const size_t word = formula_word_length(here), length = word ? word : strspn(here, *here == '!' ? "!=" : "*");
        for (size_t i = 0; i < COUNT_OF(habits); i++)
            if (habits[i].is_operator && strlen(habits[i].written) == length &&
                strncmp(here, habits[i].written, length) == 0)
                return habits[i].advice;
    }
    return NULL;
}
