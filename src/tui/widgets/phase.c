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

enum {
    WORDS_LINES = 2, /* what the words on a phase take, unless the screen is narrow */
    MOST_UPDATE_LINES = 6,
    HEIGHT_FOR_WORDS = 14,
    ROOMY_HEIGHT = 27,
    NARROW_WIDTH = 70,
    WIDTH_FOR_PHASE_NAMES = 60,
    USUAL_NAME_WIDTH = 22,
    MOST_NAMED = 4
};

static void tell_observe(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    size_t failed_before = 0;
    size_t unknown = 0;
    for (size_t row = 0; row < record->count; row++) {
        const retecs_past *const past = &record->rows[row].past;
        if (!past->runs) {
            unknown++;
        } else if (past->results & 1) {
            failed_before++;
        }
    }

    const short_text results = counted(model_settings(model)->history, "result");
    const char *const verb = unknown == 1 ? "has" : "have";
    paragraph(at, TEXT,
              "Each test becomes a state: duration, recency and its last %s. Of %s, %zu failed "
              "last time and %zu %s no known past (? counts as failed).",
              results.text, counted(record->count, "test").text, failed_before, unknown, verb);
}

/* The agent's own words, or else how many random picks it made, if any. */
static wording exploration_words(const explorer_model *model) {
    wording words = agent_words(model);
    if (words.text[0])
        return words;

    size_t picks = 0;
    for (size_t row = 0; row < model->record->count; row++) {
        if (model->record->explored[row] == RETECS_RANDOM_PICK)
            picks++;
    }
    if (picks) {
        text_append(words.text, sizeof words.text, "It made %s (*).",
                    counted(picks, "random pick").text);
    }
    return words;
}

static void tell_prioritize(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_scene *const scene = &model->run->scene;
    const double highest = record->priority[record->order[0]];
    const double lowest = record->priority[record->order[record->count - 1]];
    const wording exploration = exploration_words(model);
    const char *const opening =
        scene->verdicts ? "Seeing the verdicts" : "Without seeing this cycle's verdicts";
    paragraph(at, TEXT, "%s, the %s agent gave priorities from %s down to %s. %s", opening,
              scene->settings->agent->name, format_apart(highest, lowest).text,
              format_apart(lowest, highest).text, exploration.text);
}

static wording max_wait_words(const explorer_model *model) {
    const retecs_settings *const settings = model_settings(model);
    const wait_turns *const turns = &model->run->turns;
    wording words = {""};
    if (turns->count) {
        text_append(words.text, sizeof words.text, " Max-wait reserved time for %s (»).",
                    counted(turns->count, "test").text);
    }

    const wait_shortfall shortfall = turns_shortfall(turns, model->record, settings, NULL);
    if (shortfall.late) {
        text_append(words.text, sizeof words.text, " Max-wait %zu is not kept: %s found no room.",
                    settings->max_wait, counted(shortfall.late, "overdue test").text);
        shortfall_explain(&shortfall, settings->max_wait, words.text, sizeof words.text);
    }
    return words;
}

static short_text who_scheduled(const explorer_model *model) {
    if (model->history->ran)
        return short_format("The pipeline ran");
    return short_format("'%s' took", scheduler_name_at(model_settings(model)->scheduler));
}

static void tell_schedule(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const size_t workers = model_settings(model)->workers;
    const short_text total = format_time(model->history, model->run->scene.total_duration);
    const short_text budget = format_time(model->history, metrics->budget);
    short_text per_worker = {""};
    if (workers > 1)
        per_worker = short_format(" on each of %zu workers", workers);

    const size_t back_filled = metrics->scheduled - metrics->cutoff;
    const size_t left_out = metrics->tests - metrics->scheduled;
    paragraph(at, TEXT,
              "All tests would take %s; the budget is %s%s. %s %zu from the top, then %zu from "
              "below the cut-off, and left out %zu.%s",
              total.text, budget.text, per_worker.text, who_scheduled(model).text, metrics->cutoff,
              back_filled, left_out, max_wait_words(model).text);
}

static void work_out_napfd(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const napfd_terms terms = napfd_terms_of(metrics, model_settings(model)->napfd);
    paragraph(at, TEXT, "Found p = %zu/%zu of the failures; ranks sum to R = %zu; m = %zu, n = %s.",
              metrics->detected, metrics->failures, metrics->rank_sum, terms.failures,
              counted(terms.tests, "test").text);

    const short_text sum =
        short_format("= %.3f − %.3f + %.3f = ", terms.found, terms.lateness, terms.centring);
    put(at, TEXT, "NAPFD = p − R/(m×n) + p/(2n) ");
    if (text_width(sum.text) + text_width("0.000") > room_right(at))
        next_line(at);
    put(at, TEXT, sum.text);
    say(at, ACCENT, "%.3f", metrics->napfd);
}

