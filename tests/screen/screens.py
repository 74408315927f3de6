"""Reading values off a screen."""

import re

import pytest

DATA = "sample:mixed"
sizes = pytest.mark.parametrize("size", ["80x24", "160x48"])
TABLE_ROW = re.compile(r"^│([▸ ]) *(\d+|–)?(↰?) +([a-z]+_[a-z]+) +(\S+) +([\d.]+(?:e-\d+)?) +([\d.]+) ([✗▪?]+) +(-?[\d.]+(?:e-\d+)?)?([^│]*)│", re.M)


def table_rows(shown):
    names = "selected rank back_filled test time dur rec history priority rest".split()
    return [dict(zip(names, found)) for found in TABLE_ROW.findall(shown)]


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
