#include "pipeline/runner_list.h"

#include <fnmatch.h>
#include <string.h>

#include "io/csv/cells.h"

#define PYTEST_SUMMARY "[0-9n=]* test* collected* in [0-9]*"
#define GO_FAILURE "FAIL\t*"
#define ESCAPE '\x1b'

enum { MOST_MATCHED_BYTES = 1024 };

/* A listing is known by a line that only its runner writes. */
static const struct {
    const char *pattern;
    list_form form;
} telltale_lines[] = {
    {PYTEST_SUMMARY, PYTEST_LIST},
    {"no tests ran in [0-9]*", PYTEST_LIST},
    {"Total Tests: [0-9]*", CTEST_LIST},
    {"ok  \t*", GO_LIST},
    {"[?]   \t*", GO_LIST},
    {GO_FAILURE, GO_LIST},
    {"[0-9]* test*, [0-9]* benchmark*", CARGO_LIST},
};

static table_cell take_line(const char **text) {
    const table_cell line = {.text = *text, .length = strcspn(*text, "\r\n")};
    *text += line.length;
    *text += strspn(*text, "\r\n");
    return cell_trim(line);
}

/* A colour code is an escape, its parameters, and one letter. */
static size_t colour_code_length(const char *code) {
    const size_t parameters = strspn(code + 1, "[;0123456789");
    return 1 + parameters + 1;
}

/* Matches a line against a shell pattern. Colour codes do not count, nor does the end of a very
 * long line. */
static bool matches(table_cell line, const char *pattern) {
    char plain[MOST_MATCHED_BYTES];
    size_t used = 0;
    size_t offset = 0;
    while (offset < line.length && used + 1 < sizeof plain) {
        if (line.text[offset] == ESCAPE) {
            offset += colour_code_length(line.text + offset);
        } else {
            plain[used++] = line.text[offset++];
        }
    }
    plain[used] = '\0';
    return fnmatch(pattern, plain, 0) == 0;
}

/* Something must come before the ending. */
static bool has_ending(table_cell line, const char *ending) {
    const size_t length = strlen(ending);
    return line.length > length && memcmp(line.text + line.length - length, ending, length) == 0;
}

static list_form form_shown_by(table_cell line) {
    /* Every telltale line has a space or a tab, and most names have none, which saves matching
     * them. */
    if (!memchr(line.text, ' ', line.length) && !memchr(line.text, '\t', line.length))
        return PLAIN_LIST;

    list_form form = PLAIN_LIST;
    for (size_t i = 0; i < COUNT_OF(telltale_lines); i++) {
        if (matches(line, telltale_lines[i].pattern))
            form = telltale_lines[i].form;
    }
    return form;
}

runner_list runner_list_start(const char *text) {
    runner_list list = {.rest = text, .form = PLAIN_LIST};
    while (*text && list.form == PLAIN_LIST) {
        const table_cell line = take_line(&text);
        list.form = form_shown_by(line);
    }
    return list;
}

static bool read_pytest_line(runner_list *list, table_cell line) {
    if (matches(line, PYTEST_SUMMARY) && matches(line, "*, [0-9]* error*"))
        list->problem = line;

    const bool is_heading = matches(line, "=* =*");
    if (is_heading && !matches(line, "* test session starts *"))
        list->names_ended = true;
    return !list->names_ended && matches(line, "[!<]*::*");
}

static bool read_go_line(runner_list *list, table_cell line) {
    if (matches(line, GO_FAILURE))
        list->problem = line;
    if (matches(line, "*[ \t]*"))
        return false;
    return matches(line, "Test*") || matches(line, "Example*") || matches(line, "Fuzz*");
}

static bool read_cargo_line(table_cell *line) {
    static const char ending[] = ": test";
    if (!has_ending(*line, ending))
        return false;
    line->length -= strlen(ending);
    return true;
}

/* This is how CTest marks a test that it will not run. */
static bool is_disabled(table_cell name) {
    return has_ending(name, " (Disabled)");
}

static bool read_ctest_line(table_cell *line) {
    if (!matches(*line, "Test *#[0-9]*: ?*"))
        return false;
    const size_t label_length = strcspn(line->text, ":") + strlen(": ");
    line->text += label_length;
    line->length -= label_length;
    return !is_disabled(*line);
}

/* Tells whether the line names a test to run, and if so cuts it down to the name. */
static bool read_line(runner_list *list, table_cell *line) {
    switch (list->form) {
    case PYTEST_LIST:
        return read_pytest_line(list, *line);
    case GO_LIST:
        return read_go_line(list, *line);
    case CARGO_LIST:
        return read_cargo_line(line);
    case CTEST_LIST:
        return read_ctest_line(line);
    default:
        return !is_disabled(*line);
    }
}

bool runner_list_next(runner_list *list, table_cell *name) {
    while (*list->rest) {
        const table_cell line = take_line(&list->rest);
        if (!line.length)
            continue;
        *name = line;
        if (read_line(list, name))
            return true;

        if (!list->passed_over)
            list->example = line;
        list->passed_over++;
    }
    return false;
}
