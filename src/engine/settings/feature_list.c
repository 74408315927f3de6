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

/* A place where a text names a column, as COLUMN or as previous(COLUMN). */
typedef struct {
    span whole;
    span column;
    bool previous;
} column_mention;

static span span_of(const char *text) {
    return (span){text, strlen(text)};
}

static span trimmed(const char *text, size_t length) {
    while (length && *text == ' ') {
        text++;
        length--;
    }
    while (length && text[length - 1] == ' ')
        length--;
    return (span){text, length};
}

feature_text feature_text_of(const char *text, size_t length) {
    feature_text copy = {""};
    text_append(copy.text, sizeof copy.text, "%.*s", (int)length, text);
    return copy;
}

static feature_text text_of(span part) {
    return feature_text_of(part.text, part.length);
}

short_text source_variable(size_t source) {
    return short_format("_source%zu", source);
}

size_t feature_item_length(const char *text) {
    size_t length = 0;
    int depth = 0;
    while (text[length]) {
        if (depth <= 0 && strchr(";,", text[length]))
            break;
        depth += bracket_depth_change(text[length]);
        length++;
    }
    return length;
}

static bool is_known_word(const char *word) {
    return formula_word_is_among(word, state_variables, STATE_VARIABLES) || formula_knows(word);
}

/* Reads `previous(COLUMN)`; false if the text does not start with that. A column's name may hold
 * anything, brackets too. */
static bool read_previous_call(span rest, column_mention *call) {
    const size_t name_length = strlen(PREVIOUS);
    if (strncmp(rest.text, PREVIOUS, name_length) != 0)
        return false;
    const size_t opening = name_length + strspn(rest.text + name_length, " ");
    if (rest.text[opening] != '(')
        return false;
    const size_t closing = formula_closing_bracket(rest.text, opening);
    if (closing >= rest.length)
        return false;

    *call = (column_mention){
        .whole = {rest.text, closing + 1},
        .column = trimmed(rest.text + opening + 1, closing - opening - 1),
        .previous = true,
    };
    return true;
}

/* An item that is no formula is a call of previous(), or else it is all a column's name. */
static column_mention mention_of_item(span item) {
    column_mention call;
    if (read_previous_call(item, &call) && call.whole.length == item.length)
        return call;
    return (column_mention){.whole = item, .column = item};
}

/* Finds the index of the mention's source, and adds the source if it is new. */
static bool add_source(feature_list *list, column_mention mention, size_t *index,
                       retecs_error *error) {
    if (!mention.column.length || mention.column.length >= MOST_FEATURE_NAME)
        return FAIL_USAGE(error, "a column's name must have 1 to %d bytes", MOST_FEATURE_NAME - 1);
    const char *const name = intern_text(mention.column.text, mention.column.length);
    if (!name)
        return FAIL_MEMORY(error);

    for (size_t i = 0; i < list->source_count; i++) {
        if (list->sources[i].previous == mention.previous && list->sources[i].column == name) {
            *index = i;
            return true;
        }
    }
    if (list->source_count == MOST_SOURCES)
        return FAIL_USAGE(error, "features can read at most %d columns", MOST_SOURCES);

    /* Setting one member at a time leaves the padding zero, which interning compares too. */
    *index = list->source_count;
    list->sources[*index].column = name;
    list->sources[*index].previous = mention.previous;
    list->source_count++;
    return true;
}

static bool is_ascii_letter_or_digit(char c) {
    const bool is_ascii = !(c & 0x80);
    return is_ascii && isalnum((unsigned char)c);
}

feature_text variable_for(const char *label) {
    /* A final bracket is dropped, so that previous(x) becomes previous_x. */
    size_t length = strlen(label);
    if (length && label[length - 1] == ')')
        length--;

    feature_text plain = feature_text_of(label, length);
    for (char *c = plain.text; *c; c++) {
        if (!is_ascii_letter_or_digit(*c))
            *c = '_';
    }

    const char *const prefix = is_known_word(plain.text) ? "f_" : "";
    feature_text variable = {""};
    text_append(variable.text, sizeof variable.text, "%s%.60s", prefix, plain.text);
    return variable;
}

static bool has_variable(const feature_list *list, const char *word) {
    return formula_word_is_among(word, list->variables, list->count);
}

