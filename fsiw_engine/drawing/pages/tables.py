"""Tables on paper. Columns are as wide as their texts need, texts wrap and are never cut, and rows flow over pages."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, QSizeF

from fsiw_engine.drawing.pages.barcodes import Barcode
from fsiw_engine.drawing.pages.lettering import INK, Lettering, Type
from fsiw_engine.drawing.pages.page import ALERT, FAINT_INK, FOOTER, HEADER, TINT, Pen
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.language import tr

_LINE, _BASELINE, _PADDING, _MARGIN = 12, 9, 2, 3  # the padding is above and below a row, the margin beside a text
_BOX, _WIDEST_WORD, _MOST_AIR, _ROOM_FOR_REMARKS, _BETWEEN_TABLES = 34, 170, 20, 100, 10
_HEADING, _BAND, _MARK, _SENTENCE = Type(8, bold=True), Type(9, bold=True), Type(8, True, ALERT), Type(9)


class Column(NamedTuple):
    heading: str
    texts: Sequence[str] = ()  # [row]; a column with neither these nor codes has boxes to write in
    bold: bool = False
    marks: Sequence[str] = ()  # [row]: a word below the text
    wraps: bool = False  # else a text stays on one line, unless it is very long
    stands_out: bool = False
    may_move: bool = False  # to the line below its row, where the page is too narrow for all columns
    codes: Sequence[Barcode] = ()

    @property
    def is_a_box(self) -> bool:
        return not (self.texts or self.codes)


class Table(NamedTuple):
    length: int
    columns: Sequence[Column]
    bands: Sequence[str] = ()  # [row]: heads it and those after it, also on the next page
    above: Sequence[str] = ()  # [row]: sentences as wide as the table
    below: Sequence[str] = ()
    indent: int = 0  # the column at which those sentences begin
    sizes: Sequence[int] = (10, 9)  # of its type: the first in which the columns fit, or else the last


class _Texts(NamedTuple):
    """Lines that are set alike. `tops` count from the table's first row, and ascend."""

    lines: Sequence[str]
    tops: Ints
    left: float
    type: Type


class _Laid(NamedTuple):
    columns: Sequence[Column]
    edges: list[float]  # of the columns
    headings: list[list[str]]
    texts: list[_Texts]
    tops: Ints  # [row + 1], with its band
    bands: dict[int, list[str]]  # by row
    frames: list[QRectF]
    codes: list[tuple[Barcode, float, int]]

    @property
    def heading_height(self) -> int:
        return _LINE // 2 + (_LINE - 3) * lines if (lines := max(map(len, self.headings))) else 0

    def band_over(self, top: int) -> list[str]:
        """The one to repeat on a page that begins there."""
        rows = [row for row in self.bands if self.tops[row] <= top]
        return self.bands[rows[-1]] if rows and self.tops[rows[-1]] < top else []


class _Slice(NamedTuple):
    """The part of a table between two of its heights, and where on the page that goes."""

    table: _Laid
    since: int
    until: int
    top: int


def sheets(
    lettering: Lettering, size: QSizeF, tables: Iterable[Table], *, notices: Sequence[str] = (), remarks: bool = False
) -> list[Callable[[Pen], None]]:
    """The bodies of the pages. Each begins with the `notices`, and has lines for `remarks` if there is room."""
    width, bottom = size.width(), int(size.height()) - FOOTER
    said = [line for notice in notices for line in lettering.lines(notice, width, _BAND)]
    first = top = HEADER + _LINE * len(said) + 2 * _PADDING * bool(said)
    pages: list[list[_Slice]] = [[]]
    for table in (_laid(lettering, table, width) for table in tables):
        since = 0
        while since < table.tops[-1]:
            head = table.heading_height + _LINE * len(table.band_over(since))
            until = _cut(table.tops, since, bottom - top - head, whole_rows=bool(pages[-1]))
            if until > since:
                pages[-1].append(_Slice(table, since, until, top))
                top += head + until - since + _BETWEEN_TABLES
            if (since := until) < table.tops[-1]:
                pages.append([])
                top = first
    return [partial(_draw, size, said, slices, remarks) for slices in pages]


