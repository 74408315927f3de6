#include "tui/viewport.h"

/* A margin of lines stays in sight on either side of the wanted one, where there is room. */
enum { MARGIN = 2, HEIGHT_FOR_MARGINS = 2 * MARGIN + 1 };

static size_t top_showing(size_t top, size_t line, size_t height) {
    const size_t margin = height >= HEIGHT_FOR_MARGINS ? MARGIN : 0;
    if (line + margin >= top + height)
        top = line + margin + 1 - height;
    if (line < top + margin)
        top = line > margin ? line - margin : 0;
    return top;
}

void scroll_to(size_t *top, size_t line, size_t count, int height) {
    const size_t lines = (size_t)MAX(height, 1);
    if (line != NO_ROW)
        *top = top_showing(*top, line, lines);

    const size_t last_top = count > lines ? count - lines : 0;
    *top = MIN(*top, last_top);
}
