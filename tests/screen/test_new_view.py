"""The manual's new view, built as it says."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT, trace, unsanitized


@unsanitized
@pytest.mark.slow
def test_a_view_is_one_file_and_one_row():
    for folder in "src", "include", "datasets", "themes":
        shutil.copytree(ROOT / folder, folder)
    shutil.copy2(ROOT / "Makefile", ".")
    shutil.copytree(BUILD / "src", "build/src")
    manual = (ROOT / "docs/development.md").read_text()
    source = re.search(r"## Adding a view.*?```c\n(.*?)```", manual, re.S)[1]
    Path("src/tui/views/count.c").write_text(source)
    table = Path("src/tui/views/views.c")
    listed = table.read_text().replace("extern const view", "extern const view count_view,")
    table.write_text(listed.replace("_view};", "_view, &count_view};"))
    subprocess.run(["make", "build/retecs"], check=True, capture_output=True)

    def shown(keys):
        command = ["build/retecs", "--view", "count", "--keys", keys, "--size", "160x48", "--screenshot", "-"]
        return subprocess.check_output(command, text=True)

    rows = trace("sample:mixed", cycle=1)
    assert re.search(rf"\d Count\].*Tests that exist.*\n {len(rows)}\n.* a all ", shown(""), re.S)
    assert re.search(rf"Tests that ran.*\n {sum(bool(row['rank']) for row in rows)}\n", shown("a"))
    assert "Count view" in shown("?count")
