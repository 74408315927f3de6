/* Ticks, windows in time, and the colours of charts. */
#include <stdio.h>

#include "report/plot.h"
#include "support.h"
#include "tui/palette.h"
#include "tui/theme.h"

static void assert_labels(double low, double high, int rows, value_kind kind, const char *wanted) {
    const y_axis axis = y_axis_fit(low, high, rows, kind);
    char labels[256] = "";
    for (int row = 0; row < rows; row++) {
        const double tick = y_axis_tick(&axis, row).value;
        const size_t used = strlen(labels);
        snprintf(labels + used, sizeof labels - used, "%s|",
                 isnan(tick) ? "" : tick_label(tick, axis.step).text);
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

static void assert_true_axis(double low, double high, int rows) {
    const y_axis axis = y_axis_fit(low, high, rows, ANY_VALUES);
    const double slack = (axis.high - axis.low) * 1e-9;
    assert_true(axis.low <= low + slack && axis.high >= high - slack);
    int ticks = 0;
    for (int row = 0; row < rows; row++) {
        const double tick = y_axis_tick(&axis, row).value;
        if (isnan(tick))
            continue;
        ticks++;
        const int edge = row + !y_axis_tick(&axis, row).at_top;
        assert_near(tick, axis.high - edge * (axis.high - axis.low) / rows, axis.step * 1e-6);
        char *end;
        const short_text label = tick_label(tick, axis.step);
        const double read = strtod(label.text, &end);
        const double unit = *end == 'k' ? 1e3 : *end == 'M' ? 1e6 : *end ? 1e9 : 1;
        assert_near(read * unit, tick, axis.step * 1e-6);
        assert_true(read != 0 || label.text[0] != '-');
        assert_true(strlen(label.text) <= TICK_WIDTH);
    }
    assert_true(ticks >= MIN(rows, 2));
}

TEST(every_label_is_the_value_of_its_edge) {
    static const double ranges[][2] = {{0, 1},         {-4.34, 4.61}, {-7.5, 0},
                                       {0.471, 0.472}, {-9, -8.2},    {3, 1000}};
    for (int rows = 2; rows <= 40; rows++) {
        for (int power = -30; power <= 30; power++) {
            for (size_t i = 0; i < COUNT_OF(ranges); i++) {
                assert_true_axis(ranges[i][0] * pow(10, power), ranges[i][1] * pow(10, power),
                                 rows);
            }
        }
        const y_axis widest = y_axis_fit(-INFINITY, 1.7e308, rows, ANY_VALUES);
        assert_true(isfinite(widest.low) && isfinite(widest.high) && widest.step > 0);
    }
}

TEST(windows_hold_the_cursor_and_stay_within_the_history) {
    for (size_t cycles = 1; cycles < 130; cycles += 8) {
        for (size_t cursor = 0; cursor < cycles; cursor++) {
            for (size_t zoom = 0; zoom < 140; zoom += 5) {
                const time_window both[] = {window_around(cycles, cursor, zoom),
                                            window_up_to(cycles, cursor, zoom)};
                for (size_t i = 0; i < 2; i++) {
                    assert_in_range(cursor, both[i].first, both[i].first + both[i].count - 1);
                    assert_true(both[i].first + both[i].count <= cycles &&
                                (!zoom || both[i].count <= zoom));
                }
            }
        }
    }
    assert_int_equal(window_around(352, 99, 50).first, 74);
    assert_int_equal(window_up_to(4000, 31, 0).count, 40);
}

TEST(zooming_goes_through_round_spans_and_back) {
    static const size_t spans[] = {0, 200, 100, 50, 20, 10};
    for (size_t i = 1; i < COUNT_OF(spans); i++) {
        assert_int_equal(zoom_step(spans[i - 1], 352, 1), spans[i]);
        assert_int_equal(zoom_step(spans[i], 352, -1), spans[i - 1]);
    }
    assert_int_equal(zoom_step(10, 352, 1), 10);
    assert_int_equal(zoom_step(0, 352, -1), 0);
    assert_int_equal(zoom_step(50, 120, -1), 0);
    assert_int_equal(zoom_step(0, 8, 1), 0);
}

TEST(a_zoomed_strip_gives_each_column_to_one_cycle) {
    int next = 0;
    int from;
    int to;
    for (size_t index = 40; index < 50; index++, next = to) {
        window_columns((time_window){40, 10}, 55, index, &from, &to);
        assert_true(from == next && to > from);
    }
    assert_int_equal(next, 55);
}

TEST(a_printed_curve_is_unbroken) {
    plot grid;
    assert_true(plot_init(&grid, 2, 1, 2, 0, 3));
    plot_curve(&grid, (double[]){0, 3}, 2);
    assert_string_equal(plot_glyph(&grid, 0, 0).text, "⡠");
    assert_string_equal(plot_glyph(&grid, 1, 0).text, "⠊");
    plot_free(&grid);
}

/* A lighter cell must never stand for less, nor two neighbours look far apart. */
TEST(every_bundled_ramp_runs_one_way_in_small_steps) {
    static const char *const names[] = {"default", "dark", "light", "colour-blind",
                                        "high-contrast"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        theme loaded;
        assert_true(theme_load(names[i], &loaded, NULL));
        short stops[HEAT_LEVELS];
        short ramp[LONGEST_RAMP];
        for (size_t level = 0; level < HEAT_LEVELS; level++)
            stops[level] = loaded.roles[HEAT + level].fg;
        const size_t length = palette_ramp(stops, HEAT_LEVELS, ramp);
        assert_true(length >= 10);
        const uint32_t start = palette_rgb(ramp[0]);
        for (size_t step = 1; step < length; step++) {
            const uint32_t last = palette_rgb(ramp[step - 1]);
            const uint32_t next = palette_rgb(ramp[step]);
            assert_true(rgb_contrast(next, start) > rgb_contrast(last, start));
            assert_true(rgb_contrast(next, last) <
                        2.5); /* the darkest step of the cube is that wide */
        }
    }
}

TEST(a_tint_keeps_its_hue_and_lies_nearer_the_background) {
    static const uint32_t colours[] = {0x0087D7, 0xD78700, 0x00AF5F, 0xAF5FAF};
    static const uint32_t backgrounds[] = {0x1C1C1C, RGB_WHITE};
    for (size_t i = 0; i < COUNT_OF(colours); i++) {
        for (size_t k = 0; k < COUNT_OF(backgrounds); k++) {
            const short tint = palette_tint(colours[i], backgrounds[k]);
            assert_true(rgb_contrast(palette_rgb(tint), backgrounds[k]) <
                        rgb_contrast(colours[i], backgrounds[k]));
            assert_true((palette_rgb(tint) & 0xFF) * 0x010101 != palette_rgb(tint));
        }
    }
}

TEST(a_colour_for_a_light_background_stays_strong) {
    assert_int_equal(palette_rgb(palette_darkened_for(palette_nearest(0xFF5F5F), RGB_WHITE, 3.75)),
                     0xD70000);
    assert_int_equal(palette_rgb(palette_darkened_for(palette_nearest(0x0087D7), RGB_WHITE, 3.75)),
                     0x0087D7);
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
