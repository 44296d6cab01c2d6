"""A finite beam with free ends on an elastic foundation, under a point load."""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x, a, P = sp.symbols("x a P", real=True)
L, EI, k, beta = sp.symbols("L EI k beta", positive=True)
w, M, V = (sp.Function(name)(x) for name in "wMV")

equations = [
    Equation("vertical forces", V.diff(x), k * w - P * sp.DiracDelta(x - a), "1"),
    Equation("moments", M.diff(x), V, "2"),
    Equation("bending", M, -EI * w.diff(x, 2), "3"),
    Condition("no moment at the start", M.subs(x, 0), 0),
    Condition("no shear at the start", V.subs(x, 0), 0),
    Condition("no moment at the end", M.subs(x, L), 0),
    Condition("no shear at the end", V.subs(x, L), 0),
]


def steps(sheet: Worksheet) -> None:
    beam = sheet.solve([w, M, V], (x, 0, L), where={beta: sp.root(k / (4 * EI), 4)})
    sheet.result("deflection", w, beam[w], description="Deflection, downward")
    sheet.result("moment", M, beam[M], description="Bending moment, sagging")
    sheet.result("shear", V, beam[V], description="Shear force, dM/dx")
    middle = {x: L / 2, a: L / 2}
    sheet.result("middle_deflection", sp.Symbol("w_C"), beam[w].subs(middle))
    sheet.result("middle_moment", sp.Symbol("M_C"), beam[M].subs(middle))


derivation = Derivation(
    name="elastic_foundation",
    title="Finite beam on an elastic foundation, under a point load",
    source="Euler-Bernoulli beam on Winkler springs",
    equations=equations,
    steps=steps,
    domain={beta * L: (1e-3, 1e3)},
    limits={beta * L: 0},
)