/* Adds a formula, or if `formula_text` is NULL, the column at `source`. */
static bool add_feature(feature_list *list, span label, const char *formula_text, size_t source,
                        retecs_error *error) {
    const size_t index = list->count;
    if (index == MOST_FEATURES)
        return FAIL_USAGE(error, "there may be at most %d features", MOST_FEATURES);
    const feature_text name = text_of(label);
    const feature_text variable = variable_for(name.text);
    if (has_variable(list, variable.text)) {
        return FAIL_USAGE(error, "two features would be called %s; name one, as in NAME=FORMULA",
                          variable.text);
    }

    list->labels[index] = intern_text(name.text, strlen(name.text));
    list->variables[index] = intern_text(variable.text, strlen(variable.text));
    if (!list->labels[index] || !list->variables[index])
        return FAIL_MEMORY(error);
    list->formulas[index] = formula_text;
    list->source_of[index] = source;
    list->count++;
    return true;
}

static bool add_column_feature(feature_list *list, column_mention mention, retecs_error *error) {
    size_t source;
    if (!add_source(list, mention, &source, error))
        return false;
    return add_feature(list, mention.whole, NULL, source, error);
}

/* Gives the variable for a column that a formula names, and adds to the list what it needs. */
typedef bool column_speller(feature_list *list, column_mention mention, feature_text *spelled,
                            retecs_error *error);

/* A feature's formula reads the column as a source, which does not join the state. */
static bool spell_as_source(feature_list *list, column_mention mention, feature_text *spelled,
                            retecs_error *error) {
    size_t source;
    if (!add_source(list, mention, &source, error))
        return false;
    const short_text variable = source_variable(source);
    *spelled = text_of(span_of(variable.text));
    return true;
}

/* A policy reads the column as a feature. */
static bool spell_as_feature(feature_list *list, column_mention mention, feature_text *spelled,
                             retecs_error *error) {
    *spelled = variable_for(text_of(mention.whole).text);
    if (has_variable(list, spelled->text))
        return true;
    return add_column_feature(list, mention, error);
}

/* Reads a column's mention in a formula; false if the text does not start with one. Any word that
 * formulas do not know, and that is no earlier feature or a function's name, counts as a column. */
static bool read_mention(const feature_list *list, span rest, column_mention *mention) {
    if (read_previous_call(rest, mention))
        return true;

    const span word = {rest.text, formula_word_length(rest.text)};
    const bool is_call = rest.text[word.length] == '(';
    if (!word.length || is_call)
        return false;
    const feature_text name = text_of(word);
    if (is_known_word(name.text) || has_variable(list, name.text))
        return false;

    *mention = (column_mention){.whole = word, .column = word};
    return true;
}

/* Returns the formula with a variable in place of each column, interned. */
static const char *respell(feature_list *list, span text, column_speller *spell,
                           retecs_error *error) {
    char out[2 * MAX_FEATURE_TEXT] = "";
    size_t place = 0;
    while (place < text.length) {
        const span rest = {text.text + place, text.length - place};
        column_mention mention;
        feature_text spelled;
        if (read_mention(list, rest, &mention)) {
            if (!spell(list, mention, &spelled, error))
                return NULL;
            place += mention.whole.length;
        } else {
            const size_t length = formula_token_length(rest.text);
            spelled = feature_text_of(rest.text, length);
            place += length;
        }
        text_append(out, sizeof out, "%s", spelled.text);
    }

    const char *const kept = intern_text(out, strlen(out));
    if (!kept)
        (void)FAIL_MEMORY(error);
    return kept;
}

/* The length of "NAME =" if the item is a formula, else 0. */
static size_t formula_head_length(span item) {
    const size_t name_length = formula_word_length(item.text);
    const size_t sign = name_length + strspn(item.text + name_length, " ");
    if (!name_length || sign >= item.length)
        return 0;
    const bool assigns = item.text[sign] == '=' && item.text[sign + 1] != '=';
    return assigns ? sign + 1 : 0;
}

static bool add_item(feature_list *list, span item, retecs_error *error) {
    const size_t head = formula_head_length(item);
    if (!head)
        return add_column_feature(list, mention_of_item(item), error);

    const span name = {item.text, formula_word_length(item.text)};
    const span body = trimmed(item.text + head, item.length - head);
    const char *const spelled = respell(list, body, spell_as_source, error);
    if (!spelled)
        return false;
    return add_feature(list, name, spelled, 0, error);
}

