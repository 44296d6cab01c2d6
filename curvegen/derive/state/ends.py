"""What the kernel must be told about an end that is endless or singular."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from ...errors import InputError
from ..forms import replaced
from ..linear import Sample
from .problem import Row, StateProblem

_T = sp.Dummy("t", positive=True)  # The distance from the end.


class EndlessEnd(NamedTuple):
    """Rows that vanish at infinity besides the stated ones, and A's zero eigenvalues."""

    implied: list[Row]
    neutral: int


class SingularEnd(NamedTuple):
    """The data of Frobenius's method, as `runtime.singular.Singular` describes them."""

    shear: list[int]
    exponents: list[sp.Expr]
    regular: list[str]
    depth: int


def _near(problem: StateProblem, index: int, coefficient: sp.Expr) -> sp.Expr:
    place = problem.points.places[index] + (-_T if index else _T)
    return coefficient.xreplace(problem.steps_at(index, 0)).subs(problem.x, place)


def _leading(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The factor and the power of t to which `value` tends."""
    if not value.has(_T):
        return value, sp.S.Zero
    value = value.replace(lambda e: e.is_Add and e.is_polynomial(_T), sp.expand)
    try:
        return value.leadterm(_T)  # type: ignore[no-any-return]
    except (ValueError, NotImplementedError, sp.PoleError):
        return sp.nan, sp.nan


def is_open(problem: StateProblem, index: int) -> bool:
    """Whether an end is at infinity, or where A has a pole."""
    if problem.points.places[index].is_infinite:
        if problem.is_discrete or problem.sought is not None:
            raise InputError("a recurrence or an eigenproblem needs two finite ends")
        return True
    own = [c for row in problem.slopes.values() for s, c in row.items() if s != "1"]
    near = [
        _near(problem, index, c)
        for c in own
        if c.has(problem.x) and not problem.is_discrete
    ]
    powers = [
        _leading(each)[1]
        for each in near
        if each.subs(_T, 0).has(sp.zoo, sp.nan, sp.oo)
    ]
    return any(power.is_number and not (power + 1).is_positive for power in powers)


def endless_end(problem: StateProblem, index: int) -> EndlessEnd:
    """Where a row has a limit its slope dies away, and so does any other state's."""
    own, sample = problem.states[: -problem.loads], Sample({})
    steps = problem.steps_at(index, 0)

    def rank(rows: Iterable[Row]) -> int:
        return len(
            sample.independent([[r.get(s, sp.S.Zero) for s in own] for r in rows])
        )

    def slope(row: Row) -> Row:
        return replaced(problem.slope(row), steps)

    rows = [*problem.limits[index].values()]
    stated = len(rows)
    for row in rows:
        if rank([*rows, new := slope(row)]) > rank(rows):
            rows.append(new)
    for state in own:
        if rank([*rows, new := slope({state: sp.S.One})]) > rank(rows):
            rows.append(new)

    powers, last = [{state: sp.S.One} for state in own], -1
    while (now := rank(powers)) != last:
        powers, last = [replaced(problem.carried(row), steps) for row in powers], now
    return EndlessEnd(rows[stated:], len(own) - last)


def singular_end(
    problem: StateProblem, index: int, fields: Iterable[Row]
) -> SingularEnd:
    """Scale each state by a power of t, until t·A is finite."""
    states, place = problem.states, problem.points.places[index]

    def leading(coefficient: sp.Expr) -> tuple[sp.Expr, int]:
        near = _near(problem, index, coefficient)
        factor, power = _leading(near)
        branching = [p.base for p in near.atoms(sp.Pow) if not p.exp.is_Integer]
        branching += [each.args[0] for each in near.atoms(sp.log, sp.Abs, sp.sign)]
        if not power.is_Integer or any(_leading(each)[1] != 0 for each in branching):
            raise InputError(
                f"at the singular end {place}, the coefficient {coefficient} is no "
                f"series in whole powers; change the variable {problem.x} so that it is"
            )
        return factor, int(power)

    steps = problem.steps_at(index, 0)
    entries = {
        (i, j): leading(c)
        for i, row in problem.slopes.items()
        for j, c in replaced(row, steps).items()
    }
    shear = dict.fromkeys(states, 0)
    for _ in range(len(states) + 1):
        for (i, j), (_, power) in entries.items():
            shear[i] = max(shear[i], shear[j] - 1 - power)
    if any(shear[i] < shear[j] - 1 - power for (i, j), (_, power) in entries.items()):
        raise InputError(
            f"the end {place} is an irregular singular point, where the solutions are "
            "not powers of the distance"
        )
    limit = sp.diag(*shear.values()).as_mutable()
    for (i, j), (factor, power) in entries.items():
        if power + 1 + shear[i] - shear[j] == 0:
            limit[states.index(i), states.index(j)] += -factor if index else factor
    power = sp.Dummy()
    exponents = sp.roots(
        sp.factor(limit.charpoly(power).as_expr(power)),
        power,
        multiple=True,
        cubics=False,
        quartics=False,
    )
    if len(exponents) < len(states):
        raise InputError(
            f"the powers of the solutions at {place} cannot be written down"
        )

    rows = [*fields, *problem.limits[index].values()]
    poles = [
        shear[s] - leading(c)[1]
        for row in rows
        for s, c in replaced(row, steps).items()
    ]
    regular = sorted(problem.orders, key=problem.orders.__getitem__)
    return SingularEnd(
        [*shear.values()], exponents, regular, max(*poles, *shear.values(), 0)
    )
