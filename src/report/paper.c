#include "report/paper.h"

#include <stdlib.h>

#include "base/number.h"
#include "report/names.h"

enum { BLOCK_CYCLES = 30 };

/* The learners are the first of paper_agents, and the fixed methods follow them. */
enum { NETWORK = 0, TABLEAU = 1, FIXED_METHODS = PAPER_AGENTS - PAPER_LEARNERS };

/* One experiment's part of the report, for one data set. */
typedef struct {
    const study *finished;
    const paper_cells *cells;
    const char *data_name;
    size_t cycles;
    report *to;
    /* Scratch space: a value for each run, and a curve over the cycles for each agent. */
    double *run_values;
    double *curves;
} section;

static estimate estimate_of(const section *self, size_t cell, size_t metric_index) {
    study_values(self->finished, cell, metric_index, self->run_values);
    return estimate_mean(self->run_values, self->finished->runs);
}

static double *curve_space(const section *self, size_t agent) {
    return self->curves + agent * self->cycles;
}

/* Computes a cell's NAPFD in each cycle, averaged over the runs, in the agent's scratch space. */
static double *mean_curve(const section *self, size_t cell, size_t agent) {
    double *const curve = curve_space(self, agent);
    for (size_t i = 0; i < self->cycles; i++)
        curve[i] = self->finished->cells[cell].curve[i] / (double)self->finished->runs;
    return curve;
}

static figure_series series_of_agent(size_t agent, const double *values, const double *spread) {
    return (figure_series){
        .name = paper_agents[agent], .colour = agent, .values = values, .spread = spread};
}

/* Starts a table with a column of row names, and one for each of `count` agents from `first`. */
static text_table table_of_agents(const char *corner, size_t first, size_t count) {
    text_table table = {.columns = 1 + count};
    table_add(&table, "%s", corner);
    for (size_t i = 0; i < count; i++)
        table_add(&table, "%s", paper_agents[first + i]);
    return table;
}

/* Adds a curve's trend line, as its values at the first and the last cycle. */
static void add_trend(text_table *table, const double *curve, size_t cycles) {
    double intercept;
    double slope;
    trend_line(curve, cycles, &intercept, &slope);
    table_add_number(table, "%.3f", intercept);
    table_add_number(table, "%.3f", intercept + slope * (double)(cycles - 1));
}

/* Draws the learners' curves under one reward, and adds their rows. `cells` has one for each. */
static void report_reward(const section *self, const size_t *cells, text_table *table) {
    const char *const reward_name = self->finished->cells[cells[NETWORK]].settings.reward;
    char title[320];
    snprintf(title, sizeof title, "%s, %.60s", self->data_name, reward_name);
    figure drawn = {
        .kind = FIGURE_CURVE,
        .title = title,
        .x_label = "CI cycle",
        .y_label = "NAPFD",
        .points = self->cycles,
        .count = PAPER_LEARNERS,
    };

    for (size_t agent = 0; agent < PAPER_LEARNERS; agent++) {
        const double *const curve = mean_curve(self, cells[agent], agent);
        drawn.series[agent] = series_of_agent(agent, curve, NULL);
        table_add(table, "%s, %s", paper_agents[agent], reward_name);
        table_add_estimate(table, estimate_of(self, cells[agent], NAPFD_FAILING));
        table_add_estimate(table, estimate_of(self, cells[agent], NAPFD_ALL));
        add_trend(table, curve, self->cycles);
    }
    report_figure(self->to, &drawn);
}

static void report_rewards(const section *self) {
    const char *const headings[] = {
        "agent, reward",
        metric_heading(self->to, NAPFD_FAILING),
        metric_heading(self->to, NAPFD_ALL),
        "trend: first cycle",
        "last cycle",
    };
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    table_caption(&table, "%s: agents and rewards, with 95%% intervals over the seeds.",
                  self->data_name);
    for (size_t i = 0; i < self->cells->reward_count; i++)
        report_reward(self, self->cells->rewards[i], &table);
    report_table(self->to, &table);
}

