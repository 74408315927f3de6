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

enum { MOST_WORDS = 8, POLL_MS = 10, LAST_WORDS_MS = 200, CHUNK = 1 << 16, LONGEST_LINE = 1 << 30 };
enum { INPUT, OUTPUT, ERRORS, LIFELINE, PIPES };

/* A longer gap between two polls means that we were suspended, which is not the child's time. */
static const double LONGEST_GAP = 0.25;

extern char **environ;

/* The child leads a process group, in which a shell waits for the end of a pipe that only we hold.
 * That comes even if we are killed, and the shell then kills the group. Python would order its sets
 * differently in each run. */
static const char *const GUARDED =
    "export PYTHONHASHSEED=\"${PYTHONHASHSEED:-0}\"; ( (read -r _ <&3; kill -s KILL 0) >/dev/null "
    "2>&1 </dev/null & ); exec \"$@\" 3<&-";

struct child {
    pid_t pid;
    int ends[PIPES];
    char *received;
    size_t used, capacity;
    size_t start, searched; /* of the next line; and up to where it has no end */
};

static bool make_pipe(int *ours, int *theirs, bool we_write) {
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    /* Above the numbers that they get in the child, so that none overwrites another. */
    *ours = fcntl(ends[we_write], F_DUPFD_CLOEXEC, 10);
    *theirs = fcntl(ends[!we_write], F_DUPFD_CLOEXEC, 10);
    close(ends[0]);
    close(ends[1]);
    return *ours >= 0 && *theirs >= 0 && fcntl(*ours, F_SETFL, O_NONBLOCK) == 0;
}

static int spawn(pid_t *pid, const char *const *words, const int theirs[PIPES]) {
    static const int numbers[PIPES] = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO, 3};
    const char *all[4 + MOST_WORDS + 1] = {"sh", "-c", GUARDED, "retecs"};
    for (size_t i = 0; words[i] && i < MOST_WORDS; i++)
        all[4 + i] = words[i];
    posix_spawn_file_actions_t files;
    posix_spawnattr_t manner;
    sigset_t none;
    sigemptyset(&none);
    posix_spawn_file_actions_init(&files);
    for (size_t i = 0; i < PIPES; i++)
        posix_spawn_file_actions_adddup2(&files, theirs[i], numbers[i]);
    posix_spawnattr_init(&manner);
    posix_spawnattr_setflags(&manner, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setsigmask(&manner, &none);
    const int problem = posix_spawn(pid, "/bin/sh", &files, &manner, (char *const *)all, environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&manner);
    return problem;
}

child *child_start(const char *const *words, retecs_error *error) {
    /* Another thread's child must not inherit a pipe before it is marked. */
    static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
    child *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    int theirs[PIPES];
    int problem = 0;
    pthread_mutex_lock(&starting);
    for (size_t i = 0; i < PIPES; i++) {
        self->ends[i] = theirs[i] = -1;
        if (!make_pipe(&self->ends[i], &theirs[i], i != OUTPUT && i != ERRORS))
            problem = errno;
    }
    if (!problem)
        problem = spawn(&self->pid, words, theirs);
    pthread_mutex_unlock(&starting);
    for (size_t i = 0; i < PIPES; i++) {
        if (theirs[i] >= 0)
            close(theirs[i]);
    }
    if (!problem)
        return self;
    error_set(error, RETECS_BAD_DATA, "it cannot be started: %s", strerror(problem));
    self->pid = 0;
    child_stop(self);
    return NULL;
}

/* False if it is still running after that long. */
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

/* A child that prints without end gets a pipe's worth at a time. */
static void pass_on_errors(child *self) {
    char bytes[CHUNK];
    const ssize_t size =
        self->ends[ERRORS] < 0 ? -1 : read(self->ends[ERRORS], bytes, sizeof bytes);
    if (size > 0)
        agent_output_add(bytes, (size_t)size);
    if (size)
        return;
    close(self->ends[ERRORS]);
    self->ends[ERRORS] = -1;
}

static void pass_on_line(const char *line, size_t length) {
    agent_output_add(line, length);
    agent_output_add("\n", 1);
}

