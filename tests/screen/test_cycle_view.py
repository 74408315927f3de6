import re
import unicodedata

import pytest
from screens import DATA, by_position, fate, near, numbers, sizes, table_rows
from support import AGENTS, document, output, refusal, screen, table, trace, write


@sizes
@pytest.mark.parametrize("agent", AGENTS)
def test_the_table_shows_the_trace(size, agent):
    rows = {row["test"]: row for row in trace(DATA, "--agent", agent, cycle=60)}
    shown = table_rows(screen(DATA, "--agent", agent, "--cycle", 60, keys="z", size=size))
    assert len(shown) >= 7 and [line["test"] for line in shown] == [row["test"] for row in by_position(rows.values())][: len(shown)]
    for line in shown:
        row = rows[line["test"]]
        assert [float(line[key]) for key in ("dur", "rec", "priority")] == near(row["s_duration"], row["s_recency"], row["priority"], within=0.006 if agent == "tableau" else 6e-4)
        assert line["rank"] == (row["rank"] or "–")
        assert [str(int(sign != "▪")) for sign in line["history"]] == [row[f"h{k}"] for k in (1, 2, 3, 4)]
        assert numbers(fate(row) + " +#", line["rest"]) == near(row["reward"])


@sizes
def test_the_chart_shows_the_means_so_far_beside_sorting_and_random(size):
    shown = screen(DATA, keys=":60<Enter>", size=size)
    for agent in "network", "sorting", "random":
        scores = [float(cycle["napfd"]) for cycle in table("run", DATA, "--agent", agent)[:60] if cycle["failures"] != "0"]
        assert numbers(f"(?i){agent} +mean #$", shown) == near(sum(scores) / len(scores))
    now = table("run", DATA)[59]
    assert numbers("NAPFD .*this cycle #", shown) == near(now["napfd"])
    assert numbers(r"this cycle # \(oracle #\)", screen(DATA, keys=":60<Enter>M", size=size)) == near(now["napfd"], now["oracle"])
    assert f"found {now['detected']} of {now['failures']}" in shown and "████" in shown
    assert numbers("APFDc .*(?:this cycle|now) #", screen(DATA, "--cycle", 60, keys="m", size=size)) == near(now["apfdc"])


def test_the_cut_off_lies_before_the_first_test_that_does_not_fit():
    rows = by_position(trace(DATA, cycle=1))
    first_out = next(place for place, row in enumerate(rows) if not row["rank"])
    above, below = screen(DATA, size="160x60").split("── cut-off: ")
    assert len(table_rows(above)) == first_out
    assert [line["test"] for line in table_rows(below) if line["back_filled"]] == [row["test"] for row in rows[first_out:] if row["rank"]] != []
    assert f"↓ cut-off after {first_out}" in screen(DATA, keys="z") and "── cut-off: " in screen(DATA, keys="zc")


@pytest.mark.parametrize("keys", ["", "G", ".", "..", "<PgDn>" * 9, "fm", ">I", "m", "m."])
def test_three_texts_are_always_there(keys):
    shown = screen(DATA, keys=keys)
    assert re.search(r"cycle \d+/120", shown) and "cut-off" in shown and "NAPFD" in shown


@pytest.mark.parametrize("keys, cycle", [("lll<Right>h", 4), ("LLH", 11), ("Gl", 120), ("Ggh", 1), (":77<Enter>", 77), (":999<Enter>", 1), (".", 2), ("l,,,,,,", 1)])
def test_moving_in_time(keys, cycle):
    assert f"cycle {cycle}/120" in screen(DATA, keys=keys)


def test_a_cycle_looks_the_same_however_it_was_reached():
    assert screen(DATA, keys="G" + "h" * 83) == screen(DATA, keys="l" * 36) == screen(DATA, "--cycle", 37)


def test_with_no_arguments_it_opens_a_sample():
    assert "synthetic-mixed.csv" in screen()


