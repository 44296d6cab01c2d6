"""One station and one panel, solved: node forces (eq. 11-15) and bars (section 6)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Worksheet

from .equations import SIDE_NAMES
from .linear import Formulas, by_cramer, gathered, unchained
from .members import PANEL_BARS, force_on, length, tension, tension_next
from .symbols import (
    INNER,
    LEVELS,
    LOADS,
    M_T,
    OUTER,
    SIDES,
    after,
    b,
    b_start,
    before,
    dQ,
    h,
    h_next,
    h_start,
    lam,
    lam_next,
    phi,
    psi_1,
    psi_2,
    psi_start,
    start,
)

# The names of some equations, and as many unknowns to solve them for.
Step = tuple[Sequence[str], Sequence[sp.Symbol]]

_FORCES = [*before, *after, *start, *M_T, *dQ, *LOADS]
_FORCES += [*tension.values(), *tension_next.values()]

BISECTED = {psi_1: phi / 2, psi_2: phi / 2}


@dataclass(frozen=True)
class Station:
    """Formulas that carry the section forces along. Each may use those before it."""

    crossing: Formulas  # from just before a station to just after it
    panel: Formulas  # from just after a station to just before the next
    panel_bars: Formulas
    station_bars: Formulas
    # -ΔQ and -ΔQ' from the moments before the station, and where none leaves it.
    node_forces: list[sp.Expr]
    last_node_forces: list[sp.Expr]
    outer_step: sp.Expr  # ΔQ' from ΔQ
    cross_line: sp.Expr  # b
    outer_length: sp.Expr  # λ'

    @property
    def straightened(self) -> Formulas:
        """The crossing of two trusses that put nothing on their sway frames."""
        no_sway = dict.fromkeys(M_T, sp.S.Zero)
        return {
            s: f.xreplace(no_sway) for s, f in self.crossing.items() if s not in M_T
        }


def solve_station(sheet: Worksheet) -> Station:
    """Solve the equations of a station and of a panel, and record what they give."""
    crossing = _in_turn(sheet, "the balance of a station", _crossing(), "1-4, 7, 8")
    panel = _in_turn(sheet, "the balance of a panel", _panel(), "5, 6")
    panel_bars = _in_turn(sheet, "the bars of a panel", _panel_bars(), "section 6")
    station_bars = _in_turn(sheet, "the bars of a station", _bars(), "section 6")
    outer_panel = sheet.equations["outer panel"].residual
    station = Station(
        crossing,
        panel,
        panel_bars,
        station_bars,
        *_node_forces(crossing),
        outer_step=_outer_step(sheet),
        cross_line=by_cramer([sheet.equations["parallel chords"].residual], [b])[b],
        outer_length=by_cramer([outer_panel], [lam[OUTER]])[lam[OUTER]],
    )
    _prove_joints(sheet, station)
    _record_node_forces(sheet, station)
    _record_bars(sheet, station)
    return station


def _prove_joints(sheet: Worksheet, station: Station) -> None:
    """All twelve balances of a station's joints, of which only five gave its bars."""
    turn_next, b_next = sp.Dummy("psi_next"), sp.Dummy("b_next")
    onward = {psi_1: turn_next, psi_start: psi_2, b: b_next, b_start: b}
    for now, later in ((start, after), (lam, lam_next), (h, h_next), (h_start, h)):
        onward |= zip(now, later, strict=True)
    # The chords of the next panel are as far apart at both of its stations.
    gaps = [station.cross_line.xreplace({psi_1: turn}) for turn in (turn_next, psi_2)]
    geometry = {b_next: b * gaps[0] / gaps[1]}
    geometry[lam_next[OUTER]] = station.outer_length.xreplace(onward).xreplace(geometry)

    bars, carried, crossed = map(
        unchained, (station.panel_bars, station.panel, station.crossing)
    )
    bars |= {
        tension_next[name]: bars[tension[name]]
        .xreplace(carried)
        .xreplace(onward)
        .xreplace(crossed)
        for name in PANEL_BARS
    }
    own = unchained(station.station_bars)
    balances = [force_on(side, level) for side in SIDES for level in LEVELS]
    sheet.prove(
        "every joint is in balance, as the plates and the statics in plan must make it",
        [each.xreplace(own).xreplace(bars).xreplace(geometry) for each in balances],
        number="1-8, section 6",
    )


