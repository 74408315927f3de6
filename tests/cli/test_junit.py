import gzip

import pytest
from support import call, case, document, output, refusal, rows_of, suite, trace, write


def imported(content, *flags):
    return [(row["test"], float(row["duration"]), int(row["verdict"])) for row in rows_of(output("import", write("r.xml", content), *flags))]


def test_verdicts_in_nested_suites():
    inner = suite(
        case("ok", "<system-out><failure/></system-out>"), case("fails", "<failure/>"), case("breaks", "<error/>"), case("skips", "<skipped/>"),
        case("off", status="disabled"), case("unrun", status="notrun"), case("said", status="failed"), case("always", "<failure/><rerunFailure/>"),
    )
    rows = imported(f"<testsuites>{suite(inner)}</testsuites>")
    assert rows == [("C.ok", 1, 0), ("C.fails", 1, 1), ("C.breaks", 1, 1), ("C.said", 1, 1), ("C.always", 1, 1)]


def test_a_flaky_pass_counts_as_the_flag_says():
    report = suite(case(inside="<flakyFailure/>"))
    assert (imported(report)[0][2], imported(report, "--flaky", "fail")[0][2]) == (0, 1)


def test_times_in_every_form():
    times = {"1,234.5": 1234.5, "0,5": 0.5, "NaN": 0, "0.5s": 0.5, "1.234": 1.234, "": 0, None: 0}
    assert [row[1] for row in imported(suite(*(case(i, time=time) for i, time in enumerate(times))))] == list(times.values())
    assert imported(suite(case("a", time="1,234"), case("b", time="0,5")))[0][1] == 1.234
    assert imported(suite(case("a", time="1,234"), case("b", time="0.5")))[0][1] == 1234
    assert "--decimal point" in refusal("import", write("r.xml", suite(case(time="1,234"))))
    assert imported(suite(case(time="1,234")), "--decimal", "point")[0][1] == 1234


def test_a_missing_classname_falls_back_on_the_suite():
    assert [row[0] for row in imported(suite(case(classname=None), case("same", classname="same")))] == ["s.t", "same"]


def test_namesakes_keep_their_names_from_cycle_to_cycle():
    write("1.xml", f"<testsuites>{suite(case(), name='a')}{suite(case(), case('u'), case('u'), name='b')}</testsuites>")
    write("2.xml", suite(case(), case("u", "<skipped/>"), case("u"), name="b"))
    names = [(row["cycle"], row["test"]) for row in rows_of(output("import", "1.xml", "2.xml"))]
    assert names == [("1", "C.t (a)"), ("1", "C.t (b)"), ("1", "C.u"), ("1", "C.u #2"), ("2", "C.t (b)"), ("2", "C.u #2")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1", "windows-1252"])
def test_encodings(encoding):
    report = f'<?xml version="1.0" encoding="{encoding.replace("-sig", "")}"?>' + suite(case("café"))
    assert imported(report.encode(encoding)) == [("C.café", 1, 0)]


def test_escape_bytes_do_not_stop_the_import():
    report = suite(case("é\x1b[1m", "<failure>\x1b[31m\0&#27;&#x1b;BAD</failure>")).encode().replace(b"BAD", b"\xff")
    assert imported(report) == [("C.é\\x1b[1m", 1, 1)]


@pytest.mark.parametrize("name", ["a,b", 'say "x"', "=1+1", "'=1", "-x", " padded ", "two\nlines", "a;b|c", "测试", "test"])
def test_a_name_survives_import_and_reading_back(name):
    written = name.replace('"', "&quot;").replace("\n", "&#10;")
    history = output("import", write("r.xml", suite(case(written, "<failure/>", classname=written))), "r.xml", "r.xml")
    assert document("diagnose", "-", "--runs", 2, "--only", "reward", stdin=history)["findings"][-1]["test"] == name
    assert trace("-", stdin=history)[0]["test"][0] not in "=+-@"


def test_folders_are_cycles_and_each_goes_in_natural_order():
    for build in ("9", "010", "100"):
        write(f"builds/b{build}/unit/a.xml", suite(case(build)))
        write(f"builds/b{build}/pom.xml", "<project/>")
    write("builds/b11.xml.gz", gzip.compress(suite(case("11")).encode()))
    write("builds/b9/more.XML", suite(case("more")))
    done = call("import", "--each", "builds")
    assert [(row["cycle"], row["test"][2:]) for row in rows_of(done.stdout)] == [("1", "more"), ("1", "9"), ("2", "010"), ("3", "11"), ("4", "100")]
    assert "3 XML files passed over" in done.stderr
    assert [row["cycle"] for row in rows_of(output("import", "builds/b100", "builds/b9"))] == ["1", "2", "2"]


BAD = {
    "line 2, column 3: not valid XML: mismatched tag": "<testsuite><testcase>\n</testsuite>",
    "it ends early": "<testsuite>",
    "its root is <html>": "<html/>",
    "entities are never loaded": '<!DOCTYPE t [<!ENTITY e SYSTEM "secret.txt">]>' + suite(case("x", "&e;")),
    "deeper than the limit of 256": "<testsuite>" * 300,
    "the time 'soon' is not a duration": suite(case(time="soon")),
    "no test case ran": suite(case(inside="<skipped/>")),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_report_is_refused(message):
    write("secret.txt", "secret")
    assert message in refusal("import", write("r.xml", BAD[message]))
