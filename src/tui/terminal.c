#include "tui/terminal.h"

#include <curses.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <time.h>
#include <unistd.h>

#include "tui/canvas.h"

/* The older mouse protocol of ncurses cannot tell of the wheel turning down. */
#if NCURSES_MOUSE_VERSION < 2
#define BUTTON5_PRESSED 0
#endif

enum { ESCAPE_DELAY_MS = 25, MOST_EMPTY_READS = 64 };

static struct {
    SCREEN *screen;
    FILE *own; /* /dev/null, or the terminal when standard input is the data */
    int input;
    bool headless;
    sigset_t waiting_mask;
} terminal;

static volatile sig_atomic_t ending_signal;

static void note_ending(int number) {
    ending_signal = number;
}

/* Not safe in a handler, but the process is lost anyway and the terminal need not be. */
static void restore_and_die(int number) {
    endwin(); // NOLINT(bugprone-signal-handler,cert-sig30-c)
    raise(number);
}

static void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler == SIG_DFL) sigaction(number, &action, NULL);
}

/* The signals that end a wait arrive only during one, so none slips in between the check and the sleep. */
static void catch_signals(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT}, crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGWINCH);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        handle(endings[i], note_ending, 0);
        sigaddset(&held, endings[i]);
    }
    for (size_t i = 0; i < COUNT_OF(crashes); i++) handle(crashes[i], restore_and_die, (int)SA_RESETHAND);
    sigprocmask(SIG_BLOCK, &held, &terminal.waiting_mask);
}

static bool open_headless(const terminal_options *options, retecs_error *error) {
    const char *const forced = getenv("LC_ALL");
    if (!(forced && (strcmp(forced, "C") == 0 || strcmp(forced, "POSIX") == 0))) locale_prefer_utf8();
    terminal.own = fopen("/dev/null", "r+");
    static const char *const types[] = {"xterm-256color", "xterm", "vt100"};
    for (size_t i = 0; terminal.own && !terminal.screen && i < COUNT_OF(types); i++)
        terminal.screen = newterm(types[i], terminal.own, terminal.own);
    if (!terminal.screen)
        return FAIL(error, "cannot draw: the terminfo database has none of xterm-256color, xterm and vt100");
    resize_term(options->height, options->width);
    return true;
}

static bool open_real(char *note, size_t note_size, retecs_error *error) {
    if (!isatty(STDIN_FILENO)) terminal.own = fopen("/dev/tty", "r");
    if (!isatty(STDIN_FILENO) && !terminal.own)
        return FAIL_USAGE(error, "there is no terminal to read keys from; `retecs run` needs none");
    FILE *const input = terminal.own ? terminal.own : stdin;
    terminal.input = fileno(input);
    catch_signals();
    const char *const type = getenv("TERM");
    terminal.screen = type && type[0] ? newterm(type, stdout, input) : NULL;
    if (!terminal.screen) {
        snprintf(note, note_size, "TERM '%.60s' is unknown here, so it is treated as xterm.", type ? type : "");
        terminal.screen = newterm("xterm-256color", stdout, input);
    }
    if (!terminal.screen || !tigetstr("cup"))
        return FAIL(error, "the terminal '%.60s' cannot show the explorer; set TERM, or use `retecs run`",
                    type ? type : "");
    cbreak();
    noecho();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    curs_set(0);
    if (!getenv("ESCDELAY")) set_escdelay(ESCAPE_DELAY_MS);
    mousemask(BUTTON1_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED, NULL);
    mouseinterval(0);
    return true;
}

bool terminal_open(const terminal_options *options, char *note, size_t note_size, retecs_error *error) {
    terminal.headless = options->headless;
    if (!(options->headless ? open_headless(options, error) : open_real(note, note_size, error))) {
        terminal_close();
        return false;
    }
    const bool ancient = !options->headless && strncmp(termname(), "vt", 2) == 0 && termname()[2] != 'e';
    canvas_set_ascii(options->ascii || !locale_is_utf8() || ancient);
    if (terminal_colours()) use_default_colors();
    return true;
}