@sizes
def test_next_miss_selects_it_and_says_what_it_needed(size):
    missed = next(row for row in trace(DATA) if int(row["cycle"]) > 60 and fate(row) == "missed")
    shown = screen(DATA, "--cycle", 60, keys="e", size=size)
    assert f"cycle {missed['cycle']}/" in shown and [line["test"] for line in table_rows(shown) if line["selected"] == "▸"] == [missed["test"]]
    assert numbers(r"above\s+(?:.*? {2,})?(\d\.\d+)\.?$", shown)[0] > float(missed["priority"])


@sizes
def test_each_phase_shows_only_what_exists_by_then(size):
    phases = [screen(DATA, "--cycle", 59, keys="." * (1 + phase), size=size) for phase in range(6)]
    for phase, name in enumerate(["observe", "prioritize", "schedule", "execute", "reward", "learn"]):
        rows = table_rows(phases[phase])
        assert f"[{name}]" in phases[phase] and "cycle 60/120" in phases[phase]
        assert [any(row[key] for row in rows) for key in ("priority", "rank")] == [phase >= 1, phase >= 2]
        assert any(re.search("found|passed", row["rest"]) for row in rows) == ("this cycle –" not in phases[phase]) == (phase >= 3)
        assert any(re.search(r"(found|passed) +\d", row["rest"]) for row in rows) == (phase == 4 or (phase == 5 and size != "80x24"))
    found, late, centring, total = numbers("= # − # \\+ # = #", phases[3])
    assert [found - late + centring, total] == near(*[table("run", DATA)[59]["napfd"]] * 2, within=2e-3)
    learned = r"Moved most:\n (\S+) (\S+) →" if size == "160x48" else r"\n (\S+): output (\S+),"
    test, before = re.search(learned, phases[5]).groups()
    assert [float(before)] == near(next(row["policy"] for row in trace(DATA, cycle=60) if row["test"] == test))


@pytest.mark.parametrize("view", "123456")
def test_before_execute_no_view_depends_on_this_cycles_verdicts(view):
    shown = set()
    for verdict in 0, 1:
        write("h.csv", "cycle,test,duration,verdict\n1,a,1,1\n1,b,2,0\n" + f"2,a,1,{verdict}\n2,b,2,{verdict}\n")
        shown.add(screen("h.csv", keys="..." + view, size="160x48"))
    assert len(shown) == 1


@pytest.mark.parametrize(
    "key, wanted",
    [("f", lambda row: row["failed"] == "1"), ("m", lambda row: fate(row) == "missed"), ("s", lambda row: row["rank"]), ("e", lambda row: row["exploration"] == "random")],
)
def test_filters(key, wanted):
    rows = [row["test"] for row in by_position(trace(DATA, "--agent", "tableau", cycle=60)) if wanted(row)]
    assert [line["test"] for line in table_rows(screen(DATA, "--agent", "tableau", "--cycle", 60, keys="f" + key, size="160x60"))] == rows != []


def test_the_new_filter():
    write("h.csv", "cycle,test,verdict\n1,old_one,0\n2,old_one,0\n2,new_one,0\n")
    assert [line["test"] for line in table_rows(screen("h.csv", keys="lfn"))] == ["new_one"]


def test_sorting_and_finding_keep_the_selected_test_across_cycles():
    names = [line["test"] for line in table_rows(screen(DATA, keys=">>>>I", size="160x60"))]
    assert names == sorted(names, reverse=True)
    selected = lambda keys: [line["test"] for line in table_rows(screen(DATA, keys=keys)) if line["selected"] == "▸"]
    assert selected("/BOOT_s<Enter>") == selected("/boot_smoke<Enter>LLL") == ["boot_smoke"]
    assert selected("/cache<Enter>n") != selected("/cache<Enter>") == selected("/cache<Enter>nN")
    assert "No test matches 'zzz'" in screen(DATA, keys="/zzz<Enter>")


