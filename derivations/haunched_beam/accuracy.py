"""The emitted quadrature against the derived formulas, integrated by mpmath."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from types import ModuleType
from typing import Any

import mpmath as mp
import sympy as sp

from curvegen.derive import Accuracy

from .equations import EI, M_a, M_b, h_a, l, nu, phi, theta, x, y
from .haunches import SHAPES
from .integrals import POWERS, J, J_l, J_u, u
from .span import P, Solution
from .three_moment import Coefficients

LARGEST_DEPTH_RATIO = 10
_DEPTH_RATIOS = (1, 1.0001, 1.14, 2, 5, LARGEST_DEPTH_RATIO)
# On a span of unit length: a section, a force, and the toe of the haunch under both.
_SECTION, _FORCE, _TOE = 0.25, 0.5, 0.625


def quadrature_accuracy(
    laws: dict[str, sp.Expr], general: Coefficients, force: Solution
) -> Accuracy:
    formulas = [*general.flexibilities.values(), *general.uniform]
    formulas += [force.before[theta], force.before[y]]
    return Accuracy(
        "coefficients, slopes and deflections by the true law",
        f"each shape of haunch and depth ratios from 1 to {LARGEST_DEPTH_RATIO}",
        1e-12,
        partial(_errors, laws, formulas),
    )


def _errors(
    laws: dict[str, sp.Expr], formulas: list[sp.Expr], module: ModuleType
) -> Iterator[tuple[str, float]]:
    case = {l: 1, EI: 1, P: 1, M_a: 0, M_b: 0, x: _SECTION, u: _FORCE}
    exact_case = {symbol: sp.Rational(value) for symbol, value in case.items()}
    exact = sp.lambdify(
        [*J, *J_u, *J_l], [f.subs(exact_case) for f in formulas], "mpmath"
    )
    for shape in SHAPES:
        law = sp.lambdify([h_a, nu, phi], laws[shape], "mpmath")
        for ratio in _DEPTH_RATIOS:
            with mp.workdps(25):
                along = cache(partial(law, mp.mpf(ratio), mp.mpf(_TOE)))
                expected = exact(*_integrals(along, mp.mpf(laws["plain"])))
            span = module.Span(1, 1, module.Haunch(_TOE, ratio, shape))
            result = module.Beam([span]).solve([module.PointLoad(1, _FORCE)], _SECTION)
            found = [*span.coefficients(), result.slope, result.deflection]
            errors = (
                abs(float(f) / e - 1) for f, e in zip(found, expected, strict=True)
            )
            yield f"a {shape} haunch of depth ratio {ratio}", float(max(errors))


def _integrals(law: Callable[[Any], Any], plain: Any) -> list[Any]:
    """The integrals J_k up to the section, the force and the right end."""

    def running(k: int) -> list[Any]:
        def over(start: float, end: float) -> Any:
            return mp.quad(
                lambda s: law(s) * s**k, [start, end], method="gauss-legendre"
            )

        to_section = over(0, _SECTION)
        to_force = to_section + over(_SECTION, _FORCE)
        past_toe = plain * (1 - mp.mpf(_TOE) ** (k + 1)) / (k + 1)
        return [to_section, to_force, to_force + over(_FORCE, _TOE) + past_toe]

    return [value for row in zip(*map(running, POWERS), strict=True) for value in row]
