"""`run`, `compare` and `diagnose`. Keywords are the command's flags, with _ for -."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .arguments import Arguments, Data, is_object
from .program import Error
from .results import Diagnosis, Run, comparison, need_pandas, read_table

if TYPE_CHECKING:
    import pandas


def can_be_repeated(arguments: Arguments) -> bool:
    """Whether it depends on nothing that may change, apart from the history."""
    return len(arguments.flags) == len(arguments.given) and not any(
        name in ("save-agent", "trace") or value.startswith("exec:") or os.path.exists(value.lstrip("@"))
        for name, value in arguments.flags
    )


def run(data: Data, **flags: Any) -> Run:
    """One agent through one history. An agent or reward that is an object is used itself, and keeps what it learns."""
    arguments = Arguments(flags, single=True)
    if flags.get("save_agent") and any(is_object(*flag) for flag in arguments.given):
        raise Error("save_agent is for built-in agents and files; an object keeps what it learns")
    arguments.add_data(data)
    if can_be_repeated(arguments):
        return Run(arguments, json.loads(arguments.call("run", "--format=json")), None)
    trace = os.path.abspath(flags.get("trace") or arguments.scratch_path("trace.csv"))
    return Run(arguments, json.loads(arguments.call("run", "--format=json", "--trace", trace)), trace)


def compare(data: Data | Sequence[Data] | Mapping[str, Data], **flags: Any) -> pandas.DataFrame:
    """A grid of settings, given as lists, over histories and seeds. A dict of histories labels them.

    Each run gets its own copy of an agent or reward that is an object.
    """
    need_pandas()
    arguments = Arguments(flags)
    histories = (
        list(data.values()) if isinstance(data, Mapping) else data if isinstance(data, (list, tuple)) else [data]
    )
    for number, history in enumerate(histories, 1):
        arguments.add_data(history, f"history-{number}")
    labels = [
        f"--label={path}={label}" for path, label in zip(arguments.paths, data if isinstance(data, Mapping) else ())
    ]
    folder = Path(flags.get("figures") or arguments.scratch_path("figures"))
    table = read_table(io.StringIO(arguments.call("compare", *labels, "--format=csv", f"--figures={folder}")))
    if isinstance(data, Mapping):
        table["data"] = table["data"].map(
            {arguments.tidy(path, None): label for path, label in zip(arguments.paths, data)}
        )
    return comparison(table, [path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.svg"))])


def diagnose(data: Data, **flags: Any) -> Diagnosis:
    """Where a run loses, why, and what would help. Its experiments take copies of an object."""
    arguments = Arguments(flags)
    arguments.add_data(data)
    return Diagnosis(json.loads(arguments.call("diagnose", "--format=json")))
