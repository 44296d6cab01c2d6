"""The routines behind influence lines, in the form that is quickest over many forces.

Every field is linear in four terms of a force at u: 1, u, and the double integrals
K_k = ∫₀ᵘ (u - x) λ xᵏ dx for k = 0, 1. The terms are computed once for each force,
and their factors once for each section.
"""

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import solved

from .equations import M_a, M_b, lam, x
from .integrals import MEANS, OF_MEANS, J, J_u, at, integral, named, shifted, u, width
from .span import FIELDS, SPAN, P, Solution, tidy

K = [sp.Symbol(f"K_{k}", real=True) for k in range(2)]
_TERMS = {"1": sp.S.One, "u": u, **named(K)}
_DOUBLE_INTEGRALS = {
    symbol: at(integral(integral(lam * x**k, 0), 0), u) for k, symbol in enumerate(K)
}


def emit_influence(
    sheet: Worksheet, force: Solution, right_sides: dict[str, sp.Expr]
) -> None:
    """`right_sides` are a force's share in the equations of its span's supports."""
    definitions = [symbol - value for symbol, value in _DOUBLE_INTEGRALS.items()]
    in_terms = solved(definitions, J_u[1:3])
    residuals = []

    def factors(effects: dict[str, sp.Expr]) -> dict[str, sp.Expr]:
        found: dict[str, sp.Expr] = {}
        for name, effect in effects.items():
            linear = sp.Poly(effect.diff(P).xreplace(in_terms), u, *K)
            row = {term: tidy(linear.coeff_monomial(term)) for term in _TERMS.values()}
            found |= {f"{name}_per_{label}": row[t] for label, t in _TERMS.items()}
            rebuilt = sp.Add(*(term * factor for term, factor in row.items()))
            residuals.append(effect.diff(P) - rebuilt.xreplace(_DOUBLE_INTEGRALS))
        return found

    _emit_terms(sheet)
    sheet.emit(
        Routine(
            "_right_sides_of_force",
            SPAN,
            factors(right_sides),
            "What a unit force adds to the right sides of the equations of its span's "
            "supports, as the factors of its terms",
            "1",
        )
    )
    section = {**SPAN, "x": x, **named(J)}
    for name, field in FIELDS.items():
        left, right = (tidy(force.before[field].diff(end)) for end in (M_a, M_b))
        before, after = (tidy(s[field].diff(P)) for s in (force.before, force.after))
        sheet.result(
            name,
            field,
            M_a * left + M_b * right + P * sp.Piecewise((before, x < u), (after, True)),
            description=f"{name} under the end moments and a force P at u, where J_k, "
            "J_ku and J_kl are the integrals of λxᵏ from 0 to x, u and l",
        )
        sheet.emit(
            Routine(
                f"_{name}_of_end_moments",
                section,
                {"per_M_a": left, "per_M_b": right},
                f"The {name} at x for a unit moment at either end of the span",
            )
        )
        sheet.emit(
            Routine(
                f"_{name}_of_force",
                section,
                factors({"before": force.before[field], "after": force.after[field]}),
                f"The {name} of a simply supported span, before and after a unit "
                "force, as the factors of the force's terms",
            )
        )
    sheet.prove("every effect of a force is linear in 1, u, K_0 and K_1", residuals)


def _emit_terms(sheet: Worksheet) -> None:
    """K_k is linear in the integrals: those before a piece and those within it add."""
    offset = sp.Symbol("offset", real=True)
    before = dict(zip(J_u, J, strict=True))
    within = dict(zip(J_u, shifted(OF_MEANS, offset), strict=True))
    terms = {"distance": u}
    for name, value in zip(named(K), _DOUBLE_INTEGRALS.values(), strict=True):
        added = sp.expand(value.xreplace({**within, u: offset + width}))
        terms[name] = value.xreplace(before) + sp.collect(added, offset, sp.factor)
    sheet.emit(
        Routine(
            "_force_terms",
            {"offset": offset, "width": width, **named(J[:3]), **named(MEANS[:3])},
            terms,
            "u, K0 and K1 of a force that stands `width` into a piece. The piece starts "
            "at `offset`, where the integrals are J_k. The means are those of λsᵏ, as s "
            "runs from 0 there to 1 at the force",
            where={u: offset + width},
        )
    )
