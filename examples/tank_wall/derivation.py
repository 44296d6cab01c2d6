"""The wall of a round tank, full of liquid: clamped at its foot and free at its top.

The height x runs up from the foot, and the displacement w points outward.
"""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x, nu = sp.symbols("x nu", real=True)
H, R, t, E, gamma = sp.symbols("H R t E gamma", positive=True)
w = sp.Function("w")(x)
D = E * t**3 / (12 * (1 - nu**2))

equations = [
    Equation("radial forces", D * w.diff(x, 4) + E * t / R**2 * w, gamma * (H - x)),
    Condition("no displacement at the foot", w.subs(x, 0), 0),
    Condition("no slope at the foot", w.diff(x).subs(x, 0), 0),
    Condition("no moment at the top", w.diff(x, 2).subs(x, H), 0),
    Condition("no shear at the top", w.diff(x, 3).subs(x, H), 0),
]


def steps(sheet: Worksheet) -> None:
    wall = sheet.solve([w], (x, 0, H))
    M, N = sp.symbols("M N")
    sheet.result("displacement", w, wall[w], description="Displacement, outward")
    sheet.result("moment", M, wall[-D * w.diff(x, 2)], description="Moment per width")
    sheet.result("hoop_force", N, wall[E * t * w / R], description="Hoop tension")


derivation = Derivation(
    name="tank_wall",
    title="Wall of a cylindrical tank under liquid pressure",
    source="Axisymmetric bending of a thin cylindrical shell",
    equations=equations,
    steps=steps,
)
