#include "outside/agent_output.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { KEPT_BYTES = 1 << 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char kept[KEPT_BYTES + 1];
static size_t kept_size;
static bool keeping;
static _Thread_local bool is_muted;
static int caught = -1, originals[2];

static void keep_bytes(const char *bytes, size_t size) {
    const size_t taken = MIN(size, KEPT_BYTES);
    const size_t staying = MIN(kept_size, KEPT_BYTES - taken);
    memmove(kept, kept + kept_size - staying, staying);
    memcpy(kept + staying, bytes + size - taken, taken);
    kept_size = staying + taken;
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

/* Neither end blocks: what overflows the pipe between two calls is lost, rather than the program
 * stuck. */
static void start_catching(void) {
    int ends[2];
    if (pipe(ends) != 0)
        return;
    fflush(stdout);
    for (int i = 0; i < 2; i++) {
        fcntl(ends[i], F_SETFL, O_NONBLOCK);
        originals[i] = fcntl(STDOUT_FILENO + i, F_DUPFD_CLOEXEC, 3);
        dup2(ends[1], STDOUT_FILENO + i);
    }
    close(ends[1]);
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    caught = ends[0];
}

void agent_output_catch_own(void) {
    if (caught < 0)
        start_catching();
    fflush(stdout);
    char bytes[1 << 14];
    for (ssize_t size; caught >= 0 && (size = read(caught, bytes, sizeof bytes)) > 0;)
        agent_output_add(bytes, (size_t)size);
}

void agent_output_release_own(void) {
    if (caught < 0)
        return;
    agent_output_catch_own();
    for (int i = 0; i < 2; i++) {
        dup2(originals[i], STDOUT_FILENO + i);
        close(originals[i]);
    }
    close(caught);
    caught = -1;
    clearerr(stdout);
    clearerr(stderr);
}
