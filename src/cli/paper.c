/* `retecs paper`: repeats the paper's four experiments. */
#include "report/paper.h"

#include <stdlib.h>

#include "cli/studies.h"
#include "report/summary.h"

static bool read_base(const arguments *args, retecs_settings *base, retecs_error *error) {
    settings_init(base);
    if (has_argument(args, "agent"))
        return FAIL_USAGE(error, "the experiments choose the agents; `retecs compare` runs others");
    if (!arguments_settings(args, base, NULL, error))
        return false;
    if (base->time_limit != 0)
        return FAIL_USAGE(error, "the experiments vary the budget, so time-limit does not apply");
    return true;
}

static void fill_page(const arguments *args, const study_session *session,
                      const retecs_settings *base, const paper_cells *cells, report *page) {
    bool varies[MAX_SETTINGS] = {0};
    FOR_EACH_SETTING(which, base)
        varies[which->index] = is_agent_or_reward(which);
    report_begin(page, "The RETECS experiments");
    paper_report(&session->study, cells, session->set_count, page);
    report_provenance(page, &session->study, base, varies, args->words);
}

static bool write_reports(const arguments *args, const study_session *session,
                          const retecs_settings *base, const paper_cells *cells,
                          retecs_error *error) {
    report text = chosen_report(args);
    paper_report(&session->study, cells, session->set_count, &text);
    if (!session->page.file)
        return report_end(&text, error);

    report page = {.out = session->page.file, .html = true};
    fill_page(args, session, base, cells, &page);
    if (!report_end(&text, error))
        return false;
    return report_end(&page, error);
}

/* `cells` has an entry for each data set, which is filled in here. */
static bool run_experiments(const arguments *args, study_session *session,
                            const retecs_settings *base, paper_cells *cells, retecs_error *error) {
    const bool reward_is_given = has_argument(args, "reward");
    for (size_t i = 0; i < session->set_count; i++) {
        dataset *const data = session->sets[i];
        const bool added =
            paper_add(&session->study, data, base, reward_is_given, &cells[i], error);
        print_new_notes(data);
        if (!added)
            return false;
    }

    if (!study_prepare(&session->study, session->runs, error))
        return false;
    if (!study_session_run(session, error))
        return false;
    return write_reports(args, session, base, cells, error);
}

static bool run_session(const arguments *args, study_session *session, const retecs_settings *base,
                        retecs_error *error) {
    if (!study_session_begin(session, args, args->operands, args->operand_count, error))
        return false;
    paper_cells *const cells = allocate(session->set_count, sizeof *cells, error);
    if (!cells)
        return false;
    const bool ok = run_experiments(args, session, base, cells, error);
    free(cells);
    return ok;
}

static bool repeat_paper(const arguments *args, retecs_error *error) {
    retecs_settings base;
    if (!read_base(args, &base, error))
        return false;
    study_session session = {0};
    const bool ok = run_session(args, &session, &base, error);
    return study_session_end(&session, ok, error);
}

static const flag flags[] = {
    RUNS_FLAG,   JOBS_FLAG,    {"format", "text|markdown|latex", "the form of the tables"},
    REPORT_FLAG, FIGURES_FLAG, {0},
};

const command paper_command = {
    .name = "paper",
    .usage = "DATA... [settings] [flags]",
    .summary = "Repeat the paper's four experiments on any histories.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = repeat_paper,
};
