"""CSV that Excel opens correctly on a double-click."""

import codecs
import csv
import locale
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import cache, lru_cache
from typing import BinaryIO

from fsiw_engine.files.exports.tables import Table, Value

_LONGEST_TEXT_CONSTANT = 255  # in an Excel formula
_ROWS_BETWEEN_REPORTS = 2000
_MONTH = r"(jan|feb|fev|fév|mar|mär|mrz|apr|abr|avr|ma[yi]|ju[nli]|a[uo][gû]|ago|se[pt]|o[cku]t|nov|d[eéi][czs]|ene)\w*"
_LEFT_ALONE = re.compile(r"0|[1-9][0-9]{0,10}")  # Excel shows these as they are written
_CHANGED_BY_EXCEL = re.compile(
    rf"""
      \s*[=+\-@].* | [\t\r].*                  # may run as a formula
    | (?=.*\d)[\W\d]+ ([ap]m?)?                # 007, 1-2, 3/4, 1.5, 10%, 9:30 pm
    | [\d.,]+ e [+-]? \d+                      # 12E3
    | (?=.*\d)[\W\d]* {_MONTH} [\W\d]*         # MAR-1
    | true|false|wahr|falsch|vrai|faux|verdadero|verdadeiro|falso
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)


def write_csv(table: Table, file: BinaryIO, decimal_comma: bool | None, progress: Callable[[float], None]) -> None:
    comma = system_uses_decimal_comma() if decimal_comma is None else decimal_comma
    text = codecs.getwriter("utf-8-sig")(file, "replace")  # without the mark, Excel takes it for ANSI
    writer = csv.writer(text, delimiter=";" if comma else ",")
    writer.writerow(map(_as_text, table.headings))
    for count, row in enumerate(table.rows):
        if count % _ROWS_BETWEEN_REPORTS == 0:
            progress(count / table.length)
        writer.writerow([_cell(value, comma) for value in row])


@cache
def system_uses_decimal_comma() -> bool:
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        with suppress(locale.Error):  # the environment names a locale that is not installed
            locale.setlocale(locale.LC_NUMERIC, "")
        return locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def _cell(value: Value, comma: bool) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", ",") if comma else f"{value:f}"
    if isinstance(value, str):
        return _as_text(value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return "" if value is None else str(value)


@lru_cache(maxsize=1 << 14)
def _as_text(text: str) -> str:
    """Quotation marks don't stop Excel from running =1+1 or making 7 of 007. Only a text constant does."""
    if _LEFT_ALONE.fullmatch(text) or not _CHANGED_BY_EXCEL.fullmatch(text):
        return text
    if len(text) > _LONGEST_TEXT_CONSTANT:
        return f"'{text}"
    return '="{}"'.format(text.replace('"', '""'))
