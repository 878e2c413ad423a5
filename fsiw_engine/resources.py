"""Where the files that come with the program are: in a checkout, in an installed wheel and in the frozen program."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel and the frozen program keep the checkout's resources/ and docs/ inside the package.
_BUNDLE = _PACKAGE / "bundled"
_ROOT = _BUNDLE if _BUNDLE.is_dir() else _PACKAGE.parent

MANUAL_FOLDER = _ROOT / "docs"


def resource_path(name: str) -> Path:
    """A file or folder of resources/, such as "icon.svg"."""
    return _ROOT / "resources" / name
