"""Solving any linear problem along a line: in closed form if it has a short one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Protocol

import sympy as sp

from ..errors import InputError
from .closed.readable import regrouped
from .closed.solver import closed_determinant, closed_form
from .notation import latex
from .posing import Interval, Posed, Unknowns
from .rational import NoClosedForm, rationed
from .solution import Solution
from .state.functions import Characteristic
from .state.solution import Reduced
from .statements import Equation, Equations, exact, listed, typeset, written_out

__all__ = ["Modes", "Solution", "Solved", "solve_bvp"]

# A few seconds' work, and a few pages of formulas.
_CLOSED_FORM_WORK = 2_600_000
_MOST_TERMS = 600


class Witness(Protocol):
    """A worksheet, which proves and keeps track of what is asked of a solution."""

    def solved(self, posed: Posed, sought: sp.Symbol | None) -> "Solved | Modes": ...

    def incoming(self, quantity: sp.Expr) -> sp.Expr: ...

    def outgoing(
        self, value: sp.Expr, quantity: sp.Expr, source: "Solved | None"
    ) -> sp.Expr: ...


def _new_integrals(posed: Posed, quantity: sp.Expr) -> bool:
    """Whether a quantity integrates or sums the unknowns as no equation does."""
    return any(map(posed.is_new_total, quantity.atoms(sp.Integral, sp.Sum)))


@dataclass(frozen=True)
class Solved(Solution):
    """The solution of a posed problem. `lacking` says why it has no closed form."""

    posed: Posed = field(kw_only=True, repr=False, compare=False)
    lacking: str = field(default="", kw_only=True)
    witness: Witness | None = field(
        default=None, kw_only=True, repr=False, compare=False
    )

    @property
    def reduced(self) -> Reduced:
        return reduced_form(self.posed)

    def __getitem__(self, quantity: sp.Expr) -> sp.Expr:
        """An unknown, or an expression in the unknowns, at any place or integrated."""
        if isinstance(quantity, sp.MatrixBase):
            return sp.ImmutableMatrix(quantity).applyfunc(self.__getitem__)
        quantity = (
            self.witness.incoming(exact(quantity)) if self.witness else exact(quantity)
        )
        if _new_integrals(self.posed, quantity) and (
            larger := self._with_integrals(quantity)
        ):
            return larger[quantity]
        quantity = quantity.xreplace(self.posed.stand_ins)
        self._refuse_places_outside(quantity)
        value = self.in_names(quantity)
        if self.witness:
            return self.witness.outgoing(value, quantity, self)
        return written_out(value, self.where)

    def _with_integrals(self, quantity: sp.Expr) -> "Solved | Modes | None":
        try:
            posed = self.posed.with_integrals(quantity)
        except InputError:
            if self.lacking:
                raise
            return None  # sympy may be able to integrate the closed form.
        return (
            self.witness.solved(posed, None)
            if self.witness
            else solved(posed, self.where)
        )

    def _refuse_places_outside(self, quantity: sp.Expr) -> None:
        for place in self.posed.places_in(quantity):
            if (place - self.points[0]).is_extended_negative or (
                place - self.points[-1]
            ).is_extended_positive:
                raise InputError(
                    f"{place} is not between {self.points[0]} and {self.points[-1]}"
                )

    def in_names(self, quantity: sp.Expr) -> sp.Expr:
        if self.lacking:
            return self.reduced[quantity]
        value = super().in_names(quantity)
        return value if quantity in self.branches else self._cancelled(value)

    def uncancelled(self, quantity: sp.Expr) -> sp.Expr:
        return super().in_names(quantity)

    def _cancelled(self, value: sp.Expr) -> sp.Expr:
        if isinstance(value, sp.Piecewise):
            return sp.Piecewise(
                *((self._cancelled(case), when) for case, when in value.args)
            )
        with (
            suppress(NoClosedForm, ZeroDivisionError),
            rationed(_CLOSED_FORM_WORK / 10),
        ):
            short = regrouped(value, self.x, set())
            # Without x, the result's function would lose its first argument.
            if short.has(self.x) == value.has(self.x):
                return min(
                    short, value, key=lambda e: (len(e.free_symbols), sp.count_ops(e))
                )
        return value

    def residuals(self, equations: Equations) -> list[sp.Expr]:
        """With those that define the integrals and values that the equations hold."""
        return super().residuals([*listed(equations), *self.posed.added])

    def residuals_of(self, equation: Equation) -> list[sp.Expr]:
        """Without a closed form, those of the state form."""
        own = [each for each in self.posed.equations if each.name == equation.name]
        if not self.lacking:
            is_declared = equation in self.posed.declared
            return super().residuals_of(own[0] if is_declared else equation)
        if equation not in [*self.posed.declared, *own]:
            raise InputError(f"with no closed form, {equation.label} cannot be proved")
        return self.reduced.residuals()[own[0]]


@lru_cache(maxsize=64)
def reduced_form(posed: Posed) -> Reduced:
    """One for each problem, so that all its results share their functions."""
    return Reduced(posed)


def solved(
    posed: Posed, names: Mapping[sp.Symbol, sp.Expr], lacking: str = ""
) -> Solved:
    """The closed form, unless it is known to be `lacking`; otherwise the state form."""
    x, points = posed.x, posed.points.places
    try:
        if lacking:
            raise NoClosedForm(lacking)
        with rationed(_CLOSED_FORM_WORK):
            found = closed_form(posed, names)
        parts = sp.Tuple(
            *(b for each in found.branches.values() for b in each),
            *found.numbers.values(),
        )
        if len(parts.atoms(sp.Add, sp.Mul)) > _MOST_TERMS:
            raise NoClosedForm("it would be too long")
        return Solved(
            x, points, found.branches, found.where, numbers=found.numbers, posed=posed
        )
    except (NoClosedForm, ZeroDivisionError) as reason:
        lacking = str(reason) or "it divides by zero"
    reduced = reduced_form(posed)
    branches = {u: [reduced[u]] * (len(points) - 1) for u in posed.functions}
    numbers = {each: reduced[each] for each in posed.numbers}
    return Solved(
        x, points, branches, names, numbers=numbers, posed=posed, lacking=lacking
    )


def solve_bvp(
    equations: Equations,
    unknowns: Unknowns,
    interval: Interval | None = None,
    *,
    breaks: Sequence[sp.Expr] | None = None,
    where: Mapping[sp.Symbol, sp.Expr] | None = None,
) -> Solution:
    """Solve equations and conditions for `unknowns` on `(x, start, end)`.

    `breaks` fixes the order of the loads' positions, where it is not evident. `where`
    names characteristic roots, as in `{beta: sp.root(k / EI / 4, 4)}`. What cannot be
    solved raises `InputError`.
    """
    names = {name: exact(each) for name, each in (where or {}).items()}
    return solved(Posed(equations, unknowns, interval, breaks), names)


class Modes:
    """An eigenproblem's positive roots and their shapes, as functions of `mode`."""

    def __init__(self, posed: Posed, sought: sp.Symbol, witness: Witness) -> None:
        self.posed, self.sought, self.witness = posed, sought, witness
        if not isinstance(sought, sp.Symbol) or sought in [posed.x, *posed.numbers]:
            raise InputError(
                f"the eigenvalue must be a symbol of its own, not {sought}"
            )
        if sought not in posed.symbols:
            raise InputError(f"no equation or condition holds {sought}")
        if loaded := posed.loaded:
            raise InputError(
                f"an eigenproblem has no load, but {loaded[0].label} has a term "
                "without an unknown; use sheet.solve for that"
            )
        self.reduced = Reduced(posed, sought)

    def __getitem__(self, quantity: sp.Expr) -> sp.Expr:
        """The symbol sought, or any expression in it and the unknowns."""
        quantity = self.witness.incoming(exact(quantity))
        if _new_integrals(self.posed, quantity):
            return self.witness.solved(
                self.posed.with_integrals(quantity), self.sought
            )[quantity]
        value = self.reduced[quantity.xreplace(self.posed.stand_ins)]
        return self.witness.outgoing(value, quantity, None)

    @cached_property
    def characteristic(self) -> sp.Expr:
        """The expression whose positive roots are the eigenvalues."""
        try:
            with rationed(_CLOSED_FORM_WORK):
                determinant, names = closed_determinant(self.posed, {})
            factors = [
                written_out(each, names) for each in sp.Mul.make_args(determinant)
            ]
            value = sp.Mul(*(each for each in factors if not each.is_nonzero))
        except (NoClosedForm, ZeroDivisionError):
            value = Characteristic.of(self.reduced.problem)
        return self.witness.outgoing(value, sp.S.Zero, None)

    def _repr_latex_(self) -> str:
        return typeset([f"{latex(self.characteristic)} = 0"])
