"""What the OpenSees models have in common."""

import openseespy.opensees as ops


def factor_once(numberer: str = "Plain") -> None:
    """Set up a linear static analysis that factors the stiffness at its first load."""
    ops.timeSeries("Constant", 1)
    ops.constraints("Plain")
    ops.numberer(numberer)
    ops.system("BandSPD")  # ProfileSPD takes up to half as long again.
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear", "-factorOnce")
    ops.analysis("Static")
