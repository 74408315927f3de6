/* The explorer without a terminal: its runs, the user's position in them, and the work in hand. */
#ifndef RETECS_EXPLORER_MODEL_H
#define RETECS_EXPLORER_MODEL_H

#include "explorer/change_log.h"
#include "explorer/explorer_run.h"
#include "explorer/game/board.h"
#include "explorer/position.h"
#include "explorer/scan.h"
#include "io/store/output.h"
#include "study/diagnosis/background.h"

enum { MOST_EXPLORER_RUNS = 8 };

const char *phase_name_at(size_t index);

typedef struct explorer_sweep explorer_sweep;

/* What a model starts from. */
typedef struct {
    run_recipe recipes[MOST_EXPLORER_RUNS];
    bool bands[MOST_EXPLORER_RUNS]; /* whether each run wants a band */
    size_t run_count;
    bool in_game;
    size_t seen;           /* the last cycle whose verdicts the player could have seen */
    explorer_sweep *sweep; /* may be NULL */
    position at;
    const char *test, *other_test, *search, *sought, *filter_formula; /* each may be NULL */
} model_start;

/* The state of the background jobs, which work.h carries on between keys, a cycle at a time. */
typedef struct {
    /* A run that is being computed. Once it has reached its end without an error, it replaces the
     * run in `slot`, or is added there. */
    explorer_run *candidate;
    size_t slot;

    size_t wanted_cycle; /* the goal of a jump that waits for its cycle to be computed, or 0 */
    bool paused;         /* the user has cancelled the computing of the model's runs */

    background_diagnosis *diagnosing;
    size_t diagnosed_serial; /* of the run that is being diagnosed */

    scan scanning;
    size_t scanned_serial; /* of the run that is being scanned */

    retecs_run *tracing;  /* the run whose trace is being written */
    size_t traced_cycles; /* how many cycles the trace is to have */
    output trace;
    char trace_path[MAX_PATH];
} workload;

typedef struct {
    const run_input *input;
    const retecs_history *history;
    uint8_t *distinguishing; /* what tells the tests' names apart, for abridge */
    uint32_t longest_named;  /* the test with the longest name */
    /* Each test's rows of the history are a linked list, which ends with the number of rows. */
    uint32_t *first_row; /* by test */
    uint32_t *next_row;  /* by row */

    explorer_run *runs[MOST_EXPLORER_RUNS]; /* the screen reads them through model_run */
    size_t run_count;
    change_log log;
    size_t last_serial;                       /* the one given to the newest run */
    size_t saved_serials[MOST_EXPLORER_RUNS]; /* of the runs that a workspace holds */

    position at;
    /* The selected test. It is NO_NAME until the user picks one, and until then the table's first
     * row counts as selected. */
    uint32_t test;
    bool test_is_incidental; /* a view needed a test, and the user had picked none */
    /* The test to explain against. With NO_NAME, a test at the cut-off is taken. */
    uint32_t chosen_other_test;
    char search[MAX_FORMULA];         /* the text last looked for in the tests' names */
    char sought[MAX_FORMULA];         /* the condition last looked for in the cycles */
    char filter_formula[MAX_FORMULA]; /* the condition of FILTER_FORMULA */

    /* These follow from the position; model_sync sets them. */
    const explorer_run *shown_run;
    const retecs_run *run;       /* the engine's state of that run at this cycle */
    const retecs_record *record; /* NULL until the model is prepared, and once memory has run out */
    size_t last_shown;           /* the cycle of the latest record */
    size_t row;                  /* the selected test's, or NO_ROW if this cycle lacks it */
    const uint32_t *listed_rows; /* the table's rows, filtered and sorted */
    size_t listed_count;
    uint32_t *listed_storage;
    bool filter_applies; /* what the filter asks about is known in this phase */

    /* Counts, by which a view can tell that something it keeps is out of date. */
    struct {
        size_t jumps;       /* to a cycle */
        size_t selections;  /* of another test or run */
        size_t relearnings; /* newly computed runs */
    } changes;

    workload work;
    game game;
    explorer_sweep *sweep; /* may be NULL */
    bool autoplaying;
    bool autoplaying_phases; /* it goes phase by phase, rather than cycle by cycle */
    size_t speed;            /* of autoplaying, as an index into the table in moves.c */
    bool welcoming;          /* nothing was asked for, and no key has been pressed yet */

    char message[2400];
    bool message_is_error;
} explorer_model;

