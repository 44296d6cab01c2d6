"""Solving small algebraic equations, with a clear refusal when they do not determine."""

from collections.abc import Sequence

import sympy as sp

from ..errors import InputError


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
