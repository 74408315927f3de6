#include "tui/widgets/running_chart.h"

#include <math.h>

#include "explorer/describe.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/widgets.h"

enum { LEGEND_WIDTH = 21 };
static const role PARENT_COLOUR = SERIES + 3;

static const struct {
    const char *name;
    char mark;
    role colour;
} baselines[BASELINE_COUNT] = {{"sorting", 'S', SERIES + 1}, {"random", 'R', SERIES + 2}};

static void legend_line(pen *at, role colour, const char *mark, const char *name, double mean) {
    say(at, colour, " %s ", mark);
    put_left(at, colour, LEGEND_WIDTH - 9, name);
    put_right(at, TEXT, 6, mean == 0 || mean == 1 ? short_format("%.3f", mean).text : format_value(mean).text);
    next_line(at);
}

static void draw_legend(const explorer_model *model, rect area, const metric *shown, size_t count, size_t span) {
    pen at = pen_in(area);
    legend_line(&at, SERIES, canvas_is_ascii() ? "#" : "━", agent_label(model_settings(model)).text,
                metric_mean(shown, track_scores(model->current), count));
    const retecs_run *const parent = model->current->parent;
    if (parent)
        legend_line(&at, PARENT_COLOUR, "P", "its parent",
                    metric_mean(shown, parent->scores, MIN(count, parent->done)));
    for (size_t i = 0; i < BASELINE_COUNT && model->current->baselines[i]; i++)
        legend_line(&at, baselines[i].colour, short_format("%c", baselines[i].mark).text, baselines[i].name,
                    metric_mean(shown, model->current->baselines[i]->scores, count));
    put(&at, DIM, canvas_is_ascii() ? " . each cycle" : " ⠂ each cycle");
    next_line(&at);
    if (room_below(&at) >= 5) next_line(&at);
    at.area.x++;
    at.area.w--;
    if (room_below(&at) >= 2) paragraph(&at, DIM, "numbers: mean so far");
    if (room_below(&at) >= 2)
        paragraph(&at, DIM, "lines: mean of the last %zu failing cycles", span);
    else
        put_at_end(box_bottom((rect){area.x - 3, area.y, area.w + 3, area.h}), DIM,
                   short_format(" lines: mean of last %zu ", span).text);
}

static rect draw_frame(const explorer_model *model, rect area, const metric *shown, size_t count) {
    const retecs_metrics *const now = &model->record->metrics;
    const cycle_score *const scores = track_scores(model->current);
    const retecs_summary summary = scores_summarize(scores, count);
    const bool executed = model->at.phase >= PHASE_EXECUTE, wide = area.w >= 100;
    const rect inside = draw_box(area, "%s", shown->title);
    pen at = box_top(inside);
    at.x = text_width(shown->title) + 2;
    if (shown != charted_metric(0)) {
        say(&at, TEXT, " this cycle %s ",
            executed ? format_value(shown->value(&scores[model->at.cycle - 1])).text : "–");
        if (executed) say(&at, DIM, " NAPFD %.3f ", now->napfd);
        if (!executed) put(&at, DIM, " NAPFD – ");
        return inside;
    }
    put(&at, TEXT, executed ? short_format(" this cycle %.3f ", now->napfd).text : " this cycle – ");
    if (executed && now->failures) say(&at, DIM, "(oracle %.3f) ", now->oracle);
    if (summary.failing_cycles)
        say(&at, TEXT, " mean %.3f %s ", summary.napfd_failing, wide ? "over failing cycles," : "over failing cycles");
    if (summary.cycles && (wide || !summary.failing_cycles))
        say(&at, TEXT, "%s%.3f over all ", summary.failing_cycles ? "" : " mean ", summary.napfd_all);
    return inside;
}

/* The series go on past this cycle, so that a fixed axis can hold all that is to come. */
static void add_series(chart *lines, const explorer_model *model, const metric *shown) {
    const size_t count = model_horizon(model, PHASE_EXECUTE);
    const short_text label = agent_label(model_settings(model));
    const char *const agent = label.text;
    const series dots = {short_format("%s, each cycle", agent), PLOT_DOTS, DIM, .count = count};
    chart_add_metric(lines, dots, shown, track_scores(model->current));
    for (size_t i = BASELINE_COUNT; i-- > 0;) {
        const series line = {short_format("%s", baselines[i].name), PLOT_DASHED, baselines[i].colour, baselines[i].mark,
                             .count = count};
        if (model->current->baselines[i]) chart_add_metric(lines, line, shown, model->current->baselines[i]->scores);
    }
    const retecs_run *const parent = model->current->parent;
    if (parent)
        chart_add_metric(lines,
                         (series){{"its parent"}, PLOT_DASHED, PARENT_COLOUR, 'P', .count = MIN(count, parent->done)},
                         shown, parent->scores);
    const series own = {short_format("%s", agent), PLOT_LINE, SERIES, .count = count,
                        .described = &model->current->plan};
    chart_add_metric(lines, own, shown, track_scores(model->current));
}

void draw_running_chart(const explorer_model *model, rect area) {
    const metric *const shown = charted_metric(model->at.metric);
    const size_t count = model_so_far(model, PHASE_EXECUTE);
    rect inside = draw_frame(model, area, shown, count);
    chart lines;
    if (!chart_begin_metric(&lines, model, shown)) return;
    lines.ends_at_cursor = true;
    add_series(&lines, model, shown);
    if (inside.w >= 50) draw_legend(model, cut_right(&inside, LEGEND_WIDTH), shown, count, chart_mean_span(&lines));
    const time_axis axis = chart_draw(&lines, model, inside);
    chart_draw_cycles(model, axis);
    chart_free(&lines);
    if (model->at.cycle > 1 || model->history->cycles < 8) return;
    pen at = pen_in(centred(axis.area, MIN(axis.area.w - 6, 44), 3));
    if (shown == charted_metric(0))
        paragraph(&at, DIM, "NAPFD scores a cycle from 0 to 1: high if its failures are found early.");
    paragraph(&at, DIM, "Press → to step, or space to play.");
}
