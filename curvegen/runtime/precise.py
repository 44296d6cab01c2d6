"""Complex numbers of any precision, for the arguments at which float64 fails."""

from __future__ import annotations

import decimal
import functools
from decimal import Decimal
from typing import Any


def precision(digits: int) -> decimal.Context:
    """Decimal arithmetic that never overflows, and gives NaN where it has no value."""
    return decimal.Context(
        digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[]
    )


@functools.cache
def decimal_pi(digits: int) -> Decimal:
    """π, by the arithmetic-geometric mean."""
    with decimal.localcontext(precision(digits + 10)):
        mean, root, rest = Decimal(1), Decimal("0.5").sqrt(), Decimal("0.25")
        for step in range(digits.bit_length() + 1):
            rest -= 2**step * (mean - root) ** 2 / 4
            mean, root = (mean + root) / 2, (mean * root).sqrt()
        return (mean + root) ** 2 / (4 * rest)


@functools.lru_cache(maxsize=1024)
def exponential(value: Decimal, digits: int) -> Decimal:
    """Kept, since sinh and cosh come in pairs, and so do sine and cosine."""
    return value.exp(precision(digits))


@functools.lru_cache(maxsize=1024)
def cosine_and_sine(angle: Decimal, digits: int) -> tuple[Decimal, Decimal]:
    with decimal.localcontext(precision(digits + 10)):
        angle = angle.remainder_near(2 * decimal_pi(digits))
        sums, term, order = [Decimal(1), Decimal(0)], angle, 1
        smallest = abs(angle).scaleb(-digits - 10)
        while abs(term) > smallest:
            sums[order % 2] += -term if order % 4 > 1 else term
            order += 1
            term = term * angle / order
    return (+sums[0], +sums[1]) if angle.is_finite() else (angle, angle)


class Precise:
    """A complex decimal. numpy's functions call its methods of the same names."""

    __slots__ = ("imag", "real")

    def __init__(self, real: Any, imag: Any = 0) -> None:
        self.real, self.imag = Decimal(real), Decimal(imag)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __abs__(self) -> Decimal:
        if not self.imag:
            return abs(self.real)
        return (self.real * self.real + self.imag * self.imag).sqrt()

    def __neg__(self) -> Precise:
        return Precise(-self.real, -self.imag)

    def __add__(self, other: Precise) -> Precise:
        return Precise(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Precise) -> Precise:
        return Precise(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Precise) -> Precise:
        return Precise(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    def __truediv__(self, other: Precise) -> Precise:
        if not other.imag:
            return Precise(self.real / other.real, self.imag / other.real)
        square = other.real * other.real + other.imag * other.imag
        return self * Precise(other.real / square, -other.imag / square)

    def sqrt(self) -> Precise:
        larger = ((abs(self) + abs(self.real)) / 2).sqrt()
        smaller = abs(self.imag) / (2 * larger) if larger else larger
        real, imag = (smaller, larger) if self.real < 0 else (larger, smaller)
        return Precise(real, -imag if self.imag < 0 else imag)

    def _parts(self) -> tuple[Decimal, Decimal, Decimal]:
        """The exponential of the real part, and the cosine and sine of the other."""
        digits = decimal.getcontext().prec
        return exponential(self.real, digits), *cosine_and_sine(self.imag, digits)

    def exp(self) -> Precise:
        growth, cos, sin = self._parts()
        return Precise(growth * cos, growth * sin if sin else 0)

    def log(self) -> Precise:
        size = abs(self)
        if not self.imag:
            half_turn = decimal_pi(decimal.getcontext().prec)
            return Precise(size.ln(), +half_turn if self.real < 0 else 0)
        # From within a quarter turn, each step triples the digits.
        angle = Decimal("1.5").copy_sign(self.imag)
        for _ in range(decimal.getcontext().prec.bit_length() + 2):
            angle += (self * Precise(0, -angle).exp()).imag / size
        return Precise(size.ln(), angle)

    def cos(self) -> Precise:
        return (self * Precise(0, 1)).cosh()

    def sin(self) -> Precise:
        return (self * Precise(0, 1)).sinh() * Precise(0, -1)

    def cosh(self) -> Precise:
        growth, cos, sin = self._parts()
        return Precise((growth + 1 / growth) * cos / 2, (growth - 1 / growth) * sin / 2)

    def sinh(self) -> Precise:
        growth, cos, sin = self._parts()
        return Precise((growth - 1 / growth) * cos / 2, (growth + 1 / growth) * sin / 2)

    def tanh(self) -> Precise:
        if self.real < 0:
            return -(-self).tanh()
        decay = (-self - self).exp()
        return (Precise(1) - decay) / (Precise(1) + decay)
