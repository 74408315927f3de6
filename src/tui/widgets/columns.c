#include "tui/widgets/columns.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "engine/settings/feature_list.h"
#include "engine/state.h"
#include "explorer/describe.h"
#include "explorer/rows.h"
#include "tui/widgets/widgets.h"

enum { UNSORTED = SORT_COUNT };

/* Where room is short, the column that is worth least is dropped. These are values of a column's
 * `worth`, and what is added to it. */
enum { NEVER_DROPPED = 100, LEAST_WORTH = 1, BONUS_IF_WANTED = 50, BONUS_FOR_FIRST_FEATURE = 3 };

/* These are widths, in cells. */
enum {
    LEAST_NAME = 4,
    LEAST_FEATURE = 6,
    WIDEST_FEATURE = 24,
    SHORT_HISTORY = 8,
    WIDEST_BAR = 14,
    WIDEST_AGENT = 12,
    MOST_PADDING = 3
};

/* One cell of the list. */
typedef struct {
    const column_layout *layout;
    const explorer_model *model;
    const retecs_record *record;
    size_t row;
    size_t index; /* which feature or run, in a column that repeats */
    int width;
    bool selected;
    role style; /* dim for a test that was left out */
} cell;

struct column {
    const char *heading;
    int gap;   /* the blanks before it */
    int width; /* the least that it takes */
    bool on_left;
    bool is_state_part; /* it shows a part of the state */
    size_t sort;        /* the order that a click on its heading asks for, or UNSORTED */
    size_t phase;       /* the one that fills it */
    /* What the column is worth in the table and on the board. Where room is short, the lowest is
     * dropped first. With 0, it is not in that list at all. */
    int worth[LIST_KINDS];
    void (*draw)(pen *at, const cell *here);

    /* The other functions may be NULL. This one says how often the column appears, if not once. */
    size_t (*repeats)(const column_layout *layout);
    /* These two stand in for `heading` and `width`. A heading may be written into `buffer`. */
    const char *(*heading_of)(const explorer_model *model, size_t index, short_text *buffer);
    int (*width_of)(const explorer_model *model, int list_width);
    /* This is the width to which the column grows where there is room to spare. */
    int (*grows_to)(const explorer_model *model);
};

static size_t once_if(bool wanted) {
    return wanted ? 1 : 0;
}

static short_text rank_text(uint32_t rank) {
    return rank ? short_format("%u", rank) : short_format("–");
}

