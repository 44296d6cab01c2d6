"""Recurrences, against their known solutions."""

import math

import numpy as np
import pytest
import sympy as sp

from curvegen import Condition
from tests.checks import assert_close
from tests.engine.stating import (
    P,
    c,
    k,
    numbered,
    solver,
    zero,
)

i, j, n = sp.symbols("i j n", integer=True)
S, U = sp.Function("S")(i), sp.Function("U")(i)


def test_a_chain_of_springs_loaded_at_any_joint():
    chain = numbered(
        (S, k * (U - U.subs(i, i - 1))),
        (S.subs(i, i + 1) - S, -P * sp.KroneckerDelta(i, j)),
        zero(0, U, along=i),
        zero(n, U, along=i),
    )
    module = solver(chain, [U, S], (i, 0, n), U=U)
    at = np.arange(8)
    exact = np.minimum(at, at[:, None]) * (7 - np.maximum(at, at[:, None])) / 14
    assert_close(module.U(at, j=at[:, None], n=7, k=2, P=1), exact)


def test_a_recurrence_with_a_ghost_point_and_a_spare_unknown():
    second = U.subs(i, i + 1) - 2 * U + U.subs(i, i - 1)
    level = Condition("level", U.subs(i, -1), U.subs(i, 1))
    equations = numbered(
        (second, 6 * i + 2),
        (S, (U.subs(i, i + 1) - U.subs(i, i - 1)) / 2),
        [level],
        zero(0, U, along=i),
    )
    module = solver(equations, [U, S], (i, 0, n), U=U, S=S)
    at = np.arange(2000.0)
    assert_close(module.U(at, n=2000), at**3 + at**2 - at)
    assert_close(module.S(at, n=2000), 3 * at**2 + 2 * at)


def test_a_long_recurrence_does_not_overflow():
    equations = numbered(
        (S.subs(i, i - 1) + 4 * S + S.subs(i, i + 1), 6),
        zero(0, S, along=i),
        zero(n, S, along=i),
    )
    module = solver(equations, S, (i, 0, n), S=S)
    assert module.S([1, 2500], n=5000) == pytest.approx(
        [3 - math.sqrt(3), 1], rel=1e-11
    )
    assert module.S(1, n=[1, 2, 3]) == pytest.approx([0, 1.5, 1.2], rel=1e-11)
    with pytest.raises(ValueError, match="the limit is 100000"):
        module.S(1, n=10**9)


def test_a_sum_over_a_recurrence():
    pull, second = sp.Symbol("H"), U.subs(i, i + 1) - 2 * U + U.subs(i, i - 1)
    total = Condition("total", sp.Sum(U, (i, 0, n)), c)
    equations = numbered(
        (second, -2 * pull), zero(0, U, along=i), zero(n, U, along=i), [total]
    )
    module = solver(
        equations, [U, pull], (i, 0, n), H=pull, part=sp.Sum(i * U, (i, 1, 2))
    )
    assert module.H(n=4, c=30) == pytest.approx(3, rel=1e-12)
    assert module.part(n=4, c=30) == pytest.approx(33, rel=1e-12)
