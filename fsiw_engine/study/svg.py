"""Draws a Chart as SVG, in the plain subset that browsers, drawing programs and Qt all read alike."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from fsiw_engine.study.charts import Axis, Chart, Line

_INK, _GRID = "#1f2328", "#e3e6ea"
_LETTER = 7.2  # the mean width of one, in pixels
_TOP, _BOTTOM, _ROW, _LEGEND_ROW, _SAMPLE, _PEN = 44, 52, 24, 18, 30, 1.6


def svg(chart: Chart) -> str:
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
