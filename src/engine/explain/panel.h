/* A panel as an agent has filled it, for whatever draws it, and the question that the agent is
 * asked. */
#ifndef RETECS_ENGINE_EXPLAIN_PANEL_H
#define RETECS_ENGINE_EXPLAIN_PANEL_H

#include <retecs/panel.h>
#include <retecs/run.h>

#include "base/base.h"

/* Where a string starts in the panel's `text`. The empty string is 0. */
typedef size_t text_place;

typedef struct {
    text_place text;
    retecs_tone tone;
    bool has_numbers;
    double numbers[RETECS_MAX_NUMBERS];
} panel_sentence;

typedef struct {
    panel_sentence *items;
    size_t count, capacity;
} panel_sentences;

typedef struct {
    retecs_cell_kind kind;
    text_place heading;
    int width; /* 0 leaves it to the drawing */
    bool spans;
} panel_column;

typedef struct {
    retecs_cell_kind kind;
    union {
        struct {
            text_place place;
            retecs_tone tone;
        } text;
        size_t row;
        retecs_mark mark;
        struct {
            uint64_t bits;
            uint32_t known;
            size_t count;
        } results;
        /* Counts, weights, activations and bars use this too. */
        struct {
            double value, low, high;
        } number;
        struct {
            double part, total, high;
        } stack;
        struct {
            size_t first, count; /* in the panel's `values` */
        } strip;
    };
} panel_cell;

typedef struct {
    size_t first, count; /* in the panel's `cells` */
} panel_row;

typedef struct {
    double mean;
    size_t count;
    bool chosen;
} panel_action;

struct retecs_panel {
    size_t first_seen, most_seen; /* the first row in sight, and how many can be */
    bool out_of_memory;
    panel_sentence title;
    panel_sentences lines, notes;
    bool has_heat_key;
    text_place heat_scope, heat_missing;
    panel_column *columns; /* at least as many as any row has cells */
    panel_row *rows;
    panel_cell *cells;
    panel_action *actions;
    double *values;
    char *text;
    size_t column_count, row_count, cell_count, action_count, value_count, text_size;
    size_t column_capacity, row_capacity, cell_capacity, action_capacity, value_capacity,
        text_capacity;
};

/* Makes a question about `record`, which is the run's latest. The caller adds which rows are shown,
 * and how much room there is. */
retecs_question question_about(const retecs_run *run, const retecs_record *record,
                               retecs_phase phase, size_t row);
/* How many of the scene's rows were explored in this way. */
size_t question_explored(const retecs_question *question, retecs_exploration how);

/* Has the agent fill a panel that is scrolled to the row `first_seen`. The panel is empty if `fill`
 * is NULL. Release it with panel_free. */
retecs_panel panel_ask(retecs_panel_filler *fill, const void *agent,
                       const retecs_question *question, size_t first_seen);
void panel_free(retecs_panel *panel);
const char *panel_string(const retecs_panel *panel, text_place place);
/* One of the panel's cells; NULL if there is none in that place. */
const panel_cell *panel_cell_at(const retecs_panel *panel, size_t row, size_t column);

#endif
