#include "io/junit/other_formats.h"

#include <stdio.h>
#include <string.h>

#include "base/base.h"
#include "base/bytes.h"

#define DOTNET_ADVICE                                                                              \
    "`dotnet test --logger junit`, from the package JunitXml.TestLogger, writes JUnit"

static const other_format roots[] = {
    {"TestRun", "a Visual Studio TRX report", DOTNET_ADVICE},
    {"test-run", "an NUnit 3 report", DOTNET_ADVICE},
    {"test-results", "an NUnit 2 report", DOTNET_ADVICE},
    {"assemblies", "an xUnit.net report", DOTNET_ADVICE},
    {"assembly", "an xUnit.net report", DOTNET_ADVICE},
    {"testng-results", "a TestNG report", "TestNG writes JUnit too, in junitreports/"},
    {"robot", "Robot Framework's output", "`robot --xunit FILE` writes JUnit"},
    {"Site", "a CTest dashboard file", "`ctest --output-junit FILE` writes JUnit"},
    {"TestLog", "a Boost.Test log", "--log_format=JUNIT writes JUnit"},
    {"Catch", "a Catch2 report", "--reporter junit writes JUnit"},
    {"Catch2TestRun", "a Catch2 report", "--reporter junit writes JUnit"},
    {"doctest", "a doctest report", "--reporters=junit writes JUnit"},
};

#define CTRF_NAME "a CTRF report (JSON)"
#define CTRF_ADVICE "turn on the runner's JUnit reporter"

static const other_format json_keys[] = {
    {"\"CTRF\"", CTRF_NAME, CTRF_ADVICE},
    {"\"numFailedTests\"", "a Jest or Vitest report (JSON)",
     "jest-junit, or Vitest's --reporter=junit, writes JUnit"},
    {"\"Action\"", "the output of `go test -json`", "`gotestsum --junitfile FILE` writes JUnit"},
    {"\"testsuites\"", "a GoogleTest report (JSON)", "--gtest_output=xml:FILE writes JUnit"},
    {"\"exitcode\"", "a pytest report (JSON)", "`pytest --junitxml=FILE` writes JUnit"},
    {"\"passes\"", "a Mocha report (JSON)", "`mocha --reporter xunit` writes JUnit"},
    {"\"elements\"", "a Cucumber report (JSON)", "Cucumber's junit formatter writes JUnit"},
};

/* These formats have no single sign. */
static const other_format unlabelled_ctrf = {.name = CTRF_NAME, .advice = CTRF_ADVICE};
static const other_format tap = {
    .name = "TAP", .advice = "turn on the runner's JUnit reporter, or convert it with tap-junit"};
const other_format unknown_json = {
    .name = "JSON", .advice = "give JUnit XML, or a CSV with the columns test and verdict"};

const other_format *format_of_root(const char *root) {
    for (size_t i = 0; i < COUNT_OF(roots); i++) {
        if (strcmp(root, roots[i].sign) == 0)
            return &roots[i];
    }
    return NULL;
}

/* In TAP, the first line after any comments gives the version, the count of tests or a result. */
static bool is_tap(const char *text) {
    static const char *const starts[] = {"TAP version ", "1..",   "ok 1",
                                         "not ok 1",     "ok - ", "not ok - "};
    while (*text == '#') {
        text += strcspn(text, "\r\n");
        text += strspn(text, WHITE_SPACE);
    }
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (strncmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    }
    return false;
}

static const other_format *format_of_json(const char *head) {
    for (size_t i = 0; i < COUNT_OF(json_keys); i++) {
        if (strstr(head, json_keys[i].sign))
            return &json_keys[i];
    }
    if (strstr(head, "\"results\"") && strstr(head, "\"tool\""))
        return &unlabelled_ctrf;
    return NULL;
}

const other_format *format_of_text(const char *text) {
    text += strspn(text, WHITE_SPACE);
    char head[FORMAT_HEAD_SIZE];
    snprintf(head, sizeof head, "%.*s", FORMAT_HEAD_SIZE - 1, text);
    if (head[0] == '{' || head[0] == '[')
        return format_of_json(head);
    return is_tap(head) ? &tap : NULL;
}
