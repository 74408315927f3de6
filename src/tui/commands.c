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
    /* Offers what its argument could be, and may move `matches->start` to a later word. It is NULL
     * for a command that takes no argument. */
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
        const short_text sample = short_format(SAMPLE_PREFIX "%s", bundled_sample_name_at(i));
        completion_offer(matches, sample.text, "");
    }
}

/* Either of these ends the name in `:set NAME VALUE` or `:set NAME=VALUE`. */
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

static void offer_setting_names(const explorer_model *model, completion *matches,
                                const char *ending) {
    const retecs_settings *const settings = model_settings(model);
    FOR_EACH_SETTING(candidate, settings) {
        if (setting_applies(candidate, settings))
            completion_offer(matches, candidate->name, ending);
    }
}

static void offer_setting_values(const explorer_model *model, completion *matches,
                                 const setting *named) {
    if (named->type == SET_REWARD) {
        offer_reward_words(model, matches);
    } else if (named->type == SET_POLICY || named->type == SET_FEATURES) {
        offer_policy_words(model, matches);
    } else {
        for (size_t i = 0; setting_choice(named, i); i++)
            completion_offer(matches, setting_choice(named, i), "");
    }
}

static void offer_settings(const explorer_model *model, completion *matches) {
    editor *const line = matches->line;
    const char *const argument = line->text + matches->start;
    const size_t name_end = matches->start + strcspn(argument, NAME_ENDS);
    if (line->cursor <= name_end) {
        offer_setting_names(model, matches, " ");
        return;
    }

    const size_t value_start = (size_t)(value_after_name(argument) - line->text);
    *matches = completion_from(line, value_start);
    const setting *const named = settings_find(model_settings(model), name_in(argument).text, NULL);
    if (named)
        offer_setting_values(model, matches, named);
}

/* A sweep names several settings, so it is the word at the cursor that is completed. */
static void offer_swept(const explorer_model *model, completion *matches) {
    editor *const line = matches->line;
    const size_t word_start = length_through_last(line->text, line->cursor, ' ');
    *matches = completion_from(line, word_start);
    offer_setting_names(model, matches, "=");
}

