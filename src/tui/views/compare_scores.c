#include "tui/views/compare_scores.h"

#include <math.h>

#include "explorer/describe.h"
#include "explorer/runs.h"
#include "study/blocks.h"
#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/widgets.h"

enum { MEAN_WIDTH = 7, OVER_SEEDS_WIDTH = 17 };

enum {
    CYCLES_PER_BLOCK = 30,
    BLOCK_LABEL_WIDTH = 6,
    LEAST_BLOCK_WIDTH = 6,
    MOST_BLOCK_WIDTH = 10,
    MOST_COUNTED_BLOCKS = 999
};

static const struct {
    const char *name;
    char mark;
    const char *rule;
} baselines[BASELINE_COUNT] = {
    [BASELINE_SORTING] = {"Sorting", 'S', "what failed lately runs first"},
    [BASELINE_RANDOM] = {"Random", 'R', "any order"},
};

bool compares_with_baselines(const explorer_model *model) {
    return model->run_count == 1 && model->shown_run->baselines[0];
}

static size_t baselines_shown(const explorer_model *model) {
    return compares_with_baselines(model) ? BASELINE_COUNT : 0;
}

static size_t cycles_shown(const explorer_model *model, const explorer_run *run) {
    return MIN(model_horizon(model, PHASE_EXECUTE), explorer_run_computed(run));
}

static const cycle_score *scores_of_seed(const explorer_model *model, const explorer_run *run,
                                         size_t seed) {
    return run->band + seed * model->history->cycles;
}

/* Returns the mean of the charted metric over the first `count` scores. */
static double charted_mean(const explorer_model *model, const cycle_score *scores, size_t count) {
    return metric_mean(charted_metric(model->at.metric), scores, count);
}

static estimate mean_over_seeds(const explorer_model *model, const explorer_run *run) {
    double means[BAND_SEEDS];
    for (size_t seed = 0; seed < BAND_SEEDS; seed++) {
        means[seed] =
            charted_mean(model, scores_of_seed(model, run, seed), cycles_shown(model, run));
    }
    return estimate_mean(means, BAND_SEEDS);
}

/* Returns the width that the numbers take at the end of a line in the list of runs. */
static int numbers_width(const explorer_model *model) {
    if (explorer_run_has_band(model->shown_run))
        return MEAN_WIDTH + OVER_SEEDS_WIDTH + 1;
    return MEAN_WIDTH + 1;
}

static const char *sign_of_run(const explorer_model *model, size_t index) {
    if (index == model->at.run)
        return " ▸";
    return index == model->at.other ? "vs" : "  ";
}

static void write_run(const explorer_model *model, size_t index, pen *at) {
    const explorer_run *const run = model_run(model, index);
    put(at, ACCENT, sign_of_run(model, index));
    say(at, colour_of_run(index), " %zu ", index + 1);

    char description[2 * MAX_FORMULA];
    describe_run(model, &run->recipe, description, sizeof description);
    const int width = room_right(at) - numbers_width(model);
    const role style = index == model->at.run ? TITLE : TEXT;
    pen words = pen_indented(at, width);
    paragraph(&words, style, "%s", description);
    at->x += width;

    const double mean = charted_mean(model, explorer_run_scores(run), cycles_shown(model, run));
    put_right(at, TEXT, MEAN_WIDTH, format_value(mean).text);
    if (explorer_run_has_band(run)) {
        const estimate over_seeds = mean_over_seeds(model, run);
        say(at, ACCENT, "   %s ± %s", format_value(over_seeds.mean).text,
            format_value(over_seeds.ci95).text);
    }
    go_to_line(at, words.y);
}

static void write_baseline(const explorer_model *model, size_t index, pen *at) {
    put(at, ACCENT, index == BASELINE_SORTING ? "vs" : "  ");
    say(at, colour_of_baseline(index), " %c ", baselines[index].mark);

    const short_text words = short_format("%s: %s", baselines[index].name, baselines[index].rule);
    const int words_end = at->area.w - numbers_width(model);
    put_words(at, TEXT, words_end - at->x, words.text);
    at->x = words_end;

    const explorer_run *const run = model->shown_run;
    const double mean =
        charted_mean(model, run->baselines[index]->scores, cycles_shown(model, run));
    put_right(at, TEXT, MEAN_WIDTH, format_value(mean).text);
    next_line(at);
}

static void click_run(app *self, size_t run) {
    runs_show(self->model, run);
}

