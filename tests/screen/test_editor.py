"""The line editor's keys, and pastes, as --keys scripts them."""

import pytest
from support import refusal, screen


@pytest.mark.parametrize(
    "keys, line",
    [
        ("aa * bb<A-b><A-b>X", "Xaa * bb"),
        ("été * bb<Home><A-f>X<C-Right>Y", "étéX * bbY"),
        ("aa bb<C-Left><C-b><C-b><C-d><C-f>X", "a Xbb"),
        ("aa * (bb)<A-Backspace>X", "aa * (X"),
        ("aa * bb cc<Home><A-d><C-Del><End><C-y>", " ccaa * bb"),
        ("aa bb cc<C-w><C-w><Home><C-y>", "bb ccaa"),
        ("aa bb<C-w>x<C-w><C-y>", "aa x"),
        ("aa<C-u><Esc>/<C-y><C-y>", "aaaa"),
        ("aé<C-t>", "éa"),
        ("a<C-t><Home><C-t>", "a"),
        ("a<A-q>b", "ab"),
        ("ad<Left><Paste>b<Enter><Tab><Esc>c<Enter></Paste>", "ab  cd"),
    ],
)
def test_editing(keys, line):
    assert screen("sample:shift", keys="/" + keys).splitlines()[-1].rstrip() == " find: " + line


def test_a_paste_in_the_settings_form_is_what_typing_is():
    assert screen("sample:shift", keys="F<Paste>failed<Enter>* 2</Paste>") == screen("sample:shift", keys="Ffailed * 2")
    assert screen("sample:shift", keys="o/budget<Paste>0.25</Paste>") == screen("sample:shift", keys="o/budget0.25")


@pytest.mark.parametrize("opening", ["", "i", "w", "f"])
def test_elsewhere_pastes_and_alt_keys_do_nothing(opening):
    before = screen("sample:shift", keys=opening, size="160x60")
    assert screen("sample:shift", keys=opening + "<A-q><C-Left>", size="160x60") == before
    after = screen("sample:shift", keys=opening + "<Paste>lwq<Enter></Paste>", size="160x60")
    assert "The paste was ignored" in after
    assert after.splitlines()[:-2] == before.splitlines()[:-2]


def test_a_line_says_when_it_is_full():
    assert "(full)" in screen("sample:shift", keys=f"/<Paste>{'x' * 5000}</Paste>")
    assert "(full)" not in screen("sample:shift", keys=f"/<Paste>{'x' * 1000}</Paste>")


def test_a_scripted_paste_must_end():
    assert "lacks its </Paste>" in refusal("sample:shift", "--keys", "<Paste>a", "--screenshot", "-", status=2)
