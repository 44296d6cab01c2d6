"""The steps of the paper's own methods, evaluated from the derived formulas.

The solver needs none of the paper's matrices, but the audit needs their true entries.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from curvegen.derive import Worksheet
from curvegen.derive.precise import Values, evaluated

from .plan import span, x
from .reference import ExactTruss, Loads
from .sector import NEIGHBOURS, theta
from .symbols import (
    INNER,
    LOADS,
    OUTER,
    SIDES,
    UPPER,
    before,
    dQ,
    i,
    j,
    lam,
    loads,
    m,
    n,
    phi,
    psi_2,
)

Steps = Mapping[int, Any]  # ΔQ by station


@cache
def _unindexed(expression: sp.Expr) -> tuple[sp.Expr, list[Any]]:
    """`expression` with plain keys for indexed symbols, and each (key, name, index, shift)."""
    terms = sorted(expression.atoms(AppliedUndef), key=str)
    keys = {term: sp.Symbol(str(term)) for term in terms}
    places = []
    for term in terms:
        shift, index = term.args[0].as_coeff_Add()
        places.append((keys[term], term.name, index, int(shift)))
    return expression.xreplace(keys), places


def value_of(
    expression: sp.Expr, values: Values, stations: list[Values] | None = None
) -> Any:
    """A derived expression, whose symbols like P(m + 1) are looked up by name in `stations`."""
    plain, places = _unindexed(expression)
    if stations is not None:
        values = values | {
            key: stations[values[index] + shift][name]
            for key, name, index, shift in places
        }
    return evaluated(plain, values)


def loaded(truss: ExactTruss, applied: Loads) -> list[Values]:
    """Each station's dimensions and applied loads."""
    return [
        geometry | {load: applied.get((at, load), 0) for load in LOADS}
        for at, geometry in enumerate(truss.geometry)
    ]


class Beams:
    """The two trusses pulled straight, each between its own bearings."""

    def __init__(self, sheet: Worksheet, truss: ExactTruss, applied: Loads) -> None:
        self._formulas, self._truss = sheet.extras["beams"], truss
        self.stations = [
            # At an inflection there is no kink, but T is askew to the chords all the same.
            {s.name: value for s, value in (values | {phi: 2 * values[psi_2]}).items()}
            for values in loaded(truss, applied)
        ]
        self.spans = {}
        for side in SIDES:
            first, last = truss.bearings[side], truss.bearings[2 + side]
            lengths = [values[lam[side]] for values in truss.geometry]
            for at, values in enumerate(self.stations):
                values[x[side].name] = mp.fsum(lengths[first + 1 : at + 1])
                values[dQ[side].name] = 0
            self.spans[span[side]] = self.stations[last][x[side].name]

    def value(self, expression: sp.Expr, at: int, due_to: int) -> Any:
        """A formula in the stations m and j."""
        return value_of(expression, self.spans | {m: at, j: due_to}, self.stations)

    def _total(
        self, side: int, steps: Steps, at: int, formula: Callable[[int], sp.Expr]
    ) -> Any:
        first, last = self._truss.bearings[side], self._truss.bearings[2 + side]
        total, own = mp.zero, (dQ[side].name, loads[side][UPPER].T.name)
        for due_to in range(first, last + 1):
            values = self.stations[due_to]
            values[dQ[side].name] = steps.get(due_to, 0)
            if any(values[name] for name in own):
                total += self.value(formula(due_to), at, due_to)
        return total

    def shear(self, side: int, steps: Steps, at: int) -> Any:
        """Just before the station `at`."""
        shears = self._formulas[side].shears
        return self._total(side, steps, 0, lambda due_to: shears[due_to < at])

    def moment(self, side: int, steps: Steps, at: int, *, after: bool = False) -> Any:
        if not self._truss.bearings[side] <= at <= self._truss.bearings[2 + side]:
            return 0
        moments = self._formulas[side].moments
        return self._total(side, steps, at, lambda due_to: moments[due_to < at + after])

    def reaction(self, end: int, side: int, steps: Steps) -> Any:
        return (
            -self.shear(side, steps, self._truss.n + 1)
            if end
            else self.shear(side, steps, 0)
        )


