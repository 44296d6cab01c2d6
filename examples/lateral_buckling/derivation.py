"""An I-beam on forks under a uniform moment M, which buckles sideways and twists."""

import sympy as sp

from curvegen import Condition, Derivation, Equation, Worksheet

x = sp.Symbol("x", real=True)
L, EIz, GJ, ECw, M = sp.symbols("L EIz GJ ECw M", positive=True)
v, theta = sp.Function("v")(x), sp.Function("theta")(x)

equations = [
    Equation("lateral bending", EIz * v.diff(x, 2) + M * theta, 0),
    Equation(
        "torsion", ECw * theta.diff(x, 4) - GJ * theta.diff(x, 2) + M * v.diff(x, 2), 0
    ),
    *(
        Condition(f"no {name} at the {end}", field.subs(x, at), 0)
        for end, at in (("start", 0), ("end", L))
        for name, field in (
            ("sway", v),
            ("twist", theta),
            ("bimoment", theta.diff(x, 2)),
        )
    ),
]


def steps(sheet: Worksheet) -> None:
    modes = sheet.eigenproblem([v, theta], (x, 0, L), M)
    sheet.result("critical_moment", M, modes[M], description="Buckling moment")
    sheet.result("sway", v, modes[v], description="The mode's sway, whose peak is 1")
    sheet.result(
        "twist", theta, modes[theta], description="The twist that goes with it"
    )


derivation = Derivation(
    name="lateral_buckling",
    title="Lateral-torsional buckling of a beam under uniform moment",
    source="Thin-walled beam theory with warping, doubly symmetric section",
    equations=equations,
    steps=steps,
)
