#include "tui/widgets/why.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent.h"
#include "engine/explain/explanation.h"
#include "engine/explain/what_if.h"
#include "engine/schedule/scheduler.h"
#include "explorer/moves.h"
#include "outside/outside.h"
#include "tui/widgets/changes.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/widgets.h"

/* ---- Sentences on what the schedule did with the selected test. */

static bool selected_is_missed(const explorer_model *model) {
    return model->at.phase >= PHASE_EXECUTE &&
           status_of(model->record, model->row) == STATUS_MISSED;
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
    return settings->agent->flags & RETECS_TIES_SETTING && settings->ties == TIES_LATER
               ? "the later row goes first"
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
    size_t equals = 0;
    size_t ran = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (record->priority[row] != record->priority[model->row])
            continue;
        equals++;
        ran += record->rank[row] != 0;
    }
    text_append(text, size,
                "it only lost a tie. %zu tests have this priority, %s, and %zu of them ran.",
                equals, tie_rule(model), ran);
}

static bool is_too_long(const explorer_model *model) {
    return model->record->rows[model->row].duration > model->record->metrics.budget;
}

/* Why it was left out, and what it would have needed. */
static void describe_omission(const explorer_model *model, char *text, size_t size) {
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
                    "it takes %s, more than was left once max-wait had reserved time for %s. No "
                    "priority would have got it scheduled.",
                    time_of(model, row).text, counted(model->run->turns.count, "test").text);
        return;
    }
    if (isinf(needed)) {
        text_append(text, size,
                    "it takes %s, more than the whole budget of %s. No priority would have got it "
                    "scheduled.",
                    time_of(model, row).text,
                    format_time(model->history, record->metrics.budget).text);
        return;
    }
    if (lost_a_tie(model, needed)) {
        describe_tie(model, text, size);
    } else {
        if (!goes_by_order(model)) {
            text_append(text, size, "others gave more priority for the time it takes (%s).",
                        time_of(model, row).text);
        } else if (stopped_before(model, row)) {
            text_append(text, size, "at position %u, it was below the cut-off.",
                        record->position[row]);
        } else {
            text_append(text, size, "too little time was left at position %u.",
                        record->position[row]);
        }
        text_append(text, size, " It needed a priority above %s.", format_at_least(needed).text);
    }
    if (record->policy[row] > needed)
        text_append(text, size, " Without exploration it had enough.");
}

/* The same in a few words. */
static short_text omission_in_brief(const explorer_model *model) {
    if (model->history->ran)
        return short_format("no result reported");
    const double needed = priority_needed(model->run, (uint32_t)model->row);
    if (isinf(needed)) {
        return short_format(is_too_long(model) ? "longer than the budget"
                                               : "max-wait took its time");
    }
    return lost_a_tie(model, needed)
               ? short_format("only lost a tie")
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
            if (place + 1 >= record->position[row] && !model->run->turns.reserved[above])
                continue;
            if (record->rank[above] && record->worker[above] == worker)
                load += record->rows[above].duration;
        }
        least_load = MIN(least_load, load);
    }
    return MAX(record->metrics.budget - least_load, 0);
}

static void describe_turn(const explorer_model *model, const char *who, size_t row, char *text,
                          size_t size) {
    const retecs_record *const record = model->record;
    text_append(text, size, " %s takes %s", who, time_of(model, row).text);
    if (record->rank[row] && model->run->turns.reserved[row]) {
        text_append(text, size, " and ran, as its turn under max-wait.");
    } else if (record->rank[row]) {
        text_append(text, size,
                    record->position[row] > record->metrics.cutoff ? " and ran, below the cut-off."
                                                                   : " and ran.");
    } else if (model->history->ran || !goes_by_order(model)) {
        text_append(text, size, " and was left out.");
    } else if (stopped_before(model, row)) {
        text_append(text, size, ", but the schedule had ended.");
    } else {
        text_append(text, size, ", with %s left.",
                    format_time(model->history, time_left_for(model, row)).text);
    }
}

/* What order and time did to it and to another row. */
static void describe_contest(const explorer_model *model, size_t other, char *text, size_t size) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const bool ahead = record->position[row] < record->position[other];
    const double lead = record->policy[row] - record->policy[other];
    snprintf(text, size, "Position %u against %u", record->position[row], record->position[other]);
    if (record->priority[row] == record->priority[other]) {
        text_append(text, size, ": they tie, and %s.", tie_rule(model));
    } else if (lead == 0) {
        text_append(text, size, ": exploration alone decided.");
    } else if (ahead != (lead > 0)) {
        text_append(text, size, ": exploration swapped them.");
    } else if (fabs(record->priority[row] - record->priority[other]) > 2 * fabs(lead)) {
        text_append(text, size, ", mostly by exploration.");
    } else {
        text_append(text, size, ", as the policy has it.");
    }
    if (model->at.phase < PHASE_SCHEDULE)
        return;
    describe_turn(model, "This one", row, text, size);
    describe_turn(model, "That one", other, text, size);
}

