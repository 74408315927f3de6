#include "engine/explain/panel.h"

#include <stdlib.h>
#include <string.h>

#include "engine/run.h"

retecs_question question_about(const retecs_run *run, const retecs_record *record,
                               retecs_phase phase, size_t row) {
    const bool learned = phase == RETECS_PHASE_LEARN;
    return (retecs_question){
        .scene = &run->scene,
        .phase = phase,
        .row = row,
        .policy = learned ? record->learned : record->policy,
        .priority = record->priority,
        .explored = record->explored,
        .earlier_cycles = run->age,
        .learned_cycles = learned ? record->cycle : record->cycle - 1,
        .rows_before = run->history->start,
    };
}

size_t question_explored(const retecs_question *question, retecs_exploration how) {
    size_t count = 0;
    for (size_t row = 0; row < question->scene->count; row++) {
        if (question->explored[row] == how)
            count++;
    }
    return count;
}

retecs_panel panel_ask(retecs_panel_filler *fill, const void *agent,
                       const retecs_question *question, size_t first_seen) {
    retecs_panel panel = {
        .first_seen = first_seen,
        .most_seen = (size_t)MAX(question->height, 0),
        .text_size = 1, /* place 0 stands for the empty string */
    };
    if (fill)
        fill(agent, question, &panel);
    return panel;
}

void panel_free(retecs_panel *panel) {
    free(panel->lines.items);
    free(panel->notes.items);
    free(panel->columns);
    free(panel->rows);
    free(panel->cells);
    free(panel->actions);
    free(panel->values);
    free(panel->text);
}

const char *panel_string(const retecs_panel *panel, text_place place) {
    return place ? panel->text + place : "";
}

const panel_cell *panel_cell_at(const retecs_panel *panel, size_t row, size_t column) {
    if (row >= panel->row_count || column >= panel->rows[row].count)
        return NULL;
    return &panel->cells[panel->rows[row].first + column];
}

/* Takes the result of reserving memory, and says whether to go on. After one failure, nothing more
 * is added. */
static bool got_room(retecs_panel *panel, bool reserved) {
    if (!reserved)
        panel->out_of_memory = true;
    return !panel->out_of_memory;
}

static text_place keep_text(retecs_panel *panel, const char *text) {
    if (!text || !*text)
        return 0;
    const size_t size = strlen(text) + 1;
    const size_t place = panel->text_size;
    if (!got_room(panel, RESERVE(panel->text, panel->text_capacity, place + size)))
        return 0;
    memcpy(panel->text + place, text, size);
    panel->text_size += size;
    return place;
}

static panel_sentence keep_sentence(retecs_panel *panel, retecs_tone tone, const char *text,
                                    const double *numbers) {
    panel_sentence kept = {
        .text = keep_text(panel, text),
        .tone = tone,
        .has_numbers = numbers != NULL,
    };
    if (numbers)
        memcpy(kept.numbers, numbers, sizeof kept.numbers);
    return kept;
}

static void add_sentence(retecs_panel *panel, panel_sentences *list, panel_sentence sentence) {
    if (got_room(panel, RESERVE(list->items, list->capacity, list->count + 1)))
        list->items[list->count++] = sentence;
}

void retecs_panel_title(retecs_panel *panel, const char *text,
                        const double numbers[RETECS_MAX_NUMBERS]) {
    panel->title = keep_sentence(panel, RETECS_PLAIN, text, numbers);
}

void retecs_panel_line(retecs_panel *panel, retecs_tone tone, const char *text,
                       const double numbers[RETECS_MAX_NUMBERS]) {
    add_sentence(panel, &panel->lines, keep_sentence(panel, tone, text, numbers));
}

void retecs_panel_note(retecs_panel *panel, const char *text,
                       const double numbers[RETECS_MAX_NUMBERS]) {
    add_sentence(panel, &panel->notes, keep_sentence(panel, RETECS_QUIET, text, numbers));
}

void retecs_panel_heat_key(retecs_panel *panel, const char *scope, const char *missing) {
    panel->has_heat_key = true;
    panel->heat_scope = keep_text(panel, scope);
    panel->heat_missing = keep_text(panel, missing);
}

void retecs_panel_column(retecs_panel *panel, retecs_cell_kind kind, const char *heading) {
    const panel_column column = {.kind = kind, .heading = keep_text(panel, heading)};
    if (got_room(panel, RESERVE(panel->columns, panel->column_capacity, panel->column_count + 1)))
        panel->columns[panel->column_count++] = column;
}

void retecs_panel_width(retecs_panel *panel, int width) {
    enum { WIDEST = 10000 };
    if (panel->column_count)
        panel->columns[panel->column_count - 1].width = CLAMP(width, 0, WIDEST);
}

