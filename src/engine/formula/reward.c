#include "engine/formula/reward.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/number.h"
#include "base/strings.h"
#include "engine/knowledge.h"
#include "engine/settings/feature_list.h"

static void tcfail(const retecs_record *record, double *rewards) {
    for (size_t row = 0; row < record->count; row++)
        rewards[row] = (record->rank[row] != 0) & record->failed[row];
}

static void failcount(const retecs_record *record, double *rewards) {
    for (size_t row = 0; row < record->count; row++)
        rewards[row] = (double)record->metrics.detected;
}

static void timerank(const retecs_record *record, double *rewards) {
    memset(rewards, 0, record->count * sizeof *rewards);
    double failed_before = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        rewards[row] = record->failed[row] ? (double)record->metrics.detected : failed_before;
        failed_before += record->failed[row];
    }
}

static const named_reward named_rewards[] = {
    {"tcfail", "failed", "1 for each failure found", tcfail},
    {"failcount", "detected", "the number of failures found, to every test alike", failcount},
    {"timerank", "scheduled * (detected - passed * failed_after)",
     "passing tests pay for the failures they delay", timerank},
    {"aphf", "failed * aphf", "more for a failure whose earlier failures are recent", NULL},
    {"failrate", "failed * (past_failures + 1) / (runs + 1)", "a failing test's share of failures",
     NULL},
    {"quickfail", "failed / (1 + duration * tests / max(budget, 1e-9))",
     "more for a failure that took little time", NULL},
};

DEFINE_NAME_LIST(reward_name_at, named_rewards, .name)

const named_reward *reward_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(named_rewards); i++) {
        if (strcmp(name, named_rewards[i].name) == 0)
            return &named_rewards[i];
    }
    return NULL;
}

const char *reward_formula(const char *name_or_formula) {
    const named_reward *named = reward_find(name_or_formula);
    return named ? named->formula : name_or_formula;
}

const char *settings_reward_formula(const retecs_settings *settings) {
    return settings->reward_function || settings->reward_program ? ""
                                                                 : reward_formula(settings->reward);
}

const char *const reward_variables[FIRST_COLUMN] = {"fading", "napfd",  "missed",
                                                    "fails",  "policy", "oracle"};

static const column_list no_columns;

static formula *compile(const char *text, bool looks_on, const column_list *columns,
                        const retecs_settings *settings, retecs_error *error) {
    const char *names[FIRST_COLUMN + MOST_SOURCES];
    for (size_t i = 0; i < FIRST_COLUMN; i++)
        names[i] = reward_variables[looks_on || i < ROW_MISSED ? i : REWARD_FADING];
    memcpy(names + FIRST_COLUMN, columns->variables, columns->count * sizeof *names);
    const feature_list *const list = settings_features(settings);
    const formula_words words = {names,           FIRST_COLUMN + columns->count,
                                 list->variables, list->count,
                                 false,           settings->columns};
    return formula_new(text, &words, error);
}

static bool is_feature(const retecs_settings *settings, const char *word) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->variables[i], word) == 0)
            return true;
    }
    return false;
}

/* The column that a word spells; empty if there is none. Until the data is known, any word may be
 * one. */
static feature_text column_spelled(const char *word, const char *columns) {
    feature_text name = {""};
    if (!columns || has_line(columns, word))
        text_append(name.text, sizeof name.text, "%s", word);
    for (const char *line = columns; line && *line && !name.text[0];
         line += strcspn(line, "\n") + 1) {
        text_append(name.text, sizeof name.text, "%.*s", (int)strcspn(line, "\n"), line);
        if (strcmp(variable_for(name.text).text, word) != 0)
            name.text[0] = '\0';
    }
    return name;
}

static bool add_column(column_list *list, const char *word, const retecs_settings *settings,
                       retecs_error *error) {
    if (formula_knows(word) || strcmp(word, "previous") == 0 || is_feature(settings, word))
        return true;
    for (size_t i = 0; i < ROW_MISSED + list->count; i++) {
        if (strcmp(word, i < ROW_MISSED ? reward_variables[i] : list->variables[i - ROW_MISSED]) ==
            0)
            return true;
    }
    const feature_text name = column_spelled(word, settings->columns);
    if (!name.text[0])
        return true;
    if (list->count == MOST_SOURCES)
        return FAIL_USAGE(error, "a reward can read at most %d columns", MOST_SOURCES);
    list->names[list->count] = intern_text(name.text, strlen(name.text));
    list->variables[list->count] = intern_text(word, strlen(word));
    list->count++;
    return (list->names[list->count - 1] && list->variables[list->count - 1]) || FAIL_MEMORY(error);
}