static void seek(app *self, const char *text, int direction) {
    retecs_error error;
    self->model->autoplaying = false;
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
    const int direction = self->model->at.seeks_back ? -1 : 1;
    seek(self, "", direction);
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

static void request_earlier_file(app *self) {
    if (self->earlier) {
        self->request.kind = REQUEST_EARLIER;
    } else {
        model_tell(self->model, "There is nothing to undo.");
    }
}

static void request_later_file(app *self) {
    if (app_can_go_later(self)) {
        self->request.kind = REQUEST_LATER;
    } else {
        model_tell(self->model, "There is nothing to redo.");
    }
}

void undo_or_redo(app *self, int direction) {
    if (self->model->work.candidate) {
        app_cancel_work(self);
        model_tell(self->model, "Cancelled the run that was being computed.");
        return;
    }
    if (change_travel(self->model, direction))
        return;

    if (direction < 0) {
        request_earlier_file(self);
    } else {
        request_later_file(self);
    }
}

static void undo(app *self, const char *argument) {
    undo_or_redo(self, -1);
}

static void redo(app *self, const char *argument) {
    undo_or_redo(self, 1);
}

static void take_lesson(app *self, const char *argument) {
    if (!tour_allows(self, "open files"))
        return;
    if (self->recorder) {
        model_warn(self->model, "A lesson cannot be taken while one is recorded.");
        return;
    }

    /* A lesson starts afresh, so it must not take the place of the user's unsaved work. */
    const bool in_lesson = self->tour.step != 0;
    if (!in_lesson && app_find_unsaved(self)) {
        model_warn(self->model,
                   "A lesson would drop the unsaved runs; w writes a workspace first.");
        return;
    }

    const char *const name = argument[0] ? argument : "tour";
    self->request.kind = REQUEST_LESSON;
    expand_home(name, self->request.path, sizeof self->request.path);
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

/* This is for a command whose argument is free text. */
static void offer_no_words(const explorer_model *model, completion *matches) {
}

static const command commands[] = {
    {.name = "open",
     .usage = "FILE: opens another history, state folder or workspace",
     .run = open_file,
     .offer = offer_data,
     .needs_argument = true},
    {.name = "set",
     .usage = "NAME VALUE: changes a setting and relearns; NAME alone shows it",
     .run = set,
     .offer = offer_settings,
     .needs_argument = true},
    {.name = "undo", .usage = "takes back the last change to the runs", .run = undo},
    {.name = "redo", .usage = "makes that change again", .run = redo},
    {.name = "until",
     .usage = "FORMULA: goes to the next row for which it holds; ; repeats",
     .run = seek_later,
     .offer = offer_condition_words},
    {.name = "back",
     .usage = "FORMULA: goes to the last earlier row for which it holds",
     .run = seek_earlier,
     .offer = offer_condition_words},
    {.name = "filter",
     .usage = "FORMULA: shows only the rows for which it holds; alone, all",
     .run = filter_rows,
     .offer = offer_condition_words},
    {.name = "break",
     .usage = "TEST N: forks with that test failing for N cycles from this one",
     .run = break_test,
     .offer = offer_tests,
     .needs_argument = true},
    {.name = "mend",
     .usage = "TEST N: forks with that test passing for N cycles from this one",
     .run = mend_test,
     .offer = offer_tests,
     .needs_argument = true},
    {.name = "sweep",
     .usage = "NAME=A,B,… …: tries every combination on 10 seeds, or runs=N",
     .run = start_sweep,
     .offer = offer_swept},
    {.name = "play", .usage = "you order the tests, and later verdicts are hidden", .run = play},
    {.name = "reveal",
     .usage = "ends that game, and lets the agents run to the end",
     .run = reveal},
    {.name = "lesson",
     .usage = "NAME: takes a lesson; Tab lists them",
     .run = take_lesson,
     .offer = offer_lessons,
     .needs_argument = true},
    {.name = "write",
     .usage = "FILE: writes a workspace",
     .run = write_workspace,
     .offer = offer_paths},
    {.name = "note",
     .usage = "TEXT, or TEXT | QUESTION | ANSWER: adds a step under --record",
     .run = record_step,
     .offer = offer_no_words,
     .needs_argument = true},
    {.name = "unnote", .usage = "takes back the last recorded step", .run = unrecord_step},
    {.name = "quit", .usage = "leaves, asking first if runs are unsaved", .run = quit},
    {.name = "quit!", .usage = "leaves without asking", .run = quit_now},
};

static DEFINE_NAME_LIST(command_name_at, commands, .name)

/* The short forms are those of vi. */
static const char *full_name(const char *word) {
    static const struct {
        const char *short_form, *name;
    } forms[] = {{"q", "quit"}, {"q!", "quit!"}, {"w", "write"}, {"e", "open"}};

    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (strcmp(word, forms[i].short_form) == 0)
            return forms[i].name;
    }
    return word;
}

/* Finds the command that the text's first word names. */
static const command *find_command(const char *text, retecs_error *error) {
    const short_text word = short_format("%.*s", (int)strcspn(text, " "), text);
    size_t index;
    if (!name_find("command", full_name(word.text), command_name_at, &index, error))
        return NULL;
    return &commands[index];
}

static const char *argument_of(const char *text) {
    text += strcspn(text, " ");
    return text + strspn(text, " ");
}

static void go_to_cycle(explorer_model *model, const char *text) {
    const size_t cycles = model->history->cycles;
    uint64_t cycle;
    if (!unsigned_parse(text, &cycle) || cycle < 1 || cycle > cycles) {
        model_warn(model, "There is no cycle '%.40s': they run from 1 to %zu.", text, cycles);
        return;
    }
    model_go_to(model, (size_t)cycle);
}

static void run_named_command(app *self, const char *text) {
    retecs_error error;
    const command *const named = find_command(text, &error);
    if (!named) {
        model_warn(self->model, "%s", error.message);
        return;
    }

    const char *const argument = argument_of(text);
    const bool lacks_argument = !argument[0] && named->needs_argument;
    const bool has_unwanted_argument = argument[0] && !named->offer;
    if (lacks_argument || has_unwanted_argument) {
        model_warn(self->model, "Usage: :%s %s", named->name, named->usage);
        return;
    }
    named->run(self, argument);
}

static void drop_trailing_spaces(char *text) {
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    text[length] = '\0';
}

void command_run(app *self, const char *text) {
    char trimmed[MAX_FORMULA];
    snprintf(trimmed, sizeof trimmed, "%s", text + strspn(text, " :"));
    drop_trailing_spaces(trimmed);
    if (!trimmed[0])
        return;

    if (isalpha((unsigned char)trimmed[0])) {
        run_named_command(self, trimmed);
    } else {
        go_to_cycle(self->model, trimmed);
    }
}

static void accept(app *self, const char *text, size_t unused) {
    command_run(self, text);
}

static void offer_command_names(completion *matches) {
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *const ending = commands[i].offer ? " " : "";
        completion_offer(matches, commands[i].name, ending);
    }
}

