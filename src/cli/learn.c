/* `retecs learn`: teaches a pipeline's agent the results of a cycle. */
#include "cli/state_arguments.h"
#include "pipeline/cycle_files.h"
#include "pipeline/pipeline.h"

static void print_lesson(const lesson *learned, size_t cycle) {
    if (learned->repeated) {
        printf("These results have been learned already; the state stays at cycle %zu.\n", cycle);
        return;
    }
    print_notes("learn", &learned->notes);
    printf("Learned cycle %zu%s: %zu ran, %zu failed", cycle, learned->had_plan ? "" : " without a plan", learned->ran,
           learned->failed);
    if (learned->without_result)
        printf("; %s had no result, counted as %s", counted(learned->without_result, "planned test").text,
               learned->missing_fails ? "failed" : "not run");
    puts(".");
}

static bool learn(const arguments *args, retecs_error *error) {
    lesson learned = {.missing_fails = argument_is(args, "missing", "fail")};
    retecs_history *results = results_read(args->operands, args->operand_count, &args->reading,
                                           argument_is(args, "flaky", "fail"), &learned.notes, error);
    if (!results) return false;
    state_folder state;
    const bool ok = arguments_state(args, false, &state, error) && pipeline_learn(&state, results, &learned, error);
    state_close(&state);
    if (ok) print_lesson(&learned, state.cycles);
    retecs_history_free(results);
    if (!ok || !learned.had_plan || learned.matched) return ok;
    if (argument(args, "strict")) return FAIL(error, "no planned test ran");
    print_note("warning: no planned test ran; --strict makes this an error");
    return true;
}

static const flag flags[] = {
    STATE_FLAG,
    JUNIT_FLAKY_FLAG,
    {"missing", "skip|fail", "how to count a planned test without a result, as after a crash (default skip: not run)"},
    {"strict", NULL, "fail if there is a plan and none of its tests ran"},
    START_FLAG,
    {0},
};

const command learn_command = {"learn",
                               "--state DIR RESULTS... [flags]",
                               "Reward the agent with a cycle's results, and add them to the history.\nRESULTS are "
                               "JUnit reports, folders of them, or CSV files with test and verdict.",
                               flags,
                               TAKES_SETTINGS | TAKES_READING,
                               1,
                               SIZE_MAX,
                               learn};
