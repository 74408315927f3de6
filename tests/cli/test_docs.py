"""The manual against the product: the reference is whole."""

import re

import pytest
from support import ROOT, output

COMMANDS = "explore run diagnose compare paper inspect generate import plan learn prune".split()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_man_page_has_every_flag(command):
    page = (ROOT / "docs/retecs.1").read_text().replace("\\-", "-")
    for flag in re.findall(r"^  (--[a-z0-9-]+)", output("help", command), re.M):
        assert re.search(flag + r"(?![a-z-])", page), flag


def test_every_reward_variable_is_documented():
    page = (ROOT / "docs/rewards.md").read_text()
    shown = output("--keys", "r", "--size", "160x48", "--screenshot", "-")
    names = re.findall(r"^.{77}([a-z_]+) ", shown[shown.index("Variables") :], re.M)
    assert len(names) == 20 and all(f"`{name}`" in page for name in names)


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "datasets/README.md"]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text()) if anchor else [""]
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ], f"{page.name}: {target}#{anchor}"
