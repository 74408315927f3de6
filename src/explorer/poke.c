#include "explorer/poke.h"

#include <string.h>

#include "base/abridge.h"
#include "base/strings.h"
#include "explorer/work.h"

static bool find_test(const explorer_model *model, const char *name, uint32_t *test, retecs_error *error) {
    const retecs_history *const history = model->history;
    *test = name[0] ? names_find(&history->names, name, strlen(name)) : model_selected_test(model);
    if (*test < history->tests) return true;
    if (!name[0]) return FAIL_USAGE(error, "No test is selected; name one before the number of cycles.");
    size_t matches = 0;
    for (uint32_t each = 0; each < history->tests; each++)
        if (contains_ignoring_case(retecs_history_test_name(history, each), name) && !matches++) *test = each;
    if (!matches) return FAIL_USAGE(error, "No test has '%.100s' in its name.", name);
    return matches == 1 || FAIL_USAGE(error, "%zu tests have '%.100s' in their names, such as %s; Tab completes one.",
                                      matches, name, name_in_sentence(&history->names, *test).text);
}

static bool read_edit(const explorer_model *model, const char *text, verdict_edit *edit, retecs_error *error) {
    const char *const space = strrchr(text, ' '), *const number = space ? space + 1 : text;
    uint64_t cycles;
    if (!unsigned_parse(number, &cycles) || !cycles)
        return FAIL_USAGE(error, "The last word must be a number of cycles, from 1 up; not '%.100s'.", number);
    size_t length = (size_t)(number - text);
    while (length && text[length - 1] == ' ') length--;
    char name[MAX_FORMULA];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    edit->first = model->at.cycle;
    edit->last = edit->first + (size_t)MIN(cycles - 1, model->history->cycles - edit->first);
    return find_test(model, name, &edit->test, error);
}

bool poke_start(explorer_model *model, const char *text, bool fails, retecs_error *error) {
    const retecs_history *const history = model->history;
    if (history->ran) return FAIL_USAGE(error, "A pipeline's log says what really ran, so it cannot be edited.");
    verdict_edit edit = {.fails = fails};
    if (!read_edit(model, text, &edit, error)) return false;
    const abridged name = name_in_sentence(&history->names, edit.test);
    const short_text span = edit.first == edit.last ? short_format("cycle %zu", edit.first)
                                                    : short_format("cycles %zu to %zu", edit.first, edit.last);
    const size_t end = history->start[edit.last];
    if (history_find_row(history, edit.test, history->start[edit.first - 1], end) == end)
        return FAIL_USAGE(error, "%s has no row in %s, so nothing would change.", name.text, span.text);
    recipe plan = model->current->plan;
    if (!recipe_edit(&plan, edit, error) || !work_start_run(model, &plan, model->track_count, error)) return false;
    if (edit.test != model_selected_test(model)) model_select_test(model, edit.test);
    model_pin_selection(model);
    model->test_is_incidental = false;
    model_tell(model, "In run %zu, %s %s in %s. The data is as it was; u undoes this.", model->track_count + 1,
               name.text, fails ? "fails" : "passes", span.text);
    return true;
}
