"""The lint of scripts, and the check against musl, speak on bad files and are silent on sound ones."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT, unsanitized

pytestmark = unsanitized


def needs(*tools):
    return pytest.mark.skipif(not all(map(shutil.which, tools)), reason="`make setup lint` installs its tools")


def lint_scripts(name, text):
    files = {".lint-exempt": "# Old.\ntests/old.py\n", "tests/old.py": "import os\n", name: text}
    for path, content in files.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(content)
    return subprocess.run(["sh", ROOT / ".ci/lint-scripts"], capture_output=True, text=True)


@needs("flake8", "shellcheck", "mypy")
@pytest.mark.parametrize("name, sound, bad, wanted", [
    ("tests/cli/a b.py", "print(1)\n", "import os\n", "F401"),
    ("docs/tests/old.py", "print(1)\n", "import os\n", "F401"),
    (".ci/tool", "#!/usr/bin/env python3\nprint(1)\n", "#!/usr/bin/env python3\nimport os\n", "F401"),
    ("datasets/a.sh", '#!/bin/sh\nls "$1"\n', "#!/bin/sh\nls $1\n", "SC2086"),
    (".ci/tool", '#!/usr/bin/env bash\nls "$1"\n', "#!/usr/bin/env bash\nls $1\n", "SC2086"),
    ("src/python/a.py", "A: int = 1\n", 'A: int = ""\n', "[assignment]"),
])
@pytest.mark.slow
def test_new_scripts_are_checked_and_exempt_ones_are_not(name, sound, bad, wanted):
    done = lint_scripts(name, sound)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    done = lint_scripts(name, bad)
    assert done.returncode == 1 and wanted in done.stdout


def test_every_exempt_script_exists():
    names = (ROOT / ".lint-exempt").read_text().splitlines()[1:]
    assert names and [name for name in names if not (ROOT / name).is_file()] == []


@needs("musl-gcc")
@pytest.mark.parametrize("text, wanted", [
    ("#include <string.h>\n#include <zlib.h>\nint f(void);\nint f(void) { return strcmp(zlibVersion(), \"\"); }", ""),
    ("#include <mcheck.h>", "mcheck.h"),
    ('#include <string.h>\nint f(void);\nint f(void) { return strverscmp("a", "b"); }', "strverscmp"),
])
def test_the_musl_check_refuses_what_only_glibc_has(tmp_path, text, wanted):
    Path("a.c").write_text(text + "\n")
    done = subprocess.run(["make", "-C", ROOT, "lint-musl", f"BUILD={tmp_path}", f"SOURCES={tmp_path}/a.c"],
                          capture_output=True, text=True)
    assert (done.returncode != 0) == bool(wanted) and wanted in done.stderr
