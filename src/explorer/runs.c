#include "explorer/runs.h"

#include <string.h>

#include "base/abridge.h"
#include "base/strings.h"
#include "explorer/undo.h"
#include "explorer/work.h"
#include "outside/outside.h"

static const char *const ONE_RUN = "There is one run. F forks it.";

void runs_show(explorer_model *model, size_t index) {
    if (index != model->at.run)
        model->at.other = model->at.run;
    model->at.run = index;
    model->changes.selections++;
}

void runs_step(explorer_model *model, int step) {
    const size_t previous = model->at.run;
    if (model->run_count < 2)
        model_tell(model, "%s", ONE_RUN);
    model->at.run = step_around(previous, step, model->run_count);
    if (model->at.other == model->at.run)
        model->at.other = previous;
    model->changes.selections++;
}

void runs_step_other(explorer_model *model) {
    position *const at = &model->at;
    at->other = step_around(at->other, 1, model->run_count);
    if (at->other == at->run)
        at->other = step_around(at->other, 1, model->run_count);
}

void runs_close(explorer_model *model) {
    if (model->run_count < 2) {
        model_tell(model, "The last run stays.");
        return;
    }
    if (model->work.candidate)
        work_cancel(model);
    const size_t slot = model->at.run;
    retecs_error error;
    if (change_remove_run(model, slot, &error)) {
        model_tell(model, "Closed run %zu. u or :undo brings it back.", slot + 1);
    } else {
        model_warn(model, "%s", error.message);
    }
}

void runs_want_bands(explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        model->runs[i]->wants_band = !uses_a_recording(recipe_last(&model->runs[i]->recipe));
        if (!model->runs[i]->wants_band)
            model_tell(model, "Run %zu was recorded, so it has no other seeds.", i + 1);
    }
}

void runs_go_to_divergence(explorer_model *model) {
    const explorer_run *const other = model->runs[model->at.other];
    for (size_t index = 0;
         index < MIN(explorer_run_computed(model->current), explorer_run_computed(other));
         index++) {
        for (size_t row = model->history->start[index]; row < model->history->start[index + 1];
             row++) {
            if (model->current->ledger[row].rank == other->ledger[row].rank)
                continue;
            model->at.phase = MAX(model->at.phase, PHASE_SCHEDULE);
            model_go_to(model, index + 1);
            model_select_row(model, row - model->history->start[index]);
            model_tell(model, "Runs %zu and %zu first schedule differently in cycle %zu.",
                       model->at.run + 1, model->at.other + 1, index + 1);
            return;
        }
    }
    model_tell(model, "%s",
               other == model->current ? ONE_RUN
                                       : "The two runs never diverge: every schedule is the same.");
}

bool runs_set(explorer_model *model, const char *name, const char *value, retecs_error *error) {
    /* One :set may follow another before the first has been learned. */
    const bool chained = model->work.candidate && model->work.slot == model->at.run;
    retecs_settings settings = *recipe_at(
        chained ? &model->work.candidate->recipe : &model->current->recipe, model->at.cycle);
    const setting *const which = settings_find(&settings, name, error);
    if (!which)
        return false;
    if (!setting_applies(which, &settings)) {
        return FAIL_USAGE(error, "%s does nothing for the %s agent; it is for: %s", which->name,
                          settings.agent->name, setting_agents(which).text);
    }
    if (!value[0]) {
        model_tell(model, "%s is %s (default %s): %s.", which->name,
                   setting_format(which, &settings).text, which->initial, which->help);
        return true;
    }
    if (!outside_open_typed(which, value, error) ||
        !settings_choose(which, &settings, value, error))
        return false;
    const run_recipe recipe = recipe_of(&settings);
    if (work_start_run(model, &recipe, model->at.run, error))
        return true;
    if (which->type == SET_FEATURES && model_settings(model)->features->count)
        error_prefix(error, "this replaces the features (to keep some, write A; B)");
    return false;
}

