"""A problem as it was declared, checked and sorted, for either way of solving it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InputError
from .forms import ONE, Form, equation_form, prepared, substituted
from .statements import Condition, Equation, Equations, exact, listed, refuse_twins
from .steps import Points, is_same, positions

Interval = tuple[sp.Symbol, Any, Any]
Unknowns: TypeAlias = Iterable[sp.Expr] | sp.Expr
HIGHEST_ORDER, MOST_UNKNOWNS, MOST_POINTS = 24, 60, 40


def is_condition(equation: Equation, x: sp.Symbol) -> bool:
    return isinstance(equation, Condition) or x not in equation.residual.free_symbols


class Posed:
    """Equations along `x` and conditions at points, in functions and unknown numbers.

    Each integral of the unknowns becomes one more function, and each value at a point
    that a governing equation takes becomes one more number. `wanted` holds further
    integrals, which only a result needs.
    """

    def __init__(
        self,
        equations: Equations,
        unknowns: Unknowns,
        interval: Interval | None,
        breaks: Sequence[sp.Expr] | None = None,
        wanted: Sequence[sp.Expr] = (),
    ) -> None:
        self.declared, self.interval, self.breaks = listed(equations), interval, breaks
        self.asked = list(unknowns) if isinstance(unknowns, Iterable) else [unknowns]
        self.x, self.start, self.end = _interval(interval)
        self.functions, self.numbers = self._sorted_unknowns()
        residuals = sp.Tuple(*(each.residual for each in self.declared))
        self.symbols = sp.Tuple(residuals, self.x, self.start, self.end).free_symbols
        refuse_twins(self.symbols)
        self.is_discrete = bool(self.x.is_integer) and not residuals.has(sp.Derivative)

        self.added: list[Equation] = []
        self.stand_ins: dict[sp.Expr, sp.Expr] = {}
        self.extents: dict[sp.Expr, tuple[sp.Expr, sp.Expr]] = {}
        self.wanted = wanted
        for each in wanted:
            self._without_integrals(each, Equation("the integral asked for", each))
        self.equations = [*map(self._rewritten, self.declared), *self.added]
        self.conditions = [e for e in self.equations if is_condition(e, self.x)]
        self.governing = [e for e in self.equations if not is_condition(e, self.x)]
        self.forms = {e: self._form(e) for e in [*self.conditions, *self.governing]}
        if len(self.governing) != len(self.functions):
            raise InputError(
                f"the unknowns {self.functions} need {len(self.functions)} equations "
                f"besides the conditions, not {len(self.governing)}: "
                f"{', '.join(each.label for each in self.governing) or 'none is given'}"
            )
        self.is_ordered = True
        self.points = Points(self.x, self._places())

    @property
    def unknowns(self) -> list[sp.Expr]:
        return [*self.functions, *self.numbers]

    @property
    def loaded(self) -> list[Equation]:
        """The equations and conditions that have a term without an unknown."""
        return [equation for equation, form in self.forms.items() if ONE in form]

    def places_in(self, quantity: sp.Expr) -> list[sp.Expr]:
        """The fixed places at which a quantity takes the unknown functions."""
        places = []

        def note(unknown: sp.Expr, order: int, at: sp.Expr) -> sp.Expr:
            places.extend([at] if not at.has(self.x) else [])
            return sp.Dummy()

        bound = quantity.atoms(sp.Integral, sp.Limit, sp.Sum)
        substituted(
            quantity.xreplace({each: sp.Dummy() for each in bound}),
            self.functions,
            note,
        )
        return places

    def _sorted_unknowns(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        x = self.x
        if not 0 < len(self.asked) <= MOST_UNKNOWNS:
            raise InputError(f"give from 1 to {MOST_UNKNOWNS} unknowns")
        for each in self.asked:
            if self.asked.count(each) > 1:
                raise InputError(f"the unknown {each} is listed twice")
            if isinstance(each, sp.Symbol) and each != x:
                continue
            if self.interval is None:
                raise InputError(
                    f"the unknown {each} needs an interval, (x, start, end)"
                )
            if not isinstance(each, AppliedUndef) or each.args != (x,):
                raise InputError(
                    f"the unknown {each} must be a symbol, or a function of {x} alone "
                    f'as sp.Function("w")({x}) is'
                )
        functions = [each for each in self.asked if not each.is_Symbol]
        return functions, [each for each in self.asked if each.is_Symbol]

    def _fresh(self, stem: str) -> str:
        taken = {each.name for each in [*self.unknowns, *self.symbols]}
        return next(name for n in range(1, 999) if (name := f"{stem}_{n}") not in taken)

    def _rewritten(self, equation: Equation) -> Equation:
        residual = self._without_integrals(equation.residual, equation)
        if not is_condition(equation, self.x):
            residual = self._without_point_values(residual, equation)
        if residual == equation.residual:
            return equation
        kind = Condition if is_condition(equation, self.x) else Equation
        return kind(equation.name, residual, 0, equation.number, place=equation.place)

    def _without_integrals(self, expression: sp.Expr, source: Equation) -> sp.Expr:
        """Each integral, or sum in a recurrence, as the growth of a running one."""
        for total in sorted(
            expression.atoms(sp.Integral, sp.Sum), key=sp.default_sort_key
        ):
            if self.is_new_total(total):
                self.stand_ins[total] = self._running(total, source)
        return expression.xreplace(self.stand_ins)

    def is_new_total(self, total: sp.Expr) -> bool:
        heads = [each.func for each in self.functions] + self.numbers
        return total not in self.stand_ins and bool(total.has(*heads))

    def _running(self, total: sp.Expr, source: Equation) -> sp.Expr:
        x, ((t, *ends), *others) = self.x, total.limits
        if (
            others
            or not ends
            or (t != x and x in total.function.free_symbols)
            or total.function.has(sp.Integral, sp.Sum)
            or isinstance(total, sp.Sum) != self.is_discrete
        ):
            raise InputError(
                f"{source.label} holds {total}; only a single, definite integral, or sum "
                "in a recurrence, of a function of its own variable can be taken"
            )
        running = sp.Function(self._fresh("sum" if self.is_discrete else "integral"))(x)
        self.functions.append(running)
        low, high = self.extents[running] = exact(ends[0]), exact(ends[1]) + int(
            self.is_discrete
        )
        growth = (
            running.subs(x, x + 1) - running if self.is_discrete else running.diff(x)
        )
        origin = running.subs(
            x, next((e for e in (low, high) if not e.has(x)), self.start)
        )
        name, place = f"{running.name} of {source.name}", source.place
        self.added += [
            Equation(name, growth, total.function.subs(t, x), place=place),
            Condition(f"{name} starts", origin, place=place),
        ]
        return (running.subs(x, high) - running.subs(x, low)).xreplace(
            {origin: sp.S.Zero}
        )

    def _without_point_values(self, residual: sp.Expr, source: Equation) -> sp.Expr:
        x, numbers = self.x, dict[sp.Expr, sp.Symbol]()

        def read(unknown: sp.Expr, order: int, at: sp.Expr) -> sp.Expr:
            value = unknown.diff(x, order).subs(x, at)
            if not at.has(x) and value not in numbers:
                number = numbers[value] = sp.Symbol(self._fresh("value"), real=True)
                self.numbers.append(number)
                name = f"{number} of {source.name}"
                self.added.append(Condition(name, number, value, place=source.place))
            return numbers.get(value, value)

        expanded = residual if self.is_discrete else prepared(residual, x)
        rewritten = substituted(expanded, self.functions, read)
        return rewritten if numbers else residual

    def _form(self, equation: Equation) -> Form:
        x, residual = self.x, exact(equation.residual)
        if residual.has(sp.zoo, sp.nan):
            raise InputError(
                f"{equation.label} divides by zero; at a singular end, write it as "
                f"sp.Limit(..., {x}, {self.start})"
            )
        if residual.has(sp.I):
            raise InputError(
                f"{equation.label} holds sp.I, which is √-1; for a second moment of "
                'area use sp.Symbol("I")'
            )
        residual = residual if self.is_discrete else prepared(residual, x)
        form = equation_form(equation, residual, x, self.unknowns)
        for use in (each for each in form if each.is_function):
            if use.order > HIGHEST_ORDER:
                raise InputError(
                    f"{equation.label} has the order {use.order}, which is over the "
                    f"limit of {HIGHEST_ORDER}"
                )
            is_along = use.at is None or use.at.has(x)
            if is_along and is_condition(equation, x):
                raise InputError(
                    f"{equation.label} is a condition, and so holds at one point: use "
                    f".subs({x}, {self.start})"
                )
            if (
                is_along
                and use.at is not None
                and not (self.is_discrete and (use.at - x).is_Integer)
            ):
                raise InputError(
                    f"{equation.label} takes {use.unknown.name} at {use.at}; only a "
                    f"recurrence may, in whole steps of an integer {x}"
                )
        return form

    def _places(self) -> list[sp.Expr]:
        """The two ends and the positions between them, in order if that is known."""
        found: dict[sp.Expr, Equation] = {}
        for equation, form in self.forms.items():
            places = [u.at for u in form if u.at is not None and not u.at.has(self.x)]
            if not self.is_discrete:
                try:
                    places += [p for c in form.values() for p in positions(c, self.x)]
                except InputError as error:
                    raise InputError(f"{equation.label}: {error}") from None
            found |= {
                sp.expand(p): equation for p in places if sp.expand(p) not in found
            }
        start, end = self.start, self.end
        if self.is_discrete:  # A condition may take values from beyond an end.
            for place in found:
                start = place if (start - place).is_Integer and place < start else start
                end = place if (place - end).is_Integer and place > end else end
        inner = [p for p in found if not is_same(p, start) and not is_same(p, end)]
        for place in inner:
            if _sign(place - start) < 0 or _sign(end - place) < 0 or place.is_infinite:
                raise InputError(
                    f"{found[place].label} acts at {place}, which must lie between "
                    f"{start} and {end}"
                )
        if len(inner) > MOST_POINTS:
            raise InputError(f"{len(inner)} points are over the limit of {MOST_POINTS}")
        if not inner and start.is_infinite and end.is_infinite:
            inner = [sp.S.Zero]
        elif not inner and (end - start).is_infinite and self._varies():
            # The other end may be singular, and each needs an ordinary point beside it.
            inner = [end - 1 if start.is_infinite else start + 1]
        return [start, *self._in_order(inner, start, end), end]

    def _varies(self) -> bool:
        forms = (self.forms[each] for each in self.governing)
        return any(c.has(self.x) for f in forms for u, c in f.items() if u.is_function)

    def _in_order(
        self, inner: list[sp.Expr], start: sp.Expr, end: sp.Expr
    ) -> list[sp.Expr]:
        if self.breaks is None:
            pairs = [(a, b) for i, a in enumerate(inner) for b in inner[:i]]
            self.is_ordered = all(_sign(a - b) for a, b in pairs)
            if not self.is_ordered:
                return sorted(inner, key=sp.default_sort_key)
            return sorted(inner, key=lambda a: sum(_sign(a - b) for b in inner))
        stated = [
            p
            for p in map(exact, self.breaks)
            if not is_same(p, start) and not is_same(p, end)
        ]
        if missing := [p for p in inner if p not in map(sp.expand, stated)]:
            raise InputError(f"breaks must also list {missing[0]}")
        places = [start, *stated, end]
        for left, right in zip(places, places[1:], strict=False):
            if sp.factor(right - left).is_nonpositive:
                raise InputError(
                    f"the positions {tuple(stated)} must lie in order between {start} and {end}"
                )
        return stated

    def with_integrals(self, quantity: sp.Expr) -> "Posed":
        return Posed(
            self.declared,
            self.asked,
            self.interval,
            self.breaks,
            [*self.wanted, quantity],
        )


def _sign(difference: sp.Expr) -> int:
    difference = sp.factor(difference)
    return (
        1
        if difference.is_extended_positive
        else -1 if difference.is_extended_negative else 0
    )


def _interval(interval: Interval | None) -> Interval:
    """Algebra alone is a problem along a line on which nothing varies."""
    if interval is None:
        return sp.Dummy("x", real=True), sp.S.Zero, sp.S.One
    if (
        not isinstance(interval, Sequence | sp.Tuple)
        or len(interval) != 3
        or not isinstance(interval[0], sp.Symbol)
    ):
        raise InputError(f"the interval must be (x, start, end), not {interval}")
    x, start, end = map(exact, interval)
    if is_same(start, end) or _sign(end - start) < 0 or sp.Tuple(start, end).has(x):
        raise InputError(f"the interval from {start} to {end} must rise")
    return x, start, end
