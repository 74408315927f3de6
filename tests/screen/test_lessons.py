"""Lessons: the built-in ones, the format, what their keys may not do, and recording."""

import json
import os
import re
from pathlib import Path

import pytest
from support import FORMATS, ROOT, call, output, screen, write

SHIPPED = sorted(ROOT.glob("docs/lessons/*.json"))
shipped = pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
TERMS = """cycle agent state action reward policy priority budget NAPFD oracle exploration epsilon noise bandit tableau
network ranker Sorting seed verdict loss replay""".split() + [
    "Shapley value",
    "dead unit",
]


def small(name, keys=""):
    return output("--lesson", name, "--keys", keys, "--size", "80x24", "--screenshot", "-")


def lesson(*steps, **fields):
    head = {"format": "retecs-lesson", "version": 1, "title": "Mine", "history": "sample:tiny"}
    write("l.json", json.dumps({**head, "steps": steps, **fields}))
    return "l.json"


def words_below(title, shown):
    return " ".join(shown[shown.index(f"╭ {title}") :].replace("│", " ").split())


def unexplained(text):
    firsts = {term: re.search(rf"\b{term}s?\b( is | \()?", text, re.I) for term in TERMS}
    return [term for term, first in firsts.items() if first and not first.group(1)]


def test_the_list_has_a_name_and_a_title_a_line():
    listed = [line.split(None, 1) for line in output("--lesson", "list").splitlines()]
    assert len(listed) >= 7 and listed == [[path.stem, json.loads(path.read_text())["title"]] for path in SHIPPED]


@shipped
def test_a_lesson_plays_to_its_end_with_its_whole_text(path):
    stored, keys = json.loads(path.read_text()), ""
    for number, step in enumerate(stored["steps"], 1):
        title = f"{stored['title']} {number}/{len(stored['steps'])} "
        shown = words_below(title, small(path.stem, keys))
        assert step["text"] in shown and step.get("question", "") in shown and "q quit" in shown
        assert "point" not in step or f"Look at: {step['point']}" in shown
        if "answer" in step:
            keys += "<Enter>"
            assert step["answer"] not in shown and step["answer"] in words_below(title, small(path.stem, keys))
        keys += "<Enter>"
    assert "Esc leaves" not in small(path.stem, keys)


@shipped
def test_a_term_is_explained_where_it_first_appears(path):
    steps = json.loads(path.read_text())["steps"]
    assert unexplained(" ".join(step.get(part, "") for step in steps for part in ["text", "question", "answer"])) == []
    assert unexplained("Look at the policy. A policy is a rule.") == ["policy"]


@pytest.mark.parametrize(
    "wandering", ["Gfm3", "rpassed<Enter>", "osorting<C-n>", ":open sample:flaky<Enter>", "/pay<Enter>z>"]
)
def test_a_step_restores_its_position(wandering):
    assert small("basics", wandering + "<Enter>") == small("basics", "<Enter>")


def test_lesson_1():
    kept = FORMATS / "lesson-v1.json"
    assert all(part in small(kept) for part in ["tableau", "cycle 3/", "[schedule]", "Look at: budget"])
    assert all(part in small(kept, "G<Enter><Enter>") for part in ["cycle 4/", "Answer: The fourth."])
    assert "[6 History]" in small(kept, "<Enter>" * 3)


@pytest.mark.parametrize(
    "step, cause",
    [
        ({}, 'no "text"'),
        ("words", "an object"),
        ({"text": 3}, "must be text"),
        ({"text": "x" * 401}, "401 characters"),
        ({"text": "x", "kyes": ""}, "kyes"),
        ({"text": "x", "keys": "<Entr>"}, "Entr"),
        ({"text": "x", "view": "agnet"}, "agnet"),
        ({"text": "x", "cycle": 21}, "no cycle 21"),
        ({"text": "x", "question": "?"}, "go together"),
        ({"text": "x", "continues": True, "cycle": 2}, "keys alone"),
    ],
)
def test_a_bad_step_is_named(step, cause):
    said = call("--lesson", lesson({"text": "Fine."}, step), "--screenshot", "-", status=1).stderr
    assert "step 2" in said and cause in said


AGENT = "open('ran', 'w').close()\n"


