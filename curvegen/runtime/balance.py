"""Natural rates and sizes of the states, so that units do not matter.

Everything here is a logarithm. An entry (i, j) says how much of state i one unit of
state j brings about, and sums along paths of entries give the longer effects.
"""

import numpy as np

from .arrays import Real


def chained(first: Real, second: Real) -> Real:
    return (first[..., :, :, None] + second[..., None, :, :]).max(-2)


def fastest_rate(logs: Real) -> Real:
    """The largest mean of any cycle of entries. It is near the largest eigenvalue."""
    rate, paths = np.full(logs.shape[:-2], -np.inf), logs
    for length in range(1, logs.shape[-1] + 1):
        rate = np.maximum(rate, np.einsum("...ii->...i", paths).max(-1) / length)
        paths = chained(paths, logs)
    return rate


def natural_sizes(slopes: Real, length: Real, links: Real) -> Real:
    """For each state, the size at which it would bring about one unit of the first.

    `links` are effects at points, which place the states that no slope ties in.
    """
    rate = np.maximum(fastest_rate(slopes), -length)
    paths = slopes - rate[:, None, None]
    for via in range(paths.shape[-1]):
        paths = np.maximum(paths, paths[:, :, via, None] + paths[:, None, via, :])
    # Two waves of their own, weakly tied, are sized to move each other equally.
    is_wave = np.einsum("sii->si", paths) > -3
    evenly = (paths[:, :, 0] - paths[:, 0, :]) / 2
    sizes = np.where(is_wave & is_wave[:, :1] & np.isfinite(evenly), evenly, np.nan)
    sizes[:, 0] = 0
    while (is_open := np.isnan(sizes)).any():
        is_waiting: Real = is_open.any(-1)
        for effects in (paths, links):
            causing = np.fmin.reduce(sizes[:, :, None] - effects, 1)
            caused = np.fmax.reduce(sizes[:, None, :] + effects, 2)
            for found in (causing, caused):
                is_new = is_open & np.isfinite(found) & is_waiting[:, None]
                sizes[is_new] = found[is_new]
                is_waiting &= ~is_new.any(-1)
        sizes[is_waiting, is_open[is_waiting].argmax(-1)] = 0
    return sizes - sizes[:, -1:]
