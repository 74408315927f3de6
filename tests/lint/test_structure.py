"""The check of the layout speaks on bad trees, and is silent on a sound one."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

SOUND = {
    "base/sum.h": "/* Adds numbers. */\nint sum(int a, int b);\n",
    "base/sum.c": '#include "base/sum.h"\nint sum(int a, int b) {\n    return a + b;\n}\n',
    "io/text/lines.h": '/* Splits lines. */\n#include "base/sum.h"\n',
    "io/csv/rows.h": '/* Reads rows. */\n#include "io/text/lines.h"\nint first(void);\nint second(void);\n',
    "io/csv/rows.c": '#include "io/csv/rows.h"\nint first(void) {\n    return sum(1, 2);\n}\n',
    "io/csv/more.c": '/* More rows. */\n#include "io/csv/rows.h"\nint second(void) {\n    return first();\n}\n',
    "explorer/model.h": '/* `model`: what is shown. */\n#include "io/csv/rows.h"\n',
    "tui/views/map.c": '/* Draws a map. */\n#include <curses.h>\n#include "explorer/model.h"\n',
}


def faults(additions):
    for name in {*SOUND, *additions}:
        path = Path("src", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(SOUND.get(name, "") + additions.get(name, ""))
    return check("src")


def check(folder):
    done = subprocess.run([sys.executable, "-B", ROOT / ".ci/structure.py", folder], capture_output=True, text=True)
    assert done.stderr == "" and done.returncode == bool(done.stdout)
    return done.stdout.splitlines()


@pytest.mark.parametrize("additions", [
    {},
    {"base/sum.c": '/* Not:\n#include "explorer/model.h"\n */\n// #include <curses.h>\n'},
    {"io/csv/rows.c": 'const char *text = "second()"; /* second() */\nint f(t *a) {\n    return a->second();\n}\n'},
    {"io/csv/rows.c": "static int second(void) {\n    return 2;\n}\nint g(void) {\n    return second();\n}\n"},
])
def test_it_is_silent_on_a_sound_tree(additions):
    assert faults(additions) == []


@pytest.mark.parametrize("name, text, wanted", [
    ("engine/a.c", '#include "explorer/model.h"', "includes explorer/model.h, but engine lies below explorer"),
    ("engine/a.h", "#  include <io/text/lines.h>", "engine lies below io/text"),
    ("engine/a.c", '#include "../explorer/model.h"', "engine lies below explorer"),
    ("io/text/a.c", '#include "io/csv/rows.h"', "io/text lies below io/csv"),
    ("explorer/a.c", "#include <curses.h>", "includes curses"),
    ("explorer/a.h", "#include <ncursesw/ncurses.h>", "includes curses"),
    ("misc/a.c", "", "none of the layers"),
    ("io/a.c", "", "none of the layers"),
])
def test_it_names_a_file_in_the_wrong_place(name, text, wanted):
    (fault,) = faults({name: f"/* Does a thing. */\n{text}\n"})
    assert fault.startswith(name + ": ") and wanted in fault


def test_it_follows_a_circle_of_includes_through_sources_and_headers():
    (fault,) = faults({"base/a.h": '/* The first. */\n#include "base/b.h"\n',
                       "base/b.h": '/* The second. */\n#include "sum.h"\n',
                       "base/sum.c": '#include "base/a.h"\n'})
    assert fault == "base/a: is in a circle: it includes base/b, which includes base/sum, which includes base/a"


def test_it_finds_a_circle_of_calls_behind_a_shared_header():
    (fault,) = faults({"io/csv/rows.c": "int third(void) {\n    return second();\n}\n"})
    assert fault == "io/csv/more: is in a circle: it includes io/csv/rows, which calls second in io/csv/more"


@pytest.mark.parametrize("text", ["", "int a;\n/* Comes too late. */\n", "/* */\nint a;\n", "/* a.c */\nint a;\n",
                                  "// clang-format off\n"])
def test_it_asks_what_a_module_is_for(text):
    (fault,) = faults({"base/a.c": text})
    assert fault.startswith("base/a: ") and "what it is for" in fault


def test_a_folder_without_sources_does_not_pass():
    assert check("nowhere") == ["nowhere: holds no C files"]
