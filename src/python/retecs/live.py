"""Serves agents and rewards that are objects of this process.

The program reaches them over a socket, by the agents' protocol. They are called on the caller's own
thread, so Ctrl-C, printing and debuggers work as in any loop.
"""

from __future__ import annotations

import io
import json
import os
import pickle
import selectors
import socket
import tempfile
import types
from functools import partial
from typing import Any

from .helper import PROTOCOL, RELAY, Agent, Message, Refusal, Reward
from .helper import _as_lines, _chance, _Host, _words

# A socket's path has room for about 100 bytes, so the temporary folder's must be shorter than this.
LONGEST_ADDRESS = 60
RECEIVE_SIZE = 1 << 20  # in bytes


class Unchanging:
    """Marks an object that a run never changes, so that its copies can be the object itself."""


SHARED_TYPES = (type, types.FunctionType, types.ModuleType, Unchanging)


class Copier:
    """Pickles objects for use within this process.

    Classes, functions, modules and `Unchanging` objects are shared with the copy instead of being
    pickled. So they need no name to be imported by, which those of a notebook lack.
    """

    def __init__(self) -> None:
        self.shared: dict[int, Any] = {}  # by their ids

    def dump(self, value: Any) -> bytes:
        """Returns the pickle of `value`, or raises `Refusal` if it cannot be pickled."""
        shared = self.shared

        class SharingPickler(pickle.Pickler):
            def persistent_id(self, part: Any) -> int | None:
                if not isinstance(part, SHARED_TYPES):
                    return None
                shared[id(part)] = part
                return id(part)

        stream = io.BytesIO()
        try:
            SharingPickler(stream).dump(value)
        except (TypeError, pickle.PicklingError) as problem:
            raise Refusal(
                f"each run needs a copy of it, but: {problem}. Define __getstate__ to leave it out"
            ) from None
        return stream.getvalue()

    def load(self, saved: bytes) -> Any:
        """Returns a new object from a pickle that this copier's `dump` made."""
        shared = self.shared

        class SharingUnpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> Any:
                return shared[key]

        return SharingUnpickler(io.BytesIO(saved)).load()


class Live:
    """One agent or reward that is an object.

    Args:
        given: The object, or a class that is called without arguments to make it.
        role: "agent" or "reward".
        single: Whether there is just one run, which gets the object itself instead of a copy.

    Attributes:
        failure: The last exception that the object or one of its copies raised.

    Raises:
        TypeError: If the object lacks the method that its role needs.
    """

    def __init__(self, given: Any, role: str, single: bool) -> None:
        self.given = given() if isinstance(given, type) else given
        self.role = role
        self.single = single
        self.started = False
        self.copier = Copier()
        self.failure: BaseException | None = None

        method = "reward" if role == "reward" else "prioritize"
        if not callable(getattr(self.given, method, None)):
            raise TypeError(
                f"{role} must be a name, a file, or an object with a method {method}; not {given!r}"
            )

    def fresh(self) -> Any:
        """Returns the object for a new run: a copy, or for a single run the object itself, once."""
        if self.single and self.started:
            raise Refusal("it has had its run")
        self.started = True

        if self.single:
            return self.given
        saved = self.copier.dump(self.given)
        return self.copier.load(saved)


def mentioned_words(kind: type) -> set[str]:
    """Returns the names and texts in the methods of the class `kind`, and of its bases.

    They tell the program which of the data's columns a reward may read.
    """
    words: set[str] = set()
    for ancestor in kind.__mro__:
        for member in vars(ancestor).values():
            if isinstance(member, types.FunctionType):
                words |= _words(member.__code__)
    return words


