#include "tui/widgets/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "report/plot.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/panel_figure.h"
#include "tui/widgets/widgets.h"

/* ---- Lays out the table of an agent's panel, and draws each kind of cell. */

#define STACK_PART "█"
#define STACK_REST "░"
#define HEAT_MISSING "?"

enum { NUMBER_WIDTH = 8, LEAST_NAME = 12, USUAL_NAME = 16, LEAST_DIGITS = 5 };

/* Where a column lies. */
typedef struct {
    int x, width;
} slot;

static role role_of_tone(retecs_tone tone) {
    static const role roles[] = {[RETECS_PLAIN] = TEXT,
                                 [RETECS_QUIET] = DIM,
                                 [RETECS_WARNING] = WARNING,
                                 [RETECS_SELECTED] = SELECTED};
    return (size_t)tone < COUNT_OF(roles) ? roles[tone] : TEXT;
}

static bool is_number(retecs_cell_kind kind) {
    return kind == RETECS_CELL_NUMBER || kind == RETECS_CELL_COUNT || kind == RETECS_CELL_WEIGHT ||
           kind == RETECS_CELL_ACTIVATION;
}

static bool is_bar(retecs_cell_kind kind) {
    return kind == RETECS_CELL_BAR || kind == RETECS_CELL_STACK;
}

static int cell_width(const retecs_panel *panel, const panel_cell *cell) {
    switch (cell->kind) {
    case RETECS_CELL_TEXT:
        return text_width(panel_string(panel, cell->text.place));
    case RETECS_CELL_RESULTS:
        return (int)cell->results.count;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES:
        return (int)cell->strip.count;
    case RETECS_CELL_MARK:
        return 1;
    default:
        return NUMBER_WIDTH;
    }
}

/* A bar has none of its own: it takes what the others leave. */
static int natural_width(const retecs_panel *panel, size_t index, int room) {
    const panel_column *const column = &panel->columns[index];
    int widest = text_width(panel_string(panel, column->heading));
    if (is_bar(column->kind))
        return 0;
    if (is_number(column->kind))
        return MAX(NUMBER_WIDTH, widest + 1);
    if (column->kind == RETECS_CELL_TEST)
        return MAX(room * 3 / 10, MIN(room * 2 / 5, USUAL_NAME));
    for (size_t row = 0; row < panel->row_count; row++) {
        const panel_cell *const cell = panel_cell_at(panel, row, index);
        const int width = cell ? cell_width(panel, cell) : 0;
        widest = MAX(widest, width);
    }
    return CLAMP(widest, 1, MAX(room / 2, LEAST_NAME));
}

/* Numbers and bars bring their own. */
static int gap_before(const retecs_panel *panel, size_t index) {
    const panel_column *const column = &panel->columns[index];
    return index > 0 && !column->width && !is_number(column->kind) && !is_bar(column->kind);
}

/* A column that is narrower than its heading grows, while there is room. Returns the cells used. */
static int widen_to_headings(const retecs_panel *panel, int room, slot *slots) {
    int used = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        const int lack = text_width(panel_string(panel, column->heading)) - slots[i].width;
        if (!column->width || column->spans || lack <= 0 || used + lack + 1 > room)
            continue;
        slots[i].width += lack + 1;
        used += lack + 1;
    }
    return used;
}

static void lay_out(const retecs_panel *panel, int room, slot *slots) {
    int left = room;
    int bars = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        slots[i].width =
            panel->columns[i].width ? panel->columns[i].width : natural_width(panel, i, room);
        left -= slots[i].width + gap_before(panel, i);
        bars += !slots[i].width;
    }
    left -= widen_to_headings(panel, left, slots);
    const int bar_width = MAX(left, 0) / MAX(bars, 1);
    for (size_t i = 0; i < panel->column_count; i++) {
        if (!slots[i].width)
            slots[i].width = bar_width;
        slots[i].x = (i ? slots[i - 1].x + slots[i - 1].width : 0) + gap_before(panel, i);
    }
}

