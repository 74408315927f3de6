/* `retecs import`: turns JUnit reports into a history. */
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "io/csv/inspection.h"
#include "io/junit/junit_batch.h"
#include "io/junit/junit_history.h"
#include "io/store/output.h"
#include "io/text/text.h"

static bool read_reports(const arguments *args, junit_batch *batch, retecs_error *error) {
    if (!args->operand_count == !argument(args, "each"))
        return FAIL_USAGE(error, "give either reports and folders, a cycle each, or --each DIR");
    for (size_t i = 0; i < args->given_count; i++) {
        if (strcmp(args->given[i].name, "each") == 0 &&
            !junit_read_each(batch, args->given[i].value, error))
            return false;
    }
    for (size_t i = 0; i < args->operand_count; i++, batch->cycle++) {
        if (!junit_read_path(batch, args->operands[i], error))
            return false;
    }
    return true;
}

static bool write_history(const retecs_history *history, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error))
        return false;
    fputs("cycle,test,duration,verdict\n", out.file);
    for (size_t cycle = 0; cycle < history->cycles; cycle++) {
        for (size_t row = history->start[cycle]; row < history->start[cycle + 1]; row++) {
            fprintf(out.file, "%s,", history_cycle_label(history, cycle));
            write_csv(out.file, retecs_history_test_name(history, history->test[row]));
            fprintf(out.file, ",%s,%d\n", number_text(history->duration[row]).text,
                    history->failed[row]);
        }
    }
    return output_commit(&out, error);
}

static bool order_cycles(const arguments *args, junit_batch *batch, note_list *notes,
                         retecs_error *error) {
    if (argument_is(args, "order", "timestamps"))
        return junit_order_by_time(batch, error);
    if (!argument(args, "order") && junit_first_out_of_order(batch)) {
        note_add(notes,
                 "the reports' timestamps disagree with this order: cycle %zu is older than one "
                 "before it; --order timestamps follows them",
                 junit_first_out_of_order(batch));
    }
    return true;
}

static bool import(const arguments *args, retecs_error *error) {
    junit_batch batch = {.flaky_fails = argument_is(args, "flaky", "fail"),
                         .forgives = argument(args, "keep-going") ? FORGIVE_ALL : FORGIVE_NOTHING,
                         .options = args->reading};
    const namesakes rule =
        argument_is(args, "namesakes", "retries") ? NAMESAKES_RETRIES : NAMESAKES_DISTINCT;
    note_list notes = {0};
    const bool read = arguments_check_output(args, "output", error) &&
                      read_reports(args, &batch, error) &&
                      order_cycles(args, &batch, &notes, error);
    junit_finish_notes(&batch);
    print_notes("import", &batch.notes);
    retecs_history *history = read ? junit_history(&batch, rule, &notes, error) : NULL;
    const bool ok =
        history && (history->rows || FAIL(error, "no test case ran in these reports")) &&
        write_history(history, argument(args, "output") ? argument(args, "output") : "-", error);
    if (ok && history->cycles < batch.cycle) {
        note_add(&notes, "%zu of %u cycles left out: no test case ran in them",
                 batch.cycle - history->cycles, batch.cycle);
    }
    if (ok)
        note_unstable_names(history, &notes);
    if (ok)
        print_notes("import", &notes);
    retecs_history_free(history);
    junit_free(&batch);
    return ok;
}

static const flag flags[] = {
    {"each", "DIR", "take DIR's entries as cycles, in natural order"},
    {"order", "given|timestamps",
     "keep the cycles in that order (default), or follow the reports' timestamps"},
    {"namesakes", "distinct|retries", "what cases of one name in one suite are (default distinct)"},
    JUNIT_FLAKY_FLAG,
    JUNIT_KEEP_GOING_FLAG,
    {"output", "FILE", "write the history there, atomically"},
    {0},
};

const command import_command = {"import",
                                "REPORT|DIR... [flags]",
                                "Turn JUnit XML reports into a history.\nEach argument, a report, "
                                "a folder of them or a CSV of results, is one cycle.",
                                flags,
                                TAKES_READING,
                                0,
                                SIZE_MAX,
                                import};
