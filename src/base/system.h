/* What the operating system gives: clocks, files, threads and cores. No other file asks which
 * system it is on. */
#ifndef RETECS_BASE_SYSTEM_H
#define RETECS_BASE_SYSTEM_H

#include <locale.h>
#include <pthread.h>
#include <sys/types.h>

#include "base/base.h"

#ifdef __APPLE__
#include <xlocale.h> /* newlocale and uselocale */
#endif

/* On a clock that never goes back. */
double seconds_now(void);

bool locale_is_utf8(void);
/* Takes a UTF-8 locale for characters, if the system has one. */
void locale_prefer_utf8(void);

/* The cores that the machine, a batch system's affinity mask and a container's quota leave this
 * process. */
size_t usable_cores(void);
/* With as much stack as a main thread has; musl and macOS would give a small part of that. */
bool thread_start(pthread_t *thread, void *(*work)(void *), void *context);

/* No folder, pipe or device, nor `-`: it can be read twice, and reading it never waits. */
bool is_ordinary_file(const char *path);
/* `-`, a pipe or a device. A missing file is none. */
bool is_stream(const char *path);

/* Changes whenever a file is saved. */
typedef struct {
    int64_t seconds, nanoseconds, size;
    uint64_t inode;
} file_stamp;

/* False unless `path` is a regular file. */
bool file_stamp_read(const char *path, file_stamp *stamp);
bool file_stamps_equal(const file_stamp *a, const file_stamp *b);

typedef enum { LOCK_TO_READ, LOCK_TO_WRITE, LOCK_TO_WRITE_OR_FAIL } lock_kind;

/* Locks a file or a folder until it is closed. Where the last kind would have to wait, errno is
 * EWOULDBLOCK. */
bool file_lock(int descriptor, lock_kind kind);
/* Returns once the file's contents would last through a power cut. */
bool file_sync(int descriptor);
/* A file to write that vanishes with the process unless it is given a name; -1 where the system has
 * none. */
int file_open_unnamed(const char *folder);
bool file_give_name(int descriptor, const char *path);

/* As write, but a reader that has gone gives EPIPE and no signal. */
ssize_t pipe_write(int descriptor, const char *bytes, size_t size);
/* On macOS, Ctrl-Y would suspend the program. */
void terminal_free_control_y(int descriptor);

/* `process` is a folder like /proc/self. A quota is rounded up. SIZE_MAX if no limit is to be
 * found, as on macOS. */
size_t cpu_limit(const char *process);

/* Called every few milliseconds of a wait. False gives it up. */
typedef bool wait_check(void *context, double seconds_waited);

typedef struct {
    wait_check *check; /* NULL waits on */
    void *context;
} wait_hook;

/* For this thread alone. Returns what was set before. */
wait_hook wait_hook_set(wait_hook next);
bool should_keep_waiting(double seconds_waited);

#endif
