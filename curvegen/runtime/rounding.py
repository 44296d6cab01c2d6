"""Arithmetic that keeps a bound on its own rounding error."""

from __future__ import annotations

import contextlib
import decimal
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from .arrays import Real
from .precise import Precise, decimal_pi, precision


class Unsure(ValueError):
    """No trustworthy number at this precision. More digits may give one."""


class Grade(NamedTuple):
    """How well to compute: in so many digits or in float64, on meshes so much finer."""

    digits: int = 0
    fineness: int = 1


class Ball:
    """An array whose exact values lie within `radius` of `value`.

    `peak` is the largest size of a field along its structure, where that is known.
    A comparison gives a ball of ones and zeros.
    """

    __slots__ = ("math", "peak", "radius", "value")

    def __init__(
        self, math: Arithmetic, value: Real, radius: Real, peak: Real = None
    ) -> None:
        self.math, self.value, self.radius, self.peak = math, value, radius, peak

    def __getitem__(self, index: Any) -> Ball:
        """Some elements of a row. A row of one float serves for any."""
        if self.value.size == 1 and not self.math.digits:
            return Ball(self.math, self.value.flat[0], np.ravel(self.radius)[0])
        value, radius = np.broadcast_arrays(self.value, self.radius)
        return Ball(self.math, value[index], radius[index])

    def flat(self, shape: tuple[int, ...]) -> Ball:
        """One value, or a row of them broadcast to `shape`."""
        shape = shape if self.value.size > 1 else self.value.shape
        parts = (
            np.broadcast_to(each, shape).ravel() for each in (self.value, self.radius)
        )
        return Ball(self.math, *parts)

    def __neg__(self) -> Ball:
        return Ball(self.math, -self.value, self.radius, self.peak)

    def __add__(self, other: Any) -> Ball:
        other = self.math.number(other)
        return self.math.rounded(self.value + other.value, self.radius + other.radius)

    def __sub__(self, other: Any) -> Ball:
        other = self.math.number(other)
        return self.math.rounded(self.value - other.value, self.radius + other.radius)

    def __rsub__(self, other: Any) -> Ball:
        return self.math.number(other) - self

    def __mul__(self, other: Any) -> Ball:
        other = self.math.number(other)
        if other.peak is not None and self.peak is None:
            return Ball.__mul__(other, self)
        size = abs(other.value)
        radius = abs(self.value) * other.radius + self.radius * (size + other.radius)
        product = self.math.rounded(self.value * other.value, radius)
        if self.peak is not None:
            product.peak = self.peak * (size if other.peak is None else other.peak)
        return product

    __radd__, __rmul__, __and__ = __add__, __mul__, __mul__

    def __truediv__(self, other: Any) -> Ball:
        other = self.math.number(other)
        value = self.value / other.value
        # A divisor that may be zero leaves no bound at all.
        least = np.maximum(abs(other.value) - 2 * other.radius, self.math.zero)
        quotient = self.math.rounded(
            value, (self.radius + abs(value) * other.radius) / least
        )
        if self.peak is not None:
            quotient.peak = self.peak / least
        return quotient

    def __rtruediv__(self, other: Any) -> Ball:
        return self.math.number(other) / self

    def __pow__(self, exponent: int) -> Ball:
        if exponent < 2:
            return self if exponent == 1 else 1 / self**-exponent
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __lt__(self, other: Any) -> Ball:
        return self.math.compare(np.less, self, other)

    def __le__(self, other: Any) -> Ball:
        return self.math.compare(np.less_equal, self, other)

    def __gt__(self, other: Any) -> Ball:
        return self.math.compare(np.greater, self, other)

    def __ge__(self, other: Any) -> Ball:
        return self.math.compare(np.greater_equal, self, other)

    def __invert__(self) -> Ball:
        return self.math.where(self, 0, 1)

    def __or__(self, other: Ball) -> Ball:
        return self.math.where(self, 1, other)


