"""An ordinary file gives the result of a clean one; an ambiguous or bad one says why not."""

import gzip
import resource

import pytest
from support import call, document, output, refusal, trace, unsanitized, write

ROWS = [(1, "login", 1.5, 0), (1, "café", 1234.5, 1), (2, "login", 0.25, 1), (2, "café", 90, 1), (10, "café", 2, 0)]


def csv_of(header="cycle,test,duration,verdict", row="{c},{t},{d},{v}", rows=ROWS, cycles=None, durations=None, verdicts=(0, 1)):
    lines = [
        row.format(c=cycles[[1, 2, 10].index(c)] if cycles else c, t=t, d=durations[i] if durations else d, v=verdicts[v])
        for i, (c, t, d, v) in enumerate(rows)
    ]
    return "\n".join([header, *lines]) + "\n"


CLEAN = csv_of()
SEMICOLONS = dict(header="cycle;test;duration;verdict", row="{c};{t};{d};{v}")
ORDINARY = {
    "names in any case and order": csv_of(" Verdict ,Test Name,CYCLE_ID,Duration", "{v},{t},{c},{d}"),
    "coleman": csv_of("Id;Name;BuildId;Duration;LastRun;NumErrors;Verdict;Cycle;LastResults", "1;{t};{c};{d};2024-01-01;5;{v};7;[]"),
    "rtptorrent by failures": csv_of("travisJobId,testName,index,duration,count,failures,errors", "{c},{t},0,{d},9,{v},0", verdicts=(0, 3)),
    "rtptorrent by errors": csv_of("travisJobId,testName,duration,failures,errors", "{c},{t},{d},0,{v}", verdicts=(0, 2)),
    "tcp-ci": csv_of("Build,Test,Verdict,Duration", "{c},{t},{v},{d}", verdicts=(0, 2)),
    "cycle_id": csv_of("cycle_id,test_class_name,time,current_failures"),
    "hundreds of columns": csv_of("x," * 500 + "cycle,test,duration,verdict", "7," * 500 + "{c},{t},{d},{v}"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian, unmarked": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "title rows": "Nightly tests, exported\n\ntest,run by CI\n" + CLEAN,
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "quotes": csv_of('"cycle","test","duration","verdict",log', '"{c}","{t}","{d}","{v}","a ""b"",\nc"'),
    "a bare quote": csv_of("cycle,test,duration,verdict,disk", '{c},{t},{d},{v},5" disk'),
    "repeated header": csv_of(rows=ROWS[:2]) + csv_of(rows=ROWS[2:]),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "decimal commas": csv_of(**SEMICOLONS, durations=["1,5", "1.234,5", "0,25", "90", "2"]),
    "thousands": csv_of(**SEMICOLONS, durations=["1.500", "1,234.5", "0.25", "90", "2"]),
    "decided late": csv_of(**SEMICOLONS, durations=["1,500", "1234,5", "0,250", "90,000", "2,000"]),
    "exponents": csv_of(**SEMICOLONS, durations=["1.500E+00", "1.2345E+03", "2.500E-01", "9.000E+01", "2.000E+00"]),
    "units": csv_of(durations=["1.5s", "20m 34.5s", "250ms", "00:01:30", "2"]),
    "unit in the header": csv_of("cycle,test,Duration (ms),verdict", durations=[1500, 1234500, 250, 90000, 2000]),
    "words": csv_of(verdicts=("PASS", "Error")),
    "other words": csv_of(verdicts=("ok", "timeout")),
    "skipped rows": csv_of(verdicts=("success", "fail")) + "2,gone,,skipped\n",
    "passed column": csv_of("cycle,test,duration,passed", verdicts=(1, 0)),
    "success column": csv_of("cycle,test,duration,Success", verdicts=("TRUE", "FALSE")),
    "unsorted": csv_of(rows=[ROWS[i] for i in (4, 2, 0, 3, 1)]),
    "huge numbers": csv_of(cycles=[2**60, 2**60 + 1, 2**60 + 2]),
    "iso dates": csv_of(cycles=["2024-1-9 7:00", "2024-01-09T09:00:00.5+01:00", "2024-01-09T08:30:00Z"]),
    "day first": csv_of(rows=[ROWS[i] for i in (4, 2, 3, 0, 1)], cycles=["02/01/2024", "13/01/2024", "01/02/2024"]),
    "month first": csv_of(rows=[ROWS[i] for i in (4, 2, 3, 0, 1)], cycles=["01/02/2024", "01/13/2024", "02/01/2024"]),
    "commit hashes": csv_of(cycles=["f00dcafe", "1234567", "1234e56"]),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_equals_the_clean_one(form):
    rows = trace(write("h.csv", ORDINARY[form]))
    assert [(row["test"], float(row["duration"]), int(row["failed"])) for row in rows] == [row[1:] for row in ROWS]
    assert rows == trace("-", stdin=CLEAN)


@pytest.mark.parametrize("last_run", ["2024-01-0{} 10:00:00", "170410320{}", "1{}/01/2024"])
@pytest.mark.parametrize("results", ["[1, 0]", "[True, False]", "1 0"])
def test_recorded_columns(last_run, results):
    lines = [f"{name};1;{last_run.format(day)};{results};0;1\n" for name, day in (("a", 3), ("b", 4), ("c", 7))]
    rows = trace(write("h.csv", "Name;Duration;LastRun;LastResults;Verdict;Cycle\n" + "".join(lines)))
    assert [row["s_recency"] for row in rows] == ["1", "0.75", "0"]
    assert [rows[0][f"h{k}"] for k in (1, 2, 3, 4)] == ["1", "0", "1", "1"]


def test_without_durations_every_test_counts_one():
    done = call("run", "-", "--format", "csv", stdin="cycle,test,verdict\n1,a,0\n1,b,1\n")
    assert "every test counts 1" in done.stderr and "\n1,2,1,1," in done.stdout


AMBIGUOUS = {
    "--decimal comma": (csv_of(**SEMICOLONS, durations=["1,500", "2,000", "3", "4", "5"]), "duration", "1.5"),
    "--date-order month-first": (csv_of(cycles=["02/01/2024", "01/02/2024", "03/03/2024"]), "duration", "0.25"),
    "--one-means passed": (csv_of(verdicts=("True", "False")), "failed", "0"),
    "--column verdict=NAME": (csv_of("cycle,test,duration,status,result", "{c},{t},{d},done,{v}"), "failed", "0"),
    "--cycles-as labels": (csv_of(cycles=["1.9", "1.10", "1.11"]), "duration", "1.5"),
}


@pytest.mark.parametrize("flag", AMBIGUOUS)
def test_an_ambiguous_file_names_the_flag_that_settles_it(flag):
    content, column, first_value = AMBIGUOUS[flag]
    assert flag in refusal("run", write("h.csv", content))
    assert trace("h.csv", *flag.replace("NAME", "result").split())[0][column] == first_value


BAD = {
    "line 4, column 3 (duration): 'fast' is not a duration": CLEAN.replace("0.25", "fast"),
    "line 4, column 3 (duration): the duration '-1' is negative": CLEAN.replace("0.25", "-1").replace("\n", "\r\n"),
    "line 6, column 4 (verdict): 'maybe' is not a verdict": '\n' + CLEAN.replace("login,1.5", '"log\nin",1.5').replace("0.25,1", "0.25,maybe"),
    "line 7, column 4 (verdict): it is missing": CLEAN + "11,login\n",
    "line 2, column 5: the row has 5 fields": CLEAN.replace("1.5", "1,5"),
    "line 3, column 2: a quote is opened and not closed": CLEAN.replace("café", '"café', 1),
    "line 2, column 2: a quote is opened and not closed": CLEAN.replace("login", '"login', 1).replace("2,login", '2,"login"'),
    "line 6, column 1 (cycle): '1O' is not a number": CLEAN.replace("10,", "1O,"),
    "line 2, column 2 (test): it is empty": CLEAN.replace("login", " ", 1),
    "'1,5' needs --decimal comma, but '0.5' on line 2": csv_of(**SEMICOLONS, durations=["0.5", "1,5", 1, 1, 1]),
    "line 3, column 2 (test): the name is not UTF-8": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "no verdict column among: cycle, test, duration, outcom": CLEAN.replace("verdict", "outcom"),
    "there are no rows": "cycle,test,verdict\n",
    "it is empty": "",
    "NUL byte": CLEAN.replace("login", "lo\0gin"),
    "truncated": gzip.compress(CLEAN.encode())[:-9],
    "gzip data is damaged": gzip.compress(CLEAN.encode())[:-8] + bytes(8),
    "save it as CSV": b"PK\x03\x04workbook",
    "retecs import": "<testsuite/>",
    "line 2, column 2: a field is longer than the limit of 1 MiB": CLEAN.replace("login", "x" * 2**21, 1),
    "past the limit of 100000 fields": CLEAN + "," * 200000,
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_file_is_refused_with_its_place_and_cause(message):
    said = refusal("run", write("h.csv", BAD[message]))
    assert said.startswith("retecs: h.csv: ") and message in said


@unsanitized
def test_a_gzip_bomb_and_a_memory_cap_are_refused_clearly():
    cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (100 << 20, 100 << 20))
    header = gzip.compress(b"cycle,test,verdict\n")
    assert "past the limit for gzip" in refusal("run", write("bomb.gz", header + gzip.compress(b" " * 2**24) * 64), preexec_fn=cap)
    assert "out of memory" in refusal("run", write("big.gz", header + gzip.compress(b"1,a,0\n" * 2**20) * 20), preexec_fn=cap)


def test_inspect_counts_what_will_bend_results():
    rows = ["a;0;[];1;1", "a;4;[1];1;1", "b;4;[];1;2", "a;1;[1, 1];0;3", "B;1;[];0;3", "c;1;[];skipped;3"]
    write("h.csv", "Name;Duration;LastResults;Verdict;Cycle;LastRun\n" + "".join(row + ";2024-01-01\n" for row in rows))
    found = document("inspect", "h.csv")
    counts = dict(rows=5, tests=3, cycles=3, failures=3, skipped=1, repeats=1, cycles_nothing_fits=1, cycles_without_failure=1, leaking_rows=1, zero_durations=1)
    assert {key: found[key] for key in counts} == counts
    assert (found["layout"], found["columns"]["test"], found["conventions"]["separator"]) == ("RETECS", "Name", "semicolon")
    text = output("inspect", "h.csv")
    for words in ("repeats of a test", "nothing fits", "no failure", "reveals a verdict", "zero duration", "may be inverted", "'b' and 'B'"):
        assert words in text and any(words in note for note in found["notes"])


def test_lists_that_hold_their_own_verdict_are_noticed():
    rows = ["a;[0];0;1", "a;[1, 0];1;2", "a;[0, 1, 0];0;3"]
    write("h.csv", "Name;LastResults;Verdict;Cycle;LastRun\n" + "".join(row + ";0\n" for row in rows))
    assert "the row's own verdict" in output("inspect", "h.csv")


def test_names_stay_text_in_every_output():
    write("h.csv", "cycle,test,duration,verdict\n" + "".join(f"{c},=cmd(),1,0\n{c},\x1b[31m\u009b<b>,9,1\n" for c in (1, 2, 3)))
    assert [row["test"] for row in trace("h.csv", cycle=1)] == ["'=cmd()", "\\x1b[31m\\x9b<b>"]
    assert "One is \\x1b[31m\\x9b<b>." in " ".join(output("diagnose", "h.csv", "--runs", 2).split())
    assert "\x1b" not in refusal("run", write("\x1b.csv", "cycle,test,verdict\n1,a,\x1b[2J\n"))


def test_every_command_warns_of_a_column_that_seems_to_mean_something_else():
    said = call("run", write("h.csv", "timestamp,test,duration,result\n2024-01-01 10:00,a,1,1\n2024-01-01 10:01,b,1,1\n")).stderr
    assert "--one-means passed" in said and "'timestamp' may not be the cycle" in said
