"""Ends at which the equations cannot be followed, and the endless kind of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .arrays import Real
from .problem import Batch, Row
from .rounding import Unsure


class Opening(NamedTuple):
    """Where such an end lies, beside the nearest other point. `side` is -1 or 1.

    An endless end is cut `stretch` times further than seems needed, and well past the
    station `furthest`.
    """

    batch: Batch
    point: Real
    neighbour: Real
    side: int
    past: Sequence[bool]
    stretch: float
    furthest: float
    has_fields: bool


class Cut:
    """The place where the chain stops short of such an end, and its rows there.

    It can supply any of `counts` rows, and `preferred` is the likeliest number.
    """

    position: Real
    counts: Sequence[int]
    preferred: int

    def __init__(self, end: Any, opening: Opening) -> None:
        self.end, self.opening, self.batch = end, opening, opening.batch

    def rows(self, count: int, unit: Real) -> Real:
        """Rows on the states at the cut, by member."""
        raise NotImplementedError

    def reachable(self, members: Real, x: Real) -> Real:
        """The places at which to take the stations `x`."""
        return x

    def probes(self) -> Real:
        """Places on this side at which to look for a peak, by member."""
        return self.position[:, None]

    def beyond(self, name: str, members: Real, x: Real, states: Real) -> Real:
        """A field past the cut, from the states at the cut."""
        raise NotImplementedError

    def is_met(self, states_at: Callable[[Real], Real]) -> Real:
        """Whether the solution meets the end's conditions, for each member."""
        return np.ones(self.batch.size, bool)


class Endless(NamedTuple):
    """An end at infinity, where each of `limits` tends to zero.

    So do the `implied` rows. A has `neutral` zero eigenvalues, and its last `loads`
    states are known functions.
    """

    limits: Callable[[Any], Mapping[str, Row]]
    implied: Callable[[Any], Sequence[Row]]
    neutral: int
    loads: int

    def cut(self, opening: Opening) -> Cut:
        return FarCut(self, opening)


class FarCut(Cut):
    """A cut so far away that moving it, as the trials do, changes nothing.

    Any generic mixture of rows that hold at infinity removes what grows towards it.
    """

    def __init__(self, end: Endless, opening: Opening) -> None:
        super().__init__(end, opening)
        batch, n = self.batch, self.batch.order + 1 - end.loads
        origin = float(opening.neighbour[0])
        distances = 2.0 ** np.arange(-40, 62, 2)
        x = opening.neighbour[:, None] + opening.side * batch.math.reals(distances)
        slopes = opening.side * batch.slopes(x, opening.past)[0].astype(float)
        is_finite = np.isfinite(slopes).all((1, 2))
        if not is_finite.any():
            raise Unsure("a coefficient has no finite value")
        slopes, distances = slopes[is_finite], distances[is_finite]

        own = self.decays(slopes[:, :n, :n], end.neutral) * distances[:, None]
        loads = self.decays(slopes[:, n:, n:], 0) * distances[:, None]
        is_fast = abs(np.concatenate([own, loads], 1)) > 100
        rung = np.flatnonzero(is_fast.sum(1) >= is_fast[-1].sum())[0]
        self.near = (
            distances[rung] / 4 if is_fast[rung].any() else 10 * abs(origin) or 1.0
        )
        # What is not exponential settles as a power of the distance.
        is_slow = ((abs(own[-1]) > 1e-3) & (abs(own[-1]) <= 100)).any()
        reach = self.near * (1e6 if is_slow else 4) * opening.stretch
        reach = max(reach, 8 * opening.side * (opening.furthest - origin))
        self.reach = opening.side * batch.math.reals(reach * 1.37**batch.lean)
        self.position = opening.neighbour + self.reach

        growing, fading = (own[rung] > 100).sum(), (own[rung] < -100).sum()
        self.valid = self.rows_at(self.position, with_implied=True)
        self.counts = range(growing, min(n - fading, self.valid.shape[1]) + 1)
        self.preferred = max(growing, self.rows_at(self.position).shape[1])

    @staticmethod
    def decays(slopes: Real, neutral: int) -> Real:
        """The real parts of the eigenvalues, without those that are only rounding."""
        rates: Real = np.linalg.eigvals(slopes)
        rates = np.take_along_axis(rates, abs(rates).argsort(-1), -1)[:, neutral:]
        return np.where(abs(rates.real) > 1e-11 * abs(rates), rates.real, 0)

    def rows_at(self, x: Real, with_implied: bool = False) -> Real:
        place = self.batch.place(x)
        implied = self.end.implied(place) if with_implied else []
        return self.batch.table([*self.end.limits(place).values(), *implied])[:, 0]

    def rows(self, count: int, unit: Real) -> Real:
        sizes = abs(self.valid * unit[:, None])[..., :-1].max(-1, keepdims=True)
        mixture = np.random.default_rng(1).uniform(-1, 1, (count, self.valid.shape[1]))
        return self.batch.math.reals(mixture) @ (
            self.valid / np.where(sizes == 0, 1, sizes)
        )

    def reachable(self, members: Real, x: Real) -> Real:
        limit = (self.opening.neighbour + self.reach / 3)[members]
        return np.where(self.opening.side * x > self.opening.side * limit, limit, x)

    def probes(self) -> Real:
        distances = self.opening.side * self.near * 0.6 ** np.arange(24)
        return self.opening.neighbour[:, None] + self.batch.math.reals(distances)

    def is_met(self, states_at: Callable[[Real], Real]) -> Real:
        # The cut forces the conditions on any solution, so they are checked before it.
        far = self.opening.neighbour + self.reach / 3
        rows, near = self.rows_at(far), states_at(self.probes())
        misses = (rows * states_at(far[:, None])).sum(-1)
        sizes = abs(rows[:, :, None] * near[:, None]).sum(-1).max(-1)
        # So far out, rounding is large. A contradiction is the same in every trial.
        is_noise = (abs(misses) <= 10 * np.ptp(misses, 0)) & (
            10**4 * abs(misses) <= sizes
        )
        holds = is_noise | (10**10 * abs(misses) <= sizes)
        for name, own in zip(
            self.end.limits(self.batch.place(far)), holds.T, strict=True
        ):
            if not own.all():
                self.batch.math.doubt = f"no solution meets the condition {name!r}"
        return holds.all(1)
