#include "engine/reward.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/number.h"
#include "engine/feature_list.h"
#include "engine/knowledge.h"

static void tcfail(const retecs_record *record, double *rewards) {
    for (size_t row = 0; row < record->count; row++) rewards[row] = (record->rank[row] != 0) & record->failed[row];
}

static void failcount(const retecs_record *record, double *rewards) {
    for (size_t row = 0; row < record->count; row++) rewards[row] = (double)record->metrics.detected;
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
    {"timerank", "scheduled * (detected - passed * failed_after)", "passing tests pay for the failures they delay",
     timerank},
    {"aphf", "failed * aphf", "more for a failure whose earlier failures are recent", NULL},
    {"failrate", "failed * (past_failures + 1) / (runs + 1)", "a failing test's share of failures", NULL},
    {"quickfail", "failed / (1 + duration * tests / max(budget, 1e-9))", "more for a failure that took little time",
     NULL},
};

DEFINE_NAME_LIST(reward_name_at, named_rewards, .name)

const named_reward *reward_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(named_rewards); i++)
        if (strcmp(name, named_rewards[i].name) == 0) return &named_rewards[i];
    return NULL;
}

const char *reward_formula(const char *name_or_formula) {
    const named_reward *named = reward_find(name_or_formula);
    return named ? named->formula : name_or_formula;
}

formula *formula_with_features(const char *text, formula_words words, const retecs_settings *settings,
                               retecs_error *error) {
    feature_list *const list = feature_list_of(settings, error);
    if (!list) return NULL;
    words.features = list->variables;
    words.feature_count = list->count;
    formula *const compiled = formula_new_with(text, &words, error);
    free(list);
    return compiled;
}

bool reward_check(const char *name_or_formula, size_t history, const retecs_settings *settings, retecs_error *error) {
    const char *const text = name_or_formula;
    if (reward_find(text)) return true;
    formula *compiled = formula_with_features(text, (formula_words){.history = history}, settings, error);
    const bool ok = compiled != NULL;
    formula_free(compiled);
    if (ok) return true;
    /* A lone unknown word is more likely a mistyped name than a formula. */
    size_t index;
    if (*text && !text[formula_word_length(text)] && strlen(text) > 3 &&
        name_distance(text, name_nearest(text, formula_variable_at)) >
            MIN(2, name_distance(text, name_nearest(text, reward_name_at))))
        return name_find("reward", text, reward_name_at, &index, error);
    return FAIL_WITHIN(error, "reward '%.200s'", text);
}

bool reward_open_formula(reward *opened, const char *text, const retecs_settings *settings, retecs_error *error) {
    const size_t history = settings->history;
    formula *const compiled = formula_with_features(text, (formula_words){.history = history}, settings, error);
    *opened = (reward){NULL, compiled, formula_evaluate, compiled, text, history};
    return compiled != NULL;
}

bool reward_open(reward *opened, const retecs_settings *settings, retecs_error *error) {
    *opened = (reward){
        .function = settings->reward_function, .context = settings->reward_context, .history = settings->history};
    if (opened->function) return true;
    opened->named = reward_find(settings->reward);
    opened->text = reward_formula(settings->reward);
    if (opened->named && opened->named->direct) return true;
    return reward_open_formula(opened, opened->text, settings, error) ||
           FAIL_WITHIN(error, "reward '%.200s'", settings->reward);
}

void reward_close(reward *opened) {
    formula_free(opened->compiled);
    opened->compiled = NULL;
}

static double aphf_of(const retecs_past *past) {
    if (!past->failures) return 0;
    return 1 - past->failure_places / ((double)past->failures * past->runs) + 1 / (2.0 * past->runs);
}

static void fill_input(retecs_reward_input *input, const retecs_record *record, size_t history, uint32_t row,
                       size_t failed_before) {
    const retecs_observation *const seen = &record->rows[row];
    const bool ran = record->rank[row] != 0, failed = ran && record->failed[row];
    retecs_past now = seen->past;
    if (ran) past_append(&now, failed);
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
    input->failed_before = ran ? (double)failed_before : 0;
    input->failed_after = ran ? input->detected - input->failed_before - input->failed : 0;
    input->runs = seen->past.runs;
    input->past_failures = seen->past.failures;
    input->since_failure = seen->past.since_failure;
    input->aphf = aphf_of(&now);
    input->feature_count = record->feature_count;
    input->features = record->feature_count ? record->features + row * record->feature_count : NULL;
    input->feature_variables = record->feature_variables;
    for (size_t k = 0; k < history; k++) input->h[k] = (double)(seen->past.results >> k & 1);
}

retecs_reward_input reward_input_of(const retecs_record *record, size_t cycle, size_t history, uint32_t row) {
    retecs_reward_input input = {.cycle = (double)cycle};
    size_t failed_before = 0;
    for (size_t rank = 1; rank < record->rank[row]; rank++) failed_before += record->failed[record->schedule[rank - 1]];
    fill_input(&input, record, history, row, failed_before);
    return input;
}

static bool fail_not_finite(const reward *opened, const retecs_history *history, const retecs_record *record,
                            size_t cycle, uint32_t row, double value, retecs_error *error) {
    const retecs_reward_input input = reward_input_of(record, cycle, opened->history, row);
    char values[MAX_FORMULA] = "";
    if (opened->text) formula_list_values(opened->text, &input, values, sizeof values);
    for (size_t i = 0; !opened->text && formula_variable_at(i); i++)
        text_append(values, sizeof values, "%s %s=%s", i ? "," : "", formula_variable_at(i),
                    number_text(formula_variable_value(i, &input)).text);
    return FAIL(error, "cycle %zu, test %s: the reward is not finite (%s)%s%s", record->cycle,
                name_in_sentence(&history->names, record->rows[row].test).text, isnan(value) ? "NaN" : "infinite",
                values[0] ? " for" : "", values);
}

void reward_visit_rows(const retecs_record *record, size_t cycle, size_t history,
                       void (*visit)(void *context, uint32_t row, const retecs_reward_input *input), void *context) {
    retecs_reward_input input = {.cycle = (double)cycle};
    size_t failed_before = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        fill_input(&input, record, history, row, failed_before);
        visit(context, row, &input);
        failed_before += record->failed[row];
    }
    for (uint32_t row = 0; row < record->count; row++) {
        if (record->rank[row]) continue;
        fill_input(&input, record, history, row, 0);
        visit(context, row, &input);
    }
}

typedef struct {
    const reward *opened;
    double *rewards;
} rewarding;

static void reward_row(void *context, uint32_t row, const retecs_reward_input *input) {
    const rewarding *const self = context;
    self->rewards[row] = self->opened->function(input, self->opened->context) + 0.0;
}

bool reward_cycle(const reward *opened, const retecs_history *history, const retecs_record *record, size_t cycle,
                  double *rewards, retecs_error *error) {
    if (!opened->function) {
        opened->named->direct(record, rewards);
        return true;
    }
    reward_visit_rows(record, cycle, opened->history, reward_row, &(rewarding){opened, rewards});
    for (uint32_t row = 0; row < record->count; row++)
        if (!isfinite(rewards[row])) return fail_not_finite(opened, history, record, cycle, row, rewards[row], error);
    return true;
}