/* ---- Why the selected test got its priority, and why it was missed. */

enum { AMOUNT_WIDTH = 9, LONGEST_BAR = 24, USUAL_PARTS = 6 };

static bool pane_in_sight;

static const char *exploration_name(uint8_t explored) {
    static const char *const causes[] = {"", "tie-break", "noise", "random pick", "bonus"};
    return explored && explored < COUNT_OF(causes) ? causes[explored] : "exploration";
}

static void draw_split(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const double exploration = record->priority[row] - record->policy[row];
    put(at, ACCENT, format_value(record->priority[row]).text);
    say(at, TEXT, " = policy %s", format_value(record->policy[row]).text);
    if (record->explored[row] == RETECS_GREEDY) {
        put(at, DIM, ", no exploration");
    } else {
        say(at, TEXT, " %s %s %s", exploration < 0 ? "−" : "+",
            exploration_name(record->explored[row]), format_value(fabs(exploration)).text);
    }
}

static void sort_largest_first(retecs_explanation *parts) {
    for (size_t i = 1; i < parts->count; i++) {
        const retecs_named_value part = parts->parts[i];
        size_t place = i;
        for (; place > 0 && fabs(part.value) > fabs(parts->parts[place - 1].value); place--)
            parts->parts[place] = parts->parts[place - 1];
        parts->parts[place] = part;
    }
}

/* A group's number says little: 2 is short. */
static void name_groups(const explorer_model *model, retecs_explanation *parts) {
    const retecs_observation *const row = &model->record->rows[model->row];
    for (size_t feature = 0; feature < MIN(FEATURE_H1, parts->count); feature++) {
        retecs_named_value *const part = &parts->parts[feature];
        if (strcmp(part->name, state_feature_name(row, feature).text) == 0) {
            *part = named_value(
                short_format("%.3s %s", part->name, format_feature(model, row, feature).text).text,
                part->value);
        }
    }
}

static bool is_relative(const explorer_model *model) {
    return is_outside(model_settings(model)->agent) &&
           policy_is_relative(timeline_agent_before(model->current->timeline), &model->run->scene);
}

static bool has_parts(const explorer_model *model) {
    const retecs_described_agent described = agent_description(model_settings(model)->agent);
    return described.contrast || described.type.explain || !is_relative(model);
}

bool draw_unexplainable(const explorer_model *model, pen *at) {
    if (!is_relative(model))
        return false;
    paragraph(at, WARNING,
              "This agent's priority for a test depends on the other rows, or on chance, so retecs "
              "cannot explain it.");
    return true;
}

/* The parts lead to the priority used, exploration included. False if there is nothing to show. */
static bool explain(const explorer_model *model, size_t other, retecs_explanation *parts) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    if (!explain_against(timeline_agent_before(model->current->timeline), &model->run->scene,
                         record->policy, row, other == NO_ROW ? AVERAGE_ROW : other, parts))
        return false;
    if (model->run->scale.discrete)
        name_groups(model, parts);
    const retecs_agent_type *const agent = model_settings(model)->agent;
    if (agent->flags & RETECS_IGNORES_STATE && !agent->explain) {
        sort_largest_first(parts);
        while (parts->count && parts->parts[parts->count - 1].value == 0)
            parts->count--;
    }
    if (other != NO_ROW) {
        const double theirs = record->priority[other] - record->policy[other];
        parts->base = record->priority[other];
        if (agent->explore) {
            explanation_add(parts, "exploration",
                            record->priority[row] - record->policy[row] - theirs);
        }
    } else if (parts->count && record->priority[row] != record->policy[row]) {
        explanation_add(parts, exploration_name(record->explored[row]),
                        record->priority[row] - record->policy[row]);
    }
    sort_largest_first(parts);
    return parts->count > 0;
}

typedef struct {
    int name_width;
    number_scale digits;
    double largest;
} parts_layout;

static void draw_part(pen *at, const parts_layout *fit, const char *name, double amount) {
    const role style = rounds_to_zero(fit->digits, amount) ? DIM : amount > 0 ? POSITIVE : NEGATIVE;
    at->x++;
    put_left(at, style == DIM ? DIM : TEXT, fit->name_width, name);
    put_right(at, style, AMOUNT_WIDTH, format_scaled_signed(fit->digits, amount).text);
    at->x++;
    if (style != DIM)
        draw_bar(at, style, MIN(room_right(at), LONGEST_BAR), fabs(amount) / fit->largest);
    next_line(at);
}

