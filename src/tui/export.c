#include "tui/export.h"

#include "tui/panes.h"

/* Like the areas that take clicks, the offers belong to the one screen. */
static struct {
    bool under_way;
    size_t offers, chosen; /* both count from 1 */
    export_kind kind;      /* of the chosen one */
    int cells;
    export_job *job; /* NULL during the first drawing */
} export;

void export_begin(void) {
    export.under_way = true;
    export.offers = export.chosen = 0;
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

export_job *export_offer(export_kind kind, rect area) {
    if (!export.under_way || !pane_in_focus_is_drawn())
        return NULL;
    export.offers++;
    if (export.job)
        return export.offers == export.chosen ? export.job : NULL;
    const int cells = area.w * area.h;
    if (!export.chosen || kind > export.kind || (kind == export.kind && cells > export.cells)) {
        export.chosen = export.offers;
        export.kind = kind;
        export.cells = cells;
    }
    return NULL;
}
