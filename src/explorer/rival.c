#include "explorer/rival.h"

#include "base/abridge.h"

static size_t chosen_row(const explorer_model *model) {
    for (size_t row = 0; row < model->record->count; row++)
        if (model->record->rows[row].test == model->chosen_rival && row != model->row) return row;
    return NO_ROW;
}

rival rival_of(const explorer_model *model) {
    const retecs_record *const record = model->record;
    if (!model->at.against_rival || model->row == NO_ROW || record->count < 2)
        return (rival){NO_ROW, "the cycle's average test"};
    const size_t chosen = chosen_row(model), place = record->position[model->row], cutoff = record->metrics.cutoff;
    if (chosen != NO_ROW) return (rival){chosen, "your choice"};
    if (model->at.phase >= PHASE_SCHEDULE && cutoff && place != cutoff)
        return (rival){record->order[cutoff - 1], "the last above the cut-off"};
    if (model->at.phase >= PHASE_SCHEDULE && place == cutoff && cutoff < record->count)
        return (rival){record->order[cutoff], "the first below the cut-off"};
    return place > 1 ? (rival){record->order[place - 2], "the next higher"}
                     : (rival){record->order[1], "the next lower"};
}

void rival_toggle(explorer_model *model) {
    model->at.against_rival = !model->at.against_rival;
}

void rival_choose(explorer_model *model) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        model_warn(model, "No test is selected.");
    } else if (test == model->chosen_rival && model->at.against_rival) {
        model->chosen_rival = NO_NAME;
        model_tell(model, "Tests are explained against the last above the cut-off again.");
    } else {
        model->chosen_rival = test;
        model->at.against_rival = true;
        model_tell(model, "Other tests are now explained against %s. V on it releases it.",
                   name_in_sentence(&model->history->names, test).text);
    }
}