/* Makes a model, which the input must outlive. Before doing anything else with it, call
 * model_prepare until it has a record. */
explorer_model *model_new(const run_input *input, const model_start *start, retecs_error *error);
void model_free(explorer_model *model);
/* Computes one more cycle on the way to the starting one. */
bool model_prepare(explorer_model *model, retecs_error *error);
/* How far the preparation has come, from 0 to 1. */
double model_readiness(const explorer_model *model);
/* Makes the cycle that the preparation has reached the starting one. */
void model_stop_preparing(explorer_model *model);
/* Notes that a workspace holds the runs as they are. */
void model_mark_saved(explorer_model *model);

/* Brings the record, the table and the selection into line with the position. */
void model_sync(explorer_model *model);
/* Goes to a cycle at once, or as soon as it is computed. */
void model_go_to(explorer_model *model, size_t cycle);
void model_select_row(explorer_model *model, size_t row);
void model_select_test(explorer_model *model, uint32_t test);
/* Keeps the selected test selected, even where it no longer comes first in the table. */
void model_pin_selection(explorer_model *model);

/* Sets the message to a piece of news. */
void model_tell(explorer_model *model, const char *format, ...) PRINTF_LIKE(2, 3);
/* Sets the message, and marks it as an error. */
void model_warn(explorer_model *model, const char *format, ...) PRINTF_LIKE(2, 3);
/* Warns with the error as a sentence, then what follows from it, and then a hint, which brings its
 * own leading space. The consequence and the hint may be empty. */
void model_fail(explorer_model *model, const retecs_error *error, const char *consequence,
                const char *hint);
/* The hint for model_fail that points to the output of an outside agent or reward. It is empty if
 * the settings have neither. */
const char *model_output_hint(const retecs_settings *settings);
/* Says in a line what makes the shown run's results doubtful. Returns false if nothing does. */
bool model_caution(const explorer_model *model, char *text, size_t size);

/* A copy of the model that stands at the game's board, so that the widgets of a cycle can draw the
 * board. */
explorer_model model_at_board(const explorer_model *model);
/* The last cycle of the shown run whose verdicts may be known, whether it is computed or not. It is
 * 0 until a game's first cycle has been played. */
size_t model_last_known(const explorer_model *model);

const explorer_run *model_run(const explorer_model *model, size_t index);
/* The settings in force in this cycle, with `auto` knowledge settled. */
const retecs_settings *model_settings(const explorer_model *model);
/* The test with exactly this name, or NO_NAME. */
uint32_t model_find_test(const explorer_model *model, const char *name);
/* The test that was picked, or else the table's first. It is NO_NAME if none was picked and the
 * table is empty. */
uint32_t model_selected_test(const explorer_model *model);
/* The history's row for a test in the cycle at `index`, or NO_ROW if it has none there. Of several,
 * it is the selected occurrence, or the last if there are fewer. */
size_t model_history_row(const explorer_model *model, uint32_t test, size_t index);
/* The selected row's place in `listed_rows`, or NO_ROW. */
size_t model_selected_place(const explorer_model *model);
/* The filter's name, or its formula if it has one. */
const char *model_filter_name(const explorer_model *model);
const char *model_row_name(const explorer_model *model, size_t row);
/* The agent as it is in this phase. Only in the last phase has it learned from this cycle. */
const void *model_agent(const explorer_model *model);
/* How many cycles may show what `phase` reveals. While the user walks through a cycle's phases,
 * that is model_so_far; at a finished cycle, it is all that are computed. */
size_t model_horizon(const explorer_model *model, size_t phase);
/* How many cycles have reached `phase`: those before this one, and this one if it is that far. */
size_t model_so_far(const explorer_model *model, size_t phase);

#endif
