#include "tui/widgets/phase.h"

#include <math.h>

#include "agents/player.h"
#include "engine/metrics.h"
#include "engine/schedule/scheduler.h"
#include "tui/app.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/summary.h"
#include "tui/widgets/test_table.h"
#include "tui/widgets/widgets.h"

enum { SUMMARY_LINES = 2, MOST_UPDATE_LINES = 6, LEAST_FOR_WORDS = 14, LEAST_FOR_BOTH = 27 };

static void tell_observe(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_settings *const settings = model_settings(model);
    size_t failed_last = 0;
    size_t unknown = 0;
    for (size_t row = 0; row < record->count; row++) {
        unknown += !record->rows[row].past.runs;
        failed_last += record->rows[row].past.runs && record->rows[row].past.results & 1;
    }
    paragraph(at, TEXT,
              "Each test becomes a state: duration, recency and its last %s. Of %s, %zu failed "
              "last time and %zu %s no known past (? counts as failed).",
              counted(settings->history, "result").text, counted(record->count, "test").text,
              failed_last, unknown, unknown == 1 ? "has" : "have");
}

static void tell_prioritize(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_scene *const scene = &model->run->scene;
    size_t picks = 0;
    for (size_t row = 0; row < record->count; row++)
        picks += record->explored[row] == RETECS_RANDOM_PICK;
    const double highest = record->priority[record->order[0]];
    const double lowest = record->priority[record->order[record->count - 1]];
    wording exploring = agent_words(model);
    if (!exploring.text[0] && picks) {
        text_append(exploring.text, sizeof exploring.text, "It made %s (*).",
                    counted(picks, "random pick").text);
    }
    paragraph(at, TEXT, "%s, the %s agent gave priorities from %s down to %s. %s",
              scene->verdicts ? "Seeing the verdicts" : "Without seeing this cycle's verdicts",
              scene->settings->agent->name, format_apart(highest, lowest).text,
              format_apart(lowest, highest).text, exploring.text);
}

static wording max_wait_words(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    const wait_shortfall shortfall =
        turns_shortfall(&model->run->turns, model->record, settings, NULL);
    wording words = {""};
    if (model->run->turns.count) {
        text_append(words.text, sizeof words.text, " Max-wait reserved time for %s (»).",
                    counted(model->run->turns.count, "test").text);
    }
    if (!shortfall.late)
        return words;
    text_append(words.text, sizeof words.text, " Max-wait %zu is not kept: %s found no room.",
                settings->max_wait, counted(shortfall.late, "overdue test").text);
    shortfall_explain(&shortfall, settings->max_wait, words.text, sizeof words.text);
    return words;
}

static void tell_schedule(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const retecs_settings *const settings = model_settings(model);
    const short_text workers = short_format(" on each of %zu workers", settings->workers);
    paragraph(at, TEXT,
              "All tests would take %s; the budget is %s%s. %s %zu from the top, then %zu from "
              "below the cut-off, and left out %zu.%s",
              format_time(model->history, model->run->scene.total_duration).text,
              format_time(model->history, metrics->budget).text,
              settings->workers > 1 ? workers.text : "",
              model->history->ran
                  ? "The pipeline ran"
                  : short_format("'%s' took", scheduler_name_at(settings->scheduler)).text,
              metrics->cutoff, metrics->scheduled - metrics->cutoff,
              metrics->tests - metrics->scheduled, max_wait_words(model).text);
}

