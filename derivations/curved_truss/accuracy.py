"""The emitted solver against the same formulas in 40-digit arithmetic."""

import math
import random
from collections.abc import Iterator
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from mpmath import mp

from curvegen.derive import Accuracy

from .equations import SIDE_NAMES
from .reference import ExactTruss, Statics, turns_of
from .symbols import loads

_LEVEL_NAMES = ("upper", "lower")


def accuracy(statics: Statics) -> Accuracy:
    return Accuracy(
        "member forces, relative to the largest",
        "any plan, up to 100 panels and a span of 10,000 widths, sectors up to 179.9°",
        1e-10,
        partial(_errors, statics),
    )


def _errors(statics: Statics, module: ModuleType) -> Iterator[tuple[str, float]]:
    draw = random.Random(0)
    for region, truss, methods in _trusses(module.Truss, draw):
        applied = [
            module.NodeLoad(node, side, *(draw.uniform(-1, 1) for _ in "PWT"), level)
            for node, side, level in truss.joints
        ]
        exact = _exact_forces(statics, truss, applied)
        peak = max(map(abs, exact.values()))
        for method in methods:
            forces = truss.solve(applied, method=method).forces
            # A bar that the module leaves out has to be unstressed.
            error = max(abs(forces.get(name, 0) - exact[name]) for name in exact)
            yield f"{region}, {method}", error / peak


def _trusses(Truss: Any, draw: random.Random) -> Iterator[tuple[str, Any, list[str]]]:
    def some(count: int, low: float, high: float) -> list[float]:
        return [draw.uniform(low, high) for _ in range(count)]

    exact, both = ["exact"], ["exact", "series"]
    kinks = [0, *some(3, -0.3, 0.4), 0, 1e-9, *some(3, -0.3, 0.4)]
    yield "a free plan", Truss(
        some(8, 2, 4), kinks, 2, some(9, 1, 4), some(9, 1, 4)
    ), exact
    for kind in "ABCDE":
        heights = some(6, 1, 3), some(6, 1, 3)
        yield f"kind {kind}", Truss.sector(15, 2, 2, 5, *heights, kind), both
    yield "an S-curve", Truss.s_curve(28e3, 4e3, 4e3, 7, 3, some(8, 3e3, 6e3)), both
    yield "a straight bridge", Truss.sector(math.inf, 2, 3, 4, 2, kind="D"), both
    yield "a nearly straight one", Truss.s_curve(1e9, 2, 3, 4, 1, 2), both
    chord = 2 * 15 * math.sin(math.radians(179.9) / 12)
    yield "a sector of 179.9°", Truss.sector(15, 2, chord, 6, 2), both
    yield "100 narrow panels", Truss.sector(200, 0.03, 3, 100, 4), both


def _exact_forces(statics: Statics, truss: Any, applied: list[Any]) -> dict[str, float]:
    outer = truss.height if truss.outer_height is None else truss.outer_height
    heights = [
        np.broadcast_to(h, len(truss.kinks)).tolist() for h in (truss.height, outer)
    ]
    turns = turns_of(truss.kinks, getattr(truss, "inflection", None))
    by_symbol = {
        (load.node, symbol): value
        for load in applied
        for symbol, value in zip(
            loads[SIDE_NAMES.index(load.side)][_LEVEL_NAMES.index(load.level)],
            (load.vertical, load.radial, load.tangential),
            strict=True,
        )
    }
    with mp.workdps(40):
        kind = getattr(truss, "kind", "A")
        exact = ExactTruss(
            statics, truss.panel_lengths, turns, truss.width, heights, kind
        )
        by_symbol = {key: mp.convert(value) for key, value in by_symbol.items()}
        return {
            name: float(force) for name, force in exact.solve(by_symbol).forces.items()
        }
