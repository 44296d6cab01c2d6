"""Running the kernel on a state form, with no module generated."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import sympy as sp

from ...runtime.rounding import Arithmetic
from ..elementary import elementary, value_in
from .layout import Call, Choice, Deferred, layout
from .problem import Row, StateProblem


def runnable(problem: StateProblem, fields: Mapping[str, Row]) -> Callable[..., Any]:
    """The function that a generated module has for this problem and these fields."""
    tree, points = layout(problem, fields), problem.points
    checked = cache(lambda term: elementary(term, problem.title))

    def built(math: Arithmetic, node: Any, values: dict[sp.Symbol, Any]) -> Any:
        def deferred(x: Any = None, past: Any = ()) -> Any:
            steps = {step: int(past[i]) for i, step in points.past.items() if past}
            return built(math, node.body, {**values, problem.x: x, **steps})

        if isinstance(node, Deferred):
            return deferred
        if isinstance(node, Choice):
            is_past = values[points.past[node.point]]
            return built(math, node.after if is_past else node.before, values)
        if isinstance(node, Call):
            return node.target(**built(math, node.keywords, values))
        if isinstance(node, Mapping):
            return {key: built(math, each, values) for key, each in node.items()}
        if isinstance(node, list):
            return [built(math, each, values) for each in node]
        return (
            value_in(math, checked(node), values)
            if isinstance(node, sp.Basic)
            else node
        )

    def define(math: Arithmetic, *arguments: Any) -> Any:
        return built(math, tree, dict(zip(problem.parameters, arguments, strict=True)))

    return define
