#include "tui/widgets/panel.h"

#include <math.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/panel_figure.h"
#include "tui/widgets/panel_table.h"
#include "tui/widgets/widgets.h"

enum { USUAL_HEIGHT = 15, ACTION_WIDTH = 14 };

_Static_assert((int)PHASE_LEARN == (int)RETECS_PHASE_LEARN && NO_ROW == RETECS_NO_ROW,
               "agents get these as they are");

/* The glyph that stands for `{name}` in a sentence, or NULL if that blank is for a number. */
static const char *glyph_for_blank(const char *name) {
    if (strcmp(name, "pick") == 0)
        return "*";
    if (strcmp(name, "part") == 0)
        return STACK_PART;
    if (strcmp(name, "rest") == 0)
        return STACK_REST;
    return NULL;
}

/* Writes a number as the blank `{name}` asks. A blank of an unknown name stays as it is. */
static short_text number_for_blank(const char *name, double value) {
    static const char count_of[] = "count ";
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

/* What stands for `{name}`. A blank for a number takes the one at `*next`, and moves that index
 * on. */
static short_text fill_blank(const char *name, const panel_sentence *sentence, size_t *next) {
    const char *const glyph = glyph_for_blank(name);
    if (glyph)
        return short_format("%s", glyph);
    if (*next >= RETECS_MAX_NUMBERS)
        return number_for_blank(name, NAN);
    const double value = sentence->numbers[*next];
    (*next)++;
    return number_for_blank(name, value);
}

/* Appends the sentence up to the end of its last blank, with the blanks filled in. Returns the rest
 * of the text. */
static const char *append_filled(wording *words, const char *text, const panel_sentence *sentence) {
    size_t next_number = 0;
    for (;;) {
        const char *const open = strchr(text, '{');
        const char *const close = open ? strchr(open, '}') : NULL;
        if (!close)
            return text;
        const short_text name = short_format("%.*s", (int)(close - open - 1), open + 1);
        const short_text filling = fill_blank(name.text, sentence, &next_number);
        text_append(words->text, sizeof words->text, "%.*s%s", (int)(open - text), text,
                    filling.text);
        text = close + 1;
    }
}

static wording wording_of(const retecs_panel *panel, const panel_sentence *sentence) {
    wording words = {""};
    const char *rest = panel_string(panel, sentence->text);
    if (sentence->has_numbers)
        rest = append_filled(&words, rest, sentence);
    text_append(words.text, sizeof words.text, "%s", rest);
    return words;
}

/* The first of the `listed` actions around the chosen one. */
static size_t first_action_listed(const retecs_panel *panel, size_t listed) {
    size_t chosen = 0;
    for (size_t i = 0; i < panel->action_count; i++) {
        if (panel->actions[i].chosen)
            chosen = i;
    }
    const size_t first = chosen > listed / 2 ? chosen - listed / 2 : 0;
    return MIN(first, panel->action_count - listed);
}

static double best_mean_of(const retecs_panel *panel) {
    double best = -INFINITY;
    for (size_t i = 0; i < panel->action_count; i++)
        best = MAX(best, panel->actions[i].mean);
    return best;
}

static void put_action(pen *at, size_t index, const panel_action *action, double best_mean) {
    const role index_style = action->chosen ? SELECTED : DIM;
    say(at, index_style, "%2zu", index);

    role style = action->count ? TEXT : DIM;
    const char *sign = " ";
    if (action->mean == best_mean) {
        style = ACCENT;
        sign = "◆";
    }
    say(at, style, "%s%s×%zu", sign, format_brief(action->mean).text, action->count);
}

/* Lists as many actions as fit around the chosen one, down one column after the other. */
static void draw_actions(pen *at, int lines, const retecs_panel *panel) {
    const size_t columns = (size_t)MAX(at->area.w / ACTION_WIDTH, 1);
    const size_t room = columns * (size_t)MAX(lines - 1, 1);
    const size_t listed = MIN(panel->action_count, room);
    put(at, DIM, "action mean×count");
    if (listed < panel->action_count)
        say(at, DIM, " (%zu of %zu)", listed, panel->action_count);
    put(at, DIM, ", ◆ best");
    next_line(at);

    const size_t first = first_action_listed(panel, listed);
    const double best_mean = best_mean_of(panel);
    const int height = (int)((listed + columns - 1) / columns);
    for (size_t i = 0; i < listed; i++) {
        const int column = (int)i / height;
        pen place = {at->area, column * ACTION_WIDTH, at->y + (int)i % height};
        put_action(&place, first + i, &panel->actions[first + i], best_mean);
    }
    at->y += height;
}

static void draw_key_of_heat(pen at, const retecs_panel *panel) {
    draw_heat_key(&at, "low", "high");
    if (panel->heat_scope)
        say(&at, DIM, " %s", panel_string(panel, panel->heat_scope));
    if (panel->heat_missing)
        say(&at, DIM, "; " HEAT_MISSING " %s", panel_string(panel, panel->heat_missing));
}

/* The key to the heat takes a panel's last line. */
static int height_above_key(const retecs_panel *panel, int height) {
    return panel->has_heat_key ? height - 1 : height;
}

/* How many of the table's rows fit in a panel of this height. */
static int room_for_rows(const retecs_panel *panel, int height) {
    const int room = height_above_key(panel, height) - (int)panel->lines.count;
    return panel_has_headings(panel) ? room - 1 : room;
}

/* The notes stop short of line `end` only if the key to the heat stands there. */
static void draw_notes(pen *at, int end, const retecs_panel *panel) {
    pen notes = *at;
    if (panel->has_heat_key)
        notes.area.h = MIN(notes.area.h, end);
    for (size_t i = 0; i < panel->notes.count; i++)
        paragraph(&notes, DIM, "%s", wording_of(panel, &panel->notes.items[i]).text);
    at->y = notes.y;
}

static void draw_contents(pen *at, int height, const retecs_panel *panel,
                          const explorer_model *model) {
    if (panel->out_of_memory) {
        paragraph(at, WARNING, "Out of memory.");
        return;
    }

    const int end = at->y + height_above_key(panel, height);
    for (size_t i = 0; i < panel->lines.count; i++) {
        const panel_sentence *const line = &panel->lines.items[i];
        put(at, role_of_tone(line->tone), wording_of(panel, line).text);
        next_line(at);
    }
    draw_panel_table(at, room_for_rows(panel, height), panel, model);
    if (panel->action_count)
        draw_actions(at, end - at->y, panel);
    draw_notes(at, end, panel);

    if (panel->has_heat_key && panel->row_count) {
        draw_key_of_heat((pen){at->area, 1, end}, panel);
        at->y = end + 1;
    }
}

static retecs_question question_in(const explorer_model *model, size_t phase, size_t row) {
    retecs_question question = question_about(model->run, model->record, (retecs_phase)phase, row);
    question.shown = model->listed_rows;
    question.shown_count = model->listed_count;
    return question;
}

/* Asks the agent as it is in `phase`, for a panel that would fill `room` from row `first` on. */
static retecs_panel ask(const explorer_model *model, retecs_panel_filler *fill, size_t phase,
                        rect room, size_t first) {
    const void *const agent = phase == PHASE_LEARN
                                  ? model->run->agent
                                  : timeline_agent_before(model->shown_run->timeline);
    retecs_question question = question_in(model, phase, model->row);
    question.width = MAX(room.w, 0);
    question.height = MAX(room.h, 0);
    return panel_ask(fill, agent, &question, first);
}

/* The first line in sight when `count` lines are scrolled to their end. */
static size_t last_scroll(size_t count, int height) {
    const size_t in_sight = (size_t)MAX(height, 1);
    return count > in_sight ? count - in_sight : 0;
}

size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height) {
    const size_t last = last_scroll(count, height);
    const size_t first = MIN(*scroll, last);
    const size_t end = MIN(count, first + (size_t)MAX(height, 0));
    if (end - first < count) {
        const short_text range = short_format(" %zu–%zu of %zu, PgDn ", first + 1, end, count);
        put_at_end(bottom_edge(inside), DIM, range.text);
    }
    *scroll = first;
    return first;
}

