"""The paper's figures as plain shapes in data coordinates. svg.py draws them for files, and the window for itself."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.study import statistics
from fsiw_engine.study.results import Results

# Legible on white and on dark. Past nine methods the dashes tell them apart.
_COLOURS = ("#2f7ed8", "#e08a00", "#12a075", "#d8452f", "#a566cc", "#9a6b4f", "#e26fae", "#808890", "#3db5d6")
_DASHES = ((), (4.0, 2.0), (1.0, 1.5), (5.0, 1.5, 1.0, 1.5), (8.0, 3.0))
_BOX, _BOX_FILL = "#2f7ed8", "#bcd7f3"
_HEAT = ((247, 251, 255), (107, 174, 214), (8, 48, 107))  # at an ARDI of 0, 50 and 100
_MOST_COLUMNS = 24
_PROFILE_REACH = 97  # the factor axis ends where every method has this share of its results, in %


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