/* How a row got its place, if not from the top of the order. */
static const char *entry_sign(const cell *here) {
    const size_t place = here->record->position[here->row];
    if (here->layout->kind == ON_BOARD && place <= here->model->game.picked)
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

static role name_style(const cell *here) {
    if (here->selected)
        return SELECTED;
    if (here->model->at.phase >= PHASE_EXECUTE && here->record->failed[here->row])
        return FOUND;
    return here->style;
}

static void draw_name(pen *at, const cell *here) {
    put_row_name(at, name_style(here), here->width, here->model, here->row);
}

/* Until the other columns have their room, the names take at most two sevenths of the list. */
static int name_width(const explorer_model *model, int list_width) {
    const int widest = widest_test_name(model);
    const int most = MAX(list_width * 2 / 7 - 1, LEAST_NAME);
    return CLAMP(widest, LEAST_NAME, most);
}

static void draw_worker(pen *at, const cell *here) {
    if (!here->record->rank[here->row])
        return;
    const short_text number = short_format("%u", here->record->worker[here->row] + 1);
    put_right(at, TEXT, here->width, number.text);
}

static size_t if_several_workers(const column_layout *layout) {
    return once_if(model_settings(layout->model)->workers > 1);
}

static void draw_time(pen *at, const cell *here) {
    const double duration = here->record->rows[here->row].duration;
    put_right(at, here->style, here->width, format_time(here->model->history, duration).text);
}

/* Three decimals keep the column in line, unless they would show a small value as 0. */
static void draw_state_value(pen *at, const cell *here, size_t feature) {
    const retecs_observation *const seen = &here->record->rows[here->row];
    const double value = state_value(seen, feature);
    const bool in_thousandths =
        !here->model->run->scale.discrete && (value == 0 || (value >= 0.001 && value < 10));
    const short_text text =
        in_thousandths ? short_format("%.3f", value) : format_feature(here->model, seen, feature);
    put_right(at, here->style, here->width, text.text);
}

static void draw_duration(pen *at, const cell *here) {
    draw_state_value(at, here, STATE_DURATION);
}

static size_t if_duration_is_kept(const column_layout *layout) {
    return once_if(state_keeps(model_settings(layout->model), STATE_DURATION));
}

static void draw_recency(pen *at, const cell *here) {
    draw_state_value(at, here, STATE_RECENCY);
}

static size_t if_recency_is_kept(const column_layout *layout) {
    return once_if(state_keeps(model_settings(layout->model), STATE_RECENCY));
}

static int recency_width(const explorer_model *model, int list_width) {
    const char *const widest = model->run->scale.discrete ? " 0 recent" : "recency";
    return text_width(widest);
}

static void draw_feature(pen *at, const cell *here) {
    const retecs_record *const record = here->record;
    const double value = record->features[here->row * record->feature_count + here->index].value;
    put_right(at, here->style, here->width, format_value(value).text);
}

static size_t feature_count(const column_layout *layout) {
    return layout->model->record->feature_count;
}

static const char *feature_heading(const explorer_model *model, size_t index, short_text *buffer) {
    const char *const name = model->record->feature_names[index];
    if (!has_change_features(model_settings(model)->features))
        return name;
    if (strcmp(name, CHANGED_SELF) == 0)
        return "changed";
    if (strcmp(name, SIMILARITY) == 0)
        return "similar";
    return name;
}

/* A player sees no more than the state holds. */
static void draw_history(pen *at, const cell *here) {
    const retecs_settings *const settings = model_settings(here->model);
    const bool on_board = here->layout->kind == ON_BOARD;
    const size_t results = on_board ? seen_history(settings) : settings->history;
    draw_results(at, &here->record->rows[here->row].past, results, here->width);
}

static const char *history_heading(const explorer_model *model, size_t index, short_text *buffer) {
    return seen_history(model_settings(model)) ? "history" : "unseen";
}

static int whole_history(const explorer_model *model) {
    return (int)model_settings(model)->history;
}

static int history_width(const explorer_model *model, int list_width) {
    const int most = MAX(list_width / 8, SHORT_HISTORY);
    return MIN(whole_history(model), most);
}

static void draw_priority(pen *at, const cell *here) {
    put_right(at, here->style, here->width, format_value(here->record->priority[here->row]).text);
    /* The star stands in the next column's gap. */
    if (here->record->explored[here->row] == RETECS_RANDOM_PICK)
        put(at, ACCENT, "*");
}

static void draw_priority_bar(pen *at, const cell *here) {
    const column_layout *const layout = here->layout;
    /* Bars start at 0, unless no priority is above it. */
    const double start = layout->highest > 0 ? 0 : layout->lowest;
    const double share = share_between(here->record->priority[here->row], start, layout->highest);
    int halves = (int)lround(2 * share * here->width);
    if (halves == 0 && share > 0)
        halves = 1;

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
    const role style = earned == 0 ? DIM : TEXT;
    put_right(at, style, here->width, format_value(earned).text);
}

static void draw_change(pen *at, const cell *here) {
    const double change = here->record->learned[here->row] - here->record->policy[here->row];
    if (change == 0)
        return;
    const double spread = here->layout->highest - here->layout->lowest;
    role style = change > 0 ? POSITIVE : NEGATIVE;
    if (fabs(change) < spread / 100)
        style = DIM;

    if (is_negligible(change, spread)) {
        put_right(at, style, here->width, "~0");
    } else {
        put_right(at, style, here->width, format_signed(change).text);
    }
}

/* The model's index of a run, where `index` counts only the runs other than the player's. */
static size_t other_run(const explorer_model *model, size_t index) {
    return index < model->game.slot ? index : index + 1;
}

static void draw_other_rank(pen *at, const cell *here) {
    const explorer_run *const other = model_run(here->model, other_run(here->model, here->index));
    if (explorer_run_computed(other) < here->record->cycle)
        return;
    const size_t history_row = here->model->history->start[here->record->cycle - 1] + here->row;
    const short_text rank = rank_text(other->ledger[history_row].rank);
    const row_status status = ledger_status(here->model, other, history_row);
    at->x += here->width - text_width(rank.text);
    put(at, look_of_status(status).style, rank.text);
}

static size_t other_run_count(const column_layout *layout) {
    return layout->model->run_count - 1;
}

static const char *other_run_heading(const explorer_model *model, size_t index,
                                     short_text *buffer) {
    const size_t run = other_run(model, index);
    const short_text agent = agent_label(model_run(model, run)->recipe.settings);
    if (text_width(agent.text) <= WIDEST_AGENT) {
        *buffer = short_format("%zu %s", run + 1, agent.text);
    } else {
        *buffer = short_format("run %zu", run + 1);
    }
    return buffer->text;
}

/* The columns, from left to right. */
// clang-format off
static const column columns[] = {
    {.heading = "rank ", .draw = draw_rank, .gap = 0, .width = RANK_WIDTH - 1,
     .sort = UNSORTED, .phase = PHASE_OBSERVE, .worth = {NEVER_DROPPED, NEVER_DROPPED}},

    {.heading = "test", .draw = draw_name, .gap = 1, .on_left = true,
     .sort = SORT_NAME, .phase = PHASE_OBSERVE, .worth = {NEVER_DROPPED, NEVER_DROPPED},
     .width_of = name_width, .grows_to = widest_test_name},

    {.heading = "worker", .draw = draw_worker, .gap = 1, .width = 6,
     .sort = UNSORTED, .phase = PHASE_SCHEDULE, .worth = {[IN_TABLE] = 8},
     .repeats = if_several_workers},

    {.heading = "time", .draw = draw_time, .gap = 1, .width = 6,
     .sort = SORT_TIME, .phase = PHASE_OBSERVE, .worth = {[IN_TABLE] = 2, [ON_BOARD] = 12}},

    {.heading = "duration", .draw = draw_duration, .gap = 1, .width = 8,
     .sort = SORT_TIME, .phase = PHASE_OBSERVE, .worth = {[IN_TABLE] = 10, [ON_BOARD] = 3},
     .is_state_part = true, .repeats = if_duration_is_kept},

    {.heading = "recency", .draw = draw_recency, .gap = 1,
     .sort = SORT_RECENCY, .phase = PHASE_OBSERVE, .worth = {[IN_TABLE] = 9, [ON_BOARD] = 4},
     .is_state_part = true, .repeats = if_recency_is_kept, .width_of = recency_width},

    {.heading_of = feature_heading, .draw = draw_feature, .gap = 1, .width = LEAST_FEATURE,
     .sort = UNSORTED, .phase = PHASE_OBSERVE, .worth = {[IN_TABLE] = 7, [ON_BOARD] = 5},
     .is_state_part = true, .repeats = feature_count},

    {.heading_of = history_heading, .draw = draw_history, .gap = 2, .on_left = true,
     .sort = SORT_HISTORY, .phase = PHASE_OBSERVE, .worth = {[IN_TABLE] = 11, [ON_BOARD] = 11},
     .is_state_part = true, .width_of = history_width, .grows_to = whole_history},

    {.heading = "priority", .draw = draw_priority, .gap = 1, .width = 8,
     .sort = SORT_PRIORITY, .phase = PHASE_PRIORITIZE, .worth = {[IN_TABLE] = 13}},

    {.heading = "", .draw = draw_priority_bar, .gap = 1, .width = 4, .on_left = true,
     .sort = SORT_PRIORITY, .phase = PHASE_PRIORITIZE, .worth = {[IN_TABLE] = 4},
     .grows_to = widest_bar},

    {.heading = "verdict", .draw = draw_verdict, .gap = 1, .width = 9, .on_left = true,
     .sort = SORT_VERDICT, .phase = PHASE_EXECUTE, .worth = {[IN_TABLE] = 12, [ON_BOARD] = 13}},

    {.heading = "reward", .draw = draw_reward, .gap = 1, .width = 6,
     .sort = SORT_REWARD, .phase = PHASE_REWARD, .worth = {[IN_TABLE] = 5, [ON_BOARD] = 7}},

    {.heading = "change", .draw = draw_change, .gap = 1, .width = 7,
     .sort = SORT_CHANGE, .phase = PHASE_LEARN, .worth = {[IN_TABLE] = 3}},

    {.heading_of = other_run_heading, .draw = draw_other_rank, .gap = 1, .width = 5,
     .sort = UNSORTED, .phase = PHASE_EXECUTE, .worth = {[ON_BOARD] = 6},
     .repeats = other_run_count},
};
// clang-format on

_Static_assert(COUNT_OF(columns) + RETECS_MAX_FEATURES + MOST_EXPLORER_RUNS <= MOST_PLACED_COLUMNS,
               "all must have a place");

static const char *heading_of(const explorer_model *model, const placed_column *placed,
                              short_text *buffer) {
    if (placed->type->heading_of)
        return placed->type->heading_of(model, placed->index, buffer);
    return placed->type->heading;
}

/* The table keeps a place for what later phases fill in, so that it stands still. The board does
 * not. */
static size_t times_listed(const column_layout *layout, const column *type) {
    if (!type->worth[layout->kind])
        return 0;
    if (layout->kind == ON_BOARD && type->phase > layout->model->at.phase)
        return 0;
    return type->repeats ? type->repeats(layout) : 1;
}

static void add_column(column_layout *layout, const column *type, size_t index, int list_width) {
    placed_column placed = {.type = type, .index = index};
    short_text buffer;
    const int heading_width = text_width(heading_of(layout->model, &placed, &buffer));
    const int cell_width = type->width_of ? type->width_of(layout->model, list_width) : type->width;
    placed.width = type->gap + MAX(cell_width, heading_width);
    layout->columns[layout->count++] = placed;
}

/* Whether a column shows what the phase has just brought. A bar only repeats its number. */
static bool is_news(const column_layout *layout, const column *type) {
    const position *const at = &layout->model->at;
    if (layout->kind == ON_BOARD || type->phase != at->phase)
        return false;
    if (at->phase == PHASE_OBSERVE)
        return type->is_state_part;
    if (at->phase == PHASE_LEARN)
        return at->in_update;
    return type->draw != draw_priority_bar;
}

static int worth_of(const column_layout *layout, const placed_column *placed) {
    const column *const type = placed->type;
    const bool is_feature = type->draw == draw_feature;
    /* A feature with a very long name would push out many other columns. */
    if (is_feature && placed->width > WIDEST_FEATURE)
        return LEAST_WORTH;

    int worth = type->worth[layout->kind];
    if (is_feature && placed->index == 0)
        worth += BONUS_FOR_FIRST_FEATURE;
    const bool is_sorted_by = type->sort == layout->sort && layout->sort != SORT_PRIORITY;
    if (is_sorted_by || is_news(layout, type))
        worth += BONUS_IF_WANTED;
    return worth;
}

/* Goes through the columns in the order of their worth, and keeps each that still has room. Returns
 * the room that is left. */
static int choose_columns(const column_layout *layout, int room, bool *kept) {
    double worth[MOST_PLACED_COLUMNS];
    uint32_t order[MOST_PLACED_COLUMNS];
    sort_item scratch[2 * MOST_PLACED_COLUMNS];
    for (uint32_t i = 0; i < layout->count; i++) {
        worth[i] = worth_of(layout, &layout->columns[i]);
        order[i] = i;
    }
    sort_indices(order, layout->count, worth, DESCENDING, scratch);

    for (size_t turn = 0; turn < layout->count; turn++) {
        const uint32_t next = order[turn];
        kept[next] = layout->columns[next].width <= room || worth[next] >= NEVER_DROPPED;
        if (kept[next])
            room -= layout->columns[next].width;
    }
    return room;
}

/* Removes the columns that were not kept, and a priority's bar that has lost its number. */
static void drop_columns(column_layout *layout, const bool *kept) {
    size_t count = 0;
    bool has_priority = false;
    for (size_t i = 0; i < layout->count; i++) {
        const column *const type = layout->columns[i].type;
        if (!kept[i]) {
            if (type->is_state_part)
                layout->hidden_inputs++;
            continue;
        }
        if (type->draw == draw_priority)
            has_priority = true;
        if (has_priority || type->draw != draw_priority_bar)
            layout->columns[count++] = layout->columns[i];
    }
    layout->count = count;
}

/* Columns grow from the left, so that names come before bars. The rest of the room pads them. */
static void share_spare_room(column_layout *layout, int spare) {
    for (size_t i = 0; i < layout->count; i++) {
        placed_column *const placed = &layout->columns[i];
        if (!placed->type->grows_to)
            continue;
        const int lack = placed->type->grows_to(layout->model) + placed->type->gap - placed->width;
        const int growth = CLAMP(lack, 0, MAX(spare, 0));
        placed->width += growth;
        spare -= growth;
    }

    const int spare_per_column = spare / MAX((int)layout->count, 1);
    const int padding = CLAMP(spare_per_column, 0, MOST_PADDING);
    for (size_t i = 1; i < layout->count; i++)
        layout->columns[i].width += padding;
}

column_layout columns_fit(const explorer_model *model, list_kind kind, size_t sort, int width) {
    column_layout layout = {.model = model, .kind = kind, .sort = sort};
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const size_t times = times_listed(&layout, &columns[i]);
        for (size_t index = 0; index < times; index++)
            add_column(&layout, &columns[i], index, width);
    }

    bool kept[MOST_PLACED_COLUMNS] = {0};
    const int spare = choose_columns(&layout, width, kept);
    drop_columns(&layout, kept);
    share_spare_room(&layout, spare);

    for (size_t row = 0; row < model->record->count; row++) {
        layout.lowest = MIN(layout.lowest, model->record->priority[row]);
        layout.highest = MAX(layout.highest, model->record->priority[row]);
    }
    return layout;
}

