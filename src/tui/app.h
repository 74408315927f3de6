/* The app is the state of the screen that shows a model: which view is shown, what lies over it,
 * and the theme. Keys and clicks act on it. */
#ifndef RETECS_TUI_APP_H
#define RETECS_TUI_APP_H

#include "explorer/workspace/document.h"
#include "tui/editor.h"
#include "tui/lesson.h"
#include "tui/views/views.h"

/* While a dialog is open it gets the keys. Its state starts as zeros, and lasts until the event
 * that closes it is over. */
typedef struct {
    size_t state_size;
    void (*draw)(void *state, const explorer_model *model, rect screen);
    void (*key)(app *self, void *state, int key);
} dialog;

typedef struct dialog_state dialog_state;
typedef struct recorder recorder;

/* This is where the user stands in a lesson. */
typedef struct {
    const lesson *lesson;
    size_t step; /* from 1; 0 outside a lesson */
    bool answered;
} lesson_place;

/* A request is what an event leaves for the session to do. */
typedef struct {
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
    /* For REQUEST_CELL, these are the sweep's jobs for the chosen cell and for the best cell. */
    size_t jobs[2];
} app_request;

/* There is one app for each opened document. */
struct app {
    document *document;
    explorer_model *model;
    size_t view, previous_view;
    void **view_states;
    viewport list;
    pane_focus panes;
    theme theme;

    const dialog *dialog; /* NULL if no dialog is open */
    bool takes_text;      /* the open dialog has an editor, and so gets pastes and Alt-keys */
    /* The list starts with the newest state. All but the open dialog's are about to be freed. */
    dialog_state *dialog_states;

    lesson_place tour;
    bool by_lesson;     /* the keys are a lesson's, not the user's */
    recorder *recorder; /* NULL without --record */

    /* This action waits until every cycle is computed. */
    struct {
        handler *run;
        int amount;
    } postponed;
    recall_list commands; /* those typed after `:` */

    /* Opening a file can be undone, so the apps of earlier files stay. */
    app *earlier, *later;
    /* This is how many changes the model had recorded when the later app was opened. */
    size_t recorded_before_later;

    app_request request;
    bool unattended; /* keys come from a script, which cannot answer questions */
    bool quit;
};

/* Makes an app that has no model yet. */
app *app_new(retecs_error *error);
/* Frees the app with its model and its document, and all later apps. */
void app_free(app *self);
/* Tells whether the user has quit, or the model cannot go on. */
bool app_is_over(const app *self);

/* Tells whether redo leads to the later app. It does not once a new change has been made here. */
bool app_can_go_later(const app *self);

/* Restores what the screen and its views keep in a workspace. `kept` may be NULL. */
bool app_restore(app *self, const cJSON *kept, retecs_error *error);
bool app_save_workspace(const app *self, const char *path, retecs_error *error);

size_t app_shown_tab(const app *self);
/* Tells whether a view has a tab. The sweep's tab is hidden until it has something to show. */
bool app_has_tab(const app *self, size_t index);
void app_show_view(app *self, size_t index);
/* Shows the game's board, if a game is on. */
void app_show_board(app *self);
/* Shows the view of that name, if there is one. */
void app_show_view_named(app *self, const char *name);
/* Returns a view's state, for that view's own keys and clicks. */
void *app_view_state(const app *self, const view *owner);

/* Opens a dialog and returns its state. If memory runs out, it warns and returns NULL. */
void *app_open_dialog(app *self, const dialog *kind);
void app_close_dialog(app *self);
/* Returns the open dialog's state, or NULL if none is open. */
void *app_dialog_state(const app *self);
/* Frees the states of closed dialogs. Call it between events. */
void app_free_closed_dialogs(app *self);

/* Tells whether every run is computed to its end. If not, the work resumes, and `retry` is called
 * with `amount` once it is done, unless the user cancels. */
bool app_has_all_cycles(app *self, handler *retry, int amount);
/* Starts any work that the shown view needs. */
void app_ask_for_work(app *self);
/* Tells whether there is work in hand that can go on. */
bool app_is_working(const app *self);
/* Finds a model with unsaved runs, in this app or else in those of the files that were opened
 * before it. Returns NULL if there is none. */
const explorer_model *app_find_unsaved(const app *self);
/* Does a little of the work in hand. */
void app_work(app *self);
/* Does all of the work in hand, without looking at the keys. */
void app_finish_work(app *self);
/* Cancels the work in hand. Returns false if there was none. */
bool app_cancel_work(app *self);

#endif
