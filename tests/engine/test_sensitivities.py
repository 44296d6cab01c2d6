"""Derivatives of a solution by its parameters, against those of known formulas."""

import numpy as np
import pytest
import sympy as sp

from curvegen import Condition
from tests.checks import assert_close
from tests.engine.stating import (
    EI,
    STRING,
    D,
    L,
    P,
    a,
    b,
    built,
    c,
    delta,
    k,
    numbered,
    pinned,
    q,
    solver,
    step,
    w,
    x,
    zero,
)

X = np.linspace(0, 2, 11)


def assert_derivatives(equations, exact, data, *by, interval=(x, 0, L), unknowns=w):
    """Each of `by` is a parameter, or a tuple for a higher derivative."""
    orders = [each if isinstance(each, tuple) else (each,) for each in by]
    results = {f"d{n}": lambda s, o=own: s[w].diff(*o) for n, own in enumerate(orders)}
    module = solver(equations, unknowns, interval, w=w, **results)
    for name, own in zip(results, orders, strict=True):
        formula = exact.diff(*own).subs({s: sp.Rational(v) for s, v in data.items()})
        right = [
            float(formula.subs(x, sp.Rational(at)).evalf(30, maxn=999)) for at in X
        ]
        found = getattr(module, name)(X, **{s.name: v for s, v in data.items()})
        assert_close(found, right, 1e-10, str(own))


@pytest.mark.parametrize("stiffness", [1e-9, 3, 1e6])
def test_a_parameter_inside_a_named_root(stiffness):
    root = sp.sqrt(k / EI)
    exact = q / k * (1 - sp.cosh(root * (x - L / 2)) / sp.cosh(root * L / 2))
    data = {L: 2, k: stiffness, EI: 5, q: 1}
    assert_derivatives(
        numbered((k * w - EI * D(w, 2), q), STRING), exact, data, k, EI, (k, k)
    )


def test_a_varying_coefficient_and_the_length():
    bar = numbered(
        (D((1 + c * x) * D(w)), P * 0),
        zero(0, w),
        [Condition("pulled", w.subs(x, L), P)],
    )
    exact = P * sp.log(1 + c * x) / sp.log(1 + c * L)
    assert_derivatives(bar, exact, {L: 2, c: 1e-7, P: 3}, c, L, (c, L), (x, c))


def test_the_places_of_a_step_and_of_a_force():
    bar = numbered(
        (D((k + c * step(x - a)) * D(w)), -P * delta(x - b)), zero(0, w), zero(L, D(w))
    )
    exact = P * sp.Piecewise(
        (x / k, x <= a),
        (a / k + (x - a) / (k + c), x <= b),
        (a / k + (b - a) / (k + c), True),
    )
    assert_derivatives(bar, exact, {L: 2, a: 0.5, b: 1.5, k: 2, c: 3, P: 7}, a, b, c)


def test_an_endless_beam():
    beam = numbered(
        (D(w, 4) + 4 * k**4 * w, 0),
        zero(0, D(w, 2)),
        [Condition("held", w.subs(x, 0), P)],
        zero(sp.oo, w),
    )
    exact = P * sp.exp(-k * x) * sp.cos(k * x)
    assert_derivatives(beam, exact, {k: 1.5, P: 2}, k, interval=(x, 0, sp.oo))


def test_an_exponent_at_a_singular_end():
    disc = numbered(
        (D(w, 2) + D(w) / x, c**2 * w / x**2), [Condition("rim", w.subs(x, L), 1)]
    )
    module = solver(disc, w, by_c=lambda s: s[w].diff(c))
    assert_close(module.by_c(X[1:], L=2, c=1.3), (X[1:] / 2) ** 1.3 * np.log(X[1:] / 2))


def test_a_solution_is_an_expression_like_any_other():
    beam = numbered((EI * (1 + x / L) * D(w, 2), -q), STRING)
    module = solver(
        beam,
        w,
        w=w,
        mixed=lambda s: 3 * s[w].subs(EI, 2 * EI).subs(x, L - x) - s[w] ** 2,
        growth=lambda s: s[w].subs(x, L / 2).diff(L),
    )
    data = {"L": 2, "EI": 3, "q": 5}
    plain = module.w(X, **data)
    assert_close(module.mixed(X, **data), 1.5 * plain[::-1] - plain**2)
    assert module.growth(**data) == pytest.approx(plain[5], rel=1e-11)


def test_a_closed_form_with_a_point_load_hands_over_to_the_kernel():
    string = numbered((k * w - D(w, 2), P * delta(x - a)), STRING)
    module = solver(string, w, w=lambda s: -3 * s[w] / k)
    assert hasattr(module, "_w_closed") and hasattr(module, "_w_by_kernel")


def test_a_substitution_reaches_inside_a_named_root():
    beam = numbered((EI * D(w, 4) + k * w, q), pinned())
    module = solver(beam, w, w=w, stiffer=lambda s: s[w].subs(k, 9 * k))
    assert_close(
        module.stiffer(X, L=2, EI=1, k=2, q=1), module.w(X, L=2, EI=1, k=18, q=1)
    )


def test_a_named_root_is_still_a_symbol_to_expand_in():
    beta = sp.Symbol("beta", positive=True)

    def steps(sheet):
        middle = sheet.solve(w, (x, 0, L), where={beta: sp.sqrt(k / EI)})[
            w.subs(x, L / 2)
        ]
        assert sp.limit(middle, beta, 0) == q * L**2 / (8 * EI)
        sheet.result("w", w, middle.series(beta, 0, 3).removeO())

    module = built(numbered((k * w - EI * D(w, 2), q), STRING), steps).module
    assert module.w(L=1, EI=1, k=2, q=384) == pytest.approx(48 - 10)
