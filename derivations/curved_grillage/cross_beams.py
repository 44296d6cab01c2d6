"""The cross beams: what they do to the girders, and how they bend."""

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import each_factored, isolated, solved

from ..curved_girder.equations import R0
from ..curved_girder.loads import LOADS, P, R_bar
from . import equations as eq

ENDS = sp.Matrix([eq.u_a, eq.beta_a, eq.u_b, eq.beta_b])


def end_forces(sheet: Worksheet) -> dict[sp.Symbol, sp.Expr]:
    """The upward forces on the two girders, from the end moments (eq. 20)."""
    names = ["moments on a cross beam", "forces on a cross beam"]
    residuals = [sheet.equations[name].residual for name in names]
    return solved(residuals, [eq.v_a, eq.v_b])


def bay_stiffness(sheet: Worksheet) -> sp.Expr:
    """EK, from eq. 13."""
    return isolated(sheet.equations["cross-beam stiffness"].residual, eq.EK)


def slope_deflection(sheet: Worksheet) -> list[sp.Expr]:
    """The residuals of eq. 21, for the outer and the inner end."""
    return [sheet.equations[name].residual for name in ("outer end", "inner end")]


def emit_cross_beam(sheet: Worksheet) -> sp.Matrix:
    """Emit eq. 19-21 in flexibility form, in which a rigid beam is no special case.

    Returns the coupling above the flexibility, for a discrete beam with EI = 1.
    """
    moments = sp.Matrix([eq.M_a, eq.M_b])
    forces = end_forces(sheet)
    resistance = sp.Matrix([forces[eq.v_a], -eq.m_a, forces[eq.v_b], -eq.m_b])
    coupling = each_factored(resistance.subs(eq.SAGGING).jacobian(moments))

    laws = sp.Matrix(slope_deflection(sheet)).subs(eq.SAGGING)
    stiffness = -laws.jacobian(moments).inv() * laws.jacobian(ENDS)
    # The end rotations from the chord are conjugate to the end moments.
    rotations = coupling.T
    flexibility = each_factored(rotations[:, 1::2] * stiffness[:, 1::2].inv())
    sheet.prove(
        "a cross beam's flexibility is symmetric, and inverts slope-deflection",
        [flexibility * stiffness - rotations, flexibility - flexibility.T],
        number="19-21",
    )
    per_unit_EI = flexibility.subs(eq.EK, bay_stiffness(sheet))
    per_unit_EI *= eq.EI_q
    sheet.emit(
        Routine(
            "_cross_beam",
            {"spacing": eq.lam, "spread": eq.panel},
            {"coupling": coupling, "flexibility": per_unit_EI},
            "One bay with sagging end moments m. It resists with coupling @ m, a "
            "force and a torque on the outer and then the inner girder, and its ends "
            "turn from the chord by flexibility @ m / EI, where m is per length if the "
            "beam is smeared over the length `spread`",
            "13, 19-21",
        )
    )
    _emit_lever_rule(sheet, forces)
    return coupling.col_join(per_unit_EI.subs(eq.panel, 1))


def _emit_lever_rule(sheet: Worksheet, forces: dict[sp.Symbol, sp.Expr]) -> None:
    """Replace a unit force by loads on the girders that are statically equal to it."""
    y = sp.Symbol("y", real=True)  # outward from the girder a
    # Moved onto a, it brings a torque, which the couple of eq. 20 can carry.
    torque = LOADS[4].m.subs({R_bar: R0 + y, P: 1})
    description = "The torque that a unit force brings to a girder from `outward` of it"
    sheet.emit(Routine("_moved_force", {"outward": y}, {"torque": torque}, description))
    couple = {v: f.subs({eq.m_a: torque, eq.m_b: 0}) for v, f in forces.items()}
    outer, inner = 1 + couple[eq.v_a], couple[eq.v_b]
    sheet.prove(
        "the lever rule keeps a load's force and moment",
        [outer + inner - 1, -eq.lam * inner - y],
    )
    sheet.emit(
        Routine(
            "_lever_rule",
            {"outward": y, "spacing": eq.lam},
            {"outer": outer, "inner": inner},
            "The two girders' shares of a unit force, `outward` of the outer one",
        )
    )
