"""The curved grillage of Kuranishi (1961): from its equations to its solver."""

from curvegen.derive import Derivation, Worksheet

from . import cross_beams, girder, harmonics, series, statics
from .accuracy import discrete_accuracy
from .equations import CROSS_BEAM, GIRDER


def steps(sheet: Worksheet) -> None:
    # The paper, in its own order.
    statics.load_coefficients(sheet)
    statics.section_forces(sheet)
    harmonics.differential_equations(sheet)
    stiffness = harmonics.girder_harmonic(sheet)
    harmonics.elastic_cross_beams(sheet)
    harmonics.rigid_cross_beams(sheet)

    # The same equations along the reference axis, in forms that suit float64.
    system = girder.second_order_system(sheet)
    girder.emit_segment(sheet, system)
    bay = cross_beams.emit_cross_beam(sheet)
    series.emit_harmonic(sheet, system, stiffness)
    series.emit_load_coefficients(sheet)
    series.emit_tail(sheet)

    sheet.extras["girder_fields"] = tuple(girder.REPORTED)
    sheet.require(discrete_accuracy(system, bay))


derivation = Derivation(
    name="curved_grillage",
    title="Curved grillage of main girders and cross beams",
    source='S. Kuranishi (1961), "Analysis of the curved bridge with multiple main '
    'plate girders"',
    equations=[*GIRDER, *CROSS_BEAM],
    steps=steps,
    template="curved_grillage.py.jinja",
    strict=True,
)
