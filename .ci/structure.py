"""Checks the shape of src/: includes point one way, no modules form a circle, and each says what it is for.

Usage: structure.py [SRC]. A module is a .c file, a .h file, or a pair of one name.
"""

import re
import sys
from collections import deque
from pathlib import Path
from typing import Dict, Iterator, List, Optional, Set

# A file may include from its own layer and from those before it.
LAYERS = ("base", "engine", "agents", "io/text", "io/store", "io/csv", "io/junit", "outside",
          "pipeline", "study", "report",
          "explorer", "tui", "cli", "web")
LAYERS_WITH_CURSES = ("tui", "web")

COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.S)
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^">]+)[">]', re.M)
CURSES_HEADER = re.compile(r"(ncursesw?/.*|n?curses\.h|term\.h)")
SHARED_FUNCTION = re.compile(r"^(?!static\b)\w[\w *]*?\b(\w+)\([^;{}]*\)\s*\{", re.M)
CALL = re.compile(r"(?<![\w.])(?<!->)(\w+)\(")
PURPOSE = re.compile(r"/[*/](?! *(NOLINT|clang-format))[\s*]*[^\s*/]+ +[^\s*]")

Uses = Dict[str, Dict[str, str]]  # for each module, those that it uses and how


class File:
    """A C file, by its path below src/."""

    def __init__(self, root: Path, path: Path) -> None:
        self.name = path.relative_to(root).as_posix()
        self.module = self.name[:-len(".c")]
        self.layer = next((layer for layer in LAYERS if self.name.startswith(layer + "/")), None)
        text = path.read_text(encoding="utf-8")
        self.has_purpose = bool(PURPOSE.match(text))
        uncommented = COMMENT_OR_LITERAL.sub(lambda found: "" if found[0][0] == "/" else found[0], text)
        self.includes: List[str] = INCLUDE.findall(uncommented)
        self.code = COMMENT_OR_LITERAL.sub("", text)
        self.path = path.resolve()


def included_files(file: File, root: Path, by_path: Dict[Path, File]) -> Iterator[File]:
    for name in file.includes:
        for folder in file.path.parent, root:
            other = by_path.get((folder / name).resolve())
            if other:
                yield other
                break


def layer_faults(file: File, included: List[File]) -> Iterator[str]:
    if not file.layer:
        yield f"{file.name}: its folder is none of the layers in {Path(__file__).name}"
        return
    for other in included:
        if other.layer and LAYERS.index(other.layer) > LAYERS.index(file.layer):
            yield f"{file.name}: includes {other.name}, but {file.layer} lies below {other.layer}"
    if file.layer not in LAYERS_WITH_CURSES and any(map(CURSES_HEADER.fullmatch, file.includes)):
        yield f"{file.name}: includes curses, which only {LAYERS_WITH_CURSES[0]} may"


def purpose_faults(files: List[File]) -> Iterator[str]:
    explained = {file.module for file in files if file.has_purpose}
    for module in sorted({file.module for file in files} - explained):
        yield f"{module}: neither its header nor its source starts with a comment that says what it is for"


def module_uses(files: List[File], included: Dict[str, List[File]]) -> Uses:
    """Calls count too, since files that share a header can form a circle that no include shows."""
    definers = {name: file for file in files for name in SHARED_FUNCTION.findall(file.code)}
    uses: Uses = {file.module: {} for file in files}
    for file in files:
        own = set(re.findall(r"^static [^(=;]*?(\w+)\(", file.code, re.M))
        calls = set(CALL.findall(file.code)) - own if file.name.endswith(".c") else set()
        for name in sorted(calls & definers.keys()):
            if definers[name].layer == file.layer:
                uses[file.module][definers[name].module] = f"calls {name} in"
        for other in included[file.name]:
            uses[file.module][other.module] = "includes"
        uses[file.module].pop(file.module, None)
    return uses


def shortest_circle(start: str, uses: Uses) -> Optional[List[str]]:
    paths, seen = deque([[start]]), {start}
    while paths:
        path = paths.popleft()
        if start in uses[path[-1]]:
            return path
        for module in sorted(uses[path[-1]].keys() - seen):
            seen.add(module)
            paths.append(path + [module])
    return None


def circle_faults(uses: Uses) -> Iterator[str]:
    reported: Set[str] = set()
    for module in sorted(uses):
        circle = None if module in reported else shortest_circle(module, uses)
        if circle:
            reported.update(circle)
            steps = (f"{uses[user][used]} {used}" for user, used in zip(circle, circle[1:] + circle[:1]))
            yield f"{module}: is in a circle: it {', which '.join(steps)}"


def faults(root: Path) -> List[str]:
    files = [File(root, path) for path in sorted(root.rglob("*.[ch]"))]
    if not files:
        return [f"{root}: holds no C files"]
    by_path = {file.path: file for file in files}
    included = {file.name: list(included_files(file, root, by_path)) for file in files}
    found = [fault for file in files for fault in layer_faults(file, included[file.name])]
    return found + list(circle_faults(module_uses(files, included))) + list(purpose_faults(files))


def main() -> int:
    found = faults(Path(sys.argv[1] if len(sys.argv) > 1 else "src"))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