/* What does not fit in `lines` is summed, so that the parts on screen always add up. */
static void draw_parts(pen *at, const retecs_explanation *parts, const char *base_name, int lines) {
    const size_t shown =
        (int)parts->count < lines ? parts->count : (size_t)CLAMP(lines - 2, 1, (int)parts->count);
    parts_layout fit = {text_width(base_name), .largest = fabs(parts->parts[0].value)};
    double rest = 0;
    for (size_t i = 0; i < shown; i++)
        fit.name_width = MAX(fit.name_width, text_width(parts->parts[i].name));
    for (size_t i = shown; i < parts->count; i++)
        rest += parts->parts[i].value;
    fit.name_width = CLAMP(fit.name_width, 10, MAX(at->area.w - AMOUNT_WIDTH - 1, 10));
    fit.largest = MAX(fit.largest, fabs(rest));
    fit.digits = scale_of(fit.largest > 0 ? &fit.largest : &parts->base, 1);
    const bool base_fits = fabs(parts->base) < 10 * pow(10, fit.digits.exponent);
    at->x++;
    put_left(at, DIM, fit.name_width, base_name);
    put_right(
        at, TEXT, AMOUNT_WIDTH,
        (base_fits ? format_scaled(fit.digits, parts->base) : format_value(parts->base)).text);
    next_line(at);
    for (size_t i = 0; i < shown; i++)
        draw_part(at, &fit, parts->parts[i].name, parts->parts[i].value);
    if (shown < parts->count)
        draw_part(at, &fit, short_format("%zu more", parts->count - shown).text, rest);
}

bool draw_absence(const explorer_model *model, rect area) {
    if (model->row != NO_ROW)
        return false;
    pen at = pen_in(area);
    if (model->test == NO_NAME) {
        paragraph(&at, DIM, "No test is selected.");
    } else {
        paragraph(&at, DIM, "%s is not in this cycle.",
                  test_name_in(model, model->test, area.w).text);
    }
    return true;
}

static void draw_policy(const explorer_model *model, compared_test against, pen *at, int lines) {
    const retecs_agent_type *const agent = model_settings(model)->agent;
    retecs_explanation parts;
    retecs_panel_filler *const why = agent_description(agent).why;
    if (why && against.row == NO_ROW) {
        draw_agent_reasons(model, why, at, lines);
    } else if (!has_parts(model)) {
        draw_unexplainable(model, at);
    } else if (!explain(model, against.row, &parts)) {
        paragraph(at, DIM, "%s",
                  agent->summary ? agent->summary : "All tests get the same from this policy.");
    } else {
        char method[400] = "";
        text_append(method, sizeof method, "%s.", parts.method);
        if (against.row == NO_ROW) {
            text_append(method, sizeof method,
                        " Each of the policy's parts is a difference from the average.");
        }
        const int wanted = paragraph_height(method, at->area.w);
        const int method_lines = lines - wanted > (int)MIN(parts.count, USUAL_PARTS) ? wanted : 0;
        const bool brief = !method_lines && lines > 4 && against.row == NO_ROW;
        draw_parts(at, &parts, against.row == NO_ROW ? "average test" : "that one",
                   lines - method_lines - brief);
        if (method_lines)
            paragraph(at, DIM, "%s", method);
        if (!brief)
            return;
        put_short(at, DIM, at->area.w, parts.method);
        next_line(at);
    }
}

static void draw_state(const explorer_model *model, pen *at) {
    const retecs_observation *const row = &model->record->rows[model->row];
    paragraph(at, DIM, "No priority yet. The state is:");
    for (size_t feature = 0; feature < FEATURE_H1 + model_settings(model)->history;
         feature++, next_line(at)) {
        say(at, TEXT, " %-12s %s", state_feature_name(row, feature).text,
            format_feature(model, row, feature).text);
    }
    for (size_t i = 0; i < model->record->feature_count; i++, next_line(at)) {
        say(at, TEXT, " %-12.24s %s", model->record->feature_names[i],
            format_value(scene_features(&model->run->scene, model->row)[i].value).text);
    }
}

