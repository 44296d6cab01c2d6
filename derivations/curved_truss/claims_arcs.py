"""Scenes for sectors (sections 3 and 4), S-curves (section 5) and the tables."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from mpmath import mp

from curvegen.audit import Draw, Scene
from curvegen.derive import Worksheet

from .claims_plan import skew_angle
from .ends import h_foot, h_tip, t_E
from .examples import (
    Example,
    Symbols,
    any_heights,
    any_loads,
    arcs,
    primed,
    upper_loads,
)
from .methods import (
    Arc,
    Beams,
    Series,
    outer_steps,
    s_curve_series,
    triangular_series,
    value_of,
)
from .reference import SHORTENED, ExactTruss, Loads
from .symbols import INNER, OUTER, SIDES, UPPER, b, before, h, lam, loads, phi

# With the sizes below a series gains a digit a term, or more.
_TERMS = 56


def _sizes(draw: Draw) -> tuple[Any, Any, Any]:
    return draw.uniform(50, 60), draw.uniform(4, 5), draw.uniform(2, 3)


def _moments(example: Example) -> Symbols:
    return {"M_{#}" + "'" * s: example.solved(before.moments[s]) for s in SIDES}


def _load_terms(
    sheet: Worksheet, example: Example, arc: Arc, name: str = "C"
) -> Symbols:
    """C and, by eq. 15, C'."""
    total = outer_steps(
        sheet, dict.fromkeys(range(example.truss.n + 1), 0), arc.stations
    )

    def outer(row: int) -> Any:
        loads_part = sum(
            arc.coefficient(row, s) * total[s] for s in (row - 1, row, row + 1)
        )
        return loads_part - arc.load_term(row)

    rows = range(arc.first + 1, arc.last)
    return {
        name + "_{#}": {row: arc.load_term(row) for row in rows},
        name + "_{#}'": {row: outer(row) for row in rows},
    }


def sector(sheet: Worksheet, draw: Draw, directions: str = "PWT") -> Symbols:
    panels = 8 + draw.number
    truss, found = arcs(sheet, _sizes(draw), any_heights(draw, panels))
    example = Example(truss, any_loads(draw, truss, directions))
    arc, inside = Arc(sheet, example.given, 0, panels), range(1, panels)
    found |= example.symbols() | _load_terms(sheet, example, arc)
    for name, symbol in (
        ("b", b),
        (r"\varphi", phi),
        (r"\lambda", lam[INNER]),
        (r"\lambda'", lam[OUTER]),
    ):
        found[name + "_{#}"] = example.solved(symbol)
    found |= {"m": inside, "i": inside, r"\mathrm{K}_{#,#}": arc.coefficient}
    return found | {"B_{##}": arc.green, "B_{##}'": arc.green}


def _one_load(draw: Draw, truss: ExactTruss, found: Symbols, *stations: int) -> Example:
    """Load some stations, and add the example's symbols to `found`."""
    applied, share = upper_loads(draw, stations)
    example = Example(truss, applied)
    found |= example.symbols() | _moments(example)
    found |= {"k": stations[0], "r_0": found["r"] + share * found["b"]}
    return example


def sector_with_one_load(
    sheet: Worksheet, draw: Draw, at_the_ends: bool = False
) -> Symbols:
    panels = 7 + draw.number
    truss, found = arcs(sheet, _sizes(draw), any_heights(draw, panels))
    _one_load(draw, truss, found, *((0, panels) if at_the_ends else (5 - draw.number,)))
    return found | {"m": range(1, panels if at_the_ends else found["k"] + 1)}


def _with_level_struts(
    sheet: Worksheet, draw: Draw, kind: str
) -> tuple[ExactTruss, Symbols]:
    panels = 8 + draw.number
    heights = any_heights(draw, panels)
    for (tip, foot), short in zip(((0, 1), (-1, -2)), SHORTENED[kind], strict=True):
        heights[INNER + OUTER - short][tip] = heights[short][foot]
    sizes = draw.uniform(25, 30), draw.uniform(4, 5), draw.uniform(2, 3)
    return arcs(sheet, sizes, heights, kind)


