"""The wheel, in a new virtual environment away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import BUILD, ROOT, output, unsanitized, write

pytestmark = unsanitized

SYSTEM_LIBRARIES = {"libc", "libm", "libstdc++", "libgcc_s"}
FEWEST_BUNDLED_LIBRARIES = 7


def attempt(*words, **variables):
    """Runs a command with more environment variables, and returns the finished process."""
    command = [str(word) for word in words]
    return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **variables})


def call(*words, **variables):
    """Returns the output of a command that must succeed."""
    done = attempt(*words, **variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_the_command_and_the_package():
    assert call("v/bin/retecs", "--screenshot", "-") == output("--screenshot", "-")

    script = "import retecs; print(retecs.run('sample:tiny').summary['oracle'])"
    assert float(call("v/bin/python", "-c", script)) > 0.5


def check_the_bundled_libraries():
    (package,) = Path("v/lib").glob("*/site-packages/retecs")
    for binary in (package / "bin").iterdir():
        linked = re.findall(r"(\S+)\.so\S* => (\S+)", call("ldd", binary))
        from_the_system = {name for name, path in linked if ".libs" not in path}
        assert from_the_system <= SYSTEM_LIBRARIES

    # Each library has its licence, and the text of the LGPL comes on top.
    libraries = list(package.parent.glob("retecs.libs/*"))
    licences = list((package / "licenses").iterdir())
    assert len(libraries) >= FEWEST_BUNDLED_LIBRARIES
    assert len(licences) > len(libraries)


def check_the_environment_and_the_plugin():
    """Runs the environment's tests under the plugin, which must load just once if it is named."""
    shutil.copy(ROOT / "tests/slow/gym_checks.py", "test_gym.py")
    for flags in ([], ["-p", "retecs_pytest"]):
        log = call("v/bin/pytest", "test_gym.py", "--retecs-all", *flags, PATH="/usr/bin:/bin")
        summary = log.splitlines()[-1]
        assert " passed" in summary
        assert "skipped" not in summary and "deselected" not in summary
    assert "2 cycles" in output("run", ".retecs")


def check_the_notebook():
    cells = json.loads((ROOT / "docs/example/tour.ipynb").read_text())["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    call("v/bin/python", write("cells.py", "\n".join(sources)))
    assert "cycle 1/120" in output("--workspace", "mine.json", "--screenshot", "-")


def test_the_wheel():
    (wheel,) = BUILD.glob("retecs-*.whl")
    call(sys.executable, "-m", "venv", "v")
    call("v/bin/pip", "install", wheel)
    check_the_command_and_the_package()
    check_the_bundled_libraries()

    call("v/bin/pip", "install", f"{wheel}[pandas,gym]", "pytest")
    check_the_environment_and_the_plugin()
    check_the_notebook()


def test_pip_names_a_missing_system_package():
    write("bin/pkg-config", '#!/bin/sh\n[ "$2" != muparser ]\n')
    os.chmod("bin/pkg-config", 0o755)
    for folder in ("src/python", "include"):
        shutil.copytree(ROOT / folder, folder)

    path = f"{os.path.abspath('bin')}:{os.environ['PATH']}"
    done = attempt(BUILD / "venv-wheel/bin/pip", "wheel", "./src/python", PATH=path)
    assert done.returncode != 0
    assert "apt-get install libmuparser-dev\n" in done.stderr
