#include "tui/viewport.h"

void scroll_to(size_t *top, size_t line, size_t count, int height) {
    const size_t lines = (size_t)MAX(height, 1), margin = lines >= 5 ? 2 : 0;
    if (line != NO_ROW && line + margin >= *top + lines) *top = line + margin + 1 - lines;
    if (line != NO_ROW && line < *top + margin) *top = line > margin ? line - margin : 0;
    *top = MIN(*top, count > lines ? count - lines : 0);
}
