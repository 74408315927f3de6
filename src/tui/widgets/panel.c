#include "tui/widgets/panel.h"

#include <math.h>
#include <string.h>

#include "engine/description.h"
#include "tui/widgets/panel_table.h"
#include "tui/widgets/widgets.h"

enum { USUAL_HEIGHT = 15, ACTION_WIDTH = 14 };

_Static_assert((int)PHASE_LEARN == (int)RETECS_PHASE_LEARN && NO_ROW == RETECS_NO_ROW, "agents get these as they are");

/* What stands for `{name}`; it takes a number from `*next` if it needs one. */
static short_text fill_blank(const char *name, const panel_sentence *sentence, size_t *next) {
    static const char count_of[] = "count ";
    if (strcmp(name, "pick") == 0) return short_format("*");
    if (strcmp(name, "part") == 0) return short_format(STACK_PART);
    if (strcmp(name, "rest") == 0) return short_format(STACK_REST);
    const double value = *next < RETECS_MAX_NUMBERS ? sentence->numbers[(*next)++] : NAN;
    const size_t whole = value > 0 && value < (double)SIZE_MAX ? (size_t)value : 0;
    if (strcmp(name, "number") == 0) return format_value(value);
    if (strcmp(name, "rate") == 0) return value == floor(value) ? short_format("%.3f", value) : format_value(value);
    if (strcmp(name, "percent") == 0) return format_percent(value);
    if (strcmp(name, "count") == 0) return short_format("%zu", whole);
    if (strncmp(name, count_of, strlen(count_of)) == 0) return counted(whole, name + strlen(count_of));
    return short_format("{%s}", name);
}

static wording word(const retecs_panel *panel, const panel_sentence *sentence) {
    wording result = {""};
    const char *rest = panel_string(panel, sentence->text);
    for (size_t next = 0; sentence->has_numbers;) {
        const char *const open = strchr(rest, '{'), *const close = open ? strchr(open, '}') : NULL;
        if (!close) break;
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
    const size_t count = panel->action_count, columns = (size_t)MAX(at->area.w / ACTION_WIDTH, 1);
    size_t chosen = 0;
    double best_mean = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (panel->actions[i].chosen) chosen = i;
        best_mean = MAX(best_mean, panel->actions[i].mean);
    }
    const size_t most = MIN(count, columns * (size_t)MAX(lines - 1, 1));
    const size_t first = MIN(chosen > most / 2 ? chosen - most / 2 : 0, count - most);
    put(at, DIM, "action mean×count");
    if (most < count) say(at, DIM, " (%zu of %zu)", most, count);
    put(at, DIM, ", ◆ best");
    const int top = at->y + 1, height = (int)((most + columns - 1) / columns);
    for (size_t i = 0; i < most; i++) {
        const panel_action *const action = &panel->actions[first + i];
        const bool best = action->mean == best_mean;
        const role usual = action->count ? TEXT : DIM;
        *at = (pen){at->area, (int)i / height * ACTION_WIDTH, top + (int)i % height};
        say(at, action->chosen ? SELECTED : DIM, "%2zu", first + i);
        say(at, best ? ACCENT : usual, "%s%s×%zu", best ? "◆" : " ", format_brief(action->mean).text, action->count);
    }
    *at = (pen){at->area, 0, top + height};
}

static void draw_heat_key(pen at, const retecs_panel *panel) {
    put(&at, DIM, "low ");
    for (int level = 0; level < HEAT_LEVELS; level++) draw_heat(&at, 1, (level + 0.5) / HEAT_LEVELS);
    put(&at, DIM, " high");
    if (panel->heat_scope) say(&at, DIM, " %s", panel_string(panel, panel->heat_scope));
    if (panel->heat_missing) say(&at, DIM, "; " HEAT_MISSING " %s", panel_string(panel, panel->heat_missing));
}

/* How many of the table's rows fit in a panel of this height. */
static int room_for_rows(const retecs_panel *panel, int height) {
    return height - (int)panel->lines.count - table_has_headings(panel) - panel->has_heat_key;
}

