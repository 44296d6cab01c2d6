"""The general solution of a linear system with constant coefficients, A(D)·u = f.

With A⁻¹ = N(D)/d(D), any y with d(D)·y = f gives a solution u = N(D)·y. So one scalar
equation yields both the homogeneous solutions and the particular ones.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from ..forms import Form
from ..linear import Sample
from ..rational import NoClosedForm, factored
from .modes import Combination, Family, Mode, as_combination, combined, operated
from .roots import D, Roots

# Closed forms of a higher order take minutes to find, and nobody could read them.
HIGHEST_ORDER = 12

# One function for each unknown.
State = dict[sp.Expr, Combination]


class System:
    """Operators on `unknowns`, one form each, with their `homogeneous` solutions."""

    def __init__(
        self,
        forms: Sequence[Form],
        unknowns: Sequence[sp.Expr],
        x: sp.Symbol,
        where: Mapping[sp.Symbol, sp.Expr],
        symbols: Iterable[sp.Symbol] = (),
        kept: Iterable[sp.Symbol] = (),
    ) -> None:
        self.x, self.unknowns = x, unknowns
        operator = [self._row(form) for form in forms]
        if len(Sample({}).independent(operator)) < len(unknowns):
            raise NoClosedForm("the equations are not independent")
        self.parameters = sp.Matrix(operator).free_symbols - {D}
        response = Sample({}).inverse(operator)
        factors = _denominator(response)
        self.roots = Roots(factors, where, {*symbols, *self.parameters}, kept)
        self.sample = Sample(self.roots.where)
        denominator = sp.Mul(*(factor**n for factor, n in factors.items()))
        self._denominator = self._coefficients(denominator)
        self._columns = [
            [self._coefficients(entry * denominator) for entry in column]
            for column in zip(*response, strict=True)
        ]
        self.homogeneous = self._homogeneous()

    def _row(self, form: Form) -> list[sp.Expr]:
        row = dict.fromkeys(self.unknowns, sp.S.Zero)
        for use, coefficient in form.items():
            if coefficient.has(self.x, sp.Dummy):
                raise NoClosedForm("a coefficient varies")
            _check_order(use.order)
            row[use.unknown] += coefficient * D**use.order
        return list(row.values())

    def _coefficients(self, polynomial: sp.Expr) -> list[sp.Expr]:
        rising = reversed(sp.Poly(factored(polynomial), D).all_coeffs())
        return [factored(each.xreplace(self.roots.eliminated)) for each in rising]

    def _state(self, column: int, function: Combination) -> State:
        state = {}
        for unknown, entry in zip(self.unknowns, self._columns[column], strict=True):
            terms = operated(entry, function).items()
            state[unknown] = {m: factored(c) for m, c in terms if self.sample.value(c)}
        return state

    def _homogeneous(self) -> list[State]:
        basis = []
        for family, multiplicity in self.roots.families.items():
            modes = family.modes(multiplicity)
            states = [
                self._state(column, {mode: sp.S.One})
                for mode in modes
                for column in range(len(self._columns))
            ]
            rows = [[f.get(m, 0) for f in s.values() for m in modes] for s in states]
            basis += [_normalised(states[i]) for i in self.sample.independent(rows)]
        return basis

    def particular(self, loads: Sequence[sp.Expr]) -> State:
        """A solution for smooth `loads`, one for each equation."""
        states = [
            self._state(column, self._scalar_particular(load))
            for column, load in enumerate(loads)
            if load != 0
        ]
        return {
            unknown: combined(term for s in states for term in s[unknown].items())
            for unknown in self.unknowns
        }

    def _scalar_particular(self, load: sp.Expr) -> Combination:
        given = as_combination(load.xreplace(self.roots.eliminated), self.x)
        highest: dict[Family, int] = {}
        for mode in given:
            highest[mode.family] = max(mode.power, highest.get(mode.family, 0))
        solution: dict[Mode, sp.Expr] = {}
        for family, power in highest.items():
            # At resonance the power rises, by at most the multiplicity of the root.
            spare = max(self.roots.families.values(), default=0)
            modes = family.modes(power + 1 + spare)
            images = [operated(self._denominator, {mode: sp.S.One}) for mode in modes]
            rows = [[image.get(mode, 0) for image in images] for mode in modes]
            sizes = self.sample.solve(rows, [given.get(mode, 0) for mode in modes])
            assert sizes is not None
            solution.update(zip(modes, sizes, strict=True))
        return solution


def _denominator(response: list[list[sp.Expr]]) -> Counter[sp.Expr]:
    """The irreducible factors of the entries' least common denominator."""
    common = Counter[sp.Expr]()
    for entry in (entry for row in response for entry in row):
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(entry))
        common |= Counter({base: -int(n) for base, n in powers if base.has(D)})
    _check_order(sum(sp.degree(factor, D) * n for factor, n in common.items()))
    return common


def _check_order(order: int) -> None:
    if order > HIGHEST_ORDER:
        raise NoClosedForm(f"the order is over {HIGHEST_ORDER}")


def _normalised(state: State) -> State:
    """`state`, scaled so that the last mode of its first unknown has the factor 1."""
    first = next(function for function in state.values() if function)
    scale = first[max(first, key=lambda mode: mode.power)]
    return {
        unknown: {mode: factored(size / scale) for mode, size in function.items()}
        for unknown, function in state.items()
    }
