"""The preview's controls for everything but the columns."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

from PySide6.QtCore import QDate, QDateTime, QSignalBlocker, Qt, QTime, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QDateTimeEdit, QGridLayout, QVBoxLayout, QWidget

from fsiw_engine.files.reading import Reading, ReadOptions
from fsiw_engine.files.reading.options import TIME_ROLES
from fsiw_gui.messages import plain_label

_BOX_LETTERS = 12
_FIELD_WIDTH = 200
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp850": "Western (DOS)",
    "mac-roman": "Western (Mac)",
    "gbk": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "sheet": ("&Sheet", {}),
    "instance": ("I&nstance", {}),
    "jobs_in": ("&Jobs are in", {None: "Automatic", "rows": "Rows", "columns": "Columns"}),
    "header": ("&Header", {None: "Automatic", True: "There is one", False: "There is none"}),
    "unit": ("Time &unit", {None: "Automatic", "seconds": "Seconds", "minutes": "Minutes", "hours": "Hours"}),
    "per_piece": ("&Times are", {False: "As each column says", True: "All per piece"}),
    "decimal": ("Number &format", {None: "Automatic", ".": "1,234.5", ",": "1.234,5"}),
    "colon": ("1:30 &means", {None: "Automatic", "h:mm": "1 h 30 min", "m:ss": "1 min 30 s"}),
    "dates": (
        "&Dates",
        {
            None: "Automatic",
            "day-first": "Day first: 31/03",
            "month-first": "Month first: 03/31",
            "excel": "Excel's numbers: 46112",
            "number": "Time since the start",
        },
    ),
    "encoding": ("&Encoding", {None: "Automatic", **_ENCODINGS}),
}


class Choices(QWidget):
    """Shows only the controls that matter for the file at hand."""

    chosen = Signal(str, object)  # a field of ReadOptions, and its new value

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._fields: dict[str, QWidget] = {}
        self.boxes: dict[str, QComboBox] = {}
        for name, (caption, choices) in _CHOICES.items():
            self.boxes[name] = box = QComboBox()
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(_BOX_LETTERS)
            box.setMaxVisibleItems(20)
            for value, text in choices.items():
                box.addItem(text, value)
            box.currentIndexChanged.connect(partial(self._pick, name))
            self._add(name, caption, box)
        _make_searchable(self.boxes["instance"])
        self.start = QDateTimeEdit(calendarPopup=True, displayFormat="ddd yyyy-MM-dd HH:mm")
        self.start.setKeyboardTracking(False)
        self.start.setDateRange(QDate(1900, 1, 1), QDate(2999, 12, 31))
        self.start.dateTimeChanged.connect(self._pick_start)
        self._add("start", "&Plan starts", self.start)
        self._per_row = max(2, min(5, self.screen().availableSize().width() // _FIELD_WIDTH))
        for column in range(self._per_row):
            self._grid.setColumnStretch(column, 1)

    def show_reading(self, reading: Reading, options: ReadOptions, *, fixed_start: bool) -> None:
        part, plan, table = reading.part, reading.plan, reading.table
        with QSignalBlocker(self):
            for name, names, current in (
                ("sheet", part.sheets, part.sheet),
                ("instance", part.instances, part.instance),
            ):
                box = self.boxes[name]
                if [box.itemData(index) for index in range(box.count())] != list(names):
                    box.clear()
                    for text in names:
                        box.addItem(text, text)
                box.setCurrentIndex(box.findData(current))
            for name in list(_CHOICES)[2:]:
                self.boxes[name].setCurrentIndex(list(_CHOICES[name][1]).index(getattr(options, name)))
            self._name_automatic("jobs_in", options, table and ("columns" if table.body.turned else "rows"))
            self._name_automatic("header", options, table and ("found" if table.has_header else "none"))
            self._name_automatic("unit", options, plan and (plan.unit or "none"))
            if plan and plan.calendar:
                at = plan.calendar.start
                self.start.setDateTime(QDateTime(QDate(at.year, at.month, at.day), QTime(at.hour, at.minute)))
        by_hand = not reading.is_benchmark
        has_dates = by_hand and not {"release", "due"}.isdisjoint(reading.roles)
        self._arrange(
            sheet=len(part.sheets) > 1,
            instance=bool(part.instances),
            per_piece="quantity" in reading.roles or options.per_piece,
            decimal=by_hand,
            colon=bool(options.colon) or _has_colons(reading),
            dates=has_dates,
            encoding=bool(part.encoding or options.encoding),
            start=not fixed_start and bool(options.start or (plan and plan.calendar)),
        )

    def _add(self, name: str, caption: str, control: QWidget) -> None:
        label = plain_label(caption, tone="muted")
        label.setBuddy(control)
        self._fields[name] = field = QWidget(self)
        layout = QVBoxLayout(field)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(label)
        layout.addWidget(control)

    def _arrange(self, **shown: bool) -> None:
        for field in self._fields.values():
            self._grid.removeWidget(field)
        for name, field in self._fields.items():
            field.setVisible(shown.get(name, True))
            if shown.get(name, True):
                self._grid.addWidget(field, *divmod(self._grid.count(), self._per_row))

    def _name_automatic(self, name: str, options: ReadOptions, found: object) -> None:
        known = found and getattr(options, name) is None
        self.boxes[name].setItemText(0, f"Automatic ({found})" if known else "Automatic")

    def _pick(self, name: str, _index: int) -> None:
        self.chosen.emit(name, self.boxes[name].currentData())

    def _pick_start(self, at: QDateTime) -> None:
        day, clock = at.date(), at.time()
        self.chosen.emit("start", datetime(day.year(), day.month(), day.day(), clock.hour(), clock.minute()))


def _make_searchable(box: QComboBox) -> None:
    """A zip may hold hundreds of instances."""
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)


def _has_colons(reading: Reading) -> bool:
    columns = zip(reading.table.columns, reading.roles, strict=False) if reading.table else ()
    cells = (cell for column, role in columns if role in TIME_ROLES for cell in column[:100])
    return any(isinstance(cell, str) and cell.count(":") == 1 for cell in cells)
