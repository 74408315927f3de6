#include "io/junit/junit.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/junit/subtests.h"
#include "io/junit/xml_text.h"
#include "io/text/text.h"

enum { MOST_DEPTH = 256 };

/* An open <testsuite> or <testsuites>. */
typedef struct {
    size_t depth;
    junit_case whole;       /* the suite as one case, which its cases start from */
    bool is_list;           /* <testsuites> */
    double tests, failures; /* as it counts them; the former without skipped ones */
    size_t cases_before, failures_before;
} open_suite;

typedef struct {
    junit_batch *batch;
    const char *path;
    XML_Parser parser;
    junit_problem *problem;
    retecs_error *error;
    bool failed;
    size_t depth, case_depth; /* the latter is 0 outside a testcase */
    open_suite suites[MOST_DEPTH + 1];
    open_suite *suite; /* the innermost; the first stands for the file */
    size_t cases;      /* so far, without empty suites */
    size_t failures;   /* cases so far that failed at least once */
    junit_case open;
    uint32_t own_name; /* the open case's, in `places`, if it may name a module; else 0 */
    bool ctest_not_run;
    bool saw_mark[2]; /* a time that only this decimal mark explains */
    witness doubtful;
} report;

static const char *attribute(const XML_Char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2) {
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    }
    return "";
}

/* Interns "first.second", cleaned; either may be empty. */
static bool add_joined(report *self, name_table *table, const char *first, const char *second,
                       uint32_t *number) {
    char *joined = string_format("%s%s%s", first, first[0] && second[0] ? "." : "", second);
    if (!joined)
        return FAIL_MEMORY(self->error);
    char *clean = text_clean(joined, strlen(joined));
    const bool too_long = clean && strlen(clean) > MOST_FIELD_BYTES / 2 -
                                                       32; /* two of them must fit in a CSV field */
    *number = clean && !too_long ? names_add(table, clean, strlen(clean)) : NO_NAME;
    free(joined);
    free(clean);
    return *number != NO_NAME ||
           (too_long ? FAIL(self->error, "a name is longer than the limit of 500 KiB")
                     : FAIL_MEMORY(self->error));
}

static bool read_seconds(const report *self, table_cell cell, decimal_mark mark, double *seconds) {
    bool has_unit;
    if (!duration_parse(cell.text, cell.length, mark, seconds, &has_unit))
        return false;
    if (!has_unit)
        *seconds = duration_in_seconds(*seconds, self->batch->options.duration_unit);
    return true;
}

static bool read_time(report *self, const char *text) {
    const table_cell cell = cell_trim((table_cell){text, strlen(text)});
    double value[2];
    bool valid[2];
    for (decimal_mark mark = POINT_MARK; mark <= COMMA_MARK; mark++)
        valid[mark] = read_seconds(self, cell, mark, &value[mark]);
    if (!valid[0] && !valid[1]) {
        return !cell.length ||
               contains_ignoring_case(" nan -nan inf infinity undefined null none n/a ",
                                      short_format(" %s ", text).text) ||
               FAIL(self->error, "the time '%.60s' is not a duration", text);
    }
    self->open.duration = value[!valid[0]];
    if (valid[0] != valid[1])
        self->saw_mark[valid[1]] = true;
    if (valid[0] && valid[1] && value[0] != value[1] && strchr(text, ',')) {
        self->open.with_comma = value[COMMA_MARK];
        self->doubtful.line = XML_GetCurrentLineNumber(self->parser);
        snprintf(self->doubtful.text, sizeof self->doubtful.text, "%s", text);
    }
    return self->open.duration <= LONGEST_DURATION ||
           FAIL(self->error, "the time '%.60s' is above the limit of 1e18", text);
}

static bool add_place(report *self, const char *text, uint32_t *number) {
    *number = 0;
    return !text[0] || add_joined(self, &self->batch->places, text, "", number);
}

static bool is_blank(const char *text) {
    return !cell_trim((table_cell){text, strlen(text)}).length;
}

