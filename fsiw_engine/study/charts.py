"""The paper's figures as plain shapes in data coordinates, which `svg` draws for files and the window for itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.study import statistics
from fsiw_engine.study.statistics import Results

# Legible on white and on dark. Past nine methods the dashes tell them apart.
_COLOURS = ("#2f7ed8", "#e08a00", "#12a075", "#d8452f", "#a566cc", "#9a6b4f", "#e26fae", "#808890", "#3db5d6")
_DASHES = ((), (4.0, 2.0), (1.0, 1.5), (5.0, 1.5, 1.0, 1.5), (8.0, 3.0))
_BOX, _BOX_FILL = "#2f7ed8", "#bcd7f3"
_HEAT = ((247, 251, 255), (107, 174, 214), (8, 48, 107))  # at an ARDI of 0, 50 and 100
_MOST_COLUMNS = 24
_PROFILE_REACH = 97  # the factor axis ends where every method has this share of its results, in %
_INK, _GRID = "#1f2328", "#e3e6ea"
_LETTER = 7.2  # the mean width of one, in pixels
_TOP, _BOTTOM, _ROW, _LEGEND_ROW, _SAMPLE, _PEN = 44, 52, 24, 18, 30, 1.6


class Axis(NamedTuple):
    label: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]
    names: bool = False  # the ticks are names; on the y axis they run downwards


class Box(NamedTuple):
    left: float
    right: float
    low: float
    high: float
    fill: str
    tip: str
    text: str = ""
    ink: str = ""  # of the text


class Line(NamedTuple):
    x: list[float]
    y: list[float]
    colour: str
    dashes: tuple[float, ...] = ()  # in line widths
    name: str = ""  # in the legend


class Dot(NamedTuple):
    """One result."""

    x: float
    y: float
    colour: str
    instance: str
    method: str
    tip: str


@dataclass(frozen=True)
class Chart:
    name: str  # of its files
    title: str
    x: Axis
    y: Axis
    boxes: tuple[Box, ...] = ()
    lines: tuple[Line, ...] = ()
    dots: tuple[Dot, ...] = ()


def box_plot(results: Results) -> Chart:
    """The paper's Figures 4 and 6."""
    boxes, lines, dots = [], [], []
    for row, (method, values) in enumerate(zip(results.methods, statistics.rdi(results.cost).T, strict=True)):
        low, first, median, third, high = statistics.Spread.of(values)
        top, bottom = row - 0.3, row + 0.3
        tip = f"{method}: median {median:.1f}, quartiles {first:.1f} and {third:.1f}, mean {values.mean():.1f}"
        boxes.append(Box(first, third, top, bottom, _BOX_FILL, tip))
        lines.append(Line([first, third, third, first, first], [top, top, bottom, bottom, top], _BOX))
        lines.append(Line([median, median], [top, bottom], _BOX))
        for quartile, end in ((first, low), (third, high)):
            lines.append(Line([quartile, end, end, end], [row, row, row - 0.15, row + 0.15], _BOX))
        for at in np.flatnonzero((values < low) | (values > high)):
            instance, value = results.instances[at], float(values[at])
            dots.append(Dot(value, row, _BOX, instance, method, f"{method} on {instance}: RDI {value:.1f}"))
    x = _numbers("RDI (%), lower is better", 0, 100)
    y = _names("", results.methods)
    return Chart("box-plot", "RDI of each method", x, y, tuple(boxes), tuple(lines), tuple(dots))


def heat_map(results: Results, by: str) -> Chart:
    """The paper's Figures 5 and 7. `by` is "jobs" or "machines"."""
    rdi, boxes = statistics.rdi(results.cost), []
    sizes: Ints = results.jobs if by == "jobs" else results.machines
    distinct = np.unique(sizes)
    bands = np.array_split(distinct, min(len(distinct), _MOST_COLUMNS))
    labels = tuple(f"{band[0]}" if len(band) == 1 else f"{band[0]}–{band[-1]}" for band in bands)
    for column, (band, label) in enumerate(zip(bands, labels, strict=True)):
        for row, value in enumerate(rdi[np.isin(sizes, band)].mean(axis=0).tolist()):
            tip = f"{results.methods[row]} with {label} {by}: ARDI {value:.2f}"
            fill = "#" + "".join(
                f"{round(np.interp(value, (0, 50, 100), part)):02x}" for part in zip(*_HEAT, strict=True)
            )
            ink = "#ffffff" if value > 62 else "#111111"
            boxes.append(Box(column - 0.5, column + 0.5, row - 0.5, row + 0.5, fill, tip, f"{value:.1f}", ink))
    x, y = _names(f"Number of {by}", labels), _names("", results.methods)
    return Chart(f"ardi-by-{by}", f"ARDI (%) by number of {by}, lower is better", x, y, tuple(boxes))


