"""Builds the program and the library with the project's Makefile, and puts them in the package."""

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
TOOLS = {"make": "build-essential", "cc": "build-essential", "pkg-config": "pkg-config"}
LIBRARIES = {
    "ncursesw": "libncurses-dev",
    "libcjson": "libcjson-dev",
    "zlib": "zlib1g-dev",
    "muparser": "libmuparser-dev",
    "expat": "libexpat1-dev",
    "libmd": "libmd-dev",
}


def succeeds(*command: str, given: bytes = b"") -> bool:
    return subprocess.run(command, input=given, capture_output=True).returncode == 0


def missing_packages() -> list[str]:
    missing = [package for tool, package in TOOLS.items() if not shutil.which(tool)]
    if missing:
        return [*dict.fromkeys(missing), *LIBRARIES.values(), "libcsv-dev"]
    missing = [package for library, package in LIBRARIES.items() if not succeeds("pkg-config", "--exists", library)]
    return missing if succeeds("cc", "-E", "-", given=b"#include <csv.h>\n") else [*missing, "libcsv-dev"]


class BuildWithMake(build_py):
    def run(self) -> None:
        missing = missing_packages() if sys.platform != "darwin" else []
        if missing:
            sys.exit(f"retecs needs these system packages, by Debian's names: apt-get install {' '.join(missing)}")
        super().run()
        build = Path(os.environ.get("RETECS_BUILD", ROOT / "build"))
        subprocess.run(["make", "-C", str(ROOT), f"BUILD={os.path.relpath(build, ROOT)}", "all"], check=True)
        folder = Path(self.build_lib, "retecs/bin")
        folder.mkdir(exist_ok=True)
        for name in "retecs", "libretecs.dylib" if sys.platform == "darwin" else "libretecs.so":
            subprocess.run(["strip", "-S", str(shutil.copy(build / name, folder))], check=True)


class ForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class WithBinaries(Distribution):
    def has_ext_modules(self) -> bool:
        return True


with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=re.findall(r'RETECS_VERSION "(.*)"', (ROOT / "include/retecs/error.h").read_text())[0],
        cmdclass={"build_py": BuildWithMake, "bdist_wheel": ForAnyPython},
        distclass=WithBinaries,
        options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
    )
