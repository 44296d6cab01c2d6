"""A problem that is reduced to state form, and its quantities as kernel functions."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import sympy as sp

from ...errors import InputError
from ..forms import Form, NotLinear, Use, form_of, prepared, substituted
from ..notation import text
from ..posing import Posed
from ..statements import Equation
from .assembly import Assembly
from .functions import MODE, Eigenvalue, Field, Shape
from .proof import StateProof
from .solvable import with_needed_conditions

_LONGEST_LABEL = 40


class Reduced:
    """The state form of a posed problem, or of an eigenproblem in the symbol `sought`."""

    def __init__(self, posed: Posed, sought: sp.Symbol | None = None) -> None:
        self.posed, self.assembly = posed, Assembly(posed, sought)
        labels = {each.name: each.label for each in posed.conditions}
        if len(labels) < len(posed.conditions):
            raise InputError("two conditions have the same name")
        self.problem = with_needed_conditions(self.assembly.problem, labels)

    def residuals(self) -> dict[Equation | None, list[sp.Expr]]:
        """What must vanish for each equation, and under None for the states' names."""
        proof = StateProof(self.assembly)
        return {
            None: proof.of_states(),
            **{each: proof.of(each) for each in self.posed.equations},
        }

    def __getitem__(self, quantity: sp.Expr) -> sp.Expr:
        """Terms at one place make one function, so that what cancels does so exactly."""
        posed, x = self.posed, self.posed.x
        try:
            form = form_of(quantity, x, posed.unknowns)
        except NotLinear:
            numbers = {each: self[each] for each in posed.numbers if quantity.has(each)}
            value = substituted(
                quantity,
                posed.functions,
                lambda u, n, at: self._field({Use(u, n): sp.S.One}, at),
            )
            return self._at_the_root(value.xreplace(numbers))
        parts: defaultdict[tuple[sp.Expr, sp.Expr], Form] = defaultdict(dict)
        total = sp.S.Zero
        for use, coefficient in form.items():
            if use.unknown == 1:
                total += coefficient
                continue
            place, order = (
                (posed.start, 0)
                if use.unknown.is_Symbol
                else (x if use.at is None else use.at, use.order)
            )
            if posed.is_discrete and (place - x).is_Integer and (place - x).is_positive:
                place, order = x, int(place - x)
            is_limit = quantity.has(sp.Limit) and use.at is not None
            for term in sp.Add.make_args(sp.expand_mul(coefficient)):
                outer, inner = self._parted(term, is_along=place == x or is_limit)
                own = parts[outer, place]
                own[Use(use.unknown, order)] = (
                    own.get(Use(use.unknown, order), 0) + inner
                )
        total += sp.Add(
            *(outer * self._field(own, place) for (outer, place), own in parts.items())
        )
        return self._at_the_root(total)

    def _parted(self, term: sp.Expr, is_along: bool) -> tuple[sp.Expr, sp.Expr]:
        """The factors that stay in front of a function, and those that go into its row."""
        points, known = self.posed.points, {*self.problem.parameters}
        known |= {self.posed.x} if is_along else set()
        outer = inner = sp.S.One
        for factor in sp.Mul.make_args(term):
            with suppress(InputError):
                if factor.free_symbols <= known:
                    stepped = (
                        factor
                        if self.posed.is_discrete
                        else points.symbolic(prepared(factor, points.x))
                    )
                    inner *= points.smooth(stepped)
                    continue
            outer *= factor
        return outer, inner

    def _field(self, form: Form, place: sp.Expr) -> sp.Expr:
        problem, x = self.problem, self.posed.x

        def term(use: Use) -> sp.Expr:
            if not use.order or not problem.is_discrete:
                return use.unknown.diff(x, use.order) if use.order else use.unknown
            return use.unknown.subs(x, x + use.order)

        label = text(sp.Add(*(c * term(use) for use, c in form.items()))).replace(
            f"({x.name})", ""
        )
        label = (
            label if len(label) <= _LONGEST_LABEL else f"field of {len(problem.made)}"
        )
        label = f"({label})" if any(sign in label for sign in "+-*/ ") else label
        row = self.assembly.row({use: c * self._extent(use) for use, c in form.items()})
        if problem.sought is None:
            return Field.of(problem, row, label)(place, *problem.parameters)
        unknowns = {
            u.name: self.assembly.row({Use(u): sp.S.One}) for u in self.posed.asked
        }
        function: Callable[..., Any] = Shape.of(problem, unknowns, row, label)
        return function(place, MODE, *problem.parameters[:-1])

    def _extent(self, use: Use) -> sp.Expr:
        """1 between an integral's limits, and 0 outside, where its size means nothing."""
        points, ends = self.posed.points, self.posed.extents.get(use.unknown, ())
        if not ends or self.posed.is_discrete or sp.Tuple(*ends).has(points.x):
            return sp.S.One
        low, high = map(points.index, ends)
        if low > high or (not self.posed.is_ordered and {low, high} <= {*points.inner}):
            return sp.S.One
        return points.past.get(low, sp.S.One) * (1 - points.past.get(high, sp.S.Zero))

    def _at_the_root(self, value: sp.Expr) -> sp.Expr:
        if (sought := self.problem.sought) is None:
            return value
        root = Eigenvalue.of(self.problem)(MODE, *self.problem.parameters[:-1])
        return value.xreplace({sought: root})