def performance_profiles(results: Results) -> Chart:
    """The paper's Figure 8."""
    curves = statistics.profiles(results.cost)
    reach = max(float(np.interp(_PROFILE_REACH, shares, factors)) for factors, shares in curves)
    x = _numbers("Factor f of the best cost", 1, max(1.01, reach))
    last = max(x.high, *(float(factors[-1]) for factors, _ in curves))
    lines = tuple(
        Line(
            [*np.repeat(factors, 2)[1:].tolist(), last],
            np.repeat(shares, 2).tolist(),
            _COLOURS[index % len(_COLOURS)],
            _DASHES[index // len(_COLOURS) % len(_DASHES)],
            method,
        )
        for index, (method, (factors, shares)) in enumerate(zip(results.methods, curves, strict=True))
    )
    y = _numbers("Instances within f (%)", 0, 100)
    return Chart("profiles", "Performance profiles, higher is better", x, y, lines=lines)


def _names(label: str, names: tuple[str, ...]) -> Axis:
    return Axis(label, -0.5, len(names) - 0.5, tuple(enumerate(names)), names=True)


def _numbers(label: str, low: float, high: float) -> Axis:
    power = 10.0 ** floor(log10((high - low) / 10))
    step = next(factor * power for factor in (1, 2, 5, 10) if (high - low) / (factor * power) <= 10)
    ticks = tuple((at * step, f"{at * step:g}") for at in range(ceil(low / step - 1e-9), floor(high / step) + 1))
    margin = 0.025 * (high - low)
    return Axis(label, low - margin, high + margin, ticks)


def svg(chart: Chart) -> str:
    """In the plain subset that browsers, drawing programs and Qt all read alike."""
    return "\n".join(_Drawing(chart).elements()) + "\n"


class _Drawing:
    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.legend = [line for line in chart.lines if line.name]
        self.left = 16 + _width([text for _, text in chart.y.ticks]) + (24 if chart.y.label else 0)
        column = max(40, _width([text for _, text in chart.x.ticks]) + 8)
        self.right = self.left + (max(420, column * len(chart.x.ticks)) if chart.x.names else 680)
        rows = _ROW * len(chart.y.ticks) if chart.y.names else max(400, _LEGEND_ROW * len(self.legend))
        self.bottom = _TOP + rows

    def elements(self) -> Iterator[str]:
        chart = self.chart
        legend = _SAMPLE + 20 + _width([line.name for line in self.legend]) if self.legend else 0
        width, height = self.right + legend + 20, self.bottom + _BOTTOM
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">'
        )
        yield f'<rect width="{width}" height="{height}" fill="#ffffff"/>'
        yield _text(self.left, 22, chart.title, "start", more='font-size="14" font-weight="bold"')
        yield from self._axes()
        for box in chart.boxes:
            left, right = self._x(box.left), self._x(box.right)
            top, bottom = sorted((self._y(box.low), self._y(box.high)))
            yield (
                f'<rect x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" '
                f'fill="{box.fill}" stroke="#ffffff"><title>{escape(box.tip)}</title></rect>'
            )
            if box.text:
                yield _text((left + right) / 2, (top + bottom) / 2, box.text, ink=box.ink, more='font-size="11"')
        for line in chart.lines:
            yield _stroke(line, self._points(line))
        for dot in chart.dots:
            yield (
                f'<circle cx="{self._x(dot.x):.1f}" cy="{self._y(dot.y):.1f}" r="2.5" fill="{dot.colour}" '
                f'fill-opacity="0.5"><title>{escape(dot.tip)}</title></circle>'
            )
        for row, line in enumerate(self.legend):
            x, y = self.right + 14, _TOP + (row + 0.5) * _LEGEND_ROW
            yield _stroke(line, [(x, y), (x + _SAMPLE, y)])
            yield _text(x + _SAMPLE + 6, y, line.name, "start")
        yield "</svg>"

    def _axes(self) -> Iterator[str]:
        across, up = self.chart.x, self.chart.y
        for value, text in across.ticks:
            yield _text(self._x(value), self.bottom + 13, text)
            if not across.names:
                yield f'<path d="M{self._x(value):.1f} {_TOP}V{self.bottom}" stroke="{_GRID}"/>'
        for value, text in up.ticks:
            yield _text(self.left - 8, self._y(value), text, "end")
            if not up.names:
                yield f'<path d="M{self.left} {self._y(value):.1f}H{self.right}" stroke="{_GRID}"/>'
        yield _text((self.left + self.right) / 2, self.bottom + 34, across.label)
        yield _text(0, 0, up.label, more=f'transform="translate(16 {(_TOP + self.bottom) / 2}) rotate(-90)"')

    def _points(self, line: Line) -> list[tuple[float, float]]:
        """Cut off where it leaves the right edge, since Qt knows no clipping paths."""
        edge = self.chart.x.high
        count = next((at + 1 for at, x in enumerate(line.x) if x > edge), len(line.x))
        return [(self._x(x), self._y(y)) for x, y in zip(line.x[:count], line.y, strict=False)]

    def _x(self, value: float) -> float:
        return _place(value, self.chart.x, self.left, self.right)

    def _y(self, value: float) -> float:
        axis = self.chart.y
        return _place(value, axis, _TOP, self.bottom) if axis.names else _place(value, axis, self.bottom, _TOP)


def _place(value: float, axis: Axis, start: int, end: int) -> float:
    return start + (end - start) * (min(value, axis.high) - axis.low) / (axis.high - axis.low)


def _width(texts: list[str]) -> int:
    return round(_LETTER * max(map(len, texts)))


def _text(x: float, middle: float, text: str, anchor: str = "middle", ink: str = _INK, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{middle + 4:.1f}" text-anchor="{anchor}" fill="{ink}" {more}>{escape(text)}</text>'


def _stroke(line: Line, points: list[tuple[float, float]]) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashes = ",".join(f"{length * _PEN:.1f}" for length in line.dashes) or "none"
    return (
        f'<polyline points="{path}" fill="none" stroke="{line.colour}" stroke-width="{_PEN}" '
        f'stroke-dasharray="{dashes}"><title>{escape(line.name)}</title></polyline>'
    )