static void tell_execute(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    if (!metrics->failures) {
        paragraph(at, TEXT,
                  "%zu of %s ran. None fails (m = 0), so NAPFD is 1 by definition; the headline "
                  "mean leaves this cycle out.",
                  metrics->scheduled, counted(metrics->tests, "test").text);
    } else if (!metrics->detected) {
        paragraph(at, TEXT, "%s ran and found 0 of %s: p = 0/%zu and R = 0, so NAPFD = 0.",
                  counted(metrics->scheduled, "test").text,
                  counted(metrics->failures, "failure").text, metrics->failures);
    } else {
        work_out_napfd(model, at);
    }
}

static void tell_reward(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    double sums[STATUS_COUNT] = {0};
    size_t counts[STATUS_COUNT] = {0};
    size_t rewarded = 0;
    for (size_t row = 0; row < record->count; row++) {
        const row_status status = status_of(record, row);
        sums[status] += record->reward[row];
        counts[status]++;
        if (record->reward[row] != 0)
            rewarded++;
    }

    char means[200] = "";
    const char *separator = "";
    for (row_status status = 0; status < STATUS_COUNT; status++) {
        if (!counts[status])
            continue;
        const double mean = sums[status] / (double)counts[status];
        text_append(means, sizeof means, "%s%s %s", separator, look_of_status(status).word,
                    format_value(mean).text);
        separator = ", ";
    }
    paragraph(at, TEXT,
              "Judging only by the tests that ran, '%.40s' rewarded %zu of %s. Mean reward: %s.",
              model_settings(model)->reward, rewarded, counted(record->count, "test").text, means);
}

/* The rows whose priorities learning moved. */
typedef struct {
    size_t count;
    /* These moved most, the furthest first. The last place is for one that is pushed out. */
    size_t furthest[MOST_NAMED + 1];
} moved_rows;

static double size_of_move(const retecs_record *record, size_t row) {
    return fabs(record->learned[row] - record->policy[row]);
}

static moved_rows find_moved_rows(const retecs_record *record) {
    moved_rows moved = {0};
    for (size_t row = 0; row < record->count; row++) {
        const double size = size_of_move(record, row);
        if (!(size > 0))
            continue;
        size_t place = MIN(moved.count, MOST_NAMED);
        while (place > 0 && size > size_of_move(record, moved.furthest[place - 1])) {
            moved.furthest[place] = moved.furthest[place - 1];
            place--;
        }
        moved.furthest[place] = row;
        moved.count++;
    }
    return moved;
}

/* Within a sentence, a name may take a quarter of a long line. */
static int name_width(const explorer_model *model, size_t row, const pen *at) {
    const int whole = text_width(model_row_name(model, row));
    const int most = MAX(at->area.w / 4, USUAL_NAME_WIDTH);
    return MIN(whole, most);
}

/* Names the row that moved most, and the next ones while they fit on the line. */
static void put_furthest_moves(const explorer_model *model, const moved_rows *moved, pen *at) {
    enum { GAP = 3 };
    for (size_t i = 0; i < MIN(moved->count, MOST_NAMED); i++) {
        const size_t row = moved->furthest[i];
        const double before = model->record->policy[row];
        const double after = model->record->learned[row];
        const short_text move = short_format(" %s → %s   ", format_apart(before, after).text,
                                             format_apart(after, before).text);
        const int width = name_width(model, row, at);
        /* The blanks at the end of a move need not fit. */
        if (i > 0 && width + text_width(move.text) - GAP > room_right(at))
            return;

        const role style = after > before ? POSITIVE : NEGATIVE;
        put_row_name(at, TEXT, width, model, row);
        put(at, style, move.text);
    }
}

static void tell_why_nothing_moved(const explorer_model *model, pen *at) {
    const retecs_settings *const settings = model_settings(model);
    const char *const agent = settings->agent->name;
    const short_text rewards = counted(model->record->count, "reward");
    if (agent_shows_update(model)) {
        paragraph(at, TEXT,
                  "The %s agent took in %s. What it holds can change while its policy, as here, "
                  "gives the same priorities.",
                  agent, rewards.text);
    } else if (settings_allow_learning(settings)) {
        paragraph(at, TEXT, "The %s agent took in %s, but none of this cycle's priorities moved.",
                  agent, rewards.text);
    } else {
        paragraph(at, TEXT, "The %s agent learns nothing from its %s: its rule is fixed.", agent,
                  rewards.text);
    }
}

static void tell_learn(const explorer_model *model, pen *at) {
    if (is_played(model_settings(model))) {
        paragraph(at, TEXT, "You were the agent here, so the learning is yours.");
        return;
    }
    const moved_rows moved = find_moved_rows(model->record);
    if (!moved.count) {
        tell_why_nothing_moved(model, at);
        return;
    }
    say(at, TEXT, "Learning from %s moved %zu of the policy's priorities. Moved most:",
        counted(model->record->count, "reward").text, moved.count);
    next_line(at);
    put_furthest_moves(model, &moved, at);
}

