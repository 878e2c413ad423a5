"""Writes on each bar its name, where that fits."""

import re
from collections import Counter
from functools import lru_cache
from itertools import chain
from threading import get_ident

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QStaticText

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.spans import Mask
from fsiw_engine.kernels.arrays import Ints

_NUMBER = re.compile(r"[0-9]+(/[0-9]{1,3}\Z)?")  # that of a lot keeps its order's: “104/2”
_PADDING = re.compile(r"\A0+(?=[0-9]{4})")
_SMALLEST = 8  # pixels of a font
_LOWEST_BAR_FOR_UPRIGHT = 15
_NARROWEST_PAUSE = 4  # pixels; a label may run across one that is narrower
_ROW_APART = 1 << 16  # more pixels than any plot is wide


def paint_labels(
    painter: QPainter,
    chart: Chart,
    frame: Frame,
    seen: Ints,
    boxes: Floats,
    goes_on: Mask,
    pens: list[QColor],
    pen_of_bar: Ints,
) -> None:
    """On the bars `seen` of the chart's work. All in one size, which is smaller where most bars are narrow.

    A label keeps clear of closed time, unless its step `goes_on` in it.
    """
    size = int(frame.row_height - frame.gutter) - 1
    if size < _SMALLEST or not len(seen):
        return
    left, right = _open_parts(chart, frame, chart.work.rows[seen], boxes, goes_on)
    widths, heights = right - left, boxes[:, 3] - boxes[:, 1]
    usual = np.median(widths)
    size = min(size, 11 if usual > 44 else 10 if usual > 26 else 9)
    up = np.where((widths >= size) & (heights >= _LOWEST_BAR_FOR_UPRIGHT), heights - 3, 0)
    names = chart.name_of_bars(chart.work.steps[seen])
    texts, lengths, upright = _fitting(chart, names, np.where(heights >= size, widths - 3, 0), up, size)
    for bar in np.flatnonzero(np.isin(chart.work.steps[seen], list(chart.shared_bars)) & (heights >= size)).tolist():
        own = chart.name_of_bars(np.array(chart.shared_bars[chart.work.steps[seen[bar]]])).tolist()
        texts[bar], lengths[bar] = _listed([chart.bar_names[name] for name in own], chart, widths[bar] - 3, size)
        upright[bar] = False
    x, y = (left + right - 1) / 2, (boxes[:, 1] + boxes[:, 3]) / 2
    rise = inks.baseline(0, size) - inks.metrics(size).ascent()
    along, across = np.floor([np.where(upright, -y, x) - lengths / 2, np.where(upright, x, y) + rise]).astype(np.int64)
    pen_of_bar, thread = np.array([pen.rgb() for pen in pens])[pen_of_bar], get_ident()
    for turned in (False, True):
        with inks.saved(painter):
            painter.setFont(inks.font(size))
            painter.rotate(-90 * turned)
            labelled = (lengths > 0) & (upright == turned)
            for pen in np.unique(pen_of_bar[labelled]).tolist():
                own = labelled & (pen_of_bar == pen)
                words = texts[own].tolist()
                laid_out = {word: _laid_out(word, size, turned, thread) for word in set(words)}
                painter.setPen(QColor(pen))
                static_texts = map(laid_out.__getitem__, words)
                # There may be thousands, so the loop is left to `map`.
                list(map(painter.drawStaticText, along[own].tolist(), across[own].tolist(), static_texts))


def _fitting(
    chart: Chart, names: Ints, across: Floats, up: Floats, size: int
) -> tuple[NDArray[np.object_], Ints, Mask]:
    """For each bar: its text, the length of that or 0 if none fits, and whether it stands upright.

    That is the name, else the number that can stand for it. A piece of a name might be taken for another.
    """
    numbered = {} if chart.by_job else numbers_of(chart.bar_names)
    used, which = np.unique(names, return_inverse=True)
    whole = [chart.bar_names[name] for name in used.tolist()]
    forms = [whole, [numbered.get(name, name) for name in whole]]
    widths = np.array([[inks.text_width(text, size) for text in form] for form in forms])
    form = (widths[0, which] > across).astype(np.int64)
    texts, lengths = np.array(forms, object)[form, which], widths[form, which]
    upright = lengths > across
    lengths[upright & (lengths > up)] = 0
    return texts, lengths, upright


