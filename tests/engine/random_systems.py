"""Random linear systems, solved by a generated module and by mpmath's eigenvectors.

Run by itself, as `python -m tests.engine.random_systems 3000`, it draws that many.
"""

import math
import random
import sys
from functools import cache

import mpmath
import numpy as np
import sympy as sp

from curvegen import Condition, Equation
from tests.engine.stating import D, L, a, delta, solver, w, x

KINDS = ("tiny", "huge", "complex", "repeated", "nearly repeated", "ordinary")
LAYER = 10.0 ** -np.arange(1, 7)


@cache
def module_of(order, at_start, is_coupled):
    """Any system of this order, with any conditions of which so many are at the start.

    It is one equation of that order, or as many coupled ones of the first.
    """
    rows = sp.Matrix(order, order + 1, lambda i, j: sp.Symbol(f"B{i}{j}", real=True))
    load = sp.Symbol("q", real=True) + sp.Symbol("P", real=True) * delta(x - a)
    if is_coupled:
        unknowns = states = [sp.Function(f"y{i}")(x) for i in range(order)]
        slopes = sp.Matrix(order, order, lambda i, j: sp.Symbol(f"A{i}{j}", real=True))
        sides = slopes * sp.Matrix(states) + load * sp.eye(order)[:, -1]
        equations = [
            Equation(str(y), D(y), side) for y, side in zip(states, sides, strict=True)
        ]
    else:
        unknowns, states = [w], [D(w, n) for n in range(order)]
        factors = [sp.Symbol(f"A{order - 1}{j}", real=True) for j in range(order)]
        equations = [Equation("w", D(w, order), sp.Matrix(factors).dot(states) + load)]
    for i in range(order):
        value = rows[i, :-1].dot(states).subs(x, 0 if i < at_start else L)
        equations.append(Condition(f"end {i}", value, rows[i, -1]))
    return solver(equations, unknowns, first=states[0], last=states[-1])


def drawn_roots(draw, order):
    """Roots times the length, of the kinds that trouble a solver."""
    roots = []
    while len(roots) < order:
        kind, sign = draw.choice(KINDS), draw.choice([-1, 1])
        if kind.endswith("repeated") and roots:
            last = roots[-2:] if roots[-1].imag else roots[-1:]
            gap = 0 if kind == "repeated" else 10 ** draw.uniform(-12, -3)
            new = [each * (1 + gap) for each in last]
        elif kind == "complex":
            root = complex(
                sign * 10 ** draw.uniform(-3, 3) * draw.randrange(2),
                10 ** draw.uniform(-3, 2.5),
            )
            new = [root, root.conjugate()]
        else:
            low, high = {"tiny": (-9, -2), "huge": (2, 6)}.get(kind, (-1, 1.3))
            new = [complex(sign * 10 ** draw.uniform(low, high))]
        roots += new if len(roots) + len(new) <= order else []
    return roots


def drawn_problem(seed, orders, is_coupled=None):
    """The arguments of a problem whose conditions hold what grows towards each end."""
    draw = random.Random(seed)
    order = draw.choice(orders)
    is_coupled = (
        order <= 4 and draw.random() < 0.3 if is_coupled is None else is_coupled
    )
    at_start = order // 2
    while True:
        roots = drawn_roots(draw, order)
        fading, growing = (sum(side * r.real > 12 for r in roots) for side in (-1, 1))
        if fading <= at_start and growing <= order - at_start:
            break
    length, size = (10 ** draw.uniform(-6, 6) for _ in range(2))
    slopes = np.eye(order, k=1)
    slopes[-1] = -np.poly(np.array(roots) / length).real[:0:-1]
    units = length ** -np.arange(order, dtype=float)
    if is_coupled:
        mixing = np.eye(order) + [
            [draw.uniform(-0.4, 0.4) for _ in units] for _ in units
        ]
        others = np.array([10 ** draw.uniform(-6, 6) for _ in units])
        change = others[:, None] * mixing / units
        slopes, units = change @ slopes @ np.linalg.inv(change), others
    rows = np.zeros((order, order + 1))
    for part in (range(at_start), range(at_start, order)):
        for i, held in zip(part, draw.sample(range(order), len(part)), strict=True):
            rows[i, held] = 1 / units[held]
            if draw.random() < 0.4:  # A spring.
                other = draw.randrange(order)
                rows[i, other] += 10 ** draw.uniform(-6, 6) / units[other]
            rows[i, -1] = size * draw.uniform(-1, 1) * draw.randrange(2)
    force = size * units[-1]
    data = {
        "L": length,
        "a": length * draw.random(),
        "P": force * draw.uniform(-1, 1),
        "q": force / length * draw.uniform(-1, 1),
    }
    return (order, at_start, is_coupled), slopes, rows, data


