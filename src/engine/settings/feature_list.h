/* The features that settings ask for, parsed from their text: columns, and formulas with names. */
#ifndef RETECS_ENGINE_SETTINGS_FEATURE_LIST_H
#define RETECS_ENGINE_SETTINGS_FEATURE_LIST_H

#include "engine/formula/formula.h"

enum {
    MOST_FEATURES = RETECS_MAX_FEATURES,
    MOST_SOURCES = 64,
    MOST_FEATURE_NAME = 100,
    MAX_FEATURE_TEXT = 8192
};

/* A column of the data that some feature reads. */
typedef struct {
    const char *column;
    bool previous; /* the test's value in an earlier cycle, not the row's own */
} feature_source;

/* A list and its texts are interned, so they never change and nobody frees them. */
typedef struct {
    const char *text; /* as stored: without repeats, and "none" if it is empty */
    size_t count, source_count;
    const char *labels[MOST_FEATURES];    /* as the user wrote them */
    const char *variables[MOST_FEATURES]; /* as formulas spell them */
    /* A feature's formula, with source k spelled as source_variable(k); NULL for a column. */
    const char *formulas[MOST_FEATURES];
    size_t source_of[MOST_FEATURES]; /* for a feature that is a column, its index in `sources` */
    feature_source sources[MOST_SOURCES];
    /* The policy, with the features that it names spelled as their variables; or NULL. */
    const char *policy;
} feature_list;

extern const feature_list no_features;

#define CHANGED_SELF "changed_self"
#define SIMILARITY "similarity"
#define CHANGE_FEATURES CHANGED_SELF "; " SIMILARITY

/* Whether a feature is one of the two that changes give. A column of either name, without the
 * other, is the user's own. */
bool is_change_feature(const feature_list *list, size_t index);
bool has_change_features(const feature_list *list);

/* Parses a list of features. `columns` are the data's, a line each, and patterns such as COV_* are
 * matched against them. If they are NULL, a pattern stays as it is. */
const feature_list *feature_list_parse(const char *text, const char *columns, retecs_error *error);
/* Makes a list with the same features, and then any further columns that the policy names. */
const feature_list *feature_list_with_policy(const feature_list *list, const char *policy,
                                             retecs_error *error);
/* Whether a column's name has a wildcard: *, ? or [. */
bool is_pattern(const char *item);
/* The length of a list's first item: up to a semicolon or comma outside brackets. */
size_t feature_item_length(const char *text);
/* The variable that stands for a source in a feature's formula. */
short_text source_variable(size_t source);

typedef struct {
    char text[MOST_FEATURE_NAME];
} feature_text;

/* A copy of `length` bytes of text, cut to fit. */
feature_text feature_text_of(const char *text, size_t length);
/* A column's or a feature's name as formulas spell it. Characters other than letters and digits
 * become underscores, and a name that is taken, or starts with a digit, gets "f_" before it. */
feature_text variable_for(const char *label);

/* What a policy, or a feature's formula, may name beyond a reward's variables. */
enum { S_DURATION, S_RECENCY, FADING, STATE_VARIABLES };
extern const char *const state_variables[STATE_VARIABLES];

#endif
