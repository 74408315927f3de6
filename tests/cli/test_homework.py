"""Scoring handed-in workspaces, and the exercise sheet's solutions."""

import json
import os
import re
import shlex
from pathlib import Path

from support import FORMATS, ROOT, call, document, output, refusal, rows_of, screen, write

TURN = "<Enter><Enter>"


def hand_in(name, *args, keys=""):
    screen(*args, keys=f"{keys}:write {name}<Enter>")
    return name


def test_runs_and_games_get_a_line_each():
    run = hand_in("run.json", "sample:tiny", "--agent", "ranker", "--budget", 0.4)
    game = hand_in("game.json", "sample:tiny", "--play", keys="jjj " + TURN)
    lines = rows_of(output("run", "--workspace", run, game, FORMATS / "sweep-workspace-v1.json"))
    wanted = document("run", "sample:tiny", "--agent", "ranker", "--budget", 0.4)["summary"]["napfd_failing"]
    assert (float(lines[0]["napfd_failing"]), lines[0]["settings"]) == (wanted, "budget=0.4")
    assert [lines[1][key] for key in ("agent", "cycles", "napfd_failing", "with_hindsight")] == [
        "player",
        "1",
        "0.9",
        "0",
    ]
    assert "cannot go with" in refusal("run", "--workspace", run, "--budget", 1, status=2)
    assert "cannot go with" in refusal("run", "--workspace", run, "--trace", "csv", status=2)


def test_turns_played_after_their_verdicts_were_seen_are_counted():
    hand_in("undone.json", "sample:tiny", "--play", keys=TURN + "<Enter>u")
    hand_in("again.json", "--workspace", "undone.json", keys=TURN * 2)
    hand_in("peeked.json", "sample:tiny", "--play", keys=TURN + ":reveal<Enter>:play<Enter>" + TURN * 2)
    hand_in("fair.json", "sample:tiny", "--play", keys=TURN * 3)
    lines = rows_of(output("run", "--workspace", "again.json", "peeked.json", "fair.json"))
    assert [(line["cycles"], line["with_hindsight"]) for line in lines] == [("3", "1"), ("3", "2"), ("3", "0")]


def test_a_bad_file_gets_its_line_and_stops_no_other():
    saved = json.loads(Path(hand_in("good.json", "sample:tiny")).read_text())
    os.mkfifo("pipe")
    write("waits.json", json.dumps({**saved, "data": {**saved["data"], "path": "pipe"}}))
    saved["runs"][0]["stages"][0]["settings"]["agent"] = "exec:touch ran"
    names = write("=cut.json", "{"), "waits.json", write("runs.json", json.dumps(saved)), "good.json"
    lines = rows_of(call("run", "--workspace", *names, status=1).stdout)
    assert [bool(line["problem"]) for line in lines] == [True, True, True, False] and not Path("ran").exists()
    assert all(None not in line and None not in line.values() for line in lines) and lines[0]["file"][0] != "="


def test_the_exercise_sheets_solutions():
    solutions = re.findall(r"`retecs run (.*?)` gives (\d\.\d+)", (ROOT / "docs/teaching.md").read_text())
    assert len(solutions) >= 5
    for words, value in solutions:
        assert f"{document('run', *shlex.split(words))['summary']['napfd_failing']:.3f}" == value, words
