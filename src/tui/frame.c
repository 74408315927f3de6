#include "tui/frame.h"

#include <inttypes.h>
#include <string.h>

#include "explorer/describe.h"
#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/tour.h"
#include "tui/views/board.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    LEAST_WIDTH = 40,
    LEAST_HEIGHT = 10,
    LEAST_ABOVE_LESSON = 16,
    ROOM_FOR_CHANGES = 10,
    MOST_CHANGES = 200,
    WIDTH_FOR_SETTINGS = 64,
    LEAST_NAME = 8,
    LEAST_FORMULA = 16
};

static void draw_changes(const retecs_settings *settings, pen *at) {
    char changes[MOST_CHANGES] = " +";
    if (room_right(at) >= ROOM_FOR_CHANGES) {
        put(at, HEADER, " ·");
        describe_changes(settings, changes, MIN((size_t)room_right(at), sizeof changes));
    }
    put(at, HEADER, changes);
}

/* Says what each word is, if all of that fits. The welcome needs no more than the first two. */
static bool draw_spelled_out(const explorer_model *model, pen *at) {
    static const char *const knows[] = {[KNOWLEDGE_RECORDED] = "knows the file's recorded results",
                                        [KNOWLEDGE_PAST] = "knows all past results",
                                        [KNOWLEDGE_OBSERVED] = "knows only observed results"};
    const retecs_settings *const settings = model_settings(model);
    const bool is_policy = settings->agent->flags & FOLLOWS_POLICY;
    char text[2 * MAX_FORMULA] = "";
    char changes[MOST_CHANGES];
    text_append(text, sizeof text, " retecs  %s  agent %s · %s %s", model->input->data->name,
                agent_label(settings).text, is_policy ? "policy" : "reward",
                is_policy ? settings->policy : settings->reward);
    if (settings->preset) {
        text_append(text, sizeof text, " · preset %s",
                    setting_format(setting_find("preset", NULL), settings).text);
    }
    if (!model->welcoming) {
        text_append(text, sizeof text, "%s · %s · seed %" PRIu64,
                    settings->learn == LEARN_OFF ? " · frozen" : "", knows[settings->knowledge],
                    settings->seed);
    }
    describe_changes(settings, changes, sizeof changes);
    text_append(text, sizeof text, "%s%s", changes[0] ? " ·" : "", changes);
    if (text_width(text) > room_right(at))
        return false;
    put(at, HEADER, text);
    return true;
}

static void draw_cycle_label(const explorer_model *model, pen at) {
    const char *const label = history_cycle_label(model->history, model->at.cycle - 1);
    if (strcmp(label, number_text((double)model->at.cycle).text) != 0 &&
        room_right(&at) > text_width(label) + 3)
        put_at_end(at, HEADER, label);
}

