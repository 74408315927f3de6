/* An agent and a reward of your own, against the installed library:
 *
 *     cc custom.c $(pkg-config --cflags --libs retecs) -o custom
 *     ./custom history.csv agent.json 0.9
 *
 *     cc -shared -fPIC $(pkg-config --cflags retecs) custom.c -o custom.so
 *     retecs history.csv --agent custom.so
 */
#include <locale.h>
#include <retecs/retecs.h>
#include <stdio.h>
#include <stdlib.h>

enum { DECAY };
static const retecs_setting own_settings[] = {
    [DECAY] = {"decay", RETECS_SETTING_NUMBER, .initial = "0.95", .low = 0, .high = 1,
               .help = "the share of a grudge that outlasts a run"}};

/* The agent holds a grudge against each test: its rewards, slowly forgotten. */
static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    return calloc(tests + 1, sizeof(double));
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const double *const grudge = agent;
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = grudge[scene->rows[row].test];
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    double *const grudge = agent;
    const double decay = retecs_setting_number(scene->settings, DECAY);
    for (size_t row = 0; row < scene->count; row++)
        if (outcome->rank[row])
            grudge[scene->rows[row].test] =
                decay * grudge[scene->rows[row].test] + outcome->reward[row];
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    retecs_archive_per_test(archive, "grudge", RETECS_DOUBLE, agent, sizeof(double));
}

/* A panel for the explorer, which lays it out and scrolls it. */
static void fill_grudges(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const double *const grudge = agent;
    retecs_panel_title(panel, "Grudges against {count test}",
                       RETECS_NUMBERS((double)question->shown_count));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "grudge");
    for (size_t place = 0; place < question->shown_count; place++) {
        const size_t row = question->shown[place];
        retecs_panel_row(panel);
        retecs_panel_test(panel, row);
        retecs_panel_number(panel, grudge[question->scene->rows[row].test]);
    }
}

static const retecs_panel_type panels[] = {{.fill = fill_grudges}};

static const retecs_described_agent grudge_agent = {
    .type.name = "grudge",
    .type.flags = RETECS_DESCRIBED,
    .type.create = create,
    .type.destroy = free,
    .type.policy = policy,
    .type.learn = learn,
    .type.transfer = transfer,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = sizeof own_settings / sizeof *own_settings,
    .panels = panels,
    .panel_count = sizeof panels / sizeof *panels,
};

/* As a shared library, the agent can be given to the program itself. */
const retecs_agent_type *retecs_plugin(void) {
    return &grudge_agent.type;
}

/* A failure that ends a run of passes is news, and earns more. */
static double surprise(const retecs_reward_input *input, void *context) {
    return input->failed * (input->since_failure > 0 ? 2 : 1);
}

static bool evaluate(const char *name, const retecs_history *history,
                     const retecs_settings *settings, const char *save_to, retecs_error *error) {
    retecs_run *run = retecs_run_new(history, settings, error);
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run))
        ok = retecs_run_step(run, error) != NULL;
    if (ok) {
        retecs_summary summary;
        retecs_summarize(retecs_run_metrics(run), retecs_history_cycles(history), &summary);
        printf("%s: napfd_failing %.3f\n", name, summary.napfd_failing);
    }
    ok = ok && (!save_to || retecs_run_save_agent(run, save_to, error));
    retecs_run_free(run);
    return ok;
}

int main(int argc, char **argv) {
    setlocale(LC_ALL, "");
    retecs_error error = {.message = "usage: custom HISTORY [AGENT.json [DECAY]]"};
    retecs_history *history = argc > 1 ? retecs_history_read(argv[1], &error) : NULL;
    retecs_settings *settings = history ? retecs_settings_new(&error) : NULL;
    bool ok = settings && retecs_settings_set(settings, "budget", "0.4", &error);
    if (ok) {
        retecs_settings_use_agent(settings, &grudge_agent.type);
        retecs_settings_use_reward(settings, "surprise", surprise, NULL);
    }
    if (ok && argc > 3)
        ok = retecs_settings_set(settings, "decay", argv[3], &error);
    ok = ok && evaluate("grudge", history, settings, argc > 2 ? argv[2] : NULL, &error);
    ok = ok && retecs_settings_set(settings, "agent", "random", &error) &&
         evaluate("random", history, settings, NULL, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    retecs_settings_free(settings);
    retecs_history_free(history);
    return !ok;
}
