"""From two crossing sets of beams to the influence surfaces of a cantilever deck.

A force is expanded in the modes of a cross rib. In each mode the longitudinal ribs are
an endless beam on equal springs, and the fields are the sums I·10 and I·11.
"""

from curvegen.derive import Derivation, Worksheet

from .accuracy import LARGEST_DECK_Z, LARGEST_Z, accuracies
from .cross_rib import NEAR_ROOT, derive_lone_rib, derive_modal_fields
from .equations import EQUATIONS
from .longitudinal import REACH, derive_longitudinal_ribs
from .modes import derive_modes
from .springs import derive_springs


def steps(sheet: Worksheet) -> None:
    modes = derive_modes(sheet)
    derive_lone_rib(sheet)
    fields = derive_modal_fields(sheet, modes)
    springs = derive_longitudinal_ribs(sheet)
    derive_springs(sheet, springs)

    for accuracy in accuracies(modes, fields, springs):
        sheet.require(accuracy)
    sheet.extras.update(
        fields=tuple(fields),
        near_root=NEAR_ROOT,
        reach=REACH,
        largest_z=LARGEST_Z,
        largest_deck_z=LARGEST_DECK_Z,
    )


derivation = Derivation(
    name="cantilever_deck",
    title="Cantilever steel deck",
    source="Watanabe, 格子桁理論による片持鋼床板の影響面に関する解析と計算 "
    "(Influence surfaces of a cantilever steel deck by grillage theory)",
    equations=EQUATIONS,
    steps=steps,
    template="cantilever_deck.py.jinja",
    strict=True,
)
