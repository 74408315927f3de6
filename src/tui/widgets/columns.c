#include "tui/widgets/columns.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "engine/settings/feature_list.h"
#include "engine/state.h"
#include "explorer/describe.h"
#include "explorer/rows.h"
#include "tui/widgets/widgets.h"

enum { UNSORTED = SORT_COUNT, NEVER_DROPPED = 100, SPARED = 50, FIRST_FEATURE = 3 };
enum { LEAST_NAME = 4, LEAST_FEATURE = 6, WIDEST_FEATURE = 24, SHORT_HISTORY = 8, WIDEST_BAR = 14 };

/* One cell of the list. */
typedef struct {
    const column_layout *fit;
    const explorer_model *model;
    const retecs_record *record;
    size_t row, index;
    int width;
    bool selected;
    role style; /* quiet for a test that was left out */
} cell;

struct column {
    const char *heading;
    int gap, width; /* the blanks before it, and its own least width */
    bool on_left;
    size_t sort;
    size_t phase; /* the one that fills it */
    /* In each kind of list. Where room is short, the lowest is dropped first; 0 is not in that list
     * at all. */
    int worth[LIST_KINDS];
    void (*draw)(pen *at, const cell *here);
    /* The rest may be NULL. */
    size_t (*repeats)(const column_layout *fit);
    const char *(*heading_of)(const explorer_model *model, size_t index, short_text *room);
    int (*width_of)(const explorer_model *model, int list_width);
    int (*grows_to)(const explorer_model *model);
};

static short_text rank_text(uint32_t rank) {
    return rank ? short_format("%u", rank) : short_format("–");
}

/* How a row got its place, if not from the top of the order. */
static const char *entry_sign(const cell *here) {
    const size_t place = here->record->position[here->row];
    if (here->fit->kind == ON_BOARD && place <= here->model->game.picked)
        return "+";
    if (!here->record->rank[here->row])
        return " ";
    if (here->model->run->turns.reserved[here->row])
        return "»";
    return place > here->record->metrics.cutoff ? "↰" : " ";
}

static void draw_rank(pen *at, const cell *here) {
    put(at, ACCENT, here->selected ? "▸" : " ");
    if (here->model->at.phase < PHASE_SCHEDULE)
        return;
    put_right(at, here->style, here->width - 2, rank_text(here->record->rank[here->row]).text);
    put(at, CUTOFF, entry_sign(here));
}

static void draw_name(pen *at, const cell *here) {
    const bool failed = here->model->at.phase >= PHASE_EXECUTE && here->record->failed[here->row];
    const role unselected = failed ? FOUND : here->style;
    put_row_name(at, here->selected ? SELECTED : unselected, here->width, here->model, here->row);
}

static int name_width(const explorer_model *model, int list_width) {
    return CLAMP(widest_test_name(model), LEAST_NAME, MAX(list_width * 2 / 7 - 1, LEAST_NAME));
}

static void draw_worker(pen *at, const cell *here) {
    if (here->record->rank[here->row]) {
        put_right(at, TEXT, here->width,
                  short_format("%u", here->record->worker[here->row] + 1).text);
    }
}

static size_t if_several_workers(const column_layout *fit) {
    return model_settings(fit->model)->workers > 1;
}

static void draw_time(pen *at, const cell *here) {
    put_right(at, here->style, here->width,
              format_time(here->model->history, here->record->rows[here->row].duration).text);
}

/* Three decimals keep the column in line, unless they would show a small value as 0. */
static void draw_state_value(pen *at, const cell *here, size_t feature) {
    const retecs_observation *const seen = &here->record->rows[here->row];
    const double value = state_feature(seen, feature);
    const bool in_thousandths =
        !here->model->run->scale.discrete && (value == 0 || (value >= 0.001 && value < 10));
    const short_text text =
        in_thousandths ? short_format("%.3f", value) : format_feature(here->model, seen, feature);
    put_right(at, here->style, here->width, text.text);
}

static void draw_duration(pen *at, const cell *here) {
    draw_state_value(at, here, FEATURE_DURATION);
}

static size_t if_duration_is_kept(const column_layout *fit) {
    return state_keeps(model_settings(fit->model), FEATURE_DURATION);
}

static void draw_recency(pen *at, const cell *here) {
    draw_state_value(at, here, FEATURE_RECENCY);
}

static size_t if_recency_is_kept(const column_layout *fit) {
    return state_keeps(model_settings(fit->model), FEATURE_RECENCY);
}

