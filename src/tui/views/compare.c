/* Runs side by side: their curves, their differences in blocks of cycles, and their bands over
 * seeds. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"
#include "explorer/folds.h"
#include "explorer/runs.h"
#include "io/csv/inspection.h"
#include "study/blocks.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/view.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/widgets.h"

/* ---- Part of the Compare view: one cycle as two runs ordered it, with each test's move between
 * them. */

static void draw_entry(const explorer_model *model, pen *at, const explorer_run *run,
                       const explorer_run *against, size_t row) {
    const size_t history_row = model->history->start[model->at.cycle - 1] + row;
    const ledger_entry *const here = &run->ledger[history_row];
    const ledger_entry *const there = &against->ledger[history_row];
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put_right(at, here->rank ? TEXT : DIM, 4,
              here->rank ? short_format("%u", here->rank).text : "–");
    put(at, ACCENT, row == model->row ? "▸" : " ");
    put_row_name(at,
                 row == model->row ? SELECTED
                 : here->rank      ? TEXT
                                   : DIM,
                 MIN(room_right(at) - 16, MAX(widest_test_name(model), 24)), model, row);
    pen verdict = {at->area, at->x + 1, at->y};
    if (model->at.phase >= PHASE_EXECUTE)
        put_status(&verdict, ledger_status(model, run, history_row), 9);
    at->x += 10;
    const long move = (long)there->position - (long)here->position;
    put_right(at,
              move > 0   ? POSITIVE
              : move < 0 ? NEGATIVE
                         : DIM,
              6, move ? short_format("%s%ld", move > 0 ? "↑" : "↓", labs(move)).text : "=");
}

