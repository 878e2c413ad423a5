"""THIRD-PARTY-LICENCES.txt: the licence of everything that a build has bundled."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import distributions
from pathlib import Path

from tools.shell import ROOT

Notice = tuple[str, list[Path]]  # a component, and its licence files

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_INTRODUCTION = """FSIW comes with the software listed below, each under its own licence.

Qt and PySide6 are used unchanged, under the GNU Lesser General Public License, version 3. They are separate
libraries in fsiw-files/PySide6, which you may replace. Their source code is at https://download.qt.io.
"""


def write_notices(path: Path, bundled: Iterable[str]) -> None:
    """`bundled` holds the path that each of the program's files and modules was taken from."""
    files = {Path(file) for file in bundled}
    qt = ("Qt and PySide6", sorted((ROOT / "tools" / "licences").iterdir(), reverse=True))
    notices = [qt, _python(), *_python_packages(files), *_conda_packages(files), *_debian_packages(files)]
    parts = [_INTRODUCTION, *(f"  {title}" for title, _ in notices)]
    for title, licences in notices:
        parts.append(f"\n\n{'=' * 100}\n{title}\n{'=' * 100}\n")
        parts += [licence.read_text(encoding="utf-8", errors="replace") for licence in licences]
    path.write_text("\n".join(parts), encoding="utf-8")


def _python() -> Notice:
    folders = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
    return f"Python {sys.version.split()[0]}", [file for folder in folders for file in folder.glob("LICENSE*.txt")]


def _python_packages(bundled: set[Path]) -> Iterator[Notice]:
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = [Path(file.locate()) for file in package.files or ()]
        if not bundled.isdisjoint(files) and not package.name.lower().startswith(("pyside6", "shiboken6")):
            licences = [file for file in files if _is_licence(file)]
            terms = package.metadata.json.get("license_expression") or package.metadata.json.get("license") or ""
            yield f"{package.name} {package.version}" + ("" if licences else f" ({terms})"), licences


def _is_licence(file: Path) -> bool:
    in_metadata = any(part.endswith(".dist-info") for part in file.parts)
    return in_metadata and bool(_LICENCE_FILE.search(file.name) or "licenses" in file.parts) and file.is_file()


def _conda_packages(bundled: set[Path]) -> Iterator[Notice]:
    """The libraries of a Python from conda-forge."""
    for record in sorted(Path(sys.base_prefix).glob("conda-meta/*.json")):
        package = json.loads(record.read_text(encoding="utf-8"))
        if package["name"] != "python" and any(Path(sys.base_prefix, file) in bundled for file in package["files"]):
            texts = Path(package.get("extracted_package_dir", ""), "info", "licenses").rglob("*")
            title = f"{package['name']} {package['version']} ({package['license']})"
            yield title, sorted(filter(Path.is_file, texts))


def _debian_packages(bundled: set[Path]) -> Iterator[Notice]:
    libraries = [f"*/{file.name}" for file in bundled if file.is_relative_to("/lib") or file.is_relative_to("/usr/lib")]
    if libraries and shutil.which("dpkg-query"):
        patterns = [library for library in libraries if ".so." in library]
        owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
        for package in sorted(set(re.findall(r"^([\w.+-]+):", owners, re.MULTILINE))):
            yield package, list(Path("/usr/share/doc", package).glob("copyright"))
