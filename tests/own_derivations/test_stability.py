"""Formulas where float64 fails them, and the measurement that checks them."""

import math
import os
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp

from curvegen import AccuracyError, Condition, Derivation, Equation, build
from curvegen.derive import is_zero
from curvegen.emit import functions, render
from curvegen.emit.decaying import decaying
from tests.own_derivations.formulas import emitted, measured, recording

x, N, q = sp.symbols("x N q", real=True)
L, EI, c, k, m, Omega = sp.symbols("L EI c k m Omega", positive=True)
w = sp.Function("w")(x)
SHEAR_LAG = (1 - sp.tanh(k) / k) / k**2


def solving(lhs, rhs, conditions, **options):
    def steps(sheet):
        sheet.result("w", w, sheet.solve(w, (x, 0, L))[w])

    ends = [Condition(f"{n} {at}", w.diff(x, n).subs(x, at)) for n, at in conditions]
    return Derivation(
        "solved", "", "", [Equation("e", lhs, rhs), *ends], steps, **options
    )


def test_the_decaying_form_is_exact_and_stays_finite():
    formula = sp.cosh(k * x) - sp.tanh(k) * sp.sinh(k * x)
    assert is_zero(decaying(formula) - formula)
    f = measured(recording({"f": formula}, domain={x: (0, 1), k: (1, 1e5)})).f
    assert f(x=0.01, k=5000) == pytest.approx(math.exp(-50), rel=1e-12, abs=0)


def test_each_element_takes_its_own_branch():
    f = measured(recording({"f": SHEAR_LAG}, domain={k: (0, 1e6)}, limits={k: 0})).f
    values = [1e-200, 1e-5, 0.124, 0.126, 3, 800, 1e6]
    with mpmath.workdps(500):
        exact = [
            float((1 - mpmath.tanh(z) / z) / z**2) for z in map(mpmath.mpf, values)
        ]
    np.testing.assert_allclose(f(k=[0, *values]), [1 / 3, *exact], rtol=1e-11)


@pytest.mark.parametrize("limits", [{c: 1}, {}], ids=["declared", "found"])
def test_a_limit_away_from_zero(limits):
    formula = (sp.log(c) - (c - 1) / c) / (c - 1) ** 2
    f = measured(recording({"f": formula}, domain={c: (0.1, 10)}, limits=limits)).f
    np.testing.assert_allclose(f(c=[1, 1 + 3e-9]), [0.5, 0.5 - 2e-9], rtol=1e-13)


def test_resonance_is_an_ordinary_value():
    forced = m * w.diff(x, 2) + k * w, sp.sin(Omega * x), [(0, 0), (1, 0)]
    f = measured(solving(*forced, limits={Omega: sp.sqrt(k / m)})).w
    exact = (math.sin(6) - 6 * math.cos(6)) / 8
    assert f(3, L=5, k=4, m=1, Omega=[2, 2 + 1e-13]) == pytest.approx(exact, rel=1e-11)


def test_an_axial_force_may_push_pull_or_vanish():
    pinned = [(0, 0), (2, 0), (0, L), (2, L)]
    column = solving(
        EI * w.diff(x, 4) + N * w.diff(x, 2),
        q,
        pinned,
        domain={N * L**2 / EI: (-1e4, 9)},
    )
    middle = measured(column).w(0.5, L=1, EI=1, q=1, N=[4, 0, -4])
    push, pull = (1 / math.cos(1) - 1.5) / 16, (1 / math.cosh(1) - 0.5) / 16
    np.testing.assert_allclose(middle, [push, 5 / 384, pull], rtol=1e-11)


def test_a_rate_of_either_sign_decays_both_ways():
    flow = solving(w.diff(x, 2) - N * w.diff(x), -1, [(0, 0), (0, L)])
    np.testing.assert_allclose(
        emitted(flow).w(0.25, L=1, N=[2000, 0, -2000]),
        [0.25 / 2000, 3 / 32, 0.75 / 2000],
    )


def string_on_springs():
    ends = [(0, 0), (1, L)]
    return render(solving(w.diff(x, 2) - k * w, sp.DiracDelta(x - c), ends).derive())


def test_the_bytes_do_not_depend_on_the_hash_seed():
    module = "tests.own_derivations.test_stability"
    code = f"from {module} import *; print(end=string_on_springs())"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "PYTHONHASHSEED": "1"},
        capture_output=True,
        text=True,
    )
    assert done.stdout == string_on_springs()


def test_a_missed_tolerance_names_its_region_and_cause_and_writes_nothing(tmp_path):
    pole = recording({"f": 1 / (1 - k)}, domain={k: (0, 1)})
    with pytest.raises(AccuracyError, match="at k = 1 .*no finite .* at a pole"):
        build(pole, tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_measurement_sees_a_wrong_form(monkeypatch):
    off = 1 + sp.Rational(1, 10**8)
    monkeypatch.setattr(functions, "decaying", lambda f: decaying(f) * off)
    formula = sp.cosh(k / 2) / sp.cosh(k) * sp.exp(k / 2)
    with pytest.raises(AccuracyError, match="1.0e-08 at k .* differs from the ref"):
        measured(recording({"f": formula}, domain={k: (1, 1e4)}))


@pytest.mark.parametrize(
    "formula, value",
    [
        (sp.sqrt(1 + c) - 1, 1e-12),
        (sp.sqrt(c) * sp.log(c), 1e-300),
        ((1 - sp.cos(c)) / c**2, 1e-9),
        ((sp.atan(c) - c) / c**3, 1e-30),
        ((sp.asinh(c) - sp.asin(c)) / c**3, 1e-8),
        (sp.acos(1 - c**2) / c, 1e-10),
        (sp.cot(c) - 1 / c, 3e-7),
        (sp.exp(-c) * c**100, 1e3),
        (sp.sin(c + 1) - sp.sin(c), 1e22),
        (sp.floor(1 + c) + sp.sign(sp.sqrt(1 + c**2) - 1 - c**2 / 3), 1e-10),
        (sp.Max(sp.sqrt(1 + c) - 1, c / 3) / c, 1e-20),
        (c**c * (1 + c) ** (1 / c), 1e-18),
    ],
    ids=str,
)
def test_any_formula_keeps_its_digits_with_nothing_declared(formula, value):
    with mpmath.workdps(200):
        exact = float(sp.lambdify(c, formula, "mpmath")(mpmath.mpf(value)))
    assert emitted(recording({"f": formula})).f(c=value) == pytest.approx(
        exact, rel=1e-10, abs=0
    )


@pytest.mark.parametrize(
    "formula, value, reason",
    [
        (sp.sqrt(N), -1, "a complex number"),
        (sp.asin(N), 2, "a complex number"),
        (N / sp.Abs(N), 0, "at a pole"),
        (sp.tan(N), math.pi / 2, "to within rounding, it is at a pole"),
        (sp.exp(N), 1000, "no finite real value"),
    ],
    ids=str,
)
def test_where_a_formula_has_no_value_it_says_why(formula, value, reason):
    with pytest.raises(ValueError, match=reason):
        emitted(recording({"f": formula})).f(N=[0.5, value])
