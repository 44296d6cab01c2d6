"""Rational functions of symbols, sines and exponentials, without a multivariate gcd.

Whatever is not a sum, a product or a whole power is a generator of a polynomial ring.
Denominators stay factored, so that cancelling is trial division.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import sympy as sp
from sympy.polys.rings import PolyElement, ring

Factors = Counter[PolyElement]
Fraction = tuple[PolyElement, Factors]

# Factoring a longer polynomial takes too long, and rarely finds anything.
_MOST_TERMS_FACTORED = 80
_PARTNERS = {sp.cos: (sp.sin, -1), sp.cosh: (sp.sinh, 1)}  # even² = 1 ± odd²


class Fractions:
    """The fractions that can be built from the parts of `expressions`."""

    def __init__(self, expressions: Iterable[sp.Expr]) -> None:
        leaves: set[sp.Expr] = set()
        visit: Callable[[sp.Expr], None]

        @cache
        def visit(term: sp.Expr) -> None:
            if term.is_Add or term.is_Mul:
                for argument in term.args:
                    visit(argument)
            elif not term.is_Rational:
                base, exponent = _as_power(term)
                leaves.add(term) if exponent == 1 else visit(base)

        for expression in expressions:
            visit(sp.S(expression))
        self.leaves = sorted(leaves, key=sp.default_sort_key)
        self.ring, *generators = ring([sp.Dummy() for _ in self.leaves], sp.QQ)
        self._generators = dict(zip(self.leaves, generators, strict=True))
        self._squares = list(self._pythagorean_pairs())
        self.of = cache(self._convert)
        self._factored = cache(self._factor)

    def _pythagorean_pairs(self) -> Iterator[list[tuple[PolyElement, PolyElement]]]:
        """For each angle, its two ways to trade one square for the other."""
        for leaf, even in self._generators.items():
            if leaf.func in _PARTNERS:
                partner, sign = _PARTNERS[leaf.func]
                if odd := self._generators.get(partner(*leaf.args)):
                    yield [(even, 1 + sign * odd**2), (odd, sign * (even**2 - 1))]

    def _convert(self, term: sp.Expr) -> Fraction:
        if term.is_Rational:
            return self.ring(sp.QQ(term.p, term.q)), Factors()
        if term.is_Add:
            numerators, common = self.over_one_denominator(map(self.of, term.args))
            return sum(numerators, self.ring.zero), common
        if term.is_Mul:
            numerator, denominator = self.ring.one, Factors()
            for top, bottom in map(self.of, term.args):
                numerator, denominator = numerator * top, denominator + bottom
            return numerator, denominator
        base, exponent = _as_power(term)
        if exponent == 1:
            return self._generators[term], Factors()
        numerator, denominator = self.of(base)
        if exponent < 0:
            numerator, denominator = self.divided(self.product(denominator), numerator)
        n = abs(exponent)
        return numerator**n, Factors({f: k * n for f, k in denominator.items()})

    def over_one_denominator(
        self, fractions: Iterable[Fraction]
    ) -> tuple[list[PolyElement], Factors]:
        """The numerators of `fractions` over their least common denominator."""
        fractions = list(fractions)
        common = Factors()
        for _, denominator in fractions:
            common |= denominator
        return [top * self.product(common - low) for top, low in fractions], common

    def product(self, factors: Factors) -> PolyElement:
        return math.prod((f**n for f, n in factors.items()), start=self.ring.one)

    def divided(self, numerator: PolyElement, divisor: PolyElement) -> Fraction:
        constant, factors = self._factored(self._shortest(divisor))
        return numerator.quo_ground(constant), factors

    def _factor(self, polynomial: PolyElement) -> tuple[sp.Rational, Factors]:
        if not polynomial:
            raise ZeroDivisionError
        lowest = tuple(map(min, zip(*polynomial.monoms(), strict=True)))
        factors = +Factors(dict(zip(self.ring.gens, lowest, strict=True)))
        rest = polynomial.quo_term((lowest, sp.QQ.one))
        if 1 < len(rest) <= _MOST_TERMS_FACTORED:
            used = [
                s for s, n in zip(self.ring.symbols, rest.degrees(), strict=True) if n
            ]
            found = rest.set_ring(self.ring.clone(symbols=tuple(used))).factor_list()[1]
            parts = [(part.set_ring(self.ring), n) for part, n in found]
        else:
            parts = [(rest, 1)] * (len(rest) > 1)
        for part, n in parts:
            part = part.monic().clear_denoms()[1]
            factors[part] += n
        return polynomial.LC / self.product(factors).LC, factors

    def _shortest(self, polynomial: PolyElement) -> PolyElement:
        """Use sin² + cos² = 1 and cosh² - sinh² = 1 wherever that saves terms."""
        forms = [polynomial, polynomial]
        for trades in self._squares:
            forms = [_traded(f, *t) for f, t in zip(forms, trades, strict=True)]
        best = min([*forms, polynomial], key=len)
        for trades in self._squares:
            best = min([best, *(_traded(best, *trade) for trade in trades)], key=len)
        return best

    def cancelled(self, fraction: Fraction) -> Fraction:
        numerator, denominator = self._shortest(fraction[0]), fraction[1].copy()
        if not numerator:
            return numerator, Factors()
        for factor in list(denominator):
            while denominator[factor] and (ratio := self._quotient(numerator, factor)):
                numerator = self._shortest(ratio)
                denominator[factor] -= 1
        return numerator, +denominator

    def _quotient(self, numerator: PolyElement, factor: PolyElement) -> PolyElement:
        """`numerator / factor` if that is a polynomial, and otherwise zero."""
        traded = numerator
        for trades in self._squares:
            # Keep the squares of whichever function the factor is written in.
            traded = _traded(traded, *min(trades, key=lambda t: factor.degree(t[0])))
        for form in dict.fromkeys([numerator, traded]):
            if quotient := _exact_quotient(form, factor):
                return quotient
        return self.ring.zero

    def expression(self, fraction: Fraction) -> sp.Expr:
        """`fraction` in lowest terms, and factored."""
        numerator, denominator = self.cancelled(fraction)
        if not numerator:
            return sp.S.Zero
        constant, factors = self._factored(numerator)
        powers = [self.written(f) ** n for f, n in factors.items()]
        powers += [self.written(f) ** -n for f, n in denominator.items()]
        return sp.Mul(sp.QQ.to_sympy(constant), *powers)

    def written(self, polynomial: PolyElement) -> sp.Expr:
        return polynomial.as_expr(*self.leaves)

    def collected(
        self, polynomial: PolyElement, wanted: Callable[[sp.Expr], bool]
    ) -> dict[PolyElement, PolyElement]:
        """The coefficient of each product of the leaves that are `wanted`."""
        mask = [wanted(leaf) for leaf in self.leaves]
        groups: dict[tuple[int, ...], PolyElement] = {}
        for monomial, coefficient in polynomial.terms():
            key = tuple(n * keep for n, keep in zip(monomial, mask, strict=True))
            rest = self.ring.monomial_ldiv(monomial, key)
            groups.setdefault(key, self.ring.zero)[rest] = coefficient
        return {self.ring({key: 1}): group for key, group in groups.items()}


def _as_power(term: sp.Expr) -> tuple[sp.Expr, int]:
    if term.is_Pow and term.exp.is_Integer:
        return term.base, int(term.exp)
    if term.func is sp.exp:
        multiple, rest = term.exp.as_coeff_Mul()
        if multiple.is_Integer and rest != 1:
            return sp.exp(rest), int(multiple)
    return term, 1


def _traded(
    polynomial: PolyElement, old: PolyElement, square: PolyElement
) -> PolyElement:
    """`polynomial` with `old`² replaced by `square`."""
    if polynomial.degree(old) < 2:
        return polynomial
    terms = (
        polynomial.coeff_wrt(old, n) * old ** (n % 2) * square ** (n // 2)
        for n in range(polynomial.degree(old) + 1)
    )
    return sum(terms, polynomial.ring.zero)


def _exact_quotient(dividend: PolyElement, divisor: PolyElement) -> PolyElement:
    """Long division that gives up, with zero, at the first sign of a remainder."""
    polynomials = dividend.ring
    quotient, rest = polynomials.zero, dividend.copy()
    leading, coefficient = divisor.LT
    while rest:
        top = rest.leading_expv()
        monomial = polynomials.monomial_div(top, leading)
        if monomial is None:
            return polynomials.zero
        ratio = quotient[monomial] = rest[top] / coefficient
        rest = rest._iadd_poly_monom(divisor, (monomial, -ratio))
    return quotient


def factored(expression: sp.Expr) -> sp.Expr:
    """`expression` as one factored fraction."""
    fractions = Fractions([expression])
    return fractions.expression(fractions.of(sp.S(expression)))


def regrouped(expression: sp.Expr, x: sp.Symbol, loads: set[sp.Symbol]) -> sp.Expr:
    """`expression` for people to read: load by load, in the shortest form found."""
    fractions = Fractions([expression])
    numerator, denominator = fractions.of(expression)
    by_load = fractions.collected(numerator, loads.__contains__)
    return sp.Add(
        *(
            fractions.written(load) * _shortest_form(fractions, (part, denominator), x)
            for load, part in by_load.items()
        )
    )


def _shortest_form(fractions: Fractions, fraction: Fraction, x: sp.Symbol) -> sp.Expr:
    numerator, denominator = fraction = fractions.cancelled(fraction)
    forms = [fractions.expression(fraction)]
    groupings: list[Callable[[sp.Expr], bool]] = [
        lambda leaf: leaf.has(x) and leaf != x,
        lambda leaf: leaf.has(x),
    ]
    for wanted in groupings:
        terms = [
            fractions.written(shape) * fractions.expression((part, denominator))
            for shape, part in fractions.collected(numerator, wanted).items()
        ]
        forms.append(_common_factors_out(terms))
    return min(forms, key=sp.count_ops)


def _common_factors_out(terms: list[sp.Expr]) -> sp.Expr:
    """The sum of `terms`, with those that share a divisor written over it once."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in terms:
        divisors = sp.Mul.make_args(sp.denom(term))
        key = sp.Mul(*(each for each in divisors if each.has(sp.Function)))
        groups.setdefault(key, []).append(term)
    return _factor_out([_factor_out(group) for group in groups.values()])


def _factor_out(terms: list[sp.Expr]) -> sp.Expr:
    if len(terms) < 2:
        return sp.Add(*terms)
    numbers, products = zip(*(term.as_coeff_Mul() for term in terms), strict=True)
    powers = [product.as_powers_dict() for product in products]
    common = [
        sp.Rational(
            math.gcd(*(n.p for n in numbers)), math.lcm(*(n.q for n in numbers))
        )
    ]
    for base in powers[0]:
        exponents = [sp.S(each.get(base, 0)) for each in powers]
        if all(n.is_Rational and n * exponents[0] > 0 for n in exponents):
            common.append(base ** min(exponents, key=abs))
    inverses = [1 / each for each in common]
    return sp.Mul(*common, sp.Add(*(sp.Mul(term, *inverses) for term in terms)))
