#include "outside/agent_output.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { KEPT_BYTES = 1 << 16 };
/* Standard output and standard error are caught, and their descriptors are consecutive. */
enum { CAUGHT_STREAMS = 2, FIRST_SPARE_DESCRIPTOR = 3 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char kept[KEPT_BYTES + 1];
static size_t kept_size;
static bool keeping;
static _Thread_local bool is_muted;
static int catching_pipe = -1; /* its end for reading */
static int original_streams[CAUGHT_STREAMS];

/* Appends to the kept text, and drops its oldest bytes where there is no room. */
static void keep_bytes(const char *bytes, size_t size) {
    const size_t taken = MIN(size, KEPT_BYTES);
    const size_t staying = MIN(kept_size, KEPT_BYTES - taken);
    memmove(kept, kept + kept_size - staying, staying);
    memcpy(kept + staying, bytes + size - taken, taken);
    kept_size = staying + taken;

    /* A NUL would cut the text short. */
    for (size_t i = staying; i < kept_size; i++) {
        if (!kept[i])
            kept[i] = ' ';
    }
    kept[kept_size] = '\0';
}

void agent_output_add(const char *bytes, size_t size) {
    if (is_muted)
        return;
    pthread_mutex_lock(&lock);
    if (keeping) {
        keep_bytes(bytes, size);
    } else {
        fwrite(bytes, 1, size, stderr);
    }
    pthread_mutex_unlock(&lock);
}

void agent_output_keep(void) {
    keeping = true;
}

char *agent_output_kept(void) {
    pthread_mutex_lock(&lock);
    char *const copy = strdup(kept);
    pthread_mutex_unlock(&lock);
    return copy;
}

void agent_output_mute(bool muted) {
    is_muted = muted;
}

/* Neither end of the pipe blocks. What overflows it between two readings is lost, which is better
 * than a program that hangs. */
static void start_catching(void) {
    int ends[2];
    if (pipe(ends) != 0)
        return;
    const int reading = ends[0];
    const int writing = ends[1];
    fcntl(reading, F_SETFL, O_NONBLOCK);
    fcntl(writing, F_SETFL, O_NONBLOCK);

    fflush(stdout);
    for (int i = 0; i < CAUGHT_STREAMS; i++) {
        original_streams[i] = fcntl(STDOUT_FILENO + i, F_DUPFD_CLOEXEC, FIRST_SPARE_DESCRIPTOR);
        dup2(writing, STDOUT_FILENO + i);
    }
    close(writing);
    fcntl(reading, F_SETFD, FD_CLOEXEC);
    catching_pipe = reading;
}

void agent_output_catch_plugins(void) {
    if (catching_pipe < 0)
        start_catching();
    fflush(stdout);
    if (catching_pipe < 0)
        return;

    char bytes[1 << 14];
    for (;;) {
        const ssize_t size = read(catching_pipe, bytes, sizeof bytes);
        if (size <= 0)
            return;
        agent_output_add(bytes, (size_t)size);
    }
}

void agent_output_release_plugins(void) {
    if (catching_pipe < 0)
        return;
    agent_output_catch_plugins();

    for (int i = 0; i < CAUGHT_STREAMS; i++) {
        dup2(original_streams[i], STDOUT_FILENO + i);
        close(original_streams[i]);
    }
    close(catching_pipe);
    catching_pipe = -1;
    clearerr(stdout);
    clearerr(stderr);
}
