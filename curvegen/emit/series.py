"""The series of a formula near a limit, where its closed form cancels to 0/0.

Numerator and denominator are expanded apart, in exact arithmetic, so the orders that
cancel are never computed in floats. How far the series reaches and where it stops
follow from its coefficients alone, and so are the same on every machine.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy.polys.ring_series import rs_mul, rs_trunc
from sympy.polys.rings import PolyElement

from ..derive.rational import Factors, Fraction, Fractions, reduced
from ..derive.readable import common_factors_out
from .scaling import HYPERBOLIC

REACHES = tuple(sp.Rational(1, n) for n in (16, 8, 4, 2, 1))
_ROUNDING = sp.Rational(1, 2**53)
# The estimates below are rough, so they aim this far inside the tolerance.
_MARGIN = 100
_HIGHEST_ORDER = 40
# Orders can be missing: a beam on an elastic foundation has only every fourth.
_GAP = 4
# A longer series takes minutes to find and to print.
_MOST_TERMS = 4000
_T = sp.Dummy("t", positive=True)  # Multiplies each offset, to count the order.
_ENTIRE = (*HYPERBOLIC, sp.sin, sp.cos)


@dataclass(frozen=True)
class Series:
    """`formula` holds while every offset from the limit is smaller than `reach`."""

    formula: sp.Expr
    reach: sp.Rational


class NoSeriesError(Exception):
    """The formula has a root or the like at the limit, or its series is too long."""


def series(
    formula: sp.Expr,
    offsets: Collection[sp.Symbol],
    fractions: Collection[sp.Symbol],
    tolerance: float,
) -> Series | None:
    """The series for small `offsets`, or None if nothing cancels or vanishes there.

    The symbols of `fractions` lie between 0 and 1.
    """
    target = sp.Rational(str(tolerance)) / _MARGIN
    order = 3 * _GAP
    while True:
        expansion = _Expansion(formula, offsets, fractions, order)
        if not expansion.is_needed():
            return None
        reach = expansion.reach(target)
        if expansion.has_converged(reach, target) or order >= _HIGHEST_ORDER:
            return Series(expansion.formula(reach, target), reach)
        order += _GAP


@dataclass(frozen=True)
class _Part:
    """The terms that one product of parameters multiplies: closed, and expanded.

    Each part is cut off on its own, because its parameters may be of any size.
    """

    parameters: PolyElement
    closed: dict[int, sp.Rational]  # The size of the terms of each order.
    expanded: dict[int, sp.Rational]
    series: PolyElement

    def relative(
        self, sizes: Mapping[int, sp.Rational], at: sp.Rational
    ) -> sp.Rational:
        """The sum of `sizes` at the offset `at`, over the leading term there."""
        lead = min(self.expanded)
        total = sum(size * at ** (order - lead) for order, size in sizes.items())
        return total / self.expanded[lead]

    def last_order(self, reach: sp.Rational, target: sp.Rational) -> int:
        sizes = self.expanded.items()
        return max(n for n, size in sizes if self.relative({n: size}, reach) > target)


class _Expansion:
    """A formula's numerator and the factors of its denominator, up to one order."""

    def __init__(
        self,
        formula: sp.Expr,
        offsets: Collection[sp.Symbol],
        fractions: Collection[sp.Symbol],
        order: int,
    ) -> None:
        self._offsets, self._fractions = offsets, fractions
        graded = formula.xreplace({offset: _T * offset for offset in offsets})
        plain = Fractions([graded])
        explicit = _explicit_order(plain, plain.of(graded))
        self._order = order + explicit
        taylor = {
            leaf: _taylor(leaf, self._order)
            for leaf in plain.leaves
            if leaf.has(_T) and leaf != _T
        }
        self._field = field = Fractions([graded, _T, *taylor.values()])
        self._grade = field.of(_T)[0]
        self._taylor = {leaf: self._polynomial(value) for leaf, value in taylor.items()}
        self._numerator, self._denominator = field.of(graded)
        self._parts = {
            polynomial: list(self._split(polynomial))
            for polynomial in [self._numerator, *self._denominator]
            if polynomial is self._numerator or field.written(polynomial).has(*taylor)
        }
        if sum(len(part.series) for part in self._all_parts()) > _MOST_TERMS:
            raise NoSeriesError(f"the series has over {_MOST_TERMS} terms")

    def _polynomial(self, value: sp.Expr) -> PolyElement:
        numerator, denominator = self._field.of(value)
        if denominator:
            raise NoSeriesError("the series is not a polynomial")
        return numerator

    def _split(self, polynomial: PolyElement) -> Iterator[_Part]:
        inner = {_T, *self._offsets, *self._fractions}

        def is_parameter(leaf: sp.Expr) -> bool:
            return not (leaf.is_Function or leaf.is_number or leaf.has(*inner))

        for parameters, part in self._field.collected(polynomial, is_parameter).items():
            expanded = self._expanded(part)
            if expanded:
                yield _Part(
                    parameters, self._sizes(part), self._sizes(expanded), expanded
                )

    def _expanded(self, polynomial: PolyElement) -> PolyElement:
        """Replace one function after another by its series, as in Horner's rule."""
        for leaf, taylor in self._taylor.items():
            generator = self._field.of(leaf)[0]
            total = self._field.ring.zero
            for power in range(max(polynomial.degree(generator), 0), -1, -1):
                total = rs_mul(total, taylor, self._grade, self._order + 1)
                total += polynomial.coeff_wrt(generator, power)
                if len(total) > _MOST_TERMS:
                    raise NoSeriesError(f"the series has over {_MOST_TERMS} terms")
            polynomial = total
        return self._field.canonical(polynomial)

    def _sizes(self, polynomial: PolyElement) -> dict[int, sp.Rational]:
        index = self._field.leaves.index(_T)
        sizes: dict[int, sp.Rational] = {}
        for monomial, coefficient in polynomial.items():
            sizes[monomial[index]] = sizes.get(monomial[index], 0) + abs(coefficient)
        return {order: sp.QQ.to_sympy(size) for order, size in sizes.items()}

    def _all_parts(self) -> list[_Part]:
        return [part for parts in self._parts.values() for part in parts]

    def is_needed(self) -> bool:
        vanishes = any(min(p.expanded) > min(p.closed) for p in self._all_parts())
        return vanishes or not self._parts[self._numerator] and bool(self._numerator)

    def reach(self, target: sp.Rational) -> sp.Rational:
        """The smallest offset at which the closed form keeps enough digits."""
        converges_everywhere = all(leaf.func in _ENTIRE for leaf in self._taylor)
        reaches = REACHES if converges_everywhere else REACHES[:3]
        for reach in reaches:
            losses = (part.relative(part.closed, reach) for part in self._all_parts())
            if max(losses, default=0) * _ROUNDING <= target:
                return reach
        return reaches[-1]

    def has_converged(self, reach: sp.Rational, target: sp.Rational) -> bool:
        lasts = (part.last_order(reach, target) for part in self._all_parts())
        return all(self._parts.values()) and max(lasts) + _GAP <= self._order

    def formula(self, reach: sp.Rational, target: sp.Rational) -> sp.Expr:
        field = self._field

        def cut(polynomial: PolyElement) -> Fraction:
            if polynomial in self._parts:
                terms = (
                    part.parameters
                    * rs_trunc(
                        part.series, self._grade, part.last_order(reach, target) + 1
                    )
                    for part in self._parts[polynomial]
                )
                polynomial = sum(terms, field.ring.zero)
            return polynomial.subs(self._grade, 1), Factors()

        divisors = [field.reciprocal(cut(f)) for f in self._denominator.elements()]
        numerator, denominator = reduced(field.times([cut(self._numerator), *divisors]))
        powers = (field.written(f) ** -n for f, n in denominator.items())
        return sp.Mul(self._by_order(numerator), *powers)

    def _by_order(self, polynomial: PolyElement) -> sp.Expr:
        field = self._field
        outer = field.collected(polynomial, lambda leaf: leaf not in self._fractions)
        terms = (
            sp.Mul(
                field.written(monomial), *field.written(shape).as_content_primitive()
            )
            for monomial, shape in outer.items()
        )
        return common_factors_out(list(terms))


def _explicit_order(field: Fractions, fraction: Fraction) -> int:
    if _T not in field.leaves:
        return 0
    grade = field.of(_T)[0]
    return int(max(0, *(each.degree(grade) for each in [fraction[0], *fraction[1]])))


@lru_cache
def _taylor(leaf: sp.Expr, order: int) -> sp.Expr:
    step = _T
    if leaf.func in _ENTIRE and not (slope := leaf.args[0].diff(_T)).has(_T):
        # Differentiating f(c + t) is much quicker than differentiating the leaf.
        step, leaf = slope * _T, leaf.func(leaf.args[0].xreplace({_T: sp.S.Zero}) + _T)
    terms = []
    for n in range(order + 1):
        value = leaf.xreplace({_T: sp.S.Zero})
        if value.has(sp.zoo, sp.nan, sp.oo, sp.Derivative, sp.DiracDelta):
            raise NoSeriesError("there is no power series")
        terms.append(value * step**n / sp.factorial(n))
        leaf = leaf.diff(_T)
    return sp.Add(*terms)
