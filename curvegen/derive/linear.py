"""Linear equations whose coefficients are formulas.

Which rows and columns are independent is decided at one sample point, to hundreds of
digits, which sees through identities between roots and sines. The elimination itself
is exact. A proof of the result depends on neither.
"""

import random
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from .rational import Fraction, Fractions, reduced

Rows = Sequence[Sequence[sp.Expr]]
_Table = list[dict[int, Fraction]]

_mp = mpmath.mp.clone()
_mp.dps = 500
_CANCELLED = _mp.mpf(10) ** (50 - _mp.dps)


class Sample:
    """Formulas as numbers at one arbitrary point. `where` defines named constants."""

    def __init__(self, where: Mapping[sp.Symbol, sp.Expr]) -> None:
        self._where = where
        self.value = cache(self._evaluate)

    def _evaluate(self, term: sp.Expr) -> Any:
        if term in self._where:
            return self.value(self._where[term])
        if term.is_Rational:
            return _mp.mpf(term.p) / term.q
        if term.is_Add:
            return _sum([self.value(each) for each in term.args])
        if term.is_Mul:
            return _mp.fprod(map(self.value, term.args))
        if term.is_Pow:
            return _mp.power(*map(self.value, term.args))
        if term.is_Function and hasattr(_mp, term.func.__name__):
            return getattr(_mp, term.func.__name__)(*map(self.value, term.args))
        if term.is_number:
            return _mp.mpmathify(term._to_mpmath(_mp.prec))
        draw = random.Random(str(term))
        size = draw.randrange(11, 99) if term.is_integer else draw.uniform(0.5, 1.5)
        return _mp.mpf(-size if term.is_nonpositive else size)

    def independent(self, rows: Rows) -> list[int]:
        """The positions of the rows that the rows before them do not span."""
        pivots: dict[int, tuple[int, list[Any]]] = {}
        for position, row in enumerate(rows):
            values = [self.value(sp.S(entry)) for entry in row]
            for column, pivot in pivots.values():
                if ratio := values[column] / pivot[column]:
                    pairs = zip(values, pivot, strict=True)
                    values = [_sum([own, -ratio * other]) for own, other in pairs]
            if any(values):
                pivots[position] = next(i for i, v in enumerate(values) if v), values
        return list(pivots)

    def solve(self, rows: Rows, right: Sequence[sp.Expr]) -> list[sp.Expr] | None:
        """One solution of `rows · c = right`, or None if there is none."""
        kept = self.independent(rows)
        augmented = [[*row, value] for row, value in zip(rows, right, strict=True)]
        if len(self.independent(augmented)) > len(kept):
            return None
        columns = self.independent(list(zip(*(rows[i] for i in kept), strict=True)))
        square = tuple(tuple(rows[i][j] for j in columns) for i in kept)
        solution = [sp.S.Zero] * (len(rows[0]) if rows else 0)
        for column, row in zip(columns, self.inverse(square), strict=True):
            solution[column] = dot(row, [right[i] for i in kept])
        return solution

    def inverse(self, rows: Rows) -> list[list[sp.Expr]]:
        """The inverse of a regular matrix, each entry a factored fraction."""
        return self._inverted(rows)[0]

    def determinant(self, rows: Rows) -> sp.Expr:
        """The determinant of a matrix, but for its sign."""
        is_regular = len(self.independent(rows)) == len(rows)
        return self._inverted(rows)[1]() if is_regular else sp.S.Zero

    def _inverted(
        self, rows: Rows
    ) -> tuple[list[list[sp.Expr]], Callable[[], sp.Expr]]:
        field, size = Fractions(entry for row in rows for entry in row), len(rows)
        # Each row of [matrix | identity], as its nonzero entries by column.
        table = [
            {
                j: field.of(sp.S(e))
                for j, e in [*enumerate(row), (size + i, 1)]
                if e != 0
            }
            for i, row in enumerate(rows)
        ]
        pivot_rows: dict[int, int] = {}
        pivots: list[Fraction] = []
        while len(pivot_rows) < size:
            waiting = [i for i in range(size) if i not in pivot_rows.values()]
            i, j = next(
                (i, j)
                for i, j in _simplest_first(table, waiting)
                if self.value(field.written(table[i][j][0]))
            )
            pivots.append(table[i][j])
            _eliminate(field, table, i, j)
            pivot_rows[j] = i
        zero = field.of(sp.S.Zero)
        inverse = [
            [field.expression(table[i].get(size + j, zero)) for j in range(size)]
            for _, i in sorted(pivot_rows.items())
        ]
        return inverse, lambda: field.expression(field.times(pivots))


def _simplest_first(table: _Table, rows: list[int]) -> list[tuple[int, int]]:
    """Possible pivots: short rows first, since they spread the least."""
    terms = {
        i: {j: len(top) for j, (top, _) in table[i].items() if j < len(table)}
        for i in rows
    }
    degree = {i: max(sum(top.degrees()) for top, _ in table[i].values()) for i in rows}
    ranked = sorted(
        (sum(row.values()), degree[i], count, i, j)
        for i, row in terms.items()
        for j, count in row.items()
    )
    return [(i, j) for *_, i, j in ranked]


def _eliminate(field: Fractions, table: _Table, row: int, column: int) -> None:
    scale = field.reciprocal(table[row].pop(column))
    table[row] = {j: reduced(field.times([e, scale])) for j, e in table[row].items()}
    for other in (each for each in table if column in each):
        top, bottom = other.pop(column)
        for j, entry in table[row].items():
            change = field.times([(-top, bottom), entry])
            other[j] = reduced(field.sum([change, other[j]]) if j in other else change)
            if not other[j][0]:
                del other[j]


def _sum(terms: list[Any]) -> Any:
    total = _mp.fsum(terms)
    return total if abs(total) > _CANCELLED * max(map(abs, terms)) else _mp.zero


def dot(first: Sequence[sp.Expr], second: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Add(*(a * b for a, b in zip(first, second, strict=True)))
