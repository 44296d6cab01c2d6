"""A simply supported beam under a uniform load. Put your own problem in its place."""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x, q = sp.symbols("x q", real=True)
L, EI = sp.symbols("L EI", positive=True)
w, M = sp.Function("w")(x), sp.Function("M")(x)

# A name, the two sides, and the paper's number. A point load is P * sp.DiracDelta(x - a),
# and a load that starts at a is q * sp.Heaviside(x - a).
equations = [
    Equation("equilibrium", M.diff(x, 2), -q, "1"),
    Equation("bending", M, -EI * w.diff(x, 2), "2"),
    Condition("supported at the start", w.subs(x, 0), 0),
    Condition("supported at the end", w.subs(x, L), 0),
    Condition("no moment at the start", M.subs(x, 0), 0),
    Condition("no moment at the end", M.subs(x, L), 0),
]


def steps(sheet: Worksheet) -> None:
    beam = sheet.solve(
        [w, M], (x, 0, L)
    )  # Solves the equations, and proves the solution.
    # Each result becomes a function of the generated module.
    sheet.result(
        "deflection", w, beam[w], number="3", description="Deflection, downward"
    )
    sheet.result(
        "moment", M, beam[M], number="4", description="Bending moment, sagging"
    )


derivation = Derivation(
    name="starter",
    title="Simply supported beam under a uniform load",
    source="Euler-Bernoulli beam theory",
    equations=equations,
    steps=steps,
    # Arguments outside these ranges are refused; inside, the build measures accuracy.
    domain={L: (1e-6, 1e6)},
)
