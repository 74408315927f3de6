#include "report/paper.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "report/summary.h"

enum { BLOCK = 30 };

typedef struct {
    const study *finished;
    const paper_cells *cells;
    size_t cycles;
    report *to;
    double *scratch; /* room for the runs of a cell, then for a curve of each agent */
} author;

static estimate estimate_of(const author *self, size_t cell, size_t measure) {
    study_values(self->finished, cell, measure, self->scratch);
    return estimate_mean(self->scratch, self->finished->runs);
}

static double *mean_curve(const author *self, size_t cell, size_t slot) {
    double *const curve = self->scratch + self->finished->runs + slot * self->cycles;
    for (size_t i = 0; i < self->cycles; i++)
        curve[i] = self->finished->cells[cell].curve[i] / (double)self->finished->runs;
    return curve;
}

static text_table table_with(const char *const *headings, size_t count, const char *first) {
    text_table table = {.columns = count + 1};
    table_add(&table, "%s", first);
    for (size_t i = 0; i < count; i++)
        table_add(&table, "%s", headings[i]);
    return table;
}

static void report_rewards(const author *self) {
    const char *const headings[] = {metric_heading(self->to, NAPFD_FAILING),
                                    metric_heading(self->to, NAPFD_ALL), "trend: first cycle",
                                    "last cycle"};
    text_table table = table_with(headings, COUNT_OF(headings), "agent, reward");
    table_caption(&table, "%s: agents and rewards, with 95%% intervals over the seeds.",
                  self->cells->data->name);
    for (size_t reward_index = 0; reward_index < self->cells->reward_count; reward_index++) {
        const char *const name =
            self->finished->cells[self->cells->rewards[reward_index][0]].settings.reward;
        char title[320];
        snprintf(title, sizeof title, "%s, %.60s", self->cells->data->name, name);
        figure drawn = {FIGURE_CURVE, title,        "CI cycle",
                        "NAPFD",      self->cycles, .count = PAPER_LEARNERS};
        for (size_t agent = 0; agent < PAPER_LEARNERS; agent++) {
            const size_t cell = self->cells->rewards[reward_index][agent];
            drawn.series[agent] = (figure_series){
                paper_agents[agent], agent, mean_curve(self, cell, agent), NULL, .dots = false};
            double intercept;
            double slope;
            trend_line(drawn.series[agent].values, self->cycles, &intercept, &slope);
            table_add(&table, "%s, %s", paper_agents[agent], name);
            table_add_estimate(&table, estimate_of(self, cell, NAPFD_FAILING));
            table_add_estimate(&table, estimate_of(self, cell, NAPFD_ALL));
            table_add_number(&table, "%.3f", intercept);
            table_add_number(&table, "%.3f", intercept + slope * (double)(self->cycles - 1));
        }
        report_figure(self->to, &drawn);
    }
    report_table(self->to, &table);
}

static void report_blocks(const author *self) {
    const size_t blocks = (self->cycles + BLOCK - 1) / BLOCK;
    const size_t others = PAPER_AGENTS - PAPER_LEARNERS;
    const double *const network = mean_curve(self, self->cells->agents[0], 0);
    double *const ends = self->scratch + self->finished->runs + self->cycles;
    figure drawn = {FIGURE_BARS,
                    self->cells->data->name,
                    "last CI cycle of the block",
                    "NAPFD of the method minus the network's",
                    blocks,
                    ends,
                    .count = others};
    for (size_t i = 0; i < others; i++) {
        double *const gaps =
            mean_curve(self, self->cells->agents[PAPER_LEARNERS + i], PAPER_LEARNERS + i);
        for (size_t cycle = 0; cycle < self->cycles; cycle++)
            gaps[cycle] -= network[cycle];
        for (size_t block = 0; block < blocks; block++) {
            gaps[block] =
                estimate_mean(gaps + block * BLOCK, MIN(BLOCK, self->cycles - block * BLOCK)).mean;
        }
        drawn.series[i] = (figure_series){paper_agents[PAPER_LEARNERS + i], PAPER_LEARNERS + i,
                                          gaps, NULL, .dots = false};
    }
    text_table table = table_with(paper_agents + PAPER_LEARNERS, others, "cycles");
    table_caption(&table, "%s: NAPFD of each method less the network's, in blocks of cycles.",
                  self->cells->data->name);
    for (size_t block = 0; block < blocks; block++) {
        ends[block] = (double)MIN((block + 1) * BLOCK, self->cycles);
        table_add(&table, "%zu-%.0f", block * BLOCK + 1, ends[block]);
        for (size_t i = 0; i < others; i++)
            table_add_number(&table, "%+.3f", drawn.series[i].values[block]);
    }
    table_add(&table, "all");
    for (size_t agent = PAPER_LEARNERS; agent < PAPER_AGENTS; agent++) {
        table_add_number(&table, "%+.3f",
                         estimate_of(self, self->cells->agents[agent], NAPFD_FAILING).mean -
                             estimate_of(self, self->cells->agents[0], NAPFD_FAILING).mean);
    }
    report_figure(self->to, &drawn);
    report_table(self->to, &table);
}

