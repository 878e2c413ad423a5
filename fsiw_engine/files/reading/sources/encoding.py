"""Bytes to text. A file in an old code page doesn't say which, so the one that spells likely words is taken."""

import codecs
import re
from contextlib import suppress

from fsiw_engine.errors import InputError
from fsiw_engine.files.pc_settings import pc_settings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = "€£°µ²³ºª«»–—’‘“”„…×½¼·§№®™±\xa0"
_WESTERN = "äöüßáéíóúñàâãçêôõèëîïûùœåøæìò"
# In order of preference, each with the letters that it is used for.
_CODE_PAGES = {
    "Windows-1252": _WESTERN,
    "Windows-1250": "ąćęłńóśźżáčďéěíňřšťúůýžőűöüäăâîşţ",
    "Windows-1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
    "cp850": _WESTERN,
    "Mac-Roman": _WESTERN,
}
# These look like one of those above, so only the PC's own setting can speak for them.
_LOCAL_CODE_PAGES = {
    "Windows-1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",
    "Windows-1254": "çğıöşüâîûi̇",
    "Windows-1257": "ąčęėįšųūžāēģīķļņõäöü",
}
# The narrow standard that common characters lie in, and the Windows code page that extends it.
_ASIAN = (
    ("euc_kr", "cp949", r"[가-힣]{3,}"),
    ("gb2312", "GBK", r"[一-鿿]+"),
    ("shift_jis", "cp932", r"[一-鿿ぁ-ヿ]+"),
    ("big5", "cp950", r"[一-鿿]+"),
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding if that is a guess."""
    encoding, guess = encoding or _unicode_form(data), ""
    if encoding is None:
        with suppress(UnicodeDecodeError):
            return _checked(data.decode("utf-8")), guess
        _checked(data[:4000].decode("latin-1"))
        encoding = guess = _code_page(data)
    try:
        return _checked(data.decode(encoding)), guess
    except LookupError:
        raise InputError(f"There is no text encoding called “{encoding}”.") from None
    except UnicodeError:
        raise InputError(f"The text is damaged, or is not in {encoding}. Choose its encoding.") from None


def _checked(text: str) -> str:
    start = text[:4000]
    if len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) // 50:
        raise InputError("This is not a table. FSIW reads CSV, text and Excel (.xlsx) files.")
    return text.removeprefix("\ufeff")


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    first = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 40)
    sample = data[first : first + 50_000]
    if len(sample) == 50_000:
        sample = sample.rpartition(b"\n")[0] or sample
    words = {word for word in _WORD.findall(sample) if not word.isascii()}
    own = pc_settings().code_page or ""
    pages = _CODE_PAGES | {name: letters for name, letters in _LOCAL_CODE_PAGES.items() if name == own}
    oddness = {
        name: sum(_oddness(word.decode(name, "replace"), letters) for word in words) for name, letters in pages.items()
    }
    best = min(oddness, key=lambda name: (oddness[name], name != own))
    if own not in pages and oddness["Windows-1252"]:  # a script that is not judged by its letters
        with suppress(UnicodeDecodeError, LookupError):
            sample.decode(own)
            return own
    for narrow, name, script in _ASIAN if oddness[best] else ():
        with suppress(UnicodeDecodeError):
            text = re.sub(r"[\x00-\x7f\u3000-\u303f\uff01-\uff5e]", "", sample.decode(narrow))
            if len(text) > 1 and re.fullmatch(script, text):
                return name
    return best


def _oddness(word: str, letters: str) -> int:
    word = re.sub(f"[{_SIGNS}]$|^[{_SIGNS}]", "", word)
    foreign = [c for c in word if not c.isascii() and c not in "’\xa0"]
    strange = sum(c.lower() not in letters for c in foreign)
    if letters.startswith(("а", "α")):  # Cyrillic and Greek words have no Latin letters
        strange += 0 < len(foreign) < len(word)
    elif "ğ" not in letters:  # Turkish does have “ölçü”
        strange += bool(re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$", word))
    return strange + bool(re.search(r"lU|UUl", "".join("U" if c.isupper() else "l" for c in word.replace("ß", ""))))
