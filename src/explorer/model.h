/* The explorer without a terminal: its runs, where the user stands in them, and the work in hand.
 */
#ifndef RETECS_EXPLORER_MODEL_H
#define RETECS_EXPLORER_MODEL_H

#include "explorer/explorer_run.h"
#include "explorer/game/board.h"
#include "explorer/position.h"
#include "explorer/scan.h"
#include "io/store/output.h"
#include "study/diagnosis/background.h"

/* It holds the side of the change that is not in force. */
typedef struct {
    enum { RUN_ADDED, RUN_REPLACED, RUN_CLOSED } kind;
    size_t slot;
    run_recipe *recipe;     /* NULL if that side has no run */
    explorer_run *computed; /* may be NULL even so */
    bool wants_band;
    size_t serial;
    size_t run, other; /* those shown on that side */
} run_change;

/* Zeroed, it is empty. */
typedef struct {
    run_change *changes;
    size_t count, capacity;
    size_t done;     /* the rest can be redone */
    size_t recorded; /* ever, which tells a new change from a redone one */
} change_log;

/* Keeps only the first `count` changes. */
void change_log_cut(change_log *log, size_t count);

enum { MOST_EXPLORER_RUNS = 8 };

const char *phase_name_at(size_t index);

typedef struct sweep sweep;

/* What a model starts from. */
typedef struct {
    run_recipe runs[MOST_EXPLORER_RUNS];
    bool bands[MOST_EXPLORER_RUNS];
    size_t run_count;
    bool in_game;
    size_t seen; /* as in a game */
    sweep *grid; /* may be NULL */
    position at;
    const char *test, *other_test, *search, *sought, *filter_formula; /* each may be NULL */
} model_start;

/* Work in hand. It goes on between keys, a cycle at a time. */
typedef struct {
    explorer_run *candidate; /* replaces run `slot`, or is added there, once it has reached the end
                                without error */
    size_t slot;
    size_t wanted_cycle; /* a jump to a cycle that is not yet computed */
    bool paused;
    background_diagnosis *diagnosing;
    size_t diagnosed_serial; /* the serial of its run */
    scan scanning;
    size_t scanned; /* likewise */
    retecs_run *tracing;
    size_t traced_cycles;
    output trace;
    char trace_path[MAX_PATH];
} workload;

typedef struct {
    const run_input *input;
    const retecs_history *history;
    uint8_t *distinguishing; /* what tells the tests' names apart, for abridge */
    uint32_t longest_named;  /* a test */
    uint32_t *first_row;     /* of each test */
    uint32_t *next_row;      /* of the same test; after its last, the number of rows */
    explorer_run *runs[MOST_EXPLORER_RUNS]; /* others read them through model_run */
    size_t run_count;
    change_log log;
    size_t last_serial,
        saved_serials[MOST_EXPLORER_RUNS]; /* the latter are of the runs that a workspace holds */
    position at;
    uint32_t test; /* NO_NAME until the user picks one: the table's first row is selected */
    bool test_is_incidental; /* a view needed one, and the user had picked none */
    uint32_t
        chosen_other_test; /* the test to explain against; NO_NAME leaves that to the cut-off */
    char search[MAX_FORMULA];
    char sought[MAX_FORMULA], filter_formula[MAX_FORMULA]; /* conditions */

    /* These follow from the position; model_sync sets them. */
    const explorer_run *current;
    const retecs_run *run;       /* at this cycle */
    const retecs_record *record; /* NULL until the model is prepared, and once memory has run out */
    size_t last_shown;           /* the cycle of the latest record */
    size_t row;                  /* the selected test's, or NO_ROW if this cycle lacks it */
    const uint32_t *shown;       /* the table's rows, filtered and sorted */
    size_t shown_count;
    uint32_t *shown_storage;
    bool filter_applies; /* what it asks about is known in this phase */

    /* Counts, by which a view can tell that something it keeps is out of date. */
    struct {
        size_t jumps;       /* to a cycle */
        size_t selections;  /* another test or run */
        size_t relearnings; /* a newly computed run */
    } changes;

    workload work;
    game game;
    sweep *grid; /* may be NULL */
    bool playing, playing_phases;
    size_t speed;
    bool welcoming; /* nothing was asked for, and no key has been pressed yet */

    char message[2400];
    bool message_is_error;
} explorer_model;

/* The input must outlive the model. Call model_prepare until there is a record, before anything
 * else. */
explorer_model *model_new(const run_input *input, const model_start *start, retecs_error *error);
void model_free(explorer_model *model);
/* Computes one more cycle on the way to the starting one. */
bool model_prepare(explorer_model *model, retecs_error *error);
/* How far that has come, from 0 to 1. */
double model_readiness(const explorer_model *model);
/* Starts at the cycle reached instead. */
void model_stop_preparing(explorer_model *model);
/* Notes that a workspace holds the runs as they are. */
void model_mark_saved(explorer_model *model);

/* Brings the record, the table and the selection into line with the position. */
void model_sync(explorer_model *model);
/* Goes there at once, or as soon as it is computed. */
void model_go_to(explorer_model *model, size_t cycle);
void model_select_row(explorer_model *model, size_t row);
void model_select_test(explorer_model *model, uint32_t test);
/* Keeps the test that is selected now, even where it no longer comes first. */
void model_pin_selection(explorer_model *model);
void model_tell(explorer_model *model, const char *format, ...) PRINTF_LIKE(2, 3);
void model_warn(explorer_model *model, const char *format, ...) PRINTF_LIKE(2, 3);
/* An error as a sentence, then what follows from it. `hint` may be empty. */
void model_fail(explorer_model *model, const retecs_error *error, const char *sequel,
                const char *hint);

/* A sentence to follow an error of an agent or reward from outside; else empty. */
const char *model_output_hint(const retecs_settings *settings);
/* What makes the shown run's results doubtful, in a line; false if nothing does. */
bool model_caution(const explorer_model *model, char *text, size_t size);

/* A copy that stands at the game's board, for drawing it with the widgets of a cycle. */
explorer_model model_at_board(const explorer_model *model);
/* The last cycle of the shown run whose verdicts may be known, computed or not; 0 before a game's
 * first. */
size_t model_last_known(const explorer_model *model);

const explorer_run *model_run(const explorer_model *model, size_t index);
/* The settings in force in this cycle, with `auto` knowledge settled. */
const retecs_settings *model_settings(const explorer_model *model);
/* NO_NAME if the table is empty and none was picked. */
uint32_t model_selected_test(const explorer_model *model);
/* The history's row for a test in the cycle at `index`: its selected occurrence, or its last.
 * NO_ROW if absent. */
size_t model_history_row(const explorer_model *model, uint32_t test, size_t index);
/* The selected row's place in `shown`, or NO_ROW. */
size_t model_selected_place(const explorer_model *model);
/* Its name, or its formula. */
const char *model_filter_name(const explorer_model *model);
const char *model_row_name(const explorer_model *model, size_t row);
/* The agent as it is in this phase: after learning only in the last. */
const void *model_agent(const explorer_model *model);
/* How many cycles may show what `phase` reveals: up to this one while walking through its phases,
 * else all. */
size_t model_horizon(const explorer_model *model, size_t phase);
/* The same, but never beyond this cycle. */
size_t model_so_far(const explorer_model *model, size_t phase);

#endif
