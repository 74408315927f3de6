/* Parsing one XML report. This is the only file that needs expat, so the page leaves it out. */
#include "io/junit/junit.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/junit/report_names.h"
#include "io/junit/report_times.h"
#include "io/junit/subtests.h"
#include "io/junit/xml_text.h"

enum { MOST_DEPTH = 256 };

/* A <testsuite> or <testsuites> whose end has not been read yet. */
typedef struct {
    size_t depth;
    bool is_list;       /* it is a <testsuites> */
    junit_case as_case; /* the suite as one case, which its own cases start from */
    /* Its attributes claim these counts. The count of tests leaves out the skipped ones. */
    double claimed_tests, claimed_failures;
    size_t cases_before, failures_before; /* the report's counts when the suite began */
} open_suite;

/* A <testcase> whose end has not been read yet. */
typedef struct {
    size_t depth; /* 0 if no case is open */
    junit_case test_case;
    /* A case without a class may be a module that pytest could not collect. This is the number of
     * its own name in `places`, and 0 for a case that has a class. */
    uint32_t module;
    bool ctest_not_run; /* it has the marks of a test that CTest did not run */
} open_case;

typedef struct {
    junit_batch *batch;
    const char *path;
    XML_Parser parser;
    junit_problem *problem;
    retecs_error *error;
    bool failed; /* a handler has filled in the error and stopped the parser */

    size_t depth;
    open_suite suites[MOST_DEPTH + 1]; /* a stack, whose first element stands for the file */
    open_suite *suite;                 /* the innermost */
    open_case current;

    size_t cases;    /* so far, without those that stand for empty suites */
    size_t failures; /* cases so far that failed at least once */
    report_times times;
} report_reader;

/* Returns an attribute's value, which is empty if the element lacks it. */
static const char *attribute(const XML_Char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2) {
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    }
    return "";
}

static junit_case blank_case_in(const open_suite *suite) {
    junit_case blank = suite->as_case;
    blank.result = VERDICT_PASSED;
    blank.duration = UNTIMED;
    return blank;
}

/* Some runners give the verdict in an attribute. The first that says other than "passed" holds. */
static verdict verdict_in_attributes(const XML_Char **attributes) {
    static const char *const names[] = {"status", "result"};
    verdict result = VERDICT_PASSED;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *const word = attribute(attributes, names[i]);
        verdict_from_word((table_cell){word, strlen(word)}, &result);
        if (result != VERDICT_PASSED)
            break;
    }
    return result;
}

static bool read_case_time(report_reader *reader, const char *text) {
    junit_case *const test_case = &reader->current.test_case;
    if (!report_times_read_case(&reader->times, text, test_case, reader->error))
        return false;
    if (!isnan(test_case->with_comma))
        report_times_doubt(&reader->times, text, XML_GetCurrentLineNumber(reader->parser));
    return true;
}

static bool enter_case(report_reader *reader, const XML_Char **attributes) {
    const case_attributes given = {.name = attribute(attributes, "name"),
                                   .class_name = attribute(attributes, "classname"),
                                   .file = attribute(attributes, "file")};
    open_case *const current = &reader->current;
    *current = (open_case){.depth = reader->depth, .test_case = blank_case_in(reader->suite)};
    current->test_case.result = verdict_in_attributes(attributes);
    current->ctest_not_run = strcmp(attribute(attributes, "status"), "notrun") == 0 &&
                             strcmp(given.name, given.class_name) == 0;

    if (!given.class_name[0]) {
        if (!junit_set_place(reader->batch, given.name, &current->module, reader->error))
            return false;
    }
    if (!junit_name_case(reader->batch, &given, &current->test_case, reader->error))
        return false;
    return read_case_time(reader, attribute(attributes, "time"));
}

