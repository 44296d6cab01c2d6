"""Gaussian elimination on batches of floats or decimals, and what is built from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .arrays import Real
from .problem import Batch


class Reduced(NamedTuple):
    """The pivot rows and the other rows, past the eliminated columns.

    The rows were divided by `factors`, whose product is the determinant of that work.
    """

    solved: Real
    rest: Real
    factors: Real


def eliminated(
    matrix: Real, count: int, batch: Batch | None = None, loads: int = 1
) -> Reduced:
    """Eliminate the first `count` columns. The last ones are `loads`, of any size.

    With a `batch`, the first axis runs through its trials, and every step is shaken.
    """
    sizes = abs(matrix[..., :-loads]).max(-1)
    sizes = np.where(sizes == 0, sizes + 1, sizes)
    matrix, members = matrix / sizes[..., None], np.arange(len(matrix))
    pivots = np.empty((len(matrix), count), matrix.dtype)
    for j in range(count):
        if batch and not (j and batch.math.digits):
            matrix[..., j:] = batch.shaken(matrix[..., j:])
        best = j + abs(matrix[:, j:, j]).argmax(-1)
        row = matrix[members, best, j:]
        matrix[members, best, j:] = matrix[:, j, j:]
        pivot = row[:, :1]
        pivots[:, j] = np.where(best == j, pivot[:, 0], -pivot[:, 0])
        row = row[:, 1:] / pivot
        matrix[:, :, j + 1 :] -= matrix[:, :, j, None] * row[:, None]
        matrix[:, j, j + 1 :] = row
    factors = np.concatenate([sizes, pivots], -1)
    return Reduced(matrix[:, :count, count:], matrix[:, count:, count:], factors)


def left_divided(matrix: Real, right: Real) -> Real:
    """matrix⁻¹·right, over any leading axes."""
    if matrix.dtype != object:
        try:
            return np.linalg.solve(matrix, right)
        except np.linalg.LinAlgError:
            return np.full(right.shape, np.nan)
    both = np.concatenate([matrix, right], -1)
    both = both.reshape(-1, *both.shape[-2:])
    return eliminated(both, matrix.shape[-1], loads=right.shape[-1]).solved.reshape(
        right.shape
    )


class Determinant(NamedTuple):
    """A determinant for each member, as its sign and the logarithm of its size."""

    sign: Real
    log: Real

    @staticmethod
    def of(factors: Sequence[tuple[Real, int]]) -> Determinant:
        """The product of arrays, each to a power. Their first axis is the members'."""
        sign, log = 1, 0
        for each, power in factors:
            each = each.reshape(len(each), -1)
            # A zero pivot leaves NaN after it, and makes the whole product zero.
            each = np.where((each == 0).any(-1)[:, None], 0 * (each == 0), each)
            sign = sign * np.where(each < 0, -1, 1).prod(-1) ** (power % 2)
            if each.dtype == object:
                logs = np.frompyfunc(lambda v: Decimal(v).ln(), 1, 1)(
                    abs(each.prod(-1))
                )
            else:
                logs = np.log(abs(each)).sum(-1)
            log = log + power * logs
        return Determinant(sign, log)


