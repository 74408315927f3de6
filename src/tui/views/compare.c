/* Runs side by side: their curves, their differences in blocks of cycles, and their bands over seeds. */
#include <math.h>
#include <string.h>

#include "explorer/rows.h"
#include "explorer/work.h"
#include "study/statistics.h"
#include "tui/actions.h"
#include "tui/views/views.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/widgets.h"

enum { BLOCK = 30, BLOCK_WIDTH = 6, BLOCK_LABEL = 6 };

void compare_switch_run(app *self, int step) {
    const size_t previous = self->at.run;
    if (self->track_count < 2) app_tell(self, "There is one run. F forks it.");
    self->at.run = step_around(previous, step, self->track_count);
    if (self->at.other == self->at.run) self->at.other = previous;
    self->imagined = (what_if){0};
}

void compare_switch_other(app *self, int unused) {
    for (int tries = 0; tries < 2 && (tries == 0 || self->at.other == self->at.run); tries++)
        self->at.other = (self->at.other + 1) % self->track_count;
}

void compare_close_run(app *self, int unused) {
    if (self->track_count < 2) {
        app_tell(self, "The last run stays.");
        return;
    }
    if (self->work.candidate) work_cancel(self);
    track_free(self->current);
    for (size_t i = self->at.run; i + 1 < self->track_count; i++) self->tracks[i] = self->tracks[i + 1];
    self->tracks[--self->track_count] = NULL;
    self->at.run = MIN(self->at.run, self->track_count - 1);
    self->imagined = (what_if){0};
}

void compare_seeds(app *self, int unused) {
    for (size_t i = 0; i < self->track_count; i++) self->tracks[i]->wants_band = true;
}

static void jump_to_divergence(app *self) {
    if (!work_all_computed(self, jump_to_divergence)) return;
    const track *const other = self->tracks[self->at.other];
    for (size_t index = 0; index < MIN(track_computed(self->current), track_computed(other)); index++) {
        for (size_t row = self->history->start[index]; row < self->history->start[index + 1]; row++) {
            if (self->current->ledger[row].rank == other->ledger[row].rank) continue;
            self->at.phase = MAX(self->at.phase, PHASE_SCHEDULE);
            app_go_to(self, index + 1);
            app_select_row(self, row - self->history->start[index]);
            app_tell(self, "Runs %zu and %zu first schedule differently in cycle %zu.", self->at.run + 1,
                     self->at.other + 1, index + 1);
            return;
        }
    }
    app_tell(self, "%s",
             other == self->current ? "There is one run. F forks it."
                                    : "The two runs never diverge: every schedule is the same.");
}

void compare_divergence(app *self, int unused) {
    jump_to_divergence(self);
}

static void append_changes(char *text, size_t size, const retecs_settings *from, const retecs_settings *to,
                           bool skip_named) {
    FOR_EACH_SETTING(which, to)
        if (setting_applies(which, to) && setting_differs(which, from, to) &&
            !(skip_named && (which->type == SET_AGENT || which->type == SET_REWARD)))
            text_append(text, size, " %s=%s", which->name, setting_format(which, to).text);
}

static void describe_run(const app *self, const track *run, char *text, size_t size) {
    const recipe *const plan = &run->plan;
    snprintf(text, size, "%s · %s", agent_label(plan->settings).text, plan->settings->reward);
    append_changes(text, size, self->tracks[0]->plan.settings, plan->settings, true);
    for (size_t i = 1; i < plan->stages; i++) {
        text_append(text, size, ", from %zu:", plan->from[i]);
        const size_t length = strlen(text);
        append_changes(text, size, &plan->settings[i - 1], &plan->settings[i], false);
        if (strlen(text) == length) text_append(text, size, " unchanged");
    }
}

static size_t cycles_shown(const app *self, const track *run) {
    return MIN(app_horizon(self, PHASE_EXECUTE), track_computed(run));
}

static void click_run(app *self, size_t run) {
    if (run != self->at.run) self->at.other = self->at.run;
    self->at.run = run;
    self->imagined = (what_if){0};
}

static void draw_runs(app *self, rect area) {
    const metric *const shown = &metric_table[self->at.metric];
    const rect inside = draw_box(area, "Runs");
    const bool banded = track_has_band(self->current);
    put_at_end(box_top(inside), DIM, banded ? " this seed; 10 seeds, 95% " : " mean, this seed ");
    size_t top = 0;
    scroll_to(&top, self->at.run, self->track_count, inside.h);
    pen at = pen_in(inside);
    for (size_t i = top; i < self->track_count && room_below(&at) > 0; i++, next_line(&at)) {
        const track *const run = self->tracks[i];
        char text[2 * MAX_FORMULA];
        describe_run(self, run, text, sizeof text);
        app_on_click(self, (rect){inside.x, inside.y + at.y, inside.w, 1}, click_run, i, 0);
        put(&at, ACCENT, i == self->at.run ? " ▸" : i == self->at.other ? "vs" : "  ");
        say(&at, SERIES + (role)i, " %zu ", i + 1);
        put_left(&at, i == self->at.run ? TITLE : TEXT, room_right(&at) - (banded ? 25 : 8), text);
        put_right(&at, TEXT, 7, format_value(metric_mean(shown, track_metrics(run), cycles_shown(self, run))).text);
        if (!track_has_band(run)) continue;
        double means[BAND_SEEDS];
        for (size_t seed = 0; seed < BAND_SEEDS; seed++)
            means[seed] = metric_mean(shown, run->band + seed * self->history->cycles, cycles_shown(self, run));
        const estimate over_seeds = estimate_mean(means, BAND_SEEDS);
        say(&at, ACCENT, "   %s ± %s", format_value(over_seeds.mean).text, format_value(over_seeds.ci95).text);
    }
}

