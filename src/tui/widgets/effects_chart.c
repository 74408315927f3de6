#include "tui/widgets/effects_chart.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/chart_draw.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { LEGEND_WIDTH = 20, WIDTH_FOR_LEGEND = 60 };

static const double *course_of(const explorer_model *model, size_t effect) {
    return model->current->effects + effect * model->history->cycles;
}

/* A result is marked by its age, and any other feature by its first letter. */
static char mark_of(const char *name) {
    const bool is_result = name[0] == 'h' && strlen(name) == 2 && name[1] <= '9';
    if (name[0] & 0x80) return '*';
    return name[is_result];
}

/* As many as there are colours, the largest over the whole run first. */
static size_t choose_effects(const explorer_model *model, size_t chosen[SERIES_COUNT]) {
    double sizes[MOST_EFFECTS] = {0};
    const size_t count = model->current->effect_count;
    for (size_t effect = 0; effect < count; effect++)
        for (size_t i = 0; i < model_horizon(model, PHASE_LEARN); i++)
            sizes[effect] += fmax(fabs(course_of(model, effect)[i]), 0);
    for (size_t place = 0; place < MIN(count, SERIES_COUNT); place++) {
        size_t largest = 0;
        for (size_t effect = 1; effect < count; effect++)
            if (sizes[effect] > sizes[largest]) largest = effect;
        chosen[place] = largest;
        sizes[largest] = -1;
    }
    return MIN(count, SERIES_COUNT);
}

static void draw_legend(const explorer_model *model, const chart *lines, rect area, bool in_a_line) {
    const size_t now = model_so_far(model, PHASE_LEARN);
    pen at = pen_in(area);
    for (const series *line = lines->lines; line < lines->lines + lines->count; line++) {
        if (in_a_line) {
            if (text_width(line->name.text) < room_right(&at)) say(&at, line->colour, " %s", line->name.text);
            continue;
        }
        say(&at, line->colour, " %c ", line->mark);
        put_left(&at, line->colour, LEGEND_WIDTH - 11, line->name.text);
        put_right(&at, TEXT, 8, now ? format_signed(line->values[now - 1]).text : "");
        next_line(&at);
    }
    at.area.x++;
    at.area.w--;
    if (!in_a_line && room_below(&at) >= 3) paragraph(&at, DIM, "high is failed, longest, and longest ago");
}

void draw_effects_chart(const explorer_model *model, rect area) {
    chart lines;
    if (!chart_begin(&lines, model, "effect on the priority", ANY_VALUES)) return;
    rect inside = draw_box(area, area.w >= WIDTH_FOR_LEGEND ? "Each feature's effect on the priority: high less low"
                                                            : "Effects: feature high less low");
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at)) {
        chart_free(&lines);
        return;
    }
    size_t chosen[SERIES_COUNT];
    const size_t count = choose_effects(model, chosen);
    for (size_t place = 0; place < count; place++) {
        const char *const name = model->current->effect_names[chosen[place]].name;
        series *const line = chart_add(&lines, (series){short_format("%s", name), PLOT_LINE, SERIES + (role)place,
                                                        mark_of(name), .count = model_horizon(model, PHASE_LEARN)});
        memcpy(line->values, course_of(model, chosen[place]), line->count * sizeof *line->values);
    }
    const bool narrow = inside.w < WIDTH_FOR_LEGEND;
    draw_legend(model, &lines, narrow ? cut_top(&inside, 1) : cut_right(&inside, LEGEND_WIDTH), narrow);
    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}
