#include "tui/dialogs/help.h"

#include <string.h>

#include "base/strings.h"
#include "tui/commands.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/pages.h"
#include "tui/editor.h"
#include "tui/widgets/widgets.h"

enum { MOST_LINES = 200, KEYS_WIDTH = 11, MENU_WIDTH = 80 };

typedef struct {
    const char *heading; /* of the part that it belongs to */
    short_text keys;
    char text[100];
    const action *does; /* or else it is a command, or a sign */
    int amount;
    size_t command; /* from 1 */
} menu_line;

typedef struct {
    menu_line lines[MOST_LINES];
    size_t count, cursor, top; /* the last two are among the lines that match */
    editor filter;
    const action *again;
} help_menu;

static short_text key_label(int key) {
    static const struct {
        int key;
        const char *label;
    } labels[] = {{PRESS_RIGHT, "→"},
                  {PRESS_LEFT, "←"},
                  {PRESS_UP, "↑"},
                  {PRESS_DOWN, "↓"},
                  {' ', "space"},
                  {CONTROL('l'), "Ctrl-L"},
                  {CONTROL('r'), "Ctrl-R"},
                  {PRESS_BACK_TAB, "Shift-Tab"},
                  {'<', "<"},
                  {'>', ">"}};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        if (labels[i].key == key)
            return short_format("%s", labels[i].label);
    }
    const short_text name = event_name((event){.key = key});
    return name.text[0] == '<' ? short_format("%.*s", (int)strlen(name.text) - 2, name.text + 1)
                               : name;
}

/* The part of its help for this amount; empty if it has none. */
static void describe(const action *does, int amount, menu_line *line) {
    const char *part = does->help;
    for (const binding *bound = does->bindings; bound->key && bound->amount != amount; bound++) {
        const binding *first = does->bindings;
        while (first->amount != bound->amount)
            first++;
        if (first == bound)
            part += strcspn(part, "|") + (strchr(part, '|') != NULL);
    }
    text_append(line->text, sizeof line->text, "%.*s", (int)strcspn(part, "|"), part);
    if (!does->help[0] && (size_t)amount < view_count)
        text_append(line->text, sizeof line->text, "%s view", views[amount]->title);
}

/* Adds the line for what a key does, unless that is there already. */
static void add_key(help_menu *menu, const app *self, action_finder *find, int key,
                    const char *heading) {
    menu_line line = {.heading = heading};
    line.does = find(self, key, &line.amount);
    if (!line.does)
        return;
    for (const menu_line *known = menu->lines; known < menu->lines + menu->count; known++) {
        if (known->does == line.does && known->amount == line.amount)
            return;
    }
    describe(line.does, line.amount, &line);
    int unused;
    for (const binding *bound = line.does->bindings; bound->key; bound++) {
        if (bound->amount == line.amount && find(self, bound->key, &unused) == line.does)
            text_append(line.keys.text, sizeof line.keys.text, "%s ", key_label(bound->key).text);
    }
    if (line.text[0] && menu->count < MOST_LINES)
        menu->lines[menu->count++] = line;
}

static void add_actions(help_menu *menu, const app *self, action_finder *find,
                        const action *actions, const char *heading) {
    for (const action *each = actions; each && each->help; each++) {
        for (const binding *bound = each->bindings; bound->key; bound++)
            add_key(menu, self, find, bound->key, heading);
    }
}

static void add_commands(help_menu *menu, const app *self) {
    const char *name;
    const char *usage;
    for (size_t i = 0; (name = command_offered(self, i, &usage)) && menu->count < MOST_LINES; i++) {
        if (!usage)
            continue;
        menu_line *const line = &menu->lines[menu->count++];
        *line = (menu_line){"Commands", short_format(":%s", name), .command = i + 1};
        text_append(line->text, sizeof line->text, "%s", usage);
    }
}

static void add_signs(help_menu *menu) {
    static const char *const signs[][2] = {
        {"✗ ▪ ?", "failed, passed, no result known"},
        {"! ◦", "a missed failure; not run"},
        {"▁░▒▓█", "from low to high, where there are no colours"},
        {"dur rec", "the state's duration and recency, in formulas and weights"},
        {"↰", "scheduled from below the cut-off"},
        {"»", "max-wait's turn"},
        {"*", "a random pick"},
        {"~0", "too small to matter"},
        {"mouse", "selects, scrolls, jumps"}};
    for (size_t i = 0; i < COUNT_OF(signs) && menu->count < MOST_LINES; i++) {
        menu_line *const line = &menu->lines[menu->count++];
        *line = (menu_line){"Signs", short_format("%s", signs[i][0]), .amount = 0};
        text_append(line->text, sizeof line->text, "%s", signs[i][1]);
    }
}

