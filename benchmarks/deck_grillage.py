"""The deck as a grillage of beam elements, solved by the stiffness method in scipy.

It shares nothing with the generated solver. The longitudinal ribs are real beams, one
at the middle of each of `strips` equal strips, and the deck ends `reach` ribs from rib 0.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.interpolate import CubicHermiteSpline, CubicSpline
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]

_UNIT_BEAM = np.array(
    [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
)
_LENGTH_POWERS = np.add.outer([0, 1, 0, 1], [0, 1, 0, 1]) - 3.0


def beam_elements(EI: float, lengths: Array) -> Array:
    """Each element's stiffness for the deflection and slope at its two ends."""
    elements: Array = EI * _UNIT_BEAM * lengths[:, None, None] ** _LENGTH_POWERS
    return elements


class Grillage:
    """Moves are held as (cross rib, node, deflection | slope across | slope along)."""

    def __init__(self, deck: Sequence[float], strips: int, reach: int) -> None:
        overhang, spacing, EI, longitudinal_EI, longitudinal_spacing = deck
        self.width = overhang / strips
        self.x = np.array([0, *(np.arange(strips) + 0.5) * self.width, overhang])
        self.y = np.arange(-reach, reach + 1) * spacing
        self.across = beam_elements(EI, np.diff(self.x))
        strip_EI = longitudinal_EI * self.width / longitudinal_spacing
        self.along = beam_elements(strip_EI, np.array([spacing]))[0]

        dofs = np.arange(self.y.size * self.x.size * 3).reshape(self.y.size, -1, 3)
        self.shape = dofs.shape
        cross = np.concatenate([dofs[:, :-1, :2], dofs[:, 1:, :2]], axis=2)
        long = np.concatenate([dofs[:-1, 1:-1, ::2], dofs[1:, 1:-1, ::2]], axis=2)
        entries = [
            np.broadcast_arrays(element, ends[..., :, None], ends[..., None, :])
            for element, ends in ((self.across, cross), (self.along, long))
        ]
        values, rows, columns = (
            np.concatenate([part.ravel() for part in parts])
            for parts in zip(*entries, strict=True)
        )
        self._matrix = sparse.csc_array((values, (rows, columns)), (dofs.size,) * 2)
        free = np.ones(self.shape, dtype=bool)
        free[:, 0] = free[:, -1, 2] = False
        self._free = free.ravel()
        self._factors = splu(
            self._matrix[:, self._free][self._free],
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

    def moves(self, loads: Array) -> Array:
        moves = np.zeros(loads.size)
        moves[self._free] = self._factors.solve(loads.ravel()[self._free])
        return moves.reshape(self.shape)

    def by_unit_loads(self, load_x: Array, load_y: Array) -> Array:
        """Rib 0's root moment, from one solution for each node of the cross ribs."""
        dofs = np.arange(self._free.size).reshape(self.shape)
        loaded = dofs[:, 1:, 0].ravel()
        loads = np.equal.outer(dofs.ravel()[self._free], loaded).astype(
            float, order="F"
        )
        row = self._matrix[:, [dofs[self.y.size // 2, 0, 1]]].toarray()[self._free, 0]
        at_nodes = np.zeros(self.shape[:2])
        at_nodes[:, 1:] = (row @ self._factors.solve(loads)).reshape(self.y.size, -1)
        return self._between_ribs(CubicSpline(self.x, at_nodes, axis=1)(load_x), load_y)

    def by_reciprocity(self, load_x: Array, load_y: Array) -> Array:
        """The same by Müller-Breslau's principle: one solution, for a turn of the root."""
        turn = np.zeros(self.shape)
        turn[self.y.size // 2, 0, 1] = -1
        moves = turn + self.moves(-(self._matrix @ turn.ravel()))
        ribs = CubicHermiteSpline(self.x, moves[..., 0], moves[..., 1], axis=1)
        return self._between_ribs(ribs(load_x), load_y)

    def _between_ribs(self, on_ribs: Array, load_y: Array) -> Array:
        surface: Array = CubicSpline(self.y, on_ribs, bc_type="natural")(load_y).T
        return surface
