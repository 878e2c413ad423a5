"""The planner's corrections, kept for the next file with the same header."""

import json
from dataclasses import replace
from hashlib import sha256

from PySide6.QtCore import QSettings

from fsiw_engine.files.reading import Reading, ReadOptions

_KEPT = ("jobs_in", "header", "unit", "decimal", "colon", "dates", "per_piece", "columns")


def header_key(uncorrected: Reading) -> str:
    """Empty where there is no header to know the file by."""
    table = uncorrected.table
    if table is None or not table.has_header or uncorrected.is_benchmark:
        return ""
    return "import/" + sha256("\n".join(table.headings).casefold().encode()).hexdigest()[:24]


def recall(key: str, uncorrected: ReadOptions) -> ReadOptions:
    try:
        return replace(uncorrected, **json.loads(str(QSettings().value(key, "{}")))) if key else uncorrected
    except (ValueError, TypeError, AttributeError):  # the settings file can be edited by hand
        return uncorrected


def remember(key: str, uncorrected: ReadOptions, chosen: ReadOptions) -> None:
    corrections = {name: getattr(chosen, name) for name in _KEPT if getattr(chosen, name) != getattr(uncorrected, name)}
    if key and corrections:
        QSettings().setValue(key, json.dumps(corrections))
    elif key:
        QSettings().remove(key)