/* Returns the line after the shown run's last. */
static int write_runs(const explorer_model *model, pen *at) {
    int after_shown = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const int top = MAX(at->y, 0);
        write_run(model, i, at);
        on_click_since(at, top, click_run, i);
        if (i == model->at.run)
            after_shown = at->y;
    }
    for (size_t i = 0; i < baselines_shown(model); i++)
        write_baseline(model, i, at);
    return after_shown;
}

int run_list_height(const explorer_model *model, int width) {
    pen measured = measuring_pen(width);
    write_runs(model, &measured);
    return measured.y;
}

void draw_run_list(const explorer_model *model, rect area) {
    const rect inside = draw_pane(area, "Runs");
    const bool banded = explorer_run_has_band(model->shown_run);
    const char *const heading = banded ? " this seed; 10 seeds, 95% " : " mean, this seed ";
    put_at_end(top_edge(inside), DIM, heading);
    const char *const hint = " F forks this run; Ctrl-N in the settings (o) adds one ";
    if (model->run_count == 1 && text_width(hint) <= inside.w)
        put_at_end(bottom_edge(inside), DIM, hint);

    /* The list scrolls just far enough for the shown run to be whole. */
    pen measured = measuring_pen(inside.w);
    const int after_shown = write_runs(model, &measured);
    pen at = {.area = inside, .y = MIN(inside.h - after_shown, 0)};
    write_runs(model, &at);
}

/* The band reaches from the lowest to the highest moving mean of any seed. */
static void add_band(const explorer_model *model, chart *lines, size_t index) {
    const explorer_run *const run = model_run(model, index);
    const size_t count = cycles_shown(model, run);
    const series range = {
        .name = short_format("run %zu, range of seeds", index + 1),
        .colour = colour_of_run(index),
        .count = count,
    };
    series *const band = chart_add_band(lines, range);

    const metric *const charted = charted_metric(model->at.metric);
    const series one_seed = {.shape = SHAPE_LINE, .count = count};
    for (size_t seed = 0; seed < BAND_SEEDS; seed++) {
        const series *const line =
            chart_add_metric(lines, one_seed, charted, scores_of_seed(model, run, seed));
        for (size_t i = 0; i < count; i++) {
            band->values[i] = fmin(band->values[i], line->values[i]);
            band->upper[i] = fmax(band->upper[i], line->values[i]);
        }
        lines->count--; /* the seed's own line is not shown */
    }
}

static void add_baseline_curve(const explorer_model *model, chart *lines, size_t index) {
    const series line = {
        .name = short_format("%s", baselines[index].name),
        .shape = SHAPE_LINE,
        .colour = colour_of_baseline(index),
        .mark = baselines[index].mark,
        .count = cycles_shown(model, model->shown_run),
    };
    chart_add_metric(lines, line, charted_metric(model->at.metric),
                     model->shown_run->baselines[index]->scores);
}

static void add_run_curve(const explorer_model *model, chart *lines, size_t index,
                          series_shape shape) {
    const explorer_run *const run = model_run(model, index);
    const series line = {
        .name = short_format("run %zu", index + 1),
        .shape = shape,
        .colour = colour_of_run(index),
        .mark = (char)('1' + index),
        .count = cycles_shown(model, run),
        .recipe = &run->recipe,
    };
    chart_add_metric(lines, line, charted_metric(model->at.metric), explorer_run_scores(run));
}

static void draw_seeds_note(rect inside, const char *title, bool banded) {
    const int room = inside.w - text_width(title);
    const char *note = banded ? " band: range of 10 seeds " : " one seed; s draws ten ";
    if (text_width(note) + 2 > room)
        note = banded ? " band: 10 seeds " : " one seed ";
    if (text_width(note) <= room)
        put_at_end(top_edge(inside), DIM, note);
}

void draw_run_curves(const explorer_model *model, rect area) {
    chart lines;
    if (!chart_begin_metric(&lines, model, charted_metric(model->at.metric)))
        return;
    const rect inside = draw_pane(area, "%s", lines.title);
    const bool banded = explorer_run_has_band(model->shown_run);
    draw_seeds_note(inside, lines.title, banded);

    /* A later series is drawn over an earlier one, so the shown run comes last. */
    const size_t shown = model->at.run;
    const size_t other = model->at.other;
    if (other != shown && explorer_run_has_band(model_run(model, other)))
        add_band(model, &lines, other);
    if (banded)
        add_band(model, &lines, shown);
    for (size_t i = baselines_shown(model); i > 0; i--)
        add_baseline_curve(model, &lines, i - 1);
    for (size_t step = 1; step < model->run_count; step++)
        add_run_curve(model, &lines, (shown + step) % model->run_count, SHAPE_LINE);
    add_run_curve(model, &lines, shown, banded ? SHAPE_BOLD_LINE : SHAPE_TINT);

    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}

