/* Finding files of results, telling what each is, and what to do if one cannot be read. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/base.h"
#include "base/number.h"
#include "base/strings.h"
#include "io/csv/history_csv.h"
#include "io/junit/junit.h"
#include "io/junit/junit_batch.h"

/* ---- Telling users what a file of results is, when it is not JUnit, and how to get JUnit instead.
 */

typedef struct {
    const char *sign; /* its root element, or text near its start */
    const char *name, *advice;
} other_format;

/* For JSON that format_of_text does not know. */
extern const other_format unknown_json;

#define DOTNET "`dotnet test --logger junit`, from the package JunitXml.TestLogger, writes JUnit"

static const other_format roots[] = {
    {"TestRun", "a Visual Studio TRX report", DOTNET},
    {"test-run", "an NUnit 3 report", DOTNET},
    {"test-results", "an NUnit 2 report", DOTNET},
    {"assemblies", "an xUnit.net report", DOTNET},
    {"assembly", "an xUnit.net report", DOTNET},
    {"testng-results", "a TestNG report", "TestNG writes JUnit too, in junitreports/"},
    {"robot", "Robot Framework's output", "`robot --xunit FILE` writes JUnit"},
    {"Site", "a CTest dashboard file", "`ctest --output-junit FILE` writes JUnit"},
    {"TestLog", "a Boost.Test log", "--log_format=JUNIT writes JUnit"},
    {"Catch", "a Catch2 report", "--reporter junit writes JUnit"},
    {"Catch2TestRun", "a Catch2 report", "--reporter junit writes JUnit"},
    {"doctest", "a doctest report", "--reporters=junit writes JUnit"},
};

#define CTRF "a CTRF report (JSON)", "turn on the runner's JUnit reporter"

static const other_format json_keys[] = {
    {"\"CTRF\"", CTRF},
    {"\"numFailedTests\"", "a Jest or Vitest report (JSON)",
     "jest-junit, or Vitest's --reporter=junit, writes JUnit"},
    {"\"Action\"", "the output of `go test -json`", "`gotestsum --junitfile FILE` writes JUnit"},
    {"\"testsuites\"", "a GoogleTest report (JSON)", "--gtest_output=xml:FILE writes JUnit"},
    {"\"exitcode\"", "a pytest report (JSON)", "`pytest --junitxml=FILE` writes JUnit"},
    {"\"passes\"", "a Mocha report (JSON)", "`mocha --reporter xunit` writes JUnit"},
    {"\"elements\"", "a Cucumber report (JSON)", "Cucumber's junit formatter writes JUnit"},
};

static const other_format ctrf = {"", CTRF};
static const other_format tap = {
    "", "TAP", "turn on the runner's JUnit reporter, or convert it with tap-junit"};
const other_format unknown_json = {"", "JSON",
                                   "give JUnit XML, or a CSV with the columns test and verdict"};

/* Each gives NULL for what it does not know. */
static const other_format *format_of_root(const char *root) {
    for (size_t i = 0; i < COUNT_OF(roots); i++) {
        if (strcmp(root, roots[i].sign) == 0)
            return &roots[i];
    }
    return NULL;
}

/* Its first line that is no comment gives the version, the plan or a result. */
static bool is_tap(const char *text) {
    while (*text == '#') {
        text += strcspn(text, "\r\n");
        text += strspn(text, " \t\r\n");
    }
    static const char *const starts[] = {"TAP version ", "1..",   "ok 1",
                                         "not ok 1",     "ok - ", "not ok - "};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (strncmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    }
    return false;
}

/* Goes by the start of a file that is not XML. */
static const other_format *format_of_text(const char *text) {
    char head[4096];
    snprintf(head, sizeof head, "%.4095s", text + strspn(text, " \t\r\n"));
    if (head[0] != '{' && head[0] != '[')
        return is_tap(head) ? &tap : NULL;
    for (size_t i = 0; i < COUNT_OF(json_keys); i++) {
        if (strstr(head, json_keys[i].sign))
            return &json_keys[i];
    }
    return strstr(head, "\"results\"") && strstr(head, "\"tool\"") ? &ctrf : NULL;
}

/* ---- One file of results: finding out what it is, and what to do if it cannot be read. */

enum { MOST_MIB = 1024 };

