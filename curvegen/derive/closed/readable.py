"""Regrouping a closed form so that people can read it."""

import math
from collections.abc import Callable, Sequence

import sympy as sp

from ..rational import Factors, Fraction, Fractions

Grouping = Callable[[sp.Expr], bool]


def regrouped(expression: sp.Expr, x: sp.Symbol, loads: set[sp.Symbol]) -> sp.Expr:
    """`expression` load by load, each part in the shortest form found."""
    fractions = Fractions([expression])
    numerator, denominator = fractions.of(expression)
    groupings: list[Grouping] = [
        lambda leaf: leaf.has(x) and leaf != x,
        lambda leaf: leaf.has(x),
        lambda leaf: bool(leaf.is_Function),
    ]
    return sp.Add(
        *(
            fractions.written(load)
            * _shortest(fractions, (part, denominator), groupings)
            for load, part in fractions.collected(numerator, loads.__contains__).items()
        )
    )


def _shortest(
    fractions: Fractions, fraction: Fraction, groupings: Sequence[Grouping]
) -> sp.Expr:
    """The fraction factored, or collected in one of `groupings`, or both."""
    numerator, denominator = fractions.cancelled(fraction)
    if not numerator:
        return sp.S.Zero
    constant, factors = fractions.factors(numerator)
    powers = [
        _collected(fractions, (factor, Factors()), groupings) ** n
        for factor, n in [*factors.items(), *((f, -n) for f, n in denominator.items())]
    ]
    forms = [sp.Mul(constant, *powers)]
    if denominator:
        forms.append(_collected(fractions, (numerator, denominator), groupings))
    return min(forms, key=_length)


def _collected(
    fractions: Fractions, fraction: Fraction, groupings: Sequence[Grouping]
) -> sp.Expr:
    numerator, denominator = fraction
    divisors = (fractions.written(f) ** -n for f, n in denominator.items())
    forms = [sp.Mul(fractions.written(numerator), *divisors)]
    for level, grouping in enumerate(groupings):
        parts = fractions.collected(numerator, grouping)
        if 1 < len(parts) < len(numerator):
            finer = groupings[level + 1 :]
            terms = [
                fractions.written(shape)
                * _shortest(fractions, (part, denominator), finer)
                for shape, part in parts.items()
            ]
            forms.append(_sum(terms))
            break
    return min(forms, key=_length)


def _length(expression: sp.Expr) -> int:
    parts = sp.preorder_traversal(expression)
    return sum(3 if part.is_Rational and part.q > 1 else 1 for part in parts)


def _sum(terms: list[sp.Expr]) -> sp.Expr:
    """The sum of `terms`, with any long factor that several share written once."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in terms:
        longest = max(sp.Mul.make_args(term), key=_length)
        groups.setdefault(longest, []).append(term)
    return common_factors_out([common_factors_out(group) for group in groups.values()])


def common_factors_out(terms: list[sp.Expr]) -> sp.Expr:
    """The sum of `terms`, with the factors that they all have in front."""
    if len(terms) < 2:
        return sp.Add(*terms)
    numbers, products = zip(*(term.as_coeff_Mul() for term in terms), strict=True)
    sign = -1 if all(number < 0 for number in numbers) else 1
    top, bottom = math.gcd(*(n.p for n in numbers)), math.lcm(*(n.q for n in numbers))
    common = [sp.Rational(sign * top, bottom)]
    powers = [product.as_powers_dict() for product in products]
    for base in powers[0]:
        exponents = [sp.S(each.get(base, 0)) for each in powers]
        if all(n.is_Rational and n * exponents[0] > 0 for n in exponents):
            common.append(base ** min(exponents, key=abs))
    inverses = [1 / each for each in common]
    return sp.Mul(*common, sp.Add(*(sp.Mul(term, *inverses) for term in terms)))