@pytest.mark.parametrize(
    "keys, refusal",
    [
        *[(f"w{kind}<Enter>", "write files") for kind in "wtsvfc"],
        (":write out.json<Enter>", "write files"),
        (":w mine.py<Enter>y", "write files"),
        (":open sample:flaky<Enter>", "open files"),
        (":set agent mine.py<Enter>", "run programs"),
        (":set agent exec:touch ran<Enter>", "run programs"),
        ("omine.py<Enter>", None),
        (":write out.json", None),
        (":set agent mine.py", None),
        ("omine.py", None),
        (":q!<Enter>", None),
    ],
)
def test_a_lessons_keys_write_and_run_nothing(keys, refusal):
    write("mine.py", AGENT)
    name = lesson({"text": "One.", "keys": keys}, {"text": "Two.", "keys": keys})
    before = sorted(os.listdir())
    assert not refusal or f"Step 1: A lesson cannot {refusal}" in small(name)
    assert "Mine 2/2" in small(name, "<Enter>:<Up><Enter>")
    assert sorted(os.listdir()) == before and Path("mine.py").read_text() == AGENT


def test_a_lessons_settings_run_nothing_but_the_user_may():
    write("mine.py", AGENT)
    call("--lesson", lesson({"text": "One."}, settings={"agent": "mine.py"}), "--screenshot", "-", status=1)
    assert not Path("ran").exists()
    small(lesson({"text": "One."}), ":write out.json<Enter>:set agent mine.py<Enter>")
    assert Path("ran").exists() and Path("out.json").exists()


def test_a_recorded_lesson_shows_what_the_teacher_saw():
    keys = "ll:note Café.<Enter>:w out.json<Enter>:set history 2<Enter>3l"
    keys += ":note Two. | Why? | So.<Enter>:note a | b<Enter>"
    assert "not recorded" in screen("sample:tiny", "--agent", "tableau", "--cycle", 4, "--record", "r.json", keys=keys)
    steps = json.loads(Path("r.json").read_text())["steps"]
    assert [step["keys"] for step in steps] == ["ll", ":set history 2<Enter>3l"]
    assert all(part in small("r.json") for part in ["tableau", "cycle 6/20", "Café."])
    assert all(part in small("r.json", "g<Enter><Enter>") for part in ["cycle 7/20", "[3 Agent]", "Answer: So."])
    assert "would overwrite" in call("--record", "r.json", "--screenshot", "-", status=2).stderr


def test_a_recorded_step_is_taken_back_and_its_keys_go_to_the_next():
    keys = "l:note One.<Enter>ll:note Tow.<Enter>3:unnote<Enter>l:note Two.<Enter>l"
    assert "recording" in screen("sample:tiny", "--record", "r.json", keys=keys) and "recording" not in screen()
    steps = json.loads(Path("r.json").read_text())["steps"]
    assert [(step["text"], step["keys"]) for step in steps] == [("One.", "l"), ("Two.", "ll3l")]
    assert "none has been" in screen("--record", "s.json", keys=":note a<Enter>:unnote<Enter>:unnote<Enter>")
    assert not Path("s.json").exists()


def test_a_lesson_says_that_it_ends():
    lesson = {"format": "retecs-lesson", "version": 1, "title": "T", "history": "sample:tiny"}
    write("two.json", json.dumps({**lesson, "steps": [{"text": "a"}, {"text": "b"}]}))
    assert "Enter goes on" in small("two.json") and "Enter ends it" in small("two.json", "<Enter>")
    assert "end of the lesson" in small("two.json", "<Enter><Enter>")
    assert "end of the lesson" not in small("two.json", "<Esc>")


def test_a_dialog_leaves_the_lessons_text_in_sight():
    text = json.loads((ROOT / "docs/lessons/limits.json").read_text())["steps"][1]["text"]
    shown = small("limits", "<Enter>v")
    assert "they tie" in shown and text in words_below("What cannot", shown)


@shipped
def test_a_lesson_and_its_table_read_at_48_columns(path):
    stored, keys = json.loads(path.read_text()), ""
    for step in stored["steps"]:
        shown = screen("--lesson", path.stem, keys=keys, size="48x24")
        assert step["text"] in words_below(stored["title"], shown)
        if "[1 Cycle]" in shown and step.get("keys") != "M":
            assert re.search(r"rank +test +.*(history|priority)", shown)
            assert "point" not in step or f"Look at: {step['point']}" in shown
        keys += "<Enter>" * (1 + ("answer" in step))
