"""The dimensionless groups of a result, and how to give one a chosen value."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import sympy as sp

from ..derive.algebra import linear_root
from ..derive.state.functions import Computed
from ..derive.state.problem import StateProblem
from .decaying import HYPERBOLIC, in_sines

Substitution = Callable[[sp.Expr], sp.Expr]
Positions = Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]
_MOST_GROUPS = 4


def groups_of(formula: sp.Expr, positions: Positions) -> dict[sp.Expr, int]:
    """Each rate times a length, to some power, with that power."""
    found: dict[sp.Expr, int] = {}
    lengths = {
        position: length
        for position, (_, length) in positions.items()
        if length.is_finite is not False
    }
    for call in in_sines(formula).atoms(*HYPERBOLIC, sp.sin, sp.cos):
        for term in sp.Add.make_args(sp.expand_mul(call.args[0], deep=False)):
            found[term.xreplace(lengths).as_coeff_Mul()[1]] = 1
    for call in formula.atoms(Computed):
        given = dict(zip(call.variables, call.args, strict=True))
        found |= {
            g.xreplace(given): n
            for g, n in _cycles(call.problem)
            if g.free_symbols <= given.keys()
        }
    return {group: found[group] for group in _simplest(found, positions)}


def _cycles(problem: StateProblem) -> Iterator[tuple[sp.Expr, int]]:
    """The product along each loop in A, over the whole length."""
    start, *_, end = problem.points.places
    length = end - start if (end - start).is_finite is not False else sp.S.One
    known = {
        **problem.points.on(0),
        problem.x: end if end.is_finite is not False else 1,
    }

    def walk(path: list[str], product: sp.Expr) -> Iterator[tuple[sp.Expr, int]]:
        for state, coefficient in problem.slopes.get(path[-1], {}).items():
            longer = product * coefficient.xreplace(known) * length
            if state == path[0]:
                yield longer.as_coeff_Mul()[1], len(path)
            elif state > path[0] and state not in path and len(path) < 5:
                yield from walk([*path, state], longer)

    for state in () if problem.is_discrete else problem.slopes:
        yield from walk([state], sp.S.One)


def meetings_of(formula: sp.Expr, positions: Positions) -> list[sp.Expr]:
    """The differences that divide a formula or lie under a root: where roots meet."""
    bases = {
        factor
        for power in formula.atoms(sp.Pow)
        if power.exp.is_negative or not power.exp.is_Integer
        for factor in sp.Mul.make_args(power.base)
    }
    return _simplest((b for b in bases if b.is_Add and not b.is_nonzero), positions)


def _simplest(found: Iterable[sp.Expr], positions: Positions) -> list[sp.Expr]:
    kept = [
        each
        for each in found
        if any(not symbol.is_integer for symbol in each.free_symbols)
        and not each.has(sp.Function, sp.zoo, sp.nan, *positions)
    ]
    return sorted(kept, key=lambda each: (sp.count_ops(each), str(each)))[:_MOST_GROUPS]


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
