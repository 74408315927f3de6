#include "tui/dialogs/pages.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "explorer/glossary.h"
#include "explorer/moves.h"
#include "io/csv/inspection.h"
#include "outside/agent_output.h"
#include "tui/dialogs/box.h"
#include "tui/screenshot.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { WORDS_COLUMN = 76, TERM_WIDTH = 16 };

typedef struct {
    size_t scroll;
    handler *back;   /* from the glossary to the menu */
    char sought[40]; /* in the glossary */
    bool seeking;
} page;

static void page_key(app *self, void *state, int key) {
    page *const shown = state;
    const size_t step = key == PRESS_PAGE_DOWN || key == PRESS_PAGE_UP || key == ' ' ? 15 : 1;
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_PAGE_DOWN || key == PRESS_WHEEL_DOWN ||
        key == ' ') {
        shown->scroll += step;
    } else if (key == PRESS_UP || key == 'k' || key == PRESS_PAGE_UP || key == PRESS_WHEEL_UP) {
        shown->scroll -= MIN(step, shown->scroll);
    } else {
        app_close_dialog(self);
    }
}

/* Writes the text once to measure it, then into as many columns as fit, scrolled by the keys. */
static void draw_page(page *shown, rect screen, int width, const char *title,
                      void (*write)(const void *content, pen *at), const void *content) {
    width = MIN(width, screen.w - 4);
    pen measure = pen_in((rect){.w = width});
    write(content, &measure);
    const int columns =
        CLAMP((measure.y - 1) / MAX(screen.h - 3, 1) + 1, 1, (screen.w - 4) / width);
    const int height = (measure.y + columns - 1) / columns;
    const char *const closing =
        height > screen.h - 3 ? " ↓↑ scroll, any other key closes " : " any key closes ";
    rect inside = dialog_frame(screen, columns * width + 4, height, title,
                               shown->seeking ? " ↓↑ scroll, Esc closes " : closing);
    scroll_to(&shown->scroll, NO_ROW, (size_t)measure.y, inside.h * columns);
    for (int column = 0; column < columns; column++) {
        pen at = {cut_left(&inside, width), 0, -(int)shown->scroll - column * inside.h};
        write(content, &at);
    }
}

static void write_term(pen *at, const glossary_entry *entry) {
    at->x++;
    put(at, ACCENT, entry->term);
    pen text = {
        {at->area.x + TERM_WIDTH, at->area.y, at->area.w - TERM_WIDTH - 1, at->area.h}, 0, at->y};
    paragraph(&text, TEXT, "%s", entry->meaning);
    *at = (pen){at->area, 0, text.y};
}

static void write_terms(pen *at, const char *title, const char *behind, bool used) {
    for (const glossary_entry *entry = glossary; entry < glossary + glossary_count; entry++) {
        if (glossary_used_in(entry, behind) != used)
            continue;
        if (title)
            paragraph(at, TITLE, "%s", title);
        title = NULL;
        write_term(at, entry);
    }
}

static void write_words(const void *behind, pen *at) {
    write_terms(at, "On this screen", behind, true);
    write_terms(at, "Elsewhere", behind, false);
}

/* Terms come before those that only mention it. */
static void write_matches(const void *sought, pen *at) {
    const int top = at->y;
    for (int in_term = 1; in_term >= 0; in_term--) {
        for (const glossary_entry *entry = glossary; entry < glossary + glossary_count; entry++) {
            const bool named = contains_ignoring_case(entry->term, sought) ||
                               contains_ignoring_case(entry->forms, sought);
            if (in_term ? named : !named && contains_ignoring_case(entry->meaning, sought))
                write_term(at, entry);
        }
    }
    if (at->y == top)
        paragraph(at, DIM, "No entry has that. Backspace shortens it.");
}

