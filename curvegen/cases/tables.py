"""A solution as tables of rounded numbers, for the terminal and for the report."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .influences import Influence
from .model import LENGTH, Field, place_name
from .piecewise import Array
from .solution import Solution
from .vehicles import Extremes

PLACEMENT_KEY = (
    '"vehicle" is the position of the first axle, and its direction of travel: > towards '
    "rising x, < against it. A lane load covers just the lengths where it is adverse."
)
JUMP_KEY = "At a jump, - marks the value just before x and + the value just after."

_DIGITS = 5


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    unit: str = ""
    is_text: bool = False


@dataclass(frozen=True)
class Table:
    """`keys` name the rows. A wide table may be cut between its `groups` of columns."""

    title: str
    keys: Sequence[Column]
    groups: Sequence[Sequence[Column]]

    @property
    def columns(self) -> list[Column]:
        return [*self.keys, *(column for group in self.groups for column in group)]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def cut(
        self, most: int, size: Callable[[Column], int] = lambda _: 1
    ) -> list["Table"]:
        """As several tables, each with the keys and at most `most` wide if it can be."""
        parts: list[list[Sequence[Column]]] = []
        room = 0
        for group in self.groups:
            width = sum(map(size, group))
            if not parts or width > room:
                parts.append([])
                room = most - sum(map(size, self.keys))
            parts[-1].append(group)
            room -= width
        return [Table(self.title, self.keys, groups) for groups in parts]


def rounded(values: ArrayLike, scale: float | None = None) -> list[str]:
    """Numbers to the same last place: the fifth digit of `scale`, or of the largest."""
    numbers = np.ravel(values).tolist()
    scale = max(map(abs, numbers), default=0) if scale is None else scale
    if scale == 0:
        return ["0"] * len(numbers)
    power = math.floor(math.log10(scale) + 1e-9)
    if -4 <= power < 9:
        return [f"{each:z.{max(_DIGITS - 1 - power, 0)}f}" for each in numbers]
    return [f"{each / 10.0**power:z.{_DIGITS - 1}f}e{power}" for each in numbers]


def heading(solution: Solution, name: str) -> str:
    """What a loading is, in one line."""
    case = solution.case
    if name in case.combinations:
        terms = (f"{f:g} * {part}" for part, f in case.combinations[name].items())
        return f"Combination {name} = {' + '.join(terms)}"
    return f"Load case {name}" if name in case.cases else f"Vehicle {name}"


def value_tables(solution: Solution, name: str) -> list[Table]:
    """A loading's values at the stations, and those that have no x."""
    fields = solution.fields(name)
    along = [field for field in fields if field.along]
    tables = list(_station_tables(solution, name, along)) if along else []
    for axes in dict.fromkeys(field.axes for field in fields if not field.along):
        alike = [field for field in fields if not field.along and field.axes == axes]
        tables.append(_place_table(solution, name, alike))
    return tables


def peak_table(solution: Solution, name: str) -> Table:
    """The highest and lowest value of each field, wherever it is."""
    case, rows = solution.case, []
    is_placed = len(case.loadings[name].traffic) == 1
    for field in solution.fields(name):
        diagram, places = solution.diagrams[name][field.name], case.model.places(field)
        scale = _scale(solution, name, field)
        cells = [field.title, case.units.of(field.dimension)]
        for bound, (row, section) in enumerate(diagram.summits()):
            peak = diagram.extremes[bound, row, section : section + 1]
            x = f"x = {_lengths(solution, diagram.x[section])[0]}" * field.along
            where = ", ".join(filter(None, [place_name(places[row]), x]))
            cells += [*rounded(peak["value"], scale), where]
            cells += _placements(solution, peak) * is_placed
        rows.append(cells)
    names = [
        each
        for bound in ("max", "min")
        for each in [bound, "at", "vehicle"][: 2 + is_placed]
    ]
    columns = [
        Column(
            title, [row[i] for row in rows], is_text=title in ("field", "unit", "at")
        )
        for i, title in enumerate(["field", "unit", *names])
    ]
    keys, half = columns[: 1 + any(columns[1].cells)], 2 + len(names) // 2
    return Table("Peaks", keys, [columns[2:half], columns[half:]])


def _station_tables(
    solution: Solution, name: str, fields: Sequence[Field]
) -> Iterator[Table]:
    case = solution.case
    unit, labels = case.units.of(LENGTH), _lengths(solution, case.x)
    if name in solution.envelopes:
        found = [solution.diagrams[name][field.name].at(case.x) for field in fields]
    for row, place in enumerate(case.model.places(fields[0])):
        title = f"Along {place_name(place)}" if place else "At the stations"
        if name in solution.envelopes:
            groups = [
                _bound_columns(solution, name, field, extremes[:, row])
                for field, extremes in zip(fields, found, strict=True)
            ]
            yield Table(title, [Column("x", labels, unit)], groups)
        else:
            yield _standing_table(solution, name, fields, row, title)


