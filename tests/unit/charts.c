/* Ticks, windows in time, and the colours of charts. */
#include "report/plot.h"
#include "support.h"
#include "tui/palette.h"
#include "tui/theme.h"

/* `wanted` has each row's label from the top, followed by a bar. A row may have no label. */
static void assert_labels(double low, double high, int rows, value_kind kind, const char *wanted) {
    const y_axis axis = y_axis_fit(low, high, rows, kind);
    char labels[256] = "";
    for (int row = 0; row < rows; row++) {
        const double tick = y_axis_tick(&axis, row).value;
        if (!isnan(tick))
            text_append(labels, sizeof labels, "%s", tick_label(tick, axis.step).text);
        text_append(labels, sizeof labels, "|");
    }
    assert_string_equal(labels, wanted);
}

TEST(ticks_are_round_and_fit_the_data) {
    assert_labels(0, 0.58, 3, ANY_VALUES, "0.6|0.4|0.2|");
    assert_labels(-20, -1e-12, 4, ANY_VALUES, "-5|-10|-15|-20|");
    assert_labels(0.61, 0.69, 5, SHARE_VALUES, "0.70|0.68|0.66|0.64|0.62|");
    assert_labels(0, 1, 8, SHARE_VALUES, "1.0||||0.5|||0.0|");
    assert_labels(0, 1, 3, WHOLE_VALUES, "|1|0|");
    assert_labels(-0.3, 0.3, 2, ANY_VALUES, "0.3|-0.3|");
    assert_labels(0, 8e-5, 4, ANY_VALUES, "8e-5|6e-5|4e-5|2e-5|");
    assert_labels(0, 2e6, 4, ANY_VALUES, "2M|1.5M|1M|500k|");
    assert_labels(INFINITY, -INFINITY, 2, ANY_VALUES, "1.0|0.5|");
    assert_labels(6, 6, 3, ANY_VALUES, "6|4|2|");
}

/* Returns what the letter after a label's number multiplies it by. */
static double unit_of(char suffix) {
    switch (suffix) {
    case '\0':
        return 1;
    case 'k':
        return 1e3;
    case 'M':
        return 1e6;
    default:
        return 1e9;
    }
}

/* The label must read back as the tick's value, never be a negative zero, and fit its column. */
static void check_label(double tick, double step) {
    const short_text label = tick_label(tick, step);
    char *suffix;
    const double number = strtod(label.text, &suffix);
    assert_near(number * unit_of(*suffix), tick, step * 1e-6);
    if (number == 0)
        assert_true(label.text[0] != '-');
    assert_true(strlen(label.text) <= TICK_WIDTH);
}

/* The axis must hold the range, and each tick must have the value of the edge that it marks. */
static void check_axis(double low, double high, int rows) {
    const y_axis axis = y_axis_fit(low, high, rows, ANY_VALUES);
    const double span = axis.high - axis.low;
    const double slack = span * 1e-9;
    assert_true(axis.low <= low + slack);
    assert_true(axis.high >= high - slack);

    int ticks = 0;
    for (int row = 0; row < rows; row++) {
        const y_tick tick = y_axis_tick(&axis, row);
        if (isnan(tick.value))
            continue;
        ticks++;
        const int rows_above = tick.at_top ? row : row + 1;
        assert_near(tick.value, axis.high - rows_above * span / rows, axis.step * 1e-6);
        check_label(tick.value, axis.step);
    }
    assert_true(ticks >= MIN(rows, 2));
}

TEST(every_label_is_the_value_of_its_edge) {
    static const struct {
        double low, high;
    } ranges[] = {{0, 1}, {-4.34, 4.61}, {-7.5, 0}, {0.471, 0.472}, {-9, -8.2}, {3, 1000}};
    for (int rows = 2; rows <= 40; rows++) {
        for (int power = -30; power <= 30; power++) {
            const double scale = pow(10, power);
            for (size_t i = 0; i < COUNT_OF(ranges); i++)
                check_axis(ranges[i].low * scale, ranges[i].high * scale, rows);
        }

        /* 1.7e308 is nearly the largest double. */
        const y_axis widest = y_axis_fit(-INFINITY, 1.7e308, rows, ANY_VALUES);
        assert_true(isfinite(widest.low));
        assert_true(isfinite(widest.high));
        assert_true(widest.step > 0);
    }
}

/* A zoom is the number of cycles to show, or 0 for all of them. */
static void check_window(time_window window, size_t cycles, size_t cursor, size_t zoom) {
    const size_t end = window.first + window.count;
    assert_in_range(cursor, window.first, end - 1);
    assert_true(end <= cycles);
    if (zoom != 0)
        assert_true(window.count <= zoom);
}

TEST(windows_hold_the_cursor_and_stay_within_the_history) {
    for (size_t cycles = 1; cycles < 130; cycles += 8) {
        for (size_t cursor = 0; cursor < cycles; cursor++) {
            for (size_t zoom = 0; zoom < 140; zoom += 5) {
                check_window(window_around(cycles, cursor, zoom), cycles, cursor, zoom);
                check_window(window_up_to(cycles, cursor, zoom), cycles, cursor, zoom);
            }
        }
    }
    /* A window of 50 starts 25 cycles before the cursor at 99. */
    assert_int_equal(window_around(352, 99, 50).first, 74);
    /* A chart that ends at the cursor at 31 reaches only to the next round number. */
    assert_int_equal(window_up_to(4000, 31, 0).count, 40);
}

