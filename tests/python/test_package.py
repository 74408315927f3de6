"""The Python package, from the checkout. tests/slow/test_wheel.py has the installed one, and the environment."""

import io
import os
import pickle
import shutil
import signal
import sys
import threading
from pathlib import Path

import pytest
from support import RETECS, ROOT, document, output, refusal, screen, table, trace, write

pandas = pytest.importorskip("pandas")
sys.path.insert(0, str(ROOT / "src/python"))
import retecs  # noqa: E402

DATA = "sample:tiny"
GRUDGE, NEWS = (ROOT / "docs/example" / name for name in ("grudge.py", "news.py"))


@pytest.fixture(autouse=True)
def program_under_test(monkeypatch):
    monkeypatch.setattr(retecs.program, "find", lambda *_: RETECS)


def defined_in(path, name):
    """As a notebook defines it: in no module that could be imported."""
    names = {"__name__": "nowhere"}
    exec(path.read_text(), names)
    return names[name]


def frame_of(text):
    return pandas.read_csv(io.StringIO(text), float_precision="round_trip")


def test_a_run_has_the_programs_numbers():
    run = retecs.run(DATA, agent="ranker", time_limit="20s", learn=False)
    flags = DATA, "--agent", "ranker", "--time-limit", "20s", "--learn", "off"
    assert run.summary == document("run", *flags)["summary"]
    assert run.cycles.equals(frame_of(output("run", *flags, "--format", "csv")))
    assert list(run.trace.priority) == [float(row["priority"]) for row in trace(*flags)]


def test_a_frame_is_a_history_and_names_stay_text():
    frame = pandas.read_csv(ROOT / "datasets/synthetic-tiny.csv")
    assert retecs.run(frame).summary == retecs.run(DATA).summary
    odd = pandas.DataFrame({"cycle": 1, "test": ["NA", "007", 'a,"b'], "verdict": ["failed", "passed", "passed"]})
    assert list(retecs.run(odd.set_index("cycle")).trace.test) == list(odd.test)


def test_objects_do_as_their_files_do_and_need_not_pickle():
    agent, reward = defined_in(GRUDGE, "Grudge")(decay=0.8), defined_in(NEWS, "News")()
    agent.lock = reward.lock = threading.Lock()
    run = retecs.run(DATA, agent=agent, reward=reward)
    assert run.summary == document("run", DATA, "--agent", GRUDGE, "--option", "decay=0.8", "--reward", NEWS)["summary"]
    assert (run.settings["agent"], run.settings["reward"]) == ("Grudge", "News") and agent.grudge
    with pytest.raises(retecs.Error, match="needs a copy"):
        retecs.compare(DATA, agent=agent, runs=2)


def test_compare_copies_its_objects_and_draws_itself():
    agent = defined_in(GRUDGE, "Grudge")()
    result = retecs.compare([DATA, "sample:flaky"], agent=["sorting", agent], runs=2)
    printed = table("compare", DATA, "sample:flaky", "--agent", f"sorting,{GRUDGE}", "--runs", 2)
    assert list(result.napfd_failing) == [float(row["napfd_failing"]) for row in printed]
    assert list(result.agent[:2]) == ["sorting", "Grudge"] and not agent.grudge
    assert "image/svg" in result._repr_html_() and pickle.loads(pickle.dumps(result)).equals(result)


def test_diagnose_is_the_programs():
    found = retecs.diagnose(DATA, reward="failed - h1", only="reward")
    assert found == document("diagnose", DATA, "--reward", "failed - h1", "--only", "reward")
    assert found["conclusion"] in found._repr_html_()
    assert "findings" in retecs.diagnose(DATA, agent=defined_in(GRUDGE, "Grudge")(), runs=2, only="reward")


def test_errors_have_the_programs_message_and_the_users_traceback():
    with pytest.raises(retecs.Error) as raised:
        retecs.run(DATA, budget=7)
    assert f"retecs: {raised.value}\n" == refusal("run", DATA, "--budget", 7, status=2)

    class Broken(retecs.Agent):
        def prioritize(self, cycle):
            return 1 / 0

    with pytest.raises(retecs.Error, match="cycle 1, prioritize: agent Broken: ZeroDivisionError") as raised:
        retecs.run(DATA, agent=Broken())
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


def test_ctrl_c_ends_the_program_while_other_threads_run():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGUSR1)).start()
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        retecs.compare("sample:mixed", runs=10000, jobs=1)
    signal.signal(signal.SIGUSR1, before)


def test_a_saved_run_opens_wherever_it_is_moved():
    frame = pandas.read_csv(ROOT / "datasets/synthetic-tiny.csv")
    run = retecs.run(frame, agent=defined_in(GRUDGE, "Grudge")(), reward=defined_in(NEWS, "News")(), budget=0.4)
    os.mkdir("here")
    run.save("here/mine.json")
    shutil.move("here", "there")
    assert f"{run.summary['napfd_failing']:.3f}" in screen("--workspace", "there/mine.json", keys="G5", size="160x48")
    again = ["there/mine-history.csv", "--budget", 0.4, "--agent", "there/mine-trace.csv"]
    assert output("run", *again, "--reward", again[-1], "--trace", "-") == Path(again[-1]).read_text()
    for keys, said in {
        "G7": "Where it loses",
        "7": "was recorded",
        "3": "recorded priorities",
        "4": "Recorded in",
    }.items():
        assert said in screen("--workspace", "there/mine.json", keys=keys, size="160x48")
    assert "<svg" in run.figure() and "Grudge" in run.figure()


def test_a_trace_that_does_not_fit_is_refused():
    write("t.csv", output("run", DATA, "--trace", "-"))
    pandas.read_csv("t.csv").astype({"cycle": float}).to_csv("floats.csv")
    assert trace(DATA, "--agent", "floats.csv", "--reward", "floats.csv")[-1]["rank"] == trace(DATA)[-1]["rank"]
    assert "no row for test" in refusal("run", "sample:mixed", "--agent", "t.csv")
    assert "another schedule" in refusal("run", DATA, "--agent", "sorting", "--reward", "t.csv")
    assert "no column 'priority'" in refusal("run", DATA, "--agent", write("u.csv", "cycle,test\n1,a\n"))
    assert "line 2" in refusal("run", DATA, "--agent", write("u.csv", "cycle,test,priority\n2,a,1\n"))


def test_a_trace_is_not_made_from_data_that_has_changed():
    run = retecs.run(write("h.csv", "cycle,test,verdict\n1,a,failed\n"))
    write("h.csv", "cycle,test,verdict\n1,other,failed\n")
    with pytest.raises(retecs.Error, match="has changed"):
        run.trace


def test_changes_may_be_a_frame():
    changes = pandas.DataFrame({"cycle": [2], "path": ["src/pay.py"]})
    run = retecs.run(DATA, changes=changes)
    assert list(run.trace.query("changed_self == 1").test) == ["pay"]
    assert "Changed: src/pay.py" in screen("--workspace", run.save("w.json"), keys="l")