static void draw_compared_test(const explorer_model *model, compared_test against, pen *at) {
    const short_text role_text = short_format(", %s", against.role);
    const int width = MIN(text_width(model_row_name(model, against.row)), at->area.w - 3);
    const bool one_line =
        3 + MIN(width, NAME_IN_SENTENCE) + text_width(role_text.text) <= at->area.w;
    put(at, DIM, "vs ");
    put(at, ACCENT,
        row_name_in(model, against.row,
                    room_right(at) - (one_line ? text_width(role_text.text) : 0))
            .text);
    if (one_line) {
        put(at, DIM, role_text.text);
    } else if (at->area.h >= 12) {
        next_line(at);
        say(at, DIM, "   %s", against.role);
    }
    next_line(at);
}

static void draw_footer(const explorer_model *model, rect inside) {
    const double before = model->record->policy[model->row];
    const double after = model->record->learned[model->row];
    const short_text move =
        model->at.phase == PHASE_LEARN && settings_learn(model_settings(model))
            ? short_format(" after learning %s → %s ", format_apart(before, after).text,
                           format_apart(after, before).text)
            : short_format("%s", "");
    const char *const hint = model->at.against_test ? " v average " : " v versus ";
    pen at = bottom_edge(inside);
    if (text_width(hint) + text_width(move.text) <= inside.w)
        put(&at, KEY, hint);
    put_at_end(at, TEXT, move.text);
}

void draw_why_pane(const explorer_model *model, rect area) {
    const rect inside =
        draw_pane(area, "Why this priority%s%s", model->row == NO_ROW ? "" : ": ",
                  model->row == NO_ROW ? "" : row_name_in(model, model->row, area.w - 23).text);
    pane_in_sight = inside.h > 0;
    if (draw_absence(model, inside))
        return;
    pen at = pen_in(inside);
    if (model->at.phase < PHASE_PRIORITIZE) {
        draw_state(model, &at);
        return;
    }
    const compared_test against = compared_test_of(model);
    const bool missed = selected_is_missed(model);
    const bool left_out = model->at.phase >= PHASE_SCHEDULE && !model->record->rank[model->row];
    char outcome[400] = "";
    if (against.row != NO_ROW) {
        describe_contest(model, against.row, outcome, sizeof outcome);
    } else if (left_out && (missed || inside.h >= 14)) {
        describe_omission(model, outcome, sizeof outcome);
    }
    const int gap = inside.h >= 18;
    draw_split(model, &at);
    next_line(&at);
    draw_nearest_change(model, &at);
    if (against.row != NO_ROW)
        draw_compared_test(model, against, &at);
    at.y += gap;
    draw_policy(model, against, &at, room_below(&at) - paragraph_height(outcome, inside.w) - gap);
    at.y += gap;
    if (outcome[0])
        paragraph(&at, missed ? FOUND : TEXT, "%s", outcome);
    draw_footer(model, inside);
}

bool why_pane_in_sight(void) {
    return pane_in_sight;
}

void why_pane_forget(void) {
    pane_in_sight = false;
}

void draw_why_line(const explorer_model *model, pen *at) {
    if (model->row == NO_ROW && model->test != NO_NAME) {
        say(at, DIM, " %s is not in this cycle ",
            test_name_in(model, model->test, room_right(at) - 23).text);
    }
    if (model->row == NO_ROW || model->at.phase < PHASE_PRIORITIZE)
        return;
    put(at, DIM, at->area.w >= 70 ? " ▸ priority " : " ▸ ");
    draw_split(model, at);
    const size_t other = compared_test_of(model).row;
    const bool has_own_reasons =
        other == NO_ROW && agent_description(model_settings(model)->agent).why;
    retecs_explanation parts;
    if (other == NO_ROW && selected_is_missed(model)) {
        const short_text omission = short_format(" · %s", omission_in_brief(model).text);
        if (text_width(omission.text) <= room_right(at))
            put(at, FOUND, omission.text);
    } else if (!has_own_reasons && has_parts(model) && explain(model, other, &parts) &&
               parts.parts[0].value != 0) {
        /* The line has named the exploration already. */
        const bool named =
            parts.count > 1 && other == NO_ROW &&
            strcmp(parts.parts->name, exploration_name(model->record->explored[model->row])) == 0;
        const retecs_named_value *const part = &parts.parts[named];
        const short_text amount = format_signed(part->value);
        if (!is_negligible(part->value, 10 * fabs(parts.parts->value)) &&
            text_width(part->name) + text_width(amount.text) + 4 <= room_right(at))
            say(at, DIM, " · %s %s", part->name, amount.text);
        if (other != NO_ROW && room_right(at) > 12)
            say(at, DIM, " vs %s", row_name_in(model, other, room_right(at) - 5).text);
    }
    put(at, TEXT, " ");
}
