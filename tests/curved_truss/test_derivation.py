"""The solver follows its equations, and those agree with one another."""

import numpy as np
import pytest
import sympy as sp

from curvegen.catalogue import load
from curvegen.derivations.curved_truss import symbols
from curvegen.derivations.curved_truss.linear import written_out
from curvegen.derivations.curved_truss.members import (
    PANEL_BARS,
    force_on,
    tension,
    tension_next,
)
from curvegen.derive import is_zero
from curvegen.generated import curved_truss
from tests.altering import module_of, with_rhs


def test_a_changed_joint_equation_changes_the_solver():
    """Have the inner truss put only half of its moment on the sway frame."""
    altered = with_rhs(
        load("curved_truss"), "inner moments about the tangent", lambda rhs: rhs / 2
    )
    module = module_of(altered)
    truss = module.Truss.sector(15, 2, 2, 8, 2, kind="D")
    changed = truss.influence("moment")
    original = curved_truss.Truss.sector(15, 2, 2, 8, 2, kind="D").influence("moment")
    assert np.abs(changed - original).max() > 0.1
    # The recurrence behind the series has followed the equation as well.
    assert truss.influence("moment", method="series") == pytest.approx(changed)


def test_the_plates_balance_every_pin_joint():
    """Eq. 1-8 and five joint equations imply all twelve, for any station."""
    station = load("curved_truss").derive().extras["station"]
    s = symbols
    ahead = dict(zip(s.start, s.after, strict=True))
    for own, following in ((s.lam, s.lam_next), (s.h, s.h_next), (s.h_start, s.h)):
        ahead |= zip(own, following, strict=True)
    # The next cross line is as long as parallel chords make it, whatever its skew.
    skew = sp.Symbol("skew")
    ahead |= {s.psi_1: skew, s.b: s.b * sp.cos(s.psi_2) / sp.cos(skew)}
    in_next_panel = written_out(station.panel | station.panel_bars)
    following = {
        tension_next[bar]: in_next_panel[tension[bar]].xreplace(ahead)
        for bar in PANEL_BARS
    }
    values = written_out(
        station.crossing | station.panel_bars | following | station.station_bars
    )
    reach = s.b * sp.sin(s.psi_2) + ahead[s.b] * sp.sin(skew)
    closed = {s.lam_next[s.OUTER]: s.lam_next[s.INNER] + reach}
    for side in s.SIDES:
        for level in s.LEVELS:
            assert is_zero(force_on(side, level).xreplace(values).xreplace(closed))
