"""Splitting a result into branches, each in the form that is accurate in its range."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from ..derive.domain import Range
from ..derive.rational import Fractions
from ..errors import InputError
from .decaying import decaying
from .scaling import HYPERBOLIC, Scaled, inversions, turned
from .series import NoSeriesError, series


@dataclass(frozen=True)
class Branch:
    """A formula for where all `conditions` hold, and no earlier branch's do."""

    formula: sp.Expr
    conditions: tuple[sp.Basic, ...] = ()
    form: str = "closed"

    def narrowed(self, condition: sp.Basic, formula: sp.Expr, form: str) -> "Branch":
        return Branch(formula, (*self.conditions, condition), form)


@dataclass(frozen=True)
class _Limit:
    """A limit at which all `offsets` are zero; `shift` writes a formula in them."""

    offsets: tuple[sp.Symbol, ...]
    shift: Mapping[sp.Symbol, sp.Expr]
    declared_as: str = ""
    divisor: sp.Expr | None = None  # What vanishes, at a limit that was not declared.

    @property
    def key(self) -> frozenset[sp.Expr]:
        """What vanishes here: the same however the limit was stated."""
        centred = dict.fromkeys(self.offsets, sp.S.Zero)
        gaps = [s - value.xreplace(centred) for s, value in self.shift.items()]
        return frozenset([sp.Abs(gap) for gap in gaps] or self.offsets)


def pieces(expression: sp.Expr) -> list[Branch]:
    """The pieces of a piecewise expression, with its steps resolved."""
    expression = expression.replace(
        lambda term: isinstance(term, sp.Heaviside | sp.SingularityFunction),
        lambda term: term.rewrite(sp.Piecewise),
    )
    folded = sp.piecewise_fold(expression)
    if not isinstance(folded, sp.Piecewise):
        return [Branch(folded)]
    return [Branch(value, (when,) * (when != sp.true)) for value, when in folded.args]