/* As a number if there is room, else as a sign and a height. */
static void draw_weight(pen *at, int width, double weight, double largest) {
    const double size = fabs(weight);
    const role style = size < largest / 16 ? DIM : weight > 0 ? POSITIVE : NEGATIVE;
    const int decimals = size >= 9.95 ? 0 : size < 9.9 ? CLAMP(width - LEAST_DIGITS + 1, 1, 3) : 1;
    const bool all_small = largest > 0 && largest < 0.1;
    if (all_small && width >= NUMBER_WIDTH) {
        put_right(at, style, width, format_signed(weight).text);
    } else if (width >= LEAST_DIGITS && !all_small) {
        put_right(at, style, width, short_format("%+.*f", decimals, weight).text);
    } else {
        say(at, style, "%*s%s", width - 1, weight > 0 ? "+" : "-", spark_glyph(size / largest));
    }
}

static void draw_stack(pen *at, int width, const panel_cell *cell) {
    const int part = (int)(width * share_between(cell->stack.part, 0, cell->stack.high));
    repeat(at, BAR, STACK_PART, part);
    repeat(at, CUTOFF, STACK_REST,
           (int)(width * share_between(cell->stack.total, 0, cell->stack.high)) - part);
}

/* At the right of its width. Several values share a character if they must. */
static void draw_strip(pen *at, int width, const retecs_panel *panel, const panel_cell *cell) {
    const size_t count = cell->strip.count;
    const size_t places = MIN(count, (size_t)width);
    if (!count)
        return;
    const double *const values = panel->values + cell->strip.first;
    double low = INFINITY;
    double high = -INFINITY;
    double total = 0;
    widen_range(values, count, &low, &high);
    for (size_t i = 0; i < count; i++)
        total += values[i];
    at->x += width - (int)places;
    for (size_t place = 0, i = 0; place < places; place++) {
        double highest = NAN;
        double sum = 0;
        for (; i < count && i * places < (place + 1) * count; i++) {
            highest = fmax(highest, values[i]);
            sum += values[i];
        }
        if (cell->kind == RETECS_CELL_TALLIES && sum > 0) {
            draw_heat(at, 1, log1p(sum) / log1p(total));
        } else if (cell->kind == RETECS_CELL_HEAT && !isnan(highest)) {
            draw_heat(at, 1, share_between(highest, low, high));
        } else {
            put(at, DIM, cell->kind == RETECS_CELL_HEAT ? HEAT_MISSING : " ");
        }
    }
}

static void draw_test(pen *at, int width, size_t row, const explorer_model *model) {
    if (row >= model->record->count)
        return;
    put_row_name(at, row == model->row ? SELECTED : TEXT, width, model, row);
    on_click(just_written(at, width), click_row, row, 0);
}

static void draw_cell(pen *at, int width, const retecs_panel *panel, const panel_cell *cell,
                      const explorer_model *model) {
    if (is_bar(cell->kind)) {
        at->x++;
        width = MAX(MIN(width - 1, room_right(at)), 0);
    }
    switch (cell->kind) {
    case RETECS_CELL_TEXT:
        put_short(at, role_of_tone(cell->text.tone), width, panel_string(panel, cell->text.place));
        break;
    case RETECS_CELL_TEST:
        draw_test(at, width, cell->row, model);
        break;
    case RETECS_CELL_MARK:
        if (cell->mark == RETECS_MARK_SELECTED)
            put(at, ACCENT, "▸");
        if (cell->mark == RETECS_MARK_MORE)
            put(at, DIM, "…");
        break;
    case RETECS_CELL_RESULTS:
        draw_results(at, &(retecs_past){.results = cell->results.bits, .runs = cell->results.known},
                     cell->results.count, width);
        break;
    case RETECS_CELL_NUMBER:
        put_right(at, TEXT, width, format_value(cell->number.value).text);
        break;
    case RETECS_CELL_COUNT:
        put_right(at, TEXT, width, short_format("%.0f", cell->number.value).text);
        break;
    case RETECS_CELL_WEIGHT:
        draw_weight(at, width, cell->number.value, cell->number.high);
        break;
    case RETECS_CELL_ACTIVATION:
        put_right(at, cell->number.value > 0 ? TEXT : DIM, width,
                  format_brief(cell->number.value).text);
        break;
    case RETECS_CELL_BAR:
        draw_bar(at, BAR, width,
                 share_between(cell->number.value, cell->number.low, cell->number.high));
        break;
    case RETECS_CELL_STACK:
        draw_stack(at, width, cell);
        break;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES:
        draw_strip(at, width, panel, cell);
        break;
    }
}