static void tell_execute(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    if (!metrics->failures) {
        paragraph(at, TEXT,
                  "%zu of %s ran. None fails (m = 0), so NAPFD is 1 by definition; the headline "
                  "mean leaves this cycle out.",
                  metrics->scheduled, counted(metrics->tests, "test").text);
        return;
    }
    if (!metrics->detected) {
        paragraph(at, TEXT, "%s ran and found 0 of %s: p = 0/%zu and R = 0, so NAPFD = 0.",
                  counted(metrics->scheduled, "test").text,
                  counted(metrics->failures, "failure").text, metrics->failures);
        return;
    }
    const napfd_terms terms = napfd_terms_of(metrics, model_settings(model)->napfd);
    paragraph(at, TEXT, "Found p = %zu/%zu of the failures; ranks sum to R = %zu; m = %zu, n = %s.",
              metrics->detected, metrics->failures, metrics->rank_sum, terms.faults,
              counted(terms.tests, "test").text);
    const short_text sum =
        short_format("= %.3f − %.3f + %.3f = ", terms.found, terms.lateness, terms.centring);
    put(at, TEXT, "NAPFD = p − R/(m×n) + p/(2n) ");
    if (text_width(sum.text) + text_width("0.000") > room_right(at))
        next_line(at);
    put(at, TEXT, sum.text);
    say(at, ACCENT, "%.3f", metrics->napfd);
}

static void tell_reward(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    double sums[STATUS_COUNT] = {0};
    size_t counts[STATUS_COUNT] = {0};
    size_t rewarded = 0;
    for (size_t row = 0; row < record->count; row++) {
        sums[status_of(record, row)] += record->reward[row];
        counts[status_of(record, row)]++;
        rewarded += record->reward[row] != 0;
    }
    char means[200] = "";
    for (row_status which = 0; which < STATUS_COUNT; which++) {
        if (counts[which]) {
            text_append(means, sizeof means, "%s%s %s", means[0] ? ", " : "",
                        look_of_status(which).word,
                        format_value(sums[which] / (double)counts[which]).text);
        }
    }
    paragraph(at, TEXT,
              "Judging only by the tests that ran, '%.40s' rewarded %zu of %s. Mean reward: %s.",
              model_settings(model)->reward, rewarded, counted(record->count, "test").text, means);
}

static void tell_learn(const explorer_model *model, pen *at) {
    enum { MOST_NAMED = 4 };
    const retecs_record *const record = model->record;
    const retecs_agent_type *const agent = model_settings(model)->agent;
    size_t top[MOST_NAMED + 1];
    size_t named = 0;
    size_t moved = 0;
    for (size_t row = 0; row < record->count; row++) {
        const double change = fabs(record->learned[row] - record->policy[row]);
        if (!(change > 0))
            continue;
        moved++;
        size_t place = named;
        for (; place > 0 &&
               change > fabs(record->learned[top[place - 1]] - record->policy[top[place - 1]]);
             place--)
            top[place] = top[place - 1];
        top[place] = row;
        named += named < MOST_NAMED;
    }
    if (is_played(model_settings(model))) {
        paragraph(at, TEXT, "You were the agent here, so the learning is yours.");
        return;
    }
    if (!moved && agent_shows_update(model)) {
        paragraph(at, TEXT,
                  "The %s agent took in %s. What it holds can change while its policy, as here, "
                  "gives the same priorities.",
                  agent->name, counted(record->count, "reward").text);
        return;
    }
    if (!moved) {
        paragraph(at, TEXT,
                  settings_learn(model_settings(model))
                      ? "The %s agent took in %s, but none of this cycle's priorities moved."
                      : "The %s agent learns nothing from its %s: its rule is fixed.",
                  agent->name, counted(record->count, "reward").text);
        return;
    }
    say(at, TEXT, "Learning from %s moved %zu of the policy's priorities. Moved most:",
        counted(record->count, "reward").text, moved);
    next_line(at);
    for (size_t i = 0; i < named; i++) {
        const size_t row = top[i];
        const short_text move = short_format(
            " %s → %s   ", format_apart(record->policy[row], record->learned[row]).text,
            format_apart(record->learned[row], record->policy[row]).text);
        const int name_width = MIN(text_width(model_row_name(model, row)), MAX(at->area.w / 4, 22));
        if (i && name_width + text_width(move.text) - 3 > room_right(at))
            break;
        put_row_name(at, TEXT, name_width, model, row);
        put(at, record->learned[row] > record->policy[row] ? POSITIVE : NEGATIVE, move.text);
    }
}

static bool shows_summary(const explorer_model *model) {
    return model->at.phase == PHASE_LEARN && !model->at.in_update;
}

