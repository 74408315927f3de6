/* `retecs import`: turns JUnit reports into a history. */
#include "base/number.h"
#include "cli/command.h"
#include "io/csv/inspection.h"
#include "io/junit/junit_batch.h"
#include "io/junit/junit_history.h"
#include "io/store/output.h"
#include "io/text/text.h"

static bool read_reports(const arguments *args, junit_batch *batch, retecs_error *error) {
    const bool has_operands = args->operand_count > 0;
    if (has_operands == has_argument(args, "each"))
        return FAIL_USAGE(error, "give either reports and folders, a cycle each, or --each DIR");

    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (flag_is(given, "each") && !junit_read_each(batch, given->value, error))
            return false;
    }
    for (size_t i = 0; i < args->operand_count; i++) {
        if (!junit_read_path(batch, args->operands[i], error))
            return false;
        batch->cycle++;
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
    if (has_argument(args, "order"))
        return true;

    const size_t out_of_order = junit_first_out_of_order(batch);
    if (out_of_order) {
        note_add(notes,
                 "the reports' timestamps disagree with this order: cycle %zu is older than one "
                 "before it; --order timestamps follows them",
                 out_of_order);
    }
    return true;
}

static bool read_cycles(const arguments *args, junit_batch *batch, note_list *notes,
                        retecs_error *error) {
    if (!arguments_check_output(args, "output", error))
        return false;
    if (!read_reports(args, batch, error))
        return false;
    return order_cycles(args, batch, notes, error);
}

static bool write_with_notes(const arguments *args, const junit_batch *batch,
                             const retecs_history *history, note_list *notes, retecs_error *error) {
    if (!history->rows)
        return FAIL(error, "no test case ran in these reports");
    if (!write_history(history, argument_or(args, "output", "-"), error))
        return false;

    if (history->cycles < batch->cycle) {
        note_add(notes, "%zu of %u cycles left out: no test case ran in them",
                 batch->cycle - history->cycles, batch->cycle);
    }
    note_unstable_names(history, notes);
    print_notes("import", notes);
    return true;
}

static bool import_batch(const arguments *args, junit_batch *batch, retecs_error *error) {
    note_list notes = {0};
    const bool was_read = read_cycles(args, batch, &notes, error);
    junit_finish_notes(batch);
    print_notes("import", &batch->notes);
    if (!was_read)
        return false;

    const namesakes rule =
        argument_is(args, "namesakes", "retries") ? NAMESAKES_RETRIES : NAMESAKES_DISTINCT;
    retecs_history *const history = junit_history(batch, rule, &notes, error);
    if (!history)
        return false;
    const bool ok = write_with_notes(args, batch, history, &notes, error);
    retecs_history_free(history);
    return ok;
}

static bool import(const arguments *args, retecs_error *error) {
    junit_batch batch = {
        .flaky_fails = argument_is(args, "flaky", "fail"),
        .forgives = has_argument(args, "keep-going") ? FORGIVE_ALL : FORGIVE_NOTHING,
        .options = args->reading,
    };
    const bool ok = import_batch(args, &batch, error);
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

const command import_command = {
    .name = "import",
    .usage = "REPORT|DIR... [flags]",
    .summary = "Turn JUnit XML reports into a history.\n"
               "Each argument, a report, a folder of them or a CSV of results, is one cycle.",
    .flags = flags,
    .takes = TAKES_READING,
    .max_operands = SIZE_MAX,
    .run = import,
};
