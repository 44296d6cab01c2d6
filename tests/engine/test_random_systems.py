"""Seeded systems with troublesome roots, over twelve decades, against mpmath."""

import pytest

from tests.engine.random_systems import error_of


@pytest.mark.parametrize(
    "orders, is_coupled, count",
    [((3, 4), False, 30), ((4,), True, 10), ((2, 6, 8), False, 10)],
)
def test_every_answer_is_within_its_tolerance(orders, is_coupled, count):
    errors = [error_of(seed, orders, is_coupled) for seed in range(count)]
    assert all(error <= 1e-10 for error in errors), errors
