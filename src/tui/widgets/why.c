#include "tui/widgets/why.h"

#include <math.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/what_if.h"
#include "explorer/moves.h"
#include "outside/outside.h"
#include "tui/widgets/changes.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/priority_parts.h"
#include "tui/widgets/why_schedule.h"
#include "tui/widgets/widgets.h"

/* These are heights, in lines. */
enum {
    USUAL_PARTS = 6,
    HEIGHT_FOR_BRIEF_METHOD = 5,
    HEIGHT_FOR_ROLE = 12,
    HEIGHT_FOR_OMISSION = 14,
    HEIGHT_FOR_GAPS = 18
};

/* These are widths, in cells. */
enum { WORDS_AROUND_NAME = 23, WIDTH_FOR_LABEL = 70, WIDTH_FOR_VERSUS = 13 };

static bool pane_in_sight;

/* Writes the priority as the sum of the policy's and of the exploration. */
static void put_priority_as_sum(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const size_t row = model->row;
    put(at, ACCENT, format_value(record->priority[row]).text);
    say(at, TEXT, " = policy %s", format_value(record->policy[row]).text);
    if (record->explored[row] == RETECS_GREEDY) {
        put(at, DIM, ", no exploration");
        return;
    }
    const double amount = exploration_amount(record, row);
    const char *const sign = amount < 0 ? "−" : "+";
    say(at, TEXT, " %s %s %s", sign, exploration_name(record, row),
        format_value(fabs(amount)).text);
}

/* Whether a test's priority depends on the other rows, which only an outside agent's is tested
 * for. */
static bool is_relative(const explorer_model *model) {
    return is_outside(model_settings(model)->agent) &&
           policy_is_relative(timeline_agent_before(model->shown_run->timeline),
                              &model->run->scene);
}

static bool has_parts(const explorer_model *model) {
    const retecs_described_agent described = agent_description(model_settings(model)->agent);
    return described.contrast || described.type.explain || !is_relative(model);
}

/* What fills in the agent's own reasons. NULL if it has none, or if the test is compared with
 * another, which those reasons know nothing of. */
static retecs_panel_filler *own_reasons(const explorer_model *model, size_t other) {
    if (other != NO_ROW)
        return NULL;
    return agent_description(model_settings(model)->agent).why;
}

