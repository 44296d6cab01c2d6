"""The functions of the generated module. Its template only strings them together."""

import re
from collections.abc import Sequence

import sympy as sp

from curvegen.derive import Routine, Worksheet

from .linear import Formulas, by_cramer, coefficients, unchained
from .members import BARS, PANEL_BARS, STATION_BARS, length, tension, tension_next
from .sector import NEIGHBOURS, Sector, theta
from .station import Station
from .symbols import (
    INNER,
    LOADS,
    SIDES,
    Load,
    after,
    b,
    b_start,
    before,
    d,
    dQ,
    h,
    h_next,
    h_start,
    heading,
    lam,
    lam_next,
    loads,
    m,
    n,
    phi,
    psi_1,
    psi_2,
    psi_start,
    r,
    start,
)

_PANEL = (b, psi_1, *lam, *h_start, *h)


def _named(*symbols: sp.Symbol) -> dict[str, sp.Symbol]:
    """Arguments, named in the code as nearly like the paper's symbols as it allows."""
    names = (
        s.name.replace("lambda", "lam").replace("\\Delta ", "Delta") for s in symbols
    )
    return dict(
        zip((re.sub("'|prime", "_outer", x) for x in names), symbols, strict=True)
    )


def _emit_matrix(
    sheet: Worksheet,
    name: str,
    sizes: Sequence[sp.Symbol],
    formulas: Formulas,
    rows: Sequence[sp.Symbol],
    columns: Sequence[sp.Symbol],
    description: str,
    number: str,
) -> None:
    """Emit a linear relation as a matrix, so that it costs the same for any loads.

    The routine returns the entries that depend on `sizes`. Their places, and the other
    entries, go to the template.
    """
    values, varying = unchained(formulas), {}
    constants = [[0.0] * len(columns) for _ in rows]
    for i, (row, row_name) in enumerate(zip(rows, _named(*rows), strict=True)):
        found = coefficients(values[row], columns)
        for j, (column_name, column) in enumerate(_named(*columns).items()):
            entry = sp.factor_terms(sp.expand_mul(found.get(column, sp.S.Zero)))
            if entry.is_number:
                constants[i][j] = float(entry)
            else:
                varying[i * len(columns) + j] = f"{row_name}_per_{column_name}", entry
    returns = dict(varying.values())
    sheet.emit(Routine(f"_{name}", _named(*sizes), returns, description, number))
    sheet.extras.setdefault("matrices", {})[name] = constants, list(varying)


def emit_statics(sheet: Worksheet, station: Station) -> None:
    """Emit the linear relations between the forces at a station and in a panel."""
    panel_bars = [tension[name] for name in PANEL_BARS]
    for name, formulas, which, number in (
        ("across_station", station.crossing, "", "1-4, 7, 8"),
        (
            "across_straightened_station",
            station.straightened,
            " whose sway frame takes no moment",
            "1, 3, 7, 8",
        ),
    ):
        _emit_matrix(
            sheet,
            name,
            (b, psi_1, psi_2, *h),
            formulas,
            after,
            [*before, *LOADS],
            f"The section after a station{which}, from that before it and the loads",
            number,
        )
    _emit_matrix(
        sheet,
        "along_panel",
        lam,
        station.panel,
        before,
        start,
        "The section at the end of a panel, from that at its start",
        "5, 6",
    )
    _emit_matrix(
        sheet,
        "panel_bars",
        _PANEL,
        station.panel_bars,
        panel_bars,
        before,
        "Force over length in the bars of a panel, from the section at its end",
        "section 6",
    )
    _emit_matrix(
        sheet,
        "station_bars",
        (*_PANEL, psi_2, *lam_next, *h_next),
        station.station_bars,
        [tension[name] for name in STATION_BARS],
        [*panel_bars, *tension_next.values(), *LOADS],
        "Force over length in the bars of a station, from the panels beside it",
        "section 6",
    )


def emit_geometry(sheet: Worksheet, station: Station) -> None:
    parallel, half_sine = sheet.equations["parallel chords"], sp.sin(phi / 2)
    sine = by_cramer([sheet.equations["chord of an arc"].residual], [half_sine])
    P, W, T = load = Load(*sp.symbols("P W T"))
    cos, sin = sp.cos(heading), sp.sin(heading)
    for name, arguments, value, description in (
        (
            "kink",
            (r, lam[INNER]),
            2 * sp.asin(sine[half_sine]),
            "The kink between the chords of an arc",
        ),
        (
            "cross_line",
            (d, psi_1),
            station.cross_line,
            "The length of a cross line",
        ),
        (
            "width",
            (b, psi_1),
            by_cramer([parallel.residual], [d])[d],
            "The distance between the chords",
        ),
        (
            "outer_panel",
            (lam[INNER], b_start, psi_start, b, psi_1),
            station.outer_length,
            "The length of a panel of the outer truss",
        ),
        (
            "bar_lengths",
            _PANEL,
            sp.Tuple(*map(length, BARS)),
            "The lengths of the bars of a panel and of the station at its end",
        ),
        (
            "force_vector",
            (heading, *load),
            sp.Tuple(T * cos + W * sin, T * sin - W * cos, -P),
            "A load as (x, y, z), where T points along `heading`",
        ),
    ):
        sheet.emit(Routine(f"_{name}", _named(*arguments), {name: value}, description))


def emit_series(sheet: Worksheet, station: Station, sector: Sector) -> None:
    """Emit the sector's closed solution, on which the paper builds both its series."""
    # sin kθ / sin θ keeps its meaning on a straight bridge, where θ is zero.
    ratio = sp.Function("_sine_ratio")
    sines = {sp.sin(count * theta): ratio(count, theta) for count in (m, n - m, n)}
    sines[sp.sin(theta)] = sp.S.One
    solution = sector.solution
    geometry = (b, psi_1, psi_2, *h)
    steps = (dQ[INNER], station.outer_step)
    sway = [-steps[side] - sum(load.P for load in loads[side]) for side in SIDES]
    for routine in (
        Routine(
            "_shear_step",
            _named(*geometry, *before.moments, *LOADS),
            {"step": -station.node_forces[INNER]},
            "The inner truss's step in shear at a station, from the moments before it",
            "11, 13, 82",
        ),
        Routine(
            "_last_shear_step",
            _named(*geometry, *LOADS),
            {"step": -station.last_node_forces[INNER]},
            "The inner truss's step in shear at a station that no moment leaves",
            "14",
        ),
        Routine(
            "_load_terms",
            _named(b, phi, *lam, *h, *LOADS),
            {
                f"term_{name}": sector.load_terms[shift]
                for name, shift in zip(
                    ("before", "here", "after"), NEIGHBOURS, strict=True
                )
            },
            "What a station's loads add to C at the station before, at it, and after",
            "32, 84",
        ),
        Routine(
            "_free_waves",
            _named(b, phi, lam[INNER], m, n),
            {
                "from_start": solution.from_start.xreplace(sines),
                "from_end": solution.from_end.xreplace(sines),
                "weight": solution.weight.xreplace(sines),
            },
            "The solutions that are 1 at one end of an arc and 0 at the other. "
            "Their product times `weight` is B",
            "35, 37, 38",
            where={theta: sector.angle},
        ),
        Routine(
            "_sway_forces",
            _named(dQ[INNER], *LOADS),
            {"inner": sway[0], "outer": sway[1]},
            "The vertical forces that a sway frame puts on the two trusses",
            "7, 8, 15",
        ),
    ):
        sheet.emit(routine)
