/* Checking a reward when it is set, and finding what it reads. These functions are declared in
 * reward.h. */
#include <string.h>

#include "base/strings.h"
#include "engine/formula/reward.h"
#include "engine/settings/feature_list.h"

static bool is_feature(const retecs_settings *settings, const char *word) {
    const feature_list *const list = settings_features(settings);
    return formula_word_is_among(word, list->variables, list->count);
}

/* Whether the word has a meaning already, so that it cannot name a further column. */
static bool is_taken(const char *word, const column_list *list, const retecs_settings *settings) {
    if (formula_knows(word) || strcmp(word, "previous") == 0 || is_feature(settings, word))
        return true;
    return formula_word_is_among(word, reward_variables, ROW_MISSED) ||
           formula_word_is_among(word, list->variables, list->count);
}

/* The column that a word spells; empty if there is none. Until the data is known, any word may be
 * one. */
static feature_text column_spelled(const char *word, const char *columns) {
    if (!columns || has_line(columns, word))
        return feature_text_of(word, strlen(word));

    for (const char *line = columns; *line; line += strcspn(line, "\n") + 1) {
        const feature_text column = feature_text_of(line, strcspn(line, "\n"));
        if (strcmp(variable_for(column.text).text, word) == 0)
            return column;
    }
    return (feature_text){""};
}

/* Adds the column that a word spells, if there is one and it is new. */
static bool add_column(column_list *list, const char *word, const retecs_settings *settings,
                       retecs_error *error) {
    if (is_taken(word, list, settings))
        return true;
    const feature_text column = column_spelled(word, settings->columns);
    if (!column.text[0])
        return true;
    if (list->count == MOST_SOURCES)
        return FAIL_USAGE(error, "a reward can read at most %d columns", MOST_SOURCES);

    const char *const name = intern_text(column.text, strlen(column.text));
    const char *const variable = intern_text(word, strlen(word));
    if (!name || !variable)
        return FAIL_MEMORY(error);
    list->names[list->count] = name;
    list->variables[list->count] = variable;
    list->count++;
    return true;
}

static size_t line_length(const char *text) {
    return strcspn(text, "\n");
}

/* Adds the columns that the words of a text spell. `word_length` is 0 where no word starts. */
static bool add_columns(column_list *list, const char *text, size_t (*word_length)(const char *),
                        const retecs_settings *settings, retecs_error *error) {
    while (*text) {
        const size_t length = word_length(text);
        if (!length) {
            text++;
            continue;
        }

        const feature_text word = feature_text_of(text, length);
        text += length;
        const bool is_call = *text == '(';
        if (!is_call && !add_column(list, word.text, settings, error))
            return false;
    }
    return true;
}

/* Whether the text is one word that is more likely a mistyped name of a reward than a mistyped
 * variable. */
static bool looks_like_a_name(const char *text) {
    enum { SHORTEST_NAME = 4, MOST_SLIPS = 2 };
    const size_t length = strlen(text);
    if (length < SHORTEST_NAME || formula_word_length(text) != length)
        return false;

    const size_t from_variable = name_distance(text, name_nearest(text, formula_variable_at));
    const size_t from_name = name_distance(text, name_nearest(text, reward_name_at));
    return from_variable > MOST_SLIPS || from_variable > from_name;
}

static bool check_formula(const char *text, const column_list *list,
                          const retecs_settings *settings, retecs_error *error) {
    formula *const compiled = reward_compile(text, false, list, settings, error);
    if (compiled) {
        formula_free(compiled);
        return true;
    }

    if (looks_like_a_name(text)) {
        /* The search fails, with an error that lists the names. */
        size_t index;
        return name_find("reward", text, reward_name_at, &index, error);
    }
    return FAIL_WITHIN(error, "reward '%.200s'", text);
}

static bool check_and_list_columns(const char *text, const reward_program *program,
                                   const retecs_settings *settings, column_list *list,
                                   retecs_error *error) {
    if (reward_find(text))
        return true;
    if (program) {
        /* Most of a program's words are no columns, so it gets none until the data is known. */
        if (!settings->columns)
            return true;
        return add_columns(list, program->words, line_length, settings, error);
    }

    if (!add_columns(list, text, formula_word_length, settings, error))
        return false;
    return check_formula(text, list, settings, error);
}

bool reward_parse(const char *text, const reward_program *program, const retecs_settings *settings,
                  const column_list **columns, retecs_error *error) {
    column_list list = {0};
    if (!check_and_list_columns(text, program, settings, &list, error))
        return false;
    if (!list.count) {
        *columns = NULL;
        return true;
    }

    *columns = intern(&list, sizeof list);
    if (!*columns)
        return FAIL_MEMORY(error);
    return true;
}

bool reward_reads_napfd(const retecs_settings *settings) {
    const char *const name = reward_variables[REWARD_NAPFD];
    if (is_feature(settings, name))
        return false;
    if (settings->reward_program)
        return has_line(settings->reward_program->words, name);
    return formula_names(settings_reward_formula(settings), name);
}
