#include "tui/clicks.h"

enum { MOST_TARGETS = 1024 };

typedef struct {
    rect area;
    click_handler *handle;
    size_t value, span;
} target;

/* They belong to what is drawn, and curses has one screen. */
static target targets[MOST_TARGETS];
static size_t target_count;

void on_click(rect area, click_handler *handle, size_t value, size_t span) {
    if (target_count < MOST_TARGETS)
        targets[target_count++] = (target){area, handle, value, span};
}

static void ignore(app *self, size_t unused) {
}

void clicks_cover(rect area) {
    on_click(area, ignore, 0, 0);
}

void clicks_forget(void) {
    target_count = 0;
}

/* What was drawn last lies on top. */
bool clicks_deliver(app *self, int x, int y) {
    for (size_t i = target_count; i-- > 0;) {
        const target hit = targets[i];
        if (!rect_holds(hit.area, x, y))
            continue;
        const size_t width = (size_t)MAX(hit.area.w - 1, 1);
        hit.handle(self, hit.value + ((size_t)(x - hit.area.x) * hit.span + width / 2) / width);
        return true;
    }
    return false;
}
