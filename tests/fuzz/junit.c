#include "io/junit/junit.h"

#include <stdio.h>
#include <string.h>

#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "io/junit/junit_batch.h"
#include "io/junit/junit_history.h"
#include "io/text/text.h"

/* Every name must come back from CSV as it went in. */
static void require_names_survive(const retecs_history *history) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("cycle,test,verdict\n", out);
    for (uint32_t test = 0; test < history->tests; test++) {
        fputs("1,", out);
        write_csv(out, retecs_history_test_name(history, test));
        fputs(",0\n", out);
    }
    fclose(out);
    dataset *read = dataset_read(&(source_spec){.path = "names", .bytes = text, .size = size},
                                 &(read_options){0}, NULL);
    require(read && read->history->tests == history->tests);
    for (uint32_t test = 0; test < history->tests; test++) {
        require(strcmp(retecs_history_test_name(history, test),
                       retecs_history_test_name(read->history, test)) == 0);
    }
    dataset_free(read);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    junit_batch batch = {0};
    note_list notes = {0};
    retecs_history *history =
        junit_read(&batch, &input, &(junit_problem){0}, &error)
            ? junit_history(&batch, size % 2 ? NAMESAKES_RETRIES : NAMESAKES_DISTINCT, &notes,
                            &error)
            : NULL;
    require_result_or_reason(history, &error);
    if (history)
        require(history->tests == history->rows);
    size_t ran = 0; /* where nothing is joined, each case that ran is a row */
    for (size_t i = 0; i < batch.count; i++)
        ran += batch.cases[i].result != VERDICT_SKIPPED && batch.cases[i].parent == NO_NAME;
    if (history)
        require(size % 2 ? !history->rows == !ran : history->rows == ran);
    if (history && history->rows)
        require_names_survive(history);
    retecs_history_free(history);
    junit_free(&batch);
    return 0;
}
