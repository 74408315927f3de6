"""Finds the packed forms of C that the project does without, and that clang-tidy has no check for.

Usage: style.py FILE_OR_FOLDER...
"""

import re
import sys
from pathlib import Path
from typing import Iterator, List

from structure import COMMENT_OR_LITERAL

MACRO = re.compile(r"^[ \t]*#[ \t]*define(?:.*\\\n)*.*", re.M)
BANNER = re.compile(r"^/\* -{3,}", re.M)

# Each is a pattern in code without comments or literals, and what to write instead.
PACKED_FORMS = (
    (
        re.compile(r"(\|\||&&|\?|(?<!default):)[\s(]*FAIL\w*\("),
        "an error inside an expression; write `if (...) return FAIL(...);`",
    ),
    (
        re.compile(r"^ *\*?\([^;{}=]*\?[^;{}=]*:[^;{}=]*\)(\[[^;]*\]|(->|\.)\w+)* *[-+*/|&]?= ", re.M),
        "a conditional as the target of an assignment; write an `if`",
    ),
    (
        re.compile(r"\([^;{}()]*\? *[a-z_]\w*\s*: *[a-z_]\w*\)\("),
        "a conditional as the function of a call; write an `if`, or name the function first",
    ),
    (
        re.compile(r"\?[^;{},?]*\?"),
        "a conditional within a conditional; write `if`s, a function or a table",
    ),
)


def blanked(found: "re.Match[str]") -> str:
    """The lines stay, so that a fault has its number."""
    return re.sub(r"[^\n]", " ", found[0])


def faults_in(path: Path) -> Iterator[str]:
    text = path.read_text(encoding="utf-8")
    code = MACRO.sub(blanked, COMMENT_OR_LITERAL.sub(blanked, text))
    found = [(match.start(), "a banner; say what the file is for once, at its top") for match in BANNER.finditer(text)]
    for pattern, advice in PACKED_FORMS:
        found += [(match.start(), advice) for match in pattern.finditer(code)]
    for offset, advice in sorted(found):
        line = text.count("\n", 0, offset) + 1
        yield f"{path}:{line}: {advice}"


def main(places: List[str]) -> int:
    files: List[Path] = []
    for place in map(Path, places):
        files += sorted(place.rglob("*.[ch]")) if place.is_dir() else [place]
    if not files:
        print(f"{' '.join(places)}: holds no C files")
        return 1
    faults = [fault for path in files for fault in faults_in(path)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
