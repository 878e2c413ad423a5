import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine.kernels.shading import shade_spans

COLOURS = np.array([0xFF102030, 0xFFF0E0D0, 0xFF00FF80], np.uint32)
PLACES_TO_A_PIXEL = 4


def plainly_shaded(spans, first, width):
    """By looking at each whole place."""
    pixels = []
    for pixel in range(width):
        places = range(first + pixel * PLACES_TO_A_PIXEL, first + (pixel + 1) * PLACES_TO_A_PIXEL)
        owners = [next((job for left, right, job in spans if left <= at < right), None) for at in places]
        owners = [job for job in owners if job is not None]
        channels = int(COLOURS[owners[-1]]).to_bytes(4, "big") if owners else bytes(4)
        pixels.append(int.from_bytes(bytes(channel * len(owners) // PLACES_TO_A_PIXEL for channel in channels), "big"))
    return pixels


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(-10, 50), st.integers(0, 20), st.integers(0, 2)), max_size=12),
    st.integers(1, 10),
    st.sampled_from([0, 10**12]),
)
def test_a_pixel_is_as_opaque_as_it_is_covered_also_where_spans_overlap(drawn, width, first):
    spans = sorted((first + left, first + left + length, job) for left, length, job in drawn)
    left, right, jobs = np.array(spans, np.int64).reshape(-1, 3).T
    lines, bounds = np.zeros((2, width), np.uint32), np.array([[0, 0], [0, len(spans)]], np.int64)
    shade_spans(lines, bounds, left * 1.0, right * 1.0, jobs.copy(), COLOURS, float(first), 1 / PLACES_TO_A_PIXEL)
    assert lines.tolist() == [[0] * width, plainly_shaded(spans, first, width)]
