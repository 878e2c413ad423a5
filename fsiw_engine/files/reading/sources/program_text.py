"""Times as they stand in a program: a matrix of Python, MATLAB, C, OPL or MiniZinc, or a list for each label."""

import re

from fsiw_engine.errors import InputError

_JSON = re.compile(r'\s*+(\[\s*+)?\{\s*+"')
_MATRIX = re.compile(
    r"\s*+(?:\w++ *= *(?P<n>\d++)[;\s]++\w++ *= *(?P<m>\d++)[;\s]++)?"
    r"(?:\w++ *= *)?(?:[\w.]++\()?[\[{](?P<rows>[-+.eE\d\s,;|()\[\]{}]*)[\]}]"
)
# The first that occurs ends the rows: of pairs, of times in brackets, or of bare times.
_ROW_ENDS = tuple(map(re.compile, (r"[\])}]\s*+[\]}]", r"[\])}]", r"\|", r"[;\n]")))
_LABELLED_LIST = re.compile(r"(?P<label>[^\W\d][\w -]{0,40}?) *[:;=] *\[?(?P<times>[\d.]++(?:, *[\d.]++){2,})\]?;?")


def as_plain_rows(text: str) -> str:
    """With a line for each row. Any other text stays as it is."""
    if _JSON.match(text):
        raise InputError("This is JSON, not a table. Save the times as CSV; a plan file's name has to end in .fsiw.")
    if matrix := _MATRIX.fullmatch(text.rstrip("); \t\n")):
        end = next((end for end in _ROW_ENDS if end.search(matrix["rows"])), _ROW_ENDS[-1])
        rows = (" ".join(re.findall(r"[-+.eE\d]+", row)) for row in end.split(matrix["rows"]))
        size = f"{matrix['n']} {matrix['m']}" if matrix["n"] else ""
        return "\n".join(filter(None, (size, *rows)))
    if _LABELLED_LIST.match(text):
        lines = [line.strip() for line in text.split("\n")]
        if all(_LABELLED_LIST.fullmatch(line) for line in lines if line):
            return "\n".join(_LABELLED_LIST.sub(r"\g<label>,\g<times>", line) for line in lines)
    return text
