/* The screen over the model: which view is shown, what lies over it, and the theme. Keys and clicks
 * act on this. */
#ifndef RETECS_TUI_APP_H
#define RETECS_TUI_APP_H

#include "explorer/workspace/document.h"
#include "tui/editor.h"
#include "tui/lesson.h"
#include "tui/views/views.h"

/* While a dialog is open it gets the keys. Its state starts as zeros, and lasts until the event
 * that closes it is over.
 */
typedef struct {
    size_t state_size;
    void (*draw)(void *state, const explorer_model *model, rect screen);
    void (*key)(app *self, void *state, int key);
} dialog;

typedef struct dialog_state dialog_state;
typedef struct recorder recorder;

typedef struct {
    const lesson *taught;
    size_t step; /* from 1; 0 outside a lesson */
    bool answered;
} tour_place;

/* There is one for each document. */
struct app {
    document *opened;
    explorer_model *model;
    size_t view, previous_view;
    void **view_states;
    viewport list;
    pane_focus panes;
    theme look;
    const dialog *open;
    bool takes_text; /* the open dialog has an editor, and so gets pastes and Alt-keys */
    dialog_state
        *dialog_states; /* the newest first; all but the open one's are about to be freed */
    tour_place tour;
    bool by_lesson;      /* the keys are a lesson's, not the user's */
    recorder *recording; /* NULL without --record */
    struct {
        handler *run;
        int amount;
    } postponed;
    recall_list commands;
    /* Opening a file can be undone, so the apps of earlier ones stay. */
    app *earlier, *later;
    size_t recorded_before_later; /* the model's count of changes then */
    /* What an event leaves for the main loop to do. */
    struct {
        enum {
            REQUEST_NONE,
            REQUEST_SCREENSHOT,
            REQUEST_FIGURE,
            REQUEST_OPEN,
            REQUEST_OPEN_TRUSTED,
            REQUEST_EARLIER,
            REQUEST_LATER,
            REQUEST_STEP,
            REQUEST_LESSON,
            REQUEST_CELL
        } kind;
        char path[MAX_PATH];
        size_t jobs[2]; /* of the sweep: the cell's, and the best cell's */
    } request;
    bool unattended; /* keys come from a script, which cannot answer questions */
    bool quit;
};

/* An app with no model yet. */
app *app_new(retecs_error *error);
/* Frees the model, the document and the later apps too. */
void app_free(app *self);
/* Whether the user has quit, or the model cannot go on. */
bool app_is_over(const app *self);

/* Whether redo leads to the later app: a new change since it was opened ends that. */
bool app_can_go_later(const app *self);

/* What the screen and its views keep in a workspace. `kept` may be NULL. */
bool app_restore(app *self, const cJSON *kept, retecs_error *error);
bool app_save_workspace(const app *self, const char *path, retecs_error *error);

size_t app_shown_tab(const app *self);
/* The sweep's tab stays out of the way until it has something to show. */
bool app_has_tab(const app *self, size_t index);
void app_show_view(app *self, size_t index);
/* Does nothing unless a game is on. */
void app_show_board(app *self);
/* Does nothing if there is no view of that name. */
void app_show_view_named(app *self, const char *name);
/* A view's state, for that view's own keys and clicks. */
void *app_view_state(const app *self, const view *owner);

/* Returns the dialog's state; or warns and returns NULL, if memory ran out. */
void *app_open_dialog(app *self, const dialog *which);
void app_close_dialog(app *self);
/* NULL if none is open. */
void *app_dialog_state(const app *self);
/* Frees the states of closed dialogs. Call it between events. */
void app_sweep_dialogs(app *self);

/* True if every run is computed. If not, `retry` is called once they are, unless the user cancels.
 */
bool app_has_all_cycles(app *self, handler *retry, int amount);
/* Starts any work that the shown view needs. */
void app_ask_for_work(app *self);
/* Does a little of the work in hand. */
void app_work(app *self);
/* False if there was nothing to cancel. */
bool app_cancel_work(app *self);

#endif
