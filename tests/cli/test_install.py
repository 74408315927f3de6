"""Building, installing and using the product away from the checkout."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT, output, unsanitized

pytestmark = unsanitized


def shell(command, **environment):
    return subprocess.check_output(command, shell=True, text=True, env={**os.environ, **environment})


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*") if not path.is_dir())


@pytest.mark.slow
def test_the_tarball_installs_and_runs_with_its_sources_gone(tmp_path):
    shell(f"make -C '{ROOT}' dist BUILD='{tmp_path}' && tar -xf retecs-*.tar.gz && rm retecs-*.tar.gz")
    (sources,) = tmp_path.glob("retecs-*")
    shell(f"make -C '{sources}' install CFLAGS=-O0 PREFIX='{tmp_path}/prefix'")
    shutil.rmtree(sources)
    assert shell("prefix/bin/retecs --theme light --cycle 99 --screenshot -") == output("--theme", "light", "--cycle", 99, "--screenshot", "-")
    for name in "grudge.py", "custom.c":
        shutil.copy(ROOT / "docs/example" / name, name)
    shell("cc -shared -fPIC $(pkg-config --cflags retecs) custom.c -o custom.so", PKG_CONFIG_PATH="prefix/lib/pkgconfig")
    traces = [shell(f"prefix/bin/retecs run sample:changes --agent {agent} --trace -") for agent in ("grudge.py", "custom.so")]
    assert traces[0] == traces[1] != ""


def test_destdir_and_uninstall(tmp_path):
    make = f"make -C '{ROOT}' BUILD='{os.path.relpath(BUILD, ROOT)}' DESTDIR='{tmp_path}/stage' PREFIX=/opt/r"
    shell(make + " install")
    wanted = "bin/retecs lib/libretecs.a lib/libretecs.so lib/pkgconfig/retecs.pc include/retecs/retecs.h share/man/man1/retecs.1 share/retecs/themes/dark.json share/retecs/datasets/synthetic-mixed.csv"
    assert set(wanted.split()) <= set(files_in("stage/opt/r")) and "prefix=/opt/r\n" in Path("stage/opt/r/lib/pkgconfig/retecs.pc").read_text()
    shell(make + " uninstall")
    assert files_in("stage") == []


@pytest.mark.slow
def test_the_example_builds_against_the_installed_library_and_ignores_a_decimal_comma(tmp_path):
    shell(f"make -C '{ROOT}' BUILD='{os.path.relpath(BUILD, ROOT)}' install PREFIX='{tmp_path}/prefix' && localedef -i de_DE -f UTF-8 ./de")
    paths = dict(PKG_CONFIG_PATH="prefix/lib/pkgconfig", LD_LIBRARY_PATH="prefix/lib")
    shell(f"cc -std=c11 -Wall -Werror '{ROOT}/docs/example/custom.c' $(pkg-config --cflags --libs retecs) -o example", **paths)
    command = f"./example '{ROOT}/datasets/synthetic-flaky.csv' agent.json"
    printed, saved = shell(command, **paths), Path("agent.json").read_text()
    own, chance = map(float, re.findall(r"0\.\d+", printed))
    assert own > chance + 0.2
    assert shell(command, **paths, LOCPATH=str(tmp_path), LC_ALL="de") == printed.replace("0.", "0,") and Path("agent.json").read_text() == saved
    assert json.loads(saved)["settings"]["option.decay"] == 0.95
    assert shell(command + " 0", **paths) != printed
    settings = json.loads(Path("agent.json").read_text())["settings"]
    assert (settings["option.decay"], settings["decay"]) == (0, 1)
    shell(f"cc -std=c11 -Wall -Werror '{ROOT}/docs/example/live.c' $(pkg-config --cflags --libs retecs) -o live", **paths)
    assert shell("./live", **paths).splitlines()[-1].startswith("cycle 8: new_api (failed)")


def test_the_libraries_export_only_their_prefix():
    for listing in f"nm -g --defined-only '{BUILD}/libretecs.a'", f"nm -D --defined-only '{BUILD}/libretecs.so'":
        names = re.findall(r" [A-Z] (\S+)", shell(listing))
        assert "retecs_run_step" in names and all(name.startswith("retecs_") for name in names)


def test_the_samples_are_what_their_make_target_writes(tmp_path):
    shell(f"sh '{ROOT}/datasets/generate.sh' '{BUILD}/retecs' .")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {path.name: path.read_bytes() for path in ROOT.glob("datasets/synthetic-*")}


def test_setup_names_the_packages_where_there_is_no_apt():
    assert "libcsv-dev" in shell(f"PATH=/nonexistent /bin/sh '{ROOT}/.ci/setup' run")
