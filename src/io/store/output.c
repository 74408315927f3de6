#include "io/store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/strings.h"
#include "base/system.h"

enum { MOST_LINKS = 40, PERMISSION_BITS = 0777 };

static void release(output *out) {
    if (out->file && out->file != stdout)
        fclose(out->file);
    free(out->target);
    free(out->temporary);
    *out = (output){.name = out->name};
}

static void output_abandon(output *out) {
    if (out->temporary)
        unlink(out->temporary);
    release(out);
}

/* Reports the failure that errno holds, and abandons the output. */
static bool fail_write(output *out, retecs_error *error) {
    const int cause = errno ? errno : EIO;
    error_set(error, RETECS_BAD_DATA, "cannot write %s: %s", out->name, strerror(cause));
    output_abandon(out);
    return false;
}

static int open_folder(const char *folder) {
    return open(folder, O_RDONLY | O_CLOEXEC);
}

/* Calls `opener` on the folder that holds `path`, and returns the descriptor or -1. */
static int open_in_folder_of(const char *path, int (*opener)(const char *folder)) {
    char *const copy = strdup(path);
    if (!copy)
        return -1;
    const int descriptor = opener(dirname(copy));
    free(copy);
    return descriptor;
}

/* Makes a rename in this file's folder last through a power cut. */
static void sync_folder_of(const char *path) {
    const int folder = open_in_folder_of(path, open_folder);
    if (folder < 0)
        return;
    file_sync(folder);
    close(folder);
}

bool same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return false;
    return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Returns the length of the path's folder, with its slash. */
static int folder_length(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static bool same_real_path(const char *a, const char *b) {
    char real_a[PATH_MAX];
    char real_b[PATH_MAX];
    if (!realpath(a, real_a) || !realpath(b, real_b))
        return false;
    return strcmp(real_a, real_b) == 0;
}

/* Tells whether a path lies in a folder that lists this process's descriptors by number. */
static bool is_in_descriptor_folder(const char *path) {
    static const char *const known[] = {"/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/"};
    char folder[PATH_MAX] = ".";
    if (folder_length(path) > 0)
        snprintf(folder, sizeof folder, "%.*s", folder_length(path), path);

    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcmp(folder, known[i]) == 0 || same_real_path(folder, known[i]))
            return true;
    }
    return false;
}

/* Returns the descriptor that the path itself names, or -1. If it is a link, it is not followed. */
static int descriptor_at(const char *path) {
    static const char *const standard[] = {[STDIN_FILENO] = "/dev/stdin",
                                           [STDOUT_FILENO] = "/dev/stdout",
                                           [STDERR_FILENO] = "/dev/stderr"};
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        if (strcmp(path, standard[i]) == 0)
            return (int)i;
    }

    uint64_t number;
    if (!unsigned_parse(file_name_of(path), &number) || number > INT_MAX)
        return -1;
    return is_in_descriptor_folder(path) ? (int)number : -1;
}

/* Returns the path that a chain of links leads to, whether or not a file is there. Links are not
 * followed past a descriptor. The caller frees the path. A failure gives NULL and sets errno. */
static char *follow_links(const char *path) {
    char *current = strdup(path);
    for (int links = 0; current && links <= MOST_LINKS; links++) {
        if (descriptor_at(current) >= 0)
            return current;
        char link[PATH_MAX];
        const ssize_t length = readlink(current, link, sizeof link);
        if (length <= 0)
            return current;

        /* A relative link starts from the folder that it is in. */
        const int base_length = link[0] == '/' ? 0 : folder_length(current);
        char *const next = string_format("%.*s%.*s", base_length, current, (int)length, link);
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}

int descriptor_named(const char *path) {
    char *const end = follow_links(path);
    if (!end)
        return -1;
    const int descriptor = descriptor_at(end);
    free(end);
    return descriptor;
}

FILE *descriptor_stream(int descriptor) {
    const int mode = fcntl(descriptor, F_GETFL);
    if (mode < 0 || (mode & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return NULL;
    }

    const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (copy < 0)
        return NULL;
    FILE *const stream = fdopen(copy, "w");
    if (!stream)
        close(copy);
    return stream;
}

/* Gives the new file the old one's owner and group, or failing that its group alone. Only root may
 * give a file away, but its owner may choose among their own groups. */
static bool keep_ownership(int descriptor, const struct stat *old) {
    if (fchown(descriptor, old->st_uid, old->st_gid) == 0)
        return true;
    return fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
}

static int open_temporary(output *out) {
    /* A killed process that had the same number may have left this file behind. */
    unlink(out->temporary);

    const int descriptor = open_in_folder_of(out->target, file_open_unnamed);
    out->unnamed = descriptor >= 0;
    if (out->unnamed)
        return descriptor;
    return open(out->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

/* Each of the next three functions opens `out->file`, or fails with the cause in errno. */

static bool open_descriptor(output *out, int descriptor) {
    out->file = descriptor == STDOUT_FILENO ? stdout : descriptor_stream(descriptor);
    if (!out->file)
        return false;
    errno = 0;
    return true;
}

/* `old` describes the file that is to be replaced, and is NULL if there is none. */
static bool open_replacement(output *out, const char *path, const struct stat *old) {
    out->target = old ? realpath(path, NULL) : follow_links(path);
    if (!out->target)
        return false;
    out->temporary = string_format("%s.%ld.tmp", out->target, (long)getpid());
    if (!out->temporary)
        return false;
    const int descriptor = open_temporary(out);
    if (descriptor < 0)
        return false;

    /* The file is written even if these are refused. */
    if (old) {
        fchmod(descriptor, old->st_mode & PERMISSION_BITS);
        keep_ownership(descriptor, old);
    }

    out->file = fdopen(descriptor, "w");
    if (!out->file) {
        const int cause = errno;
        close(descriptor);
        errno = cause;
        return false;
    }
    errno = 0;
    return true;
}

static bool open_path(output *out, const char *path) {
    const int descriptor = strcmp(path, "-") == 0 ? STDOUT_FILENO : descriptor_named(path);
    if (descriptor >= 0)
        return open_descriptor(out, descriptor);

    struct stat status;
    if (stat(path, &status) != 0) {
        if (errno != ENOENT)
            return false; /* such as a link that the system will not follow */
        return open_replacement(out, path, NULL);
    }
    if (!S_ISREG(status.st_mode)) {
        out->file = fopen(path, "w");
        return out->file != NULL;
    }
    if (access(path, W_OK) != 0)
        return false;
    return open_replacement(out, path, &status);
}

bool output_open(output *out, const char *path, retecs_error *error) {
    *out = (output){.name = path};
    if (!open_path(out, path))
        return fail_write(out, error);
    return true;
}

static bool replace_target(const output *out) {
    const int descriptor = fileno(out->file);
    if (!file_sync(descriptor))
        return false;
    if (out->unnamed && !file_give_name(descriptor, out->temporary))
        return false;
    if (rename(out->temporary, out->target) != 0)
        return false;
    sync_folder_of(out->target);
    return true;
}

bool output_commit(output *out, retecs_error *error) {
    if (fflush(out->file) != 0 || ferror(out->file))
        return fail_write(out, error);
    if (out->target && !replace_target(out))
        return fail_write(out, error);
    release(out);
    return true;
}

bool output_close(output *out, bool ok, retecs_error *error) {
    if (ok)
        return output_commit(out, error);
    output_abandon(out);
    return false;
}
