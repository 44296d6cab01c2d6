"""What must vanish for a state form to be the declared problem.

The unknowns are read off the states, and differentiated by y′ = A·y alone. Nothing of
the elimination that found A is used again.
"""

from functools import cache

import sympy as sp

from ..forms import Use, prepared, substituted
from ..linear import dot
from ..statements import Equation, exact
from .assembly import Assembly
from .problem import Row


class StateProof:
    """The residuals of each declared equation, for arbitrary values of the states."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.posed, self.problem = (
            assembly,
            assembly.posed,
            assembly.problem,
        )
        self.marks = {name: sp.Dummy(name) for name in self.problem.states[:-1]}
        self.known = {self.marks[name]: v for name, v in assembly.load_states.items()}
        self.numbers = {each: self.marks[each.name] for each in self.posed.numbers}
        self.read = cache(self._read)

    def _value(self, row: Row) -> sp.Expr:
        return dot([*row.values()], [self.marks.get(name, sp.S.One) for name in row])

    def _advanced(self, value: sp.Expr) -> sp.Expr:
        x, slopes = self.problem.x, self.problem.slopes
        images = {
            mark: self._value(slopes.get(name, {})) for name, mark in self.marks.items()
        }
        if self.problem.is_discrete:
            return value.subs(x, x + 1).xreplace(images)
        return value.diff(x) + sp.Add(
            *(value.diff(m) * each for m, each in images.items() if value.has(m))
        )

    def _read(self, unknown: sp.Expr, order: int) -> sp.Expr:
        if order:
            return self._advanced(self.read(unknown, order - 1))
        return self._value(self.assembly.row({Use(unknown): sp.S.One}))

    def of_states(self) -> list[sp.Expr]:
        """That each state is the derivative, or the load, that it is named for."""
        x, names = self.problem.x, self.assembly.names
        own = [
            self.read(*use[:2]) - self.marks[names[use]]
            for use in names
            if use.is_function
        ]
        own += [
            self._advanced(mark) - value.diff(x) for mark, value in self.known.items()
        ]
        return [each.xreplace(self.known) for each in own]

    def of(self, equation: Equation) -> list[sp.Expr]:
        is_governing = equation in self.posed.governing
        residuals = (
            self._governing(equation) if is_governing else self._condition(equation)
        )
        return [each.xreplace(self.numbers).xreplace(self.known) for each in residuals]

    def _governing(self, equation: Equation) -> list[sp.Expr]:
        x, points, functions = self.problem.x, self.problem.points, self.posed.functions
        if self.problem.is_discrete:
            shifts = [
                u.at - x if u.at is not None else 0
                for u in self.posed.forms[equation]
                if u.is_function
            ]
            residual = exact(equation.residual).subs(x, x - min(shifts))
            return [
                substituted(
                    residual, functions, lambda u, _, at: self.read(u, int(at - x))
                )
            ]
        residual = points.smooth(points.symbolic(prepared(equation.residual, x)))
        residuals = [substituted(residual, functions, lambda u, n, _: self.read(u, n))]
        for index in points.inner:
            residuals += self._across(equation, index)
        return residuals

    def _across(self, equation: Equation, index: int) -> list[sp.Expr]:
        problem, points = self.problem, self.problem.points
        place, past = points.places[index], points.past[index]
        jumps = {
            self.marks[s]: self._value(row)
            for s, row in problem.jumps.get(index, {}).items()
        }

        def read(use: Use, side: int) -> sp.Expr:
            value = self.read(*use[:2]) if use.is_function else use.unknown
            value = (
                value.xreplace(self.known)
                .xreplace({past: sp.S(side)})
                .subs(problem.x, place)
            )
            return value.xreplace(jumps) if side else value

        others = {k: v for k, v in problem.steps_at(index, 0).items() if k != past}
        balances = points.balances(self.assembly.reduction.forms[equation], index, read)
        return [each.xreplace(others) for each in balances]

    def _condition(self, equation: Equation) -> list[sp.Expr]:
        """That the rows are the condition, with its poles cleared."""
        problem, form = self.problem, self.posed.forms[equation]
        rows = problem.conditions.get(equation.name) or {
            i: limits[equation.name]
            for i, limits in problem.limits.items()
            if equation.name in limits
        }
        fixed = {*self.numbers.values(), *self.known}

        def at(value: sp.Expr, index: int) -> sp.Expr:
            value = value.xreplace(self.known).xreplace(problem.steps_at(index, 0))
            if index not in problem.limits:
                value = value.subs(problem.x, problem.points.places[index])
            return value.xreplace(
                {m: own(m, index) for m in self.marks.values() if m not in fixed}
            )

        @cache
        def own(mark: sp.Symbol, index: int) -> sp.Symbol:
            return sp.Dummy(mark.name)

        declared = sp.Add(
            *(
                (
                    at(c * self.read(*use[:2]), problem.points.index(use.at))
                    if use.is_function
                    else at(c * use.unknown, min(rows))
                )
                for use, c in form.items()
            )
        )
        stated = sp.Add(*(at(self._value(row), index) for index, row in rows.items()))
        return [stated - self.assembly.factors[equation.name] * declared]
