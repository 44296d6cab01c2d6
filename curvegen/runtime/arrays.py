"""The two types that the frame of every generated module defines."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# A number or an array, of floats or of decimals: numpy's stubs cannot say so.
Real: TypeAlias = Any
