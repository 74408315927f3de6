#include "tui/header_line.h"

#include <inttypes.h>
#include <string.h>

#include "explorer/describe.h"
#include "tui/widgets/widgets.h"

/* These are widths in cells. */
enum {
    WIDTH_FOR_SETTINGS = 64, /* a narrower line shows only the data set and the agent */
    ROOM_FOR_CHANGES = 10,   /* with less, only a + says that settings were changed */
    LEAST_NAME = 8,
    LEAST_FORMULA = 6,
    SHORT_FORMULA = 16, /* a formula is not cut below this for the sake of the changes */
    GAP = 3,            /* what sets one part off from the next */
    SEPARATORS = 6      /* the spaces and the dot before the name, the agent and the formula */
};

enum { CHANGES_SIZE = 200 };

static bool follows_policy(const retecs_settings *settings) {
    return settings->agent->flags & FOLLOWS_POLICY;
}

static const char *formula_of(const retecs_settings *settings) {
    return follows_policy(settings) ? settings->policy : settings->reward;
}

static void append_preset(const retecs_settings *settings, const char *label, char *text,
                          size_t size) {
    if (!settings->preset)
        return;
    const setting *const preset = setting_find_built_in("preset", NULL);
    text_append(text, size, " · %s%s", label, setting_format(preset, settings).text);
}

/* Appends whether the agent learns, what it knows, and the seed. */
static void append_learning(const retecs_settings *settings, const char *knowledge, char *text,
                            size_t size) {
    if (settings->learn == LEARN_OFF)
        text_append(text, size, " · frozen");
    text_append(text, size, " · %s · seed %" PRIu64, knowledge, settings->seed);
}

/* Draws the long form, which says what each word is. Returns false, with nothing drawn, if that
 * does not fit. */
static bool draw_spelled_out(const explorer_model *model, pen *at) {
    static const char *const knows[] = {
        [KNOWLEDGE_RECORDED] = "knows the file's recorded results",
        [KNOWLEDGE_PAST] = "knows all past results",
        [KNOWLEDGE_OBSERVED] = "knows only observed results",
    };
    const retecs_settings *const settings = model_settings(model);
    const char *const formula_kind = follows_policy(settings) ? "policy" : "reward";

    char text[2 * MAX_FORMULA] = "";
    text_append(text, sizeof text, " retecs  %s  agent %s · %s %s", model->input->data->name,
                agent_label(settings).text, formula_kind, formula_of(settings));
    append_preset(settings, "preset ", text, sizeof text);
    /* The welcome needs no more than the agent and its formula. */
    if (!model->welcoming)
        append_learning(settings, knows[settings->knowledge], text, sizeof text);

    char changes[CHANGES_SIZE];
    describe_changes(settings, changes, sizeof changes);
    if (changes[0])
        text_append(text, sizeof text, " ·%s", changes);

    if (text_width(text) > room_right(at))
        return false;
    put(at, HEADER, text);
    return true;
}

static void draw_name_and_agent(const explorer_model *model, pen *at) {
    const short_text agent = agent_label(model_settings(model));
    put(at, HEADER, " ");

    const int room = room_right(at) - text_width(agent.text) - GAP;
    put_short(at, HEADER, MAX(room, LEAST_NAME), model->input->data->name);
    say(at, HEADER, "  %s", agent.text);
}

static void draw_changes(const retecs_settings *settings, pen *at) {
    if (room_right(at) < ROOM_FOR_CHANGES) {
        put(at, HEADER, " +");
        return;
    }

    put(at, HEADER, " ·");
    char changes[CHANGES_SIZE];
    describe_changes(settings, changes, MIN((size_t)room_right(at), sizeof changes));
    put(at, HEADER, changes);
}

/* Returns how much of `room` is kept for the changed settings. Only a long formula is shortened to
 * list them, but their + always has its place. */
static int room_kept_for_changes(int room, int name_width, int formula_width) {
    const int spare = room - name_width - MIN(formula_width, SHORT_FORMULA);
    return spare >= ROOM_FOR_CHANGES ? ROOM_FOR_CHANGES : text_width(" +");
}

/* Returns how much of `room` the formula gets. It takes what the name leaves over, but may always
 * have half. */
static int room_for_formula(int room, int name_width, int formula_width) {
    const int half = MAX(room / 2, LEAST_FORMULA);
    const int allowed = MAX(room - name_width, half);
    return MIN(formula_width, allowed);
}

/* Draws the settings without their names. The data set's name and the formula share the room that
 * the others leave. */
static void draw_abridged(const explorer_model *model, pen *at) {
    const retecs_settings *const settings = model_settings(model);
    const char *const name = model->input->data->name;
    const short_text agent = agent_label(settings);
    char details[120] = "";
    append_preset(settings, "", details, sizeof details);
    append_learning(settings, knowledge_name_at(settings->knowledge), details, sizeof details);
    char changes[CHANGES_SIZE];
    describe_changes(settings, changes, sizeof changes);

    const int fixed_width = text_width(agent.text) + text_width(details) + SEPARATORS;
    const int name_width = text_width(name);
    const int formula_width = text_width(formula_of(settings));
    const int changes_width = changes[0] ? text_width(changes) + GAP : 0;
    const int spare = room_right(at) - fixed_width - name_width - formula_width - changes_width;
    if (spare >= text_width(" retecs "))
        put(at, HEADER, " retecs ");

    int room = room_right(at) - fixed_width;
    if (changes[0])
        room -= room_kept_for_changes(room, name_width, formula_width);
    const int formula_room = room_for_formula(room, name_width, formula_width);

    put(at, HEADER, " ");
    put_short(at, HEADER, MAX(room - formula_room, LEAST_NAME), name);
    say(at, HEADER, "  %s · ", agent.text);
    put_short(at, HEADER, formula_room, formula_of(settings));
    put(at, HEADER, details);
    if (changes[0])
        draw_changes(settings, at);
}

/* Draws the history's own label for the cycle, if that is more than its number and fits. */
static void draw_cycle_label(const explorer_model *model, pen at) {
    const char *const label = history_cycle_label(model->history, model->at.cycle - 1);
    const bool is_only_number = strcmp(label, number_text((double)model->at.cycle).text) == 0;
    if (!is_only_number && room_right(&at) > text_width(label) + GAP)
        put_at_end(at, HEADER, label);
}

/* Colours the line and draws the cycle's number at its end. Returns the width that this takes. */
static int draw_cycle_number(const explorer_model *model, rect area) {
    const char *const edited = model_settings(model)->edits.count ? " edited ·" : "";
    const short_text number =
        short_format("%s cycle %zu/%zu ", edited, model->at.cycle, model->history->cycles);

    pen at = pen_in(area);
    repeat(&at, HEADER, " ", area.w);
    put_at_end(at, HEADER, number.text);
    return text_width(number.text);
}

void draw_header_line(const explorer_model *model, rect area) {
    pen at = pen_in(area);
    at.area.w -= draw_cycle_number(model, area);

    if (draw_spelled_out(model, &at)) {
        draw_cycle_label(model, at);
    } else if (area.w >= WIDTH_FOR_SETTINGS) {
        draw_abridged(model, &at);
        draw_cycle_label(model, at);
    } else {
        draw_name_and_agent(model, &at);
    }
}
