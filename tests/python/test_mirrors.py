"""The structures and constants that the Python package repeats must match include/retecs."""

import ctypes
import re
import runpy
import subprocess
import sys
from ctypes import POINTER, c_char, c_double, c_float, c_int, c_size_t, c_uint, c_uint8, c_void_p
from unittest import mock

import pytest
from support import ROOT, write

sys.path.insert(0, str(ROOT / "src/python"))
import retecs.helper  # noqa: E402

C_HEAD = r"""
#include <retecs/retecs.h>
#include <stdio.h>

#define MEMBER(type, name) (((type *)0)->name)

/* An array is the one kind of value whose type the comma operator changes. */
#define IS_ARRAY(x) (!__builtin_types_compatible_p(__typeof__(x), __typeof__((void)0, (x))))
#define IS_LIKE(x, example) (__builtin_classify_type(x) == __builtin_classify_type(example))
static struct { int member; } a_struct;

#define COMPOUND_KIND(x) \
    (IS_ARRAY(x) ? "array" : IS_LIKE(x, &a_struct) ? "pointer" : \
     IS_LIKE(x, a_struct) ? "struct" : "other")
#define KIND(x) _Generic((x), \
    bool: "bool", char: "char", float: "floating", double: "floating", \
    signed char: "signed", short: "signed", int: "signed", long: "signed", long long: "signed", \
    unsigned char: "unsigned", unsigned short: "unsigned", unsigned: "unsigned", \
    unsigned long: "unsigned", unsigned long long: "unsigned", \
    default: COMPOUND_KIND(x))
"""

# The kinds of ctypes' simple types, by the letters that they have as `_type_`.
LETTERS_OF_KINDS = {
    "bool": "?",
    "char": "c",
    "floating": "fd",
    "signed": "bhilq",
    "unsigned": "BHILQ",
    "pointer": "Pz",
}


def names_in_library():
    """Runs library.py without loading the shared library, which may be built with sanitizers."""
    with mock.patch("ctypes.CDLL"), mock.patch("retecs.program.find"):
        return runpy.run_module("retecs.library")


LIBRARY = names_in_library()
MIRRORS = [
    value
    for value in LIBRARY.values()
    if isinstance(value, type) and issubclass(value, (ctypes.Structure, ctypes.Union))
]


def kind_of(ctype):
    """Returns what the macro KIND says of the C type that `ctype` stands for."""
    if issubclass(ctype, ctypes.Array):
        return "array"
    if issubclass(ctype, ctypes._Pointer):
        return "pointer"
    if issubclass(ctype, ctypes.Structure):
        return "struct"
    (kind,) = [kind for kind, letters in LETTERS_OF_KINDS.items() if ctype._type_ in letters]
    return kind


def claims_of_type(expression, ctype):
    """Returns the size and kind that `ctype` claims for a C expression, and for its elements."""
    claims = {f"sizeof({expression})": ctypes.sizeof(ctype), f"KIND({expression})": kind_of(ctype)}
    if issubclass(ctype, (ctypes.Array, ctypes._Pointer)):
        claims.update(claims_of_type(f"{expression}[0]", ctype._type_))
    return claims


def claims_of(mirror):
    """Returns C expressions about a structure, each with the value that its mirror claims."""
    struct = mirror.c_name
    claims = {f"sizeof({struct})": ctypes.sizeof(mirror)}
    for name, ctype in mirror._fields_:
        claims[f"offsetof({struct}, {name})"] = getattr(mirror, name).offset
        claims.update(claims_of_type(f"MEMBER({struct}, {name})", ctype))
    return claims


def false_claims(claims):
    """Has a C program evaluate the expressions, and returns its value for each that differs."""
    statements = []
    for expression, claimed in claims.items():
        if isinstance(claimed, str):
            statements.append(f"puts({expression});")
        else:
            statements.append(f'printf("%lld\\n", (long long)({expression}));')
    body = "\n".join(statements)
    source = write("claims.c", f"{C_HEAD}\nint main(void) {{\n{body}\n}}\n")

    subprocess.run(["cc", "-std=c11", f"-I{ROOT}/include", source, "-o", "claims"], check=True)
    values = subprocess.check_output(["./claims"], text=True).splitlines()
    assert len(values) == len(claims)

    differing = {}
    for (expression, claimed), value in zip(claims.items(), values):
        if value != str(claimed):
            differing[expression] = value
    return differing


def test_the_mirrors_are_found():
    assert {mirror.__name__ for mirror in MIRRORS} >= {"Problem", "Metrics", "Record"}


@pytest.mark.parametrize("mirror", MIRRORS, ids=lambda mirror: mirror.__name__)
def test_a_mirror_has_the_layout_of_its_struct(mirror):
    assert false_claims(claims_of(mirror)) == {}


def test_a_constant_has_the_value_of_the_macro_with_its_name():
    headers = "".join(path.read_text() for path in ROOT.glob("include/retecs/*.h"))
    c_names = set(re.findall(r"\bRETECS_\w+", headers))

    claims = {}
    for name, value in [*LIBRARY.items(), *vars(retecs.helper).items()]:
        c_name = "RETECS_" + name.removeprefix("RETECS_")
        if isinstance(value, int) and c_name in c_names:
            claims[c_name] = value

    assert "RETECS_MAX_HISTORY" in claims
    assert false_claims(claims) == {}


def mirror_with(class_name, fields):
    """Returns a mirror of the same struct as the library's `class_name`, with other fields."""
    members = {"c_name": LIBRARY[class_name].c_name, "_fields_": fields}
    return type("Wrong", (ctypes.Structure,), members)


@pytest.mark.parametrize(
    "class_name, member, wrong_type, finding",
    [
        ("Problem", "status", c_int, "KIND(MEMBER(retecs_error, status))"),
        ("Problem", "column", c_uint, "sizeof(MEMBER(retecs_error, column))"),
        ("Problem", "message", c_char * 2047, "sizeof(MEMBER(retecs_error, message))"),
        ("Problem", "message", c_uint8 * 2048, "KIND(MEMBER(retecs_error, message)[0])"),
        ("Metrics", "tests", c_double, "KIND(MEMBER(retecs_metrics, tests))"),
        ("Record", "rows", c_size_t, "KIND(MEMBER(retecs_record, rows))"),
        ("Record", "count", c_void_p, "KIND(MEMBER(retecs_record, count))"),
        ("Record", "reward", POINTER(c_float), "sizeof(MEMBER(retecs_record, reward)[0])"),
    ],
)
def test_a_member_of_the_wrong_type_is_found(class_name, member, wrong_type, finding):
    types = dict(LIBRARY[class_name]._fields_)
    types[member] = wrong_type
    wrong = mirror_with(class_name, list(types.items()))
    assert finding in false_claims(claims_of(wrong))


def test_swapped_members_are_found():
    cycle, count, *rest = LIBRARY["Record"]._fields_
    wrong = mirror_with("Record", [count, cycle, *rest])
    findings = set(false_claims(claims_of(wrong)))
    assert findings == {"offsetof(retecs_record, cycle)", "offsetof(retecs_record, count)"}


def test_a_missing_last_member_is_found():
    wrong = mirror_with("Metrics", LIBRARY["Metrics"]._fields_[:-1])
    assert set(false_claims(claims_of(wrong))) == {"sizeof(retecs_metrics)"}


def test_a_wrong_constant_is_found():
    assert "RETECS_MAX_HISTORY" in false_claims({"RETECS_MAX_HISTORY": -1})
