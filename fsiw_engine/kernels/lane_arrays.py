"""Arrays that kernels read and write a whole vector at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.lanes import BYTES

LaneArray = NDArray[np.signedinteger[Any]]
LaneType = type[np.signedinteger[Any]]


def aligned_zeros(shape: tuple[int, ...], dtype: LaneType) -> LaneArray:
    """An array that starts where a vector does, and shares no cache line with another."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 2 * BYTES, np.uint8)
    skip = -memory.ctypes.data % BYTES
    return memory[skip : skip + size].view(dtype).reshape(shape)


def in_whole_vectors(table: NDArray[np.int64], dtype: LaneType) -> LaneArray:
    """An aligned copy whose rows are filled up with at least one zero, to whole vectors."""
    lanes, columns = BYTES // np.dtype(dtype).itemsize, table.shape[-1]
    result = aligned_zeros((*table.shape[:-1], (columns // lanes + 1) * lanes), dtype)
    result[..., :columns] = table
    return result
