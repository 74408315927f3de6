#include "tui/terminal.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "base/system.h"
#include "tui/canvas.h"
#include "tui/decoder.h"

enum { ESCAPE_DELAY_MS = 25 };

/* For how many seconds after the question an answer about the background is awaited, if the user
 * quits. */
static const double ANSWER_TIME = 0.25;

static const char ASK_BACKGROUND[] = "\033]11;?\033\\";
static const char REPORTS_OFF[] = "\033[?2004l\033[?1006l\033[?1000l";

static struct {
    SCREEN *screen;
    FILE *own; /* /dev/null, or the terminal when standard input is the data */
    FILE *out; /* a copy of standard output, which a plugin may print on */
    int input, output;
    bool headless;
    bool reporting;
    sigset_t waiting_mask;
    decoder keys;
    double last_read;
    double answer_due; /* until when the background may still be reported; 0 once it has been */
} terminal;

static volatile sig_atomic_t ending_signal, resized, suspended;

static void send_control(const char *text) {
    while (write(terminal.output, text, strlen(text)) < 0 && errno == EINTR)
        continue;
}

static void start_reports(void) {
    terminal.reporting = true;
    if (tigetstr("kmous"))
        send_control(MOUSE_ON);
    send_control(PASTE_ON);
}

static void give_back(void) {
    if (terminal.reporting)
        send_control(REPORTS_OFF);
    terminal.reporting = false;
    endwin();
}

static void note_resize(int number) {
    resized = true;
}

static void note_suspension(int number) {
    suspended = true;
}

static void note_ending(int number) {
    ending_signal = number;
}

/* Not safe in a handler, but the process is lost anyway and the terminal need not be. */
static void restore_and_die(int number) {
    give_back(); // NOLINT(bugprone-signal-handler,cert-sig30-c)
    raise(number);
}

static void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler == SIG_DFL)
        sigaction(number, &action, NULL);
}

/* The signals that end a wait arrive only during one, so none slips in between the check and the
 * sleep. */
static void catch_signals(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    sigset_t held;
    sigemptyset(&held);
    handle(SIGWINCH, note_resize, 0);
    sigaddset(&held, SIGWINCH);
    handle(SIGTSTP, note_suspension, 0);
    sigaddset(&held, SIGTSTP);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        handle(endings[i], note_ending, 0);
        sigaddset(&held, endings[i]);
    }
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        handle(crashes[i], restore_and_die, (int)SA_RESETHAND);
    sigprocmask(SIG_BLOCK, &held, &terminal.waiting_mask);
}

static bool open_headless(const terminal_options *options, retecs_error *error) {
    const char *const forced = getenv("LC_ALL");
    if (!(forced && (strcmp(forced, "C") == 0 || strcmp(forced, "POSIX") == 0)))
        locale_prefer_utf8();
    terminal.own = fopen("/dev/null", "r+");
    static const char *const types[] = {"xterm-256color", "xterm", "vt100"};
    for (size_t i = 0; terminal.own && !terminal.screen && i < COUNT_OF(types); i++)
        terminal.screen = newterm(types[i], terminal.own, terminal.own);
    if (!terminal.screen) {
        return FAIL(
            error,
            "cannot draw: the terminfo database has none of xterm-256color, xterm and vt100");
    }
    resize_term(options->height, options->width);
    return true;
}

static bool open_real(char *note, size_t note_size, retecs_error *error) {
    if (!isatty(STDIN_FILENO))
        terminal.own = fopen("/dev/tty", "r");
    if (!isatty(STDIN_FILENO) && !terminal.own)
        return FAIL_USAGE(error, "there is no terminal to read keys from; `retecs run` needs none");
    FILE *const input = terminal.own ? terminal.own : stdin;
    terminal.input = fileno(input);
    terminal.output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    terminal.out = terminal.output < 0 ? NULL : fdopen(terminal.output, "w");
    if (!terminal.out)
        return FAIL(error, "cannot use the terminal: %s", strerror(errno));
    catch_signals();
    const char *const type = getenv("TERM");
    terminal.screen = type && type[0] ? newterm(type, terminal.out, input) : NULL;
    if (!terminal.screen) {
        snprintf(note, note_size, "TERM '%.60s' is unknown here, so it is treated as xterm.",
                 type ? type : "");
        terminal.screen = newterm("xterm-256color", terminal.out, input);
    }
    if (!terminal.screen || !tigetstr("cup")) {
        return FAIL(error,
                    "the terminal '%.60s' cannot show the explorer; set TERM, or use `retecs run`",
                    type ? type : "");
    }
    cbreak();
    terminal_free_control_y(terminal.input);
    def_prog_mode();
    noecho();
    typeahead(-1); /* or curses would leave a screen half drawn for input that asks for no other */
    /* Until it has been left and resumed once, ncurses writes after each move of the cursor: 140
     * times a screen. */
    endwin();
    refresh();
    curs_set(0);
    if (!getenv("ESCDELAY"))
        set_escdelay(ESCAPE_DELAY_MS);
    start_reports();
    return true;
}

/* The answer comes among the keys, so nothing waits for it. The Linux console would print the
 * question. */
static void ask_for_background(void) {
    if (strncmp(termname(), "linux", strlen("linux")) == 0)
        return;
    send_control(ASK_BACKGROUND);
    terminal.answer_due = seconds_now() + ANSWER_TIME;
}

