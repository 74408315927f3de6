"""A state folder over a long life: appends, kills, changes of limits, and converted line ends."""

import hashlib
import json
import os
import resource
import shutil
from pathlib import Path

import pytest
from support import FORMATS, call, contents, document, output, refusal, screen, table, trace, write

NAMES = [f"test_{n}" for n in range(12)]
MANY = [f"suite/a_rather_long_name_of_a_test_{n}" for n in range(2000)]


def plan(*flags, tests=NAMES, state="s"):
    return document("plan", "--state", state, "--tests", "-", *flags, stdin="\n".join(tests))


def results(made):
    names = [test["test"] for test in made["scheduled"]]
    return "test,verdict,duration\n" + "".join(
        f"{name},{int(name[-1] == '7' and made['cycle'] % 3 > 0)},{1 + int(name[-1]) % 4}\n" for name in names)


def cycle(*flags, tests=NAMES, state="s"):
    made = plan(*flags, tests=tests, state=state)
    call("learn", "--state", state, "-", stdin=results(made))
    return made


def priorities(made):
    return {test["test"]: test["priority"] for test in made["scheduled"] + made["left_out"]}


def replayed_priorities(number):
    return {row["test"]: float(row["priority"]) for row in trace("s", cycle=number)}


def restore(files):
    shutil.rmtree("s")
    for name, content in files.items():
        write(f"s/{name}", content)


def long_history():
    for _ in range(9):
        cycle("--agent", "sorting", tests=MANY)
    assert Path("s/history.csv").stat().st_size > 3 << 18


def test_the_stored_hash_is_that_of_the_whole_history():
    long_history()
    stored = json.loads(Path("s/agent.json").read_text())["pipeline"]
    assert stored["history_mark"]["offset"] >= 2 << 18
    assert stored["history_sha256"] == hashlib.sha256(Path("s/history.csv").read_bytes()).hexdigest()


def test_a_cycle_neither_reads_nor_rewrites_old_rows_but_a_replay_checks_them():
    long_history()
    path = Path("s/history.csv")
    sound, inode = path.read_bytes(), path.stat().st_ino
    path.write_bytes(sound.replace(b"test_1,", b"test_X,", 1))
    cycle(tests=MANY)
    assert path.stat().st_ino == inode
    assert "is not the history that" in refusal("inspect", "s")
    path.write_bytes(path.read_bytes().replace(b"test_X,", b"test_1,", 1))
    assert document("inspect", "s")["cycles"] == 10


@pytest.mark.parametrize("change", [lambda text: text[:100] + text[101:], lambda text: text[:-9] + b"X" + text[-8:],
                                    lambda text: text[:1000], lambda text: b""])
def test_a_long_history_of_another_length_or_end_is_refused(change):
    long_history()
    write("s/history.csv", change(Path("s/history.csv").read_bytes()))
    before = contents("s")
    assert "is not the history that" in refusal("plan", "--state", "s", "--tests", "-", stdin="a\n")
    assert contents("s") == before


@pytest.mark.parametrize("released", [False, True])
def test_an_append_cut_anywhere_is_the_old_cycle(released):
    if released:
        shutil.copytree(FORMATS / "state-v1", "s")
    else:
        cycle()
        plan()
    report = "test,verdict\ncache_retry,1\ntest_1,0\n"
    old, cycles = contents("s"), document("inspect", "s")["cycles"]
    call("learn", "--state", "s", "-", stdin=report)
    new = contents("s")
    start, end = len(old["history.csv"]), len(new["history.csv"])
    cuts = [new["history.csv"][:size] for size in [*range(start, end, 17), end - 1]]
    for torn in [*cuts, old["history.csv"] + bytes(end - start)]:  # a power cut may leave zeros
        restore({**old, "history.csv": torn, "agent.next.json": new["agent.json"]})
        assert document("inspect", "s")["cycles"] == cycles and contents("s")["history.csv"] == torn
        call("learn", "--state", "s", "-", stdin=report)
        assert contents("s") == new


