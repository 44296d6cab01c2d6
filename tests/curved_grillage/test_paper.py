"""The paper's two examples and its claims. Its result figures are lost from the scan, so
the values are independent recomputations, for a unit force mid-span on the outer girder.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from curvegen.generated.curved_grillage import PointLoad
from tests.curved_grillage.bridges import EXAMPLE_1, EXAMPLE_2

SMEARED, TEN_TERMS = {"method": "smeared"}, {"method": "smeared", "terms": 10}


def midspan(bridge, **options):
    return bridge.solve([PointLoad(1, 1500, bridge.offsets[0])], 1500, **options)


@pytest.mark.parametrize(
    "bridge, options, moments",
    [
        (EXAMPLE_1, TEN_TERMS, [728.244, 326.718, -12.646, -243.547]),
        (EXAMPLE_1, SMEARED, [751.693, 338.680, -10.598, -248.434]),
        (EXAMPLE_1, {}, [752.664, 338.914, -10.992, -249.245]),
        (EXAMPLE_2, TEN_TERMS, [650.496, 137.127]),
        (EXAMPLE_2, SMEARED, [682.607, 137.134]),
        (EXAMPLE_2, {}, [679.810, 139.931]),
    ],
)
def test_girder_moments(bridge, options, moments):
    assert midspan(bridge, **options).moment == approx(moments, abs=5e-4)


@pytest.mark.parametrize(
    "bridge, smeared, discrete, end_moments",
    [
        (EXAMPLE_1, 209.468, 209.734, [-36.270, -93.712]),
        (EXAMPLE_2, 122.042, 122.219, [12.575, -38.009]),
    ],
)
def test_deflection_and_middle_cross_beam(bridge, smeared, discrete, end_moments):
    assert midspan(bridge, **SMEARED).deflection[0] == approx(smeared, abs=5e-4)
    assert midspan(bridge).deflection[0] == approx(discrete, abs=5e-4)
    middle = bridge.panels // 2 - 1
    assert midspan(bridge).cross_beam_moments[middle, 0] == approx(
        end_moments, abs=6e-4
    )
    of_series = midspan(bridge, **SMEARED).cross_beam_moments[middle, 0]
    assert of_series == approx(end_moments, rel=0.011)


@pytest.mark.parametrize("bridge", [EXAMPLE_1, EXAMPLE_2])
@pytest.mark.parametrize("method", ["discrete", "smeared", "klemp"])
def test_the_moments_add_up_to_that_of_one_beam(bridge, method):
    whole = (5000 + bridge.offsets[0]) / 2 * math.tan(0.3)
    assert midspan(bridge, method=method).moment.sum() == approx(whole, rel=1e-7)


def test_ten_terms_are_four_percent_low_in_the_sum_but_not_in_each_girder():
    def shortfall(bridge, part):
        ten, converged = (midspan(bridge, **o).moment for o in (TEN_TERMS, SMEARED))
        return 100 * (1 - ten[part].sum() / converged[part].sum())

    assert shortfall(EXAMPLE_1, slice(None)) == approx(3.92, abs=0.005)
    assert shortfall(EXAMPLE_1, 0) == approx(3.1, abs=0.05)
    assert shortfall(EXAMPLE_2, 0) == approx(4.7, abs=0.05)


def test_cross_beams_of_a_tenth_matter_far_more_than_1e_4_in_the_results():
    elastic = replace(EXAMPLE_1, cross_beam_EI=EXAMPLE_1.EI[0] / 10)

    def rise(**options):
        first, second = (midspan(b, **options).moment[0] for b in (elastic, EXAMPLE_1))
        return 100 * (first / second - 1)

    assert rise(method="smeared", terms=1) == approx(1.2, abs=0.05)
    assert rise() == approx(5.2, abs=0.05)
    assert midspan(elastic).moment[0] == approx(791.71, abs=0.005)


def test_very_stiff_smeared_cross_beams_are_not_rigid():
    stiff = replace(EXAMPLE_1, cross_beam_EI=6e9)
    assert midspan(stiff, **SMEARED).moment[0] == approx(754.74, abs=0.005)


@pytest.mark.parametrize("bridge, percent", [(EXAMPLE_1, 0.004), (EXAMPLE_2, -0.15)])
def test_klemps_method_is_near_but_not_exact(bridge, percent):
    ratio = midspan(bridge, method="klemp").moment[0] / midspan(bridge).moment[0]
    assert 100 * (ratio - 1) == approx(percent, rel=0.05)


def test_plain_sums_converge_as_one_over_the_number_of_terms():
    sums = [
        midspan(EXAMPLE_1, method="smeared", terms=n).moment[0] for n in (100, 1000)
    ]
    low = 1 - np.array(sums) / midspan(EXAMPLE_1, **SMEARED).moment[0]
    assert low == approx([0.0031, 0.00031], rel=0.02)
