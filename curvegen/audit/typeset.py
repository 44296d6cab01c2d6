"""Scanned LaTeX made fit to show: without its layout, and with its changes marked."""

import difflib
from dataclasses import dataclass

from .lexer import Word, words
from .tokens import BREAK, CELL, Token, Unreadable, joined, tokens

_TALL = ("(", ")", "[", "]", r"\{", r"\}")
_SHOWN = {"": r"\;", r"\{": r"\lbrace", r"\}": r"\rbrace"}
_CONTEXT, _NEAR = 20, 16  # Characters.
Span = tuple[int, int]


@dataclass(frozen=True)
class Difference:
    """The characters that differ in a printed formula and in its repair."""

    printed: Span
    repair: Span


def _units(text: str) -> list[Word]:
    try:
        found = words(text)
    except Unreadable:
        found = [Word("", *token) for token in tokens(text)]
    return [word for word in found if word.text not in ("", BREAK, CELL, "{", "}")]


def differences(printed: str, repair: str) -> list[Difference]:
    old, new = _units(printed), _units(repair)
    one, other = ([word.text for word in side] for side in (old, new))
    codes = difflib.SequenceMatcher(None, one, other, autojunk=False).get_opcodes()
    if len(old) == len(new):  # Symbols swapped in place are clearest one for one.
        swapped = [n for n in range(len(old)) if old[n].text != new[n].text]
        moved = sum(max(b - a, d - c) for tag, a, b, c, d in codes if tag != "equal")
        if len(swapped) <= 2 * moved:
            codes = [("replace", n, n + 1, n, n + 1) for n in swapped]
    return [
        Difference(_span(old, a, b), _span(new, c, d))
        for tag, a, b, c, d in codes
        if tag != "equal"
    ]


def _span(units: list[Word], first: int, last: int) -> Span:
    if first < last:
        return units[first].start, max(unit.end for unit in units[first:last])
    place = units[first - 1].end if first else 0
    return place, place


def edits_between(printed: str, repair: str) -> int:
    """Roughly how many edits part two texts. A pair of brackets counts as one."""
    old, new = (
        [unit.text for unit in _units(text) if unit.text not in (*_TALL[1::2], "^")]
        for text in (printed, repair)
    )
    codes = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    moved = sum(max(b - a, d - c) for tag, a, b, c, d in codes if tag != "equal")
    if len(old) == len(new):
        return min(moved, sum(a != b for a, b in zip(old, new, strict=True)))
    return moved


def in_words(printed: str, repair: str) -> str:
    """The formula with each change as <<old -> new>>, and long stretches left out."""
    parts, done = list[str](), 0
    for each in _merged(differences(printed, repair)):
        old, new = printed[slice(*each.printed)], repair[slice(*each.repair)]
        change = f"{old} -> {new}" if old and new else f"add {new}"
        parts.append(_shortened(printed[done : each.printed[0]], bool(parts), True))
        parts.append(f"<<{change if new else f'drop {old}'}>>")
        done = each.printed[1]
    return "".join([*parts, _shortened(printed[done:], True, False)])


def _merged(found: list[Difference]) -> list[Difference]:
    """Differences that nearly touch are easier to read as one."""
    merged: list[Difference] = []
    for each in found:
        if merged and each.printed[0] - merged[-1].printed[1] < _NEAR:
            last = merged.pop()
            each = Difference(
                (last.printed[0], each.printed[1]), (last.repair[0], each.repair[1])
            )
        merged.append(each)
    return merged


def _shortened(text: str, keeps_start: bool, keeps_end: bool) -> str:
    if len(text) <= _CONTEXT * (1 + keeps_start + keeps_end):
        return text
    cuts = [token.start for token in tokens(text)] or [0]
    start = min(cuts, key=lambda cut: abs(cut - _CONTEXT))
    end = min(cuts, key=lambda cut: abs(len(text) - cut - _CONTEXT))
    return f"{text[:start] * keeps_start} ... {text[end:] * keeps_end}"


def chunks(text: str, marked: list[Span], colour: str) -> list[str]:
    """A formula as balanced bits of LaTeX, between which a line may break."""
    items = [token for token in tokens(text) if token.text != BREAK]
    starts, ends = _marks(text, marked)
    is_tall = any(token.text == r"\frac" for token in items)
    is_row = "=" not in text
    found: list[list[str]] = [[]]
    depth, brackets = 0, 0
    for before, token in zip([Token("", 0, 0), *items], items, strict=False):
        plain = token.text
        is_break = plain in ("+", "-", "=", r"\frac") or before.text in (",", CELL)
        is_free = depth == 0 and brackets < 3 and before.text not in (*"^_+-=(",)
        if is_break and is_free and found[-1]:
            found.append(["{}"])
        if token.start in starts:
            found[-1] += ["{", rf"\color{{{colour}}}"]
            depth += 1
        if plain in _TALL and depth <= (token.start in starts):
            brackets += 1 if plain in _TALL[::2] else -1
            found[-1] += [r"\bigg"] * (is_tall and _is_sized(text, token))
        depth += (plain == "{") - (plain == "}")
        found[-1].append(
            r"\quad" * is_row if plain == CELL else _SHOWN.get(plain, plain)
        )
        if token.end in ends:
            found[-1].append("}")
            depth -= 1
    return [joined(chunk).strip() for chunk in found if chunk]


def _is_sized(text: str, bracket: Token) -> bool:
    return text[: bracket.start].endswith((r"\left", r"\right"))


def _marks(text: str, marked: list[Span]) -> tuple[set[int], set[int]]:
    """Where colour starts and ends: round each whole symbol, number or sign."""
    units = [
        unit
        for unit in _units(text)
        if unit.kind not in ("", "FRAC", "SQRT", "SUB", "SUPER", "OPERATOR", "STRAY")
        and any(start <= unit.start < end for start, end in marked)
        and text.count("{", unit.start, unit.end)
        == text.count("}", unit.start, unit.end)
    ]
    return {unit.start for unit in units}, {unit.end for unit in units}
