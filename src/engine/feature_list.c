#include "engine/feature_list.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"

#define PREVIOUS "previous"

const char *const state_variables[STATE_VARIABLES] = {"s_duration", "s_recency", "fading"};

/* A piece of a longer text. */
typedef struct {
    const char *text;
    size_t length;
} span;

static span trimmed(const char *text, size_t length) {
    while (length && *text == ' ') text++, length--;
    while (length && text[length - 1] == ' ') length--;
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

bool text_names_column(const char *text, const char *column) {
    const size_t length = strlen(column);
    for (const char *at = text; length && (at = strstr(at, column)); at++)
        if ((at == text || !formula_word_length(at - 1)) && !formula_word_length(at + length)) return true;
    return false;
}

static bool is_known_word(const char *word) {
    for (size_t i = 0; i < STATE_VARIABLES; i++)
        if (strcmp(word, state_variables[i]) == 0) return true;
    return formula_knows(word);
}

/* The length of `previous(COLUMN)` if that starts here, else 0. A column's name may hold anything, brackets too. */
static size_t previous_call(span rest, span *column) {
    if (formula_word_length(rest.text) != strlen(PREVIOUS) || strncmp(rest.text, PREVIOUS, strlen(PREVIOUS)) != 0)
        return 0;
    const size_t open = strlen(PREVIOUS) + strspn(rest.text + strlen(PREVIOUS), " ");
    int depth = 0;
    for (size_t at = open; at < rest.length && rest.text[open] == '('; at++) {
        depth += (rest.text[at] == '(') - (rest.text[at] == ')');
        if (depth) continue;
        *column = trimmed(rest.text + open + 1, at - open - 1);
        return at + 1;
    }
    return 0;
}

static bool add_source(feature_list *list, span column, bool previous, size_t *index, retecs_error *error) {
    const feature_source wanted = {text_of(column), previous};
    if (!column.length || column.length >= MOST_FEATURE_NAME)
        return FAIL_USAGE(error, "a column's name must have 1 to %d bytes", MOST_FEATURE_NAME - 1);
    for (*index = 0; *index < list->source_count; ++*index)
        if (list->sources[*index].previous == previous &&
            strcmp(list->sources[*index].column.text, wanted.column.text) == 0)
            return true;
    if (list->source_count == MOST_SOURCES)
        return FAIL_USAGE(error, "features can read at most %d columns", MOST_SOURCES);
    list->sources[list->source_count++] = wanted;
    return true;
}

/* Other characters become underscores, and a name that is taken, or starts with a digit, gets "f_" before it. */
static feature_text variable_for(const char *label) {
    feature_text plain = {""}, variable = {""};
    for (size_t i = 0; label[i] && strcmp(label + i, ")") != 0; i++)
        plain.text[i] = isalnum((unsigned char)label[i]) && !(label[i] & 0x80) ? label[i] : '_';
    text_append(variable.text, sizeof variable.text, "%s%.60s", is_known_word(plain.text) ? "f_" : "", plain.text);
    return variable;
}

static size_t find_variable(const feature_list *list, const char *word) {
    size_t index = 0;
    while (index < list->count && strcmp(list->variables[index], word) != 0) index++;
    return index;
}

static bool add_feature(feature_list *list, span label, size_t source, retecs_error *error) {
    if (list->count == MOST_FEATURES) return FAIL_USAGE(error, "there may be at most %d features", MOST_FEATURES);
    listed_feature *const added = &list->features[list->count];
    *added = (listed_feature){text_of(label), {""}, source, list->formulas_size};
    added->variable = variable_for(added->label.text);
    if (find_variable(list, added->variable.text) < list->count)
        return FAIL_USAGE(error, "two features would be called %s; name one, as in NAME=FORMULA", added->variable.text);
    list->labels[list->count] = added->label.text;
    list->variables[list->count++] = added->variable.text;
    return true;
}

/* Says how to spell a column that a formula names. */
typedef bool column_speller(feature_list *list, span whole, span column, bool previous, short_text *spelled,
                            retecs_error *error);

static bool spell_as_source(feature_list *list, span whole, span column, bool previous, short_text *spelled,
                            retecs_error *error) {
    size_t source;
    if (!add_source(list, column, previous, &source, error)) return false;
    *spelled = source_variable(source);
    return true;
}

static bool spell_as_feature(feature_list *list, span whole, span column, bool previous, short_text *spelled,
                             retecs_error *error) {
    size_t source;
    *spelled = short_format("%s", variable_for(text_of(whole).text).text);
    return find_variable(list, spelled->text) < list->count ||
           (add_source(list, column, previous, &source, error) && add_feature(list, whole, source, error));
}

/* Any word that formulas do not know, and that is no earlier feature or a function's name, is taken for a column. */
static bool respell(feature_list *list, span text, column_speller *spell, char *out, size_t size, retecs_error *error) {
    out[0] = '\0';
    for (size_t at = 0, length; at < text.length; at += length) {
        span column = {text.text + at, formula_word_length(text.text + at)};
        const size_t call = previous_call((span){text.text + at, text.length - at}, &column);
        length = MAX(call ? call : column.length, 1);
        short_text spelled = short_format("%.*s", (int)length, text.text + at);
        const bool is_column =
            call || (column.length && !is_known_word(spelled.text) &&
                     find_variable(list, spelled.text) == list->count && text.text[at + length] != '(');
        if (is_column && !spell(list, (span){text.text + at, length}, column, call != 0, &spelled, error)) return false;
        if (strlen(out) + strlen(spelled.text) + 1 >= size) return FAIL_USAGE(error, "the formulas are too long");
        text_append(out, size, "%s", spelled.text);
    }
    return true;
}

static bool add_formula(feature_list *list, span name, span text, retecs_error *error) {
    char *const place = list->formulas + list->formulas_size;
    if (!respell(list, text, spell_as_source, place, sizeof list->formulas - list->formulas_size - 1, error) ||
        !add_feature(list, name, SIZE_MAX, error))
        return false;
    list->formulas_size += strlen(place) + 1;
    return true;
}

static bool add_item(feature_list *list, span item, retecs_error *error) {
    const span name = {item.text, formula_word_length(item.text)};
    const size_t sign = name.length + strspn(item.text + name.length, " ");
    if (name.length && sign < item.length && item.text[sign] == '=' && item.text[sign + 1] != '=')
        return add_formula(list, name, trimmed(item.text + sign + 1, item.length - sign - 1), error);
    span column = item;
    const bool previous = previous_call(item, &column) == item.length;
    size_t source;
    return add_source(list, previous ? column : item, previous, &source, error) &&
           add_feature(list, item, source, error);
}

static bool next_item(const char **rest, span *item) {
    while (**rest) {
        const size_t length = feature_item_length(*rest);
        *item = trimmed(*rest, length);
        *rest += length + ((*rest)[length] != '\0');
        if (item->length && strcmp(text_of(*item).text, "none") != 0) return true;
    }
    return false;
}

static bool lists(const char *text, span wanted) {
    for (span item; next_item(&text, &item);)
        if (item.length == wanted.length && memcmp(item.text, wanted.text, item.length) == 0) return true;
    return false;
}

bool feature_list_tidy(const char *text, char tidy[MAX_FORMULA], retecs_error *error) {
    tidy[0] = '\0';
    for (span item; next_item(&text, &item);) {
        if (lists(tidy, item)) continue;
        if (strlen(tidy) + item.length + strlen("; ") >= MAX_FORMULA)
            return FAIL_USAGE(error, "the features may have at most %d characters in all", MAX_FORMULA - 1);
        text_append(tidy, MAX_FORMULA, "%s%.*s", tidy[0] ? "; " : "", (int)item.length, item.text);
    }
    if (!tidy[0]) text_append(tidy, MAX_FORMULA, "none");
    return true;
}

feature_list *feature_list_of(const retecs_settings *settings, retecs_error *error) {
    feature_list *const list = allocate(1, sizeof *list, error);
    bool ok = list != NULL;
    const char *rest = settings->features;
    for (span item; ok && next_item(&rest, &item);)
        ok = add_item(list, item, error) || FAIL_WITHIN(error, "feature '%.*s'", (int)MIN(item.length, 200), item.text);
    if (ok && settings->agent && settings->agent->flags & FOLLOWS_POLICY)
        ok = respell(list, (span){settings->policy, strlen(settings->policy)}, spell_as_feature, list->policy,
                     sizeof list->policy, error);
    if (ok) return list;
    free(list);
    return NULL;
}

size_t retecs_settings_features(const retecs_settings *settings) {
    feature_list *const list = feature_list_of(settings, NULL);
    const size_t count = list ? list->count : 0;
    free(list);
    return count;
}
