"""Two methods that share no code with the solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from benchmarks.deck_grillage import Grillage
from curvegen.generated.cantilever_deck import Deck, PointLoad, beam_on_springs
from tests.cantilever_deck import wave_model

EXAMPLE = (3, 2, 139_600, 2_580, 0.3)


@pytest.mark.parametrize(
    "z, waves", [(1e-9, 64), (0.3, 64), (30, 128), (1e4, 256), (9e8, 3000)]
)
@pytest.mark.parametrize("x", [0.01, 0.4, 1])
def test_every_surface_is_within_a_millionth_of_its_own_peak(z, waves, x):
    stiffness = z * 1.8751**4 / 6
    deck = Deck(1, 1, 1, stiffness, 1)
    load_x, load_y, y = [0.004, 0.01, 0.39, 0.4, 1], [-0.5, 0, 0.3, 1, 2.75], 0.3
    exact = [wave_model.fields(stiffness, x, u, y, load_y, waves) for u in load_x]
    for name in ("deflection", "slope", "moment", "shear"):
        across = deck.influence(name, x, load_x, load_y)
        along = deck.influence_longitudinal(name, x, y, load_x, load_y)
        for part, found in enumerate((across, along)):
            expected = np.array([each[part][name] for each in exact])
            # The tip has no moment, and so no peak but rounding error.
            assert_allclose(found, expected, 0, 1e-6 * np.abs(expected).max() + 1e-12)


def test_the_root_moment_surface_agrees_with_a_stiffness_model():
    load_x, load_y = np.linspace(0, 3, 13), np.linspace(-5, 5, 21)
    model = Grillage(EXAMPLE, 120, 14).by_reciprocity(load_x, load_y)
    assert_allclose(
        Deck(*EXAMPLE).influence("moment", 0, load_x, load_y), model, 0, 2e-5
    )


def test_a_force_between_cross_ribs_agrees_with_a_stiffness_model():
    model, node, t, a = Grillage(EXAMPLE, 120, 14), 90, 0.3, EXAMPLE[1]
    held = [(1 + 2 * t) * (1 - t) ** 2, a * t * (1 - t) ** 2]
    held += [(3 - 2 * t) * t**2, -a * (1 - t) * t**2]
    loads = np.zeros(model.shape)
    loads[14:16, node, ::2] = np.reshape(held, (2, 2))
    moves = model.moves(loads)
    deck, x = Deck(*EXAMPLE), model.x[node]
    force = [PointLoad(1, x, t * a)]

    ribs = deck.solve(force, model.x, np.arange(-2, 4)[:, None])
    for found, expected in (
        (ribs.deflection, moves[12:18, :, 0]),
        (ribs.slope, moves[12:18, :, 1]),
    ):
        assert_allclose(found, expected, 0, 2e-5 * expected.max())

    # The loaded rib: its end moments from the model, and statics between them.
    ends = model.along @ moves[14:16, node, ::2].ravel() - held
    expected = [ends[1], (1 - t) * ends[1] - t * ends[3] + a * t * (1 - t), -ends[3]]
    result = deck.solve_longitudinal(force, x, [0, t * a, a])
    assert result.local_moment + model.width * result.moment == approx(
        expected, abs=1e-6
    )
    # Any other rib has only its share of the smeared moment and shear.
    ends = model.along @ moves[14:16, 120, ::2].ravel() / model.width
    result = deck.solve_longitudinal(force, model.x[120], 0, side="right")
    assert (result.moment, result.shear) == approx((ends[1], -ends[0]), rel=1e-4)
    assert result.local_moment == 0


@pytest.mark.parametrize("z", [1e-3, 1 / 24, 0.303, 50])
def test_the_springs_agree_with_a_long_finite_beam(z):
    size = 201
    second = np.eye(size, k=1) - 2 * np.eye(size) + np.eye(size, k=-1)
    bending = 6 * np.eye(size) + second
    # Springs of unit stiffness, beside the beam's stiffness with its slopes condensed.
    moments = -z * np.linalg.solve(bending, second)
    reactions = np.linalg.solve(np.eye(size) - second @ moments, np.eye(size)[100])
    found = beam_on_springs(z, np.arange(-20, 21))
    assert_allclose(found, [reactions[80:121], (moments @ reactions)[80:121]], 0, 1e-12)
