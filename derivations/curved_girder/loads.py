"""The paper's six loads (Fig. 2), reduced to the q and m of the equations."""

from dataclasses import dataclass

import sympy as sp

from curvegen.derive.resolvents import Shape

from .equations import R0

p0, W, P, m_T = sp.symbols("p_0 W P m_T", real=True)
# The radius at which a load acts, and the inner and outer edge of a spread one.
R_bar, R_i, R_a = sp.symbols("Rbar Rbar_i Rbar_a", positive=True)
rho = sp.Symbol("rho", positive=True)


@dataclass(frozen=True)
class Load:
    """`q` and `m` multiply the unit load of `shape`."""

    description: str
    shape: Shape
    q: sp.Expr
    m: sp.Expr


def _at_radius(force: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return force, force * (R_bar - R0)


def _across_deck(per_width: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    q, m = (per_width * lever for lever in (1, rho - R0))
    return sp.integrate(q, (rho, R_i, R_a)), sp.integrate(m, (rho, R_i, R_a))


# An arc of radius ρ is ρ long per radian.
LOADS = {
    1: Load("pressure p_0 on the whole span", Shape.UNIFORM, *_across_deck(p0 * rho)),
    2: Load("line load W along an arc", Shape.UNIFORM, *_at_radius(W * R_bar)),
    3: Load("line load W across the deck at psi", Shape.IMPULSE, *_across_deck(W)),
    4: Load("force P at psi", Shape.IMPULSE, *_at_radius(P)),
    5: Load("pressure p_0 from psi to the end", Shape.STEP, *_across_deck(p0 * rho)),
    6: Load("torque m_T at psi", Shape.IMPULSE, sp.S.Zero, -m_T),
}
