"""The planner's corrections, kept for the next file with the same headings."""

import json
from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

from PySide6.QtCore import QSettings

from fsiw_engine.files.reading import Reading, ReadOptions

_KEPT = (
    *("jobs_in", "header", "unit", "decimal", "colon", "dates", "per_piece", "columns", "tables"),
    *("overtaking", "alternatives", "priorities"),
)


def recall(uncorrected: Reading, usual: ReadOptions) -> ReadOptions:
    """`usual`, which gave the `uncorrected` reading, with the corrections of the last file like this one."""
    if not (key := _key(uncorrected)):
        return usual
    names = {mark: name for name, mark in _marks(uncorrected).items()}
    try:
        return replace(usual, **_renamed(json.loads(str(QSettings().value(key, "{}"))), names))
    except (ValueError, TypeError, AttributeError):  # the settings file can be edited by hand
        return usual


def remember(uncorrected: Reading, usual: ReadOptions, chosen: ReadOptions) -> None:
    """Keep what is `chosen` differently from the `usual`."""
    corrections = {name: getattr(chosen, name) for name in _KEPT if getattr(chosen, name) != getattr(usual, name)}
    if (key := _key(uncorrected)) and corrections:
        QSettings().setValue(key, json.dumps(_renamed(corrections, _marks(uncorrected))))
    elif key:
        QSettings().remove(key)


def _key(uncorrected: Reading) -> str:
    """Empty where there is no header to know the file by."""
    table = uncorrected.table
    if table is None or not table.has_header or uncorrected.is_benchmark:
        return ""
    return "import/" + _digest("\n".join(table.headings))


def _marks(reading: Reading) -> dict[str, str]:
    """What each table is known by, since next week's file has another name."""
    headers = [_digest("\n".join(column.text for column in table.columns)) for table in reading.tables]
    return {table.name: f"{headers[k]}-{headers[:k].count(headers[k])}" for k, table in enumerate(reading.tables)}


def _renamed(corrections: dict[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """With other `names` for the tables. What is about any other table is dropped."""
    renamed = dict(corrections)
    if "tables" in corrections:
        renamed["tables"] = {names[name]: use for name, use in corrections["tables"].items() if name in names}
    if "columns" in corrections:
        places = {tuple(place.rpartition("!")[::2]): role for place, role in corrections["columns"].items()}
        renamed["columns"] = {
            f"{names[table]}!{column}" if table else column: role
            for (table, column), role in places.items()
            if not table or table in names
        }
    return renamed


def _digest(text: str) -> str:
    return sha256(text.casefold().encode(errors="replace")).hexdigest()[:24]