/* Only this seed's runs are compared, so the interval covers just the luck of the cycles. */
static void draw_overall_difference(const explorer_model *model, const cycle_score *other,
                                    size_t cycles, pen edge) {
    const metric *const charted = charted_metric(model->at.metric);
    const block_series ours = series_of(charted, explorer_run_scores(model->shown_run), cycles);
    const block_series theirs = series_of(charted, other, cycles);
    const estimate gap = paired_difference(&ours, &theirs, 1);
    if (isnan(gap.ci95))
        return;

    char text[200];
    snprintf(text, sizeof text, " in all %+.3f; 95%% over cycles %+.3f to %+.3f ", gap.mean,
             gap.mean - gap.ci95, gap.mean + gap.ci95);
    if (text_width(text) > edge.area.w)
        snprintf(text, sizeof text, " in all %+.3f ± %.3f ", gap.mean, gap.ci95);
    const bool is_clear = fabs(gap.mean) > gap.ci95;
    put_at_end(edge, is_clear ? ACCENT : DIM, text);
}

static short_text format_difference(double gap, int width) {
    if (isnan(gap) || fabs(gap) >= 10)
        return format_value(rint(gap));
    const int decimals = width > LEAST_BLOCK_WIDTH ? 3 : 2;
    /* A difference that rounds to 0 gets no minus. */
    if (fabs(gap) < 0.5 / pow(10, decimals))
        gap = 0;
    return short_format("%+.*f", decimals, gap);
}

static role style_of_difference(double gap) {
    if (gap > 0)
        return POSITIVE;
    return gap < 0 ? NEGATIVE : DIM;
}

static void draw_blocks(const explorer_model *model, rect inside, const cycle_score *theirs,
                        size_t cycles) {
    const size_t blocks = (cycles + CYCLES_PER_BLOCK - 1) / CYCLES_PER_BLOCK;
    const size_t current = (model->at.cycle - 1) / CYCLES_PER_BLOCK;
    const int room = inside.w - BLOCK_LABEL_WIDTH;
    const int even_share = room / (int)CLAMP(blocks, 1, MOST_COUNTED_BLOCKS);
    const int width = CLAMP(even_share, LEAST_BLOCK_WIDTH, MOST_BLOCK_WIDTH);
    const int fitting = room / width;
    size_t first = 0;
    scroll_to(&first, current, blocks, fitting);
    const size_t end = MIN(blocks, first + (size_t)MAX(fitting, 0));

    const cycle_score *const ours = explorer_run_scores(model->shown_run);
    pen names = pen_in(inside);
    pen values = {.area = inside, .x = BLOCK_LABEL_WIDTH, .y = 1};
    put_left(&names, DIM, BLOCK_LABEL_WIDTH, " from");
    for (size_t block = first; block < end; block++) {
        const size_t start = block * CYCLES_PER_BLOCK;
        const size_t size = MIN(CYCLES_PER_BLOCK, cycles - start);
        const double gap =
            charted_mean(model, ours + start, size) - charted_mean(model, theirs + start, size);
        const role name_style = block == current ? ACCENT : DIM;
        put_right(&names, name_style, width, short_format("%zu", start + 1).text);
        put_right(&values, style_of_difference(gap), width, format_difference(gap, width).text);

        const rect both_lines = {inside.x + values.x - width, inside.y, width, 2};
        on_click(both_lines, click_cycle, start + 1, 0);
    }
}

void draw_block_differences(const explorer_model *model, rect area) {
    const explorer_run *const other = model_run(model, model->at.other);
    const size_t cycles = MIN(cycles_shown(model, model->shown_run), cycles_shown(model, other));
    const cycle_score *theirs = explorer_run_scores(other);
    short_text their_name = short_format("run %zu", model->at.other + 1);
    if (compares_with_baselines(model)) {
        theirs = model->shown_run->baselines[BASELINE_SORTING]->scores;
        their_name = (short_text){"Sorting"};
    }

    const rect inside = draw_pane(area, "Run %zu minus %s, in blocks of 30 cycles",
                                  model->at.run + 1, their_name.text);
    draw_overall_difference(model, theirs, cycles, bottom_edge(inside));
    draw_blocks(model, inside, theirs, cycles);
}
