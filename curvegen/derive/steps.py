"""Steps and impulses at the points of a structure, and what they ask of the unknowns."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count

import sympy as sp

from ..errors import InputError
from .forms import Form, Use, summed


class Ambiguous(Exception):
    """A product of impulses, which has no value."""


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


def is_same(first: sp.Expr, second: sp.Expr) -> bool:
    return bool(first == second or sp.expand(first - second) == 0)


class Points:
    """The two ends and the points between, each with symbols for its step and impulses.

    `past[i]` is 1 past point i and 0 before it. Its slope is `impulse(i, 0)`.
    """

    def __init__(self, x: sp.Symbol, places: Sequence[sp.Expr]) -> None:
        self.x, self.places = x, tuple(places)
        self.inner = range(1, len(places) - 1)
        self.past = {i: sp.Dummy(f"past_{i}") for i in self.inner}
        self._impulses: dict[tuple[int, int], sp.Dummy] = {}

    def impulse(self, index: int, order: int) -> sp.Symbol:
        if order < 0:
            return self.past[index]
        new = sp.Dummy(f"impulse_{index}_{order}")
        return self._impulses.setdefault((index, order), new)

    def index(self, position: sp.Expr) -> int:
        for index, place in enumerate(self.places):
            if is_same(position, place):
                return index
        raise InputError(
            f"cannot tell where {position} lies: it is none of {self.places}"
        )

    def symbolic(self, expression: sp.Expr) -> sp.Expr:
        """`expression` with the symbols in place of each Heaviside and DiracDelta."""
        values = {}
        for step in _steps(expression, self.x):
            position, slope = _position(step, self.x)
            index = self.index(position)
            if step.func is sp.Heaviside:
                past = self.past.get(index, sp.S(int(index == 0)))
                values[step] = past if slope.is_positive else 1 - past
            elif index not in self.inner:
                raise InputError(
                    f"{step} acts on an end; state that load in the end's condition"
                )
            else:
                order = int(step.args[1]) if len(step.args) > 1 else 0
                values[step] = self.impulse(index, order) / (abs(slope) * slope**order)
        return expression.xreplace(values)

    def smooth(self, expression: sp.Expr, but: int | None = None) -> sp.Expr:
        """A symbolic `expression` away from the impulses, `but` those of one point."""
        zero = sp.S.Zero
        return expression.xreplace(
            {s: zero for (i, _), s in self._impulses.items() if i != but}
        )

    def on(self, interval: int) -> dict[sp.Symbol, sp.Expr]:
        """The steps' values on one interval, with the points in their listed order."""
        return {past: sp.S(int(i <= interval)) for i, past in self.past.items()}

    def beside(self, index: int) -> dict[sp.Symbol, sp.Expr]:
        """The values at one point of the other points' steps."""
        return {k: v for k, v in self.on(index).items() if k != self.past[index]}

    def slope(self, form: Form, index: int | None = None) -> Form:
        """The derivative of a form, with the impulses that one point adds."""

        def own(coefficient: sp.Expr) -> sp.Expr:
            total = coefficient.diff(self.x)
            if index is not None:
                for order in range(-1, self._highest(coefficient, index) + 1):
                    by = coefficient.diff(self.impulse(index, order))
                    total += by * self.impulse(index, order + 1)
            return total

        raised = {
            u._replace(order=u.order + 1): c for u, c in form.items() if u.is_function
        }
        one = sp.S.One
        return summed([(one, {use: own(c) for use, c in form.items()}), (one, raised)])

    def _highest(self, expression: sp.Expr, index: int) -> int:
        orders = (
            n
            for (i, n), s in self._impulses.items()
            if i == index and expression.has(s)
        )
        return max(orders, default=-1)

    def fluxes(self, form: Form, index: int) -> list[Form]:
        """Forms F₀, F₁, ... with `form` = F₀ + F₁′ + ..., and no impulse on a function.

        This undoes the product rule, so (EI·w″)″ with a step in EI is whole again.
        """
        rest = summed([(sp.S.One, {u: self.smooth(c, index) for u, c in form.items()})])
        fluxes = []
        while rest:
            inner: Form = {}
            for attempt in count():
                orders = {
                    u: self._highest(c, index) for u, c in rest.items() if u.is_function
                }
                if (order := max(orders.values(), default=-1)) < 0:
                    break
                use = max(
                    (u for u in orders if orders[u] == order), key=lambda u: u.order
                )
                factor = rest[use].diff(self.impulse(index, order))
                if factor.has(self.impulse(index, order)) or attempt > 200:
                    raise Ambiguous
                lower = self.impulse(index, order - 1)
                part = {
                    use: (
                        sp.integrate(factor, lower)
                        if factor.has(lower)
                        else factor * lower
                    )
                }
                rest = summed([(sp.S.One, rest), (-sp.S.One, self.slope(part, index))])
                inner = summed([(sp.S.One, inner), (sp.S.One, part)])
            fluxes.append(rest)
            rest = inner
        return fluxes

    def balances(
        self, form: Form, index: int, read: Callable[[Use, int], sp.Expr]
    ) -> list[sp.Expr]:
        """The coefficients of δ, δ′, ... that a symbolic form has at a point.

        `read` gives an unknown just before (0) or just after (1) the point. The step's
        own value there is left as its symbol, since nothing may depend on it.
        """
        x, place, past = self.x, self.places[index], self.past[index]
        totals: defaultdict[int, sp.Expr] = defaultdict(lambda: sp.S.Zero)

        def add(factor: sp.Expr, size: sp.Expr, order: int, level: int) -> None:
            for n in range(order + 1):  # f·δ′ = f(a)·δ′ - f′(a)·δ, and so on
                part = (-1) ** n * sp.binomial(order, n) * factor.diff(x, n)
                totals[order - n + level] += part.subs(x, place) * size

        def jump(of: Form) -> sp.Expr:
            return sp.Add(
                *(
                    (2 * side - 1)
                    * self.smooth(c).xreplace({past: sp.S(side)}).subs(x, place)
                    * read(use, side)
                    for use, c in of.items()
                    for side in (0, 1)
                )
            )

        for level, flux in enumerate(self.fluxes(form, index)):
            for use, coefficient in flux.items():
                for order in range(use.order):
                    size = jump({use._replace(order=use.order - 1 - order): sp.S.One})
                    add(coefficient, size, order, level)
                for order in range(self._highest(coefficient, index) + 1):
                    factor = coefficient.diff(self.impulse(index, order))
                    if self._highest(factor, index) >= 0:
                        raise Ambiguous
                    add(factor, read(use, 0), order, level)
            for order in reversed(range(level)):
                totals[order] += jump(flux)
                flux = self.slope(flux)
        return [totals[order] for order in range(max(totals, default=-1) + 1)]

    def has_bare_step(self, form: Form, index: int) -> bool:
        """Whether a coefficient that steps multiplies a second or higher derivative."""
        past, place = self.past[index], self.places[index]
        for use, coefficient in form.items():
            before, after = (
                self.smooth(coefficient).xreplace({past: sp.S(s)}) for s in (0, 1)
            )
            if use.order > 1 and sp.expand((after - before).subs(self.x, place)) != 0:
                return True
        return False
