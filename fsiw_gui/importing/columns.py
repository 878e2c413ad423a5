"""The file's table as it was understood, with a choice of role above each column."""

from datetime import date, datetime
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableView, QTableWidget, QVBoxLayout, QWidget

from fsiw_engine.files.reading import Reading
from fsiw_engine.files.reading.cells.grid import CellErrors, text_of
from fsiw_engine.files.reading.options import TIME_ROLES, Role
from fsiw_engine.model.amounts import MOST_MACHINES
from fsiw_engine.model.wording import say_day, say_number
from fsiw_gui import theme
from fsiw_gui.messages import plain_tooltip

ROLE_NAMES: dict[Role, str] = {
    "job": "Job",
    "time": "Time per order",
    "per-piece": "Time per piece",
    "family": "Family",
    "quantity": "Quantity",
    "release": "Release date",
    "due": "Due date",
    "note": "Note",
    "extra": "Keep as text",
    "ignore": "Leave out",
    "machine": "Machine name",
    "step": "Step number",
    "unit": "Time unit",
}
_MOST_COLUMNS = MOST_MACHINES + 50
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Data = Qt.ItemDataRole


class CellsModel(QAbstractTableModel):
    """Times and dates appear as they were read, and the tooltip has what the file says."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._reading: Reading | None = None
        self._causes: dict[tuple[int, int], str] = {}
        self._machine_of: dict[int, int] = {}

    def show(self, reading: Reading) -> None:
        self.beginResetModel()
        self._reading = reading
        self._causes = reading.problem.causes if isinstance(reading.problem, CellErrors) else {}
        timed = [column for column, role in enumerate(reading.roles) if role in TIME_ROLES]
        self._machine_of = {column: k for k, column in enumerate(timed)}
        self.endResetModel()

    def first_fault(self) -> QModelIndex:
        return self.index(*min(self._causes)) if self._causes else _ROOT

    def rowCount(self, parent: _Index = _ROOT) -> int:
        table = self._reading and self._reading.table
        return len(table.body.rows) if table and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return min(len(self._reading.roles), _MOST_COLUMNS) if self._reading and not parent.isValid() else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Data.DisplayRole) -> object:
        table = self._reading and self._reading.table
        if table and orientation == Qt.Orientation.Vertical and role == _Data.DisplayRole:
            return table.body.row_name(section).split()[1] if section < self.rowCount() else None
        return None

    def data(self, index: _Index, role: int = _Data.DisplayRole) -> object:
        if not (index.isValid() and self._reading and self._reading.table):
            return None
        row, column = index.row(), index.column()
        written, use = text_of(self._reading.table.body.rows[row][column]), self._reading.roles[column]
        cause, colours = self._causes.get((row, column)), theme.colours()
        match role:
            case _Data.DisplayRole:
                return self._as_read(self._reading, row, column) or " ".join(written[:200].split())
            case _Data.ToolTipRole:
                return plain_tooltip(cause or (written and f"In the file: {written[:500]}"))
            case _Data.BackgroundRole if cause:
                return colours.bad_tint
            case _Data.ForegroundRole if cause or use in ("extra", "ignore"):
                return colours.bad if cause else colours.muted
            case _Data.TextAlignmentRole if use in (*TIME_ROLES, "quantity", "step"):
                return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def _as_read(self, reading: Reading, row: int, column: int) -> str:
        if reading.plan is None or "machine" in reading.roles:  # a long table's rows are not jobs
            return ""
        job, use = reading.plan.jobs[row], reading.roles[column]
        if use in TIME_ROLES:
            return _said(job.times[self._machine_of[column]]) or "skipped"
        return _said(getattr(job, use)) if use in ("quantity", "release", "due") else ""


def _said(value: Decimal | date | None) -> str:
    if isinstance(value, date):
        return f"{say_day(value)} {value.year}" + (f" {value:%H:%M}" if isinstance(value, datetime) else "")
    return "" if value is None else say_number(value, 6)


class _RoleBox(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(len(ROLE_NAMES))
        for role, name in ROLE_NAMES.items():
            self.addItem(name, role)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a column must not change its role


class ColumnsView(QWidget):
    role_chosen = Signal(int, str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.model = CellsModel(self)
        self.boxes: list[QComboBox] = []
        self._roles, self.cells = QTableWidget(1, 0), QTableView()
        self._roles.setVerticalHeaderLabels([""])
        self._roles.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self._roles.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._roles.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._roles.horizontalHeader().sectionResized.connect(lambda k, _, width: self.cells.setColumnWidth(k, width))
        self.cells.setModel(self.model)
        self.cells.setAccessibleName("The file's table")
        self.cells.horizontalHeader().hide()
        self.cells.setWordWrap(False)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for view, other in ((self._roles, self.cells), (self.cells, self._roles)):
            view.setTabKeyNavigation(False)
            view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that both are equally wide
            view.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("0000000"))
            view.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)
            layout.addWidget(view)

    def show_reading(self, reading: Reading) -> None:
        self.model.show(reading)
        count = self.model.columnCount()
        labels = [" ".join(reading.table.label(k)[:60].split()) for k in range(count)] if reading.table else []
        self._roles.setColumnCount(count)
        self._roles.setHorizontalHeaderLabels(labels)
        del self.boxes[count:]
        for column in range(len(self.boxes), count):
            self._add_box(column)
        for column, box in enumerate(self.boxes):
            with QSignalBlocker(box):
                box.setCurrentIndex(box.findData(reading.roles[column]))
            box.setAccessibleName(f"Role of {labels[column]}")
            widest = max(labels[column], str(self.model.index(0, column).data())[:26], key=len)
            width = max(self.boxes[0].sizeHint().width(), self.fontMetrics().horizontalAdvance(widest) + 20)
            for view in (self._roles, self.cells):
                view.setColumnWidth(column, width)
        height = self.boxes[0].sizeHint().height() if self.boxes else 0
        self._roles.setRowHeight(0, height)
        self._roles.setFixedHeight(self._roles.horizontalHeader().sizeHint().height() + height + 2)
        self.cells.scrollTo(self.model.first_fault())

    def _add_box(self, column: int) -> None:
        box = _RoleBox()
        box.currentIndexChanged.connect(partial(self._pick, column))
        self._roles.setCellWidget(0, column, box)
        self.setTabOrder(self.boxes[-1] if self.boxes else self.cells, box)
        self.boxes.append(box)

    def _pick(self, column: int, _index: int) -> None:
        self.role_chosen.emit(column, self.boxes[column].currentData())
