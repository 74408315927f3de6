/* `retecs run --workspace`: scores handed-in workspaces, a CSV line each. */
#include <math.h>
#include <string.h>

#include "agents/player.h"
#include "cli/command.h"
#include "explorer/describe.h"
#include "explorer/workspace/document.h"
#include "io/text/text.h"

#define SCORES "cycles,napfd_failing,napfd_all,failures,detected,with_hindsight,edits,data_changed"
enum { FIELDS_BETWEEN = 12 }; /* the file's name and the problem */

/* A game's own run, or else the one that was shown. */
static const run_recipe *handed_in(const model_start *start) {
    for (size_t i = 0; i < start->run_count; i++) {
        if (is_played(start->runs[i].settings))
            return &start->runs[i];
    }
    return &start->runs[start->at.run];
}

static void print_scores(const document *opened, const run_recipe *recipe, const retecs_run *run) {
    const retecs_summary summary = scores_summarize(run->scores, run->done);
    const retecs_settings *const settings = recipe_last(recipe);
    size_t with_hindsight = 0;
    for (const played_cycle *turn = is_played(settings) ? settings->played : NULL; turn;
         turn = turn->earlier)
        with_hindsight += turn->with_hindsight;
    const char *const texts[] = {opened->input.data->name, settings->agent->name, settings->reward};
    const double values[] = {(double)run->done,
                             summary.napfd_failing,
                             summary.napfd_all,
                             (double)summary.failures,
                             (double)summary.detected,
                             is_played(settings) ? (double)with_hindsight : NAN,
                             (double)settings->edits.count,
                             strcmp(opened->input.data->hash.hex, opened->start->data_hash) != 0};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        putchar(',');
        write_csv_cleaned(stdout, texts[i]);
    }
    for (size_t i = 0; i < COUNT_OF(values); i++)
        printf(",%s", isnan(values[i]) ? "" : number_text(values[i]).text);
    char changes[MAX_FORMULA];
    describe_changes(settings, changes, sizeof changes);
    putchar(',');
    write_csv_cleaned(stdout, changes + strspn(changes, " "));
}

/* Nobody vouches for these files, so they may name no pipe to wait on, and nothing to unpickle. */
static document *open_untrusted(const char *path, retecs_error *error) {
    if (!can_be_reopened(path, error))
        return NULL;
    workspace *const saved = workspace_read(&(source_spec){.path = path}, NULL);
    const bool sound =
        !saved || (can_be_reopened(saved->data_path, error) &&
                   (!saved->agent_path || can_be_reopened(saved->agent_path, error)));
    workspace_free(saved);
    document *const opened = sound ? document_of_workspace(path, NULL, NULL, error) : NULL;
    consent wanted;
    if (!opened || !consent_needed_to_load(opened, &wanted))
        return opened;
    error_set(error, RETECS_BAD_DATA, "it names a saved agent, which could run any code");
    document_free(opened);
    return NULL;
}

static bool score_workspace(const char *path, retecs_error *error) {
    document *const opened = open_untrusted(path, error);
    const run_recipe *const recipe = opened ? handed_in(&opened->start->start) : NULL;
    retecs_run *const run =
        recipe ? recipe_start(recipe, &opened->input, 0, FULL_RUN, error) : NULL;
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run) &&
           (!is_played(recipe->settings) || run->done < cycles_played(recipe->settings)))
        ok = retecs_run_step(run, error) != NULL;
    if (ok)
        print_scores(opened, recipe, run);
    retecs_run_free(run);
    document_free(opened);
    return ok;
}

bool score_workspaces(const arguments *args, retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        const bool vouches =
            given->which && given->which->type >= SET_AGENT && names_a_program(given->value);
        if (!vouches && strcmp(given->name, "workspace") != 0 &&
            !(argument_is(args, given->name, "csv"))) {
            return FAIL_USAGE(error,
                              "--%s cannot go with --workspace, which holds its own settings",
                              given->name);
        }
    }
    puts("file,data,agent,reward," SCORES ",settings,problem");
    size_t failed = 0;
    for (size_t i = 0; i < args->given_count + args->operand_count; i++) {
        if (i < args->given_count && strcmp(args->given[i].name, "workspace") != 0)
            continue;
        const char *const path =
            i < args->given_count ? args->given[i].value : args->operands[i - args->given_count];
        retecs_error problem = {0};
        write_csv_cleaned(stdout, path);
        const bool ok = score_workspace(path, &problem);
        for (size_t field = 0; field < (ok ? 1 : FIELDS_BETWEEN + 1); field++)
            putchar(',');
        if (!ok)
            write_csv_cleaned(stdout, problem.message);
        putchar('\n');
        failed += !ok;
    }
    return !failed || FAIL(error, "%s could not be scored; the column `problem` says why",
                           counted(failed, "file").text);
}
