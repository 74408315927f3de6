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
    size_t tag;                                                     /* is passed on to those two */
    void (*change)(app *self, const char *text); /* on opening, and after each key */
    /* This is called when the prompt closes, for whatever reason, and before any `accept`. */
    void (*close)(app *self);
    /* This is called after each key, with `insert` set for Tab. It may fill `hint`. */
    void (*complete)(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size);
    const char *hint;     /* on a line above, where completions are listed too */
    recall_list *earlier; /* for up and down; it must outlive the prompt */
} question;

/* Opens the prompt. `initial` is a suggestion, which typing replaces. */
void open_prompt(app *self, const question *asked, const char *initial);
/* Puts the open prompt's cursor at a byte, or at the end if `offset` is beyond it. Typing then
 * edits the text, and does not replace it. */
void prompt_put_cursor(app *self, size_t offset);

#endif
