"""Measuring a generated function against its exact result, across its domain.

An error is relative to the result's peak over all positions, the parameters fixed.
Each declared range and limit is swept, with the other parameters drawn at random.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..derive.domain import Range
from ..derive.statements import written_out
from .reference import Reference, rounded
from .scaling import inversions
from .series import REACHES

# Where a parameter without a range is measured.
USUAL = (0.1, 10.0)
_FRACTIONS = (0.0, 0.5, 1.0, 0.001, 0.13, 0.71, 0.999)
_RANDOM_SAMPLES = 12
_ATTEMPTS = 50
_SLACK = 1e-14
_GOAL = sp.Dummy(positive=True)

Point = dict[sp.Symbol, Any]


@dataclass(frozen=True)
class Region:
    """The arguments that a function accepts.

    `positions` gives each position's (origin, length), and `constants` defines the
    named constants in `ranges` and `limits`.
    """

    parameters: Sequence[sp.Symbol]
    positions: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]
    ranges: Sequence[Range]
    limits: Mapping[sp.Expr, sp.Expr]
    constants: Mapping[sp.Symbol, sp.Expr]

    def sign_of(self, symbol: sp.Symbol) -> str:
        """The sign that `symbol` must have, unless a range of its own replaces that."""
        if all(each.quantity != symbol for each in self.ranges):
            for sign in ("positive", "nonnegative", "negative", "nonpositive"):
                if getattr(symbol, f"is_{sign}"):
                    return sign
        return ""

    def value(self, expression: sp.Expr, point: Point) -> NDArray[np.float64]:
        return rounded(written_out(expression, self.constants), point)

    def contains(self, point: Point) -> Any:
        inside: Any = True
        for symbol, value in point.items():
            signs = {"positive": value > 0, "nonnegative": value >= 0}
            signs |= {"negative": value < 0, "nonpositive": value <= 0}
            inside = inside & np.isfinite(value) & signs.get(self.sign_of(symbol), True)
            inside = inside & ((value == np.round(value)) | (not symbol.is_integer))
        for each in self.ranges:
            value, low, high = (
                self.value(e, point) for e in (each.quantity, each.low, each.high)
            )
            slack = 0 if each.quantity.is_Symbol else _SLACK * abs(value)
            inside = (
                inside
                & (low <= value + slack)
                & (value - slack <= high)
                & (low < high + bool(each.ends))
            )
        for _, length in self.positions.values():
            inside = inside & (self.value(length, point) > 0)
        return inside


class Sampler:
    """Measures the function of one result."""

    def __init__(self, region: Region, reference: Reference, tolerance: float) -> None:
        self._region, self._reference, self._tolerance = region, reference, tolerance
        self._ranges = [
            each for each in region.ranges if not each.symbols & region.positions.keys()
        ]

    def errors(self, function: Callable[[Point], Any]) -> Iterator[tuple[str, float]]:
        """Each region that was sampled, and the largest error in it."""
        for quantity, values in self._sweeps():
            samples = [
                (value, *self._measured(function, point))
                for value in values
                if (point := self._point(f"{quantity} {value}", {quantity: value}))
            ]
            runs = itertools.groupby(samples, lambda each: each[1] <= self._tolerance)
            for run in (list(run) for _, run in runs):
                _, error, where = max(run, key=lambda each: each[1])
                first, last = _shown(run[0][0]), _shown(run[-1][0])
                extent = f"= {first}" if first == last else f"from {first} to {last}"
                yield f"{quantity} {extent} ({where})", error
        for seed in range(_RANDOM_SAMPLES if self._region.parameters else 1):
            if (point := self._point(str(seed), {})) is not None:
                error, where = self._measured(function, point)
                yield where, error

    def _sweeps(self) -> Iterator[tuple[sp.Expr, list[sp.Expr]]]:
        for each in self._ranges:
            if each.low.is_number and each.high.is_number:
                yield each.quantity, list(
                    map(sp.Float, _spread(float(each.low), float(each.high)))
                )
        for quantity, centre in self._region.limits.items():
            near = [0.0, 1e-12, 1e-8, 1e-4, 1e-2, 0.05, 0.1, 0.2]
            offsets = sorted({*near, *(-each for each in near)})
            yield quantity, [centre + (centre or 1) * sp.Float(o) for o in offsets]

    def _point(self, seed: str, fixed: Mapping[sp.Expr, sp.Expr]) -> Point | None:
        """Arguments inside the region at which `fixed` holds, if any are found."""
        for attempt in range(_ATTEMPTS):
            draw = random.Random(f"{seed} {attempt}")
            point = {s: _drawn(draw, s) for s in self._region.parameters}
            targets: dict[sp.Expr, sp.Expr] = dict(fixed)
            for each in self._ranges:
                if each.low.is_number and each.high.is_number:
                    value = sp.Float(_between(draw, float(each.low), float(each.high)))
                    targets.setdefault(each.quantity, value)
            self._aim(point, targets, draw)
            point |= self._positions(point)
            if np.any(self._region.contains(point)):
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

    def _positions(self, point: Point) -> Point:
        """Each position along an axis of its own."""
        positions = self._region.positions
        fractions = np.array(_FRACTIONS[: 7 if len(positions) < 5 else 3])
        grid = {}
        for axis, (symbol, (origin, length)) in enumerate(positions.items()):
            start, end = (
                self._region.value(e, point) for e in (origin, origin + length)
            )
            along = np.where(fractions == 1, end, start + fractions * (end - start))
            grid[symbol] = along.reshape(-1, *[1] * axis)
        return grid

    def _measured(
        self, function: Callable[[Point], Any], point: Point
    ) -> tuple[float, str]:
        shape = np.broadcast_shapes(*map(np.shape, point.values()))
        wanted = np.broadcast_to(self._region.contains(point), shape)
        where = ", ".join(f"{s} = {point[s]:.6g}" for s in self._region.parameters)
        try:
            computed = function(
                {s: np.broadcast_to(v, shape)[wanted] for s, v in point.items()}
            )
        except ValueError as refusal:
            return math.inf, f"{where}: {refusal}"
        exact = self._reference.at(point, wanted)
        if np.isnan(exact).any():  # At a limit the formula is 0/0, so step off it.
            exact = self._reference.at(self._nudged(point), wanted, digits=800)
            if not np.any(computed) and np.abs(exact).max() < 1e-8:
                return 0.0, where
        peak = max(np.abs(exact).max(), 1e-290)
        error = (
            float(np.abs(computed - exact).max() / peak)
            if np.isfinite(peak)
            else math.inf
        )
        return error, where or "every position"

    def _nudged(self, point: Point) -> Point:
        nudged = dict(point)
        for n, symbol in enumerate(self._region.parameters, start=2):
            tiny = sp.Float(n, 100) ** sp.S.Half / 10**40
            nudged[symbol] = sp.Float(point[symbol], 100) * (1 + tiny) + tiny
        return nudged


@lru_cache
def _solutions(
    quantity: sp.Expr, free: frozenset[sp.Symbol]
) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Each symbol that can bring `quantity` to `_GOAL`, with the value that does."""
    return [(s, substitute(s)) for s, substitute in inversions(quantity, _GOAL, free)]


