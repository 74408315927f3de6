#include "cli/studies.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "io/csv/history_csv.h"

enum { DEFAULT_RUNS = 30, BAR_WIDTH = 30 };

bool study_session_begin(study_session *session, const arguments *args, char *const *paths,
                         size_t count, retecs_error *error) {
    *session = (study_session){.runs = DEFAULT_RUNS,
                               .options = {.threads = usable_cores(), .context = session}};
    const char *const page = argument(args, "report");
    const char *const tested = argument(args, "metric");
    session->work.tested = NAPFD_FAILING;
    if (tested && !name_find("metric", tested, metric_name_at, &session->work.tested, error))
        return false;
    session->sets = allocate(count, sizeof(dataset *), error);
    if (!session->sets || !argument_count(args, "runs", 1, MOST_RUNS, &session->runs, error) ||
        !argument_count(args, "jobs", 1, MOST_THREADS, &session->options.threads, error) ||
        !arguments_check_output(args, "report", error) ||
        (page && !output_open(&session->page, page, error)))
        return false;
    read_options reading = args->reading;
    reading.hash = true;
    reading.two_threads = session->options.threads > 1;
    for (size_t i = 0; i < count; i++) {
        dataset *const data = dataset_open(paths[i], &reading, error);
        if (!data)
            return false;
        session->sets[session->set_count++] = data;
        print_notes(data->name, &data->notes);
    }
    return true;
}

/* A terminal gets a bar; a log gets a line now and then. */
static void show_progress(void *context, size_t done, size_t total) {
    study_session *const session = context;
    const bool terminal = isatty(STDERR_FILENO);
    const double now = seconds_now();
    const double share = (double)done / (double)total;
    if (now - session->shown < (terminal ? 0.1 : 30))
        return;
    session->shown = now;
    const long left = lround((now - session->started) * (1 - share) / share);
    if (terminal) {
        fprintf(stderr, "\r[%-*.*s] ", BAR_WIDTH, (int)(share * BAR_WIDTH),
                "##############################");
    }
    fprintf(stderr, "%zu of %zu runs, %ld:%02ld left %s", done, total, left / 60, left % 60,
            terminal ? "" : "\n");
}

bool study_session_run(study_session *session, retecs_error *error) {
    session->started = session->shown = seconds_now();
    session->options.progress = show_progress;
    const bool ok = study_run(&session->work, &session->options, error);
    if (isatty(STDERR_FILENO) && session->shown > session->started)
        fprintf(stderr, "\r%78s\r", "");
    return ok;
}

bool study_session_end(study_session *session, bool ok, retecs_error *error) {
    if (session->page.file)
        ok = output_close(&session->page, ok, error);
    if (session->raw && session->raw != stdout)
        fclose(session->raw);
    study_free(&session->work);
    cJSON_Delete(session->saved_agent);
    for (size_t i = 0; i < session->set_count; i++)
        dataset_free(session->sets[i]);
    free(session->sets);
    return ok;
}

report text_report(void) {
    return (report){.out = stdout, .ascii = !locale_is_utf8()};
}

report chosen_report(const arguments *args) {
    report chosen = text_report();
    chosen.form = argument_is(args, "format", "latex")      ? AS_LATEX
                  : argument_is(args, "format", "markdown") ? AS_MARKDOWN
                                                            : AS_PLAIN;
    chosen.figure_folder = argument(args, "figures");
    return chosen;
}
