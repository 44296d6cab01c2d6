"""A state form as the kernel takes it: a tree, which is either printed or run."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy as sp

from ...runtime.collocation import Graded
from ...runtime.ends import Endless
from ...runtime.problem import Problem
from ...runtime.segments import Stepped, Uniform
from ...runtime.singular import Singular
from ..algebra import linear_root
from ..forms import tidied
from .ends import endless_end, singular_end
from .problem import Row, StateProblem

# An entry with more steps stays one formula, and is not split into cases.
_MOST_STEPS_SPLIT = 3


class Call(NamedTuple):
    """A class of the runtime, called with keywords."""

    target: type
    keywords: Mapping[str, Any]


class Deferred(NamedTuple):
    """A function of the first `count` of x and `past`, which gives `body`."""

    name: str
    count_: int
    body: Any


class Choice(NamedTuple):
    """One value past a point, and another before it."""

    point: int
    after: Any
    before: Any


def layout(problem: StateProblem, fields: Mapping[str, Row]) -> Call:
    places, points = problem.points.places, problem.points

    def split(coefficient: sp.Expr) -> Any:
        steps = [(i, past) for i, past in points.past.items() if coefficient.has(past)]
        if not 0 < len(steps) <= _MOST_STEPS_SPLIT:
            return coefficient
        point, past = steps[-1]
        cases = (tidied(coefficient.xreplace({past: sp.S(side)})) for side in (1, 0))
        return Choice(point, *map(split, cases))

    def along(name: str, rows: Mapping[str, Row]) -> Deferred:
        body = {key: {s: split(c) for s, c in row.items()} for key, row in rows.items()}
        return Deferred(name, 2, body)

    def end(index: int) -> Call:
        side = "end" if index else "start"
        limits = Deferred(f"limits_at_{side}", 1, problem.limits[index])
        if places[index].is_infinite:
            implied, neutral = endless_end(problem, index)
            known = {
                "implied": Deferred(f"implied_at_{side}", 1, implied),
                "neutral": neutral,
            }
            return Call(Endless, {"limits": limits, **known, "loads": problem.loads})
        series = singular_end(problem, index, fields.values())
        return Call(Singular, {"limits": limits, **series._asdict()})

    keywords = {
        "states": [*problem.states],
        "points": [*places],
        "segment": (
            Stepped
            if problem.is_discrete
            else Uniform if problem.is_constant else Graded
        ),
        "slopes": along("slopes", problem.slopes),
        "jumps": Deferred("jumps", 0, problem.jumps) if problem.jumps else None,
        "conditions": Deferred("conditions", 0, problem.conditions),
        "fields": along("fields", fields),
        "ends": {index: end(index) for index in problem.limits} or None,
        "landmarks": _landmarks(problem) or None,
    }
    return Call(Problem, {k: v for k, v in keywords.items() if v is not None})


def _landmarks(problem: StateProblem) -> list[sp.Expr]:
    """Where a linear part of a coefficient vanishes, as under a narrow bell."""
    x, past = problem.x, problem.points.past.values()
    entries = sp.Tuple(*(c for row in problem.slopes.values() for c in row.values()))
    inside = sp.Tuple(*entries.atoms(sp.Function), *entries.atoms(sp.Pow))
    roots = {
        linear_root(each, x) for each in inside.atoms(sp.Add) if not each.has(*past)
    }
    found = {
        tidied(each) for each in roots if each is not None and not problem.is_discrete
    }
    return sorted(found - {*problem.points.places}, key=sp.default_sort_key)
