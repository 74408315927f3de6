#include "io/store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/strings.h"
#include "base/system.h"

static void release(output *out) {
    if (out->file && out->file != stdout) fclose(out->file);
    free(out->target);
    free(out->temporary);
    *out = (output){.name = out->name};
}

static void output_abandon(output *out) {
    if (out->temporary) unlink(out->temporary);
    release(out);
}

static bool fail_write(output *out, retecs_error *error) {
    error_set(error, RETECS_BAD_DATA, "cannot write %s: %s", out->name, strerror(errno ? errno : EIO));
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
    if (folder < 0) return;
    file_sync(folder);
    close(folder);
}

bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static int open_temporary(output *out) {
    unlink(out->temporary); /* left by a killed process of the same number */
    const int descriptor = open_in_folder_of(out->target, file_open_unnamed);
    out->unnamed = descriptor >= 0;
    if (out->unnamed) return descriptor;
    return open(out->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool output_open(output *out, const char *path, retecs_error *error) {
    *out = (output){.name = path};
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        out->file = stdout;
        return true;
    }
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        out->file = fopen(path, "w");
        return out->file || fail_write(out, error);
    }
    if (exists && access(path, W_OK) != 0) return fail_write(out, error);
    out->target = exists ? realpath(path, NULL) : strdup(path);
    if (!out->target) return fail_write(out, error);
    out->temporary = string_format("%s.%ld.tmp", out->target, (long)getpid());
    if (!out->temporary) return fail_write(out, error);
    const int descriptor = open_temporary(out);
    if (descriptor < 0) return fail_write(out, error);
    if (exists) fchmod(descriptor, status.st_mode & 0777);
    out->file = fdopen(descriptor, "w");
    if (!out->file) close(descriptor);
    errno = 0;
    return out->file || fail_write(out, error);
}

bool output_commit(output *out, retecs_error *error) {
    if (fflush(out->file) != 0 || ferror(out->file)) return fail_write(out, error);
    if (out->target) {
        const int descriptor = fileno(out->file);
        if (!file_sync(descriptor) || (out->unnamed && !file_give_name(descriptor, out->temporary)) ||
            rename(out->temporary, out->target) != 0)
            return fail_write(out, error);
        sync_folder_of(out->target);
    }
    release(out);
    return true;
}

bool output_close(output *out, bool ok, retecs_error *error) {
    if (ok) return output_commit(out, error);
    output_abandon(out);
    return false;
}
