/* A question on the last line. */
#ifndef RETECS_TUI_DIALOGS_PROMPT_H
#define RETECS_TUI_DIALOGS_PROMPT_H

#include "tui/app.h"
#include "tui/editor.h"

/* Only `label` and `accept` are required. */
typedef struct {
    const char *label;
    void (*accept)(app *self, const char *text, size_t tag);
    void (*accept_beside)(app *self, const char *text, size_t tag); /* for Ctrl-N */
    size_t tag;
    void (*change)(app *self, const char *text); /* on opening, and after each key */
    void (*close)(app *self); /* whether it is accepted or not, and before that */
    /* After each key; Tab asks it to insert. It may set the hint. */
    void (*complete)(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size);
    const char *hint;     /* on a line above, where completions are listed too */
    recall_list *earlier; /* for up and down; it must outlive the prompt */
} question;

/* `initial` is a suggestion that typing replaces. */
void open_prompt(app *self, const question *asked, const char *initial);
/* Makes the open prompt's text more than a suggestion, with the cursor at a byte or at the end. */
void prompt_put_cursor(app *self, size_t offset);

#endif