static int recency_width(const explorer_model *model, int list_width) {
    return text_width(model->run->scale.discrete ? " 0 recent" : "recency");
}

static void draw_feature(pen *at, const cell *here) {
    const double value =
        here->record->features[here->row * here->record->feature_count + here->index].value;
    put_right(at, here->style, here->width, format_value(value).text);
}

static size_t feature_count(const column_layout *fit) {
    return fit->model->record->feature_count;
}

static const char *feature_heading(const explorer_model *model, size_t index, short_text *room) {
    const char *const name = model->record->feature_names[index];
    if (!has_change_features(model_settings(model)->features))
        return name;
    if (strcmp(name, CHANGED_SELF) == 0)
        return "changed";
    return strcmp(name, SIMILARITY) == 0 ? "similar" : name;
}

/* A player sees no more than the state holds. */
static void draw_history(pen *at, const cell *here) {
    const retecs_settings *const settings = model_settings(here->model);
    const size_t results = here->fit->kind == ON_BOARD ? seen_history(settings) : settings->history;
    draw_results(at, &here->record->rows[here->row].past, results, here->width);
}

static const char *history_heading(const explorer_model *model, size_t index, short_text *room) {
    return seen_history(model_settings(model)) ? "history" : "unseen";
}

static int whole_history(const explorer_model *model) {
    return (int)model_settings(model)->history;
}

static int history_width(const explorer_model *model, int list_width) {
    return MIN(whole_history(model), MAX(list_width / 8, SHORT_HISTORY));
}

static void draw_priority(pen *at, const cell *here) {
    put_right(at, here->style, here->width, format_value(here->record->priority[here->row]).text);
    if (here->record->explored[here->row] == RETECS_RANDOM_PICK)
        put(at, ACCENT, "*"); /* in the next column's gap */
}

static void draw_priority_bar(pen *at, const cell *here) {
    /* Bars start at 0, unless no priority is above it. */
    const double start = here->fit->highest > 0 ? 0 : here->fit->lowest;
    const double share =
        share_between(here->record->priority[here->row], start, here->fit->highest);
    const int halves = MAX((int)lround(2 * share * here->width), share > 0);
    const role style = here->style == DIM ? DIM : BAR;
    repeat(at, style, "━", halves / 2);
    if (halves % 2)
        put(at, style, "╸");
}

static int widest_bar(const explorer_model *model) {
    return WIDEST_BAR;
}

static void draw_verdict(pen *at, const cell *here) {
    put_status(at, status_of(here->record, here->row), here->width);
}

static void draw_reward(pen *at, const cell *here) {
    const double earned = here->record->reward[here->row];
    put_right(at, earned == 0 ? DIM : TEXT, here->width, format_value(earned).text);
}

static void draw_change(pen *at, const cell *here) {
    const double change = here->record->learned[here->row] - here->record->policy[here->row];
    if (change == 0)
        return;
    const double spread = here->fit->highest - here->fit->lowest;
    role style = change > 0 ? POSITIVE : NEGATIVE;
    if (fabs(change) < spread / 100)
        style = DIM;
    put_right(at, style, here->width,
              is_negligible(change, spread) ? "~0" : format_signed(change).text);
}

/* The runs other than the player's, by their place among themselves. */
static size_t other_run(const explorer_model *model, size_t index) {
    return index + (index >= model->game.slot);
}

static void draw_other_rank(pen *at, const cell *here) {
    const explorer_run *const other = model_run(here->model, other_run(here->model, here->index));
    if (explorer_run_computed(other) < here->record->cycle)
        return;
    const size_t history_row = here->model->history->start[here->record->cycle - 1] + here->row;
    const short_text rank = rank_text(other->ledger[history_row].rank);
    at->x += here->width - text_width(rank.text);
    put(at, look_of_status(ledger_status(here->model, other, history_row)).style, rank.text);
}

static size_t other_run_count(const column_layout *fit) {
    return fit->model->run_count - 1;
}

static const char *other_run_heading(const explorer_model *model, size_t index, short_text *room) {
    const size_t run = other_run(model, index);
    const short_text agent = agent_label(model_run(model, run)->recipe.settings);
    *room = text_width(agent.text) <= 12 ? short_format("%zu %s", run + 1, agent.text)
                                         : short_format("run %zu", run + 1);
    return room->text;
}

