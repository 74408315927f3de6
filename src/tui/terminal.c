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
#include "tui/palette.h"

enum { ESCAPE_DELAY_MS = 25 };

/* If the user quits at once, the terminal's answer about its background is awaited until this many
 * seconds after the question. */
static const double ANSWER_TIME = 0.25;

static const char ASK_BACKGROUND[] = "\033]11;?\033\\";
static const char REPORTS_OFF[] = "\033[?2004l\033[?1006l\033[?1000l";

static struct {
    SCREEN *screen;
    FILE *device;      /* /dev/null if headless, /dev/tty if standard input is the data, or NULL */
    FILE *out;         /* a copy of standard output, since a plugin may print on the original */
    int input, output; /* file descriptors */
    bool headless;
    bool reporting;        /* the terminal has been asked to report clicks and pastes */
    sigset_t waiting_mask; /* the signal mask during a wait, which is the one we started with */
    decoder keys;
    double last_read;  /* when bytes last came */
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

static void restore_terminal(void) {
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

/* Restoring the terminal is not safe in a signal handler. But the process is lost anyway, and the
 * terminal can still be saved. */
static void restore_and_die(int number) {
    restore_terminal(); // NOLINT(bugprone-signal-handler,cert-sig30-c)
    raise(number);
}

/* A signal that is ignored, or has a handler already, is left as it is. */
static void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler == SIG_DFL)
        sigaction(number, &action, NULL);
}

/* The signals that end a wait are blocked except during one, so that none slips in between the
 * check and the sleep. */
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

static bool c_locale_is_forced(void) {
    const char *const forced = getenv("LC_ALL");
    return forced && (strcmp(forced, "C") == 0 || strcmp(forced, "POSIX") == 0);
}

/* Returns a screen of the first terminal type that is known here, or NULL. */
static SCREEN *new_headless_screen(FILE *device) {
    static const char *const types[] = {"xterm-256color", "xterm", "vt100"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        SCREEN *const screen = newterm(types[i], device, device);
        if (screen)
            return screen;
    }
    return NULL;
}

static bool open_headless(const terminal_options *options, retecs_error *error) {
    if (!c_locale_is_forced())
        locale_prefer_utf8();

    terminal.device = fopen("/dev/null", "r+");
    if (terminal.device)
        terminal.screen = new_headless_screen(terminal.device);
    if (!terminal.screen) {
        return FAIL(
            error,
            "cannot draw: the terminfo database has none of xterm-256color, xterm and vt100");
    }
    resize_term(options->height, options->width);
    return true;
}

static FILE *input_stream(void) {
    return terminal.device ? terminal.device : stdin;
}

static bool open_streams(retecs_error *error) {
    if (!isatty(STDIN_FILENO)) {
        terminal.device = fopen("/dev/tty", "r");
        if (!terminal.device) {
            return FAIL_USAGE(error,
                              "there is no terminal to read keys from; `retecs run` needs none");
        }
    }
    terminal.input = fileno(input_stream());

    terminal.output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (terminal.output >= 0)
        terminal.out = fdopen(terminal.output, "w");
    if (!terminal.out)
        return FAIL(error, "cannot use the terminal: %s", strerror(errno));
    return true;
}

static bool open_screen(char *note, size_t note_size, retecs_error *error) {
    const char *const variable = getenv("TERM");
    const char *const type = variable ? variable : "";
    if (type[0])
        terminal.screen = newterm(type, terminal.out, input_stream());
    if (!terminal.screen) {
        snprintf(note, note_size, "TERM '%.60s' is unknown here, so it is treated as xterm.", type);
        terminal.screen = newterm("xterm-256color", terminal.out, input_stream());
    }

    const bool can_place_cursor = terminal.screen && tigetstr("cup");
    if (!can_place_cursor) {
        return FAIL(error,
                    "the terminal '%.60s' cannot show the explorer; set TERM, or use `retecs run`",
                    type);
    }
    return true;
}

