/* Finding reports in folders. */

#include <errno.h>
#include <fnmatch.h>
#include <fts.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/junit/junit.h"

/* build-9 before build-10, and 010 after 9. */
static int natural_order(const char *a, const char *b) {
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

static int compare_entries(const FTSENT **a, const FTSENT **b) {
    return natural_order((*a)->fts_name, (*b)->fts_name);
}

static bool is_report_name(const char *name) {
    return fnmatch("*.xml", name, FNM_CASEFOLD | FNM_PERIOD) == 0 ||
           fnmatch("*.xml.gz", name, FNM_CASEFOLD | FNM_PERIOD) == 0;
}

/* With `each`, the cycle moves on whenever the walk comes back up to the folder's own entries. */
static bool walk(junit_batch *batch, const char *folder, bool each, retecs_error *error) {
    FTS *tree = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, compare_entries);
    if (!tree) return FAIL(error, "cannot read %s: %s", folder, strerror(errno));
    bool ok = true;
    size_t reports = 0;
    for (FTSENT *entry; ok && (entry = fts_read(tree));) {
        const int kind = entry->fts_info;
        const bool hidden = entry->fts_level > 0 && entry->fts_name[0] == '.';
        const size_t others = batch->other_files;
        if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS)
            ok = FAIL(error, "cannot read %s: %s", entry->fts_path, strerror(entry->fts_errno));
        if (kind == FTS_D && hidden) fts_set(tree, entry, FTS_SKIP);
        const bool is_xml = kind == FTS_F && entry->fts_level > 0 && is_report_name(entry->fts_name);
        if (is_xml) ok = junit_read(batch, &(source_spec){.path = entry->fts_path}, true, error);
        const bool was_report = is_xml && others == batch->other_files;
        reports += was_report;
        batch->cycle += each && entry->fts_level == 1 && (was_report || (kind == FTS_DP && !hidden));
    }
    fts_close(tree);
    return ok && (reports || FAIL(error, "%s is not a folder with JUnit reports (*.xml) in it", folder));
}

bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) return walk(batch, path, false, error);
    return junit_read(batch, &(source_spec){.path = path}, false, error);
}

bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error) {
    return walk(batch, folder, true, error);
}