static void draw_header(const explorer_model *model, rect area) {
    const retecs_settings *const settings = model_settings(model);
    const short_text place =
        short_format("%s cycle %zu/%zu ", settings->edits.count ? " edited ·" : "", model->at.cycle,
                     model->history->cycles);
    const short_text agent = agent_label(settings);
    char rest[120] = "";
    if (settings->preset) {
        text_append(rest, sizeof rest, " · %s",
                    setting_format(setting_find("preset", NULL), settings).text);
    }
    text_append(rest, sizeof rest, "%s · %s · seed %" PRIu64,
                settings->learn == LEARN_OFF ? " · frozen" : "",
                knowledge_name_at(settings->knowledge), settings->seed);
    pen at = pen_in(area);
    repeat(&at, HEADER, " ", area.w);
    put_at_end(at, HEADER, place.text);
    at = pen_in(area);
    at.area.w -= text_width(place.text);
    if (draw_spelled_out(model, &at)) {
        draw_cycle_label(model, at);
        return;
    }
    if (area.w < WIDTH_FOR_SETTINGS) {
        put(&at, HEADER, " ");
        put_short(&at, HEADER, MAX(room_right(&at) - text_width(agent.text) - 3, LEAST_NAME),
                  model->input->data->name);
        say(&at, HEADER, "  %s", agent.text);
        return;
    }
    const char *const formula_text =
        settings->agent->flags & FOLLOWS_POLICY ? settings->policy : settings->reward;
    const int fixed = text_width(agent.text) + text_width(rest) + 6;
    const int name = text_width(model->input->data->name);
    const int reward_length = text_width(formula_text);
    char changes[MOST_CHANGES];
    describe_changes(settings, changes, sizeof changes);
    const int changes_width = changes[0] ? text_width(changes) + 3 : 0;
    if (at.area.w - fixed - name - reward_length - changes_width >= 8)
        put(&at, HEADER, " retecs ");
    /* Only a long formula makes way for them, but their sign always has its place. */
    const bool room_for_changes =
        room_right(&at) - fixed - name - MIN(reward_length, LEAST_FORMULA) >= ROOM_FOR_CHANGES;
    const int kept_free = room_for_changes ? ROOM_FOR_CHANGES : text_width(" +");
    const int room = room_right(&at) - fixed - (changes[0] ? kept_free : 0);
    const int reward_width = MIN(reward_length, MAX(room - name, MAX(room / 2, 6)));
    put(&at, HEADER, " ");
    put_short(&at, HEADER, MAX(room - reward_width, LEAST_NAME), model->input->data->name);
    say(&at, HEADER, "  %s · ", agent.text);
    put_short(&at, HEADER, reward_width, formula_text);
    put(&at, HEADER, rest);
    if (changes[0])
        draw_changes(settings, &at);
    draw_cycle_label(model, at);
}

static void click_view(app *self, size_t index) {
    app_show_view(self, index);
}

static const view *view_of_tab(const app *self, size_t index) {
    return index == SWEEP_TAB && self->model->game.on ? &board_view : views[index];
}

/* Returns the width that they take. The first `titled` have their titles, as has the shown one. */
static int write_tabs(const app *self, pen at, size_t titled) {
    for (size_t index = 0; index < view_count; index++) {
        if (!app_has_tab(self, index))
            continue;
        const int start = at.x;
        const bool shown = index == app_shown_tab(self);
        const bool named = shown || index < titled;
        say(&at, shown ? ACCENT : DIM, "%s%zu", shown ? "[" : " ", index + 1);
        say(&at, shown ? ACCENT : DIM, "%s%s%s", named ? " " : "",
            named ? view_of_tab(self, index)->title : "", shown ? "]" : " ");
        on_click(just_written(&at, at.x - start), click_view, index, 0);
    }
    return at.x;
}

static void draw_tabs(const app *self, rect area) {
    const explorer_model *const model = self->model;
    const int room = area.w - write_tabs(self, pen_in((rect){0}), view_count);
    char status[120] = "";
    double share;
    if (work_pending(model)) {
        const char *const doing = work_progress(model, &share);
        text_append(status, sizeof status, "%s %.0f%%%s ", doing, 100 * share,
                    room > 28 ? ", Esc cancels" : " (Esc)");
    } else {
        if (self->recording)
            text_append(status, sizeof status, "recording ");
        if (model->playing)
            text_append(status, sizeof status, "playing  ");
        if (model->at.phase != PHASE_LEARN && !view_of_tab(self, app_shown_tab(self))->shows_phase)
            text_append(status, sizeof status, "[%s] ", phase_name_at(model->at.phase));
        if (model->run_count > 1 && !model->game.in_sight)
            text_append(status, sizeof status, "run %zu/%zu ", model->at.run + 1, model->run_count);
    }
    /* Titles go from the right, so that the other tabs stay under the mouse. */
    size_t titled = view_count;
    while (titled && write_tabs(self, pen_in((rect){0}), titled) + text_width(status) > area.w)
        titled--;
    write_tabs(self, pen_in(area), titled);
    put_at_end(pen_in(area), ACCENT, status);
}

static void click_key(app *self, size_t key) {
    handle_event(self, (event){.key = (int)key});
}

