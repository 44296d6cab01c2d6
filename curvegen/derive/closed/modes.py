"""Exponential polynomials: the functions that constant coefficients give rise to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ..rational import NoClosedForm

HIGHEST_POWER = 30


class Family(NamedTuple):
    """The characteristic roots `growth ± hyperbolic ± i·circular`."""

    growth: sp.Expr = sp.S.Zero
    hyperbolic: sp.Expr = sp.S.Zero
    circular: sp.Expr = sp.S.Zero

    def modes(self, multiplicity: int) -> list["Mode"]:
        return [
            Mode(self, power, sinh, sin)
            for power in range(multiplicity)
            for sinh in (False, True)[: 1 + (self.hyperbolic != 0)]
            for sin in (False, True)[: 1 + (self.circular != 0)]
        ]

    def polynomial(self, D: sp.Symbol) -> sp.Expr:
        """The monic polynomial that has these roots."""
        shifts = dict.fromkeys([self.hyperbolic, -self.hyperbolic])
        factors = [D - self.growth - shift for shift in shifts]
        if self.circular != 0:
            factors = [factor**2 + self.circular**2 for factor in factors]
        return sp.Mul(*factors)


class Mode(NamedTuple):
    """xⁿ · exp · (cosh or sinh) · (cos or sin), at the rates of a family."""

    family: Family
    power: int
    sinh: bool
    sin: bool

    def at(self, x: sp.Expr, backwards: bool = False) -> sp.Expr:
        """The value at `x`; if `backwards`, written in the positive distance -x."""
        sign = -1 if backwards else 1
        x = sign * x
        growth, hyperbolic, circular = (rate * x for rate in self.family)
        return sp.Mul(
            sign ** (self.power + self.sinh + self.sin),
            x**self.power,
            sp.exp(sign * growth),
            (sp.sinh if self.sinh else sp.cosh)(hyperbolic),
            (sp.sin if self.sin else sp.cos)(circular),
        )

    def derivative(self) -> Iterator[tuple["Mode", sp.Expr]]:
        growth, hyperbolic, circular = self.family
        yield self._replace(power=self.power - 1), sp.S(self.power)
        yield self, growth
        yield self._replace(sinh=not self.sinh), hyperbolic
        yield self._replace(sin=not self.sin), circular if self.sin else -circular


# A sum of modes, as the coefficient of each.
Combination = dict[Mode, sp.Expr]


def combined(terms: Iterable[tuple[Mode, sp.Expr]]) -> Combination:
    sums: defaultdict[Mode, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for mode, coefficient in terms:
        sums[mode] += coefficient
    return {mode: total for mode, total in sums.items() if total != 0}


def derivative(function: Combination, order: int = 1) -> Combination:
    for _ in range(order):
        function = combined(
            (new, coefficient * rate)
            for mode, coefficient in function.items()
            for new, rate in mode.derivative()
        )
    return function


def operated(operator: Sequence[sp.Expr], function: Combination) -> Combination:
    """Apply the polynomial in d/dx whose coefficients, rising, are `operator`."""
    terms: list[tuple[Mode, sp.Expr]] = []
    for coefficient in operator:
        terms += [(mode, coefficient * each) for mode, each in function.items()]
        function = derivative(function)
    return combined(terms)


def value(
    function: Combination, x: sp.Expr, order: int = 0, backwards: bool = False
) -> sp.Expr:
    """The derivative of that `order` at `x`."""
    terms = derivative(function, order).items()
    return sp.Add(*(size * mode.at(x, backwards) for mode, size in terms))


def as_combination(load: sp.Expr, x: sp.Symbol) -> Combination:
    """A load made of polynomials, sines and exponentials, as a sum of modes."""
    terms = []
    for power, growth, circular, size in _complex_terms(load, x):
        sign = -1 if circular.could_extract_minus_sign() else 1
        family = Family(sp.factor(growth), sp.S.Zero, sp.factor(sign * circular))
        terms.append((Mode(family, power, False, False), size))
        if circular != 0:
            terms.append((Mode(family, power, False, True), sign * sp.I * size))
    return combined((mode, sp.expand(size)) for mode, size in combined(terms).items())


def _complex_terms(
    load: sp.Expr, x: sp.Symbol
) -> list[tuple[int, sp.Expr, sp.Expr, sp.Expr]]:
    """The terms c·xⁿ·exp((a + ib)x) of `load`, each as (n, a, b, c)."""
    zero, one = sp.S.Zero, sp.S.One
    if not load.has(x):
        return [(0, zero, zero, load)]
    if load == x:
        return [(1, zero, zero, one)]
    if load.is_Add:
        return [term for each in load.args for term in _complex_terms(each, x)]
    if load.is_Pow and load.exp.is_Integer and load.exp > HIGHEST_POWER:
        raise NoClosedForm(f"a load has a power over {HIGHEST_POWER}")
    if load.is_Mul or (load.is_Pow and load.exp.is_Integer and load.exp > 0):
        product = {(0, zero, zero): one}
        for factor in load.args if load.is_Mul else [load.base] * load.exp:
            earlier, product = product, defaultdict(lambda: zero)
            for n, a, b, c in _complex_terms(factor, x):
                for (m, p, q), size in earlier.items():
                    product[m + n, p + a, q + b] += size * c
        return [(*key, size) for key, size in product.items()]
    if load.is_Pow and not load.base.has(x):
        return _complex_terms(sp.exp(load.exp * sp.log(load.base), evaluate=False), x)
    if load.func in (sp.exp, sp.sinh, sp.cosh, sp.sin, sp.cos):
        rate, phase = load.args[0].diff(x), load.args[0].subs(x, 0)
        if not rate.has(x):
            if load.func is sp.exp:
                return [(0, rate, zero, sp.exp(phase))]
            # f(phase + t) = f(phase)·even(t) + f'(phase)·odd(t)
            even, odd = load.subs(x, 0) / 2, load.fdiff().subs(x, 0) / 2
            if load.func in (sp.sinh, sp.cosh):
                return [(0, s * rate, zero, even + s * odd) for s in (1, -1)]
            return [(0, zero, s * rate, even - s * sp.I * odd) for s in (1, -1)]
    raise NoClosedForm("a load is not made of polynomials, sines and exponentials")
