"""Linear recurrences with constant coefficients, by the algebra of the shift.

A sequence is an undefined function of an integer symbol, as in
`y(k - 1) - 2*c*y(k) + y(k + 1) = f(k)`. Putting `y(k) = E**k` turns the left side
into a polynomial in the shift E and 1/E, whose roots give the free solutions.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from ..errors import InputError
from .exact import is_zero


@dataclass(frozen=True)
class Recurrence:
    """The sum of `coefficients[j] * y(index + j)` equals `load`."""

    index: sp.Symbol
    coefficients: Mapping[int, sp.Expr]
    load: sp.Expr

    @classmethod
    def of(cls, residual: sp.Expr, unknown: sp.Expr) -> "Recurrence":
        """Read `residual = 0` as a recurrence for `unknown`, which is like `y(k)`."""
        (index,) = unknown.args
        terms = sorted(residual.atoms(unknown.func), key=sp.default_sort_key)
        coefficients = {}
        for term in terms:
            shift, coefficient = term.args[0] - index, residual.diff(term)
            if not shift.is_Integer:
                raise InputError(
                    f"{term} is not a whole number of steps from {unknown}"
                )
            if coefficient.has(unknown.func):
                raise InputError(f"the recurrence is not linear in {term}")
            if coefficient.has(index):
                raise InputError(f"the coefficient of {term} is not constant")
            if not is_zero(coefficient):
                coefficients[int(shift)] = coefficient
        if not coefficients:
            raise InputError(f"the recurrence does not contain {unknown}")
        load = -residual.xreplace(dict.fromkeys(terms, sp.S.Zero))
        return cls(index, dict(sorted(coefficients.items())), load)

    def applied_to(self, sequence: sp.Expr) -> sp.Expr:
        """The left side, for a `sequence` that is an expression in the index."""
        return sp.Add(
            *(
                coefficient * sequence.subs(self.index, self.index + shift)
                for shift, coefficient in self.coefficients.items()
            )
        )

    def characteristic(self, shift: sp.Symbol) -> sp.Expr:
        """The left side as a polynomial in `shift` and its reciprocal."""
        return sp.Add(*(c * shift**power for power, c in self.coefficients.items()))

    def in_second_difference(self, difference: sp.Symbol) -> sp.Expr:
        """A symmetric left side as a polynomial in `difference` = E - 2 + 1/E.

        This halves the order: each root stands for a pair of shifts, E and 1/E.
        """
        polynomial = self.coefficients.get(0, sp.S.Zero)
        for power in range(1, max(map(abs, self.coefficients)) + 1):
            ahead, behind = (self.coefficients.get(p, 0) for p in (power, -power))
            if not is_zero(ahead - behind):
                raise InputError(f"the recurrence is not symmetric about {self.index}")
            # E**p + E**-p is twice the Chebyshev polynomial of (E + 1/E)/2.
            polynomial += 2 * ahead * sp.chebyshevt(power, 1 + difference / 2)
        return sp.collect(sp.expand(polynomial), difference)

    def angle(self) -> sp.Expr:
        """The θ for which sin kθ and cos kθ solve a symmetric three-term recurrence."""
        difference = sp.Dummy()
        polynomial = sp.Poly(self.in_second_difference(difference), difference)
        if polynomial.degree() != 1:
            raise InputError("only a recurrence of three terms has a single angle")
        slope, constant = polynomial.all_coeffs()
        # The second difference multiplies sin kθ by -4 sin²(θ/2).
        squared_sine = sp.factor(constant / slope / 4)
        sines = sorted(squared_sine.atoms(sp.sin, sp.cos), key=sp.default_sort_key)
        for guess in (multiple * each.args[0] for each in sines for multiple in (1, 2)):
            if is_zero(squared_sine - sp.sin(guess / 2) ** 2):
                return guess
        return 2 * sp.asin(sp.sqrt(squared_sine))


@dataclass(frozen=True)
class TwoPointSolution:
    """The solution of `y(k-1) - 2 cos θ y(k) + y(k+1) = f(k)` between two end values.

    It is `y(0)*from_start + y(n)*from_end`, plus each `f(i)` times `green(i, k)` for
    `k >= i`, or times `green(k, i)` for `k <= i`.
    """

    index: sp.Symbol
    from_start: sp.Expr
    from_end: sp.Expr
    weight: sp.Expr

    @classmethod
    def of(cls, index: sp.Symbol, last: sp.Expr, angle: sp.Expr) -> "TwoPointSolution":
        """Solve from `index` = 0 to `last`, where θ is `angle`."""
        from_end = sp.sin(index * angle) / sp.sin(last * angle)
        from_start = from_end.subs(index, last - index)
        # The Casoratian of the two is the same at every index, so take it at 0.
        return cls(index, from_start, from_end, -1 / from_end.subs(index, 1))

    def green(self, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
        """The value at either of two indices for a unit load at the other."""
        rising = self.from_end.subs(self.index, lower)
        return self.weight * rising * self.from_start.subs(self.index, upper)

    def residuals(self, recurrence: Recurrence, last: sp.Expr) -> list[sp.Expr]:
        """What must vanish for this to solve `recurrence` under every load."""
        k, i = self.index, sp.Dummy("i", integer=True)
        ends = [(self.from_start, 1, 0), (self.from_end, 0, 1)]
        at_the_load = sum(
            coefficient * self.green(i + min(shift, 0), i + max(shift, 0))
            for shift, coefficient in recurrence.coefficients.items()
        )
        return [
            *(recurrence.applied_to(free) for free, _, _ in ends),
            *(free.subs(k, 0) - start for free, start, _ in ends),
            *(free.subs(k, last) - end for free, _, end in ends),
            at_the_load - 1,
        ]
