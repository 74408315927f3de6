"""Turns a call's data and keywords into the program's command line."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from .live import Live, Server
from .program import Error, call

if TYPE_CHECKING:
    import pandas

Data = Union[str, "os.PathLike[str]", "pandas.DataFrame"]
ROLES = ("agent", "reward")
SWITCH_POSITIONS = ("off", "on")


def is_object(name: str, value: Any) -> bool:
    """Returns whether a flag's value is an agent or reward object, rather than a name or a path."""
    return name in ROLES and not isinstance(value, (str, os.PathLike))


def text_of(value: Any) -> str:
    """Returns a value as the program spells it, which for a bool is in lower case."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def flag_text(name: str, value: Any) -> str:
    """Returns the text of a value for the flag `name`. The flag --learn takes on or off."""
    if name == "learn" and value in (0, 1):
        return SWITCH_POSITIONS[value]
    return text_of(value)


def values_of(given: Any) -> Sequence[Any]:
    """Returns the values that one keyword stands for. A dict gives NAME=VALUE for each item."""
    if isinstance(given, Mapping):
        return [f"{key}={text_of(value)}" for key, value in given.items()]
    if hasattr(given, "tolist"):  # an array or a number of NumPy or pandas
        given = given.tolist()
    if isinstance(given, (list, tuple, range)):
        return given
    return [given]


def flags_of(keywords: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yields a flag's name and value for each value of each keyword, apart from None."""
    for keyword, given in keywords.items():
        name = keyword.replace("_", "-")
        for value in values_of(given):
            if value is not None:
                yield name, value


class Arguments:
    """The data and flags of one call. The scratch files that it makes last as long as it does.

    Args:
        keywords: The call's keywords.
        single: Whether the call is one run, which uses an agent or reward object itself. Otherwise
            each run gets a copy.

    Attributes:
        folder: The current folder at the time of the call, where relative paths start.
        paths: The histories, as paths or the names of samples.
        given: Every flag, with its value as it was given.
        flags: The flags whose values are not objects, with those values as text.
        objects: For each role, the last object that a command was given.
    """

    # A pickled `Run` holds these attributes, so their names must stay.
    def __init__(self, keywords: Mapping[str, Any], single: bool = False) -> None:
        self.folder = os.getcwd()
        self.scratch: tempfile.TemporaryDirectory[str] | None = None
        self.paths: list[str] = []
        self.flags: list[tuple[str, str]] = []
        self.objects: dict[str, Live] = {}
        self.single = single

        if hasattr(keywords.get("changes"), "to_csv"):
            changes_path = self.scratch_path("changes.csv")
            keywords["changes"].to_csv(changes_path, index=False)
            keywords = {**keywords, "changes": changes_path}

        self.given = list(flags_of(keywords))
        for name, value in self.given:
            if not is_object(name, value):
                self.flags.append((name, flag_text(name, value)))

    def has_objects(self) -> bool:
        """Returns whether any agent or reward is an object."""
        return any(is_object(name, value) for name, value in self.given)

    def scratch_path(self, name: str) -> str:
        """Returns the path of the file `name` in the scratch folder, which is made on first use."""
        if self.scratch is None:
            self.scratch = tempfile.TemporaryDirectory(prefix="retecs-")
        return os.path.join(self.scratch.name, name)

    def add_data(self, data: Data, name: str = "history") -> None:
        """Adds a history. A DataFrame is written to the scratch file NAME.csv."""
        if isinstance(data, (str, os.PathLike)):
            self.paths.append(os.fspath(data))
            return
        if not hasattr(data, "to_csv"):
            kind = type(data).__name__
            raise TypeError(f"data must be a path, a sample or a DataFrame, not {kind}")

        path = self.scratch_path(name + ".csv")
        self.paths.append(path)
        has_named_index = any(level is not None for level in data.index.names)
        data.to_csv(path, index=has_named_index)

    def words(self, server: Server | None) -> Iterator[str]:
        """Yields each flag as --NAME=VALUE. An object is added to `server`, and named by a file."""
        plain_flags = iter(self.flags)
        for name, value in self.given:
            if server and is_object(name, value):
                self.objects[name] = Live(value, name, self.single)
                text = server.add(self.objects[name])
            else:
                _, text = next(plain_flags)
            yield f"--{name}={text}"

    def tidy(self, text: str, server: Server | None) -> str:
        """Returns the program's text with the paths of our own files cut down to names.

        Users know their objects and DataFrames by name, not by the files that stand for them.
        """
        if server:
            for path in server.served:
                text = text.replace(path, Path(path).stem)
        if self.scratch:
            text = text.replace(self.scratch.name + os.sep, "")
        return text

    def call(self, command: str, *more: str) -> str:
        """Runs `command` with these flags, then `more`, then the data, and returns its output.

        Raises:
            Error: If the program fails. Its cause is the exception that an object raised, if any.
        """
        server = Server() if self.has_objects() else None
        try:
            words = [command, *self.words(server), *more, "--", *self.paths]
            serving = server.selector if server else None
            printed = call(words, self.folder, serving)
            return self.tidy(printed, server)
        except Error as error:
            cause = server.first_failure() if server else None
            raise Error(self.tidy(str(error), server)) from cause
        finally:
            if server:
                server.close()
