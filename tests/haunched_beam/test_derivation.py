"""The solver follows its governing equations."""

import pytest
from pytest import approx

from curvegen.catalogue import load
from curvegen.derivations.haunched_beam.equations import h
from curvegen.errors import ProofError
from curvegen.generated import haunched_beam
from tests.altering import module_of, with_rhs


def solved(module, depth_ratio, law="exact"):
    span = module.Span(10, 3, module.Haunch(4, depth_ratio))
    beam = module.Beam([span, span], ("fixed", "pinned"), law)
    return beam.solve([module.PointLoad(5, 2), module.LineLoad(1, 6, 17)], [3, 12])


def test_altered_equations_alter_the_solver():
    altered = with_rhs(load("haunched_beam"), "bending", lambda rhs: 2 * rhs)
    altered = with_rhs(altered, "vertical forces", lambda rhs: 3 * rhs)
    altered = with_rhs(altered, "stiffness", lambda rhs: rhs.subs(h, (1 + h) / 2))
    module = module_of(altered)
    for law in ("exact", "paper"):
        # By the altered stiffness law, a depth ratio of 3 acts as one of 2.
        ours, original = solved(module, 3, law), solved(haunched_beam, 2, law)
        assert ours.moment == approx(3 * original.moment, rel=1e-12)
        assert ours.deflection == approx(6 * original.deflection, rel=1e-12)


def test_a_kink_over_the_supports_fails_the_proof_of_symmetry():
    with pytest.raises(ProofError, match="three-moment"):
        with_rhs(load("haunched_beam"), "compatibility", lambda rhs: 2 * rhs).derive()
