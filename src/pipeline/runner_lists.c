#include "pipeline/runner_lists.h"

#include <fnmatch.h>
#include <string.h>

static table_cell take_line(const char **text) {
    const table_cell line = {*text, strcspn(*text, "\r\n")};
    *text += line.length;
    *text += strspn(*text, "\r\n");
    return cell_trim(line);
}

/* Colour codes do not count, nor does the end of a very long line. */
static bool is_like(table_cell line, const char *pattern) {
    char text[1024];
    size_t used = 0;
    for (size_t at = 0; at < line.length && used + 1 < sizeof text; at++) {
        if (line.text[at] == '\x1b')
            at += 1 + strspn(line.text + at + 1, "[;0123456789");
        else
            text[used++] = line.text[at];
    }
    text[used] = '\0';
    return fnmatch(pattern, text, 0) == 0;
}

static bool drop_ending(table_cell *line, const char *ending) {
    const size_t length = strlen(ending);
    if (line->length <= length || memcmp(line->text + line->length - length, ending, length) != 0) return false;
    line->length -= length;
    return true;
}

#define PYTEST_SUMMARY "[0-9n=]* test* collected* in [0-9]*"

runner_list runner_list_start(const char *text) {
    static const struct {
        const char *pattern;
        list_form form;
    } signs[] = {{PYTEST_SUMMARY, PYTEST_LIST},
                 {"no tests ran in [0-9]*", PYTEST_LIST},
                 {"Total Tests: [0-9]*", CTEST_LIST},
                 {"ok  \t*", GO_LIST},
                 {"[?]   \t*", GO_LIST},
                 {"FAIL\t*", GO_LIST},
                 {"[0-9]* test*, [0-9]* benchmark*", CARGO_LIST}};
    runner_list list = {.rest = text};
    while (*text && list.form == PLAIN_LIST) {
        const table_cell line = take_line(&text);
        if (!memchr(line.text, ' ', line.length)) continue;
        for (size_t i = 0; i < COUNT_OF(signs); i++)
            if (is_like(line, signs[i].pattern)) list.form = signs[i].form;
    }
    return list;
}

static bool is_pytest_name(runner_list *list, table_cell line) {
    if (is_like(line, PYTEST_SUMMARY) && is_like(line, "*, [0-9]* error*")) list->problem = line;
    list->ended |= is_like(line, "=* =*") && !is_like(line, "* test session starts *");
    return !list->ended && is_like(line, "[!<]*::*");
}

static bool is_ctest_name(table_cell *line) {
    if (!is_like(*line, "Test *#[0-9]*: ?*")) return false;
    const size_t label = strcspn(line->text, ":") + strlen(": ");
    *line = (table_cell){line->text + label, line->length - label};
    return true;
}

/* It may cut the line down to the name. */
static bool is_name(runner_list *list, table_cell *line) {
    switch (list->form) {
    case PYTEST_LIST: return is_pytest_name(list, *line);
    case CARGO_LIST: return drop_ending(line, ": test");
    case GO_LIST:
        if (is_like(*line, "FAIL\t*")) list->problem = *line;
        return !is_like(*line, "*[ \t]*") &&
               (is_like(*line, "Test*") || is_like(*line, "Example*") || is_like(*line, "Fuzz*"));
    default:
        if (list->form == CTEST_LIST && !is_ctest_name(line)) return false;
        return !drop_ending(&(table_cell){line->text, line->length}, " (Disabled)");
    }
}

bool runner_list_next(runner_list *list, table_cell *name) {
    while (*list->rest) {
        const table_cell line = *name = take_line(&list->rest);
        if (!line.length) continue;
        if (is_name(list, name)) return true;
        if (!list->passed_over++) list->example = line;
    }
    return false;
}