static void tell_update(const explorer_model *model, size_t row, const wording *update, pen *at) {
    put_row_name(at, ACCENT, MIN(text_width(model_row_name(model, row)), MAX(at->area.w / 4, 22)),
                 model, row);
    put(at, TEXT, ": ");
    paragraph(at, TEXT, "%s", update->text);
}

static int lines_for(const explorer_model *model, size_t row, int width) {
    const wording update = agent_update(model, row);
    pen measure = pen_in((rect){.w = width - 1});
    if (update.text[0])
        tell_update(model, row, &update, &measure);
    return measure.y;
}

/* No fewer than the first test needs, so that the table seldom shifts as the selection moves. */
static int update_lines(const explorer_model *model, int width) {
    const int selected = lines_for(model, model->row, width);
    const int first = lines_for(model, model->record->order[0], width);
    return CLAMP(MAX(selected, first), SUMMARY_LINES, MOST_UPDATE_LINES);
}

/* A finished cycle lists the phases only where lines are plenty. */
int phase_height(const explorer_model *model, rect room) {
    if (shows_summary(model))
        return (room.h >= LEAST_FOR_BOTH) + summary_height(room.w);
    int words = room.w < 70 ? 2 * SUMMARY_LINES : SUMMARY_LINES;
    if (agent_shows_update(model))
        words = update_lines(model, room.w) + (room.h >= LEAST_FOR_BOTH ? SUMMARY_LINES : 0);
    /* Above a lesson's box, a small cycle still leaves room for them. */
    const int table = (int)MIN(model->history->widest, LEAST_FOR_WORDS) + TABLE_FRAME - 1;
    return room.h >= LEAST_FOR_WORDS || 1 + words + table <= room.h ? 1 + words : 1;
}

static void click_phase(app *self, size_t phase) {
    self->model->at.phase = phase;
    self->model->at.in_update = true;
}

/* Where all the names do not fit, the others shrink to their numbers. */
static void draw_phase_names(const explorer_model *model, pen *at) {
    enum { WIDTH_FOR_NAMES = 60 };
    for (size_t phase = 0; phase < PHASE_COUNT; phase++) {
        const bool here = phase == model->at.phase && !shows_summary(model);
        const bool passed = phase < model->at.phase && !shows_summary(model);
        short_text label = short_format(here ? "[%s]" : "%s", phase_name_at(phase));
        if (!here && at->area.w < WIDTH_FOR_NAMES)
            label = short_format("%zu", phase + 1);
        if (phase)
            put(at, DIM, " › ");
        if (here) {
            put(at, ACCENT, label.text);
        } else {
            put(at, passed ? TEXT : DIM, label.text);
        }
        on_click(just_written(at, text_width(label.text)), click_phase, phase, 0);
    }
    next_line(at);
}

void draw_phase(const explorer_model *model, rect area) {
    static void (*const tellers[PHASE_COUNT])(const explorer_model *, pen *) = {
        tell_observe, tell_prioritize, tell_schedule, tell_execute, tell_reward, tell_learn};
    const bool with_names = !shows_summary(model) || area.h > summary_height(area.w);
    cut_left(&area, 1);
    pen at = pen_in(area);
    if (with_names)
        draw_phase_names(model, &at);
    if (shows_summary(model)) {
        draw_summary(model, &at);
        return;
    }
    const wording update = agent_update(model, model->row);
    if (update.text[0]) { /* short of room, it takes the summary's place */
        const int lines = update_lines(model, area.w + 1);
        if (room_below(&at) >= lines + SUMMARY_LINES)
            tell_learn(model, &at);
        if (at.x)
            next_line(&at);
        tell_update(model, model->row, &update, &at);
    } else {
        tellers[model->at.phase](model, &at);
    }
    if (model->at.phase == PHASE_PRIORITIZE)
        return; /* there the agent's words are part of the paragraph */
    if (at.x)
        next_line(&at);
    paragraph(&at, TEXT, "%s", agent_words(model).text);
}
