"""Eigenproblems: no root skipped or doubled, and the shapes that go with them."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy import linalg, optimize, special

from curvegen import Condition
from tests.checks import assert_close
from tests.engine.stating import (
    EI,
    STRING,
    D,
    L,
    M,
    P,
    a,
    c,
    delta,
    eigensolver,
    k,
    m,
    numbered,
    pinned,
    step,
    u,
    w,
    x,
    zero,
)

omega = sp.Symbol("omega", positive=True)
MODES = np.arange(1, 101)
X = np.linspace(0, 1, 41)


def assert_roots(found, exact):
    np.testing.assert_allclose(found, exact, rtol=1e-10)


def roots_of(function, places):
    values = function(places)
    crossings = np.flatnonzero(values[1:] * values[:-1] < 0)
    return np.array(
        [optimize.brentq(function, *places[i : i + 2], xtol=1e-15) for i in crossings]
    )


def test_a_hundred_modes_of_a_cantilever():
    beam = numbered(
        (EI * D(w, 4), m * omega**2 * w), zero(0, w, D(w)), zero(L, D(w, 2), D(w, 3))
    )
    module = eigensolver(beam, w, omega, shape=w)
    exact = roots_of(lambda z: np.cos(z) + 1 / np.cosh(z), np.arange(0.1, 314))
    assert_roots(module.root(L=30, EI=1e10, m=1e4, mode=MODES), exact**2 / 0.9)
    z = exact[-1]
    shape = (
        np.cos(z * X) - np.sin(z * X) - np.exp(-z * X) - np.exp(z * (X - 1)) * np.sin(z)
    )
    assert_close(
        module.shape(30 * X, L=30, EI=1e10, m=1e4, mode=100), shape / shape[-1], 1e-10
    )


@pytest.fixture(scope="module")
def two_strings():
    equations = numbered(
        (-D(w, 2) + k * (w - u), P * w),
        (-D(u, 2) + k * (u - w), P * u),
        STRING,
        zero(0, u),
        zero(L, u),
    )
    return eigensolver(equations, [w, u], P, w=w, u=u)


@pytest.mark.parametrize("coupling, count", [(1e-3, 100), (1e-9, 12), (1e-30, 12)])
def test_close_pairs_and_double_roots(two_strings, coupling, count):
    exact = ((MODES[: count // 2, None] * np.pi) ** 2 + [0, 2 * coupling]).ravel()
    assert_roots(two_strings.root(L=1, k=coupling, mode=MODES[:count]), exact)


@pytest.mark.parametrize("coupling", [1, 1e-12])
def test_each_of_a_close_pair_has_its_own_shape(two_strings, coupling):
    for mode, sign in ((3, 1), (4, -1)):
        assert_close(
            two_strings.w(X, L=1, k=coupling, mode=mode), np.sin(2 * np.pi * X), 1e-10
        )
        assert_close(
            two_strings.u(X, L=1, k=coupling, mode=mode),
            sign * np.sin(2 * np.pi * X),
            1e-10,
        )


def test_a_ring_has_every_root_twice_and_one_at_zero():
    joins = [Condition(str(n), D(w, n).subs(x, 0), D(w, n).subs(x, L)) for n in (0, 1)]
    ring = eigensolver(numbered((-D(w, 2), P * w), joins), w, P)
    assert_roots(ring.root(L=2 * np.pi, mode=MODES[:10]), np.repeat(MODES[:5], 2) ** 2)


def test_a_column_on_springs_buckles_in_many_waves_first():
    column = eigensolver(
        numbered((EI * D(w, 4) + P * D(w, 2) + k * w, 0), pinned()), w, P, w=w
    )
    waves = np.arange(1, 400) * np.pi
    for stiffness in (4 * np.pi**4, 1e8):
        exact = np.sort(waves**2 + stiffness / waves**2)[:30]
        assert_roots(column.root(L=1, EI=1, k=stiffness, mode=MODES[:30]), exact)
    assert_close(column.w(X / 3, L=1, EI=1, k=1e8), np.sin(32 * np.pi * X / 3), 1e-10)


def test_a_free_beam_starts_past_its_rigid_motions():
    free = [each for at in (0, L) for each in zero(at, D(w, 2), D(w, 3))]
    beam = eigensolver(numbered((EI * D(w, 4), m * omega**2 * w), free), w, omega)
    exact = roots_of(lambda z: np.cos(z) - 1 / np.cosh(z), np.arange(1.0, 16))
    assert_roots(beam.root(L=1e3, EI=1e12, m=1, mode=MODES[:4]), exact**2)


def test_a_mass_at_the_end_puts_the_root_in_a_condition():
    mass = Condition("mass", D(w).subs(x, L), m * omega**2 * w.subs(x, L))
    bar = eigensolver(numbered((-D(w, 2), omega**2 * w), zero(0, w), [mass]), w, omega)
    for ratio in (1e-8, 0.7, 1e12):
        places = np.r_[1e-9, np.arange(0.5, 62)]
        exact = roots_of(lambda z, r=ratio: np.cos(z) / r - z * np.sin(z), places)
        assert_roots(bar.root(L=1, m=ratio, mode=MODES[: len(exact)]), exact)


def test_a_sprung_mass_has_a_pole_in_its_condition():
    force = k * m * omega**2 / (k - m * omega**2)
    mass = Condition("mass", D(w).subs(x, L), force * w.subs(x, L))
    bar = eigensolver(numbered((-D(w, 2), omega**2 * w), zero(0, w), [mass]), w, omega)
    exact = roots_of(
        lambda z: (9 - z**2) * np.cos(z) - 9 * z * np.sin(z), np.arange(0.05, 20, 0.1)
    )
    assert_roots(bar.root(L=1, m=1, k=9, mode=MODES[: len(exact)]), exact)


def test_varying_coefficients_to_the_hundredth_mode():
    string = eigensolver(
        numbered((-((1 + x) ** 2) * D(w, 2), P * w), STRING), w, P, w=w
    )
    assert_roots(
        string.root(L=3, mode=MODES), 0.25 + (MODES * np.pi / math.log(4)) ** 2
    )
    rate = 7 * np.pi / math.log(4)
    crest = math.exp((6 * np.pi + math.atan2(rate, -0.5)) / rate)

    def shape(t):
        return np.sqrt(t) * np.sin(rate * np.log(t))

    assert_close(string.w(3 * X, L=3, mode=7), shape(1 + 3 * X) / shape(crest), 1e-10)


def test_the_length_at_which_a_column_falls_under_its_own_weight():
    column = numbered((EI * D(w, 2) + k * (L - x) * w, 0), zero(0, w), zero(L, D(w)))
    roots = roots_of(lambda z: special.jv(-1 / 3, z), np.arange(0.5, 9))
    found = eigensolver(column, w, L).root(EI=5, k=2, mode=[1, 2, 3])
    assert_roots(found, np.cbrt(2.25 * roots**2 * 2.5))


def test_a_hanging_chain_has_a_singular_end():
    chain = eigensolver(
        numbered((D(x * D(w)) + omega**2 * w, 0), zero(L, w)), w, omega, w=w
    )
    roots = special.jn_zeros(0, 4)
    assert_roots(chain.root(L=4, mode=MODES[:4]), roots / 4)
    assert_close(chain.w(4 * X, L=4, mode=2), special.j0(roots[1] * np.sqrt(X)), 1e-10)


def test_a_stepped_column_with_a_middle_support():
    reaction = sp.Symbol("R")
    equations = numbered(
        (D(M, 2) + P * D(w, 2), reaction * delta(x - L / 2)),
        (M, EI * (1 + c * step(x - L / 2)) * D(w, 2)),
        zero(0, w, M),
        zero(L / 2, w),
        zero(L, w, M),
    )
    found = eigensolver(equations, [w, M, reaction], P).root(
        L=2, EI=1, c=1e-30, mode=[1, 2, 3]
    )
    assert_roots(found, [np.pi**2, 4.493409457909064**2, 4 * np.pi**2])


def test_a_mode_in_which_the_first_unknown_rests():
    equations = numbered(
        (-D(w, 2), P * w), (-D(u, 2), 3 * P * u), STRING, zero(0, u), zero(L, u)
    )
    module = eigensolver(equations, [w, u], P, w=w, u=u)
    assert_close(module.u(X, L=1), np.sin(np.pi * X), 1e-10)
    assert not module.w(X, L=1).any()


def test_masses_on_springs_have_only_so_many_roots():
    i, n = sp.symbols("i n", integer=True)
    y = sp.Function("y")(i)
    chain = numbered(
        (2 * y - y.subs(i, i + 1) - y.subs(i, i - 1), P * y),
        zero(0, y, along=i),
        zero(n, y, along=i),
    )
    module = eigensolver(chain, y, P, (i, 0, n))
    assert_roots(
        module.root(n=8, mode=MODES[:7]), 4 * np.sin(MODES[:7] * np.pi / 16) ** 2
    )
    with pytest.raises(ValueError, match="it has 7 positive roots"):
        module.root(n=8, mode=8)


def test_an_eigenvalue_has_sensitivities():
    column = numbered((EI * D(w, 2) + (P - k) * w, 0), STRING)
    module = eigensolver(
        column,
        w,
        P,
        by_L=lambda modes: modes[P].diff(L),
        by_k=lambda modes: modes[P].diff(k),
    )
    assert_roots(module.by_L(L=2, EI=3, k=1, mode=2), -3 * np.pi**2)
    assert_roots(module.by_k(L=2, EI=3, k=1), 1)


def test_a_tie_does_not_buckle():
    tie = numbered(
        (EI * D(w, 4) + a * P * sp.Symbol("s", real=True) * D(w, 2), 0), pinned()
    )
    module = eigensolver(tie, w, P)
    with pytest.raises(ValueError, match="it has no positive root"):
        module.root(L=1, EI=1, a=1, s=-1)
    with pytest.raises(ValueError, match="mode must be"):
        module.root(L=1, EI=1, a=1, s=1, mode=10**6)


def test_both_spectra_of_a_timoshenko_beam():
    equations = numbered(
        (k * (D(w, 2) - D(u)) + m * omega**2 * w, 0),
        (EI * D(u, 2) + k * (D(w) - u) + c * omega**2 * u, 0),
        zero(0, w, D(u)),
        zero(L, w, D(u)),
    )
    found = eigensolver(equations, [w, u], omega).root(
        L=30, EI=1e10, k=4e9, m=1e4, c=8e3, mode=MODES
    )
    waves = MODES * np.pi / 30
    squares = [
        np.roots([8e7, -(4e9 * 8e3 + 1e14) * z**2 - 4e13, 4e19 * z**4]) for z in waves
    ]
    assert_roots(found, np.sqrt(np.sort([4e9 / 8e3, *np.ravel(squares)]))[:100])


def test_the_bands_of_a_string_with_equal_heavy_beads():
    beads = sum(delta(x - n * L / 6) for n in range(1, 6))
    string = eigensolver(
        numbered((-D(w, 2), omega**2 * w * (1 + m * beads)), STRING), w, omega
    )
    places = np.linspace(1e-4, 13, 200_000)
    bands = [
        roots_of(
            lambda z, j=j: np.cos(z) - 500 * z * np.sin(z) - np.cos(j * np.pi / 6),
            places,
        )
        for j in range(1, 6)
    ]
    exact = np.sort(np.concatenate([*bands, MODES[:4] * np.pi]))
    assert_roots(string.root(L=6, m=1000, mode=MODES[: len(exact)]), exact)


def test_a_tapered_free_beam_against_a_ritz_series():
    stiffness = (1 + x) ** 3
    free = [each for at in (0, 1) for each in zero(at, D(w, 2), D(w, 3))]
    beam = numbered((D(stiffness * D(w, 2), 2), P * (1 + x) * w), free)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    basis, depth = [np.polynomial.Legendre.basis(n) for n in range(24)], 1.5 + nodes / 2
    bends, values = (
        np.array([each.deriv(n)(nodes) * 2**n for each in basis]) for n in (2, 0)
    )
    squares = linalg.eigvalsh(
        bends * weights * depth**3 @ bends.T, values * weights * depth @ values.T
    )
    found = eigensolver(beam, w, P, (x, 0, 1)).root(mode=[1, 2, 3])
    np.testing.assert_allclose(found, squares[2:5], rtol=1e-7)
