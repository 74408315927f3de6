/* Reading durations, dates and numbers from text. */
#include "io/csv/dates.h"
#include "support.h"

TEST(durations_are_read_in_every_form) {
    static const struct {
        const char *text;
        decimal_mark mark;
        double value; /* NaN if it must be refused */
    } cases[] = {{"1,002.934", POINT_MARK, 1002.934},
                 {"1.002,934", COMMA_MARK, 1002.934},
                 {"1 234,5", COMMA_MARK, 1234.5},
                 {"1'234.5", POINT_MARK, 1234.5},
                 {"1.100E+01", POINT_MARK, 11},
                 {"0.", POINT_MARK, 0},
                 {"1.5s", POINT_MARK, 1.5},
                 {"250 ms", POINT_MARK, 0.25},
                 {"1h 30m", POINT_MARK, 5400},
                 {"00:01:30", POINT_MARK, 90},
                 {"1:30,5", COMMA_MARK, 90.5},
                 {"1.100E+01", COMMA_MARK, NAN},
                 {"0,123", POINT_MARK, NAN},
                 {"1,23", POINT_MARK, NAN},
                 {"1:75", POINT_MARK, NAN},
                 {"0x10", POINT_MARK, NAN},
                 {"inf", POINT_MARK, NAN},
                 {"1e999", POINT_MARK, NAN},
                 {"5 parsecs", POINT_MARK, NAN},
                 {".", POINT_MARK, NAN}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *const text = cases[i].text;
        const bool is_valid = !isnan(cases[i].value);
        double value;
        bool has_unit;
        const bool accepted = duration_parse(text, strlen(text), cases[i].mark, &value, &has_unit);
        if (accepted != is_valid)
            fail_msg("%s", text);
        if (accepted)
            assert_near(value, cases[i].value, 0);
    }
}

TEST(dates_are_read_in_every_form) {
    /* This is 2024-02-03 04:05:06 UTC, in seconds since 1970. */
    const double moment = 1706933106;
    static const char *const same[] = {"2024-02-03 04:05:06",
                                       "2024-2-3 4:5:6",
                                       "2024-02-03T04:05:06.000Z",
                                       "2024-02-03T05:35:06+01:30",
                                       "2024-02-02 23:05:06 -0500",
                                       "2024/02/03 04:05:06 UTC",
                                       "03/02/2024 4:05:06 AM",
                                       "03.02.24 04:05:06",
                                       "Sat, 03 Feb 2024 04:05:06 GMT",
                                       "Feb 3, 2024 04:05:06",
                                       "20240203T040506"};
    static const char *const refused[] = {"2023-02-29",       "2024-13-01", "16-01-12",
                                          "2024-02-03 25:00", "1.2.3",      "2024-02-03 noon"};
    double seconds;
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        if (!date_parse(same[i], DAY_FIRST, &seconds) || seconds != moment)
            fail_msg("%s", same[i]);
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(date_parse(refused[i], DAY_FIRST, &seconds));

    /* 12:05 am is five past midnight, four hours before the moment. */
    assert_true(date_parse("02/03/2024 12:05:06.25 am", MONTH_FIRST, &seconds));
    assert_close(seconds, moment + 0.25 - 4 * 3600);
}

TEST(every_double_reads_back_from_its_text) {
    retecs_random random = random_stream(1, 1, FOR_TIES);
    for (int i = 0; i < 5000; i++) {
        const int exponent = i % 60 - 30;
        const double value = retecs_random_normal(&random) * pow(10, exponent);
        const short_text text = number_text(value);
        double back;
        assert_true(number_parse(text.text, strlen(text.text), &back));
        assert_near(back, value, 0);
    }
    assert_string_equal(number_text(0.1).text, "0.1");
}

const struct CMUnitTest text_tests[] = {
    cmocka_unit_test(durations_are_read_in_every_form),
    cmocka_unit_test(dates_are_read_in_every_form),
    cmocka_unit_test(every_double_reads_back_from_its_text),
    {0},
};
