"""Walking folders of reports: links, hidden entries and the case of endings."""

import os

from support import output, refusal, rows_of, write


def report(path, test):
    write(path, f'<testsuite><testcase name="{test}" time="1"/></testsuite>')


def imported(*words):
    return [(row["cycle"], row["test"]) for row in rows_of(output("import", *words))]


def test_links_are_followed_but_not_in_circles_or_to_nowhere():
    report("builds/1/deep/a.XML", "a")
    report("elsewhere/b.xml", "b")
    os.symlink("../elsewhere", "builds/2")
    os.symlink("..", "builds/1/up")
    os.symlink(".", "builds/0")
    os.symlink("gone", "builds/1/broken.xml")
    assert imported("--each", "builds/") == [("1", "a"), ("2", "b")]


def test_hidden_entries_are_passed_over_unless_named():
    for path, test in (".builds/a.xml", "a"), (".builds/.b.xml", "b"), (".builds/.cache/c.xml", "c"):
        report(path, test)
    assert imported(".builds") == [("1", "a")]


def test_what_is_no_folder_of_reports_is_named():
    report("a.xml", "a")
    write("bad/1/a.xml", "<testsuite><testcase")
    assert "cannot read gone: No such file" in refusal("import", "--each", "gone")
    assert "a.xml is not a folder" in refusal("import", "--each", "a.xml")
    assert "bad/1/a.xml" in refusal("import", "--each", "bad/")
