"""The picture of the load: a row for each station and crew, a column for each day, and boxes filled by their use."""

from datetime import date

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from fsiw_engine.drawing.lettering import write_whole
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.model.language import DAY_NAMES, MONTH_NAMES
from fsiw_engine.model.wording import say_day
from fsiw_engine.reports.load import LoadRow, Usage, load_of, row_labels
from fsiw_engine.timing.schedule import Schedule

FULL = 0.9  # from this share on, a box is marked as full

# In lines of text.
_NARROWEST_COLUMN, _WIDEST_COLUMN, _TOTAL_COLUMN = 1.3, 9.0, 12.0
_LOWEST_ROW, _HIGHEST_ROW, _HEADINGS, _LEGEND = 1.25, 3.0, 1.5, 1.6
_GREATEST_SHARE_FOR_NAMES = 0.25
_TINT = 0.42  # how much of a colour is mixed into the surface, so that text stays legible on it
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_CENTRE = Qt.AlignmentFlag.AlignCenter


class LoadPicture:
    """Lays a schedule's load out in `area`, in `font`. Where days would be too narrow, it shows weeks."""

    def __init__(self, schedule: Schedule, area: QRectF, font: QFont) -> None:
        self._area, self._font, self._metrics = area, font, QFontMetricsF(font)
        line = self._metrics.height()
        self._line, self._has_changeovers = line, bool(schedule.changeovers)
        widest = max(map(self._metrics.horizontalAdvance, row_labels(schedule)), default=0) + 1.5 * line
        self._left = area.left() + min(widest, area.width() * _GREATEST_SHARE_FOR_NAMES)
        room = max(area.right() - self._left - _TOTAL_COLUMN * line, line)
        self.load = load_of(schedule, max(int(room / (_NARROWEST_COLUMN * line)), 1))
        self._column = min(room / max(len(self.load.days), 1), _WIDEST_COLUMN * line)
        self._top = area.top() + _HEADINGS * line
        self._row = min((area.bottom() - _LEGEND * line - self._top) / max(len(self.load.rows), 1), _HIGHEST_ROW * line)
        self._total_left = self._left + len(self.load.days) * self._column + line / 2 * bool(self.load.days)
        self._total_right = self._total_left + (_TOTAL_COLUMN - 0.5) * line if self.load.days else area.right()

    @staticmethod
    def least_height(stations: int, font: QFont) -> float:
        """Below this, the rows of so many stations are too low for their text."""
        return (stations * _LOWEST_ROW + _HEADINGS + _LEGEND) * QFontMetricsF(font).height()

    def paint(self, painter: QPainter, colours: Colours) -> None:
        painter.save()
        painter.setFont(self._font)
        self._paint_headings(painter, colours)
        for row, station in enumerate(self.load.rows):
            self._paint_station(painter, colours, row, station, self.load.is_bottleneck(station))
        self._paint_legend(painter, colours)
        painter.restore()

    def describe(self, point: QPointF) -> str:
        """The box at `point` in words, or nothing."""
        row = int((point.y() - self._top) // self._row) if self._row > 0 else -1
        if not 0 <= row < len(self.load.rows) or point.x() > self._total_right:
            return ""
        station, column = self.load.rows[row], int((point.x() - self._left) // self._column)
        if not 0 <= column < len(self.load.days):
            return f"{station.name}, whole plan: {self.load.say_usage(station.total)}."
        day, length = say_day(self.load.days[column]), self.load.days_in_a_period
        when = day if length == 1 else f"{length} days from {day}"
        return f"{station.name}, {when}: {self.load.say_usage(station.periods[column])}."

    def _paint_headings(self, painter: QPainter, colours: Colours) -> None:
        painter.setPen(colours.muted)
        height, days = self._top - self._area.top(), self.load.days
        labels = self._day_labels()
        every = int((max(map(self._metrics.horizontalAdvance, labels), default=0) + 4) // self._column) + 1
        for column in range(0, len(days) - every + 1, every):
            box = QRectF(self._left + column * self._column, self._area.top(), every * self._column, height)
            painter.drawText(box, _CENTRE if every == 1 else _LEFT, labels[column])
        painter.drawText(
            QRectF(self._total_left, self._area.top(), _TOTAL_COLUMN * self._line, height), _LEFT, "Whole plan"
        )

    def _day_labels(self) -> list[str]:
        def with_month(day: date) -> str:
            return f"{day.day} {MONTH_NAMES[day.month - 1]}"

        days = self.load.days
        if self.load.days_in_a_period > 1:
            return [with_month(day) + f" {day.year}" * (days[0].year != days[-1].year) for day in days]
        for labels in ([say_day(day) for day in days], [f"{DAY_NAMES[day.weekday()]} {day.day}" for day in days]):
            if all(self._metrics.horizontalAdvance(label) + 4 < self._column for label in labels):
                return labels
        return [with_month(day) for day in days]

    def _paint_station(
        self, painter: QPainter, colours: Colours, row: int, station: LoadRow, is_bottleneck: bool
    ) -> None:
        gap = min(self._line, self._row, self._column) / 10
        top, height = self._top + row * self._row + gap, self._row - 2 * gap
        painter.setPen(colours.text)
        name = QRectF(self._area.left(), top, self._left - self._area.left() - gap, height)
        self._write(painter, name, station.label, _LEFT)
        for column in range(len(self.load.days)):
            box = QRectF(self._left + column * self._column + gap, top, self._column - 2 * gap, height)
            usage = station.periods[column]
            _paint_usage(painter, colours, box, usage, upright=True)
            if usage.share and self._metrics.horizontalAdvance("100%") <= box.width():
                self._write(painter, box, f"{usage.share:.0%}", _CENTRE)
        box = QRectF(self._total_left, top, self._total_right - self._total_left, height)
        _paint_usage(painter, colours, box, station.total, upright=False)
        words = f"{station.total.share:.0%}" + "  bottleneck" * is_bottleneck
        self._write(painter, box.adjusted(self._line / 3, 0, 0, 0), words, _LEFT)
        if is_bottleneck:
            painter.setPen(QPen(colours.text, self._line / 12))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box)

    def _paint_legend(self, painter: QPainter, colours: Colours) -> None:
        line, left = self._line, self._left
        top = self._top + len(self.load.rows) * self._row + (_LEGEND - 1) * line
        entries = {
            "Work": _tinted(colours, colours.accent),
            f"Work, {FULL:.0%} full or more": _tinted(colours, colours.idle),
        }
        if self._has_changeovers:
            entries["Changeovers"] = _tinted(colours, colours.slate)
        entries |= {"Free": colours.surface} | ({"Closed": colours.closed} if self.load.days else {})
        for text, colour in entries.items():
            painter.setPen(QPen(colours.border, 0))
            painter.setBrush(colour)
            painter.drawRect(QRectF(left, top + line / 8, 0.75 * line, 0.75 * line))
            painter.setPen(colours.muted)
            width = self._metrics.horizontalAdvance(text) + line
            painter.drawText(QRectF(left + line, top, width, line), _LEFT, text)
            left += line + width

    def _write(self, painter: QPainter, box: QRectF, text: str, alignment: Qt.AlignmentFlag) -> None:
        if box.height() >= self._metrics.capHeight():
            write_whole(painter, box, text, alignment)


def _tinted(colours: Colours, colour: QColor) -> QColor:
    parts = (QColor.redF, QColor.greenF, QColor.blueF)
    red, green, blue = (_TINT * part(colour) + (1 - _TINT) * part(colours.surface) for part in parts)
    return QColor.fromRgbF(red, green, blue)


def _paint_usage(painter: QPainter, colours: Colours, box: QRectF, usage: Usage, *, upright: bool) -> None:
    """The box is the capacity. It fills from the bottom, or from the left. The pen is left ready for text."""
    if not usage.capacity:
        painter.fillRect(box, colours.closed)
    else:
        painter.fillRect(box, colours.surface)
        work = colours.idle if round(usage.share, 2) >= FULL else colours.accent
        for share, colour in ((usage.share, colours.slate), (float(usage.work / usage.capacity), work)):
            free = (0, (1 - share) * box.height(), 0, 0) if upright else (0, 0, (share - 1) * box.width(), 0)
            painter.fillRect(box.adjusted(*free), _tinted(colours, colour))
        painter.setPen(QPen(colours.border, 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
    painter.setPen(colours.text)
