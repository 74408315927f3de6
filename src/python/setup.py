"""Builds the program and the library with the Makefile, and puts them in the package."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent.parent

# What the build needs, each with the Debian package that has it.
TOOLS = {"make": "build-essential", "cc": "build-essential", "pkg-config": "pkg-config"}
LIBRARIES = {
    "ncursesw": "libncurses-dev",
    "libcjson": "libcjson-dev",
    "zlib": "zlib1g-dev",
    "muparser": "libmuparser-dev",
    "expat": "libexpat1-dev",
    "libmd": "libmd-dev",
}
CSV_PACKAGE = "libcsv-dev"  # pkg-config does not know libcsv, so its header is looked for


def succeeds(*command: str, given: bytes = b"") -> bool:
    """Returns whether a command ends with status 0 when its standard input is `given`."""
    return subprocess.run(command, input=given, capture_output=True).returncode == 0


def missing_packages() -> list[str]:
    """Returns the Debian names of the packages that the build needs and this system lacks."""
    missing = []
    for tool, package in TOOLS.items():
        if not shutil.which(tool) and package not in missing:
            missing.append(package)
    if missing:
        # The libraries cannot be looked for without the tools, so all of them are named.
        return [*missing, *LIBRARIES.values(), CSV_PACKAGE]

    for library, package in LIBRARIES.items():
        if not succeeds("pkg-config", "--exists", library):
            missing.append(package)
    if not succeeds("cc", "-E", "-", given=b"#include <csv.h>\n"):
        missing.append(CSV_PACKAGE)
    return missing


def check_packages() -> None:
    """Exits, with the command that installs them, if any system packages are missing."""
    missing = " ".join(missing_packages())
    if missing:
        command = f"apt-get install {missing}"
        sys.exit(f"retecs needs these system packages, by Debian's names: {command}")


def read_version() -> str:
    """Returns the version that the C headers give."""
    header = (ROOT / "include/retecs/error.h").read_text()
    return re.findall(r'RETECS_VERSION "(.*)"', header)[0]


class BuildWithMake(build_py):
    """The step that gathers the package's files, extended to the binaries."""

    def run(self) -> None:
        """Builds the program and the library, and puts stripped copies in retecs/bin."""
        is_macos = sys.platform == "darwin"
        if not is_macos:
            check_packages()
        super().run()

        build = Path(os.environ.get("RETECS_BUILD", ROOT / "build"))
        relative_build = os.path.relpath(build, ROOT)
        subprocess.run(["make", "-C", str(ROOT), f"BUILD={relative_build}", "all"], check=True)

        folder = Path(self.build_lib, "retecs/bin")
        folder.mkdir(exist_ok=True)
        library = "libretecs.dylib" if is_macos else "libretecs.so"
        for name in ("retecs", library):
            copy = shutil.copy(build / name, folder)
            subprocess.run(["strip", "-S", str(copy)], check=True)


class ForAnyPython(bdist_wheel):
    """Makes a wheel for one platform and any Python 3, since the binaries do not link to Python."""

    def get_tag(self) -> tuple[str, str, str]:
        """Returns the wheel's tags for the Python, the ABI and the platform."""
        _, _, platform = super().get_tag()
        return "py3", "none", platform


class WithBinaries(Distribution):
    """A distribution that belongs to one platform, although it has no extension module."""

    def has_ext_modules(self) -> bool:
        """Returns True, which is how setuptools learns that the package is not pure Python."""
        return True


with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=read_version(),
        cmdclass={"build_py": BuildWithMake, "bdist_wheel": ForAnyPython},
        distclass=WithBinaries,
        options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
    )