def test_a_disk_that_fills_in_the_middle_of_an_append_leaves_the_old_cycle():
    long_history()
    report = results(plan(tests=MANY))
    before = contents("s")
    room = len(before["history.csv"]) + 1000
    message = refusal("learn", "--state", "s", "-", stdin=report,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write s/history.csv" in message and contents("s") == before


def test_a_copy_made_with_hard_links_stays_as_it_was():
    cycle()
    shutil.copytree("s", "copy", copy_function=os.link)
    before = contents("copy")
    cycle()
    assert contents("copy") == before and document("inspect", "s")["cycles"] == 2


LIMITS = [("--time-limit", 6), (), ("--time-limit", 9, "--workers", 2), ("--workers", 3), ("--budget", 0.2), (),
          ("--time-limit", 5, "--workers", 1)]


def test_limits_may_change_and_a_replay_gives_each_cycle_its_own():
    plans = [cycle(*flags) for flags in LIMITS]
    assert [made["settings"]["time_limit"] for made in plans] == [6, 6, 9, 9, None, None, 5]
    assert [made["settings"]["workers"] for made in plans] == [1, 1, 2, 3, 3, 3, 1]
    assert [float(row["budget"]) for row in table("run", "s")] == [made["budget"] for made in plans]
    assert all(replayed_priorities(made["cycle"]) == priorities(made) for made in plans)
    assert "budget 3" in screen("s", keys=":4<Enter>", size="120x40")
    assert "budget 2" not in screen("s", keys=":7<Enter>", size="120x40")


def test_a_change_is_said_once_and_results_keep_their_plans_limits():
    cycle("--time-limit", 6)
    flags = "plan", "--state", "s", "--tests", write("tests.txt", "\n".join(NAMES)), "--time-limit", 4
    assert "time-limit changes from 6 to 4" in call(*flags).stderr
    assert "changes" not in call(*flags).stderr
    call("learn", "--state", "s", "-", "--time-limit", 6, stdin=results(plan()))
    assert [row["budget"] for row in table("run", "s")] == ["6", "4"]


def test_a_released_folder_takes_new_limits():
    shutil.copytree(FORMATS / "state-v1", "s")
    cycle("--time-limit", 300, "--workers", 2)
    assert [row["budget"] for row in table("run", "s")] == ["90", "90", "300"]


@pytest.mark.parametrize("names", [["agent.json"], ["history.csv"], ["plan.json"], ["start.json"],
                                   ["agent.json", "history.csv", "plan.json", "start.json"]])
@pytest.mark.parametrize("line_end", [b"\r\n", b"\r"])
def test_converted_line_ends_are_named(names, line_end):
    shutil.copytree(FORMATS / "state-v1", "s")
    for name in names:
        write(f"s/{name}", Path("s", name).read_bytes().replace(b"\n", line_end))
    before = contents("s")
    for command in ("plan", "--state", "s", "--tests", "-"), ("run", "s"):
        assert f"{names[0]}: its line ends were converted" in refusal(*command, stdin="a\n")
    assert contents("s") == before


def churned(number):
    return [f"test_{n}" for n in range(number, number + 12)] + ["odd name 7"]


def agent_file():
    return json.loads(Path("s/agent.json").read_text())


def without_cycle(rows):
    return [{**row, "cycle": None} for row in rows]


@pytest.mark.parametrize("agent", ["network", "tableau", "ranker", "ucb", "frrmab --window 6", "sorting"])
def test_pruning_changes_neither_later_plans_nor_the_replay(agent):
    for number in range(12):
        cycle("--agent", *agent.split(), "--time-limit", 9 + number // 5, tests=churned(number))
    plan(tests=churned(12))
    shutil.copytree("s", "whole")
    replay = trace("s")
    for keep in 7, 3:
        call("prune", "--state", "s", "--keep", keep)
        assert without_cycle(trace("s")) == without_cycle(replay[-13 * keep:])
    assert sorted(contents("s")) == ["after-9.json", "agent.json", "history.csv", "plan.json"]
    assert "test_0" not in agent_file()["tests"] and "test_9" in agent_file()["tests"]
    assert Path("s/history.csv").read_text().splitlines()[1].startswith("10,")
    for number in range(12, 16):
        pruned, whole = (cycle("--default-duration", 2, tests=churned(number), state=state) for state in ("s", "whole"))
        assert pruned == whole
    assert without_cycle(trace("s")) == without_cycle(trace("whole")[-13 * 7:])


def test_prune_forgets_by_a_list_and_says_what_it_does():
    for _ in range(3):
        cycle()
    before, flags = contents("s"), ("prune", "--state", "s", "--tests", write("now.txt", "test_1\ntest_2\nnew\n"))
    assert output(*flags, "--dry-run") == "Would drop 0 cycles and forget 10 tests; 3 cycles and 2 tests remain.\n"
    assert "Dropped 0 cycles and forgot 0 tests" in output("prune", "--state", "s", "--keep", 3)
    assert contents("s") == before
    assert "forgot 10 tests" in output(*flags) and agent_file()["tests"] == ["test_1", "test_2"]
    assert contents("s")["history.csv"] == before["history.csv"]


def test_prune_keeps_what_features_remember():
    def listed(number):
        return ["test,churn", *(f"test_{n},{n * number % 5}" for n in range(number, number + 12))]

    flags = "--feature", "churn", "--feature", "previous(churn)", "--default-duration", 2
    for number in range(6):
        cycle(*flags, tests=listed(number))
    shutil.copytree("s", "whole")
    assert "forgot 4 tests" in output("prune", "--state", "s", "--keep", 2)
    assert cycle(*flags, tests=listed(6)) == cycle(*flags, tests=listed(6), state="whole")
    assert without_cycle(trace("s")) == without_cycle(trace("whole")[-36:])


def test_prune_knows_a_test_that_the_list_spells_otherwise():
    cycle(tests=["tests.test_a.test_1", "gone_2"])
    assert "forgot 1 test;" in output("prune", "--state", "s", "--tests", "-", stdin="tests/test_a.py::test_1\n")


def test_prune_keeps_the_tests_in_an_agents_memory_and_says_so():
    cycle("--agent", "frrmab", "--budget", 1, tests=["gone_1", "test_1"])
    cycle(tests=["test_1"])
    assert "still refers to 1 vanished test" in call("prune", "--state", "s", "--keep", 1).stderr


def test_prune_cuts_between_rows_whatever_the_names_hold():
    call("learn", "--state", "s", "-", stdin='test,verdict\n"a\n2,b",1\nc,0\n')
    cycle()
    call("prune", "--state", "s", "--keep", 1)
    assert document("inspect", "s")["rows"] == 12


def test_a_pruned_released_folder_still_takes_its_starting_agent():
    shutil.copytree(FORMATS / "state-v1", "s")
    last = trace("s", cycle=2)
    call("prune", "--state", "s", "--keep", 1)
    assert without_cycle(trace("s")) == without_cycle(last)
    assert cycle("--load-agent", FORMATS / "state-v1/start.json")["cycle"] == 3


def test_a_prune_cut_at_any_step_is_done_or_undone():
    for _ in range(4):
        cycle()
    call("prune", "--state", "s", "--keep", 3)
    old, following = contents("s"), priorities(plan())
    restore(old)
    call("prune", "--state", "s", "--keep", 1)
    new, files = contents("s"), dict(old)
    steps = ("after-3.json", "after-3.json", 3), ("agent.next.json", "agent.json", 3), ("history.csv", "history.csv", 1)
    for name, source, cycles in steps:
        files[name] = new[source]
        restore(files)
        assert document("run", "s")["summary"]["cycles"] == cycles and priorities(cycle()) == following


def test_prune_refuses_what_it_cannot_do():
    assert "--keep N" in refusal("prune", "--state", "s", status=2)
    assert "keep" in refusal("prune", "--state", "s", "--keep", 0, status=2)
    assert "cannot open" in refusal("prune", "--state", "s", "--keep", 1) and not Path("s").exists()
    call("learn", "--state", "s", "-", stdin="test,verdict\na,1\n")
    assert "make a plan first" in refusal("prune", "--state", "s", "--keep", 1)
    cycle()
    before = contents("s")
    refusal("prune", "--state", "s", "--tests", "-", stdin="")
    assert contents("s") == before
