"""Measuring a generated function against its exact result, across its domain.

An error is relative to the result's peak over all positions, the parameters fixed.
Each declared range and limit is swept, and so is each dimensionless group and each
place where roots meet, with the other parameters drawn at random.
"""

import itertools
import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..derive.elementary import value_in
from ..derive.state.functions import MODE, Characteristic, Computed, Field
from ..derive.state.shooting import OutOfReach
from ..runtime.rounding import Arithmetic
from .drawing import USUAL, Drawer, spread
from .groups import groups_of, meetings_of
from .reference import Reference
from .regions import Point, Region

Function = Callable[[Point], Any]
_SEEDS = 30


class _Plan(NamedTuple):
    """How much to sample, which depends on what the reference costs."""

    random_samples: int
    group_sizes: tuple[float, ...]
    places: int
    stride: int  # Through the values of a declared range.
    reference: str = ""


_SHOOTING = "shooting or, beyond its reach, a finer run of the kernel"
_CLOSED = _Plan(8, (1e-8, 1e-3, 20, 100), 7, 1)
_CONSTANT = _Plan(5, (1e-6, 1e-2, 40), 5, 1, _SHOOTING)
_VARYING = _Plan(2, (1e-4,), 3, 6, _SHOOTING)
_OPEN = _Plan(1, (), 5, 6, "a finer run of the kernel")


def _plan_for(calls: Collection[Computed]) -> _Plan:
    if any(c.problem.limits or isinstance(c, Characteristic) for c in calls):
        return _OPEN
    if all(c.problem.is_constant and isinstance(c, Field) for c in calls):
        return _CONSTANT if calls else _CLOSED
    return _VARYING


class _Sample(NamedTuple):
    """A call: its arguments as a grid and in a row, and its values or why it has none."""

    point: Point
    wanted: Any
    arguments: Point
    computed: Any
    refusal: str = ""