static void report_sweep(const author *self, bool of_budgets) {
    const size_t agents = of_budgets ? PAPER_AGENTS : PAPER_LEARNERS;
    const size_t points = of_budgets ? PAPER_BUDGETS : PAPER_LENGTHS;
    double means[PAPER_AGENTS][PAPER_LENGTHS];
    double spreads[PAPER_AGENTS][PAPER_LENGTHS];
    figure drawn = {FIGURE_POINTS,
                    self->cells->data->name,
                    of_budgets ? "budget, % of the cycle's duration" : "history length",
                    "NAPFD over failing cycles",
                    points,
                    of_budgets ? paper_budgets : paper_lengths,
                    .count = agents};
    text_table table = table_with(paper_agents, agents, of_budgets ? "budget" : "history");
    table_caption(&table,
                  "%s: NAPFD over failing cycles by %s, with 95%% intervals over the seeds.",
                  self->cells->data->name, of_budgets ? "budget" : "history length");
    for (size_t point = 0; point < points; point++) {
        table_add(&table, of_budgets ? "%.0f%%" : "%.0f", drawn.ticks[point]);
        for (size_t agent = 0; agent < agents; agent++) {
            const estimate found = estimate_of(self,
                                               of_budgets ? self->cells->budgets[agent][point]
                                                          : self->cells->lengths[agent][point],
                                               NAPFD_FAILING);
            means[agent][point] = found.mean;
            spreads[agent][point] = found.ci95;
            drawn.series[agent] = (figure_series){paper_agents[agent], agent, means[agent],
                                                  spreads[agent], .dots = false};
            table_add_estimate(&table, found);
        }
    }
    report_figure(self->to, &drawn);
    report_table(self->to, &table);
}

static void report_lengths(const author *self) {
    report_sweep(self, false);
}

static void report_budgets(const author *self) {
    report_sweep(self, true);
}

void paper_report(const study *finished, const paper_cells *sets, size_t count, report *to) {
    static const struct {
        const char *heading, *text;
        void (*write)(const author *self);
    } experiments[] = {
        {"1. Agents and rewards over time",
         "Each cycle with a failure, averaged over the runs, and the least-squares trend through "
         "those cycles.",
         report_rewards},
        {"2. The network against Sorting, Weighting and Random",
         "Differences in blocks of 30 cycles. Above 0, the other method beats the network.",
         report_blocks},
        {"3. History length", "The two learners, with more or fewer past results in their state.",
         report_lengths},
        {"4. Time budget", "The same learners, and the three fixed methods.", report_budgets},
    };
    const retecs_settings *const settings = &finished->cells[0].settings;
    report_text(to,
                "Preset %s, %s of each combination. NAPFD is over cycles with a failure unless "
                "marked %s. Intervals are 95%% over seeds.",
                setting_format(setting_find("preset", NULL), settings).text,
                counted(finished->runs, "run").text, metric_heading(to, NAPFD_ALL));
    report_text(to,
                "After the first experiment, the network learns from %s and the tableau from %s.",
                finished->cells[sets->agents[0]].settings.reward,
                finished->cells[sets->agents[1]].settings.reward);
    for (size_t i = 0; i < COUNT_OF(experiments); i++) {
        report_heading(to, 2, experiments[i].heading);
        report_text(to, "%s", experiments[i].text);
        for (const paper_cells *cells = sets; cells < sets + count; cells++) {
            const size_t cycles = cells->data->history->cycles;
            const author self = {
                finished, cells, cycles, to,
                allocate(finished->runs + PAPER_AGENTS * cycles, sizeof(double), NULL)};
            char heading[320];
            snprintf(heading, sizeof heading, "%s (knowledge: %s)", cells->data->name,
                     knowledge_name_at(finished->cells[cells->agents[0]].settings.knowledge));
            report_input(to, 3, heading);
            if (self.scratch)
                experiments[i].write(&self);
            to->failed |= !self.scratch;
            free(self.scratch);
        }
    }
}