/* What JUnit, Gradle and Go call the failure of a whole class or package. */
static bool names_no_test(const char *name) {
    static const char *const names[] = {"", "initializationError", "executionError", "classMethod",
                                        "TestMain"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0)
            return true;
    }
    return false;
}

static bool name_case(report *self, const char *name, const char *class_name, const char *file) {
    junit_batch *const batch = self->batch;
    junit_case *const open = &self->open;
    if (!add_place(self, class_name[0] ? "" : name, &self->own_name) ||
        !add_place(self, class_name, &open->owner) ||
        (file[0] && !add_place(self, file, &open->file)) ||
        !add_joined(self, &batch->places, names_get(&batch->places, open->suite), file,
                    &open->origin))
        return false;
    if (!class_name[0])
        open->owner = open->suite;
    if (strcmp(class_name[0] ? class_name : names_get(&batch->places, open->suite), name) == 0)
        open->owner = 0;
    if (names_no_test(name))
        open->stands_for = open->owner;
    const char *const owner = names_get(&batch->places, open->owner);
    return add_joined(self, &batch->names, owner,
                      is_blank(name) && is_blank(owner) ? "(unnamed)" : name, &open->name);
}

static junit_case case_in(const open_suite *suite) {
    junit_case blank = suite->whole;
    blank.result = VERDICT_PASSED;
    blank.duration = -1;
    return blank;
}

static bool open_case(report *self, const XML_Char **attributes) {
    self->case_depth = self->depth;
    self->open = case_in(self->suite);
    static const char *const verdict_attributes[] = {"status", "result"};
    for (size_t i = 0; i < COUNT_OF(verdict_attributes) && self->open.result == VERDICT_PASSED;
         i++) {
        const char *const word = attribute(attributes, verdict_attributes[i]);
        verdict_from_word((table_cell){word, strlen(word)}, &self->open.result);
    }
    const char *const name = attribute(attributes, "name");
    const char *const class_name = attribute(attributes, "classname");
    self->ctest_not_run =
        strcmp(attribute(attributes, "status"), "notrun") == 0 && strcmp(name, class_name) == 0;
    return name_case(self, name, class_name, attribute(attributes, "file")) &&
           read_time(self, attribute(attributes, "time"));
}

