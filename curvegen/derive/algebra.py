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


def linear_root(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """Where `expression` is zero, as it comes; None unless it is linear in `symbol`."""
    slope = expression.diff(symbol)
    if slope == 0 or slope.has(symbol):
        return None
    return -expression.xreplace({symbol: sp.S.Zero}) / slope


def isolated(residual: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """`unknown`, from an equation whose numerator is linear in it."""
    symbol = sp.Dummy()
    top = sp.numer(sp.together(residual.xreplace({unknown: symbol})))
    if (root := linear_root(top, symbol)) is None:
        raise InputError(f"{residual} = 0 is not linear in {unknown}")
    return sp.factor(root)


def each_factored(matrix: sp.Matrix) -> sp.Matrix:
    return matrix.applyfunc(sp.factor)


def left_divided(lhs: sp.Matrix, rhs: sp.Matrix) -> sp.Matrix:
    """lhs⁻¹·rhs, in lowest terms."""
    left, right = lhs.to_DM().unify(rhs.to_DM())
    return each_factored(left.to_field().lu_solve(right.to_field()).to_Matrix())
