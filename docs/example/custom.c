/* An agent and a reward of your own, built against the installed library.
 *
 * As a program, this file compares the agent with chance on a history. Here it also saves the agent
 * to agent.json, and sets its decay to 0.9:
 *
 *     cc custom.c $(pkg-config --cflags --libs retecs) -o custom
 *     ./custom history.csv agent.json 0.9
 *
 * As a shared library, it gives the agent to retecs itself:
 *
 *     cc -shared -fPIC $(pkg-config --cflags retecs) custom.c -o custom.so
 *     retecs history.csv --agent custom.so
 */
#include <locale.h>
#include <retecs/retecs.h>
#include <stdio.h>
#include <stdlib.h>

/* The agent declares its settings in a table, and reads each by its index there. */
enum { DECAY };
static const retecs_setting grudge_settings[] = {
    [DECAY] =
        {
            .name = "decay",
            .type = RETECS_SETTING_NUMBER,
            .initial = "0.95",
            .low = 0,
            .high = 1,
            .help = "the share of a grudge that outlasts a run",
        },
};

/* The agent holds a grudge against each test: the sum of its rewards, slowly forgotten. Its whole
 * state is an array of those grudges, indexed by the test's number. */
static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    /* With no tests, calloc(0) could return NULL, which would mean that memory ran out. */
    return calloc(tests + 1, sizeof(double));
}

/* A cycle has a row for each test that it lists. The greater the grudge, the sooner a row runs. */
static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const double *const grudge = agent;
    for (size_t row = 0; row < scene->count; row++) {
        const uint32_t test = scene->rows[row].test;
        priority[row] = grudge[test];
    }
}

/* After a cycle, the grudge against each test that ran fades a little and gains the reward. */
static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    double *const grudge = agent;
    const double decay = retecs_setting_number(scene->settings, DECAY);
    for (size_t row = 0; row < scene->count; row++) {
        const bool ran = outcome->rank[row] != 0;
        if (!ran)
            continue;
        const uint32_t test = scene->rows[row].test;
        grudge[test] = decay * grudge[test] + outcome->reward[row];
    }
    return true;
}

/* This one function both saves and loads the agent, and lets the explorer step back in time. */
static void transfer(void *agent, retecs_archive *archive) {
    retecs_archive_per_test(archive, "grudge", RETECS_DOUBLE, agent, sizeof(double));
}

/* Fills a panel with a table of the grudges. The explorer lays it out and scrolls it. */
static void fill_grudges(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const double *const grudge = agent;
    retecs_panel_title(panel, "Grudges against {count test}",
                       RETECS_NUMBERS((double)question->shown_count));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "grudge");

    for (size_t place = 0; place < question->shown_count; place++) {
        const size_t row = question->shown[place];
        const uint32_t test = question->scene->rows[row].test;
        retecs_panel_row(panel);
        retecs_panel_test(panel, row);
        retecs_panel_number(panel, grudge[test]);
    }
}

static const retecs_panel_type panels[] = {{.fill = fill_grudges}};

/* `type` holds what every agent has. The flag RETECS_DESCRIBED tells the library that more follows
 * it: here, the settings and the panels. */
static const retecs_described_agent grudge_agent = {
    .type.name = "grudge",
    .type.flags = RETECS_DESCRIBED,
    .type.create = create,
    .type.destroy = free,
    .type.policy = policy,
    .type.learn = learn,
    .type.transfer = transfer,
    .size = sizeof(retecs_described_agent),
    .settings = grudge_settings,
    .setting_count = sizeof grudge_settings / sizeof *grudge_settings,
    .panels = panels,
    .panel_count = sizeof panels / sizeof *panels,
};

/* When this file is built as a shared library, `retecs --agent custom.so` calls this function to
 * get the agent. What follows it is needed only by the stand-alone program. */
const retecs_agent_type *retecs_plugin(void) {
    return &grudge_agent.type;
}

/* This is the reward. A failure that follows a pass is news, and earns twice as much. */
static double surprise(const retecs_reward_input *input, void *context) {
    const bool passed_last_time = input->since_failure > 0;
    return passed_last_time ? 2 * input->failed : input->failed;
}

/* Steps through every cycle of the history, and prints the run's score under `name`. */
static bool replay(const char *name, retecs_run *run, const retecs_history *history,
                   retecs_error *error) {
    while (!retecs_run_done(run)) {
        if (!retecs_run_step(run, error))
            return false;
    }

    retecs_summary summary;
    retecs_summarize(retecs_run_metrics(run), retecs_history_cycles(history), &summary);
    printf("%s: napfd_failing %.3f\n", name, summary.napfd_failing);
    return true;
}

/* Runs the agent that the settings name, and then saves it unless `save_to` is NULL. */
static bool evaluate(const char *name, const retecs_history *history,
                     const retecs_settings *settings, const char *save_to, retecs_error *error) {
    retecs_run *const run = retecs_run_new(history, settings, error);
    if (!run)
        return false;

    bool ok = replay(name, run, history, error);
    if (ok && save_to)
        ok = retecs_run_save_agent(run, save_to, error);
    retecs_run_free(run);
    return ok;
}

typedef struct {
    const char *history_path;
    const char *agent_path; /* where to save the agent; may be NULL */
    const char *decay;      /* NULL for the default */
} arguments;

/* Evaluates the grudge agent, and then the built-in random agent under the same conditions. */
static bool compare_agents(const retecs_history *history, retecs_settings *settings,
                           const arguments *args, retecs_error *error) {
    if (!retecs_settings_set(settings, "budget", "0.4", error))
        return false;
    retecs_settings_use_agent(settings, &grudge_agent.type);
    retecs_settings_use_reward(settings, "surprise", surprise, NULL);

    /* An agent's own settings can be set only once that agent is in use. */
    if (args->decay && !retecs_settings_set(settings, "decay", args->decay, error))
        return false;
    if (!evaluate("grudge", history, settings, args->agent_path, error))
        return false;

    if (!retecs_settings_set(settings, "agent", "random", error))
        return false;
    return evaluate("random", history, settings, NULL, error);
}

static bool read_and_compare(const arguments *args, retecs_error *error) {
    retecs_history *const history = retecs_history_read(args->history_path, error);
    if (!history)
        return false;
    retecs_settings *const settings = retecs_settings_new(error);
    if (!settings) {
        retecs_history_free(history);
        return false;
    }

    const bool ok = compare_agents(history, settings, args, error);
    retecs_settings_free(settings);
    retecs_history_free(history);
    return ok;
}

int main(int argc, char **argv) {
    /* The locale changes how this program prints numbers, but not the library's files. */
    setlocale(LC_ALL, "");
    if (argc < 2) {
        fputs("usage: custom HISTORY [AGENT.json [DECAY]]\n", stderr);
        return EXIT_FAILURE;
    }

    arguments args = {.history_path = argv[1]};
    if (argc > 2)
        args.agent_path = argv[2];
    if (argc > 3)
        args.decay = argv[3];

    retecs_error error = {0};
    if (!read_and_compare(&args, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
