/* What an agent shows of itself, as plain data. The agent says what there is; the explorer lays it
 * out, scrolls it, and chooses the digits, glyphs and colours.
 *
 *     retecs_panel_title(panel, "Grudges", NULL);
 *     retecs_panel_column(panel, RETECS_CELL_TEST, "test");
 *     retecs_panel_column(panel, RETECS_CELL_NUMBER, "grudge");
 *     for (size_t i = 0; i < question->shown_count; i++) {
 *         retecs_panel_row(panel);
 *         retecs_panel_test(panel, question->shown[i]);
 *         retecs_panel_number(panel, grudge[question->scene->rows[question->shown[i]].test]);
 *     }
 *
 * Every part is optional, and every call copies what it is given. If memory runs out, the explorer
 * says so. */
#ifndef RETECS_PANEL_H
#define RETECS_PANEL_H

#include <retecs/agent.h>

typedef enum {
    RETECS_PHASE_OBSERVE,
    RETECS_PHASE_PRIORITIZE,
    RETECS_PHASE_SCHEDULE,
    RETECS_PHASE_EXECUTE,
    RETECS_PHASE_REWARD,
    RETECS_PHASE_LEARN
} retecs_phase;

#define RETECS_NO_ROW SIZE_MAX

/* What the user is looking at. */
typedef struct {
    const retecs_scene *scene;
    /* The agent has learned from this cycle in RETECS_PHASE_LEARN, and not before. */
    retecs_phase phase;
    size_t row;            /* the selected one, or RETECS_NO_ROW */
    const uint32_t *shown; /* the rows that pass the user's filter, in the user's order */
    size_t shown_count;
    /* For each row of the scene. */
    const double *policy;    /* of the agent as it now is */
    const double *priority;  /* the one used */
    const uint8_t *explored; /* a retecs_exploration */
    /* The agent's life so far. */
    size_t earlier_cycles;     /* lived before this history, if it was loaded */
    size_t learned_cycles;     /* of this history */
    const size_t *rows_before; /* for 0 to learned_cycles: how many rows that many cycles held */
    int width, height;         /* the room, in characters; most panels can ignore it */
} retecs_question;

typedef struct retecs_panel retecs_panel;
/* Called for every frame in which its answer shows. */
typedef void retecs_panel_filler(const void *agent, const retecs_question *question,
                                 retecs_panel *panel);

enum {
    RETECS_AFTER_GAUGES = 1, /* it follows the gauges' charts, where others precede them */
    RETECS_NO_SCROLLING = 2, /* it is short, and stays still while another panel scrolls */
};

#define RETECS_MAX_PANELS 8

/* A panel of the Agent view. */
typedef struct {
    retecs_panel_filler *fill;
    int height; /* the lines that it would like, with its frame; 0 for the usual */
    unsigned flags;
} retecs_panel_type;

/* A warning for the Reward view and the diagnosis, given once a reward reaches `from`. */
typedef struct {
    double from;
    const char *id;          /* of the finding, such as "start_not_optimistic" */
    const char *claim;       /* a clause: "the starting mean is no longer optimistic" */
    const char *consequence; /* another, to follow "so": "untried actions stop looking best" */
} retecs_reward_remark;

/* Sentences. With NULL for `numbers`, the text stands as it is. Otherwise each of these takes the
 * next number:
 *
 *     {number}      any value
 *     {rate}        a small one, such as a probability
 *     {percent}     a share of 1
 *     {count}       a whole number
 *     {count test}  the same with a noun: "1 test", "2 tests"
 *
 * These take none, and show a glyph: {pick} marks a random pick; {part} and {rest} are the halves
 * of a stack.
 *
 *     retecs_panel_note(panel, "It knows {count test}, worth {number}.",
 *                       RETECS_NUMBERS(known, sum));
 */
#define RETECS_MAX_NUMBERS 8
#define RETECS_NUMBERS(...) ((const double[RETECS_MAX_NUMBERS]){__VA_ARGS__})

typedef enum { RETECS_PLAIN, RETECS_QUIET, RETECS_WARNING, RETECS_SELECTED } retecs_tone;