def _in_turn(sheet: Worksheet, what: str, steps: list[Step], number: str) -> Formulas:
    equations, formulas, residuals = sheet.equations, {}, []
    for names, unknowns in steps:
        these = [equations[name].residual for name in names]
        for unknown, value in by_cramer(these, unknowns).items():
            formulas[unknown] = gathered(value, _FORCES)
        residuals += these
    values = unchained(formulas)
    sheet.prove(what, [each.xreplace(values) for each in residuals], number=number)
    return formulas


def _both(equation: str, unknowns: Sequence[sp.Symbol]) -> list[Step]:
    return [([f"{SIDE_NAMES[side]} {equation}"], [unknowns[side]]) for side in SIDES]


def _crossing() -> list[Step]:
    return [
        *_both("moments about the cross line", after.moments),
        *_both("moments about the tangent", M_T),
        *_both("vertical forces", dQ),
        *_both("step in shear", after.shears),
        (["tangential forces", "radial forces"], [after.N, after.H]),
        (["moments in plan"], [after.M_plan]),
    ]


def _panel() -> list[Step]:
    return [
        *_both("shear along a panel", before.shears),
        *_both("panel moments", before.moments),
        (["tension along a panel"], [before.N]),
        (["lateral shear along a panel"], [before.H]),
        (["panel moments in plan"], [before.M_plan]),
    ]


def _panel_bars() -> list[Step]:
    return [
        *_both("moment of the bars", [tension["U"], tension["U'"]]),
        *_both("shear of the bars", [tension["D"], tension["D'"]]),
        (["lateral shear of the bars"], [tension["S"]]),
        (["moment in plan of the bars"], [tension["L'"]]),
        (["tension of the bars"], [tension["L"]]),
    ]


def _bars() -> list[Step]:
    return [
        (["outer upper joint, radially"], [tension["Hu"]]),
        (["outer upper joint, vertically"], [tension["V'"]]),
        (["inner upper joint, radially"], [tension["Z"]]),
        (["inner lower joint, vertically"], [tension["V"]]),
        (["inner lower joint, radially"], [tension["Hl"]]),
    ]


def _node_forces(crossing: Formulas) -> tuple[list[sp.Expr], list[sp.Expr]]:
    values = unchained(crossing)
    last = by_cramer([values[moment] for moment in after.moments], before.moments)
    anywhere = [-values[step] for step in dQ]
    return (
        [gathered(force, [*before.moments, *LOADS]) for force in anywhere],
        [gathered(force.xreplace(last), LOADS) for force in anywhere],
    )


def _outer_step(sheet: Worksheet) -> sp.Expr:
    """Eq. 15: what the sway frame takes from one truss, it gives to the other."""
    residuals = [sheet.equations[f"{s} vertical forces"].residual for s in SIDE_NAMES]
    return sp.expand(by_cramer(residuals, [dQ[OUTER], M_T[INNER]])[dQ[OUTER]])


def bisected(
    expression: sp.Expr, turns: Mapping[sp.Symbol, sp.Expr] = BISECTED
) -> sp.Expr:
    """A node force, where the cross line halves the kink."""
    return gathered(expression.xreplace(turns), [*before.moments, *LOADS])


def _record_node_forces(sheet: Worksheet, station: Station) -> None:
    no_moment = dict.fromkeys(before.moments, sp.S.Zero)
    inflection = {psi_1: phi / 2, psi_2: -phi / 2}
    for side, name in enumerate(SIDE_NAMES):
        force, last = station.node_forces[side], station.last_node_forces[side]
        for where, value, number in (
            ("at a kink", bisected(force), str(11 + side)),
            ("at the first station", bisected(force.xreplace(no_moment)), "13"),
            ("at the last station", bisected(last), "14"),
            ("at an inflection", bisected(force, inflection), "82"),
        ):
            title = f"{name} node force {where}"
            sheet.result(title, -dQ[side], value, number=number, quantity="node_force")
    sheet.result(
        "outer step in shear",
        dQ[OUTER],
        station.outer_step,
        number="15",
        quantity="node_force",
    )
    inner, outer = (-force for force in station.node_forces)
    sheet.prove(
        "the two node forces add up to the load",
        [outer - station.outer_step.xreplace({dQ[INNER]: inner})],
        number="11, 12, 15",
    )


def _record_bars(sheet: Worksheet, station: Station) -> None:
    """Each bar's force, from the tension coefficients of the bars before it."""
    coefficients = station.panel_bars | station.station_bars
    by_symbol = {symbol: name for name, symbol in tension.items()}
    for symbol, coefficient in coefficients.items():
        name = by_symbol[symbol]
        sheet.result(
            f"force in {name}",
            sp.Symbol(name),
            length(name) * symbol,
            number="section 6",
            quantity="forces",
            where={symbol: coefficient},
        )
