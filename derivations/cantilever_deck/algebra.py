"""Small pieces of algebra that the steps of the derivation share."""

from collections.abc import Iterable, Sequence

import sympy as sp

from curvegen.derive import Equation, Worksheet
from curvegen.errors import InputError


def current(sheet: Worksheet, equations: Iterable[Equation]) -> list[Equation]:
    """The worksheet's versions of `equations`, which may have been altered."""
    return [sheet.equations[each.name] for each in equations]


def solved(
    residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]
) -> dict[sp.Expr, sp.Expr]:
    """The one solution of linear equations."""
    found = sp.linsolve(residuals, unknowns)
    if not found or found.has(*unknowns):
        raise InputError(f"the equations do not determine {tuple(unknowns)}")
    return dict(zip(unknowns, *found, strict=True))


def isolated(residual: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """`unknown`, from an equation whose numerator is linear in it."""
    symbol = sp.Dummy()
    top = sp.numer(sp.together(residual.xreplace({unknown: symbol})))
    slope = top.diff(symbol)
    if slope == 0 or slope.has(symbol):
        raise InputError(f"{residual} = 0 is not linear in {unknown}")
    return sp.factor(-top.subs(symbol, 0) / slope)


class Relations:
    """Polynomial equations among symbols that stand for roots or transcendentals."""

    def __init__(
        self, residuals: Sequence[sp.Expr], symbols: Sequence[sp.Symbol]
    ) -> None:
        self._basis = sp.groebner(
            residuals, *symbols, order="grevlex", field=True
        ).exprs
        self._symbols = symbols

    def reduced(self, expression: sp.Expr) -> sp.Expr:
        """An equal expression, which is 0 or a constant if the relations make it so."""
        top, bottom = (
            sp.reduced(side, self._basis, *self._symbols, order="grevlex", field=True)[
                1
            ]
            for side in sp.fraction(sp.together(expression))
        )
        return sp.cancel(top / bottom)