// clang-format off
static const column columns[] = {
    /* heading  gap width left   sort           phase             table          board */
    {"rank ",    0, RANK_WIDTH - 1, false, UNSORTED, PHASE_OBSERVE, {NEVER_DROPPED, NEVER_DROPPED}, .draw = draw_rank},
    {"test",     1,  4, true,  SORT_NAME,     PHASE_OBSERVE,    {NEVER_DROPPED, NEVER_DROPPED}, .draw = draw_name,
        .width_of = name_width, .grows_to = widest_test_name},
    {"worker",   1,  6, false, UNSORTED,      PHASE_SCHEDULE,   {8, 0},   .draw = draw_worker, .repeats = if_several_workers},
    {"time",     1,  6, false, SORT_TIME,     PHASE_OBSERVE,    {2, 12},  .draw = draw_time},
    {"duration", 1,  8, false, SORT_TIME,     PHASE_OBSERVE,    {10, 3},  .draw = draw_duration, .repeats = if_duration_is_kept},
    {"recency",  1,  7, false, SORT_RECENCY,  PHASE_OBSERVE,    {9, 4},   .draw = draw_recency, .repeats = if_recency_is_kept,
        .width_of = recency_width},
    {"",         1,  LEAST_FEATURE, false, UNSORTED, PHASE_OBSERVE, {7, 5}, .draw = draw_feature, .repeats = feature_count,
        .heading_of = feature_heading},
    {"",         2,  7, true,  SORT_HISTORY,  PHASE_OBSERVE,    {11, 11}, .draw = draw_history, .heading_of = history_heading,
        .width_of = history_width, .grows_to = whole_history},
    {"priority", 1,  8, false, SORT_PRIORITY, PHASE_PRIORITIZE, {13, 0},  .draw = draw_priority},
    {"",         1,  4, true,  SORT_PRIORITY, PHASE_PRIORITIZE, {4, 0},   .draw = draw_priority_bar, .grows_to = widest_bar},
    {"verdict",  1,  9, true,  SORT_VERDICT,  PHASE_EXECUTE,    {12, 13}, .draw = draw_verdict},
    {"reward",   1,  6, false, SORT_REWARD,   PHASE_REWARD,     {5, 7},   .draw = draw_reward},
    {"change",   1,  7, false, SORT_CHANGE,   PHASE_LEARN,      {3, 0},   .draw = draw_change},
    {"",         1,  5, false, UNSORTED,      PHASE_EXECUTE,    {0, 6},   .draw = draw_other_rank, .repeats = other_run_count,
        .heading_of = other_run_heading},
};
// clang-format on

_Static_assert(COUNT_OF(columns) + RETECS_MAX_FEATURES + MOST_EXPLORER_RUNS <= MOST_PLACED_COLUMNS,
               "all must have a place");

static const char *heading_of(const explorer_model *model, const placed_column *placed,
                              short_text *room) {
    return placed->is->heading_of ? placed->is->heading_of(model, placed->index, room)
                                  : placed->is->heading;
}

/* The table keeps a place for what later phases fill in, so that it stands still. The board does
 * not. */
static size_t times_listed(const column_layout *fit, const column *which) {
    if (!which->worth[fit->kind])
        return 0;
    if (fit->kind == ON_BOARD && which->phase > fit->model->at.phase)
        return 0;
    return which->repeats ? which->repeats(fit) : 1;
}

static void add_column(column_layout *fit, const column *which, size_t index, int list_width) {
    placed_column *const placed = &fit->columns[fit->count++];
    *placed = (placed_column){which, index, 0};
    short_text room;
    const int heading = text_width(heading_of(fit->model, placed, &room));
    const int own = which->width_of ? which->width_of(fit->model, list_width) : which->width;
    placed->width = which->gap + MAX(own, heading);
}

static bool is_input(const column *which) {
    return which->draw == draw_duration || which->draw == draw_recency ||
           which->draw == draw_feature || which->draw == draw_history;
}

/* Whether it shows what the phase has just brought. A bar only repeats its number. */
static bool is_news(const column_layout *fit, const placed_column *placed) {
    const position *const at = &fit->model->at;
    if (fit->kind == ON_BOARD || placed->is->phase != at->phase)
        return false;
    if (at->phase == PHASE_OBSERVE)
        return is_input(placed->is);
    if (at->phase == PHASE_LEARN)
        return at->in_update;
    return placed->is->draw != draw_priority_bar;
}

static int worth_of(const column_layout *fit, const placed_column *placed) {
    int worth = placed->is->worth[fit->kind];
    if (placed->is->draw == draw_feature) {
        if (placed->width > WIDEST_FEATURE)
            return 1; /* its name would push out many others */
        if (placed->index == 0)
            worth += FIRST_FEATURE;
    }
    const bool is_sorted_by = placed->is->sort == fit->sort && fit->sort != SORT_PRIORITY;
    return is_sorted_by || is_news(fit, placed) ? worth + SPARED : worth;
}

