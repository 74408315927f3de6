"""The change under test: reading it, matching it with tests, and what agents, pipelines and screens make of it."""

import csv
import json
import math
import random
from pathlib import Path

import pytest
from support import call, document, output, refusal, rows_of, screen, table, trace, write


def history(names, cycles=1, failing=lambda cycle, name: False):
    with open("h.csv", "w", newline="") as file:
        rows = [(cycle, name, int(failing(cycle, name))) for cycle in range(1, cycles + 1) for name in names]
        csv.writer(file).writerows([("cycle", "test", "verdict"), *rows])
    return "h.csv"


def changes(*rows):
    with open("c.csv", "w", newline="") as file:
        csv.writer(file).writerows([("cycle", "path"), *rows])
    return "--changes", "c.csv"


@pytest.mark.parametrize(
    "test, own, other",
    [
        ("org.shop.CartTest", "src/main/java/org/shop/Cart.java", "src/main/java/org/Shop.java"),
        ("org.shop.TestHTTPCart#adds", "src/test/java/org/shop/TestHTTPCart.java", "Adds.java"),
        ("org.shop.CartIT$Inner.total", "shop\\Cart.java", "Inner.java"),
        ("tests/test_cart_item.py::TestX::test_y[db]", "shop/cart_item.py", "shop/db.py"),
        ("tests.test_cart.test_total", "shop/cart/__init__.py", "tests/__init__.py"),
        ("example.com/shop/cart.TestLineItem/empty", "cart/line_item.go", "cart/empty.go"),
        ("src/line-item.spec.ts::adds", "src/lineItem.tsx", "src/index.ts"),
        ("src/__tests__/cart.js", "src/cart/index.js", "src/js.js"),
        ("LineItemTest.Adds", "shop/line_item.cc", "shop/adds.cc"),
        ("line_item_unittest", "include/line_item.h", "item.h"),
    ],
)
def test_a_test_knows_its_own_file(test, own, other):
    rows = trace(history([test], 2), *changes((1, own), (2, other)))
    assert [row["changed_self"] for row in rows] == ["1", "0"]


def test_similarity_is_the_squared_cosine_of_tf_idf():
    rows = trace(history(["cartTotal", "cartEmpty", "mail", "login"]), *changes((1, "src/cart/total_x.c"), (1, "y.c")))
    cart, rare = math.log(2) ** 2, math.log(4) ** 2
    assert [float(row["similarity"]) for row in rows] == pytest.approx([1, (cart / (cart + rare)) ** 2, 0, 0])


def planned_changes(printed):
    call("plan", "--tests", write("t.txt", "CartTest\nMailTest\n"), "--changed", "-", stdin=printed)
    return json.loads(Path(".retecs/plan.json").read_text())["changes"]


@pytest.mark.parametrize(
    "printed, wanted",
    [
        ('a b.c \r\n"caf\\303\\251 \\"x\\".c"\n./a b.c\n', ["a b.c", 'café "x".c']),
        ("M\ta.c\nR100\told.c\tnew.c\n", ["a.c", "old.c", "new.c"]),
        ("1\t0\tsrc/{a => b}/x.c\n-\t-\tsrc/{ => c}/y.png\n", ["src/a/x.c", "src/b/x.c", "src/y.png", "src/c/y.png"]),
        ("a.c\0R090\0b.c\0c.c\0", ["a.c", "b.c", "c.c"]),
        ("", []),
    ],
)
def test_what_git_prints_is_taken(printed, wanted):
    assert planned_changes(printed) == wanted


AGENT = """import retecs
class Told(retecs.Agent):
    def prioritize(self, cycle):
        return [-1 if cycle.changes is None else len(cycle.changes)] * len(cycle.rows)
"""


def test_unknown_differs_from_none_in_files_and_in_lists():
    flags = "--agent", write("told.py", AGENT)
    data = history(["a"], 3), *changes((1, "a.c"), (1.0, "b.c"), (2, ""))
    assert [row["priority"] for row in trace(*data, *flags)] == ["2", "0", "-1"]
    assert "a.c, b.c" in screen(*data) and "No file" in screen(*data, keys="l") and "unknown" in screen(*data, keys="G")
    for cell in '"[""a.c"", ""b.c""]"', "\"['a.c', 'b.c']\"", "a.c;b.c":
        write("l.csv", f"cycle,test,verdict,files\n1,a,0,{cell}\n2,a,0,[]\n3,a,0,\n")
        assert trace("l.csv", "--column", "changes=files", *flags) == trace(*data, *flags)