def _shown(value: sp.Expr) -> str:
    return f"{float(value):.6g}" if value.is_number else str(value)


def _drawn(draw: random.Random, symbol: sp.Symbol) -> float:
    size = _between(draw, *USUAL)
    size = float(math.ceil(size)) if symbol.is_integer else size
    has_either_sign = symbol.is_real and not symbol.is_nonnegative
    is_negative = symbol.is_nonpositive or (has_either_sign and draw.random() < 0.5)
    return -size if is_negative else size


def _between(draw: random.Random, low: float, high: float) -> float:
    if low > 0:
        return math.exp(draw.uniform(math.log(low), math.log(high)))
    return draw.uniform(low, high)


def _spread(low: float, high: float) -> list[float]:
    """Values across a range: evenly, by half decades, and astride each change of form."""
    smallest = low if low > 0 else 1e-9 * min(1, max(abs(low), abs(high)))
    top = max(abs(low), abs(high))
    count = min(1 + math.ceil(2 * math.log10(top / smallest)), 16)
    sizes = [*np.geomspace(smallest, top, count)]
    sizes += [float(reach) * side for reach in REACHES for side in (0.999, 1.001)]
    values = [*np.linspace(low, high, 4), 0.0, *sizes, *(-size for size in sizes)]
    return sorted({float(each) for each in values if low <= each <= high})
