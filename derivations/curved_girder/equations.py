"""The girder's governing equations, in the symbols and signs of Konishi & Komatsu.

The angle φ runs from 0 to Φ, and loads are per radian. Loads and the deflection δ
point down, and M_y is sagging. The rotation β, the twist θ and the torques are
positive when the outer edge rises.
"""

import sympy as sp

from curvegen.derive import Condition, Equation

phi = sp.Symbol("varphi", real=True)
Phi = sp.Symbol("Phi", positive=True)  # the span angle
psi = sp.Symbol("psi", positive=True)  # where a load acts or starts

R = sp.Symbol("R", positive=True)  # radius of the neutral axis
R0 = sp.Symbol("R_0", positive=True)  # radius of the shear centre
e = sp.Symbol("e", real=True)  # depth of the shear centre below the neutral axis
EI, GJ, ECw = sp.symbols("EI GJ EC_w", positive=True)


def _functions(names: str) -> list[sp.Expr]:
    return [sp.Function(name)(phi) for name in names.split()]


# The vertical load ∫pρ dρ, its moment about the shear centre ∫pYρ dρ, and the outward
# load, which acts at the depth Z below the shear centre.
q, m, p_h = _functions("q m p_h")
Z = sp.Symbol("Z", real=True)

N, H, M_z = _functions("N H M_z")
Q, Q_bar, M_y = _functions("Q Qbar M_y")
T, T_s, T_w, M_w = _functions("T T_s T_w M_w")
delta, beta, theta = _functions("delta beta theta")


def d(function: sp.Expr, order: int = 1) -> sp.Expr:
    return function.diff(phi, order)


EQUILIBRIUM = [
    Equation("vertical forces", d(Q), -q, "1"),
    Equation("tangential forces", d(N), -H, "2"),
    Equation("radial forces", d(H), N - p_h, "3"),
    Equation("moments about the tangent", d(T), M_y + m - p_h * Z - N * e, "4"),
    Equation("moments about the radius", d(M_y), Q * R0 - T - H * e, "5"),
    Equation("moments about the vertical", d(M_z), H * R, "6"),
]

SECTION_LAWS = [
    Equation("bending", M_y, EI * (beta - d(delta, 2) / R0) / R),
    Equation("warping", M_w, ECw * d(theta, 2) / R**2, "Table A"),
    Equation("St Venant torsion", T_s, GJ * d(theta) / R, "Table A"),
    Equation("warping torsion", T_w, -d(M_w) / R, "Table A"),
    Equation("total torque", T, T_s + T_w, "Table A"),
    Equation("shear due to bending", Q_bar, Q - T / R0, "5'"),
]

KINEMATICS = [Equation("twist", theta, beta + delta / R0, "Table A")]

# A fork holds deflection and rotation, and leaves slope and warping free.
FORKS = [
    Condition(f"no {name} at the {end}", field.subs(phi, at), 0, "Table A")
    for end, at in (("start", 0), ("end", Phi))
    for name, field in (
        ("moment", M_y),
        ("bimoment", M_w),
        ("rotation", beta),
        ("deflection", delta),
    )
]

# The paper gives no supports in plan. These are determinate: both ends are held
# radially and turn freely, and the start alone is held tangentially.
PLAN_SUPPORTS = [
    Condition("free to turn in plan at the start", M_z.subs(phi, 0)),
    Condition("free to turn in plan at the end", M_z.subs(phi, Phi)),
    Condition("free to slide at the end", N.subs(phi, Phi)),
]

ALONG_THE_SPAN = EQUILIBRIUM + SECTION_LAWS + KINEMATICS + FORKS + PLAN_SUPPORTS