static bool table_has_headings(const retecs_panel *panel) {
    for (size_t i = 0; i < panel->column_count; i++) {
        if (panel->columns[i].heading)
            return true;
    }
    return false;
}

static void draw_headings(pen *at, const retecs_panel *panel, const slot *slots) {
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        const char *const heading = panel_string(panel, column->heading);
        const int indent = is_bar(column->kind);
        if (!*heading)
            continue;
        at->x = slots[i].x + indent;
        if (column->spans) {
            put(at, DIM, heading);
        } else if (is_number(column->kind)) {
            put_right(at, DIM, slots[i].width, heading);
        } else {
            put_left(at, DIM, slots[i].width - indent, heading);
        }
    }
    next_line(at);
}

/* The headings and at most `rows` rows, from the first in sight; leaves the pen below them. */
static void draw_table(pen *at, int rows, const retecs_panel *panel, const explorer_model *model) {
    slot *const slots = allocate(panel->column_count, sizeof *slots, NULL);
    if (!slots)
        return;
    lay_out(panel, at->area.w, slots);
    if (table_has_headings(panel))
        draw_headings(at, panel, slots);
    for (size_t row = panel->first_seen; row < panel->row_count && rows > 0;
         row++, rows--, next_line(at)) {
        for (size_t i = 0; i < panel->rows[row].count; i++) {
            at->x = slots[i].x;
            draw_cell(at, slots[i].width, panel, panel_cell_at(panel, row, i), model);
        }
    }
    free(slots);
}

/* ---- Draws any agent's panels and sentences, from the data that the agent gives. */

enum { USUAL_HEIGHT = 15, ACTION_WIDTH = 14 };

_Static_assert((int)PHASE_LEARN == (int)RETECS_PHASE_LEARN && NO_ROW == RETECS_NO_ROW,
               "agents get these as they are");

/* What stands for `{name}`; it takes a number from `*next` if it needs one. */
static short_text fill_blank(const char *name, const panel_sentence *sentence, size_t *next) {
    static const char count_of[] = "count ";
    if (strcmp(name, "pick") == 0)
        return short_format("*");
    if (strcmp(name, "part") == 0)
        return short_format(STACK_PART);
    if (strcmp(name, "rest") == 0)
        return short_format(STACK_REST);
    const double value = *next < RETECS_MAX_NUMBERS ? sentence->numbers[(*next)++] : NAN;
    const size_t whole = value > 0 && value < (double)SIZE_MAX ? (size_t)value : 0;
    if (strcmp(name, "number") == 0)
        return format_value(value);
    if (strcmp(name, "rate") == 0)
        return value == floor(value) ? short_format("%.3f", value) : format_value(value);
    if (strcmp(name, "percent") == 0)
        return format_percent(value);
    if (strcmp(name, "count") == 0)
        return short_format("%zu", whole);
    if (strncmp(name, count_of, strlen(count_of)) == 0)
        return counted(whole, name + strlen(count_of));
    return short_format("{%s}", name);
}