class Stabiliser:
    """Chooses the forms of one result, whose pieces are `scaled.formulas`.

    `found` gathers the limits that got a series without being declared.
    """

    def __init__(
        self,
        scaled: Scaled,
        ranges: Sequence[Range],
        limits: Mapping[sp.Expr, sp.Expr],
        tolerance: float,
    ) -> None:
        self._scaled, self._ranges, self._tolerance = scaled, ranges, tolerance
        # Short structures cancel, and so do rates on the way from real to imaginary.
        found = [_Limit(tuple(scaled.groups), {})]
        found += [_Limit((group,), {}) for group in scaled.signs]
        found += [self._declared(*limit) for limit in limits.items()]
        distinct = {limit.key: limit for limit in found if limit.offsets}
        for limit in self._zeros_of_divisors():
            distinct.setdefault(limit.key, limit)
        self.found: dict[sp.Expr, sp.Expr] = {}
        self._limits = [
            limit
            for limit in distinct.values()
            if not any(self._is_never_small(offset) for offset in limit.offsets)
        ]

    def branches(self, given: Sequence[Branch]) -> list[Branch]:
        """The branches for the `given` pieces, in the order in which to try them."""
        found = []
        for piece, formula in zip(given, self._scaled.formulas, strict=True):
            signed = self._by_sign(replace(piece, formula=formula))
            stable = [each for b in signed for each in self._stable(b, self._limits)]
            # With nothing to gain, the formula stays as its derivation wrote it.
            is_plain = len(stable) == 1 and stable[0].form == piece.form
            found += [piece] if is_plain and not self._scaled.signs else stable
        return found

    def _by_sign(self, branch: Branch) -> list[Branch]:
        branches = [branch]
        for group, is_real in self._scaled.signs.items():
            if not branch.formula.has(group):
                continue
            branches = [
                each
                for b in branches
                for each in (
                    b.narrowed(is_real, b.formula, b.form),
                    replace(b, formula=turned(b.formula, group)),
                )
            ]
        return branches

    def _stable(self, branch: Branch, limits: Sequence[_Limit]) -> Iterator[Branch]:
        covered: set[sp.Symbol] = set()
        for index, limit in enumerate(limits):
            if near := self._near(branch, limit):
                yield from self._stable(near, limits[index + 1 :])
                covered |= set(limit.offsets) if len(limit.offsets) == 1 else set()
        calls = branch.formula.atoms(*HYPERBOLIC)
        if all(call.is_number and abs(call.args[0]) < 1 for call in calls):
            yield branch
            return
        rates = [g for g in self._scaled.groups if any(call.has(g) for call in calls)]
        # Below 1, sinh is more accurate than a difference of exponentials.
        if (
            branch.formula.has(sp.sinh)
            and set(rates) - covered
            and all(call.has(*rates) for call in calls)
            and not any(map(self._is_never_small, rates))
        ):
            yield branch.narrowed(_all_below(rates, 1), branch.formula, branch.form)
        form = "series" if branch.form == "series" else "decaying"
        yield replace(branch, formula=decaying(branch.formula), form=form)

    def _near(self, branch: Branch, limit: _Limit) -> Branch | None:
        formula = self._scaled.from_nearer_end(branch.formula.xreplace(limit.shift))
        if limit.shift:
            formula = _angles_apart(formula)
        try:
            found = series(
                formula, limit.offsets, self._scaled.fractions, self._tolerance
            )
        except NoSeriesError as error:
            if limit.declared_as:
                raise InputError(f"at {limit.declared_as}, {error}") from None
            return None
        if found is None:
            return None
        if limit.divisor is not None:
            self.found[limit.divisor] = sp.S.Zero
        condition = _all_below(limit.offsets, found.reach)
        return branch.narrowed(condition, found.formula, "series")

    def _is_never_small(self, group: sp.Symbol) -> bool:
        size = self._scaled.written_out(group)
        if size.is_number:
            return bool(abs(size) >= 1)
        for each in self._ranges:
            least = each.low * size / self._scaled.written_out(each.quantity)
            if each.low.is_positive and least.is_number and least >= 1:
                return True
        return False

    def _zeros_of_divisors(self) -> Iterator[_Limit]:
        """Where a difference that divides the formula vanishes, as at resonance."""
        scaled = self._scaled
        field = Fractions(scaled.formulas)
        factors = {f: None for each in scaled.formulas for f in field.of(each)[1]}
        for divisor in map(field.written, factors):
            is_difference = divisor.is_Add and divisor.is_nonzero is None
            if is_difference and not divisor.has(sp.Function, *scaled.fractions):
                with suppress(InputError):
                    limit = self._declared(divisor, sp.S.Zero)
                    whole = scaled.written_out(divisor)
                    yield replace(limit, declared_as="", divisor=whole)

    def _declared(self, quantity: sp.Expr, value: sp.Expr) -> _Limit:
        """The limit `quantity = value`, as what it does to the groups."""
        scaled, text = self._scaled, f"the limit {quantity} = {value}"
        quantity, value = scaled.written_out(quantity), scaled.written_out(value)
        free = quantity.free_symbols - value.free_symbols
        for symbol, substitute in [
            *inversions(quantity, value, free - scaled.lengths),
            *inversions(quantity, value, free & scaled.lengths),
        ]:
            moved = {
                group: self._in_groups(substitute(size), group)
                for group, size in scaled.groups.items()
                if size.has(symbol)
            }
            centre = substitute(symbol)
            is_outside = centre.has(sp.zoo) or symbol.is_positive and centre.is_negative
            if None in moved.values() or is_outside:
                continue
            if moved:
                return self._around(moved, text, relative=False)
            return self._around({symbol: centre}, text, relative=True)
        raise InputError(f"cannot expand at {text}; state it for one symbol or group")

    def _in_groups(self, centre: sp.Expr, group: sp.Symbol) -> sp.Expr | None:
        """`centre` as a number or as a multiple of a group other than `group`."""
        for other, size in [(sp.S.One, sp.S.One), *self._scaled.groups.items()]:
            ratio = centre / size
            if other != group and ratio.is_number and ratio.is_finite:
                return ratio * other
        return None

    def _around(
        self, centres: Mapping[sp.Symbol, sp.Expr], text: str, relative: bool
    ) -> _Limit:
        offsets, shift = [], {}
        for symbol, centre in centres.items():
            offset, unit = symbol, centre if relative else 1
            if centre != 0:
                value = (symbol - centre) / unit
                offset = self._scaled.step(f"{symbol.name}_offset", value, real=True)
                shift[symbol] = centre + unit * offset
            offsets.append(offset)
        return _Limit(tuple(offsets), shift, text)


def _all_below(symbols: Sequence[sp.Symbol], bound: sp.Expr) -> sp.Basic:
    return sp.And(*(sp.Abs(symbol) < bound for symbol in symbols))


def _angles_apart(formula: sp.Expr) -> sp.Expr:
    """Apply the addition theorems, so that equal terms look equal and cancel."""
    calls = formula.atoms(*HYPERBOLIC, sp.sin, sp.cos)
    return formula.xreplace(
        {c: sp.expand(c.func(sp.expand(c.args[0])), trig=True) for c in calls}
    )
