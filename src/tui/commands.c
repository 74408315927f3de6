#include "tui/commands.h"

#include <ctype.h>
#include <string.h>

#include "explorer/game/game.h"
#include "explorer/runs.h"
#include "explorer/stepping.h"
#include "explorer/undo.h"
#include "io/store/bundled.h"
#include "tui/completion.h"
#include "tui/dialogs/confirm.h"
#include "tui/dialogs/prompt.h"
#include "tui/dialogs/tour.h"
#include "tui/dialogs/write.h"
#include "tui/recorder.h"
#include "tui/views/sweep.h"

typedef struct {
    const char *name;
    const char *usage; /* its arguments, and what it does */
    void (*run)(app *self, const char *argument);
    /* Offers what its argument could be; may be NULL. It may move `start` to a later word. */
    void (*offer)(const explorer_model *model, completion *matches);
    bool needs_argument;
} command;

static void open_file(app *self, const char *argument) {
    if (!tour_allows(self, "open files"))
        return;
    self->request.kind = REQUEST_OPEN;
    expand_home(argument, self->request.path, sizeof self->request.path);
}

static void offer_paths(const explorer_model *model, completion *matches) {
    completion_offer_paths(matches);
}

static void offer_data(const explorer_model *model, completion *matches) {
    completion_offer_paths(matches);
    for (size_t i = 0; bundled_sample_name_at(i); i++) {
        completion_offer(matches, short_format(SAMPLE_PREFIX "%s", bundled_sample_name_at(i)).text,
                         "");
    }
}

static const char *const NAME_ENDS = " =";

static const char *value_after_name(const char *argument) {
    const char *const end = argument + strcspn(argument, NAME_ENDS);
    return end + strspn(end, NAME_ENDS);
}

static short_text name_in(const char *argument) {
    return short_format("%.*s", (int)strcspn(argument, NAME_ENDS), argument);
}

static void set(app *self, const char *argument) {
    retecs_error error;
    if (!runs_set(self->model, name_in(argument).text, value_after_name(argument), &error))
        model_warn(self->model, "%s", error.message);
}

static void offer_settings(const explorer_model *model, completion *matches) {
    const retecs_settings *const settings = model_settings(model);
    const char *const argument = matches->line->text + matches->start;
    if (matches->start + strcspn(argument, NAME_ENDS) >= matches->line->cursor) {
        FOR_EACH_SETTING(which, settings)
            if (setting_applies(which, settings))
                completion_offer(matches, which->name, " ");
        return;
    }
    const setting *const which = settings_find(settings, name_in(argument).text, NULL);
    *matches =
        completion_from(matches->line, (size_t)(value_after_name(argument) - matches->line->text));
    if (!which)
        return;
    if (which->type == SET_REWARD) {
        offer_reward_words(model, matches);
    } else if (which->type == SET_POLICY || which->type == SET_FEATURES) {
        offer_early_words(model, matches);
    } else {
        for (size_t i = 0; setting_choice(which, i); i++)
            completion_offer(matches, setting_choice(which, i), "");
    }
}

static void offer_swept(const explorer_model *model, completion *matches) {
    *matches = completion_from(
        matches->line, length_through_last(matches->line->text, matches->line->cursor, ' '));
    FOR_EACH_SETTING(which, model_settings(model))
        if (setting_applies(which, model_settings(model)))
            completion_offer(matches, which->name, "=");
}

static void seek(app *self, const char *text, int direction) {
    retecs_error error;
    self->model->playing = false;
    if (!stepping_start(self->model, text, direction, &error))
        model_warn(self->model, "%s", error.message);
}

static void seek_later(app *self, const char *argument) {
    seek(self, argument, 1);
}

static void seek_earlier(app *self, const char *argument) {
    seek(self, argument, -1);
}

void repeat_search(app *self, int unused) {
    seek(self, "", self->model->at.seeks_back ? -1 : 1);
}

