"""The calls `run`, `compare` and `diagnose`, each of which runs the command of that name."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .arguments import Arguments, Data
from .program import Error
from .results import Diagnosis, Run, comparison, need_pandas, read_table

if TYPE_CHECKING:
    import pandas


def can_be_repeated(arguments: Arguments) -> bool:
    """Returns whether a run writes no file and reads nothing that may change, but its history."""
    if arguments.has_objects():
        return False
    for name, value in arguments.flags:
        if name in ("save-agent", "trace"):
            return False
        if value.startswith("exec:") or os.path.exists(value.lstrip("@")):
            return False
    return True


def run(data: Data, **flags: Any) -> Run:
    """Runs one agent through one history.

    Example:
        >>> result = retecs.run("sample:tiny", agent="ranker", time_limit="20s")
        >>> napfd = result.summary["napfd_failing"]

    Args:
        data: The history: a path, a sample such as "sample:mixed", or a DataFrame.
        **flags: The flags of `retecs run`, with _ for -. A list repeats its flag, a dict gives
            NAME=VALUE for each item, and None leaves the flag out. `changes` may be a DataFrame.
            `agent` and `reward` may be objects, which are used themselves and keep what they learn.

    Returns:
        The run, with its summary, its cycles and its trace.

    Raises:
        Error: If the data or the settings are bad, or an agent or reward fails.
        TypeError: If the data, the agent or the reward is of no kind that can be used.
    """
    arguments = Arguments(flags, single=True)
    if flags.get("save_agent") and arguments.has_objects():
        raise Error("save_agent is for built-in agents and files; an object keeps what it learns")
    arguments.add_data(data)

    if can_be_repeated(arguments):
        # The Run repeats it if someone asks for the trace, so none is written here.
        printed = arguments.call("run", "--format=json")
        return Run(arguments, json.loads(printed), trace=None)

    trace = os.path.abspath(flags.get("trace") or arguments.scratch_path("trace.csv"))
    printed = arguments.call("run", "--format=json", "--trace", trace)
    return Run(arguments, json.loads(printed), trace)


def histories_of(data: Any) -> Sequence[Data]:
    """Returns the histories in the `data` of `compare`, which is one, a list or a dict of them."""
    if isinstance(data, Mapping):
        return list(data.values())
    if isinstance(data, (list, tuple)):
        return data
    return [data]


def compare(data: Data | Sequence[Data] | Mapping[str, Data], **flags: Any) -> pandas.DataFrame:
    """Runs a grid of settings over histories and seeds.

    Example:
        >>> table = retecs.compare(["a.csv", "b.csv"], agent=["sorting", "ranker"], runs=10)

    Args:
        data: One history as `run` takes it, a list of them, or a dict from labels to histories.
        **flags: The flags of `retecs compare`, written as for `run`. A setting that is given as a
            list takes each of its values in turn. Each run gets its own copy of an agent or reward
            that is an object.

    Returns:
        The table that `retecs compare --format csv` prints. A notebook shows its figures too.

    Raises:
        Error: If the data or the settings are bad, or an object fails or cannot be copied.
        TypeError: If a history, an agent or a reward is of no kind that can be used.
        ImportError: If pandas is not installed.
    """
    need_pandas()
    arguments = Arguments(flags)
    for number, history in enumerate(histories_of(data), 1):
        arguments.add_data(history, f"history-{number}")

    labels = list(zip(arguments.paths, data)) if isinstance(data, Mapping) else []
    label_flags = [f"--label={path}={label}" for path, label in labels]
    folder = Path(flags.get("figures") or arguments.scratch_path("figures"))
    printed = arguments.call("compare", *label_flags, "--format=csv", f"--figures={folder}")

    table = read_table(io.StringIO(printed))
    if isinstance(data, Mapping):
        label_by_name = {arguments.tidy(path, None): label for path, label in labels}
        table["data"] = table["data"].map(label_by_name)
    figures = [path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.svg"))]
    return comparison(table, figures)


def diagnose(data: Data, **flags: Any) -> Diagnosis:
    """Finds where a run loses, why, and what would help.

    Example:
        >>> findings = retecs.diagnose("h.csv", reward="failed - h1")["findings"]

    Args:
        data: The history, as `run` takes it.
        **flags: The flags of `retecs diagnose`, written as for `run`. The experiments take copies
            of an agent or reward that is an object.

    Returns:
        What `retecs diagnose --format json` prints, as a dict.

    Raises:
        Error: If the data or the settings are bad, or an object fails or cannot be copied.
        TypeError: If the data, the agent or the reward is of no kind that can be used.
    """
    arguments = Arguments(flags)
    arguments.add_data(data)
    printed = arguments.call("diagnose", "--format=json")
    return Diagnosis(json.loads(printed))
