"""The runtime by itself, with no sympy and no generated module."""

import ast
import random
from collections import Counter
from pathlib import Path

import mpmath
import numpy as np
import pytest

import curvegen.runtime
from curvegen.runtime.fields import field
from curvegen.runtime.guard import Guarded
from curvegen.runtime.problem import Problem
from curvegen.runtime.roots import Spectrum
from curvegen.runtime.rounding import Arithmetic
from curvegen.runtime.segments import Uniform
from tests.checks import assert_close

FUNCTIONS = [
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "atan",
    "asinh",
]


@pytest.mark.parametrize("digits", [0, 40])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_ball_holds_the_exact_value_and_little_more(name, digits):
    draw = random.Random(name)
    for _ in range(20):
        real, imag = (draw.uniform(-3, 3) * draw.choice([1, 1, 1e-9]) for _ in range(2))
        imag *= draw.randrange(2) if name not in ("atan", "asinh") else 0
        with Arithmetic(digits).running() as math, mpmath.workdps(80):
            ball = getattr(math, name)(
                (math.i * imag + real) / 3 if imag else math.number(real) / 3
            )
            value, radius = (np.ravel(each)[0] for each in (ball.value, ball.radius))
            kind = str if digits else float
            found = mpmath.mpc(kind(value.real), kind(value.imag))
            exact = getattr(mpmath, name)(mpmath.mpc(real, imag) / 3)
            assert abs(found - exact) <= float(radius)
            assert float(radius) <= 1e3 * float(math.eps) * (1 + abs(exact)) ** 2


def test_a_string_on_a_thousand_springs():
    count = 1000

    def string(math, k):
        return Problem(
            states=["w", "slope", "1"],
            points=[*range(count + 1)],
            segment=Uniform,
            slopes=lambda x, past: {"w": {"slope": 1}, "slope": {"1": -1}},
            jumps=lambda: {i: {"slope": {"slope": 1, "w": k}} for i in range(1, count)},
            conditions=lambda: {"start": {0: {"w": 1}}, "end": {count: {"w": 1}}},
            fields=lambda x, past: {"w": {"w": 1}},
        )

    sag = Guarded("sag", [lambda math, x, k: field(math, string, "w", x, k)], 1e-10)
    at = np.array([1.0, 2, 3, 500])
    assert_close(sag({"x": at, "k": 0.5}), 2 * (1 - 0.5**at))


def test_roots_that_touch_crowd_or_only_come_near():
    roots = [1e-7, 3, 3, 5, 5 + 1e-7, *np.linspace(9, 9.01, 8), 1e6]

    def polynomial(x):
        factors = np.c_[x[:, None] - roots, (x - 7) ** 2 + 1e-10]
        return np.sign(factors).prod(1)[None], np.log(abs(factors)).sum(1)[None]

    with np.errstate(all="ignore"):
        spectrum = Spectrum(polynomial, polynomial)
        for mode, root in enumerate(roots, start=1):
            cluster, _ = spectrum.root(mode)
            assert cluster.low <= root <= cluster.high
        with pytest.raises(ValueError, match=f"it has {len(roots)} positive roots"):
            spectrum.root(len(roots) + 1)


def test_no_two_files_define_one_name():
    """They share one namespace in a generated module."""
    names = Counter(
        target.id if isinstance(target, ast.Name) else node.name
        for file in Path(curvegen.runtime.__file__).parent.glob("*.py")
        for node in ast.parse(file.read_text("utf-8")).body
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign)
        for target in (
            [n for t in node.targets for n in ast.walk(t) if isinstance(n, ast.Name)]
            if isinstance(node, ast.Assign)
            else [None]
        )
    )
    assert len(names) > 50 and max(names.values()) == 1
