"""The one way in which a name in a file finds its order, item, station or machine."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property

_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0{1,2}")  # as a spreadsheet or a script writes it back


def name_key(name: str) -> str:
    """The same for all spellings of a name: in any case, with leading zeros or spaces, and 5001.0 for 5001."""
    text = " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
    if whole := _WHOLE_NUMBER.fullmatch(text):
        text = whole[1]
    return text.lstrip("0") or text[:1]


class Names:
    """Finds a name by any spelling. Where two are spelled alike, only the exact one is found."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)

    def find(self, text: str) -> str | None:
        return text if text in self._exact else self._by_key.get(name_key(text))

    @cached_property
    def _by_key(self) -> dict[str, str | None]:
        found: dict[str, str | None] = {}
        for name in self._exact:
            key = name_key(name)
            found[key] = None if key in found else name
        return found
