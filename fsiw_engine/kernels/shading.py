"""Turns bars that are too many to tell apart into lines of pixels, for the chart."""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import types
from fsiw_engine.jit.registry import MATRIX, VECTOR, kernel
from fsiw_engine.kernels.arrays import Ints

_FLOAT, _FLOATS = types.float64, types.float64[::1]
_EVEN_BYTES = 0x00FF00FF  # two channels at a time can be multiplied without spilling into each other
_OPAQUE, _SLACK = np.float32(256), np.float32(0.01)  # the slack makes up for rounding in a full pixel


@kernel((types.uint32[:, ::1], MATRIX, _FLOATS, _FLOATS, VECTOR, types.uint32[::1], _FLOAT, _FLOAT))
def shade_spans(
    lines: NDArray[np.uint32],
    bounds: Ints,
    left: NDArray[np.float64],
    right: NDArray[np.float64],
    colour_of: Ints,
    colours: NDArray[np.uint32],
    first: float,
    pixels_per_place: float,
) -> None:
    """Add spans to lines of pixels. A pixel is as opaque as it is covered, in the colour of the last span in it.

    Args:
        lines: [line, pixel] as 0xAARRGGBB, the colours multiplied by their opacity.
        bounds: [line, 2]: the range of its spans, which are sorted by their left edges and may overlap.
        left, right, colour_of: Of each span, the last as a place in `colours`.
        colours: If there is only one, it is for all.
        first, pixels_per_place: The place at the left edge of the first pixel, and the scale.
    """
    width = lines.shape[1]
    cover, tint = np.empty(width, np.float32), np.zeros(width, np.uint32)
    for line in range(len(lines)):
        for pixel in range(width):
            cover[pixel] = 0
        reached = 0.0
        for span in range(bounds[line, 0], bounds[line, 1]):
            end = min((right[span] - first) * pixels_per_place, width)
            begin = max((left[span] - first) * pixels_per_place, reached)
            if begin < end:
                colour = colours[colour_of[span] if len(colours) > 1 else 0]
                low, high, reached = np.uint64(begin), np.uint64(min(end, width - 1)), end
                for pixel in range(low, high):
                    cover[pixel] += 1
                    tint[pixel] = colour
                cover[low] -= begin - low
                cover[high] += end - high
                tint[high] = colour
        for pixel in range(width):  # without a branch, so that it runs on vectors
            there, colour = lines[line, pixel], tint[pixel]
            opacity = np.uint32(min(np.int32(cover[pixel] * _OPAQUE + _SLACK), np.int32(256 - (there >> 24))))
            red_and_blue = (colour & _EVEN_BYTES) * opacity >> 8 & _EVEN_BYTES
            alpha_and_green = (colour >> 8 & _EVEN_BYTES) * opacity & _EVEN_BYTES << 8
            lines[line, pixel] = there + red_and_blue + alpha_and_green
