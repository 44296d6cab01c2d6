"""The solver follows its governing equations."""

from dataclasses import replace

from pytest import approx

from curvegen.catalogue import load
from curvegen.derivations.cantilever_deck.equations import RIB_ENDS, l, x, y
from curvegen.generated.cantilever_deck import Deck, PointLoad
from tests.altering import module_of, with_rhs


def test_altered_laws_of_bending_alter_the_solver():
    altered = with_rhs(load("cantilever_deck"), "cross rib", lambda rhs: 2 * rhs)
    module = module_of(with_rhs(altered, "longitudinal bending", lambda rhs: 3 * rhs))
    ours = module.Deck(3, 2, 100, 5, 0.3).solve([module.PointLoad(1, 2, 0.5)], [1, 3])
    expected = Deck(3, 2, 50, 15, 0.3).solve([PointLoad(1, 2, 0.5)], [1, 3])
    assert ours.deflection == approx(expected.deflection, rel=1e-7)
    assert ours.longitudinal_moment == approx(expected.longitudinal_moment, rel=1e-7)


def test_a_prop_under_the_tips_gives_the_modes_of_a_propped_cantilever():
    propped = replace(RIB_ENDS[-1], lhs=y.subs(x, l))
    module = module_of(load("cantilever_deck").with_equation(propped))
    assert module._roots(2) == approx([3.926602, 7.068583], abs=1e-6)
    deck, loads = module.Deck(3, 2, 100, 50, 0.3), [module.PointLoad(1, 1.5)]
    assert deck.solve(loads, 3).deflection == approx(0, abs=1e-14)
    assert deck.solve(loads, 0, range(-40, 41)).moment.sum() == approx(-3 * 3 / 16)
    # The plain sum meets the closed form only if the modes' weight μ is right too.
    plain, closed = (
        deck.solve(loads, 1, terms=n).longitudinal_moment for n in (400, None)
    )
    assert plain == approx(closed, rel=1e-6)
