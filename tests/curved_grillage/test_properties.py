"""What holds for every grillage: equilibrium, reciprocity, symmetry and units."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from curvegen.generated.curved_grillage import (
    Grillage,
    LineLoad,
    LineTorque,
    PointLoad,
    Torque,
)
from tests.checks import error
from tests.curved_grillage.bridges import FIELDS, MIXED, QUANTITIES

SPAN = 40
RIGID = replace(MIXED, cross_beam_EI=math.inf, supports=[12])
positions = st.integers(1, 399).map(lambda tenths: tenths / 10)


def powers_of_ten(least, most):
    return st.floats(least, most).map(lambda exponent: 10**exponent)


@st.composite
def bridges(draw):
    count = draw(st.integers(1, 5))

    def each(values):
        return draw(st.lists(values, min_size=count, max_size=count))

    torsion = st.tuples(powers_of_ten(-5, 1), powers_of_ten(-8, 2))
    kinds = each(st.sampled_from([(1, 1), (1, 0), (0, 1)]))
    GJ, ECw = (np.array(each(torsion)) * kinds).T
    return Grillage(
        span=SPAN,
        radius=draw(st.sampled_from([math.inf, 1e6, 80, 20, 9])),
        offsets=np.cumsum(each(st.floats(0.5, 2))) - 3,
        EI=each(powers_of_ten(0, 1)),
        GJ=GJ,
        ECw=ECw,
        cross_beam_EI=draw(st.just(math.inf) | powers_of_ten(-3, 6)),
        panels=draw(st.sampled_from([1, 2, 3, 7, 8, 40])),
        supports=sorted(draw(st.sets(st.sampled_from([10, 17.3, 30])))),
    )


def resultant(bridge, forces, torques, x, offsets):
    """The vertical force, and its moments about two horizontal axes."""
    angle = x / bridge.radius
    along = x * np.sinc(angle / np.pi) + offsets * np.sin(angle)
    across = offsets * np.cos(angle) - x * angle / 2 * np.sinc(angle / (2 * np.pi)) ** 2
    about_x = forces * across + torques * np.cos(angle)
    about_y = forces * along + torques * np.sin(angle)
    return np.array([np.sum(forces), np.sum(about_x) / SPAN, np.sum(about_y) / SPAN])


def unbalance(bridge, x, offset, **options):
    loads = [PointLoad(1, x, offset), Torque(3, x, bridge.offsets[0])]
    result = bridge.solve(loads, 0, **options)
    lines = np.array([0, *bridge.supports, bridge.span])[:, None]
    reactions = result.reactions, result.reaction_torques
    held = resultant(bridge, *reactions, lines, np.array(bridge.offsets))
    return np.abs(held - resultant(bridge, 1, 3, x, offset)).max()


@given(bridges(), positions, st.floats(-5, 5))
def test_the_reactions_balance_the_loads(bridge, x, offset):
    assert unbalance(bridge, x, offset) < 1e-8


@pytest.mark.parametrize("bridge", [MIXED, RIGID])
@pytest.mark.parametrize("method", ["smeared", "klemp"])
def test_the_reactions_of_the_papers_methods_balance_too(bridge, method):
    assert unbalance(bridge, 24, 1.7, method=method) < 1e-6


def test_equilibrium_of_a_long_chain():
    bridge = replace(MIXED, panels=2400, supports=[7.77, 24])
    assert unbalance(bridge, 15.001, 4) < 1e-8


@given(bridges(), positions, positions)
def test_reciprocity(bridge, a, b):
    first, last = bridge.offsets[0], bridge.offsets[-1]
    x = [a, b, *np.linspace(0, SPAN, 12)]
    force, other, torque = (
        bridge.solve([load], x)
        for load in (PointLoad(1, a, first), PointLoad(1, b, last), Torque(1, b, last))
    )
    # By Cauchy and Schwarz, neither side can exceed these.
    own = np.abs(force.deflection).max()
    for ours, theirs, scale in (
        (force.deflection, other.deflection, np.abs(other.deflection).max()),
        (force.twist, torque.deflection, np.abs(torque.twist).max()),
    ):
        assert abs(ours[-1, 1] - theirs[0, 0]) <= 1e-9 * math.sqrt(own * scale)


def loads_on(bridge, length=1, force=1):
    edge = bridge.offsets[0]
    return [
        PointLoad(5 * force, 7.7 * length, 0.3 * length),
        Torque(2 * force * length, 20 * length, edge),
        LineLoad(force / length, -4 * length, 3 * length, 26 * length),
        LineTorque(force, edge, 15 * length),
    ]


@given(bridges())
def test_mirrored_loads_give_mirrored_results(bridge):
    mirror = replace(bridge, supports=[SPAN - x for x in reversed(bridge.supports)])
    edge, x = bridge.offsets[0], np.array([0, 3, 7.7, 10, 20, 33, SPAN])
    mirrored = [
        PointLoad(5, SPAN - 7.7, 0.3),
        Torque(2, 20, edge),
        LineLoad(1, -4, 14, 37),
        LineTorque(1, edge, 0, 25),
    ]
    one = bridge.solve(loads_on(bridge), x)
    other = mirror.solve(mirrored, SPAN - x, side="right")
    for name in FIELDS:
        sign = -1 if name in ("shear", "torque") else 1
        assert error(sign * getattr(other, name), getattr(one, name)) < 1e-8, name
    assert error(other.reactions[::-1], one.reactions) < 1e-8


@pytest.mark.parametrize("method", ["discrete", "smeared"])
@pytest.mark.parametrize("bridge", [MIXED, RIGID])
def test_newtons_and_millimetres_give_the_same_bridge(bridge, method):
    mm, N, x = 1000, 1e9, np.linspace(0, 36, 7)
    scaled = Grillage(
        36 * mm,
        40 * mm,
        np.multiply(bridge.offsets, mm),
        *(
            np.multiply(s, N * mm**n)
            for s, n in ((bridge.EI, 2), (bridge.GJ, 2), (bridge.ECw, 4))
        ),
        bridge.cross_beam_EI * N * mm**2,
        6,
        np.multiply(bridge.supports, mm),
    )
    one = bridge.solve(loads_on(bridge), x, method=method)
    other = scaled.solve(loads_on(scaled, mm, N), x * mm, method=method)
    units = mm, 1, N * mm, N * mm, N, N * mm**2, N, N * mm, N * mm
    for name, unit in zip(QUANTITIES, units, strict=True):
        assert error(getattr(other, name) / unit, getattr(one, name)) < 1e-9, name


def test_girders_follow_the_order_of_the_offsets():
    reverse = {
        name: getattr(MIXED, name)[::-1] for name in ("offsets", "EI", "GJ", "ECw")
    }
    one, other = (
        b.solve(loads_on(MIXED), [5, 20]) for b in (MIXED, replace(MIXED, **reverse))
    )
    assert np.array_equal(other.moment[::-1], one.moment)
    assert np.array_equal(other.reactions[:, ::-1], one.reactions)
    assert np.array_equal(
        other.cross_beam_moments[:, ::-1, ::-1], one.cross_beam_moments
    )


@pytest.mark.parametrize("start, end", [(4, 21), (13, 13 + 1e-9)])
def test_a_line_load_is_the_integral_of_point_loads_along_its_own_arc(start, end):
    bridge = replace(MIXED, ECw=[0.05, 0, 3], supports=[20])
    x = [5, 12, 14.5, 30]
    cuts = np.unique(np.clip([*range(37), *x], start, end))
    nodes, weights = np.polynomial.legendre.leggauss(10)
    halves = np.diff(cuts)[:, None] / 2
    at, weights = cuts[:-1, None] + halves * (1 + nodes), halves * weights * (
        1 + 4 / 40
    )
    result = bridge.solve([LineLoad(1, 4, start, end)], x)
    for name in QUANTITIES:
        integral = (bridge.influence(name, x, at, 4) * weights).sum(axis=(-2, -1))
        assert error(getattr(result, name), integral) < 1e-10, name


@pytest.mark.parametrize(
    "method, terms", [("discrete", None), ("smeared", 9), ("klemp", None)]
)
@pytest.mark.parametrize("stations", [1, 40])
def test_influence_is_solve_for_a_unit_force(method, terms, stations):
    options = {"method": method, "terms": terms, "side": "right"}
    x, offsets = np.linspace(6, 36, stations), np.linspace(-4, 4, 7)
    load_x = np.array([[0, 6], [12, 30]]) + (method != "klemp") * np.array([0, 1.3])
    for i, j, k in (0, 0, 1), (0, 1, 6), (1, 0, 0), (1, 1, 3):
        result = RIGID.solve([PointLoad(1, load_x[i, j], offsets[k])], x, **options)
        for name in QUANTITIES:
            surface = RIGID.influence(name, x, load_x, offsets, **options)
            assert surface.shape == (*getattr(result, name).shape, 2, 2, 7)
            assert error(surface[..., i, j, k], getattr(result, name)) < 1e-10, name


def test_a_surface_of_many_tiles_is_its_own_transpose():
    x = np.linspace(0, 36, 2100)
    surface = RIGID.influence("deflection", x, x[::7], 3)[0]
    assert error(surface, RIGID.influence("deflection", x[::7], x, 3)[0].T) < 1e-11