def test_the_mouse_selects_scrolls_switches_and_jumps():
    assert screen(DATA, keys="z<Click:20,7>") == screen(DATA, keys="zjj")
    assert screen(DATA, keys="<WheelDown>") == screen(DATA, keys="jjj")
    assert "[3 Agent]" in screen(DATA, keys="<Click:20,1>")
    assert "cycle 20/120" in screen(DATA, keys="l<Click:51,20>")


def test_each_worker_has_a_bar():
    shown = screen(DATA, "--workers", 3, "--budget", 0.2, "--scheduler", "knapsack", keys=",,,")
    assert re.findall(r"budget (\d)▕", shown) == ["1", "2", "3"] and "'knapsack'" in shown


@pytest.mark.parametrize("keys", ["G", "G2", "G3", "G4", "GF<Enter>s", "G6", "?", "o", "i", "Gr"])
def test_ascii_draws_nothing_else(keys):
    shown = screen(DATA, "--ascii", keys=keys, size="160x48")
    assert shown.isascii() and "\\u" not in shown and "\\x" not in shown


@pytest.mark.parametrize("view", "12346")
def test_awkward_names_are_text_and_keep_the_columns_aligned(view):
    names = ["测试用例" * 9, "x" * 300, "\x1b[31mred\x07", "e\u0301\u202e", "100%s%n"]
    write("h.csv", "cycle,test,verdict\n" + "".join(f"1,{name},1\n" for name in names))
    shown = screen("h.csv", keys=view)
    width = lambda line: sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) == "W") for c in line)
    assert max(map(width, shown.splitlines())) <= 80 and not re.search("[\x1b\x07\u202e]", shown)
    if view == "1":
        assert "100%s%n" in shown and "\\x07" in shown and len({width(line[: line.index("????")]) for line in shown.splitlines() if "????" in line}) == 1


@pytest.mark.parametrize("size", ["1x1", "39x9", "40x10", "41x13", "300x100"])
def test_every_screen_stays_within_any_size(size):
    width, height = map(int, size.split("x"))
    for keys in "2", "3p", "4r", "F<Enter>", "6--", "?", "o", "y":
        lines = screen(DATA, "--workers", 9, keys="L" + keys, size=size).splitlines()
        assert len(lines) == height and max(map(len, lines)) <= width


def test_help_and_the_data_page():
    shown = screen(DATA, keys="?", size="160x100")
    assert all(words in shown for words in ("fork from this cycle", "play and pause", "zoom charts in", "quit"))
    assert f"rows       {document('inspect', DATA)['rows']}" in screen(DATA, keys="i")


def test_without_a_terminal_it_points_to_run():
    assert "retecs run" in refusal(DATA, status=2)
    assert "unknown key 'Entr'" in refusal(DATA, "--keys", "<Entr>", "--screenshot", "-", status=2)


@pytest.mark.parametrize("agent", ["network", "tableau", "sorting"])
def test_one_of_anything_is_singular(agent):
    data = write("one.csv", "cycle,test,verdict\n1,a,1\n")
    flags = data, "--agent", agent, "--history", "1", "--hidden", "1", "--budget", "1"
    shown = [screen(*flags, keys=keys, size="160x48") for keys in ["," * back for back in range(6)] + list("23456")]
    shown.append(output("run", *flags))
    assert "1 cycle, 1 test, 1 row" in shown[-1]
    assert not re.findall(r"\b1 (?:test|cycle|row|reward|result|failure|unit|state|tie)s\b", "".join(shown))


def test_frrmab_says_why_a_new_test_has_no_priority():
    data = write("late.csv", "cycle,test,verdict\n1,old,1\n2,old,0\n2,late,1\n")
    why = {name: screen(data, "--agent", "frrmab", keys=f"l/{name}<Enter>y") for name in ("old", "late")}
    assert "a new test starts at 0" in why["late"] and "share of the window" in why["old"]
