#include "tui/widgets/why_words.h"

#include <math.h>
#include <string.h>

#include "engine/scheduler.h"
#include "engine/what_if.h"
#include "tui/widgets/formats.h"

bool selected_is_missed(const explorer_model *model) {
    return model->at.phase >= PHASE_EXECUTE && fate_of(model->record, model->row) == FATE_MISSED;
}

static short_text time_of(const explorer_model *model, size_t row) {
    return format_time(model->history, model->record->rows[row].duration);
}

static bool goes_by_order(const explorer_model *model) {
    return model_settings(model)->scheduler == scheduler_by_order(model_settings(model)->scheduler);
}

static bool stopped_before(const explorer_model *model, size_t row) {
    return strcmp(scheduler_name_at(model_settings(model)->scheduler), "cut") == 0 &&
           model->record->position[row] > model->record->metrics.cutoff + 1;
}

static const char *tie_rule(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    return settings->agent->flags & RETECS_TIES_SETTING && settings->ties == TIES_LATER ? "the later row goes first"
                                                                                        : "chance orders them";
}

/* Coming first among its equals would have been enough. */
static bool lost_a_tie(const explorer_model *model, double needed) {
    const retecs_record *const record = model->record;
    const size_t place = record->position[model->row];
    return goes_by_order(model) && needed == record->priority[model->row] && place > 1 &&
           record->priority[record->order[place - 2]] == needed;
}

static void describe_tie(const explorer_model *model, char *text, size_t size) {
    const retecs_record *const record = model->record;
    size_t equals = 0, ran = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (record->priority[row] != record->priority[model->row]) continue;
        equals++;
        ran += record->rank[row] != 0;
    }
    text_append(text, size, "it only lost a tie. %zu tests have this priority, %s, and %zu of them ran.", equals,
                tie_rule(model), ran);
}

static bool is_too_long(const explorer_model *model) {
    return model->record->rows[model->row].duration > model->record->metrics.budget;
}

void describe_omission(const explorer_model *model, char *text, size_t size) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    snprintf(text, size, "%s: ", selected_is_missed(model) ? "Missed" : "Left out");
    if (model->history->ran) {
        text_append(text, size, "the pipeline reported no result for it.");
        return;
    }
    const double needed = priority_needed(model->run, (uint32_t)row);
    if (isinf(needed) && !is_too_long(model)) {
        text_append(text, size,
                    "it takes %s, more than was left once max-wait had reserved time for %s. No priority would have "
                    "got it scheduled.",
                    time_of(model, row).text, counted(model->run->turns.count, "test").text);
        return;
    }
    if (isinf(needed)) {
        text_append(text, size,
                    "it takes %s, more than the whole budget of %s. No priority would have got it scheduled.",
                    time_of(model, row).text, format_time(model->history, record->metrics.budget).text);
        return;
    }
    if (lost_a_tie(model, needed)) {
        describe_tie(model, text, size);
    } else {
        if (!goes_by_order(model))
            text_append(text, size, "others gave more priority for the time it takes (%s).", time_of(model, row).text);
        else if (stopped_before(model, row))
            text_append(text, size, "at position %u, it was below the cut-off.", record->position[row]);
        else
            text_append(text, size, "too little time was left at position %u.", record->position[row]);
        text_append(text, size, " It needed a priority above %s.", format_at_least(needed).text);
    }
    if (record->policy[row] > needed) text_append(text, size, " Without exploration it had enough.");
}

short_text omission_in_brief(const explorer_model *model) {
    if (model->history->ran) return short_format("no result reported");
    const double needed = priority_needed(model->run, (uint32_t)model->row);
    if (isinf(needed)) return short_format(is_too_long(model) ? "longer than the budget" : "max-wait took its time");
    return lost_a_tie(model, needed) ? short_format("only lost a tie")
                                     : short_format("needed above %s", format_at_least(needed).text);
}

/* On the idlest worker, once the rows above it and those of max-wait had their turn. */
static double time_left_for(const explorer_model *model, size_t row) {
    const retecs_record *const record = model->record;
    double least_load = INFINITY;
    for (size_t worker = 0; worker < model_settings(model)->workers; worker++) {
        double load = 0;
        for (size_t place = 0; place < record->count; place++) {
            const size_t above = record->order[place];
            if (place + 1 >= record->position[row] && !model->run->turns.reserved[above]) continue;
            if (record->rank[above] && record->worker[above] == worker) load += record->rows[above].duration;
        }
        least_load = MIN(least_load, load);
    }
    return MAX(record->metrics.budget - least_load, 0);
}

static void describe_turn(const explorer_model *model, const char *who, size_t row, char *text, size_t size) {
    const retecs_record *const record = model->record;
    text_append(text, size, " %s takes %s", who, time_of(model, row).text);
    if (record->rank[row] && model->run->turns.reserved[row])
        text_append(text, size, " and ran, as its turn under max-wait.");
    else if (record->rank[row])
        text_append(text, size,
                    record->position[row] > record->metrics.cutoff ? " and ran, below the cut-off." : " and ran.");
    else if (model->history->ran || !goes_by_order(model))
        text_append(text, size, " and was left out.");
    else if (stopped_before(model, row))
        text_append(text, size, ", but the schedule had ended.");
    else
        text_append(text, size, ", with %s left.", format_time(model->history, time_left_for(model, row)).text);
}

void describe_contest(const explorer_model *model, size_t other, char *text, size_t size) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const bool ahead = record->position[row] < record->position[other];
    const double lead = record->policy[row] - record->policy[other];
    snprintf(text, size, "Position %u against %u", record->position[row], record->position[other]);
    if (record->priority[row] == record->priority[other])
        text_append(text, size, ": they tie, and %s.", tie_rule(model));
    else if (lead == 0)
        text_append(text, size, ": exploration alone decided.");
    else if (ahead != (lead > 0))
        text_append(text, size, ": exploration swapped them.");
    else if (fabs(record->priority[row] - record->priority[other]) > 2 * fabs(lead))
        text_append(text, size, ", mostly by exploration.");
    else
        text_append(text, size, ", as the policy has it.");
    if (model->at.phase < PHASE_SCHEDULE) return;
    describe_turn(model, "This one", row, text, size);
    describe_turn(model, "That one", other, text, size);
}