static wording word(const retecs_panel *panel, const panel_sentence *sentence) {
    wording result = {""};
    const char *rest = panel_string(panel, sentence->text);
    for (size_t next = 0; sentence->has_numbers;) {
        const char *const open = strchr(rest, '{');
        const char *const close = open ? strchr(open, '}') : NULL;
        if (!close)
            break;
        const short_text name = short_format("%.*s", (int)(close - open - 1), open + 1);
        text_append(result.text, sizeof result.text, "%.*s%s", (int)(open - rest), rest,
                    fill_blank(name.text, sentence, &next).text);
        rest = close + 1;
    }
    text_append(result.text, sizeof result.text, "%s", rest);
    return result;
}

/* As many as fit around the chosen one, each as action, mean and count. */
static void draw_actions(pen *at, int lines, const retecs_panel *panel) {
    const size_t count = panel->action_count;
    const size_t columns = (size_t)MAX(at->area.w / ACTION_WIDTH, 1);
    size_t chosen = 0;
    double best_mean = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (panel->actions[i].chosen)
            chosen = i;
        best_mean = MAX(best_mean, panel->actions[i].mean);
    }
    const size_t most = MIN(count, columns * (size_t)MAX(lines - 1, 1));
    const size_t first = MIN(chosen > most / 2 ? chosen - most / 2 : 0, count - most);
    put(at, DIM, "action mean×count");
    if (most < count)
        say(at, DIM, " (%zu of %zu)", most, count);
    put(at, DIM, ", ◆ best");
    const int top = at->y + 1;
    const int height = (int)((most + columns - 1) / columns);
    for (size_t i = 0; i < most; i++) {
        const panel_action *const action = &panel->actions[first + i];
        const bool best = action->mean == best_mean;
        const role usual = action->count ? TEXT : DIM;
        *at = (pen){at->area, (int)i / height * ACTION_WIDTH, top + (int)i % height};
        say(at, action->chosen ? SELECTED : DIM, "%2zu", first + i);
        say(at, best ? ACCENT : usual, "%s%s×%zu", best ? "◆" : " ",
            format_brief(action->mean).text, action->count);
    }
    *at = (pen){at->area, 0, top + height};
}

static void draw_key_of_heat(pen at, const retecs_panel *panel) {
    draw_heat_key(&at, "low", "high");
    if (panel->heat_scope)
        say(&at, DIM, " %s", panel_string(panel, panel->heat_scope));
    if (panel->heat_missing)
        say(&at, DIM, "; " HEAT_MISSING " %s", panel_string(panel, panel->heat_missing));
}

/* How many of the table's rows fit in a panel of this height. */
static int room_for_rows(const retecs_panel *panel, int height) {
    return height - (int)panel->lines.count - table_has_headings(panel) - panel->has_heat_key;
}

static void draw_contents(pen *at, int height, const retecs_panel *panel,
                          const explorer_model *model) {
    const int end = at->y + height - panel->has_heat_key;
    if (panel->out_of_memory) {
        paragraph(at, WARNING, "Out of memory.");
        return;
    }
    for (size_t i = 0; i < panel->lines.count; i++, next_line(at))
        put(at, role_of_tone(panel->lines.items[i].tone), word(panel, &panel->lines.items[i]).text);
    draw_table(at, room_for_rows(panel, height), panel, model);
    if (panel->action_count)
        draw_actions(at, end - at->y, panel);
    pen notes = *at;
    if (panel->has_heat_key)
        notes.area.h = MIN(notes.area.h, end);
    for (size_t i = 0; i < panel->notes.count; i++)
        paragraph(&notes, DIM, "%s", word(panel, &panel->notes.items[i]).text);
    at->y = notes.y;
    if (!panel->has_heat_key || !panel->row_count)
        return;
    draw_key_of_heat((pen){at->area, 1, end}, panel);
    at->y = end + 1;
}

