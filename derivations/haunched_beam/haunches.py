"""λ along a haunch, and the closed forms that the paper's two laws lead to."""

from collections.abc import Sequence

import sympy as sp

from curvegen.derive import Routine, Worksheet

from .equations import h, h_a, l, lam, n, nu, phi, tau
from .integrals import POWERS, J_l, J_u, u
from .three_moment import Coefficients

SHAPES = ("straight", "parabolic", "cubic")
APPROXIMATED = ("straight", "curved")

xi = sp.Symbol("xi'", positive=True)  # u/l
t = sp.Symbol("t", real=True)  # φ'/ν

# A law, and the φ' from which and to which it holds.
Stretch = tuple[sp.Expr, sp.Expr, sp.Expr]

# The paper's numbers for: the flexibilities, those with two haunches, the two load
# terms of a force, those of a uniform load, and that with two haunches.
_NUMBERS = {
    "straight": ("7", "10", "8", "9", "16", "17", "18"),
    "curved": ("11", "14", "12", "13", "19", "20", "21"),
}


def derive_laws(sheet: Worksheet) -> dict[str, sp.Expr]:
    """λ(φ') for the plain part, for each true haunch and for each approximation."""

    def solved(name: str, unknown: sp.Symbol) -> sp.Expr:
        equation = sheet.equations[name]
        if equation.lhs == unknown:
            return equation.rhs
        return sp.solve(equation.residual, unknown)[0]

    stiffness = solved("stiffness", lam)
    laws = {"plain": stiffness.subs(h, 1)}
    for shape in SHAPES:
        laws[shape] = stiffness.subs(h, solved(f"{shape} haunch", h))
    for kind in APPROXIMATED:
        lost = solved(f"approximate {kind} haunch", tau)
        laws[f"approximate_{kind}"] = solved("lost flexibility", lam).subs(tau, lost)

    at_support = stiffness.subs(h, h_a)
    sheet.result("n", n, at_support, number="3'", description="λ at the support")
    sheet.emit(
        Routine(
            "_inertia_ratio",
            {"depth_ratio": h_a},
            {"n": at_support},
            "The paper's n, which is λ at the support",
            "3'",
        )
    )
    for name, law in laws.items():
        part = name.replace("_", " ") + (" part" if name == "plain" else " haunch")
        number = sheet.equations[part].number if part in sheet.equations else ""
        description = f"λ along the {part}"
        sheet.result(
            f"lambda_{name}",
            lam,
            law,
            number=number,
            description=description,
            quantity="lambda",
        )
        sheet.emit(
            Routine(
                f"_lambda_{name}",
                {"t": t, "depth_ratio": h_a},
                {"flexibility": law.subs(phi, t * nu)},
                f"{description}, where t is 0 at the support and 1 at the toe",
                number,
                where={n: at_support},
            )
        )
    return laws


def integrals_over(
    symbols: Sequence[sp.Symbol], *stretches: Stretch
) -> dict[sp.Symbol, sp.Expr]:
    """The integrals J_k of a span of unit length over stretches of polynomial laws."""
    values = dict.fromkeys(symbols, sp.S.Zero)
    for law, start, end in stretches:
        for k in POWERS:
            antiderivative = sp.Poly(law * phi**k, phi).integrate().as_expr()
            difference = antiderivative.subs(phi, end) - antiderivative.subs(phi, start)
            values[symbols[k]] += difference
    return values


def derive_closed_forms(
    sheet: Worksheet, general: Coefficients, laws: dict[str, sp.Expr], kind: str
) -> None:
    """Integrate eq. 2 for one of the paper's approximate laws."""
    law, plain = laws[f"approximate_{kind}"], laws["plain"]
    haunch = (law, 0, nu)
    mirrored = (law.subs(phi, 1 - phi), 1 - nu, 1)
    prismatic = integrals_over(J_l, (plain, 0, 1)) | integrals_over(J_u, (plain, 0, xi))
    one = integrals_over(J_l, haunch, (plain, nu, 1))
    two = integrals_over(J_l, haunch, (plain, nu, 1 - nu), mirrored)
    on_haunch = one | integrals_over(J_u, (law, 0, xi))
    on_plain = one | integrals_over(J_u, haunch, (plain, nu, xi))

    def value(formula: sp.Expr, integrals: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        """As in eq. 6: the value without a haunch, less what the haunch takes away."""
        without, within = (
            sp.expand(formula.xreplace({**each, l: sp.S.One, u: xi}))
            for each in (prismatic, integrals)
        )
        return sp.factor(without) - sp.factor(without - within)

    def record(name: str, case: str, formula: sp.Expr, number: str) -> None:
        sheet.result(
            f"{name}, {kind}, {case}",
            sp.Symbol(name.replace("_left", "").replace("_right", "'")),
            formula,
            number=number,
            description=f"{name} by the approximate {kind} law: {case}",
            quantity=name,
        )

    single, double, *load_numbers = _NUMBERS[kind]
    for symbol, formula in general.flexibilities.items():
        record(symbol.name, "left haunch", value(formula, one), single)
        record(symbol.name, "two haunches", value(formula, two), double)
    for end, name in enumerate(("phi_left", "phi_right")):
        force, uniform = general.force[end], general.uniform[end]
        record(name, "force on the haunch", value(force, on_haunch), load_numbers[end])
        record(name, "force past the haunch", value(force, on_plain), load_numbers[end])
        record(name, "uniform load", value(uniform, one), load_numbers[2 + end])
        record(name, "uniform load, two haunches", value(uniform, two), load_numbers[4])

    def summed(formula: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        total = sp.Poly(formula, xi).integrate().as_expr()
        return total.subs(xi, end) - total.subs(xi, start)

    sheet.prove(
        f"by the approximate {kind} law, a uniform load is the sum of its forces",
        [
            summed(value(force, on_haunch), 0, nu)
            + summed(value(force, on_plain), nu, 1)
            - value(uniform, one)
            for force, uniform in zip(general.force, general.uniform, strict=True)
        ],
        number=", ".join(load_numbers[2:4]),
    )
