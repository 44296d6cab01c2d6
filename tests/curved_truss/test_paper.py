"""The solver against the numbers that Murakami & Aida print (Tables 1 to 3)."""

import math

import numpy as np
import pytest

from curvegen.generated.curved_truss import NodeLoad, Truss
from tests.curved_truss.joints import SpaceTruss, arc_plan

DIRECTIONS = ("vertical", "radial", "tangential")

# The columns are exact and approximate, under P, W and T. Zero rows are left out.
TABLE_1 = {
    "R_A": (-0.8702, -0.8698, -1.0537, -1.0535, -0.00330, -0.00304),
    "R_B'": (0.9249, 0.9230, 0.5328, 0.5295, 0.1802, 0.1799),
    "M_2": (-1.3560, -1.3556, -1.8572, -1.8540, -0.0460, -0.0456),
    "M_3": (-2.1823, -2.1814, -3.4812, -3.4757, -0.1708, -0.1700),
    "M_4": (-2.3427, -2.3415, -2.9029, -2.8964, -0.2788, -0.2778),
    "M_5": (-2.0156, -2.0139, -2.1927, -2.1862, -0.2748, -0.2738),
    "M_6": (-1.3877, -1.3858, -1.4231, -1.4178, -0.1991, -0.1982),
    "M_7": (-0.6511, -0.6500, -0.6677, -0.6647, -0.0934, -0.0930),
    "M_1'": (2.8809, 2.8815, 1.9490, 1.9453, 0.2951, 0.2954),
    "M_2'": (5.3261, 5.3260, 3.6031, 3.5968, 0.5455, 0.5459),
    "M_3'": (7.1708, 7.1701, 4.9929, 4.9850, -0.7066, -0.7069),
    "M_4'": (5.9939, 5.9930, 3.8865, 3.8788, 1.2979, 1.2958),
    "M_5'": (4.2643, 4.2631, 2.6305, 2.6242, 0.8107, 0.8092),
    "M_6'": (2.1937, 2.1927, 1.3072, 1.3035, 0.4223, 0.4214),
}
TABLE_2 = {
    "R_A": (0.4933, 0.4933, -0.5811, -0.5811, -0.0916, -0.0915),
    "R_A'": (-0.0266, -0.0266, 0.5185, 0.5185, -0.0695, -0.0695),
    "M_1": (1.9731, 1.9731, -2.3245, -2.3245, -0.3662, -0.3658),
    "M_2": (4.2106, 4.2107, -4.6424, -4.6424, -0.8302, -0.8292),
    "M_3": (6.9718, 6.9719, -6.9474, -6.9474, -1.4875, -1.4861),
    "M_4": (10.1271, 10.1279, -9.5815, -9.5815, -2.2386, -2.2382),
    "M_5": (7.4601, 7.4607, -6.4289, -6.4290, 2.7742, 2.7740),
    "M_6": (3.9444, 3.9447, -3.2269, -3.2270, 1.0938, 1.0937),
    "M_1'": (-0.1216, -0.1216, 2.3702, 2.3702, -0.3176, -0.3176),
    "M_2'": (-0.5454, -0.5455, 4.7329, 4.7329, -0.5235, -0.5235),
    "M_3'": (-1.5676, -1.5677, 7.0809, 7.0809, -0.5084, -0.5085),
    "M_4'": (-2.4621, -2.4624, 9.1356, 9.1356, -0.4952, -0.4955),
    "M_5'": (-2.2616, -2.2618, 6.1265, 6.1265, -0.5145, -0.5146),
    "M_6'": (-1.3184, -1.3185, 3.0742, 3.0742, -0.3130, -0.3131),
}
# By table: the truss, the loaded joint, the terms taken, and each column's agreement.
EXAMPLES = {
    1: (Truss.sector(15, 2, 2, 8, 2, kind="D"), (3, "outer"), (6, 6, 7), TABLE_1),
    2: (Truss.s_curve(28, 4, 4, 7, 3, 5), (4, "inner"), (3, 3, 3), TABLE_2),
}
AGREEMENT = {
    1: (0.0073, 0.0090, 0.0069, 0.0010, 0.0011, 0.0007),
    2: (0.0009, 0.0003, 0.0006, 0.0006, 0.0001, 0.0013),
}
# The right value of each misprint, by (table, column, row).
LOST_SIGNS = {
    (1, 4, "M_1'"): -0.2954,
    (1, 5, "M_1'"): -0.2954,
    (1, 4, "M_2'"): -0.5462,
    (1, 5, "M_2'"): -0.5461,
}
# Under T, the row after the loaded node holds the moment just past that node.
WRONG_NODES = {
    (1, 4, "M_4'"): 1.1167,
    (1, 5, "M_4'"): 1.1169,
    (2, 4, "M_5"): 2.0603,
    (2, 5, "M_5"): 2.0603,
}
WRONG_DIGITS = {(1, 2, "R_A"): -1.0569, (1, 3, "R_A"): -1.0564}
MISPRINTS = LOST_SIGNS | WRONG_NODES | WRONG_DIGITS


