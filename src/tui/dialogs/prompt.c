#include <string.h>

#include "tui/dialogs/dialogs.h"

static void draw_prompt(app *self, rect screen) {
    const prompt *const asking = &self->asking;
    rect area = cut_bottom(&screen, 1 + (asking->completions != NULL));
    canvas_blank(area);
    pen at = pen_in(cut_bottom(&area, 1)), hint = pen_in(area);
    say(&at, KEY, " %s: ", asking->label);
    editor_draw(&asking->line, &at);
    say(&hint, DIM, " %s",
        asking->hint[0] ? asking->hint
                        : "Tab completes, ↑↓ recall, Enter relearns from cycle 1, Esc keeps the old one");
}

static void remember(app *self, const char *text) {
    size_t *const count = &self->preview.earlier_count;
    if (!text[0] || (*count && strcmp(self->preview.earlier[0], text) == 0)) return;
    *count += *count < MOST_RECALLED;
    memmove(self->preview.earlier[1], self->preview.earlier[0], (*count - 1) * sizeof self->preview.earlier[0]);
    snprintf(self->preview.earlier[0], sizeof self->preview.earlier[0], "%s", text);
}

/* The newest entry is what the prompt opened with. */
static void recall(app *self, int key) {
    prompt *const asking = &self->asking;
    if (key == PRESS_UP && asking->recalled + 1 < self->preview.earlier_count) asking->recalled++;
    if (key == PRESS_DOWN && asking->recalled > 0) asking->recalled--;
    editor_set(&asking->line, self->preview.earlier[asking->recalled], false);
}

static void prompt_key(app *self, int key) {
    prompt *const asking = &self->asking;
    if (key == PRESS_ESCAPE || key == PRESS_ENTER) {
        const editor line = asking->line; /* accepting may open another prompt */
        self->open = NULL;
        if (key == PRESS_ENTER && asking->completions) remember(self, line.text);
        if (key == PRESS_ENTER) asking->accept(self, line.text);
        return;
    }
    const bool edited = editor_key(&asking->line, key);
    if (asking->completions) {
        if (key == PRESS_UP || key == PRESS_DOWN) recall(self, key);
        editor_complete(&asking->line, asking->completions, key == PRESS_TAB, asking->hint, sizeof asking->hint);
        if (key != PRESS_TAB && (!edited || strlen(asking->hint) > 70 || !strchr(asking->hint, ' ')))
            asking->hint[0] = '\0';
    }
    if (asking->change) asking->change(self);
}

static const dialog prompting = {draw_prompt, prompt_key};

void open_prompt(app *self, const prompt *question, const char *initial) {
    dialog_open(self, &prompting);
    self->asking = *question;
    editor_set(&self->asking.line, initial, true);
    if (question->completions) remember(self, initial);
    if (question->change) question->change(self);
}

bool prompt_is_open(const app *self) {
    return self->open == &prompting;
}
