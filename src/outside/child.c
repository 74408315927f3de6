#include "outside/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/system.h"
#include "outside/agent_output.h"

enum { MOST_WORDS = 8, POLL_MS = 10, EXIT_WAIT_MS = 200, CHUNK = 1 << 16, LONGEST_LINE = 1 << 30 };

/* The pipes are named as the child sees them. Nothing is ever written to the lifeline. */
enum { INPUT, OUTPUT, ERRORS, LIFELINE, PIPES };
enum { LIFELINE_FILENO = 3 };
/* Our pipes lie above the numbers that they get in the child, so that none overwrites another. */
enum { LOWEST_PIPE_DESCRIPTOR = 10 };

/* A shell exits with these when it cannot run a command. */
enum { STATUS_NOT_EXECUTABLE = 126, STATUS_NOT_FOUND = 127 };

/* A gap of more seconds than this between two polls means that we were suspended. That time does
 * not count against the child. */
static const double LONGEST_GAP = 0.25;

extern char **environ;

/* The child is started through this script, and leads a process group. In that group a shell waits
 * for the lifeline to close, and then kills the group. Only we hold the other end, so it closes
 * even if we are killed.
 *
 * Without PYTHONHASHSEED, Python would order its sets differently in each run. */
static const char *const GUARD_SCRIPT =
    "export PYTHONHASHSEED=\"${PYTHONHASHSEED:-0}\"; ( (read -r _ <&3; kill -s KILL 0) >/dev/null "
    "2>&1 </dev/null & ); exec \"$@\" 3<&-";

struct child {
    pid_t pid;       /* 0 if there is no process left to wait for */
    int ends[PIPES]; /* our end of each pipe, or -1 */
    char *received;  /* what has been read of its output */
    size_t used, capacity;
    size_t start;    /* where in `received` the next line starts */
    size_t searched; /* how far the end of that line has been looked for */
};

static void close_if_open(int descriptor) {
    if (descriptor >= 0)
        close(descriptor);
}

static bool make_pipe(int *ours, int *theirs, bool we_write) {
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    const int reading = ends[0];
    const int writing = ends[1];
    *ours = fcntl(we_write ? writing : reading, F_DUPFD_CLOEXEC, LOWEST_PIPE_DESCRIPTOR);
    *theirs = fcntl(we_write ? reading : writing, F_DUPFD_CLOEXEC, LOWEST_PIPE_DESCRIPTOR);
    close(reading);
    close(writing);

    if (*ours < 0 || *theirs < 0)
        return false;
    return fcntl(*ours, F_SETFL, O_NONBLOCK) == 0;
}

/* Returns 0, or the number of an error. An end that could not be made is -1. */
static int make_pipes(int ours[PIPES], int theirs[PIPES]) {
    int problem = 0;
    for (size_t i = 0; i < PIPES; i++) {
        ours[i] = -1;
        theirs[i] = -1;
        const bool we_write = i == INPUT || i == LIFELINE;
        if (!make_pipe(&ours[i], &theirs[i], we_write))
            problem = errno;
    }
    return problem;
}

/* Returns 0, or the number of an error. */
static int spawn(pid_t *pid, const char *const *words, const int theirs[PIPES]) {
    enum { SHELL_WORDS = 4 };
    const char *command[SHELL_WORDS + MOST_WORDS + 1] = {"sh", "-c", GUARD_SCRIPT, "retecs"};
    for (size_t i = 0; words[i] && i < MOST_WORDS; i++)
        command[SHELL_WORDS + i] = words[i];

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, theirs[INPUT], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, theirs[OUTPUT], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, theirs[ERRORS], STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&files, theirs[LIFELINE], LIFELINE_FILENO);

    sigset_t no_signals;
    sigemptyset(&no_signals);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setsigmask(&attributes, &no_signals);

    const int problem =
        posix_spawn(pid, "/bin/sh", &files, &attributes, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return problem;
}

child *child_start(const char *const *words, retecs_error *error) {
    child *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;

    /* Another thread's child must not inherit a pipe before it is marked close-on-exec. */
    static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
    int theirs[PIPES];
    pthread_mutex_lock(&starting);
    int problem = make_pipes(self->ends, theirs);
    if (!problem)
        problem = spawn(&self->pid, words, theirs);
    pthread_mutex_unlock(&starting);
    for (size_t i = 0; i < PIPES; i++)
        close_if_open(theirs[i]);

    if (problem) {
        error_set(error, RETECS_BAD_DATA, "it cannot be started: %s", strerror(problem));
        self->pid = 0;
        child_stop(self);
        return NULL;
    }
    return self;
}

/* Waits for the process to end. Returns false if it is still running after that long. */
static bool reap(child *self, int milliseconds, int *status) {
    for (int waited = 0; waited <= milliseconds; waited++) {
        if (waitpid(self->pid, status, WNOHANG) != 0) {
            self->pid = 0;
            return true;
        }
        if (waited < milliseconds)
            poll(NULL, 0, 1);
    }
    return false;
}

/* This reads only once, so that a child that prints without end cannot hold us here. */
static void pass_on_errors(child *self) {
    if (self->ends[ERRORS] < 0)
        return;
    char bytes[CHUNK];
    const ssize_t size = read(self->ends[ERRORS], bytes, sizeof bytes);
    if (size > 0) {
        agent_output_add(bytes, (size_t)size);
    } else if (size == 0) {
        close(self->ends[ERRORS]);
        self->ends[ERRORS] = -1;
    }
}

