#include "tui/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/settings/feature_list.h"
#include "explorer/scan.h"
#include "io/csv/extra_columns.h"
#include "io/text/text.h"

completion completion_from(editor *line, size_t start) {
    return (completion){.line = line, .start = MIN(start, line->cursor)};
}

static size_t typed_length(const completion *self) {
    return self->line->cursor - self->start;
}

/* The list leaves out the first `hidden` bytes. */
static void add_candidate(completion *self, const char *candidate, const char *ending,
                          size_t hidden) {
    if (strncmp(candidate, self->line->text + self->start, typed_length(self)) != 0)
        return;
    text_append(self->list, sizeof self->list, "%s%s", self->count ? " " : "", candidate + hidden);
    if (!self->count++) {
        text_append(self->common, sizeof self->common, "%s%s", candidate, ending);
        return;
    }
    size_t shared = 0;
    while (candidate[shared] && candidate[shared] == self->common[shared])
        shared++;
    while (!utf8_valid(self->common, shared))
        shared--;
    self->common[shared] = '\0';
}

void completion_offer(completion *self, const char *candidate, const char *ending) {
    add_candidate(self, candidate, ending, 0);
}

void expand_home(const char *typed, char *path, size_t size) {
    const char *const home = getenv("HOME");
    const bool from_home = home && strncmp(typed, "~/", 2) == 0;
    snprintf(path, size, "%s%s", from_home ? home : "", typed + from_home);
}

void completion_offer_paths(completion *self) {
    const char *const typed = self->line->text + self->start;
    size_t folder_length = typed_length(self);
    while (folder_length && typed[folder_length - 1] != '/')
        folder_length--;
    char candidate[2 * MAX_PATH];
    char path[3 * MAX_PATH];
    snprintf(candidate, sizeof candidate, "%.*s.", (int)folder_length, typed);
    expand_home(candidate, path, sizeof path);
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, alphasort);
    const bool wants_hidden = folder_length < typed_length(self) && typed[folder_length] == '.';
    for (int i = 0; i < count; i++) {
        const char *const name = entries[i]->d_name;
        struct stat status;
        snprintf(candidate + folder_length, sizeof candidate - folder_length, "%s", name);
        if ((name[0] != '.' || wants_hidden) &&
            strncmp(candidate, typed, typed_length(self)) == 0) {
            expand_home(candidate, path, sizeof path);
            add_candidate(self, candidate,
                          stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? "/" : "",
                          folder_length);
        }
        free(entries[i]);
    }
    free(entries);
}

void completion_insert(const completion *self) {
    editor *const line = self->line;
    char text[3 * MAX_FORMULA];
    snprintf(text, sizeof text, "%.*s%s%s", (int)self->start, line->text, self->common,
             line->text + line->cursor);
    if (strlen(self->common) < typed_length(self) || strlen(text) >= sizeof line->text)
        return;
    editor_set(line, text, false);
    line->cursor = self->start + strlen(self->common);
}

/* ---- The words that each kind of formula may use, as completions. */

enum { SHORT_LIST = 70 };

const char *early_word_at(const explorer_model *model, size_t index, const char **help) {
    static const char *const state_help[STATE_VARIABLES] = {
        "its share of the budget", "0 just ran, 1 longest ago",
        "its failures, the newest weighing 0.8"};
    *help = "last result; h2 to h50 too";
    if (index-- == 0)
        return "h1";
    *help = "a feature";
    if (index < model->record->feature_count)
        return model->record->feature_variables[index];
    index -= model->record->feature_count;
    *help = state_help[MIN(index, STATE_VARIABLES - 1)];
    if (index < STATE_VARIABLES)
        return state_variables[index];
    index -= STATE_VARIABLES;
    for (size_t i = 0; formula_variable_at(i); i++) {
        *help = formula_variable_help(i);
        if (formula_phase(formula_variable_at(i)) == RETECS_PHASE_OBSERVE && index-- == 0)
            return formula_variable_at(i);
    }
    *help = "a column";
    return unused_column_at(model->input->data, model_settings(model), index);
}

static void start_at_word(completion *matches) {
    size_t start = matches->line->cursor;
    while (start > matches->start && formula_word_length(matches->line->text + start - 1))
        start--;
    *matches = completion_from(matches->line, start);
}

static void offer_list(completion *matches, name_list names) {
    for (size_t i = 0; names(i); i++)
        completion_offer(matches, names(i), "");
}

/* Those that every formula after the verdicts has, and `further` ones. */
static void offer_late_words(const explorer_model *model, completion *matches, name_list further) {
    start_at_word(matches);
    for (size_t i = 0; i < model->record->feature_count; i++)
        completion_offer(matches, model->record->feature_variables[i], "");
    offer_list(matches, formula_variable_at);
    offer_list(matches, further);
    offer_list(matches, formula_function_at);
}

void offer_reward_words(const explorer_model *model, completion *matches) {
    offer_late_words(model, matches, reward_name_at);
    for (size_t i = 0; i < ROW_MISSED; i++)
        completion_offer(matches, reward_variables[i], "");
    const char *column;
    for (size_t i = 0; (column = unused_column_at(model->input->data, model_settings(model), i));
         i++)
        completion_offer(matches, variable_for(column).text, "");
}

void offer_condition_words(const explorer_model *model, completion *matches) {
    offer_late_words(model, matches, condition_variable_at);
}

void offer_early_words(const explorer_model *model, completion *matches) {
    const char *help;
    start_at_word(matches);
    for (size_t i = 0; early_word_at(model, i, &help); i++)
        completion_offer(matches, early_word_at(model, i, &help), "");
    offer_list(matches, formula_function_at);
}

void complete_formula(const explorer_model *model,
                      void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size) {
    /* A suggestion that typing would replace is no word to complete. */
    completion matches = completion_from(line, line->fresh ? line->cursor : 0);
    offer(model, &matches);
    const bool typed = matches.start < line->cursor;
    if (insert && typed)
        completion_insert(&matches);
    hint[0] = '\0';
    if (matches.count > 1 && (insert || (typed && strlen(matches.list) <= SHORT_LIST)))
        text_append(hint, size, "%s", matches.list);
}