static bool is_saved(const explorer_model *model, const explorer_run *run) {
    for (size_t i = 0; i < MOST_EXPLORER_RUNS; i++) {
        if (model->saved_serials[i] == run->serial)
            return true;
    }
    return false;
}

size_t runs_unsaved(const explorer_model *model,
                    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1]) {
    size_t count = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const explorer_run *const run = model->runs[i];
        const retecs_settings *const settings = run->recipe.settings;
        if ((i > 0 || run->recipe.stages > 1 || settings->edits.count || cycles_played(settings)) &&
            !is_saved(model, run))
            recipes[count++] = &run->recipe;
    }
    if (model->work.candidate && model->work.slot > 0)
        recipes[count++] = &model->work.candidate->recipe;
    return count;
}

/* ---- Editing verdicts: forking a run with a test that fails, or passes, for some cycles. */

static bool find_test(const explorer_model *model, const char *name, uint32_t *test,
                      retecs_error *error) {
    const retecs_history *const history = model->history;
    *test = name[0] ? names_find(&history->names, name, strlen(name)) : model_selected_test(model);
    if (*test < history->tests)
        return true;
    if (!name[0])
        return FAIL_USAGE(error, "No test is selected; name one before the number of cycles.");
    size_t matches = 0;
    for (uint32_t each = 0; each < history->tests; each++) {
        if (contains_ignoring_case(retecs_history_test_name(history, each), name) && !matches++)
            *test = each;
    }
    if (!matches)
        return FAIL_USAGE(error, "No test has '%.100s' in its name.", name);
    return matches == 1 ||
           FAIL_USAGE(error,
                      "%zu tests have '%.100s' in their names, such as %s; Tab completes one.",
                      matches, name, name_in_sentence(&history->names, *test).text);
}

static bool read_edit(const explorer_model *model, const char *text, verdict_edit *edit,
                      retecs_error *error) {
    const char *const space = strrchr(text, ' ');
    const char *const number = space ? space + 1 : text;
    uint64_t cycles;
    if (!unsigned_parse(number, &cycles) || !cycles) {
        return FAIL_USAGE(
            error, "The last word must be a number of cycles, from 1 up; not '%.100s'.", number);
    }
    size_t length = (size_t)(number - text);
    while (length && text[length - 1] == ' ')
        length--;
    char name[MAX_FORMULA];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    edit->first = model->at.cycle;
    edit->last = edit->first + (size_t)MIN(cycles - 1, model->history->cycles - edit->first);
    return find_test(model, name, &edit->test, error);
}

bool edit_verdicts(explorer_model *model, const char *text, bool fails, retecs_error *error) {
    const retecs_history *const history = model->history;
    if (history->ran)
        return FAIL_USAGE(error, "A pipeline's log says what really ran, so it cannot be edited.");
    verdict_edit edit = {.fails = fails};
    if (!read_edit(model, text, &edit, error))
        return false;
    const abridged name = name_in_sentence(&history->names, edit.test);
    const short_text span = edit.first == edit.last
                                ? short_format("cycle %zu", edit.first)
                                : short_format("cycles %zu to %zu", edit.first, edit.last);
    const size_t end = history->start[edit.last];
    if (history_find_row(history, edit.test, history->start[edit.first - 1], end) == end) {
        return FAIL_USAGE(error, "%s has no row in %s, so nothing would change.", name.text,
                          span.text);
    }
    run_recipe recipe = model->current->recipe;
    if (!recipe_edit(&recipe, edit, error) ||
        !work_start_run(model, &recipe, model->run_count, error))
        return false;
    if (edit.test != model_selected_test(model))
        model_select_test(model, edit.test);
    model_pin_selection(model);
    model->test_is_incidental = false;
    model_tell(model, "In run %zu, %s %s in %s. The data is as it was; u undoes this.",
               model->run_count + 1, name.text, fails ? "fails" : "passes", span.text);
    return true;
}
