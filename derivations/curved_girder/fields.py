"""The fields of the girder: the paper's symbols, and the solver's names and signs."""

from dataclasses import dataclass

import sympy as sp

from . import equations as eq


@dataclass(frozen=True)
class Field:
    """The solver's field `name` is `sign` times the paper's `function`."""

    name: str
    function: sp.Expr
    sign: int
    table: str
    description: str

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.function.name)


# The solver counts twist and torque positive when the outer edge goes down, and the
# paper when it rises. This is the one place where the two are converted.
VERTICAL = [
    Field("moment", eq.M_y, 1, "Table 1", "bending moment, sagging"),
    Field("bimoment", eq.M_w, 1, "Table 2", "bimoment"),
    Field("elastic_twist", eq.theta, -1, "Table 3", "twist that strains the section"),
    Field("twist", eq.beta, -1, "Table 4", "rotation of the section"),
    Field("deflection", eq.delta, 1, "Table 5", "deflection of the shear centre"),
    Field("st_venant_torque", eq.T_s, -1, "Table 6", "St Venant part of the torque"),
    Field("warping_torque", eq.T_w, -1, "Table 7", "warping part of the torque"),
    Field("torque", eq.T, -1, "Table 8", "torque about the shear centre"),
    Field("shear", eq.Q, 1, "Table 9", "vertical shear force"),
    Field("bending_shear", eq.Q_bar, 1, "Table 10", "part of the shear due to bending"),
]
IN_PLAN = [
    Field("axial_force", eq.N, 1, "", "axial force, tensile"),
    Field("lateral_shear", eq.H, 1, "", "shear force in plan"),
    Field("lateral_moment", eq.M_z, 1, "", "bending moment in plan"),
]
FIELDS = {field.name: field for field in VERTICAL + IN_PLAN}
