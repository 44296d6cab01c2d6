"""A round bar, bent to a quarter circle, clamped at one end and loaded out of plane.

The angle φ runs from the clamp. The tip force P and the deflection w point down, the
moment M is sagging, and the twist θ and the torque T turn the outer edge down.
"""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

phi, P, nu = sp.symbols("varphi P nu", real=True)
R, E, d, EI, GJ = sp.symbols("R E d EI GJ", positive=True)
w, theta, M, T, V = (sp.Function(name)(phi) for name in ("w", "theta", "M", "T", "V"))
tip = sp.pi / 2


def along(field: sp.Expr) -> sp.Expr:
    """The derivative along the arc."""
    return field.diff(phi) / R


equations = [
    Equation("vertical forces", along(V), 0, "1"),
    Equation("moments about the radius", along(M), V + T / R, "2"),
    Equation("moments about the tangent", along(T), -M / R, "3"),
    Equation("bending", M, -EI * (along(along(w)) + theta / R), "4"),
    Equation("torsion", T, GJ * (along(theta) - along(w) / R), "5"),
    Condition("no deflection at the clamp", w.subs(phi, 0), 0),
    Condition("no slope at the clamp", w.diff(phi).subs(phi, 0), 0),
    Condition("no twist at the clamp", theta.subs(phi, 0), 0),
    Condition("the force at the tip", V.subs(phi, tip), P),
    Condition("no moment at the tip", M.subs(phi, tip), 0),
    Condition("no torque at the tip", T.subs(phi, tip), 0),
]
round_bar = {EI: E * sp.pi * d**4 / 64, GJ: E / (2 * (1 + nu)) * sp.pi * d**4 / 32}


def steps(sheet: Worksheet) -> None:
    bar = sheet.solve([w, theta, M, T, V], (phi, 0, tip))
    sheet.result("deflection", w, bar[w], where=round_bar)
    sheet.result("twist", theta, bar[theta], where=round_bar)
    sheet.result("moment", M, bar[M])
    sheet.result("torque", T, bar[T])
    delta = sp.Symbol("delta")
    sheet.result("tip_deflection", delta, bar[w.subs(phi, tip)], where=round_bar)


derivation = Derivation(
    name="quarter_circle",
    title="Clamped quarter-circle cantilever, loaded out of plane",
    source="Curved bar in bending and St Venant torsion",
    equations=equations,
    steps=steps,
    domain={nu: (0, 0.5)},
)