static void set_modes(void) {
    cbreak();
    terminal_free_control_y(terminal.input);
    def_prog_mode();
    noecho();

    /* Otherwise curses stops drawing when input arrives, and the screen stays half drawn if that
     * input calls for no new one. */
    typeahead(-1);

    /* Until it has been left and resumed once, ncurses writes after each move of the cursor, which
     * is 140 times a screen. */
    endwin();
    refresh();

    curs_set(0);
    if (!getenv("ESCDELAY"))
        set_escdelay(ESCAPE_DELAY_MS);
}

static bool open_real(char *note, size_t note_size, retecs_error *error) {
    if (!open_streams(error))
        return false;
    catch_signals();
    if (!open_screen(note, note_size, error))
        return false;

    set_modes();
    start_reports();
    return true;
}

static bool type_starts_with(const char *start) {
    return strncmp(termname(), start, strlen(start)) == 0;
}

/* The vt100 and its kin know no Unicode. VTE, which GNOME's terminal uses, is not one of them. */
static bool is_dec_terminal(void) {
    return type_starts_with("vt") && !type_starts_with("vte");
}

/* The answer comes among the keys, so nothing waits for it. */
static void ask_for_background(void) {
    /* The Linux console would print the question. */
    if (type_starts_with("linux"))
        return;

    send_control(ASK_BACKGROUND);
    terminal.answer_due = seconds_now() + ANSWER_TIME;
}

bool terminal_open(const terminal_options *options, char *note, size_t note_size,
                   retecs_error *error) {
    terminal.headless = options->headless;
    const bool opened =
        options->headless ? open_headless(options, error) : open_real(note, note_size, error);
    if (!opened) {
        terminal_close();
        return false;
    }

    const bool lacks_unicode = !options->headless && is_dec_terminal();
    canvas_set_ascii(options->ascii || !locale_is_utf8() || lacks_unicode);
    if (terminal_colours()) {
        use_default_colors();
        if (!options->headless)
            ask_for_background();
    }
    return true;
}

int terminal_colours(void) {
    const char *const no_colour = getenv("NO_COLOR");
    if (no_colour && no_colour[0])
        return 0;
    if (!has_colors() || start_color() == ERR)
        return 0;

    /* A terminal with direct colour takes the numbers above the first eight as RGB values, not as
     * places in the palette. */
    return COLORS > PALETTE_SIZE ? LEAST_COLOURS : COLORS;
}

void terminal_show(void) {
    refresh();
}

void terminal_repaint(void) {
    clearok(curscr, TRUE);
}

