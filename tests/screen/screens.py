"""Reading values off a screen."""

import re
from xml.etree import ElementTree

import pytest
from support import call

DATA = "sample:mixed"
sizes = pytest.mark.parametrize("size", ["80x24", "160x48"])
NUMBER = r"-?[\d.]+(?:e-\d+)?"
TABLE_ROW = re.compile(
    rf"^(?P<selected>[▸ ]) *(?P<rank>\d+|–)?(?P<back_filled>↰?) +(?P<test>[a-z]+_[a-z]+)(?: +(?P<time>\S+))??"
    rf" +(?P<dur>{NUMBER})(?: [a-z]+)? +(?P<rec>{NUMBER})(?: [a-z]+)? +(?P<history>[✗▪?]+)"
    rf"(?: +(?P<priority>{NUMBER}))?(?P<rest>.*)"
)


def table_rows(shown):
    """Of the Cycle view. Whatever stands beside the table is cut off."""
    lines = shown.splitlines()
    title = next((line for line in lines if "Why this priority" in line), None)
    width = title.index("Why this priority") - 1 if title else None
    return [found.groupdict("") for line in lines if (found := TABLE_ROW.match(line[:width]))]


def words(shown):
    """The text without its line ends and borders."""
    return " ".join(shown.replace("│", " ").split())


def cells(*args, **options):
    """A screenshot's pieces of text as (text, colour), and its filled areas as (x, y, width, height, colour) in cells."""
    keys, size = options.pop("keys", ""), options.pop("size", "80x24")
    call(*args, "--keys", keys, "--size", size, "--screenshot", "cells.svg", **options)
    root = ElementTree.parse("cells.svg").getroot()
    texts = [(item.text, item.get("fill")) for item in root.findall("{*}text")]
    areas = []
    for item in root.findall("{*}rect")[1:]:
        x, y, width, height = (float(item.get(key)) for key in ("x", "y", "width", "height"))
        areas.append((round((x - 8) / 8.43, 2), (y - 8) / 16, round(width / 8.43, 2), height / 16, item.get("fill")))
    return texts, areas


def fate(row):
    return [["not run", "missed"], ["passed", "found"]][bool(row["rank"])][int(row["failed"])]


def by_position(rows):
    return sorted(rows, key=lambda row: int(row["position"]))


def numbers(pattern, shown):
    found = re.search(pattern.replace("#", r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"), shown, re.M)
    assert found, f"{pattern} is not in\n{shown}"
    return [float(number) for number in found.groups()]


def near(*values, within=6e-4):
    return pytest.approx([float(value) for value in values], abs=within)
