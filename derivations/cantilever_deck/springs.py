"""The endless beam on springs, which the paper reads from Homberg's tables.

Away from the load every sequence is made of the powers of two roots ρ inside the unit
circle. They are real for soft longitudinal ribs and complex for stiff ones, and meet in
between. Only their sum and product enter here, which are real and smooth for every z.
"""

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.errors import InputError

from .equations import z
from .longitudinal import Delta, Springs, applied
from .relations import Relations

# With ρ = (1 - κ)/(1 + κ), the characteristic equation is a quadratic in κ². The sum
# and product of its two roots with Re κ > 0 do not cancel even as ρ approaches 1.
total, product, leading = sp.symbols("kappa_sum kappa_product leading", positive=True)
ROOT_SUM = 2 * (1 - product) / (1 + total + product)
ROOT_PRODUCT = (1 - total + product) / (1 + total + product)
# The recurrence that has these roots, since Δ = 4κ²/(1 - κ²).
FACTORED = (
    leading
    * ((Delta + product * (Delta + 4)) ** 2 - total**2 * Delta * (Delta + 4))
    / 16
)

_RIBS = 5  # enough to apply a recurrence of five terms at ribs 0, 1 and 2
_Constants = dict[sp.Symbol, sp.Expr]


def derive_springs(sheet: Worksheet, springs: Springs) -> None:
    load, recurrence = sp.fraction(springs.moment)
    sheet.result(
        "springs_recurrence",
        recurrence * sp.Symbol("m_k"),
        load * sp.Symbol("[k=0]"),
        description="m_k = M_k/a for a unit force on rib 0; Δ is the second difference",
        quantity="springs",
    )
    where = _root_constants(sheet, recurrence)
    green = _green()
    operators = {"B": springs.reaction, "C": springs.reaction - 1, "m": springs.moment}
    sequences, residuals = {}, []
    for name, operator in operators.items():
        top = sp.cancel(operator * recurrence)
        first = [_factored(applied(top, green, rib)) for rib in range(3)]
        sequences[name] = first
        residuals += [
            applied(FACTORED, continued(first), rib)
            - applied(top, [1, 0, 0, 0, 0], rib)
            for rib in range(3)
        ]
        for rib, value in enumerate(first):
            sheet.result(
                f"{name}_{rib}",
                sp.Symbol(f"{name}_{rib}"),
                value,
                description=f"{name} at rib {rib} of the beam on springs",
                quantity="springs",
                where=where,
            )
    # From rib 3 on, the recurrence meets nothing but powers of the two roots.
    residuals.append(applied(FACTORED, continued(sp.symbols("f_0 f_1")), 2))
    sheet.prove(
        "the beam on springs satisfies its recurrence for every z, double root included",
        residuals,
    )
    # A sum over all ribs turns every second difference into zero.
    sheet.prove(
        "the springs carry the whole load", [springs.reaction.subs(Delta, 0) - 1]
    )
    _emit(sheet, sequences, where)


def _root_constants(sheet: Worksheet, recurrence: sp.Expr) -> _Constants:
    """Match `FACTORED` with the recurrence, by Vieta's formulas for κ²."""
    if sp.degree(recurrence, Delta) != 2:
        raise InputError("the beam on springs must give a recurrence of five terms")
    squared = sp.Dummy()
    in_kappa = recurrence.subs(Delta, 4 * squared / (1 - squared)) * (1 - squared) ** 2
    c4, c2, c0 = sp.Poly(sp.cancel(in_kappa), squared).all_coeffs()
    squares = {product: c0 / leading, total: 2 * product - c2 / leading}
    vieta = [sp.expand(c4 * (s**2 - v).subs(leading, c4)) for s, v in squares.items()]
    relations = Relations([sp.cancel(each) for each in vieta], [total, product, z])
    sheet.prove(
        "the two decaying roots and their reciprocals are those of the beam on springs",
        [relations.reduced(sp.expand(FACTORED.subs(leading, c4) - recurrence))],
    )
    return {leading: c4} | {symbol: sp.sqrt(value) for symbol, value in squares.items()}


def _factored(expression: sp.Expr) -> sp.Expr:
    """`sp.factor`, by way of a field of fractions, which is much faster here."""
    return sp.factor(
        sp.QQ[total, product, leading, z].get_field()(expression).as_expr()
    )


def continued(first: list[sp.Expr]) -> list[sp.Expr]:
    """Continue a sequence by the two decaying roots alone."""
    values = list(first)
    while len(values) < _RIBS:
        values.append(ROOT_SUM * values[-1] - ROOT_PRODUCT * values[-2])
    return values


def _green() -> list[sp.Expr]:
    """The decaying solution of the recurrence for a unit right side at rib 0."""
    (a, b), (c, d) = (
        [
            _factored(applied(FACTORED, continued(start), rib))
            for start in ([1, 0], [0, 1])
        ]
        for rib in (0, 1)
    )
    determinant = _factored(a * d - b * c)
    return continued([d / determinant, -c / determinant])


def _emit(
    sheet: Worksheet, sequences: dict[str, list[sp.Expr]], where: _Constants
) -> None:
    centre = ROOT_SUM / 2
    sheet.emit(
        Routine(
            "_spring_roots",
            {"z": z},
            {
                "centre": centre,
                "half_gap_squared": _factored(centre**2 - ROOT_PRODUCT),
                "product_less_one": _factored(ROOT_PRODUCT - 1),
            },
            "The two decaying roots of the beam on springs: centre ± half_gap",
            where=where,
        )
    )
    B, C, m = sequences.values()
    # Beyond rib 0, B is C, whose form has z as a factor and so suits soft ribs too.
    for name, origin, values, meaning in (
        ("reactions", B[0], C, "reactions B"),
        (
            "transfers",
            C[0],
            C,
            "forces C that the longitudinal ribs put on the springs",
        ),
        ("moments", m[0], m, "moments M/a"),
    ):
        sheet.emit(
            Routine(
                f"_spring_{name}",
                {"z": z},
                {
                    "at_origin": origin,
                    "per_mean": values[1],
                    "per_difference": _factored(values[2] - centre * values[1]),
                },
                f"The {meaning}: at rib 0, and at rib k + 1 as multiples of the mean "
                "and of the divided difference of the roots' k-th powers",
                where=where,
            )
        )
