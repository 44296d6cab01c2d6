"""Every positive root of a smooth function, in order, with none skipped or doubled.

The function is a determinant, known by its sign and logarithm. On each window it is
replaced by a polynomial that follows it to rounding. A stretch is passed only where
that polynomial is clear of zero, or crosses it once; the rest is magnified.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Real
from .collocation import lobatto
from .rounding import Unsure

DEGREE, CELLS = 24, 2000
LEAST_ROOT, GREATEST_ROOT = 1e-40, 1e45
# Roots that are closer than this, for their size, are found together.
CLUSTER_WIDTH = 1e-9
# From places to signs and logarithms there, each with a row for every trial.
Sampled = Callable[[Real], tuple[Real, Real]]


class Cluster(NamedTuple):
    """A narrow interval that holds so many roots."""

    low: float
    high: float
    roots: int


def is_reliable(signs: Real, logs: Real) -> Real:
    return (signs == signs[0]).all(0) & (abs(logs - logs[0]) < 1e-3).all(0)


def rootless_start(function: Sampled, finer: Sampled) -> float:
    """A place below which the function is a pure power, and so has no root.

    A root at zero, such as a rigid motion's, can sink the function in its rounding.
    Then `finer`, which has more digits, must find the same power there.
    """
    first = LEAST_ROOT
    while not is_reliable(*(pair := function(first * np.array([1, 10.0])))).all():
        if (first := first * 100) > GREATEST_ROOT:
            raise ValueError("it is a mechanism at every value")
    signs, logs = pair[0][0], pair[1][0]
    power = np.round(2 * (logs[1] - logs[0]) / np.log(10)) / 2

    def departure(place: float, sign: float, log: float) -> float:
        gap = abs(log - logs[0] - power * np.log(place / first))
        return float(gap) if sign == signs[0] and np.isfinite(gap) else np.inf

    gap = departure(10 * first, signs[1], logs[1])
    if first > LEAST_ROOT:
        below = first * np.array([1e-12, 1e-3])
        sign, log = finer(below)
        gaps = np.array([*map(departure, below, sign[0], log[0])])
        if (gaps > 0.05)[is_reliable(sign, log)].any():
            gap = np.inf
    if gap > 0.02:
        raise Unsure("its lowest root is lost in rounding")
    place = last = 10 * first
    while gap <= 0.02:
        if place > GREATEST_ROOT:
            raise ValueError("it has no positive root")
        # Long strides while nothing shows, but never far into the waves beyond.
        last, place = place, place * (1e3 if gap < 1e-11 else 10 if gap < 1e-4 else 3)
        sign, log = function(np.array([place]))
        gap = departure(place, sign[0, 0], log[0, 0])
    return last


def stand_in(signs: Real, logs: Real) -> tuple[Real, float] | None:
    """A polynomial with the function's roots, and its error; None if none follows it."""
    nodes, to_terms = lobatto(DEGREE)
    series = np.polynomial.Chebyshev
    is_smooth = abs(to_terms[-4:] @ logs[0]).max() < 1e-4
    if is_smooth and (signs == signs[0, 0]).all() and abs(logs - logs[0]).max() < 0.1:
        return series([1.0]), 0.0
    is_finite = np.isfinite(logs[0])
    if is_finite.sum() < DEGREE:
        raise Unsure("its determinant has no finite value")
    # Dividing by any smooth, positive trend keeps the roots.
    flat = logs - series.fit(nodes[is_finite], logs[0, is_finite], 1)(nodes)
    values = signs * np.exp(flat - flat[0].max())
    terms, noise = to_terms @ values[0], abs(values - values[0]).max()
    if not noise < 1e-2:
        raise Unsure("its roots are lost in rounding")
    tail = abs(terms[-4:]).max()
    if tail > 1e-7 + noise:
        return None
    error = 10 * (tail + noise) + 1e-14
    return series(terms).trim(error / 100), error


def doubtful_runs(
    polynomial: Real, error: float
) -> Iterator[tuple[float, float, bool]]:
    """Where the polynomial is not clear of zero, and whether it just crosses there."""
    u = np.linspace(-1, 1, CELLS + 1)
    value, slope, bend = (polynomial.deriv(order)(u) for order in range(3))
    is_clear = abs(value) > error + abs(bend) * (2 / CELLS) ** 2
    is_passed = is_clear[1:] & is_clear[:-1] & (value[1:] * value[:-1] > 0)
    edges = np.flatnonzero(np.diff(np.r_[True, is_passed, True]))
    for first, last in edges.reshape(-1, 2):
        slopes = slope[first : last + 1] * np.sign(value[last])
        crosses = value[first] * value[last] < 0 and is_clear[first] and is_clear[last]
        is_steep = slopes.min() > max(slopes.max() / 2, DEGREE**2 * error)
        yield u[first], u[last], bool(crosses and is_steep)


def clusters(
    function: Sampled, low: float, high: float, width: float
) -> Iterator[Cluster]:
    """The roots between two places that are clear of them."""
    while low < high:
        width = min(width, high - low, 3 * low)
        if width < 1e-14 * low:
            raise Unsure(f"its roots cannot be told apart near {low:.15g}")
        signs, logs = function(low + width * (lobatto(DEGREE)[0] + 1) / 2)
        if abs(logs[0, -1]) > 1e9 and np.isfinite(logs[0, -1]):
            return
        if not (found := stand_in(signs, logs)):
            width /= 2
            continue
        is_last, reached = low + width >= high, 1.0
        for start, end, is_simple in doubtful_runs(*found):
            run = low + width * (start + 1) / 2, low + width * (end + 1) / 2
            if end - start > 1 or (end == 1 and not is_last):
                reached = start
                break
            if is_simple:
                yield Cluster(*run, 1)
            elif run[1] - run[0] > CLUSTER_WIDTH * low:
                yield from clusters(function, *run, run[1] - run[0])
            elif count := (
                abs(found[0].roots() - (start + end) / 2) < 0.75 * (end - start)
            ).sum():
                yield Cluster(*run, int(count))
        if is_last and reached == 1:
            return
        low += width * (reached + 1) / 2
        width *= 0.5 if reached < 0.5 else 1.5 if found[0].degree() else 4


class Spectrum:
    """The roots of one function, found as far as they are asked for."""

    def __init__(self, function: Sampled, finer: Sampled) -> None:
        self.function, self.finer = function, finer
        self.found: list[tuple[Cluster, int]] = []
        self.search: Iterator[Cluster] | None = None

    def root(self, mode: int) -> tuple[Cluster, int]:
        """The cluster that holds a mode, and the mode's place in it."""
        while len(self.found) < mode:
            # A search that fails or is interrupted must start again.
            search, self.search = self.search, None
            if search is None:
                start, self.found = rootless_start(self.function, self.finer), []
                search = clusters(self.function, start, GREATEST_ROOT, start)
            if (cluster := next(search, None)) is None:
                count = len(self.found)
                raise ValueError(
                    f"it has {count or 'no'} positive root{'s' * (count > 1)}"
                )
            self.found += [(cluster, place) for place in range(cluster.roots)]
            self.search = search
        return self.found[mode - 1]