/* Each side has an order of its own, so it keeps no place in the list that the views share. */
static void draw_entries(const explorer_model *model, rect inside, const explorer_run *run,
                         const explorer_run *against, const uint32_t *rows, listing list) {
    double *const interest = interest_in_moves(model, rows, list.count, run, against);
    list.interest = interest;
    const list_lines in_sight = lines_in_sight(model, &list, &(viewport){0}, inside.h);
    pen at = pen_in(inside);
    for (size_t i = 0; i < in_sight.count; i++, next_line(&at)) {
        const list_line line = in_sight.lines[i];
        if (line.kind == LINE_ROW) {
            draw_entry(model, &at, run, against, rows[line.first]);
        } else {
            at.x = inside.w >= 50 ? 5 : 1;
            draw_fold(model, &at, run, rows + line.first, line.count, "");
        }
    }
    pen edge = bottom_edge(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    free(in_sight.lines);
    free(interest);
}

static void draw_schedule(const explorer_model *model, viewport *list, rect area, size_t index,
                          size_t other_index) {
    const explorer_run *const run = model_run(model, index);
    const explorer_run *const against = model_run(model, other_index);
    const bool known =
        model->at.phase >= PHASE_SCHEDULE &&
        model->at.cycle <= MIN(explorer_run_computed(run), explorer_run_computed(against));
    const retecs_metrics *const metrics = &explorer_run_metrics(run)[model->at.cycle - 1];
    const rect inside = known && model->at.phase >= PHASE_EXECUTE
                            ? draw_pane(area, "Run %zu: found %zu of %zu, NAPFD %.3f", index + 1,
                                        metrics->detected, metrics->failures, metrics->napfd)
                            : draw_pane(area, "Run %zu", index + 1);
    uint32_t *order = known ? allocate(model->record->count, sizeof *order, NULL) : NULL;
    if (!order)
        return;
    const ledger_entry *const entries = run->ledger + model->history->start[model->at.cycle - 1];
    /* Both sides list the rows that the filter leaves; `order` holds each as its index plus one. */
    for (size_t i = 0; i < model->shown_count; i++)
        order[entries[model->shown[i]].position - 1] = model->shown[i] + 1;
    size_t count = 0;
    size_t selected = NO_ROW;
    for (size_t place = 0; place < model->record->count; place++) {
        if (!order[place])
            continue;
        if (order[place] - 1 == model->row)
            selected = count;
        order[count++] = order[place] - 1;
    }
    list->height = inside.h;
    put_at_end(bottom_edge(inside), DIM,
               short_format(" ↑↓ move against run %zu ", other_index + 1).text);
    draw_entries(model, inside, run, against, order,
                 (listing){.count = count,
                           .cutoff = NO_ROW,
                           .selected = model->test == NO_NAME ? NO_ROW : selected});
    free(order);
}

/* ---- Runs side by side: their curves, their differences in blocks of cycles, and their bands over
 * seeds. */

enum { BLOCK = 30, BLOCK_WIDTH = 6, BLOCK_LABEL = 6 };

static const struct {
    const char *name;
    char mark;
} baselines[BASELINE_COUNT] = {{"Sorting", 'S'}, {"Random", 'R'}};

/* The warnings take a look at every row, so they are kept until the runs change. */
typedef struct {
    size_t serials[MOST_EXPLORER_RUNS];
    note_list warnings;
} compare_page;

/* A run alone stands against its baselines. */
static size_t baselines_shown(const explorer_model *model) {
    return model->run_count == 1 && model->current->baselines[0] ? BASELINE_COUNT : 0;
}

static void find_warnings(compare_page *page, const explorer_model *model) {
    size_t serials[MOST_EXPLORER_RUNS] = {0};
    for (size_t i = 0; i < model->run_count; i++)
        serials[i] = model_run(model, i)->serial;
    if (memcmp(serials, page->serials, sizeof serials) == 0)
        return;
    memcpy(page->serials, serials, sizeof serials);
    page->warnings.count = 0;
    const size_t first = explorer_run_settings(model_run(model, 0), 1)->knowledge;
    for (size_t i = 1; i < model->run_count && !page->warnings.count; i++) {
        const size_t other = explorer_run_settings(model_run(model, i), 1)->knowledge;
        if (other != first) {
            note_add(&page->warnings,
                     "runs 1 and %zu are told different results: knowledge %s and %s", i + 1,
                     knowledge_name_at(first), knowledge_name_at(other));
        }
    }
    for (size_t i = 0; !model->game.on && i < model->run_count; i++) {
        note_bent_scores(model->history, explorer_run_settings(model_run(model, i), 1),
                         &page->warnings, NULL);
    }
}

static size_t cycles_shown(const explorer_model *model, const explorer_run *run) {
    return MIN(model_horizon(model, PHASE_EXECUTE), explorer_run_computed(run));
}

static void click_run(app *self, size_t run) {
    runs_show(self->model, run);
}

static void write_run(const explorer_model *model, size_t index, pen *at) {
    const metric *const shown = charted_metric(model->at.metric);
    const explorer_run *const run = model_run(model, index);
    char text[2 * MAX_FORMULA];
    describe_run(model, &run->recipe, text, sizeof text);
    put(at, ACCENT, index == model->at.run ? " ▸" : index == model->at.other ? "vs" : "  ");
    say(at, colour_of_run(index), " %zu ", index + 1);
    const int width = room_right(at) - (explorer_run_has_band(model->current) ? 25 : 8);
    pen words = pen_indented(at, width);
    paragraph(&words, index == model->at.run ? TITLE : TEXT, "%s", text);
    at->x += width;
    put_right(
        at, TEXT, 7,
        format_value(metric_mean(shown, explorer_run_scores(run), cycles_shown(model, run))).text);
    double means[BAND_SEEDS];
    for (size_t seed = 0; explorer_run_has_band(run) && seed < BAND_SEEDS; seed++) {
        means[seed] =
            metric_mean(shown, run->band + seed * model->history->cycles, cycles_shown(model, run));
    }
    if (explorer_run_has_band(run)) {
        const estimate over_seeds = estimate_mean(means, BAND_SEEDS);
        say(at, ACCENT, "   %s ± %s", format_value(over_seeds.mean).text,
            format_value(over_seeds.ci95).text);
    }
    *at = (pen){at->area, 0, words.y};
}

static void write_baseline(const explorer_model *model, size_t index, pen *at) {
    static const char *const rules[BASELINE_COUNT] = {"what failed lately runs first", "any order"};
    const double mean =
        metric_mean(charted_metric(model->at.metric), model->current->baselines[index]->scores,
                    cycles_shown(model, model->current));
    put(at, ACCENT, index == BASELINE_SORTING ? "vs" : "  ");
    say(at, colour_of_baseline(index), " %c ", baselines[index].mark);
    const int end = at->area.w - (explorer_run_has_band(model->current) ? 25 : 8);
    put_words(at, TEXT, end - at->x,
              short_format("%s: %s", baselines[index].name, rules[index]).text);
    at->x = end;
    put_right(at, TEXT, 7, format_value(mean).text);
    next_line(at);
}

/* Returns the line after the shown run's last. */
static int write_runs(const explorer_model *model, pen *at) {
    int after_shown = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const int top = MAX(at->y, 0);
        write_run(model, i, at);
        on_click((rect){at->area.x, at->area.y + top, at->area.w, MIN(at->y, at->area.h) - top},
                 click_run, i, 0);
        if (i == model->at.run)
            after_shown = at->y;
    }
    for (size_t i = 0; i < baselines_shown(model); i++)
        write_baseline(model, i, at);
    return after_shown;
}

