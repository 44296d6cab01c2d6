"""Derived formulas as functions of mpmath numbers, for measurements and audits."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import sympy as sp

Values = dict[Any, Any]  # by symbol


def compiled(formulas: Mapping[Any, sp.Expr]) -> Callable[[Values], Values]:
    """A function that works through `formulas`, given the other symbols' values.

    A formula may use those before it, except inside sin, cos, sinh or cosh.
    """
    everything = sp.Tuple(*formulas.values())
    given = sorted(everything.free_symbols - set(formulas), key=str)
    # Sines are slow in mpmath, so each is taken once.
    waves = sorted(everything.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh), key=str)
    plain = dict(zip([*given, *waves, *formulas], sp.numbered_symbols(), strict=False))
    steps = [(plain[wave], wave.func(wave.args[0].xreplace(plain))) for wave in waves]
    steps += zip(map(plain.get, formulas), everything.xreplace(plain), strict=True)
    function = sp.lambdify(
        [plain[symbol] for symbol in given],
        [plain[key] for key in formulas],
        "mpmath",
        cse=lambda results: (steps, results),
        docstring_limit=0,
    )

    def evaluate(values: Values) -> Values:
        results = function(*(values[symbol] for symbol in given))
        return dict(zip(formulas, results, strict=True))

    return evaluate


def evaluated(expression: sp.Basic, values: Values) -> Any:
    """One formula, or a tuple of them, which is compiled at its first use."""
    return _compiled_alone(expression)(values)["value"]


@cache
def _compiled_alone(expression: sp.Basic) -> Callable[[Values], Values]:
    return compiled({"value": expression})