class Sampler:
    """Measures the function of one result. `route` is its last route, written out."""

    def __init__(
        self,
        region: Region,
        formula: sp.Expr,
        route: sp.Expr,
        coordinates: Collection[sp.Symbol],
        tolerance: float,
    ) -> None:
        self._region, self._tolerance = region, tolerance
        entries = [*formula] if formula.is_Matrix else [formula]
        self._routes = [*route] if route.is_Matrix else [route]
        calls, whole = formula.atoms(Computed), sp.Tuple(*entries)
        self._plan = plan = _plan_for(calls)
        self._drawer = Drawer(region, coordinates, calls, plan.places)
        self._groups = groups_of(whole, region.positions) if plan.group_sizes else {}
        self._meetings = meetings_of(whole, region.positions)
        self._by_kernel = [Reference(each, by_kernel=True) for each in entries]
        self._references = (
            self._by_kernel if plan is _OPEN else [*map(Reference, entries)]
        )

    def description(self) -> str:
        stated = [str(each) for each in self._region.ranges if not each.ends]
        if not stated and self._region.parameters:
            stated = ["parameters from {:g} to {:g} in size".format(*USUAL)]
        if count := len(self._groups):
            sizes = (*self._plan.group_sizes, 1)
            groups = f"{count} dimensionless group{'s' * (count > 1)}"
            stated.append(f"{groups} from {min(sizes):g} to {max(sizes):g}")
        stated += ["all positions"] * bool(self._region.positions)
        against = f", against {self._plan.reference}" * bool(self._plan.reference)
        return (", ".join(stated) or "its one value") + against

    def errors(self, function: Function) -> Iterator[tuple[str, float]]:
        """Each region that was sampled, and the largest error in it."""
        for quantity, values, is_declared in self._sweeps():
            found = [
                (v, *each)
                for v in values
                if (each := self._swept(function, quantity, v, is_declared))
            ]
            runs = itertools.groupby(found, lambda each: each[2] <= self._tolerance)
            for run in (list(run) for _, run in runs):
                _, where, error = max(run, key=lambda each: each[2])
                first, last = _shown(run[0][0]), _shown(run[-1][0])
                extent = f"= {first}" if first == last else f"from {first} to {last}"
                yield f"{quantity} {extent} ({where})", error
        yield from self._at_random(function)

    def _sweeps(self) -> Iterator[tuple[sp.Expr, list[sp.Expr], bool]]:
        """Each quantity with its values, and whether the derivation declared them."""
        for each in self._drawer.ranges:
            *values, last = map(sp.Float, spread(float(each.low), float(each.high)))
            yield each.quantity, [*values[:: self._plan.stride], last], True
        for quantity, centre in self._region.limits.items():
            offsets = map(sp.Float, (-0.1, -1e-4, -1e-12, 0.0, 1e-12, 1e-4, 0.1))
            yield quantity, [centre + (centre or 1) * each for each in offsets], True
        for group, power in self._groups.items():
            sizes = [sp.Float(size) ** power for size in self._plan.group_sizes]
            yield group, sizes if group.is_nonnegative else [-sizes[-1], *sizes], False
        for difference in self._meetings:
            yield difference, [sp.Float(-1e-7), sp.Float(1e-13)], False

    def _swept(
        self, function: Function, quantity: sp.Expr, value: sp.Expr, is_declared: bool
    ) -> tuple[str, float] | None:
        """A refusal is a miss only where the domain was declared."""
        if not (point := self._drawer.point(f"{quantity} {value}", {quantity: value})):
            return None
        sample = self._called(function, point)
        if sample.refusal:
            return self._miss(sample) if is_declared else None
        return self._compared(sample, self._references)

    def _at_random(self, function: Function) -> list[tuple[str, float]]:
        """Ordinary samples, at which a refusal is a miss if the reference has a value."""
        found: list[tuple[str, float] | None] = []
        answered, refused = list[_Sample](), list[_Sample]()
        for seed in range(_SEEDS if self._region.parameters else 1):
            if len(answered) == self._plan.random_samples:
                break
            if (point := self._drawer.point(str(seed), {})) is not None:
                sample = self._called(function, point)
                (refused if sample.refusal else answered).append(sample)
        found += [self._compared(each, self._references) for each in answered]
        if not any(found):
            found = [self._compared(each, self._by_kernel) for each in answered[:1]]
        found += [
            self._miss(each)
            for each in refused[:3]
            if not answered or self._has_value(each)
        ]
        return [each for each in found if each]

    def _called(self, function: Function, point: Point) -> _Sample:
        shape = np.broadcast_shapes(*map(np.shape, point.values()))
        wanted = np.broadcast_to(self._region.contains(point), shape)
        arguments = {s: np.broadcast_to(v, shape)[wanted] for s, v in point.items()}
        try:
            computed = np.reshape(function(arguments), (-1, len(self._routes))).T
        except ValueError as refusal:
            if (milder := self._drawer.milder(point)) is not None:
                return self._called(function, milder)
            return _Sample(point, wanted, arguments, None, str(refusal))
        return _Sample(point, wanted, arguments, computed)

    def _where(self, sample: _Sample) -> str:
        values = (f"{s} = {sample.point[s]:.6g}" for s in self._region.parameters)
        return ", ".join(values) or "every position"

    def _miss(self, sample: _Sample) -> tuple[str, float]:
        return f"{self._where(sample)}: it is refused, as {sample.refusal}", math.inf

    def _has_value(self, sample: _Sample) -> bool:
        if self._plan is not _OPEN:
            with suppress(OutOfReach, ValueError):
                exact = self._references[0].at(sample.point, sample.wanted)
                return bool(np.isfinite(exact).all())
        return False

    def _compared(
        self, sample: _Sample, references: list[Reference]
    ) -> tuple[str, float] | None:
        """Where a sample is and its error, or None if the reference cannot go there."""
        try:
            exact = [self._exact(each, sample) for each in references]
        except OutOfReach:
            return None
        entries = zip(sample.computed, exact, self._routes, strict=True)
        error = max(_error(*each, sample.arguments) for each in entries)
        cause = (
            "float64 holds no more digits"
            if error < 1e-15
            else "it differs from the reference"
        )
        return self._where(sample) + f": {cause}" * (error > self._tolerance), error

    def _exact(self, reference: Reference, sample: _Sample) -> Any:
        exact = reference.at(sample.point, sample.wanted)
        if not np.isnan(exact).any():
            return exact
        nudged = dict(sample.point)  # At a limit the formula is 0/0, so step off it.
        for n, symbol in enumerate(self._region.parameters, start=2):
            tiny = sp.Float(n, 100) ** sp.S.Half / 10**40 * int(symbol != MODE)
            nudged[symbol] = sp.Float(nudged[symbol], 100) * (1 + tiny) + tiny / 3
        return reference.at(nudged, sample.wanted, digits=800)


def _error(computed: Any, exact: Any, route: sp.Expr, arguments: Point) -> float:
    gap, peak = np.abs(computed - exact).max(), np.abs(exact).max()
    if not np.isfinite(peak):
        return math.inf
    if route.has(Computed) and not computed.any() and peak < 1e-15:
        return 0.0  # What is left is the reference's own rounding.
    if gap > 1e-13 * peak and route.has(Computed):
        # One value of a field counts against that field's peak.
        with Arithmetic().running() as arithmetic, suppress(ValueError):
            field_peak = value_in(arithmetic, route, arguments).peak
            peak = peak if field_peak is None else np.fmax(peak, field_peak.max())
    # Beside a limit whose value is zero, the reference is as small as the step off it.
    return (
        0.0 if not computed.any() and peak < 1e-30 else float(gap / max(peak, 1e-290))
    )


def _shown(value: sp.Expr) -> str:
    return f"{float(value):.6g}" if value.is_number else str(value)