static void draw_runs(const explorer_model *model, rect area) {
    const rect inside = draw_pane(area, "Runs");
    put_at_end(top_edge(inside), DIM,
               explorer_run_has_band(model->current) ? " this seed; 10 seeds, 95% "
                                                     : " mean, this seed ");
    const char *const hint = " F forks this run; Ctrl-N in the settings (o) adds one ";
    if (model->run_count == 1 && text_width(hint) <= inside.w)
        put_at_end(bottom_edge(inside), DIM, hint);
    pen measure = pen_in((rect){.w = inside.w});
    const int after_shown = write_runs(model, &measure);
    pen at = {inside, 0, MIN(inside.h - after_shown, 0)};
    write_runs(model, &at);
}

static void write_warnings(const note_list *warnings, pen *at) {
    for (size_t i = 0; i < warnings->count; i++) {
        put(at, WARNING, " ! ");
        pen text = pen_indented(at, room_right(at));
        paragraph(&text, DIM, "%s", warnings->text[i]);
        *at = (pen){at->area, 0, text.y};
    }
}

/* From the lowest to the highest moving mean of any seed. */
static void add_band(const explorer_model *model, chart *lines, size_t index) {
    const explorer_run *const run = model_run(model, index);
    const size_t count = cycles_shown(model, run);
    series *const band =
        chart_add_band(lines, (series){short_format("run %zu, range of seeds", index + 1),
                                       .colour = colour_of_run(index), .count = count});
    for (size_t seed = 0; seed < BAND_SEEDS; seed++) {
        const series *const line = chart_add_metric(
            lines, (series){.shape = SHAPE_LINE, .count = count}, charted_metric(model->at.metric),
            run->band + seed * model->history->cycles);
        for (size_t i = 0; i < count; i++) {
            band->values[i] = fmin(band->values[i], line->values[i]);
            band->upper[i] = fmax(band->upper[i], line->values[i]);
        }
        lines->count--; /* the seed's own line is not shown */
    }
}

