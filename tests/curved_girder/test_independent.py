"""Against methods and published values that share nothing with the derivation."""

import math

import numpy as np
import pytest

from curvegen.generated import curved_girder as cg
from tests.checks import assert_close
from tests.curved_girder.fields import FIELDS
from tests.curved_girder.shooting import shoot


@pytest.mark.parametrize("radius", [math.inf, 200, 30, 11, 7])
@pytest.mark.parametrize(("GJ", "ECw"), [(0, 90), (0.4, 80), (0.7, 9)])
def test_every_field_against_transfer_matrices(radius, GJ, ECw):
    centre = 0.5
    girder = cg.Girder(30, radius, 2, GJ, ECw, centre, shear_centre_depth=0.8)
    loads = [
        cg.PointLoad(3, 7, offset=2),
        cg.Torque(-5, 19),
        cg.HorizontalLoad(2, 12, height=1.5),
        cg.TransverseLineLoad(0.5, 23, inner=-1, outer=3),
        cg.LineLoad(0.3, offset=-2, start=4, end=21),
        cg.LineTorque(0.2, start=10),
        cg.HorizontalLineLoad(0.1, height=-0.6),
        cg.AreaLoad(0.05, inner=-2, outer=3, end=17),
    ]
    points = [(7, 3, 3 * 1.5, 0), (19, 0, -5, 0), (12, 0, 3, 2), (23, 2, 2 * 0.5, 0)]
    line = 0.3 * (1 - 2 / radius)
    strips = [
        (4, 21, line, -2.5 * line, 0),
        (10, 30, 0, 0.2, 0),
        (0, 30, 0, -0.06, 0.1),
    ]
    for node, weight in zip(*np.polynomial.legendre.leggauss(2), strict=True):
        offset = 0.5 + 2.5 * node
        force = 0.05 * 2.5 * weight * (1 + offset / radius)
        strips.append((0, 17, force, force * (offset - centre), 0))

    x = np.arange(31.0)
    result = girder.solve(loads, x)
    for name, wanted in shoot(girder, list(x), points, strips).items():
        if np.abs(wanted).max() < 1e-10:
            assert not getattr(result, name).any(), name
        else:
            assert_close(getattr(result, name), wanted, 1e-9, name)


def test_warping_torsion_of_aisc_design_guide_9_example_5_1():
    girder = cg.Girder(180, math.inf, EI=1e7, GJ=11200 * 1.39, ECw=29000 * 2070)
    result = girder.solve([cg.Torque(90, 90)], 90)
    assert result.twist == pytest.approx(0.099401, abs=5e-7)
    assert result.bimoment == pytest.approx(2502.52, abs=5e-3)
    assert result.reaction_torques == pytest.approx([45, 45])


def test_curved_beam_by_virtual_work():
    span = 30 * 1.1176
    girder = cg.Girder(span, 30, EI=1, GJ=0.5)
    deflection = girder.influence("deflection", span / 2, span / 2)
    assert deflection == pytest.approx(1283.00608, abs=5e-6)


def test_a_straight_girder_is_a_simple_beam_both_ways():
    girder = cg.Girder(10, math.inf, EI=7, GJ=3)
    result = girder.solve([cg.LineLoad(2), cg.HorizontalLoad(4, 5, height=1)], 5)
    assert result.deflection == pytest.approx(5 * 2 * 10**4 / (384 * 7))
    assert result.moment == pytest.approx(2 * 10**2 / 8)
    assert result.lateral_moment == pytest.approx(4 * 10 / 4)
    assert result.twist == pytest.approx(4 * 10 / (4 * 3))  # The outer edge goes down.


def test_no_warping_is_the_limit_of_little_warping():
    loads = [cg.PointLoad(1, 11, 2), cg.LineTorque(0.3, 5, 20)]
    x = np.linspace(0, 30, 8)
    none, little = (cg.Girder(30, 25, 2, 1, c).solve(loads, x) for c in (0, 1e-300))
    assert not none.bimoment.any() and not none.warping_torque.any()
    assert_close(none.st_venant_torque, none.torque)
    for name in set(FIELDS) - {"bimoment", "warping_torque"}:
        assert_close(getattr(little, name), getattr(none, name), label=name)


def test_normal_stresses_integrate_back_to_the_resultants():
    radius = 20
    girder = cg.Girder(30, radius, 2, 0.4, 60, shear_centre_depth=0.3)
    result = girder.solve([cg.PointLoad(3, 9, 2), cg.HorizontalLoad(2, 17, 1)], 12)
    rng = np.random.default_rng(1)
    y, z, warping = rng.normal(size=(3, 40))
    area, ratio = rng.uniform(0.1, 1, 40), rng.choice([1, 7], 40)
    for _ in range(30):  # The weighted centroid, which the weights themselves follow.
        weight = area / ratio * radius / (radius + y)
        y, z = (each - weight @ each / weight.sum() for each in (y, z))
    # A warping ordinate does no work on the other resultants.
    plane = np.array([np.ones(40), y, z]).T
    root = np.sqrt(area / ratio)
    warping -= plane @ np.linalg.lstsq(plane * root[:, None], warping * root)[0]
    section = cg.Section(
        weight.sum(),
        weight @ z**2,
        weight @ y**2,
        weight @ (y * z),
        Cw=area / ratio @ (warping**2 * (radius + y) / radius),
    )
    force = area * result.normal_stress(section, y, z, warping, ratio)
    assert force.sum() == pytest.approx(result.axial_force)
    assert force @ z == pytest.approx(result.moment)
    assert force @ y == pytest.approx(result.lateral_moment)
    assert force @ (warping * (radius + y) / radius) == pytest.approx(result.bimoment)


def test_shear_stress_is_eq_22_in_the_papers_signs():
    girder = cg.Girder(30, 20, 2, 0.4, 60)
    r = girder.solve([cg.PointLoad(3, 9, 2), cg.HorizontalLoad(2, 17, 1)], [0, 12])
    section = cg.Section(area=1, Iy=1, Iz=1, J=0.3, Cw=0.8)
    flows = {"lateral_flow": 0.11, "bending_flow": 0.23, "warping_flow": 0.37}
    stress = r.shear_stress(section, 2, 0.02, cell_flow=5, neighbour_flow=3, **flows)
    bending = -(r.lateral_shear * 0.11 + r.bending_shear * 0.23)
    st_venant = (20 / 22) ** 2 * (5 - 3) * -r.st_venant_torque / 0.3
    assert_close(stress, (bending + st_venant + 0.37 * -r.warping_torque / 0.8) / 0.02)
