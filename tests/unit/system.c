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
    /* The names are in order. The last is an e with an acute accent, in UTF-8. */
    const char *names[] = {"",   "000", "00", "01",   "010",   "09",  "0",   "1",  "9",
                           "10", "T",   "t",  "t1.9", "t1.10", "t9z", "t10", "ta", "\xC3\xA9"};
    enum { COUNT = COUNT_OF(names) };
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t k = 0; k < COUNT; k++) {
            const int sign = natural_compare(names[i], names[k]);
            assert_int_equal(sign < 0, i < k);
            assert_int_equal(sign > 0, i > k);
        }
    }

    size_t order[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        order[i] = COUNT - 1 - i;
    sort_with_context(order, COUNT, sizeof *order, compare_names, names);
    for (size_t i = 0; i < COUNT; i++)
        assert_int_equal(order[i], i);
}

TEST(strings_are_searched_split_and_made) {
    assert_true(contains_ignoring_case("LoginTest", "NtEST"));
    assert_true(contains_ignoring_case("", ""));
    assert_false(contains_ignoring_case("LoginTest", "tests"));
    assert_false(contains_ignoring_case("", "a"));
    assert_true(ends_with_ignoring_case("a.XML", ".xml"));
    assert_false(ends_with_ignoring_case("xml", ".xml"));

    /* Only the first 5 bytes, and then the first 3, are searched for a space. */
    assert_int_equal(length_through_last("a b c d", 5, ' '), 4);
    assert_int_equal(length_through_last("abc d", 3, ' '), 0);

    char text[] = "a,";
    char *rest = text;
    assert_string_equal(string_split(&rest, ','), "a");
    assert_string_equal(string_split(&rest, ','), "");
    assert_null(string_split(&rest, ','));

    /* string_format first tries a buffer of 256 bytes, so these widths lie on both sides of that.
     */
    for (int width = 254; width <= 258; width++) {
        char *padded = string_format("%*d", width, 7);
        assert_string_equal(padded + width - 2, " 7");
        free(padded);
    }
}

/* In Windows-1252, 80 is the euro sign and E9 an accented e, but 81, 9D and 8D mean nothing. */
TEST(bytes_that_windows_1252_lacks_pass_through) {
    char *converted = text_from_windows("\x81\x80\x9D\x8D\xE9");
    assert_string_equal(converted, "\x81\xE2\x82\xAC\x9D\x8D\xC3\xA9");
    free(converted);
}

/* This is a test's setup. It leaves the folder's path in `state`, and returns 0 on success. */
static int enter_empty_folder(void **state) {
    const char *parent = getenv("TMPDIR");
    if (!parent)
        parent = "/tmp";
    char *const folder = string_format("%s/retecs-XXXXXX", parent);
    *state = folder;
    if (!folder || !mkdtemp(folder))
        return -1;
    return chdir(folder);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    return remove(path);
}

