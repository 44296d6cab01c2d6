"""Bridges that several test modules share."""

import math

from curvegen.generated.curved_grillage import Grillage

FIELDS = ("deflection", "twist", "moment", "torque", "shear", "bimoment")
QUANTITIES = (*FIELDS, "reactions", "reaction_torques", "cross_beam_moments")

# The paper's examples, in cm and with E = 1. It gives no G; this ratio is steel's.
G = 0.81 / 2.1
EXAMPLE_1 = Grillage(
    span=3000,
    radius=5000,
    offsets=[375, 125, -125, -375],
    EI=[4.6141e6, 3.8495e6, 2.9659e6, 2.1422e6],
    GJ=[G * each for each in (645.70, 618.62, 481.45, 326.67)],
    ECw=[9.0182e8, 7.1438e8, 5.0123e8, 3.4504e8],
    cross_beam_EI=math.inf,
    panels=12,
)
EXAMPLE_2 = Grillage(
    3000,
    5000,
    [300, -300],
    [5.6804e6, 3.9532e6],
    [G * 3.0986e6, G * 1.9099e6],
    0,
    1e6,
    6,
)

# Unevenly spaced, with each kind of torsion: mixed, St Venant alone, warping alone.
MIXED = Grillage(36, 40, [3, 0.5, -2.5], [9, 7, 5], [0.4, 1.5, 0], [2, 0, 3], 0.8, 6)