/* Fills `matches` for the cursor's place, in the command's name or in its argument. Returns the
 * command that the line names or can only become; NULL if there is none. */
static const command *find_matches(const explorer_model *model, editor *line, completion *matches) {
    const size_t name_start = strspn(line->text, " ");
    const char *const text = line->text + name_start;
    const command *const named = find_command(text, NULL);

    const size_t name_end = name_start + strcspn(text, " ");
    if (line->cursor <= name_end) {
        *matches = completion_from(line, name_start);
        offer_command_names(matches);
        return matches->count == 1 ? find_command(matches->common, NULL) : named;
    }

    const size_t argument_start = (size_t)(argument_of(text) - line->text);
    *matches = completion_from(line, argument_start);
    if (named && named->offer)
        named->offer(model, matches);
    return named;
}

/* The hint lists the matches while there are several. Otherwise it says what the command does. */
static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    completion matches;
    const command *const meant = find_matches(model, line, &matches);
    const bool word_is_begun = matches.start < line->cursor;
    if (insert)
        completion_insert(&matches);

    hint[0] = '\0';
    if (matches.count > 1 && (insert || word_is_begun)) {
        text_append(hint, size, "%s", matches.list);
    } else if (meant) {
        text_append(hint, size, "%s %s", meant->name, meant->usage);
    }
}

static void open_with(app *self, const char *start) {
    const question asked = {
        .label = "command",
        .accept = accept,
        .complete = complete,
        .hint = "A cycle's number, or a command: Tab lists them and completes, ↑↓ recall",
        .earlier = &self->commands,
    };
    open_prompt(self, &asked, start);
    prompt_put_cursor(self, SIZE_MAX);
}

void open_command_line(app *self, int unused) {
    open_with(self, "");
}

static bool applies_now(const app *self, const command *offered) {
    if (offered->run == reveal)
        return self->model->game.on;
    if (offered->run == record_step || offered->run == unrecord_step)
        return self->recorder != NULL;
    return true;
}

const char *command_offered(const app *self, size_t index, const char **usage) {
    if (index >= COUNT_OF(commands))
        return NULL;

    const command *const offered = &commands[index];
    *usage = applies_now(self, offered) ? offered->usage : NULL;
    return offered->name;
}

void command_begin(app *self, size_t index) {
    if (commands[index].offer) {
        open_with(self, short_format("%s ", commands[index].name).text);
    } else {
        commands[index].run(self, "");
    }
}
