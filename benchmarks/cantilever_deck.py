"""The deck's root-moment influence surface against a sparse stiffness model."""

import itertools
import tracemalloc

import numpy as np

from curvegen.generated.cantilever_deck import Deck

from .deck_grillage import Array, Grillage
from .pair import Pair

EXAMPLE = (3, 2, 139_600, 2_580, 0.3)
LOAD_X, LOAD_Y = np.linspace(0, 3, 100), np.linspace(-6, 6, 100)


def _ours() -> Array:
    surface: Array = Deck(*EXAMPLE).influence("moment", 0, LOAD_X, LOAD_Y)
    return surface


def _pair(strips: int, reach: int) -> Pair:
    return Pair(
        "Deck, root-moment influence surface, 100 × 100 points",
        f"scipy sparse grillage, {2 * reach + 1} × {strips} ribs, one solution",
        20,
        _ours,
        lambda: Grillage(EXAMPLE, strips, reach).root_moment_surface(LOAD_X, LOAD_Y),
    )


def pairs() -> list[Pair]:
    """The peer has the fewest nodes with which it is within the tolerance."""
    meshes = itertools.product(range(5, 100), range(4, 12))
    candidates = (
        _pair(*m) for m in sorted(meshes, key=lambda m: m[0] * (2 * m[1] + 1))
    )
    return [next(pair for pair in candidates if pair.difference() <= pair.tolerance)]


def figures() -> list[str]:
    x = np.linspace(0, 3, 250)
    tracemalloc.start()
    surface = Deck(*EXAMPLE).influence("moment", x, x, np.linspace(-6, 6, 160))
    peak = tracemalloc.get_traced_memory()[1] / surface.nbytes
    tracemalloc.stop()
    return [f"Deck: a surface of 10⁷ points peaks at {peak:.2f} times its own memory."]