def _cut(tops: Ints, since: int, room: int, *, whole_rows: bool) -> int:
    """Below the last row that fits. One that is higher than a page is cut between two of its lines."""
    fitting = int(tops[max(int(np.searchsorted(tops, since + room, side="right")) - 1, 0)])
    if fitting > since or whole_rows:
        return max(fitting, since)
    return since + _LINE * max(room // _LINE - 1, 1)


def _type_of(column: Column, size: int) -> Type:
    return Type(size + 1, bold=True) if column.stands_out else Type(size, column.bold)


def _needs(lettering: Lettering, column: Column, size: int) -> tuple[float, float]:
    """Its least width and that at which nothing wraps, with the margins."""
    type, texts = _type_of(column, size), set(column.texts)
    whole = least = max(map(lettering.measure(type), texts), default=_BOX - 2 * _MARGIN)
    if column.wraps:
        least = max(lettering.widest_word(text, type) for text in texts)
    if column.codes:
        whole = least = max(code.width for code in column.codes)
    else:
        least = min(least, _WIDEST_WORD)
    marks = set(column.marks)
    least = max(
        least, lettering.widest_word(column.heading, _HEADING), *(lettering.widest_word(m, _MARK) for m in marks)
    )
    whole = max(whole, least, lettering.measure(_HEADING)(column.heading), *map(lettering.measure(_MARK), marks))
    margins = 2 * _MARGIN + (2 * _PADDING if column.stands_out else 0)
    return ceil(least + margins), ceil(whole + margins)


def _fitted(lettering: Lettering, table: Table, room: float) -> tuple[Table, int, list[float]]:
    """The table with the columns that stay, the size of its type, and their widths."""
    for size in table.sizes:
        needs = [_needs(lettering, column, size) for column in table.columns]
        if sum(least for least, _ in needs) <= room:
            break
    columns, moved = list(table.columns), list[Column]()
    while sum(least for least, _ in needs) > room and any(column.may_move for column in columns):
        movable = (place for place, column in enumerate(columns) if column.may_move)
        place = max(movable, key=lambda place: (not columns[place].stands_out, place))
        moved.insert(0, columns.pop(place))
        del needs[place]
    if moved:
        table = table._replace(columns=columns, below=[_with_moved(table, moved, row) for row in range(table.length)])
    return table, size, _widths(columns, needs, room)


def _with_moved(table: Table, moved: list[Column], row: int) -> str:
    said = [tr("{heading}: {text}", heading=at.heading, text=at.texts[row]) for at in moved if at.texts[row]]
    return " · ".join(filter(None, [*said, *table.below[row : row + 1]]))


def _widths(columns: list[Column], needs: list[tuple[float, float]], room: float) -> list[float]:
    """The widest columns give way first: down to their longest words, and only then further."""
    least, whole = np.array(needs, np.float64).T
    has_text = np.array([bool(column.texts) for column in columns])
    if whole.sum() <= room:
        widths = whole + min((room - whole.sum()) / len(columns), _MOST_AIR)
        widths[np.flatnonzero(has_text)[-1]] += room - widths.sum()
        return list(widths.tolist())
    if least.sum() > room:
        least, whole = np.where(has_text, 0, least), least
    levels = np.arange(int(room), 0, -1)[:, None]
    widths = np.clip(levels, least, whole)
    widths = widths[np.argmax(widths.sum(axis=1) <= room)]
    widths[np.argmax(widths * has_text)] += room - widths.sum()
    return list(widths.tolist())


class _Wrapped(NamedTuple):
    lines: Sequence[str]
    counts: Ints  # [row]

    def placed(self, tops: Ints, left: float, type: Type) -> _Texts:
        """`tops` are those of each row's first line."""
        firsts = np.repeat(tops - _LINE * (self.counts.cumsum() - self.counts), self.counts)
        return _Texts(self.lines, firsts + _LINE * np.arange(len(self.lines)), left, type)


def _wrapped(lettering: Lettering, texts: Sequence[str], rows: int, width: float, type: Type) -> _Wrapped:
    distinct = set(texts)
    if not any(distinct):
        return _Wrapped((), np.zeros(rows, np.int64))
    if "" not in distinct and max(map(lettering.measure(type), distinct)) <= width:
        return _Wrapped(texts, np.ones(rows, np.int64))
    lines = list(map({text: lettering.lines(text, width, type) for text in distinct}.__getitem__, texts))
    return _Wrapped(list(chain.from_iterable(lines)), np.fromiter(map(len, lines), np.int64))


def _laid(lettering: Lettering, table: Table, room: float) -> _Laid:
    table, size, widths = _fitted(lettering, table, room)
    columns, edges = table.columns, list(accumulate(widths, initial=0.0))

    def wrapped(texts: Sequence[str], width: float, type: Type) -> _Wrapped:
        return _wrapped(lettering, texts, table.length, width - 2 * _MARGIN, type)

    insets = [_PADDING if column.stands_out else 0 for column in columns]
    cells = [
        (wrapped(column.texts, width - 2 * inset, _type_of(column, size)), wrapped(column.marks, width, _MARK))
        for column, width, inset in zip(columns, widths, insets, strict=True)
    ]
    storeys = np.max([texts.counts + marks.counts for texts, marks in cells], axis=0).clip(1)
    indent = edges[table.indent]
    ends = next((edge for edge, column in zip(edges, columns, strict=False) if not column.texts), room)
    above, below = (wrapped(texts, ends - indent, _SENTENCE) for texts in (table.above, table.below))
    bands = {row: lettering.lines(band, room - 2 * _MARGIN, _BAND) for row, band in enumerate(table.bands) if band}
    banded = np.zeros(table.length, np.int64)
    banded[list(bands)] = list(map(len, bands.values()))
    lines = storeys + below.counts
    for column in columns:
        if column.codes:  # the sentences end before it
            lines = np.maximum(lines, [ceil((code.height - _PADDING) / _LINE) for code in column.codes])
    tops = np.append(0, np.cumsum(_LINE * (banded + above.counts + lines) + 2 * _PADDING))
    main = tops[:-1] + _PADDING + _LINE * (banded + above.counts)

    texts = [
        above.placed(main - _LINE * above.counts, indent + _MARGIN, _SENTENCE),
        below.placed(main + _LINE * storeys, indent + _MARGIN, _SENTENCE),
    ]
    frames, codes = [], []
    for column, (own, marks), (left, right), inset in zip(columns, cells, pairwise(edges), insets, strict=True):
        texts.append(own.placed(main, left + _MARGIN + inset, _type_of(column, size)))
        texts.append(marks.placed(main + _LINE * own.counts, left + _MARGIN, _MARK))
        codes += [(code, left + _MARGIN, top) for code, top in zip(column.codes, main.tolist(), strict=False)]
        if column.stands_out:
            filled = zip(main[own.counts > 0].tolist(), own.counts[own.counts > 0].tolist(), strict=True)
            frames += [QRectF(left + 2, top - 0.3, right - left - 4, _LINE * count + 0.6) for top, count in filled]
    headings = [
        lettering.lines(at.heading, width - 2 * _MARGIN, _HEADING) for at, width in zip(columns, widths, strict=True)
    ]
    return _Laid(columns, edges, headings, [at for at in texts if at.lines], tops, bands, frames, codes)


def _draw(size: QSizeF, notices: list[str], slices: list[_Slice], remarks: bool, pen: Pen) -> None:
    pen.lines(notices, 0, [HEADER + _BASELINE + _LINE * line for line in range(len(notices))], _BAND)
    ends = max((_draw_slice(pen, *part) for part in slices), default=HEADER)
    if remarks and size.height() - FOOTER - ends > _ROOM_FOR_REMARKS:
        top, width = size.height() - FOOTER - 70, size.width()
        pen.text(tr("Remarks"), 0, top, 100, _HEADING)
        pen.rules([QLineF(0, top + 20 * line, width, top + 20 * line) for line in (1, 2, 3)])
        pen.text(tr("Signed"), width - 190, top + 56, 60, Type(8))


def _draw_slice(pen: Pen, table: _Laid, since: int, until: int, top: int) -> int:
    """Returns where it ends."""
    width, repeated = table.edges[-1], table.band_over(since)
    shift = top + table.heading_height + _LINE * len(repeated) - since  # from the table's heights to the page's
    pen.painter.fillRect(QRectF(0, top, width, table.heading_height), TINT)
    for left, lines in zip(table.edges, table.headings, strict=False):
        pen.lines(lines, left + _MARGIN, [top + 11 + (_LINE - 3) * line for line in range(len(lines))], _HEADING)
    rows = table.tops[(table.tops > since) & (table.tops <= until)] + shift
    pen.rules([QLineF(0, y, width, y) for y in rows.tolist()])
    pen.rules([QLineF(x, top, x, until + shift) for x in _box_edges(table)], 0.7, FAINT_INK)
    _draw_band(pen, repeated, top + table.heading_height, width)
    for row, lines in table.bands.items():
        if since <= table.tops[row] < until:
            _draw_band(pen, lines, int(table.tops[row]) + shift, width)
    for texts in table.texts:
        first, last = np.searchsorted(texts.tops, [since, until])
        pen.lines(
            texts.lines[first:last], texts.left, (texts.tops[first:last] + shift + _BASELINE).tolist(), texts.type
        )
    shown = QRectF(0, since, width, until - since)
    pen.frames([(frame & shown).translated(0, shift) for frame in table.frames if frame.intersects(shown)], INK)
    for code, left, y in table.codes:
        if since <= y < until:
            code.draw(pen.painter, left, y + shift)
    return until + shift


def _box_edges(table: _Laid) -> Iterator[float]:
    for column, edges in zip(table.columns, pairwise(table.edges), strict=True):
        if column.is_a_box:
            yield from edges


def _draw_band(pen: Pen, lines: list[str], top: int, width: float) -> None:
    if lines:
        pen.painter.fillRect(QRectF(0, top + 0.2, width, _LINE * len(lines)), TINT)
        pen.lines(lines, _MARGIN, [top + _BASELINE + _LINE * line for line in range(len(lines))], _BAND)