/* Most of a program's words are no columns, so it gets none until the data is known. */
static bool find_columns(const char *text, const reward_program *program,
                         const retecs_settings *settings, column_list *list, retecs_error *error) {
    if (program && !settings->columns)
        return true;
    for (const char *at = program ? program->words : text; *at;) {
        const size_t length = program ? strcspn(at, "\n") : formula_word_length(at);
        feature_text word = {""};
        text_append(word.text, sizeof word.text, "%.*s", (int)length, at);
        at += MAX(length, 1);
        if (length && *at != '(' && !add_column(list, word.text, settings, error))
            return false;
    }
    return true;
}

/* A lone unknown word is more likely a mistyped name than a formula. */
static bool looks_like_a_name(const char *text) {
    return *text && !text[formula_word_length(text)] && strlen(text) > 3 &&
           name_distance(text, name_nearest(text, formula_variable_at)) >
               MIN(2, name_distance(text, name_nearest(text, reward_name_at)));
}

bool reward_parse(const char *text, const reward_program *program, const retecs_settings *settings,
                  const column_list **columns, retecs_error *error) {
    column_list list = {0};
    if (!reward_find(text) && !find_columns(text, program, settings, &list, error))
        return false;
    if (!reward_find(text) && !program) {
        formula *const compiled = compile(text, false, &list, settings, error);
        size_t index;
        if (!compiled && looks_like_a_name(text))
            return name_find("reward", text, reward_name_at, &index, error);
        if (!compiled)
            return FAIL_WITHIN(error, "reward '%.200s'", text);
        formula_free(compiled);
    }
    *columns = list.count ? intern(&list, sizeof list) : NULL;
    return *columns || !list.count || FAIL_MEMORY(error);
}

bool reward_reads_napfd(const retecs_settings *settings) {
    const char *const name = reward_variables[REWARD_NAPFD];
    return !is_feature(settings, name) &&
           (settings->reward_program ? has_line(settings->reward_program->words, name)
                                     : formula_names(settings_reward_formula(settings), name));
}

static reward *reward_new(const retecs_history *history, const retecs_settings *settings,
                          retecs_error *error) {
    reward *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    *self = (reward){history, settings,
                     .columns = settings->reward_columns ? settings->reward_columns : &no_columns};
    for (size_t i = 0; i < self->columns->count; i++) {
        self->values[i] = history_column(history, self->columns->names[i]);
        if (self->values[i] || settings->reward_program)
            continue;
        error_set(error, RETECS_BAD_USAGE, "the data has no column '%s' for the reward",
                  self->columns->names[i]);
        free(self);
        return NULL;
    }
    return self;
}

reward *reward_open_formula(const char *text, bool looks_on, const retecs_history *history,
                            const retecs_settings *settings, retecs_error *error) {
    reward *const self = reward_new(history, settings, error);
    if (!self)
        return NULL;
    self->compiled = compile(text, looks_on, self->columns, settings, error);
    if (self->compiled)
        return self;
    free(self);
    return NULL;
}

reward *reward_open(const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error) {
    const char *const text = settings_reward_formula(settings);
    const named_reward *const named = text[0] ? reward_find(settings->reward) : NULL;
    reward *const self = text[0] && !(named && named->direct)
                             ? reward_open_formula(text, false, history, settings, error)
                             : reward_new(history, settings, error);
    if (self)
        self->named = named;
    if (!self)
        error_prefix(error, "reward '%.200s'", settings->reward);
    return self;
}

void reward_close(reward *opened) {
    if (!opened)
        return;
    formula_free(opened->compiled);
    free(opened->failed_before);
    free(opened);
}

static double aphf_of(const retecs_past *past) {
    if (!past->failures)
        return 0;
    return 1 - past->failure_places / ((double)past->failures * past->runs) +
           1 / (2.0 * past->runs);
}

static void load_further(const reward *self, size_t row, formula_values *values) {
    const retecs_record *const record = self->scene.record;
    double *const extra = values->extra;
    extra[REWARD_FADING] = values->input.fading =
        values->fading ? past_fading(&record->rows[row].past) : 0;
    extra[REWARD_NAPFD] = values->input.napfd = record->metrics.napfd;
    extra[ROW_MISSED] = record->failed[row] && !record->rank[row];
    extra[ROW_FAILS] = record->failed[row];
    extra[ROW_POLICY] = record->policy[row];
    extra[ROW_ORACLE] = record->metrics.oracle;
    for (size_t i = 0; i < self->columns->count; i++) {
        extra[FIRST_COLUMN + i] =
            self->values[i] ? self->values[i][self->history->start[record->cycle - 1] + row] : NAN;
    }
}

