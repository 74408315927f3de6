/* What surrounds every view: the header, the tabs, and the key bar or a message. */
#include <inttypes.h>
#include <string.h>

#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/views/views.h"
#include "tui/widgets/widgets.h"

enum { LEAST_WIDTH = 40, LEAST_HEIGHT = 10 };

static const struct {
    const char *name, *title;
    view_drawer *draw;
} views[VIEW_COUNT] = {{"cycle", "Cycle", draw_cycle_view},       {"test", "Test", draw_test_view},
                       {"agent", "Agent", draw_agent_view},       {"reward", "Reward", draw_reward_view},
                       {"compare", "Compare", draw_compare_view}, {"history", "History", draw_history_view}};

DEFINE_NAME_LIST(view_name_at, views, .name)

static void draw_header(const app *self, rect area) {
    const retecs_settings *const settings = self->run->scene.settings;
    const short_text place = short_format(" cycle %zu/%zu ", self->at.cycle, self->history->cycles);
    const short_text agent = agent_label(settings),
                     rest =
                         short_format(" · %s · seed %" PRIu64, knowledge_name_at(settings->knowledge), settings->seed);
    pen at = pen_in(area);
    repeat(&at, HEADER, " ", area.w);
    put_at_end(at, HEADER, place.text);
    at = pen_in(area);
    at.area.w -= text_width(place.text);
    const int fixed = text_width(agent.text) + text_width(rest.text) + 6, name = text_width(self->source->data->name),
              reward_length = text_width(settings->reward);
    if (at.area.w - fixed - name - reward_length >= 8) put(&at, HEADER, " retecs ");
    const int room = room_right(&at) - fixed, reward_width = MIN(reward_length, MAX(room - name, MAX(room / 2, 6)));
    put(&at, HEADER, " ");
    put_short(&at, HEADER, MAX(room - reward_width, 8), self->source->data->name);
    say(&at, HEADER, "  %s · ", agent.text);
    put_short(&at, HEADER, reward_width, settings->reward);
    put(&at, HEADER, rest.text);
    const char *const label = history_cycle_label(self->history, self->at.cycle - 1);
    if (settings->preset && room_right(&at) > 12) put(&at, HEADER, " · authors");
    if (strcmp(label, number_text((double)self->at.cycle).text) != 0 && room_right(&at) > text_width(label) + 3)
        put_at_end(at, HEADER, label);
}

static void click_view(app *self, size_t view) {
    app_show_view(self, view);
}

static void draw_tabs(app *self, rect area) {
    pen at = pen_in(area);
    for (size_t view = 0; view < VIEW_COUNT; view++) {
        const int start = at.x;
        const bool shown = view == self->at.view;
        say(&at, shown ? SELECTED : KEY, "%s%zu", shown ? "[" : " ", view + 1);
        say(&at, shown ? SELECTED : TEXT, " %s%s", views[view].title, shown ? "]" : " ");
        app_on_click(self, just_written(&at, at.x - start), click_view, view, 0);
    }
    char status[120] = "";
    double share;
    if (work_pending(self)) {
        const char *const doing = work_progress(self, &share);
        text_append(status, sizeof status, "%s %.0f%%%s ", doing, 100 * share,
                    room_right(&at) > 28 ? ", Esc cancels" : " (Esc)");
    } else {
        if (self->playing) text_append(status, sizeof status, "playing  ");
        if (self->at.phase != PHASE_LEARN && self->at.view != VIEW_CYCLE)
            text_append(status, sizeof status, "[%s] ", phase_name_at(self->at.phase));
        if (self->track_count > 1)
            text_append(status, sizeof status, "run %zu/%zu ", self->at.run + 1, self->track_count);
    }
    put_at_end(at, ACCENT, status);
}

static void click_key(app *self, size_t key) {
    handle_event(self, (event){.key = (int)key});
}

static void draw_key(app *self, pen *at, const char *text, int key) {
    const int keys = (int)strcspn(text, " ");
    say(at, KEY, " %.*s", keys, text);
    say(at, DIM, "%s ", text + keys);
    app_on_click(self, just_written(at, text_width(text) + 2), click_key, (size_t)key, 0);
}

static void draw_key_bar(app *self, rect area) {
    pen at = pen_in(area);
    const int reserved = text_width(" ? help  q quit");
    for (const action *each = action_table; each < action_table + action_count; each++)
        if (each->bar_views & IN(self->at.view) && text_width(each->bar) + 2 <= room_right(&at) - reserved)
            draw_key(self, &at, each->bar, each->bindings[0].key);
    draw_key(self, &at, "? help", '?');
    draw_key(self, &at, "q quit", 'q');
}

/* A long message covers as much of the view as it needs. */
static void draw_message(const app *self, rect screen) {
    pen measure = pen_in((rect){.w = screen.w - 1});
    paragraph(&measure, TEXT, "%s", self->message);
    rect area = cut_bottom(&screen, MIN(measure.y, 6));
    canvas_blank(area);
    cut_left(&area, 1);
    pen at = pen_in(area);
    paragraph(&at, self->message_is_error ? WARNING : ACCENT, "%s", self->message);
}

void draw_screen(app *self) {
    const rect screen = canvas_begin();
    self->hit_count = 0;
    rect rest = screen;
    if (screen.w < LEAST_WIDTH || screen.h < LEAST_HEIGHT) {
        pen at = pen_in(screen);
        paragraph(&at, TEXT, "cycle %zu/%zu. The terminal is too small: 80×24 shows everything.", self->at.cycle,
                  self->history->cycles);
        return;
    }
    draw_header(self, cut_top(&rest, 1));
    draw_tabs(self, cut_top(&rest, 1));
    draw_key_bar(self, cut_bottom(&rest, 1));
    if (self->tour_step) draw_tour(self, &rest);
    views[self->at.view].draw(self, rest);
    if (self->open) {
        self->hit_count = 0;
        self->open->draw(self, screen);
    } else if (self->message[0]) {
        draw_message(self, screen);
    }
}
