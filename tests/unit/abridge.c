/* Shortened names. */
#include "base/abridge.h"

#include "support.h"

static name_table table_of(const char *const *names) {
    name_table table = {0};
    for (; *names; names++)
        names_add(&table, *names, strlen(*names));
    return table;
}

static int characters_in(const char *text) {
    int count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xC0) != 0x80;
    return count;
}

/* From `least` cells up, no two look alike; and the width is used, but never passed. */
static void assert_told_apart(name_table *names, int least) {
    uint8_t *const distinguishing = distinguishing_bytes(names);
    for (int width = 1; width < 90; width++) {
        name_table seen = {0};
        for (size_t i = 0; i < names->count; i++) {
            const abridged name = abridge(names, distinguishing, i, width, NULL);
            assert_string_equal(name.text, abridge(names, NULL, i, width, NULL).text);
            const int wanted = MIN(width, characters_in(names_get(names, i)));
            assert_in_range(characters_in(name.text), wanted - 1, wanted);
            names_add(&seen, name.text, strlen(name.text));
        }
        if (width >= least)
            assert_int_equal(seen.count, names->count);
        names_free(&seen);
    }
    free(distinguishing);
    names_free(names);
}

TEST(shortened_names_differ_wherever_the_names_do) {
    static const char *const forms[] = {
        "com.example.shop.%s.%sRuleTest#finishesWithTimeout[%d]",
        "tests/unit/%s/test_handlers.py::Test%s::test_returns_an_error[case-%d]",
        "example.com/shop/%s/internal.Test%s/with_an_empty_body#%02d",
        "größe.%s.prüfung.%s.übergröße_%d_läuft_durch"};
    static const char *const folders[] = {"api", "admin", "billing"};
    static const char *const classes[] = {"Discount", "Tax", "Taxi"};
    for (size_t form = 0; form < COUNT_OF(forms); form++) {
        name_table names = {0};
        for (int i = 0; i < 3 * 3 * 12; i++) {
            char name[200] = "";
            text_append(name, sizeof name, forms[form], folders[i % 3], classes[i / 3 % 3], i / 9);
            names_add(&names, name, strlen(name));
        }
        assert_told_apart(&names, 18);
    }
}

TEST(a_shortened_name_keeps_whole_telling_words) {
    name_table names = table_of((const char *[]){
        "tests/api/test_users.py::test_create", "tests/db/test_users.py::test_create",
        "tests/db/test_users.py::test_delete", "boot", NULL});
    assert_string_equal(abridge(&names, NULL, 1, 10, NULL).text, "…db…create");
    assert_string_equal(abridge(&names, NULL, 2, 14, NULL).text, "…::test_delete");
    assert_string_equal(abridge(&names, NULL, 3, 4, NULL).text, "boot");
    assert_string_equal(abridge(&names, NULL, 3, 0, NULL).text, "");
    names_free(&names);
}

TEST(random_names_are_shortened_within_their_width) {
    for (uint64_t seed = 1; seed <= 20; seed++) {
        name_table names = {0};
        uint64_t bits = seed;
        for (int i = 0; i < 30; i++) {
            char name[40] = "";
            for (size_t at = 0; at <= (size_t)i; at++) {
                bits = bits * 6364136223846793005U + 1442695040888963407U;
                name[at] = "aaaB1./"[(bits >> 33) % 7];
            }
            names_add(&names, name, strlen(name));
        }
        assert_told_apart(&names, 30);
    }
}

const struct CMUnitTest abridge_tests[] = {
    cmocka_unit_test(shortened_names_differ_wherever_the_names_do),
    cmocka_unit_test(a_shortened_name_keeps_whole_telling_words),
    cmocka_unit_test(random_names_are_shortened_within_their_width),
    {0},
};