/* The last phase stands for the finished cycle, unless the user has stepped into it. */
static bool shows_summary(const explorer_model *model) {
    return model->at.phase == PHASE_LEARN && !model->at.in_update;
}

static void tell_update(const explorer_model *model, size_t row, const wording *update, pen *at) {
    put_row_name(at, ACCENT, name_width(model, row, at), model, row);
    put(at, TEXT, ": ");
    paragraph(at, TEXT, "%s", update->text);
}

static int lines_of_update(const explorer_model *model, size_t row, int width) {
    const wording update = agent_update(model, row);
    if (!update.text[0])
        return 0;
    /* In an area of no height, a pen only counts lines. */
    pen trial = pen_in((rect){.w = width - 1});
    tell_update(model, row, &update, &trial);
    return trial.y;
}

/* An update gets no fewer lines than the first test's needs, so that the table seldom shifts as the
 * selection moves. */
static int lines_kept_for_update(const explorer_model *model, int width) {
    const int selected = lines_of_update(model, model->row, width);
    const int first = lines_of_update(model, model->record->order[0], width);
    return CLAMP(MAX(selected, first), WORDS_LINES, MOST_UPDATE_LINES);
}

static int lines_for_words(const explorer_model *model, rect room) {
    if (!agent_shows_update(model))
        return room.w < NARROW_WIDTH ? 2 * WORDS_LINES : WORDS_LINES;
    const int update = lines_kept_for_update(model, room.w);
    return room.h >= ROOMY_HEIGHT ? update + WORDS_LINES : update;
}

int phase_height(const explorer_model *model, rect room) {
    enum { NAMES_LINE = 1 };
    if (shows_summary(model)) {
        /* A finished cycle lists the phases only where lines are plenty. */
        const int summary = summary_height(room.w);
        return room.h >= ROOMY_HEIGHT ? NAMES_LINE + summary : summary;
    }

    const int with_words = NAMES_LINE + lines_for_words(model, room);
    if (room.h >= HEIGHT_FOR_WORDS)
        return with_words;
    /* Even above a lesson's box, the words have room if the cycles have few tests. */
    const int table = (int)MIN(model->history->widest, HEIGHT_FOR_WORDS) + TABLE_FRAME - 1;
    return with_words + table <= room.h ? with_words : NAMES_LINE;
}

static void click_phase(app *self, size_t phase) {
    self->model->at.phase = phase;
    self->model->at.in_update = true;
}

/* On a narrow line, all phases but the current one shrink to their numbers. */
static short_text phase_label(size_t phase, bool is_current, int line_width) {
    if (is_current)
        return short_format("[%s]", phase_name_at(phase));
    if (line_width < WIDTH_FOR_PHASE_NAMES)
        return short_format("%zu", phase + 1);
    return short_format("%s", phase_name_at(phase));
}

static role phase_style(const explorer_model *model, size_t phase) {
    if (shows_summary(model) || phase > model->at.phase)
        return DIM;
    return phase == model->at.phase ? ACCENT : TEXT;
}

static void draw_phase_names(const explorer_model *model, pen *at) {
    for (size_t phase = 0; phase < PHASE_COUNT; phase++) {
        const bool is_current = phase == model->at.phase && !shows_summary(model);
        const short_text label = phase_label(phase, is_current, at->area.w);
        if (phase > 0)
            put(at, DIM, " › ");
        put(at, phase_style(model, phase), label.text);
        on_click(just_written(at, text_width(label.text)), click_phase, phase, 0);
    }
    next_line(at);
}

static void end_line_if_begun(pen *at) {
    if (at->x)
        next_line(at);
}

static void tell_phase(const explorer_model *model, pen *at) {
    static void (*const tellers[PHASE_COUNT])(const explorer_model *, pen *) = {
        tell_observe, tell_prioritize, tell_schedule, tell_execute, tell_reward, tell_learn};
    const wording update = agent_update(model, model->row);
    if (!update.text[0]) {
        tellers[model->at.phase](model, at);
        return;
    }

    /* Short of room, the selected test's update takes the place of the words on the whole cycle. */
    const int update_lines = lines_kept_for_update(model, at->area.w + 1);
    if (room_below(at) >= update_lines + WORDS_LINES)
        tell_learn(model, at);
    end_line_if_begun(at);
    tell_update(model, model->row, &update, at);
}

void draw_phase(const explorer_model *model, rect area) {
    const bool with_names = !shows_summary(model) || area.h > summary_height(area.w);
    cut_left(&area, 1);
    pen at = pen_in(area);
    if (with_names)
        draw_phase_names(model, &at);
    if (shows_summary(model)) {
        draw_summary(model, &at);
        return;
    }

    tell_phase(model, &at);
    /* The paragraph on prioritizing has the agent's words in it already. */
    if (model->at.phase != PHASE_PRIORITIZE) {
        end_line_if_begun(&at);
        paragraph(&at, TEXT, "%s", agent_words(model).text);
    }
}