def _listed(names: list[str], chart: Chart, room: float, size: int) -> tuple[str, int]:
    """For a bar of several jobs: their names, their numbers, some of those, or how many they are."""
    numbered = numbers_of(chart.bar_names)
    short = [numbered.get(name, name) for name in names]
    most = min(len(names) - 1, int(room // size))
    some = (f"{', '.join(short[:count])} +{len(names) - count}" for count in range(most, 0, -1))
    for text in chain([", ".join(names), ", ".join(short)], some, [f"{len(names)}×"]):
        if (length := inks.text_width(text, size)) <= room:
            return text, length
    return "", 0


@lru_cache(maxsize=1 << 13)
def _laid_out(text: str, size: int, upright: bool, thread: int) -> QStaticText:
    """It keeps its glyphs for the font and the direction in which it was last drawn, so each needs its own."""
    result = QStaticText(text)
    result.setTextFormat(Qt.TextFormat.PlainText)
    return result


def _open_parts(chart: Chart, frame: Frame, rows: Ints, boxes: Floats, goes_on: Mask) -> tuple[Floats, Floats]:
    """The left and right edge of each bar's part in view that nothing lies over."""
    left, right = np.maximum(boxes[:, 0], frame.plot.left()), np.minimum(boxes[:, 2], frame.plot.right())
    if not chart.axis.folded:
        left[~goes_on], right[~goes_on] = _beside(*frame.closed, left[~goes_on], right[~goes_on])
    if chart.by_job:
        return left, right
    time = chart.machine_time
    for spans in (chart.crew_pauses, time.closed, time.maintenance, time.down):
        if len(spans) and len(seen := spans.in_view(frame)):
            # With the rows laid end to end, one search serves them all.
            bars = ~goes_on if spans is time.closed else slice(None)
            over, along, shift = spans.boxes(frame, seen), spans.rows[seen] * _ROW_APART, rows[bars] * _ROW_APART
            edges = _beside(over[:, 0] + along, over[:, 2] + along, left[bars] + shift, right[bars] + shift)
            left[bars], right[bars] = edges[0] - shift, edges[1] - shift
    return left, right


def _beside(begins: Floats, ends: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Of each bar, what lies before the first of these pauses or after the last, whichever is longer."""
    begins, ends = begins[ends - begins > _NARROWEST_PAUSE], ends[ends - begins > _NARROWEST_PAUSE]
    pause = np.minimum(np.append(begins, np.inf)[np.searchsorted(ends, left, "right")], right)
    resumed = np.maximum(np.append(-np.inf, ends)[np.searchsorted(begins, right)], left)
    first = pause - left >= right - resumed
    return np.where(first, left, resumed), np.where(first, pause, right)


@lru_cache(maxsize=4)
def numbers_of(names: tuple[str, ...]) -> dict[str, str]:
    """For the names that have one, the number that tells them from all others: “47061” for “PO-27-0047061-01”.

    That is the same one of each name's numbers, counted from the end, and if need be all that follows it.
    """
    found = {name: list(_NUMBER.finditer(name))[::-1] for name in names}
    places = range(max(map(len, found.values()), default=0))
    place = max(places, key=lambda at: len({own[at][0] for own in found.values() if at < len(own)}), default=0)
    telling = {name: own[min(place, len(own) - 1)] for name, own in found.items() if own}
    forms = {name: (_without_padding(at[0]), _without_padding(name[at.start() :])) for name, at in telling.items()}
    uses = Counter(form for own in forms.values() for form in set(own))
    return {name: form for name, own in forms.items() for form in own[::-1] if uses[form] == 1}


def _without_padding(number: str) -> str:
    return _PADDING.sub("", number)
