"""Reducing linear equations, with their algebraic ones, to first-order form.

This is elimination with rational coefficients, and needs no root of any polynomial.
Each equation ends up giving one unknown's highest derivative; the lower derivatives
are the states. A recurrence is the same with a shift in place of the derivative.
"""

import sympy as sp

from ...errors import InputError
from ..forms import Form, Use, replaced, summed
from ..linear import Sample
from ..posing import HIGHEST_ORDER, Posed
from ..statements import Equation


class Reduction:
    """The `states` of a problem, and any derivative of any unknown in terms of them."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self._sample = posed, Sample({})
        self.forms = {each: self._along(each) for each in posed.governing}
        smooth = [
            (each, {use: posed.points.smooth(c) for use, c in form.items()})
            for each, form in self.forms.items()
        ]
        self._highest = {
            unknown: max(
                (u.order for _, form in smooth for u in form if u.unknown == unknown),
                default=0,
            )
            for unknown in posed.functions
        }
        self._leading: dict[sp.Expr, tuple[int, Form]] = {}
        self._known: dict[Use, Form] = {}
        for equation, form in smooth:
            self._absorb(form, equation)
        while posed.is_discrete and (hidden := self._hidden_constraint()):
            self._absorb(hidden, None)
        if len(self.states) > HIGHEST_ORDER + len(posed.numbers):
            raise InputError(
                f"the order, {len(self.states)}, is over the limit of {HIGHEST_ORDER}"
            )

    @property
    def states(self) -> list[Use]:
        orders = {
            unknown: self._leading[unknown][0] for unknown in self.posed.functions
        }
        uses = [Use(u, order) for u, count in orders.items() for order in range(count)]
        return [*uses, *map(Use, self.posed.numbers)]

    def _along(self, equation: Equation) -> Form:
        """A governing equation, with symbols for its steps and orders for its shifts."""
        posed, form = self.posed, self.posed.forms[equation]
        if not posed.is_discrete:
            try:
                return {use: posed.points.symbolic(c) for use, c in form.items()}
            except InputError as error:
                raise InputError(f"{equation.label}: {error}") from None
        shifted = {
            use._replace(
                order=0 if use.at is None else int(use.at - posed.x), at=None
            ): c
            for use, c in form.items()
        }
        orders = [use.order for use in shifted if use.is_function]
        if max(orders, default=0) - min(orders, default=0) > HIGHEST_ORDER:
            raise InputError(
                f"{equation.label} spans over the limit of {HIGHEST_ORDER} steps"
            )
        return self._shifted(shifted, -min(orders, default=0))

    def _shifted(self, form: Form, steps: int) -> Form:
        x = self.posed.x
        moved = {
            u._replace(order=u.order + steps * u.is_function): c
            for u, c in form.items()
        }
        return replaced(moved, {x: x + steps})

    def advanced(self, form: Form) -> Form:
        """The derivative of a form, or the form one step on."""
        return (
            self._shifted(form, 1)
            if self.posed.is_discrete
            else self.posed.points.slope(form)
        )

    def in_states(self, form: Form) -> Form:
        return summed((c, self._use_in_states(use)) for use, c in form.items())

    def _use_in_states(self, use: Use) -> Form:
        if (
            use.unknown not in self._leading
            or use.order < self._leading[use.unknown][0]
        ):
            return {use: sp.S.One}
        if use not in self._known:
            order, value = self._leading[use.unknown]
            if use.order > order:
                value = self.advanced(
                    self._use_in_states(use._replace(order=use.order - 1))
                )
            self._known[use] = self.in_states(value)
        return self._known[use]

    def _rank(self, use: Use) -> tuple[int, int, int]:
        """Solving for the derivatives that the equations end in keeps the states physical."""
        position = self.posed.functions.index(use.unknown)
        return use.order - self._highest[use.unknown], use.order, position

    def _absorb(self, form: Form, equation: Equation | None) -> None:
        """Add an equation. A hidden constraint is none of its own, and makes one spare."""
        form = {u: c for u, c in self.in_states(form).items() if self._sample.value(c)}
        uses = [use for use in form if use.is_function]
        if not uses and equation is None:
            return
        if not uses and equation:
            raise InputError(
                f"{equation.label} repeats or contradicts the equations before it"
            )
        leader = max(uses, key=self._rank)
        pivot = form.pop(leader)
        displaced = self._leading.get(leader.unknown)
        self._leading[leader.unknown] = leader.order, summed([(-1 / pivot, form)])
        self._known.clear()
        if displaced:
            order, value = displaced
            self._absorb({**value, Use(leader.unknown, order): -sp.S.One}, equation)

    def _hidden_constraint(self) -> Form | None:
        """A relation among a recurrence's states, which holds from the first step on."""
        states = [each for each in self.states if each.is_function]
        images = [self.in_states(self.advanced({each: sp.S.One})) for each in states]
        rows = [[image.get(each, sp.S.Zero) for each in states] for image in images]
        independent = self._sample.independent(rows)
        for index in (i for i in range(len(rows)) if i not in independent):
            columns = [[rows[i][j] for i in independent] for j in range(len(states))]
            weights = (
                self._sample.solve(columns, rows[index]) if any(rows[index]) else []
            )
            assert weights is not None
            terms = [(-sp.S.One, index), *zip(weights, independent, strict=False)]
            ahead = summed(
                (w, {states[i]._replace(order=states[i].order + 1): sp.S.One})
                for w, i in terms
            )
            rest = summed((-w, images[i]) for w, i in terms)
            return self._shifted(
                ahead | {u: c for u, c in rest.items() if not u.is_function}, -1
            )
        return None