/* Asks the agent as it is in `phase`, for a panel that would fill `room` from row `first` on. */
static retecs_panel ask(const explorer_model *model, retecs_panel_filler *fill, size_t phase,
                        rect room, size_t first) {
    const void *const agent =
        phase == PHASE_LEARN ? model->run->agent : timeline_agent_before(model->current->timeline);
    retecs_question question =
        question_about(model->run, model->record, (retecs_phase)phase, model->row);
    question.shown = model->shown;
    question.shown_count = model->shown_count;
    question.width = MAX(room.w, 0);
    question.height = MAX(room.h, 0);
    return panel_ask(fill, agent, &question, first);
}

static size_t last_scroll(size_t count, int height) {
    return count - MIN(count, (size_t)MAX(height, 1));
}

size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height) {
    *scroll = MIN(*scroll, last_scroll(count, height));
    const size_t first = *scroll;
    const size_t end = MIN(count, first + (size_t)MAX(height, 0));
    if (end - first < count) {
        put_at_end(bottom_edge(inside), DIM,
                   short_format(" %zu–%zu of %zu, PgDn ", first + 1, end, count).text);
    }
    return first;
}

int panel_height(const retecs_panel_type *type) {
    return type->height > 0 ? type->height : USUAL_HEIGHT;
}

void draw_agent_panel(const explorer_model *model, const retecs_panel_type *type, size_t *scroll,
                      rect area) {
    const bool scrolls = !(type->flags & RETECS_NO_SCROLLING);
    const rect room = {.w = area.w - 2, .h = area.h - 2};
    retecs_panel panel = ask(model, type->fill, model->at.phase, room, scrolls ? *scroll : 0);
    const size_t last = last_scroll(panel.row_count, room_for_rows(&panel, room.h));
    if (panel.first_seen >
        last) { /* the agent may have left out the rows that now come into sight */
        panel_free(&panel);
        panel = ask(model, type->fill, model->at.phase, room, last);
    }
    const rect inside = draw_pane(area, "%s", word(&panel, &panel.title).text);
    if (scrolls)
        panel_first_line(scroll, inside, panel.row_count, room_for_rows(&panel, inside.h));
    pen at = pen_in(inside);
    draw_contents(&at, inside.h, &panel, model);
    panel_offer_figure(&panel, word(&panel, &panel.title).text, room_for_rows(&panel, inside.h),
                       model, area);
    panel_free(&panel);
}

void draw_agent_reasons(const explorer_model *model, retecs_panel_filler *why, pen *at, int lines) {
    retecs_panel panel = ask(model, why, PHASE_PRIORITIZE, (rect){.w = at->area.w, .h = lines}, 0);
    draw_contents(at, lines, &panel, model);
    panel_free(&panel);
}

/* Joins a panel's notes, and frees it. */
static wording take_notes(retecs_panel panel) {
    wording words = {""};
    for (size_t i = 0; i < panel.notes.count; i++) {
        text_append(words.text, sizeof words.text, "%s%s", i ? " " : "",
                    word(&panel, &panel.notes.items[i]).text);
    }
    panel_free(&panel);
    return words;
}

wording agent_words(const explorer_model *model) {
    return take_notes(ask(model, agent_description(model_settings(model)->agent).tell,
                          model->at.phase, (rect){0}, 0));
}

bool agent_shows_update(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    return model->at.phase == PHASE_LEARN && settings_learn(settings) &&
           agent_description(settings->agent).update;
}

wording agent_update(const explorer_model *model, size_t row) {
    if (!agent_shows_update(model) || row == NO_ROW)
        return (wording){""};
    const retecs_record *const record = model->record;
    retecs_question question = question_about(model->run, record, RETECS_PHASE_LEARN, row);
    question.shown = model->shown;
    question.shown_count = model->shown_count;
    const retecs_outcome outcome = {record->priority, record->reward, record->rank};
    retecs_panel panel = panel_ask(NULL, NULL, &question, 0);
    agent_description(model_settings(model)->agent)
        .update(timeline_agent_before(model->current->timeline), model->run->agent, &question,
                &outcome, &panel);
    return take_notes(panel);
}
