#include "tui/widgets/formula_problem.h"

#include <string.h>

void draw_formula_problem(pen *at, const char *text, const retecs_error *problem) {
    const char *const detail = problem->column ? strstr(problem->message, "': column") : NULL;
    const size_t hidden = problem->column > (size_t)at->area.w / 2 ? problem->column - (size_t)at->area.w / 2 : 0;
    if (detail && hidden <= strlen(text)) {
        put(at, TEXT, text + hidden);
        next_line(at);
        say(at, WARNING, "%*s ", (int)(problem->column - hidden), "^");
    }
    paragraph(at, WARNING, "%s", detail ? detail + strlen("': ") : problem->message);
}
