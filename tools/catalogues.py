"""`python -m tools.catalogues` brings resources/languages/*.po in line with the messages in the source.

A new message gets an empty translation, which the tests refuse until it is written.
"""

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from fsiw_engine.model.language import ENGLISH, LANGUAGES
from fsiw_engine.model.translation import empty_catalogue, shipped_catalogue
from tools.shell import ROOT

_CALLS = {"tr": None, "translatable": None, "tr_plural": (1, 2)}
_HEADER = """# FSIW's printed pages in {language}. The translation is machine-made.
# "Correcting a translation" in the manual says how to change it. Keep each {{place}} as it is.
msgid ""
msgstr ""
"Language: {code}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: {plurals}\\n"

"""


def source_messages() -> list[str | tuple[str, ...]]:
    """Each once. One with a plural is a pair."""
    found = extract_from_dir(ROOT / "fsiw_engine", keywords=_CALLS)
    return list(dict.fromkeys(message for _, _, message, _, _ in found))


def update(code: str, messages: list[str | tuple[str, ...]]) -> None:
    path, new = shipped_catalogue(code), empty_catalogue(code)
    old = read_po(path.read_text("utf-8").split("\n"), locale=code)
    for message in messages:
        known = old.get(message if isinstance(message, str) else message[0])
        new.add(message, known.string if known and known.id == message else None).flags.clear()
    with path.open("wb") as file:
        file.write(_HEADER.format(language=LANGUAGES[code], code=code, plurals=new.plural_forms).encode())
        write_po(file, new, width=0, omit_header=True)


if __name__ == "__main__":
    collected = source_messages()
    for language in LANGUAGES.keys() - {ENGLISH.code}:
        update(language, collected)