static void load_row(const void *context, size_t row, formula_values *values) {
    const reward *const self = context;
    const retecs_record *const record = self->scene.record;
    const retecs_observation *const seen = &record->rows[row];
    retecs_reward_input *const input = &values->input;
    const bool ran = record->rank[row] != 0;
    const bool failed = ran && record->failed[row];
    retecs_past now = seen->past;
    if (ran)
        past_append(&now, failed);
    input->failed = failed;
    input->passed = ran && !failed;
    input->scheduled = ran;
    input->rank = record->rank[row];
    input->position = record->position[row];
    input->priority = record->priority[row];
    input->duration = seen->duration;
    input->elapsed = ran ? record->start[row] : 0;
    input->budget = record->metrics.budget;
    input->tests = (double)record->count;
    input->detected = (double)record->metrics.detected;
    input->failed_before = self->failed_before[record->rank[row]];
    input->failed_after = ran ? input->detected - input->failed_before - input->failed : 0;
    input->cycle = (double)self->scene.cycle;
    input->runs = seen->past.runs;
    input->past_failures = seen->past.failures;
    input->since_failure = seen->past.since_failure;
    input->aphf = aphf_of(&now);
    input->feature_count = record->feature_count;
    input->features = record->feature_count ? record->features + row * record->feature_count : NULL;
    input->feature_variables = record->feature_variables;
    for (size_t k = 0; k < values->results; k++)
        input->h[k] = (double)(seen->past.results >> k & 1);
    load_further(self, row, values);
}

void reward_row(const reward *opened, size_t row, formula_values *values) {
    values->results = RETECS_MAX_HISTORY;
    values->fading = true;
    load_row(opened, row, values);
}

static formula_rows rows_of(const reward *self) {
    return (formula_rows){self->scene.record->count, load_row, self};
}

bool reward_begin(reward *opened, reward_scene scene) {
    const retecs_record *const record = scene.record;
    if (!RESERVE(opened->failed_before, opened->capacity, record->count + 1))
        return false;
    opened->scene = scene;
    opened->failed_before[0] = 0;
    for (uint32_t place = 0, found = 0; place < record->metrics.scheduled; place++) {
        opened->failed_before[place + 1] = found;
        found += record->failed[record->schedule[place]];
    }
    if (opened->named && !opened->compiled) {
        opened->compiled =
            compile(opened->named->formula, false, opened->columns, opened->settings, NULL);
        if (!opened->compiled)
            return false;
    }
    const formula_rows rows = rows_of(opened);
    if (opened->compiled)
        formula_aggregate(opened->compiled, &rows);
    return true;
}

double reward_formula_value(reward *opened, size_t row) {
    const formula_rows rows = rows_of(opened);
    return formula_evaluate(opened->compiled, &rows, row);
}

static bool fail_not_finite(reward *self, size_t row, double value, retecs_error *error) {
    const retecs_record *const record = self->scene.record;
    char text[MAX_FORMULA] = "";
    formula_values values;
    reward_row(self, row, &values);
    if (self->compiled)
        reward_formula_value(self, row);
    if (self->compiled)
        formula_list_values(self->compiled, text, sizeof text);
    for (size_t i = 0; !self->compiled && formula_variable_at(i); i++) {
        text_append(text, sizeof text, "%s %s=%s", i ? "," : "", formula_variable_at(i),
                    number_text(formula_variable_value(i, &values.input)).text);
    }
    const char *const kind = self->settings->reward_program ? ""
                             : isnan(value)                 ? " (NaN)"
                                                            : " (infinite)";
    return FAIL(error, "cycle %zu, test %s: the reward is not finite%s%s%s", record->cycle,
                name_in_sentence(&self->history->names, record->rows[row].test).text, kind,
                text[0] ? " for" : "", text);
}

static double value_of_row(reward *self, size_t row) {
    if (self->compiled)
        return reward_formula_value(self, row);
    formula_values values;
    reward_row(self, row, &values);
    return self->settings->reward_function(&values.input, self->settings->reward_context);
}

bool reward_cycle(reward *opened, void *memory, reward_scene scene, double *rewards,
                  retecs_error *error) {
    const retecs_record *const record = scene.record;
    if (opened->named && opened->named->direct) {
        opened->named->direct(record, rewards);
        return true;
    }
    if (!reward_begin(opened, scene))
        return FAIL_MEMORY(error);
    const reward_program *const program =
        opened->compiled ? NULL : opened->settings->reward_program;
    if (program && !program->give(memory, opened, rewards, error))
        return FAIL_WITHIN(error, "cycle %zu: reward %.200s", record->cycle, program->name);
    /* A C function meets the rows in their running order, and then those left out. */
    for (size_t place = 0; !program && place < record->metrics.scheduled; place++)
        rewards[record->schedule[place]] = value_of_row(opened, record->schedule[place]);
    for (size_t row = 0; row < record->count; row++) {
        rewards[row] =
            (program || record->rank[row] ? rewards[row] : value_of_row(opened, row)) + 0.0;
        if (!isfinite(rewards[row]))
            return fail_not_finite(opened, row, rewards[row], error);
    }
    return true;
}