static void filter_rows(app *self, const char *argument) {
    retecs_error error;
    if (stepping_filter(self->model, argument, &error)) {
        self->list.top = 0;
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

static void edit_test(app *self, const char *argument, bool fails) {
    retecs_error error;
    if (!edit_verdicts(self->model, argument, fails, &error))
        model_warn(self->model, "%s", error.message);
}

static void break_test(app *self, const char *argument) {
    edit_test(self, argument, true);
}

static void mend_test(app *self, const char *argument) {
    edit_test(self, argument, false);
}

static void offer_tests(const explorer_model *model, completion *matches) {
    for (uint32_t test = 0; test < model->history->tests; test++)
        completion_offer(matches, retecs_history_test_name(model->history, test), " ");
}

static void play(app *self, const char *argument) {
    retecs_error error;
    if (!game_begin(self->model, &error))
        model_warn(self->model, "%s", error.message);
}

static void reveal(app *self, const char *argument) {
    retecs_error error;
    if (!game_reveal(self->model, &error))
        model_warn(self->model, "%s", error.message);
}

void undo_or_redo(app *self, int direction) {
    const bool back = direction < 0;
    if (self->model->work.candidate) {
        app_cancel_work(self);
        model_tell(self->model, "Cancelled the run that was being computed.");
    } else if (change_travel(self->model, direction)) {
        return;
    } else if (back ? self->earlier != NULL : app_can_go_later(self)) {
        self->request.kind = back ? REQUEST_EARLIER : REQUEST_LATER;
    } else {
        model_tell(self->model, "There is nothing to %s.", back ? "undo" : "redo");
    }
}

static void undo(app *self, const char *argument) {
    undo_or_redo(self, -1);
}

static void redo(app *self, const char *argument) {
    undo_or_redo(self, 1);
}

/* A lesson starts afresh, so it must not take the place of work that is not saved. */
static void take_lesson(app *self, const char *argument) {
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    const app *owner = self->tour.step ? NULL : self;
    while (owner && !runs_unsaved(owner->model, recipes))
        owner = owner->earlier;
    if (!tour_allows(self, "open files"))
        return;
    if (owner || self->recording) {
        model_warn(self->model,
                   self->recording
                       ? "A lesson cannot be taken while one is recorded."
                       : "A lesson would drop the unsaved runs; w writes a workspace first.");
        return;
    }
    self->request.kind = REQUEST_LESSON;
    expand_home(argument[0] ? argument : "tour", self->request.path, sizeof self->request.path);
}

void take_tour(app *self, int unused) {
    take_lesson(self, "");
}

static void offer_lessons(const explorer_model *model, completion *matches) {
    for (const bundled_file *file = bundled_lessons; file->name; file++)
        completion_offer(matches, file->name, "");
}

static void quit(app *self, const char *argument) {
    ask_to_quit(self, 0);
}

static void quit_now(app *self, const char *argument) {
    self->quit = true;
}

static void offer_no_words(const explorer_model *model, completion *matches) {
}

static const command commands[] = {
    {"open", "FILE: opens another history, state folder or workspace", open_file, offer_data, true},
    {"set", "NAME VALUE: changes a setting and relearns; NAME alone shows it", set, offer_settings,
     true},
    {"undo", "takes back the last change to the runs", undo, NULL, false},
    {"redo", "makes that change again", redo, NULL, false},
    {"until", "FORMULA: goes to the next row for which it holds; ; repeats", seek_later,
     offer_condition_words, false},
    {"back", "FORMULA: goes to the last earlier row for which it holds", seek_earlier,
     offer_condition_words, false},
    {"filter", "FORMULA: shows only the rows for which it holds; alone, all", filter_rows,
     offer_condition_words, false},
    {"break", "TEST N: forks with that test failing for N cycles from this one", break_test,
     offer_tests, true},
    {"mend", "TEST N: forks with that test passing for N cycles from this one", mend_test,
     offer_tests, true},
    {"sweep", "NAME=A,B,… …: tries every combination on 10 seeds, or runs=N", start_sweep,
     offer_swept, false},
    {"play", "you order the tests, and later verdicts are hidden", play, NULL, false},
    {"reveal", "ends that game, and lets the agents run to the end", reveal, NULL, false},
    {"lesson", "NAME: takes a lesson; Tab lists them", take_lesson, offer_lessons, true},
    {"write", "FILE: writes a workspace", write_workspace, offer_paths, false},
    {"note", "TEXT, or TEXT | QUESTION | ANSWER: adds a step under --record", record_step,
     offer_no_words, true},
    {"unnote", "takes back the last recorded step", unrecord_step, NULL, false},
    {"quit", "leaves, asking first if runs are unsaved", quit, NULL, false},
    {"quit!", "leaves without asking", quit_now, NULL, false},
};

static DEFINE_NAME_LIST(command_name_at, commands, .name)

/* The short forms are vi's. */
static const command *find_command(const char *text, retecs_error *error) {
    static const char *const short_forms[][2] = {
        {"q", "quit"}, {"q!", "quit!"}, {"w", "write"}, {"e", "open"}};
    const short_text word = short_format("%.*s", (int)strcspn(text, " "), text);
    const char *name = word.text;
    for (size_t i = 0; i < COUNT_OF(short_forms); i++) {
        if (strcmp(word.text, short_forms[i][0]) == 0)
            name = short_forms[i][1];
    }
    size_t index;
    return name_find("command", name, command_name_at, &index, error) ? &commands[index] : NULL;
}

static const char *argument_of(const char *text) {
    text += strcspn(text, " ");
    return text + strspn(text, " ");
}

static void go_to_cycle(explorer_model *model, const char *text) {
    uint64_t cycle;
    if (unsigned_parse(text, &cycle) && cycle >= 1 && cycle <= model->history->cycles) {
        model_go_to(model, (size_t)cycle);
    } else {
        model_warn(model, "There is no cycle '%.40s': they run from 1 to %zu.", text,
                   model->history->cycles);
    }
}

static void accept(app *self, const char *typed, size_t unused) {
    char text[MAX_FORMULA];
    snprintf(text, sizeof text, "%s", typed + strspn(typed, " :"));
    for (size_t end = strlen(text); end && text[end - 1] == ' ';)
        text[--end] = '\0';
    if (!text[0])
        return;
    if (!isalpha((unsigned char)text[0])) {
        go_to_cycle(self->model, text);
        return;
    }
    retecs_error error;
    const command *const which = find_command(text, &error);
    const char *const argument = argument_of(text);
    if (!which) {
        model_warn(self->model, "%s", error.message);
    } else if (argument[0] ? !which->offer : which->needs_argument) {
        model_warn(self->model, "Usage: :%s %s", which->name, which->usage);
    } else {
        which->run(self, argument);
    }
}

void command_run(app *self, const char *text) {
    accept(self, text, 0);
}

/* Above the line stand the matches while there are several, and else what the command does. */
static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    const size_t start = strspn(line->text, " ");
    const bool in_name = start + strcspn(line->text + start, " ") >= line->cursor;
    const command *which = find_command(line->text + start, NULL);
    completion matches = completion_from(
        line, in_name ? start : (size_t)(argument_of(line->text + start) - line->text));
    for (size_t i = 0; in_name && i < COUNT_OF(commands); i++)
        completion_offer(&matches, commands[i].name, commands[i].offer ? " " : "");
    if (!in_name && which && which->offer)
        which->offer(model, &matches);
    if (in_name && matches.count == 1)
        which = find_command(matches.common, NULL);
    const bool listing = matches.count > 1 && (insert || matches.start < line->cursor);
    if (insert)
        completion_insert(&matches);
    hint[0] = '\0';
    if (listing) {
        text_append(hint, size, "%s", matches.list);
    } else if (which) {
        text_append(hint, size, "%s %s", which->name, which->usage);
    }
}

static void open_with(app *self, const char *start) {
    const question asked = {
        .label = "command",
        .accept = accept,
        .complete = complete,
        .hint = "A cycle's number, or a command: Tab lists them and completes, ↑↓ recall",
        .earlier = &self->commands};
    open_prompt(self, &asked, start);
    prompt_put_cursor(self, SIZE_MAX);
}

void open_command_line(app *self, int unused) {
    open_with(self, "");
}

const char *command_offered(const app *self, size_t index, const char **usage) {
    if (index >= COUNT_OF(commands))
        return NULL;
    const command *const which = &commands[index];
    const bool applies = which->run == reveal ? self->model->game.on
                         : which->run == record_step || which->run == unrecord_step
                             ? self->recording != NULL
                             : true;
    *usage = applies ? which->usage : NULL;
    return which->name;
}

void command_begin(app *self, size_t index) {
    if (commands[index].offer) {
        open_with(self, short_format("%s ", commands[index].name).text);
    } else {
        commands[index].run(self, "");
    }
}
