"""Seeded arguments at which to measure a function."""

import itertools
import math
import random
from collections.abc import Collection, Mapping
from functools import lru_cache

import numpy as np
import sympy as sp

from ..derive.state.functions import MODE, Computed
from ..derive.statements import written_out
from .groups import inversions
from .reference import rounded
from .regions import Point, Region

# Where a parameter without a range is measured.
USUAL = (0.1, 10.0)
_FRACTIONS = (0.0, 0.5, 1.0, 0.001, 0.13, 0.71, 0.999)
_ENDLESS_STRETCH = 5.0
_ATTEMPTS = 50
_GOAL = sp.Dummy(positive=True)


class Drawer:
    """Draws the parameters of a region, with up to `places` values of each position.

    `calls` are the result's functions of the kernel. With any, each place of a load is
    a solve of its own, so only the `coordinates` get more than one.
    """

    def __init__(
        self,
        region: Region,
        coordinates: Collection[sp.Symbol],
        calls: Collection[Computed],
        places: int,
    ) -> None:
        self._region, self._coordinates, self._calls = region, coordinates, calls
        count = len(region.positions)
        self._places = min(places, 7 if count < 3 else 5 if count < 4 else 3)
        # The ranges between two numbers, which concern no position.
        self.ranges = [
            each
            for each in region.ranges
            if each.low.is_number
            and each.high.is_number
            and not each.symbols & region.positions.keys()
        ]

    def point(self, seed: str, fixed: Mapping[sp.Expr, sp.Expr]) -> Point | None:
        """Arguments inside the region at which `fixed` holds, if any are found."""
        for attempt in range(_ATTEMPTS):
            # By name, so that the results of one problem share its solutions.
            point = {
                s: _drawn(random.Random(f"{seed} {attempt} {s}"), s, attempt)
                for s in self._region.parameters
            }
            draw, targets = random.Random(f"{seed} {attempt}"), dict(fixed)
            for each in self.ranges:
                value = _between(draw, float(each.low), float(each.high))
                targets.setdefault(each.quantity, sp.Float(value))
            self._aim(point, targets, draw)
            with np.errstate(all="ignore"):
                point |= self._positions(point, draw)
                if np.any(self._region.contains(point)) and self._fits(point):
                    return point
        return None

    def _aim(
        self, point: Point, targets: Mapping[sp.Expr, sp.Expr], draw: random.Random
    ) -> None:
        """Move one parameter for each target, leaving those already met as they are."""
        used: set[sp.Symbol] = set()
        constants = self._region.constants
        whole = {written_out(quantity, constants): v for quantity, v in targets.items()}
        for quantity in sorted(whole, key=lambda each: len(each.free_symbols)):
            value = written_out(whole[quantity], constants)
            free = quantity.free_symbols - used - value.free_symbols
            if options := _solutions(quantity, frozenset(free)):
                symbol, solution = draw.choice(options)
                solved = rounded(solution, point | {_GOAL: rounded(value, point)})
                point[symbol] = (
                    np.round(solved)[()] if symbol.is_integer else solved[()]
                )
            used |= quantity.free_symbols | value.free_symbols

    def _positions(self, point: Point, draw: random.Random) -> Point:
        """Each position along an axis of its own."""
        grid = {}
        for axis, (symbol, (origin, length)) in enumerate(
            self._region.positions.items()
        ):
            fractions = np.array(_FRACTIONS[: self._places])
            if self._calls and symbol not in self._coordinates:
                fractions = np.array([draw.uniform(0.1, 0.9)])
            start = float(self._region.value(origin, point))
            if length.is_infinite:
                start = start if math.isfinite(start) else -_ENDLESS_STRETCH
                end = start + 2 * _ENDLESS_STRETCH
            else:
                end = float(self._region.value(origin + length, point))
            along = np.where(fractions == 1, end, start + fractions * (end - start))
            along = np.round(along) if symbol.is_integer else along
            grid[symbol] = along.reshape(-1, *[1] * axis)
        return grid

    def _fits(self, point: Point) -> bool:
        """Whether each problem's points lie between its ends, as the kernel demands."""
        for call in self._calls:
            given = dict(zip(call.variables, call.args, strict=True))
            places = [p.xreplace(given) for p in call.problem.points.places]
            start, *inner, end = (
                rounded(p, point) if p.free_symbols <= point.keys() else np.nan
                for p in places
            )
            if any(np.all((p < start) | (p > end)) for p in [*inner, end]):
                return False
        return True

    def milder(self, point: Point) -> Point | None:
        """`point` without the positions at which a refusal may be right, if it has any.

        A pier may not stand on an abutment, and a field may be infinite at a singular end.
        """
        spread_out = [
            s for s in self._region.positions if np.size(point[s]) == self._places
        ]
        loads = [s for s in spread_out if s not in self._coordinates]
        for order in itertools.islice(itertools.permutations(loads), 24 * bool(loads)):
            apart = dict(point)
            for rank, symbol in enumerate(order, start=1):
                share = rank / (len(order) + 1.3)
                place = point[symbol].min() + share * np.ptp(point[symbol])
                apart[symbol] = np.round(place) if symbol.is_integer else place
            if np.any(self._region.contains(apart)):
                return apart
        if spread_out and any(call.problem.limits for call in self._calls):
            ends = _FRACTIONS.index(0), _FRACTIONS.index(1)
            return point | {s: np.delete(point[s], ends, 0) for s in spread_out}
        return None


@lru_cache
def _solutions(
    quantity: sp.Expr, free: frozenset[sp.Symbol]
) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Each symbol that can bring `quantity` to `_GOAL`, with the value that does."""
    return [(s, substitute(s)) for s, substitute in inversions(quantity, _GOAL, free)]


def _drawn(draw: random.Random, symbol: sp.Symbol, attempt: int) -> float:
    """Later attempts spread further, as a length must to pass a support at 120."""
    size = _between(draw, *USUAL) ** max(1, attempt / 8)
    if symbol == MODE:
        return float(draw.randint(1, 3))
    if symbol.is_integer:
        size = math.ceil(size) + (math.ceil(size) + bool(symbol.is_odd)) % 2 * bool(
            symbol.is_odd or symbol.is_even
        )
        size = (
            sp.nextprime(size)
            if symbol.is_prime
            else 2 * size + 2 if symbol.is_composite else size
        )
    has_either_sign = symbol.is_real and not symbol.is_nonnegative
    is_negative = symbol.is_nonpositive or (has_either_sign and draw.random() < 0.5)
    return 0.0 if symbol.is_zero else float(-size if is_negative else size)


def _between(draw: random.Random, low: float, high: float) -> float:
    if low > 0:
        return math.exp(draw.uniform(math.log(low), math.log(high)))
    return draw.uniform(low, high)


def spread(low: float, high: float) -> list[float]:
    """Values across a range: evenly, and by half decades."""
    smallest = low if low > 0 else 1e-9 * min(1, max(abs(low), abs(high)))
    top = max(abs(low), abs(high))
    count = min(1 + math.ceil(2 * math.log10(top / smallest)), 16)
    sizes = [*np.geomspace(smallest, top, count)]
    values = [*np.linspace(low, high, 4), 0.0, *sizes, *(-size for size in sizes)]
    return sorted({float(each) for each in values if low <= each <= high})
