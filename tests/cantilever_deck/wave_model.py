"""An independent solution without modes: waves along the bridge, exact across it.

Under a load that varies as cos kθ from rib to rib, each cross rib is a cantilever on an
elastic foundation. The midpoint rule over θ converges geometrically.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import expm

RIBS = np.arange(-30, 31)


def free_waves(modulus, x):
    """Four solutions of y'''' = -modulus y on 0..1, as (wave, order, solution)."""
    soft = modulus < 50
    waves = np.empty((len(modulus), 4, 4), complex)
    system = np.tile(np.eye(4, k=1), (soft.sum(), 1, 1))
    system[:, 3, 0] = -modulus[soft]
    waves[soft] = expm(system * x)
    rates = (modulus[~soft, None, None] / 4) ** 0.25 * [
        1 + 1j,
        1 - 1j,
        -1 + 1j,
        -1 - 1j,
    ]
    waves[~soft] = rates ** np.arange(4)[:, None] * np.exp(
        rates * (x - (rates.real > 0))
    )
    return waves


def from_force(modulus, distance):
    """A solution whose third derivative rises by 1 at distance 0, as (wave, order)."""
    soft = modulus < 50
    values = free_waves(np.minimum(modulus, 50), abs(distance))[:, :, 3] / 2
    rate = (modulus[~soft, None] / 4) ** 0.25 * (-1 + 1j)
    values[~soft] = (rate ** np.arange(-3, 1) * np.exp(rate * abs(distance))).real / 2
    return values * (1 if distance > 0 else -1) ** np.arange(4)


def cross_ribs(longitudinal_EI, x, u, count):
    """y and its three derivatives, as (rib, order), for a unit force at u on rib 0.

    Every length and EI is 1. At x = u the values are those before the force.
    """
    theta = (np.arange(count) + 0.5) * np.pi / count
    modulus = 48 * longitudinal_EI * np.sin(theta / 2) ** 4 / (2 + np.cos(theta))
    ends = np.hstack([free_waves(modulus, 0)[:, :2], free_waves(modulus, 1)[:, 2:]])
    misfit = np.hstack(
        [from_force(modulus, -u)[:, :2], from_force(modulus, 1 - u + 1e-300)[:, 2:]]
    )
    sizes = np.linalg.solve(ends, -misfit[..., None])
    values = from_force(modulus, x - u) + (free_waves(modulus, x) @ sizes)[..., 0]
    ribs = np.arange(2 * RIBS[0], 2 * RIBS[-1] + 1)
    return np.cos(np.outer(ribs, theta)) @ values.real / count


def fields(longitudinal_EI, x, u, y, load_y, count):
    """The fields of rib 0 and of the longitudinal ribs at `y`, for each `load_y`."""
    apart = np.subtract.outer(RIBS, RIBS) + 2 * RIBS[-1]
    each_rib = cross_ribs(longitudinal_EI, x, u, count)[apart]
    loaded = CubicSpline(RIBS, each_rib, axis=1)(load_y)
    along = CubicSpline(RIBS, loaded[..., 0])
    names = ("deflection", "slope", "moment", "shear")
    across = loaded[-RIBS[0]] * [1, 1, -1, -1]
    scales = (1, 1, -longitudinal_EI, -longitudinal_EI)
    return dict(zip(names, across.T, strict=True)), {
        name: scales[order] * along(y, order) for order, name in enumerate(names)
    }