/* Computes by how much an agent leads the network in each block, in the agent's scratch space. */
static const double *lead_by_block(const section *self, size_t agent, const double *network,
                                   size_t blocks) {
    double *const leads = mean_curve(self, self->cells->agents[agent], agent);
    for (size_t cycle = 0; cycle < self->cycles; cycle++)
        leads[cycle] -= network[cycle];

    /* A block's mean overwrites only a cycle that has been used. */
    for (size_t block = 0; block < blocks; block++) {
        const size_t first = block * BLOCK_CYCLES;
        const size_t count = MIN(BLOCK_CYCLES, self->cycles - first);
        leads[block] = estimate_mean(leads + first, count).mean;
    }
    return leads;
}

static double overall_score(const section *self, size_t agent) {
    return estimate_of(self, self->cells->agents[agent], NAPFD_FAILING).mean;
}

/* The table has the figure's numbers, and a last row for all cycles. */
static void report_blocks_table(const section *self, const figure *drawn) {
    text_table table = table_of_agents("cycles", PAPER_LEARNERS, FIXED_METHODS);
    table_caption(&table, "%s: NAPFD of each method less the network's, in blocks of cycles.",
                  self->data_name);
    for (size_t block = 0; block < drawn->points; block++) {
        table_add(&table, "%zu-%.0f", block * BLOCK_CYCLES + 1, drawn->ticks[block]);
        for (size_t i = 0; i < FIXED_METHODS; i++)
            table_add_number(&table, "%+.3f", drawn->series[i].values[block]);
    }

    table_add(&table, "all");
    const double network_score = overall_score(self, NETWORK);
    for (size_t agent = PAPER_LEARNERS; agent < PAPER_AGENTS; agent++)
        table_add_number(&table, "%+.3f", overall_score(self, agent) - network_score);
    report_table(self->to, &table);
}

static void report_blocks(const section *self) {
    const size_t blocks = (self->cycles + BLOCK_CYCLES - 1) / BLOCK_CYCLES;
    /* The tableau takes no part here, so its scratch space is free. */
    double *const last_cycles = curve_space(self, TABLEAU);
    for (size_t block = 0; block < blocks; block++)
        last_cycles[block] = (double)MIN((block + 1) * BLOCK_CYCLES, self->cycles);

    figure drawn = {
        .kind = FIGURE_BARS,
        .title = self->data_name,
        .x_label = "last CI cycle of the block",
        .y_label = "NAPFD of the method minus the network's",
        .points = blocks,
        .ticks = last_cycles,
        .count = FIXED_METHODS,
    };
    const double *const network = mean_curve(self, self->cells->agents[NETWORK], NETWORK);
    for (size_t i = 0; i < FIXED_METHODS; i++) {
        const size_t agent = PAPER_LEARNERS + i;
        const double *const leads = lead_by_block(self, agent, network, blocks);
        drawn.series[i] = series_of_agent(agent, leads, NULL);
    }
    report_figure(self->to, &drawn);
    report_blocks_table(self, &drawn);
}

/* An experiment that tries the first few agents with each of a setting's values. */
typedef struct {
    const char *name;         /* of the setting, in the caption */
    const char *heading;      /* above its values in the table */
    const char *axis;         /* below its values in the figure */
    const char *value_format; /* in the table */
    const double *values;
    size_t value_count; /* at most PAPER_LENGTHS */
    size_t agents;
    const size_t *cells[PAPER_AGENTS]; /* by agent, and then by value */
} setting_sweep;

static void report_sweep(const section *self, const setting_sweep *swept) {
    text_table table = table_of_agents(swept->heading, 0, swept->agents);
    table_caption(&table,
                  "%s: NAPFD over failing cycles by %s, with 95%% intervals over the seeds.",
                  self->data_name, swept->name);
    double means[PAPER_AGENTS][PAPER_LENGTHS];
    double spreads[PAPER_AGENTS][PAPER_LENGTHS];
    for (size_t point = 0; point < swept->value_count; point++) {
        table_add_number(&table, swept->value_format, swept->values[point]);
        for (size_t agent = 0; agent < swept->agents; agent++) {
            const estimate score = estimate_of(self, swept->cells[agent][point], NAPFD_FAILING);
            means[agent][point] = score.mean;
            spreads[agent][point] = score.ci95;
            table_add_estimate(&table, score);
        }
    }

    figure drawn = {
        .kind = FIGURE_POINTS,
        .title = self->data_name,
        .x_label = swept->axis,
        .y_label = "NAPFD over failing cycles",
        .points = swept->value_count,
        .ticks = swept->values,
        .count = swept->agents,
    };
    for (size_t agent = 0; agent < swept->agents; agent++)
        drawn.series[agent] = series_of_agent(agent, means[agent], spreads[agent]);
    report_figure(self->to, &drawn);
    report_table(self->to, &table);
}

