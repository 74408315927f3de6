/* `retecs import`: turns JUnit reports into a history. */
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "io/junit/junit.h"
#include "io/store/output.h"
#include "io/text/text.h"

static bool read_reports(const arguments *args, junit_batch *batch, retecs_error *error) {
    if (!args->operand_count == !argument(args, "each"))
        return FAIL_USAGE(error, "give either reports and folders, a cycle each, or --each DIR");
    for (size_t i = 0; i < args->given_count; i++)
        if (strcmp(args->given[i].name, "each") == 0 && !junit_read_each(batch, args->given[i].value, error))
            return false;
    for (size_t i = 0; i < args->operand_count; i++, batch->cycle++)
        if (!junit_read_path(batch, args->operands[i], error)) return false;
    return true;
}

static bool write_history(const retecs_history *history, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error)) return false;
    fputs("cycle,test,duration,verdict\n", out.file);
    for (size_t cycle = 0; cycle < history->cycles; cycle++) {
        for (size_t row = history->start[cycle]; row < history->start[cycle + 1]; row++) {
            fprintf(out.file, "%s,", history_cycle_label(history, cycle));
            write_csv(out.file, retecs_history_test_name(history, history->test[row]));
            fprintf(out.file, ",%s,%d\n", number_text(MAX(history->duration[row], 0)).text, history->failed[row]);
        }
    }
    return output_commit(&out, error);
}

static bool import(const arguments *args, retecs_error *error) {
    junit_batch batch = {.flaky_fails = argument_is(args, "flaky", "fail"), .decimal = argument(args, "decimal")};
    note_list notes = {0};
    retecs_history *history = arguments_check_output(args, "output", error) && read_reports(args, &batch, error)
                                  ? junit_history(&batch, &notes, error)
                                  : NULL;
    const bool ok = history && (history->rows || FAIL(error, "no test case ran in these reports")) &&
                    write_history(history, argument(args, "output") ? argument(args, "output") : "-", error);
    if (ok && batch.untimed)
        note_add(&notes, "%s without a time, counted as 0", counted(batch.untimed, "test case").text);
    if (ok && history->cycles < batch.cycle)
        note_add(&notes, "%zu of %u cycles left out: no test case ran in them", batch.cycle - history->cycles,
                 batch.cycle);
    if (ok) print_notes("import", &notes);
    retecs_history_free(history);
    junit_free(&batch);
    return ok;
}

static const flag flags[] = {
    {"each", "DIR", "take DIR's entries as cycles, in natural order"},
    JUNIT_FLAKY_FLAG,
    {"decimal", "point|comma", "the decimal mark, where a report's times leave it open"},
    {"output", "FILE", "write the history there, atomically"},
    {0},
};

const command import_command = {
    "import",
    "REPORT|DIR... [flags]",
    "Turn JUnit XML reports into a history.\nEach argument, a report or a folder of them, is one cycle.",
    flags,
    0,
    0,
    SIZE_MAX,
    import};
