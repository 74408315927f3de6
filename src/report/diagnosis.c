#include "report/diagnosis.h"

#include <math.h>
#include <string.h>

#include "base/abridge.h"
#include "study/diagnosis/checks.h"

enum {
    MOST_RANKED = 5, /* of the costliest cycles, and of the costliest tests */
    NAME_WIDTH = 56, /* a test's name in a table is abridged to this */
    SPARKLINE_CELLS = 24,
    SPARKLINE_LEVELS = 8,
    MOST_GLYPH_BYTES = 4,
};

static void report_scores(const diagnosis *result, report *to) {
    if (result->experimented) {
        report_text(to, "napfd_failing over %zu seeds: %s; Sorting %s; Random %s.",
                    result->score.count, estimate_text(result->score).text,
                    estimate_text(result->sorting_score).text,
                    estimate_text(result->random_score).text);
    }
    if (result->learning_gain.count) {
        report_text(to, "Learning itself gains %s over the same agent with --learn off.",
                    estimate_text(result->learning_gain).text);
    }
    if (result->changes_gain.count) {
        report_text(to, "Seeing the changed files gains %s over --without changes.",
                    estimate_text(result->changes_gain).text);
    }
}

static void add_split_row(text_table *table, const char *name, const loss_split *split) {
    table_add(table, "%s", name);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            table_add_number(table, "%.4f", split->lost[kind][way]);
    }
    table_add_number(table, "%.4f", split->napfd);
}

/* The table shows how the losses of the agent, of Sorting and of the oracle split. */
static void report_splits(const diagnosis *result, const loss_account *account,
                          const char *agent_name, report *to) {
    text_table table = {.columns = 1 + FAILURE_KINDS * WAYS_TO_LOSE + 1};
    table_add_empty(&table);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            table_add(&table, "%s %s", failure_kind_name(kind), way_to_lose_name(way));
    }
    table_add(&table, "NAPFD");

    add_split_row(&table, agent_name, &account->own);
    if (result->sorting) {
        const loss_account sorting = loss_account_of(result->sorting);
        add_split_row(&table, "sorting", &sorting.own);
    }
    add_split_row(&table, "oracle", &account->oracle);
    report_table(to, &table);
}

static void add_ranking_row(text_table *table, const loss_item *item, loss_ranking by,
                            const retecs_history *history) {
    const abridged test =
        abridge(&history->names, NULL, example_test(history, item->worst), NAME_WIDTH, NULL);
    const short_text cycle = short_format("%zu", item->worst.cycle);
    const char *const ranked = by == BY_CYCLE ? cycle.text : test.text;
    const char *const worst = by == BY_CYCLE ? test.text : cycle.text;

    table_add(table, "%s", ranked);
    table_add_number(table, "%.4f", item->lost);
    table_add(table, "%zu of %zu", item->missed, item->failures);
    table_add(table, "%s", worst);
}

static void report_ranking(const diagnosis *result, loss_ranking by, const retecs_history *history,
                           report *to) {
    static const char *const headings[][4] = {
        [BY_CYCLE] = {"costliest cycles", "lost", "missed", "worst test"},
        [BY_TEST] = {"costliest tests", "lost", "missed", "worst cycle"},
    };
    loss_item items[MOST_RANKED];
    const size_t count = loss_rank(result->loss, by, items, MOST_RANKED);
    if (!count)
        return;
    text_table table = table_with_headings(headings[by], COUNT_OF(headings[by]));
    for (size_t i = 0; i < count; i++)
        add_ranking_row(&table, &items[i], by, history);
    report_table(to, &table);
}

