"""Reducing a formula by the relations between its roots."""

from collections.abc import Sequence

import sympy as sp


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
