#include "tui/dialogs/help.h"

#include <string.h>

#include "base/strings.h"
#include "tui/commands.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/dialog_keys.h"
#include "tui/dialogs/pages.h"
#include "tui/editor.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum { MOST_LINES = 200, MENU_WIDTH = 80, KEYS_WIDTH = 11, HEADING_WIDTH = 12 };

/* A line stands for an action or for a command. With neither, it only explains a sign. */
typedef struct {
    const char *heading; /* of the part that it belongs to */
    short_text keys;
    char text[100];
    const action *does;
    int amount;
    size_t command; /* counted from 1 */
} menu_line;

typedef struct {
    menu_line lines[MOST_LINES];
    size_t count;
    editor filter;
    size_t cursor, top;    /* places among the lines that match the filter */
    const action *reopens; /* this menu, on the way back from the glossary */
} help_menu;

static short_text key_label(int key) {
    static const struct {
        int key;
        const char *label;
    } labels[] = {
        {PRESS_RIGHT, "→"},
        {PRESS_LEFT, "←"},
        {PRESS_UP, "↑"},
        {PRESS_DOWN, "↓"},
        {' ', "space"},
        {CONTROL('l'), "Ctrl-L"},
        {CONTROL('r'), "Ctrl-R"},
        {PRESS_BACK_TAB, "Shift-Tab"},
        {'<', "<"},
        {'>', ">"},
    };
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        if (labels[i].key == key)
            return short_format("%s", labels[i].label);
    }

    /* Any other key has its name from --keys, without the angle brackets. */
    const short_text name = event_name((event){.key = key});
    if (name.text[0] != '<')
        return name;
    return short_format("%.*s", (int)strlen(name.text) - 2, name.text + 1);
}

static bool is_first_of_its_amount(const action *does, const binding *bound) {
    for (const binding *earlier = does->bindings; earlier < bound; earlier++) {
        if (earlier->amount == bound->amount)
            return false;
    }
    return true;
}

static const char *next_part(const char *help) {
    const char *const bar = strchr(help, '|');
    return bar ? bar + 1 : help + strlen(help);
}

/* An action's help has a part for each amount among its bindings. Returns the start of this
 * amount's part, which is empty if there are too few. */
static const char *help_for_amount(const action *does, int amount) {
    const char *part = does->help;
    for (const binding *bound = does->bindings; bound->key && bound->amount != amount; bound++) {
        if (is_first_of_its_amount(does, bound))
            part = next_part(part);
    }
    return part;
}

static void fill_text(menu_line *line) {
    const char *const part = help_for_amount(line->does, line->amount);
    text_append(line->text, sizeof line->text, "%.*s", (int)strcspn(part, "|"), part);

    /* The action without any help is that of the number keys, whose amounts are views. */
    if (!line->does->help[0] && (size_t)line->amount < view_count)
        text_append(line->text, sizeof line->text, "%s view", views[line->amount]->title);
}

/* Lists the keys that do what the line says, apart from those that the view has taken over. */
static void fill_keys(menu_line *line, const app *self, action_finder *find) {
    for (const binding *bound = line->does->bindings; bound->key; bound++) {
        int unused;
        if (bound->amount == line->amount && find(self, bound->key, &unused) == line->does)
            text_append(line->keys.text, sizeof line->keys.text, "%s ", key_label(bound->key).text);
    }
}

static bool is_listed(const help_menu *menu, const action *does, int amount) {
    for (size_t i = 0; i < menu->count; i++) {
        if (menu->lines[i].does == does && menu->lines[i].amount == amount)
            return true;
    }
    return false;
}

static void add_line(help_menu *menu, const menu_line *line) {
    if (menu->count < MOST_LINES)
        menu->lines[menu->count++] = *line;
}

/* Adds the line for what a key does, unless that is there already. */
static void add_key(help_menu *menu, const app *self, action_finder *find, int key,
                    const char *heading) {
    menu_line line = {.heading = heading};
    line.does = find(self, key, &line.amount);
    if (!line.does || is_listed(menu, line.does, line.amount))
        return;
    fill_text(&line);
    fill_keys(&line, self, find);
    if (line.text[0])
        add_line(menu, &line);
}

static void add_actions(help_menu *menu, const app *self, action_finder *find,
                        const action *actions, const char *heading) {
    for (const action *listed = actions; listed->help; listed++) {
        for (const binding *bound = listed->bindings; bound->key; bound++)
            add_key(menu, self, find, bound->key, heading);
    }
}

static void add_commands(help_menu *menu, const app *self) {
    for (size_t i = 0;; i++) {
        const char *usage;
        const char *const name = command_offered(self, i, &usage);
        if (!name)
            return;
        if (!usage)
            continue;
        menu_line line = {
            .heading = "Commands", .keys = short_format(":%s", name), .command = i + 1};
        text_append(line.text, sizeof line.text, "%s", usage);
        add_line(menu, &line);
    }
}

