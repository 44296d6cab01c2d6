"""The boundary-value solver, against tables, a numerical solver and its own proofs."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import expm

from curvegen import Condition, Equation, InputError, solve_bvp
from curvegen.derive import Solution, is_zero
from curvegen.derive.closed.solver import homogeneous_solutions

x, P, q = sp.symbols("x P q", real=True)
L, a, b, c, EI, k, m, N = sp.symbols("L a b c EI k m N", positive=True)
w, u = sp.Function("w")(x), sp.Function("u")(x)
delta, step = sp.DiracDelta, sp.Heaviside


def D(order, field=w):
    return field.diff(x, order)


def held(start, end, field=w):
    """Conditions that the derivatives of these orders vanish at each end."""
    pairs = [(n, 0) for n in start] + [(n, L) for n in end]
    return [
        Condition(f"{field}{n} at {at}", D(n, field).subs(x, at)) for n, at in pairs
    ]


STRING, PINNED = held([0], [0]), held([0, 2], [0, 2])
CLAMPED, FREE = held([0, 1], [0, 1]), held([2, 3], [2, 3])


def problem(lhs, rhs, conditions):
    return [Equation("field", lhs, rhs), *conditions]


def solved(equations, unknowns=w, **options):
    solution = solve_bvp(equations, unknowns, (x, 0, L), **options)
    assert all(map(is_zero, solution.residuals(equations)))
    return solution


@pytest.mark.parametrize(
    "load, conditions, quantity, table",
    [
        (q, PINNED, w.subs(x, L / 2), 5 * q * L**4 / (384 * EI)),
        (q * x / L, CLAMPED, EI * D(2).subs(x, L), q * L**2 / 20),
        (
            P * delta(x - a),
            PINNED,
            w.subs(x, a),
            P * a**2 * (L - a) ** 2 / (3 * EI * L),
        ),
        (P * delta(2 * x - L), CLAMPED, EI * D(2).subs(x, 0), P * L / 16),
        (P * delta(x - a, 1), PINNED, EI * D(3).subs(x, 0), -P / L),
        (q * step(a - x), PINNED, EI * D(3).subs(x, L), q * a**2 / (2 * L)),
        (
            sp.Piecewise((q, x < a), (0, True)),
            PINNED,
            EI * D(3).subs(x, L),
            q * a**2 / (2 * L),
        ),
        (
            q * sp.SingularityFunction(x, a, 1),
            held([0, 1], [2, 3]),
            EI * D(3).subs(x, 0),
            -q * (L - a) ** 2 / 2,
        ),
        (0.3 * q, PINNED, EI * D(2).subs(x, L / 2), -3 * q * L**2 / 80),
    ],
)
def test_beam_tables(load, conditions, quantity, table):
    solution = solved(problem(EI * D(4), load, conditions))
    assert is_zero(solution[quantity] - table)


def by_transfer_matrix(coefficients, start, end, at):
    """The response at `at` to a unit impulse at 0.7, on a length of 2."""
    order = len(coefficients) - 1
    matrix = np.eye(order, k=1)
    matrix[-1] = -np.array(coefficients[:-1]) / coefficients[-1]
    impulse = np.eye(order)[-1] / coefficients[-1]
    rows = np.vstack([np.eye(order)[start], expm(2 * matrix)[end]])
    right = np.r_[np.zeros(len(start)), -(expm(1.3 * matrix) @ impulse)[end]]
    state = expm(at * matrix) @ np.linalg.solve(rows, right)
    return (state + (at > 0.7) * expm((at - 0.7) * matrix) @ impulse)[0]


@pytest.mark.parametrize(
    "coefficients, start, end",
    [
        pytest.param([0, 0, N, 0, EI], [0, 2], [0, 2], id="beam-column"),
        pytest.param([k, 0, 0, 0, EI], [0, 2], [0, 2], id="foundation"),
        pytest.param([-(m**4), 0, 0, 0, 1], [0, 2], [0, 2], id="vibration"),
        pytest.param([k, c, m], [0, 1], [], id="damping of either kind"),
        pytest.param([m**2, 2 * m, 1], [0], [1], id="repeated real"),
        pytest.param([4, 8, 8, 4, 1], [0, 1, 2, 3], [], id="repeated complex"),
        pytest.param([-k, 0, N, 0, EI], [0, 2], [0, 2], id="nested roots"),
        pytest.param([-k, 0, 0, 1], [0, 1, 2], [], id="cube roots"),
    ],
)
def test_roots_of_every_kind_match_a_transfer_matrix(coefficients, start, end):
    lhs = sum(each * D(n) for n, each in enumerate(coefficients))
    solution = solved(problem(lhs, delta(x - a), held(start, end)))
    values = {L: 2, a: 0.7, EI: 1.3, N: 0.9, k: 0.6, m: 0.8, c: 2.5}
    numbers = [float(sp.S(each).subs(values)) for each in coefficients]
    for at in (0.3, 1.6):
        value = complex(solution[w].xreplace({**values, x: at}))
        assert value == pytest.approx(by_transfer_matrix(numbers, start, end, at))


def test_resonance_raises_the_power():
    rate = sp.sqrt(k / m)
    solution = solved(problem(m * D(2) + k * w, sp.cos(rate * x), held([0, 1], [])))
    assert is_zero(solution[w] - x * sp.sin(rate * x) / (2 * m * rate))


def test_a_coupled_system_with_an_algebraic_equation():
    shear = sp.Function("V")(x)
    timoshenko = [
        Equation("forces", shear.diff(x), -P * delta(x - L / 2)),
        Equation("moments", EI * D(2, u), -shear),
        Equation("shear", shear, k * (D(1) - u)),
        *STRING,
        *held([1], [1], u),
    ]
    middle = solved(timoshenko, [w, u, shear])[w.subs(x, L / 2)]
    assert is_zero(middle - P * L**3 / (48 * EI) - P * L / (4 * k))


def test_conditions_may_be_springs_or_join_the_ends():
    spring = Condition("spring", EI * D(3).subs(x, L), k * w.subs(x, L) - P)
    tip = solved(problem(EI * D(4), 0, [*held([0, 1], [2]), spring]))[w.subs(x, L)]
    assert is_zero(tip - P / (k + 3 * EI / L**3))

    ring = [Condition(f"{n}", D(n).subs(x, 0), D(n).subs(x, L)) for n in (0, 1)]
    wave = sp.sin(2 * sp.pi * x / L)
    solution = solved(problem(k * w - D(2), wave, ring))
    assert is_zero(solution[w] - wave / (k + 4 * sp.pi**2 / L**2))


def test_several_loads_take_their_order_from_breaks():
    patch = problem(D(2), -q * (step(x - a) - step(x - b)), STRING)
    solution = solved(patch, breaks=[a, b])
    assert solution.points == (0, a, b, L)
    assert is_zero(solution[D(1).subs(x, L)] + q * (b**2 - a**2) / (2 * L))
    with pytest.raises(InputError, match="must also list b"):
        solve_bvp(patch, w, (x, 0, L), breaks=[a])


def test_forms_are_as_short_as_a_table():
    solution = solved(problem(m**2 * w - D(2), P * delta(x - a), STRING))
    divisor = m * sp.sinh(m * L)
    assert solution.branches[w] == [
        P * sp.sinh(m * x) * sp.sinh(m * (L - a)) / divisor,
        P * sp.sinh(m * a) * sp.sinh(m * (L - x)) / divisor,
    ]


def test_jupyter_shows_a_solution_with_its_named_roots():
    latex = solved(problem(k * w - D(2), q, STRING))._repr_latex_()
    assert r"\sinh{\left(\lambda x \right)}" in latex and r"\lambda = \sqrt{k}" in latex


def test_a_real_basis():
    basis = homogeneous_solutions(Equation("mode", D(4), m**4 * w), w)
    assert set(basis) == {f(m * x) for f in (sp.sin, sp.cos, sp.sinh, sp.cosh)}


@pytest.mark.parametrize(
    "left, right, is_right",
    [
        (x * (L - a) / L, a * (L - x) / L, True),
        (0, 0, False),  # No kink under the load.
        (x, 0, False),  # The right kink, but a gap.
        (x, a, False),  # Off its support.
        (x * (L - a) / L + x * (x - a) ** 2, a * (L - x) / L, False),
    ],
)
def test_residuals_judge_a_candidate(left, right, is_right):
    candidate = Solution(x, (0, a, L), {w: [left, right]})
    residuals = candidate.residuals(problem(D(2), -delta(x - a), STRING))
    assert all(map(is_zero, residuals)) is is_right


def test_residuals_allow_varying_coefficients():
    bar = problem(((1 + x) * D(1)).diff(x), delta(x - a), held([0, 1], []))
    stretch = sp.log(1 + x) - sp.log(1 + a)
    for factor, is_right in ((1, True), (1 + a, False)):
        candidate = Solution(x, (0, a, L), {w: [0, factor * stretch]})
        assert all(map(is_zero, candidate.residuals(bar))) is is_right


@pytest.mark.parametrize(
    "equations, reason",
    [
        (problem(D(4), q, PINNED[:3]), "too few conditions: .* need 4, and 3"),
        (problem(D(4), q, PINNED + held([1], [])), r"'w\(x\)1 at 0' contradicts"),
        (problem(D(4), q, FREE), "no solution, as for a mechanism"),
        (problem(D(4), 0, FREE), "leave 2 of the constants free"),
        (problem(D(2) + (sp.pi / L) ** 2 * w, q, STRING), "no solution"),
        (problem(D(2) + w**2, q, STRING), "not linear"),
        (problem(D(40) + w, q, PINNED), "over the limit of 24"),
        (problem(D(2), delta(x - 2 * L), STRING), "between 0 and L"),
        (problem(D(2), delta(x - L), STRING), "acts on an end"),
        (problem(D(2), delta(x - a, 2), STRING), "infinite there"),
        (problem(D(2), sp.Symbol("L"), STRING), "two different symbols are named L"),
        (problem(D(2), q, [Equation("again", D(2), q), *STRING]), "not 2"),
        (problem(D(2), q, [Condition("everywhere", w), *STRING]), "at one point"),
        ([sp.Eq(D(2), q), *STRING], "must be an Equation"),
    ],
)
def test_refusals_say_why(equations, reason):
    with pytest.raises(InputError, match=reason):
        solve_bvp(equations, w, (x, 0, L))
