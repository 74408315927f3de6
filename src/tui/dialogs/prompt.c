#include "tui/dialogs/prompt.h"

#include <string.h>

typedef struct {
    question asked;
    editor line;
    char completions[512];
    size_t recalled;         /* how many answers back the user has gone */
    char typed[MAX_FORMULA]; /* what the line held before the user went back */
} prompt;

static void draw(void *state, const explorer_model *model, rect screen) {
    const prompt *const opened = state;
    const char *const hint = opened->asked.hint;
    rect area = cut_bottom(&screen, hint ? 2 : 1);
    canvas_blank(area);

    pen at = pen_in(cut_bottom(&area, 1));
    say(&at, KEY, " %s: ", opened->asked.label);
    editor_draw(&opened->line, &at);
    if (!hint)
        return;

    pen above = pen_in(area);
    say(&above, DIM, " %s", opened->completions[0] ? opened->completions : hint);
}

static bool is_newest(const recall_list *earlier, const char *text) {
    return earlier->count && strcmp(earlier->answers[0], text) == 0;
}

static void remember(recall_list *earlier, const char *text) {
    if (!earlier || !text[0] || is_newest(earlier, text))
        return;
    if (earlier->count < MOST_RECALLED)
        earlier->count++;
    memmove(earlier->answers[1], earlier->answers[0],
            (earlier->count - 1) * sizeof earlier->answers[0]);
    snprintf(earlier->answers[0], sizeof earlier->answers[0], "%s", text);
}

static void recall(prompt *opened, int key) {
    const recall_list *const earlier = opened->asked.earlier;
    if (!opened->recalled)
        snprintf(opened->typed, sizeof opened->typed, "%s", opened->line.text);

    /* The newest answer is passed over if the line held it already. */
    const size_t skipped = is_newest(earlier, opened->typed) ? 1 : 0;
    if (key == PRESS_UP && opened->recalled + skipped < earlier->count)
        opened->recalled++;
    if (key == PRESS_DOWN && opened->recalled > 0)
        opened->recalled--;

    if (opened->recalled) {
        editor_set(&opened->line, earlier->answers[opened->recalled + skipped - 1], false);
    } else {
        editor_set(&opened->line, opened->typed, false);
    }
}

static void close_prompt(app *self, const question *asked) {
    app_close_dialog(self);
    if (asked->close)
        asked->close(self);
}

static void accept_answer(app *self, const prompt *opened, bool beside) {
    const question *const asked = &opened->asked;
    close_prompt(self, asked);
    remember(asked->earlier, opened->line.text);
    if (beside) {
        asked->accept_beside(self, opened->line.text, asked->tag);
    } else {
        asked->accept(self, opened->line.text, asked->tag);
    }
}

static void edit_answer(app *self, prompt *opened, int key) {
    const question *const asked = &opened->asked;
    editor_key(&opened->line, key);
    if (asked->earlier && (key == PRESS_UP || key == PRESS_DOWN))
        recall(opened, key);
    if (asked->complete) {
        asked->complete(self->model, &opened->line, key == PRESS_TAB, opened->completions,
                        sizeof opened->completions);
    }
    if (asked->change)
        asked->change(self, opened->line.text);
}

static void take_key(app *self, void *state, int key) {
    prompt *const opened = state;
    if (key == PRESS_ESCAPE) {
        close_prompt(self, &opened->asked);
    } else if (key == PRESS_ENTER) {
        accept_answer(self, opened, false);
    } else if (key == CONTROL('n') && opened->asked.accept_beside) {
        accept_answer(self, opened, true);
    } else {
        edit_answer(self, opened, key);
    }
}

static const dialog prompting = {.state_size = sizeof(prompt), .draw = draw, .key = take_key};

void open_prompt(app *self, const question *asked, const char *initial) {
    prompt *const opened = app_open_dialog(self, &prompting);
    if (!opened)
        return;
    self->takes_text = true;
    opened->asked = *asked;
    editor_set(&opened->line, initial, true);
    remember(asked->earlier, initial);
    if (asked->change)
        asked->change(self, opened->line.text);
}

void prompt_put_cursor(app *self, size_t offset) {
    if (self->dialog != &prompting)
        return;
    prompt *const opened = app_dialog_state(self);
    opened->line.is_suggestion = false;
    opened->line.cursor = MIN(offset, strlen(opened->line.text));
}
