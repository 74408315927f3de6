#include "io/junit/junit.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/junit/xml_text.h"
#include "io/text/text.h"

enum { MOST_DEPTH = 256 };

typedef struct {
    junit_batch *batch;
    XML_Parser parser;
    retecs_error *error;
    bool failed, foreign;
    size_t depth, case_depth; /* the latter is 0 outside a testcase */
    name_table suite_names;
    uint32_t suite[MOST_DEPTH + 1]; /* the innermost named suite at each depth */
    junit_case open;
    bool flaky;
    bool saw_mark[2]; /* a time that only this decimal mark explains */
    witness doubtful;
} report;

static const char *attribute(const XML_Char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2)
        if (strcmp(attributes[0], name) == 0) return attributes[1];
    return "";
}

/* Interns "first.second", cleaned; either may be empty. */
static bool add_joined(report *self, name_table *table, const char *first, const char *second, uint32_t *number) {
    char *joined = string_format("%s%s%s", first, first[0] && second[0] ? "." : "", second);
    if (!joined) return FAIL_MEMORY(self->error);
    char *clean = text_clean(joined, strlen(joined));
    const bool too_long = clean && strlen(clean) > MOST_FIELD_BYTES / 2 - 32; /* two of them must fit in a CSV field */
    *number = clean && !too_long ? names_add(table, clean, strlen(clean)) : NO_NAME;
    free(joined);
    free(clean);
    return *number != NO_NAME ||
           (too_long ? FAIL(self->error, "a name is longer than the limit of 500 KiB") : FAIL_MEMORY(self->error));
}

static bool read_time(report *self, const char *text) {
    const table_cell cell = cell_trim((table_cell){text, strlen(text)});
    double value[2];
    bool valid[2], has_unit;
    for (decimal_mark mark = POINT_MARK; mark <= COMMA_MARK; mark++)
        valid[mark] = duration_parse(cell.text, cell.length, mark, &value[mark], &has_unit);
    if (!valid[0] && !valid[1])
        return !cell.length ||
               contains_ignoring_case(" nan -nan inf infinity undefined null none n/a ",
                                      short_format(" %s ", text).text) ||
               FAIL(self->error, "the time '%.60s' is not a duration", text);
    self->open.duration = value[!valid[0]];
    if (valid[0] != valid[1]) self->saw_mark[valid[1]] = true;
    if (valid[0] && valid[1] && value[0] != value[1] && strchr(text, ',')) {
        self->open.with_comma = value[COMMA_MARK];
        self->doubtful.line = XML_GetCurrentLineNumber(self->parser);
        snprintf(self->doubtful.text, sizeof self->doubtful.text, "%s", text);
    }
    return self->open.duration <= LONGEST_DURATION ||
           FAIL(self->error, "the time '%.60s' is above the limit of 1e18", text);
}

static bool open_case(report *self, const XML_Char **attributes) {
    self->case_depth = self->depth;
    self->flaky = false;
    self->open = (junit_case){.cycle = self->batch->cycle, .duration = -1, .with_comma = NAN};
    static const char *const verdict_attributes[] = {"status", "result"};
    for (size_t i = 0; i < COUNT_OF(verdict_attributes) && self->open.result == VERDICT_PASSED; i++) {
        const char *const word = attribute(attributes, verdict_attributes[i]);
        verdict_from_word((table_cell){word, strlen(word)}, &self->open.result);
    }
    const char *const suite = names_get(&self->suite_names, self->suite[self->depth]);
    const char *const name = attribute(attributes, "name"), *owner = attribute(attributes, "classname");
    if (!owner[0]) owner = suite;
    if (strcmp(owner, name) == 0) owner = "";
    const bool nameless =
        !cell_trim((table_cell){name, strlen(name)}).length && !cell_trim((table_cell){owner, strlen(owner)}).length;
    return add_joined(self, &self->batch->names, owner, nameless ? "(unnamed)" : name, &self->open.name) &&
           add_joined(self, &self->batch->origins, suite, attribute(attributes, "file"), &self->open.origin) &&
           read_time(self, attribute(attributes, "time"));
}

static void read_child(report *self, const char *tag) {
    if (strcmp(tag, "failure") == 0 || strcmp(tag, "error") == 0) self->open.result = VERDICT_FAILED;
    if (strcmp(tag, "skipped") == 0 && self->open.result != VERDICT_FAILED) self->open.result = VERDICT_SKIPPED;
    self->flaky |= strcmp(tag, "flakyFailure") == 0 || strcmp(tag, "flakyError") == 0;
}

static bool close_case(report *self) {
    junit_batch *const batch = self->batch;
    self->case_depth = 0;
    if (self->flaky && self->open.result == VERDICT_PASSED) {
        batch->flaky++;
        if (batch->flaky_fails) self->open.result = VERDICT_FAILED;
    }
    batch->skipped += self->open.result == VERDICT_SKIPPED;
    batch->untimed += self->open.result != VERDICT_SKIPPED && self->open.duration < 0;
    if (batch->count == MOST_ROWS)
        return FAIL(self->error, "there are more test cases than the limit of %d", MOST_ROWS);
    if (!RESERVE(batch->cases, batch->capacity, batch->count + 1)) return FAIL_MEMORY(self->error);
    batch->cases[batch->count++] = self->open;
    return true;
}

