"""What the window remembers from one start to the next. A value that is missing or damaged gives the default."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from PySide6.QtCore import QByteArray, QSettings

from fsiw_engine.methods.table import DEFAULT_METHOD

Value = TypeVar("Value", str, QByteArray)


@dataclass(frozen=True)
class Setting(Generic[Value]):
    key: str
    default: Value

    def get(self) -> Value:
        value = QSettings().value(self.key)
        return value if isinstance(value, type(self.default)) else self.default

    def set(self, value: Value) -> None:
        QSettings().setValue(self.key, value)


THEME = Setting("window/theme", "system")
GEOMETRY = Setting("window/geometry", QByteArray())
CHART_HEIGHT = Setting("window/chart_height", QByteArray())
LIST_WIDTH = Setting("window/list_width", QByteArray())
TAB = Setting("window/tab", "")
METHOD = Setting("optimiser/method", DEFAULT_METHOD)
TIME_LIMIT = Setting("optimiser/time_limit", "Auto")
COMPARE_TIME_LIMIT = Setting("compare/time_limit", "2 s")
TRADE_OFF_TIME_LIMIT = Setting("trade_off/time_limit", "1 s")