static int remove_folder(void **state) {
    enum { MOST_OPEN_FOLDERS = 8 };
    char *const folder = *state;
    int result = chdir("/");
    if (result == 0)
        result = nftw(folder, remove_entry, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    free(folder);
    return result;
}

/* Writes a file, after making the folders on its path. */
static void write_file(const char *path, const char *text) {
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        const short_text folder = short_format("%.*s", (int)(slash - path), path);
        mkdir(folder.text, 0777);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

TEST(a_stamp_changes_when_a_file_is_saved) {
    file_stamp before;
    file_stamp after;
    /* Neither a missing file nor a folder has a stamp. */
    assert_false(file_stamp_read("a", &before));
    assert_false(file_stamp_read(".", &before));

    write_file("a", "1");
    assert_true(file_stamp_read("a", &before));
    assert_true(file_stamp_read("a", &after));
    assert_true(file_stamps_equal(&before, &after));

    /* Many editors save by renaming a new file over the old one. */
    write_file("b", "2");
    assert_int_equal(rename("b", "a"), 0);
    assert_true(file_stamp_read("a", &after));
    assert_false(file_stamps_equal(&before, &after));
}

/* In the tests below, the folder "self" stands in for /proc/self. A control group's quota is a time
 * and a period, and allows their ratio in cores, rounded up. SIZE_MAX means no limit. */

TEST(the_affinity_mask_limits_the_cores) {
    assert_true(cpu_limit("self") == SIZE_MAX);

    /* This mask has 6 bits set. */
    write_file("self/status",
               "Name:\tretecs\nCpus_allowed:\t00000001,000000f2\nCpus_allowed_list:\t1,4-7,32\n");
    assert_int_equal(cpu_limit("self"), 6);

    /* A quota of 8 cores is looser than the mask. */
    write_file("self/cgroup", "0::/\n");
    write_file("self/mountinfo", "30 25 0:26 / v2 rw - cgroup2 cgroup2 rw\n");
    write_file("v2/cpu.max", "800000 100000\n");
    assert_int_equal(cpu_limit("self"), 6);
}

TEST(the_tightest_of_nested_version_2_quotas_holds) {
    write_file("self/cgroup", "0::/a/b:c\n");
    /* The groups are mounted at "v 2". This file writes a space as \040. */
    write_file("self/mountinfo", "25 1 8:1 / / rw - ext4 /dev/sda rw\n"
                                 "30 25 0:26 / v\\0402 rw shared:4 - cgroup2 cgroup2 rw\n");
    write_file("v 2/a/b:c/cpu.max", "max 100000\n");
    write_file("v 2/other/cpu.max", "100000 100000\n");
    assert_true(cpu_limit("self") == SIZE_MAX);

    write_file("v 2/cpu.max", "400000 50000\n");
    assert_int_equal(cpu_limit("self"), 8);
    write_file("v 2/a/cpu.max", "250000 100000\n");
    assert_int_equal(cpu_limit("self"), 3);
    write_file("v 2/a/b:c/cpu.max", "600000 100000\n");
    assert_int_equal(cpu_limit("self"), 3);
    write_file("v 2/a/b:c/cpu.max", "1000 100000\n");
    assert_int_equal(cpu_limit("self"), 1);
}

static void write_version_1_quota(const char *group, const char *quota) {
    write_file(short_format("%s/cpu.cfs_period_us", group).text, "100000\n");
    write_file(short_format("%s/cpu.cfs_quota_us", group).text, quota);
}

TEST(version_1_quotas_hold_in_a_container_that_sees_only_its_own_group) {
    write_file("self/cgroup", "5:cpuset:/box/other\n4:cpu,cpuacct:/box/job\n0::/\n");
    write_file("self/mountinfo", "31 25 0:27 /box set rw - cgroup cgroup rw,cpuset\n"
                                 "32 25 0:28 /bo near rw - cgroup cgroup rw,cpu,cpuacct\n"
                                 "33 25 0:28 /box v1 rw - cgroup cgroup rw,cpu,cpuacct\n");

    /* These quotas of one core must not count. They belong to another controller, to a mount whose
     * root only starts like /box, and to another group. */
    write_version_1_quota("set", "100000\n");
    write_version_1_quota("near", "100000\n");
    write_version_1_quota("v1/other", "100000\n");
    /* The process's own group and its parent start with no quota. */
    write_version_1_quota("v1", "-1\n");
    write_version_1_quota("v1/job", "-1\n");
    assert_true(cpu_limit("self") == SIZE_MAX);

    write_file("v1/cpu.cfs_quota_us", "400000\n");
    assert_int_equal(cpu_limit("self"), 4);
    write_file("v1/job/cpu.cfs_quota_us", "200000\n");
    assert_int_equal(cpu_limit("self"), 2);
}

TEST(damaged_control_files_set_no_limit) {
    write_file("self/status", "Cpus_allowed:\n");
    write_file("self/cgroup", "\nnonsense\n1:cpu\n0::/\n");
    write_file("self/mountinfo", " - cgroup2 \n\n30 25 0:26 / v2 rw - cgroup2 cgroup2 rw\n");
    static const char *const quotas[] = {"", "100000", "100000 0", "x y"};
    for (size_t i = 0; i < COUNT_OF(quotas); i++) {
        write_file("v2/cpu.max", quotas[i]);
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
