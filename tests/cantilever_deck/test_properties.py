"""What must hold for every deck, and what is refused."""

import numpy as np
import pytest
from pytest import approx

from curvegen.generated.cantilever_deck import Deck, PointLoad, beam_on_springs
from tests.checks import assert_close

DECK = Deck(3, 2, 139_600, 2_580, 0.3)
FIELDS = ("deflection", "slope", "moment", "shear")
RIB_FIELDS = (*FIELDS, "longitudinal_moment")


@pytest.fixture(params=range(5))
def case(request):
    """A deck, and a force somewhere on it."""
    random = np.random.default_rng(request.param)
    overhang, spacing = random.uniform(1, 4, 2)
    deck = Deck(overhang, spacing, 1e4, 10.0 ** (request.param + 1), 0.3)
    return deck, PointLoad(7, random.uniform(0.1, overhang), random.uniform(-5, 5))


def test_the_roots_of_the_cross_ribs_balance_a_force(case):
    deck, load = case
    ribs = np.arange(-200, 201)
    roots = deck.solve([load], 0, ribs)
    assert roots.shear.sum() == approx(load.force, rel=1e-10)
    assert roots.moment.sum() == approx(-load.force * load.x, rel=1e-10)
    assert roots.shear @ ribs * deck.rib_spacing == approx(
        load.force * load.y, rel=1e-9
    )


def test_deflections_are_reciprocal(case):
    deck, load = case
    there = deck.solve_longitudinal([load], 0.9, 0.7).deflection
    back = deck.solve_longitudinal([PointLoad(7, 0.9, 0.7)], load.x, load.y).deflection
    assert there == approx(back, rel=1e-10)


def test_a_mirrored_force_gives_mirrored_results(case):
    deck, load = case
    y = np.arange(-12, 13) * deck.rib_spacing / 4
    ours = deck.solve_longitudinal([load], load.x, y)
    mirrored = [PointLoad(7, load.x, -load.y)]
    theirs = deck.solve_longitudinal(mirrored, load.x, -y, side="right")
    for field, sign in zip((*FIELDS, "local_moment"), (1, -1, 1, -1, 1), strict=True):
        assert_close(getattr(ours, field), sign * getattr(theirs, field))


@pytest.mark.parametrize("terms", [None, 3])
def test_solutions_are_sums_of_influence_ordinates(case, terms):
    deck, load = case
    loads, x = [load, PointLoad(-2, 1, deck.rib_spacing)], np.linspace(
        0, deck.overhang, 7
    )
    ribs = deck.solve(loads, x, terms=terms)
    for field in RIB_FIELDS:
        parts = [
            e.force * deck.influence(field, x, e.x, e.y, terms=terms) for e in loads
        ]
        assert_close(getattr(ribs, field), sum(parts))
    along = deck.solve_longitudinal(loads, x, 0.4, terms=terms)
    for field in FIELDS:
        parts = [
            e.force * deck.influence_longitudinal(field, x, 0.4, e.x, e.y, terms=terms)
            for e in loads
        ]
        assert_close(getattr(along, field), sum(parts))


def test_integers_in_newtons_and_millimetres_give_the_scaled_answer():
    def solved(m, kN):
        deck = Deck(3 * m, 2 * m, 30_000 * kN * m**2, 500 * kN * m**2, 1 * m)
        return deck.solve([PointLoad(9 * kN, 2 * m, 1 * m)], np.arange(4) * m)

    coarse, fine = solved(1.0, 1.0), solved(np.int64(1000), np.int64(1000))
    for field, scale in zip(RIB_FIELDS, (1e3, 1, 1e6, 1e3, 1e3), strict=True):
        assert_close(getattr(fine, field), scale * getattr(coarse, field))


def test_tiles_join_into_one_surface():
    x, y = np.linspace(0, 3, 101), np.linspace(-40, 40, 1201)
    surface = DECK.influence("shear", x[::20], x, y)
    assert_close(
        surface[:, ::10, ::50], DECK.influence("shear", x[::20], x[::10], y[::50])
    )
    loads = [PointLoad(np.cos(at), 2, at) for at in y]
    ordinates = DECK.influence_longitudinal("moment", x, y[600], 2, y) @ np.cos(y)
    assert_close(DECK.solve_longitudinal(loads, x, y[600]).moment, ordinates, 1e-9)


def test_without_longitudinal_ribs_a_cross_rib_is_a_cantilever():
    result = Deck(3, 2, 9, 0, 0.3).solve([PointLoad(1, 3)], [0, 3], [[0], [1]])
    assert result.deflection == approx(np.array([[0, 1], [0, 0]]), abs=1e-15)
    assert result.moment.tolist() == [[-3, 0], [0, 0]]
    assert not result.longitudinal_moment.any()


