/* What stands in for glibc's own functions, and the limits on cores, read from mock files. */
#include "base/system.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/strings.h"
#include "io/text/text.h"
#include "support.h"

static int compare_names(const void *a, const void *b, void *context) {
    const char *const *const names = context;
    return natural_compare(names[*(const size_t *)a], names[*(const size_t *)b]);
}

TEST(names_sort_in_natural_order) {
    const char *names[] = {"",   "000", "00", "01",   "010",   "09",  "0",   "1",  "9",
                           "10", "T",   "t",  "t1.9", "t1.10", "t9z", "t10", "ta", "\xC3\xA9"};
    enum { COUNT = COUNT_OF(names) };
    size_t order[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        order[i] = COUNT - 1 - i;
        for (size_t k = 0; k < COUNT; k++) {
            const int found = natural_compare(names[i], names[k]);
            assert_true((found < 0) == (i < k) && (found > 0) == (i > k));
        }
    }
    sort_with_context(order, COUNT, sizeof *order, compare_names, names);
    for (size_t i = 0; i < COUNT; i++)
        assert_int_equal(order[i], i);
}

TEST(strings_are_searched_split_and_made) {
    assert_true(contains_ignoring_case("LoginTest", "NtEST") && contains_ignoring_case("", ""));
    assert_false(contains_ignoring_case("LoginTest", "tests") || contains_ignoring_case("", "a"));
    assert_true(ends_with_ignoring_case("a.XML", ".xml") &&
                !ends_with_ignoring_case("xml", ".xml"));
    assert_int_equal(length_through_last("a b c d", 5, ' '), 4);
    assert_int_equal(length_through_last("abc d", 3, ' '), 0);
    char text[] = "a,";
    char *rest = text;
    assert_string_equal(string_split(&rest, ','), "a");
    assert_string_equal(string_split(&rest, ','), "");
    assert_null(string_split(&rest, ','));
    for (int width = 254; width <= 258; width++) {
        char *made = string_format("%*d", width, 7);
        assert_string_equal(made + width - 2, " 7");
        free(made);
    }
}

TEST(bytes_that_windows_1252_lacks_pass_through) {
    char *converted = text_from_windows("\x81\x80\x9D\x8D\xE9");
    assert_string_equal(converted, "\x81\xE2\x82\xAC\x9D\x8D\xC3\xA9");
    free(converted);
}

static int enter_empty_folder(void **state) {
    *state = string_format("%s/retecs-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    return *state && mkdtemp(*state) ? chdir(*state) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    return remove(path);
}

static int remove_folder(void **state) {
    const int result = chdir("/") || nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return result;
}

static void put(const char *path, const char *text) {
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));)
        mkdir(short_format("%.*s", (int)(slash - path), path).text, 0777);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

TEST(a_stamp_changes_when_a_file_is_saved) {
    file_stamp before;
    file_stamp after;
    assert_false(file_stamp_read("a", &before) || file_stamp_read(".", &before));
    put("a", "1");
    assert_true(file_stamp_read("a", &before) && file_stamp_read("a", &after) &&
                file_stamps_equal(&before, &after));
    put("b", "2");
    assert_int_equal(rename("b", "a"), 0);
    assert_true(file_stamp_read("a", &after) && !file_stamps_equal(&before, &after));
}

TEST(the_affinity_mask_limits_the_cores) {
    assert_true(cpu_limit("self") == SIZE_MAX);
    put("self/status",
        "Name:\tretecs\nCpus_allowed:\t00000001,000000f2\nCpus_allowed_list:\t1,4-7,32\n");
    assert_int_equal(cpu_limit("self"), 6);
    put("self/cgroup", "0::/\n");
    put("self/mountinfo", "30 25 0:26 / v2 rw - cgroup2 cgroup2 rw\n");
    put("v2/cpu.max", "800000 100000\n");
    assert_int_equal(cpu_limit("self"), 6);
}

TEST(the_tightest_of_nested_version_2_quotas_holds) {
    put("self/cgroup", "0::/a/b:c\n");
    put("self/mountinfo", "25 1 8:1 / / rw - ext4 /dev/sda rw\n30 25 0:26 / v\\0402 rw shared:4 - "
                          "cgroup2 cgroup2 rw\n");
    put("v 2/a/b:c/cpu.max", "max 100000\n");
    put("v 2/other/cpu.max", "100000 100000\n");
    assert_true(cpu_limit("self") == SIZE_MAX);
    put("v 2/cpu.max", "400000 50000\n");
    assert_int_equal(cpu_limit("self"), 8);
    put("v 2/a/cpu.max", "250000 100000\n");
    assert_int_equal(cpu_limit("self"), 3);
    put("v 2/a/b:c/cpu.max", "600000 100000\n");
    assert_int_equal(cpu_limit("self"), 3);
    put("v 2/a/b:c/cpu.max", "1000 100000\n");
    assert_int_equal(cpu_limit("self"), 1);
}

TEST(version_1_quotas_hold_in_a_container_that_sees_only_its_own_group) {
    put("self/cgroup", "5:cpuset:/box/other\n4:cpu,cpuacct:/box/job\n0::/\n");
    put("self/mountinfo", "31 25 0:27 /box set rw - cgroup cgroup rw,cpuset\n"
                          "32 25 0:28 /bo near rw - cgroup cgroup rw,cpu,cpuacct\n"
                          "33 25 0:28 /box v1 rw - cgroup cgroup rw,cpu,cpuacct\n");
    static const char *const groups[] = {"set", "near", "v1/other", "v1", "v1/job"};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        put(short_format("%s/cpu.cfs_period_us", groups[i]).text, "100000\n");
        put(short_format("%s/cpu.cfs_quota_us", groups[i]).text, i < 3 ? "100000\n" : "-1\n");
    }
    assert_true(cpu_limit("self") == SIZE_MAX);
    put("v1/cpu.cfs_quota_us", "400000\n");
    assert_int_equal(cpu_limit("self"), 4);
    put("v1/job/cpu.cfs_quota_us", "200000\n");
    assert_int_equal(cpu_limit("self"), 2);
}

TEST(damaged_control_files_set_no_limit) {
    put("self/status", "Cpus_allowed:\n");
    put("self/cgroup", "\nnonsense\n1:cpu\n0::/\n");
    put("self/mountinfo", " - cgroup2 \n\n30 25 0:26 / v2 rw - cgroup2 cgroup2 rw\n");
    static const char *const quotas[] = {"", "100000", "100000 0", "x y"};
    for (size_t i = 0; i < COUNT_OF(quotas); i++) {
        put("v2/cpu.max", quotas[i]);
        assert_true(cpu_limit("self") == SIZE_MAX);
    }
}

#define IN_EMPTY_FOLDER(test)                                                                      \
    cmocka_unit_test_setup_teardown(test, enter_empty_folder, remove_folder)

const struct CMUnitTest system_tests[] = {
    cmocka_unit_test(names_sort_in_natural_order),
    cmocka_unit_test(strings_are_searched_split_and_made),
    cmocka_unit_test(bytes_that_windows_1252_lacks_pass_through),
    IN_EMPTY_FOLDER(a_stamp_changes_when_a_file_is_saved),
    IN_EMPTY_FOLDER(the_affinity_mask_limits_the_cores),
    IN_EMPTY_FOLDER(the_tightest_of_nested_version_2_quotas_holds),
    IN_EMPTY_FOLDER(version_1_quotas_hold_in_a_container_that_sees_only_its_own_group),
    IN_EMPTY_FOLDER(damaged_control_files_set_no_limit),
    {0},
};
