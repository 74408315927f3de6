#include "tui/lesson.h"

#include "fuzz.h"
#include "tui/views/views.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    lesson *const read = lesson_read(&input, &error);
    require_result_or_reason(read, &error);
    require(!read || (read->count >= 1 && read->count <= MOST_STEPS && !read->steps[0].continues));
    for (size_t i = 0; read && i < read->count; i++) {
        const lesson_step *const step = &read->steps[i];
        require(step->text[0] && step->view < view_count && step->phase < PHASE_COUNT &&
                step->percent <= 100 && !step->question[0] == !step->answer[0]);
    }
    lesson_free(read);
    return 0;
}
