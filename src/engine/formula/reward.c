#include "engine/formula/reward.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/number.h"
#include "engine/knowledge.h"
#include "engine/settings/feature_list.h"

const char *const reward_variables[FIRST_COLUMN] = {
    [REWARD_FADING] = "fading", [REWARD_NAPFD] = "napfd", [ROW_MISSED] = "missed",
    [ROW_FAILS] = "fails",      [ROW_POLICY] = "policy",  [ROW_ORACLE] = "oracle",
};

static const column_list no_columns;

const char *settings_reward_formula(const retecs_settings *settings) {
    if (settings->reward_function || settings->reward_program)
        return "";
    return reward_formula(settings->reward);
}

formula *reward_compile(const char *text, bool is_condition, const column_list *columns,
                        const retecs_settings *settings, retecs_error *error) {
    const char *names[FIRST_COLUMN + MOST_SOURCES];
    memcpy(names, reward_variables, sizeof reward_variables);
    memcpy(names + FIRST_COLUMN, columns->variables, columns->count * sizeof *names);
    if (!is_condition) {
        /* Repeating a name hides a condition's variables, and keeps the columns' places. */
        for (size_t i = ROW_MISSED; i < FIRST_COLUMN; i++)
            names[i] = reward_variables[REWARD_FADING];
    }

    const feature_list *const list = settings_features(settings);
    const formula_words words = {
        .extra = names,
        .extra_count = FIRST_COLUMN + columns->count,
        .features = list->variables,
        .feature_count = list->count,
        .columns = settings->columns,
    };
    return formula_new(text, &words, error);
}

/* A program may mention a column that it never reads, so it may do without one. */
static bool find_column_values(reward *self, retecs_error *error) {
    for (size_t i = 0; i < self->columns->count; i++) {
        const char *const name = self->columns->names[i];
        self->values[i] = history_column(self->history, name);
        if (!self->values[i] && !self->settings->reward_program)
            return FAIL_USAGE(error, "the data has no column '%s' for the reward", name);
    }
    return true;
}

/* Makes a reward that has its columns, but no formula. */
static reward *reward_new(const retecs_history *history, const retecs_settings *settings,
                          retecs_error *error) {
    reward *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;

    self->history = history;
    self->settings = settings;
    self->columns = settings->reward_columns ? settings->reward_columns : &no_columns;
    if (!find_column_values(self, error)) {
        free(self);
        return NULL;
    }
    return self;
}

reward *reward_open_formula(const char *text, bool is_condition, const retecs_history *history,
                            const retecs_settings *settings, retecs_error *error) {
    reward *const self = reward_new(history, settings, error);
    if (!self)
        return NULL;

    self->compiled = reward_compile(text, is_condition, self->columns, settings, error);
    if (!self->compiled) {
        free(self);
        return NULL;
    }
    return self;
}

reward *reward_open(const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error) {
    const char *const text = settings_reward_formula(settings);
    const bool has_formula = text[0] != '\0';
    const named_reward *const named = has_formula ? reward_find(settings->reward) : NULL;
    const bool has_faster_way = named && named->direct;

    reward *self;
    if (has_formula && !has_faster_way) {
        self = reward_open_formula(text, false, history, settings, error);
    } else {
        self = reward_new(history, settings, error);
    }
    if (!self) {
        error_prefix(error, "reward '%.200s'", settings->reward);
        return NULL;
    }
    self->named = named;
    return self;
}

void reward_close(reward *opened) {
    if (!opened)
        return;
    formula_free(opened->compiled);
    free(opened->failed_before);
    free(opened);
}

/* The average percentage of historical failure: APFD over a test's own results, newest first. */
static double aphf_of(const retecs_past *past) {
    if (!past->failures)
        return 0;
    return 1 - past->failure_places / ((double)past->failures * past->runs) +
           1 / (2.0 * past->runs);
}

/* Loads what was known of a row before the cycle. */
static void load_observation(const reward *self, size_t row, formula_values *values) {
    const retecs_record *const record = self->scene.record;
    const retecs_observation *const seen = &record->rows[row];
    retecs_reward_input *const input = &values->input;
    input->budget = record->metrics.budget;
    input->tests = (double)record->count;
    input->cycle = (double)self->scene.cycle;
    input->feature_count = record->feature_count;
    input->features = record->feature_count ? record->features + row * record->feature_count : NULL;
    input->feature_variables = record->feature_variables;
    input->fading = values->fading ? past_fading(&seen->past) : 0;
    formula_load_observation(seen, values);
}

/* Loads what became of a row in the cycle. */
static void load_outcome(const reward *self, size_t row, retecs_reward_input *input) {
    const retecs_record *const record = self->scene.record;
    const bool ran = record->rank[row] != 0;
    const bool failed = ran && record->failed[row];
    input->failed = failed;
    input->passed = ran && !failed;
    input->scheduled = ran;
    input->rank = record->rank[row];
    input->position = record->position[row];
    input->priority = record->priority[row];
    input->elapsed = ran ? record->start[row] : 0;
    input->detected = (double)record->metrics.detected;
    input->failed_before = self->failed_before[record->rank[row]];
    input->failed_after = ran ? input->detected - input->failed_before - input->failed : 0;
    input->napfd = record->metrics.napfd;

    retecs_past past = record->rows[row].past;
    if (ran)
        past_append(&past, failed);
    input->aphf = aphf_of(&past);
}

