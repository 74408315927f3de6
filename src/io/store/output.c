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

enum { MOST_LINKS = 40 };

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

static bool fail_write(output *out, retecs_error *error) {
    error_set(error, RETECS_BAD_DATA, "cannot write %s: %s", out->name,
              strerror(errno ? errno : EIO));
    output_abandon(out);
    return false;
}

static int open_folder(const char *folder) {
    return open(folder, O_RDONLY | O_CLOEXEC);
}

static int open_in_folder_of(const char *path, int (*opener)(const char *folder)) {
    char *copy = strdup(path);
    const int descriptor = copy ? opener(dirname(copy)) : -1;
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
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* The length of the path's folder, with its slash. */
static int folder_length(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static bool is_among_descriptors(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/"};
    char folder[PATH_MAX];
    char real[PATH_MAX];
    char known[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", folder_length(path), path);
    const bool resolved = realpath(folder[0] ? folder : ".", real) != NULL;
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (strcmp(folder, folders[i]) == 0 ||
            (resolved && realpath(folders[i], known) && strcmp(real, known) == 0))
            return true;
    }
    return false;
}

static int descriptor_at(const char *path) {
    static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        if (strcmp(path, standard[i]) == 0)
            return (int)i;
    }
    uint64_t number;
    return unsigned_parse(path + folder_length(path), &number) && number <= INT_MAX &&
                   is_among_descriptors(path)
               ? (int)number
               : -1;
}

/* Where the links lead, whether or not a file is there. They are not followed past a descriptor. */
static char *follow_links(const char *path) {
    char *at = strdup(path);
    for (int links = 0; at && links <= MOST_LINKS; links++) {
        char link[PATH_MAX];
        const ssize_t length = descriptor_at(at) < 0 ? readlink(at, link, sizeof link) : -1;
        if (length <= 0)
            return at;
        char *const next = string_format("%.*s%.*s", link[0] == '/' ? 0 : folder_length(at), at,
                                         (int)length, link);
        free(at);
        at = next;
    }
    errno = at ? ELOOP : ENOMEM;
    free(at);
    return NULL;
}

int descriptor_named(const char *path) {
    char *const end = follow_links(path);
    const int descriptor = end ? descriptor_at(end) : -1;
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
    FILE *const stream = copy < 0 ? NULL : fdopen(copy, "w");
    if (!stream && copy >= 0)
        close(copy);
    return stream;
}

/* Only root may give a file away, but its owner may choose among their own groups. */
static void keep_ownership(int descriptor, const struct stat *old) {
    const uid_t owners[] = {old->st_uid, (uid_t)-1};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        if (fchown(descriptor, owners[i], old->st_gid) == 0)
            return;
    }
}

static int open_temporary(output *out) {
    unlink(out->temporary); /* left by a killed process of the same number */
    const int descriptor = open_in_folder_of(out->target, file_open_unnamed);
    out->unnamed = descriptor >= 0;
    if (out->unnamed)
        return descriptor;
    return open(out->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool output_open(output *out, const char *path, retecs_error *error) {
    *out = (output){.name = path};
    const int named = strcmp(path, "-") == 0 ? STDOUT_FILENO : descriptor_named(path);
    if (named >= 0) {
        out->file = named == STDOUT_FILENO ? stdout : descriptor_stream(named);
        errno = out->file ? 0 : errno;
        return out->file || fail_write(out, error);
    }
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOENT)
        return fail_write(out, error); /* such as a link that the system will not follow */
    if (exists && !S_ISREG(status.st_mode)) {
        out->file = fopen(path, "w");
        return out->file || fail_write(out, error);
    }
    if (exists && access(path, W_OK) != 0)
        return fail_write(out, error);
    out->target = exists ? realpath(path, NULL) : follow_links(path);
    if (!out->target)
        return fail_write(out, error);
    out->temporary = string_format("%s.%ld.tmp", out->target, (long)getpid());
    if (!out->temporary)
        return fail_write(out, error);
    const int descriptor = open_temporary(out);
    if (descriptor < 0)
        return fail_write(out, error);
    if (exists)
        fchmod(descriptor, status.st_mode & 0777);
    if (exists)
        keep_ownership(descriptor, &status);
    out->file = fdopen(descriptor, "w");
    if (!out->file)
        close(descriptor);
    errno = 0;
    return out->file || fail_write(out, error);
}

bool output_commit(output *out, retecs_error *error) {
    if (fflush(out->file) != 0 || ferror(out->file))
        return fail_write(out, error);
    if (out->target) {
        const int descriptor = fileno(out->file);
        if (!file_sync(descriptor) ||
            (out->unnamed && !file_give_name(descriptor, out->temporary)) ||
            rename(out->temporary, out->target) != 0)
            return fail_write(out, error);
        sync_folder_of(out->target);
    }
    release(out);
    return true;
}

bool output_close(output *out, bool ok, retecs_error *error) {
    if (ok)
        return output_commit(out, error);
    output_abandon(out);
    return false;
}
