/* The features that settings ask for, read from their text: columns, and formulas with names. */
#ifndef RETECS_ENGINE_FEATURE_LIST_H
#define RETECS_ENGINE_FEATURE_LIST_H

#include "engine/formula.h"
#include "engine/settings_values.h"

enum { MOST_FEATURES = RETECS_MAX_FEATURES, MOST_SOURCES = 64, MOST_FEATURE_NAME = 100 };

typedef struct {
    char text[MOST_FEATURE_NAME];
} feature_text;

/* A column of the data that some feature reads. */
typedef struct {
    feature_text column;
    bool previous; /* the test's value in an earlier cycle, not the row's own */
} feature_source;

typedef struct {
    feature_text label;    /* as the user wrote it */
    feature_text variable; /* as formulas spell it */
    size_t source;         /* its one source, or for a formula SIZE_MAX */
    size_t formula;        /* where in `formulas` that starts */
} listed_feature;

typedef struct {
    listed_feature features[MOST_FEATURES];
    feature_source sources[MOST_SOURCES];
    size_t count, source_count;
    /* Each ends in a NUL, and spells source k as source_variable(k). */
    char formulas[4 * MAX_FORMULA];
    size_t formulas_size;
    char policy[2 * MAX_FORMULA]; /* with the features that it names spelled as their variables */
    const char *labels[MOST_FEATURES], *variables[MOST_FEATURES];
} feature_list;

/* Those of the `feature` setting, then any further columns that the formula agent's policy names. For the caller to
 * free. */
feature_list *feature_list_of(const retecs_settings *settings, retecs_error *error);
/* The length of a list's first item: up to a semicolon or comma outside brackets. */
size_t feature_item_length(const char *text);
/* Writes a list in its one stored form, without repeats; "none" if it is empty. */
bool feature_list_tidy(const char *text, char tidy[MAX_FORMULA], retecs_error *error);
/* Whether a list of features or a policy may read a column of that name. */
bool text_names_column(const char *text, const char *column);
short_text source_variable(size_t source);

/* What a policy, or a feature's formula, may name beyond a reward's variables. */
enum { S_DURATION, S_RECENCY, FADING, STATE_VARIABLES };
extern const char *const state_variables[STATE_VARIABLES];

#endif
