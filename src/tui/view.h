/* What a view is, and what its keys are. */
#ifndef RETECS_TUI_VIEW_H
#define RETECS_TUI_VIEW_H

#include "explorer/model.h"
#include "explorer/workspace/fields.h"
#include "tui/canvas.h"
#include "tui/clicks.h"
#include "tui/keys.h"
#include "tui/panes.h"
#include "tui/viewport.h"

typedef void handler(app *self, int amount);

/* A binding is a key, and the amount that the handler gets when it is pressed. */
typedef struct {
    int key, amount;
} binding;

/* These are the keys that move, each with how far. A view can give them a meaning of its own. */
// clang-format off
#define ACROSS_BINDINGS \
    {PRESS_RIGHT, 1}, {'l', 1}, {PRESS_LEFT, -1}, {'h', -1}, {'L', 10}, {'H', -10}
#define END_BINDINGS {'g', -1}, {'G', 1}, {PRESS_HOME, -1}, {PRESS_END, 1}
#define DOWN_BINDINGS \
    {PRESS_DOWN, 1}, {'j', 1}, {PRESS_UP, -1}, {'k', -1}, \
    {PRESS_WHEEL_DOWN, 3}, {PRESS_WHEEL_UP, -3}
#define PAGE_BINDINGS {PRESS_PAGE_DOWN, 1}, {PRESS_PAGE_UP, -1}
// clang-format on

/* An action is a handler with the keys that run it. */
typedef struct {
    /* The help has a line of the menu for each amount among the bindings, in their order, with |
     * between the lines. An action whose help is NULL ends a list of actions. */
    const char *help;
    const char *bar; /* "keys label" for the key bar, or NULL */
    handler *run;
    binding bindings[10]; /* ends with key 0 */
} action;

enum { KEY_BAR_KEYS = 4 };

/* Only `name`, `title` and `draw` are required. The callbacks get `state_size` bytes, which start
 * as zeros. */
typedef struct {
    const char *name; /* for --view and workspaces */
    const char *title;
    size_t state_size;

    /* `list` says where this cycle's rows are scrolled to. All views share it, so that the list
     * stays put when the view changes. */
    void (*draw)(void *state, const explorer_model *model, viewport *list, rect area);

    const action *actions;     /* its own keys, which hide the shared ones */
    int key_bar[KEY_BAR_KEYS]; /* the keys to offer before help and quit, most useful first */

    /* The view is about one test, so the selection must not change from cycle to cycle. */
    bool keeps_test;
    /* The view lists the tests of all cycles, so a search is not held to this cycle's. */
    bool lists_all_tests;
    /* The view shows the phase itself, so the line of tabs need not. */
    bool shows_phase;

    /* Starts the work that the view needs. It is called whenever the view is shown and something
     * has changed. */
    void (*ask_for_work)(explorer_model *model);
    /* This is called when the user comes from another view. */
    void (*enter)(void *state, const explorer_model *model);
    /* `kept` is a workspace's object "position", which all views share. */
    void (*save)(const void *state, const explorer_model *model, json_builder *json, cJSON *kept);
    bool (*restore)(void *state, const cJSON *kept, retecs_error *error);
    /* Frees what the state points to, but not the state itself. */
    void (*release)(void *state);
} view;

#endif