bool draw_unexplainable(const explorer_model *model, pen *at) {
    if (!is_relative(model))
        return false;
    paragraph(at, WARNING,
              "This agent's priority for a test depends on the other rows, or on chance, so retecs "
              "cannot explain it.");
    return true;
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

/* Below the parts, it says how they were found: in full, in one line, or not at all, as the room
 * allows. */
static void draw_parts_and_method(const retecs_explanation *parts, bool against_average, pen *at,
                                  int lines) {
    const char *const base_name = against_average ? "average test" : "that one";
    char method[400] = "";
    text_append(method, sizeof method, "%s.", parts->method);
    if (against_average) {
        text_append(method, sizeof method,
                    " Each of the policy's parts is a difference from the average.");
    }

    const int lines_left = lines - paragraph_height(method, at->area.w);
    if (lines_left > (int)MIN(parts->count, USUAL_PARTS)) {
        draw_priority_parts(at, parts, base_name, lines_left);
        paragraph(at, DIM, "%s", method);
    } else if (against_average && lines >= HEIGHT_FOR_BRIEF_METHOD) {
        draw_priority_parts(at, parts, base_name, lines - 1);
        put_short(at, DIM, at->area.w, parts->method);
        next_line(at);
    } else {
        draw_priority_parts(at, parts, base_name, lines);
    }
}

/* Says in about `lines` lines what the policy went by, against row `other` or the average. */
static void draw_reasons(const explorer_model *model, size_t other, pen *at, int lines) {
    retecs_panel_filler *const why = own_reasons(model, other);
    if (why) {
        draw_agent_reasons(model, why, at, lines);
        return;
    }
    if (!has_parts(model)) {
        draw_unexplainable(model, at);
        return;
    }

    retecs_explanation parts;
    const char *const summary = model_settings(model)->agent->summary;
    if (split_priority(model, other, &parts)) {
        draw_parts_and_method(&parts, other == NO_ROW, at, lines);
    } else if (summary) {
        paragraph(at, DIM, "%s", summary);
    } else {
        paragraph(at, DIM, "All tests get the same from this policy.");
    }
}

static void draw_state(const explorer_model *model, pen *at) {
    const retecs_observation *const row = &model->record->rows[model->row];
    paragraph(at, DIM, "No priority yet. The state is:");
    for (size_t feature = 0; feature < STATE_H1 + model_settings(model)->history; feature++) {
        say(at, TEXT, " %-12s %s", state_feature_name(row, feature).text,
            format_feature(model, row, feature).text);
        next_line(at);
    }
    for (size_t i = 0; i < model->record->feature_count; i++) {
        const double value = scene_features(&model->run->scene, model->row)[i].value;
        say(at, TEXT, " %-12.24s %s", model->record->feature_names[i], format_value(value).text);
        next_line(at);
    }
}

/* Names the other test and its role. A role that has no room gets a line of its own, if the pane is
 * high enough. */
static void draw_compared_test(const explorer_model *model, compared_test against, pen *at) {
    const short_text role_text = short_format(", %s", against.role);
    const int role_width = text_width(role_text.text);
    const int whole_name = text_width(model_row_name(model, against.row));
    const int room = at->area.w - text_width("vs ");
    const int least_name = MIN(MIN(whole_name, room), NAME_IN_SENTENCE);

    put(at, DIM, "vs ");
    if (least_name + role_width <= room) {
        put(at, ACCENT, row_name_in(model, against.row, room_right(at) - role_width).text);
        put(at, DIM, role_text.text);
    } else {
        put(at, ACCENT, row_name_in(model, against.row, room_right(at)).text);
        if (at->area.h >= HEIGHT_FOR_ROLE) {
            next_line(at);
            say(at, DIM, "   %s", against.role);
        }
    }
    next_line(at);
}

/* How learning moved the selected test's priority. It is empty until the agent has learned. */
static short_text move_by_learning(const explorer_model *model) {
    if (model->at.phase != PHASE_LEARN || !settings_allow_learning(model_settings(model)))
        return (short_text){""};
    const double before = model->record->policy[model->row];
    const double after = model->record->learned[model->row];
    return short_format(" after learning %s → %s ", format_apart(before, after).text,
                        format_apart(after, before).text);
}

static void draw_footer(const explorer_model *model, rect inside) {
    const short_text move = move_by_learning(model);
    const char *const hint = model->at.against_test ? " v average " : " v versus ";
    pen at = bottom_edge(inside);
    if (text_width(hint) + text_width(move.text) <= inside.w)
        put(&at, KEY, hint);
    put_at_end(at, TEXT, move.text);
}

/* Says what the schedule did, where that is of interest. A low pane tells of a test that was left
 * out only if it was missed. */
static void describe_outcome(const explorer_model *model, size_t other, int height, char *text,
                             size_t size) {
    const bool left_out = model->at.phase >= PHASE_SCHEDULE && !model->record->rank[model->row];
    if (other != NO_ROW) {
        describe_contest(model, other, text, size);
    } else if (left_out && (selected_is_missed(model) || height >= HEIGHT_FOR_OMISSION)) {
        describe_omission(model, text, size);
    }
}

static void draw_explanation(const explorer_model *model, rect inside) {
    const compared_test against = compared_test_of(model);
    char outcome[400] = "";
    describe_outcome(model, against.row, inside.h, outcome, sizeof outcome);

    pen at = pen_in(inside);
    put_priority_as_sum(model, &at);
    next_line(&at);
    draw_nearest_change(model, &at);
    if (against.row != NO_ROW)
        draw_compared_test(model, against, &at);

    const int gap = inside.h >= HEIGHT_FOR_GAPS ? 1 : 0;
    at.y += gap;
    const int lines = room_below(&at) - paragraph_height(outcome, inside.w) - gap;
    draw_reasons(model, against.row, &at, lines);
    at.y += gap;

    if (outcome[0]) {
        const role style = selected_is_missed(model) ? FOUND : TEXT;
        paragraph(&at, style, "%s", outcome);
    }
}

rect draw_pane_about_test(const explorer_model *model, rect area, const char *title) {
    if (model->row == NO_ROW)
        return draw_pane(area, "%s", title);
    const abridged name = row_name_in(model, model->row, area.w - WORDS_AROUND_NAME);
    return draw_pane(area, "%s: %s", title, name.text);
}

void draw_why_pane(const explorer_model *model, rect area) {
    const rect inside = draw_pane_about_test(model, area, "Why this priority");
    pane_in_sight = inside.h > 0;
    if (draw_absence(model, inside))
        return;
    if (model->at.phase < PHASE_PRIORITIZE) {
        pen at = pen_in(inside);
        draw_state(model, &at);
        return;
    }
    draw_explanation(model, inside);
    draw_footer(model, inside);
}

bool why_pane_in_sight(void) {
    return pane_in_sight;
}

void why_pane_forget(void) {
    pane_in_sight = false;
}

/* The largest part, or the next one if the largest is the exploration, which the line has named
 * already. */
static const retecs_named_value *part_to_name(const explorer_model *model, size_t other,
                                              const retecs_explanation *parts) {
    const retecs_named_value *const largest = &parts->parts[0];
    if (parts->count < 2 || other != NO_ROW)
        return largest;
    const char *const exploration = exploration_name(model->record, model->row);
    return strcmp(largest->name, exploration) == 0 ? &parts->parts[1] : largest;
}

static void put_main_part(const explorer_model *model, size_t other, pen *at) {
    if (own_reasons(model, other) || !has_parts(model))
        return;
    retecs_explanation parts;
    if (!split_priority(model, other, &parts))
        return;
    const double largest = fabs(parts.parts[0].value);
    if (largest == 0)
        return;

    const retecs_named_value *const part = part_to_name(model, other, &parts);
    const short_text amount = format_signed(part->value);
    const int width = text_width(" · ") + text_width(part->name) + 1 + text_width(amount.text);
    if (!is_negligible(part->value, 10 * largest) && width <= room_right(at))
        say(at, DIM, " · %s %s", part->name, amount.text);

    if (other != NO_ROW && room_right(at) >= WIDTH_FOR_VERSUS) {
        const int name_width = room_right(at) - text_width(" vs ") - 1;
        say(at, DIM, " vs %s", row_name_in(model, other, name_width).text);
    }
}

static void put_omission(const explorer_model *model, pen *at) {
    const short_text omission = short_format(" · %s", omission_in_brief(model).text);
    if (text_width(omission.text) <= room_right(at))
        put(at, FOUND, omission.text);
}

void draw_why_line(const explorer_model *model, pen *at) {
    if (model->row == NO_ROW && model->test != NO_NAME) {
        const abridged name = test_name_in(model, model->test, room_right(at) - WORDS_AROUND_NAME);
        say(at, DIM, " %s is not in this cycle ", name.text);
    }
    if (model->row == NO_ROW || model->at.phase < PHASE_PRIORITIZE)
        return;

    const char *const label = at->area.w >= WIDTH_FOR_LABEL ? " ▸ priority " : " ▸ ";
    put(at, DIM, label);
    put_priority_as_sum(model, at);

    const size_t other = compared_test_of(model).row;
    if (other == NO_ROW && selected_is_missed(model)) {
        put_omission(model, at);
    } else {
        put_main_part(model, other, at);
    }
    put(at, TEXT, " ");
}
