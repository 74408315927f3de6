/* Fuzzes the reader of JUnit reports, and checks the history that is made from them. */
#include "io/junit/junit.h"

#include <stdio.h>
#include <string.h>

#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "io/junit/junit_batch.h"
#include "io/junit/junit_history.h"
#include "io/text/text.h"

/* Writes a history of one cycle that lists every test. The caller frees the text. */
static char *names_as_csv(const retecs_history *history, size_t *size) {
    char *text = NULL;
    FILE *const out = open_memstream(&text, size);
    fputs("cycle,test,verdict\n", out);
    for (uint32_t test = 0; test < history->tests; test++) {
        fputs("1,", out);
        write_csv(out, retecs_history_test_name(history, test));
        fputs(",0\n", out);
    }
    fclose(out);
    return text;
}

/* Every name must come back from CSV as it went in. */
static void require_names_survive(const retecs_history *history) {
    size_t size;
    char *const text = names_as_csv(history, &size);
    const source_spec csv = {.path = "names", .bytes = text, .size = size};
    dataset *const loaded = dataset_read(&csv, &(read_options){0}, NULL);
    require(loaded != NULL);
    require(loaded->history->tests == history->tests);

    for (uint32_t test = 0; test < history->tests; test++) {
        const char *const written = retecs_history_test_name(history, test);
        const char *const read_back = retecs_history_test_name(loaded->history, test);
        require(strcmp(written, read_back) == 0);
    }
    dataset_free(loaded);
    free(text);
}

/* Subtests are not counted, since they are part of their parents. */
static size_t count_cases_that_ran(const junit_batch *batch) {
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->cases[i].result != VERDICT_SKIPPED && batch->cases[i].parent == NO_NAME)
            count++;
    }
    return count;
}

static void check_history(junit_batch *batch, bool joins_retries) {
    retecs_error error = {0};
    note_list notes = {0};
    const namesakes rule = joins_retries ? NAMESAKES_RETRIES : NAMESAKES_DISTINCT;
    retecs_history *const history = junit_history(batch, rule, &notes, &error);
    require_success_or_reason(history != NULL, &error);
    if (!history)
        return;

    require(history->tests == history->rows);
    /* Each case that ran is a row, unless cases of one name are joined as retries. */
    const size_t ran = count_cases_that_ran(batch);
    if (joins_retries) {
        require((history->rows == 0) == (ran == 0));
    } else {
        require(history->rows == ran);
    }

    if (history->rows > 0)
        require_names_survive(history);
    retecs_history_free(history);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    /* The input's size picks the rule for namesakes, so that the fuzzer reaches both. */
    const bool joins_retries = size % 2 == 1;

    retecs_error error = {0};
    junit_batch batch = {0};
    const bool ok = junit_read(&batch, &input, &(junit_problem){0}, &error);
    require_success_or_reason(ok, &error);
    if (ok)
        check_history(&batch, joins_retries);
    junit_free(&batch);
    return 0;
}
