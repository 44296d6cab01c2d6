"""The solver follows its governing equations."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from curvegen.catalogue import load
from curvegen.derivations.cantilever_deck.equations import RIB_ENDS, l, x, y
from curvegen.generated.cantilever_deck import beam_on_springs
from tests.altering import module_of, with_rhs


@pytest.fixture(scope="module")
def altered():
    """Propped tips, cross ribs that deflect twice as far, and stiffer longitudinal ribs."""
    propped = replace(RIB_ENDS[-1], lhs=y.subs(x, l))
    derivation = load("cantilever_deck").with_equation(propped)
    derivation = with_rhs(derivation, "cross rib", lambda rhs: 2 * rhs)
    return module_of(with_rhs(derivation, "longitudinal bending", lambda rhs: 3 * rhs))


def test_the_springs_follow_the_law_of_the_longitudinal_ribs(altered):
    found = altered.beam_on_springs(0.1, range(4))
    assert np.array(found) == approx(
        np.array(beam_on_springs(0.3, range(4))), rel=1e-12
    )


def test_the_cross_ribs_follow_their_own_law_and_ends(altered):
    deck, loads = altered.Deck(3, 2, 100, 50, 0.3), [altered.PointLoad(1, 1.5)]
    assert deck.solve(loads, 3).deflection == approx(0, abs=1e-14)
    together = deck.solve(loads, 1.5, range(-40, 41)).deflection.sum()
    assert together == approx(2 * 7 * 3**3 / (768 * 100))


def test_the_modes_become_those_of_a_propped_cantilever(altered):
    assert altered._modes(2)[0] == approx([3.926602, 7.068583], abs=1e-6)
    # The plain sum meets the closed form only if the modes' ω and μ are right too.
    deck, loads = altered.Deck(3, 2, 100, 50, 0.3), [altered.PointLoad(1, 1.5)]
    plain, closed = (deck.solve(loads, 1, terms=n) for n in (400, None))
    assert plain.longitudinal_moment == approx(closed.longitudinal_moment, rel=1e-6)
