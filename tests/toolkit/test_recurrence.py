import numpy as np
import pytest
import sympy as sp

from curvegen.derive import is_zero
from curvegen.derive.recurrence import Recurrence, TwoPointSolution
from curvegen.errors import InputError

k, n = sp.symbols("k n", integer=True)
E, s, z, theta = sp.symbols("E s z theta")
y, f = sp.Function("y"), sp.Function("f")
WAVE = Recurrence.of(y(k - 1) - 2 * sp.cos(theta) * y(k) + y(k + 1) - f(k), y(k))


def second_difference(sequence):
    return sequence.subs(k, k - 1) - 2 * sequence + sequence.subs(k, k + 1)


def test_a_residual_is_split_into_coefficients_and_load():
    recurrence = Recurrence.of(z * (y(k + 2) - f(k)) - 3 * y(k - 1), y(k))
    assert recurrence.coefficients == {-1: -3, 2: z}
    assert recurrence.load == z * f(k)
    assert recurrence.characteristic(E) == z * E**2 - 3 / E
    assert recurrence.applied_to(k) == z * (k + 2) - 3 * (k - 1)


def test_a_symmetric_recurrence_is_a_polynomial_in_the_second_difference():
    once = second_difference(y(k))
    recurrence = Recurrence.of(z * second_difference(once) + once + 6 * y(k), y(k))
    polynomial = recurrence.in_second_difference(s)
    assert polynomial == z * s**2 + s + 6
    assert is_zero(polynomial.subs(s, E - 2 + 1 / E) - recurrence.characteristic(E))


@pytest.mark.parametrize(
    "middle, angle",
    [
        (-2 * sp.cos(theta), theta),
        (4 * sp.sin(theta / 2) ** 2 - 2, theta),
        (-1, sp.pi / 3),
    ],
)
def test_the_angle_of_a_three_term_recurrence(middle, angle):
    residual = z * (y(k - 1) + middle * y(k) + y(k + 1))
    assert Recurrence.of(residual, y(k)).angle() == angle


def test_the_two_point_solution_is_proved_for_any_length():
    solution = TwoPointSolution.of(k, n, theta)
    assert all(map(is_zero, solution.residuals(WAVE, n)))


def test_a_solution_with_the_wrong_angle_is_not_proved():
    solution = TwoPointSolution.of(k, n, 2 * theta)
    assert not all(map(is_zero, solution.residuals(WAVE, n)))


def test_the_green_function_inverts_the_matrix():
    solution = TwoPointSolution.of(k, 5, 0.3)
    inside = range(1, 5)
    green = [[float(solution.green(*sorted((i, j)))) for i in inside] for j in inside]
    matrix = np.eye(4, k=1) - 2 * np.cos(0.3) * np.eye(4) + np.eye(4, k=-1)
    assert matrix @ green == pytest.approx(np.eye(4))


@pytest.mark.parametrize(
    "residual, cause",
    [
        (y(k) * y(k + 1), "not linear"),
        (k * y(k) + y(k + 1), "not constant"),
        (y(2 * k) - y(k), "whole number of steps"),
        (f(k), "does not contain"),
        (y(k + 1) - y(k), "not symmetric"),
        (y(k + 2) + y(k - 2), "three terms"),
    ],
)
def test_what_cannot_be_solved_is_refused(residual, cause):
    with pytest.raises(InputError, match=cause):
        Recurrence.of(residual, y(k)).angle()
