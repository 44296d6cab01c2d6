"""A problem in state form, with formulas for its coefficients."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from ...errors import InputError
from ..forms import replaced, summed, tidied
from ..steps import Points

# The coefficient of each state, by its name. The last state is the constant "1".
Row = dict[str, sp.Expr]
_ONE = sp.S.One


@dataclass(frozen=True, eq=False)
class StateProblem:
    """y′ = A·y between `points`, or y(i + 1) = A·y(i) if it `is_discrete`.

    `slopes` holds the rows of A, in the points' symbols for their steps. `jumps` gives
    the states just after a point, where they differ from those just before. Each of
    `conditions` is a sum of rows at points, which is zero. At an end that is endless or
    singular, the rows of `limits` tend to zero. The last `loads` states are known
    functions, and `orders` tells which derivative each of the others is.
    """

    points: Points
    is_ordered: bool
    is_discrete: bool
    states: tuple[str, ...]
    orders: Mapping[str, int]
    loads: int
    slopes: Mapping[str, Row]
    jumps: Mapping[int, Mapping[str, Row]] = field(default_factory=dict)
    conditions: Mapping[str, Mapping[int, Row]] = field(default_factory=dict)
    limits: Mapping[int, Mapping[str, Row]] = field(default_factory=dict)
    sought: sp.Symbol | None = None
    title: str = ""
    # What has been made from it: functions of its fields, and its sensitivities.
    made: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def x(self) -> sp.Symbol:
        return self.points.x

    def rows(self) -> Iterator[Row]:
        yield from self.slopes.values()
        for group in [*self.jumps.values(), *self.limits.values()]:
            yield from group.values()
        for parts in self.conditions.values():
            yield from parts.values()

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """What it depends on, by name. A symbol that is sought comes last."""
        parts = sp.Tuple(
            *self.points.places, *(c for row in self.rows() for c in row.values())
        )
        own = parts.free_symbols - {self.x, self.sought, *self.points.past.values()}
        return (*sorted(own, key=sp.default_sort_key), *filter(None, [self.sought]))

    @cached_property
    def is_constant(self) -> bool:
        return not any(
            c.has(self.x) for row in self.slopes.values() for c in row.values()
        )

    @property
    def load_starts(self) -> list[str]:
        """The conditions that only start the load states."""
        known = {*self.states[-self.loads :]}
        return [
            name
            for name, rows in self.conditions.items()
            if all(row.keys() <= known for row in rows.values())
        ]

    def steps_at(self, index: int, side: int) -> dict[sp.Symbol, sp.Expr]:
        """The steps' values just before (0) or just after (1) a point."""
        points = self.points
        if self.is_ordered or index not in points.inner:
            return points.on(index - 1 + side if index else 0)
        here = points.places[index]
        return {
            past: (
                sp.S(side)
                if i == index
                else sp.Piecewise(
                    (
                        1,
                        (
                            points.places[i] <= here
                            if i < index
                            else points.places[i] < here
                        ),
                    ),
                    (0, True),
                )
            )
            for i, past in points.past.items()
        }

    def at(self, row: Row, index: int, side: int = 0) -> Row:
        """A row that holds along the structure, taken at one of its points."""
        stepped = {s: c.xreplace(self.steps_at(index, side)) for s, c in row.items()}
        return replaced(stepped, {self.x: self.points.places[index]})

    def carried(self, row: Row) -> Row:
        """row·A."""
        return summed((c, self.slopes.get(state, {})) for state, c in row.items())

    def slope(self, row: Row) -> Row:
        """The derivative along x of what a row gives."""
        return summed([(_ONE, _by(row, self.x)), (_ONE, self.carried(row))])

    def derivative(self, row: Row, parameter: sp.Symbol) -> tuple["StateProblem", Row]:
        """A field's derivative by a parameter, as a field of another problem."""
        known = self.states[-self.loads :]
        given = [self.slopes[s] for s in known if s in self.slopes]
        given += [
            r for name in self.load_starts for r in self.conditions[name].values()
        ]
        fixed = [c for r in given for c in r.values()] + [*self.points.places]
        fixed += [
            c for r in [*self.rows(), row] for s, c in r.items() if s not in known
        ]
        if sp.Tuple(*fixed).has(parameter):
            larger = self._sensitivity(parameter)
            return larger.problem, larger.of(row)

        # It is only a load, so its own response is the derivative, and needs no value of it.
        def by_load(each: Row) -> Row:
            if any(each is r for r in given):
                return each
            own = {s: c for s, c in each.items() if s not in known}
            return own | _by({s: c for s, c in each.items() if s in known}, parameter)

        def each_of(groups: Mapping[Any, Mapping[Any, Row]]) -> dict[Any, Any]:
            return {
                name: {k: by_load(r) for k, r in group.items()}
                for name, group in groups.items()
            }

        if ("load", parameter) not in self.made:
            self.made["load", parameter] = replace(
                self,
                slopes={state: by_load(each) for state, each in self.slopes.items()},
                jumps=each_of(self.jumps),
                conditions=each_of(self.conditions),
                limits=each_of(self.limits),
                title=f"{self.title}, differentiated by {parameter}",
            )
        return self.made["load", parameter], by_load(row)

    def _sensitivity(self, parameter: sp.Symbol) -> "Sensitivity":
        if parameter not in self.made:
            self.made[parameter] = Sensitivity(self, parameter)
        return self.made[parameter]  # type: ignore[no-any-return]