class Tree:
    """2ᵈ steps in a row, joined in pairs until one relation holds between their ends.

    A relation is Q·(y₁ - y₀) + P·y₀ = 0, and never a transfer matrix, so a state that
    grows overflows nothing, and one that hardly changes keeps its digits. `changes`
    holds Φ - I by member and step; a single step stands for all of them.
    """

    def __init__(self, batch: Batch, changes: Real, depth: int) -> None:
        n, self.depth, self.batch = batch.order, depth, batch
        if changes.shape[1] > 1:
            padding = batch.zeros(batch.size, 2**depth - changes.shape[1], n, n + 1)
            changes = np.concatenate([changes, padding], 1)
        unit = np.broadcast_to(batch.identity(n), (*changes.shape[:2], n, n))
        relations = np.concatenate([unit, -changes], -1)
        self.middles: list[Real] = []
        self.factors: list[tuple[Real, int]] = []
        for level in range(depth):
            is_shared = relations.shape[1] == 1
            left = relations if is_shared else relations[:, ::2]
            right = relations if is_shared else relations[:, 1::2]
            # The columns: the change up to the middle, the whole change, and y₀.
            pair = batch.zeros(*left.shape[:2], 2 * n, 3 * n + 1)
            pair[..., :n, :n], pair[..., :n, 2 * n :] = left[..., :n], left[..., n:]
            pair[..., n:, :n] = right[..., n:-1] - right[..., :n]
            pair[..., n:, n:] = right
            middle, rest, factors = eliminated(
                pair.reshape(-1, *pair.shape[2:]), n, batch
            )
            relations = rest.reshape(left.shape)
            self.middles.append(-middle.reshape(left.shape))
            copies = 2 ** (depth - 1 - level) if is_shared else 1
            self.factors.append((factors.reshape(batch.size, -1), copies))
        self.at_end = relations[:, 0, :, :n]
        self.at_start = relations[:, 0, :, n:].copy()
        self.at_start[..., :n] -= self.at_end

    def descend(self, first: Real, last: Real, members: Real, steps: Real) -> Real:
        """The states at the start of some steps, from those at the two ends."""
        start, end = first[members], last[members]
        for level in reversed(range(self.depth)):
            middles, half = self.middles[level], steps // 2**level
            pairs = (half // 2).astype(int) if middles.shape[1] > 1 else 0
            known = np.concatenate([(end - start)[:, :-1], start], -1)
            middle = start.copy()
            middle[:, :-1] += (middles[members, pairs] @ known[..., None])[..., 0]
            is_right = (half % 2 == 1)[:, None]
            start, end = np.where(is_right, middle, start), np.where(
                is_right, end, middle
            )
        return start


class Rows(NamedTuple):
    """Equations on blocks of states, as each block's coefficients with the load last.

    `kick` is a second load, as a share of the largest coefficient.
    """

    blocks: Mapping[int, Real]
    kick: float = 0


class Banded:
    """Rows on blocks of states, eliminated block by block.

    Only the blocks that are still coupled are held, so the time is in proportion to the
    number of blocks.
    """

    def __init__(self, batch: Batch, groups: Sequence[Rows], count: int) -> None:
        self.batch, n = batch, batch.order
        self.steps: list[tuple[list[int], Real]] = []
        self.factors: list[tuple[Real, int]] = []
        starting: list[list[Rows]] = [[] for _ in range(count)]
        for group in groups:
            starting[min(group.blocks)].append(group)
        held: list[int] = []
        front = batch.zeros(batch.size, 0, 2)
        for block, new in enumerate(starting):
            blocks = sorted({block, *held, *(b for group in new for b in group.blocks)})
            carried = batch.zeros(batch.size, front.shape[1], len(blocks) * n + 2)
            columns = [blocks.index(b) * n + i for b in held for i in range(n)]
            carried[..., [*columns, -2, -1]] = front
            matrix = np.concatenate(
                [carried, *(self.laid_out(g, blocks) for g in new)], 1
            )
            if matrix.shape[1] < n:
                raise ValueError("the conditions leave it free to move, as a mechanism")
            solved, front, factors = eliminated(matrix, n, batch, loads=2)
            held = blocks[1:]
            self.steps.append((held, batch.shaken(solved)))
            self.factors.append((factors, 1))

    def laid_out(self, group: Rows, blocks: list[int]) -> Real:
        batch, n = self.batch, self.batch.order
        height = group.blocks[min(group.blocks)].shape[1]
        matrix = batch.zeros(batch.size, height, len(blocks) * n + 2)
        for block, rows in group.blocks.items():
            left = blocks.index(block) * n
            matrix[..., left : left + n] = rows[..., :-1]
            matrix[..., -2] += rows[..., -1]
        if group.kick:
            matrix[..., -1] = abs(matrix[..., :-2]).max(-1) * batch.math.reals(
                group.kick
            )
        return matrix

    def solutions(self) -> tuple[Real, Real]:
        """The states by block under the loads, and under the kicks. The constant is last."""
        loads = self.batch.zeros(self.batch.size, 2, 2) + self.batch.identity(2)
        states: dict[int, Real] = {}
        for block, (later, solved) in reversed(list(enumerate(self.steps))):
            states[block] = -solved @ np.concatenate(
                [*(states[b] for b in later), loads], 1
            )
        both = np.array(
            [np.concatenate([states[b], loads[:, :1]], 1) for b in sorted(states)]
        )
        return both[..., 0], both[..., 1]