/* From the lowest to the highest moving mean of any seed. */
static void add_band(const app *self, chart *lines, size_t index) {
    const track *const run = self->tracks[index];
    const size_t count = cycles_shown(self, run);
    double *const lower = chart_add(lines, count, PLOT_DOTS, SERIES + (role)index, 0), *const upper = chart_add(
                                                                                           lines, count, PLOT_DOTS,
                                                                                           SERIES + (role)index, 0);
    lines->lines[lines->count - 2].upper = upper;
    for (size_t seed = 0; seed < BAND_SEEDS; seed++) {
        const double *const values = chart_add_metric(
            lines, &metric_table[self->at.metric], run->band + seed * self->history->cycles, count, PLOT_LINE, TEXT, 0);
        lines->count--;
        for (size_t i = 0; i < count; i++) {
            lower[i] = fmin(lower[i], values[i]);
            upper[i] = fmax(upper[i], values[i]);
        }
    }
}

static void draw_curves(app *self, rect area) {
    const metric *const shown = &metric_table[self->at.metric];
    chart lines;
    if (!chart_begin(&lines, self, 0, shown->is_share)) return;
    const rect inside = draw_box(area, "%s, mean of the last %zu failing cycles", shown->title, chart_window(&lines));
    put_at_end(box_top(inside), DIM,
               track_has_band(self->current) ? " band: range of 10 seeds " : " one seed; s draws ten ");
    if (self->at.other != self->at.run && track_has_band(self->tracks[self->at.other]))
        add_band(self, &lines, self->at.other);
    if (track_has_band(self->current)) add_band(self, &lines, self->at.run);
    for (size_t step = 1; step <= self->track_count; step++) {
        const size_t i = (self->at.run + step) % self->track_count; /* the shown run last, on top */
        chart_add_metric(&lines, shown, track_metrics(self->tracks[i]), cycles_shown(self, self->tracks[i]),
                         i == self->at.run ? PLOT_LINE : PLOT_DASHED, SERIES + (role)i, (char)('1' + i));
    }
    chart_draw_cycles(self, chart_draw(&lines, self, inside));
}

static void draw_blocks(app *self, rect area) {
    const metric *const shown = &metric_table[self->at.metric];
    const track *const other = self->tracks[self->at.other];
    const size_t count = MIN(cycles_shown(self, self->current), cycles_shown(self, other)),
                 blocks = (count + BLOCK - 1) / BLOCK;
    const rect inside =
        draw_box(area, "Run %zu minus run %zu, in blocks of 30 cycles", self->at.run + 1, self->at.other + 1);
    const int width = CLAMP((inside.w - BLOCK_LABEL) / (int)MIN(MAX(blocks, 1), 999), BLOCK_WIDTH, 10),
              fit = (inside.w - BLOCK_LABEL) / width;
    size_t first = 0;
    scroll_to(&first, (self->at.cycle - 1) / BLOCK, blocks, fit);
    pen names = pen_in(inside), values = {inside, 0, 1};
    put_left(&names, DIM, BLOCK_LABEL, " from");
    values.x = BLOCK_LABEL;
    for (size_t block = first; block < MIN(blocks, first + (size_t)MAX(fit, 0)); block++) {
        const size_t start = block * BLOCK, size = MIN(BLOCK, count - start);
        const double gap = metric_mean(shown, track_metrics(self->current) + start, size) -
                           metric_mean(shown, track_metrics(other) + start, size);
        put_right(&names, block == (self->at.cycle - 1) / BLOCK ? ACCENT : DIM, width,
                  short_format("%zu", start + 1).text);
        const short_text text =
            isnan(gap) || fabs(gap) >= 10 ? format_value(rint(gap)) : short_format(width > 6 ? "%+.3f" : "%+.2f", gap);
        put_right(&values, !(fabs(gap) >= 5e-4) ? DIM : gap > 0 ? POSITIVE : NEGATIVE, width, text.text);
        app_on_click(self, (rect){inside.x + values.x - width, inside.y, width, 2}, click_cycle, start + 1, 0);
    }
}

void draw_compare_view(app *self, rect area) {
    draw_runs(self, cut_top(&area, 2 + MIN((int)self->track_count, MAX(area.h / 6, 2))));
    if (self->track_count < 2) {
        pen at = pen_in(draw_box(cut_bottom(&area, 4), "Nothing to compare yet"));
        paragraph(&at, TEXT,
                  "F forks this run here, keeping what the agent has learned. Ctrl-N in the settings (o) adds a run "
                  "from cycle 1, with any agent.");
        draw_curves(self, area);
        return;
    }
    draw_two_schedules(self, cut_bottom(&area, (area.h - 4) / 2 + 1));
    draw_blocks(self, cut_bottom(&area, 4));
    draw_curves(self, area);
}