static void draw_contents(pen *at, int height, const retecs_panel *panel, const explorer_model *model) {
    const int end = at->y + height - panel->has_heat_key;
    if (panel->out_of_memory) {
        paragraph(at, WARNING, "Out of memory.");
        return;
    }
    for (size_t i = 0; i < panel->lines.count; i++, next_line(at))
        put(at, role_of_tone(panel->lines.items[i].tone), word(panel, &panel->lines.items[i]).text);
    draw_table(at, room_for_rows(panel, height), panel, model);
    if (panel->action_count) draw_actions(at, end - at->y, panel);
    pen notes = *at;
    if (panel->has_heat_key) notes.area.h = MIN(notes.area.h, end);
    for (size_t i = 0; i < panel->notes.count; i++)
        paragraph(&notes, DIM, "%s", word(panel, &panel->notes.items[i]).text);
    at->y = notes.y;
    if (!panel->has_heat_key || !panel->row_count) return;
    draw_heat_key((pen){at->area, 1, end}, panel);
    at->y = end + 1;
}

/* Asks the agent as it is in `phase`, for a panel that would fill `room` from row `first` on. */
static retecs_panel ask(const explorer_model *model, retecs_panel_filler *fill, size_t phase, rect room, size_t first) {
    const void *const agent =
        phase == PHASE_LEARN ? model->run->agent : timeline_agent_before(model->current->timeline);
    retecs_question question = question_about(model->run, model->record, (retecs_phase)phase, model->row);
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
    const size_t first = *scroll, end = MIN(count, first + (size_t)MAX(height, 0));
    if (end - first < count)
        put_at_end(box_bottom(inside), DIM, short_format(" %zu–%zu of %zu, PgDn ", first + 1, end, count).text);
    return first;
}

int panel_height(const retecs_panel_type *type) {
    return type->height > 0 ? type->height : USUAL_HEIGHT;
}

void draw_agent_panel(const explorer_model *model, const retecs_panel_type *type, size_t *scroll, rect area) {
    const bool scrolls = !(type->flags & RETECS_NO_SCROLLING);
    const rect room = {.w = area.w - 2, .h = area.h - 2};
    retecs_panel panel = ask(model, type->fill, model->at.phase, room, scrolls ? *scroll : 0);
    const size_t last = last_scroll(panel.row_count, room_for_rows(&panel, room.h));
    if (panel.first_seen > last) { /* the agent may have left out the rows that now come into sight */
        panel_free(&panel);
        panel = ask(model, type->fill, model->at.phase, room, last);
    }
    const rect inside = draw_box(area, "%s", word(&panel, &panel.title).text);
    if (scrolls) panel_first_line(scroll, inside, panel.row_count, room_for_rows(&panel, inside.h));
    pen at = pen_in(inside);
    draw_contents(&at, inside.h, &panel, model);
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
    for (size_t i = 0; i < panel.notes.count; i++)
        text_append(words.text, sizeof words.text, "%s%s", i ? " " : "", word(&panel, &panel.notes.items[i]).text);
    panel_free(&panel);
    return words;
}

wording agent_words(const explorer_model *model) {
    return take_notes(ask(model, agent_description(model_settings(model)->agent).tell, model->at.phase, (rect){0}, 0));
}

bool agent_shows_update(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    return model->at.phase == PHASE_LEARN && settings_learn(settings) && !model->run->frozen &&
           agent_description(settings->agent).update;
}

wording agent_update(const explorer_model *model, size_t row) {
    if (!agent_shows_update(model) || row == NO_ROW) return (wording){""};
    const retecs_record *const record = model->record;
    retecs_question question = question_about(model->run, record, RETECS_PHASE_LEARN, row);
    question.shown = model->shown;
    question.shown_count = model->shown_count;
    const retecs_outcome outcome = {record->priority, record->reward, record->rank};
    retecs_panel panel = panel_ask(NULL, NULL, &question, 0);
    agent_description(model_settings(model)->agent)
        .update(timeline_agent_before(model->current->timeline), model->run->agent, &question, &outcome, &panel);
    return take_notes(panel);
}