void retecs_panel_span(retecs_panel *panel) {
    if (panel->column_count)
        panel->columns[panel->column_count - 1].spans = true;
}

bool retecs_panel_row(retecs_panel *panel) {
    const size_t row = panel->row_count;
    if (!got_room(panel, RESERVE(panel->rows, panel->row_capacity, row + 1)))
        return false;
    panel->rows[panel->row_count++] = (panel_row){.first = panel->cell_count};
    return row >= panel->first_seen && row - panel->first_seen < panel->most_seen;
}

/* A cell that lacks a row or a column gets one. */
static void add_cell(retecs_panel *panel, panel_cell cell) {
    if (!panel->row_count)
        retecs_panel_row(panel);
    if (panel->out_of_memory)
        return;

    panel_row *const row = &panel->rows[panel->row_count - 1];
    if (row->count == panel->column_count)
        retecs_panel_column(panel, cell.kind, NULL);
    if (!got_room(panel, RESERVE(panel->cells, panel->cell_capacity, panel->cell_count + 1)))
        return;
    panel->cells[panel->cell_count++] = cell;
    row->count++;
}

void retecs_panel_text(retecs_panel *panel, retecs_tone tone, const char *text) {
    const text_place place = keep_text(panel, text);
    add_cell(panel, (panel_cell){.kind = RETECS_CELL_TEXT, .text = {.place = place, .tone = tone}});
}

void retecs_panel_test(retecs_panel *panel, size_t row) {
    add_cell(panel, (panel_cell){.kind = RETECS_CELL_TEST, .row = row});
}

void retecs_panel_mark(retecs_panel *panel, retecs_mark mark) {
    add_cell(panel, (panel_cell){.kind = RETECS_CELL_MARK, .mark = mark});
}

void retecs_panel_results(retecs_panel *panel, const retecs_past *past, size_t count) {
    const size_t kept = MIN(count, RETECS_MAX_HISTORY);
    const panel_cell cell = {
        .kind = RETECS_CELL_RESULTS,
        .results = {.bits = past->results, .known = past->runs, .count = kept},
    };
    add_cell(panel, cell);
}

static void add_number(retecs_panel *panel, retecs_cell_kind kind, double value) {
    add_cell(panel, (panel_cell){.kind = kind, .number = {.value = value}});
}

static void add_number_in_range(retecs_panel *panel, retecs_cell_kind kind, double value,
                                double low, double high) {
    const panel_cell cell = {.kind = kind, .number = {.value = value, .low = low, .high = high}};
    add_cell(panel, cell);
}

void retecs_panel_number(retecs_panel *panel, double value) {
    add_number(panel, RETECS_CELL_NUMBER, value);
}

void retecs_panel_count(retecs_panel *panel, size_t count) {
    add_number(panel, RETECS_CELL_COUNT, (double)count);
}

void retecs_panel_weight(retecs_panel *panel, double weight, double largest) {
    add_number_in_range(panel, RETECS_CELL_WEIGHT, weight, -largest, largest);
}

void retecs_panel_activation(retecs_panel *panel, double value) {
    add_number(panel, RETECS_CELL_ACTIVATION, value);
}

void retecs_panel_bar(retecs_panel *panel, double value, double low, double high) {
    add_number_in_range(panel, RETECS_CELL_BAR, value, low, high);
}

void retecs_panel_stack(retecs_panel *panel, double part, double total, double high) {
    const panel_cell cell = {
        .kind = RETECS_CELL_STACK,
        .stack = {.part = part, .total = total, .high = high},
    };
    add_cell(panel, cell);
}

static void add_strip(retecs_panel *panel, retecs_cell_kind kind, const double *values,
                      size_t count) {
    const size_t first = panel->value_count;
    if (!got_room(panel, RESERVE(panel->values, panel->value_capacity, first + count)))
        return;
    for (size_t i = 0; i < count; i++)
        panel->values[panel->value_count++] = values[i];
    add_cell(panel, (panel_cell){.kind = kind, .strip = {.first = first, .count = count}});
}

void retecs_panel_heat(retecs_panel *panel, const double *values, size_t count) {
    add_strip(panel, RETECS_CELL_HEAT, values, count);
}

void retecs_panel_tallies(retecs_panel *panel, const double *counts, size_t count) {
    add_strip(panel, RETECS_CELL_TALLIES, counts, count);
}

void retecs_panel_action(retecs_panel *panel, double mean, size_t count, bool chosen) {
    const panel_action action = {.mean = mean, .count = count, .chosen = chosen};
    if (got_room(panel, RESERVE(panel->actions, panel->action_capacity, panel->action_count + 1)))
        panel->actions[panel->action_count++] = action;
}
