"""The paper's example, and values published elsewhere."""

import numpy as np
import pytest
from pytest import approx

from curvegen.generated.haunched_beam import Beam, Haunch, LineLoad, PointLoad, Span

FIXED = ("fixed", "fixed")


def example(law, shape="straight"):
    """Spans of 20 + 45 + 20 with n = 0.2 and ν = 0.4, haunched at both piers."""
    side, middle = (Haunch(0.4 * span, 0.2 ** (-1 / 3), shape) for span in (20, 45))
    spans = [Span(20, 1, right=side), Span(45, 1, middle, middle), Span(20, 1, side)]
    return Beam(spans, law=law)


def test_the_example_has_the_printed_coefficients():
    first, middle, last = (
        span.coefficients("paper") for span in example("paper").spans
    )
    assert (first.alpha, last.gamma) == approx((0.980, 0.980), abs=5e-4)
    assert (first.phi_right, last.phi_left) == approx((0.0950, 0.0950), abs=1e-4)
    assert 0.125 - first.phi_left == approx(0.008, abs=5e-4)
    assert middle == approx((0.511, 0.698, 0.511, 0.087, 0.087), abs=5e-4)


@pytest.mark.parametrize(
    "law, shape, moment",
    [
        ("paper", "straight", -176.5464),
        ("exact", "straight", -174.8320),
        ("paper", "parabolic", -168.3728),
        ("exact", "parabolic", -170.6301),
        ("paper", "cubic", -166.6098),
        ("exact", "cubic", -166.6782),
    ],
)
def test_the_pier_moment_of_the_example(law, shape, moment):
    found = example(law, shape).solve([LineLoad(1)], 20).support_moments
    assert found == approx([0, moment, moment, 0], abs=5e-5)


def test_two_slips_lead_to_the_printed_pier_moment():
    side, middle, _ = (span.coefficients("paper") for span in example("paper").spans)

    def pier_moment(flexibility, load_sum):
        return (
            -2
            * load_sum
            / (2 * (20 * flexibility + 45 * middle.alpha) + 45 * middle.beta)
        )

    side_load, middle_load = side.phi_right * 20**3, middle.phi_left * 45**3
    assert pier_moment(side.gamma, side_load + middle_load) == approx(
        -176.546, abs=5e-4
    )
    # The plain end's flexibility in place of the haunched end's, and 76 for 760.
    assert pier_moment(side.alpha, side_load / 10 + middle_load) == approx(
        -138, abs=0.5
    )


@pytest.mark.parametrize(
    "law, moments",
    [("paper", [-4.400718, -2.085141]), ("exact", [-4.356210, -2.068304])],
)
def test_a_force_on_a_haunch_of_the_example(law, moments):
    assert example(law).influence("moment", [20, 65], 29) == approx(moments, abs=5e-7)


def test_table_1_is_interpolated_linearly_and_holds_to_its_ends():
    def factor(n, shape):
        haunch = Haunch(0.5, n ** (-1 / 3), shape)
        gamma = Span(1, 1, haunch).coefficients("paper").gamma
        return np.cbrt((1 - gamma) / (0.25 * (1 - n))) / 0.5  # From eq. 11.

    assert [factor(n, "parabolic") for n in (0.15, 0.475, 0.5)] == approx(
        [0.94, 0.815, 0.8]
    )
    assert [factor(n, "cubic") for n in (0.15, 0.21, 0.5)] == approx([0.8, 0.754, 0.64])


def test_the_frame_constants_of_the_portland_cement_association():
    haunch = Haunch(0.2, 2, "parabolic")
    beam = Beam([Span(1, 1, haunch, haunch)], FIXED)
    # The table prints 0.0956, one unit high: ∫λM⁰ dx / ∫λ dx is 0.09554714.
    assert beam.solve([LineLoad(1)], 0).moment == approx(-0.09554714, abs=5e-9)
    hogging = -beam.influence("support_moments", None, [0.3, 0.5])
    assert hogging.ravel() == approx([0.1844, 0.1459, 0.0584, 0.1459], abs=5e-5)


def test_mccormacs_beam_from_the_staad_verification_manual():
    """The manual prints 98.2 and 217.2 by hand, and 96.93 and 220.42 by STAAD."""
    beam = Beam([Span(20, 1, right=Haunch(8, 2))], FIXED)
    assert beam.solve([LineLoad(4)], [0, 20]).moment == approx(
        [-97.084, -220.180], abs=5e-4
    )


def test_three_equal_spans_from_the_standard_tables():
    result = Beam([Span(1, 1)] * 3).solve([PointLoad(1, 0.5)], 0)
    assert result.reactions == approx([0.400, 0.725, -0.150, 0.025], abs=1e-14)
    assert result.support_moments == approx([0, -0.100, 0.025, 0], abs=1e-14)
