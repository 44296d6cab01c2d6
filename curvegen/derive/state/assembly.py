"""From a posed problem to its state form: slopes, jumps and conditions, as rows."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from ...errors import InputError
from ..closed.modes import Mode, as_combination
from ..exact import is_zero
from ..forms import ONE, Form, Use, replaced, summed
from ..linear import Sample, dot
from ..notation import primes
from ..posing import Posed
from ..rational import NoClosedForm
from ..steps import Ambiguous
from .ends import is_open
from .problem import Row, StateProblem
from .reduction import Reduction

_ONE = sp.S.One
_MOST_LOAD_STATES = 10


class Assembly:
    """A posed problem's `problem` in state form, and the `row` of any of its fields."""

    def __init__(self, posed: Posed, sought: sp.Symbol | None = None) -> None:
        self.posed, self.points = posed, posed.points
        for equation, form in posed.forms.items():
            if others := sp.Tuple(*form.values()).atoms(AppliedUndef):
                raise InputError(
                    f"{equation.label} holds {min(map(str, others))}, which is not "
                    "among the unknowns"
                )
        self.reduction = Reduction(posed)
        self.names = {use: self._name(use) for use in self.reduction.states}
        if len({*self.names.values(), "1"}) <= len(self.names):
            raise InputError(f"two of the unknowns {posed.asked} have the same name")
        self.names[ONE] = "1"
        slopes = {
            name: self.row(self.reduction.advanced({use: _ONE}))
            for use, name in self.names.items()
            if use.is_function or posed.is_discrete
        }
        solved = ", ".join(each.name for each in posed.asked)
        self.problem = StateProblem(
            self.points,
            posed.is_ordered,
            posed.is_discrete,
            states=tuple(self.names.values()),
            orders={
                name: use.order for use, name in self.names.items() if use.is_function
            },
            loads=1,
            slopes={name: row for name, row in slopes.items() if row and name != "1"},
            sought=sought,
            title=f"The problem for {solved}",
        )
        self._refuse_change_of_order()
        jumps = {i: self._jump(i) for i in self.points.inner if not posed.is_discrete}
        self.problem = replace(
            self.problem, jumps={i: j for i, j in jumps.items() if j}
        )
        self.factors: dict[str, sp.Expr] = {}
        self.problem = self._with_conditions()
        self.load_states: dict[str, sp.Expr] = {}
        self.problem = self._with_load_states()

    def _name(self, use: Use) -> str:
        if self.posed.is_discrete and use.order:
            return f"{use.unknown.name}({self.posed.x} + {use.order})"
        return f"{use.unknown.name}{primes(use.order)}"

    def row(self, form: Form) -> Row:
        """A form that holds along the structure, as a row."""
        in_states = self.reduction.in_states(form)
        return {
            name: in_states[use] for use, name in self.names.items() if use in in_states
        }

    def _refuse_change_of_order(self) -> None:
        intervals = range(len(self.points.places) - 1)
        for interval in intervals if self.posed.is_ordered else (0, intervals[-1]):
            for name, row in self.problem.slopes.items():
                if (
                    sp.Tuple(*row.values())
                    .xreplace(self.points.on(interval))
                    .has(sp.zoo, sp.nan)
                ):
                    start, end = self.points.places[interval : interval + 2]
                    raise InputError(
                        f"from {start} to {end} nothing gives the slope of {name}, as "
                        f"a coefficient is zero there: {self._governing()}"
                    )

    def _governing(self) -> str:
        return ", ".join(each.label for each in self.posed.governing)

    def _jump(self, index: int) -> dict[str, Row]:
        """The states after a point, from the impulses that each equation has there."""
        points, place = self.points, self.points.places[index]
        marks = [
            {name: sp.Dummy(f"{name}_{side}") for name in self.names.values()}
            for side in "-+"
        ]
        moving = [name for use, name in self.names.items() if use.is_function]
        marks[1] |= {
            name: mark for name, mark in marks[0].items() if name not in moving
        }

        def read(use: Use, side: int) -> sp.Expr:
            row = replaced(self.row({use: _ONE}), {points.past[index]: sp.S(side)})
            return dot(
                [c.subs(points.x, place) for c in row.values()],
                [marks[side][s] for s in row],
            )

        balances = []
        for equation, form in self.reduction.forms.items():
            try:
                balances += [(equation, b) for b in points.balances(form, index, read)]
            except Ambiguous:
                raise InputError(
                    f"{equation.label} multiplies impulses at {place}"
                ) from None
            is_high = max(use.order for use in form) > 2
            if is_high and all(
                points.has_bare_step(f, index)
                for f in (form, points.fluxes(form, index)[0])
            ):
                raise InputError(
                    f"{equation.label} has a coefficient that steps at {place}, and does "
                    "not say what is continuous there; sympy's diff drops the jump of a "
                    "Piecewise. Write sp.Derivative(EI * w.diff(x, 2), x, 2), or give "
                    "the moment an equation of its own, M = -EI * w.diff(x, 2)"
                )
        sides = [
            b.xreplace({points.past[index]: sp.S(s)})
            for s in (0, 1)
            for _, b in balances
        ]
        if sp.Tuple(*sides).has(sp.zoo, sp.nan):
            raise InputError(
                f"a coefficient is infinite at {place}: {self._governing()}"
            )
        after = [[each.diff(marks[1][name]) for name in moving] for each in sides]
        before = [
            {s: -each.diff(mark) for s, mark in marks[0].items() if each.has(mark)}
            for each in sides
        ]
        sample = Sample({})
        if len(kept := sample.independent(after)) < len(moving):
            raise InputError(
                f"the jumps at {place} are left open by {self._governing()}"
            )
        inverse = sample.inverse([after[i] for i in kept])
        rows = {
            name: summed(zip(weights, (before[i] for i in kept), strict=True))
            for name, weights in zip(moving, inverse, strict=True)
        }
        solved = {
            marks[1][name]: dot([*row.values()], [marks[0][s] for s in row])
            for name, row in rows.items()
        }
        for equation, balance in balances:
            if not is_zero(balance.xreplace(solved)):
                raise InputError(
                    f"in {equation.label}, what acts at {place} makes an unknown infinite "
                    "there, or multiplies a jump; eliminate that unknown, or move the "
                    "load to the equation that balances it"
                )
        placed = {name: self.problem.at(row, index) for name, row in rows.items()}
        return {name: row for name, row in placed.items() if row != {name: 1}}

    def _with_conditions(self) -> StateProblem:
        problem, points = self.problem, self.points
        limits: dict[int, dict[str, Row]] = {
            i: {} for i in (0, len(points.places) - 1) if is_open(problem, i)
        }
        conditions = {}
        for equation in self.posed.conditions:
            form = self.posed.forms[equation]
            indices = sorted(
                {points.index(use.at) for use in form if use.at is not None}
            )
            parts = {index: dict[Use, sp.Expr]() for index in indices or [0]}
            for use, coefficient in form.items():
                index = min(parts) if use.at is None else points.index(use.at)
                parts[index][use._replace(at=None)] = coefficient
            rows = {i: self.row(part) for i, part in parts.items()}
            factor = self.factors[equation.name] = self._poles(rows)
            rows = {i: summed([(factor, row)]) for i, row in rows.items()}
            if not limits.keys() & indices:
                conditions[equation.name] = {
                    i: problem.at(row, i) for i, row in rows.items()
                }
                if any(
                    c.has(sp.zoo, sp.nan)
                    for row in conditions[equation.name].values()
                    for c in row.values()
                ):
                    raise InputError(f"{equation.label} takes a value that is infinite")
            elif len(indices) == 1:
                ((index, row),) = rows.items()
                limits[index][equation.name] = replaced(row, problem.steps_at(index, 0))
            else:
                raise InputError(
                    f"{equation.label} joins an endless or singular end to another "
                    "point; give the value at that end an unknown number of its own"
                )
        return replace(problem, conditions=conditions, limits=limits)

    def _poles(self, rows: dict[int, Row]) -> sp.Expr:
        """The divisors of a condition that hold the symbol sought, and so are cleared."""
        sought = self.problem.sought
        divisors = [sp.denom(c) for row in rows.values() for c in row.values()]
        poles = [each for each in divisors if sought and each.has(sought)]
        return sp.lcm_list(poles) if poles else _ONE

    def _with_load_states(self) -> StateProblem:
        """Make a load of polynomials, sines and exponentials a few more states.

        A is then constant, and resonance is no special case.
        """
        problem, x = self.problem, self.posed.x
        others = [
            c for row in problem.slopes.values() for s, c in row.items() if s != "1"
        ]
        if problem.is_constant or problem.is_discrete or sp.Tuple(*others).has(x):
            return problem
        try:
            loads = {
                s: as_combination(row.get("1", sp.S.Zero), x)
                for s, row in problem.slopes.items()
            }
        except NoClosedForm:
            return problem
        modes = [each for load in loads.values() for each in load]
        for mode in modes:  # Each mode brings those in its slope.
            modes += [
                new for new, rate in mode.derivative() if rate != 0 and new not in modes
            ]
        names = {mode: f"load {mode.at(x)}" for mode in modes if mode.at(x) != 1}
        if len(names) > _MOST_LOAD_STATES:
            return problem

        def as_row(terms: Iterator[tuple[Mode, sp.Expr]]) -> Row:
            return summed(
                (c, {names.get(mode, "1"): _ONE}) for mode, c in terms if c != 0
            )

        slopes = {
            s: {k: c for k, c in row.items() if k != "1"}
            | as_row(iter(loads[s].items()))
            for s, row in problem.slopes.items()
        }
        slopes |= {name: as_row(mode.derivative()) for mode, name in names.items()}
        self.load_states = {name: mode.at(x) for mode, name in names.items()}
        first = next(
            i for i in range(len(self.points.places)) if i not in problem.limits
        )
        starts = {
            name: {first: problem.at({name: _ONE, "1": -value}, first)}
            for name, value in self.load_states.items()
        }
        return replace(
            problem,
            states=(*problem.states[:-1], *names.values(), "1"),
            loads=len(names) + 1,
            slopes=slopes,
            conditions={**starts, **problem.conditions},
        )

    def continuity(self) -> Iterator[str]:
        """For each point where a coefficient steps, what is kept continuous."""
        for index in () if self.posed.is_discrete else self.points.inner:
            forms = self.reduction.forms.values()
            if any(
                c.has(self.points.past[index])
                for f in forms
                for u, c in f.items()
                if u.is_function
            ):
                jumps = self.problem.jumps.get(index, {})
                kept = [name for name in self.problem.orders if name not in jumps]
                changed = f"; {', '.join(jumps)} jump as the equations ask" * bool(
                    jumps
                )
                yield (
                    f"where a coefficient steps, at {self.points.places[index]}, these "
                    f"are kept continuous: {', '.join(kept) or 'none'}{changed}"
                )
