"""The terminal: notes, progress and Ctrl+C. No name can steer it, and no letter is garbled or stops the output."""

import codecs
import io
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from threading import Event
from typing import Any, TextIO

from tqdm import tqdm

INTERRUPTED = 130  # the exit code
_SHARE_DONE = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")  # the last ones turn text round
_PLAIN_MARKS = str.maketrans(
    dict(zip("“”‘’–—−·×\N{NARROW NO-BREAK SPACE}\N{NO-BREAK SPACE}", "\"\"''---*x  ", strict=True)) | {"…": "..."}
)


def say(text: str) -> None:
    """A line on standard error, above any progress bar. If nobody listens there, the work goes on."""
    with suppress(OSError):
        tqdm.write(fit_for(sys.stderr, text), file=sys.stderr)


def note(text: str) -> None:
    say(f"Note: {text}")


def progress_bar(label: str, total: float, **options: Any) -> Any:
    """A tqdm bar that shows only on a terminal, and leaves nothing behind."""
    return tqdm(
        desc=one_line(label), total=total, **{"disable": None, "leave": False, "dynamic_ncols": True, **options}
    )


@contextmanager
def share_bar(label: str) -> Iterator[Any]:
    """A bar from 0 to 1, for work that may be over before a bar is worth showing."""
    with progress_bar(label, 1, bar_format=_SHARE_DONE, delay=0.3, miniters=0) as bar:
        yield bar


def show_share(bar: Any, share: float) -> None:
    bar.update(share - bar.n)


@contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    """Within this block, Ctrl+C only sets the event."""
    cancel = Event()
    before = signal.signal(signal.SIGINT, lambda number, frame: cancel.set())
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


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