def triangular(
    sheet: Worksheet, draw: Draw, kind: str, loading: str = "all"
) -> Symbols:
    """With "all" loads, or P and T at station "k" alone, or those and the "tips'"."""
    truss, found = _with_level_struts(sheet, draw, kind)
    panels, applied = truss.n, any_loads(draw, truss)
    k = found["k"] = 2 + 2 * draw.number
    applied = {
        (at, load): value
        for (at, load), value in applied.items()
        if loading == "all"
        or at == k
        or (load.name[0] == "W" if 0 < at < panels else loading == "tips")
    }
    example = Example(truss, applied)
    between = Example(
        truss, {key: v for key, v in applied.items() if 0 < key[0] < panels}
    )
    arc = Arc(sheet, between.given, 0, panels)
    found |= example.symbols() | _load_terms(sheet, example, arc)
    found |= _skew_angles(found)
    matrices = _EndRows(sheet, example, between, arc, found)
    return found | matrices.symbols()


def _skew_angles(found: Symbols) -> Symbols:
    inner, outer, kink = found["r"], found["r'"], found[r"\varphi"]
    epsilon, zeta = skew_angle(inner, outer, kink), -skew_angle(outer, inner, kink)
    angles = {r"\varepsilon": epsilon, r"\varepsilon'": mp.pi / 2 - epsilon - kink}
    return angles | {r"\zeta'": zeta, r"\zeta": mp.pi / 2 - zeta + kink}


class _EndRows:
    """Eq. 56-63: the sector's rows, with what the two ends add to them."""

    def __init__(
        self,
        sheet: Worksheet,
        example: Example,
        between: Example,
        arc: Arc,
        found: Symbols,
    ) -> None:
        self._sheet, self._example, self._between = sheet, example, between
        self._truss, self._arc, self._found = example.truss, arc, found
        self._added: dict[int, Any] = {}
        self._bearings: dict[int, tuple[int, int, Any]] = {}  # end, side, coefficient
        self._named: Symbols = {}
        for end, short in enumerate(self._truss.shortened):
            self._add_end(end, short)

    def _add_end(self, end: int, short: int) -> None:
        truss, side = self._truss, INNER + OUTER - short
        tip, inward = (truss.n, -1) if end else (0, 1)
        values = self._example.given[tip] | {
            t_E: truss.upper_strut(end, self._example.applied)
        }
        values |= dict.fromkeys((h_tip, h_foot), values[h[side]])
        terms, row = self._sheet.extras["ends"][end, side], tip + inward
        self._added[row] = value_of(terms.first_row, values)
        self._added[row + inward] = value_of(terms.second_row, values)
        self._bearings[row] = end, short, value_of(terms.per_reaction, values)
        # E is the moment of the strut's force. B has the sign that eq. 56-59 give it.
        outward = 1 if side == OUTER else -1
        moment = outward * values[h_tip] * values[t_E] * truss.pulls(end, UPPER)[1]
        sign = 1 if (end, side) == (0, INNER) else -1
        for name, value in (
            ("E", moment),
            ("B", sign * self._added[row]),
            ("D", self._added[row + inward]),
        ):
            self._named |= primed(side, {f"{name}_{'0n'[end]}": value})

    def symbols(self) -> Symbols:
        found = dict(self._named)
        for side in SIDES:
            own = {
                r"\mathrm{right}_{#}": partial(self._right_side, side),
                r"\mathrm{known}_{#}": partial(self._known, side),
                r"\mathrm{K}_{#,#}": partial(self._coefficient, side),
            }
            found |= primed(side, own)
        return found

    def _right_side(self, side: int, row: int, reaction: Any = None) -> Any:
        added = self._added.get(row, 0)
        if row in self._bearings:
            end, short, coefficient = self._bearings[row]
            true = self._example.solution.reactions[2 * end + short]
            added += coefficient * (true if reaction is None else reaction)
        return self._found["C_{#}" + "'" * side][row] + (
            -added if side == OUTER else added
        )

    def _reaction(
        self, side: int, row: int, example: Example, steps: dict[int, Any]
    ) -> Any:
        """That of the bearing beside a tip, from the node forces of one side."""
        end, short, _ = self._bearings[row]
        steps = dict.fromkeys(range(1, self._truss.n), 0) | steps
        if short != side:
            steps = outer_steps(
                self._sheet, steps, example.given
            )  # Eq. 15 is symmetric.
        return Beams(self._sheet, self._truss, example.applied).reaction(
            end, short, steps
        )

    def _known(self, side: int, row: int) -> Any:
        reaction = (
            self._reaction(side, row, self._between, {})
            if row in self._bearings
            else None
        )
        return self._right_side(side, row, reaction)

    def _coefficient(self, side: int, row: int, column: int) -> Any:
        coefficient = self._arc.coefficient(row, column)
        if row in self._bearings:
            share = self._reaction(side, row, Example(self._truss, {}), {column: 1})
            coefficient -= (-1 if side == OUTER else 1) * self._bearings[row][2] * share
        return coefficient