/* Moves past the next item that is neither empty nor "none"; false if there is no such item. */
static bool next_item(const char **rest, span *item) {
    while (**rest) {
        const size_t length = feature_item_length(*rest);
        *item = trimmed(*rest, length);
        *rest += length;
        if (**rest)
            (*rest)++; /* past the separator */
        if (item->length && strcmp(text_of(*item).text, "none") != 0)
            return true;
    }
    return false;
}

static bool has_item(const char *text, span wanted) {
    span item;
    while (next_item(&text, &item)) {
        if (item.length == wanted.length && memcmp(item.text, wanted.text, item.length) == 0)
            return true;
    }
    return false;
}

bool is_pattern(const char *item) {
    return strpbrk(item, "*?[") != NULL;
}

/* Appends an item to the text of a list, unless it is there already. */
static bool append_item(char *text, span item, retecs_error *error) {
    if (has_item(text, item))
        return true;
    if (strlen(text) + item.length + strlen("; ") >= MAX_FEATURE_TEXT) {
        return FAIL_USAGE(error, "the features may have at most %d characters in all",
                          MAX_FEATURE_TEXT - 1);
    }
    const char *const separator = text[0] ? "; " : "";
    text_append(text, MAX_FEATURE_TEXT, "%s%.*s", separator, (int)item.length, item.text);
    return true;
}

static bool append_column(char *text, const char *column, bool previous, retecs_error *error) {
    if (!previous)
        return append_item(text, span_of(column), error);
    char call[2 * MOST_FEATURE_NAME] = "";
    text_append(call, sizeof call, PREVIOUS "(%s)", column);
    return append_item(text, span_of(call), error);
}

/* Appends an item, or the columns that it stands for. A pattern stands for those that it matches,
 * in the file's order, and so does previous(PATTERN). If a column is named exactly so, as
 * "time [s]" may be, the item is no pattern. */
static bool append_matches(char *text, span item, const char *columns, retecs_error *error) {
    if (!columns || formula_head_length(item))
        return append_item(text, item, error);
    const column_mention mention = mention_of_item(item);
    const feature_text pattern = text_of(mention.column);
    if (!is_pattern(pattern.text) || has_line(columns, pattern.text))
        return append_item(text, item, error);

    bool matched = false;
    for (const char *line = columns; *line; line += strcspn(line, "\n") + 1) {
        const feature_text column = feature_text_of(line, strcspn(line, "\n"));
        if (fnmatch(pattern.text, column.text, 0) != 0)
            continue;
        if (!append_column(text, column.text, mention.previous, error))
            return false;
        matched = true;
    }
    if (matched)
        return true;
    /* The pattern stays, so that whoever has the data reports it as a missing column. */
    return append_item(text, item, error);
}

/* A list without its text is one for which memory ran out earlier. */
static const feature_list *intern_list(const feature_list *list, retecs_error *error) {
    const feature_list *const kept = list->text ? intern(list, sizeof *list) : NULL;
    if (!kept)
        (void)FAIL_MEMORY(error);
    return kept;
}

const feature_list *feature_list_parse(const char *text, const char *columns, retecs_error *error) {
    enum { LONGEST_QUOTED = 200 };
    char expanded[MAX_FEATURE_TEXT] = "";
    span item;
    while (next_item(&text, &item)) {
        if (!append_matches(expanded, item, columns, error))
            return NULL;
    }
    if (!expanded[0])
        return &no_features;

    feature_list list;
    memset(&list, 0, sizeof list); /* interning compares the padding too */
    list.text = intern_text(expanded, strlen(expanded));
    const char *rest = expanded;
    while (next_item(&rest, &item)) {
        if (!add_item(&list, item, error)) {
            error_prefix(error, "feature '%.*s'", (int)MIN(item.length, LONGEST_QUOTED), item.text);
            return NULL;
        }
    }
    return intern_list(&list, error);
}

const feature_list *feature_list_with_policy(const feature_list *list, const char *policy,
                                             retecs_error *error) {
    feature_list wider;
    memcpy(&wider, list, sizeof wider); /* with its padding */
    wider.policy = respell(&wider, span_of(policy), spell_as_feature, error);
    if (!wider.policy)
        return NULL;
    return intern_list(&wider, error);
}

bool has_change_features(const feature_list *list) {
    return list->count > 1 && strstr(list->text, CHANGE_FEATURES);
}

bool is_change_feature(const feature_list *list, size_t index) {
    if (!has_change_features(list))
        return false;
    const char *const label = list->labels[index];
    return strcmp(label, CHANGED_SELF) == 0 || strcmp(label, SIMILARITY) == 0;
}
