"""The modes of a cross rib (II·1 to II·8), their orthogonality and their norm."""

from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import isolated, solved
from curvegen.derive.bvp import Solution
from curvegen.derive.closed.solver import homogeneous_solutions
from curvegen.errors import InputError

from .equations import RIB_ENDS, l, m, omega, p, x, y
from .relations import Relations

lam = sp.Symbol("lambda", positive=True)  # m l
CONSTANTS = sp.symbols("A B C D", real=True)
FUNCTIONS = (sp.cos, sp.sin, sp.cosh, sp.sinh)

# cosh λ and sinh λ overflow, and their sums cancel, so we work in exp(-λ).
decay, cos_lam, sin_lam = sp.symbols("decay cos_lambda sin_lambda", real=True)
BOUNDED = {decay: sp.exp(-lam), cos_lam: sp.cos(lam), sin_lam: sp.sin(lam)}


@dataclass(frozen=True)
class Modes:
    """The load p(x) of the mode whose λ makes `frequency` vanish."""

    general: sp.Expr  # with the constants A to D open
    constants: dict[sp.Symbol, sp.Expr]
    frequency: sp.Expr
    flexibility: sp.Expr  # ω
    weight: sp.Expr  # μ

    @property
    def shape(self) -> sp.Expr:
        return self.general.xreplace(self.constants)


def bounded(expression: sp.Expr) -> sp.Expr:
    """Write the functions of λ = ml in the three symbols of `BOUNDED`."""
    values = (cos_lam, sin_lam, (1 / decay + decay) / 2, (1 / decay - decay) / 2)
    functions = {f(lam): value for f, value in zip(FUNCTIONS, values, strict=True)}
    return expression.subs(m, lam / l).xreplace(functions)


def derive_modes(sheet: Worksheet) -> Modes:
    general = _general_solution(sheet)
    conditions = Solution(x, (0, l), {y: [general]}).residuals(sheet.current(RIB_ENDS))
    conditions = [each.subs(m, lam / l) for each in conditions]
    frequency = _frequency_equation(sheet, conditions)
    relations = Relations([frequency, cos_lam**2 + sin_lam**2 - 1], list(BOUNDED))

    # The scale is free. The paper's A = 1/2 makes the tip's ordinate ±1.
    scale = CONSTANTS[0] - sp.S.Half
    constants = solved([scale, *conditions[:-1]], CONSTANTS)
    constants = {name: sp.factor(value) for name, value in constants.items()}
    shape = general.xreplace(constants)
    mode = sheet.equations["mode"].residual.subs(y, general).doit()
    sheet.prove(
        "the modes satisfy their equation and, at each root λ, all four end conditions",
        [
            mode,
            *(relations.reduced(bounded(c.xreplace(constants))) for c in conditions),
        ],
        number="II·8",
    )
    sheet.result("mode", p, shape, number="II·8", where={m: lam / l})

    _prove_orthogonality(sheet)
    weight = 1 / relations.reduced(bounded(_norm(sheet, shape)))
    sheet.result(
        "mu", sp.Symbol("mu"), weight, number="II·31", description="μ = 1/∫p² dx"
    )
    return Modes(general, constants, frequency, _flexibility(sheet), weight)


def _general_solution(sheet: Worksheet) -> sp.Expr:
    basis = homogeneous_solutions(sheet.equations["mode"], y)
    ordered = [each for f in FUNCTIONS for each in basis if each == f(m * x)]
    if len(ordered) != len(basis) or len(basis) != len(CONSTANTS):
        raise InputError(
            f"a mode must be made of cos, sin, cosh and sinh of mx: {basis}"
        )
    general = sp.Add(*(c * each for c, each in zip(CONSTANTS, ordered, strict=True)))
    sheet.result("general_solution", y, general, number="I·7")
    return general


