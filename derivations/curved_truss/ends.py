"""Where the sector's recurrence changes: triangular ends, and an inflection.

At a triangular end (eq. 48-59) one truss runs a panel further than the other, to a tip
that has no sway frame. A strut from the tip's upper joint takes the frame's place.
"""

from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Worksheet
from curvegen.derive.rational import factored

from .equations import SIDE_NAMES
from .linear import Formulas, gathered, solved, written_out
from .members import Joint, in_station_axes
from .sector import Sector
from .station import BISECTED, Station, bisected
from .symbols import (
    INNER,
    LOADS,
    LOWER,
    M_T,
    OUTER,
    SIDES,
    UNLOADED,
    UPPER,
    after,
    before,
    h,
    h_next,
    h_start,
    lam,
    lam_next,
    loads,
    phi,
    psi_1,
    psi_2,
)

END_NAMES = ("A", "B")

t_E = sp.Symbol("t_E")  # the strut's force over its length
h_tip, h_foot = sp.symbols("h_tip h_foot", positive=True)  # the heights of its ends


@dataclass(frozen=True)
class Tip:
    """The strut's coefficient from the tip's loads, and its pulls written as loads."""

    coefficient: sp.Expr
    on_tip: Formulas
    on_foot: Formulas


def derive_tips(
    sheet: Worksheet, station: Station, sector: Sector
) -> dict[tuple[int, int], Tip]:
    """By the end and the side of the tip."""
    tips = {(end, side): _tip(station, end, side) for end in (0, 1) for side in SIDES}
    sheet.prove(
        "with its strut, a tip needs no sway frame",
        [
            _sway_moment(station, end, side, tip.on_tip).xreplace(
                {t_E: tip.coefficient}
            )
            for (end, side), tip in tips.items()
        ],
        number="48-55",
    )
    for (end, side), tip in tips.items():
        _record_tip(sheet, station, sector, end, side, tip)
    return tips


def _tip(station: Station, end: int, side: int) -> Tip:
    other, inward = INNER + OUTER - side, 1 - 2 * end
    on_tip = _pull(Joint(0, side, UPPER), Joint(inward, other, UPPER), h_tip, h_foot)
    on_foot = _pull(Joint(0, other, UPPER), Joint(-inward, side, UPPER), h_foot, h_tip)
    value = solved([_sway_moment(station, end, side, on_tip)], [t_E])[t_E]
    return Tip(gathered(value, LOADS, factored), on_tip, on_foot)


def _pull(
    near: Joint, far: Joint, near_height: sp.Expr, far_height: sp.Expr
) -> Formulas:
    """The strut's pull on the joint `near`, as a load there."""
    names = BISECTED | dict(zip(lam_next, lam, strict=True))
    names |= dict.fromkeys(h, near_height) | dict.fromkeys(
        (*h_start, *h_next), far_height
    )
    forward, across, up = t_E * (in_station_axes(far) - in_station_axes(near)).xreplace(
        names
    )
    return dict(zip(loads[near.side][UPPER], (-up, across, forward), strict=True))


def _sway_moment(station: Station, end: int, side: int, pull: Formulas) -> sp.Expr:
    """What a sway frame at the tip would have to take."""
    crossing = written_out(station.crossing)
    M, moment = before.moments[side], crossing[M_T[side]]
    at_the_tip = solved([crossing[after.moments[side]]], [M]) if end else {M: sp.S.Zero}
    moment = moment.xreplace(at_the_tip).xreplace(BISECTED | {h[side]: h_tip})
    return moment.xreplace({load: load + value for load, value in pull.items()})


def _record_tip(
    sheet: Worksheet, station: Station, sector: Sector, end: int, side: int, tip: Tip
) -> None:
    """The terms that the strut, the tip's loads and the moved bearing add."""
    other, inward = INNER + OUTER - side, 1 - 2 * end
    on_foot = UNLOADED | tip.on_foot | dict.fromkeys(h, h_foot)
    own = {
        load: load + tip.on_tip.get(load, 0) for level in loads[side] for load in level
    }
    on_tip = UNLOADED | own | dict.fromkeys(h, h_tip)
    reaction = sp.Symbol("R" + "'" * other + "_" + END_NAMES[end])
    strut = sp.Symbol("t" + "'" * side + "_" + END_NAMES[end])
    bearing = UNLOADED | {loads[other][LOWER].P: -reaction}

    no_moment = dict.fromkeys(before.moments, sp.S.Zero)
    node_force = bisected(station.node_forces[INNER]).xreplace(no_moment)
    tip_force = bisected(station.last_node_forces[INNER]) if end else node_force
    terms = sector.load_terms
    # The tip's ΔQ is known, and a bearing's reaction is no part of the node force.
    first_row = (terms[inward] + tip_force).xreplace(on_tip) + terms[0].xreplace(
        on_foot
    )
    first_row += (terms[0] + 2 * sp.cos(sector.angle) * -node_force).xreplace(bearing)
    where = f"{SIDE_NAMES[side]} tip at {END_NAMES[end]}"
    for title, symbol, value, number in (
        (
            "inner node force beside the",
            "F",
            node_force.xreplace(on_foot),
            48 + 4 * side + 2 * end,
        ),
        ("load term beside the", "C_1", first_row, 56 + 2 * side + end),
        (
            "load term two panels from the",
            "C_2",
            terms[inward].xreplace(on_foot),
            56 + 2 * side + end,
        ),
    ):
        sheet.result(
            f"added to the {title} {where}",
            sp.Symbol(f"Delta{symbol}"),
            gathered(value, [t_E, reaction, *LOADS]).xreplace({t_E: strut}),
            number=str(number),
            quantity="triangular_end",
            where={strut: tip.coefficient},
        )


def derive_inflection(sheet: Worksheet, station: Station) -> list[sp.Expr]:
    """Eq. 85 and 86: what the inner C gains before an inflection, and after it.

    Each arc's recurrence counts on a station of its own kind there, not a straight one.
    """
    force = station.node_forces[INNER]
    straight = force.xreplace({psi_1: phi / 2, psi_2: -phi / 2})
    gains = []
    for name, turn, number in (("before", phi / 2, "85"), ("after", -phi / 2, "86")):
        gain = bisected(force.xreplace({psi_1: turn, psi_2: turn}) - straight)
        title = f"added to the load term {name} an inflection"
        sheet.result(
            title, sp.Symbol("DeltaC"), gain, number=number, quantity="s_curve"
        )
        gains.append(gain)
    return gains
