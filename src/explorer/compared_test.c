/* The test against which the selected one is explained. */
#include "base/abridge.h"
#include "explorer/moves.h"

/* A row of the test that the user chose to compare with, other than the selected row; or NO_ROW. */
static size_t chosen_row(const explorer_model *model) {
    for (size_t row = 0; row < model->record->count; row++) {
        if (model->record->rows[row].test == model->chosen_other_test && row != model->row)
            return row;
    }
    return NO_ROW;
}

/* Places count from 1 here, as the record's positions do. */
static compared_test test_at_place(const retecs_record *record, size_t place, const char *role) {
    return (compared_test){.row = record->order[place - 1], .role = role};
}

compared_test compared_test_of(const explorer_model *model) {
    const retecs_record *const record = model->record;
    if (!model->at.against_test || model->row == NO_ROW || record->count < 2)
        return (compared_test){.row = NO_ROW, .role = "the cycle's average test"};
    const size_t chosen = chosen_row(model);
    if (chosen != NO_ROW)
        return (compared_test){.row = chosen, .role = "your choice"};

    const size_t place = record->position[model->row];
    if (model->at.phase >= PHASE_SCHEDULE) {
        const size_t last_above = record->metrics.cutoff;
        if (last_above && place != last_above)
            return test_at_place(record, last_above, "the last above the cut-off");
        if (place == last_above && last_above < record->count)
            return test_at_place(record, last_above + 1, "the first below the cut-off");
    }
    if (place > 1)
        return test_at_place(record, place - 1, "the next higher");
    return test_at_place(record, 2, "the next lower");
}

void comparison_toggle(explorer_model *model) {
    model->at.against_test = !model->at.against_test;
}

void comparison_choose(explorer_model *model) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        model_warn(model, "No test is selected.");
    } else if (test == model->chosen_other_test && model->at.against_test) {
        model->chosen_other_test = NO_NAME;
        model_tell(model, "Tests are explained against the last above the cut-off again.");
    } else {
        model->chosen_other_test = test;
        model->at.against_test = true;
        model_tell(model, "Other tests are now explained against %s. V on it releases it.",
                   name_in_sentence(&model->history->names, test).text);
    }
}
