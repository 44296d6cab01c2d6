"""The general solution of a linear system with constant coefficients, A(D)·u = f.

With A⁻¹ = N(D)/d(D), any y with d(D)·y = f gives a solution u = N(D)·y. So one scalar
equation yields both the homogeneous solutions and the particular ones.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from ..errors import InputError
from .linear import Sample
from .modes import Combination, Family, Mode, as_combination, combined, operated
from .rational import factored
from .roots import D, Roots
from .solution import prepared, substituted
from .statements import Equation

# Closed forms of a higher order take minutes to find, and nobody could read them.
HIGHEST_ORDER = 12

# One function for each unknown.
State = dict[sp.Expr, Combination]


def linear_parts(
    equation: Equation, x: sp.Symbol, unknowns: Sequence[sp.Expr]
) -> tuple[dict[tuple[sp.Expr, int, sp.Expr], sp.Expr], sp.Expr]:
    """The coefficient of each (unknown, order, position), and the right-hand side."""
    uses: defaultdict[tuple[sp.Expr, int, sp.Expr], sp.Dummy] = defaultdict(sp.Dummy)
    residual = substituted(prepared(equation, x), unknowns, lambda *use: uses[use])
    coefficients = {use: residual.diff(symbol) for use, symbol in uses.items()}
    if not uses:
        raise InputError(f"{equation.name!r} has none of the unknowns {[*unknowns]}")
    if residual.has(sp.Integral):
        raise InputError(f"{equation.name!r} holds an integral; add it as an unknown")
    for (unknown, _, _), coefficient in coefficients.items():
        if coefficient.has(*uses.values()):
            raise InputError(f"{equation.name!r} is not linear in {unknown}")
        if x in coefficient.free_symbols:
            raise InputError(
                f"{equation.name!r} does not have constant coefficients: "
                f"{coefficient} varies with {x}"
            )
    return coefficients, -residual.xreplace(dict.fromkeys(uses.values(), sp.S.Zero))


class System:
    """Equations in `unknowns`, with their `loads` and their `homogeneous` solutions."""

    def __init__(
        self,
        equations: Sequence[Equation],
        unknowns: Sequence[sp.Expr],
        x: sp.Symbol,
        where: Mapping[sp.Symbol, sp.Expr],
        symbols: Iterable[sp.Symbol] = (),
        kept: Iterable[sp.Symbol] = (),
    ) -> None:
        self.x, self.unknowns = x, unknowns
        if len(equations) != len(unknowns):
            raise InputError(
                f"the unknowns {[*unknowns]} need {len(unknowns)} equations besides "
                f"the conditions, not {len(equations)}"
            )
        operator, self.loads = zip(*map(self._row, equations), strict=True)
        independent = Sample({}).independent(operator)
        for row, equation in enumerate(equations):
            if row not in independent:
                raise InputError(
                    f"{equation.name!r} repeats or contradicts the equations before it"
                )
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

    def _row(self, equation: Equation) -> tuple[list[sp.Expr], sp.Expr]:
        coefficients, load = linear_parts(equation, self.x, self.unknowns)
        row = dict.fromkeys(self.unknowns, sp.S.Zero)
        for (unknown, order, position), coefficient in coefficients.items():
            if position != self.x:
                raise InputError(
                    f"{equation.name!r} takes {unknown} at {position}, as only a "
                    "condition may"
                )
            _check_order(order)
            row[unknown] += coefficient * D**order
        return list(row.values()), load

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
        raise InputError(f"the order, {order}, is over the limit of {HIGHEST_ORDER}")


def _normalised(state: State) -> State:
    """`state`, scaled so that the last mode of its first unknown has the factor 1."""
    first = next(function for function in state.values() if function)
    scale = first[max(first, key=lambda mode: mode.power)]
    return {
        unknown: {mode: factored(size / scale) for mode, size in function.items()}
        for unknown, function in state.items()
    }
