#include "tui/clicks.h"

enum { MOST_TARGETS = 1024 };

typedef struct {
    rect area;
    click_handler *handle;
    size_t value, span;
} target;

/* The targets belong to what is drawn. Curses has only one screen, so they are global. */
static target targets[MOST_TARGETS];
static size_t target_count;

void on_click(rect area, click_handler *handle, size_t value, size_t span) {
    if (target_count == MOST_TARGETS)
        return;
    targets[target_count] = (target){.area = area, .handle = handle, .value = value, .span = span};
    target_count++;
}

static void ignore(app *self, size_t unused) {
}

void clicks_cover(rect area) {
    on_click(area, ignore, 0, 0);
}

void clicks_forget(void) {
    target_count = 0;
}

/* Interpolates between the values at the target's first and last columns, and rounds. */
static size_t value_at(const target *hit, int x) {
    const size_t column = (size_t)(x - hit->area.x);
    const size_t last_column = (size_t)MAX(hit->area.w - 1, 1);
    return hit->value + (column * hit->span + last_column / 2) / last_column;
}

bool clicks_deliver(app *self, int x, int y) {
    /* What was drawn last lies on top, so the search runs backwards. */
    for (size_t i = target_count; i > 0; i--) {
        const target hit = targets[i - 1];
        if (rect_holds(hit.area, x, y)) {
            hit.handle(self, value_at(&hit, x));
            return true;
        }
    }
    return false;
}
