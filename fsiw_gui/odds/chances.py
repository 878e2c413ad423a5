"""The table of each order's chance."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt

from fsiw_engine.planning.odds import SAFE
from fsiw_engine.reports.odds import CHANCE_HEADINGS, ChanceRow
from fsiw_gui import theme
from fsiw_gui.widgets.rows import Index, RowsModel

_ROLE = Qt.ItemDataRole
_NOW, _WITH_MARGIN = 1, 2  # the columns of the chances


class ChancesModel(RowsModel):
    """Its rows are `ChanceRow`s. A chance is red for a late order, and amber for a shaky one."""

    def __init__(self) -> None:
        super().__init__(CHANCE_HEADINGS, lambda row: row.texts)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.ForegroundRole and index.column() in (_NOW, _WITH_MARGIN):
            row: ChanceRow = self.rows[index.row()]
            chance = row.chance if index.column() == _NOW else row.with_margin
            if chance is not None and chance < SAFE:
                return theme.colours().bad if row.late else theme.colours().warning
        return super().data(index, role)
