"""The types under which kernels take a Shop."""

import numpy as np

from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.kernels.general.shop import blank_shop

SHOP, NARROW_SHOP = typeof(blank_shop(np.int64)), typeof(blank_shop(np.int32))
FLAG = types.boolean
