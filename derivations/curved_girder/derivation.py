"""From the governing equations to the solver, step by step."""

from curvegen.derive import Derivation, Worksheet

from .accuracy import accuracy
from .eliminations import derive_differential_equations
from .equations import ALONG_THE_SPAN
from .reactions import derive_reactions
from .solver import emit_solver
from .stresses import IN_THE_SECTION, derive_stresses
from .system import solve_system
from .tables import derive_tables


def steps(sheet: Worksheet) -> None:
    derive_differential_equations(sheet)
    system = solve_system(sheet)
    forms = derive_tables(sheet, system)
    derive_reactions(sheet, system, forms)
    derive_stresses(sheet)
    emit_solver(sheet, system)
    sheet.require(accuracy(forms))
    sheet.extras["closed_forms"] = forms


derivation = Derivation(
    name="curved_girder",
    title="Thin-walled curved girder on fork supports",
    source="I. Konishi and S. Komatsu, Three dimensional analysis of simply supported "
    "curved girder bridges (1962)",
    equations=ALONG_THE_SPAN + IN_THE_SECTION,
    steps=steps,
    template="curved_girder.py.jinja",
    strict=True,
)
