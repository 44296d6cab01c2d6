"""Linear boundary-value problems with constant coefficients, in closed form.

On each interval the solution is a particular one plus a homogeneous one. At a break
the homogeneous part changes by whatever makes the jumps right, and the conditions fix
the rest. The last branch is measured from the far end, as tables print it.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cmp_to_key

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InputError
from .linear import dot
from .modes import value
from .rational import factored
from .readable import regrouped
from .solution import (
    Equations,
    Solution,
    exact,
    impulses,
    index_of,
    is_condition,
    listed,
    positions,
    prepared,
    smooth,
)
from .statements import Equation, refuse_twins
from .system import System, linear_parts

__all__ = ["Solution", "homogeneous_solutions", "solve_bvp"]


def solve_bvp(
    equations: Equations,
    unknowns: Iterable[sp.Expr] | sp.Expr,
    interval: tuple[sp.Symbol, sp.Expr, sp.Expr],
    *,
    breaks: Sequence[sp.Expr] | None = None,
    where: Mapping[sp.Symbol, sp.Expr] | None = None,
) -> Solution:
    """Solve equations and conditions for `unknowns` on `(x, start, end)`.

    `breaks` lists the loads' positions from left to right, where their order is not
    evident. `where` names characteristic roots, as in `{beta: sp.root(k / EI / 4, 4)}`.
    What cannot be solved raises `InputError`.
    """
    if len(interval) != 3 or not isinstance(interval[0], sp.Symbol):
        raise InputError(f"the interval must be (x, start, end), not {interval}")
    x, start, end = map(exact, interval)
    functions = _functions(unknowns, x)
    given = listed(equations)
    symbols = sp.Tuple(*(each.residual for each in given), x, start, end).free_symbols
    refuse_twins(symbols)
    conditions = [each for each in given if is_condition(each, x)]
    governing = [each for each in given if not is_condition(each, x)]

    found = [p for each in governing for p in positions(prepared(each, x), x)]
    found += [p for c in conditions for *_, p in linear_parts(c, x, functions)[0]]
    if x in found:
        raise InputError(f"a condition holds at one point: use .subs({x}, {start})")
    points = _ordered(found, start, end, breaks)
    names = {name: exact(each) for name, each in (where or {}).items()}
    kept = sp.Tuple(*points).free_symbols
    system = System(governing, functions, x, names, symbols, kept)
    problem = _Problem(system, governing, conditions, points)

    loads = symbols - system.parameters - kept - {x}
    branches = [problem.branch(index) for index in range(len(points) - 1)]
    tidy = {u: [regrouped(each[u], x, loads) for each in branches] for u in functions}
    return Solution(x, points, tidy, system.roots.where)


def homogeneous_solutions(equation: Equation, unknown: sp.Expr) -> list[sp.Expr]:
    """A real basis of the solutions of `equation` without its load."""
    (x,) = unknown.args
    system = System([equation], [unknown], x, {})
    basis = [value(state[unknown], x) for state in system.homogeneous]
    return [each.xreplace(system.roots.where) for each in basis]


def _functions(unknowns: Iterable[sp.Expr] | sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    functions = list(unknowns) if isinstance(unknowns, Iterable) else [unknowns]
    for unknown in functions:
        if not isinstance(unknown, AppliedUndef) or unknown.args != (x,):
            raise InputError(
                f"the unknown {unknown} must be a function of {x} alone, "
                f'as sp.Function("w")({x}) is'
            )
    return functions


def _ordered(
    found: list[sp.Expr], start: sp.Expr, end: sp.Expr, breaks: Sequence[sp.Expr] | None
) -> list[sp.Expr]:
    """The two ends and the positions between them, from left to right."""

    def compare(first: sp.Expr, second: sp.Expr) -> int:
        difference = sp.factor(first - second)
        if difference.is_positive or difference.is_negative:
            return 1 if difference.is_positive else -1
        raise InputError(
            f"cannot tell whether {first} or {second} comes first; "
            "list the positions from left to right in breaks=[...]"
        )

    if start.is_infinite or end.is_infinite or (end - start).is_nonpositive:
        raise InputError(f"the interval from {start} to {end} must be finite and rise")
    ends = {sp.expand(start), sp.expand(end)}
    inner = [p for p in dict.fromkeys(map(sp.expand, found)) if p not in ends]
    if breaks is not None:
        stated = [p for p in map(exact, breaks) if sp.expand(p) not in ends]
        if missing := [p for p in inner if p not in map(sp.expand, stated)]:
            raise InputError(f"breaks must also list {missing[0]}")
        inner = stated
    else:
        inner.sort(key=cmp_to_key(compare))
    points = [start, *inner, end]
    for left, right in zip(points, points[1:], strict=False):
        if sp.factor(right - left).is_nonpositive:
            raise InputError(
                f"the positions {tuple(inner)} must lie in order between {start} and {end}"
            )
    return points


class _Problem:
    """A system with its conditions, on the intervals between `points`."""

    def __init__(
        self,
        system: System,
        equations: list[Equation],
        conditions: list[Equation],
        points: list[sp.Expr],
    ) -> None:
        self.system, self.points, self.x = system, points, system.x
        self.names = [condition.name for condition in conditions]
        self.conditions = [linear_parts(c, self.x, system.unknowns) for c in conditions]
        if len(conditions) < len(system.homogeneous):
            raise InputError(
                f"too few conditions: the equations need {len(system.homogeneous)}, "
                f"and {len(conditions)} are given"
            )
        self.particular = [
            system.particular([smooth(f, self.x, points, i) for f in system.loads])
            for i in range(len(points) - 1)
        ]
        residuals = [prepared(equation, self.x) for equation in equations]
        self.changes = {
            i: self._change(residuals, i) for i in range(1, len(points) - 1)
        }
        self._inverses: dict[int, list[list[sp.Expr]]] = {}
        self.needed = self._needed_conditions()

    def _homogeneous(
        self, unknown: sp.Expr, order: int, at: sp.Expr, origin: int
    ) -> list[sp.Expr]:
        """Each homogeneous solution at `at`, measured from `points[origin]`."""
        if at == self.x:
            backwards = origin == len(self.points) - 1
        else:
            backwards = index_of(at, self.points) < origin
        distance = at - self.points[origin]
        states = self.system.homogeneous
        return [value(state[unknown], distance, order, backwards) for state in states]

    def _change(self, residuals: list[sp.Expr], index: int) -> list[sp.Expr]:
        """The sizes of the homogeneous solutions that start at a break."""
        system, point = self.system, self.points[index]
        sizes = [sp.Dummy() for _ in system.homogeneous]

        def jump(unknown: sp.Expr, order: int) -> sp.Expr:
            before, after = (
                value(self.particular[i][unknown], point, order)
                for i in (index - 1, index)
            )
            return (
                after
                - before
                + dot(sizes, self._homogeneous(unknown, order, point, index))
            )

        balances = [
            balance.xreplace(system.roots.eliminated)
            for each in residuals
            for balance in impulses(
                each, self.x, self.points, index, system.unknowns, jump
            )
        ]
        if not balances:
            return []
        rows = [[factored(each.diff(size)) for size in sizes] for each in balances]
        zero = dict.fromkeys(sizes, sp.S.Zero)
        change = system.sample.solve(rows, [-each.xreplace(zero) for each in balances])
        if change is None:
            raise InputError(
                f"the load at {point} makes an unknown infinite there; eliminate that "
                "unknown, or move the load to the equation that balances it"
            )
        return [factored(size) for size in change]

    def _matrix(self, origin: int) -> list[list[sp.Expr]]:
        """What each homogeneous solution, measured from `origin`, does to a condition."""
        rows = []
        for coefficients, _ in self.conditions:
            uses = [self._homogeneous(*use, origin) for use in coefficients]
            factors = [
                each.xreplace(self.system.roots.eliminated)
                for each in coefficients.values()
            ]
            rows.append([dot(factors, column) for column in zip(*uses, strict=True)])
        return rows

    def _misfits(self, interval: int) -> list[sp.Expr]:
        """What the conditions lack if `interval` has its particular solution alone."""

        def continued(unknown: sp.Expr, order: int, at: sp.Expr) -> sp.Expr:
            there = max(index_of(at, self.points) - 1, 0)
            total = value(self.particular[there][unknown], at, order)
            for i in range(min(there, interval) + 1, max(there, interval) + 1):
                modes = self._homogeneous(unknown, order, at, i)
                total += dot(self.changes[i], modes) * (1 if there > interval else -1)
            return total

        misfits = [
            right - sp.Add(*(c * continued(*use) for use, c in coefficients.items()))
            for coefficients, right in self.conditions
        ]
        return [each.xreplace(self.system.roots.eliminated) for each in misfits]

    def _needed_conditions(self) -> list[int]:
        rows, sample = self._matrix(0), self.system.sample
        needed = sample.independent(rows)
        pairs = zip(rows, self._misfits(0), strict=True)
        for i in sample.independent([[*row, misfit] for row, misfit in pairs]):
            if i not in needed:
                raise InputError(
                    f"the condition {self.names[i]!r} contradicts the conditions "
                    "before it or the equations: there is no solution, as for a "
                    "mechanism under load"
                )
        if free := len(self.system.homogeneous) - len(needed):
            idle = [repr(n) for i, n in enumerate(self.names) if i not in needed]
            raise InputError(
                f"too few independent conditions: they leave {free} of the constants "
                f"free, as in a mechanism, since {', '.join(idle)} adds nothing"
            )
        return needed

    def branch(self, interval: int) -> dict[sp.Expr, sp.Expr]:
        """Each unknown on one interval."""
        last = len(self.points) - 1
        held = {index_of(at, self.points) for c, _ in self.conditions for *_, at in c}
        origin = last if 0 < interval == last - 1 and last in held else 0
        if origin not in self._inverses:
            rows = self._matrix(origin)
            self._inverses[origin] = self.system.sample.inverse(
                [rows[i] for i in self.needed]
            )
        misfits = self._misfits(interval)
        sizes = [
            dot(row, [misfits[i] for i in self.needed])
            for row in self._inverses[origin]
        ]
        return {
            unknown: value(self.particular[interval][unknown], self.x)
            + dot(sizes, self._homogeneous(unknown, 0, self.x, origin))
            for unknown in self.system.unknowns
        }
