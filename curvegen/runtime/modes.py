"""Eigenvalues and mode shapes. The last argument of such a problem is the one sought."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .arrays import Real
from .chain import Chain, Effort
from .elimination import Determinant
from .fields import SAFETY, Define, Sets, batch_of, effort_for, read, stations_on
from .roots import Spectrum
from .rounding import Arithmetic, Ball, Grade, Unsure

HIGHEST_MODE = 1000


def determinants(
    define: Define, grade: Grade, key: Any, values: Real, is_rough: bool
) -> Determinant:
    """The determinant by trial and value. A rough one has one coarse mesh for all."""
    with Arithmetic(grade.digits).running() as math:
        sought = math.reals(values), np.zeros(len(values))
        batch = batch_of(define, math, (*key, sought), 2 if is_rough else 0)
        if is_rough:
            batch.lean *= 0
        effort = Effort(0.4) if is_rough else effort_for(grade)
        sign, log = Chain(batch, effort._replace(has_fields=False)).determinant()
    return Determinant(sign.reshape(batch.trials, -1), log.reshape(batch.trials, -1))


@functools.lru_cache(maxsize=16)
def spectrum_of(define: Define, grade: Grade, key: Any) -> Spectrum:
    def sampled(grade: Grade, is_rough: bool, values: Real) -> tuple[Real, Real]:
        sign, log = determinants(define, grade, key, values, is_rough)
        return sign, log.astype(float)

    return Spectrum(
        functools.partial(sampled, grade, True),
        functools.partial(sampled, Grade(max(80, 2 * grade.digits)), False),
    )


class Root(NamedTuple):
    """An eigenvalue with its error, and how many others cannot be told from it."""

    value: Real
    error: Real
    twins: int


@functools.lru_cache(maxsize=256)
def refined_root(define: Define, grade: Grade, key: Any, mode: int) -> Root:
    """Close in on one root, through polynomials on ever narrower intervals."""
    digits = grade.digits
    try:
        rough = tuple(tuple(tuple(map(float, part)) for part in each) for each in key)
        (low, high, count), place = spectrum_of(define, Grade(), rough).root(mode)
    except Unsure:
        if not digits:
            raise
        (low, high, count), place = spectrum_of(define, grade, key).root(mode)
    math = Arithmetic(digits)
    centre, half = math.reals([(low + high) / 2, (high - low) / 2])
    narrowest = centre / 10 ** (digits // 2 or 12)
    for _ in range(40 + digits):
        nodes = np.linspace(-1, 1, count + 1)
        sign, log = determinants(
            define, grade, key, centre + half * math.reals(nodes), False
        )
        values = sign * np.exp((log - log.max(1)[:, None]).astype(float))
        if not np.isfinite(values).all():
            break
        roots = [
            np.sort_complex(np.roots(np.polyfit(nodes, each, count))) for each in values
        ]
        if any(len(each) < count for each in roots):
            break
        own = roots[0][place]
        spread = max(abs(each[place] - own) for each in roots)
        gaps = np.sort(abs(roots[0] - own))[1:]
        centre += half * math.reals(own.real)[0]
        # A polynomial through points this far apart cannot place the root better.
        bias = min(float(half / centre) * 1e9, 1) + 1e-14
        error = half * math.reals(SAFETY * spread + bias + gaps.max(initial=0))[0]
        if count > 1 and gaps[0] > max(100 * spread, 0.05) and not own.imag:
            count, place, share = 1, 0, gaps[0] / 100
        else:
            least = 0.01 if count > 1 else 1e-8 if digits else 1e-4
            share = max(least, 30 * spread, 2 * gaps.max(initial=0))
            if abs(own) < 1 and (half <= narrowest or share > 0.3):
                return Root(centre, error + 4 * math.eps * centre, count - 1)
            share = max(share, abs(own) / 100)
        half = max(half * math.reals(share)[0], narrowest)
    raise Unsure(f"mode {mode} cannot be told from its neighbours")


def each_mode(sets: Sets) -> Iterator[tuple[Real, Any, int]]:
    """The elements of each set whose last argument is a mode, with its key and mode."""
    for index, number in enumerate(sets.values[-1].astype(float)):
        if number % 1 or not 1 <= number <= HIGHEST_MODE:
            raise ValueError(f"mode must be a whole number from 1 to {HIGHEST_MODE}")
        yield sets.of_element == index, sets.key([index])[:-1], int(number)


def eigenvalue(math: Arithmetic, define: Define, mode: Any, *arguments: Any) -> Ball:
    """The positive roots, rising from `mode` = 1. A double root counts twice."""
    sets = Sets.of(math, [*arguments, mode])
    roots = [
        refined_root(define, math.grade, key, n)[:2] for _, key, n in each_mode(sets)
    ]
    return sets.ball(math.reals(roots)[sets.of_element].T)


def eigenvalue_slope(
    math: Arithmetic, define: Define, by: tuple[int, ...], mode: Any, *arguments: Any
) -> Ball:
    """An eigenvalue's derivative by the arguments at the places `by`."""
    if not by:
        return eigenvalue(math, define, mode, *arguments)
    if not math.digits:
        raise Unsure("")
    own = math.number(arguments[by[0]])
    size = abs(own.value)
    step = math.ball(np.where(size == 0, math.reals(1e-20), size) / 10**14)
    before, at, after = (
        eigenvalue_slope(
            math,
            define,
            by[1:],
            mode,
            *arguments[: by[0]],
            moved,
            *arguments[by[0] + 1 :],
        )
        for moved in (own - step, own, own + step)
    )
    # Where two modes cross, the two sides differ, and there is no derivative.
    slope, kink = (after - before) / (2 * step), (after - 2 * at + before) / step
    peak = abs(at.value) / np.where(size == 0, math.infinity, size)
    return Ball(math, slope.value, slope.radius + abs(kink.value), peak)


