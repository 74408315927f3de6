/* What the operating system gives: clocks, locales, threads and files. This module holds what
 * differs between Linux's C libraries and macOS, or lies outside POSIX. No other file asks which
 * system it is on. */
#ifndef RETECS_BASE_SYSTEM_H
#define RETECS_BASE_SYSTEM_H

#include <locale.h>
#include <pthread.h>
#include <sys/types.h>

#include "base/base.h"
#include "base/cores.h"
#include "base/waiting.h"

#ifdef __APPLE__
#include <xlocale.h> /* newlocale and uselocale */
#endif

/* Reads a clock that never goes back. */
double seconds_now(void);

bool locale_is_utf8(void);
/* Switches to a UTF-8 locale for characters, if the system has one. */
void locale_prefer_utf8(void);

/* Starts a thread with as much stack as a main thread has. By default, musl and macOS would give it
 * a small part of that. */
bool thread_start(pthread_t *thread, void *(*routine)(void *), void *context);

/* Tells whether a path is a regular file, and not a folder, a pipe, a device or `-`. Such a file
 * can be read twice, and reading it never waits. */
bool is_ordinary_file(const char *path);
/* Tells whether a path is `-`, a pipe or a device. A missing file is not a stream. */
bool is_stream(const char *path);

/* A file's stamp changes whenever the file is saved. */
typedef struct {
    int64_t seconds, nanoseconds, size;
    uint64_t inode;
} file_stamp;

/* Reads a file's stamp. Returns false unless `path` is a regular file. */
bool file_stamp_read(const char *path, file_stamp *stamp);
bool file_stamps_equal(const file_stamp *a, const file_stamp *b);

typedef enum { LOCK_TO_READ, LOCK_TO_WRITE, LOCK_TO_WRITE_OR_FAIL } lock_kind;

/* Locks a file or a folder until it is closed. Where LOCK_TO_WRITE_OR_FAIL would have to wait, it
 * fails with errno set to EWOULDBLOCK. */
bool file_lock(int descriptor, lock_kind kind);
/* Returns once the file's contents would last through a power cut. */
bool file_sync(int descriptor);
/* Opens a file for writing that vanishes with the process, unless it is given a name. Returns -1
 * where the system has no such files. */
int file_open_unnamed(const char *folder);
/* Gives a name to a file from file_open_unnamed. */
bool file_give_name(int descriptor, const char *path);

/* Works as write does, but if the reader has gone it gives EPIPE and no signal. */
ssize_t pipe_write(int descriptor, const char *bytes, size_t size);
/* Makes Ctrl-Y an ordinary key. On macOS it would suspend the program. */
void terminal_free_control_y(int descriptor);

#endif
