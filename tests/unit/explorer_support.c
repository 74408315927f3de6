#include "explorer_support.h"

explorer_model *model_with(const char *sketch, const retecs_settings *settings) {
    /* These are static so that they outlive this call, as the model does. */
    static model_start start;
    static run_input input;
    start = (model_start){
        .recipes = {recipe_of(settings)},
        .run_count = 1,
        .at = {.cycle = 1, .phase = PHASE_LEARN},
    };
    input = (run_input){.data = allocate(1, sizeof(dataset), NULL)};
    input.data->history = history_of(sketch);

    explorer_model *model = model_new(&input, &start, NULL);
    assert_non_null(model);
    while (!model->record)
        assert_true(model_prepare(model, NULL));
    return model;
}

explorer_model *model_of(const char *sketch, const char *changes) {
    const retecs_settings settings = settings_of(changes);
    return model_with(sketch, &settings);
}

explorer_model *computed_model_of(const char *sketch, const char *changes) {
    explorer_model *model = model_of(sketch, changes);
    finish_work(model);
    return model;
}

void finish_work(explorer_model *model) {
    while (work_pending(model))
        work_step(model);
}

void free_model_and_data(explorer_model *model) {
    dataset *const data = model->input->data;
    model_free(model);
    dataset_free(data);
}
