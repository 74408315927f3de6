/* Finding the reports in folders, and reading them in the order of their names. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/bytes.h"
#include "base/strings.h"
#include "io/junit/files.h"
#include "io/junit/junit.h"

/* Compares the whole numbers that two texts start with, and moves past them. */
static int compare_numbers(const char **a, const char **b) {
    const char *const number_a = *a + strspn(*a, "0");
    const char *const number_b = *b + strspn(*b, "0");
    const size_t digits_a = strspn(number_a, DECIMAL_DIGITS);
    const size_t digits_b = strspn(number_b, DECIMAL_DIGITS);
    *a = number_a + digits_a;
    *b = number_b + digits_b;

    if (digits_a != digits_b)
        return digits_a < digits_b ? -1 : 1;
    return memcmp(number_a, number_b, digits_a);
}

/* Puts build-9 before build-10. It also puts 010 after 9, where natural_compare would take it for a
 * fraction. */
static int compare_build_names(const char *a, const char *b) {
    const char *rest_a = a;
    const char *rest_b = b;
    while (*rest_a || *rest_b) {
        if (is_digit(*rest_a) && is_digit(*rest_b)) {
            const int order = compare_numbers(&rest_a, &rest_b);
            if (order)
                return order;
        } else if (*rest_a != *rest_b) {
            return (unsigned char)*rest_a - (unsigned char)*rest_b;
        } else {
            rest_a++;
            rest_b++;
        }
    }
    return strcmp(a, b); /* they differ at most in leading zeros */
}

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    return compare_build_names((*a)->d_name, (*b)->d_name);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

typedef struct {
    junit_batch *batch;
    bool cycle_per_entry; /* every report and folder at the top is a cycle */
    size_t reports;       /* found so far */
    retecs_error *error;
} folder_walk;

/* A file or a folder, with the chain of folders that the walk took to reach it. */
typedef struct walk_entry {
    const char *path;
    struct stat status;
    const struct walk_entry *parent; /* NULL for the folder where the walk starts */
} walk_entry;

/* A link may lead back up to a folder that the walk is already in. */
static bool is_its_own_ancestor(const walk_entry *folder) {
    for (const walk_entry *above = folder->parent; above; above = above->parent) {
        if (above->status.st_dev == folder->status.st_dev &&
            above->status.st_ino == folder->status.st_ino)
            return true;
    }
    return false;
}

/* Reads an entry's status, following links. A link that leads nowhere gets the status of the link
 * itself, and so counts as neither a file nor a folder. */
static bool read_status(walk_entry *entry, retecs_error *error) {
    if (stat(entry->path, &entry->status) == 0)
        return true;
    if (lstat(entry->path, &entry->status) == 0)
        return true;
    return FAIL(error, "cannot read %s: %s", entry->path, strerror(errno));
}

/* This is called after each report or folder that has been read. */
static void finish_entry(folder_walk *walk, const walk_entry *entry) {
    const bool is_at_top = !entry->parent->parent;
    if (walk->cycle_per_entry && is_at_top)
        walk->batch->cycle++;
}

static bool read_file(folder_walk *walk, const walk_entry *file) {
    bool is_report;
    if (!junit_read_found(walk->batch, file->path, &is_report, walk->error))
        return false;
    if (is_report) {
        walk->reports++;
        finish_entry(walk, file);
    }
    return true;
}

static bool read_folder(folder_walk *walk, const walk_entry *folder);

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_entry(folder_walk *walk, const walk_entry *parent, const char *path) {
    walk_entry entry = {.path = path, .parent = parent};
    if (!read_status(&entry, walk->error))
        return false;
    if (S_ISREG(entry.status.st_mode))
        return read_file(walk, &entry);
    if (!S_ISDIR(entry.status.st_mode) || is_its_own_ancestor(&entry))
        return true;

    if (!read_folder(walk, &entry))
        return false;
    finish_entry(walk, &entry);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_entries(folder_walk *walk, const walk_entry *folder, struct dirent *const *entries,
                         int count) {
    const char *const slash = ends_with_ignoring_case(folder->path, "/") ? "" : "/";
    for (int i = 0; i < count; i++) {
        char *const path = string_format("%s%s%s", folder->path, slash, entries[i]->d_name);
        if (!path)
            return FAIL_MEMORY(walk->error);
        const bool ok = read_entry(walk, folder, path);
        free(path);
        if (!ok)
            return false;
    }
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_folder(folder_walk *walk, const walk_entry *folder) {
    struct dirent **entries;
    const int count = scandir(folder->path, &entries, is_visible, compare_entries);
    if (count < 0)
        return FAIL(walk->error, "cannot read %s: %s", folder->path, strerror(errno));

    const bool ok = read_entries(walk, folder, entries, count);
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
    return ok;
}

static bool walk_from(folder_walk *walk, const char *path) {
    walk_entry top = {.path = path};
    if (!read_status(&top, walk->error))
        return false;
    if (S_ISDIR(top.status.st_mode) && !read_folder(walk, &top))
        return false;
    if (walk->reports)
        return true;

    if (walk->cycle_per_entry || walk->batch->forgives == FORGIVE_NOTHING)
        return FAIL(walk->error, "%s is not a folder with JUnit reports (*.xml) in it", path);
    junit_note_file(walk->batch, path, "passed over: it holds no JUnit report");
    return true;
}

bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return junit_read_named(batch, path, error);

    folder_walk walk = {.batch = batch, .error = error};
    return walk_from(&walk, path);
}

bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error) {
    folder_walk walk = {.batch = batch, .cycle_per_entry = true, .error = error};
    return walk_from(&walk, folder);
}
