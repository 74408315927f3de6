#include "tui/widgets/why_schedule.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/what_if.h"
#include "engine/schedule/scheduler.h"
#include "tui/widgets/numbers.h"

bool selected_is_missed(const explorer_model *model) {
    return model->at.phase >= PHASE_EXECUTE &&
           status_of(model->record, model->row) == STATUS_MISSED;
}

static short_text time_of(const explorer_model *model, size_t row) {
    return format_time(model->history, model->record->rows[row].duration);
}

/* Whether the scheduler takes tests in the order of their priorities. */
static bool goes_by_order(const explorer_model *model) {
    const size_t scheduler = model_settings(model)->scheduler;
    return scheduler == scheduler_by_order(scheduler);
}

/* The scheduler `cut` stops at the first row that does not fit, and never tries those below it. */
static bool stopped_before(const explorer_model *model, size_t row) {
    return strcmp(scheduler_name_at(model_settings(model)->scheduler), "cut") == 0 &&
           model->record->position[row] > model->record->metrics.cutoff + 1;
}

static const char *tie_rule(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    const bool has_setting = settings->agent->flags & RETECS_TIES_SETTING;
    if (has_setting && settings->ties == TIES_LATER)
        return "the later row goes first";
    return "chance orders them";
}

/* Whether coming first among its equals would have been enough for the selected test. */
static bool lost_a_tie(const explorer_model *model, double needed) {
    const retecs_record *const record = model->record;
    if (!goes_by_order(model) || needed != record->priority[model->row])
        return false;
    /* Positions count from 1. */
    const size_t place = record->position[model->row];
    if (place <= 1)
        return false;
    const uint32_t row_above = record->order[place - 2];
    return record->priority[row_above] == needed;
}

static void describe_tie(const explorer_model *model, char *text, size_t size) {
    const retecs_record *const record = model->record;
    size_t equals = 0;
    size_t ran = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (record->priority[row] != record->priority[model->row])
            continue;
        equals++;
        if (record->rank[row])
            ran++;
    }
    text_append(text, size,
                "it only lost a tie. %zu tests have this priority, %s, and %zu of them ran.",
                equals, tie_rule(model), ran);
}

static bool is_too_long(const explorer_model *model) {
    return model->record->rows[model->row].duration > model->record->metrics.budget;
}

/* Says why no priority would have helped. */
static void describe_lack_of_time(const explorer_model *model, char *text, size_t size) {
    const short_text duration = time_of(model, model->row);
    if (is_too_long(model)) {
        text_append(text, size,
                    "it takes %s, more than the whole budget of %s. No priority would have got it "
                    "scheduled.",
                    duration.text, format_time(model->history, model->record->metrics.budget).text);
    } else {
        text_append(text, size,
                    "it takes %s, more than was left once max-wait had reserved time for %s. No "
                    "priority would have got it scheduled.",
                    duration.text, counted(model->run->turns.count, "test").text);
    }
}

static void describe_low_priority(const explorer_model *model, double needed, char *text,
                                  size_t size) {
    const size_t row = model->row;
    const uint32_t place = model->record->position[row];
    if (!goes_by_order(model)) {
        text_append(text, size, "others gave more priority for the time it takes (%s).",
                    time_of(model, row).text);
    } else if (stopped_before(model, row)) {
        text_append(text, size, "at position %u, it was below the cut-off.", place);
    } else {
        text_append(text, size, "too little time was left at position %u.", place);
    }
    text_append(text, size, " It needed a priority above %s.", format_at_least(needed).text);
}

void describe_omission(const explorer_model *model, char *text, size_t size) {
    const char *const outcome = selected_is_missed(model) ? "Missed" : "Left out";
    snprintf(text, size, "%s: ", outcome);
    if (model->history->ran) {
        text_append(text, size, "the pipeline reported no result for it.");
        return;
    }

    const double needed = priority_needed(model->run, (uint32_t)model->row);
    if (isinf(needed)) {
        describe_lack_of_time(model, text, size);
        return;
    }
    if (lost_a_tie(model, needed)) {
        describe_tie(model, text, size);
    } else {
        describe_low_priority(model, needed, text, size);
    }
    if (model->record->policy[model->row] > needed)
        text_append(text, size, " Without exploration it had enough.");
}

short_text omission_in_brief(const explorer_model *model) {
    if (model->history->ran)
        return short_format("no result reported");

    const double needed = priority_needed(model->run, (uint32_t)model->row);
    if (isinf(needed) && is_too_long(model))
        return short_format("longer than the budget");
    if (isinf(needed))
        return short_format("max-wait took its time");
    if (lost_a_tie(model, needed))
        return short_format("only lost a tie");
    return short_format("needed above %s", format_at_least(needed).text);
}

/* The time that a worker has given to the rows above `row`, and to those of max-wait. */
static double load_before(const explorer_model *model, size_t worker, size_t row) {
    const retecs_record *const record = model->record;
    double load = 0;
    for (size_t place = 0; place < record->count; place++) {
        const size_t other = record->order[place];
        const bool came_first =
            place + 1 < record->position[row] || model->run->turns.reserved[other];
        if (came_first && record->rank[other] && record->worker[other] == worker)
            load += record->rows[other].duration;
    }
    return load;
}

/* The time that the idlest worker had left when it was the row's turn. */
static double time_left_for(const explorer_model *model, size_t row) {
    double least_load = INFINITY;
    for (size_t worker = 0; worker < model_settings(model)->workers; worker++) {
        const double load = load_before(model, worker, row);
        least_load = MIN(least_load, load);
    }
    return MAX(model->record->metrics.budget - least_load, 0);
}

static const char *how_it_ran(const explorer_model *model, size_t row) {
    if (model->run->turns.reserved[row])
        return " and ran, as its turn under max-wait.";
    if (model->record->position[row] > model->record->metrics.cutoff)
        return " and ran, below the cut-off.";
    return " and ran.";
}

static void describe_turn(const explorer_model *model, const char *who, size_t row, char *text,
                          size_t size) {
    text_append(text, size, " %s takes %s", who, time_of(model, row).text);
    if (model->record->rank[row]) {
        text_append(text, size, "%s", how_it_ran(model, row));
    } else if (model->history->ran || !goes_by_order(model)) {
        text_append(text, size, " and was left out.");
    } else if (stopped_before(model, row)) {
        text_append(text, size, ", but the schedule had ended.");
    } else {
        const double time_left = time_left_for(model, row);
        text_append(text, size, ", with %s left.", format_time(model->history, time_left).text);
    }
}

void describe_contest(const explorer_model *model, size_t other, char *text, size_t size) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const bool is_ahead = record->position[row] < record->position[other];
    const double policy_lead = record->policy[row] - record->policy[other];
    const double priority_lead = record->priority[row] - record->priority[other];

    snprintf(text, size, "Position %u against %u", record->position[row], record->position[other]);
    if (record->priority[row] == record->priority[other]) {
        text_append(text, size, ": they tie, and %s.", tie_rule(model));
    } else if (policy_lead == 0) {
        text_append(text, size, ": exploration alone decided.");
    } else if (is_ahead != (policy_lead > 0)) {
        text_append(text, size, ": exploration swapped them.");
    } else if (fabs(priority_lead) > 2 * fabs(policy_lead)) {
        text_append(text, size, ", mostly by exploration.");
    } else {
        text_append(text, size, ", as the policy has it.");
    }

    if (model->at.phase >= PHASE_SCHEDULE) {
        describe_turn(model, "This one", row, text, size);
        describe_turn(model, "That one", other, text, size);
    }
}
