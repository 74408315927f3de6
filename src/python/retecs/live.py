"""Agents and rewards that are objects of this process. The program reaches them over a socket, by the agents' protocol.

They are called on the caller's own thread, so Ctrl-C, printing and debuggers work as in any loop.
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

from .helper import PROTOCOL, RELAY, Agent, Message, Refusal, Reward, _chance, _Host, _words

LONGEST_ADDRESS = 60  # of the folder; a socket's path has room for about 100 bytes


class Unchanging:
    """Marks an object that a run never changes, so that its copies can be the object itself."""


class Copier:
    """Pickles within this process, where classes and functions need no name to be found by."""

    def __init__(self) -> None:
        self.shared: dict[int, Any] = {}

    def dump(self, value: Any) -> bytes:
        shared, stream = self.shared, io.BytesIO()

        class Sharing(pickle.Pickler):
            def persistent_id(self, part: Any) -> int | None:
                if not isinstance(part, (type, types.FunctionType, types.ModuleType, Unchanging)):
                    return None
                shared[id(part)] = part
                return id(part)

        try:
            Sharing(stream).dump(value)
        except (TypeError, pickle.PicklingError) as problem:
            raise Refusal(f"each run needs a copy of it, but: {problem}. Define __getstate__ to leave it out") from None
        return stream.getvalue()

    def load(self, saved: bytes) -> Any:
        shared = self.shared

        class Sharing(pickle.Unpickler):
            def persistent_load(self, key: int) -> Any:
                return shared[key]

        return Sharing(io.BytesIO(saved)).load()


class Live:
    """One object. A single run has the object itself, and otherwise each run gets a copy."""

    def __init__(self, given: Any, role: str, single: bool) -> None:
        self.given = given() if isinstance(given, type) else given
        self.role, self.single, self.started = role, single, False
        self.copier = Copier()
        self.failure: BaseException | None = None
        method = "reward" if role == "reward" else "prioritize"
        if not callable(getattr(self.given, method, None)):
            raise TypeError(f"{role} must be a name, a file, or an object with a method {method}; not {given!r}")

    def fresh(self) -> Any:
        if self.single and self.started:
            raise Refusal("it has had its run")
        self.started = True
        return self.given if self.single else self.copier.load(self.copier.dump(self.given))


def mentioned_words(kind: type) -> set[str]:
    """They tell the program which of the data's columns a reward may read."""
    members = [member for each in kind.__mro__ for member in vars(each).values()]
    return _words(tuple(member.__code__ for member in members if isinstance(member, types.FunctionType)))


class LiveHost(_Host):
    def __init__(self, live: Live) -> None:
        super().__init__("", "", Reward if live.role == "reward" else Agent)
        self.live, self.kind = live, type(live.given)

    def on_hello(self, message: Message) -> Message:
        learns = getattr(self.kind, "learn", Agent.learn) is not Agent.learn
        words = "".join(word + "\n" for word in sorted(mentioned_words(self.kind)))
        return {"protocol": PROTOCOL, "can": ["save", "learn"] if learns else ["save"], "words": words}

    def fresh(self, message: Message) -> None:
        _chance.seed(message["seed"])
        self.agent = self.live.fresh()

    def snapshot(self) -> bytes:
        self.saved = self.saved or self.live.copier.dump(self.agent)
        return self.saved

    def restore(self, saved: bytes) -> None:
        self.agent, self.saved = self.live.copier.load(saved), saved

    def report(self, problem: BaseException) -> str:
        self.live.failure = problem
        return f"{type(problem).__name__}: {problem}"


class Server:
    """Gives each object a file that the program takes for it."""

    def __init__(self) -> None:
        parent = None if len(os.fsencode(tempfile.gettempdir())) < LONGEST_ADDRESS else "/tmp"
        self.folder = tempfile.TemporaryDirectory(prefix="retecs-", dir=parent)
        self.selector = selectors.DefaultSelector()
        self.sockets: list[socket.socket] = []
        self.served: dict[str, Live] = {}  # by the file's path

    def add(self, live: Live) -> str:
        name = type(live.given).__name__
        alike = sum(type(other.given).__name__ == name for other in self.served.values())
        path = os.path.join(self.folder.name, f"{name}-{alike + 1}.py" if alike else name + ".py")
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
        line, _ = listener.accept()
        self.sockets.append(line)
        self.selector.register(line, selectors.EVENT_READ, partial(self.answer, line, LiveHost(live), bytearray()))

    def answer(self, line: socket.socket, host: LiveHost, request: bytearray) -> None:
        data = line.recv(1 << 20)
        if not data:
            self.selector.unregister(line)
        request += data
        if data.endswith(b"\n"):
            reply = host.answer(json.loads(request))
            request.clear()
            line.sendall(json.dumps(reply).encode() + b"\n")

    def close(self) -> None:
        for each in self.sockets:
            each.close()
        self.selector.close()
        self.folder.cleanup()