/* Keeps the columns in the order of their worth, each if it still has room. Returns the room left.
 */
static int drop_what_does_not_fit(column_layout *fit, int room) {
    double worth[MOST_PLACED_COLUMNS];
    uint32_t order[MOST_PLACED_COLUMNS];
    sort_item scratch[2 * MOST_PLACED_COLUMNS];
    for (uint32_t i = 0; i < fit->count; i++) {
        worth[i] = worth_of(fit, &fit->columns[i]);
        order[i] = i;
    }
    sort_indices(order, fit->count, worth, DESCENDING, scratch);
    bool kept[MOST_PLACED_COLUMNS] = {0};
    for (size_t turn = 0; turn < fit->count; turn++) {
        const uint32_t next = order[turn];
        kept[next] = fit->columns[next].width <= room || worth[next] >= NEVER_DROPPED;
        if (kept[next])
            room -= fit->columns[next].width;
    }
    size_t count = 0;
    bool has_priority = false;
    for (size_t i = 0; i < fit->count; i++) {
        const column *const which = fit->columns[i].is;
        has_priority |= kept[i] && which->draw == draw_priority;
        if (kept[i] && (has_priority || which->draw != draw_priority_bar))
            fit->columns[count++] = fit->columns[i];
        fit->hidden_inputs += !kept[i] && is_input(which);
    }
    fit->count = count;
    return room;
}

/* From the left, so that names come before bars. What is still left then parts the columns. */
static void share_spare_room(column_layout *fit, int spare) {
    for (placed_column *placed = fit->columns; placed < fit->columns + fit->count; placed++) {
        if (!placed->is->grows_to)
            continue;
        const int lack = placed->is->grows_to(fit->model) + placed->is->gap - placed->width;
        const int given = CLAMP(lack, 0, MAX(spare, 0));
        placed->width += given;
        spare -= given;
    }
    const int each = CLAMP(spare / MAX((int)fit->count, 1), 0, 3);
    for (size_t i = 1; i < fit->count; i++)
        fit->columns[i].width += each;
}

column_layout columns_fit(const explorer_model *model, list_kind kind, size_t sort, int width) {
    column_layout fit = {model, kind, sort, .count = 0};
    for (const column *which = columns; which < columns + COUNT_OF(columns); which++) {
        for (size_t index = 0; index < times_listed(&fit, which); index++)
            add_column(&fit, which, index, width);
    }
    share_spare_room(&fit, drop_what_does_not_fit(&fit, width));
    for (size_t row = 0; row < model->record->count; row++) {
        fit.lowest = MIN(fit.lowest, model->record->priority[row]);
        fit.highest = MAX(fit.highest, model->record->priority[row]);
    }
    return fit;
}

void draw_column_headings(const column_layout *fit, pen *at, click_handler *sort_by) {
    for (const placed_column *placed = fit->columns; placed < fit->columns + fit->count; placed++) {
        const column *const which = placed->is;
        short_text room;
        const char *const heading = heading_of(fit->model, placed, &room);
        const role style = which->sort == fit->sort ? ACCENT : DIM;
        const int width = placed->width - which->gap;
        at->x += which->gap;
        if (which->on_left) {
            put_left(at, style, width, heading);
        } else {
            put_right(at, style, width, heading);
        }
        /* A player can order tests only by what is known beforehand. */
        const bool sorts =
            which->sort != UNSORTED && (fit->kind == IN_TABLE || which->phase == PHASE_OBSERVE);
        if (sorts)
            on_click(just_written(at, placed->width), sort_by, which->sort, 0);
    }
}

void draw_columns_of_row(const column_layout *fit, pen *at, size_t row, bool selected) {
    const explorer_model *const model = fit->model;
    const bool left_out = model->at.phase >= PHASE_SCHEDULE && !model->record->rank[row];
    cell here = {
        fit, model, model->record, row, .selected = selected, .style = left_out ? DIM : TEXT};
    for (const placed_column *placed = fit->columns; placed < fit->columns + fit->count; placed++) {
        pen within = {at->area, at->x + placed->is->gap, at->y};
        here.index = placed->index;
        here.width = placed->width - placed->is->gap;
        if (model->at.phase >= placed->is->phase)
            placed->is->draw(&within, &here);
        at->x += placed->width;
    }
}