static bool starts_ignoring_case(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* A <skipped> is not always a skip. Runners also write it for a test that failed as expected, and
 * CTest writes it for one that it could not start. */
static verdict meaning_of_skip(const open_case *current, const XML_Char **attributes) {
    const char *const message = attribute(attributes, "message");
    const bool was_meant =
        starts_ignoring_case(message, "SKIP") || starts_ignoring_case(message, "Disabled");
    if (current->ctest_not_run && message[0] && !was_meant)
        return VERDICT_FAILED;

    const bool expected_to_fail = contains_ignoring_case(attribute(attributes, "type"), "xfail") ||
                                  starts_ignoring_case(message, "expected failure") ||
                                  starts_ignoring_case(message, "expected test failure");
    if (expected_to_fail && !strstr(message, "[NOTRUN]"))
        return VERDICT_PASSED;
    return VERDICT_SKIPPED;
}

static bool is_failure(const char *tag) {
    return strcmp(tag, "failure") == 0 || strcmp(tag, "error") == 0;
}

static void read_child_of_case(open_case *current, const char *tag, const XML_Char **attributes) {
    junit_case *const test_case = &current->test_case;
    if (is_failure(tag))
        test_case->result = VERDICT_FAILED;
    if (strcmp(tag, "skipped") == 0 && test_case->result != VERDICT_FAILED)
        test_case->result = meaning_of_skip(current, attributes);
    if (strcmp(tag, "flakyFailure") == 0 || strcmp(tag, "flakyError") == 0)
        test_case->flaky = true;

    /* This is how pytest reports a module that failed or was skipped while it was collected. */
    if (starts_ignoring_case(attribute(attributes, "message"), "collection "))
        test_case->stands_for = current->module;
}

static bool add_case(report_reader *reader, const junit_case *test_case) {
    if (!test_case->empty_suite)
        reader->cases++;
    if (test_case->result == VERDICT_FAILED || test_case->flaky)
        reader->failures++;
    return junit_add_case(reader->batch, test_case, reader->error);
}

static bool leave_case(report_reader *reader) {
    reader->current.depth = 0;
    return add_case(reader, &reader->current.test_case);
}

/* Reads a count from an attribute. One that is missing, unreadable or negative is 0. */
static double count_in(const XML_Char **attributes, const char *name) {
    const char *const text = attribute(attributes, name);
    double count;
    if (!number_parse(text, strlen(text), &count))
        return 0;
    return MAX(count, 0);
}

/* A suite that names no suite or file of its own keeps those of the suite around it. */
static bool set_suite_places(report_reader *reader, const XML_Char **attributes) {
    junit_case *const as_case = &reader->suite->as_case;
    if (!reader->suite->is_list) {
        const char *const name = attribute(attributes, "name");
        if (!junit_set_place(reader->batch, name, &as_case->suite, reader->error))
            return false;
    }

    const char *file = attribute(attributes, "file");
    if (!file[0])
        file = attribute(attributes, "filepath");
    return junit_set_place(reader->batch, file, &as_case->file, reader->error);
}

static bool enter_suite(report_reader *reader, bool is_list, const XML_Char **attributes) {
    open_suite suite = {.depth = reader->depth,
                        .is_list = is_list,
                        .as_case = blank_case_in(reader->suite),
                        .cases_before = reader->cases,
                        .failures_before = reader->failures};
    suite.claimed_tests = count_in(attributes, "tests") - count_in(attributes, "skipped") -
                          count_in(attributes, "disabled");
    suite.claimed_failures = count_in(attributes, "failures") + count_in(attributes, "errors");
    suite.as_case.duration = report_times_read_suite(&reader->times, attribute(attributes, "time"));
    reader->batch->last_suite_serial++;
    suite.as_case.suite_serial = reader->batch->last_suite_serial;

    reader->suite++;
    *reader->suite = suite;
    if (!set_suite_places(reader, attributes))
        return false;
    return junit_add_timestamp(reader->batch, attribute(attributes, "timestamp"), reader->error);
}

/* What a suite tells that none of its cases does. */
typedef enum {
    TELLS_NOTHING,
    TELLS_OWN_FAILURE,       /* it holds a <failure> or an <error> itself */
    TELLS_UNLISTED_FAILURES, /* it counts failures, but none of its cases failed */
    TELLS_UNLISTED_TESTS,    /* it counts tests, but has no cases */
    TELLS_IT_IS_EMPTY        /* it has a name, and neither counts nor cases */
} suite_news;

static bool has_cases(const report_reader *reader, const open_suite *suite) {
    return reader->cases > suite->cases_before;
}

static suite_news news_of(const report_reader *reader, const open_suite *suite) {
    if (suite->as_case.result == VERDICT_FAILED)
        return TELLS_OWN_FAILURE;
    /* The counts of a <testsuites> are not held against its cases, because gotestsum counts
     * warnings as errors there. */
    if (suite->is_list && has_cases(reader, suite))
        return TELLS_NOTHING;
    if (suite->claimed_failures > 0 && reader->failures == suite->failures_before)
        return TELLS_UNLISTED_FAILURES;
    if (suite->is_list || has_cases(reader, suite))
        return TELLS_NOTHING;
    if (suite->claimed_tests > 0)
        return TELLS_UNLISTED_TESTS;
    return suite->as_case.suite ? TELLS_IT_IS_EMPTY : TELLS_NOTHING;
}

static void note_unlisted(const report_reader *reader, const junit_case *test_case,
                          const char *counted_kind, const char *row_kind) {
    junit_note_file(reader->batch, reader->path,
                    "the suite '%.100s' counts %s but lists none, so it is one %s row",
                    junit_suite_name(reader->batch, test_case), counted_kind, row_kind);
}

/* A suite becomes a case itself if it tells of something that none of its cases does. */
static bool leave_suite(report_reader *reader) {
    const open_suite *const suite = reader->suite;
    reader->suite--;

    junit_case test_case = suite->as_case;
    switch (news_of(reader, suite)) {
    case TELLS_NOTHING:
        return true;
    case TELLS_OWN_FAILURE:
        break;
    case TELLS_UNLISTED_FAILURES:
        test_case.result = VERDICT_FAILED;
        note_unlisted(reader, &test_case, "failures", "failing");
        break;
    case TELLS_UNLISTED_TESTS:
        note_unlisted(reader, &test_case, "tests", "passing");
        break;
    case TELLS_IT_IS_EMPTY:
        test_case.result = VERDICT_SKIPPED;
        test_case.empty_suite = true;
        break;
    }
    if (has_cases(reader, suite))
        test_case.duration = 0; /* its cases hold its time */

    if (!junit_name_after_suite(reader->batch, &test_case, reader->error))
        return false;
    return add_case(reader, &test_case);
}

static const char *without_namespace(const char *tag) {
    const char *const colon = strchr(tag, ':');
    return colon ? colon + 1 : tag;
}

static bool fail_foreign_root(report_reader *reader, const char *tag) {
    /* An empty foreign root would mean that there is none. */
    const char *const root = tag[0] ? tag : ":";
    snprintf(reader->problem->foreign_root, sizeof reader->problem->foreign_root, "%s", root);
    return FAIL(reader->error,
                "this is not a JUnit report: its root is <%.60s>, not <testsuite> or <testsuites>",
                tag);
}

static bool enter_element(report_reader *reader, const char *tag, const XML_Char **attributes) {
    if (reader->depth == MOST_DEPTH)
        return FAIL(reader->error, "elements are nested deeper than the limit of %d", MOST_DEPTH);
    reader->depth++;

    const bool is_list = strcmp(tag, "testsuites") == 0;
    const bool is_suite = is_list || strcmp(tag, "testsuite") == 0;
    if (reader->depth == 1 && !is_suite)
        return fail_foreign_root(reader, tag);

    if (reader->current.depth) {
        if (reader->depth == reader->current.depth + 1)
            read_child_of_case(&reader->current, tag, attributes);
        return true;
    }
    if (is_suite)
        return enter_suite(reader, is_list, attributes);
    if (strcmp(tag, "testcase") == 0)
        return enter_case(reader, attributes);
    if (is_failure(tag) && reader->depth == reader->suite->depth + 1)
        reader->suite->as_case.result = VERDICT_FAILED;
    return true;
}

static bool leave_element(report_reader *reader) {
    const size_t depth = reader->depth;
    reader->depth--;
    if (depth == reader->current.depth)
        return leave_case(reader);
    if (depth == reader->suite->depth)
        return leave_suite(reader);
    return true;
}

static void stop_parsing(report_reader *reader) {
    XML_StopParser(reader->parser, XML_FALSE);
    reader->failed = true;
}

/* Expat may still call a handler after it has been stopped. */
static void XMLCALL on_start(void *context, const XML_Char *tag, const XML_Char **attributes) {
    report_reader *const reader = context;
    if (reader->failed)
        return;
    if (!enter_element(reader, without_namespace(tag), attributes))
        stop_parsing(reader);
}

static void XMLCALL on_end(void *context, const XML_Char *tag) {
    report_reader *const reader = context;
    if (reader->failed)
        return;
    if (!leave_element(reader))
        stop_parsing(reader);
}

/* No runner writes entities. Refusing them rules out both loading other files and expanding without
 * end. */
static void XMLCALL on_entity(void *context, const XML_Char *name, int is_parameter,
                              const XML_Char *value, int length, const XML_Char *base,
                              const XML_Char *system_id, const XML_Char *public_id,
                              const XML_Char *notation) {
    report_reader *const reader = context;
    error_set(reader->error, RETECS_BAD_DATA,
              "it declares the entity '%.60s'; entities are never loaded or expanded", name);
    stop_parsing(reader);
}

/* Reports where the parser stopped, and why, unless a handler has said why already. */
static bool fail_parsing(report_reader *reader, size_t lines_dropped) {
    const enum XML_Error code = XML_GetErrorCode(reader->parser);
    reader->problem->cut_off = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                               code == XML_ERROR_UNCLOSED_CDATA_SECTION;
    if (!reader->failed) {
        const char *const reason =
            reader->problem->cut_off ? "it ends early" : XML_ErrorString(code);
        error_set(reader->error, RETECS_BAD_DATA, "not valid XML: %s", reason);
    }

    const size_t line = (size_t)XML_GetCurrentLineNumber(reader->parser) + lines_dropped;
    const size_t column = (size_t)XML_GetCurrentColumnNumber(reader->parser) + 1;
    return FAIL_WITHIN(reader->error, "line %zu, column %zu", line, column);
}

static bool parse(report_reader *reader, const whole_text *whole, size_t lines_dropped) {
    if (!reader->parser)
        return FAIL_MEMORY(reader->error);
    reader->suite = reader->suites;
    if (!junit_start_report(reader->batch, &reader->suite->as_case, reader->error))
        return false;
    if (!whole->size) {
        reader->problem->cut_off = true;
        return FAIL(reader->error, "it is empty");
    }

    const size_t first = reader->batch->count;
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetEntityDeclHandler(reader->parser, on_entity);
    if (XML_Parse(reader->parser, whole->text, (int)whole->size, XML_TRUE) != XML_STATUS_OK)
        return fail_parsing(reader, lines_dropped);

    if (!report_times_settle(&reader->times, reader->batch, first, reader->error))
        return false;
    return subtests_find(reader->batch, first, reader->error);
}

bool junit_read(junit_batch *batch, const source_spec *spec, junit_problem *problem,
                retecs_error *error) {
    *problem = (junit_problem){0};
    whole_text whole;
    size_t lines_dropped;
    if (!xml_text_read(spec, &whole, &lines_dropped, error))
        return false;

    report_reader reader = {.batch = batch,
                            .path = spec->path,
                            .parser = XML_ParserCreate("UTF-8"),
                            .problem = problem,
                            .error = error,
                            .times = {.options = &batch->options}};
    const size_t count_before = batch->count;
    const bool ok = parse(&reader, &whole, lines_dropped);
    XML_ParserFree(reader.parser);
    free(whole.text);
    if (!ok) {
        batch->count = count_before;
        return FAIL_WITHIN(error, "%s", source_name(spec->path));
    }
    return true;
}
