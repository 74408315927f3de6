/* The explorer's state. Views read it; actions and dialogs change it. */
#ifndef RETECS_TUI_APP_H
#define RETECS_TUI_APP_H

#include "explorer/track.h"
#include "io/store/output.h"
#include "tui/editor.h"
#include "tui/keys.h"

enum { MOST_TRACKS = 8, MOST_HITS = 1024, MOST_RECALLED = 32, MOST_ZOOM = 26 };
enum { PHASE_OBSERVE, PHASE_PRIORITIZE, PHASE_SCHEDULE, PHASE_EXECUTE, PHASE_REWARD, PHASE_LEARN, PHASE_COUNT };
enum { VIEW_CYCLE, VIEW_TEST, VIEW_AGENT, VIEW_REWARD, VIEW_COMPARE, VIEW_HISTORY, VIEW_COUNT };

#define NO_ROW SIZE_MAX

/* The next of `count` choices, or for a step below 1 the previous; the ends meet. */
static inline size_t step_around(size_t index, int step, size_t count) {
    return (index + (step > 0 ? 1 : count - 1)) % count;
}

const char *phase_name_at(size_t index);
const char *filter_name_at(size_t index);

/* Where the user stands. A workspace keeps all of it. */
typedef struct {
    size_t cycle, phase, view;
    size_t run, other; /* the run shown, and the one that it is compared with */
    size_t metric, filter, sort, reversed, scroll;
    size_t occurrence;                                    /* which of the selected test's rows in the cycle */
    size_t axis, panel, panel_scroll;                     /* of the Agent view */
    size_t zoom, map_cycle, map_order, map_top, map_left; /* of the History view */
} position;

/* The selected test as the user imagines it; each part counts only once it has been changed. */
typedef struct {
    bool has_results, has_duration, has_recency;
    uint64_t results;
    double duration, recency;
    size_t slot; /* the result under the cursor */
} what_if;

typedef struct app app;
typedef struct menu menu;

/* While a dialog is open it gets the keys. */
typedef struct {
    void (*draw)(app *self, rect screen);
    void (*key)(app *self, int key);
} dialog;

typedef struct {
    rect area;
    void (*click)(app *self, size_t value);
    size_t value, span; /* across the area, the value grows by `span` */
} hit;

typedef struct {
    const char *label;
    editor line;
    char hint[512];
    void (*change)(app *self); /* may be NULL */
    void (*accept)(app *self, const char *text);
    name_list completions; /* may be NULL; with them come earlier entries, on up and down */
    size_t recalled;
} prompt;

/* Work in hand. It goes on between keys, a cycle at a time. */
typedef struct {
    track *candidate; /* replaces run `slot`, or is added there, once it has reached the end without error */
    size_t slot;
    size_t wanted_cycle;      /* a jump to a cycle that is not yet computed */
    void (*retry)(app *self); /* an action that needs all cycles */
    bool paused;
    retecs_run *tracing;
    output trace;
    char trace_path[MAX_FORMULA];
} workload;

struct app {
    const subject *source;
    const retecs_history *history;
    track *tracks[MOST_TRACKS];
    size_t track_count;
    position at;
    uint32_t test; /* NO_NAME until the user picks one: the table's first row is selected */
    what_if imagined;
    size_t previous_view;

    /* These follow from the position; app_sync sets them. */
    track *current;
    const retecs_run *run; /* at this cycle */
    const retecs_record *record;
    size_t row;      /* the selected test's, or NO_ROW if this cycle lacks it */
    uint32_t *shown; /* the table's rows, filtered and sorted */
    size_t shown_count;

    workload work;
    bool playing, playing_phases, quit;
    size_t speed;

    theme look;
    char message[2400];
    bool message_is_error;
    char search[MAX_FORMULA];
    size_t finding;   /* the next to jump to */
    size_t tour_step; /* from 1; 0 outside the tour */
    int page;         /* rows in the table as last drawn */
    int map_width;    /* and columns in the History view's map */

    const dialog *open;
    size_t dialog_cursor;
    const menu *offered;
    prompt asking;
    struct {
        retecs_settings settings;
        bool forking, editing;
        char problem[512];
    } form;
    struct {
        double *rewards; /* this cycle's, under the formula being typed */
        bool valid;
        retecs_error problem;
        char earlier[MOST_RECALLED][MAX_FORMULA];
        size_t earlier_count;
    } preview;
    struct {
        size_t kind;
        char path[MAX_FORMULA];
    } writing;

    hit hits[MOST_HITS];
    size_t hit_count;
};

/* Brings the record, the table and the selection into line with the position. */
void app_sync(app *self);
/* Goes there at once, or as soon as it is computed. */
void app_go_to(app *self, size_t cycle);
void app_select_row(app *self, size_t row);
void app_select_test(app *self, uint32_t test);
void app_show_view(app *self, size_t view);
void app_tell(app *self, const char *format, ...) PRINTF_LIKE(2, 3);
void app_warn(app *self, const char *format, ...) PRINTF_LIKE(2, 3);
/* Makes an area clickable until the next draw. */
void app_on_click(app *self, rect area, void (*click)(app *self, size_t value), size_t value, size_t span);

/* NO_NAME if the table is empty and none was picked. */
uint32_t app_selected_test(const app *self);
/* The history's row for a test in the cycle at `index`: its selected occurrence, or its last. NO_ROW if absent. */
size_t app_history_row(const app *self, uint32_t test, size_t index);
const char *app_row_name(const app *self, size_t row);
/* The agent as it is in this phase: after learning only in the last. */
const void *app_agent(const app *self);
/* How many cycles may show what `phase` reveals: up to this one while walking through its phases, else all. */
size_t app_horizon(const app *self, size_t phase);
/* The same, but never beyond this cycle. */
size_t app_so_far(const app *self, size_t phase);

#endif