static bool can_sort_by(const column_layout *layout, const column *type) {
    if (type->sort == UNSORTED)
        return false;
    /* A player can order tests only by what is known beforehand. */
    return layout->kind == IN_TABLE || type->phase == PHASE_OBSERVE;
}

void draw_column_headings(const column_layout *layout, pen *at, click_handler *sort_by) {
    for (size_t i = 0; i < layout->count; i++) {
        const placed_column *const placed = &layout->columns[i];
        const column *const type = placed->type;
        short_text buffer;
        const char *const heading = heading_of(layout->model, placed, &buffer);
        const role style = type->sort == layout->sort ? ACCENT : DIM;
        const int width = placed->width - type->gap;

        at->x += type->gap;
        if (type->on_left) {
            put_left(at, style, width, heading);
        } else {
            put_right(at, style, width, heading);
        }
        if (can_sort_by(layout, type))
            on_click(just_written(at, placed->width), sort_by, type->sort, 0);
    }
}

void draw_columns_of_row(const column_layout *layout, pen *at, size_t row, bool selected) {
    const explorer_model *const model = layout->model;
    const bool left_out = model->at.phase >= PHASE_SCHEDULE && !model->record->rank[row];
    cell here = {
        .layout = layout,
        .model = model,
        .record = model->record,
        .row = row,
        .selected = selected,
        .style = left_out ? DIM : TEXT,
    };
    for (size_t i = 0; i < layout->count; i++) {
        const placed_column *const placed = &layout->columns[i];
        const column *const type = placed->type;
        pen within = {at->area, at->x + type->gap, at->y};
        here.index = placed->index;
        here.width = placed->width - type->gap;
        if (model->at.phase >= type->phase)
            type->draw(&within, &here);
        at->x += placed->width;
    }
}
