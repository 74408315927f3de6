"""Prints the page as one file. Usage: bundle.py FOLDER, where `make web` has put its parts."""

import html
import json
import re
import sys
from pathlib import Path

HERE, built = Path(__file__).resolve().parent, Path(sys.argv[1])
xterm = built / "npm/node_modules/@xterm"


def text_of(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def script(*paths: Path) -> str:
    code = re.sub(r"//# sourceMappingURL=.*", "", text_of(*paths))
    if re.search("</script|<!--", code, re.I):
        sys.exit(f"{paths[0]} cannot stand inside a page")
    return code


def option(lesson: Path) -> str:
    return f'<option value="{lesson.stem}">{html.escape(json.loads(text_of(lesson))["title"])}</option>'


licences = {path.name: path for path in sorted((built / "libraries/licences").iterdir())}
licences |= {"xterm.js": xterm / "xterm/LICENSE", "xterm.js's addon-fit": xterm / "addon-fit/LICENSE"}
licences["Emscripten, with musl and libc++"] = Path("/usr/share/doc/emscripten/copyright")
parts = {
    "STYLE": text_of(xterm / "xterm/css/xterm.css"),
    "LESSONS": "".join(map(option, sorted((HERE / "../../docs/lessons").glob("*.json")))),
    "LICENCES": html.escape("\n".join(f"==== {name}\n\n{text_of(path)}" for name, path in licences.items())),
    "PROGRAM": script(built / "retecs.js", HERE / "worker.js"),
    "XTERM": script(xterm / "xterm/lib/xterm.js", xterm / "addon-fit/lib/addon-fit.js"),
    "PAGE": script(HERE / "page.js"),
}
sys.stdout.buffer.write(re.sub("@([A-Z]+)@", lambda found: parts[found[1]], text_of(HERE / "page.html")).encode())
