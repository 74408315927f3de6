#include "tui/widgets/summary.h"

#include "tui/widgets/widgets.h"

enum { WIDTH_FOR_ONE_LINE = 76, LEAST_NAME = 12 };

int summary_height(int width) {
    return width >= WIDTH_FOR_ONE_LINE ? 1 : 2;
}

/* The missed row to name. It is the first in the table, since a folded table keeps that one in
 * sight. If the filter hides them all, it is the first by priority. */
static size_t missed_row(const explorer_model *model) {
    const retecs_record *const record = model->record;
    for (size_t place = 0; place < model->listed_count; place++) {
        if (status_of(record, model->listed_rows[place]) == STATUS_MISSED)
            return model->listed_rows[place];
    }
    size_t place = 0;
    while (status_of(record, record->order[place]) != STATUS_MISSED)
        place++;
    return record->order[place];
}

static short_text ran_text(const retecs_metrics *metrics) {
    return short_format("Ran %zu of %s", metrics->scheduled, counted(metrics->tests, "test").text);
}

static short_text found_text(const retecs_metrics *metrics) {
    return short_format("%zu of %s", metrics->detected, counted(metrics->failures, "failure").text);
}

/* Says what ran and what was found. Short of room it leaves out the count of tests, which the table
 * shows too. On a single line, `rest_width` more cells must fit after it. */
static void put_opening(const retecs_metrics *metrics, pen *at, int rest_width) {
    char opening[200] = "";
    text_append(opening, sizeof opening, "%s and found %s. ", ran_text(metrics).text,
                found_text(metrics).text);

    int needed = text_width(opening);
    if (room_below(at) > 1) {
        /* The rest can go to the second line, so the last space need not fit. */
        needed--;
    } else {
        needed += rest_width;
    }

    if (needed <= room_right(at)) {
        put(at, TEXT, opening);
    } else {
        say(at, TEXT, "Found %s. ", found_text(metrics).text);
    }
}

static void tell_of_miss(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const size_t row = missed_row(model);
    const size_t others = metrics->failures - metrics->detected - 1;
    const short_text ending = others ? short_format(" and %zu more.", others) : short_format(".");
    const bool too_long =
        !others && !model->history->ran && model->record->rows[row].duration > metrics->budget;
    const char *const excuse = too_long ? " It takes longer than the budget." : "";
    const int words_width = text_width("Missed ") + text_width(ending.text);
    const int sentence_width = words_width + text_width(model_row_name(model, row));

    put_opening(metrics, at, sentence_width + text_width(excuse));
    if (room_below(at) > 1 && sentence_width > room_right(at))
        next_line(at);

    const int name_width = MAX(room_right(at) - words_width, LEAST_NAME);
    say(at, FOUND, "Missed %s%s", row_name_in(model, row, name_width).text, ending.text);
    if (text_width(excuse) <= room_right(at))
        put(at, TEXT, excuse);
}

void draw_summary(const explorer_model *model, pen *at) {
    const retecs_metrics *const metrics = &model->record->metrics;
    const short_text ran = ran_text(metrics);
    if (!metrics->failures && model->history->ran) {
        paragraph(at, TEXT, "%s, and none of them failed.", ran.text);
    } else if (!metrics->failures) {
        paragraph(at, TEXT, "%s. No test fails, so the order did not matter.", ran.text);
    } else if (metrics->detected < metrics->failures) {
        tell_of_miss(model, at);
    } else if (model->history->ran) {
        paragraph(at, TEXT, "%s and found %s. Those left out have no verdict.", ran.text,
                  counted(metrics->failures, "failure").text);
    } else {
        const char *const subject = metrics->detected > 1 ? "the first " : "";
        paragraph(at, TEXT, "%s and found %s, %sin place %zu.", ran.text, found_text(metrics).text,
                  subject, metrics->first_rank);
    }
}