static void fit_to_window(void) {
    struct winsize size;
    const bool knows_size =
        ioctl(terminal.output, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col;
    if (knows_size) {
        /* As in curses, the variables LINES and COLUMNS overrule the terminal. */
        const int lines = getenv("LINES") ? LINES : size.ws_row;
        const int columns = getenv("COLUMNS") ? COLS : size.ws_col;
        resize_term(lines, columns);
    }
    terminal_repaint();
}

/* Unblocks the signals for a moment, so that any pending ones are delivered. */
static void let_signals_in(void) {
    sigset_t held;
    sigprocmask(SIG_SETMASK, &terminal.waiting_mask, &held);
    sigprocmask(SIG_SETMASK, &held, NULL);
}

/* Stops the process as Ctrl-Z does, and returns when the shell resumes it. */
static void suspend(void) {
    restore_terminal();
    signal(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    let_signals_in();
    handle(SIGTSTP, note_suspension, 0);
    if (ending_signal)
        return;

    /* In the background, this stops the process again until it has the terminal. */
    tcdrain(terminal.input);
    def_shell_mode();
    refresh();
    start_reports();
}

/* Acts on a suspension or a new size. Returns true if the screen must be drawn anew. */
static bool obey_signals(void) {
    let_signals_in();
    if (ending_signal || (!suspended && !resized))
        return false;

    if (suspended)
        suspend();
    suspended = false;
    resized = false;
    fit_to_window();
    return !ending_signal;
}

/* Sleeps until there are bytes or a signal, and returns what pselect does. A negative time is no
 * limit. */
static int await_input(double seconds) {
    const time_t whole = (time_t)seconds;
    const struct timespec limit = {.tv_sec = whole,
                                   .tv_nsec = (long)((seconds - (double)whole) * 1e9)};
    const struct timespec *const timeout = seconds < 0 ? NULL : &limit;

    /* poll would be simpler, but it cannot wait on a terminal on macOS. */
    fd_set input;
    FD_ZERO(&input);
    FD_SET((unsigned)terminal.input, &input);
    return pselect(terminal.input + 1, &input, NULL, NULL, timeout, &terminal.waiting_mask);
}

static wait_result result_of_errno(void) {
    const bool can_retry = errno == EINTR || errno == EAGAIN;
    return can_retry ? WAIT_EVENT : WAIT_CLOSED;
}

/* Waits for bytes, and gives them to the decoder. Here WAIT_EVENT means only that bytes or a signal
 * have come. */
static wait_result read_input(double seconds) {
    const int ready = await_input(seconds);
    if (ready == 0)
        return WAIT_TIMEOUT;
    if (ready < 0)
        return result_of_errno();

    decoder *const keys = &terminal.keys;
    const size_t room = sizeof keys->bytes - keys->size;
    const ssize_t count = read(terminal.input, keys->bytes + keys->size, room);
    if (count == 0)
        return WAIT_CLOSED;
    if (count < 0)
        return result_of_errno();

    keys->size += (size_t)count;
    terminal.last_read = seconds_now();
    return WAIT_EVENT;
}

/* Takes the next event from the bytes read so far. A report of the background becomes PRESS_RESIZE,
 * since it too calls for the screen to be drawn again. */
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

/* Returns for how many more seconds the rest of an unfinished event is awaited, or -1 if none is
 * unfinished. */
static double seconds_for_rest(double now) {
    const double timeout = decoder_timeout(&terminal.keys, get_escdelay() / 1000.0);
    if (timeout < 0)
        return -1;
    return MAX(terminal.last_read + timeout - now, 0);
}

wait_result terminal_wait(double seconds, event *next) {
    const bool has_limit = seconds >= 0;
    const double end = seconds_now() + seconds;
    bool has_looked = false;
    for (;;) {
        if (obey_signals()) {
            *next = (event){.key = PRESS_RESIZE};
            return WAIT_EVENT;
        }
        if (ending_signal)
            return WAIT_CLOSED;
        if (next_event(next))
            return WAIT_EVENT;

        /* Even a wait of no time looks for input once. */
        const double now = seconds_now();
        const double remaining = has_limit ? MAX(end - now, 0) : -1;
        if (remaining == 0 && has_looked)
            return WAIT_TIMEOUT;
        has_looked = true;

        const double for_rest = seconds_for_rest(now);
        const bool rest_is_due_first = for_rest >= 0 && (!has_limit || for_rest <= remaining);
        const double limit = rest_is_due_first ? for_rest : remaining;
        const wait_result woken = read_input(limit);
        if (woken == WAIT_CLOSED)
            return WAIT_CLOSED;

        const bool rest_is_late = woken == WAIT_TIMEOUT && rest_is_due_first;
        if (rest_is_late && decoder_give_up(&terminal.keys, next))
            return WAIT_EVENT;
    }
}

/* Waits for the answer about the background. If it came after the explorer has ended, it would be
 * typed into the user's shell. */
static void take_late_answer(void) {
    event ignored;
    while (seconds_now() < terminal.answer_due) {
        if (next_event(&ignored))
            continue;
        const double remaining = terminal.answer_due - seconds_now();
        if (read_input(MAX(remaining, 0)) != WAIT_EVENT)
            return;
    }
}

/* Unblocks the signals. If one has ended the session, it then ends the process. */
static void release_signals(void) {
    sigprocmask(SIG_SETMASK, &terminal.waiting_mask, NULL);
    if (!ending_signal)
        return;
    signal(ending_signal, SIG_DFL);
    raise(ending_signal);
}

void terminal_close(void) {
    if (terminal.screen) {
        take_late_answer();
        restore_terminal();
        delscreen(terminal.screen);
    }
    if (terminal.device)
        fclose(terminal.device);
    if (terminal.out)
        fclose(terminal.out);
    terminal.screen = NULL;
    terminal.device = NULL;
    terminal.out = NULL;

    if (!terminal.headless)
        release_signals();
}