def test_useless_changes_are_named_and_sound_ones_are_not():
    assert "changes" not in call("run", history(["CartTest", "MailTest"]), *changes((1, "Cart.java"))).stderr
    assert "match no cycle" in call("run", "h.csv", *changes(("abc", "Cart.java"))).stderr
    assert "can match no changed path" in call("run", history(["1", "2"]), *changes((1, "1.c"))).stderr
    assert "no column 'path'" in refusal("run", "h.csv", "--changes", write("c.csv", "cycle,x\n1,a\n"))


def test_the_ranker_starts_by_trusting_them_and_learns_them_away_where_they_mislead():
    names, chance = [f"{a}{b}Test" for a in ("Cart", "Mail", "Log") for b in ("In", "Out", "Up")], random.Random(1)
    picks = {cycle: chance.sample(names, 2) for cycle in range(1, 301)}
    data = history(names, 300, lambda cycle, name: name == picks[cycle][0])
    misleading = changes(*((cycle, pair[1] + ".java") for cycle, pair in picks.items()))
    rows = [row for row in trace(data, *misleading, "--agent", "ranker", "--budget", 1) if row["changed_self"] == "1"]
    assert rows[0]["position"] == "1" and sum(int(row["position"]) for row in rows[-50:]) / 50 > 7


def test_the_sample_gains_and_the_diagnosis_and_screens_say_so():
    flags = "sample:commits", "--agent", "ranker"
    seeing, blind = table("compare", *flags, "--without", "none,changes", "--runs", 10)
    gain = float(seeing["napfd_failing"]) - float(blind["napfd_failing"])
    assert gain > 0.2 and document("diagnose", *flags)["changed_files"]["gain"] == pytest.approx(gain)
    shown = screen(*flags, "--cycle", 30, keys=":until fails && changed_self<Enter>", size="160x48")
    assert "Its file changed: src/render_cold.py" in shown and "Changed: " in shown
    assert "changed_self" not in screen(*flags, keys=":open sample:tiny<Enter>", size="160x48")


def test_a_workspace_keeps_its_changes_and_notices_others():
    screen(history(["CartTest", "MailTest"]), *changes((1, "Cart.java")), keys=":write w.json<Enter>")
    assert "Changed: Cart.java" in screen("--workspace", "w.json")
    changes((1, "Mail.java"))
    assert "data has changed" in call("--workspace", "w.json", "--screenshot", "-").stderr


def test_a_pipeline_uses_and_keeps_them():
    plan = "plan", "--tests", write("t.txt", "CartTest\nMailTest\nLogTest\n"), "--agent", "ranker", "--budget", 0.4
    for cycle, name in enumerate(["Mail", "Log", None]):
        chosen = output(*plan, *(["--changed", write("d.txt", f"src/{name}.java\n")] if name else [])).split()
        assert not name or chosen == [name + "Test"]
        call("learn", write("r.csv", f"test,verdict,duration\n{chosen[0]},0,1.0{cycle}\n"))
    logged = [row["changes"] for row in rows_of(Path(".retecs/history.csv").read_text())[::3]]
    assert logged == ['["src/Mail.java"]', '["src/Log.java"]', ""]
    assert [row["test"] for row in trace(".retecs") if row["changed_self"] == "1"] == ["MailTest", "LogTest"]
    call("prune", "--keep", 2)
    assert "Changed: src/Log.java" in screen(".retecs")
    call(*plan, "--state", "old")
    assert "began without --changed" in call(*plan, "--state", "old", "--changed", "d.txt").stderr


def test_dropping_changes_that_were_never_read_is_warned_of():
    def warned(data):
        return "drops nothing; give --changes" in call("compare", data, "--without", "none,changes", "--runs", 2).stderr

    assert warned("sample:tiny") and not warned("sample:commits")


def test_lines_and_columns_have_their_whole_names():
    flags = "sample:commits", "--agent", "ranker"
    assert "Best: whole state," in output("compare", *flags, "--without", "none,changes", "--runs", 2)
    assert " changed similar history " in " ".join(screen(*flags, size="160x48").split())


def test_a_pipeline_with_changes_and_a_feature_repeats_its_command():
    tests = write("tests.csv", "test,size\ntest_a.py,1\ntest_b.py,2\n")
    plan = ["plan", "--tests", tests, "--agent", "ranker", "--changed", write("changed.txt", "a.py\n")]
    first = output(*plan, "--feature", "size")
    assert output(*plan, "--feature", "size") == first
    assert "feature is fixed" in call(*plan, "--feature", "double=2*size", status=2).stderr
