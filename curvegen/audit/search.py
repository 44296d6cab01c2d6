"""The search for the fewest edits that make a formula right.

Every limit here counts work, never time, so a repair is the same on any machine.
"""

import itertools
import math
import re
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import sympy as sp

from .claim import Claim, Link
from .edits import PLAUSIBLE, Edit, Edits, edited
from .exact import to_sympy
from .notation import Notation
from .numbers import literal
from .scenes import Point, Undefined
from .screen import Rows, cost, passing
from .tokens import CLOSERS, Unreadable, tokens
from .tree import Node

_MOST_EDITS = 3  # To one side.
_MOST_SIDES = 12  # Mended in one formula.
_MOST_SINGLE_EDITS = 6000
_MOST_CANDIDATES = 60_000  # For each number of edits.
_MOST_WORK = 12_000_000  # Candidates times nodes, for each number of edits.
_MOST_CONFIRMATIONS = 10
_MOST_BRACKET_TRIALS = 120

Claimer = Callable[[str], Claim]


def find_repair(text: str, claim_of: Claimer, notation: Notation) -> str | None:
    """A text near `text` whose claim holds at 50 digits, if the search finds one."""
    claim = _read(text, claim_of)
    if claim is None or claim.reading.remarks:
        for trial in itertools.islice(_rebracketed(text), _MOST_BRACKET_TRIALS):
            other = _read(trial, claim_of)
            if other and not other.reading.remarks and other.holds:
                return trial
    for _ in range(_MOST_SIDES):
        if claim is None or claim.holds:
            break
        claim = _improved(claim, claim_of, notation)
    return claim.reading.text if claim and claim.holds else None


def _read(text: str | None, claim_of: Claimer) -> Claim | None:
    try:
        return None if text is None else claim_of(text)
    except Unreadable:
        return None


def _improved(claim: Claim, claim_of: Claimer, notation: Notation) -> Claim | None:
    """The claim with its first failing link mended."""
    position = next(iter(claim.failures), None)
    trials = _trials(claim, position, Edits(claim.reading, notation))
    for text in trials:
        other = _read(text, claim_of)
        if other is None or not other.points or len(other.links) != len(claim.links):
            continue
        if position is None:
            if other.holds:
                return other
        elif other.failures.keys() <= claim.failures.keys() - {position}:
            is_empty = _says_nothing(other.links[position])
            if not is_empty or other.links[position][1].end == 0:
                return other
    return None


def _trials(claim: Claim, position: int | None, edits: Edits) -> Iterator[str | None]:
    """Texts worth confirming, those of fewer edits first."""
    text = claim.reading.text
    in_range = [e for e in edits.of(claim.reading.bounds) if e.rank <= 0]
    ranges = (edited(text, e.changes) for e in in_range if e.swaps[0][0].kind == "name")
    if position is None:
        yield from ranges
        return
    link = claim.links[position]
    if (right_value := _with_right_value(claim, link)) is not None:
        yield right_value
    if claim.is_rounded(link):
        return  # Within a tolerance, an edit could pass by chance.
    listed = edits.of(_suspects(claim, link))
    first = claim.failures[position][0]
    points = [first, *(point for point in claim.points if point is not first)]
    for count in range(1, _MOST_EDITS + 1):
        found = _screened(listed, count, link, points, claim)
        texts = (edited(text, [c for e in each for c in e.changes]) for each in found)
        yield from itertools.islice(filter(None, texts), _MOST_CONFIRMATIONS)
        if count == 1:
            yield from ranges


def _with_right_value(claim: Claim, link: Link) -> str | None:
    number = literal(link[0])
    if number is None or link[0] not in claim.reading.sides:
        return None
    try:
        value = claim.value(link[1], claim.points[0])
    except Undefined:
        return None
    return None if value.imag else number.rewritten(claim.reading.text, value)


def _suspects(claim: Claim, link: Link) -> list[Node]:
    """The sides that may hold the slip. One that meets some other side does not."""
    sides = claim.reading.sides
    if not any(side in sides for side in link):
        return sides  # A definition, judged by a formula that uses it.
    sound = {
        side
        for position, other in enumerate(claim.links)
        if position not in claim.failures
        for side in other
    }
    return [side for side in link if side in sides and side not in sound]


def _screened(
    edits: list[Edit], count: int, link: Link, points: list[Point], claim: Claim
) -> Iterator[list[Edit]]:
    """The sets of `count` edits that pass in float64, the likeliest first."""
    work = cost(link, points[0], claim.definitions)
    if count == 1:  # Inside a sum or an integral, an edit is evaluated many times.
        repeats = max(1, work // sum(len(list(side.walk())) for side in link))
        pool = min(len(edits), _MOST_SINGLE_EDITS, 8 * _MOST_SINGLE_EDITS // repeats)
    else:
        most = min(_MOST_CANDIDATES, _MOST_WORK // work)
        pool = min(len(edits), int((most * math.factorial(count)) ** (1 / count)))
        if 2 * pool < sum(edit.rank < PLAUSIBLE for edit in edits):
            return  # Too long a formula for so many edits.
    candidates = _combinations(pool, count)
    for point in points[:3]:
        if len(candidates):
            candidates = passing(
                candidates, edits[:pool], link, point, claim.definitions
            )
    found = [[edits[at] for at in row] for row in candidates[:2000]]
    yield from sorted(found, key=lambda each: sum(edit.rank for edit in each))


def _combinations(pool: int, count: int) -> Rows:
    if count == 1:
        return np.arange(pool)[:, None]
    return _all_combinations(count)[: math.comb(pool, count)]


@cache
def _all_combinations(count: int) -> Rows:
    """Ordered by their largest member, so that those of a smaller pool come first."""
    pool = int((_MOST_CANDIDATES * math.factorial(count)) ** (1 / count))
    return np.array(
        [
            (*rest, largest)
            for largest in range(pool)
            for rest in itertools.combinations(range(largest), count - 1)
        ]
    )


def _says_nothing(link: Link) -> bool:
    """Whether a link has become `T = T`, or `A - A = 0`: true, but no repair."""
    if not any(node.kind == "name" for side in link for node in side.walk()):
        return False

    def symbol(node: Node) -> sp.Expr:
        return sp.Symbol(str(node.shape))

    kinds = {node.kind for side in link for node in side.walk()}
    if kinds & {"derivative", "dots", "at", "derived"}:
        return link[0].shape == link[1].shape
    try:
        return bool(to_sympy(link[0], symbol) == to_sympy(link[1], symbol))
    except Undefined:
        return False


def _rebracketed(text: str) -> Iterator[str | None]:
    """The text with one bracket added or taken away, where one kind is unbalanced."""
    items = [each for each in tokens(text) if each.text]
    for opening, closing in list(CLOSERS.items())[:3]:
        marks = {m: [t for t in items if t.text == m] for m in (opening, closing)}
        surplus = len(marks[opening]) - len(marks[closing])
        if abs(surplus) != 1:
            continue
        for token in reversed(marks[opening if surplus > 0 else closing]):
            size = re.search(r"\\(left|right)$", text[: token.start])
            yield edited(text, [(size.start() if size else token.start, token.end, "")])
        for before, token in itertools.pairwise([items[0], *items]):
            is_in_symbol = before.text in ("_", "^") or token.text in (*"_^'{",)
            if surplus > 0 and not is_in_symbol and before.text not in "+-{(":
                yield edited(text, [(before.end, before.end, closing)])
            elif surplus < 0 and not is_in_symbol and token.text not in "+})":
                start = before.end if token is not items[0] else 0
                yield edited(text, [(start, start, opening)])