def _frequency_equation(sheet: Worksheet, conditions: list[sp.Expr]) -> sp.Expr:
    """The determinant of the end conditions, without the factors that never vanish."""

    def vanishing_part(expression: sp.Expr) -> sp.Expr:
        factors = sp.factor_list(sp.numer(sp.together(expression)))[1]
        return sp.Mul(
            *(f for f, _ in factors if f.has(sp.cos, sp.sin, cos_lam, sin_lam))
        )

    determinant = sp.expand(sp.Matrix(conditions).jacobian(CONSTANTS).det("berkowitz"))
    squares = {
        sp.sin(lam) ** 2: 1 - sp.cos(lam) ** 2,
        sp.sinh(lam) ** 2: sp.cosh(lam) ** 2 - 1,
    }
    equation = vanishing_part(sp.expand(determinant.xreplace(squares)))
    sheet.result(
        "frequency_equation", equation, 0, number="II·4", description="λ is a root of"
    )
    frequency = vanishing_part(bounded(equation))
    residual = frequency.xreplace(BOUNDED)
    sheet.emit(
        Routine(
            "_frequency",
            {"root": lam},
            {"residual": residual, "derivative": residual.diff(lam)},
            "The frequency equation, scaled so that it cannot overflow",
            "II·4",
        )
    )
    return frequency


def _flexibility(sheet: Worksheet) -> sp.Expr:
    """Put the mode into the cross rib's equation: what is left fixes ω."""
    fourth = isolated(sheet.equations["mode"].residual, y.diff(x, 4))
    load = isolated(sheet.equations["spring"].residual, p)
    residual = sheet.equations["cross rib"].residual
    value = isolated(residual.xreplace({y.diff(x, 4): fourth, p: load}), omega)
    sheet.result(
        "omega", omega, value, number="I·5", description="a mode's flexibility"
    )
    return value


def _concomitant(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """What four integrations by parts leave of ∫(first·second'''' - second·first'''')."""
    return sp.Add(
        *((-1) ** i * first.diff(x, i) * second.diff(x, 3 - i) for i in range(4))
    )


def _as_mode(expression: sp.Expr, function: sp.Expr, number: sp.Expr) -> sp.Expr:
    """Lower the derivatives of `function` by I·6, with `number` for m."""
    lowered = {function.diff(x, 4 + i): number**4 * function.diff(x, i) for i in (0, 1)}
    return expression.xreplace(lowered)


def _prove_orthogonality(sheet: Worksheet) -> None:
    y_h, y_j = sp.Function("y_h")(x), sp.Function("y_j")(x)
    m_h, m_j = sp.symbols("m_h m_j", positive=True)
    rate = _as_mode(_as_mode(_concomitant(y_h, y_j).diff(x), y_h, m_h), y_j, m_j)
    residuals = [rate - (m_j**4 - m_h**4) * y_h * y_j]
    pairs = zip((0, l), _admissible(sheet, "h"), _admissible(sheet, "j"), strict=True)
    residuals += [
        _concomitant(first, second).subs(x, end) for end, first, second in pairs
    ]
    sheet.prove("different modes are orthogonal", residuals, number="II·21")


def _admissible(sheet: Worksheet, name: str) -> list[sp.Expr]:
    """The most general cubics at the root and at the tip that fit the end conditions."""
    values = sp.symbols(f"{name}:8")
    cubics = [
        sp.Add(*(c * (x - end) ** i for i, c in enumerate(coefficients)))
        for end, coefficients in ((0, values[:4]), (l, values[4:]))
    ]
    conditions = Solution(x, (0, l / 2, l), {y: cubics}).residuals(
        sheet.current(RIB_ENDS)
    )
    fitted = dict(zip(values, *sp.linsolve(conditions, values), strict=True))
    return [cubic.xreplace(fitted) for cubic in cubics]


def _norm(sheet: Worksheet, shape: sp.Expr) -> sp.Expr:
    """∫p² dx, from II·20 as the second mode approaches the first: ∂y/∂m = x y'/m."""
    antiderivative = _as_mode(_concomitant(y, x * y.diff(x) / m), y, m) / (4 * m**3)
    sheet.prove(
        "the integral of a mode's square follows from its end values",
        [_as_mode(antiderivative.diff(x), y, m) - y**2],
        number="II·23",
    )
    antiderivative = sp.expand(antiderivative)
    sheet.result(
        "square_integral", sp.Integral(y**2, x), antiderivative, number="II·23"
    )
    derivatives, value = {}, shape
    for order in range(4):
        derivatives[y.diff(x, order)], value = value, value.diff(x)
    of_shape = antiderivative.xreplace(derivatives)
    return of_shape.subs(x, l) - of_shape.subs(x, 0)
