"""The Python package, from the checkout.

tests/slow/test_wheel.py tests the installed package, and with it the Gymnasium environment.
"""

import io
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support import RETECS, ROOT, document, output, refusal, screen, table, trace, write

pandas = pytest.importorskip("pandas")
sys.path.insert(0, str(ROOT / "src/python"))
import retecs  # noqa: E402

DATA = "sample:tiny"
DATA_FILE = ROOT / "datasets/synthetic-tiny.csv"
GRUDGE = ROOT / "docs/example/grudge.py"
NEWS = ROOT / "docs/example/news.py"


@pytest.fixture(autouse=True)
def program_under_test(monkeypatch):
    monkeypatch.setattr(retecs.program, "find", lambda *_: RETECS)


def defined_in(path, name):
    """Returns a class as a notebook would define it: in no module that could be imported."""
    names = {"__name__": "nowhere"}
    exec(path.read_text(), names)
    return names[name]


def new_grudge(**settings):
    grudge_class = defined_in(GRUDGE, "Grudge")
    return grudge_class(**settings)


def new_news():
    news_class = defined_in(NEWS, "News")
    return news_class()


def frame_of(text):
    return pandas.read_csv(io.StringIO(text), float_precision="round_trip")


def test_a_run_has_the_programs_numbers():
    run = retecs.run(DATA, agent="ranker", time_limit="20s", learn=False)
    flags = [DATA, "--agent", "ranker", "--time-limit", "20s", "--learn", "off"]
    assert run.summary == document("run", *flags)["summary"]
    assert run.cycles.equals(frame_of(output("run", *flags, "--format", "csv")))
    assert list(run.trace.priority) == [float(row["priority"]) for row in trace(*flags)]


def test_a_frame_is_a_history_and_names_stay_text():
    frame = pandas.read_csv(DATA_FILE)
    assert retecs.run(frame).summary == retecs.run(DATA).summary

    names = ["NA", "007", 'a,"b']
    odd = pandas.DataFrame({"cycle": 1, "test": names, "verdict": ["failed", "passed", "passed"]})
    assert list(retecs.run(odd.set_index("cycle")).trace.test) == names


def test_objects_do_as_their_files_do_and_need_not_pickle():
    agent = new_grudge(decay=0.8)
    agent.lock = threading.Lock()
    reward = new_news()
    reward.lock = threading.Lock()

    run = retecs.run(DATA, agent=agent, reward=reward)
    from_files = document("run", DATA, "--agent", GRUDGE, "--option", "decay=0.8", "--reward", NEWS)
    assert run.summary == from_files["summary"]
    assert run.settings["agent"] == "Grudge"
    assert run.settings["reward"] == "News"
    assert agent.grudge

    with pytest.raises(retecs.Error, match="needs a copy"):
        retecs.compare(DATA, agent=agent, runs=2)


def test_compare_copies_its_objects_and_draws_itself():
    agent = new_grudge()
    result = retecs.compare([DATA, "sample:flaky"], agent=["sorting", agent], runs=2)
    printed = table("compare", DATA, "sample:flaky", "--agent", f"sorting,{GRUDGE}", "--runs", 2)
    assert list(result.napfd_failing) == [float(row["napfd_failing"]) for row in printed]
    assert list(result.agent[:2]) == ["sorting", "Grudge"]
    assert not agent.grudge

    assert "image/svg" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).equals(result)


def test_diagnose_is_the_programs():
    found = retecs.diagnose(DATA, reward="failed - h1", only="reward")
    assert found == document("diagnose", DATA, "--reward", "failed - h1", "--only", "reward")
    assert found["conclusion"] in found._repr_html_()
    assert "findings" in retecs.diagnose(DATA, agent=new_grudge(), runs=2, only="reward")


def test_errors_have_the_programs_message_and_the_users_traceback():
    with pytest.raises(retecs.Error) as raised:
        retecs.run(DATA, budget=7)
    assert f"retecs: {raised.value}\n" == refusal("run", DATA, "--budget", 7, status=2)

    class Broken(retecs.Agent):
        def prioritize(self, cycle):
            return 1 / 0

    message = "cycle 1, prioritize: agent Broken: ZeroDivisionError"
    with pytest.raises(retecs.Error, match=message) as raised:
        retecs.run(DATA, agent=Broken())
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.fixture
def interrupted_children(monkeypatch):
    """Lists the processes that a test starts. Soon after each start, another thread sends a Ctrl-C.

    SIGUSR1 stands in for it, with the handler that raises KeyboardInterrupt.
    """
    children = []
    timers = []
    real_popen = subprocess.Popen

    def start_and_interrupt(*arguments, **options):
        child = real_popen(*arguments, **options)
        children.append(child)
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGUSR1))
        timers.append(timer)
        timer.start()
        return child

    monkeypatch.setattr(subprocess, "Popen", start_and_interrupt)
    earlier_handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    yield children

    for timer in timers:
        timer.cancel()
    signal.signal(signal.SIGUSR1, earlier_handler)
    for child in children:
        child.kill()
        child.wait()


def test_ctrl_c_ends_the_program_while_other_threads_run(interrupted_children):
    with pytest.raises(KeyboardInterrupt):
        retecs.compare("sample:mixed", runs=10000, jobs=1)

    # The status shows that it was ended, and did not just finish its work.
    (program,) = interrupted_children
    assert program.wait(timeout=10) == -signal.SIGKILL


def test_a_saved_run_opens_wherever_it_is_moved():
    frame = pandas.read_csv(DATA_FILE)
    run = retecs.run(frame, agent=new_grudge(), reward=new_news(), budget=0.4)
    os.mkdir("here")
    run.save("here/mine.json")
    shutil.move("here", "there")

    text_after_keys = {
        "G5": f"{run.summary['napfd_failing']:.3f}",
        "G7": "Where it loses",
        "7": "was recorded",
        "3": "recorded priorities",
        "4": "Recorded in",
    }
    for keys, text in text_after_keys.items():
        assert text in screen("--workspace", "there/mine.json", keys=keys, size="160x48")

    recording = "there/mine-trace.csv"
    flags = ["--budget", 0.4, "--agent", recording, "--reward", recording]
    replayed = output("run", "there/mine-history.csv", *flags, "--trace", "-")
    assert replayed == Path(recording).read_text()

    # The second figure is drawn over the files of the first.
    assert "<svg" in run.figure()
    assert "Grudge" in run.figure()


def test_a_trace_that_does_not_fit_is_refused():
    write("t.csv", output("run", DATA, "--trace", "-"))
    pandas.read_csv("t.csv").astype({"cycle": float}).to_csv("floats.csv")
    replayed = trace(DATA, "--agent", "floats.csv", "--reward", "floats.csv")
    assert replayed[-1]["rank"] == trace(DATA)[-1]["rank"]

    assert "no row for test" in refusal("run", "sample:mixed", "--agent", "t.csv")
    assert "another schedule" in refusal("run", DATA, "--agent", "sorting", "--reward", "t.csv")
    write("u.csv", "cycle,test\n1,a\n")
    assert "no column 'priority'" in refusal("run", DATA, "--agent", "u.csv")
    write("u.csv", "cycle,test,priority\n2,a,1\n")
    assert "line 2" in refusal("run", DATA, "--agent", "u.csv")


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
