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

TEXT_COLUMNS = ("test", "data", "exploration")
# From this version on, pandas reads every digit of a number without being asked.
PANDAS_WITH_EXACT_FLOATS = (3, 1)

# The keys that bring the explorer to ask for a file's name. `G` goes to the last cycle and `w` opens
# the menu of things to write, in which `w` is the workspace and `f` the figure.
WRITE_WORKSPACE_KEYS = "ww"
WRITE_FINAL_FIGURE_KEYS = "Gwf"


def need_pandas() -> Any:
    """Returns the module pandas, or raises an ImportError that says how to install it."""
    try:
        import pandas
    except ImportError:
        raise ImportError("tables need pandas, which the extra retecs[pandas] installs") from None
    return pandas


def read_table(source: str | IO[str]) -> pandas.DataFrame:
    """Returns the program's CSV, from a path or a stream, as a DataFrame.

    Every digit is kept, and a test called NA or 007 keeps its name.
    """
    pandas = need_pandas()
    options = {"dtype": dict.fromkeys(TEXT_COLUMNS, str), "keep_default_na": False, "na_values": ""}
    version = tuple(int(part) for part in pandas.__version__.split(".")[:2])
    if version < PANDAS_WITH_EXACT_FLOATS:
        options["float_precision"] = "round_trip"
    return pandas.read_csv(source, **options)


def picture(svg: str) -> str:
    """Returns an HTML image that holds the figure `svg`."""
    encoded = base64.b64encode(svg.encode()).decode()
    return f'<img alt="A figure by retecs" src="data:image/svg+xml;base64,{encoded}">'


def comparison(table: pandas.DataFrame, figures: list[str]) -> pandas.DataFrame:
    """Returns `table` as a DataFrame that a notebook shows below the SVG `figures`.

    Whatever is made from it, a pickle included, is a plain DataFrame.
    """
    plain_frame: Any = need_pandas().DataFrame

    class Comparison(plain_frame):
        def _repr_html_(self) -> str:
            pictures = "".join(picture(figure) for figure in figures)
            return pictures + (super()._repr_html_() or "")

        def __reduce_ex__(self, protocol: Any) -> Any:
            return plain_frame, (plain_frame(self),)

    return Comparison(table)


class Diagnosis(dict[str, Any]):
    """The result of `retecs.diagnose`: a dict of what `retecs diagnose --format json` prints.

    A notebook shows its `conclusion`, `findings` and `remedies`.
    """

    def _repr_html_(self) -> str:
        sentences = [finding["message"] for finding in self["findings"]]
        for remedy in self["remedies"]:
            sentences.append("{setting} {value} gains {gain:.3f} ± {ci95:.3f}.".format(**remedy))

        items = "".join(f"<li>{html.escape(sentence)}</li>" for sentence in sentences)
        conclusion = html.escape(self.get("conclusion") or "")
        return f"<p><b>{conclusion}</b></p><ul>{items}</ul>"


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Returns a file's size and the time of its last change, or None if there is no such file."""
    if not path.exists():
        return None
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def beside(workspace: Path, ending: str) -> Path:
    """Returns the path NAME-ENDING beside a workspace NAME.json."""
    return workspace.with_name(f"{workspace.stem}-{ending}")