def characteristic(math: Arithmetic, define: Define, *arguments: Any) -> Ball:
    """The determinant of the conditions, whose roots are the eigenvalues."""
    sets = Sets.of(math, arguments)
    found = []
    for index, value in enumerate(sets.values[-1]):
        key = sets.key([index])[:-1]
        sign, log = determinants(define, math.grade, key, [value], False)
        values = sign.astype(object if math.digits else float) * np.exp(log)
        found.append([values[0, 0], SAFETY * abs(values - values[0]).max()])
    return sets.ball(math.reals(found)[sets.of_element].T)


def crest(chain: Chain, name: str, mode: int) -> Real:
    """A field's value of the largest size, by trial. Of equal ones, the first's sign."""
    math = chain.batch.math

    def at(x: Real) -> Real:
        return chain.field(name, np.zeros(x.size, int), x.ravel())[0].reshape(
            -1, *x.shape
        )

    points = [each[0] for each in chain.points]
    if chain.batch.problem.segment.is_discrete:
        values = at(points[0] + math.reals(np.arange(int(points[-1] - points[0]) + 1)))
    else:
        steps = max(2**each.tree.depth for each in chain.segments)
        even = np.linspace(
            0, 1, 8 * (mode + 8) + min(4 * steps, 4000) * (not math.digits) + 1
        )
        layer = 0.5 ** np.arange(1, 3 + np.log2(steps)) * even[1]
        fractions = math.reals(np.unique(np.r_[even, layer, 1 - layer]))
        x = np.array(
            [
                low + (high - low) * fractions
                for low, high in zip(points, points[1:], strict=False)
            ]
        )
        sizes = np.pad(abs(at(x)[0]), ((0, 0), (1, 1)), constant_values=math.zero)
        is_top = (sizes[:, 1:-1] >= np.maximum(sizes[:, :-2], sizes[:, 2:])) & (
            10 * sizes[:, 1:-1] >= 9 * sizes.max()
        )
        rows, columns = np.nonzero(is_top)
        low, high = (
            x[rows, np.maximum(columns - 1, 0)],
            x[rows, np.minimum(columns + 1, len(fractions) - 1)],
        )
        start, end = low, high
        for _ in range(7):
            middle, half = (low + high) / 2, (high - low) / 2
            left, centre, right = abs(at(np.array([low, middle, high]))[0])
            bend = 2 * centre - left - right
            shift = np.where(
                bend > 0,
                (right - left) / np.where(bend > 0, 2 * bend, 1),
                np.where(right > left, 1, -1),
            )
            top = np.clip(middle + half * np.clip(shift, -2, 2), start, end)
            low, high = np.maximum(top - half / 6, start), np.minimum(
                top + half / 6, end
            )
        values = at(np.stack([top, x[rows, columns]], 1).ravel())
    sizes = abs(values)
    first = (sizes[0] >= sizes[0].max() * math.reals(1 - 1e-9)).argmax()
    return np.where(values[:, first] < 0, -1, 1) * sizes[:, sizes[0].argmax()]


class Response:
    """What loads do just beside an eigenvalue, where all but its mode is negligible."""

    def __init__(self, define: Define, grade: Grade, key: Any, mode: int) -> None:
        root, self.mode = refined_root(define, grade, key, mode), mode
        if root.twins and not grade.digits:
            raise Unsure("")
        with Arithmetic(grade.digits).running() as math:
            offset = (
                root.error * (1000 if grade.digits else 1) + root.value * math.eps * 8
            )
            self.near, self.further = (
                Chain(
                    batch_of(define, math, (*key, ([root.value + o], [o / 4]))),
                    effort_for(grade),
                    seed=mode,
                )
                for o in (offset, offset * 10**4)
            )
        self.scales: dict[str, Real] = {}

    def moves(self, name: str) -> bool:
        """A field that takes part in the mode grows as the eigenvalue nears."""
        x = self.near.probes()[0]
        near, further = (
            abs(each.field(name, np.zeros(len(x), int), x)[0][0]).astype(float)
            for each in (self.near, self.further)
        )
        if (near > 100 * further).any():
            return True
        if not self.near.batch.math.digits:  # Only more digits tell slight from none.
            raise Unsure("")
        return False

    def scale(self, unknowns: tuple[str, ...]) -> Real:
        """For each trial, what makes the first unknown that moves peak at 1."""
        if (name := next(filter(self.moves, unknowns), None)) is None:
            raise Unsure("no unknown moves in this mode")
        if name not in self.scales:
            self.scales[name] = 1 / crest(self.near, name, self.mode)[:, None]
        return self.scales[name]


@functools.lru_cache(maxsize=16)
def response_of(define: Define, grade: Grade, key: Any, mode: int) -> Response:
    return Response(define, grade, key, mode)


def mode_shape(
    math: Arithmetic,
    define: Define,
    unknowns: tuple[str, ...],
    name: str,
    x: Any,
    mode: Any,
    *arguments: Any,
) -> Ball:
    """A field in a mode, scaled so that the first of `unknowns` that moves peaks at 1."""
    sets = Sets.of(math, [*arguments, mode], x)
    found = math.reals(np.zeros((3, len(sets.of_element))))
    for elements, key, number in each_mode(sets):
        response, own = response_of(define, math.grade, key, number), np.zeros(
            elements.sum(), int
        )
        places = stations_on(response.near, own, sets.places[0][elements])
        scale = response.scale(unknowns)
        if response.moves(name):
            found[:, elements] = read(response.near, name, own, places, scale)
    return sets.ball(found)
