/* Fuzzes the reader of lessons, and checks that each lesson it accepts can be shown. */
#include "tui/lesson.h"

#include "fuzz.h"
#include "tui/views/views.h"

static void check_step(const lesson_step *step) {
    require(step->text[0] != '\0');
    require(step->view < view_count);
    require(step->phase < PHASE_COUNT);
    require(step->percent <= 100);

    const bool has_question = step->question[0] != '\0';
    const bool has_answer = step->answer[0] != '\0';
    require(has_question == has_answer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    lesson *const loaded = lesson_read(&input, &error);
    require_success_or_reason(loaded != NULL, &error);
    if (!loaded)
        return 0;

    require(loaded->count >= 1 && loaded->count <= MOST_STEPS);
    require(!loaded->steps[0].continues);
    for (size_t i = 0; i < loaded->count; i++)
        check_step(&loaded->steps[i]);
    lesson_free(loaded);
    return 0;
}
