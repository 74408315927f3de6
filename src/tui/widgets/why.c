#include "tui/widgets/why.h"

#include <math.h>
#include <string.h>

#include "engine/description.h"
#include "engine/scheduler.h"
#include "engine/what_if.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/widgets.h"

static const void *deciding_agent(const explorer_model *model) {
    return timeline_agent_before(model->current->timeline);
}

static void draw_split(const explorer_model *model, pen *at) {
    static const char *const causes[] = {"", "tie-break", "noise", "random pick", "curiosity"};
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const double exploration = record->priority[row] - record->policy[row];
    put(at, ACCENT, format_value(record->priority[row]).text);
    say(at, TEXT, " = policy %s", format_value(record->policy[row]).text);
    if (record->explored[row] == RETECS_GREEDY)
        put(at, DIM, ", no exploration");
    else
        say(at, TEXT, " %s %s %s", exploration < 0 ? "−" : "+", causes[record->explored[row]],
            format_value(fabs(exploration)).text);
}

/* The parts come largest first. */
static bool explain(const explorer_model *model, retecs_explanation *parts) {
    const retecs_agent_type *const agent = model_settings(model)->agent;
    *parts = (retecs_explanation){0};
    if (agent->explain) agent->explain(deciding_agent(model), &model->run->scene, model->row, parts);
    for (size_t i = 1; i < parts->count; i++) {
        const retecs_named_value part = parts->parts[i];
        size_t place = i;
        for (; place > 0 && fabs(part.value) > fabs(parts->parts[place - 1].value); place--)
            parts->parts[place] = parts->parts[place - 1];
        parts->parts[place] = part;
    }
    return parts->count > 0;
}

static void draw_part(pen *at, int name_width, const char *name, double amount, double largest) {
    const role style = fabs(amount) < 5e-4 ? DIM : amount > 0 ? POSITIVE : NEGATIVE;
    at->x++;
    put_left(at, style == DIM ? DIM : TEXT, name_width, name);
    put_right(at, style, 8, format_signed(amount).text);
    at->x++;
    draw_bar(at, style, MIN(room_right(at), 24), fabs(amount) / largest);
    next_line(at);
}

/* What does not fit in `lines` is summed, so that the parts on screen always add up. */
static void draw_parts(pen *at, const retecs_explanation *parts, int lines) {
    int name_width = 10;
    for (size_t i = 0; i < parts->count; i++) name_width = MAX(name_width, text_width(parts->parts[i].name));
    if (parts->reference) {
        at->x++;
        put_left(at, DIM, name_width, "reference");
        put_right(at, TEXT, 8, short_format("%.3f", parts->base).text);
        next_line(at);
        lines--;
    }
    const size_t shown = (int)parts->count <= lines ? parts->count : (size_t)MAX(lines - 1, 1);
    const double largest = MAX(fabs(parts->parts[0].value), 0.1);
    double rest = 0;
    for (size_t i = 0; i < parts->count; i++) {
        if (i < shown)
            draw_part(at, name_width, parts->parts[i].name, parts->parts[i].value, largest);
        else
            rest += parts->parts[i].value;
    }
    if (shown < parts->count)
        draw_part(at, name_width, short_format("%zu more", parts->count - shown).text, rest, largest);
}

static bool left_out(const explorer_model *model) {
    return model->at.phase >= PHASE_SCHEDULE && !model->record->rank[model->row];
}

static bool is_missed(const explorer_model *model) {
    return model->at.phase >= PHASE_EXECUTE && fate_of(model->record, model->row) == FATE_MISSED;
}

/* Rounded up, so that the priority named is enough. */
static short_text format_needed(double needed) {
    return format_value(fabs(needed) < 10 ? ceil(needed * 1000) / 1000 : needed);
}

static void describe_omission(const explorer_model *model, char *text, size_t size) {
    const retecs_record *const record = model->record;
    const size_t row = model->row, scheduler = model_settings(model)->scheduler;
    const short_text time = format_time(model->history, record->rows[row].duration);
    snprintf(text, size, "%s: ", is_missed(model) ? "Missed" : "Left out");
    if (model->history->ran) {
        text_append(text, size, "the pipeline reported no result for it.");
        return;
    }
    const double needed = priority_needed(model->run, (uint32_t)row);
    if (isinf(needed)) {
        text_append(text, size,
                    "it takes %s, more than the whole budget of %s. No priority would have got it scheduled.",
                    time.text, format_time(model->history, record->metrics.budget).text);
        return;
    }
    if (scheduler != scheduler_by_order(scheduler))
        text_append(text, size, "others gave more priority for the time it takes (%s).", time.text);
    else if (strcmp(scheduler_name_at(scheduler), "cut") == 0 && record->position[row] > record->metrics.cutoff + 1)
        text_append(text, size, "at position %u, it was below the cut-off.", record->position[row]);
    else
        text_append(text, size, "too little time was left at position %u.", record->position[row]);
    text_append(text, size, " It needed a priority above %s.", format_needed(needed).text);
    if (record->policy[row] > needed) text_append(text, size, " Without exploration it had that.");
}