/* Loads `reward_variables` and the columns. The input must be loaded already. */
static void load_extra(const reward *self, size_t row, formula_values *values) {
    const retecs_record *const record = self->scene.record;
    double *const extra = values->extra;
    extra[REWARD_FADING] = values->input.fading;
    extra[REWARD_NAPFD] = values->input.napfd;
    extra[ROW_MISSED] = record->failed[row] && !record->rank[row];
    extra[ROW_FAILS] = record->failed[row];
    extra[ROW_POLICY] = record->policy[row];
    extra[ROW_ORACLE] = record->metrics.oracle;

    for (size_t i = 0; i < self->columns->count; i++) {
        const size_t history_row = self->history->start[record->cycle - 1] + row;
        extra[FIRST_COLUMN + i] = self->values[i] ? self->values[i][history_row] : NAN;
    }
}

static void load_row(const void *context, size_t row, formula_values *values) {
    const reward *const self = context;
    load_observation(self, row, values);
    load_outcome(self, row, &values->input);
    load_extra(self, row, values);
}

void reward_row(const reward *opened, size_t row, formula_values *values) {
    values->results = RETECS_MAX_HISTORY;
    values->fading = true;
    load_row(opened, row, values);
}

static formula_rows rows_of(const reward *self) {
    return (formula_rows){.count = self->scene.record->count, .load = load_row, .context = self};
}

static void count_earlier_failures(reward *self) {
    const retecs_record *const record = self->scene.record;
    self->failed_before[0] = 0; /* for the rows that did not run */
    uint32_t found = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        self->failed_before[place + 1] = found;
        found += record->failed[record->schedule[place]];
    }
}

bool reward_begin(reward *opened, reward_scene scene) {
    if (!RESERVE(opened->failed_before, opened->capacity, scene.record->count + 1))
        return false;
    opened->scene = scene;
    count_earlier_failures(opened);

    if (opened->named && !opened->compiled) {
        opened->compiled =
            reward_compile(opened->named->formula, false, opened->columns, opened->settings, NULL);
        if (!opened->compiled)
            return false;
    }
    if (opened->compiled) {
        const formula_rows rows = rows_of(opened);
        formula_aggregate(opened->compiled, &rows);
    }
    return true;
}

double reward_formula_value(reward *opened, size_t row) {
    const formula_rows rows = rows_of(opened);
    return formula_evaluate(opened->compiled, &rows, row);
}

/* Lists a row's values of the variables that the formula names, or of all if there is no formula.
 * `text` must be empty. */
static void list_variables(reward *self, size_t row, char *text, size_t size) {
    if (self->compiled) {
        reward_formula_value(self, row);
        formula_list_values(self->compiled, text, size);
        return;
    }

    formula_values values;
    reward_row(self, row, &values);
    for (size_t i = 0; formula_variable_at(i); i++) {
        const char *const comma = i ? "," : "";
        const short_text value = number_text(formula_variable_value(i, &values.input));
        text_append(text, size, "%s %s=%s", comma, formula_variable_at(i), value.text);
    }
}

static bool fail_not_finite(reward *self, size_t row, double value, retecs_error *error) {
    const retecs_record *const record = self->scene.record;
    char variables[MAX_FORMULA] = "";
    list_variables(self, row, variables, sizeof variables);

    const char *kind = "";
    if (!self->settings->reward_program)
        kind = isnan(value) ? " (NaN)" : " (infinite)";
    const char *const lead_in = variables[0] ? " for" : "";
    return FAIL(error, "cycle %zu, test %s: the reward is not finite%s%s%s", record->cycle,
                name_in_sentence(&self->history->names, record->rows[row].test).text, kind, lead_in,
                variables);
}

/* Asks the formula, or else the C function, about one row. */
static double value_of_row(reward *self, size_t row) {
    if (self->compiled)
        return reward_formula_value(self, row);
    formula_values values;
    reward_row(self, row, &values);
    return self->settings->reward_function(&values.input, self->settings->reward_context);
}

static bool settle_reward(reward *self, size_t row, double *rewards, retecs_error *error) {
    rewards[row] = without_negative_zero(rewards[row]);
    if (!isfinite(rewards[row]))
        return fail_not_finite(self, row, rewards[row], error);
    return true;
}

/* A C function meets the rows in their running order, and then those that were left out. */
static bool reward_row_by_row(reward *self, double *rewards, retecs_error *error) {
    const retecs_record *const record = self->scene.record;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        rewards[row] = value_of_row(self, row);
    }
    for (size_t row = 0; row < record->count; row++) {
        if (!record->rank[row])
            rewards[row] = value_of_row(self, row);
        if (!settle_reward(self, row, rewards, error))
            return false;
    }
    return true;
}

static bool reward_by_program(reward *self, void *memory, double *rewards, retecs_error *error) {
    const retecs_record *const record = self->scene.record;
    const reward_program *const program = self->settings->reward_program;
    if (!program->give(memory, self, rewards, error))
        return FAIL_WITHIN(error, "cycle %zu: reward %.200s", record->cycle, program->name);

    for (size_t row = 0; row < record->count; row++) {
        if (!settle_reward(self, row, rewards, error))
            return false;
    }
    return true;
}

bool reward_cycle(reward *opened, void *memory, reward_scene scene, double *rewards,
                  retecs_error *error) {
    if (opened->named && opened->named->direct) {
        opened->named->direct(scene.record, rewards);
        return true;
    }

    if (!reward_begin(opened, scene))
        return FAIL_MEMORY(error);
    if (opened->settings->reward_program && !opened->compiled)
        return reward_by_program(opened, memory, rewards, error);
    return reward_row_by_row(opened, rewards, error);
}
