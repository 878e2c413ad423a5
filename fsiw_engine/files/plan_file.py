"""The plan file, `.fsiw`. docs/plan-file.md describes the format."""

import json
import os
from decimal import Decimal
from pathlib import Path
from typing import Any

from fsiw_engine.errors import InputError, LimitError, blaming
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.migrations import migrate
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.plan_json import from_json, members, parse_json, to_json
from fsiw_engine.planning.day.publishing import with_times_stored

SUFFIX = ".fsiw"
FORMAT = "fsiw-plan"
VERSION = 3


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the whole plan. If that fails, any old file is left whole."""
    data = plan_to_bytes(plan)
    with blaming(f"“{os.fspath(path)}” was not written, since it would not open again"):
        _read_back(data)
    write_plan_bytes(data, path)


def load_plan(path: str | os.PathLike[str]) -> Plan:
    return plan_from_bytes(read_plan_bytes(path), Path(path).name)


def write_plan_bytes(data: bytes, path: str | os.PathLike[str]) -> None:
    with atomic_write(Path(path)) as file:
        file.write(data)


def read_plan_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"“{path}” can't be read: {error.strerror or error}.") from None


def plan_to_bytes(plan: Plan) -> bytes:
    saved = members(plan)
    settings_first = dict(sorted(saved.items(), key=lambda item: isinstance(item[1], tuple | frozenset)))
    text = to_json({"format": FORMAT, "version": VERSION, **settings_first})
    return f"{text}\n".encode(errors="backslashreplace")  # which JSON reads back, should a name hold half a character


def plan_from_bytes(data: bytes, name: str = "The file") -> Plan:
    """`name` is for the error messages."""
    document = _parse(data, name)
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError(f"“{name}” is not an FSIW plan file.")
    version = document.pop("version", None)
    if isinstance(version, Decimal) and version > VERSION:
        raise InputError(
            f"“{name}” was saved by a newer FSIW: its format is version {version}, and this one reads up to "
            f"version {VERSION}. Update FSIW to open it."
        )
    if not isinstance(version, Decimal) or version not in range(1, VERSION + 1):
        raise _damaged(name, "it has no valid format version.")
    try:
        migrate(document, int(version))
        return with_times_stored(from_json(Plan, document))
    except LimitError as error:
        raise LimitError(f"“{name}” is past a limit of FSIW and was left as it is: {error}") from None
    except InputError as error:
        raise _damaged(name, str(error)) from None
    except RecursionError:
        raise _damaged(name, "it is nested too deeply.") from None


def _read_back(data: bytes) -> None:
    """A script can put values into a plan that no reader or editor would."""
    document = parse_json(data.decode())
    del document["format"], document["version"]
    from_json(Plan, document)


def _parse(data: bytes, name: str) -> Any:
    if not data.strip():
        raise _damaged(name, "it is empty.")
    try:
        return parse_json(data.decode(json.detect_encoding(data)))
    except json.JSONDecodeError as error:
        cut_short = not error.doc.rstrip().endswith("}") and error.doc.lstrip().startswith("{")
        cause = "it ends too early" if cut_short else "it is not valid JSON"
        raise _damaged(name, f"{cause} (line {error.lineno}, column {error.colno}).") from None
    except InputError as error:
        raise _damaged(name, str(error)) from None
    except UnicodeDecodeError as error:
        raise _damaged(name, f"it is not UTF-8 text (byte {error.start + 1}).") from None
    except (ArithmeticError, RecursionError):
        raise _damaged(name, "it holds a number or a nesting that is far too large.") from None


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"“{name}” is damaged and was left as it is: {cause}")
