"""Which file a plan belongs to, and what was in it when it was last read or written."""

from __future__ import annotations

from hashlib import sha256
from pathlib import Path
from typing import NamedTuple


class Origin(NamedTuple):
    path: Path
    digest: str  # clocks of network drives are too rough, and too often wrong, to go by

    @classmethod
    def of(cls, path: Path, data: bytes) -> Origin:
        return cls(path, sha256(data).hexdigest())

    def changed_on_disk(self) -> bool:
        try:
            return Origin.of(self.path, self.path.read_bytes()) != self
        except OSError:  # gone, so there is nothing to overwrite; or locked, which saving will report
            return False
