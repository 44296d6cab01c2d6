"""From the equations of bending to the continuous beam with haunches."""

from curvegen.derive import Derivation, Worksheet

from .accuracy import LARGEST_DEPTH_RATIO, quadrature_accuracy
from .equations import EQUATIONS
from .haunches import APPROXIMATED, SHAPES, derive_closed_forms, derive_laws, table_1
from .influence import emit_influence
from .integrals import POWERS, J
from .span import FIELDS, solve_span
from .three_moment import derive_coefficients, derive_three_moment_equation


def steps(sheet: Worksheet) -> None:
    span = solve_span(sheet)
    right_sides = derive_three_moment_equation(sheet)
    coefficients = derive_coefficients(sheet, span)
    of_force = {end: coefficients.of_force(side) for end, side in right_sides.items()}
    emit_influence(sheet, span.force, of_force)
    laws = derive_laws(sheet)
    for kind in APPROXIMATED:
        derive_closed_forms(sheet, coefficients, laws, kind)

    sheet.require(quadrature_accuracy(laws, coefficients, span.force))
    sheet.extras.update(
        fields=tuple(FIELDS),
        bending_fields=tuple(
            name for name in FIELDS if sheet.results[name].expression.has(*J)
        ),
        plain_means=[float(laws["plain"] / (k + 1)) for k in POWERS],
        shapes=SHAPES,
        largest_depth_ratio=LARGEST_DEPTH_RATIO,
        table_1=table_1(sheet),
    )


derivation = Derivation(
    name="haunched_beam",
    title="Continuous beam with haunches",
    source="Yokomichi & Kurosaki, 変断面連続桁の解法について "
    "(On the analysis of continuous beams of variable section)",
    equations=EQUATIONS,
    steps=steps,
    template="haunched_beam.py.jinja",
    strict=True,
)
