#include "tui/export.h"

#include "tui/panes.h"

/* The offers belong to what is drawn. Curses has only one screen, so they are global. */
static struct {
    bool under_way;
    size_t offers; /* so far in this drawing of the screen */
    size_t chosen; /* counts from 1; 0 for none */
    export_kind chosen_kind;
    int chosen_cells;
    export_job *job; /* NULL during the first drawing */
} export;

void export_begin(void) {
    export.under_way = true;
    export.offers = 0;
    export.chosen = 0;
    export.job = NULL;
}

bool export_choose(export_job *job) {
    export.under_way = export.chosen != 0;
    export.offers = 0;
    export.job = job;
    return export.under_way;
}

void export_end(void) {
    export.under_way = false;
    export.job = NULL;
}

bool export_is_under_way(void) {
    return export.under_way;
}

static bool beats_chosen(export_kind kind, int cells) {
    if (!export.chosen)
        return true;
    if (kind != export.chosen_kind)
        return kind > export.chosen_kind;
    return cells > export.chosen_cells;
}

export_job *export_offer(export_kind kind, rect area) {
    if (!export.under_way || !pane_in_focus_is_drawn())
        return NULL;

    export.offers++;
    if (export.job)
        return export.offers == export.chosen ? export.job : NULL;

    const int cells = area.w * area.h;
    if (beats_chosen(kind, cells)) {
        export.chosen = export.offers;
        export.chosen_kind = kind;
        export.chosen_cells = cells;
    }
    return NULL;
}
