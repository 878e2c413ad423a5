"""This PC's regional settings. They settle what a file leaves open, and make a CSV that this PC's Excel opens."""

import os
import re
import sys
from dataclasses import dataclass
from typing import Literal

# Outside Windows they follow from the locale's name, since the locale itself is often not installed.
_COMMA_LANGUAGES = (
    "af az be bg bs ca cs da de el es et eu fi fr gl hr hu id is it ka kk lt lv mk nb nl nn no pl pt ro ru sk sl sq "
    "sr sv tr uk vi"
)
_POINT_COUNTRIES = "DO GT HN MX NI PA PE PR SV US"
_SWISS = ("de_CH", "it_CH", "de_LI")  # a decimal point, and yet semicolons
_MONTH_FIRST_COUNTRIES = "US PH PR CN TW JP KR HU"
_LOCALE_SLIST, _LOCALE_SDECIMAL, _LOCALE_SSHORTDATE = 0x0C, 0x0E, 0x1F


@dataclass(frozen=True)
class PcSettings:
    """Each is None where the PC doesn't say, as under the C locale.

    Args:
        decimal: The decimal mark.
        list_separator: What Excel expects between the cells of a CSV. It is a setting of its own.
        day_first: Whether 1/4 is in April.
    """

    decimal: Literal[".", ","] | None = None
    list_separator: str | None = None
    day_first: bool | None = None


def pc_settings() -> PcSettings:
    """From Windows' regional settings, or elsewhere from LC_ALL, LC_NUMERIC, LC_TIME and LANG."""
    if sys.platform == "win32":
        from ctypes import create_unicode_buffer, windll

        def setting(number: int) -> str:
            text = create_unicode_buffer(100)
            windll.kernel32.GetLocaleInfoEx(None, number, text, len(text))
            return text.value

        texts = map(setting, (_LOCALE_SDECIMAL, _LOCALE_SLIST, _LOCALE_SSHORTDATE))
        return of_windows(*texts)
    numbers, dates = (
        of_locale(os.environ.get("LC_ALL") or os.environ.get(category) or os.environ.get("LANG", ""))
        for category in ("LC_NUMERIC", "LC_TIME")
    )
    return PcSettings(numbers.decimal, numbers.list_separator, dates.day_first)


def of_windows(decimal: str, list_separator: str, short_date: str) -> PcSettings:
    """From the texts of Windows' Region dialog, such as “,”, “;” and “dd.MM.yyyy”."""
    mark: Literal[".", ","] = "," if decimal == "," else "."
    if len(list_separator) != 1 or list_separator == mark:  # Excel does the same
        list_separator = ";" if mark == "," else ","
    order = re.sub("[^dM]", "", re.sub("d{3,}", "", short_date))
    return PcSettings(mark, list_separator, order.startswith("d") if order else None)


def of_locale(name: str) -> PcSettings:
    """What Windows has by default in the locale of this name, such as de_CH.UTF-8."""
    match = re.match(r"([a-z]{2,3})(?:_([A-Z]{2}))?(?![a-z])", name)
    if not match:
        return PcSettings()
    language, country = match[1], match[2] or "?"
    swiss = match[0] in _SWISS
    comma = language in _COMMA_LANGUAGES.split() and not swiss and country not in _POINT_COUNTRIES.split()
    day_first = country not in _MONTH_FIRST_COUNTRIES.split()
    return PcSettings("," if comma else ".", ";" if comma or swiss else ",", day_first)
