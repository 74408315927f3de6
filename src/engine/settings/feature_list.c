#include "engine/settings/feature_list.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "base/strings.h"

#define PREVIOUS "previous"

const char *const state_variables[STATE_VARIABLES] = {"s_duration", "s_recency", "fading"};

const feature_list no_features = {.text = "none"};

/* A piece of a longer text. */
typedef struct {
    const char *text;
    size_t length;
} span;

static span trimmed(const char *text, size_t length) {
    while (length && *text == ' ')
        text++, length--;
    while (length && text[length - 1] == ' ')
        length--;
    return (span){text, length};
}

static feature_text text_of(span part) {
    feature_text copy = {""};
    text_append(copy.text, sizeof copy.text, "%.*s", (int)part.length, part.text);
    return copy;
}

short_text source_variable(size_t source) {
    return short_format("_source%zu", source);
}

size_t feature_item_length(const char *text) {
    size_t length = 0;
    for (int depth = 0; text[length] && (depth > 0 || !strchr(";,", text[length])); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}

static bool is_known_word(const char *word) {
    for (size_t i = 0; i < STATE_VARIABLES; i++) {
        if (strcmp(word, state_variables[i]) == 0)
            return true;
    }
    return formula_knows(word);
}

/* The length of `previous(COLUMN)` if that starts here, else 0. A column's name may hold anything,
 * brackets too. */
static size_t previous_call(span rest, span *column) {
    if (formula_word_length(rest.text) != strlen(PREVIOUS) ||
        strncmp(rest.text, PREVIOUS, strlen(PREVIOUS)) != 0)
        return 0;
    const size_t open = strlen(PREVIOUS) + strspn(rest.text + strlen(PREVIOUS), " ");
    int depth = 0;
    for (size_t at = open; at < rest.length && rest.text[open] == '('; at++) {
        depth += (rest.text[at] == '(') - (rest.text[at] == ')');
        if (depth)
            continue;
        *column = trimmed(rest.text + open + 1, at - open - 1);
        return at + 1;
    }
    return 0;
}

static bool add_source(feature_list *list, span column, bool previous, size_t *index,
                       retecs_error *error) {
    if (!column.length || column.length >= MOST_FEATURE_NAME)
        return FAIL_USAGE(error, "a column's name must have 1 to %d bytes", MOST_FEATURE_NAME - 1);
    const char *const name = intern_text(column.text, column.length);
    if (!name)
        return FAIL_MEMORY(error);
    for (*index = 0; *index < list->source_count; ++*index) {
        if (list->sources[*index].previous == previous && list->sources[*index].column == name)
            return true;
    }
    if (list->source_count == MOST_SOURCES)
        return FAIL_USAGE(error, "features can read at most %d columns", MOST_SOURCES);
    list->sources[list->source_count].column = name;
    list->sources[list->source_count++].previous = previous;
    return true;
}

/* Other characters become underscores, and a name that is taken, or starts with a digit, gets "f_"
 * before it. */
feature_text variable_for(const char *label) {
    feature_text plain = {""};
    feature_text variable = {""};
    for (size_t i = 0; label[i] && i + 1 < sizeof plain.text && strcmp(label + i, ")") != 0; i++)
        plain.text[i] = isalnum((unsigned char)label[i]) && !(label[i] & 0x80) ? label[i] : '_';
    text_append(variable.text, sizeof variable.text, "%s%.60s",
                is_known_word(plain.text) ? "f_" : "", plain.text);
    return variable;
}

static size_t find_variable(const feature_list *list, const char *word) {
    size_t index = 0;
    while (index < list->count && strcmp(list->variables[index], word) != 0)
        index++;
    return index;
}

/* `formula_text` is NULL for the column at `source`. */
static bool add_feature(feature_list *list, span label, const char *formula_text, size_t source,
                        retecs_error *error) {
    const size_t index = list->count;
    if (index == MOST_FEATURES)
        return FAIL_USAGE(error, "there may be at most %d features", MOST_FEATURES);
    const feature_text name = text_of(label);
    const feature_text variable = variable_for(name.text);
    if (find_variable(list, variable.text) < index) {
        return FAIL_USAGE(error, "two features would be called %s; name one, as in NAME=FORMULA",
                          variable.text);
    }
    list->labels[index] = intern_text(name.text, strlen(name.text));
    list->variables[index] = intern_text(variable.text, strlen(variable.text));
    list->formulas[index] = formula_text;
    list->source_of[list->count++] = source;
    return (list->labels[index] && list->variables[index]) || FAIL_MEMORY(error);
}

/* Says how to spell a column that a formula names. */
typedef bool column_speller(feature_list *list, span whole, span column, bool previous,
                            feature_text *spelled, retecs_error *error);

static bool spell_as_source(feature_list *list, span whole, span column, bool previous,
                            feature_text *spelled, retecs_error *error) {
    size_t source;
    if (!add_source(list, column, previous, &source, error))
        return false;
    *spelled = (feature_text){""};
    text_append(spelled->text, sizeof spelled->text, "%s", source_variable(source).text);
    return true;
}

static bool spell_as_feature(feature_list *list, span whole, span column, bool previous,
                             feature_text *spelled, retecs_error *error) {
    size_t source;
    *spelled = variable_for(text_of(whole).text);
    return find_variable(list, spelled->text) < list->count ||
           (add_source(list, column, previous, &source, error) &&
            add_feature(list, whole, NULL, source, error));
}

/* Any word that formulas do not know, and that is no earlier feature or a function's name, is taken
 * for a column. The result is interned. */
static const char *respell(feature_list *list, span text, column_speller *spell,
                           retecs_error *error) {
    char out[2 * MAX_FEATURE_TEXT] = "";
    for (size_t at = 0, length; at < text.length; at += length) {
        span column = {text.text + at, formula_word_length(text.text + at)};
        const size_t call = previous_call((span){text.text + at, text.length - at}, &column);
        length = MAX(call ? call : column.length, 1);
        feature_text spelled = text_of((span){text.text + at, length});
        const bool is_column = call || (column.length && !is_known_word(spelled.text) &&
                                        find_variable(list, spelled.text) == list->count &&
                                        text.text[at + length] != '(');
        if (is_column &&
            !spell(list, (span){text.text + at, length}, column, call != 0, &spelled, error))
            return NULL;
        text_append(out, sizeof out, "%s", spelled.text);
    }
    const char *const kept = intern_text(out, strlen(out));
    if (!kept)
        (void)FAIL_MEMORY(error);
    return kept;
}

static bool add_formula(feature_list *list, span name, span text, retecs_error *error) {
    const char *const spelled = respell(list, text, spell_as_source, error);
    return spelled && add_feature(list, name, spelled, 0, error);
}

/* The length of "NAME =" if the item is a formula, else 0. */
static size_t formula_head(span item) {
    const size_t name = formula_word_length(item.text);
    const size_t sign = name + strspn(item.text + name, " ");
    return name && sign < item.length && item.text[sign] == '=' && item.text[sign + 1] != '='
               ? sign + 1
               : 0;
}

static bool add_item(feature_list *list, span item, retecs_error *error) {
    const size_t head = formula_head(item);
    if (head) {
        return add_formula(list, (span){item.text, formula_word_length(item.text)},
                           trimmed(item.text + head, item.length - head), error);
    }
    span column = item;
    const bool previous = previous_call(item, &column) == item.length;
    size_t source;
    return add_source(list, previous ? column : item, previous, &source, error) &&
           add_feature(list, item, NULL, source, error);
}

static bool next_item(const char **rest, span *item) {
    while (**rest) {
        const size_t length = feature_item_length(*rest);
        *item = trimmed(*rest, length);
        *rest += length + ((*rest)[length] != '\0');
        if (item->length && strcmp(text_of(*item).text, "none") != 0)
            return true;
    }
    return false;
}

static bool lists(const char *text, span wanted) {
    for (span item; next_item(&text, &item);) {
        if (item.length == wanted.length && memcmp(item.text, wanted.text, item.length) == 0)
            return true;
    }
    return false;
}

bool is_pattern(const char *item) {
    return strpbrk(item, "*?[") != NULL;
}

static bool append_item(char *text, span item, retecs_error *error) {
    if (lists(text, item))
        return true;
    if (strlen(text) + item.length + strlen("; ") >= MAX_FEATURE_TEXT) {
        return FAIL_USAGE(error, "the features may have at most %d characters in all",
                          MAX_FEATURE_TEXT - 1);
    }
    text_append(text, MAX_FEATURE_TEXT, "%s%.*s", text[0] ? "; " : "", (int)item.length, item.text);
    return true;
}

/* A pattern stands for the columns that it matches, in the file's order; so does previous(PATTERN).
 * A column that is named just so, such as "time [s]", is no pattern. */
static bool append_matches(char *text, span item, const char *columns, retecs_error *error) {
    span inside = item;
    const bool previous = previous_call(item, &inside) == item.length;
    const feature_text pattern = text_of(previous ? inside : item);
    if (!columns || formula_head(item) || !is_pattern(pattern.text) ||
        has_line(columns, pattern.text))
        return append_item(text, item, error);
    size_t matches = 0;
    for (const char *line = columns; *line; line += strcspn(line, "\n") + 1) {
        const feature_text column = text_of((span){line, strcspn(line, "\n")});
        if (fnmatch(pattern.text, column.text, 0) != 0)
            continue;
        char name[2 * MOST_FEATURE_NAME] = "";
        text_append(name, sizeof name, previous ? PREVIOUS "(%s)" : "%s", column.text);
        if (!append_item(text, (span){name, strlen(name)}, error))
            return false;
        matches++;
    }
    return matches ||
           append_item(text, item, error); /* whoever has the data then finds it missing */
}

static const feature_list *intern_list(const feature_list *list, retecs_error *error) {
    const feature_list *const kept = list->text ? intern(list, sizeof *list) : NULL;
    if (!kept)
        (void)FAIL_MEMORY(error);
    return kept;
}

const feature_list *feature_list_parse(const char *text, const char *columns, retecs_error *error) {
    char tidy[MAX_FEATURE_TEXT] = "";
    span item;
    while (next_item(&text, &item)) {
        if (!append_matches(tidy, item, columns, error))
            return NULL;
    }
    if (!tidy[0])
        return &no_features;
    feature_list list;
    memset(&list, 0, sizeof list); /* its padding is compared too */
    list.text = intern_text(tidy, strlen(tidy));
    for (const char *rest = tidy; next_item(&rest, &item);) {
        if (add_item(&list, item, error))
            continue;
        error_prefix(error, "feature '%.*s'", (int)MIN(item.length, 200), item.text);
        return NULL;
    }
    return intern_list(&list, error);
}

const feature_list *feature_list_with_policy(const feature_list *list, const char *policy,
                                             retecs_error *error) {
    feature_list wider;
    memcpy(&wider, list, sizeof wider);
    wider.policy = respell(&wider, (span){policy, strlen(policy)}, spell_as_feature, error);
    return wider.policy ? intern_list(&wider, error) : NULL;
}

bool has_change_features(const feature_list *list) {
    return list->count > 1 && strstr(list->text, CHANGE_FEATURES);
}

bool is_change_feature(const feature_list *list, size_t index) {
    return has_change_features(list) && (strcmp(list->labels[index], CHANGED_SELF) == 0 ||
                                         strcmp(list->labels[index], SIMILARITY) == 0);
}