int panel_height(const retecs_panel_type *type) {
    return type->height > 0 ? type->height : USUAL_HEIGHT;
}

/* Asks for a panel from row `first` on. If that is too far down, it asks again from the last
 * possible row, since the agent may have left out the rows that then come into sight. */
static retecs_panel ask_within_range(const explorer_model *model, retecs_panel_filler *fill,
                                     rect room, size_t first) {
    retecs_panel panel = ask(model, fill, model->at.phase, room, first);
    const size_t last = last_scroll(panel.row_count, room_for_rows(&panel, room.h));
    if (panel.first_seen <= last)
        return panel;
    panel_free(&panel);
    return ask(model, fill, model->at.phase, room, last);
}

void draw_agent_panel(const explorer_model *model, const retecs_panel_type *type, size_t *scroll,
                      rect area) {
    const bool scrolls = !(type->flags & RETECS_NO_SCROLLING);
    const size_t first = scrolls ? *scroll : 0;
    const rect room = {.w = area.w - 2, .h = area.h - 2};
    retecs_panel panel = ask_within_range(model, type->fill, room, first);

    const wording title = wording_of(&panel, &panel.title);
    const rect inside = draw_pane(area, "%s", title.text);
    const int rows = room_for_rows(&panel, inside.h);
    if (scrolls)
        panel_first_line(scroll, inside, panel.row_count, rows);
    pen at = pen_in(inside);
    draw_contents(&at, inside.h, &panel, model);
    panel_offer_figure(&panel, title.text, rows, model, area);
    panel_free(&panel);
}