static void add_signs(help_menu *menu) {
    static const struct {
        const char *sign, *meaning;
    } signs[] = {
        {"✗ ▪ ?", "failed, passed, no result known"},
        {"! ◦", "a missed failure; not run"},
        {"▁░▒▓█", "from low to high, where there are no colours"},
        {"dur rec", "the state's duration and recency, in formulas and weights"},
        {"↰", "scheduled from below the cut-off"},
        {"»", "max-wait's turn"},
        {"*", "a random pick"},
        {"~0", "too small to matter"},
        {"mouse", "selects, scrolls, jumps"},
    };
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        menu_line line = {.heading = "Signs", .keys = short_format("%s", signs[i].sign)};
        text_append(line.text, sizeof line.text, "%s", signs[i].meaning);
        add_line(menu, &line);
    }
}

/* Every word of the filter must occur, in the line's text or among its keys. */
static bool matches(const menu_line *line, const char *words) {
    const char *rest = words + strspn(words, " ");
    while (*rest) {
        const size_t length = strcspn(rest, " ");
        const short_text word = short_format("%.*s", (int)length, rest);
        if (!contains_ignoring_case(line->text, word.text) && !strstr(line->keys.text, word.text))
            return false;
        rest += length;
        rest += strspn(rest, " ");
    }
    return true;
}

static size_t list_matches(const help_menu *menu, const menu_line *found[MOST_LINES]) {
    size_t count = 0;
    for (size_t i = 0; i < menu->count; i++) {
        if (matches(&menu->lines[i], menu->filter.text))
            found[count++] = &menu->lines[i];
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
    const size_t count = list_matches(app_dialog_state(self), found);
    if (place >= count)
        return;

    const menu_line *const line = found[place];
    app_close_dialog(self);
    if (line->does)
        line->does->run(self, line->amount);
    if (line->command)
        command_begin(self, line->command - 1);
}

static void draw_line(pen *at, const menu_line *line, bool chosen, bool with_heading) {
    put_line_pointer(at, chosen);
    put_left(at, KEY, KEYS_WIDTH, line->keys.text);
    put_short(at, chosen ? SELECTED : TEXT, room_right(at), line->text);
    if (with_heading && room_right(at) > HEADING_WIDTH)
        put_at_end(*at, TITLE, line->heading);
}

static void draw(void *state, const explorer_model *model, rect screen) {
    help_menu *const menu = state;
    pen at = pen_in(dialog_frame(screen, MENU_WIDTH, screen.h - 4, "What you can do here",
                                 " Enter runs it, Tab explains the words, Esc closes "));
    put(&at, KEY, "type to filter: ");
    editor_draw(&menu->filter, &at);
    next_line(&at);

    const menu_line *found[MOST_LINES];
    const size_t count = list_matches(menu, found);
    scroll_to(&menu->top, menu->cursor, count, room_below(&at));
    size_t place = menu->top;
    for (; place < count && room_below(&at) > 0; place++) {
        const bool starts_part =
            place == menu->top || found[place]->heading != found[place - 1]->heading;
        on_click_in_line(&at, run_line, place);
        draw_line(&at, found[place], place == menu->cursor, starts_part);
        next_line(&at);
    }

    if (!count)
        put(&at, DIM, " Nothing here has those words. Backspace shortens them.");
    if (place < count)
        put_at_end(top_edge(at.area), DIM, short_format(" ↓ %zu more ", count - place).text);
}

static void move_cursor(help_menu *menu, int lines) {
    const menu_line *found[MOST_LINES];
    const size_t count = list_matches(menu, found);
    const size_t last = MAX(count, 1) - 1;
    const size_t wanted = line_moved(menu->cursor, lines);
    menu->cursor = MIN(wanted, last);
}

/* The keys that open the menu also close it, until a filter is typed. */
static bool closes_menu(const help_menu *menu, int key) {
    if (key == '?' || key == PRESS_F1)
        return !menu->filter.text[0];
    return key == PRESS_ESCAPE;
}

static void take_key(app *self, void *state, int key) {
    help_menu *const menu = state;
    const int lines = lines_moved_by(key);
    if (closes_menu(menu, key)) {
        app_close_dialog(self);
    } else if (key == PRESS_ENTER) {
        run_line(self, menu->cursor);
    } else if (key == PRESS_TAB) {
        open_glossary(self, menu->reopens->run);
    } else if (lines) {
        move_cursor(menu, lines);
    } else {
        editor_key(&menu->filter, key);
        menu->cursor = best_match(menu);
    }
}

void open_help(app *self, const action *own, const action *shared, action_finder *find) {
    static const dialog helping = {.state_size = sizeof(help_menu), .draw = draw, .key = take_key};
    static const int first_keys[] = {PRESS_RIGHT, ' ',       '.', PRESS_DOWN, 'y',
                                     'e',         PRESS_TAB, 'r', 'o',        'q'};
    help_menu *const menu = app_open_dialog(self, &helping);
    if (!menu)
        return;
    self->takes_text = true;
    int unused;
    menu->reopens = find(self, '?', &unused);
    editor_set(&menu->filter, "", false);

    for (size_t i = 0; i < COUNT_OF(first_keys); i++)
        add_key(menu, self, find, first_keys[i], "Start here");
    if (own)
        add_actions(menu, self, find, own, "This view");
    add_actions(menu, self, find, shared, "Everywhere");
    add_commands(menu, self);
    add_signs(menu);
}
