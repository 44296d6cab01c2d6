"""What cannot be solved: refused by the build with its place, or by the call."""

import math

import pytest
import sympy as sp

from curvegen import Condition, Derivation, Equation, InputError, ProofError
from curvegen.derive.state import assembly
from tests.engine.stating import (
    EI,
    STRING,
    D,
    L,
    M,
    N,
    P,
    R,
    a,
    c,
    delta,
    k,
    m,
    numbered,
    pinned,
    q,
    solver,
    step,
    u,
    w,
    x,
    zero,
)

FREE = zero(0, D(w, 2), D(w, 3)) + zero(L, D(w, 2), D(w, 3))
STEPPED = sp.Piecewise((EI, x < a), (2 * EI, True))
TAPERED = EI * (1 + x / L)
ENDLESS = (x, 0, sp.oo)
i, n = sp.symbols("i n", integer=True)
S = sp.Function("S")(i)


def derived(equations, steps):
    return Derivation("problem", "", "", equations, steps).derive()


def case(reason, *statements, unknowns=w, interval=(x, 0, L)):
    return pytest.param(numbered(*statements), unknowns, interval, reason, id=reason)


@pytest.mark.parametrize(
    "equations, unknowns, interval, reason",
    [
        case("not linear in w", (D(w, 2) + sp.sin(w), q), STRING),
        case("not linear in w", (D(w, 2) + sp.Max(w, 0), q), STRING),
        case(
            "not linear in w",
            (D(w, 2) + sp.Piecewise((w, w > 0), (0, True)), q),
            STRING,
        ),
        case("not linear in", (P * D(w, 2), q), STRING, zero(a, D(w)), unknowns=[w, P]),
        case(
            "not linear in a",
            (D(w, 2), delta(x - a)),
            STRING,
            zero(0, D(w)),
            unknowns=[w, a],
        ),
        case("not linear in", (D(w, 2), sp.Integral(D(w) ** 2, (x, 0, L))), STRING),
        case(
            "only a single, definite integral",
            (w, sp.Integral(sp.cos(x * c) * w.subs(x, c), (c, 0, L))),
        ),
        case("not among the unknowns", (D(w, 2), u), STRING),
        case("too few conditions", (TAPERED * D(w, 2), q), zero(0, w)),
        case(
            "too few conditions",
            (D(w, 2), q - R * delta(x - a)),
            STRING,
            unknowns=[w, R],
        ),
        case("contradicts", (TAPERED * D(w, 2), q), STRING, zero(0, D(w))),
        case("mechanism under load", (D(TAPERED * D(w, 2), 2), q), FREE),
        case("leave 2 of the constants free", (D(TAPERED * D(w, 2), 2), 0), FREE),
        case(
            "mechanism under load",
            (D(M, 2), -q),
            (M, -STEPPED * (D(w, 2) - R * delta(x - a))),
            pinned(),
            zero(a, M),
            unknowns=[w, M, R],
        ),
        case(
            "repeats or contradicts",
            (D(w), u),
            (2 * D(w, 2), 2 * D(u)),
            STRING,
            unknowns=[w, u],
        ),
        case(r"Write sp.Derivative\(EI", (STEPPED * D(w, 4), q), pinned()),
        case(r"Write sp.Derivative\(EI", (D(STEPPED * D(w, 2), 2), q), pinned()),
        case(r"Write sp.Derivative\(EI", (D(w, 4) - STEPPED * D(w, 2), q), pinned()),
        case("multiplies a jump", (D(w) + k * w * delta(x - a), q), zero(0, w)),
        case("multiplies impulses", (D(w, 2), delta(x - a) ** 2), STRING),
        case("a coefficient is zero there", (step(x - a) * D(w, 2) - w, q), STRING),
        case("acts on an end", (TAPERED * D(w, 2), delta(x - L)), STRING),
        case("must lie between 0 and L", (D(w, 2), q), zero(0, w), zero(2 * L, w)),
        case("only a recurrence may", (D(w) + w.subs(x, x - a), q), zero(0, w)),
        case("holds sp.I", (EI * sp.I * D(w, 2), q), STRING),
        case("sp.Limit", (D(w, 2) + D(w) / x, q), zero(0, D(w) / x), zero(L, w)),
        case(
            "too few conditions",
            (D(w, 4) + k * w, q),
            zero(0, w),
            zero(sp.oo, D(w)),
            interval=ENDLESS,
        ),
        case(
            "too many conditions",
            (D(w, 2) - k * w, q),
            zero(0, w, D(w)),
            interval=ENDLESS,
        ),
        case(
            "no solution meets the condition",
            (D(w, 2) - k * w, q),
            zero(0, w),
            zero(sp.oo, w),
            interval=ENDLESS,
        ),
        case(
            "no solution meets|never dies away",
            (D(w, 2) + k * w, 0),
            [Condition("held", w.subs(x, 0), 1)],
            zero(sp.oo, w),
            interval=ENDLESS,
        ),
        case("too many conditions", (D(w, 2) + D(w) / x, q), STRING),
        case("over the limit of 24", (D(w, 25), q), STRING),
        case(
            "over the limit of 24",
            (S.subs(i, i + 99), S),
            zero(0, S, along=i),
            unknowns=S,
            interval=(i, 0, n),
        ),
        case(
            "contradicts",
            (P + N, 1),
            (2 * P + 2 * N, q),
            unknowns=[P, N],
            interval=None,
        ),
    ],
)
def test_a_refusal_gives_its_reason_and_an_equations_file_and_line(
    equations, unknowns, interval, reason
):
    with pytest.raises(InputError, match=reason) as refusal:
        derived(equations, lambda sheet: sheet.solve(unknowns, interval))
    assert refusal.match(r"'.+' \(.+\.py:\d+\)")