static void draw_curves(const explorer_model *model, rect area) {
    const metric *const shown = charted_metric(model->at.metric);
    chart lines;
    if (!chart_begin_metric(&lines, model, shown))
        return;
    const rect inside = draw_pane(area, "%s", lines.title);
    const bool banded = explorer_run_has_band(model->current);
    const char *note = banded ? " band: range of 10 seeds " : " one seed; s draws ten ";
    if (text_width(lines.title) + 2 + text_width(note) > inside.w)
        note = banded ? " band: 10 seeds " : " one seed ";
    if (text_width(lines.title) + text_width(note) <= inside.w)
        put_at_end(top_edge(inside), DIM, note);
    if (model->at.other != model->at.run &&
        explorer_run_has_band(model_run(model, model->at.other)))
        add_band(model, &lines, model->at.other);
    if (banded)
        add_band(model, &lines, model->at.run);
    for (size_t i = baselines_shown(model); i-- > 0;) {
        const series line = {short_format("%s", baselines[i].name), SHAPE_LINE,
                             colour_of_baseline(i), baselines[i].mark,
                             .count = cycles_shown(model, model->current)};
        chart_add_metric(&lines, line, shown, model->current->baselines[i]->scores);
    }
    const series_shape own_shape = banded ? SHAPE_BOLD_LINE : SHAPE_TINT;
    for (size_t step = 1; step <= model->run_count; step++) {
        const size_t i = (model->at.run + step) % model->run_count; /* the shown run last, on top */
        const explorer_run *const run = model_run(model, i);
        const series line = {short_format("run %zu", i + 1),
                             i == model->at.run ? own_shape : SHAPE_LINE,
                             colour_of_run(i),
                             (char)('1' + i),
                             .count = cycles_shown(model, run),
                             .described = &run->recipe};
        chart_add_metric(&lines, line, shown, explorer_run_scores(run));
    }
    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}

/* Of this seed's runs: the interval covers the luck of the cycles. */
static void draw_paired(const metric *shown, const explorer_run *run, const cycle_score *other,
                        size_t cycles, pen edge) {
    const block_series ours = series_of(shown, explorer_run_scores(run), cycles);
    const block_series theirs = series_of(shown, other, cycles);
    const estimate gap = paired_difference(&ours, &theirs, 1);
    if (isnan(gap.ci95))
        return;
    char text[200];
    snprintf(text, sizeof text, " in all %+.3f; 95%% over cycles %+.3f to %+.3f ", gap.mean,
             gap.mean - gap.ci95, gap.mean + gap.ci95);
    if (text_width(text) > edge.area.w)
        snprintf(text, sizeof text, " in all %+.3f ± %.3f ", gap.mean, gap.ci95);
    put_at_end(edge, fabs(gap.mean) > gap.ci95 ? ACCENT : DIM, text);
}

/* What rounds to 0 has no minus. */
static short_text signed_text(double value, int decimals) {
    return short_format("%+.*f", decimals, fabs(value) < 0.5 / pow(10, decimals) ? 0 : value);
}

