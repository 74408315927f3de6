#include "tui/dialogs/prompt.h"

#include <string.h>

typedef struct {
    question asked;
    editor line;
    char matches[512];
    size_t recalled;         /* how many steps back */
    char typed[MAX_FORMULA]; /* what the line held before the first of them */
} prompt;

static void draw(void *state, const explorer_model *model, rect screen) {
    const prompt *const self = state;
    rect area = cut_bottom(&screen, self->asked.hint ? 2 : 1);
    canvas_blank(area);
    pen at = pen_in(cut_bottom(&area, 1));
    pen above = pen_in(area);
    say(&at, KEY, " %s: ", self->asked.label);
    editor_draw(&self->line, &at);
    if (self->asked.hint)
        say(&above, DIM, " %s", self->matches[0] ? self->matches : self->asked.hint);
}

static void remember(recall_list *earlier, const char *text) {
    if (!earlier || !text[0] || (earlier->count && strcmp(earlier->answers[0], text) == 0))
        return;
    earlier->count += earlier->count < MOST_RECALLED;
    memmove(earlier->answers[1], earlier->answers[0],
            (earlier->count - 1) * sizeof earlier->answers[0]);
    snprintf(earlier->answers[0], sizeof earlier->answers[0], "%s", text);
}

/* An answer that the line holds already is passed over. */
static void recall(prompt *self, int key) {
    const recall_list *const earlier = self->asked.earlier;
    if (!self->recalled)
        snprintf(self->typed, sizeof self->typed, "%s", self->line.text);
    const size_t skipped = earlier->count && strcmp(earlier->answers[0], self->typed) == 0;
    if (key == PRESS_UP && self->recalled + skipped < earlier->count)
        self->recalled++;
    if (key == PRESS_DOWN && self->recalled > 0)
        self->recalled--;
    editor_set(&self->line,
               self->recalled ? earlier->answers[self->recalled + skipped - 1] : self->typed,
               false);
}

static void take_key(app *screen, void *state, int key) {
    prompt *const self = state;
    const question *const asked = &self->asked;
    const bool beside = key == CONTROL('n') && asked->accept_beside;
    if (key == PRESS_ESCAPE || key == PRESS_ENTER || beside) {
        app_close_dialog(screen);
        if (asked->close)
            asked->close(screen);
        if (key == PRESS_ESCAPE)
            return;
        remember(asked->earlier, self->line.text);
        (beside ? asked->accept_beside : asked->accept)(screen, self->line.text, asked->tag);
        return;
    }
    editor_key(&self->line, key);
    if (asked->earlier && (key == PRESS_UP || key == PRESS_DOWN))
        recall(self, key);
    if (asked->complete) {
        asked->complete(screen->model, &self->line, key == PRESS_TAB, self->matches,
                        sizeof self->matches);
    }
    if (asked->change)
        asked->change(screen, self->line.text);
}

static const dialog prompting = {sizeof(prompt), draw, take_key};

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
    if (self->open != &prompting)
        return;
    editor *const line = &((prompt *)app_dialog_state(self))->line;
    line->fresh = false;
    line->cursor = MIN(offset, strlen(line->text));
}