static void draw_key(pen *at, const char *text, int key) {
    const int keys = (int)strcspn(text, " ");
    say(at, KEY, " %.*s", keys, text);
    say(at, DIM, "%s  ", text + keys);
    on_click(just_written(at, text_width(text) + 3), click_key, (size_t)key, 0);
}

static void draw_key_bar(const view *shown, const pane_focus *panes, rect area) {
    pen at = pen_in(area);
    if (panes->focused) {
        draw_key(&at, "W next pane", 'W');
        draw_key(&at, panes->enlarged ? "M restore" : "M enlarge", 'M');
    }
    const int reserved = text_width(" ? help   q quit");
    const size_t own_keys = KEY_BAR_KEYS - (panes->focused ? 2 : 0);
    for (const int *key = shown->key_bar; key < shown->key_bar + own_keys && *key; key++) {
        int amount;
        const action *const offered = action_for_key(shown, *key, &amount);
        if (offered && offered->bar && text_width(offered->bar) + 3 <= room_right(&at) - reserved)
            draw_key(&at, offered->bar, *key);
    }
    draw_key(&at, "? help", '?');
    draw_key(&at, "q quit", 'q');
}

/* A long message covers as much of the view as it needs. */
static void draw_message(const explorer_model *model, rect screen) {
    pen measure = pen_in((rect){.w = screen.w - 1});
    paragraph(&measure, TEXT, "%s", model->message);
    rect area = cut_bottom(&screen, MIN(measure.y, 6));
    canvas_blank(area);
    cut_left(&area, 1);
    pen at = pen_in(area);
    paragraph(&at, model->message_is_error ? WARNING : ACCENT, "%s", model->message);
}

static void draw_caution(const explorer_model *model, rect *area) {
    char text[200];
    if (!model_caution(model, text, sizeof text))
        return;
    pen at = pen_in(cut_top(area, 1));
    put(&at, WARNING, " ! ");
    put_short(&at, WARNING, room_right(&at), text);
}

void draw_screen(app *self) {
    const explorer_model *const model = self->model;
    const rect screen = canvas_begin();
    clicks_forget();
    why_pane_forget();
    rect rest = screen;
    if (screen.w < LEAST_WIDTH || screen.h < LEAST_HEIGHT) {
        pen at = pen_in(screen);
        paragraph(&at, TEXT, "cycle %zu/%zu. The terminal is too small: 80×24 shows everything.",
                  model->at.cycle, model->history->cycles);
        return;
    }
    const bool on_board = model->game.in_sight;
    const explorer_model at_board = model_at_board(model);
    const explorer_model *const seen = on_board ? &at_board : model;
    const view *const shown = view_of_tab(self, app_shown_tab(self));
    draw_header(seen, cut_top(&rest, 1));
    draw_tabs(self, cut_top(&rest, 1));
    draw_key_bar(shown, &self->panes, cut_bottom(&rest, 1));
    draw_caution(model, &rest);
    const rect lesson_area = cut_bottom(&rest, tour_height(&self->tour, rest.w));
    panes_begin(&self->panes, rest);
    shown->draw(on_board ? NULL : self->view_states[self->view], seen, &self->list, rest);
    if (panes_end()) { /* the focus was beyond the panes that there now are */
        panes_begin(&self->panes, rest);
        canvas_blank(rest);
        shown->draw(on_board ? NULL : self->view_states[self->view], seen, &self->list, rest);
        panes_end();
    }
    draw_tour(&self->tour, lesson_area, rest);
    if (self->open) {
        clicks_forget();
        /* A lesson's text may tell what to look for in the dialog. */
        const bool above_lesson =
            lesson_area.h && !self->takes_text && lesson_area.y >= LEAST_ABOVE_LESSON;
        rect room = screen;
        self->open->draw(app_dialog_state(self), model,
                         above_lesson ? cut_top(&room, lesson_area.y) : screen);
    }
    if (model->message[0] && !(self->open && self->takes_text))
        draw_message(model, screen);
}
