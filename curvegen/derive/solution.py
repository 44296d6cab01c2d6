"""A piecewise solution, and all that must vanish for it to be one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InputError
from .statements import Condition, Equation, as_expression, typeset, written_out

Equations = Iterable[Equation] | Mapping[str, Equation]
# Gives the value that stands for (an unknown, the order of its derivative, a position).
Reading = Callable[[sp.Expr, int, sp.Expr], sp.Expr]


@dataclass(frozen=True)
class Solution:
    """Each unknown's expression on each interval between consecutive `points`.

    `branches` may use the named constants of `where`.
    """

    x: sp.Symbol
    points: Sequence[sp.Expr]
    branches: Mapping[sp.Expr, Sequence[sp.Expr]]
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(map(exact, self.points)))
        branches = {u: [*map(as_expression, b)] for u, b in self.branches.items()}
        object.__setattr__(self, "branches", branches)
        for unknown, each in branches.items():
            if len(each) != len(self.points) - 1:
                raise InputError(f"{unknown} needs one expression for each interval")

    def __getitem__(self, quantity: sp.Expr) -> sp.Expr:
        """An unknown, or an expression in the unknowns and their derivatives."""
        quantity = exact(quantity)
        if self.x not in quantity.free_symbols:
            value = substituted(quantity, self.branches, self._at)
        else:
            values = [self._on(quantity, i) for i in range(len(self.points) - 1)]
            limits = [self.x <= point for point in self.points[1:-1]]
            value = sp.Piecewise(*zip(values, [*limits, True], strict=True))
        return written_out(value, self.where)

    def residuals(self, equations: Equations) -> list[sp.Expr]:
        """Each equation on each interval and across each break, and each condition."""
        residuals = []
        for equation in listed(equations):
            residual = prepared(equation, self.x)
            if is_condition(equation, self.x):
                residuals.append(substituted(residual, self.branches, self._at))
                continue
            for position in positions(residual, self.x):
                index_of(position, self.points)
            for i in range(len(self.points) - 1):
                residuals.append(self._on(smooth(residual, self.x, self.points, i), i))
                if i:
                    residuals += self._across(residual, i)
        return [written_out(each, self.where) for each in residuals]

    def _derivative(self, unknown: sp.Expr, order: int, interval: int) -> sp.Expr:
        value = self.branches[unknown][interval]
        for _ in range(order):
            value = _slope(value, self.x)
        return value

    def _at(self, unknown: sp.Expr, order: int, position: sp.Expr) -> sp.Expr:
        interval = 0
        if len(self.points) > 2:
            interval = max(index_of(position, self.points) - 1, 0)
        return self._derivative(unknown, order, interval).subs(self.x, position)

    def _on(self, expression: sp.Expr, interval: int) -> sp.Expr:
        def read(unknown: sp.Expr, order: int, position: sp.Expr) -> sp.Expr:
            if position != self.x:
                return self._at(unknown, order, position)
            return self._derivative(unknown, order, interval)

        return substituted(expression, self.branches, read)

    def _across(self, residual: sp.Expr, index: int) -> list[sp.Expr]:
        def jump(unknown: sp.Expr, order: int) -> sp.Expr:
            sides = [self._derivative(unknown, order, i) for i in (index - 1, index)]
            return (sides[1] - sides[0]).subs(self.x, self.points[index])

        return impulses(residual, self.x, self.points, index, self.branches, jump)

    def _repr_latex_(self) -> str:
        named = replace(self, where={})
        pairs = [(u, named[u]) for u in self.branches] + [*self.where.items()]
        return typeset([f"{sp.latex(k)} = {sp.latex(v)}" for k, v in pairs])


@lru_cache(maxsize=4096)
def _slope(term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """`term.diff(x)`, without the tidying and the zero tests that make that slow."""
    if not term.has(x):
        return sp.S.Zero
    if term.is_Add:
        return sp.Add(*(_slope(each, x) for each in term.args))
    if term.is_Mul:
        factors = term.args
        return sp.Add(
            *(
                sp.Mul(*factors[:i], _slope(each, x), *factors[i + 1 :])
                for i, each in enumerate(factors)
                if each.has(x)
            )
        )
    return term.diff(x)


def listed(equations: Equations) -> list[Equation]:
    each = list(equations.values() if isinstance(equations, Mapping) else equations)
    for equation in each:
        if not isinstance(equation, Equation):
            raise InputError(f"{equation} must be an Equation(name, lhs, rhs)")
    return each


def exact(value: Any) -> sp.Expr:
    """`value` with each decimal as the fraction that it spells: 0.3 is 3/10."""
    value = as_expression(value)
    return value.xreplace({f: sp.Rational(str(f)) for f in value.atoms(sp.Float)})


def is_condition(equation: Equation, x: sp.Symbol) -> bool:
    return isinstance(equation, Condition) or x not in equation.residual.free_symbols


def prepared(equation: Equation, x: sp.Symbol) -> sp.Expr:
    """The residual, exact, with derivatives taken and every step a Heaviside."""
    residual = exact(equation.residual)
    residual = residual.replace(sp.SingularityFunction, _macaulay)
    residual = residual.replace(
        lambda term: isinstance(term, sp.Piecewise) and term.has(x),
        _in_steps,
    )
    return residual.replace(
        lambda term: isinstance(term, sp.Derivative) and term.expr.has(x),
        lambda term: term.doit(deep=False),
    )


def _macaulay(x: sp.Symbol, a: sp.Expr, n: sp.Expr) -> sp.Expr:
    return sp.DiracDelta(x - a, -n - 1) if n < 0 else (x - a) ** n * sp.Heaviside(x - a)


def _in_steps(piecewise: sp.Piecewise) -> sp.Expr:
    def indicator(condition: sp.Basic) -> sp.Expr:
        if isinstance(condition, sp.And):
            return sp.Mul(*map(indicator, condition.args))
        if isinstance(condition, sp.Or):
            return 1 - sp.Mul(*(1 - indicator(each) for each in condition.args))
        if hasattr(condition, "gts"):
            return sp.Heaviside(condition.gts - condition.lts)
        if condition == sp.true:
            return sp.S.One
        raise InputError(f"cannot place a load by {condition}; use < or >")

    total = sp.S.Zero
    for value, condition in reversed(piecewise.args):
        total = indicator(condition) * value + (1 - indicator(condition)) * total
    return total


def substituted(
    expression: sp.Expr, unknowns: Iterable[sp.Expr], read: Reading
) -> sp.Expr:
    """`expression` with every use of an unknown, at any position, read by `read`."""
    by_name = {unknown.func: unknown for unknown in unknowns}

    def replaced(term: sp.Expr, at: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
        if not term.has(*by_name):
            return term.subs(at)
        if isinstance(term, sp.Subs):
            points = [point.subs(at) for point in term.point]
            return replaced(term.expr, dict(zip(term.variables, points, strict=True)))
        if isinstance(term, sp.Derivative):
            if not isinstance(term.expr, AppliedUndef):
                return replaced(term.doit(deep=False), at)
            position = term.expr.args[0].subs(at)
            return read(by_name[term.expr.func], int(term.derivative_count), position)
        if term.func in by_name:
            return read(by_name[term.func], 0, term.args[0].subs(at))
        return term.func(*(replaced(each, at) for each in term.args))

    return replaced(expression, {})


def _position(step: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """Where a Heaviside or a DiracDelta acts, and the slope of its argument."""
    slope = step.args[0].diff(x)
    if slope.has(x) or not (slope.is_positive or slope.is_negative):
        raise InputError(f"cannot tell where {step} acts; write it with {x} - a")
    return sp.expand(-step.args[0].subs(x, 0) / slope), slope


def _steps(expression: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    found = expression.atoms(sp.Heaviside, sp.DiracDelta)
    return sorted((each for each in found if each.has(x)), key=sp.default_sort_key)


def positions(expression: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Where the loads of `expression` act, start or stop."""
    return [_position(step, x)[0] for step in _steps(expression, x)]