static void draw_blocks(const explorer_model *model, rect area) {
    const metric *const shown = charted_metric(model->at.metric);
    const explorer_run *const other = model_run(model, model->at.other);
    const bool alone = baselines_shown(model);
    const cycle_score *const theirs =
        alone ? model->current->baselines[BASELINE_SORTING]->scores : explorer_run_scores(other);
    const size_t count = MIN(cycles_shown(model, model->current), cycles_shown(model, other));
    const size_t blocks = (count + BLOCK - 1) / BLOCK;
    const rect inside =
        draw_pane(area, "Run %zu minus %s, in blocks of 30 cycles", model->at.run + 1,
                  alone ? "Sorting" : short_format("run %zu", model->at.other + 1).text);
    draw_paired(shown, model->current, theirs, count, bottom_edge(inside));
    const int width =
        CLAMP((inside.w - BLOCK_LABEL) / (int)MIN(MAX(blocks, 1), 999), BLOCK_WIDTH, 10);
    const int fit = (inside.w - BLOCK_LABEL) / width;
    size_t first = 0;
    scroll_to(&first, (model->at.cycle - 1) / BLOCK, blocks, fit);
    pen names = pen_in(inside);
    pen values = {inside, 0, 1};
    put_left(&names, DIM, BLOCK_LABEL, " from");
    values.x = BLOCK_LABEL;
    for (size_t block = first; block < MIN(blocks, first + (size_t)MAX(fit, 0)); block++) {
        const size_t start = block * BLOCK;
        const size_t size = MIN(BLOCK, count - start);
        const double gap = metric_mean(shown, explorer_run_scores(model->current) + start, size) -
                           metric_mean(shown, theirs + start, size);
        put_right(&names, block == (model->at.cycle - 1) / BLOCK ? ACCENT : DIM, width,
                  short_format("%zu", start + 1).text);
        const short_text text = isnan(gap) || fabs(gap) >= 10 ? format_value(rint(gap))
                                                              : signed_text(gap, width > 6 ? 3 : 2);
        put_right(&values,
                  !(fabs(gap) > 0) ? DIM
                  : gap > 0        ? POSITIVE
                                   : NEGATIVE,
                  width, text.text);
        on_click((rect){inside.x + values.x - width, inside.y, width, 2}, click_cycle, start + 1,
                 0);
    }
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    enum { BLOCKS_HEIGHT = 4, LEAST_CURVES = 7, LEAST_SCHEDULES = 5, HEIGHT_FOR_ALL = 34 };
    compare_page *const page = state;
    find_warnings(page, model);
    pen lines = pen_in((rect){.w = area.w - 2});
    pen warnings = pen_in((rect){.w = area.w});
    write_runs(model, &lines);
    write_warnings(&page->warnings, &warnings);
    const int height = area.h;
    rect runs = cut_top(&area, 2 + MIN(lines.y, MAX(height / 4, 3)));
    warnings = pen_in(cut_top(&area, MIN(warnings.y, height / 4)));
    write_warnings(&page->warnings, &warnings);
    const bool several = model->run_count > 1;
    const bool has_blocks = several || baselines_shown(model);
    /* A low screen has room for the blocks or for the schedules, which matter once a test is
     * picked. */
    const bool is_tall = height >= HEIGHT_FOR_ALL;
    const bool with_schedules =
        several && (is_tall || model->test != NO_NAME) && area.h >= LEAST_CURVES + LEAST_SCHEDULES;
    const bool with_blocks =
        has_blocks && (is_tall || !with_schedules) && area.h >= LEAST_CURVES + BLOCKS_HEIGHT;
    const int wanted_by_schedules = is_tall ? area.h * 2 / 5 : area.h / 2 + 1;
    rect own =
        cut_bottom(&area, with_schedules ? MIN(wanted_by_schedules, area.h - LEAST_CURVES) : 0);
    rect other = cut_left(&own, own.w >= WIDTH_FOR_TWO_PANES ? own.w / 2 : 0);
    rect blocks = cut_bottom(&area, with_blocks ? BLOCKS_HEIGHT : 0);
    if (pane(&runs))
        draw_runs(model, runs);
    if (chart_pane(&area, USUAL_CHART_ROWS + 2))
        draw_curves(model, area);
    if (has_blocks && pane(&blocks))
        draw_blocks(model, blocks);
    if (several && pane(&other))
        draw_schedule(model, list, other, model->at.other, model->at.run);
    if (several && pane(&own))
        draw_schedule(model, list, own, model->at.run, model->at.other);
}

static void go_to_divergence(app *self, int unused) {
    if (app_has_all_cycles(self, go_to_divergence, 0))
        runs_go_to_divergence(self->model);
}

static void repeat_over_seeds(app *self, int unused) {
    runs_want_bands(self->model);
}

static void next_opponent(app *self, int unused) {
    runs_step_other(self->model);
}

static void close_run(app *self, int unused) {
    runs_close(self->model);
}

// clang-format off
static const action actions[] = {
    {"where the runs diverge", "d diverge", go_to_divergence, {{'d', 0}}},
    {"repeat over ten seeds", "s seeds", repeat_over_seeds, {{'s', 0}, {'S', 0}}},
    {"against another run", NULL, next_opponent, {{'b', 0}}},
    {"close this run", NULL, close_run, {{'x', 0}}},
    {0},
};
// clang-format on

const view compare_view = {
    .name = "compare",
    .title = "Compare",
    .state_size = sizeof(compare_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, ']', 's', 'd'},
};
