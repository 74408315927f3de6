#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif
/* glibc defines the usual name only for programs that ask for GNU's extensions. */
#if !defined(O_TMPFILE) && defined(__O_TMPFILE)
#define O_TMPFILE __O_TMPFILE
#endif

enum { THREAD_STACK_BYTES = 8 << 20 };

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool locale_is_utf8(void) {
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

void locale_prefer_utf8(void) {
    static const char *const names[] = {"C.UTF-8", "en_US.UTF-8"}; /* macOS may lack the first */
    for (size_t i = 0; i < COUNT_OF(names) && !locale_is_utf8(); i++)
        setlocale(LC_CTYPE, names[i]);
}

bool thread_start(pthread_t *thread, void *(*routine)(void *), void *context) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    const bool started = pthread_create(thread, &attributes, routine, context) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

bool is_ordinary_file(const char *path) {
    if (strcmp(path, "-") == 0)
        return false;
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    return S_ISREG(status.st_mode);
}

bool is_stream(const char *path) {
    if (strcmp(path, "-") == 0)
        return true;
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    return !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

bool file_stamp_read(const char *path, file_stamp *stamp) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *stamp = (file_stamp){.seconds = status.st_mtim.tv_sec,
                          .nanoseconds = status.st_mtim.tv_nsec,
                          .size = status.st_size,
                          .inode = status.st_ino};
    return true;
}

bool file_stamps_equal(const file_stamp *a, const file_stamp *b) {
    return a->seconds == b->seconds && a->nanoseconds == b->nanoseconds && a->size == b->size &&
           a->inode == b->inode;
}

/* This uses flock, because POSIX's own locks cannot lock a folder for writing, and end when any
 * descriptor of the file is closed. */
bool file_lock(int descriptor, lock_kind kind) {
    static const int operations[] = {[LOCK_TO_READ] = LOCK_SH,
                                     [LOCK_TO_WRITE] = LOCK_EX,
                                     [LOCK_TO_WRITE_OR_FAIL] = LOCK_EX | LOCK_NB};
    return flock(descriptor, operations[kind]) == 0;
}

bool file_sync(int descriptor) {
#ifdef F_FULLFSYNC
    /* On macOS, fsync stops at the drive's cache. */
    if (fcntl(descriptor, F_FULLFSYNC) == 0)
        return true;
#endif
    return fsync(descriptor) == 0;
}

int file_open_unnamed(const char *folder) {
#ifdef O_TMPFILE
    /* Without /proc, file_give_name could not name the file. */
    if (access("/proc/self/fd", X_OK) == 0)
        return open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    return -1;
}

bool file_give_name(int descriptor, const char *path) {
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

/* Takes a SIGPIPE that is blocked and pending, so that unblocking it does not end the program. */
static void discard_pending_sigpipe(const sigset_t *only_sigpipe) {
    sigset_t pending;
    if (sigpending(&pending) != 0 || !sigismember(&pending, SIGPIPE))
        return;
    int taken;
    sigwait(only_sigpipe, &taken);
}

ssize_t pipe_write(int descriptor, const char *bytes, size_t size) {
#ifdef F_SETNOSIGPIPE
    /* macOS sends the signal to the whole process, so no thread's mask could hold it off. */
    if (fcntl(descriptor, F_SETNOSIGPIPE, 1) == 0)
        return write(descriptor, bytes, size);
#endif
    sigset_t only_sigpipe;
    sigset_t mask_before;
    sigemptyset(&only_sigpipe);
    sigaddset(&only_sigpipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &only_sigpipe, &mask_before);

    const ssize_t written = write(descriptor, bytes, size);
    const int write_errno = errno;
    if (written < 0)
        discard_pending_sigpipe(&only_sigpipe);

    pthread_sigmask(SIG_SETMASK, &mask_before, NULL);
    errno = write_errno;
    return written;
}

void terminal_free_control_y(int descriptor) {
#ifdef VDSUSP
    struct termios modes;
    if (tcgetattr(descriptor, &modes) != 0)
        return;
    modes.c_cc[VDSUSP] = _POSIX_VDISABLE;
    tcsetattr(descriptor, TCSANOW, &modes);
#endif
}