class Run:
    """The result of `retecs.run`: one agent's way through one history.

    Args:
        arguments: The data and flags that the run was made from.
        printed: What `retecs run --format json` printed.
        trace: The path of the run's trace, or None if the run can be repeated to write one.

    Attributes:
        summary: The metrics over all cycles, such as "napfd_failing".
        settings: The value of each setting.
        findings: The list that the program prints as "diagnosis".
    """

    def __init__(self, arguments: Arguments, printed: dict[str, Any], trace: str | None) -> None:
        self.summary: dict[str, float | None] = printed["summary"]
        self.settings: dict[str, Any] = printed["settings"]
        self.findings: list[dict[str, Any]] = printed["diagnosis"]
        self._arguments = arguments
        self._cycles = printed["cycles"]
        self._trace = trace
        self._data = Path(arguments.folder, arguments.paths[0])
        self._stamp = stamp_of(self._data)

    @cached_property
    def cycles(self) -> pandas.DataFrame:
        """A DataFrame with the metrics of each cycle, as `retecs run --format csv` prints them."""
        pandas = need_pandas()
        return pandas.DataFrame(self._cycles).apply(pandas.to_numeric)

    @cached_property
    def trace(self) -> pandas.DataFrame:
        """A DataFrame with a row for each test in each cycle, as `retecs run --trace` writes it.

        Raises:
            Error: If the run has to be repeated for it, and its history has changed.
        """
        # A run is a pure function, so its trace need not be written until someone reads it.
        if not self._trace:
            self._check_data()
            path = self._arguments.scratch_path("trace.csv")
            self._arguments.call("run", "--trace", path)
            self._trace = path
        return read_table(self._trace)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Writes a workspace, which `retecs --workspace PATH` opens in the explorer.

        What existed only in Python goes beside it: a DataFrame as NAME-history.csv or
        NAME-changes.csv, and an object's priorities or rewards as NAME-trace.csv.

        Args:
            path: The workspace's file, such as NAME.json.

        Returns:
            The same path, as a Path.

        Raises:
            Error: If the history has changed since the run, or the explorer cannot write the file.
        """
        target = Path(path).resolve()
        data = self._arguments.paths[0]
        scratch = self._arguments.scratch
        if scratch and data.startswith(scratch.name):
            data = str(shutil.copy(data, beside(target, "history.csv")))

        recordings = {role: beside(target, "trace.csv") for role in self._arguments.objects}
        flags = self._flags_with_recordings(recordings)

        changes = self._arguments.scratch_path("changes.csv")
        if os.path.exists(changes):
            copied_changes = shutil.copy(changes, beside(target, "changes.csv"))
            flags.append(("changes", str(copied_changes)))

        workspace = self._explore(flags, data, WRITE_WORKSPACE_KEYS, "workspace.json")
        shutil.copy(workspace, target)
        return Path(path)

    def figure(self) -> str:
        """Draws the run's running NAPFD beside Sorting's and Random's.

        Returns:
            The figure, as the text of an SVG file.

        Raises:
            Error: If the history has changed since the run, or the explorer cannot draw it.
        """
        # The figure names a recording after its file, so the file is named after the object.
        recordings = {}
        for role in self._arguments.objects:
            file_name = self.settings[role] + ".csv"
            recordings[role] = Path(self._arguments.scratch_path(file_name))

        flags = self._flags_with_recordings(recordings)
        data = self._arguments.paths[0]
        path = self._explore(flags, data, WRITE_FINAL_FIGURE_KEYS, "run-figure.svg")
        return Path(path).read_text(encoding="utf-8")

    def _check_data(self) -> None:
        if stamp_of(self._data) != self._stamp:
            raise Error(f"{self._arguments.paths[0]} has changed since this run; run it again")

    def _flags_with_recordings(self, recordings: dict[str, Path]) -> list[tuple[str, str]]:
        """Copies the trace to each role's path, and returns flags that put it in that role."""
        self._check_data()
        flags = list(self._arguments.flags)
        for role, path in recordings.items():
            shutil.copy(str(self._trace), path)
            flags.append((role, str(path)))
        return flags

    def _explore(self, flags: list[tuple[str, str]], data: str, keys: str, name: str) -> str:
        """Has the explorer write the scratch file `name` after `keys`, and returns its path."""
        # The explorer would ask before it overwrote the file, or the numbers beside a figure.
        path = self._arguments.scratch_path(name)
        Path(path).unlink(missing_ok=True)
        Path(path).with_suffix(".csv").unlink(missing_ok=True)

        words = ["explore"]
        for flag, value in flags:
            if flag not in ("save-agent", "trace"):
                words.append(f"--{flag}={value}")
        typed_path = path.replace("<", "<lt>")
        words += ["--keys", f"{keys}<C-u>{typed_path}<Enter>", "--screenshot=-", "--", data]

        screen = call(words, self._arguments.folder)
        if not os.path.exists(path):
            status_line = screen.splitlines()[-1]
            raise Error(status_line.strip())
        return path

    def __repr__(self) -> str:
        agent = self.settings["agent"]
        napfd = self.summary["napfd_failing"]
        return f"<Run of {agent} on {self._data.name}: napfd_failing {napfd}>"

    def _repr_html_(self) -> str:
        without_brackets = repr(self)[1:-1]
        return f"<p>{html.escape(without_brackets)}</p>{picture(self.figure())}"