static bool begins(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* Runners also write <skipped> for a test that failed as expected, and ctest for one that it could
 * not start. */
static verdict meaning_of_skip(const report *self, const XML_Char **attributes) {
    const char *const type = attribute(attributes, "type");
    const char *const message = attribute(attributes, "message");
    if (self->ctest_not_run && message[0] && !begins(message, "SKIP") &&
        !begins(message, "Disabled"))
        return VERDICT_FAILED;
    const bool expected = contains_ignoring_case(type, "xfail") ||
                          begins(message, "expected failure") ||
                          begins(message, "expected test failure");
    return expected && !strstr(message, "[NOTRUN]") ? VERDICT_PASSED : VERDICT_SKIPPED;
}

static bool is_failure(const char *tag) {
    return strcmp(tag, "failure") == 0 || strcmp(tag, "error") == 0;
}

static void read_child(report *self, const char *tag, const XML_Char **attributes) {
    junit_case *const open = &self->open;
    if (is_failure(tag))
        open->result = VERDICT_FAILED;
    if (strcmp(tag, "skipped") == 0 && open->result != VERDICT_FAILED)
        open->result = meaning_of_skip(self, attributes);
    open->flaky |= strcmp(tag, "flakyFailure") == 0 || strcmp(tag, "flakyError") == 0;
    if (begins(attribute(attributes, "message"), "collection "))
        open->stands_for = self->own_name; /* pytest */
}

static bool close_case(report *self) {
    self->case_depth = 0;
    self->cases += !self->open.empty_suite;
    self->failures += self->open.result == VERDICT_FAILED || self->open.flaky;
    return junit_add_case(self->batch, &self->open, self->error);
}

static double count_in(const XML_Char **attributes, const char *name) {
    const char *const text = attribute(attributes, name);
    double count;
    return number_parse(text, strlen(text), &count) && count > 0 ? count : 0;
}

static bool enter_suite(report *self, bool is_list, const XML_Char **attributes) {
    const junit_case outer = case_in(self->suite);
    *++self->suite =
        (open_suite){.depth = self->depth,
                     .whole = outer,
                     .is_list = is_list,
                     .tests = count_in(attributes, "tests") - count_in(attributes, "skipped") -
                              count_in(attributes, "disabled"),
                     .failures = count_in(attributes, "failures") + count_in(attributes, "errors"),
                     .cases_before = self->cases,
                     .failures_before = self->failures};
    junit_case *const whole = &self->suite->whole;
    whole->sitting = ++self->batch->sittings;
    const char *const name = attribute(attributes, "name");
    const char *const time = attribute(attributes, "time");
    const char *const file =
        attribute(attributes, attribute(attributes, "file")[0] ? "file" : "filepath");
    if (!read_seconds(self, (table_cell){time, strlen(time)}, POINT_MARK, &whole->duration) ||
        whole->duration > LONGEST_DURATION)
        whole->duration = -1;
    return (is_list || !name[0] || add_place(self, name, &whole->suite)) &&
           (!file[0] || add_place(self, file, &whole->file)) &&
           junit_add_timestamp(self->batch, attribute(attributes, "timestamp"), self->error);
}

/* A suite becomes a case itself if it tells of something that none of its cases does. */
static bool leave_suite(report *self) {
    const open_suite *const suite = self->suite--;
    const bool has_cases = self->cases > suite->cases_before;
    /* The counts of <testsuites> are not held against its cases: gotestsum counts warnings as
     * errors there. */
    const bool hides_failure = suite->failures > 0 && self->failures == suite->failures_before &&
                               !(suite->is_list && has_cases);
    const bool only_counts = !has_cases && suite->tests > 0 && !suite->is_list;
    const bool tells_more = suite->whole.result == VERDICT_FAILED || hides_failure || only_counts;
    if (!tells_more && (has_cases || suite->is_list || !suite->whole.suite))
        return true;
    self->open = suite->whole;
    self->open.stands_for = self->open.origin = self->open.suite;
    self->open.empty_suite = !tells_more;
    if (!tells_more)
        self->open.result = VERDICT_SKIPPED;
    if (hides_failure)
        self->open.result = VERDICT_FAILED;
    if (has_cases)
        self->open.duration = 0;
    const char *const given = names_get(&self->batch->places, self->open.suite);
    const char *const name = is_blank(given) ? "(unnamed)" : given;
    if (tells_more && suite->whole.result != VERDICT_FAILED) {
        junit_note_file(self->batch, self->path,
                        "the suite '%.100s' counts %s but lists none, so it is one %s row", name,
                        hides_failure ? "failures" : "tests",
                        hides_failure ? "failing" : "passing");
    }
    return add_joined(self, &self->batch->names, name, "", &self->open.name) && close_case(self);
}

static bool open_element(report *self, const char *tag, const XML_Char **attributes) {
    if (self->depth == MOST_DEPTH)
        return FAIL(self->error, "elements are nested deeper than the limit of %d", MOST_DEPTH);
    self->depth++;
    if (strchr(tag, ':'))
        tag = strchr(tag, ':') + 1;
    const bool is_list = strcmp(tag, "testsuites") == 0;
    const bool is_suite = is_list || strcmp(tag, "testsuite") == 0;
    if (self->depth == 1 && !is_suite) {
        snprintf(self->problem->foreign_root, sizeof self->problem->foreign_root, "%s",
                 tag[0] ? tag : ":");
        return FAIL(
            self->error,
            "this is not a JUnit report: its root is <%.60s>, not <testsuite> or <testsuites>",
            tag);
    }
    if (self->case_depth) {
        if (self->depth == self->case_depth + 1)
            read_child(self, tag, attributes);
        return true;
    }
    if (is_suite)
        return enter_suite(self, is_list, attributes);
    if (is_failure(tag) && self->depth == self->suite->depth + 1)
        self->suite->whole.result = VERDICT_FAILED;
    return strcmp(tag, "testcase") != 0 || open_case(self, attributes);
}

static bool close_element(report *self) {
    const size_t depth = self->depth--;
    if (depth == self->case_depth)
        return close_case(self);
    return depth != self->suite->depth || leave_suite(self);
}

static void stop_unless(report *self, bool ok) {
    if (!ok)
        XML_StopParser(self->parser, XML_FALSE);
    self->failed |= !ok;
}

static void XMLCALL on_start(void *context, const XML_Char *tag, const XML_Char **attributes) {
    report *const self = context;
    if (!self->failed)
        stop_unless(self, open_element(self, tag, attributes));
}

static void XMLCALL on_end(void *context, const XML_Char *tag) {
    report *const self = context;
    if (!self->failed)
        stop_unless(self, close_element(self));
}

/* No runner writes entities. Refusing them rules out both loading other files and expanding without
 * end. */
static void XMLCALL on_entity(void *context, const XML_Char *name, int is_parameter,
                              const XML_Char *value, int length, const XML_Char *base,
                              const XML_Char *system_id, const XML_Char *public_id,
                              const XML_Char *notation) {
    report *const self = context;
    stop_unless(self, FAIL(self->error,
                           "it declares the entity '%.60s'; entities are never loaded or expanded",
                           name));
}

/* Each report decides for itself whether 1,234 is about a second or twenty minutes. */
static bool settle_commas(const report *self, size_t first) {
    const junit_batch *const batch = self->batch;
    const bool given = batch->options.decimal[0] != '\0';
    if (self->doubtful.line && !given && self->saw_mark[0] == self->saw_mark[1]) {
        return FAIL(self->error,
                    "line %zu: the time '%s' is ambiguous; give --decimal point or --decimal comma",
                    self->doubtful.line, self->doubtful.text);
    }
    const bool comma =
        given ? strcmp(batch->options.decimal, "comma") == 0 : self->saw_mark[COMMA_MARK];
    for (size_t i = first; comma && i < batch->count; i++) {
        if (!isnan(batch->cases[i].with_comma))
            batch->cases[i].duration = batch->cases[i].with_comma;
    }
    return true;
}

static bool parse(report *self, const whole_text *whole, size_t lines_dropped) {
    if (!self->parser)
        return FAIL_MEMORY(self->error);
    self->suite = self->suites;
    if (!junit_start_report(self->batch, &self->suite->whole, self->error))
        return false;
    self->problem->cut_off = !whole->size;
    if (!whole->size)
        return FAIL(self->error, "it is empty");
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, on_start, on_end);
    XML_SetEntityDeclHandler(self->parser, on_entity);
    const size_t first = self->batch->count;
    if (XML_Parse(self->parser, whole->text, (int)whole->size, XML_TRUE) == XML_STATUS_OK)
        return settle_commas(self, first) && subtests_find(self->batch, first, self->error);
    const enum XML_Error code = XML_GetErrorCode(self->parser);
    self->problem->cut_off = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                             code == XML_ERROR_UNCLOSED_CDATA_SECTION;
    if (!self->failed) {
        error_set(self->error, RETECS_BAD_DATA, "not valid XML: %s",
                  self->problem->cut_off ? "it ends early" : XML_ErrorString(code));
    }
    return FAIL_WITHIN(self->error, "line %zu, column %zu",
                       (size_t)XML_GetCurrentLineNumber(self->parser) + lines_dropped,
                       (size_t)XML_GetCurrentColumnNumber(self->parser) + 1);
}

bool junit_read(junit_batch *batch, const source_spec *spec, junit_problem *problem,
                retecs_error *error) {
    *problem = (junit_problem){0};
    whole_text whole;
    size_t lines_dropped;
    if (!xml_text_read(spec, &whole, &lines_dropped, error))
        return false;
    report self = {.batch = batch,
                   .path = spec->path,
                   .parser = XML_ParserCreate("UTF-8"),
                   .problem = problem,
                   .error = error};
    const size_t before = batch->count;
    const bool ok = parse(&self, &whole, lines_dropped);
    if (!ok)
        batch->count = before;
    XML_ParserFree(self.parser);
    free(whole.text);
    return ok || FAIL_WITHIN(error, "%s", source_name(spec->path));
}