bool draw_absence(const explorer_model *model, rect area) {
    if (model->row != NO_ROW) return false;
    pen at = pen_in(area);
    if (model->test == NO_NAME)
        paragraph(&at, DIM, "No test is selected.");
    else
        paragraph(&at, DIM, "%s is not in this cycle.", test_name_in(model, model->test, area.w).text);
    return true;
}

static void draw_policy(const explorer_model *model, pen *at, int lines) {
    const retecs_agent_type *const agent = model_settings(model)->agent;
    retecs_explanation parts;
    retecs_panel_filler *const why = agent_description(agent).why;
    if (why) {
        draw_agent_reasons(model, why, at, lines);
    } else if (!explain(model, &parts)) {
        paragraph(at, DIM, "%s", agent->summary);
    } else {
        char method[400] = "";
        text_append(method, sizeof method, "%s%s%s.", parts.method, parts.reference ? " against " : "",
                    parts.reference ? parts.reference : "");
        pen measure = pen_in((rect){.w = at->area.w});
        paragraph(&measure, DIM, "%s", method);
        const int method_lines = lines - measure.y > (int)MIN(parts.count, 6) ? measure.y : lines > 3;
        draw_parts(at, &parts, lines - method_lines);
        pen note = pen_in((rect){at->area.x, at->area.y + at->y, at->area.w, MIN(method_lines, room_below(at))});
        paragraph(&note, DIM, "%s", method);
        at->y += method_lines;
    }
}

void draw_why_pane(const explorer_model *model, rect area) {
    rect inside = draw_box(area, "Why this priority%s%s", model->row == NO_ROW ? "" : ": ",
                           model->row == NO_ROW ? "" : row_name_in(model, model->row, area.w - 23).text);
    if (draw_absence(model, inside)) return;
    const retecs_record *const record = model->record;
    pen at = pen_in(inside);
    if (model->at.phase < PHASE_PRIORITIZE) {
        paragraph(&at, DIM, "No priority yet. The state is:");
        for (size_t feature = 0; feature < FEATURE_H1 + model_settings(model)->history; feature++, next_line(&at))
            say(&at, TEXT, " %-12s %s", state_feature_name(&record->rows[model->row], feature).text,
                format_value(state_feature(&record->rows[model->row], feature)).text);
        return;
    }
    char omission[400] = "";
    pen measure = pen_in((rect){.w = inside.w});
    if (left_out(model) && (is_missed(model) || inside.h >= 14)) {
        describe_omission(model, omission, sizeof omission);
        paragraph(&measure, TEXT, "%s", omission);
    }
    const int gap = inside.h >= 18;
    draw_split(model, &at);
    next_line(&at);
    at.y += gap;
    draw_policy(model, &at, room_below(&at) - measure.y - gap);
    at.y += gap;
    if (omission[0]) paragraph(&at, is_missed(model) ? MISSED : TEXT, "%s", omission);
    if (model->at.phase == PHASE_LEARN && model_settings(model)->agent->learn)
        put_at_end(box_bottom(inside), TEXT,
                   short_format(" after learning %s → %s ", format_value(record->policy[model->row]).text,
                                format_value(record->learned[model->row]).text)
                       .text);
}

void draw_why_line(const explorer_model *model, pen *at) {
    if (model->row == NO_ROW && model->test != NO_NAME)
        say(at, DIM, " %s is not in this cycle ", test_name_in(model, model->test, room_right(at) - 23).text);
    if (model->row == NO_ROW || model->at.phase < PHASE_PRIORITIZE) return;
    put_at_end(*at, KEY, " y why ");
    at->area.w -= 8;
    put(at, TEXT, " ");
    draw_split(model, at);
    retecs_explanation parts;
    if (is_missed(model)) {
        const double needed = priority_needed(model->run, (uint32_t)model->row);
        put(at, MISSED,
            isinf(needed) ? " · longer than the budget"
                          : short_format(" · needed above %s", format_needed(needed).text).text);
    } else if (explain(model, &parts)) {
        say(at, DIM, " · %s %s", parts.parts[0].name, format_signed(parts.parts[0].value).text);
    }
    put(at, TEXT, " ");
}
