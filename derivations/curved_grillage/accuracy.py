"""The emitted solver against a solution in 300 digits, by the force method."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from types import ModuleType
from typing import Any

import mpmath as mp
import numpy as np
import sympy as sp

from curvegen.derive import Accuracy
from curvegen.derive.operators import D

from . import equations as eq
from .girder import REPORTED, System

_DIGITS = 300
_THIN_LAYER = "1e-20"  # stands in for ECw = 0
_APART = "1e-60"  # parts equal eigenvalues
_BIMOMENT, _MOMENT, _FIRST_ODD = map(
    list(REPORTED).index, ("bimoment", "moment", "shear")
)

# A unit force or torque: its girder, its position, and 0 for a force or 1 for a torque.
Action = tuple[int, float, int]
_Green = Callable[[int, float, float, int], Any]


class ExactGrillage:
    """Girders on their end supports, held together by redundant forces.

    `structure` holds the arguments of `Grillage`, with one value for each girder and
    falling offsets. Call it within `mp.workdps`.
    """

    def __init__(
        self, system: System, bay: sp.Matrix, structure: dict[str, Any]
    ) -> None:
        self._span = mp.mpf(structure["span"])
        offsets, tiny = structure["offsets"], mp.mpf(_THIN_LAYER)
        curvature = 1 / mp.mpf(structure["radius"])
        matrices = _numerical(
            sp.ImmutableMatrix(system.A),
            sp.ImmutableMatrix(system.G),
            sp.ImmutableMatrix(system.reported.subs(D, 1)),
        )
        self._girders = []
        for k, offset in enumerate(offsets):
            EI, GJ, ECw = (mp.mpf(structure[name][k]) for name in ("EI", "GJ", "ECw"))
            ECw = ECw or GJ * (tiny * self._span) ** 2
            section = curvature, 1 + offset * curvature, EI, GJ, ECw
            self._girders.append(self._green(*matrices(*section)))
        self._redundants, flexibility = _redundants(bay, structure)
        for i, one in enumerate(self._redundants):
            for j, other in enumerate(self._redundants[: i + 1]):
                flexibility[i, j] += self._work(one, other)
                flexibility[j, i] = flexibility[i, j]
        self._flexibility = flexibility

    def _green(self, A: Any, G: Any, rows: Any) -> _Green:
        """A girder's fields under a unit load, by Sylvester's formula."""
        span = self._span
        for i, j in enumerate((1, 2, 3, 5)):
            A[i, i] += j * mp.mpf(_APART) / span**2
        roots, parts = [mp.sqrt(A[i, i]) for i in range(4)], []
        for i in range(4):
            part = G
            for j in set(range(4)) - {i}:
                part = (A * part - A[j, j] * part) / (A[i, i] - A[j, j])
            parts.append(rows * part)

        @cache
        def waves(t: Any) -> list[tuple[Any, Any]]:
            """sinh(root t) / root and its derivative, which are real."""
            return [(mp.re(mp.sinh(r * t) / r), mp.re(mp.cosh(r * t))) for r in roots]

        @cache
        def kernels(x: float, at: float, odd: bool) -> list[Any]:
            near, far = (x, span - at) if x <= at else (span - x, at)
            sign = -1 if odd and x > at else 1
            ends = zip(
                waves(mp.mpf(near)), waves(mp.mpf(far)), waves(span), strict=True
            )
            return [sign * a[odd] * b[0] / whole[0] for a, b, whole in ends]

        def green(field: int, x: float, at: float, kind: int) -> Any:
            return mp.fdot(
                [p[field, kind] for p in parts], kernels(x, at, field >= _FIRST_ODD)
            )

        return green

    def _field(
        self, field: int, girder: int, x: float, loads: dict[Action, Any]
    ) -> Any:
        green = self._girders[girder]
        return mp.fsum(
            size * green(field, x, at, kind)
            for (k, at, kind), size in loads.items()
            if k == girder
        )

    def _work(self, one: dict[Action, Any], other: dict[Action, Any]) -> Any:
        return mp.fsum(
            size * self._field(kind, k, x, other) for (k, x, kind), size in one.items()
        )

    def fields(self, loads: dict[Action, Any], stations: list[float]) -> Any:
        """Every field, as (field, girder, x)."""
        total = dict(loads)
        if self._redundants:
            gaps = mp.matrix([-self._work(each, loads) for each in self._redundants])
            sizes = mp.lu_solve(self._flexibility, gaps)
            for size, redundant in zip(sizes, self._redundants, strict=True):
                for action, share in redundant.items():
                    total[action] = total.get(action, 0) + size * share
        shape = len(REPORTED), len(self._girders), len(stations)
        values = [
            self._field(f, k, stations[i], total) for f, k, i in np.ndindex(shape)
        ]
        return np.array(values, dtype=float).reshape(shape)


@cache
def _numerical(*matrices: sp.Matrix) -> Any:
    return sp.lambdify(list(eq.SECTION.values()), matrices, "mpmath")


def _redundants(
    bay: sp.Matrix, structure: dict[str, Any]
) -> tuple[list[dict[Action, Any]], Any]:
    """The loads of each unit redundant, and the cross beams' own flexibility."""
    span, panels, offsets = (structure[key] for key in ("span", "panels", "offsets"))
    redundants: list[dict[Action, Any]] = []
    own = {}
    points = [i * span / panels for i in range(1, panels)]
    for k in range(len(offsets) - 1):
        values = sp.lambdify(eq.lam, bay, "mpmath")(mp.mpf(offsets[k]) - offsets[k + 1])
        for x in (x for x in points if x not in structure["supports"]):
            first = len(redundants)
            for end in (0, 1):
                redundants.append(
                    {(k + i // 2, x, i % 2): values[i, end] for i in range(4)}
                )
                for other in (0, 1):
                    own[first + end, first + other] = values[4 + end, other]
    for x in structure["supports"]:
        redundants += [{(k, x, i): 1} for k in range(len(offsets)) for i in (0, 1)]
    flexibility = mp.zeros(len(redundants))
    for index, value in own.items():
        flexibility[index] = value / structure["cross_beam_EI"]
    return redundants, flexibility


def discrete_error(
    module: ModuleType, system: System, bay: sp.Matrix, structure: dict[str, Any]
) -> float:
    """The largest error of any field, as a part of that field's peak."""
    span, offsets = structure["span"], structure["offsets"]
    stations = [span * part for part in (0, 0.13, 0.37, 0.53, 0.81, 1)]
    actions = {(0, 0.37 * span, 0): 1.0, (len(offsets) - 1, 0.81 * span, 1): 0.7}
    with mp.workdps(_DIGITS):
        exact = ExactGrillage(system, bay, structure).fields(actions, stations)
    kinds = module.PointLoad, module.Torque
    loads = [kinds[kind](size, x, offsets[k]) for (k, x, kind), size in actions.items()]
    result = module.Grillage(**structure).solve(loads, stations)
    errors = np.abs([getattr(result, name) for name in REPORTED] - exact).max(
        axis=(1, 2)
    )
    peaks = np.abs(exact).max(axis=(1, 2))
    # A bimoment that has died away at every station has no peak to compare with.
    peaks[_BIMOMENT] = max(peaks[_BIMOMENT], 1e-6 * peaks[_MOMENT] * span)
    return float((errors / peaks).max())


def _structures() -> Iterator[dict[str, Any]]:
    torsions = [  # GJ and ECw of two girders with EI near 1, on a span of 30
        ([0.5, 0.3], [0, 0]),
        ([0, 0], [0.02, 0.01]),
        ([1e-4, 1e-8], [1e-2, 0]),
        ([2, 1e-9], [1e-12, 5]),
        ([1e-2, 1e-2], [0.0624, 0.0626]),  # on either side of the switch to layers
    ]
    plans = [  # radius, panels, supports, cross_beam_EI
        (math.inf, 4, [], 0.1),
        (1e7, 3, [11.0], math.inf),
        (50, 4, [15.0, 22.501], 1e4),
        (10, 2, [], math.inf),
        (30 / math.pi, 3, [14.0], 1e-3),
    ]
    for first, (GJ, ECw) in enumerate(torsions):  # each with three of the plans
        for radius, panels, supports, cross_beam_EI in (plans * 2)[first : first + 3]:
            yield {
                "span": 30,
                "radius": radius,
                "offsets": [1.5, -1],
                "panels": panels,
                "EI": [1, 0.7],
                "GJ": GJ,
                "ECw": ECw,
                "cross_beam_EI": cross_beam_EI,
                "supports": supports,
            }


def discrete_accuracy(system: System, bay: sp.Matrix) -> Accuracy:
    def measure(module: ModuleType) -> Iterator[tuple[str, float]]:
        for structure in _structures():
            yield str(structure), discrete_error(module, system, bay, structure)

    return Accuracy(
        "the girders' fields with discrete cross beams",
        "angles from 0 to π, GJ or ECw down to 0, elastic or rigid cross beams, and "
        "supports on or between panel points",
        1e-9,
        measure,
    )