static void pass_on_line(const char *line, size_t length) {
    agent_output_add(line, length);
    agent_output_add("\n", 1);
}

void child_stop(child *self) {
    if (!self)
        return;

    /* The end of its input asks the child to leave, and it gets a moment to flush its files. */
    close_if_open(self->ends[INPUT]);
    int status;
    if (self->pid && !reap(self, EXIT_WAIT_MS, &status)) {
        kill(-self->pid, SIGKILL);
        while (waitpid(self->pid, &status, 0) < 0 && errno == EINTR)
            continue;
    }

    pass_on_errors(self);
    for (size_t i = OUTPUT; i < PIPES; i++)
        close_if_open(self->ends[i]);
    free(self->received);
    free(self);
}

static const char *exit_status_hint(int code) {
    if (code == STATUS_NOT_FOUND)
        return " (command not found)";
    if (code == STATUS_NOT_EXECUTABLE)
        return " (not executable)";
    return "";
}

/* Passes on the child's unfinished last line, and reports why its output has ended. */
static bool fail_ended(child *self, retecs_error *error) {
    if (self->used > self->start)
        pass_on_line(self->received + self->start, self->used - self->start);

    int status = 0;
    if (!reap(self, EXIT_WAIT_MS, &status))
        return FAIL(error, "it closed its output without an answer");
    if (WIFSIGNALED(status)) {
        return FAIL(error, "it was killed by signal %d (%s)", WTERMSIG(status),
                    strsignal(WTERMSIG(status)));
    }
    const int code = WEXITSTATUS(status);
    return FAIL(error, "it exited with status %d%s, without an answer", code,
                exit_status_hint(code));
}

static void drop_taken_lines(child *self) {
    if (!self->start)
        return;
    memmove(self->received, self->received + self->start, self->used - self->start);
    self->used -= self->start;
    self->searched -= self->start;
    self->start = 0;
}

static bool receive(child *self, retecs_error *error) {
    drop_taken_lines(self);
    if (self->used > LONGEST_LINE)
        return FAIL(error, "it wrote a line of over 1 GiB");
    if (!RESERVE(self->received, self->capacity, self->used + CHUNK))
        return FAIL_MEMORY(error);

    const ssize_t size = read(self->ends[OUTPUT], self->received + self->used, CHUNK);
    if (size > 0) {
        self->used += (size_t)size;
        return true;
    }
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return true;
    return fail_ended(self, error);
}

/* Takes the next whole line that has been received. Returns NULL if there is none yet. */
static const char *next_line(child *self) {
    if (self->searched >= self->used)
        return NULL;
    char *const end = memchr(self->received + self->searched, '\n', self->used - self->searched);
    if (!end) {
        self->searched = self->used;
        return NULL;
    }

    const char *const line = self->received + self->start;
    *end = '\0';
    self->start = (size_t)(end - self->received) + 1;
    self->searched = self->start;
    return line;
}

/* Writes as much as the pipe takes. Returns how many of the bytes need not be sent any more. */
static size_t send_some(child *self, const char *bytes, size_t size) {
    const ssize_t written = pipe_write(self->ends[INPUT], bytes, size);
    if (written >= 0)
        return (size_t)written;
    /* If the child has closed its input, its output will say how it ended. */
    return errno == EPIPE ? size : 0;
}

/* Waits briefly for any of the pipes, and passes on the child's errors. Returns whether its output
 * is ready to be read. */
static bool poll_pipes(child *self, bool is_sending) {
    struct pollfd pipes[] = {
        [INPUT] = {.fd = is_sending ? self->ends[INPUT] : -1, .events = POLLOUT},
        [OUTPUT] = {.fd = self->ends[OUTPUT], .events = POLLIN},
        [ERRORS] = {.fd = self->ends[ERRORS], .events = POLLIN},
    };
    poll(pipes, COUNT_OF(pipes), POLL_MS);
    if (pipes[ERRORS].revents)
        pass_on_errors(self);
    return pipes[OUTPUT].revents != 0;
}

/* Kills the child and fails if its time is up, or if the thread's wait hook gives up. */
static bool keep_waiting(child *self, double waited, double seconds, retecs_error *error) {
    const bool in_time = waited < seconds;
    if (in_time && should_keep_waiting(waited))
        return true;

    if (self->pid)
        kill(-self->pid, SIGKILL);
    if (in_time)
        return FAIL(error, "it was cancelled, with no answer after %.1f s", waited);
    return FAIL(error, "it gave no answer in %g s (RETECS_AGENT_TIMEOUT sets that limit)", seconds);
}

const char *child_exchange(child *self, const char *bytes, size_t size,
                           bool (*is_reply)(const char *line), double seconds,
                           retecs_error *error) {
    size_t sent = 0;
    double waited = 0;
    double last_poll = seconds_now();
    for (;;) {
        for (const char *line = next_line(self); line; line = next_line(self)) {
            if (sent == size && is_reply(line))
                return line;
            pass_on_line(line, strlen(line));
        }
        if (sent < size)
            sent += send_some(self, bytes + sent, size - sent);

        const bool has_output = poll_pipes(self, sent < size);
        const double now = seconds_now();
        waited += MIN(now - last_poll, LONGEST_GAP);
        last_poll = now;

        if (has_output && !receive(self, error))
            return NULL;
        if (!keep_waiting(self, waited, seconds, error))
            return NULL;
    }
}
