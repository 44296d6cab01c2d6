"""Changing any one governing equation changes the numbers, or fails a proof."""

import numpy as np
import pytest

from curvegen.catalogue import load
from curvegen.derivations.curved_girder import equations as eq
from curvegen.errors import ProofError
from curvegen.generated import curved_girder
from tests.altering import module_of, with_rhs
from tests.curved_girder.compare import FIELDS

GIRDER = load("curved_girder")


def numbers(module):
    loads = [module.PointLoad(1, 7, 2), module.HorizontalLoad(1, 11, 1)]
    result = module.Girder(20, 25, 2, 1, 9, 0.3, 0.5).solve(loads, 9)
    return np.array([getattr(result, name) for name in FIELDS])


@pytest.mark.parametrize(
    "name", [each.name for each in eq.EQUILIBRIUM + eq.SECTION_LAWS + eq.KINEMATICS]
)
def test_a_changed_equation(name):
    try:
        module = module_of(with_rhs(GIRDER, name, lambda rhs: 4 * rhs))
    except ProofError:
        # The balance of the whole girder is proved apart from these equations.
        assert name in [each.name for each in eq.EQUILIBRIUM]
    else:
        assert np.abs(numbers(module) / numbers(curved_girder) - 1).max() > 0.1


@pytest.mark.parametrize("name", [each.name for each in eq.FORKS + eq.PLAN_SUPPORTS])
def test_a_changed_end_condition_fails_a_proof(name):
    with pytest.raises(ProofError, match="end condition"):
        with_rhs(GIRDER, name, lambda rhs: rhs + 1).derive()