void terminal_close(void) {
    if (terminal.screen) {
        endwin();
        delscreen(terminal.screen);
    }
    if (terminal.own) fclose(terminal.own);
    terminal.screen = NULL;
    terminal.own = NULL;
    if (terminal.headless) return;
    sigprocmask(SIG_SETMASK, &terminal.waiting_mask, NULL);
    if (!ending_signal) return;
    signal(ending_signal, SIG_DFL);
    raise(ending_signal);
}

int terminal_colours(void) {
    const char *const no_colour = getenv("NO_COLOR");
    return (no_colour && no_colour[0]) || !has_colors() || start_color() == ERR ? 0 : COLORS > 256 ? 8 : COLORS;
}

void terminal_show(void) {
    refresh();
}

void terminal_repaint(void) {
    clearok(curscr, TRUE);
}

static event from_curses(int code) {
    static const int keys[][2] = {{KEY_UP, PRESS_UP},
                                  {KEY_DOWN, PRESS_DOWN},
                                  {KEY_LEFT, PRESS_LEFT},
                                  {KEY_RIGHT, PRESS_RIGHT},
                                  {KEY_PPAGE, PRESS_PAGE_UP},
                                  {KEY_NPAGE, PRESS_PAGE_DOWN},
                                  {KEY_HOME, PRESS_HOME},
                                  {KEY_END, PRESS_END},
                                  {KEY_DC, PRESS_DELETE},
                                  {KEY_BTAB, PRESS_BACK_TAB},
                                  {KEY_F(1), PRESS_F1},
                                  {KEY_ENTER, PRESS_ENTER},
                                  {KEY_BACKSPACE, PRESS_BACKSPACE}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] == code) return (event){.key = keys[i][1]};
    MEVENT mouse;
    if (code == KEY_MOUSE && getmouse(&mouse) == OK) {
        if (mouse.bstate & BUTTON1_PRESSED) return (event){PRESS_CLICK, mouse.x, mouse.y};
        if (mouse.bstate & (BUTTON4_PRESSED | BUTTON5_PRESSED))
            return (event){.key = mouse.bstate & BUTTON4_PRESSED ? PRESS_WHEEL_UP : PRESS_WHEEL_DOWN};
    }
    return (event){.key = PRESS_RESIZE}; /* whatever else it was, a redraw is all it asks for */
}

static bool read_event(event *next) {
    wint_t code;
    const int kind = get_wch(&code);
    if (kind == KEY_CODE_YES) *next = from_curses((int)code);
    if (kind == OK) *next = (event){.key = code == '\b' ? PRESS_BACKSPACE : code == '\r' ? PRESS_ENTER : (int)code};
    return kind != ERR;
}

wait_result terminal_wait(double seconds, event *next) {
    /* At the end of input curses reports no key, for ever; so input that is ready but yields nothing ends it. */
    for (int empty_reads = 0; empty_reads < MOST_EMPTY_READS;) {
        sigset_t held;
        sigprocmask(SIG_SETMASK, &terminal.waiting_mask, &held); /* lets in what came during work */
        sigprocmask(SIG_SETMASK, &held, NULL);
        if (ending_signal) break;
        if (read_event(next)) return WAIT_EVENT;
        const struct timespec limit = {(time_t)seconds, (long)((seconds - (double)(time_t)seconds) * 1e9)};
        fd_set input; /* poll cannot wait on a terminal on macOS */
        FD_ZERO(&input);
        FD_SET((unsigned)terminal.input, &input);
        const int ready =
            pselect(terminal.input + 1, &input, NULL, NULL, seconds < 0 ? NULL : &limit, &terminal.waiting_mask);
        if (ready == 0) return WAIT_TIMEOUT;
        if (ready < 0 && errno != EINTR) break;
        empty_reads += ready > 0;
    }
    return WAIT_CLOSED;
}