void draw_agent_reasons(const explorer_model *model, retecs_panel_filler *why, pen *at, int lines) {
    const rect room = {.w = at->area.w, .h = lines};
    retecs_panel panel = ask(model, why, PHASE_PRIORITIZE, room, 0);
    draw_contents(at, lines, &panel, model);
    panel_free(&panel);
}

/* Joins a panel's notes, and frees it. */
static wording take_notes(retecs_panel panel) {
    wording words = {""};
    for (size_t i = 0; i < panel.notes.count; i++) {
        const char *const separator = i > 0 ? " " : "";
        const wording note = wording_of(&panel, &panel.notes.items[i]);
        text_append(words.text, sizeof words.text, "%s%s", separator, note.text);
    }
    panel_free(&panel);
    return words;
}

wording agent_words(const explorer_model *model) {
    retecs_panel_filler *const tell = agent_description(model_settings(model)->agent).tell;
    return take_notes(ask(model, tell, model->at.phase, (rect){0}, 0));
}

bool agent_shows_update(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    return model->at.phase == PHASE_LEARN && settings_allow_learning(settings) &&
           agent_description(settings->agent).update;
}

wording agent_update(const explorer_model *model, size_t row) {
    if (!agent_shows_update(model) || row == NO_ROW)
        return (wording){""};

    const retecs_record *const record = model->record;
    const retecs_question question = question_in(model, PHASE_LEARN, row);
    const retecs_outcome outcome = {record->priority, record->reward, record->rank};
    const retecs_described_agent description = agent_description(model_settings(model)->agent);
    const void *const before = timeline_agent_before(model->shown_run->timeline);
    const void *const after = model->run->agent;

    /* Without a filler, the panel starts empty. */
    retecs_panel panel = panel_ask(NULL, NULL, &question, 0);
    description.update(before, after, &question, &outcome, &panel);
    return take_notes(panel);
}