static bool fail_format(const char *path, const other_format *format, retecs_error *error) {
    return FAIL(error, "%s: this is %s, not JUnit XML; %s", source_name(path), format->name,
                format->advice);
}

static bool forgive(junit_batch *batch, const char *path, bool crashed, retecs_error *error) {
    if (error->status != RETECS_BAD_DATA ||
        batch->forgives < (crashed ? FORGIVE_CRASHES : FORGIVE_ALL))
        return false;
    const size_t named = strlen(source_name(path)) + strlen(": ");
    junit_note_file(batch, path, "passed over: %s",
                    error->message + MIN(named, strlen(error->message)));
    *error = (retecs_error){0};
    return true;
}

static bool add_class(junit_batch *batch, const char *class, junit_case *each,
                      retecs_error *error) {
    char *const whole = string_format("%s.%s", class, names_get(&batch->names, each->name));
    each->in_class = whole ? names_add(&batch->names, whole, strlen(whole)) + 1 : 0;
    free(whole);
    return each->in_class || FAIL_MEMORY(error);
}

static bool add_table(junit_batch *batch, const dataset *data, retecs_error *error) {
    const retecs_history *const table = data->history;
    junit_case each;
    if (!junit_start_report(batch, &each, error))
        return false;
    each.from_table = true;
    for (size_t row = 0; row < table->rows; row++) {
        const char *const name = retecs_history_test_name(table, table->test[row]);
        each.name = names_add(&batch->names, name, strlen(name));
        each.result = !table->ran[row]     ? VERDICT_SKIPPED
                      : table->failed[row] ? VERDICT_FAILED
                                           : VERDICT_PASSED;
        each.duration = table->duration[row];
        if (each.name == NO_NAME)
            return FAIL_MEMORY(error);
        if (data->class_of &&
            !add_class(batch, names_get(&data->classes, data->class_of[row]), &each, error))
            return false;
        if (!junit_add_case(batch, &each, error))
            return false;
    }
    return true;
}

static bool read_table(junit_batch *batch, const source_spec *text, retecs_error *error) {
    read_options options = batch->options;
    options.content = HOLDS_RESULTS;
    options.encoding[0] = '\0';
    dataset *data = dataset_read_without_total(text, &options, error);
    for (size_t i = 0; data && i < data->notes.count; i++)
        junit_note_file(batch, text->path, "%s", data->notes.text[i]);
    const bool ok = data && add_table(batch, data, error);
    dataset_free(data);
    return ok;
}

static bool read_text(junit_batch *batch, const char *path, const whole_text *whole,
                      junit_problem *problem, retecs_error *error) {
    const source_spec text = {path, whole->text, whole->size, whole->decoded ? "UTF-8" : NULL,
                              false};
    const char *const start = whole->text + strspn(whole->text, " \t\r\n");
    const other_format *format;
    if (*start == '<' || start == whole->text + whole->size) {
        if (junit_read(batch, &text, problem, error))
            return true;
        format = format_of_root(problem->foreign_root);
    } else {
        if (read_table(batch, &text, error))
            return true;
        format = format_of_text(start);
        if (!format && (*start == '{' || *start == '['))
            format = &unknown_json;
    }
    return format && fail_format(path, format, error);
}

/* A file that the user named: a report, or a table with the columns test and verdict. */
static bool junit_read_named(junit_batch *batch, const char *path, retecs_error *error) {
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path, .encoding = batch->options.encoding},
                         MOST_MIB, &whole, error)) {
        return forgive(batch, path,
                       strcmp(path, "-") != 0 && access(path, F_OK) != 0 && errno == ENOENT, error);
    }
    junit_problem problem = {0};
    const bool ok = read_text(batch, path, &whole, &problem, error);
    free(whole.text);
    return ok || forgive(batch, path, problem.cut_off, error);
}

static bool has_ending(const char *path, const char *ending) {
    return ends_with_ignoring_case(path, ending) ||
           ends_with_ignoring_case(path, short_format("%s.gz", ending).text);
}

static const other_format *format_of_file(const char *path) {
    if (has_ending(path, ".trx"))
        return format_of_root("TestRun");
    if (!has_ending(path, ".tap") && !has_ending(path, ".json") && !has_ending(path, ".jsonl"))
        return NULL;
    source *in = source_open(&(source_spec){.path = path}, NULL);
    const char *text;
    char head[4096] = "";
    size_t size;
    if (in && source_read(in, &text, &size, NULL))
        memcpy(head, text, MIN(size, sizeof head - 1));
    source_close(in);
    return format_of_text(head);
}