def column_of(table, column):
    truss, joint, terms, _ = EXAMPLES[table]
    load = NodeLoad(*joint, **{DIRECTIONS[column // 2]: 1})
    options = {"method": "series", "terms": terms[column // 2]} if column % 2 else {}
    return truss.solve([load], **options)


def value_of(result, row):
    side = int(row.endswith("'"))
    if row.startswith("R"):
        return result.reactions["AB".index(row[2]), side]
    return result.moment[side, int(row[2])]


@pytest.mark.parametrize("column", range(6))
@pytest.mark.parametrize("table", [1, 2])
def test_the_printed_columns(table, column):
    result = column_of(table, column)
    for row, printed in EXAMPLES[table][3].items():
        if (table, column, row) not in MISPRINTS:
            difference = round(abs(value_of(result, row) - printed[column]), 4)
            assert difference <= AGREEMENT[table][column], row


@pytest.mark.parametrize("table, column, row", MISPRINTS)
def test_the_misprints(table, column, row):
    result, printed = column_of(table, column), EXAMPLES[table][3][row][column]
    right = value_of(result, row)
    assert right == pytest.approx(MISPRINTS[table, column, row], abs=5e-5)
    assert abs(printed - right) > 0.002
    # 1.2958 is also 0.0018 short of the row above it plus the jump, h T / cos(φ/2).
    agreement = 0.0013 if printed == 1.2958 else AGREEMENT[table][column]
    node, side = EXAMPLES[table][1]
    past_the_load = result.moment_after[int(side == "outer"), node]
    for misprints, meant in ((LOST_SIGNS, -right), (WRONG_NODES, past_the_load)):
        if (table, column, row) in misprints:
            assert round(abs(meant - printed), 4) <= agreement


@pytest.mark.parametrize(
    "radius, kind, outer_panel, degrees",
    [
        (100, "A", 24.0, 91 + 49 / 60 + 36 / 3600),
        (150, "D", 22.67, 61 + 12 / 60 + 16 / 3600),
    ],
)
def test_the_brass_models_of_table_3(radius, kind, outer_panel, degrees):
    truss = Truss.sector(radius, 20, 20, 8, 20, kind=kind)
    ends = (truss.joints[joint] for joint in truss.members["L'2"])
    assert math.dist(*ends) == pytest.approx(outer_panel, abs=0.005)
    # The printed angles are up to 23" a panel off what the printed lengths give.
    assert math.degrees(truss.kinks[0]) == pytest.approx(degrees / 8, abs=23 / 3600)

    space = SpaceTruss(arc_plan(radius, 20, 20, 8), 20, kind=kind)
    for node in range(1, 8):
        for load in (
            NodeLoad(node, "inner", vertical=10, level="lower"),
            NodeLoad(node, "outer", vertical=10, level="lower"),
            NodeLoad(node, "outer", radial=10),
            NodeLoad(node, "inner", tangential=10),
            NodeLoad(node, "outer", tangential=10),
        ):
            forces = space.solve([load])[0]
            assert truss.solve([load]).forces == pytest.approx(forces, abs=1e-9)


def test_the_series_of_table_1_converges_geometrically():
    truss, joint, _, _ = EXAMPLES[1]
    loads = [NodeLoad(*joint, vertical=1)]
    exact = truss.solve(loads).moment
    errors = [
        np.abs(truss.solve(loads, method="series", terms=terms).moment - exact).max()
        for terms in (6, 16, 18)
    ]
    assert errors[0] == pytest.approx(0.0030, abs=5e-5)
    assert 0.281**2 < errors[2] / errors[1] < 0.34**2


def chord(radius, degrees_a_panel):
    return 2 * radius * math.sin(math.radians(degrees_a_panel) / 2)


@pytest.mark.parametrize(
    "truss_of, limit",
    [
        (lambda angle: Truss.sector(15, 2, chord(15, angle / 8), 8, 2, kind="D"), 99.4),
        (
            lambda angle: Truss.sector(50, 3, chord(50, angle / 10), 10, 2, kind="D"),
            79.6,
        ),
        (lambda angle: Truss.s_curve(28, 4, chord(28, angle / 4), 7, 3, 5), 171.8),
    ],
)
def test_a_series_that_diverges_says_so(truss_of, limit):
    loads = [NodeLoad(3, "outer", 1, 1, 1)]
    truss = truss_of(limit - 0.1)
    summed = truss.solve(loads, method="series").moment
    assert summed == pytest.approx(truss.solve(loads).moment, abs=1e-8)
    for terms in (None, 3):
        with pytest.raises(ValueError, match="series diverges"):
            truss_of(limit + 0.1).solve(loads, method="series", terms=terms)


@pytest.mark.parametrize("kind", "BCDE")
def test_the_series_cannot_build_on_a_half_circle(kind):
    truss = Truss.sector(15, 2, chord(15, 180 / 8), 8, 2, kind=kind)
    with pytest.raises(ValueError, match="series diverges"):
        truss.influence("moment", method="series")
