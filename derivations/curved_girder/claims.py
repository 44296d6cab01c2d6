"""The values of the paper's symbols, for the audit of printed.toml."""

from functools import cache, partial

import sympy as sp
from mpmath import mp

from curvegen.audit import Draw, Point, Scene
from curvegen.derive import Worksheet
from curvegen.derive.precise import Values

from . import equations as eq
from . import loads, stresses
from .equations import EI, GJ, R0, ECw, Phi, R, phi, psi
from .fields import FIELDS, VERTICAL
from .loads import R_a, R_i, rho

E, G = sp.symbols("E_s G_s", positive=True)


def scenes(sheet: Worksheet) -> dict[str, Scene]:
    waves = _Waves(sheet)
    return {
        "tables": partial(_tables, sheet),
        "ends": partial(_ends, sheet),
        "any load": partial(waves.scene, horizontal=True),
        "vertical load": partial(waves.scene, horizontal=False),
        "thin bar": waves.thin_bar,
        "section": partial(_section, sheet),
        "example": _example,
    }


@cache
def _named(*symbols: sp.Symbol) -> Values:
    return {sp.latex(symbol): symbol for symbol in symbols}


def _drawn(draw: Draw, *symbols: sp.Symbol) -> Values:
    return {symbol: draw.uniform(0.6, 1.9) for symbol in symbols} | _named(*symbols)


@cache
def _effective_inertia(stress: sp.Expr) -> sp.Expr:
    """I_y': free to bend sideways, a section carries M_y by the stress M_y·z/I_y'."""
    return R / (stresses.n * rho) / stress.diff(stresses.M_y, stresses.z)


def _girder(sheet: Worksheet, draw: Draw) -> Values:
    """The section, the radii and the angles. The station changes sides of the load."""
    span = draw.uniform(0.9, 2.4)
    near, far = span * draw.uniform(0.1, 0.45), span * draw.uniform(0.55, 0.9)
    station, load = (far, near) if draw.number % 2 else (near, far)
    I_y, I_z, I_yz = stresses.I_y, stresses.I_z, stresses.I_yz
    effective = _effective_inertia(sheet.results["normal_stress"].expression)
    twist = sheet.results["elastic_twist, load 1"]
    return {
        **_drawn(draw, R, R0, E, G, stresses.J, stresses.C_w, I_y, I_z),
        **_named(phi, psi, Phi, I_yz, R_i, R_a),
        **{Phi: span, phi: station, psi: load, I_yz: draw.uniform(0.2, 0.5)},
        **{R_i: draw.uniform(0.5, 1), R_a: draw.uniform(1.3, 2)},
        **{EI: E * effective, GJ: G * stresses.J, ECw: E * stresses.C_w},
        "I_y'": effective,
        r"\alpha": twist.where[sp.Symbol("alpha", positive=True)],
    }


def _tables(sheet: Worksheet, draw: Draw) -> Values:
    amounts = _drawn(draw, loads.p0, loads.W, loads.P, loads.m_T, loads.R_bar)
    return _girder(sheet, draw) | amounts


def _ends(sheet: Worksheet, draw: Draw) -> Values:
    """The fields at one support or the other, under each load in turn."""
    number = 1 + draw.number // 2 % len(loads.LOADS)
    fields: Values = {}
    for field in VERTICAL:
        result = sheet.results[f"{field.name}, load {number}"]
        fields[sp.latex(field.symbol)] = lambda point, r=result: point[r.written_out]
    return _tables(sheet, draw) | fields | {phi: Phi if draw.number % 2 else 0}