class Arc:
    """The recurrence of the stations `first` to `last`, which lie on one arc."""

    def __init__(
        self, sheet: Worksheet, stations: list[Values], first: int, last: int
    ) -> None:
        self._sector, self.first, self.last = sheet.extras["sector"], first, last
        self.stations = stations
        sample = stations[first + 1]
        self.constants = {symbol: sample[symbol] for symbol in (phi, *lam)}
        self.angle = value_of(self._sector.angle, sample)

    def load_term(self, at: int) -> Any:
        """The inner truss's C."""
        terms = self._sector.load_terms
        return mp.fsum(
            value_of(terms[s], self.stations[at - s] | self.constants)
            for s in NEIGHBOURS
        )

    def coefficient(self, row: int, column: int) -> Any:
        return {0: -2 * mp.cos(self.angle), 1: 1}.get(abs(row - column), 0)

    def green(self, one: int, other: int) -> Any:
        lower, upper = sorted((one - self.first, other - self.first))
        values = {i: lower, m: upper, n: self.last - self.first, theta: self.angle}
        return value_of(_green(self._sector.solution), values)

    def steps(self, right_sides: Mapping[int, Any]) -> dict[int, Any]:
        """The inner truss's ΔQ between the ends, from the right sides of some rows."""
        return {
            at: mp.fsum(
                self.green(row, at) * value
                for row, value in right_sides.items()
                if value
            )
            for at in range(self.first + 1, self.last)
        }


@cache
def _green(solution: Any) -> sp.Expr:
    return solution.green(i, m)


def outer_steps(
    sheet: Worksheet, steps: Steps, stations: list[Values]
) -> dict[int, Any]:
    formula = sheet.extras["station"].outer_step
    return {
        at: value_of(formula, stations[at] | {dQ[INNER]: step})
        for at, step in steps.items()
    }


class Term:
    """One term of a series: the straightened trusses under some node forces."""

    def __init__(
        self, sheet: Worksheet, truss: ExactTruss, applied: Loads, steps: Steps
    ) -> None:
        beams = Beams(sheet, truss, applied)
        both = steps, outer_steps(sheet, steps, loaded(truss, applied))
        self.quantities: dict[str, Callable[..., Any]] = {
            "step": lambda side, at: both[side][at],
            "reaction": cache(lambda side, end: beams.reaction(end, side, both[side])),
            "shear": cache(lambda side, at: beams.shear(side, both[side], at)),
            "moment": cache(lambda side, at: beams.moment(side, both[side], at)),
        }


class Series:
    """After the first, each term is the `units` weighted by the term before's `fed_back`."""

    def __init__(
        self, first: Term, units: list[Term], fed_back: list[tuple[str, int, int]]
    ) -> None:
        self._first, self._units, self._fed_back = first, units, fed_back
        self.term = cache(self._term)

    def partial_sum(self, terms: int, quantity: str, side: int, place: int) -> Any:
        return sum(self.term(quantity, side, place, p + 1) for p in range(terms))

    def ratio(self, row: int, column: int) -> Any:
        """One value fed back, for a unit of one in the term before."""
        quantity, side, place = self._fed_back[row]
        return self._units[column].quantities[quantity](side, place)

    def _term(self, quantity: str, side: int, place: int, p: int) -> Any:
        if p < 1:
            raise IndexError(p)
        if p == 1:
            return self._first.quantities[quantity](side, place)
        weights = [self.term(*each, p - 1) for each in self._fed_back]
        return mp.fdot(
            weights, [unit.quantities[quantity](side, place) for unit in self._units]
        )


def triangular_series(sheet: Worksheet, truss: ExactTruss, applied: Loads) -> Series:
    """Eq. 64-66, for loads between the tips: the moved bearings' reactions feed back."""
    stations = loaded(truss, applied)
    arc = Arc(sheet, stations, 0, truss.n)
    steps = arc.steps({at: arc.load_term(at) for at in range(1, truss.n)})
    units = []
    for end, short in enumerate(truss.shortened):
        terms = sheet.extras["ends"][end, INNER + OUTER - short]
        right_side = {
            truss.bearings[2 * end + short]: value_of(terms.per_reaction, stations[1])
        }
        units.append(Term(sheet, truss, {}, arc.steps(right_side)))
    fed_back = [("reaction", short, end) for end, short in enumerate(truss.shortened)]
    return Series(Term(sheet, truss, applied, steps), units, fed_back)


def s_curve_series(
    sheet: Worksheet, truss: ExactTruss, applied: Loads, node: int
) -> Series:
    """Eq. 91-93, for loads between the ends: the moments at the inflection feed back."""

    def term(given: Loads, moments: list[int]) -> Term:
        stations = loaded(truss, given)
        at_node = stations[node] | dict(zip(before.moments, moments, strict=True))
        steps = {node: -value_of(sheet.extras["station"].node_forces[INNER], at_node)}
        for ends, beside, gain in zip(
            ((0, node), (node, truss.n)),
            (node - 1, node + 1),
            sheet.extras["inflection"],
            strict=True,
        ):
            arc = Arc(sheet, stations, *ends)
            rows = {at: arc.load_term(at) for at in range(arc.first + 1, arc.last)}
            rows[beside] += (
                value_of(gain, at_node | {phi: stations[0][phi]}) - steps[node]
            )
            steps |= arc.steps(rows)
        return Term(sheet, truss, given, steps)

    units = [term({}, [1, 0]), term({}, [0, 1])]
    return Series(
        term(applied, [0, 0]), units, [("moment", side, node) for side in SIDES]
    )
