/* What a view is, and what its keys are. */
#ifndef RETECS_TUI_VIEW_H
#define RETECS_TUI_VIEW_H

#include "explorer/model.h"
#include "explorer/workspace/fields.h"
#include "tui/canvas.h"
#include "tui/clicks.h"
#include "tui/keys.h"
#include "tui/panes.h"

typedef void handler(app *self, int amount);

typedef struct {
    int key, amount;
} binding;

/* Keys that views give a meaning of their own, each with how far it moves. */
// clang-format off
#define ACROSS_BINDINGS {PRESS_RIGHT, 1}, {'l', 1}, {PRESS_LEFT, -1}, {'h', -1}, {'L', 10}, {'H', -10}
#define END_BINDINGS {'g', -1}, {'G', 1}, {PRESS_HOME, -1}, {PRESS_END, 1}
#define DOWN_BINDINGS {PRESS_DOWN, 1}, {'j', 1}, {PRESS_UP, -1}, {'k', -1}, {PRESS_WHEEL_DOWN, 3}, {PRESS_WHEEL_UP, -3}
#define PAGE_BINDINGS {PRESS_PAGE_DOWN, 1}, {PRESS_PAGE_UP, -1}
// clang-format on

/* Some keys, and what they do. */
typedef struct {
    /* A line of the menu for each amount among the bindings, in their order, parted by |. NULL ends
     * a list. */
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
    /* `list` says where this cycle's rows are scrolled to. Views share it, so that the list stays
     * put among them. */
    void (*draw)(void *state, const explorer_model *model, viewport *list, rect area);
    const action *actions;     /* its own keys, which hide the shared ones */
    int key_bar[KEY_BAR_KEYS]; /* the keys to offer before help and quit, most useful first */
    bool keeps_test;           /* it is about one test, which must not change from cycle to cycle */
    bool lists_all_tests;      /* so a search is not held to this cycle's */
    bool shows_phase;          /* so the tabs need not */
    void (*ask_for_work)(
        explorer_model *model); /* whenever it is shown and something has changed */
    void (*enter)(void *state, const explorer_model *model);
    /* `kept` is a workspace's object "position", which all views share. */
    void (*save)(const void *state, const explorer_model *model, json_builder *json, cJSON *kept);
    bool (*restore)(void *state, const cJSON *kept, retecs_error *error);
    void (*release)(void *state);
} view;

#endif