static bool open_element(report *self, const char *tag, const XML_Char **attributes) {
    if (self->depth == MOST_DEPTH)
        return FAIL(self->error, "elements are nested deeper than the limit of %d", MOST_DEPTH);
    self->depth++;
    self->suite[self->depth] = self->suite[self->depth - 1];
    if (strchr(tag, ':')) tag = strchr(tag, ':') + 1;
    const bool is_suite = strcmp(tag, "testsuite") == 0;
    self->foreign = self->depth == 1 && !is_suite && strcmp(tag, "testsuites") != 0;
    if (self->foreign)
        return FAIL(self->error, "this is not a JUnit report: its root is <%.60s>, not <testsuite> or <testsuites>",
                    tag);
    if (self->case_depth) {
        if (self->depth == self->case_depth + 1) read_child(self, tag);
        return true;
    }
    if (is_suite && attribute(attributes, "name")[0])
        return add_joined(self, &self->suite_names, attribute(attributes, "name"), "", &self->suite[self->depth]);
    return strcmp(tag, "testcase") != 0 || open_case(self, attributes);
}

static void stop_unless(report *self, bool ok) {
    if (!ok) XML_StopParser(self->parser, XML_FALSE);
    self->failed |= !ok;
}

static void XMLCALL on_start(void *context, const XML_Char *tag, const XML_Char **attributes) {
    report *const self = context;
    if (!self->failed) stop_unless(self, open_element(self, tag, attributes));
}

static void XMLCALL on_end(void *context, const XML_Char *tag) {
    report *const self = context;
    if (!self->failed && self->depth-- == self->case_depth) stop_unless(self, close_case(self));
}

/* No runner writes entities. Refusing them rules out both loading other files and expanding without end. */
static void XMLCALL on_entity(void *context, const XML_Char *name, int is_parameter, const XML_Char *value, int length,
                              const XML_Char *base, const XML_Char *system_id, const XML_Char *public_id,
                              const XML_Char *notation) {
    report *const self = context;
    stop_unless(self, FAIL(self->error, "it declares the entity '%.60s'; entities are never loaded or expanded", name));
}

/* Each report decides for itself whether 1,234 is about a second or twenty minutes. */
static bool settle_commas(const report *self, size_t first) {
    const junit_batch *const batch = self->batch;
    const bool given = batch->decimal && batch->decimal[0];
    if (self->doubtful.line && !given && self->saw_mark[0] == self->saw_mark[1])
        return FAIL(self->error, "line %zu: the time '%s' is ambiguous; give --decimal point or --decimal comma",
                    self->doubtful.line, self->doubtful.text);
    const bool comma = given ? strcmp(batch->decimal, "comma") == 0 : self->saw_mark[COMMA_MARK];
    for (size_t i = first; comma && i < batch->count; i++)
        if (!isnan(batch->cases[i].with_comma)) batch->cases[i].duration = batch->cases[i].with_comma;
    return true;
}

static bool parse(report *self, const whole_text *whole, size_t lines_dropped) {
    if (!self->parser || names_add(&self->suite_names, "", 0) == NO_NAME) return FAIL_MEMORY(self->error);
    if (!whole->size) return FAIL(self->error, "it is empty");
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, on_start, on_end);
    XML_SetEntityDeclHandler(self->parser, on_entity);
    const size_t first = self->batch->count;
    if (XML_Parse(self->parser, whole->text, (int)whole->size, XML_TRUE) == XML_STATUS_OK)
        return settle_commas(self, first);
    const enum XML_Error code = XML_GetErrorCode(self->parser);
    if (!self->failed)
        error_set(self->error, RETECS_BAD_DATA, "not valid XML: %s",
                  code == XML_ERROR_NO_ELEMENTS ? "it ends early" : XML_ErrorString(code));
    return FAIL_WITHIN(self->error, "line %zu, column %zu",
                       (size_t)XML_GetCurrentLineNumber(self->parser) + lines_dropped,
                       (size_t)XML_GetCurrentColumnNumber(self->parser) + 1);
}

bool junit_read(junit_batch *batch, const source_spec *spec, bool lenient, retecs_error *error) {
    whole_text whole;
    size_t lines_dropped;
    if (!xml_text_read(spec, &whole, &lines_dropped, error)) return false;
    report self = {.batch = batch, .parser = XML_ParserCreate("UTF-8"), .error = error};
    const bool ok = parse(&self, &whole, lines_dropped) || (lenient && self.foreign);
    batch->other_files += self.foreign;
    XML_ParserFree(self.parser);
    names_free(&self.suite_names);
    free(whole.text);
    return ok || FAIL_WITHIN(error, "%s", source_name(spec->path));
}

void junit_free(junit_batch *batch) {
    names_free(&batch->names);
    names_free(&batch->origins);
    free(batch->cases);
}
