"""The solver against methods that share no code with it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from curvegen.generated import curved_girder
from curvegen.generated.curved_grillage import (
    Grillage,
    LineLoad,
    LineTorque,
    PointLoad,
    Torque,
)
from tests.checks import error
from tests.curved_grillage import fourier_model
from tests.curved_grillage.bridges import (
    EXAMPLE_1,
    EXAMPLE_2,
    FIELDS,
    MIXED,
    QUANTITIES,
)
from tests.curved_grillage.frame_model import frame_fields


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"radius": math.inf},
        {"offsets": [-2.5, 0.5, 3]},
        {"supports": [12, 26]},  # one on a panel point, one between two
        {"radius": 36 / math.pi, "supports": [18]},
        {"radius": 6, "supports": [10, 18, 28]},  # a loop of 344 degrees
        {"radius": 8},  # one span, of more than a half turn
    ],
)
def test_a_frame_of_chords(changes):
    bridge = replace(MIXED, **changes)
    outer, inner = np.argmax(bridge.offsets), np.argmin(bridge.offsets)

    def nodal_loads(x):
        loads = np.zeros((len(x), 3, 2))
        loads[np.isclose(x, 8), outer] = 10, 10 * 1.25  # outside the edge girder
        loads[np.isclose(x, 24), [1, inner], 0] = 4, 2  # by the lever rule
        loads[np.isclose(x, 32), 1, 1] = -7
        return loads

    loads = [PointLoad(10, 8, 4.25), PointLoad(6, 24, -0.5), Torque(-7, 32, 0.5)]
    result = bridge.solve(loads, np.arange(2, 38, 2))
    for name, expected in frame_fields(bridge, 18, nodal_loads, chords=8).items():
        assert error(getattr(result, name), expected) < 2e-5, name


@pytest.mark.parametrize(
    "panels, cross_beam_EI", [(12, 0.8), (240, math.inf), (2400, 0.01)]
)
def test_long_chains_against_exactly_aliased_harmonics(panels, cross_beam_EI):
    bridge = replace(MIXED, ECw=[2, 1, 3], panels=panels, cross_beam_EI=cross_beam_EI)
    points = np.arange(1, panels) * 36 / panels
    aliases = 2000 if panels == 12 else 30
    expected = fourier_model.panel_point_movements(bridge, 0, panels // 3, aliases)
    result = bridge.solve([PointLoad(1, 12, 3)], points)
    assert error(result.deflection, expected[0]) < 1e-8
    assert error(result.twist, expected[1]) < 1e-8


@pytest.mark.parametrize(
    "bridge",
    [
        EXAMPLE_1,
        EXAMPLE_2,
        replace(EXAMPLE_1, cross_beam_EI=6e9),
        replace(EXAMPLE_1, GJ=0, ECw=0, cross_beam_EI=1e6),
        replace(EXAMPLE_2, ECw=[1e5, 0], cross_beam_EI=math.inf),
    ],
)
@pytest.mark.parametrize("load_x", [1500, 150])
def test_smeared_moments_against_the_strain_energy(bridge, load_x):
    x, loads = np.array([150, 750, 1500, 2850]), [
        PointLoad(1, load_x, bridge.offsets[0])
    ]

    def partial(terms):
        return fourier_model.smeared_moments(bridge, 0, load_x, x, terms)

    assert (
        error(bridge.solve(loads, x, method="smeared", terms=7).moment, partial(7))
        < 1e-8
    )
    converged = 2 * partial(16_000) - partial(8000)  # The error goes as 1/terms.
    assert error(bridge.solve(loads, x, method="smeared").moment, converged) < 1e-6


@pytest.mark.parametrize(
    "changes", [{}, {"cross_beam_EI": math.inf, "supports": [12, 27]}]
)
def test_many_light_cross_beams_tend_to_smeared_ones(changes):
    bridge = replace(MIXED, GJ=0.4, ECw=2, panels=1200, cross_beam_EI=0.004)
    bridge = replace(bridge, **changes)
    loads = [PointLoad(10, 6, 4), LineLoad(1, -1, 3, 30), LineTorque(2, 0.5, 20)]
    x = np.array([1.5, 10.5, 22.5, 31.5]) + 0.015  # mid-panel, between the jumps
    smeared, discrete = (
        bridge.solve(loads, x, method=m) for m in ("smeared", "discrete")
    )
    for name in (*FIELDS, "reactions"):
        assert error(getattr(smeared, name), getattr(discrete, name)) < 2e-3, name
    away = slice(49, None, 100)  # Next to a point load the two models do differ.
    assert (
        error(smeared.cross_beam_moments[away], discrete.cross_beam_moments[away])
        < 2e-3
    )


def test_klemps_method_on_a_continuous_bridge():
    bridge = replace(EXAMPLE_1, span=6000, panels=48, supports=[2500])
    loads, x = [PointLoad(1, 1000, 375), Torque(300, 4000, -125)], [625, 2500, 4250]
    klemp, exact = (bridge.solve(loads, x, method=m) for m in ("klemp", "discrete"))
    for name in ("deflection", "twist", "moment", "shear", "reactions"):
        assert error(getattr(klemp, name), getattr(exact, name)) < 0.01, name
    assert not klemp.cross_beam_moments[19].any()


@pytest.mark.parametrize("method, tolerance", [("discrete", 1e-10), ("smeared", 1e-6)])
@pytest.mark.parametrize(
    "radius, GJ, ECw", [(30, 0.5, 0), (12, 0, 4), (math.inf, 0.3, 2), (50, 1, 0.1)]
)
def test_one_girder_is_the_curved_girder(radius, GJ, ECw, method, tolerance):
    x = np.linspace(0, 33, 12)
    grillage = Grillage(33, radius, [0], 2, GJ, ECw, 1, panels=5).solve(
        [
            PointLoad(3, 12, 1.5),
            Torque(2, 21, 0),
            LineLoad(1, -1, 4, 20),
            LineTorque(1, 0),
        ],
        x,
        method=method,
    )
    g = curved_girder
    girder = g.Girder(33, radius, 2, GJ, ECw).solve(
        [
            g.PointLoad(3, 12, 1.5),
            g.Torque(2, 21),
            g.LineLoad(1, -1, 4, 20),
            g.LineTorque(1),
        ],
        x,
    )
    for name in QUANTITIES[:-1]:
        assert (
            error(getattr(grillage, name).ravel(), getattr(girder, name)) < tolerance
        ), name
    assert grillage.cross_beam_moments.shape == (4, 0, 2)


def test_warping_torsion_of_aisc_design_guide_9_example_5_1():
    beam = Grillage(180, math.inf, [0], 1, 11200 * 1.39, 29000 * 2070, 1, panels=3)
    result = beam.solve([Torque(90, 90, 0)], 90)
    assert result.twist == approx([0.099401], abs=5e-7)
    assert result.bimoment == approx([2502.52], abs=0.005)


@pytest.mark.parametrize("method", ["discrete", "smeared"])
def test_three_equal_spans_of_the_standard_tables(method):
    beam = Grillage(30, math.inf, [0], 1, 1, 0, 1, panels=1, supports=[10, 20])
    result = beam.solve([PointLoad(1, 5, 0)], [10, 20], method=method)
    assert result.reactions[:, 0] == approx([0.400, 0.725, -0.150, 0.025], abs=1e-8)
    assert result.moment[0] == approx([-1, 0.25], abs=1e-7)