/* Every word of the filter must occur. */
static bool matches(const menu_line *line, const char *words) {
    for (const char *at = words; *(at += strspn(at, " ")); at += strcspn(at, " ")) {
        const short_text word = short_format("%.*s", (int)strcspn(at, " "), at);
        if (!contains_ignoring_case(line->text, word.text) && !strstr(line->keys.text, word.text))
            return false;
    }
    return true;
}

static size_t list_matches(const help_menu *menu, const menu_line *found[MOST_LINES]) {
    size_t count = 0;
    for (const menu_line *line = menu->lines; line < menu->lines + menu->count; line++) {
        if (matches(line, menu->filter.text))
            found[count++] = line;
    }
    return count;
}

/* A command that is typed by name comes before lines that only mention it. */
static size_t best_match(const help_menu *menu) {
    const menu_line *found[MOST_LINES];
    const size_t count = list_matches(menu, found);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(found[i]->keys.text, menu->filter.text) == 0)
            return i;
    }
    return 0;
}

static void run_line(app *self, size_t place) {
    const menu_line *found[MOST_LINES];
    if (place >= list_matches(app_dialog_state(self), found))
        return;
    app_close_dialog(self);
    if (found[place]->does)
        found[place]->does->run(self, found[place]->amount);
    if (found[place]->command)
        command_begin(self, found[place]->command - 1);
}

static void draw(void *state, const explorer_model *model, rect screen) {
    enum { HEADING_WIDTH = 12 };
    help_menu *const menu = state;
    const menu_line *found[MOST_LINES];
    const size_t count = list_matches(menu, found);
    pen at = pen_in(dialog_frame(screen, MENU_WIDTH, screen.h - 4, "What you can do here",
                                 " Enter runs it, Tab explains the words, Esc closes "));
    put(&at, KEY, "type to filter: ");
    editor_draw(&menu->filter, &at);
    next_line(&at);
    scroll_to(&menu->top, menu->cursor, count, room_below(&at));
    size_t place = menu->top;
    for (; place < count && room_below(&at) > 0; place++, next_line(&at)) {
        const menu_line *const line = found[place];
        const bool starts = place == menu->top || line->heading != found[place - 1]->heading;
        on_click((rect){at.area.x, at.area.y + at.y, at.area.w, 1}, run_line, place, 0);
        put(&at, ACCENT, place == menu->cursor ? "▸" : " ");
        put_left(&at, KEY, KEYS_WIDTH, line->keys.text);
        put_short(&at, place == menu->cursor ? SELECTED : TEXT, room_right(&at), line->text);
        if (starts && room_right(&at) > HEADING_WIDTH)
            put_at_end(at, TITLE, line->heading);
    }
    if (!count)
        put(&at, DIM, " Nothing here has those words. Backspace shortens them.");
    if (place < count)
        put_at_end(top_edge(at.area), DIM, short_format(" ↓ %zu more ", count - place).text);
}

static void take_key(app *self, void *state, int key) {
    enum { PAGE = 15 };
    help_menu *const menu = state;
    const menu_line *found[MOST_LINES];
    const size_t last = MAX(list_matches(menu, found), 1) - 1;
    const size_t step = key == PRESS_PAGE_DOWN || key == PRESS_PAGE_UP ? PAGE : 1;
    if (key == PRESS_ESCAPE || ((key == '?' || key == PRESS_F1) && !menu->filter.text[0])) {
        app_close_dialog(self);
    } else if (key == PRESS_ENTER) {
        run_line(self, menu->cursor);
    } else if (key == PRESS_TAB) {
        open_glossary(self, menu->again->run);
    } else if (key == PRESS_DOWN || key == PRESS_PAGE_DOWN || key == PRESS_WHEEL_DOWN) {
        menu->cursor = MIN(menu->cursor + step, last);
    } else if (key == PRESS_UP || key == PRESS_PAGE_UP || key == PRESS_WHEEL_UP) {
        menu->cursor -= MIN(step, menu->cursor);
    } else {
        editor_key(&menu->filter, key);
        menu->cursor = best_match(menu);
    }
}

void open_help(app *self, const action *own, const action *shared, action_finder *find) {
    static const dialog helping = {sizeof(help_menu), draw, take_key};
    static const int first_ten[] = {PRESS_RIGHT, ' ',       '.', PRESS_DOWN, 'y',
                                    'e',         PRESS_TAB, 'r', 'o',        'q'};
    help_menu *const menu = app_open_dialog(self, &helping);
    if (!menu)
        return;
    int unused;
    self->takes_text = true;
    menu->again = find(self, '?', &unused);
    editor_set(&menu->filter, "", false);
    for (size_t i = 0; i < COUNT_OF(first_ten); i++)
        add_key(menu, self, find, first_ten[i], "Start here");
    add_actions(menu, self, find, own, "This view");
    add_actions(menu, self, find, shared, "Everywhere");
    add_commands(menu, self);
    add_signs(menu);
}
