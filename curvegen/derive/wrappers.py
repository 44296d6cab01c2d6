"""Two stand-ins for symbols, which keep sympy from drawing a wrong conclusion."""

from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar

import sympy as sp


class _StandIn(sp.Expr):  # type: ignore[misc]
    """Prints, in every language, as what it stands for."""

    is_commutative = True

    @property
    def shown(self) -> sp.Expr:
        raise NotImplementedError

    def sort_key(self, order: Any = None) -> Any:
        return self.shown.sort_key(order)

    def _sympystr(self, printer: Any) -> str:
        return str(printer.parenthesize(self.shown, 999))

    _pythoncode = _numpycode = _mpmathcode = _lambdacode = _sympystr

    def _latex(self, printer: Any) -> str:
        return str(printer.parenthesize(self.shown, 999))

    def _pretty(self, printer: Any) -> Any:
        return printer._print(self.shown)


class Expanded(Exception):
    """sympy was asked for a series in a named root, which only a bare symbol allows."""


class Named(_StandIn):
    """A named root with its value, so that `diff` and `subs` reach inside the name."""

    symbol: ClassVar[sp.Symbol]
    definition: ClassVar[sp.Expr]

    def __new__(cls, symbol: sp.Expr, value: sp.Expr) -> Any:
        if symbol != cls.symbol:
            return symbol
        if value.is_number and value != cls.definition:
            return value
        return super().__new__(cls, symbol, value)

    @property
    def shown(self) -> sp.Expr:
        symbol, value = self.args
        return symbol if value == self.definition else value

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        symbol, value = self.args
        if by == symbol:
            return sp.S.One
        return self * sp.factor_terms(sp.together(value.diff(by) / value))

    def _eval_nseries(self, by: sp.Symbol, *order: Any, **options: Any) -> sp.Expr:
        raise Expanded

    def _eval_as_leading_term(self, by: sp.Symbol, **options: Any) -> sp.Expr:
        raise sp.PoleError  # `limit` then takes its general way, which substitutes.

    def _eval_is_positive(self) -> bool | None:
        return self.shown.is_positive  # type: ignore[no-any-return]

    def _eval_is_real(self) -> bool | None:
        return self.shown.is_real  # type: ignore[no-any-return]


@cache
def named(symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    kind = type("Named", (Named,), {"symbol": symbol, "definition": value})
    return kind(symbol, value)


def unnamed(expression: Any) -> Any:
    """`expression` with each `Named` as its symbol, or as its value if that changed."""
    return expression.xreplace({each: each.shown for each in expression.atoms(Named)})


class Unsigned(_StandIn):
    """A symbol without its declared sign, which a range of the domain has replaced."""

    is_real = True

    def __new__(cls, value: sp.Expr) -> Any:
        return value if value.is_number else super().__new__(cls, value)

    @property
    def shown(self) -> sp.Expr:
        return self.args[0]

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        return self.shown.diff(by)


def sign_free(domain: Mapping[sp.Expr, Any]) -> dict[sp.Symbol, sp.Symbol]:
    """A twin of no sign for each symbol whose range goes against its sign."""
    twins = {}
    for symbol, bounds in domain.items():
        if isinstance(symbol, sp.Symbol) and isinstance(bounds, tuple | list):
            ends = [sp.S(e) for e in bounds if isinstance(e, int | float | sp.Expr)]
            if (symbol.is_nonnegative and any(end.is_negative for end in ends)) or (
                symbol.is_nonpositive and any(end.is_positive for end in ends)
            ):
                twins[symbol] = sp.Symbol(
                    symbol.name, real=True, integer=symbol.is_integer
                )
    return twins


def with_twins(expression: Any, twins: Mapping[sp.Symbol, sp.Symbol]) -> Any:
    """`expression` in the sign-free twins, whether it has the symbols bare or wrapped."""
    expression = expression.xreplace(twins)
    return expression.xreplace({u: u.shown for u in expression.atoms(Unsigned)})