class Arithmetic:
    """The `math` of a derived formula: float64, or decimals of so many `digits`.

    A root or a logarithm of a negative number is complex, so one formula serves an
    axial force of either sign. `doubt` says why a result was left without a bound.
    """

    def __init__(
        self, digits: int = 0, tolerance: float = 1e-10, fineness: int = 1
    ) -> None:
        self.grade = Grade(digits, max(fineness, min(digits // 40, 2)))
        self.digits, self.tolerance, self.doubt = digits, tolerance, ""
        self.eps: Real = Decimal(f"1e{1 - digits}") if digits else 2.0**-53
        self.zero: Real = Decimal(0) if digits else 0.0
        self.infinity: Real = Decimal("inf") if digits else np.inf
        self._lost = self.zero

    @contextlib.contextmanager
    def running(self) -> Iterator[Arithmetic]:
        """While this holds, a failure gives NaN, and underflow counts as an error."""

        def count_underflow(*_: Any) -> None:
            self._lost = self.zero if self.digits else 1e-307

        with (
            np.errstate(all="ignore", under="call", call=count_underflow),
            decimal.localcontext(precision(self.digits or 30)),
        ):
            yield self

    def reals(self, values: Any) -> Real:
        """Floats or whole numbers as a plain array in this precision."""
        if self.digits:
            return np.frompyfunc(Decimal, 1, 1)(np.array(values, object, ndmin=1))
        return np.array(values, float, copy=None, ndmin=1)

    def real_part(self, value: Real) -> Real:
        if self.digits:
            return np.frompyfunc(lambda each: each.real, 1, 1)(value)
        return value.real

    def rough(self, value: Any) -> Real:
        """The real part of a ball or a number, in float64."""
        return self.real_part(self.number(value).value).astype(float, copy=False)

    def ball(self, reals: Real, radius: Real = 0, peak: Real = None) -> Ball:
        value = np.frompyfunc(Precise, 1, 1)(reals) if self.digits else reals
        return Ball(self, value, radius + self.zero, peak)

    def number(self, value: Any) -> Ball:
        if isinstance(value, Ball):
            return value
        is_rounded = isinstance(value, int) and abs(value) > 2**53
        radius = self.eps * abs(value) if is_rounded else self.zero
        if self.digits:
            return self.ball(self.reals(value), radius)
        # numpy's scalars are ten times as quick as its arrays of one.
        return Ball(self, np.float64(value), radius)

    def rounded(self, value: Real, radius: Real) -> Ball:
        """The result of one operation, whose operands' errors come to `radius`."""
        is_real = not self.digits and value.dtype.kind == "f"
        own = abs(value) * (self.eps if is_real else 4 * self.eps)
        return Ball(self, value, radius + own + self._lost)

    @property
    def pi(self) -> Ball:
        value = decimal_pi(self.digits) if self.digits else np.pi
        return self.rounded(self.number(value).value, self.zero)

    @property
    def i(self) -> Ball:
        unit = np.array([Precise(0, 1)]) if self.digits else np.complex128(1j)
        return Ball(self, unit, self.zero)

    def compare(self, test: Any, left: Any, right: Any) -> Ball:
        """Sides that are good to float64 are compared as float64 holds them."""
        left, right = self.number(left), self.number(right)
        first, second = self.rough(left), self.rough(right)
        error = np.asarray(left.radius + right.radius, float)
        is_clear = (abs(first - second) > error) | (
            error <= 1e-14 * (abs(first) + abs(second)) + 1e-300
        )
        truth = self.number(test(first, second) * 1).value
        return Ball(self, truth, np.where(is_clear, self.zero, self.infinity))

    def equal(self, left: Any, right: Any) -> Ball:
        return self.compare(np.equal, left, right)

    def where(self, condition: Ball, chosen: Any, otherwise: Any) -> Ball:
        holds = self.rough(condition) != 0
        chosen, otherwise = self.number(chosen), self.number(otherwise)
        radius = np.where(holds, chosen.radius, otherwise.radius) + condition.radius
        return Ball(self, np.where(holds, chosen.value, otherwise.value), radius)

    def max(self, *values: Any) -> Ball:
        largest, *others = map(self.number, values)
        for other in others:
            is_larger = self.real_part(other.value) > self.real_part(largest.value)
            value = np.where(is_larger, other.value, largest.value)
            is_lost = self.rough(other) != self.rough(other)
            radius = np.maximum(other.radius, largest.radius)
            largest = Ball(self, value, np.where(is_lost, self.infinity, radius))
        return largest

    def min(self, *values: Any) -> Ball:
        return -self.max(*(-each for each in values))

    def abs(self, z: Any) -> Ball:
        z = self.number(z)
        return self.ball(abs(z.value), z.radius, z.peak)

    def sign(self, z: Any) -> Ball:
        return (self.number(z) > 0) - (self.number(z) < 0)

    def floor(self, z: Any) -> Ball:
        nearest = self.number(np.round(self.rough(z)))
        return self.where(nearest > z, nearest - 1, nearest)

    def ceiling(self, z: Any) -> Ball:
        return -self.floor(-z)

    def _principal(self, function: Any, value: Real) -> Real:
        """A root or a logarithm. Adding zero puts -0j on the upper side of the cut."""
        if not self.digits and (value.dtype.kind == "c" or (value < 0).any()):
            value = value + 0j
        return function(value)

    def sqrt(self, z: Any) -> Ball:
        z = self.number(z)
        span = np.sqrt(abs(z.value) + z.radius)
        radius = z.radius / np.where(span == 0, 1, span)
        return self.rounded(self._principal(np.sqrt, z.value), radius)

    def log(self, z: Any) -> Ball:
        z = self.number(z)
        least = np.maximum(abs(z.value) - 2 * z.radius, self.zero)
        radius = z.radius / least + (9 * self.eps if self.digits else 0)
        return self.rounded(self._principal(np.log, z.value), radius)

    def exp(self, z: Any) -> Ball:
        z = self.number(z)
        shift = (
            z.radius + 4 * self.eps + (self.eps * abs(z.value) if self.digits else 0)
        )
        largest = np.exp(self.real_part(z.value) + shift)
        return self.rounded(np.exp(z.value), shift * largest)

    def power(self, base: Any, exponent: Any) -> Ball:
        base = self.number(base)
        vanishes = (abs(base.value) + base.radius == 0) & (self.rough(exponent) > 0)
        general = self.exp(self.log(base) * exponent)
        return self.where(self.number(np.where(vanishes, 1, 0)), 0, general)

    def _wave(self, function: Any, z: Any) -> Ball:
        """A function whose slope is at most 1 + |value|, as sin and sinh have."""
        z = self.number(z)
        value = function(z.value)
        # The argument counts as rounded, or np.pi would pass for a number beside π.
        shift = z.radius + self.eps * (abs(z.value) + (9 if self.digits else 0))
        # No bound at all, from a shift of a quarter.
        radius = shift * (1 + abs(value)) / np.maximum(1 - 4 * shift, self.zero)
        return self.rounded(value, radius + 2 * self.eps * abs(value))

    def sin(self, z: Any) -> Ball:
        return self._wave(np.sin, z)

    def cos(self, z: Any) -> Ball:
        return self._wave(np.cos, z)

    def sinh(self, z: Any) -> Ball:
        return self._wave(np.sinh, z)

    def cosh(self, z: Any) -> Ball:
        return self._wave(np.cosh, z)

    def tanh(self, z: Any) -> Ball:
        tanh = self._wave(np.tanh, z)
        # Near a pole on the imaginary axis, the slope is the square of the value.
        return Ball(self, tanh.value, tanh.radius * (1 + abs(tanh.value)))

    def tan(self, z: Any) -> Ball:
        return self.sin(z) / self.cos(z)

    def cot(self, z: Any) -> Ball:
        return self.cos(z) / self.sin(z)

    def sec(self, z: Any) -> Ball:
        return 1 / self.cos(z)

    def csc(self, z: Any) -> Ball:
        return 1 / self.sin(z)

    def coth(self, z: Any) -> Ball:
        return 1 / self.tanh(z)

    def sech(self, z: Any) -> Ball:
        return 1 / self.cosh(z)

    def csch(self, z: Any) -> Ball:
        return 1 / self.sinh(z)

    def atan2(self, y: Any, x: Any) -> Ball:
        y, x = self.number(y), self.number(x)
        return -self.i * self.log((x + self.i * y) / self.sqrt(x**2 + y**2))

    def asin(self, z: Any) -> Ball:
        return self.atan2(z, self.sqrt(1 - self.number(z) ** 2))

    def acos(self, z: Any) -> Ball:
        return self.atan2(self.sqrt(1 - self.number(z) ** 2), z)

    def atan(self, z: Any) -> Ball:
        return self.atan2(z, 1)

    def asinh(self, z: Any) -> Ball:
        return self.log(z + self.sqrt(self.number(z) ** 2 + 1))

    def acosh(self, z: Any) -> Ball:
        return self.log(z + self.sqrt(z - 1) * self.sqrt(z + 1))

    def atanh(self, z: Any) -> Ball:
        return (self.log(1 + self.number(z)) - self.log(1 - self.number(z))) / 2

    def imaginary_part(self, z: Ball) -> Ball:
        imag = np.frompyfunc(lambda each: each.imag, 1, 1) if self.digits else np.imag
        return self.ball(imag(z.value), z.radius)
