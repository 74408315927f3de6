"""Histories as exporters leave them: shared names, odd orders, gaps and stray cells."""

import pytest
from support import CASES, call, document, output, refusal, rows_of, screen, trace, write


def notes(*args):
    return " ".join(document("inspect", *args)["notes"])


def column(name, *args):
    return [row[name] for row in trace(*args)]


def changed(case, old, new):
    return write("h.csv", (CASES / case).read_text().replace(old, new))


def test_a_name_that_classes_share_is_several_tests():
    case = CASES / "class-and-name.csv"
    assert column("test", case) == ["shop.Cart.init", "shop.Pay.init"] * 2 and "shared by several" in notes(case)
    assert column("test", case, "--column", "test=name") == ["init"] * 4
    assert column("test", changed(case.name, "Pay,init", "Pay,open")) == ["init", "open"] * 2


def test_labelled_cycles_follow_their_dates():
    case = CASES / "newest-first.csv"
    assert column("failed", case) == list("010010") and "ordered by 'date'" in notes(case)
    assert column("failed", case, "--cycles-as", "labels") == list("100001")
    assert column("failed", changed(case.name, "03-02", "03-03")) == list("010010")
    assert "ordered by" not in notes(changed(case.name, "2026-03-01", "soon"))
    write("h.csv", "commit,date,test,verdict\nabc123,01/02/2026,a,1\nabc124,02/01/2026,a,0\n")
    assert "reads two ways" in notes("h.csv") and column("failed", "h.csv", "--date-order", "day-first") == ["0", "1"]


def test_misnumbered_labels_keep_their_order_with_a_note():
    case = CASES / "label-order.csv"
    assert column("failed", case) == list("100001") and "--cycles-as natural" in notes(case)
    assert column("failed", case, "--cycles-as", "natural") == list("011000")
    assert "natural" not in notes(changed(case.name, "build-9", "build-12"))


def test_a_class_that_was_all_skipped_did_not_pass():
    case = CASES / "rtp-all-skipped.csv"
    assert "shop.Off" not in column("test", case) and document("inspect", case)["skipped"] == 1
    assert "shop.Off" in column("test", changed(case.name, "2,0,0,2", "2,0,0,1"))


def test_a_cut_file_is_noticed():
    assert "seems cut off" in call("run", CASES / "cut-last-row.csv").stderr
    assert "cut off" not in notes(changed("cut-last-row.csv", "pay,0,3", "pay,0,31.5,20,4"))
    assert "cut off" not in notes(changed("cut-last-row.csv", ",10,3", ""))


def test_an_empty_duration_is_filled_in():
    case = CASES / "one-empty-duration.csv"
    assert column("duration", case) == list("2323") and "1 empty duration filled in" in notes(case)
    assert column("duration", changed(case.name, "pay,3", "pay,")) == list("2222")
    assert "--column duration=none" in refusal("run", write("h.csv", "cycle,test,duration,verdict\n1,a,,0\n"))


def test_unreadable_last_runs_cost_only_recorded_knowledge():
    case = CASES / "unused-lastrun.csv"
    assert document("run", case)["settings"]["knowledge"] == "past"
    assert "'recorded' is not on offer: line 3, column 3 (LastRun)" in notes(case)
    assert "'recorded' needs" in refusal("run", case, "--knowledge", "recorded")
    assert "not a date" in refusal("run", case, "--column", "last_run=LastRun")


def test_words_for_did_not_run_are_counted():
    done = call("run", CASES / "verdict-words.csv", "--trace", "-")
    assert len(rows_of(done.stdout)) == 3 and "3 skipped rows dropped" in done.stderr


@pytest.mark.parametrize(
    "word", ["Retest", "Not Applicable", "N/A", "Inconclusive", "ABORTED", "No Run", "in_progress"]
)
def test_their_like_too(word):
    assert len(trace(write("h.csv", f"cycle,test,verdict\n1,a,pass\n1,b,{word}\n"))) == 1


def test_a_flag_says_what_any_other_word_means():
    write("h.csv", "cycle,test,verdict\n1,a,Gut\n1,b,kaputt\n1,c,offen\n1,d,Aborted\n")
    assert "--verdict 'Gut=skipped'" in refusal("run", "h.csv")
    flags = ["--verdict", "gut=passed", "--verdict", "Kaputt=failed,offen=skipped", "--verdict", "aborted=failed"]
    assert {row["test"]: row["failed"] for row in trace("h.csv", *flags)} == {"a": "0", "b": "1", "d": "1"}
    screen("h.csv", *flags, keys="ww<C-u>w.json<Enter>")
    assert screen("--workspace", "w.json", keys="G") == screen("h.csv", *flags, keys="G")
    assert "2 failed" in output("learn", "h.csv", *flags)
    assert "WORD=passed" in refusal("run", "h.csv", "--verdict", "gut=good", status=2)


@pytest.mark.parametrize("word", ["NA", "NaN", "n/a"])
def test_missing_values_are_empty_cells(word):
    text = ("Cycle,Name,Duration,failures,errors,LastRun,LastResults\n"
            "1,a,{0},0,{0},{0},{0}\n1,b,2,1,0,{0},[1]\n2,a,3,0,0,2024-01-01,[0]\n")
    assert trace(write("h.csv", text.format(word))) == trace(write("empty.csv", text.format("")))
    assert output("plan", "--tests", write("t.csv", f"test,duration\na,{word}\n"), "--budget", 1) == "a\n"
    assert "1 ran" in output("learn", write("r.csv", f"test,verdict,duration\na,0,{word}\n"))
    assert trace(CASES / "duration-na.csv")


@pytest.mark.parametrize("header", ["Test Class,Test Method", "test_class_name,Name", "classname,method",
                                    "Class,Test", "TestClassName,MethodName"])
def test_a_class_keeps_namesakes_apart(header):
    write("h.csv", f"Build,{header},Result\n1,lab.Scale,zero,failed\n1,lab.Pump,zero,passed\n1,lab.Pump,on,passed\n")
    wanted = {"lab.Scale.zero": "1", "lab.Pump.zero": "0", "on": "0"}
    assert {row["test"]: row["failed"] for row in trace("h.csv")} == wanted
    output("learn", "h.csv")
    assert {row["test"]: row["failed"] for row in trace(".retecs")} == wanted
    output("learn", write("r.csv", f"{header},Result\nlab.Pump,zero,failed\nlab.Pump,on,passed\n"))
    assert {row["test"] for row in trace(".retecs", cycle=2)} == {"lab.Pump.zero", "on"}


def test_whatever_other_name_columns_there_are():
    assert {row["test"] for row in trace(CASES / "class-method-name.csv")} == {"lab.Scale.zero", "lab.Pump.zero"}
