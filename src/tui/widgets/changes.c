#include "tui/widgets/changes.h"

#include "engine/changes.h"
#include "tui/widgets/widgets.h"

static void draw_list(const change_set *changes, const cycle_changes *changed, rect area) {
    pen at = pen_in(draw_pane(area, "Changed: %s", counted(changed->count, "file").text));
    size_t shown = 0;
    for (; shown < changed->count && room_below(&at) > 0; shown++, next_line(&at))
        put_short(&at, TEXT, at.area.w, names_get(&changes->paths, changed->paths[shown]));
    if (shown < changed->count) {
        put_at_end(bottom_edge(at.area), DIM,
                   short_format(" and %zu more ", changed->count - shown).text);
    }
}

void draw_changes_of_cycle(const explorer_model *model, size_t cycle, rect area) {
    const change_set *const changes = model->history->changes;
    const cycle_changes *const changed = changes_at(model->history, cycle - 1);
    pen at = pen_in(area);
    if (!changed || !changed->count) {
        put(&at, DIM, changed ? " No file changed." : " What changed in this cycle is unknown.");
        return;
    }
    if (area.h > 2) {
        draw_list(changes, changed, area);
        return;
    }
    put(&at, DIM, " Changed:");
    for (size_t i = 0; i < changed->count; i++) {
        const char *const path = names_get(&changes->paths, changed->paths[i]);
        const char *const name = changed->count > 2 ? last_part(path) : path;
        const short_text rest = short_format(" and %zu more", changed->count - i);
        const int room = room_right(&at) - 2 - (i + 1 < changed->count ? text_width(rest.text) : 0);
        put(&at, DIM, i && text_width(name) > room ? rest.text : i ? ", " : " ");
        if (i && text_width(name) > room)
            return;
        put_short(&at, TEXT, room, name);
    }
}

void draw_nearest_change(const explorer_model *model, pen *at) {
    const retecs_history *const history = model->history;
    const retecs_settings *const settings = model_settings(model);
    const double *const own = history_column(history, CHANGED_SELF);
    const size_t row = history->start[model->record->cycle - 1] + model->row;
    if (!history->changes || !own || history->changes->nearest[row] == NO_NAME ||
        !has_change_features(settings->features) || settings->without & WITHOUT_CHANGES)
        return;
    put(at, DIM, own[row] > 0 ? "Its file changed: " : "A like file changed: ");
    put_short(at, ACCENT, room_right(at),
              names_get(&history->changes->paths, history->changes->nearest[row]));
    next_line(at);
}
