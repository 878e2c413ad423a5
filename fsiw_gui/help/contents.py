"""Which pages of docs/ the help lists: all but the developers'."""

import re
from functools import cache

from fsiw_engine.resources import MANUAL_FOLDER

FIRST_PAGE = "README.md"
_DEVELOPERS_PART = "\n## For developers"


@cache
def pages() -> dict[str, str]:
    """Each page's text by its file name, in the order in which the first page links to them."""
    first = (MANUAL_FOLDER / FIRST_PAGE).read_text(encoding="utf-8").partition(_DEVELOPERS_PART)[0]
    linked = re.findall(r"\]\(([\w-]+\.md)\)", first)
    return {FIRST_PAGE: first} | {name: (MANUAL_FOLDER / name).read_text(encoding="utf-8") for name in linked}
