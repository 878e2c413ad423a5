"""The array type and the markers that all kernels share. Importing this loads no numba."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
NEVER = 1 << 61  # a time that no plan reaches: no due date, no limit
FREE = -1  # no pin
