/* `retecs paper`: repeats the paper's four experiments. */
#include "report/paper.h"

#include <stdlib.h>
#include <string.h>

#include "cli/studies.h"
#include "report/summary.h"

static bool read_base(const arguments *args, retecs_settings *base, retecs_error *error) {
    settings_init(base);
    if (argument(args, "agent"))
        return FAIL_USAGE(error, "the experiments choose the agents; `retecs compare` runs others");
    return arguments_settings(args, base, NULL, error) &&
           (base->time_limit == 0 ||
            FAIL_USAGE(error, "the experiments vary the budget, so time-limit does not apply"));
}

static bool write_reports(const arguments *args, const study_session *session,
                          const retecs_settings *base, const paper_cells *sets,
                          retecs_error *error) {
    report text = chosen_report(args);
    report page = {.out = session->page.file, .html = true};
    paper_report(&session->work, sets, session->set_count, &text);
    if (!page.out)
        return report_end(&text, error);
    bool varies[MAX_SETTINGS] = {0};
    FOR_EACH_SETTING(which, base)
        varies[which->index] = which->type == SET_AGENT || which->type == SET_REWARD;
    report_begin(&page, "The RETECS experiments");
    paper_report(&session->work, sets, session->set_count, &page);
    report_provenance(&page, &session->work, base, varies, args->words);
    return report_end(&text, error) && report_end(&page, error);
}

static bool repeat_paper(const arguments *args, retecs_error *error) {
    retecs_settings base;
    if (!read_base(args, &base, error))
        return false;
    study_session session;
    paper_cells *sets = allocate(args->operand_count, sizeof *sets, error);
    bool ok =
        study_session_begin(&session, args, args->operands, args->operand_count, error) && sets;
    for (size_t i = 0; ok && i < session.set_count; i++) {
        session.sets[i]->notes.count =
            0; /* they have been printed, and warnings of leaks may follow */
        ok = paper_add(&session.work, session.sets[i], &base, argument(args, "reward") != NULL,
                       &sets[i], error);
        print_notes(session.sets[i]->name, &session.sets[i]->notes);
    }
    ok = ok && study_prepare(&session.work, session.runs, error) &&
         study_session_run(&session, error) && write_reports(args, &session, &base, sets, error);
    free(sets);
    return study_session_end(&session, ok, error);
}

static const flag flags[] = {
    RUNS_FLAG,   JOBS_FLAG,    {"format", "text|markdown|latex", "the form of the tables"},
    REPORT_FLAG, FIGURES_FLAG, {0}};

const command paper_command = {"paper",
                               "DATA... [settings] [flags]",
                               "Repeat the paper's four experiments on any histories.",
                               flags,
                               TAKES_SETTINGS | TAKES_READING,
                               1,
                               SIZE_MAX,
                               repeat_paper};
