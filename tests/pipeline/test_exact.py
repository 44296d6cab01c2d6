"""The zero test behind every proof: it finds identities, and is never fooled."""

import pytest
import sympy as sp
from sympy import cos, cosh, exp, sin, sinh, sqrt, tan

from curvegen.derive import is_zero

x, y, n = sp.symbols("x y n")
k = sp.Symbol("k", positive=True)
f = sp.Function("f")(x)

IDENTITIES = [
    sin(x) ** 2 + cos(x) ** 2 - 1,
    tan(x / 2) - sin(x) / (1 + cos(x)),
    sin((n + 1) * x) + sin((n - 1) * x) - 2 * cos(x) * sin(n * x),
    sinh(k * (x - y)) - sinh(k * x) * cosh(k * y) + cosh(k * x) * sinh(k * y),
    cosh(x) + sinh(x) - exp(x),
    exp(x + 1) - sp.E * exp(x),
    (1 + sqrt(1 - 24 * k)) * (1 - sqrt(1 - 24 * k)) - 24 * k,
    (sqrt(sqrt(k)) + 1) ** 2 - sqrt(k) - 2 * sqrt(sqrt(k)) - 1,
    1 / (sqrt(2) + 1) - sqrt(2) + 1,
    (y + 1) ** (n + 2) - (y**2 + 2 * y + 1) * (y + 1) ** n,
    1 / (x - y) + 1 / (x + y) - 2 * x / (x**2 - y**2),
    (f.diff(x) + f) ** 2 - f.diff(x) ** 2 - f * (2 * f.diff(x) + f),
]


@pytest.mark.parametrize("identity", IDENTITIES, ids=str)
def test_an_identity_is_zero_and_its_nearest_neighbour_is_not(identity):
    assert is_zero(identity)
    assert not is_zero(identity + x / sp.Integer(10) ** 80)


@pytest.mark.parametrize(
    "impostor",
    [
        sqrt(x**2) - x,
        sqrt(x * y) - sqrt(x) * sqrt(y),
        sin(x) - sinh(x),
        sin(n * sp.pi),
        (sin(x) ** 2 + cos(x) ** 2 - 1) / (cosh(x) ** 2 - sinh(x) ** 2 - 1),
        sp.nan,
        sp.Matrix([0, x]),
    ],
    ids=str,
)
def test_what_is_not_always_zero_is_not_proved(impostor):
    assert not is_zero(impostor)