class _Waves:
    """A solution of the governing equations, under loads that vary as exp(sφ)."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._rate = sp.Symbol("s")
        self._fields = [field.function for field in FIELDS.values()]
        self._amplitudes = {
            each: sp.Symbol(f"{each.name} at 0")
            for each in (*self._fields, eq.q, eq.m, eq.p_h)
        }
        wave = {f: a * sp.exp(self._rate * phi) for f, a in self._amplitudes.items()}
        residuals = [
            each.residual.xreplace(wave).doit().subs(phi, 0)
            for each in sheet.current(eq.EQUILIBRIUM + eq.SECTION_LAWS + eq.KINEMATICS)
        ]
        unknowns = [self._amplitudes[field] for field in self._fields]
        self._system = sp.linear_eq_to_matrix(residuals, unknowns)

    def scene(self, draw: Draw, horizontal: bool, **changed: sp.Expr) -> Values:
        level, slope, outward = sp.symbols("p_1 p_2 p_3")
        pressure = level + slope * rho
        values = _girder(self._sheet, draw) | _drawn(draw, eq.e, eq.Z, loads.R_bar, rho)
        values |= {
            s: draw.uniform(0.6, 1.9) for s in (level, slope, outward, self._rate)
        }
        values |= {R0: changed.get("R0", values[R0])}
        for load, lever in ((eq.q, 1), (eq.m, rho - R0)):
            integral = sp.Poly(pressure * rho * lever, rho).integrate().as_expr()
            edges = [integral.xreplace({rho: edge}) for edge in (R_i, R_a)]
            values[self._amplitudes[load]] = edges[1] - edges[0]
        values[self._amplitudes[eq.p_h]] = outward if horizontal else 0

        point = Point.of(values)
        matrix, load = (
            mp.matrix([[point[entry] for entry in row] for row in part.tolist()])
            for part in self._system
        )
        wave = sp.exp(self._rate * phi)
        for field, value in zip(self._fields, mp.lu_solve(matrix, load), strict=True):
            values[self._amplitudes[field]] = value
        for field in (*self._fields, eq.p_h):
            values[sp.latex(sp.Symbol(field.name))] = self._amplitudes[field] * wave
        twist = self._amplitudes[eq.theta]
        return values | {
            "p": pressure * wave,
            "Y": rho - R0,
            "z_h": eq.Z + eq.e,
            "A": self._rate * twist,  # The constants of eq. 16: θ' and θ at φ = 0.
            "B": twist,
        }

    def thin_bar(self, draw: Draw) -> Values:
        """The bar of the introduction: one radius, and St Venant torsion alone."""
        values = self.scene(draw, horizontal=False, R0=R)
        radius = sp.Float(values[R], mp.dps)
        symbols = {
            key: value for key, value in values.items() if not isinstance(key, str)
        }
        return symbols | {
            **{key: values[key] for key in ("R", r"\beta", r"\delta")},
            **{"EI": EI, "K": GJ, "M": values["M_{y}"], "T": values["T_{s}"]},
            "x": radius * phi,
            "R_1": EI / values["M_{y}"],
            r"\theta'": values[r"\theta"].diff(phi) / R,
        }


def _example(draw: Draw) -> Values:
    """The ledger gives the data."""
    span = sp.Symbol("l")
    return _named(span, R) | {r"\Phi": span / R}


def _section(sheet: Worksheet, draw: Draw) -> Values:
    normal, shear = (
        sheet.results[f"{k}_stress"].expression for k in ("normal", "shear")
    )
    flows = {
        r"\ddot{q}_h": stresses.q_h,
        r"\ddot{q}_b": stresses.q_b,
        r"\ddot{q}_k": stresses.q_k,
        r"\ddot{q}_{k \pm 1}": stresses.q_next,
        "q^*": stresses.q_star,
    }
    others = sorted((normal + shear).free_symbols - set(flows.values()), key=str)

    def share(stress: sp.Expr, *resultants: sp.Symbol) -> sp.Expr:
        return sp.Add(*(each * stress.diff(each) for each in resultants))

    return {
        **_drawn(draw, *others),
        **{flow: draw.uniform(0.6, 1.9) for flow in flows.values()},
        **flows,
        r"\sigma": normal,
        r"\sigma_b": share(normal, stresses.N, stresses.M_y, stresses.M_z),
        r"\sigma_w": share(normal, stresses.M_w),
        r"\tau": shear,
        r"\tau_b": share(shear, stresses.H, stresses.Q_bar),
        r"\tau_s": share(shear, stresses.T_s),
        r"\tau_w": share(shear, stresses.T_w),
    }
