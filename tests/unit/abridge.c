/* Shortened names fit their width, and can still be told apart. */
#include "base/abridge.h"

#include "support.h"

/* The list of names ends with NULL. */
static name_table table_of(const char *const *names) {
    name_table table = {0};
    for (; *names; names++)
        names_add(&table, *names, strlen(*names));
    return table;
}

static int characters_in(const char *text) {
    int count = 0;
    for (; *text; text++) {
        /* In UTF-8, a byte of the form 10xxxxxx continues a character. */
        const bool continues = ((unsigned char)*text & 0xC0) == 0x80;
        if (!continues)
            count++;
    }
    return count;
}

/* Shortens the names to every width, and then frees them. A name must fill the width to within one
 * cell, and never pass it. From `least_width` up, no two names may look alike. */
static void assert_told_apart(name_table *names, int least_width) {
    enum { BEYOND_LONGEST_NAME = 90 };
    uint8_t *const distinguishing = distinguishing_bytes(names);
    for (int width = 1; width < BEYOND_LONGEST_NAME; width++) {
        name_table distinct = {0};
        for (size_t i = 0; i < names->count; i++) {
            const abridged name = abridge(names, distinguishing, i, width, NULL);
            const abridged without_flags = abridge(names, NULL, i, width, NULL);
            assert_string_equal(name.text, without_flags.text);

            const int full_width = characters_in(names_get(names, i));
            const int wanted = MIN(width, full_width);
            assert_in_range(characters_in(name.text), wanted - 1, wanted);
            names_add(&distinct, name.text, strlen(name.text));
        }
        if (width >= least_width)
            assert_int_equal(distinct.count, names->count);
        names_free(&distinct);
    }
    free(distinguishing);
    names_free(names);
}

/* Makes a name of the given format for each folder, each class and each of 12 numbered cases. */
static name_table names_of_format(const char *format) {
    static const char *const folders[] = {"api", "admin", "billing"};
    static const char *const classes[] = {"Discount", "Tax", "Taxi"};
    name_table names = {0};
    for (int number = 0; number < 12; number++) {
        for (size_t owner = 0; owner < COUNT_OF(classes); owner++) {
            for (size_t folder = 0; folder < COUNT_OF(folders); folder++) {
                char name[200] = "";
                text_append(name, sizeof name, format, folders[folder], classes[owner], number);
                names_add(&names, name, strlen(name));
            }
        }
    }
    return names;
}

TEST(shortened_names_differ_wherever_the_names_do) {
    enum { LEAST_WIDTH = 18 };
    static const char *const formats[] = {
        "com.example.shop.%s.%sRuleTest#finishesWithTimeout[%d]",
        "tests/unit/%s/test_handlers.py::Test%s::test_returns_an_error[case-%d]",
        "example.com/shop/%s/internal.Test%s/with_an_empty_body#%02d",
        "größe.%s.prüfung.%s.übergröße_%d_läuft_durch",
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        name_table names = names_of_format(formats[i]);
        assert_told_apart(&names, LEAST_WIDTH);
    }
}

TEST(a_shortened_name_keeps_whole_telling_words) {
    enum { API_CREATE, DB_CREATE, DB_DELETE, BOOT };
    name_table names = table_of((const char *[]){
        [API_CREATE] = "tests/api/test_users.py::test_create",
        [DB_CREATE] = "tests/db/test_users.py::test_create",
        [DB_DELETE] = "tests/db/test_users.py::test_delete",
        [BOOT] = "boot",
        NULL,
    });
    assert_string_equal(abridge(&names, NULL, DB_CREATE, 10, NULL).text, "…db…create");
    assert_string_equal(abridge(&names, NULL, DB_DELETE, 14, NULL).text, "…::test_delete");
    assert_string_equal(abridge(&names, NULL, BOOT, 4, NULL).text, "boot");
    assert_string_equal(abridge(&names, NULL, BOOT, 0, NULL).text, "");
    names_free(&names);
}

TEST(random_names_are_shortened_within_their_width) {
    enum { LONGEST = 30 };
    /* So few characters make names that are much alike. */
    static const char alphabet[] = "aaaB1./";
    for (uint64_t seed = 1; seed <= 20; seed++) {
        name_table names = {0};
        uint64_t generator = seed;
        for (size_t length = 1; length <= LONGEST; length++) {
            char name[LONGEST + 1] = "";
            for (size_t i = 0; i < length; i++)
                name[i] = alphabet[draw_below(&generator, strlen(alphabet))];
            names_add(&names, name, length);
        }
        assert_told_apart(&names, LONGEST);
    }
}

const struct CMUnitTest abridge_tests[] = {
    cmocka_unit_test(shortened_names_differ_wherever_the_names_do),
    cmocka_unit_test(a_shortened_name_keeps_whole_telling_words),
    cmocka_unit_test(random_names_are_shortened_within_their_width),
    {0},
};
