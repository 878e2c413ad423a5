"""Which of the engine's modules a module depends on, read from the source without importing anything."""

import re
from functools import cache
from hashlib import sha256
from pathlib import Path

_ROOT = Path(__file__).parents[2]
# Parsing the files in full would add a tenth of a second to every start.
_IMPORT = re.compile(r"^ *(?:from|import) (fsiw_engine[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


def dependencies(module: str) -> list[str]:
    """The module itself, and every engine module that it imports, however indirectly."""
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += _imports(name)
    return sorted(found)


@cache
def source_stamp(module: str) -> str:
    """Changes whenever the module or one of its dependencies does."""
    return sha256(repr([(name, _source(name)) for name in dependencies(module)]).encode()).hexdigest()


@cache
def _imports(module: str) -> list[str]:
    imported = []
    for origin, names in _IMPORT.findall(_source(module) or ""):
        for name in re.findall(r"(\w+)(?: as \w+)?", names) or [""]:
            is_module = name.islower() and _source(f"{origin}.{name}") is not None
            imported.append(f"{origin}.{name}" if is_module else origin)
    return imported


@cache
def _source(module: str) -> str | None:
    path = _ROOT.joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text(encoding="utf-8")
    return None
