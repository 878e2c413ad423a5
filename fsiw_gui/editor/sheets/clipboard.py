"""Blocks of cells as spreadsheets put them on the clipboard, and telling a block from a whole table."""

import csv
import io

from fsiw_engine.files.reading.cells.numbers import BLANKS, number_or_none, spelled_duration
from fsiw_engine.files.reading.words.headings import is_naming, is_numbered_machine, understand

Block = list[list[str]]
_MOST_TITLE_ROWS = 5


def block_text(block: Block) -> str:
    text = io.StringIO()
    csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(row if row != [""] else [] for row in block)
    return text.getvalue()


def text_block(text: str) -> Block:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
    except csv.Error:  # the quotation marks are part of the text
        rows = [line.split("\t") for line in text.splitlines()]
    return [list(map(str.strip, row)) or [""] for row in rows]


def is_time(text: str) -> bool:
    return number_or_none(text) is not None or spelled_duration(text) is not None


def has_header(block: Block) -> bool:
    """Whether its first full row, which may lie below a title, names the columns."""
    rows = [row for row in block[: _MOST_TITLE_ROWS + 2] if sum(map(bool, row)) > 1]
    if len(rows) < 2:
        return False
    first, second = rows[:2]
    if understand(first[0]).role == "job" or is_naming(first[0]) or all(map(is_numbered_machine, first[1:])):
        return True
    over_times = (cell not in BLANKS and is_time(below) for cell, below in zip(first, second, strict=False))
    return not any(map(is_time, first)) and any(over_times)


def is_unsplit_table(block: Block) -> bool:
    """Whether it is the text of a file, such as a CSV, whose columns are not set apart by tabs."""
    lines = [row[0] for row in block if row[0]]
    if len(lines) < 2 or any(len(row) > 1 for row in block):
        return False

    def splits(line: str, separator: str | None) -> bool:
        parts = line.split(separator)
        times = sum(map(is_time, parts))
        return len(parts) > 1 and times > (separator is None) and not is_time(line)

    return any(all(splits(line, separator) for line in lines[1:][-3:]) for separator in (";", ",", None))
