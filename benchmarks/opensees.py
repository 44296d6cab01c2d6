"""What the OpenSees models have in common."""

import openseespy.opensees as ops


def factor_once(numberer: str = "Plain", system: str = "ProfileSPD") -> None:
    """Set up a linear static analysis that factors the stiffness at its first load."""
    ops.timeSeries("Constant", 1)
    ops.constraints("Plain")
    ops.numberer(numberer)
    ops.system(system)
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear", "-factorOnce")
    ops.analysis("Static")
