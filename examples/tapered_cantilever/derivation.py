"""A cantilever whose depth falls by the share c towards its tip, under a force there."""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x, P, c = sp.symbols("x P c", real=True)
L, EI_0 = sp.symbols("L EI_0", positive=True)
w = sp.Function("w")(x)

equations = [
    Equation("bending", EI_0 * (1 - c * x / L) ** 3 * w.diff(x, 2), P * (L - x)),
    Condition("no deflection at the clamp", w.subs(x, 0), 0),
    Condition("no slope at the clamp", w.diff(x).subs(x, 0), 0),
]


def steps(sheet: Worksheet) -> None:
    beam = sheet.solve([w], (x, 0, L))
    sheet.result("deflection", w, beam[w], description="Deflection, downward")
    sheet.result(
        "taper_sensitivity",
        sp.Symbol("s"),
        beam[w.subs(x, L)].diff(c),
        description="How the tip's deflection grows with the taper",
    )


derivation = Derivation(
    name="tapered_cantilever",
    title="Tapered cantilever under a force at its tip",
    source="Euler-Bernoulli beam theory",
    equations=equations,
    steps=steps,
)
