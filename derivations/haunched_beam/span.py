"""One span, of any flexibility λ(x), under its loads and its two end moments."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.algebra import isolated, solved
from curvegen.errors import InputError

from .equations import BENDING, EI, SUPPORTS, M, M_a, M_b, Q, l, p, theta, x, y
from .integrals import (
    MEANS,
    OF_MEANS,
    J,
    J_l,
    J_u,
    at,
    derivative,
    integral,
    named,
    shifted,
    u,
    width,
)

FIELDS = {"shear": Q, "moment": M, "slope": theta, "deflection": y}
P = sp.Symbol("P", real=True)

# The value of each field: at one section, or as a function of x.
State = dict[sp.Expr, sp.Expr]

START: State = {f: sp.Symbol(f"{f.func}_0", real=True) for f in FIELDS.values()}
# What the loads alone leave at the right end, starting from nothing at the left.
CARRIED: State = {f: sp.Symbol(f"{f.func}_c", real=True) for f in FIELDS.values()}
NOTHING: State = dict.fromkeys(FIELDS.values(), sp.S.Zero)

SPAN = {"length": l, "EI": EI, **named(J_l)}


@dataclass(frozen=True)
class Solution:
    """The fields before and after the section u."""

    before: State
    after: State

    @property
    def left_end(self) -> State:
        return _state_at(self.before, 0)

    @property
    def right_end(self) -> State:
        return _state_at(self.after, l)


@dataclass(frozen=True)
class SpanSolutions:
    """A span under end moments and a load: a force P at u, p all over, or any."""

    force: Solution
    uniform: Solution
    any_load: Solution


def solve_span(sheet: Worksheet) -> SpanSolutions:
    """Integrate the equations of bending from the left end, and fit the supports."""
    loaded = _integrated(sheet, START, 0, p)
    unloaded = _integrated(sheet, START, 0, 0)
    jump = _jump(sheet)
    past_force = _integrated(sheet, jump, u, 0)

    solutions = SpanSolutions(
        force=_supported(sheet, unloaded, _sum(unloaded, past_force)),
        uniform=_supported(sheet, loaded, loaded),
        any_load=_supported(sheet, unloaded, _sum(unloaded, CARRIED)),
    )
    _prove(sheet, solutions, jump)
    _emit_marching(sheet, loaded, jump, solutions.any_load)
    return solutions


def _rate(sheet: Worksheet, field: sp.Expr) -> sp.Expr:
    """The derivative of `field`, from the equation that holds it."""
    for equation in sheet.current(BENDING):
        residual = equation.residual
        if residual.has(rate := field.diff(x)):
            return sp.expand(isolated(residual, rate))
    raise InputError(f"no equation of bending gives the derivative of {field}")


def _integrated(sheet: Worksheet, first: State, start: sp.Expr, load: sp.Expr) -> State:
    """The fields that have the values `first` at `start`, each from those before it."""
    state: State = {}
    for field in FIELDS.values():
        rate = _rate(sheet, field).xreplace({**state, p: load})
        if rate.has(*FIELDS.values()):
            raise InputError(f"the derivative of {field} depends on a later field")
        state[field] = first[field] + integral(rate, start)
    return state


def _jump(sheet: Worksheet) -> State:
    """Across a force P, only the terms in p have an integral."""
    return {field: _rate(sheet, field).diff(p) * P for field in FIELDS.values()}


def _sum(first: State, second: State) -> State:
    return {field: first[field] + second[field] for field in first}


def _state_at(state: State, place: sp.Expr) -> State:
    return {field: at(value, place) for field, value in state.items()}


def _support_residuals(sheet: Worksheet, solution: Solution) -> list[sp.Expr]:
    ends = {f.subs(x, 0): value for f, value in solution.left_end.items()}
    ends |= {f.subs(x, l): value for f, value in solution.right_end.items()}
    return [each.residual.xreplace(ends) for each in sheet.current(SUPPORTS)]


def _supported(sheet: Worksheet, before: State, after: State) -> Solution:
    """Choose the values at the left end so that the support conditions hold."""
    residuals = _support_residuals(sheet, Solution(before, after))
    values = solved(residuals, list(START.values()))
    before, after = (
        {field: sp.expand(value.xreplace(values)) for field, value in state.items()}
        for state in (before, after)
    )
    return Solution(before, after)


def _prove(sheet: Worksheet, solutions: SpanSolutions, jump: State) -> None:
    def bending(state: State, load: sp.Expr) -> list[sp.Expr]:
        rates = {field.diff(x): derivative(value) for field, value in state.items()}
        values = {**rates, **state, p: load}
        return [each.residual.xreplace(values) for each in sheet.current(BENDING)]

    force, uniform = solutions.force, solutions.uniform
    sheet.prove(
        "a span under a force satisfies its equations, supports and jumps, for any λ",
        bending(force.before, 0)
        + bending(force.after, 0)
        + _support_residuals(sheet, force)
        + [at(force.after[f] - force.before[f], u) - jump[f] for f in jump],
    )
    sheet.prove(
        "a span under a uniform load satisfies its equations and supports, for any λ",
        bending(uniform.before, p) + _support_residuals(sheet, uniform),
    )


def arguments(state: State, suffix: str = "") -> dict[str, sp.Expr]:
    """A state as the arguments or results of a routine."""
    return {name + suffix: state[field] for name, field in FIELDS.items()}


_factored = cache(sp.factor)  # The same few coefficients recur in every field.


def tidy(expression: sp.Expr) -> sp.Expr:
    """Gather the terms of each integral and end value, and factor what multiplies it."""
    gathered = [*J, *J_u, *J_l, *START.values(), *CARRIED.values()]
    return sp.collect(sp.expand(expression), gathered, _factored)


def _emit_marching(
    sheet: Worksheet, loaded: State, jump: State, ends: Solution
) -> None:
    """The steps by which `solve` walks along a span from load to load."""
    sheet.emit(
        Routine(
            "_carry",
            {"x": x, "EI": EI, "intensity": p, **named(J), **arguments(START)},
            arguments({f: tidy(value) for f, value in loaded.items()}, "_there"),
            "The fields a distance x further on. The integrals start here too",
        )
    )
    sheet.emit(
        Routine(
            "_past_force",
            {"force": P, **arguments(START)},
            arguments(_sum(START, jump), "_after"),
            "The fields just after a force",
        )
    )
    before, after, R = sp.symbols("Q_before Q_after R", real=True)
    reaction = isolated(after - before - jump[Q].subs(P, P - R), R)
    sheet.emit(
        Routine(
            "_reaction",
            {"shear_before": before, "shear_after": after, "force": P},
            {"reaction": reaction},
            "The reaction of a support on which a force stands",
        )
    )
    for side, end in (("left", ends.left_end), ("right", ends.right_end)):
        sheet.emit(
            Routine(
                f"_{side}_end",
                {**SPAN, "M_a": M_a, "M_b": M_b, **arguments(CARRIED, "_carried")},
                arguments({field: tidy(value) for field, value in end.items()}),
                f"The fields at a span's {side} end, from its end moments and from "
                "what its loads alone carry to the right end",
            )
        )
    sheet.emit(
        Routine(
            "_of_means",
            {"width": width, **named(MEANS)},
            dict(zip(named(J), OF_MEANS, strict=True)),
            "The integrals over a stretch, from the means of λsᵏ as s runs from 0 to 1",
        )
    )
    origin = sp.Symbol("origin", real=True)
    sheet.emit(
        Routine(
            "_about",
            {"distance": origin, **named(J)},
            {f"shifted_J{k}": value for k, value in enumerate(shifted(J, origin))},
            "The same integrals, with x measured from a distance further back",
        )
    )
