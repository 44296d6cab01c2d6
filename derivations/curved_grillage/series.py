"""What the solver needs to sum the paper's series, and their tails."""

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import each_factored, solved

from . import equations as eq
from .girder import STATE, System
from .harmonics import on_sine, p
from .statics import WAVE, gamma, gamma_1, gamma_2, r

_span, _x, _middle, _half = sp.symbols("span x middle half", positive=True)


def emit_harmonic(sheet: Worksheet, system: System, stiffness: sp.Matrix) -> None:
    """Emit one harmonic of a girder, in the unknowns (u, θ, M).

    Eliminating M would give eq. 29-31, in which torsion is lost to rounding beside
    bending. The flexibilities of eq. 12 are infinite for a girder without torsion.
    """
    full = system.flux * (p**2 * sp.eye(4) + system.A)
    bimoment = STATE.index(eq.B)
    kept = [i for i in range(4) if i != bimoment]
    state = sp.eye(4)[:, kept]
    state[bimoment, :] = -full[bimoment, kept] / full[bimoment, bimoment]
    matrix = each_factored(full[kept, :] * state)
    fields = each_factored(system.reported.applyfunc(on_sine) * state)

    condensed = matrix[:2, :2] - matrix[:2, 2] * matrix[2, :2] / matrix[2, 2]
    per_length = eq.c * stiffness.xreplace({p: p / eq.c, eq.R: eq.stretch / eq.c})
    sheet.prove(
        "the equations solved for each harmonic reduce to the paper's stiffnesses",
        [condensed - system.work * per_length * system.work.T],
        number="29-31",
    )
    sheet.emit(
        Routine(
            "_girder_harmonic",
            {"wave": p, **eq.SECTION},
            {"matrix": matrix, "fields": fields},
            "A girder's equations for the amplitudes of sin(wave x) in its deflection, "
            "elastic twist and moment, and the amplitudes of its fields from those",
            "29-31",
        )
    )


def emit_load_coefficients(sheet: Worksheet) -> None:
    """Emit eq. 4 and 5 along the axis. Eq. 4 as a product holds for short loads."""
    point, partial = (
        sheet.results[f"{s} load"].expression for s in ("point", "partial")
    )
    along = {eq.alpha: _span, gamma: _middle, r: p * _span / sp.pi}
    along |= {gamma_1: _middle - _half, gamma_2: _middle + _half}
    line = sp.factor(sp.expand_trig(sp.expand(partial.xreplace(along))))
    arguments = {"wave": p, "span": _span, "middle": _middle}
    for kind, value, more, number in (
        ("point", point.xreplace(along), {}, "5"),
        ("line", line, {"half": _half}, "4"),
    ):
        sheet.emit(
            Routine(
                f"_{kind}_coefficient",
                arguments | more,
                {"coefficient": value},
                f"The coefficient of sin(wave x) in a unit {kind} load",
                number,
            )
        )

    primitive = sp.integrate(sp.sin(p * eq.phi), eq.phi)
    over_panel = primitive.subs(eq.phi, eq.phi + eq.panel / 2)
    over_panel -= primitive.subs(eq.phi, eq.phi - eq.panel / 2)
    sheet.result(
        "cross-beam moment",
        sp.Symbol("M^q"),
        sp.factor(sp.expand_trig(sp.expand(over_panel))),
        number="23",
        description="What a real cross beam takes of the smeared moment sin pφ",
        where={p: WAVE},
    )


def emit_tail(sheet: Worksheet) -> None:
    """The sum of eq. 5 times sin(px)/p², to which every series tends.

    It is the function g with g'' = −δ that vanishes at both ends.
    """
    a, b = sp.symbols("a b")
    before, after = a * _x, b * (_span - _x)
    kink = (after - before).diff(_x) + 1
    constants = solved([(after - before).subs(_x, _middle), kink], [a, b])
    before, after = (sp.factor(each.subs(constants)) for each in (before, after))

    wave = r * sp.pi / _span
    point = sheet.results["point load"].expression.subs(eq.alpha, _span)
    coefficient = sp.S.Zero
    for branch, start, end in ((before, 0, _middle), (after, _middle, _span)):
        weight = point.subs(gamma, _x)
        # By parts, which ends after two steps because the branch is linear.
        once = sp.integrate(weight, _x)
        primitive = branch * once - branch.diff(_x) * sp.integrate(once, _x)
        coefficient += primitive.subs(_x, end) - primitive.subs(_x, start)
    sheet.prove(
        "the closed form of the tail has the sine coefficients of a point load over p²",
        [coefficient - point.subs(gamma, _middle) / wave**2],
        number="5",
    )
    for side, branch in (("before", before), ("after", after)):
        sheet.emit(
            Routine(
                f"_tail_{side}",
                {"x": _x, "middle": _middle, "span": _span},
                {"value": branch, "slope": branch.diff(_x)},
                "The sum of a unit point load's coefficients times sin(wave x) / "
                f"wave², and its slope, {side} the load",
            )
        )
