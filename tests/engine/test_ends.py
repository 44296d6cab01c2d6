"""Endless and singular ends, against textbook formulas and scipy."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy import special

from curvegen import Condition
from tests.checks import assert_close
from tests.engine.stating import (
    EI,
    D,
    L,
    M,
    P,
    V,
    a,
    b,
    c,
    delta,
    k,
    laplacian,
    numbered,
    q,
    solver,
    u,
    w,
    x,
    zero,
)

X = np.linspace(0, 10, 21)


def test_a_beam_that_is_endless_both_ways():
    beam = numbered(
        (EI * D(w, 4) + k * w, P * delta(x) + q), zero(-sp.oo, D(w)), zero(sp.oo, D(w))
    )
    module = solver(beam, w, (x, -sp.oo, sp.oo), w=w)
    z = abs(X - 5) * 0.5
    exact = np.exp(-z) * (np.cos(z) + np.sin(z)) + 8
    assert_close(module.w(X - 5, EI=1, k=0.25, P=1, q=2), exact)


def test_an_endless_tie_settles_to_a_line():
    tie = numbered(
        (EI * D(w, 4) - k * D(w, 2), 0),
        zero(0, w, D(w)),
        [Condition("far", D(w).subs(x, sp.oo), c)],
    )
    module = solver(tie, w, (x, 0, sp.oo), w=w)
    assert_close(module.w(X, EI=1, k=4, c=3), 3 * (X - (1 - np.exp(-2 * X)) / 2), 1e-10)


def test_an_endless_bar_under_a_load_that_dies_away():
    bar = numbered((k**2 * w - D(w, 2), sp.exp(-c * x)), zero(0, w), zero(sp.oo, w))
    module = solver(bar, w, (x, 0, sp.oo), w=w, area=sp.Integral(w, (x, 0, sp.oo)))
    assert_close(module.w(X, k=2, c=2), X * np.exp(-2 * X) / 4)
    assert module.area(k=2, c=1e-3) == pytest.approx(
        (1000 - 0.5) / (4 - 1e-6), rel=1e-10
    )


def test_a_hole_in_an_endless_plate():
    stress = D(u) + c * u / x
    far = Condition("far", sp.Limit(stress, x, sp.oo), P)
    plate = numbered((D(u, 2) + D(u) / x - u / x**2, 0), zero(a, stress), [far])
    module = solver(plate, u, (x, a, sp.oo), stress=stress)
    r = np.array([2, 3, 50, 1e6])
    assert_close(module.stress(r, a=2, c=0.3, P=5), 5 * (1 - 4 / r**2), 1e-10)


def test_a_membrane_on_springs_outside_a_disc():
    membrane = numbered(
        (laplacian(w), k**2 * w), [Condition("edge", w.subs(x, a), 1)], zero(sp.oo, w)
    )
    module = solver(membrane, w, (x, a, sp.oo), w=w)
    assert_close(
        module.w(1 + X, a=1, k=0.7), special.k0(0.7 + 0.7 * X) / special.k0(0.7)
    )


def test_a_force_at_the_centre_of_a_plate():
    force = Condition("force", sp.Limit(2 * sp.pi * x * k * D(laplacian(w)), x, 0), P)
    plate = numbered(
        (laplacian(laplacian(w)), 0), zero(a, w, D(w)), zero(0, D(w)), [force]
    )
    module = solver(plate, w, (x, 0, a), w=w, curvature=D(w, 2))
    exact = (100 - X**2 + 2 * special.xlogy(X**2, X / 10)) / (16 * math.pi)
    assert_close(module.w(X, a=10, k=1, P=1), exact)
    assert module.curvature(1e-3, a=10, k=1, P=1) == pytest.approx(
        (math.log(1e-4) + 1) / 4 / math.pi, rel=1e-10
    )
    with pytest.raises(ValueError, match="no finite real value at x = 0"):
        module.curvature(0, a=10, k=1, P=1)


def test_an_endless_plate_on_springs_under_a_force():
    force = Condition("force", sp.Limit(2 * sp.pi * x * D(laplacian(w)), x, 0), P)
    plate = numbered(
        (laplacian(laplacian(w)) + k**4 * w, 0), zero(0, D(w)), [force], zero(sp.oo, w)
    )
    module = solver(plate, w, (x, 0, sp.oo), w=w)
    for rate in (1e-3, 2):
        exact = -special.kei(X) / (2 * np.pi * rate**2)
        assert_close(module.w(X / rate, k=rate, P=1), exact, 1e-10)


def test_a_bessel_equation_of_any_order():
    bessel = laplacian(w) + (k**2 - c**2 / x**2) * w
    module = solver(
        numbered((bessel, 0), [Condition("rim", w.subs(x, a), 1)]), w, (x, 0, a), w=w
    )
    for order in (0.3, 0.5, 1, 2 + 1e-9, 17):
        exact = special.jv(order, 3 * X) / special.jv(order, 30)
        assert_close(module.w(X, a=10, k=3, c=order), exact, 1e-10)


def test_a_wedge_that_tapers_to_its_tip():
    depth = 1 - x / L
    wedge = numbered((D(EI * depth**3 * D(w, 2), 2), q * depth), zero(0, w, D(w)))
    module = solver(wedge, w, w=w, growth=lambda beam: beam[w].diff(L))
    assert_close(module.w(X, L=10, EI=1, q=6), 50 * X**2)
    assert_close(module.growth(X, L=10, EI=1, q=6), 10 * X**2)


def test_the_pole_of_a_sphere():
    cap = numbered(
        (D(u, 2) + D(u) * sp.cot(x) + 6 * u, 0),
        [Condition("rim", u.subs(x, sp.pi / 2), -0.5)],
    )
    module = solver(cap, u, (x, 0, sp.pi / 2), u=u)
    assert_close(module.u(X / 7), 1.5 * np.cos(X / 7) ** 2 - 0.5)


def test_a_round_plate_as_a_system_with_a_ring_load():
    hoop = sp.Function("hoop")(x)
    plate = numbered(
        (D(x * V), -P * delta(x - b)),
        (D(x * M), hoop + x * V),
        (M, -k * (D(w, 2) + c * D(w) / x)),
        (hoop, -k * (D(w) / x + c * D(w, 2))),
        zero(0, D(w), V),
        zero(a, w, D(w)),
    )
    module = solver(plate, [w, M, hoop, V], (x, 0, a), w=w)
    exact = (100 - 16 + 32 * math.log(0.4)) / 8
    assert module.w(0, a=10, b=4, k=1, c=0.3, P=1) == pytest.approx(exact, rel=1e-10)
