"""What the calls return, and how it shows in a notebook."""

from __future__ import annotations

import base64
import html
import os
import shutil
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from .arguments import Arguments
from .program import Error, call

if TYPE_CHECKING:
    import pandas

TEXT_COLUMNS = "test", "data", "exploration"


def need_pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("tables need pandas, which the extra retecs[pandas] installs") from None
    return pandas


def read_table(source: str | IO[str]) -> pandas.DataFrame:
    """Every digit is kept, and a test called NA or 007 keeps its name."""
    types = dict.fromkeys(TEXT_COLUMNS, str)
    pandas = need_pandas()
    version = tuple(map(int, pandas.__version__.split(".")[:2]))
    exact = {"float_precision": "round_trip"} if version < (3, 1) else {}  # since then it is the default
    return pandas.read_csv(source, dtype=types, keep_default_na=False, na_values="", **exact)


def picture(svg: str) -> str:
    return f'<img alt="A figure by retecs" src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'


def comparison(table: pandas.DataFrame, figures: list[str]) -> pandas.DataFrame:
    """A DataFrame that shows its figures too. Whatever is made from it is a plain one."""
    frame: Any = need_pandas().DataFrame

    class Comparison(frame):
        def _repr_html_(self) -> str:
            return "".join(map(picture, figures)) + (super()._repr_html_() or "")

        def __reduce_ex__(self, protocol: Any) -> Any:
            return frame, (frame(self),)

    return Comparison(table)


class Diagnosis(dict[str, Any]):
    """What `diagnose --format json` prints."""

    def _repr_html_(self) -> str:
        items = [finding["message"] for finding in self["findings"]]
        items += ["{setting} {value} gains {gain:.3f} ± {ci95:.3f}.".format(**each) for each in self["remedies"]]
        listed = "".join(f"<li>{html.escape(item)}</li>" for item in items)
        return f"<p><b>{html.escape(self.get('conclusion') or '')}</b></p><ul>{listed}</ul>"


def stamp_of(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.exists() else None


class Run:
    """`summary`, `settings` and `findings` are as in `run --format json`; `cycles` and `trace` as its CSV outputs."""

    def __init__(self, arguments: Arguments, printed: dict[str, Any], trace: str | None) -> None:
        self.summary: dict[str, float | None] = printed["summary"]
        self.settings: dict[str, Any] = printed["settings"]
        self.findings: list[dict[str, Any]] = printed["diagnosis"]
        self._arguments, self._cycles, self._trace = arguments, printed["cycles"], trace
        self._data = Path(arguments.folder, arguments.paths[0])
        self._stamp = stamp_of(self._data)

    def _check_data(self) -> None:
        if stamp_of(self._data) != self._stamp:
            raise Error(f"{self._arguments.paths[0]} has changed since this run; run it again")

    @cached_property
    def cycles(self) -> pandas.DataFrame:
        return need_pandas().DataFrame(self._cycles).apply(need_pandas().to_numeric)

    @cached_property
    def trace(self) -> pandas.DataFrame:
        if not self._trace:  # a run is a pure function, so a trace that nobody reads need not be written
            self._check_data()
            path = self._arguments.scratch_path("trace.csv")
            self._arguments.call("run", "--trace", path)
            self._trace = path
        return read_table(self._trace)

    def _explore(self, flags: list[tuple[str, str]], data: str, keys: str, name: str) -> str:
        """Has the explorer write a file, and returns its path."""
        path = self._arguments.scratch_path(name)
        for earlier in Path(path), Path(path).with_suffix(".csv"):  # or it would ask before overwriting
            earlier.unlink(missing_ok=True)
        typed = f"{keys}<C-u>{path.replace('<', '<lt>')}<Enter>"
        words = [f"--{flag}={value}" for flag, value in flags if flag not in ("save-agent", "trace")]
        shown = call(["explore", *words, "--keys", typed, "--screenshot=-", "--", data], self._arguments.folder)
        if not os.path.exists(path):
            raise Error(shown.splitlines()[-1].strip())
        return path

    def _flags_with_recordings(self, path_of: dict[str, Path]) -> list[tuple[str, str]]:
        self._check_data()
        for path in path_of.values():
            shutil.copy(str(self._trace), path)
        return [*self._arguments.flags, *((role, str(path)) for role, path in path_of.items())]

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Writes a workspace, for `retecs --workspace PATH`.

        Beside it go a DataFrame's rows as NAME-history.csv, and an object's priorities or rewards as NAME-trace.csv.
        """
        target = Path(path).resolve()
        data = self._arguments.paths[0]
        if self._arguments.scratch and data.startswith(self._arguments.scratch.name):
            data = str(shutil.copy(data, target.with_name(target.stem + "-history.csv")))
        recordings = dict.fromkeys(self._arguments.objects, target.with_name(target.stem + "-trace.csv"))
        flags = self._flags_with_recordings(recordings)
        changes = self._arguments.scratch_path("changes.csv")
        if os.path.exists(changes):
            flags.append(("changes", str(shutil.copy(changes, target.with_name(target.stem + "-changes.csv")))))
        shutil.copy(self._explore(flags, data, "ww", "workspace.json"), target)
        return Path(path)

    def figure(self) -> str:
        """The running NAPFD beside Sorting's and Random's, as SVG."""
        objects = self._arguments.objects.items()
        recordings = {role: Path(self._arguments.scratch_path(self.settings[role] + ".csv")) for role, _ in objects}
        path = self._explore(self._flags_with_recordings(recordings), self._arguments.paths[0], "Gwf", "run-figure.svg")
        return Path(path).read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Run of {self.settings['agent']} on {self._data.name}: napfd_failing {self.summary['napfd_failing']}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{picture(self.figure())}"
