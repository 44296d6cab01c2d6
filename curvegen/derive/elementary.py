"""The functions that generated code can evaluate, and their values in its arithmetic."""

import operator
from collections.abc import Mapping
from functools import reduce
from typing import Any, ClassVar

import sympy as sp

from ..errors import InputError
from ..runtime.rounding import Arithmetic

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan")
# Each sympy function, with the method of `Arithmetic` that computes it.
METHODS = {
    **{name: name for each in _CIRCULAR for name in (each, f"{each}h")},
    **{
        name: name.lower()
        for name in ("atan2", "exp", "log", "floor", "ceiling", "sign")
    },
    **{"Abs": "abs", "Min": "min", "Max": "max", "Largest": "max", "Equality": "equal"},
}
_STEPS = (sp.Heaviside, sp.SingularityFunction, sp.KroneckerDelta)
_OPERATORS = {
    **{
        sp.Add: operator.add,
        sp.Mul: operator.mul,
        sp.And: operator.and_,
        sp.Or: operator.or_,
    },
    **{sp.Lt: operator.lt, sp.Le: operator.le, sp.Gt: operator.gt, sp.Ge: operator.ge},
}


class Opaque(sp.Function):  # type: ignore[misc]
    """A function that has no formula, and that the kernel computes."""

    label: ClassVar[str]

    def value(self, *values: Any) -> Any:
        """Its value at mpmath numbers, to ten digits of its peak or better."""
        raise NotImplementedError

    def computed(self, math: Arithmetic, *arguments: Any) -> Any:
        raise NotImplementedError


def elementary(expression: Any, subject: str) -> Any:
    """`expression` with its steps as cases. What cannot be evaluated is refused."""
    expression = expression.replace(
        lambda term: isinstance(term, _STEPS), lambda term: term.rewrite(sp.Piecewise)
    )
    expression = expression.replace(sp.ITE, lambda a, b, c: (a & b) | (~a & c))
    kinds = (sp.Function, sp.Sum, sp.Product, sp.Integral, sp.Derivative, sp.Limit)
    parts = [
        p for p in expression.atoms(*kinds) if not isinstance(p, Opaque | sp.Piecewise)
    ]
    if others := sorted(
        {type(p).__name__ for p in parts if not p.is_Boolean} - {*METHODS}
    ):
        advice = "; ask for solution[sp.Integral(...)]" * (others[0] == "Integral")
        raise InputError(
            f"{subject} holds {others[0]}, which numpy cannot evaluate{advice}"
        )
    return expression


def value_in(math: Arithmetic, term: sp.Basic, values: Mapping[sp.Symbol, Any]) -> Any:
    """An elementary expression as a ball, from the balls of its symbols."""
    if term.is_Symbol:
        return math.number(values[term])
    if term.is_Rational:
        return math.number(term.p) / term.q if term.q > 1 else math.number(term.p)
    if term.is_Atom:
        constants = {sp.pi: math.pi, sp.E: math.exp(1), sp.I: math.i}
        return constants[term] if term in constants else math.number(float(term))
    if isinstance(term, sp.Piecewise):
        result = math.number(float("nan"))
        for case, condition in reversed(term.args):
            own = value_in(math, case, values)
            result = (
                own
                if condition == sp.true
                else math.where(value_in(math, condition, values), own, result)
            )
        return result
    parts = [value_in(math, each, values) for each in term.args]
    if isinstance(term, Opaque):
        return term.computed(math, *parts)
    if term.is_Pow:
        if term.exp.is_Rational and term.exp.q < 3:
            return (parts[0] if term.exp.q == 1 else math.sqrt(parts[0])) ** term.exp.p
        return math.power(*parts)
    if isinstance(term, sp.Not | sp.Ne):
        return ~(parts[0] if len(parts) == 1 else math.equal(*parts))
    if term.func in _OPERATORS:
        return reduce(_OPERATORS[term.func], parts)
    return getattr(math, METHODS[term.func.__name__])(*parts)
