/* Finding reports in folders. */

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "io/junit/junit_batch.h"
#include "io/junit/junit_files.h"

/* build-9 before build-10, and 010 after 9, where natural_compare would take it for a fraction. */
static int build_order(const char *a, const char *b) {
    for (const char *x = a, *y = b; *x || *y;) {
        if (!strspn(x, "0123456789") || !strspn(y, "0123456789")) {
            if (*x != *y) return (unsigned char)*x - (unsigned char)*y;
            x++;
            y++;
            continue;
        }
        x += strspn(x, "0");
        y += strspn(y, "0");
        const size_t x_digits = strspn(x, "0123456789"), y_digits = strspn(y, "0123456789");
        const int order = x_digits == y_digits ? memcmp(x, y, x_digits) : x_digits < y_digits ? -1 : 1;
        if (order) return order;
        x += x_digits;
        y += y_digits;
    }
    return strcmp(a, b);
}

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    return build_order((*a)->d_name, (*b)->d_name);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

typedef struct {
    junit_batch *batch;
    bool each; /* every report and folder at the top is a cycle */
    size_t reports;
    retecs_error *error;
} folder_walk;

typedef struct open_folder {
    const char *path;
    struct stat status;
    const struct open_folder *parent;
} open_folder;

/* A link may lead back up. */
static bool is_its_own_ancestor(const open_folder *folder) {
    for (const open_folder *above = folder->parent; above; above = above->parent)
        if (above->status.st_dev == folder->status.st_dev && above->status.st_ino == folder->status.st_ino) return true;
    return false;
}

/* Follows links. One that leads nowhere is described itself, and so is neither file nor folder. */
static bool look_at(const char *path, struct stat *status, retecs_error *error) {
    return stat(path, status) == 0 || lstat(path, status) == 0 ||
           FAIL(error, "cannot read %s: %s", path, strerror(errno));
}

static bool read_folder(folder_walk *self, const open_folder *folder);

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_entry(folder_walk *self, const open_folder *parent, const char *path) {
    open_folder entry = {.path = path, .parent = parent};
    if (!look_at(path, &entry.status, self->error)) return false;
    if (S_ISDIR(entry.status.st_mode) && !is_its_own_ancestor(&entry)) {
        if (!read_folder(self, &entry)) return false;
    } else {
        bool is_report = false;
        if (S_ISREG(entry.status.st_mode) && !junit_read_found(self->batch, path, &is_report, self->error))
            return false;
        if (!is_report) return true;
        self->reports++;
    }
    if (self->each && !parent->parent) self->batch->cycle++;
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_folder(folder_walk *self, const open_folder *folder) {
    struct dirent **entries;
    const int count = scandir(folder->path, &entries, is_visible, compare_entries);
    if (count < 0) return FAIL(self->error, "cannot read %s: %s", folder->path, strerror(errno));
    const char *const slash = ends_with_ignoring_case(folder->path, "/") ? "" : "/";
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        char *path = string_format("%s%s%s", folder->path, slash, entries[i]->d_name);
        ok = path ? read_entry(self, folder, path) : FAIL_MEMORY(self->error);
        free(path);
    }
    for (int i = 0; i < count; i++) free(entries[i]);
    free(entries);
    return ok;
}

static bool walk(junit_batch *batch, const char *path, bool each, retecs_error *error) {
    folder_walk self = {.batch = batch, .each = each, .error = error};
    open_folder top = {.path = path};
    if (!look_at(path, &top.status, error) || (S_ISDIR(top.status.st_mode) && !read_folder(&self, &top))) return false;
    if (self.reports) return true;
    if (each || batch->forgives == FORGIVE_NOTHING)
        return FAIL(error, "%s is not a folder with JUnit reports (*.xml) in it", path);
    junit_note_file(batch, path, "passed over: it holds no JUnit report");
    return true;
}

bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) return walk(batch, path, false, error);
    return junit_read_named(batch, path, error);
}

bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error) {
    return walk(batch, folder, true, error);
}