RETECS_API void retecs_panel_title(retecs_panel *panel, const char *text,
                                   const double numbers[RETECS_MAX_NUMBERS]);
/* One line above the table. */
RETECS_API void retecs_panel_line(retecs_panel *panel, retecs_tone tone, const char *text,
                                  const double numbers[RETECS_MAX_NUMBERS]);
/* A paragraph below the table, where there is room. */
RETECS_API void retecs_panel_note(retecs_panel *panel, const char *text,
                                  const double numbers[RETECS_MAX_NUMBERS]);
/* A key to heat strips, such as: low to high "in its row"; NaN is "untried". */
RETECS_API void retecs_panel_heat_key(retecs_panel *panel, const char *scope, const char *missing);

/* The table. A column's kind sets its width and its heading's side; it may hold cells of other
 * kinds too. */
typedef enum {
    RETECS_CELL_TEXT,
    RETECS_CELL_TEST,
    RETECS_CELL_MARK,
    RETECS_CELL_RESULTS,
    RETECS_CELL_NUMBER,
    RETECS_CELL_COUNT,
    RETECS_CELL_WEIGHT,
    RETECS_CELL_ACTIVATION,
    RETECS_CELL_BAR,
    RETECS_CELL_STACK,
    RETECS_CELL_HEAT,
    RETECS_CELL_TALLIES
} retecs_cell_kind;

RETECS_API void retecs_panel_column(retecs_panel *panel, retecs_cell_kind kind,
                                    const char *heading);
/* For panels that fit themselves to the room: the newest column gets this width, with no gap before
 * it. */
RETECS_API void retecs_panel_width(retecs_panel *panel, int width);
/* The newest column's heading starts at its left edge, and runs on over the columns after it. */
RETECS_API void retecs_panel_span(retecs_panel *panel);
/* Starts a row. False if it is scrolled out of sight: then its cells may be left out, which keeps
 * long tables cheap. */
RETECS_API bool retecs_panel_row(retecs_panel *panel);

typedef enum {
    RETECS_MARK_NONE,
    RETECS_MARK_SELECTED,
    RETECS_MARK_MORE /* columns are left out here */
} retecs_mark;

/* Each adds the row's next cell. */
RETECS_API void retecs_panel_text(retecs_panel *panel, retecs_tone tone, const char *text);
/* The name of a row of the scene, which a click selects. */
RETECS_API void retecs_panel_test(retecs_panel *panel, size_t row);
RETECS_API void retecs_panel_mark(retecs_panel *panel, retecs_mark mark);
/* The newest `count` results of a past. */
RETECS_API void retecs_panel_results(retecs_panel *panel, const retecs_past *past, size_t count);
/* A number, which is shown as "none" if it is NaN. */
RETECS_API void retecs_panel_number(retecs_panel *panel, double value);
RETECS_API void retecs_panel_count(retecs_panel *panel, size_t count);
/* A signed number, beside others whose size is at most `largest`. */
RETECS_API void retecs_panel_weight(retecs_panel *panel, double weight, double largest);
/* A number from 0 up, where 0 is "off". */
RETECS_API void retecs_panel_activation(retecs_panel *panel, double value);
RETECS_API void retecs_panel_bar(retecs_panel *panel, double value, double low, double high);
/* A bar from 0 to `total`, of which `part` stands out. */
RETECS_API void retecs_panel_stack(retecs_panel *panel, double part, double total, double high);
/* A strip shaded from its lowest value to its highest; NaN is missing. Short of room, neighbours
 * show their highest. */
RETECS_API void retecs_panel_heat(retecs_panel *panel, const double *values, size_t count);
/* A strip of counts, shaded by their share of the sum on a log scale. Short of room, neighbours are
 * added. */
RETECS_API void retecs_panel_tallies(retecs_panel *panel, const double *counts, size_t count);

/* Instead of a table: the next of the actions that the agent chose among, numbered from 0. */
RETECS_API void retecs_panel_action(retecs_panel *panel, double mean, size_t count, bool chosen);

#endif
