"""A formula in dimensionless variables, in which its limits can be seen.

Positions become fractions of their structure's length, and whatever multiplies them
inside a sine or an exponential becomes one symbol, a *group* such as `beta_L`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import sympy as sp

from ..derive.algebra import linear_root
from ..derive.rational import Fractions, factored
from ..derive.statements import written_out
from .names import Namer, identifier

HYPERBOLIC = (sp.exp, sp.sinh, sp.cosh)
_RATIOS = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.tanh: lambda z: sp.sinh(z) / sp.cosh(z),
    sp.coth: lambda z: sp.cosh(z) / sp.sinh(z),
    sp.sech: lambda z: 1 / sp.cosh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
}

Substitution = Callable[[sp.Expr], sp.Expr]


def in_sines(expression: sp.Expr) -> sp.Expr:
    """`expression` with tangents and their kin as ratios."""
    for function, ratio in _RATIOS.items():
        expression = expression.replace(function, ratio)
    return expression


def arguments(expression: sp.Expr) -> list[sp.Expr]:
    """The arguments of the sines and exponentials in `expression`."""
    calls = expression.atoms(*HYPERBOLIC, sp.sin, sp.cos)
    return sorted({call.args[0] for call in calls}, key=sp.default_sort_key)


def inversions(
    quantity: sp.Expr, value: sp.Expr, symbols: Iterable[sp.Symbol]
) -> Iterator[tuple[sp.Symbol, Substitution]]:
    """Ways to make `quantity` equal `value` by replacing one of `symbols`.

    Symbols that vanish with the quantity come first.
    """
    divisors = sp.denom(quantity).free_symbols
    for symbol in sorted(symbols, key=lambda each: (each in divisors, each.name)):
        if quantity.has(symbol) and (found := _inverse(quantity, value, symbol)):
            yield symbol, found


def _inverse(
    quantity: sp.Expr, value: sp.Expr, symbol: sp.Symbol
) -> Substitution | None:
    factor, part = quantity.as_independent(symbol, as_Add=False)
    if part.is_Pow and part.exp.is_Rational:
        base, exponent, root = part.base, part.exp, value / factor
        if abs(exponent.p) != 1 and not base.is_nonnegative:
            return None
        inner = _inverse(base, root ** (1 / exponent), symbol)
        if inner is None or exponent.is_Integer:
            return inner

        def replace_roots_first(expression: sp.Expr) -> sp.Expr:
            powers = [p for p in expression.atoms(sp.Pow) if p.base == base]
            return inner(
                expression.xreplace({p: root ** (p.exp / exponent) for p in powers})
            )

        return replace_roots_first
    solution = linear_root(sp.numer(sp.together(part - value / factor)), symbol)
    if solution is None:
        return None
    return lambda expression: expression.xreplace({symbol: solution})


class Scaled:
    """`formulas` in fractions and groups; `steps` computes those from the arguments.

    `constants` defines the named constants, and `positions` gives each position's
    (origin, length). A group in `signs` is imaginary where its condition fails, and
    then stands for its size.
    """

    def __init__(
        self,
        formulas: Sequence[sp.Expr],
        constants: Mapping[sp.Symbol, sp.Expr],
        positions: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]],
        namer: Namer,
    ) -> None:
        self.formulas = sp.Tuple(*map(in_sines, formulas))
        self.steps: dict[sp.Symbol, sp.Expr] = {}
        self.fractions: set[sp.Symbol] = set()
        self._complements: dict[sp.Symbol, sp.Symbol] = {}
        self.groups: dict[sp.Symbol, sp.Expr] = {}  # Each with its written-out value.
        self.signs: dict[sp.Symbol, sp.Basic] = {}
        self.lengths: set[sp.Symbol] = set()
        self._constants, self._namer = constants, namer
        self._keep_rates_only(positions)
        self._scale_positions(positions)
        self._name_groups()

    def step(self, name: str, value: sp.Expr, **assumptions: bool | None) -> sp.Symbol:
        """A new symbol, which the generated function computes as `value`."""
        symbol = sp.Symbol(self._namer.claim(identifier(name)), **assumptions)
        self.steps[symbol] = value
        return symbol

    def written_out(self, expression: sp.Expr) -> sp.Expr:
        return written_out(expression, {**self._constants, **self.steps})

    def from_nearer_end(self, formula: sp.Expr) -> sp.Expr:
        """`formula` in 1 - ξ for each fraction ξ that its functions take that way."""
        for fraction, complement in self._complements.items():
            uses = [each for each in arguments(formula) if each.has(fraction)]
            if uses and all(sp.expand(each.subs(fraction, 1)) == 0 for each in uses):
                formula = formula.xreplace({fraction: 1 - complement})
                formula = formula.xreplace({a: _tidied(a) for a in arguments(formula)})
        return formula

    def _keep_rates_only(self, positions: Iterable[sp.Symbol]) -> None:
        """Write out other constants, and remove a parameter that a rate makes spare."""
        for name, value in reversed(list(self._constants.items())):
            whole = self.written_out(value)
            is_rate = any(each.has(name) for each in arguments(self.formulas))
            if not is_rate or whole.has(sp.Function, *positions):
                self.formulas = self.formulas.xreplace({name: in_sines(value)})
        for name in [each for each in self._constants if self.formulas.has(each)]:
            value = self.written_out(name)
            if value.free_symbols <= self.formulas.free_symbols:
                for _, substitute in inversions(value, name, value.free_symbols):
                    self.formulas = substitute(self.formulas)
                    break

    def _scale_positions(
        self, positions: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]
    ) -> None:
        for position, (origin, length) in positions.items():
            value = (position - origin) / length
            fraction = self.step(f"relative_{position.name}", value, real=True)
            value = (origin + length - position) / length
            rest = self.step(f"rest_from_{position.name}", value, real=True)
            self.fractions |= {fraction, rest}
            self._complements[fraction] = rest
            self.formulas = self.formulas.xreplace(
                {position: origin + fraction * length}
            )
        for length in dict.fromkeys(length for _, length in positions.values()):
            if length.is_Add:
                symbols, total = length.free_symbols - positions.keys(), length
                length = self.step("length", total, positive=True)
                for _, substitute in inversions(total, length, symbols):
                    self.formulas = substitute(self.formulas)
                    break
            self.lengths |= length.free_symbols

    def _multipliers(self) -> list[sp.Expr]:
        """What multiplies the fractions in each argument, the simplest first."""
        found = {
            (
                term.as_independent(*self.fractions, as_Add=False)[0].as_coeff_Mul()[1]
                if self.fractions
                else term.as_coeff_Mul()[1]
            )
            for argument in arguments(self.formulas)
            for term in sp.Add.make_args(sp.expand_mul(argument, deep=False))
        }
        return sorted(found, key=lambda each: (sp.count_ops(each), str(each)))

    def _name_groups(self) -> None:
        tried: set[sp.Expr] = set()
        while untried := [each for each in self._multipliers() if each not in tried]:
            multiplier = untried[0]
            tried.add(multiplier)
            free = multiplier.free_symbols - self.groups.keys() - self.fractions
            # A harmonic's nπ is never small, and (-1)ⁿ needs its n exact.
            is_harmonic = all(symbol.is_integer for symbol in free)
            if not is_harmonic and not multiplier.has(sp.Function):
                self._name_group(multiplier, free)

    def _name_group(self, multiplier: sp.Expr, free: set[sp.Symbol]) -> None:
        value = self.written_out(multiplier)
        may_turn = _may_be_imaginary(value) and not _may_be_imaginary(value**2)
        if multiplier.is_Symbol and not may_turn:
            self.groups[multiplier] = value
            return
        unknown = sp.Dummy(positive=True)
        free = {symbol for symbol in free if not symbol.is_integer}
        options = [
            *inversions(multiplier, unknown, free - self.lengths),
            *inversions(multiplier, unknown, free & self.lengths),
        ]
        if not options:
            return
        formulas = options[0][1](self.formulas)
        formulas = formulas.xreplace({a: _tidied(a) for a in arguments(formulas)})
        name = self._name_for(multiplier)
        if may_turn and None not in [turned(each, unknown) for each in formulas]:
            square = factored(value**2)
            group = self.step(name, sp.sqrt(sp.Abs(square)), positive=True)
            self.signs[group] = square >= 0
        else:
            sign = value.is_nonnegative or multiplier.is_nonnegative or None
            group = self.step(name, multiplier, real=True, positive=sign)
        self.groups[group] = value
        self.formulas = formulas.xreplace({unknown: group})

    def _name_for(self, multiplier: sp.Expr) -> str:
        factors = sorted(sp.Mul.make_args(multiplier), key=self.lengths.__contains__)
        if all(factor.is_Symbol for factor in factors):
            return "_".join(factor.name for factor in factors)
        return "group"


def _tidied(argument: sp.Expr) -> sp.Expr:
    return argument if argument.is_Atom else factored(argument)


def _may_be_imaginary(value: sp.Expr) -> bool:
    return any(
        not power.exp.is_Integer and not power.base.is_nonnegative
        for power in value.atoms(sp.Pow)
    )


def turned(formula: sp.Expr, group: sp.Symbol) -> sp.Expr | None:
    """`formula` at `i·group`, in real terms; None if it is not real there."""
    fractions = Fractions([formula])
    numerator, denominator = fractions.of(formula)
    parts = []
    for polynomial, power in [
        (numerator, 1),
        *((f, -n) for f, n in denominator.items()),
    ]:
        part = fractions.written(polynomial).xreplace({group: sp.I * group})
        terms = sp.Add.make_args(part)
        if all(sp.I in sp.Mul.make_args(term) for term in terms):
            parts += [sp.I**power, sp.Add(*(term / sp.I for term in terms)) ** power]
        else:
            parts.append(part**power)
    result = sp.Mul(*parts)
    return None if result.has(sp.I) else result
