"""Standard output and error: no name can steer the terminal, and no letter is garbled or stops the output."""

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TextIO

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")  # the last ones turn text round
_PLAIN_MARKS = str.maketrans(
    dict(zip("“”‘’–—−·×\N{NARROW NO-BREAK SPACE}\N{NO-BREAK SPACE}", "\"\"''---*x  ", strict=True)) | {"…": "..."}
)


@contextmanager
def safe_streams() -> Iterator[None]:
    """Within this block, all that is printed goes through `fit_for`."""
    codecs.register_error("fsiw", _nearest_letters)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # it is closed
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fsiw")
    with redirect_stdout(_FittedOutput(sys.stdout)):
        yield


def fit_for(stream: TextIO, text: str) -> str:
    """Spell out control characters as JSON does, and straighten quotation marks where they would be garbled.

    Windows writes into a pipe in one code page, and the program at its other end reads another.
    """
    unicode = codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name.startswith("utf")
    if not unicode or (sys.platform == "win32" and not stream.isatty()):
        text = text.translate(_PLAIN_MARKS)
    return _CONTROLS.sub(_spelled_out, text)


def one_line(text: str) -> str:
    """With its line breaks and other control characters spelled out."""
    return _CONTROLS.sub(_spelled_out, text).replace("\n", "\\n")


class _FittedOutput(io.StringIO):
    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(fit_for(self._stream, text))
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def fileno(self) -> int:
        return self._stream.fileno()


def _spelled_out(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"


def _nearest_letters(error: UnicodeError) -> tuple[str, int]:
    """A console or a pipe may lack the letters of a job's name."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_PLAIN_MARKS)
    return text.encode("ascii", "backslashreplace").decode(), error.end