def test_a_far_force_has_no_effect_and_a_far_rib_is_like_any_other():
    near, far = (DECK.solve([PointLoad(1, 3, 2 * k + 1)], 0, k) for k in (0, 10**5))
    assert far.moment == approx(near.moment, rel=1e-12)
    assert DECK.influence("moment", 0, 3, 2e5) == 0


def test_the_side_of_a_jump():
    before, after = (
        DECK.solve([PointLoad(100, 0.1 * 3)], [0, 0.3, 3], side=side).shear
        for side in ("left", "right")
    )
    assert before - after == approx([0, 100, 0], abs=1e-12)
    assert DECK.influence("shear", 3, 3 + 4e-16, side="right") == approx(1)
    deck = Deck(3, 0.1, 1e5, 1, 0.3)
    left, right = (
        deck.solve_longitudinal(
            [PointLoad(1, 3, 0.3)], 3, [0.3 - 1e-9, 0.3, 0.3 + 1e-9], side=side
        ).shear
        for side in ("left", "right")
    )
    assert (left[1], right[1]) == approx((left[0], right[2])) and left[1] == approx(
        -right[1]
    )


def test_a_force_at_the_root_goes_wholly_into_the_support():
    loads, x = [PointLoad(1, 0, 0.7)], np.linspace(0, 3, 5)
    assert not any(getattr(DECK.solve(loads, x), field).any() for field in RIB_FIELDS)
    assert not DECK.solve_longitudinal(loads, x, 0.7).local_moment.any()


def test_each_force_bends_the_one_rib_that_it_stands_on():
    ribs = 0.15 + 0.3 * np.arange(10)
    for u in (0.05, 0.3, 1.0, 3):
        local = DECK.solve_longitudinal([PointLoad(1, u, 1)], ribs, 1).local_moment
        assert np.count_nonzero(local) == 1


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_fields_have_the_shape_of_their_places(shape):
    x = np.ones(shape, dtype=int)
    results = [(DECK.solve([], x), RIB_FIELDS)]
    results += [
        (DECK.solve_longitudinal([PointLoad(1, 1)], 1, x), (*FIELDS, "local_moment"))
    ]
    for values in (getattr(result, f) for result, fields in results for f in fields):
        assert isinstance(values, np.ndarray) and values.dtype == np.float64
        assert values.shape == shape
    assert DECK.influence("shear", x, [1, 2], x).shape == (*shape, 2, *shape)


@pytest.mark.parametrize("z", [0, 1e-300, 1e-12, 1 / 24, 1, 1e6])
def test_the_springs_balance_the_force(z):
    reactions, moments = beam_on_springs(z, np.arange(-2000, 2001))
    assert reactions.sum() == approx(1, abs=1e-13)
    assert moments[2000] == approx(
        reactions[2001:] @ np.arange(1, 2001), rel=1e-11, abs=0
    )


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Deck(0, 2, 1, 1, 1), "overhang must be positive"),
        (lambda: Deck(3, 2, -1, 1, 1), "EI must be positive"),
        (lambda: Deck(3, 2, 1, -1, 1), "longitudinal_EI must not be negative"),
        (lambda: Deck(3, np.nan, 1, 1, 1), "rib_spacing must be finite"),
        (lambda: Deck(3, 2, 1, 1e12, 1), "longitudinal_EI is too large"),
        (lambda: DECK.solve([PointLoad(1, 4)], 0), "load's x is off the structure"),
        (lambda: DECK.solve([PointLoad(1, 1, 1e9)], 0), "load's y must be within"),
        (lambda: DECK.solve([(1, 1)], 0), "loads holds .* not a load"),
        (lambda: DECK.solve([], -1), "x is off the structure"),
        (lambda: DECK.solve([], 0, 0.5), "rib must be a whole number"),
        (lambda: DECK.solve([], 0, terms=0), "terms must be a whole number"),
        (lambda: DECK.solve([], 0, terms=10**9), "terms must be a whole number"),
        (lambda: DECK.solve([], 0, side="up"), "side must be one of"),
        (
            lambda: DECK.solve_longitudinal([], [0, 1], [0, 1, 2]),
            r"do not broadcast together: x \(.*, y \(",
        ),
        (lambda: DECK.influence("twist", 0, 0), "quantity must be one of"),
        (lambda: DECK.influence("shear", 0, 4), "load_x is off the structure"),
        (lambda: DECK.influence("shear", *np.ones((3, 1000))), "limit"),
        (
            lambda: DECK.influence_longitudinal("shear", 0, [0, 1], 0),
            "y must be one number",
        ),
        (lambda: beam_on_springs(-1, 0), "z must not be negative"),
        (lambda: beam_on_springs(1, 0.5), "k must be a whole number"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()