def _by(row: Row, symbol: sp.Symbol) -> Row:
    return {state: tidied(c.diff(symbol)) for state, c in row.items() if c.has(symbol)}


class Sensitivity:
    """A problem together with its derivative by one parameter, as a larger `problem`.

    The new states follow a singular end if the parameter moves it, since at a fixed
    place they would be infinite there.
    """

    def __init__(self, base: StateProblem, parameter: sp.Symbol) -> None:
        self.base, self.parameter, places = base, parameter, base.points.places
        speeds = {
            places[i].diff(parameter)
            for i in base.limits
            if places[i].is_finite is not False
        }
        if len(speeds) > 1 or (base.is_discrete and sp.Tuple(*places).has(parameter)):
            raise InputError(f"the solution has no derivative by {parameter}")
        self.speed = speeds.pop() if speeds else sp.S.Zero
        self.names = {s: f"∂({s})/∂{parameter}" for s in base.states[:-1]}
        while {*self.names.values()} & {*base.states}:
            self.names = {state: f"{name}*" for state, name in self.names.items()}
        own, known = base.states[: -base.loads], base.states[-base.loads : -1]
        new = self.names.__getitem__
        self.problem = replace(
            base,
            states=(*own, *map(new, own), *known, *map(new, known), base.states[-1]),
            orders={**base.orders, **{new(s): n for s, n in base.orders.items()}},
            loads=2 * base.loads - 1,
            slopes={
                **base.slopes,
                **{new(s): self._along(r) for s, r in base.slopes.items()},
            },
            jumps={i: self._jump(i) for i in base.points.inner},
            conditions={
                **base.conditions,
                **{
                    self._label(name): {i: self._at(row, i) for i, row in rows.items()}
                    for name, rows in base.conditions.items()
                },
            },
            limits={
                i: {
                    **rows,
                    **{self._label(name): self._along(r) for name, r in rows.items()},
                }
                for i, rows in base.limits.items()
            },
            title=f"{base.title}, with its derivative by {parameter}",
        )

    def _label(self, name: str) -> str:
        return f"{name}, by {self.parameter} ({len(self.base.states)})"

    def _new(self, row: Row) -> Row:
        return {self.names[s]: c for s, c in row.items() if s in self.names}

    def _along(self, row: Row) -> Row:
        drift = _by(row, self.base.x)
        return summed(
            [
                (_ONE, self._new(row)),
                (_ONE, _by(row, self.parameter)),
                (self.speed, drift),
            ]
        )

    def _drift(self, row: Row, index: int, side: int) -> Row:
        """What the motion of a point adds to a row there."""
        place = self.base.points.places[index]
        if not (speed := place.diff(self.parameter) - self.speed) or place.is_infinite:
            return {}
        return summed([(speed, self.base.at(self.base.carried(row), index, side))])

    def _at(self, row: Row, index: int) -> Row:
        parts = self._new(row), _by(row, self.parameter), self._drift(row, index, 0)
        return summed((_ONE, part) for part in parts)

    def _jump(self, index: int) -> dict[str, Row]:
        jumps = dict(self.base.jumps.get(index, {}))
        after = {s: jumps.get(s, {s: _ONE}) for s in self.base.states}
        for state, name in self.names.items():
            drift = self._drift({state: _ONE}, index, 1)
            terms = [(-c, after[other]) for other, c in drift.items()]
            if (row := summed([(_ONE, self._at(after[state], index)), *terms])) != {
                name: 1
            }:
                jumps[name] = row
        return jumps

    def of(self, row: Row) -> Row:
        """The derivative of a field, at a fixed place, as a row of the larger problem."""
        moved = self.base.carried(row) if self.speed else {}
        return summed(
            [
                (_ONE, self._new(row)),
                (_ONE, _by(row, self.parameter)),
                (-self.speed, moved),
            ]
        )