static void report_losses(const diagnosis *result, const retecs_history *history,
                          const retecs_settings *settings, report *to) {
    const loss_account account = loss_account_of(result->loss);
    const short_text heading =
        short_format("Where it loses, with seed %llu", (unsigned long long)settings->seed);
    report_heading(to, 2, heading.text);
    report_splits(result, &account, settings->agent->name, to);

    report_text(to,
                "Of the failures, %zu are new (the test has no earlier cycle), %zu first (it "
                "passed last time) and %zu repeats.",
                account.counts[FAILURE_NEW], account.counts[FAILURE_FIRST],
                account.counts[FAILURE_REPEAT]);
    report_text(to, "No schedule could have avoided %.4f of the %.4f lost.",
                1 - account.oracle.napfd, 1 - account.own.napfd);
    if (settings->agent->explore && !isnan(account.exploration)) {
        const char *const verb = account.exploration < 0 ? "happened to gain" : "cost";
        report_text(to, "Exploration %s %.4f, against the policy's own order in each cycle.", verb,
                    fabs(account.exploration));
    }

    report_ranking(result, BY_CYCLE, history, to);
    report_ranking(result, BY_TEST, history, to);
}

static void report_finding(const finding *item, const retecs_history *history, report *to) {
    char blames[MOST_BLAMED * (sizeof(short_text) + 2)] = "";
    for (size_t i = 0; i < item->blame_count; i++) {
        const char *const comma = i ? ", " : "";
        text_append(blames, sizeof blames, "%s%s", comma, item->blames[i].text);
    }

    /* What it blames is left unsaid if that would only repeat its topic. */
    const char *const topic = finding_topic_name(item->about);
    char blame_sentence[sizeof blames + sizeof "Blames: . "] = "";
    if (strcmp(blames, topic) != 0)
        snprintf(blame_sentence, sizeof blame_sentence, "Blames: %s. ", blames);

    const uint32_t test = example_test(history, item->where);
    report_text(to, "[%s] %s %sSee cycle %zu, test %s.", topic, item->text, blame_sentence,
                item->where.cycle, name_in_sentence(&history->names, test).text);
}

static void report_findings(const diagnosis *result, const retecs_history *history, report *to) {
    report_heading(to, 2, "Findings");
    report_text(to, "%s", diagnosis_conclusion(result).text);
    if (history->ran) {
        report_text(to, "A pipeline has no verdicts of the tests that it left out, so no "
                        "experiment can be run on it.");
    }
    for (size_t i = 0; i < result->findings.count; i++)
        report_finding(&result->findings.items[i], history, to);
    if (result->policy.text[0])
        report_text(to, "%s", result->policy.text);
    if (result->experimented)
        report_text(to, "%s", diagnosis_what_was_checked(result, true).text);
}

static const char *sparkline_glyph(double value, value_range scale, bool ascii) {
    static const char *const blocks[SPARKLINE_LEVELS] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    static const char *const signs[SPARKLINE_LEVELS] = {"_", ".", ",", "-", "=", "+", "*", "#"};
    if (isnan(value))
        return " ";
    const double share = range_is_flat(scale) ? 0 : (value - scale.low) / (scale.high - scale.low);
    const long level = share > 0 ? lround((SPARKLINE_LEVELS - 1) * MIN(share, 1)) : 0;
    return ascii ? signs[level] : blocks[level];
}

static void add_sparkline(text_table *table, const double *values, size_t count, bool ascii) {
    const size_t cells = MIN(count, SPARKLINE_CELLS);
    double means[SPARKLINE_CELLS];
    const value_range scale = means_by_cell(values, count, count, means, cells);
    char text[MOST_GLYPH_BYTES * SPARKLINE_CELLS] = "";
    for (size_t cell = 0; cell < cells; cell++)
        text_append(text, sizeof text, "%s", sparkline_glyph(means[cell], scale, ascii));
    table_add(table, "%s", text);
}

static void add_range(text_table *table, const double *values, size_t count) {
    const value_range range = range_of(values, count);
    if (range.low <= range.high) {
        table_add(table, "%.3g to %.3g", range.low, range.high);
    } else {
        table_add(table, "not finite");
    }
}

static bool was_tried_without(const diagnosis *result, size_t part) {
    return result->gain_without[part].count > 0;
}

