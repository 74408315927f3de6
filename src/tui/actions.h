/* The table of actions. It feeds the key bindings, the help screen and the key bar. */
#ifndef RETECS_TUI_ACTIONS_H
#define RETECS_TUI_ACTIONS_H

#include "tui/app.h"

#define IN(view) (1U << (view))
enum { EVERYWHERE = (1 << VIEW_COUNT) - 1 };

typedef void handler(app *self, int amount);

typedef struct {
    int key, amount;
} binding;

typedef struct {
    const char *group;
    unsigned views, bar_views; /* where it works, and where the key bar offers it */
    const char *keys;          /* as the help screen shows them */
    const char *help;
    const char *bar; /* "keys label" for the key bar, or NULL */

    handler *run;
    binding bindings[9]; /* ends with key 0 */
} action;

/* The first that fits the view and the key wins. */
extern const action action_table[];
extern const size_t action_count;

/* Gives an event to the dialog, the tour, a clickable area or an action. */
void handle_event(app *self, event happened);

/* moves.c */
handler move_cycle, move_to_end, move_phase, move_to_miss, move_selection, move_page, move_to_cutoff, move_to_match,
    ask_cycle, ask_search;
handler toggle_play, change_speed;
void play_step(app *self);
double play_interval(const app *self);
/* Others, each beside what it acts on. */
handler what_if_flip, what_if_move, what_if_duration, what_if_recency, what_if_reset;
handler agent_turn_page, agent_scroll;
handler reward_edit, reward_next_finding;
handler compare_switch_run, compare_switch_other, compare_divergence, compare_seeds, compare_close_run;
handler map_move_cycle, map_move_to_end, map_move_test, map_move_page, map_zoom, map_jump, map_order;
handler open_help, open_data_info, open_why, open_settings, open_write_menu, open_filter_menu;

/* Selects the next test, in the History view's order, whose name holds the search text. */
bool map_find(app *self, int direction, bool from_next);

#endif
