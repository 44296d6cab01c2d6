"""The decaying form of a formula: the same value, with no exponential that overflows.

Numerator and denominator are multiplied out into exponentials, where growing terms
cancel exactly, and both are divided by the largest exponential of the denominator.
"""

from collections import defaultdict

import sympy as sp
from sympy.polys.rings import PolyElement

from ..derive import is_zero
from ..derive.rational import Factors, Fractions
from ..derive.readable import common_factors_out
from .scaling import HYPERBOLIC

# A sum of exponentials, as the coefficient of each exponent.
_Sum = dict[sp.Expr, PolyElement]


def decaying(formula: sp.Expr) -> sp.Expr:
    """`formula`, exactly, with sinh, cosh and exp in decaying form."""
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
    return sp.Max(*contenders, evaluate=False) if contenders[1:] else contenders[0]


def _written(fractions: Fractions, terms: _Sum, scale: sp.Expr) -> sp.Expr:
    return common_factors_out(
        [
            fractions.expression((coefficient, Factors()))
            * sp.exp(sp.factor_terms(exponent - scale))
            for exponent, coefficient in terms.items()
        ]
    )