def _terms(series: Series, example: Example) -> Symbols:
    """The terms of a series, and the quantities that they add up to."""
    found: Symbols = {r"\infty": _TERMS, "p": range(4, 7)}
    for side in SIDES:
        own = {
            "R_A^{(#)}": partial(series.term, "reaction", side, 0),
            "R_B^{(#)}": partial(series.term, "reaction", side, 1),
            r"\Delta Q_{#}^{(#)}": partial(series.term, "step", side),
            "Q_{#}^{(#)}": partial(series.term, "shear", side),
            "M_{#}^{(#)}": partial(series.term, "moment", side),
            "M_{#-0}^{(#)}": partial(series.term, "moment", side),
            "Q_{#}": example.solved(before.shears[side]),
        }
        found |= primed(side, own)
    return found


def kind_d_series(sheet: Worksheet, draw: Draw) -> Symbols:
    panels = 6 + draw.number
    truss, found = arcs(sheet, _sizes(draw), any_heights(draw, panels), "D")
    example = _one_load(draw, truss, found, (4, 5, 3)[draw.number])
    series = triangular_series(sheet, truss, example.applied)
    found |= _terms(series, example) | {"m": range(2, found["k"] + 1)}
    return found | {
        r"\mathrm{ratio}_{#,#}": lambda row, column: series.ratio(row - 1, column - 1)
    }


def _s_curve(
    sheet: Worksheet, draw: Draw, node: int, panels: int
) -> tuple[ExactTruss, Symbols]:
    truss, found = arcs(sheet, _sizes(draw), any_heights(draw, panels), inflection=node)
    spans = Beams(sheet, truss, {}).spans.values()
    return truss, found | {"m": node} | dict(zip(("l", "l'"), spans, strict=True))


def s_curve(sheet: Worksheet, draw: Draw, directions: str = "PWT") -> Symbols:
    # The printed matrices show this many rows on each side of the inflection.
    node, panels = 7 + draw.number % 2, 13 + 2 * draw.number
    truss, found = _s_curve(sheet, draw, node, panels)
    example = Example(truss, any_loads(draw, truss, directions))
    return found | _s_curve_rows(sheet, example, node) | {"i": range(node + 2, panels)}


