/* Pages to read: the keys, the data, and the why pane at full size. */
#include <string.h>

#include "explorer/rows.h"
#include "io/csv/inspection.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/widgets/panes.h"
#include "tui/widgets/widgets.h"

enum { HELP_COLUMN = 38, KEYS_WIDTH = 12 };

static void page_key(app *self, int key) {
    const size_t step = key == PRESS_PAGE_DOWN || key == PRESS_PAGE_UP || key == ' ' ? 15 : 1;
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_PAGE_DOWN || key == PRESS_WHEEL_DOWN || key == ' ')
        self->dialog_cursor += step;
    else if (key == PRESS_UP || key == 'k' || key == PRESS_PAGE_UP || key == PRESS_WHEEL_UP)
        self->dialog_cursor -= MIN(step, self->dialog_cursor);
    else
        self->open = NULL;
}

/* Writes the text once to measure it, then into as many columns as fit, scrolled by the dialog's cursor. */
static void draw_page(app *self, rect screen, int width, const char *title, void (*write)(const void *content, pen *at),
                      const void *content) {
    width = MIN(width, screen.w - 4);
    pen measure = pen_in((rect){.w = width});
    write(content, &measure);
    const int columns = CLAMP((measure.y - 1) / MAX(screen.h - 3, 1) + 1, 1, (screen.w - 4) / width),
              height = (measure.y + columns - 1) / columns;
    rect inside = dialog_frame(self, screen, columns * width + 4, height, title,
                               height > screen.h - 3 ? " ↓↑ scroll, any other key closes " : " any key closes ");
    scroll_to(&self->dialog_cursor, NO_ROW, (size_t)measure.y, inside.h * columns);
    for (int column = 0; column < columns; column++) {
        pen at = {cut_left(&inside, width), 0, -(int)self->dialog_cursor - column * inside.h};
        write(content, &at);
    }
}

static void write_group(pen *at, const char *group) {
    put(at, TITLE, group);
    next_line(at);
    for (const action *each = action_table; each < action_table + action_count; each++) {
        if (strcmp(each->group, group) != 0) continue;
        at->x++;
        put_left(at, KEY, KEYS_WIDTH, each->keys);
        put(at, TEXT, each->help);
        next_line(at);
    }
}

static bool is_for_one_view(const action *each) {
    return (each->views & (each->views - 1)) == 0;
}

static void write_groups(pen *at, bool for_one_view, unsigned views) {
    for (const action *each = action_table; each < action_table + action_count; each++)
        if ((each == action_table || strcmp(each->group, each[-1].group) != 0) &&
            is_for_one_view(each) == for_one_view && each->views & views)
            write_group(at, each->group);
}

/* This view's own keys come first, and the other views' last. */
static void write_help(const void *content, pen *at) {
    const app *const self = content;
    write_groups(at, true, IN(self->at.view));
    write_groups(at, false, EVERYWHERE);
    static const char *const signs[][2] = {{"✗ · ?", "failed, passed, unknown"},
                                           {"dur rec", "state: duration, recency"},
                                           {"↰", "back-filled"},
                                           {"*", "a random pick"},
                                           {"mouse", "selects, scrolls, jumps"}};
    put(at, TITLE, "Signs");
    next_line(at);
    for (size_t i = 0; i < COUNT_OF(signs); i++, next_line(at)) {
        at->x++;
        put_left(at, ACCENT, KEYS_WIDTH, signs[i][0]);
        put(at, TEXT, signs[i][1]);
    }
    write_groups(at, true, ~IN(self->at.view));
}

static void draw_help(app *self, rect screen) {
    draw_page(self, screen, HELP_COLUMN, "Keys", write_help, self);
}

void open_help(app *self, int unused) {
    static const dialog help = {draw_help, page_key};
    dialog_open(self, &help);
}

typedef struct {
    inspection found;
    fact facts[MOST_FACTS];
    size_t count;
} data_info;

static void write_data_info(const void *content, pen *at) {
    const data_info *const info = content;
    for (size_t i = 0; i < info->count + info->found.notes.count; i++) {
        const bool is_fact = i < info->count;
        const int indent = is_fact ? 11 : 2;
        at->y += i == info->count;
        put(at, is_fact ? DIM : WARNING, is_fact ? info->facts[i].label : "•");
        pen text = {{at->area.x + indent, at->area.y, at->area.w - indent, at->area.h}, 0, at->y};
        paragraph(&text, TEXT, "%s", is_fact ? info->facts[i].value : info->found.notes.text[i - info->count]);
        *at = (pen){at->area, 0, text.y};
    }
}

static void draw_data_info(app *self, rect screen) {
    const dataset *const data = self->source->data;
    data_info info = {0};
    if (inspect_dataset(data, self->run->scene.settings, &info.found, NULL))
        info.count = inspection_facts(data, &info.found, info.facts);
    draw_page(self, screen, 100, data->name, write_data_info, &info);
}

void open_data_info(app *self, int unused) {
    static const dialog info = {draw_data_info, page_key};
    dialog_open(self, &info);
}

static void draw_why(app *self, rect screen) {
    const rect area = centred(screen, 76, 19);
    canvas_blank(area);
    draw_why_pane(self, area);
}

/* The pane stays open while the user moves among tests and cycles. */
static void why_key(app *self, int key) {
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_UP || key == 'k')
        move_selection(self, key == PRESS_DOWN || key == 'j' ? 1 : -1);
    else if (key == PRESS_RIGHT || key == 'l' || key == PRESS_LEFT || key == 'h')
        move_cycle(self, key == PRESS_RIGHT || key == 'l' ? 1 : -1);
    else
        self->open = NULL;
}

void open_why(app *self, int unused) {
    static const dialog why = {draw_why, why_key};
    dialog_open(self, &why);
}
