"""The scenes of printed.toml: solved trusses, on which each symbol has its true value.

Names in \\mathrm are not the paper's. They are the true entries of its matrices.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from curvegen.audit import Draw, Scene
from curvegen.derive import Worksheet

from . import claims_arcs, claims_plan
from .examples import Symbols

# Few trusses are solved for each scene; its further points differ in their stations.
_TRUSSES = 3


def scenes(sheet: Worksheet) -> dict[str, Scene]:
    builders = claims_plan.SCENES | claims_arcs.SCENES
    found = {
        name: _scene(name, partial(build, sheet)) for name, build in builders.items()
    }
    return found | claims_arcs.worked_examples(sheet)


def _scene(name: str, build: Callable[[Draw], Symbols]) -> Scene:
    """A `range` among the symbols is an index to draw anew at each point."""
    solved = cache(lambda number: build(Draw(name, number)))

    def drawn(value: Any, draw: Draw) -> Any:
        return draw.integer(value[0], value[-1]) if isinstance(value, range) else value

    def scene(draw: Draw) -> Symbols:
        symbols = solved(draw.number % _TRUSSES)
        return {key: drawn(value, draw) for key, value in symbols.items()}

    return scene