/* The end of its input asks it to leave, and an idle agent gets a moment to flush its files. */
void child_stop(child *self) {
    if (!self)
        return;
    int status;
    if (self->ends[INPUT] >= 0)
        close(self->ends[INPUT]);
    if (self->pid && !reap(self, LAST_WORDS_MS, &status)) {
        kill(-self->pid, SIGKILL);
        while (waitpid(self->pid, &status, 0) < 0 && errno == EINTR)
            continue;
    }
    pass_on_errors(self);
    for (size_t i = OUTPUT; i < PIPES; i++) {
        if (self->ends[i] >= 0)
            close(self->ends[i]);
    }
    free(self->received);
    free(self);
}

static bool fail_ended(child *self, retecs_error *error) {
    int status = 0;
    if (self->used > self->start)
        pass_on_line(self->received + self->start, self->used - self->start);
    if (!reap(self, LAST_WORDS_MS, &status))
        return FAIL(error, "it closed its output without an answer");
    if (WIFSIGNALED(status)) {
        return FAIL(error, "it was killed by signal %d (%s)", WTERMSIG(status),
                    strsignal(WTERMSIG(status)));
    }
    const int code = WEXITSTATUS(status);
    return FAIL(error, "it exited with status %d%s, without an answer", code,
                code == 127   ? " (command not found)"
                : code == 126 ? " (not executable)"
                              : "");
}

static bool receive(child *self, retecs_error *error) {
    if (self->start)
        memmove(self->received, self->received + self->start, self->used - self->start);
    self->used -= self->start;
    self->searched -= self->start;
    self->start = 0;
    if (self->used > LONGEST_LINE)
        return FAIL(error, "it wrote a line of over 1 GiB");
    if (!RESERVE(self->received, self->capacity, self->used + CHUNK))
        return FAIL_MEMORY(error);
    const ssize_t got = read(self->ends[OUTPUT], self->received + self->used, CHUNK);
    if (got > 0)
        self->used += (size_t)got;
    return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR)) || fail_ended(self, error);
}

static const char *next_line(child *self) {
    char *const end = self->used > self->searched ? memchr(self->received + self->searched, '\n',
                                                           self->used - self->searched)
                                                  : NULL;
    self->searched = end ? (size_t)(end - self->received) + 1 : self->used;
    if (!end)
        return NULL;
    const char *const line = self->received + self->start;
    *end = '\0';
    self->start = self->searched;
    return line;
}

static bool keep_waiting(child *self, double waited, double seconds, retecs_error *error) {
    const bool in_time = waited < seconds;
    if (in_time && should_keep_waiting(waited))
        return true;
    if (self->pid)
        kill(-self->pid, SIGKILL);
    return in_time ? FAIL(error, "it was cancelled, with no answer after %.1f s", waited)
                   : FAIL(error, "it gave no answer in %g s (RETECS_AGENT_TIMEOUT sets that limit)",
                          seconds);
}

const char *child_exchange(child *self, const char *bytes, size_t size,
                           bool (*is_reply)(const char *line), double seconds,
                           retecs_error *error) {
    for (double waited = 0, polled = seconds_now();;) {
        for (const char *line; (line = next_line(self));) {
            if (is_reply(line) && !size)
                return line;
            pass_on_line(line, strlen(line));
        }
        const ssize_t written = size ? pipe_write(self->ends[INPUT], bytes, size) : 0;
        if (written > 0)
            bytes += written;
        if (written > 0)
            size -= (size_t)written;
        if (written < 0 && errno == EPIPE)
            size = 0; /* its output will say how it ended */
        struct pollfd ready[] = {{self->ends[OUTPUT], POLLIN, 0},
                                 {self->ends[ERRORS], POLLIN, 0},
                                 {self->ends[INPUT], POLLOUT, 0}};
        poll(ready, size ? 3 : 2, POLL_MS);
        if (ready[1].revents)
            pass_on_errors(self);
        const double now = seconds_now();
        waited += MIN(now - polled, LONGEST_GAP);
        polled = now;
        if ((ready[0].revents && !receive(self, error)) ||
            !keep_waiting(self, waited, seconds, error))
            return NULL;
    }
}
