"""The terminal: notes and progress on standard error, and Ctrl+C."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event
from typing import Any

from tqdm import tqdm

from fsiw_engine.cli.streams import fit_for, one_line

_SHARE_DONE = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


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
