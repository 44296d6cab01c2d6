"""What a reader sees, and the small things that used to trip a newcomer."""

import importlib
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import curvegen
from curvegen import Condition, Derivation, Equation, solve_bvp
from curvegen.derive.display import describe
from curvegen.emit import import_source, render
from curvegen.emit.inlining import with_runtime
from curvegen.emit.routines import code
from tests.engine.stating import (
    EI,
    STRING,
    D,
    L,
    P,
    a,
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


def solving(sheet):
    sheet.result("w", w, sheet.solve(w, (x, 0, L))[w])


def sheet_of(*statements):
    return Derivation("problem", "", "", numbered(*statements), solving).derive()


def test_conditions_read_as_an_engineer_writes_them():
    ends = [
        Condition(f"{n} {at}", D(w, n).subs(x, at)) for at in (0, L) for n in (0, 2)
    ]
    sheet = sheet_of((EI * D(w, 4), q), ends)
    shown = describe(sheet)
    assert "w″(0) = 0" in shown and "w″(L) = 0" in shown and "EI*w⁗(x) = q" in shown
    assert r"w''{\left(L \right)}" in describe(sheet, latex=True)
    assert r"w''{\left(L \right)}" in ends[-1].latex()


def test_what_is_asked_for_is_cancelled():
    E, J = sp.symbols("E J", positive=True)
    tip = Condition("force", -E * J * D(w, 3).subs(x, L), P)
    beam = numbered((E * J * D(w, 4), q), zero(0, w, D(w)), zero(L, D(w, 2)), [tip])
    reaction = (-E * J * D(w, 3)).subs(x, 0)
    assert solve_bvp(beam, w, (x, 0, L))[reaction] == P + q * L
    module = solver(beam, w, R=reaction)
    assert module.R(P=3, q=1, L=2) == 5


@pytest.mark.parametrize(
    "number", [1 / 12, 2 / 3, 5 / 384, 0.3, 2.1e8, 1e-7 / 3 * 3, 0.1 + 0.2]
)
def test_a_float_is_the_fraction_that_was_meant(number):
    found = solve_bvp(numbered((D(w), number), zero(0, w)), w, (x, 0, L))[w] / x
    assert found.is_Rational and max(found.p, found.q) < 10**9
    assert float(found) == pytest.approx(number, rel=1e-15)


def test_a_long_float_inside_a_root():
    stiffness = 2.1e8 * math.pi * 0.3**4 / 64
    module = solver(numbered((k * w - stiffness * D(w, 2), q), STRING), w, w=w)
    exact = (1 - 1 / math.cosh(math.sqrt(1e5 / stiffness))) / 1e5
    assert module.w(1, L=2, k=1e5, q=1) == pytest.approx(exact, rel=1e-12)


def test_the_build_remarks_on_eulers_number_and_on_a_trivial_solution():
    assert "Young's modulus" in sheet_of((sp.E * a * D(w, 2), q), STRING).notes[0]
    assert not sheet_of((D(w, 2), sp.exp(x)), STRING).notes
    (note,) = sheet_of((EI * D(w, 4) + P * D(w, 2), 0), pinned()).notes
    assert "trivial" in note and "sheet.eigenproblem" in note


def test_the_code_filter_needs_only_numpy_and_broadcasts():
    formula = sp.Piecewise(
        (sp.erf(x) + sp.gamma(c), (x > 0) & (c > 1) | (x < -5)),
        (sp.sqrt(10**21 + 1), True),
    )
    found = eval(
        code(formula),
        {"np": np, "x": np.array([[1.0], [-1]]), "c": np.array([0.5, 2, 4])},
    )
    big = math.sqrt(1e21)
    np.testing.assert_allclose(
        found, [[big, math.erf(1) + 1, math.erf(1) + 6], [big] * 3]
    )


@pytest.mark.parametrize(
    "assumption, good, bad",
    [
        ("even", 4, 3),
        ("nonzero", -2, 0),
        ("noninteger", 0.5, 2),
        ("prime", 7, 9),
        ("composite", 9, 7),
    ],
)
def test_every_assumption_is_checked_in_the_call(assumption, good, bad):
    n = sp.Symbol("n", **{assumption: True})
    module = built([], lambda sheet: sheet.result("f", n, 2 * n)).module
    assert module.f(n=good) == 2 * good
    with pytest.raises(ValueError, match="n must"):
        module.f(n=[good, bad])


def test_a_rebuild_within_the_second_is_what_is_imported(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    for factor in (5, 7):
        steps = lambda sheet, f=factor: sheet.result("f", q, f * q)  # noqa: E731
        path = curvegen.build(Derivation("twice", "", "", [], steps), tmp_path).path
        os.utime(path, (1e9, 1e9))
        assert importlib.import_module("twice").f(q=1) == factor
        del sys.modules["twice"]


@pytest.fixture(scope="module")
def pasternak(tmp_path_factory):
    equations = numbered((EI * D(w, 4) - a * D(w, 2) + k * w, q), pinned())
    return curvegen.build(
        Derivation("beam", "Beam", "", equations, solving),
        tmp_path_factory.mktemp("out"),
    )


def test_a_module_shows_its_equations_and_formulas_before_the_kernel(pasternak):
    own, _, runtime = pasternak.source.partition("# All that follows is the same")
    assert own.count("\n") < 350 and runtime.count("class _Chain") == 1
    parts = ["EI*w⁗(x)", "def w(", "math.sinh(", "def slopes("]
    assert [own.index(each) for each in parts] == sorted(map(own.index, parts))


def test_a_module_stands_alone_and_passes_the_linters(pasternak):
    use = "import sys, beam; beam.w(1, L=2, EI=1, a=1, k=1e-9, q=1); print('sympy' in sys.modules or 'curvegen' in sys.modules)"
    for command in (
        ["-c", use],
        [
            "-m",
            "ruff",
            "check",
            "--isolated",
            "--no-cache",
            "-q",
            "--ignore=E741",
            "beam.py",
        ],
    ):
        done = subprocess.run(
            [sys.executable, *command],
            cwd=pasternak.path.parent,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0 and "True" not in done.stdout, (
            done.stdout + done.stderr
        )


def test_names_and_text_stay_text_in_the_kernel():
    hostile = '"""\n}; raise SystemExit # \\'
    field, load = sp.Function(hostile)(x), sp.Symbol("past", real=True)
    equations = [
        Equation(
            hostile, (1 + x) * D(field), load * sp.Symbol("slopes") * sp.Symbol("math")
        ),
        Condition(hostile + "2", field.subs(x, 0)),
    ]
    module = solver(equations, field, Decimal=field, field=2 * field)
    assert module.field(1, L=1, past=2, slopes=3, math_=1) == pytest.approx(
        12 * math.log(2)
    )


def test_the_audit_judges_what_only_the_kernel_solves(tmp_path):
    folder = curvegen.new(tmp_path / "tapered")
    path = folder / "derivation.py"
    path.write_text(
        path.read_text("utf-8").replace("-EI * w", "-EI * (1 + x / L) * w"), "utf-8"
    )
    with (folder / "printed.toml").open("a") as ledger:
        for label, printed in [("right", "-q"), ("slip", "+q")]:
            formula = r"\frac{d^2 M}{dx^2} = " + printed
            ledger.write(f"[[entry]]\nlabel = '{label}'\nprinted = '{formula}'\n")
    entries = curvegen.audit.audit(folder).entries
    assert [each.verdict == "agrees" for each in entries] == [0, 1, 0, 1, 0]
    assert entries[-1].repair.endswith("-q")


def test_text_cannot_pose_as_the_runtimes_slot():
    source = (
        'NOTE = """\n# <runtime>\n"""\nVALUE = lambda: _floats("a", 2)\n# <runtime>\n'
    )
    module = import_source(
        "import numpy as np\n"
        + with_runtime(
            "from typing import Any as Array, Any as ArrayLike, Any as Real\n" + source
        ),
        "text",
    )
    assert module.NOTE == "\n# <runtime>\n" and module.VALUE() == 2


def kernel_modules():
    """Their problems hold sets of symbols, unordered points and both kinds of open end."""
    force, stiffness = sp.Symbol("F"), EI * (1 + step(x - a))
    problems = [
        (
            numbered(
                (
                    D(stiffness * D(w)) - k * w * delta(x - c),
                    force * delta(x - L / 2) + q * sp.sin(x),
                ),
                STRING,
                zero(L / 2, w),
            ),
            [w, force],
            L,
        ),
        (
            numbered((D(x * D(w)) - k * x * w, P * delta(x - a)), zero(sp.oo, w)),
            [w],
            sp.oo,
        ),
    ]
    for equations, unknowns, end in problems:

        def steps(sheet, unknowns=unknowns, end=end):
            value = sheet.solve(unknowns, (x, 0, end))[w]
            sheet.result("w", w, value + value.diff(k) + value.diff(x))

        yield render(Derivation("problem", "", "", equations, steps).derive())


def test_a_kernels_module_is_the_same_under_any_hash_seed():
    script = "from tests.engine.test_edges import *; print(ascii([*kernel_modules()]))"
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "7"},
        capture_output=True,
        text=True,
    )
    assert done.stdout == ascii([*kernel_modules()]) + "\n", done.stderr
