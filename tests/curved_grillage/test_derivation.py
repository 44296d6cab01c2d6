"""The derivation's own results, and that the solver follows its equations."""

from dataclasses import asdict, replace

import numpy as np
import pytest
import sympy as sp

from curvegen.catalogue import load
from curvegen.derivations.curved_grillage import equations as eq
from curvegen.derivations.curved_grillage.harmonics import end_moment, p
from curvegen.derive import Worksheet
from curvegen.emit import import_source, render
from curvegen.errors import ProofError
from curvegen.generated.curved_grillage import PointLoad
from tests.altering import with_rhs
from tests.checks import error
from tests.curved_grillage.bridges import EXAMPLE_1, MIXED


@pytest.fixture(scope="module")
def altered() -> Worksheet:
    """Bending twice as stiff, and cross beams three times."""
    derivation = with_rhs(load("curved_grillage"), "bending", lambda rhs: 2 * rhs)
    for end in ("outer end", "inner end"):
        derivation = with_rhs(derivation, end, lambda rhs: 3 * rhs)
    return derivation.derive()


def test_altered_equations_alter_every_method(altered):
    module = import_source(render(altered), "curved_grillage")
    stiffer = replace(MIXED, EI=np.multiply(MIXED.EI, 2), cross_beam_EI=2.4)
    for method in ("discrete", "smeared", "klemp"):
        bridge = module.Grillage(**asdict(MIXED))
        found = bridge.solve([module.PointLoad(1, 12, 3)], 15, method=method).deflection
        old, new = (
            each.solve([PointLoad(1, 12, 3)], 15, method=method).deflection
            for each in (MIXED, stiffer)
        )
        assert error(found, new) < 1e-10 and error(found, old) > 0.1


def test_a_law_that_breaks_reciprocity_fails_its_proof():
    derivation = with_rhs(
        load("curved_grillage"), "twist", lambda _: eq.beta + eq.u / eq.R
    )
    with pytest.raises(ProofError, match="reciprocity"):
        derivation.derive()


def test_cross_beams_of_a_tenth_are_under_1e_4_of_the_coefficients_of_eq_22(altered):
    """The claim holds for these, though not for the results, where the rest cancels."""
    results, bridge = altered.results, EXAMPLE_1
    coefficient = results["cross-beam equation a"].expression.coeff(end_moment(-1, 0))
    for outer in range(3):
        values = {eq.lam: 250, eq.EK: bridge.EI[0] / 10 / (250 * 0.05) / 3}
        for symbol in coefficient.free_symbols - set(values):
            k = outer + symbol.name.endswith("{k}")
            section = {
                eq.EI: bridge.EI[k] / 2,
                eq.GJ: bridge.GJ[k],
                eq.ECw: bridge.ECw[k],
            }
            section |= {eq.R: 5000 + bridge.offsets[k], p: np.pi / 0.6}
            values[symbol] = results[symbol.name[:3].replace("^", "_")].expression.subs(
                section
            )
        rigid = coefficient.subs(values | {eq.EK: sp.oo})
        assert 5e-6 < abs(coefficient.subs(values) / rigid - 1) < 1e-4