def index_of(position: sp.Expr, points: Sequence[sp.Expr]) -> int:
    for index, point in enumerate(points):
        if sp.expand(position - point) == 0:
            return index
    raise InputError(
        f"cannot tell where {position} lies: it is none of {tuple(points)}"
    )


def smooth(
    expression: sp.Expr, x: sp.Symbol, points: Sequence[sp.Expr], interval: int
) -> sp.Expr:
    """`expression` inside one interval, where each step is 0 or 1."""
    values = {}
    for step in _steps(expression, x):
        position, slope = _position(step, x)
        index = index_of(position, points)
        if step.func is sp.DiracDelta and index in (0, len(points) - 1):
            raise InputError(
                f"{step} acts on an end; state that load in the end's condition"
            )
        is_on = step.func is sp.Heaviside and (index <= interval) == slope.is_positive
        values[step] = sp.S(int(is_on))
    return expression.xreplace(values)


def impulses(
    residual: sp.Expr,
    x: sp.Symbol,
    points: Sequence[sp.Expr],
    index: int,
    unknowns: Iterable[sp.Expr],
    jump: Callable[[sp.Expr, int], sp.Expr],
) -> list[sp.Expr]:
    """The coefficients of δ, δ', ... in `residual` at `points[index]`.

    They come from point loads, and from differentiating an unknown that jumps there.
    """
    point = points[index]
    deltas: defaultdict[int, sp.Dummy] = defaultdict(sp.Dummy)

    def singular_part(unknown: sp.Expr, order: int, _: sp.Expr) -> sp.Expr:
        return sp.Add(*(jump(unknown, order - 1 - n) * deltas[n] for n in range(order)))

    loads = {}
    for step in _steps(residual, x):
        position, slope = _position(step, x)
        if step.func is sp.DiracDelta and index_of(position, points) == index:
            order = int(step.args[1]) if len(step.args) > 1 else 0
            loads[step] = deltas[order] / (abs(slope) * slope**order)
    singular = substituted(residual.xreplace(loads), unknowns, singular_part)

    totals = [sp.S.Zero] * (max(deltas, default=-1) + 1)
    for order, delta in deltas.items():
        before, factor = (
            smooth(singular.diff(delta), x, points, i) for i in (index - 1, index)
        )
        if factor.has(*deltas.values()) or sp.expand(factor - before) != 0:
            raise InputError(
                f"a jump multiplies an impulse at {point}: it has no value"
            )
        for n in range(order + 1):  # f·δ' = f(a)·δ' - f'(a)·δ, and so on
            size = factor.diff(x, n).subs(x, point)
            totals[order - n] += (-1) ** n * sp.binomial(order, n) * size
    return totals
