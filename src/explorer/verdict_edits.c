/* Editing verdicts: adding a run in which a test fails, or passes, for some cycles. */
#include <string.h>

#include "base/abridge.h"
#include "base/strings.h"
#include "explorer/runs.h"
#include "explorer/work.h"

/* Finds the only test that has `part` in its name. */
static bool find_test_by_part(const retecs_history *history, const char *part, uint32_t *found,
                              retecs_error *error) {
    size_t matches = 0;
    for (uint32_t test = 0; test < history->tests; test++) {
        if (!contains_ignoring_case(retecs_history_test_name(history, test), part))
            continue;
        if (!matches)
            *found = test;
        matches++;
    }

    if (!matches)
        return FAIL_USAGE(error, "No test has '%.100s' in its name.", part);
    if (matches > 1) {
        return FAIL_USAGE(error,
                          "%zu tests have '%.100s' in their names, such as %s; Tab completes one.",
                          matches, part, name_in_sentence(&history->names, *found).text);
    }
    return true;
}

/* An empty name stands for the selected test. */
static bool find_test(const explorer_model *model, const char *name, uint32_t *test,
                      retecs_error *error) {
    *test = name[0] ? model_find_test(model, name) : model_selected_test(model);
    if (*test < model->history->tests)
        return true;
    if (!name[0])
        return FAIL_USAGE(error, "No test is selected; name one before the number of cycles.");
    return find_test_by_part(model->history, name, test, error);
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
    edit->first = model->at.cycle;
    const size_t later_cycles = model->history->cycles - edit->first;
    edit->last = edit->first + (size_t)MIN(cycles - 1, later_cycles);

    size_t name_length = (size_t)(number - text);
    while (name_length && text[name_length - 1] == ' ')
        name_length--;
    char name[MAX_FORMULA];
    snprintf(name, sizeof name, "%.*s", (int)name_length, text);
    return find_test(model, name, &edit->test, error);
}

static short_text describe_cycles(const verdict_edit *edit) {
    if (edit->first == edit->last)
        return short_format("cycle %zu", edit->first);
    return short_format("cycles %zu to %zu", edit->first, edit->last);
}

static bool touches_a_row(const verdict_edit *edit, const retecs_history *history) {
    const size_t start = history->start[edit->first - 1];
    const size_t end = history->start[edit->last];
    return history_find_row(history, edit->test, start, end) != end;
}

/* Selects the test as though the user had picked it. */
static void pick_test(explorer_model *model, uint32_t test) {
    if (test != model_selected_test(model))
        model_select_test(model, test);
    model_pin_selection(model);
    model->test_is_incidental = false;
}

bool edit_verdicts(explorer_model *model, const char *text, bool fails, retecs_error *error) {
    const retecs_history *const history = model->history;
    if (history->ran)
        return FAIL_USAGE(error, "A pipeline's log says what really ran, so it cannot be edited.");
    verdict_edit edit = {.fails = fails};
    if (!read_edit(model, text, &edit, error))
        return false;

    const abridged name = name_in_sentence(&history->names, edit.test);
    const short_text cycles = describe_cycles(&edit);
    if (!touches_a_row(&edit, history)) {
        return FAIL_USAGE(error, "%s has no row in %s, so nothing would change.", name.text,
                          cycles.text);
    }

    run_recipe recipe = model->shown_run->recipe;
    if (!recipe_edit(&recipe, edit, error))
        return false;
    if (!work_start_run(model, &recipe, model->run_count, error))
        return false;

    pick_test(model, edit.test);
    const char *const verdict = fails ? "fails" : "passes";
    model_tell(model, "In run %zu, %s %s in %s. The data is as it was; u undoes this.",
               model->run_count + 1, name.text, verdict, cycles.text);
    return true;
}
