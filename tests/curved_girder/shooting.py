"""An independent girder: transfer matrices, in the solver's signs, along the length."""

import numpy as np
from scipy.linalg import expm

STATE = ["w", "slope", "twist", "rate", "M", "Q", "T", "Mw", "N", "H", "Mz", "one"]
w, slope, twist, rate, M, Q, T, Mw, N, H, Mz, one = range(len(STATE))
HELD_AT_START, HELD_AT_END = [w, twist, M, Mw, Mz], [w, twist, M, Mw, Mz, N]


def shoot(girder, x, points=(), strips=()):
    """Fields under `points` (at, force, torque, outward) and `strips` (start, end, ...).

    A torque includes that of its load's height; strips are per length of the axis.
    `slope` is d(deflection)/dx and `rate` is d(elastic twist)/dx.
    """
    k, e = 1 / girder.radius, girder.shear_centre_depth
    stretch = 1 + k * girder.shear_centre_offset  # shear centre's arc over the axis's

    def system(at):
        force, torque, outward = sum(
            (np.array(strip[2:]) for strip in strips if strip[0] < at < strip[1]),
            np.zeros(3),
        )
        a = np.zeros((12, 12))
        a[w, slope] = 1
        a[slope, [M, twist]] = -stretch / girder.EI, -stretch * k
        a[twist, [rate, slope]] = 1, k / stretch
        a[rate, Mw] = -1 / girder.ECw
        a[Mw, [T, rate]] = 1, -girder.GJ
        a[M, [Q, T, H]] = stretch, k, -e * k
        a[Q, one] = -force
        a[T, [M, N, one]] = -k, e * k, -torque
        a[N, H] = -k
        a[H, [N, one]] = k, -outward
        a[Mz, H] = 1
        return a

    breaks = {0, girder.span, *x, *(p[0] for p in points)}
    breaks = sorted(breaks | {end for strip in strips for end in strip[:2]})
    transfers = {0: np.eye(12)}
    for start, end in zip(breaks, breaks[1:], strict=False):
        state = transfers[start].copy()
        for at, *amounts in points:
            if at == start:
                state[[Q, T, H], one] -= amounts
        transfers[end] = expm(system((start + end) / 2) * (end - start)) @ state

    free = [i for i in range(one) if i not in HELD_AT_START]
    far = transfers[girder.span][HELD_AT_END]
    initial = np.eye(12)[one]
    initial[free] = np.linalg.solve(far[:, free], -far[:, one])
    state = np.array([transfers[each] @ initial for each in x]).T
    return {
        "deflection": state[w],
        "twist": state[twist],
        "elastic_twist": state[twist] - k * state[w] / stretch,
        "moment": state[M],
        "shear": state[Q],
        "bending_shear": state[Q] + k * state[T] / stretch,
        "torque": state[T],
        "st_venant_torque": girder.GJ * state[rate],
        "warping_torque": state[T] - girder.GJ * state[rate],
        "bimoment": state[Mw],
        "axial_force": state[N],
        "lateral_shear": state[H],
        "lateral_moment": state[Mz],
    }