static void draw_glossary(void *state, const explorer_model *model, rect screen) {
    page *const help = state;
    if (help->seeking) {
        draw_page(help, screen, WORDS_COLUMN, short_format("Words with: %s_", help->sought).text,
                  write_matches, help->sought);
        return;
    }
    char *const behind = screenshot_text();
    draw_page(help, screen, WORDS_COLUMN, "Words (/: find one, Tab: menu)", write_words,
              behind ? behind : "");
    free(behind);
}

/* False if the key is none of a search's. */
static bool seek_key(page *help, int key) {
    const size_t length = strlen(help->sought);
    if (key == '/' && !help->seeking) {
        help->seeking = true;
    } else if (help->seeking && key == PRESS_BACKSPACE) {
        help->sought[length - (length > 0)] = '\0';
    } else if (help->seeking && key >= ' ' && key <= '~') {
        text_append(help->sought, sizeof help->sought, "%c", key);
    } else {
        return false;
    }
    help->scroll = 0;
    return true;
}

static void glossary_key(app *self, void *state, int key) {
    page *const help = state;
    if (key == PRESS_TAB) {
        help->back(self, 0);
    } else if (!seek_key(help, key)) {
        page_key(self, state, key);
    }
}

void open_glossary(app *self, handler *back) {
    static const dialog words = {sizeof(page), draw_glossary, glossary_key};
    page *const opened = app_open_dialog(self, &words);
    if (opened)
        opened->back = back;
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
        paragraph(&text, TEXT, "%s",
                  is_fact ? info->facts[i].value
                          : note_in_list(&info->found.notes, i - info->count).text);
        *at = (pen){at->area, 0, text.y};
    }
}

static void draw_data_info(void *state, const explorer_model *model, rect screen) {
    const dataset *const data = model->input->data;
    data_info info = {0};
    if (inspect_dataset(data, model_settings(model), &info.found, NULL))
        info.count = inspection_facts(data, &info.found, info.facts);
    draw_page(state, screen, 100, data->name, write_data_info, &info);
}

void open_data_info(app *self, int unused) {
    static const dialog info = {sizeof(page), draw_data_info, page_key};
    if (game_horizon(&self->model->game, self->model->history) < self->model->history->cycles) {
        model_tell(self->model,
                   "The facts of the data would give away verdicts; :reveal ends the game.");
    } else {
        app_open_dialog(self, &info);
    }
}

static void write_output(const void *content, pen *at) {
    const char *rest = content;
    if (!*rest)
        paragraph(at, DIM, "No agent of your own has printed anything.");
    for (size_t length; *rest; rest += length + (rest[length] != '\0')) {
        length = strcspn(rest, "\n");
        paragraph(at, TEXT, "%.*s", (int)length, rest);
    }
}

static void draw_output(void *state, const explorer_model *model, rect screen) {
    char *const text = agent_output_kept();
    if (text)
        draw_page(state, screen, screen.w, "Your agent's and reward's output", write_output, text);
    free(text);
}

void open_agent_output(app *self, int unused) {
    static const dialog printed = {sizeof(page), draw_output, page_key};
    page *const opened = app_open_dialog(self, &printed);
    if (opened)
        opened->scroll = INT32_MAX; /* the newest lines */
}

static void draw_why(void *state, const explorer_model *model, rect screen) {
    draw_why_pane(model, draw_box(dialog_place(screen, 80, 21), ""));
}

/* The pane stays open while the user moves among tests and cycles. */
static void why_key(app *self, void *state, int key) {
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_UP || key == 'k') {
        move_selection(self->model, key == PRESS_DOWN || key == 'j' ? 1 : -1, self->list.top);
    } else if (key == PRESS_RIGHT || key == 'l' || key == PRESS_LEFT || key == 'h') {
        move_cycle(self->model, key == PRESS_RIGHT || key == 'l' ? 1 : -1);
    } else if (key == 'v') {
        comparison_toggle(self->model);
    } else if (key == 'V') {
        comparison_choose(self->model);
    } else {
        app_close_dialog(self);
    }
}

void open_why(app *self, int unused) {
    static const dialog why = {0, draw_why, why_key};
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
