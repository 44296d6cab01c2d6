"""A grillage as a frame of straight chords, sharing nothing with the derivation.

A node has the deflection, its radial and tangential slopes, and the rate of twist.
The error falls as the square of the chord's length, and is extrapolated away.
"""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve


def _bending(h):
    return (
        np.array(
            [
                [12, 6 * h, -12, 6 * h],
                [6 * h, 4 * h * h, -6 * h, 2 * h * h],
                [-12, -6 * h, 12, -6 * h],
                [6 * h, 2 * h * h, -6 * h, 4 * h * h],
            ]
        )
        / h**3
    )


def _torsion(h, GJ, ECw):
    if ECw == 0:  # The rate of twist then belongs to no element.
        return GJ / h * np.outer([1, 0, -1, 0], [1, 0, -1, 0]) + np.diag([0, 1, 0, 1])
    st_venant = [
        [36, 3 * h, -36, 3 * h],
        [3 * h, 4 * h * h, -3 * h, -h * h],
        [-36, -3 * h, 36, -3 * h],
        [3 * h, -h * h, -3 * h, 4 * h * h],
    ]
    return GJ / (30 * h) * np.array(st_venant) + ECw * _bending(h)


def _chord(arc, angle, EI, GJ, ECw):
    h = arc * np.sinc(angle / (2 * np.pi))
    local = np.zeros((8, 8))
    local[np.ix_([0, 2, 4, 6], [0, 2, 4, 6])] = EI * _bending(h)
    local[np.ix_([1, 3, 5, 7], [1, 3, 5, 7])] = _torsion(h, GJ, ECw)
    turn = np.eye(8)
    for first, half in ((1, angle / 2), (5, -angle / 2)):
        c, s = np.cos(half), np.sin(half)
        turn[first : first + 2, first : first + 2] = [[c, s], [-s, c]]
    return turn.T @ local @ turn


def _analyse(bridge, chords, nodal_loads):
    girders, step = len(bridge.offsets), bridge.span / chords
    dofs = np.arange((chords + 1) * girders * 4).reshape(chords + 1, girders, 4)
    girder_elements, beams = [], []
    sections = np.broadcast_arrays(bridge.offsets, bridge.EI, bridge.GJ, bridge.ECw)
    for k, (offset, *section) in enumerate(zip(*sections, strict=True)):
        arc = step * (1 + offset / bridge.radius)
        matrix = _chord(arc, step / bridge.radius, *section)
        girder_elements += [(dofs[i : i + 2, k].ravel(), matrix) for i in range(chords)]
    for i in range(chords // bridge.panels, chords, chords // bridge.panels):
        for k, length in enumerate(np.diff(bridge.offsets)):
            matrix = bridge.cross_beam_EI * np.sign(length) * _bending(length)
            beams.append((dofs[i, k : k + 2, :2].ravel(), matrix))
    entries = [
        (matrix.ravel(), np.repeat(at, len(at)), np.tile(at, len(at)))
        for at, matrix in girder_elements + beams
    ]
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    stiffness = coo_matrix((values, (rows, columns))).tocsr()

    loads = np.zeros(dofs.shape)
    loads[:, :, :2] = nodal_loads(np.arange(chords + 1) * step)
    lines = [round(x / step) for x in (0, *bridge.supports, bridge.span)]
    free = np.setdiff1d(dofs, dofs[lines, :, :2])
    moves = np.zeros(dofs.size)
    moves[free] = spsolve(stiffness[free][:, free], loads.ravel()[free])
    reactions = (loads.ravel() - stiffness @ moves)[dofs[lines]]

    # At each chord's far end, so that these are the values just before a node.
    ends = np.array([m[4:] @ moves[at] for at, m in girder_elements])
    ends = ends.reshape(girders, chords, 4)
    bent = np.array([m[1::2] @ moves[at] for at, m in beams]) * [1, -1]
    bent *= np.sign(bridge.offsets[1] - bridge.offsets[0])
    at_stations = {
        "deflection": moves[dofs[1:, :, 0]].T,
        "twist": moves[dofs[1:, :, 1]].T,
        "shear": ends[..., 0],
        "torque": ends[..., 1],
        "moment": -ends[..., 2],
        "bimoment": -ends[..., 3],
    }
    return at_stations, {
        "reactions": reactions[..., 0],
        "reaction_torques": reactions[..., 1],
        "cross_beam_moments": bent.reshape(bridge.panels - 1, girders - 1, 2),
    }


def frame_fields(bridge, stations, nodal_loads, chords=4):
    """Every field, just before each of `stations` equal steps along the bridge.

    `nodal_loads(x)` gives forces and torques as (node, girder, 2).
    """
    results = []
    for each in (chords, 2 * chords):
        along, whole = _analyse(bridge, stations * each, nodal_loads)
        results.append({n: v[:, each - 1 :: each] for n, v in along.items()} | whole)
    coarse, fine = results
    return {name: (4 * fine[name] - coarse[name]) / 3 for name in fine}