def _standing_table(
    solution: Solution, name: str, fields: Sequence[Field], row: int, title: str
) -> Table:
    """One row a station, or two where a field jumps there."""
    x = solution.x
    scales = np.array([_scale(solution, name, field) for field in fields])
    before, after = (
        np.array([side[name][f.name].reshape(-1, x.size)[row] for f in fields])
        for side in (solution.results, solution.after)
    )
    jumps = (np.abs(after - before) > 1e-7 * scales[:, None]).any(axis=0)
    labels = [
        label + mark
        for label, is_jump in zip(_lengths(solution, x), jumps, strict=True)
        for mark in ("-+" if is_jump else " ")
    ]
    shown = np.stack([np.ones_like(jumps), jumps], axis=-1)
    values = np.stack([before, after], axis=-1)[:, shown]
    groups = [
        [_column(solution, name, field, each)]
        for field, each in zip(fields, values, strict=True)
    ]
    return Table(title, [Column("x", labels, solution.case.units.of(LENGTH))], groups)


def _place_table(solution: Solution, name: str, fields: Sequence[Field]) -> Table:
    places = solution.case.model.places(fields[0])
    keys = [
        Column(axis.replace("_", " "), [str(p[axis]) for p in places], is_text=True)
        for axis in fields[0].axes
    ]
    groups = []
    for field in fields:
        extremes = solution.diagrams[name][field.name].extremes[..., 0]
        if name in solution.envelopes:
            groups.append(_bound_columns(solution, name, field, extremes))
        else:
            groups.append([_column(solution, name, field, extremes["value"][0])])
    title = " and ".join(field.title for field in fields).capitalize()
    return Table(title, keys, groups)


def _bound_columns(
    solution: Solution, name: str, field: Field, extremes: Extremes
) -> list[Column]:
    columns = []
    for bound, each in zip(("max ", "min "), extremes, strict=True):
        columns.append(_column(solution, name, field, each["value"], bound))
        if len(solution.case.loadings[name].traffic) == 1:
            columns.append(Column("vehicle", _placements(solution, each)))
    return columns


def _column(
    solution: Solution, name: str, field: Field, values: Array, prefix: str = ""
) -> Column:
    cells = rounded(values, _scale(solution, name, field))
    return Column(prefix + field.title, cells, solution.case.units.of(field.dimension))


def _scale(solution: Solution, name: str, field: Field) -> float:
    return float(np.abs(solution.diagrams[name][field.name].extremes["value"]).max())


def _lengths(solution: Solution, values: ArrayLike) -> list[str]:
    return rounded(values, solution.case.model.length)


def _placements(solution: Solution, extremes: Extremes) -> list[str]:
    positions = _lengths(solution, extremes["position"])
    return [
        {1: f"{position} >", -1: f"{position} <", 0: "off"}[direction]
        for position, direction in zip(positions, extremes["direction"], strict=True)
    ]


def equilibrium_table(solution: Solution) -> Table:
    checks = [(n, b) for n, each in solution.equilibrium.items() for b in each]
    sums = [rounded([b.loads, b.reactions], b.size) for _, b in checks]
    keys = [
        Column("load case", [name for name, _ in checks], is_text=True),
        Column("sum", [b.component for _, b in checks], is_text=True),
    ]
    columns = [
        Column("of loads", [each[0] for each in sums]),
        Column("of reactions", [each[1] for each in sums]),
        Column("relative error", [f"{b.error:.1e}" for _, b in checks]),
        Column("check", ["holds" if b.holds else "FAILS" for _, b in checks], "", True),
    ]
    return Table("Equilibrium", keys, [columns])


def influence_table(solution: Solution, influence: Influence) -> Table:
    """A coarse view of a line or a surface. JSON and CSV have every ordinate."""
    along_name, across_name = solution.case.model.load_axes
    along, values = influence.along, influence.values
    rows = np.arange(along.size)
    labels = [f"{each:g}" for each in along]
    if along_name != "node":
        wanted = np.linspace(along[0], along[-1], 21)
        nearest = np.abs(along - wanted[:, None]).argmin(axis=1)
        # The two points that lie a hair apart are the two sides of the section.
        pair = np.flatnonzero(np.diff(along) < 1e-8 * along[-1])
        marks = {i + side: "-+"[side] for i in pair for side in (0, 1)}
        peaks = np.unravel_index([values.argmax(), values.argmin()], values.shape)[0]
        rows = np.unique([*nearest, *marks, *peaks])
        labels = [
            a + marks.get(i, " ") for i, a in enumerate(_lengths(solution, along))
        ]
    count, scale = len(influence.across), float(np.abs(values).max())
    columns = np.unique(np.linspace(0, count - 1, 7).round().astype(int))
    names = [
        each if isinstance(each, str) else f"{across_name} {each:zg}"
        for each in influence.across
    ]
    return Table(
        f"Influence of a unit {influence.direction} force: {influence.title}",
        [Column(along_name, [labels[row] for row in rows])],
        [[Column(names[i], rounded(values[rows, i], scale))] for i in columns],
    )
