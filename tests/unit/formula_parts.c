#include "engine/formula/formula_parts.h"

#include "support.h"

/* Each part as text→without, parted by bars. */
static bool is_valid(const char *text) {
    const column_list *columns;
    return reward_parse(text, NULL, &(retecs_settings){.columns = ""}, &columns, NULL);
}

static void assert_parts(const char *text, const char *wanted) {
    static formula_parts found;
    char got[2000] = "";
    formula_split(text, &found);
    for (size_t i = 0; i < found.count; i++) {
        text_append(got, sizeof got, "%s%s→%s", i ? "; " : "", found.parts[i].text,
                    found.parts[i].without);
        assert_true(is_valid(found.parts[i].text) && is_valid(found.parts[i].without));
    }
    assert_string_equal(got, wanted);
}

TEST(a_formula_comes_apart_by_the_binding_of_its_operators) {
    assert_parts(" (failed) ", "");
    assert_parts("rank >= 1e-3", "");
    assert_parts("failed + cycle/10",
                 "failed→cycle/10; cycle/10→failed; cycle→failed + 1/10; 10→failed + cycle");
    assert_parts("h1 - 2.5E+1", "h1→-2.5E+1; - 2.5E+1→h1");
    assert_parts("h1 * -h2", "h1→-h2; -h2→h1; -h2→h1 * h2");
    assert_parts("h1 ? h2 ? 1 : 2 : 3", "h1→3; h1→h2 ? 1 : 2; h2→h1 ? 2 : 3; h2→h1 ? 1 : 3");
    assert_parts("h1 && rank != 2", "h1→rank != 2; rank != 2→h1");
    assert_parts("sqrt(max(h1, h2))", "h1→sqrt(h2); h2→sqrt(h1)");
    assert_parts("atan2(h1, h2)", "");
    assert_parts("(h1 + h2)^2", "h1→(h2)^2; h2→(h1)^2");
}

static void add_random(char *text, size_t size, retecs_random *random,
                       int depth) { // NOLINT(misc-no-recursion)
    static const char *const words[] = {"failed", "h1", "2", "1e-2", "rank", "0.5"};
    static const char *const joints[] = {" + ", "-", "*", " / ", "^", " && ", "||", " < ", "=="};
    static const char *const wraps[][3] = {
        {"max(", ", ", ")"}, {"(", "+", ")"}, {"(-(", "*", "))"}, {"(h2 ? ", " : ", ")"}};
    if (!depth) {
        text_append(text, size, "%s", words[random_below(random, COUNT_OF(words))]);
        return;
    }
    const char *const bare[] = {"", joints[random_below(random, COUNT_OF(joints))], ""};
    const char *const *const around =
        random_below(random, 2) ? bare : wraps[random_below(random, COUNT_OF(wraps))];
    for (int side = 0; side < 2; side++) {
        text_append(text, size, "%s", around[side]);
        add_random(text, size, random, (int)random_below(random, (size_t)depth));
    }
    text_append(text, size, "%s", around[2]);
}

TEST(every_part_and_what_is_left_is_a_formula) {
    static formula_parts found;
    retecs_random random = random_stream(1, 0, FOR_GENERATION);
    size_t parts = 0;
    for (int trial = 0; trial < 150; trial++) {
        char text[MAX_FORMULA] = "";
        add_random(text, sizeof text, &random, 5);
        assert_true(is_valid(text));
        formula_split(text, &found);
        for (const formula_part *part = found.parts; part < found.parts + found.count;
             part++, parts++) {
            if (!is_valid(part->text) || !is_valid(part->without))
                fail_msg("%s gave %s and %s", text, part->text, part->without);
        }
    }
    assert_true(parts > 300);
}

const struct CMUnitTest formula_part_tests[] = {
    cmocka_unit_test(a_formula_comes_apart_by_the_binding_of_its_operators),
    cmocka_unit_test(every_part_and_what_is_left_is_a_formula),
    {0}};
