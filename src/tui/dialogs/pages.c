#include "tui/dialogs/pages.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "explorer/glossary.h"
#include "explorer/moves.h"
#include "io/csv/inspection.h"
#include "outside/agent_output.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/dialog_keys.h"
#include "tui/screenshot.h"
#include "tui/text_lines.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

/* A page's frame takes these columns and lines of the screen. */
enum { FRAME_WIDTH = 4, FRAME_HEIGHT = 3 };

enum {
    GLOSSARY_WIDTH = 76,
    TERM_WIDTH = 16,
    DATA_INFO_WIDTH = 100,
    FACT_LABEL_WIDTH = 11,
    BULLET_WIDTH = 2,
    WHY_WIDTH = 80,
    WHY_HEIGHT = 21
};

/* Only the glossary uses more than `scroll`. */
typedef struct {
    size_t scroll;
    handler *back; /* to the menu */
    bool searching;
    char search[40];
} page;

typedef void page_writer(const void *content, pen *at);

static int lines_scrolled_by(int key) {
    if (key == ' ')
        return LINES_PER_PAGE_KEY;
    if (key == 'j')
        return 1;
    if (key == 'k')
        return -1;
    return lines_moved_by(key);
}

static void take_page_key(app *self, void *state, int key) {
    page *const opened = state;
    const int lines = lines_scrolled_by(key);
    if (lines) {
        opened->scroll = line_moved(opened->scroll, lines);
    } else {
        app_close_dialog(self);
    }
}

static const char *keys_of_page(const page *opened, bool scrolls) {
    if (opened->searching)
        return " ↓↑ scroll, Esc closes ";
    return scrolls ? " ↓↑ scroll, any other key closes " : " any key closes ";
}

/* Writes the text once to measure it, and then into as many columns as it needs and as fit. */
static void draw_page(page *opened, rect screen, int column_width, const char *title,
                      page_writer *write, const void *content) {
    const int room_across = screen.w - FRAME_WIDTH;
    const int room_down = screen.h - FRAME_HEIGHT;
    const int width = MIN(column_width, room_across);
    pen measured = measuring_pen(width);
    write(content, &measured);
    const int lines = measured.y;

    const int columns_needed = (lines - 1) / MAX(room_down, 1) + 1;
    const int columns = CLAMP(columns_needed, 1, room_across / width);
    const int height = (lines + columns - 1) / columns;
    const char *const keys = keys_of_page(opened, height > room_down);
    rect inside = dialog_frame(screen, columns * width + FRAME_WIDTH, height, title, keys);

    /* Each column gets the whole text, moved up by the lines that come before the column. */
    scroll_to(&opened->scroll, NO_ROW, (size_t)lines, inside.h * columns);
    for (int column = 0; column < columns; column++) {
        pen at = pen_in(cut_left(&inside, width));
        at.y = -(int)opened->scroll - column * inside.h;
        write(content, &at);
    }
}

/* Writes a paragraph whose lines all start at column `indent`, and leaves the pen below it. */
static void write_indented(pen *at, int indent, int width, const char *text) {
    at->x = indent;
    pen indented = pen_indented(at, width);
    paragraph(&indented, TEXT, "%s", text);
    go_to_line(at, indented.y);
}

static void write_term(pen *at, const glossary_entry *entry) {
    at->x++;
    put(at, ACCENT, entry->term);
    write_indented(at, TERM_WIDTH, at->area.w - TERM_WIDTH - 1, entry->meaning);
}

/* Writes the terms that the screen's text uses, or those that it does not. The title is left out if
 * there are none. */
static void write_terms(pen *at, const char *title, const char *screen_text, bool used) {
    bool has_title = false;
    for (size_t i = 0; i < glossary_count; i++) {
        if (glossary_used_in(&glossary[i], screen_text) != used)
            continue;
        if (!has_title)
            paragraph(at, TITLE, "%s", title);
        has_title = true;
        write_term(at, &glossary[i]);
    }
}

static void write_glossary(const void *screen_text, pen *at) {
    write_terms(at, "On this screen", screen_text, true);
    write_terms(at, "Elsewhere", screen_text, false);
}

static bool is_in_term(const glossary_entry *entry, const char *search) {
    return contains_ignoring_case(entry->term, search) ||
           contains_ignoring_case(entry->forms, search);
}

/* Entries with the search in their term come before those that have it only in their meaning. */
static void write_matches(const void *search, pen *at) {
    const int top = at->y;
    for (size_t i = 0; i < glossary_count; i++) {
        if (is_in_term(&glossary[i], search))
            write_term(at, &glossary[i]);
    }
    for (size_t i = 0; i < glossary_count; i++) {
        const glossary_entry *const entry = &glossary[i];
        if (!is_in_term(entry, search) && contains_ignoring_case(entry->meaning, search))
            write_term(at, entry);
    }
    if (at->y == top)
        paragraph(at, DIM, "No entry has that. Backspace shortens it.");
}

