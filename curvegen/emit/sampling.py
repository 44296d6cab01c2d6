"""Measuring a generated function against its exact result, across its domain.

An error is relative to the result's peak over all positions, the parameters fixed.
Each declared range and limit is swept, and so is each dimensionless group and each
place where roots meet, with the other parameters drawn at random.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..derive.elementary import value_in
from ..derive.state.functions import MODE, Computed, Field
from ..derive.state.shooting import OutOfReach
from ..derive.statements import written_out
from ..runtime.rounding import Arithmetic
from .groups import groups_of, inversions, meetings_of
from .reference import Reference, rounded
from .regions import Point, Region

# Where a parameter without a range is measured.
USUAL = (0.1, 10.0)
_FRACTIONS = (0.0, 0.5, 1.0, 0.001, 0.13, 0.71, 0.999)
_ATTEMPTS = 50
_GOAL = sp.Dummy(positive=True)

Function = Callable[[Point], Any]


class _Plan(NamedTuple):
    """How much to sample, which depends on what the reference costs."""

    random_samples: int
    group_sizes: tuple[float, ...]
    fractions: int
    reference: str = ""


_CLOSED = _Plan(8, (1e-8, 1e-3, 20, 100), 7)
_CONSTANT = _Plan(5, (1e-6, 1e-2, 40), 5, "shooting")
_VARYING = _Plan(2, (1e-4,), 3, "shooting")
_OPEN = _Plan(1, (), 5, "a finer run of the kernel")


class Sampler:
    """Measures the function of one result. `route` is its last route, written out."""

    def __init__(
        self,
        region: Region,
        formula: sp.Expr,
        route: sp.Expr,
        coordinates: list[sp.Symbol],
        tolerance: float,
    ) -> None:
        self._region, self._coordinates, self._tolerance = (
            region,
            coordinates,
            tolerance,
        )
        self._entries, self._routes = (
            [*e] if e.is_Matrix else [e] for e in (formula, route)
        )
        self._ranges = [
            each for each in region.ranges if not each.symbols & region.positions.keys()
        ]
        whole, calls = sp.Tuple(*self._entries), formula.atoms(Computed)
        self._calls = calls
        if any(
            c.problem.limits or type(c).by_shooting is Computed.by_shooting
            for c in calls
        ):
            self._plan = _OPEN
        elif all(c.problem.is_constant and isinstance(c, Field) for c in calls):
            self._plan = _CONSTANT if calls else _CLOSED
        else:
            self._plan = _VARYING
        self._groups = (
            groups_of(whole, region.positions) if self._plan.group_sizes else {}
        )
        self._meetings = meetings_of(whole, region.positions)
        self._references = [
            Reference(each, self._plan is _OPEN) for each in self._entries
        ]

    def description(self) -> str:
        stated = [str(each) for each in self._region.ranges if not each.ends]
        if not stated and self._region.parameters:
            stated = ["parameters from {:g} to {:g} in size".format(*USUAL)]
        if count := len(self._groups):
            sizes = (*self._plan.group_sizes, 1)
            stated.append(
                f"{count} dimensionless group{'s' * (count > 1)} from {min(sizes):g} to {max(sizes):g}"
            )
        stated += ["all positions"] * bool(self._region.positions)
        against = f", against {self._plan.reference}" * bool(self._plan.reference)
        return (", ".join(stated) or "its one value") + against

    def errors(self, function: Function) -> Iterator[tuple[str, float]]:
        """Each region that was sampled, and the largest error in it."""
        for quantity, values, is_declared in self._sweeps():
            samples = [
                (value, *found)
                for value in values
                if (point := self._point(f"{quantity} {value}", {quantity: value}))
                and (found := self._measured(function, point, is_declared))
            ]
            runs = itertools.groupby(samples, lambda each: each[1] <= self._tolerance)
            for run in (list(run) for _, run in runs):
                _, error, where = max(run, key=lambda each: each[1])
                first, last = _shown(run[0][0]), _shown(run[-1][0])
                extent = f"= {first}" if first == last else f"from {first} to {last}"
                yield f"{quantity} {extent} ({where})", error
        yield from self._at_random(function)

    def _at_random(self, function: Function) -> list[tuple[str, float]]:
        """Ordinary samples: against the usual reference, or else a finer run of the kernel."""
        seeds = range(30 if self._region.parameters else 1)
        points = [p for seed in seeds if (p := self._point(str(seed), {})) is not None]
        usual = self._few(points) if self._plan is _VARYING else points
        attempts = [
            (
                (self._measured(function, p, None) for p in usual),
                self._plan.random_samples,
            ),
            ((self._measured(function, p, None, by_kernel=True) for p in points), 1),
            # If every sample is refused, the build stops with the reason.
            ((self._measured(function, p, True) for p in points[:1]), 1),
        ]
        for measured, count in attempts:
            if samples := [
                *itertools.islice((each for each in measured if each), count)
            ]:
                return [(where, error) for error, where in samples]
        return []

    def _few(self, points: list[Point]) -> Iterator[Point]:
        """The first points that are not refused, since shooting is slow to give up."""
        left = self._plan.random_samples + 1
        for point in points:
            if left:
                yield point
                left -= not self._is_refused

    def _sweeps(self) -> Iterator[tuple[sp.Expr, list[sp.Expr], bool]]:
        every = 1 if self._plan in (_CLOSED, _CONSTANT) else 6
        for each in self._ranges:
            if each.low.is_number and each.high.is_number:
                *values, last = map(
                    sp.Float, _spread(float(each.low), float(each.high))
                )
                yield each.quantity, [*values[::every], last], True
        for quantity, centre in self._region.limits.items():
            offsets = [-0.1, -1e-4, -1e-12, 0.0, 1e-12, 1e-4, 0.1]
            yield quantity, [
                centre + (centre or 1) * sp.Float(o) for o in offsets
            ], True
        for group, power in self._groups.items():
            sizes = [sp.Float(size) ** power for size in self._plan.group_sizes]
            yield group, sizes if group.is_nonnegative else [-sizes[-1], *sizes], False
        for difference in self._meetings:
            yield difference, [sp.Float(offset) for offset in (-1e-7, 1e-13)], False

    def _point(self, seed: str, fixed: Mapping[sp.Expr, sp.Expr]) -> Point | None:
        """Arguments inside the region at which `fixed` holds, if any are found."""
        for attempt in range(_ATTEMPTS):
            # By name, so that the results of one problem share its solutions.
            point = {
                s: _drawn(random.Random(f"{seed} {attempt} {s}"), s, attempt)
                for s in self._region.parameters
            }
            draw = random.Random(f"{seed} {attempt}")
            targets: dict[sp.Expr, sp.Expr] = dict(fixed)
            for each in self._ranges:
                if each.low.is_number and each.high.is_number:
                    value = sp.Float(_between(draw, float(each.low), float(each.high)))
                    targets.setdefault(each.quantity, value)
            self._aim(point, targets, draw)
            with np.errstate(all="ignore"):
                point |= self._positions(point, draw)
                if np.any(self._region.contains(point)) and self._is_on_structure(
                    point
                ):
                    return point
        return None

    def _is_on_structure(self, point: Point) -> bool:
        """Whether each problem's points lie between its ends, as its kernel demands."""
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
        """Each position along an axis of its own. For the kernel, a load has one place."""
        positions = self._region.positions

        count = min(
            self._plan.fractions,
            7 if len(positions) < 3 else 5 if len(positions) < 4 else 3,
        )
        grid = {}
        for axis, (symbol, (origin, length)) in enumerate(positions.items()):
            fractions = np.array(_FRACTIONS[:count])
            if self._plan is not _CLOSED and symbol not in self._coordinates:
                fractions = np.array([draw.uniform(0.1, 0.9)])
            start, span = (self._region.value(e, point) for e in (origin, length))
            end = (
                self._region.value(origin + length, point)
                if np.isfinite(start)
                else np.zeros(())
            )
            if not np.isfinite(span).all():
                start, end = (
                    (start, start + 5) if np.isfinite(start) else (end - 5, end + 5)
                )
            along = np.where(fractions == 1, end, start + fractions * (end - start))
            grid[symbol] = (np.round(along) if symbol.is_integer else along).reshape(
                -1, *[1] * axis
            )
        return grid

    def _measured(
        self,
        function: Function,
        point: Point,
        is_declared: bool | None,
        by_kernel: bool = False,
    ) -> tuple[float, str] | None:
        """The error at one set of parameters, or None if there is nothing to compare.

        A refusal is a miss where the domain was declared. At an ordinary sample, for
        which `is_declared` is None, it is one if the reference has a value.
        """
        shape = np.broadcast_shapes(*map(np.shape, point.values()))
        wanted = np.broadcast_to(self._region.contains(point), shape)
        where = ", ".join(f"{s} = {point[s]:.6g}" for s in self._region.parameters)
        flat = {s: np.broadcast_to(v, shape)[wanted] for s, v in point.items()}
        references = (
            [Reference(e, True) for e in self._entries]
            if by_kernel
            else self._references
        )
        try:
            computed = np.reshape(function(flat), (-1, len(references))).T
            self._is_refused = False
        except ValueError as refusal:
            self._is_refused = True
            if (apart := self._apart(point)) is not None:
                return self._measured(function, apart, is_declared, by_kernel)
            with suppress(OutOfReach, ValueError):
                if is_declared or (
                    is_declared is None
                    and self._plan is not _OPEN
                    and not by_kernel
                    and np.isfinite(references[0].at(point, wanted)).all()
                ):
                    return math.inf, f"{where}: it is refused, as {refusal}"
            return None
        try:
            exact = [self._exact(each, point, wanted) for each in references]
        except OutOfReach:
            return None
        error = max(
            map(self._error, computed, exact, self._routes, itertools.repeat(flat))
        )
        where = where or "every position"
        if error > self._tolerance:
            is_rounding = error < 1e-15
            where += (
                ": float64 holds no more digits"
                if is_rounding
                else ": it differs from the reference"
            )
        return error, where

    def _apart(self, point: Point) -> Point | None:
        """`point` with its loads and supports at one place each, clear of one another.

        A pier on top of an abutment is rightly refused, and so is a field that is
        infinite at a singular end.
        """
        others = [
            s
            for s in self._region.positions
            if s not in self._coordinates and np.size(point[s]) > 1
        ]
        for order in (
            itertools.islice(itertools.permutations(others), 24) if others else ()
        ):
            apart = dict(point)
            for rank, symbol in enumerate(order, start=1):
                place = point[symbol].min() + np.ptp(point[symbol]) * rank / (
                    len(order) + 1.3
                )
                apart[symbol] = np.round(place) if symbol.is_integer else place
            if np.any(self._region.contains(apart)):
                return apart
        inside = {
            s: v.ravel()[(v.ravel() > v.min()) & (v.ravel() < v.max())]
            for s in self._coordinates
            if np.size(v := point[s]) == self._plan.fractions
        }
        return (
            point | {s: v.reshape(-1, *point[s].shape[1:]) for s, v in inside.items()}
            if inside and self._plan is _OPEN
            else None
        )

    def _exact(self, reference: Reference, point: Point, wanted: Any) -> Any:
        exact = reference.at(point, wanted)
        if np.isnan(exact).any():  # At a limit the formula is 0/0, so step off it.
            exact = reference.at(self._nudged(point), wanted, digits=800)
        return exact

    def _error(self, computed: Any, exact: Any, route: sp.Expr, flat: Point) -> float:
        gap, peak = np.abs(computed - exact).max(), np.abs(exact).max()
        if not np.isfinite(peak):
            return math.inf
        if not computed.any() and peak < 1e-15:  # The reference's own rounding.
            return 0.0
        if gap > 1e-13 * peak and route.has(Computed):
            # One value of a field counts against that field's peak.
            with Arithmetic().running() as arithmetic, suppress(ValueError):
                field_peak = value_in(arithmetic, route, flat).peak
                peak = peak if field_peak is None else np.fmax(peak, field_peak.max())
        return float(gap / max(peak, 1e-290))

    def _nudged(self, point: Point) -> Point:
        nudged = dict(point)
        for n, symbol in enumerate(
            (s for s in self._region.parameters if s != MODE), start=2
        ):
            tiny = sp.Float(n, 100) ** sp.S.Half / 10**40
            nudged[symbol] = sp.Float(point[symbol], 100) * (1 + tiny) + tiny / 3
        return nudged


@lru_cache
def _solutions(
    quantity: sp.Expr, free: frozenset[sp.Symbol]
) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Each symbol that can bring `quantity` to `_GOAL`, with the value that does."""
    return [(s, substitute(s)) for s, substitute in inversions(quantity, _GOAL, free)]


def _shown(value: sp.Expr) -> str:
    return f"{float(value):.6g}" if value.is_number else str(value)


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


def _spread(low: float, high: float) -> list[float]:
    """Values across a range: evenly, and by half decades."""
    smallest = low if low > 0 else 1e-9 * min(1, max(abs(low), abs(high)))
    top = max(abs(low), abs(high))
    count = min(1 + math.ceil(2 * math.log10(top / smallest)), 16)
    sizes = [*np.geomspace(smallest, top, count)]
    values = [*np.linspace(low, high, 4), 0.0, *sizes, *(-size for size in sizes)]
    return sorted({float(each) for each in values if low <= each <= high})
