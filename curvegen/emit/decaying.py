"""The decaying form of a formula: the same value, with no exponential that overflows.

Numerator and denominator are multiplied out into exponentials, where growing terms
cancel exactly, and both are divided by the largest exponential of the denominator.
"""

from collections import defaultdict

import sympy as sp
from sympy.polys.rings import PolyElement

from ..derive import is_zero
from ..derive.closed.readable import common_factors_out
from ..derive.rational import Factors, Fractions

HYPERBOLIC = (sp.exp, sp.sinh, sp.cosh)
_RATIOS = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.tanh: lambda z: sp.sinh(z) / sp.cosh(z),
    sp.coth: lambda z: sp.cosh(z) / sp.sinh(z),
    sp.sech: lambda z: 1 / sp.cosh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
}

# A sum of exponentials, as the coefficient of each exponent.
_Sum = dict[sp.Expr, PolyElement]


class Largest(sp.Function):  # type: ignore[misc]
    """The argument with the largest real part."""


def in_sines(expression: sp.Expr) -> sp.Expr:
    """`expression` with tangents and their kin as ratios."""
    for function, ratio in _RATIOS.items():
        expression = expression.replace(function, ratio)
    return expression


def decaying(formula: sp.Expr) -> sp.Expr:
    """`formula`, exactly, with sinh, cosh and exp in decaying form.

    A sine of what may be imaginary is one of them too.
    """
    if isinstance(formula, sp.Piecewise):
        return sp.Piecewise(*((decaying(case), when) for case, when in formula.args))
    unit, formula = sp.Dummy("i"), in_sines(formula)
    waves = [w for w in formula.atoms(sp.sin, sp.cos) if _may_be_imaginary(w.args[0])]
    formula = formula.xreplace(
        {
            w: (
                sp.sinh(unit * w.args[0]) / unit
                if w.func is sp.sin
                else sp.cosh(unit * w.args[0])
            )
            for w in waves
        }
    )
    return (
        _decaying(formula).xreplace({unit: sp.I})
        if formula.has(*HYPERBOLIC)
        else formula
    )


def _may_be_imaginary(value: sp.Expr) -> bool:
    return any(
        not power.exp.is_Integer and not power.base.is_nonnegative
        for power in value.atoms(sp.Pow)
    )


def _decaying(formula: sp.Expr) -> sp.Expr:
    fractions = Fractions([formula])
    numerator, denominator = fractions.of(formula)
    divisors, scale = [], sp.S.Zero
    for factor, power in denominator.items():
        terms = _exponentials(fractions, factor)
        largest = _largest(list(terms))
        divisors.append(_written(fractions, terms, largest) ** -power)
        scale += power * largest
    top = _written(fractions, _exponentials(fractions, numerator), scale)
    return sp.Mul(top, *divisors)


def _exponentials(fractions: Fractions, polynomial: PolyElement) -> _Sum:
    total: _Sum = defaultdict(lambda: fractions.ring.zero)
    parts = fractions.collected(polynomial, lambda leaf: leaf.func in HYPERBOLIC)
    for product, coefficient in parts.items():
        weights = {sp.S.Zero: sp.QQ.one}
        for leaf, power in zip(fractions.leaves, product.degrees(), strict=True):
            for _ in range(power):
                weights = _times(weights, leaf)
        for exponent, weight in weights.items():
            total[exponent] += coefficient * weight
    return {e: c for e, c in total.items() if not is_zero(fractions.written(c))}


def _times(
    weights: dict[sp.Expr, sp.Rational], leaf: sp.Expr
) -> dict[sp.Expr, sp.Rational]:
    half = sp.QQ(1, 2)
    up, down = {sp.exp: (1, 0), sp.cosh: (half, half), sp.sinh: (half, -half)}[
        leaf.func
    ]
    argument = sp.expand_mul(leaf.args[0])
    product: dict[sp.Expr, sp.Rational] = defaultdict(lambda: sp.QQ.zero)
    for exponent, weight in weights.items():
        product[exponent + argument] += weight * up
        product[exponent - argument] += weight * down
    return {exponent: weight for exponent, weight in product.items() if weight}


def _largest(exponents: list[sp.Expr]) -> sp.Expr:
    """The largest exponent: chosen now if the signs tell, and otherwise when run."""
    contenders = [
        each
        for each in exponents
        if not any(
            other != each and (other - each).is_nonnegative for other in exponents
        )
    ]
    return Largest(*contenders) if contenders[1:] else contenders[0]


def _written(fractions: Fractions, terms: _Sum, scale: sp.Expr) -> sp.Expr:
    return common_factors_out(
        [
            fractions.expression((coefficient, Factors()))
            * sp.exp(sp.factor_terms(exponent - scale))
            for exponent, coefficient in terms.items()
        ]
    )