static void draw_glossary(void *state, const explorer_model *model, rect screen) {
    page *const opened = state;
    if (opened->searching) {
        const short_text title = short_format("Words with: %s_", opened->search);
        draw_page(opened, screen, GLOSSARY_WIDTH, title.text, write_matches, opened->search);
        return;
    }

    char *const screen_text = screenshot_text();
    const char *const behind = screen_text ? screen_text : "";
    draw_page(opened, screen, GLOSSARY_WIDTH, "Words (/: find one, Tab: menu)", write_glossary,
              behind);
    free(screen_text);
}

/* Returns false if the key neither starts a search nor edits one. */
static bool take_search_key(page *opened, int key) {
    if (!opened->searching) {
        opened->searching = key == '/';
        return opened->searching;
    }
    if (key == PRESS_BACKSPACE) {
        const size_t length = strlen(opened->search);
        if (length)
            opened->search[length - 1] = '\0';
        return true;
    }
    if (key < ' ' || key > '~')
        return false;
    text_append(opened->search, sizeof opened->search, "%c", key);
    return true;
}

static void take_glossary_key(app *self, void *state, int key) {
    page *const opened = state;
    if (key == PRESS_TAB) {
        opened->back(self, 0);
    } else if (take_search_key(opened, key)) {
        opened->scroll = 0;
    } else {
        take_page_key(self, state, key);
    }
}

void open_glossary(app *self, handler *back) {
    static const dialog words = {
        .state_size = sizeof(page), .draw = draw_glossary, .key = take_glossary_key};
    page *const opened = app_open_dialog(self, &words);
    if (opened)
        opened->back = back;
}

typedef struct {
    inspection found;
    fact facts[MOST_FACTS];
    size_t fact_count;
} data_info;

static void write_data_info(const void *content, pen *at) {
    const data_info *const info = content;
    for (size_t i = 0; i < info->fact_count; i++) {
        put(at, DIM, info->facts[i].label);
        write_indented(at, FACT_LABEL_WIDTH, at->area.w - FACT_LABEL_WIDTH, info->facts[i].value);
    }

    const note_list *const notes = &info->found.notes;
    if (notes->count)
        next_line(at);
    for (size_t i = 0; i < notes->count; i++) {
        put(at, WARNING, "•");
        write_indented(at, BULLET_WIDTH, at->area.w - BULLET_WIDTH, note_in_list(notes, i).text);
    }
}

static void draw_data_info(void *state, const explorer_model *model, rect screen) {
    const dataset *const data = model->input->data;
    data_info info = {0};
    if (inspect_dataset(data, model_settings(model), &info.found, NULL))
        info.fact_count = inspection_facts(data, &info.found, info.facts);
    draw_page(state, screen, DATA_INFO_WIDTH, data->name, write_data_info, &info);
}

void open_data_info(app *self, int unused) {
    static const dialog info = {
        .state_size = sizeof(page), .draw = draw_data_info, .key = take_page_key};
    explorer_model *const model = self->model;
    if (game_horizon(&model->game, model->history) < model->history->cycles) {
        model_tell(model, "The facts of the data would give away verdicts; :reveal ends the game.");
        return;
    }
    app_open_dialog(self, &info);
}

static void write_output(const void *content, pen *at) {
    const char *rest = content;
    if (!*rest)
        paragraph(at, DIM, "No agent of your own has printed anything.");
    while (*rest) {
        const size_t length = strcspn(rest, "\n");
        paragraph(at, TEXT, "%.*s", (int)length, rest);
        rest += length;
        if (*rest == '\n')
            rest++;
    }
}

static void draw_output(void *state, const explorer_model *model, rect screen) {
    char *const text = agent_output_kept();
    if (text)
        draw_page(state, screen, screen.w, "Your agent's and reward's output", write_output, text);
    free(text);
}

void open_agent_output(app *self, int unused) {
    static const dialog printed = {
        .state_size = sizeof(page), .draw = draw_output, .key = take_page_key};
    page *const opened = app_open_dialog(self, &printed);
    /* Drawing brings the scroll back into range, and so to the newest lines. */
    if (opened)
        opened->scroll = INT32_MAX;
}

static void draw_why(void *state, const explorer_model *model, rect screen) {
    const rect area = dialog_place(screen, WHY_WIDTH, WHY_HEIGHT);
    draw_why_pane(model, draw_box(area, ""));
}

/* The pane stays open while the user moves among tests and cycles. */
static void take_why_key(app *self, void *state, int key) {
    if (key == PRESS_DOWN || key == 'j') {
        move_selection(self->model, 1, self->list.top);
    } else if (key == PRESS_UP || key == 'k') {
        move_selection(self->model, -1, self->list.top);
    } else if (key == PRESS_RIGHT || key == 'l') {
        move_cycle(self->model, 1);
    } else if (key == PRESS_LEFT || key == 'h') {
        move_cycle(self->model, -1);
    } else if (key == 'v') {
        comparison_toggle(self->model);
    } else if (key == 'V') {
        comparison_choose(self->model);
    } else {
        app_close_dialog(self);
    }
}

void open_why(app *self, int unused) {
    static const dialog why = {.draw = draw_why, .key = take_why_key};
    app_open_dialog(self, &why);
}

void open_versus(app *self, int choose) {
    if (choose) {
        comparison_choose(self->model);
    } else if (why_pane_in_sight()) {
        comparison_toggle(self->model);
    } else {
        self->model->at.against_test = true;
        open_why(self, 0);
    }
}