/* A file in a folder. What is no report is passed over, with a note if it holds results in another
 * format. */
static bool junit_read_found(junit_batch *batch, const char *path, bool *is_report,
                             retecs_error *error) {
    junit_problem problem = {0};
    const bool is_xml = has_ending(path, ".xml");
    const source_spec spec = {.path = path, .encoding = batch->options.encoding};
    const bool ok = !is_xml || junit_read(batch, &spec, &problem, error);
    *is_report = is_xml && !problem.foreign_root[0];
    if (*is_report) {
        if (ok || forgive(batch, path, problem.cut_off, error))
            return true;
        if (error->status == RETECS_BAD_DATA) {
            text_append(error->message, sizeof error->message,
                        "; --keep-going passes over such a file");
        }
        return false;
    }
    *error = (retecs_error){0};
    const other_format *const format =
        is_xml ? format_of_root(problem.foreign_root) : format_of_file(path);
    if (format) {
        junit_note_file(batch, path, "passed over: it is %s, not JUnit XML; %s", format->name,
                        format->advice);
    }
    if (has_ending(path, ".csv"))
        junit_note_file(batch, path, "passed over: a CSV file is read only if it is named");
    batch->other_files += is_xml && !format;
    return true;
}

/* ---- Finding reports in folders. */

/* build-9 before build-10, and 010 after 9, where natural_compare would take it for a fraction. */
static int build_order(const char *a, const char *b) {
    for (const char *x = a, *y = b; *x || *y;) {
        if (!strspn(x, "0123456789") || !strspn(y, "0123456789")) {
            if (*x != *y)
                return (unsigned char)*x - (unsigned char)*y;
            x++;
            y++;
            continue;
        }
        x += strspn(x, "0");
        y += strspn(y, "0");
        const size_t x_digits = strspn(x, "0123456789");
        const size_t y_digits = strspn(y, "0123456789");
        const int order = x_digits == y_digits  ? memcmp(x, y, x_digits)
                          : x_digits < y_digits ? -1
                                                : 1;
        if (order)
            return order;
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
    for (const open_folder *above = folder->parent; above; above = above->parent) {
        if (above->status.st_dev == folder->status.st_dev &&
            above->status.st_ino == folder->status.st_ino)
            return true;
    }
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
    if (!look_at(path, &entry.status, self->error))
        return false;
    if (S_ISDIR(entry.status.st_mode) && !is_its_own_ancestor(&entry)) {
        if (!read_folder(self, &entry))
            return false;
    } else {
        bool is_report = false;
        if (S_ISREG(entry.status.st_mode) &&
            !junit_read_found(self->batch, path, &is_report, self->error))
            return false;
        if (!is_report)
            return true;
        self->reports++;
    }
    if (self->each && !parent->parent)
        self->batch->cycle++;
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as a path can be long
static bool read_folder(folder_walk *self, const open_folder *folder) {
    struct dirent **entries;
    const int count = scandir(folder->path, &entries, is_visible, compare_entries);
    if (count < 0)
        return FAIL(self->error, "cannot read %s: %s", folder->path, strerror(errno));
    const char *const slash = ends_with_ignoring_case(folder->path, "/") ? "" : "/";
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        char *path = string_format("%s%s%s", folder->path, slash, entries[i]->d_name);
        ok = path ? read_entry(self, folder, path) : FAIL_MEMORY(self->error);
        free(path);
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
    return ok;
}

static bool walk(junit_batch *batch, const char *path, bool each, retecs_error *error) {
    folder_walk self = {.batch = batch, .each = each, .error = error};
    open_folder top = {.path = path};
    if (!look_at(path, &top.status, error) ||
        (S_ISDIR(top.status.st_mode) && !read_folder(&self, &top)))
        return false;
    if (self.reports)
        return true;
    if (each || batch->forgives == FORGIVE_NOTHING)
        return FAIL(error, "%s is not a folder with JUnit reports (*.xml) in it", path);
    junit_note_file(batch, path, "passed over: it holds no JUnit report");
    return true;
}

bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return walk(batch, path, false, error);
    return junit_read_named(batch, path, error);
}

bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error) {
    return walk(batch, folder, true, error);
}
