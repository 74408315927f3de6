#include "tui/widgets/priority_parts.h"

#include <math.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/explanation.h"
#include "tui/widgets/widgets.h"

enum { LEAST_NAME = 10, AMOUNT_WIDTH = 9, LONGEST_BAR = 24 };

typedef struct {
    size_t listed; /* how many parts get a line of their own */
    double rest;   /* the sum of the others */
    int name_width;
    double largest; /* the size of an amount whose bar is full */
    number_scale digits;
} parts_layout;

const char *exploration_name(const retecs_record *record, size_t row) {
    static const char *const causes[] = {"exploration", "tie-break", "noise", "random pick",
                                         "bonus"};
    const uint8_t explored = record->explored[row];
    return explored < COUNT_OF(causes) ? causes[explored] : "exploration";
}

double exploration_amount(const retecs_record *record, size_t row) {
    return record->priority[row] - record->policy[row];
}

static void sort_largest_first(retecs_explanation *explanation) {
    retecs_named_value *const parts = explanation->parts;
    for (size_t i = 1; i < explanation->count; i++) {
        const retecs_named_value part = parts[i];
        size_t place = i;
        while (place > 0 && fabs(part.value) > fabs(parts[place - 1].value)) {
            parts[place] = parts[place - 1];
            place--;
        }
        parts[place] = part;
    }
}

/* A group's number says little, so a part's name gets its meaning too, as in "dur 2 short". */
static void name_groups(const explorer_model *model, retecs_explanation *parts) {
    const retecs_observation *const row = &model->record->rows[model->row];
    for (size_t feature = 0; feature < MIN(STATE_H1, parts->count); feature++) {
        retecs_named_value *const part = &parts->parts[feature];
        if (strcmp(part->name, state_feature_name(row, feature).text) != 0)
            continue;
        const short_text group = format_feature(model, row, feature);
        const short_text name = short_format("%.3s %s", part->name, group.text);
        *part = named_value(name.text, part->value);
    }
}

static void drop_parts_of_zero(retecs_explanation *parts) {
    sort_largest_first(parts);
    while (parts->count && parts->parts[parts->count - 1].value == 0)
        parts->count--;
}

static void add_exploration(const explorer_model *model, size_t other, retecs_explanation *parts) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    const double amount = exploration_amount(record, row);
    if (other == NO_ROW) {
        if (parts->count && record->priority[row] != record->policy[row])
            explanation_add(parts, exploration_name(record, row), amount);
        return;
    }

    parts->base = record->priority[other];
    if (model_settings(model)->agent->explore)
        explanation_add(parts, "exploration", amount - exploration_amount(record, other));
}

bool split_priority(const explorer_model *model, size_t other, retecs_explanation *parts) {
    const void *const agent = timeline_agent_before(model->shown_run->timeline);
    const size_t against = other == NO_ROW ? AVERAGE_ROW : other;
    if (!explain_against(agent, &model->run->scene, model->record->policy, model->row, against,
                         parts))
        return false;

    if (model->run->scale.discrete)
        name_groups(model, parts);
    const retecs_agent_type *const type = model_settings(model)->agent;
    const bool ignores_state = type->flags & RETECS_IGNORES_STATE;
    if (ignores_state && !type->explain)
        drop_parts_of_zero(parts);
    add_exploration(model, other, parts);
    sort_largest_first(parts);
    return parts->count > 0;
}

/* The base takes a line, and so does the sum of the rest if there is one. */
static size_t parts_that_fit(size_t count, int lines) {
    if ((int)count < lines)
        return count;
    return (size_t)CLAMP(lines - 2, 1, (int)count);
}

static parts_layout lay_out(const retecs_explanation *parts, const char *base_name, int width,
                            int lines) {
    parts_layout layout = {.listed = parts_that_fit(parts->count, lines)};
    for (size_t i = layout.listed; i < parts->count; i++)
        layout.rest += parts->parts[i].value;

    int widest = text_width(base_name);
    for (size_t i = 0; i < layout.listed; i++) {
        const int name_width = text_width(parts->parts[i].name);
        widest = MAX(widest, name_width);
    }
    const int room_for_names = MAX(width - AMOUNT_WIDTH - 1, LEAST_NAME);
    layout.name_width = CLAMP(widest, LEAST_NAME, room_for_names);

    layout.largest = MAX(fabs(parts->parts[0].value), fabs(layout.rest));
    const double reference = layout.largest > 0 ? layout.largest : parts->base;
    layout.digits = scale_of(&reference, 1);
    return layout;
}

/* The base has the same digits as the parts, unless it is too large for them. */
static void draw_base(pen *at, const parts_layout *layout, const char *name, double base) {
    const bool fits_scale = fabs(base) < 10 * pow(10, layout->digits.exponent);
    const short_text amount = fits_scale ? format_scaled(layout->digits, base) : format_value(base);
    at->x++;
    put_left(at, DIM, layout->name_width, name);
    put_right(at, TEXT, AMOUNT_WIDTH, amount.text);
    next_line(at);
}

static void draw_part(pen *at, const parts_layout *layout, const char *name, double amount) {
    const bool is_zero = rounds_to_zero(layout->digits, amount);
    const role name_style = is_zero ? DIM : TEXT;
    role style = amount > 0 ? POSITIVE : NEGATIVE;
    if (is_zero)
        style = DIM;

    at->x++;
    put_left(at, name_style, layout->name_width, name);
    put_right(at, style, AMOUNT_WIDTH, format_scaled_signed(layout->digits, amount).text);
    at->x++;
    if (!is_zero)
        draw_bar(at, style, MIN(room_right(at), LONGEST_BAR), fabs(amount) / layout->largest);
    next_line(at);
}

void draw_priority_parts(pen *at, const retecs_explanation *parts, const char *base_name,
                         int lines) {
    const parts_layout layout = lay_out(parts, base_name, at->area.w, lines);
    draw_base(at, &layout, base_name, parts->base);
    for (size_t i = 0; i < layout.listed; i++)
        draw_part(at, &layout, parts->parts[i].name, parts->parts[i].value);
    if (layout.listed < parts->count) {
        const short_text name = short_format("%zu more", parts->count - layout.listed);
        draw_part(at, &layout, name.text, layout.rest);
    }
}
