"""The reactions: the concentrated loads that bring Q and T to zero beyond each end."""

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.resolvents import Shape, s

from .equations import R0, Phi, m, phi, psi, q
from .fields import FIELDS
from .loads import LOADS
from .system import System
from .tables import A, B, C, ClosedForms, load_amounts

# A reaction opposes a load, and is read from the field that jumps under that load.
_REACTIONS = {"reactions": ("shear", q), "reaction_torques": ("torque", m)}


def derive_reactions(sheet: Worksheet, system: System, forms: ClosedForms) -> None:
    jump = sp.Symbol("jump")
    by_shape: dict[Shape, list[sp.Matrix]] = {shape: [] for shape in Shape}
    for name, (field, load) in _REACTIONS.items():
        # D·F(D²) jumps by the limit of D²·F(D²) across a unit impulse.
        unit_jump = sp.limit(s * system.operators[field].by_load[load], s, sp.oo)
        reaction = -jump / unit_jump
        sheet.emit(
            Routine(
                f"_{name}",
                {"jump": jump},
                {"reaction": FIELDS[field].sign * reaction},
                f"The reaction of a support across which the {field} rises by `jump`",
                "1" if load == q else "4",
            )
        )
        for shape in Shape:
            sides = forms.expressions(field, shape)
            jumps = [sides[0].subs(phi, 0), -sides[-1].subs(phi, Phi)]
            by_shape[shape].append(sp.Matrix([reaction.subs(jump, j) for j in jumps]))
        for number, each in LOADS.items():
            sheet.result(
                f"{name}, load {number}",
                sp.Matrix(sp.symbols("R_A R_B" if load == q else "T_A T_B")),
                by_shape[each.shape][-1].subs({C: 0} | load_amounts(number)),
                description=f"{name} under load {number}, {each.description}",
                quantity=name,
            )
    sheet.extras["reactions"] = {name: field for name, (field, _) in _REACTIONS.items()}
    sheet.prove(
        "the reactions balance the vertical load and its two moments",
        [r for shape in Shape for r in _out_of_balance(shape, *by_shape[shape])],
    )


def _out_of_balance(
    shape: Shape, forces: sp.Matrix, torques: sp.Matrix
) -> list[sp.Expr]:
    """The whole girder's equilibrium, with moments about the centre of curvature."""

    def total(weight: sp.Expr) -> sp.Expr:
        if shape is Shape.IMPULSE:
            return weight.subs(phi, psi)
        return sp.integrate(weight, (phi, psi if shape is Shape.STEP else 0, Phi))

    start, end = R0 * forces + torques
    residuals = [sum(forces) - B / R0 * total(sp.S.One)]
    for lever in (sp.sin(phi), sp.cos(phi)):
        held = start * lever.subs(phi, 0) + end * lever.subs(phi, Phi)
        residuals.append(held - A * total(lever))
    return [each.subs(C, 0) for each in residuals]
