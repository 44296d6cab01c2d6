"""The deck's governing equations, in the symbols of Watanabe.

x runs along a cross rib from its clamped root to its tip at l. η runs along the bridge
from one cross rib to the next, a away. The longitudinal ribs, b apart, are smeared over
the width. Nothing resists torsion. Loads and deflections point down; moments are sagging.
"""

import sympy as sp

from curvegen.derive import Condition, Equation

x, eta = sp.symbols("x eta", real=True)
l, a, b, EI, EI_Q = sp.symbols("l a b EI EI_Q", positive=True)
m, omega, z = sp.symbols("m omega z", positive=True)

y, p, M, Q = (sp.Function(name)(x) for name in ("y", "p", "M", "Q"))

CROSS_RIB = [
    Equation("cross rib", EI * y.diff(x, 4), p, "I·2"),
    Equation("cross rib's moment", M, -EI * y.diff(x, 2)),
    Equation("cross rib's shear", Q, M.diff(x)),
]

RIB_ENDS = [
    Condition("no deflection at the root", y.subs(x, 0), 0, "II·16"),
    Condition("no slope at the root", y.diff(x).subs(x, 0), 0, "II·16"),
    Condition("no moment at the tip", y.diff(x, 2).subs(x, l), 0, "II·17"),
    Condition("no shear at the tip", y.diff(x, 3).subs(x, l), 0, "II·17"),
]

# A mode is a load that deflects a cross rib into its own shape. To such a load the
# cross rib is a spring of flexibility ω, the same at every x.
MODES = [
    Equation("spring", y, omega * p, "I·3"),
    Equation("mode", y.diff(x, 4), m**4 * y, "I·6"),
    Equation("stiffness ratio", z, 48 * EI_Q * omega / ((2 * a) ** 3 * b), "II·33"),
]

# The longitudinal ribs' deflection, and their load, moment and shear per unit width.
w, q, M_Q, Q_Q = (sp.Function(name)(eta) for name in ("w", "q", "M_Q", "Q_Q"))

LONGITUDINAL_RIBS = [
    Equation("longitudinal forces", Q_Q.diff(eta), -q),
    Equation("longitudinal moments", M_Q.diff(eta), Q_Q),
    Equation("longitudinal bending", M_Q, -EI_Q / b * w.diff(eta, 2)),
]

w_0, w_1, M_0, M_1 = sp.symbols("w_0 w_1 M_0 M_1", real=True)

BAY_ENDS = [
    Condition("deflection at the start of a bay", w.subs(eta, 0), w_0),
    Condition("deflection at the end of a bay", w.subs(eta, a), w_1),
    Condition("moment at the start of a bay", M_Q.subs(eta, 0), M_0),
    Condition("moment at the end of a bay", M_Q.subs(eta, a), M_1),
]

# Over a cross rib, which carries B of a load P that stands on it.
slope_before, slope_after = sp.symbols("theta_before theta_after", real=True)
Q_before, Q_after, B, P = sp.symbols("Q_before Q_after B P", real=True)

CROSSING = [
    Condition("compatibility", slope_before, slope_after),
    Condition("forces at a crossing", B, P + Q_after - Q_before),
]

EQUATIONS = [*CROSS_RIB, *RIB_ENDS, *MODES, *LONGITUDINAL_RIBS, *BAY_ENDS, *CROSSING]
