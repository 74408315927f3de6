#include "tui/widgets/changes.h"

#include "engine/changes.h"
#include "tui/widgets/widgets.h"

enum { HEIGHT_FOR_LIST = 3, MOST_WHOLE_PATHS = 2 };

static void draw_as_list(const change_set *changes, const cycle_changes *changed, rect area) {
    pen at = pen_in(draw_pane(area, "Changed: %s", counted(changed->count, "file").text));
    size_t listed = 0;
    while (listed < changed->count && room_below(&at) > 0) {
        put_short(&at, TEXT, at.area.w, names_get(&changes->paths, changed->paths[listed]));
        next_line(&at);
        listed++;
    }
    if (listed < changed->count) {
        const short_text rest = short_format(" and %zu more ", changed->count - listed);
        put_at_end(bottom_edge(at.area), DIM, rest.text);
    }
}

/* The first file is always named, shortened if need be. The others are named while they fit. */
static void draw_as_line(const change_set *changes, const cycle_changes *changed, pen *at) {
    put(at, DIM, " Changed:");
    for (size_t i = 0; i < changed->count; i++) {
        const char *const path = names_get(&changes->paths, changed->paths[i]);
        const char *const name = changed->count > MOST_WHOLE_PATHS ? file_name_of(path) : path;
        const short_text rest = short_format(" and %zu more", changed->count - i);
        int room = room_right(at) - text_width(", ");
        if (i + 1 < changed->count)
            room -= text_width(rest.text);

        if (i > 0 && text_width(name) > room) {
            put(at, DIM, rest.text);
            return;
        }
        put(at, DIM, i > 0 ? ", " : " ");
        put_short(at, TEXT, room, name);
    }
}

void draw_changes_of_cycle(const explorer_model *model, size_t cycle, rect area) {
    const change_set *const changes = model->history->changes;
    const cycle_changes *const changed = changes_at(model->history, cycle - 1);
    pen at = pen_in(area);
    if (!changed) {
        put(&at, DIM, " What changed in this cycle is unknown.");
    } else if (!changed->count) {
        put(&at, DIM, " No file changed.");
    } else if (area.h >= HEIGHT_FOR_LIST) {
        draw_as_list(changes, changed, area);
    } else {
        draw_as_line(changes, changed, &at);
    }
}

static bool state_has_changes(const retecs_settings *settings) {
    return has_change_features(settings->features) && !(settings->without & WITHOUT_CHANGES);
}

void draw_nearest_change(const explorer_model *model, pen *at) {
    const retecs_history *const history = model->history;
    const double *const changed_self = history_column(history, CHANGED_SELF);
    if (!history->changes || !changed_self)
        return;
    const size_t row = history->start[model->record->cycle - 1] + model->row;
    const uint32_t nearest = history->changes->nearest[row];
    if (nearest == NO_NAME || !state_has_changes(model_settings(model)))
        return;

    put(at, DIM, changed_self[row] > 0 ? "Its file changed: " : "A like file changed: ");
    put_short(at, ACCENT, room_right(at), names_get(&history->changes->paths, nearest));
    next_line(at);
}
