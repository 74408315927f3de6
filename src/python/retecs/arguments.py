"""From a call's data and keywords to the program's command line."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from .live import Live, Server
from .program import Error, call

if TYPE_CHECKING:
    import pandas

Data = Union[str, "os.PathLike[str]", "pandas.DataFrame"]
ROLES = "agent", "reward"


def is_object(name: str, value: Any) -> bool:
    return name in ROLES and not isinstance(value, (str, os.PathLike))


def flags_of(keywords: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A list repeats its flag, and a dict gives NAME=VALUE for each item."""
    for name, given in keywords.items():
        if isinstance(given, Mapping):
            given = [f"{key}={text_of(value)}" for key, value in given.items()]
        elif hasattr(given, "tolist"):
            given = given.tolist()
        for value in given if isinstance(given, (list, tuple, range)) else [given]:
            if value is not None:
                yield name.replace("_", "-"), value


def text_of(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


class Arguments:
    """The files that it makes last as long as it does."""

    def __init__(self, keywords: Mapping[str, Any], single: bool = False) -> None:
        self.folder = os.getcwd()
        self.scratch: tempfile.TemporaryDirectory[str] | None = None
        self.paths: list[str] = []
        self.flags: list[tuple[str, str]] = []
        self.objects: dict[str, Live] = {}  # by role; the last of each
        if hasattr(keywords.get("changes"), "to_csv"):
            keywords["changes"].to_csv(self.scratch_path("changes.csv"), index=False)
            keywords = {**keywords, "changes": self.scratch_path("changes.csv")}
        self.single, self.given = single, list(flags_of(keywords))
        for name, value in self.given:
            if not is_object(name, value):
                self.flags.append(
                    (name, ("off", "on")[value] if name == "learn" and value in (0, 1) else text_of(value))
                )

    def scratch_path(self, name: str) -> str:
        self.scratch = self.scratch or tempfile.TemporaryDirectory(prefix="retecs-")
        return os.path.join(self.scratch.name, name)

    def add_data(self, data: Data, name: str = "history") -> None:
        if isinstance(data, (str, os.PathLike)):
            self.paths.append(os.fspath(data))
        elif hasattr(data, "to_csv"):
            self.paths.append(self.scratch_path(name + ".csv"))
            data.to_csv(self.paths[-1], index=any(level is not None for level in data.index.names))
        else:
            raise TypeError(f"data must be a path, a sample or a DataFrame, not {type(data).__name__}")

    def words(self, server: Server | None) -> Iterator[str]:
        plain = iter(self.flags)
        for name, value in self.given:
            if server and is_object(name, value):
                self.objects[name] = Live(value, name, self.single)
                yield f"--{name}={server.add(self.objects[name])}"
            else:
                yield "--{}={}".format(*next(plain))

    def tidy(self, text: str, server: Server | None) -> str:
        """Users know their objects and frames by name, not by our files for them."""
        for path in server.served if server else ():
            text = text.replace(path, Path(path).stem)
        return text.replace(self.scratch.name + os.sep, "") if self.scratch else text

    def call(self, command: str, *more: str) -> str:
        server = Server() if any(is_object(*flag) for flag in self.given) else None
        try:
            words = [command, *self.words(server), *more, "--", *self.paths]
            return self.tidy(call(words, self.folder, server.selector if server else None), server)
        except Error as error:
            causes = [live.failure for live in server.served.values() if live.failure] if server else []
            raise Error(self.tidy(str(error), server)) from (causes[0] if causes else None)
        finally:
            if server:
                server.close()