class LiveHost(_Host):
    """Answers the messages of one connection for the object `live`, instead of for a file."""

    def __init__(self, live: Live) -> None:
        base = Reward if live.role == "reward" else Agent
        super().__init__(path="", source="", base=base)
        self.live = live
        self.user_class = type(live.given)

    def on_hello(self, message: Message) -> Message:
        """Returns what the object can do, and the words that its code mentions."""
        abilities = ["save"]
        if getattr(self.user_class, "learn", Agent.learn) is not Agent.learn:
            abilities.append("learn")
        words = _as_lines(mentioned_words(self.user_class))
        return {"protocol": PROTOCOL, "can": abilities, "words": words}

    def fresh(self, message: Message) -> None:
        """Takes the object, or a copy of it, for the run that `message` starts."""
        _chance.seed(message["seed"])
        self.agent = self.live.fresh()

    def snapshot(self) -> bytes:
        """Returns the pickle of the object as it is now."""
        if not self.saved:
            self.saved = self.live.copier.dump(self.agent)
        return self.saved

    def restore(self, saved: bytes) -> None:
        """Goes on with a new object, made from a snapshot."""
        self.agent = self.live.copier.load(saved)
        self.saved = saved

    def report(self, problem: BaseException) -> str:
        """Keeps an exception as the cause of the caller's error, and returns it in one line."""
        self.live.failure = problem
        return f"{type(problem).__name__}: {problem}"


class Server:
    """Gives each object a socket, and a Python file that the program can take in its place.

    The file holds only the socket's address, to which the program's helper relays every message.

    Attributes:
        selector: Has the sockets, each with the function to call when it can be read.
        served: The objects, by the paths of their files.
    """

    def __init__(self) -> None:
        is_short = len(os.fsencode(tempfile.gettempdir())) < LONGEST_ADDRESS
        parent = None if is_short else "/tmp"
        self.folder = tempfile.TemporaryDirectory(prefix="retecs-", dir=parent)
        self.selector = selectors.DefaultSelector()
        self.sockets: list[socket.socket] = []
        self.served: dict[str, Live] = {}

    def file_name_for(self, live: Live) -> str:
        """Returns the name for an object's file: its class's, with a number if that is taken."""
        name = type(live.given).__name__
        earlier_names = [type(other.given).__name__ for other in self.served.values()]
        if name in earlier_names:
            return f"{name}-{earlier_names.count(name) + 1}.py"
        return f"{name}.py"

    def add(self, live: Live) -> str:
        """Starts to serve an object, and returns the path of the file that stands for it."""
        path = os.path.join(self.folder.name, self.file_name_for(live))
        address = os.path.join(self.folder.name, str(len(self.served)))
        with open(path, "w", encoding="utf-8") as file:
            file.write(RELAY + address)

        listener = socket.socket(socket.AF_UNIX)
        self.sockets.append(listener)
        listener.bind(address)
        listener.listen()
        self.selector.register(listener, selectors.EVENT_READ, partial(self.accept, listener, live))

        self.served[path] = live
        return path

    def accept(self, listener: socket.socket, live: Live) -> None:
        """Accepts a connection from `listener`, and gives it a host of its own for `live`."""
        connection, _ = listener.accept()
        self.sockets.append(connection)
        on_readable = partial(self.answer, connection, LiveHost(live), bytearray())
        self.selector.register(connection, selectors.EVENT_READ, on_readable)

    def answer(self, connection: socket.socket, host: LiveHost, request: bytearray) -> None:
        """Adds what has arrived to `request`, and sends `host`'s reply once the line is whole."""
        data = connection.recv(RECEIVE_SIZE)
        if not data:
            self.selector.unregister(connection)
            return

        request += data
        if data.endswith(b"\n"):
            reply = host.answer(json.loads(request))
            request.clear()
            connection.sendall(json.dumps(reply).encode() + b"\n")

    def first_failure(self) -> BaseException | None:
        """Returns the exception of the first object that has raised one, or None."""
        for live in self.served.values():
            if live.failure:
                return live.failure
        return None

    def close(self) -> None:
        """Closes the sockets and removes the files."""
        for open_socket in self.sockets:
            open_socket.close()
        self.selector.close()
        self.folder.cleanup()