@pytest.mark.parametrize(
    "equations, sought, reason",
    [
        (numbered((D(w, 2) + P * w, q), STRING), P, "has no load, but 'e0'"),
        (numbered((D(w, 2) + P * w, 0), STRING), m, "no equation or condition holds m"),
        (numbered((D(w, 2) + P * w, 0), zero(0, w)), P, "too few conditions"),
        (
            numbered((D(w, 2) + P * w, 0), STRING, zero(0, D(w))),
            P,
            "too many conditions",
        ),
        (
            numbered((D(w, 4) + P * D(w, 2), 0), zero(0, D(w), D(w, 2)), FREE[2:]),
            P,
            "mechanism",
        ),
    ],
)
def test_what_is_no_eigenproblem(equations, sought, reason):
    with pytest.raises(InputError, match=reason):
        derived(equations, lambda sheet: sheet.eigenproblem(w, (x, 0, L), sought))


def test_the_old_module_stays(curvegen, tmp_path):
    curvegen("new", "beam")
    (tmp_path / "beam.py").write_text("the old module")
    path = tmp_path / "beam/derivation.py"
    text = path.read_text("utf-8").replace(
        "-EI * w.diff(x, 2)", "-EI * w * w.diff(x, 2)"
    )
    path.write_text(text, "utf-8")
    line = text[: text.index('"bending"')].count("\n") + 1
    done = curvegen("build", "./beam", "--out", ".")
    assert done.returncode == 2
    assert f"'bending' ({path}:{line}) is not linear in w(x)" in done.stderr
    assert (tmp_path / "beam.py").read_text() == "the old module"


@pytest.mark.parametrize("part", ["slopes", "jumps", "conditions"])
def test_the_proof_sees_a_wrong_state_form(monkeypatch, part):
    whole = assembly.Assembly._with_load_states

    def damaged(self):
        problem = whole(self)
        row = next(iter(getattr(problem, part).values()))
        row = row if part == "slopes" else next(iter(row.values()))
        row["w"] = row.get("w", sp.S.Zero) + 1
        return problem

    monkeypatch.setattr(assembly.Assembly, "_with_load_states", damaged)
    with pytest.raises(ProofError, match="the state form for w"):
        derived(
            numbered((TAPERED * D(w, 2), delta(x - a)), STRING),
            lambda sheet: sheet.solve(w, (x, 0, L)),
        )


@pytest.mark.parametrize("stiffness", [EI, TAPERED], ids=["closed form", "kernel"])
def test_a_call_at_a_mechanism_is_refused(stiffness):
    spring = sp.Symbol("k", nonnegative=True)
    held = Condition("spring", (stiffness * D(w)).subs(x, 0), spring * w.subs(x, 0))
    bar = solver(numbered((D(stiffness * D(w)), -q), [held], zero(L, D(w))), w, w=w)
    assert bar.w(0, L=2, EI=1, q=1, k=1e-20) == pytest.approx(2e20, rel=1e-10)
    with pytest.raises(ValueError, match="at x = 0, .*k = 0.*mechanism"):
        bar.w(0, L=2, EI=1, q=1, k=[1, 0])


@pytest.mark.parametrize(
    "extra", [0, D(w, 3) * sp.Symbol("c", real=True)], ids=["closed form", "kernel"]
)
def test_a_call_at_a_buckling_load_is_refused(extra):
    column = solver(
        numbered((EI * D(w, 4) + extra + N * D(w, 2) + k * w, q), pinned()), w, w=w
    )
    data = {"L": 1, "EI": 1, "q": 1, "k": math.pi**4, **({"c": 0} if extra else {})}
    with pytest.raises(ValueError, match="pole"):
        column.w(0.5, N=2 * math.pi**2, **data)
    near = column.w(0.5, N=2 * math.pi**2 * (1 - 1e-9), **data)
    assert near == pytest.approx(2e9 / math.pi**5, rel=1e-6)


def test_an_equation_keeps_its_place_out_of_comparisons():
    first = Equation("e", w, 1)
    second = Equation("e", w, 1)
    assert first == second and first.place != second.place