def stations(data):
    """All along, and into the layers at the ends and at the load, where peaks hide."""
    share = data["a"] / data["L"]
    fractions = np.r_[
        0,
        0.3,
        0.5,
        0.7,
        1,
        LAYER,
        1 - LAYER,
        share * (1 - LAYER),
        share + (1 - share) * LAYER,
    ]
    return fractions * data["L"]


def exact_states(at_start, slopes, rows, data):
    """Each eigenvector's wave is measured from the end at which it is largest."""
    mp, order = mpmath.mp, len(slopes)
    with mp.workdps(300):
        length, place, force, load = (mp.mpf(data[name]) for name in "LaPq")
        A = mp.matrix(slopes.tolist())
        for i in range(order):  # Far below float64, this parts an exactly double root.
            A[i, 0] *= 1 + mp.mpf(10) ** -70 * (i + 1)
        rates, vectors = mp.eig(A)
        shares = mp.lu_solve(vectors, mp.eye(order)[:, order - 1])

        def waves(at):
            return vectors * mp.diag(
                [mp.exp(r * (at - length * (r.real > 0))) for r in rates]
            )

        def loaded(at):
            sizes = [
                share
                * (
                    -load / r
                    + force
                    * ((at > place) - (r.real > 0))
                    * mp.exp(r * (at - place) * ((at > place) != (r.real > 0)))
                )
                for r, share in zip(rates, shares, strict=True)
            ]
            return vectors * mp.matrix(sizes)

        system, right = [], []
        for i, row in enumerate(rows):
            end, factors = (0 if i < at_start else length), mp.matrix(
                [row[:-1].tolist()]
            )
            system.append((factors * waves(end)).tolist()[0])
            right.append(row[-1] - (factors * loaded(end))[0])
        sizes = mp.lu_solve(system, right)
        states = [waves(at) * sizes + loaded(at) for at in map(mp.mpf, stations(data))]
        return np.array([[float(mp.re(each)) for each in state] for state in states])


def error_of(seed, orders, is_coupled=None):
    """The largest error over a field's peak, or NaN if the module refuses."""
    shape, slopes, rows, data = drawn_problem(seed, orders, is_coupled)
    order, at_start, is_coupled = shape
    arguments = {f"B{i}{j}": value for (i, j), value in np.ndenumerate(rows)} | data
    arguments |= {
        f"A{i}{j}": v
        for (i, j), v in np.ndenumerate(slopes)
        if is_coupled or i == order - 1
    }
    module, exact = module_of(*shape), exact_states(at_start, slopes, rows, data)
    places = stations(data)
    try:
        found = [field(places, **arguments) for field in (module.first, module.last)]
    except ValueError as refusal:
        print(seed, shape, str(refusal).rpartition(": ")[2])
        return math.nan
    return max(
        abs(own - right).max() / abs(right).max()
        for own, right in zip(found, exact.T[[0, -1]], strict=True)
    )


if __name__ == "__main__":
    errors = np.array([error_of(seed, range(2, 9)) for seed in range(int(sys.argv[1]))])
    print(f"{len(errors)} systems, {np.isnan(errors).sum()} refused")
    print(f"worst error {np.nanmax(errors):.1e}, at seed {np.nanargmax(errors)}")
