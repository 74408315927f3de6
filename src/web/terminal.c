/* The terminal that the page lends the explorer, in place of tui/terminal.c. Its bytes go to
 * xterm.js. */
#include "tui/terminal.h"

#include <curses.h>

#include "tui/canvas.h"
#include "web/page.h"

static SCREEN *screen;
static int width = 80, height = 24;

void page_resize(int columns, int lines) {
    width = columns;
    height = lines;
    if (!screen)
        return;
    resize_term(height, width);
    terminal_repaint();
}

bool terminal_open(const terminal_options *options, char *note, size_t note_size,
                   retecs_error *error) {
    locale_prefer_utf8();
    screen = newterm("xterm-256color", stdout, stdin);
    if (!screen)
        return FAIL(error, "the page's terminal cannot be opened");
    page_resize(width, height);
    typeahead(-1);
    curs_set(0);
    fputs(MOUSE_ON PASTE_ON, stdout);
    fflush(stdout);
    canvas_set_ascii(options->ascii);
    if (terminal_colours())
        use_default_colors();
    return true;
}

void terminal_close(void) {
    if (screen)
        endwin();
}

int terminal_colours(void) {
    return start_color() == ERR ? 0 : COLORS;
}

void terminal_show(void) {
    refresh();
}

void terminal_repaint(void) {
    clearok(curscr, TRUE);
}

/* Keys arrive between calls, so none can cut a wait short. */
wait_result terminal_wait(double seconds, event *next) {
    return WAIT_TIMEOUT;
}