def _s_curve_rows(sheet: Worksheet, example: Example, node: int) -> Symbols:
    """Eq. 83-87 and 91: the rows of the two arcs, with what the inflection adds."""
    panels = example.truss.n
    first, second = Arc(sheet, example.given, 0, node), Arc(
        sheet, example.given, node, panels
    )
    found = example.symbols() | _load_terms(sheet, example, first)
    found |= _load_terms(sheet, example, second, r"\bar{C}")
    gains = dict(zip((node - 1, node + 1), sheet.extras["inflection"], strict=True))

    def gain(row: int, *moments: Any) -> Any:
        values = example.given[node] | dict(zip(before.moments, moments, strict=True))
        return (
            value_of(gains[row], values | {phi: first.constants[phi]})
            if row in gains
            else 0
        )

    def right_side(side: int, moments: Callable[[], list[Any]], row: int) -> Any:
        own = found[("C_{#}" if row < node else r"\bar{C}_{#}") + "'" * side][row]
        known = sum(
            example.step(side, s) for s in (0, node, panels) if abs(s - row) == 1
        )
        return own - known + (-1 if side == OUTER else 1) * gain(row, *moments())

    def true_moments() -> list[Any]:
        return [example.solution.stations[node][moment] for moment in before.moments]

    for side in SIDES:
        found |= primed(
            side, {r"\mathrm{right}_{#}": partial(right_side, side, true_moments)}
        )
    return found | {
        r"\mathrm{K}_{#,#}": first.coefficient,
        r"\mathrm{loads}_{#}": partial(right_side, INNER, lambda: [0, 0]),
        r"\mathrm{gain}_{#}": lambda row: gain(row, 1, 0) - gain(row, 0, 0),
    }


def s_curve_with_one_load(
    sheet: Worksheet, draw: Draw, is_past: bool = False
) -> Symbols:
    """Eq. 88-90: the sum of the moments at the inflection, from the inner node forces."""
    node, panels = 7 + draw.number % 2, 13 + 2 * draw.number
    truss, found = _s_curve(sheet, draw, node, panels)
    k = (
        (node, node + 2, panels - 1)[draw.number]
        if is_past
        else (node - 1, 2, 4)[draw.number]
    )
    radial = {
        key: v for key, v in any_loads(draw, truss, "W").items() if 0 < key[0] < panels
    }
    example = Example(truss, radial | upper_loads(draw, [k])[0])

    def moments(applied: Loads, steps: dict[int, Any]) -> Any:
        inner = dict.fromkeys(range(1, panels), 0) | steps
        both = inner, outer_steps(sheet, inner, Example(truss, applied).given)
        beams = Beams(sheet, truss, applied)
        return sum(beams.moment(side, both[side], node) for side in SIDES)

    for side in SIDES:
        unit_jump = mp.cos(found[r"\varphi"] / 2) / example.given[k][h[side]]
        found |= primed(
            side, {r"\bar{B}": moments({(k, loads[side][UPPER].T): unit_jump}, {})}
        )
    found |= _s_curve_rows(sheet, example, node)
    per_step = cache(lambda at: moments({}, {at: 1}))
    known = moments(example.applied, {node: example.step(INNER, node)})
    gain, loads_alone = found[r"\mathrm{gain}_{#}"], found[r"\mathrm{loads}_{#}"]
    plain = found[r"\mathrm{K}_{#,#}"]
    return found | {
        r"\mathrm{full}_{#,#}": lambda row, at: plain(row, at)
        - gain(row) * per_step(at),
        r"\mathrm{known}_{#}": lambda row: loads_alone(row) + gain(row) * known,
        "k": k,
        "i": range(1, panels),
        r"\bar{K}_{#}": example.indexed(per_step),
        r"\bar{J}_{#}": example.indexed(
            cache(lambda at: moments({(at, loads[INNER][UPPER].P): 1}, {}))
        ),
        "F": known,
    }


