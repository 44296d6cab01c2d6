"""One main girder as a second-order system along the reference axis.

With the state Y = (u, θ, B, M), the equations become Y'' = A·Y − G·(w, m_T). A is
triangular, and its diagonal holds 0, −c² and k², the square of the rate at which
warping decays. The solver evaluates hyperbolic functions of A between cross beams.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Equation, Routine, Worksheet
from curvegen.derive.algebra import each_factored, left_divided
from curvegen.derive.operators import D, operator_matrix

from . import equations as eq

STATE = [eq.u, eq.theta, eq.B, eq.M]
# The solver's fields. On forks, the first four go as sines and the others as cosines.
REPORTED = {
    "deflection": eq.u,
    "twist": eq.beta,
    "moment": eq.M,
    "bimoment": eq.B,
    "shear": eq.Q,
    "torque": eq.T,
}
_OTHERS = [each for each in eq.FIELDS if each not in STATE]
_SECOND_ORDER = ["vertical forces", "moments about the tangent", "bending", "warping"]
_WARPING = STATE.index(eq.B)


def girder_equations(sheet: Worksheet) -> list[Equation]:
    return sheet.current(eq.GIRDER)


def _along_axis(equations: Sequence[Equation]) -> tuple[sp.Matrix, sp.Matrix]:
    """The operators on the fields and on the loads, with D = d/dx and loads per x."""
    operators = operator_matrix(equations, STATE + _OTHERS + eq.LOADS, eq.phi)
    operators = operators.xreplace({D: D / eq.c, eq.R: eq.stretch / eq.c})
    return operators[:, :-2], operators[:, -2:] / eq.c


def _coefficient(matrix: sp.Matrix, power: int) -> sp.Matrix:
    return each_factored(matrix.applyfunc(lambda each: sp.expand(each).coeff(D, power)))


@dataclass(frozen=True)
class System:
    """Y'' = A·Y − G·f, and what follows from Y."""

    A: sp.Matrix
    G: sp.Matrix
    fields: dict[sp.Expr, sp.Matrix]  # each field as a row of operators on Y
    work: sp.Matrix  # a force and a torque, as loads that do work on u and θ
    flux: sp.Matrix  # flux·Y' is conjugate to Y, and continuous where nothing acts

    @property
    def reported(self) -> sp.Matrix:
        return sp.Matrix.vstack(*(self.fields[each] for each in REPORTED.values()))


def second_order_system(sheet: Worksheet) -> System:
    equations = girder_equations(sheet)
    defining = [each for each in equations if each.name not in _SECOND_ORDER]
    remaining = [each for each in equations if each.name in _SECOND_ORDER]

    definitions, _ = _along_axis(defining)
    defined = left_divided(definitions[:, 4:], -definitions[:, :4])
    rows = sp.Matrix.vstack(sp.eye(4), defined)
    fields = {field: rows[i, :] for i, field in enumerate(STATE + _OTHERS)}
    on_fields, on_loads = _along_axis(remaining)
    operator = on_fields * rows
    leading = _coefficient(operator, 2)
    A = left_divided(leading, -_coefficient(operator, 0))
    G = left_divided(leading, on_loads)

    work = sp.Matrix.vstack(fields[eq.u], fields[eq.beta])[:, :2].T
    flux = sp.Matrix.vstack(
        work * sp.Matrix.vstack(fields[eq.Q], fields[eq.T]),
        fields[eq.theta] * D / eq.stretch,
        fields[eq.u] * D / eq.stretch,
    )
    system = System(A, G, fields, work, _coefficient(flux, 1))
    _prove(sheet, system)
    sheet.result(
        "second-order system",
        sp.Symbol("A"),
        A,
        description="Y'' = A·Y between loads, for Y = (u, θ, B, M) along the axis",
    )
    return system


def _prove(sheet: Worksheet, system: System) -> None:
    on_fields, on_loads = _along_axis(girder_equations(sheet))
    residual = on_fields * sp.Matrix.vstack(*system.fields.values())
    highest = _coefficient(residual, 2)
    sheet.prove(
        "the second-order system satisfies the equations of a girder",
        [
            residual - highest * (D**2 * sp.eye(4) - system.A),
            on_loads - highest * system.G,
        ],
        number="7, 8",
    )
    flux, restoring = system.flux, system.flux * system.A
    sheet.prove(
        "reciprocity: the system is self-adjoint, so the grillage's matrix is symmetric",
        [
            flux - flux.T,
            restoring - restoring.T,
            flux * system.G - system.work.col_join(sp.zeros(2)),
        ],
    )


def emit_segment(sheet: Worksheet, system: System) -> None:
    """Emit the system in two bases: as it is, and with the warping layer apart."""
    A = system.A
    rate_squared = A[_WARPING, _WARPING]
    sheet.emit(
        Routine(
            "_warping_rate_squared",
            {name: eq.SECTION[name] for name in ("stretch", "GJ", "ECw")},
            {"rate_squared": rate_squared},
            "The square of the rate at which warping decays along x",
            "7a",
        )
    )
    sheet.emit(
        Routine(
            "_work",
            {"curvature": eq.c, "stretch": eq.stretch},
            {"work": system.work},
            "A force and a torque as the loads that do work on the first two states",
        )
    )
    basis = _layer_apart(A)
    apart = left_divided(basis, A * basis)
    others = [i for i in range(4) if i != _WARPING]
    sheet.prove(
        "the warping boundary layer separates from the rest of the solution",
        [apart[_WARPING, others], apart[others, _WARPING], A.lower_triangular(-1)],
    )
    slow = apart.copy()
    slow[_WARPING, _WARPING] = 0  # The solver takes this entry by exponentials.
    for name, matrix, V, note in (
        ("_coupled_girder", A, sp.eye(4), "as it is"),
        ("_layered_girder", slow, basis, "with the warping layer apart"),
    ):
        blocks = [
            matrix,
            left_divided(V, sp.eye(4)),
            system.flux * V,
            left_divided(V, system.G).T,
            system.reported.subs(D, 1) * V,
        ]
        # Plain tuples: for a few girders they are quicker than arrays.
        rows = each_factored(sp.Matrix.vstack(*blocks)).tolist()
        sheet.emit(
            Routine(
                name,
                eq.SECTION,
                {"blocks": sp.Tuple(*(sp.Tuple(*row) for row in rows))},
                f"The girder's system Z'' = A Z - G f, {note}. The rows hold A; Z "
                "from the state; the flux from Z'; G transposed; and the fields from "
                "Z or Z'",
                "7, 8",
            )
        )


def _layer_apart(A: sp.Matrix) -> sp.Matrix:
    """The basis in which the eigenvalue k² of A has a row and a column to itself."""
    shifted = A - A[_WARPING, _WARPING] * sp.eye(4)
    others = [i for i in range(4) if i != _WARPING]
    rest = shifted[others, others]
    right = left_divided(rest, -shifted[others, _WARPING])
    left = left_divided(rest.T, -shifted[_WARPING, others].T)
    basis = sp.eye(4)
    for position, i in enumerate(others):
        basis[i, _WARPING], basis[_WARPING, i] = right[position], -left[position]
    return basis
