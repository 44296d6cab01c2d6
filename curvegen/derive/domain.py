"""Where a derivation's results are meant to hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import InputError
from .solution import exact


@dataclass(frozen=True)
class Range:
    """`low <= quantity <= high`. A position also has the two `ends` of its structure."""

    quantity: sp.Expr
    low: sp.Expr
    high: sp.Expr
    ends: tuple[sp.Expr, sp.Expr] | None = None

    @property
    def symbols(self) -> set[sp.Symbol]:
        return set(sp.Tuple(self.quantity, self.low, self.high).free_symbols)

    def __str__(self) -> str:
        return f"{self.quantity} from {plain(self.low)} to {plain(self.high)}"


def plain(value: sp.Expr) -> str:
    """A number as people write it, and anything else as sympy does."""
    return f"{float(value):.15g}" if value.is_Rational else str(value)


def position_ranges(x: sp.Symbol, points: Sequence[sp.Expr]) -> Iterator[Range]:
    """`x` lies between the first and last of `points`, which stay in their order."""
    ends = start, end = points[0], points[-1]
    for before, point in zip(points, points[1:-1], strict=False):
        if not ((point - before).is_nonnegative and (end - point).is_nonnegative):
            yield Range(point, before, end, ends)
    yield Range(x, start, end, ends)


def declared_ranges(
    domain: Mapping[sp.Expr, tuple[Any, Any]], known: Iterable[Range]
) -> list[Range]:
    """The `known` ranges, then those of `domain`.

    A symbol between bounds that are not both numbers counts as a position.
    """
    ranges = list(known)
    for quantity, bounds in domain.items():
        if not isinstance(bounds, tuple | list) or len(bounds) != 2:
            raise InputError(f"the domain of {quantity} must be (low, high)")
        quantity, low, high = map(exact, (quantity, *bounds))
        if not quantity.free_symbols:
            raise InputError(f"the domain gives a range to the number {quantity}")
        if (
            sp.Tuple(low, high).has(sp.oo, -sp.oo, sp.nan)
            or (high - low).is_nonpositive
        ):
            raise InputError(
                f"the domain of {quantity} must be finite and rise, so that it can be "
                f"measured; it runs from {plain(low)} to {plain(high)}"
            )
        ends = None
        if quantity.is_Symbol and not (low.is_number and high.is_number):
            outer = {each.quantity: each.ends for each in ranges if each.ends}
            ends = outer.get(low, (low,))[0], outer.get(high, (high,))[-1]
        ranges.append(Range(quantity, low, high, ends))
    return list(dict.fromkeys(ranges))