def s_curve_terms(sheet: Worksheet, draw: Draw, is_past: bool = False) -> Symbols:
    node, panels = (4, 5, 4)[draw.number], (9, 9, 10)[draw.number]
    truss, found = _s_curve(sheet, draw, node, panels)
    k = (6, 8, 7)[draw.number] if is_past else (3, 4, 2)[draw.number]
    example = _one_load(draw, truss, found, k)
    if is_past:  # The radius is then that about the second centre.
        found["r_0"] = found["r"] + found["r'"] - found["r_0"]
    series = s_curve_series(sheet, truss, example.applied, node)
    ratio = series.ratio(0, 0) + series.ratio(1, 1)  # The other eigenvalue is zero.
    return (
        found
        | _terms(series, example)
        | {"i": range(1, panels), r"\mathrm{ratio}": ratio}
    )


SCENES: dict[str, Callable[[Worksheet, Draw], Symbols]] = {
    "sector": sector,
    "sector, P alone": partial(sector, directions="P"),
    "sector, without P": partial(sector, directions="WT"),
    "sector, load at k": sector_with_one_load,
    "sector, loads at the ends": partial(sector_with_one_load, at_the_ends=True),
    **{
        f"type {kind}{name}": partial(triangular, kind=kind, loading=loading)
        for kind in "BCDE"
        for name, loading in (
            ("", "all"),
            (", load at k", "k"),
            (", loads at k and the tips", "tips"),
        )
    },
    "type D, series": kind_d_series,
    "S-curve": s_curve,
    "S-curve, without T": partial(s_curve, directions="PW"),
    "S-curve, T alone": partial(s_curve, directions="T"),
    "S-curve, k < m": s_curve_with_one_load,
    "S-curve, k >= m": partial(s_curve_with_one_load, is_past=True),
    "S-curve, series, k < m": s_curve_terms,
    "S-curve, series, k > m": partial(s_curve_terms, is_past=True),
}


def worked_examples(sheet: Worksheet) -> dict[str, Scene]:
    """The trusses of sections 7 and 8, and each column of Tables 1 and 2."""

    def truss(
        sizes: tuple[int, int, int], panels: int, height: int, **plan: Any
    ) -> Any:
        return arcs(sheet, sizes, [[height] * (panels + 1)] * 2, **plan)

    def dimensions(sizes: tuple[int, int, int], panels: int, draw: Draw) -> Symbols:
        return dict(truss(sizes, panels, 1)[1], n=panels)

    def column(table: int, direction: str, terms: int, draw: Draw) -> Symbols:
        if table == 1:
            exact, joint = truss((15, 2, 2), 8, 2, kind="D")[0], (3, OUTER)
        else:
            exact, joint = truss((28, 4, 4), 7, 5, inflection=3)[0], (4, INNER)
        applied = {(joint[0], getattr(loads[joint[1]][UPPER], direction)): 1}
        if not terms:
            example = Example(exact, applied)
            return example.symbols() | _moments(example)
        series = (
            triangular_series(sheet, exact, applied)
            if table == 1
            else s_curve_series(sheet, exact, applied, 3)
        )
        return _partial_sums(series, terms)

    found: dict[str, Scene] = {
        "example 1": partial(dimensions, (50, 3, 3), 10),
        "example 2": partial(dimensions, (15, 2, 2), 8),
        "model sector": partial(dimensions, (100, 20, 20), 8),
        "model type D": partial(dimensions, (150, 20, 20), 8),
    }
    for table, counts in ((1, (6, 6, 7)), (2, (3, 3, 3))):
        for direction, terms in zip("PWT", counts, strict=True):
            found[f"Table {table}, {direction}, exact"] = partial(
                column, table, direction, 0
            )
            found[f"Table {table}, {direction}, series"] = partial(
                column, table, direction, terms
            )
    return found


def _partial_sums(series: Series, terms: int) -> Symbols:
    def total(quantity: str, side: int, place: int) -> Any:
        return sum(series.term(quantity, side, place, p + 1) for p in range(terms))

    found: Symbols = {}
    for side in SIDES:
        own = {"R_A": total("reaction", side, 0), "R_B": total("reaction", side, 1)}
        found |= primed(side, own | {"M_{#}": partial(total, "moment", side)})
    return found
