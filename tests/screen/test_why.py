"""The why pane, and small values."""

import re

import pytest
from screens import DATA, by_position, near, numbers
from support import screen, trace, write

HEAD = "cycle,test,duration,verdict\n"


def pane(*flags, keys):
    """The lines of the dialog that `y` opens."""
    lines = screen(*flags, keys=keys, size="80x24").splitlines()
    top = next(i for i, line in enumerate(lines) if "Why this priority" in line)
    return [line[2:78].strip() for line in lines[top : top + 19]]


def parts_of(lines):
    found = (
        re.fullmatch(r"(average test|that one|\S.*?(?= +[-+]\d)) +([-+]?\d[\d.]*(?:e-\d+)?)[ █-▏]*", line)
        for line in lines
    )
    return {part[1]: float(part[2]) for part in found if part}


@pytest.mark.parametrize("agent", ["network", "sorting", "weighting", "ranker", "ucb", "frrmab", "oracle"])
def test_the_parts_lead_from_the_average_test_to_the_priority(agent):
    rows = by_position(trace(DATA, "--agent", agent, cycle=60))
    parts = parts_of(pane(DATA, "--agent", agent, "--cycle", 60, keys=f"/{rows[-1]['test']}<Enter>y"))
    assert [parts["average test"]] == near(sum(float(row["policy"]) for row in rows) / len(rows))
    assert len(parts) > 2 and [sum(parts.values())] == near(rows[-1]["priority"], within=5e-3)


@pytest.mark.parametrize("agent", ["network", "tableau", "ranker", "ucb", "random"])
def test_v_leads_from_the_last_test_above_the_cut_off(agent):
    rows = by_position(trace(DATA, "--agent", agent, cycle=60))
    last_in = rows[next(i for i, row in enumerate(rows) if not row["rank"]) - 1]
    for keys in "v", "yv":
        lines = pane(DATA, "--agent", agent, "--cycle", 60, keys=f"/{rows[-1]['test']}<Enter>{keys}")
        parts, within = parts_of(lines), 0.2 if agent == "tableau" else 5e-3
        assert f"vs {last_in['test']}, the last above the cut-off" in lines
        assert ("exploration" in parts) == (agent not in ("ucb", "ranker"))  # neither explores here
        assert [parts["that one"], sum(parts.values())] == near(
            last_in["priority"], rows[-1]["priority"], within=within
        )


def test_passing_shows_as_a_reason_and_time_as_another():
    flags = (
        write("h.csv", HEAD + "1,a,3,1\n1,b,3,0\n2,a,3,0\n2,b,4,1\n"),
        "--agent",
        "sorting",
        "--history",
        "1",
        "--budget",
        "0.8",
        "--knowledge",
        "past",
    )
    assert parts_of(pane(*flags, keys="G/b<Enter>y"))["h1 passed"] == -0.3
    lines = pane(*flags, keys="G/b<Enter>v")
    assert parts_of(lines)["h1 passed"] == -0.6 and "dur 0 long" in parts_of(lines)
    assert "This one takes 4, with 2.6 left. That one takes 3 and ran." in " ".join(lines)
    assert "average test" in parts_of(pane(*flags, keys="G/b<Enter>vv"))


def test_a_chosen_rival_is_kept_in_a_workspace_and_released():
    choose = "/boot_smoke<Enter>V/render_cold<Enter>"
    screen(DATA, "--cycle", 60, keys=choose + "ww<C-u>w.json<Enter>")
    assert "vs boot_smoke, your choice" in pane("--workspace", "w.json", keys="y")
    assert "your choice" not in "".join(pane("--workspace", "w.json", keys=choose + "y"))


def test_a_miss_says_when_it_only_lost_a_tie():
    def told(failed_before):
        write("h.csv", HEAD + f"1,a,1,0\n1,b,1,{failed_before}\n2,a,1,1\n2,b,1,1\n")
        return screen("h.csv", "--agent", "sorting", "--knowledge", "past", keys="Gfm", size="80x24")

    assert "only lost a tie" in told(0) and "needed above" not in told(0)
    assert "only lost a tie" not in told(1) and "needed above" in told(1)


def test_small_priorities_stay_visible():
    """Sorting gives a test that failed 20 runs ago 3/(3 × 2^20 − 1)."""
    write("h.csv", HEAD + "".join(f"{c},a,1,{int(c == 1)}\n{c},b,2,0\n" for c in range(1, 22)))
    flags = "h.csv", "--agent", "sorting", "--history", "20", "--knowledge", "past", "--budget", "1"
    lines = pane(*flags, keys="G/a<Enter>y")
    assert lines[1].startswith("9.5e-7 = policy 9.5e-7") and parts_of(lines)["h20 failed"] == 4.77e-7
    shown = screen(*flags, keys="G/a<Enter>3", size="160x48")
    assert numbers("^ ▸▪+ +#", shown) == [9.5e-7] and "2 short" in shown


def test_a_small_move_is_a_move():
    shown = screen(
        DATA,
        "--agent",
        "ucb",
        "--confidence",
        "0",
        "--reward",
        "failed * 1e-6",
        "--cycle",
        60,
        "--phase",
        "learn",
        size="80x30",
    )
    assert re.search(r"Moved most:\n \S+ [\d.]+e-\d → [\d.]+e-\d", shown)


def test_headings_and_the_preset_fit():
    assert re.search(
        r"hist dur rec +mean 0 mean 1 mean 2 +visits",
        screen(DATA, "--agent", "tableau", "--actions", 3, "--history", 1, keys="3"),
    )
    assert "authors" in screen(DATA, "--preset", "authors", size="80x24").splitlines()[0]


def test_a_duration_reads_as_one_among_the_rewards_variables():
    shown = screen(write("h.csv", HEAD + "1,a,4m 2s,1\n1,b,1h,0\n"), keys="/a<Enter>4WWWWWWW", size="160x48")
    assert re.search("duration +4m02", shown) and re.search("budget +32m01", shown)
