/* `retecs learn`: teaches a pipeline's agent the results of a cycle. */
#include "cli/state_arguments.h"
#include "io/junit/junit_batch.h"
#include "pipeline/pipeline.h"

static void print_learned(const learn_result *learned, const learn_request *request, size_t cycle) {
    if (learned->repeated) {
        printf("These results have been learned already; the state stays at cycle %zu.\n", cycle);
        return;
    }

    const char *const plan_remark = learned->had_plan ? "" : " without a plan";
    printf("Learned cycle %zu%s: %zu ran, %zu failed", cycle, plan_remark, learned->ran,
           learned->failed);
    if (learned->skipped)
        printf(", %zu skipped", learned->skipped);
    if (learned->without_result) {
        const char *const counted_as = request->missing_fails ? "failed" : "not run";
        printf("; %s had no result, counted as %s",
               counted(learned->without_result, "planned test").text, counted_as);
    }
    puts(".");
}

/* A cycle that tested nothing of its plan must not pass for a success. */
static bool check_something_ran(const learn_result *learned, bool strict, retecs_error *error) {
    if (!learned->had_plan || learned->matched)
        return true;

    char cause[120] = "the results hold no test that ran";
    if (learned->unmatched) {
        snprintf(cause, sizeof cause, "none of the %s matches the plan",
                 counted(learned->unmatched, "result").text);
    } else if (learned->skipped) {
        snprintf(cause, sizeof cause, "every test in the results was skipped");
    }

    if (strict) {
        const char *const consequence =
            learned->refused ? "; nothing was learned, and the plan still awaits its results" : "";
        return FAIL(error, "no planned test ran: %s%s", cause, consequence);
    }
    print_note("WARNING: no planned test ran: %s; --strict makes this an error", cause);
    return true;
}

static bool learn_results(const arguments *args, const junit_batch *results,
                          const learn_request *request, retecs_error *error) {
    learn_result learned = {0};
    state_folder state;
    bool ok = arguments_state(args, NULL, &state, error);
    if (ok)
        ok = pipeline_learn(&state, results, request, &learned, error);
    state_close(&state);
    if (!ok)
        return false;

    print_notes("learn", &learned.notes);
    if (!learned.refused)
        print_learned(&learned, request, state.cycles);
    fflush(stdout); /* so that a warning is the last line of a log */
    return check_something_ran(&learned, request->strict, error);
}

/* Says which unreadable files are passed over. With --missing fail, a report that a crash has cut
 * short is one of them. */
static forgiveness forgiveness_of(const arguments *args, const learn_request *request) {
    if (has_argument(args, "keep-going"))
        return FORGIVE_ALL;
    return request->missing_fails ? FORGIVE_CRASHES : FORGIVE_NOTHING;
}

static bool read_results(const arguments *args, junit_batch *results, retecs_error *error) {
    for (size_t i = 0; i < args->operand_count; i++) {
        if (!junit_read_path(results, args->operands[i], error))
            return false;
    }
    return true;
}

static bool learn(const arguments *args, retecs_error *error) {
    const learn_request request = {
        .missing_fails = argument_is(args, "missing", "fail"),
        .strict = has_argument(args, "strict"),
    };
    junit_batch results = {
        .flaky_fails = argument_is(args, "flaky", "fail"),
        .forgives = forgiveness_of(args, &request),
        .options = args->reading,
    };
    bool ok = read_results(args, &results, error);
    junit_finish_notes(&results);
    print_notes("learn", &results.notes);
    if (ok)
        ok = learn_results(args, &results, &request, error);
    junit_free(&results);
    return ok;
}

static const flag flags[] = {
    STATE_FLAG,
    JUNIT_FLAKY_FLAG,
    {"missing", "skip|fail",
     "how to count a planned test without a result, as after a crash (default skip: not run)"},
    {"strict", NULL, "fail if there is a plan and none of its tests ran"},
    JUNIT_KEEP_GOING_FLAG,
    START_FLAG,
    {0},
};

const command learn_command = {
    .name = "learn",
    .usage = "--state DIR RESULTS... [flags]",
    .summary = "Reward the agent with a cycle's results, and add them to the history.\n"
               "RESULTS are JUnit reports, folders of them, or CSV files with test and verdict.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = learn,
};
