"""The three-moment equation (1) and its coefficients (2), from compatibility."""

from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import isolated, solved

from .equations import EI, M_a, M_b, l, p, theta, theta_after, theta_before
from .span import CARRIED, SPAN, P, Solution, SpanSolutions, arguments, tidy

alpha, beta, gamma = sp.symbols("alpha beta gamma", positive=True)
H_a, H_b = sp.symbols("H_a H_b", real=True)
reduced = sp.Symbol("l'", positive=True)  # l I_0/I_m; we take EI_0 = 1

# The paper's notation for the end slopes. It only fixes the scale of α, β, γ and H:
# their values come from the solution of the span.
LEFT_SLOPE = reduced * (2 * alpha * M_a + beta * M_b + 2 * H_a) / 6
RIGHT_SLOPE = -reduced * (beta * M_a + 2 * gamma * M_b + 2 * H_b) / 6

# H_a and H_b, divided by Pl or pl².
LOAD_TERMS = {"phi_left": sp.Symbol("phi"), "phi_right": sp.Symbol("phi'")}

MOMENTS = [sp.Symbol(f"M_{{{index}}}", real=True) for index in ("r-1", "r", "r+1")]


@dataclass(frozen=True)
class Coefficients:
    """α, β, γ, and the load terms at both ends, in the integrals of λ."""

    flexibilities: dict[sp.Symbol, sp.Expr]
    force: tuple[sp.Expr, sp.Expr]  # H/(Pl)
    uniform: tuple[sp.Expr, sp.Expr]  # H/(pl²)

    def of_force(self, expression: sp.Expr) -> sp.Expr:
        """`expression` with the load terms of a force P at u."""
        at_a, at_b = (P * l * term for term in self.force)
        return expression.xreplace({H_a: at_a, H_b: at_b, reduced: l / EI})


def of_span(expression: sp.Expr, index: str) -> sp.Expr:
    """`expression` with the constants of the span numbered `index`."""
    constants = (alpha, beta, gamma, reduced, H_a, H_b)
    return expression.xreplace({c: numbered(c, index) for c in constants})


def numbered(constant: sp.Symbol, index: str) -> sp.Symbol:
    name, _, end = constant.name.partition("_")
    subscript = f"{end},{index}" if end else index
    return sp.Symbol(f"{name}_{{{subscript}}}", real=True)


def derive_coefficients(sheet: Worksheet, span: SpanSolutions) -> Coefficients:
    """Match the span's end slopes with the paper's notation for them."""
    left, right = _slope_mismatch(span.any_load)
    conditions = [left.diff(M_a), left.diff(M_b), right.diff(M_b)]
    untidy = solved(conditions, [alpha, beta, gamma])
    flexibilities = {symbol: tidy(value) for symbol, value in untidy.items()}
    sheet.prove(
        "the same β serves both ends of a span",
        [right.diff(M_a).xreplace(flexibilities)],
        number="2",
    )
    any_load, force, uniform = map(
        _load_terms, (span.any_load, span.force, span.uniform)
    )
    found = Coefficients(
        flexibilities,
        force=(tidy(force[0] / (P * l)), tidy(force[1] / (P * l))),
        uniform=(tidy(uniform[0] / (p * l**2)), tidy(uniform[1] / (p * l**2))),
    )
    for symbol, value in flexibilities.items():
        sheet.result(
            symbol.name,
            symbol,
            value,
            number="2",
            description=f"{symbol.name} for any haunch, where J_kl = ∫λxᵏ dx over l",
        )
    _record_load_terms(sheet, found)
    sheet.emit(
        Routine(
            "_coefficients",
            SPAN,
            {symbol.name: value for symbol, value in flexibilities.items()}
            | dict(zip(LOAD_TERMS, found.uniform, strict=True)),
            "α, β, γ, and the load terms of a uniform load w divided by w l²",
            "2",
        )
    )
    sheet.emit(
        Routine(
            "_load_terms",
            SPAN | arguments(CARRIED, "_carried"),
            {"H_a": any_load[0], "H_b": any_load[1]},
            "The load terms at the two ends of a span, for any loads",
            "2",
        )
    )
    return found


def _record_load_terms(sheet: Worksheet, found: Coefficients) -> None:
    for load, terms in (("force", found.force), ("uniform load", found.uniform)):
        for (name, symbol), value in zip(LOAD_TERMS.items(), terms, strict=True):
            description = f"{name} of a {load}, for any haunch"
            sheet.result(
                f"{name}, {load}",
                symbol,
                value,
                number="6",
                description=description,
                quantity=name,
            )


def _slope_mismatch(solution: Solution) -> list[sp.Expr]:
    return [
        (solution.left_end[theta] - LEFT_SLOPE).subs(reduced, l / EI),
        (solution.right_end[theta] - RIGHT_SLOPE).subs(reduced, l / EI),
    ]


def _load_terms(solution: Solution) -> list[sp.Expr]:
    without_moments = [e.xreplace({M_a: 0, M_b: 0}) for e in _slope_mismatch(solution)]
    return list(map(tidy, solved(without_moments, [H_a, H_b]).values()))


def derive_three_moment_equation(sheet: Worksheet) -> dict[str, sp.Expr]:
    """Equate the slopes over support r, and split the equation between its spans.

    Returns what one span adds to the right sides, at its two ends.
    """
    slope = isolated(sheet.equations["compatibility"].residual, theta_before)
    gap = 6 * (slope - theta_before)
    at_b = sp.expand(gap.xreplace({theta_before: RIGHT_SLOPE, theta_after: 0}))
    at_a = sp.expand(gap.xreplace({theta_before: 0, theta_after: LEFT_SLOPE}))
    previous, here, following = MOMENTS

    def in_place(before: sp.Expr, after: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        return (
            of_span(before, "r").xreplace({M_a: previous, M_b: here}),
            of_span(after, "r+1").xreplace({M_a: here, M_b: following}),
        )

    equation = sp.Add(*in_place(at_b, at_a))
    slopes = in_place(RIGHT_SLOPE, LEFT_SLOPE)
    sheet.prove(
        "the three-moment equation is compatibility, and its matrix is symmetric",
        [
            equation - gap.xreplace({theta_before: slopes[0], theta_after: slopes[1]}),
            at_a.diff(M_b) - at_b.diff(M_a),
        ],
        number="1",
    )
    loads, moments = equation.as_independent(*MOMENTS)
    sheet.result(
        "three_moment",
        sp.collect(moments, MOMENTS, sp.factor),
        -loads,
        number="1",
        description="the three-moment equation at support r",
    )

    span = {"length": l, "EI": EI}
    sheet.emit(
        Routine(
            "_three_moment_matrix",
            span | {"alpha": alpha, "beta": beta, "gamma": gamma},
            {"at_a": at_a.diff(M_a), "across": at_a.diff(M_b), "at_b": at_b.diff(M_b)},
            "What one span adds to the left sides of the equations of its supports",
            "1",
            where={reduced: l / EI},
        )
    )
    no_moments = {M_a: 0, M_b: 0}
    sides = {"at_a": -at_a.xreplace(no_moments), "at_b": -at_b.xreplace(no_moments)}
    sheet.emit(
        Routine(
            "_three_moment_loads",
            span | {"H_a": H_a, "H_b": H_b},
            sides,
            "What one span adds to the right sides of the equations of its supports",
            "1",
            where={reduced: l / EI},
        )
    )
    return sides