bool terminal_open(const terminal_options *options, char *note, size_t note_size,
                   retecs_error *error) {
    terminal.headless = options->headless;
    if (!(options->headless ? open_headless(options, error) : open_real(note, note_size, error))) {
        terminal_close();
        return false;
    }
    const bool ancient =
        !options->headless && strncmp(termname(), "vt", 2) == 0 && termname()[2] != 'e';
    canvas_set_ascii(options->ascii || !locale_is_utf8() || ancient);
    if (terminal_colours())
        use_default_colors();
    if (!options->headless && terminal_colours())
        ask_for_background();
    return true;
}

int terminal_colours(void) {
    const char *const no_colour = getenv("NO_COLOR");
    return (no_colour && no_colour[0]) || !has_colors() || start_color() == ERR ? 0
           : COLORS > 256                                                       ? 8
                                                                                : COLORS;
}

void terminal_show(void) {
    refresh();
}

void terminal_repaint(void) {
    clearok(curscr, TRUE);
}

/* As in curses, LINES and COLUMNS overrule the terminal. */
static void fit_to_window(void) {
    struct winsize size;
    if (ioctl(terminal.output, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col)
        resize_term(getenv("LINES") ? LINES : size.ws_row, getenv("COLUMNS") ? COLS : size.ws_col);
    terminal_repaint();
}

static void let_signals_in(void) {
    sigset_t held;
    sigprocmask(SIG_SETMASK, &terminal.waiting_mask, &held);
    sigprocmask(SIG_SETMASK, &held, NULL);
}

/* Returns when the shell resumes the process. */
static void suspend(void) {
    give_back();
    signal(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    let_signals_in();
    handle(SIGTSTP, note_suspension, 0);
    if (ending_signal)
        return;
    tcdrain(terminal.input); /* in the background this stops again, until the terminal is ours */
    def_shell_mode();
    refresh();
    start_reports();
}

/* True if the screen must be drawn anew. */
static bool obey_signals(void) {
    let_signals_in();
    if (ending_signal || (!suspended && !resized))
        return false;
    if (suspended)
        suspend();
    suspended = resized = false;
    fit_to_window();
    return !ending_signal;
}

/* WAIT_EVENT stands for bytes or a signal. */
static wait_result read_input(double seconds) {
    const struct timespec limit = {(time_t)seconds,
                                   (long)((seconds - (double)(time_t)seconds) * 1e9)};
    fd_set input; /* poll cannot wait on a terminal on macOS */
    FD_ZERO(&input);
    FD_SET((unsigned)terminal.input, &input);
    const int ready = pselect(terminal.input + 1, &input, NULL, NULL, seconds < 0 ? NULL : &limit,
                              &terminal.waiting_mask);
    if (ready == 0)
        return WAIT_TIMEOUT;
    decoder *const keys = &terminal.keys;
    const ssize_t count =
        ready < 0 ? -1
                  : read(terminal.input, keys->bytes + keys->size, sizeof keys->bytes - keys->size);
    if (count <= 0)
        return count < 0 && (errno == EINTR || errno == EAGAIN) ? WAIT_EVENT : WAIT_CLOSED;
    keys->size += (size_t)count;
    terminal.last_read = seconds_now();
    return WAIT_EVENT;
}

/* A new background calls for the same as a new size: the screen is drawn again. */
static bool next_event(event *next) {
    if (!decoder_next(&terminal.keys, next))
        return false;
    if (next->key != REPORT_BACKGROUND)
        return true;
    terminal.answer_due = 0;
    ink_set_terminal_background(terminal.keys.background);
    *next = (event){.key = PRESS_RESIZE};
    return true;
}

wait_result terminal_wait(double seconds, event *next) {
    const double end = seconds_now() + seconds;
    for (bool first = true;; first = false) {
        if (obey_signals()) {
            *next = (event){.key = PRESS_RESIZE};
            return WAIT_EVENT;
        }
        if (ending_signal)
            return WAIT_CLOSED;
        if (next_event(next))
            return WAIT_EVENT;
        const double now = seconds_now();
        const double left = seconds < 0 ? -1 : MAX(end - now, 0);
        if (left == 0 && !first)
            return WAIT_TIMEOUT;
        const double timeout = decoder_timeout(&terminal.keys, get_escdelay() / 1000.0);
        const double timeout_left = MAX(terminal.last_read + timeout - now, 0);
        const bool rest_is_due = timeout >= 0 && (left < 0 || timeout_left <= left);
        const wait_result woken = read_input(rest_is_due ? timeout_left : left);
        if (woken == WAIT_CLOSED)
            return woken;
        if (woken == WAIT_TIMEOUT && rest_is_due && decoder_give_up(&terminal.keys, next))
            return WAIT_EVENT;
    }
}

/* An answer that came after the end would be typed into the user's shell. */
static void take_late_answer(void) {
    event ignored;
    while (seconds_now() < terminal.answer_due) {
        if (next_event(&ignored))
            continue;
        if (read_input(MAX(terminal.answer_due - seconds_now(), 0)) != WAIT_EVENT)
            return;
    }
}

void terminal_close(void) {
    if (terminal.screen) {
        take_late_answer();
        give_back();
        delscreen(terminal.screen);
    }
    if (terminal.own)
        fclose(terminal.own);
    terminal.screen = NULL;
    if (terminal.out)
        fclose(terminal.out);
    terminal.own = terminal.out = NULL;
    if (terminal.headless)
        return;
    sigprocmask(SIG_SETMASK, &terminal.waiting_mask, NULL);
    if (!ending_signal)
        return;
    signal(ending_signal, SIG_DFL);
    raise(ending_signal);
}