static void report_lengths(const section *self) {
    setting_sweep lengths = {
        .name = "history length",
        .heading = "history",
        .axis = "history length",
        .value_format = "%.0f",
        .values = paper_lengths,
        .value_count = PAPER_LENGTHS,
        .agents = PAPER_LEARNERS,
    };
    for (size_t agent = 0; agent < lengths.agents; agent++)
        lengths.cells[agent] = self->cells->lengths[agent];
    report_sweep(self, &lengths);
}

static void report_budgets(const section *self) {
    setting_sweep budgets = {
        .name = "budget",
        .heading = "budget",
        .axis = "budget, % of the cycle's duration",
        .value_format = "%.0f%%",
        .values = paper_budgets,
        .value_count = PAPER_BUDGETS,
        .agents = PAPER_AGENTS,
    };
    for (size_t agent = 0; agent < budgets.agents; agent++)
        budgets.cells[agent] = self->cells->budgets[agent];
    report_sweep(self, &budgets);
}

typedef struct {
    const char *heading, *introduction;
    void (*write)(const section *self);
} paper_experiment;

static const paper_experiment EXPERIMENTS[] = {
    {
        .heading = "1. Agents and rewards over time",
        .introduction = "Each cycle with a failure, averaged over the runs, and the least-squares "
                        "trend through those cycles.",
        .write = report_rewards,
    },
    {
        .heading = "2. The network against Sorting, Weighting and Random",
        .introduction =
            "Differences in blocks of 30 cycles. Above 0, the other method beats the network.",
        .write = report_blocks,
    },
    {
        .heading = "3. History length",
        .introduction = "The two learners, with more or fewer past results in their state.",
        .write = report_lengths,
    },
    {
        .heading = "4. Time budget",
        .introduction = "The same learners, and the three fixed methods.",
        .write = report_budgets,
    },
};

static const retecs_settings *settings_of_agent(const study *finished, const paper_cells *cells,
                                                size_t agent) {
    return &finished->cells[cells->agents[agent]].settings;
}

static void report_section(const paper_experiment *experiment, const study *finished,
                           const paper_cells *cells, report *to) {
    char heading[320];
    snprintf(heading, sizeof heading, "%s (knowledge: %s)", cells->data->name,
             knowledge_name_at(settings_of_agent(finished, cells, NETWORK)->knowledge));
    report_tables_heading(to, 3, heading);

    const size_t cycles = cells->data->history->cycles;
    double *const scratch = allocate(finished->runs + PAPER_AGENTS * cycles, sizeof *scratch, NULL);
    if (!scratch) {
        to->failed = true;
        return;
    }
    const section self = {
        .finished = finished,
        .cells = cells,
        .data_name = cells->data->name,
        .cycles = cycles,
        .to = to,
        .run_values = scratch,
        .curves = scratch + finished->runs,
    };
    experiment->write(&self);
    free(scratch);
}

void paper_report(const study *finished, const paper_cells *sets, size_t count, report *to) {
    const retecs_settings *const settings = &finished->cells[0].settings;
    report_text(to,
                "Preset %s, %s of each combination. NAPFD is over cycles with a failure unless "
                "marked %s. Intervals are 95%% over seeds.",
                setting_format(setting_find_built_in("preset", NULL), settings).text,
                counted(finished->runs, "run").text, metric_heading(to, NAPFD_ALL));
    report_text(to,
                "After the first experiment, the network learns from %s and the tableau from %s.",
                settings_of_agent(finished, &sets[0], NETWORK)->reward,
                settings_of_agent(finished, &sets[0], TABLEAU)->reward);

    for (size_t i = 0; i < COUNT_OF(EXPERIMENTS); i++) {
        report_heading(to, 2, EXPERIMENTS[i].heading);
        report_text(to, "%s", EXPERIMENTS[i].introduction);
        for (size_t set = 0; set < count; set++)
            report_section(&EXPERIMENTS[i], finished, &sets[set], to);
    }
}
