"""Where a derivation's results are meant to hold."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import InputError
from .posing import Posed
from .statements import exact


@dataclass(frozen=True)
class Range:
    """`low <= quantity <= high`. A position also has the two `ends` of its structure."""

    quantity: sp.Expr
    low: sp.Expr
    high: sp.Expr
    ends: tuple[sp.Expr, sp.Expr] | None = None
    # Whether it is checked only by functions that take its bounds anyway.
    is_optional: bool = False

    @property
    def symbols(self) -> set[sp.Symbol]:
        return set(sp.Tuple(self.quantity, self.low, self.high).free_symbols)

    def __str__(self) -> str:
        return f"{self.quantity} from {plain(self.low)} to {plain(self.high)}"


def plain(value: sp.Expr) -> str:
    """A number as people write it, and anything else as sympy does."""
    return f"{float(value):.15g}" if value.is_Rational else str(value)


def position_ranges(posed: Posed) -> Iterator[Range]:
    """The coordinate and the points lie on the structure, in their order if it is fixed."""
    points, ends = posed.points.places, (posed.start, posed.end)
    for before, point in zip(points, points[1:-1], strict=False):
        before = before if posed.is_ordered else points[0]
        is_evident = (point - before).is_extended_nonnegative and (
            points[-1] - point
        ).is_extended_nonnegative
        if not is_evident and not (posed.is_discrete and point.is_number):
            yield Range(point, before, points[-1], ends)
    yield Range(posed.x, *ends, ends)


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
