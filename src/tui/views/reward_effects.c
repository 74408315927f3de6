/* What a reward does over the whole run: its distribution, its course against NAPFD, and the diagnosis. */
#include <math.h>

#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/views/views.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/widgets.h"

enum { MOST_BINS = 64, FIGURES_WIDTH = 25 };

void draw_reward_distribution(app *self, rect area) {
    const size_t cycles = app_horizon(self, PHASE_REWARD), rows = self->history->start[cycles];
    const rect inside = draw_box(area, "Rewards of %s", counted(cycles, "cycle").text);
    const ledger_entry *const ledger = self->current->ledger;
    const int bins = CLAMP(inside.w - FIGURES_WIDTH - 1, 1, MOST_BINS);
    size_t counts[FATE_COUNT] = {0}, histogram[FATE_COUNT][MOST_BINS] = {0};
    double low = 0, high = 0, sums[FATE_COUNT] = {0};
    for (size_t row = 0; row < rows; row++) {
        low = MIN(low, ledger[row].reward);
        high = MAX(high, ledger[row].reward);
    }
    for (size_t row = 0; row < rows; row++) {
        const fate became = ledger_fate(self, self->current, row);
        counts[became]++;
        sums[became] += ledger[row].reward * 0x1p-32; /* scaled, so that huge rewards have a finite sum */
        histogram[became][MIN((int)(share_between(ledger[row].reward, low, high) * bins), bins - 1)]++;
    }
    pen at = pen_in(inside);
    put_left(&at, DIM, FIGURES_WIDTH, "             rows   mean");
    put(&at, DIM, format_value(low).text);
    put_right(&at, DIM, FIGURES_WIDTH + bins - at.x, format_value(high).text);
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        next_line(&at);
        say(&at, shown.style, "%s %-7s", shown.glyph, shown.word);
        say(&at, TEXT, "%8zu", counts[which]);
        put_right(&at, TEXT, 7, format_value(counts[which] ? sums[which] / (double)counts[which] * 0x1p32 : NAN).text);
        at.x++;
        size_t tallest = 1;
        for (int bin = 0; bin < bins; bin++) tallest = MAX(tallest, histogram[which][bin]);
        for (int bin = 0; bin < bins; bin++)
            put(&at, shown.style,
                histogram[which][bin] ? spark_glyph((double)histogram[which][bin] / (double)tallest) : " ");
    }
}

static rect draw_course(app *self, rect area, bool of_reward) {
    const size_t count = app_horizon(self, PHASE_REWARD);
    const retecs_metrics *const cycles = track_metrics(self->current);
    chart lines;
    if (!chart_begin(&lines, self, 0, !of_reward)) return area;
    if (of_reward) {
        double *const values = chart_add(&lines, count, PLOT_LINE, SERIES + 3, 'r');
        for (size_t i = 0; i < count; i++) values[i] = cycles[i].mean_reward;
        chart_smooth(&lines, values, count);
    } else {
        chart_add_metric(&lines, metric_table, cycles, count, PLOT_LINE, SERIES, 'N');
    }
    return chart_draw(&lines, self, area);
}

void draw_reward_chart(app *self, rect area) {
    rect inside = draw_box(area, "Mean reward (r) and NAPFD (N)");
    draw_course(self, cut_top(&inside, inside.h / 2), true);
    chart_draw_cycles(self, draw_course(self, inside, false));
}

static size_t list_findings(const app *self, finding *findings) {
    const track *const shown = self->current;
    return diagnosis_findings(shown->watcher, track_settings(shown, track_computed(shown)), track_metrics(shown),
                              findings);
}

static void jump_to_finding(app *self, size_t index) {
    finding findings[MOST_FINDINGS];
    const size_t count = list_findings(self, findings);
    if (!count) {
        app_tell(self, "The diagnosis found nothing.");
        return;
    }
    const example where = findings[index % count].where;
    self->finding = index % count + 1;
    self->at.phase = PHASE_LEARN;
    self->at.filter = FILTER_ALL;
    app_go_to(self, where.cycle);
    app_select_row(self, where.row);
    app_tell(self, "Cycle %zu, %.80s. %s", where.cycle, app_row_name(self, where.row), findings[index % count].text);
}

static void jump_to_next_finding(app *self) {
    if (work_all_computed(self, jump_to_next_finding)) jump_to_finding(self, self->finding);
}

void reward_next_finding(app *self, int unused) {
    jump_to_next_finding(self);
}

void draw_diagnosis(app *self, rect area) {
    finding findings[MOST_FINDINGS];
    const size_t count = list_findings(self, findings);
    pen at = pen_in(draw_box(area, "Diagnosis of the run: %s", counted(count, "finding").text));
    if (!count)
        paragraph(&at, DIM, "%s",
                  track_complete(self->current)
                      ? "Nothing found. The reward tells failures from passes, is not almost always zero, does not "
                        "rise as NAPFD falls, and starves no failing test."
                      : "Nothing found in the cycles computed so far.");
    /* The finding that d goes to comes first, so that it is always in sight. */
    for (size_t i = 0; i < count && room_below(&at) > 0; i++) {
        const size_t index = (self->finding + i) % count;
        const int top = at.y;
        say(&at, KEY, "%.*s ", (int)i + 1, "dddddd");
        paragraph(&at, WARNING, "%s", findings[index].text);
        app_on_click(self, (rect){at.area.x, at.area.y + top, at.area.w, MIN(at.y, at.area.h) - top}, jump_to_finding,
                     index, 0);
    }
}
