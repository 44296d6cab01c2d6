"""The smeared grillage from its strain energy, sharing nothing with the derivation."""

import numpy as np


def _strains(bridge, harmonics):
    """Each girder's radius, wave number, and rows from (u, β) to κ and τ."""
    R = bridge.radius + np.array(bridge.offsets)
    p = harmonics[..., None] * np.pi * bridge.radius / bridge.span / R
    return R, p, np.stack([p**2, -1 / R + 0 * p], -1), np.stack([-p / R, p], -1)


def girder_stiffness(bridge, harmonics):
    """Per length of the reference axis, as (..., girder, 2, 2)."""
    R, p, kappa, tau = _strains(bridge, harmonics)
    bending, torsion = bridge.EI + 0 * p, bridge.GJ + np.array(bridge.ECw) * p**2
    return sum(
        np.einsum("...,...i,...j->...ij", stiffness * R / bridge.radius, row, row)
        for stiffness, row in ((bending, kappa), (torsion, tau))
    )


def movements(bridge, girders, loads):
    """(u, β) for harmonic `loads`, both (harmonic, girder, 2), given girder stiffness."""
    count, offsets = len(bridge.offsets), np.array(bridge.offsets)
    matrix = np.einsum("hkij,kl->hkilj", girders, np.eye(count))
    matrix, loads = matrix.reshape(-1, 2 * count, 2 * count), loads.reshape(
        -1, 2 * count, 1
    )
    if np.isinf(bridge.cross_beam_EI):
        rigid = np.array([[[1, y], [0, 1]] for y in offsets]).reshape(-1, 2)
        solved = rigid @ np.linalg.solve(rigid.T @ matrix @ rigid, rigid.T @ loads)
        return solved.reshape(-1, count, 2)
    for k, d in enumerate(np.diff(offsets)):
        from_chord = np.array([[1 / d, 1, -1 / d, 0], [1 / d, 0, -1 / d, 1]])
        ends = np.array([[4, 2], [2, 4]]) * bridge.cross_beam_EI / abs(d)
        per_length = from_chord.T @ ends @ from_chord * bridge.panels / bridge.span
        matrix[:, 2 * k : 2 * k + 4, 2 * k : 2 * k + 4] += per_length
    return np.linalg.solve(matrix, loads).reshape(-1, count, 2)


def smeared_moments(bridge, girder, load_x, x, terms):
    """The partial sum for a unit force, as (girder, x)."""
    harmonics = np.arange(1.0, terms + 1)
    waves = harmonics * np.pi / bridge.span
    loads = np.zeros((terms, len(bridge.offsets), 2))
    loads[:, girder, 0] = 2 / bridge.span * np.sin(waves * load_x)
    moves = movements(bridge, girder_stiffness(bridge, harmonics), loads)
    moments = np.array(bridge.EI) * (_strains(bridge, harmonics)[2] * moves).sum(-1)
    return moments.T @ np.sin(np.outer(waves, x))


def panel_point_movements(bridge, girder, point, aliases=30):
    """Exact (u, β) at the panel points of real cross beams, for a unit force at one.

    At n panel points the harmonics |r + 2nj| cannot be told apart, so their
    flexibilities add. Needs ECw > 0, for the sum over j to converge quickly.
    """
    n = bridge.panels
    r = np.arange(1.0, n)
    harmonics = np.abs(r[:, None] + 2 * n * np.arange(-aliases, aliases + 1))
    flexibility = np.linalg.inv(girder_stiffness(bridge, harmonics)).sum(axis=1)
    loads = np.zeros((n - 1, len(bridge.offsets), 2))
    loads[:, girder, 0] = 2 / bridge.span * np.sin(r * np.pi * point / n)
    moves = movements(bridge, np.linalg.inv(flexibility), loads)
    return np.einsum("hki,hx->ikx", moves, np.sin(np.outer(r, r) * np.pi / n))
