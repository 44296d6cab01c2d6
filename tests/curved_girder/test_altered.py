"""Changing any one governing equation changes the numbers, or fails a proof."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from curvegen.catalogue import load
from curvegen.derivations.curved_girder import equations as eq
from curvegen.derivations.curved_girder.solver import emit_solver
from curvegen.derivations.curved_girder.system import solve_system
from curvegen.derivations.curved_girder.tables import ClosedForms, prove_forms
from curvegen.derive import Worksheet
from curvegen.derive.resolvents import Shape
from curvegen.emit import import_source
from curvegen.emit.routines import function_source
from curvegen.errors import ProofError
from curvegen.generated import curved_girder
from tests.altering import module_of, with_rhs
from tests.curved_girder.fields import FIELDS

GIRDER = load("curved_girder")


def numbers(module):
    loads = [module.PointLoad(1, 7, 2), module.HorizontalLoad(1, 11, 1)]
    result = module.Girder(20, 25, 2, 1, 90, 0.3, 0.5).solve(loads, 9)
    return np.array([getattr(result, name) for name in FIELDS])


def routines_of(derivation):
    """The solver's routines, without the tables that a whole build also derives."""
    only_solver = replace(derivation, steps=lambda s: emit_solver(s, solve_system(s)))
    return list(only_solver.derive().routines.values())


@pytest.fixture(scope="module")
def unaltered():
    return routines_of(GIRDER)


def with_routines(routines):
    """The committed module, with these routines in place of its own."""
    new = "".join(map(function_source, routines))
    source = Path(curved_girder.__file__).read_text(encoding="utf-8")
    return import_source(source.replace("\n_FIELDS:", f"\n{new}\n_FIELDS:"), "new")


def test_the_shortcut_of_these_tests_changes_nothing_by_itself(unaltered):
    assert (numbers(with_routines(unaltered)) == numbers(curved_girder)).all()


@pytest.mark.parametrize(
    "name", [each.name for each in eq.EQUILIBRIUM + eq.SECTION_LAWS + eq.KINEMATICS]
)
def test_a_changed_equation_changes_the_numbers(unaltered, name):
    routines = routines_of(with_rhs(GIRDER, name, lambda rhs: 4 * rhs))
    module = with_routines(each for each in routines if each not in unaltered)
    assert np.abs(numbers(module) / numbers(curved_girder) - 1).max() > 0.1


def test_a_stiffer_law_gives_the_solver_of_a_stiffer_girder():
    module = module_of(with_rhs(GIRDER, "St Venant torsion", lambda rhs: 4 * rhs))
    ours, wanted = (
        each.Girder(20, 25, 2, GJ, 9).influence("deflection", 9, 7, 2)
        for each, GJ in ((module, 1), (curved_girder, 4))
    )
    assert ours == pytest.approx(wanted, rel=1e-13)


def test_a_wrong_equilibrium_fails_the_balance_of_the_whole_girder():
    with pytest.raises(ProofError, match="reactions balance"):
        with_rhs(GIRDER, "moments about the radius", lambda rhs: 4 * rhs).derive()


def test_a_changed_end_condition_stops_the_derivation():
    with pytest.raises(ProofError, match="end condition"):
        with_rhs(GIRDER, eq.PLAN_SUPPORTS[-1].name, lambda rhs: rhs + 1).derive()


@pytest.fixture(scope="module")
def solution():
    system = solve_system(Worksheet(GIRDER))
    return system, ClosedForms(system)


@pytest.mark.parametrize("condition", eq.FORKS + eq.PLAN_SUPPORTS, ids=lambda c: c.name)
def test_each_end_condition_is_proved_and_fails_when_changed(solution, condition):
    sheet, (system, forms) = Worksheet(GIRDER), solution
    assert condition in system.equations
    prove_forms(sheet, [condition], forms, Shape.UNIFORM)
    with pytest.raises(ProofError, match="end condition"):
        prove_forms(sheet, [replace(condition, rhs=1)], forms, Shape.UNIFORM)