/* Parts are left out one by one only where the reward is at fault. */
static bool was_tried_without_any(const diagnosis *result) {
    for (size_t part = 0; part < result->terms->split.count; part++) {
        if (was_tried_without(result, part))
            return true;
    }
    return false;
}

static const char *remark_on_part(const diagnosis *result, size_t part) {
    if (part == result->culprit)
        return " (the culprit)";
    if (was_tried_without(result, part) && !result->leaves_sound[part])
        return " (flawed without it)";
    return "";
}

static void add_part_row(text_table *table, const diagnosis *result, size_t index, bool has_gains,
                         bool ascii) {
    const term_series *const terms = result->terms;
    const formula_part *const part = &terms->split.parts[index];
    const int indent = (int)(2 * part->depth);
    table_add(table, "%*s%s %s%s%s", indent, "", part_kind_name(part->kind), part->text,
              part->taken_as, remark_on_part(result, index));

    const double *const series = terms_series(terms, index);
    add_sparkline(table, series, terms->cycles, ascii);
    add_range(table, series, terms->cycles);

    if (was_tried_without(result, index)) {
        table_add_estimate(table, result->gain_without[index]);
    } else if (has_gains) {
        table_add_empty(table);
    }
}

static void report_terms(const diagnosis *result, report *to) {
    const formula_parts *const split = &result->terms->split;
    if (!split->count)
        return;
    report_heading(to, 2, "The reward's parts");

    size_t order[MOST_PARTS];
    for (size_t i = 0; i < split->count; i++)
        order[i] = i;
    parts_sort_as_written(split, order, split->count);

    static const char *const headings[] = {"", "mean over the cycles", "range", "gain without it"};
    const bool has_gains = was_tried_without_any(result);
    const size_t columns = has_gains ? COUNT_OF(headings) : COUNT_OF(headings) - 1;
    text_table table = table_with_headings(headings, columns);
    for (size_t place = 0; place < split->count; place++)
        add_part_row(&table, result, order[place], has_gains, to->ascii);
    report_table(to, &table);
}

/* The flag is written as it would be typed in a shell. */
static void add_remedy_row(text_table *table, const remedy *change) {
    const remedy_flag flag = flag_of_remedy(change);
    const bool needs_quotes = strpbrk(flag.value, " *()<>!&|?^") != NULL;
    const char *const quote = needs_quotes ? "'" : "";
    table_add(table, "--%s %s%s%s", flag.name.text, quote, flag.value, quote);
    table_add_estimate(table, change->gain);
}

static void report_remedies(const diagnosis *result, report *to) {
    report_heading(to, 2, "What would help");
    const short_text changes = counted(result->changes_tried, "change");
    if (!result->remedy_count) {
        report_text(to, "Of %s tried, none gains beyond the seeds' spread.", changes.text);
        return;
    }

    static const char *const headings[] = {"one change", "gain"};
    text_table table = table_with_headings(headings, COUNT_OF(headings));
    for (size_t i = 0; i < result->remedy_count; i++)
        add_remedy_row(&table, &result->remedies[i]);
    report_table(to, &table);
    report_text(to,
                "The best of %s tried, confirmed on %zu seeds that the search never used. "
                "Intervals are 95%%.",
                changes.text, result->remedies[0].gain.count);
}

void diagnosis_report(const diagnosis *result, const dataset *data, const retecs_settings *settings,
                      report *to) {
    const bool sees_verdicts = settings->agent->flags & RETECS_SEES_VERDICTS;
    const char *const remark = sees_verdicts ? " (sees the verdicts)" : "";
    report_text(to, "%s: agent %s%s, reward %s, knowledge %s", data->name, settings->agent->name,
                remark, settings->reward, knowledge_name_at(settings->knowledge));

    report_scores(result, to);
    if (history_failures(data->history))
        report_losses(result, data->history, settings, to);
    report_findings(result, data->history, to);
    report_terms(result, to);
    if (result->sought_remedies)
        report_remedies(result, to);
}
