"""The grillage's governing equations, in the symbols and signs of Kuranishi.

The angle φ runs from 0 to α, and loads are per radian. The load w and the deflection
u point down, and M is sagging. The rotation β, the twist θ and the torques T and m_T
are positive when the outer edge goes down. These are also the signs of the solver.
"""

import sympy as sp

from curvegen.derive import Equation

from ..curved_girder import equations as konishi

phi, R, GJ, ECw = konishi.phi, konishi.R, konishi.GJ, konishi.ECw
EI = konishi.EI  # the paper's EJ; its GJ^T and EC_bd are GJ and ECw
alpha = sp.Symbol("alpha", positive=True)

w, m_T, Q, M, T, T_s, T_w, B, u, beta, theta = (
    sp.Function(name)(phi)
    for name in ["w", "m_T", "Q", "M", "T", "T_s", "T_w", "B", "u", "beta", "theta"]
)
LOADS = [w, m_T]
FIELDS = [u, beta, theta, M, B, Q, T, T_s, T_w]

# A main girder is Konishi's girder with its shear centre on its axis and no load in
# plan. He counts rotations and torques the other way round.
_FROM_KONISHI = {
    **{konishi.R0: R, konishi.e: 0, konishi.p_h: 0},
    **{konishi.q: w, konishi.m: m_T, konishi.Q: Q, konishi.M_y: M, konishi.M_w: B},
    **{konishi.T: -T, konishi.T_s: -T_s, konishi.T_w: -T_w},
    **{konishi.delta: u, konishi.beta: -beta, konishi.theta: -theta},
}


def _shared(name: str, number: str = "") -> Equation:
    shared = [*konishi.EQUILIBRIUM, *konishi.SECTION_LAWS, *konishi.KINEMATICS]
    (equation,) = (each for each in shared if each.name == name)
    lhs, rhs = (s.subs(_FROM_KONISHI).doit() for s in (equation.lhs, equation.rhs))
    sign = -1 if lhs.could_extract_minus_sign() else 1
    return Equation(name, sign * lhs, sign * rhs, number)


GIRDER = [
    _shared("vertical forces", "1"),
    _shared("moments about the tangent", "8"),
    _shared("moments about the radius", "1"),
    _shared("bending", "7b"),
    _shared("warping", "7a"),
    _shared("St Venant torsion", "7a"),
    _shared("warping torsion", "7a"),
    _shared("total torque", "7a"),
    _shared("twist", "7a"),
]

# One bay of a cross beam, of length λ, joins the outer girder a to the inner girder b.
# It puts the torque m and the upward force v on each of them.
lam = sp.Symbol("lambda", positive=True)
EK = sp.Symbol("EK", positive=True)
# A beam of stiffness EI_q may be smeared over a width α′. A discrete one has α′ = 1.
EI_q, panel = sp.symbols("EI_q alpha'", positive=True)
u_a, beta_a, u_b, beta_b = sp.symbols("u_a beta_a u_b beta_b", real=True)
m_a, m_b, v_a, v_b = sp.symbols("m_a m_b v_a v_b", real=True)
_chord = (u_b - u_a) / lam

CROSS_BEAM = [
    Equation("cross-beam stiffness", EK, EI_q / (lam * panel), "13"),
    Equation("outer end", m_a, -2 * EK * (2 * beta_a + beta_b + 3 * _chord), "21"),
    Equation("inner end", m_b, -2 * EK * (2 * beta_b + beta_a + 3 * _chord), "21"),
    Equation("moments on a cross beam", v_a * lam, m_a + m_b, "20"),
    Equation("forces on a cross beam", v_b, -v_a, "20"),
]

# The solver reports cross-beam moments as sagging ones, M_a and M_b.
M_a, M_b = sp.symbols("M_a M_b", real=True)
SAGGING = {m_a: M_a, m_b: -M_b}

# The solver measures x along a reference axis of curvature c, which may be zero, and
# loads per unit of x. A girder's arc is `stretch` times as long as the axis.
c = sp.Symbol("curvature", real=True)
stretch = sp.Symbol("stretch", positive=True)
SECTION = {"curvature": c, "stretch": stretch, "EI": EI, "GJ": GJ, "ECw": ECw}
