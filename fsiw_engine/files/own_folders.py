"""Where FSIW keeps files of its own."""

import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from platformdirs import user_state_path


def own_folders(purpose: str, *, create: bool) -> Iterator[Path]:
    """The user's own folder, and then, for a home that can't be written, a private one among the temporary files."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    places: tuple[Callable[[], Path], ...] = (
        lambda: user_state_path("FSIW", appauthor=False) / purpose,
        lambda: Path(tempfile.gettempdir(), f"FSIW-{purpose}-{user or 0}"),
    )
    for place in places:
        try:
            folder = place()
            if create:
                folder.mkdir(0o700, parents=True, exist_ok=True)
            ours = folder.stat().st_uid == user or user is None
        except OSError:
            continue
        if ours:
            yield folder
