"""A suspension bridge in Melan's deflection theory, loaded from one end up to x = a.

H is the cable's pull under dead load, f its sag and c its stretch under a unit pull.
The live load adds the pull H_p: an unknown number, which the cable's length fixes.
"""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x, a, p, H_p = sp.symbols("x a p H_p", real=True)
L, EI, H, f, c = sp.symbols("L EI H f c", positive=True)
w = sp.Function("w")(x)
curvature = 8 * f / L**2
load = sp.Piecewise((p, x < a), (0, True))

equations = [
    Equation("girder", EI * w.diff(x, 4) - H * w.diff(x, 2), load - curvature * H_p),
    Condition("cable", c * H_p, curvature * sp.Integral(w, (x, 0, L))),
    Condition("supported at the start", w.subs(x, 0), 0),
    Condition("supported at the end", w.subs(x, L), 0),
    Condition("no moment at the start", w.diff(x, 2).subs(x, 0), 0),
    Condition("no moment at the end", w.diff(x, 2).subs(x, L), 0),
]


def steps(sheet: Worksheet) -> None:
    bridge = sheet.solve([w, H_p], (x, 0, L))
    sheet.result("added_pull", H_p, bridge[H_p], description="The cable's added pull")
    sheet.result("deflection", w, bridge[w], description="Deflection, downward")


derivation = Derivation(
    name="suspension_bridge",
    title="Single-span suspension bridge under a partial load",
    source="Melan's deflection theory, linearised about the dead load",
    equations=equations,
    steps=steps,
)