TEST(zooming_goes_through_round_spans_and_back) {
    enum { CYCLES = 352, WHOLE = 0, INWARD = 1, OUTWARD = -1 };
    static const size_t spans[] = {WHOLE, 200, 100, 50, 20, 10};
    for (size_t i = 1; i < COUNT_OF(spans); i++) {
        assert_int_equal(zoom_step(spans[i - 1], CYCLES, INWARD), spans[i]);
        assert_int_equal(zoom_step(spans[i], CYCLES, OUTWARD), spans[i - 1]);
    }
    assert_int_equal(zoom_step(10, CYCLES, INWARD), 10);
    assert_int_equal(zoom_step(WHOLE, CYCLES, OUTWARD), WHOLE);

    /* A span of 100 is too like all 120 cycles to be a step of its own. */
    assert_int_equal(zoom_step(50, 120, OUTWARD), WHOLE);
    /* A history of 8 cycles is already shorter than the least span. */
    assert_int_equal(zoom_step(WHOLE, 8, INWARD), WHOLE);
}

TEST(a_zoomed_strip_gives_each_column_to_one_cycle) {
    enum { WIDTH = 55 };
    const time_window window = {.first = 40, .count = 10};
    int next_column = 0;
    for (size_t index = window.first; index < window.first + window.count; index++) {
        int from;
        int to;
        window_columns(window, WIDTH, index, &from, &to);
        assert_int_equal(from, next_column);
        assert_true(to > from);
        next_column = to;
    }
    assert_int_equal(next_column, WIDTH);
}

/* A Braille cell has 2 by 4 dots. A rise from 0 to 3 across two cells needs one in each column. */
TEST(a_printed_curve_is_unbroken) {
    enum { WIDTH = 2, HEIGHT = 1 };
    static const double values[] = {0, 3};
    plot grid;
    assert_true(plot_init(&grid, WIDTH, HEIGHT, COUNT_OF(values), values[0], values[1]));
    plot_curve(&grid, values, COUNT_OF(values));
    assert_string_equal(plot_glyph(&grid, 0, 0).text, "⡠");
    assert_string_equal(plot_glyph(&grid, 1, 0).text, "⠊");
    plot_free(&grid);
}

/* Each colour of a heat map's ramp must lie further from the first than the one before it, and no
 * two neighbours may look far apart. */
static void check_ramp(const short *ramp, size_t length) {
    /* The darkest step of the terminal's colour cube has nearly this contrast. */
    const double widest_step = 2.5;
    const uint32_t first = palette_rgb(ramp[0]);
    for (size_t step = 1; step < length; step++) {
        const uint32_t previous = palette_rgb(ramp[step - 1]);
        const uint32_t current = palette_rgb(ramp[step]);
        assert_true(rgb_contrast(current, first) > rgb_contrast(previous, first));
        assert_true(rgb_contrast(current, previous) < widest_step);
    }
}

TEST(every_bundled_ramp_runs_one_way_in_small_steps) {
    static const char *const names[] = {"default", "dark", "light", "colour-blind",
                                        "high-contrast"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        theme loaded;
        assert_true(theme_load(names[i], &loaded, NULL));
        short stops[HEAT_LEVELS];
        for (size_t level = 0; level < HEAT_LEVELS; level++)
            stops[level] = loaded.roles[HEAT + level].fg;

        short ramp[LONGEST_RAMP];
        const size_t length = palette_ramp(stops, HEAT_LEVELS, ramp);
        assert_true(length >= 10);
        check_ramp(ramp, length);
    }
}

static bool is_grey(uint32_t rgb) {
    const uint32_t red = rgb >> 16;
    const uint32_t green = (rgb >> 8) & 0xFF;
    const uint32_t blue = rgb & 0xFF;
    return red == green && green == blue;
}

TEST(a_tint_keeps_its_hue_and_lies_nearer_the_background) {
    /* These are a blue, an orange, a green and a purple, on near black and on white. */
    static const uint32_t colours[] = {0x0087D7, 0xD78700, 0x00AF5F, 0xAF5FAF};
    static const uint32_t backgrounds[] = {0x1C1C1C, RGB_WHITE};
    for (size_t i = 0; i < COUNT_OF(colours); i++) {
        for (size_t k = 0; k < COUNT_OF(backgrounds); k++) {
            const uint32_t background = backgrounds[k];
            const uint32_t tint = palette_rgb(palette_tint(colours[i], background));
            assert_true(rgb_contrast(tint, background) < rgb_contrast(colours[i], background));
            assert_false(is_grey(tint));
        }
    }
}

static uint32_t darkened_for_white(uint32_t rgb) {
    const double least_contrast = 3.75;
    const short darkened = palette_darkened_for(palette_nearest(rgb), RGB_WHITE, least_contrast);
    return palette_rgb(darkened);
}

TEST(a_colour_for_a_light_background_stays_strong) {
    enum { PALE_RED = 0xFF5F5F, DEEP_RED = 0xD70000, DEEP_BLUE = 0x0087D7 };
    assert_int_equal(darkened_for_white(PALE_RED), DEEP_RED);
    assert_int_equal(darkened_for_white(DEEP_BLUE), DEEP_BLUE);
}

const struct CMUnitTest chart_tests[] = {
    cmocka_unit_test(ticks_are_round_and_fit_the_data),
    cmocka_unit_test(every_label_is_the_value_of_its_edge),
    cmocka_unit_test(windows_hold_the_cursor_and_stay_within_the_history),
    cmocka_unit_test(zooming_goes_through_round_spans_and_back),
    cmocka_unit_test(a_zoomed_strip_gives_each_column_to_one_cycle),
    cmocka_unit_test(a_printed_curve_is_unbroken),
    cmocka_unit_test(every_bundled_ramp_runs_one_way_in_small_steps),
    cmocka_unit_test(a_tint_keeps_its_hue_and_lies_nearer_the_background),
    cmocka_unit_test(a_colour_for_a_light_background_stays_strong),
    {0},
};
