"""The languages other than English: their .po files, a plant's corrections of those, and their dates and lists.

Babel is imported only when one of them is asked for.
"""

import io
import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from gettext import GNUTranslations
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_config_path

from fsiw_engine.errors import InputError
from fsiw_engine.model.language import ENGLISH, Language
from fsiw_engine.resources import resource_path

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog, Message

# Babel would take a line without its closing quotation mark, and drop the last letter.
_PO_LINE = re.compile(r'\s*(#.*|((msgid|msgid_plural|msgstr(\[\d\])?)\s+)?"([^"\\]|\\.)*")?\s*')
_PLACE = re.compile(r"\{[^{}]*\}|[{}]")
# Babel's own rules gain and lose forms from one release to the next, which a plant's file must outlast.
_ONE_OR_MORE = "nplurals=2; plural=(n != 1);"
_PLURAL_FORMS = {
    "fr": "nplurals=2; plural=(n > 1);",
    "pl": "nplurals=3; plural=(n == 1 ? 0 : n % 10 >= 2 && n % 10 <= 4 && (n % 100 < 12 || n % 100 > 14) ? 1 : 2);",
    "zh": "nplurals=1; plural=0;",
}


def shipped_catalogue(code: str) -> Path:
    return resource_path("languages") / f"{code}.po"


def corrections_folder() -> Path:
    """A .po file here counts before the shipped one, and outlasts an update."""
    return user_config_path("FSIW", appauthor=False) / "languages"


def language_named(code: str) -> Language:
    """One of `LANGUAGES`. A correction counts as soon as it is saved."""
    if code == ENGLISH.code:
        return ENGLISH
    corrections = corrections_folder() / f"{code}.po"
    files = [shipped_catalogue(code), *([corrections] if corrections.is_file() else [])]
    return _translation(code, tuple((file, _text_of(file)) for file in files))


class _Translation(Language):
    def __init__(self, code: str, messages: GNUTranslations) -> None:
        from babel import Locale, dates, lists, numbers

        self.code, self.messages, self._locale = code, messages, Locale(code)
        self.decimal_mark = numbers.get_decimal_symbol(self._locale)
        self._format_list, self._format_percent = lists.format_list, numbers.format_percent
        self._format_date = lru_cache(maxsize=4096)(dates.format_skeleton)

    def weekday(self, day: date) -> str:
        return self._date("E", day)

    def day_of_month(self, day: date) -> str:
        return self._date("MMMd", day)

    def day(self, day: date, year: bool) -> str:
        return self._date("yMMMEd" if year else "MMMEd", day)

    def percent(self, whole: int) -> str:
        return self._format_percent(Decimal(whole) / 100, locale=self._locale)

    def listing(self, names: Sequence[str]) -> str:
        return self._format_list(names, locale=self._locale)

    def _date(self, skeleton: str, day: date) -> str:
        return self._format_date(skeleton, date(day.year, day.month, day.day), locale=self.code)


@lru_cache(maxsize=4)
def _translation(code: str, files: tuple[tuple[Path, str], ...]) -> Language:
    """Each file with its text. The first is the shipped one, whose sentences the others replace."""
    from babel.messages.mofile import write_mo

    (shipped, text), *corrections = files
    catalogue = read_catalogue(code, shipped, text)
    for file, text in corrections:
        for message in read_catalogue(code, file, text):
            known = catalogue.get(_forms(message.id)[0]) if message.id else None
            if known and known.id == message.id:
                known.string = message.string
            elif message.id:
                raise _refusal(file, message.lineno, f"FSIW has no such English text. Copy it from “{shipped}”.")
    compiled = io.BytesIO()
    write_mo(compiled, catalogue, use_fuzzy=True)
    return _Translation(code, GNUTranslations(io.BytesIO(compiled.getvalue())))


def _refusal(file: Path, line: int | None, cause: str) -> InputError:
    return InputError(f"The translation “{file}”, line {line}: {cause}")


def _text_of(file: Path) -> str:
    try:
        return file.read_text("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"The translation “{file}” is not in UTF-8. Save it again with that encoding.") from None
    except OSError as error:
        raise InputError(f"The translation “{file}” can't be read: {error.strerror}.") from None


def empty_catalogue(code: str) -> "Catalog":
    from babel.messages.catalog import Catalog

    catalogue = Catalog(locale=code, fuzzy=False)
    catalogue.mime_headers = [("Plural-Forms", _PLURAL_FORMS.get(code, _ONE_OR_MORE))]
    return catalogue


def read_catalogue(code: str, file: Path, text: str) -> "Catalog":
    """The entries that have a translation. The plural rule is the language's, whatever the file's header says."""
    from babel.messages.pofile import PoFileError, PoFileParser

    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if not _PO_LINE.fullmatch(line):
            raise _refusal(file, number, 'write msgid or msgstr, and then the text between two " marks.')
    found, catalogue = empty_catalogue(code), empty_catalogue(code)
    try:
        PoFileParser(found, abort_invalid=True).parse(lines)
    except PoFileError as error:
        raise _refusal(file, error.lineno + 1, "this line does not fit those before it.") from None
    except ValueError as error:
        raise _refusal(file, 1, f"its header is damaged ({error}).") from None
    for message in found:
        if message.id and any(_forms(message.string)):
            if fault := _fault_of(message, catalogue.num_plurals):
                raise _refusal(file, message.lineno, fault)
            catalogue[message.id] = message
    return catalogue


def _forms(text: str | Sequence[str] | None) -> Sequence[str]:
    return [text] if isinstance(text, str) else text or []


def _fault_of(message: "Message", plurals: int) -> str:
    forms, places = _forms(message.string), set(_PLACE.findall(_forms(message.id)[-1]))
    if message.pluralizable and (len(forms) != plurals or not all(forms)):
        return f"this language needs each of msgstr[0] to msgstr[{plurals - 1}]."
    for form in forms:
        own = set(_PLACE.findall(form))
        if unknown := own - places:
            return f"it has {min(unknown)}, which the English text does not have."
        if missing := places - own - {"{count}"}:  # “one order” may be spelled out
            return f"it lacks {min(missing)}."
    return ""
