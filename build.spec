"""PyInstaller's recipe for dist/FSIW: the window, the command line and all that they need. See docs/building.md."""

import re
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)

from fsiw_engine.model.language import LANGUAGES
from fsiw_engine.resources import MANUAL_FOLDER, resource_path
from tools.icon import write_icon
from tools.notices import write_notices
from tools.shell import BUILD, ROOT, VERSION
from tools.ship_kernels import ship_kernels
from tools.windows import ICON

WINDOWS = sys.platform == "win32"
KERNELS = BUILD / f"kernels-{sys.platform}"
SCRIPTS = {"fsiw-gui": ROOT / "main.py", "fsiw": ROOT / "tools" / "frozen_cli.py"}

UNUSED_MODULES = [
    # Our libraries would use these if they found them.
    *("IPython", "PIL", "cffi", "h5py", "lxml", "matplotlib", "pandas", "pygments", "rich", "scipy", "yaml"),
    *("hypothesis", "mypy", "pytest", "setuptools"),
    # Parts of Python and of our libraries that FSIW never calls.
    *("_ssl", "curses", "readline", "sqlite3", "ssl", "tkinter", "PySide6.QtDBus", "PySide6.QtNetwork", "numpy.f2py"),
    *("numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool", "pyqtgraph.examples", "pyqtgraph.opengl"),
]
UNUSED_FILES = re.compile(
    r"opengl32sw|/translations/|Qt6(Network|Pdf|Qml|Quick|VirtualKeyboard|EglF|WlShell)|/(generic|egldeviceintegrations)/"
    r"|platforms/(lib)?q(direct2d|eglfs|linuxfb|minimal|vkkhr|vnc)|imageformats/(?!(lib)?q(svg|ico))|libqgtk3"
    rf"|babel/locale-data/(?!(root|{'|'.join(LANGUAGES)})\.dat|LICENSE)|barcode/fonts/"  # all locales take 30 MB
    r"|api-ms-win|ucrtbase",  # the C runtime is part of Windows 10
    re.IGNORECASE,
)


def modules_of(package):
    """Methods and kernels are imported by name, where PyInstaller can't see it."""
    files = (file.relative_to(ROOT) for file in (ROOT / package).rglob("[!_]*.py"))
    return [".".join(file.with_suffix("").parts) for file in files]


def used(files):
    return [entry for entry in files if not UNUSED_FILES.search(Path(entry[0]).as_posix())]


def version_information(name):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "ProductName": "FSIW",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "FileDescription": "FSIW" if name == "fsiw-gui" else "FSIW command line",
        "OriginalFilename": f"{name}.exe",
    }
    table = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    english_in_unicode = info.VarStruct("Translation", [0x0409, 0x04B0])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), info.VarFileInfo([english_in_unicode])]
    )


def executable(name):
    other_scripts = {script.stem for script in SCRIPTS.values()} - {SCRIPTS[name].stem}
    return EXE(
        archive,
        [script for script in analysis.scripts if script[0] not in other_scripts],
        name=name,
        console=name == "fsiw",
        icon=str(ICON) if WINDOWS else None,
        version=version_information(name) if WINDOWS else None,
        contents_directory="fsiw-files",
        exclude_binaries=True,
    )


ship_kernels(KERNELS)
write_icon(ICON)
analysis = Analysis(
    list(SCRIPTS.values()),
    pathex=[ROOT],
    hiddenimports=[*modules_of("fsiw_engine"), *collect_submodules("tzdata")],
    excludes=UNUSED_MODULES,
    datas=[
        (resource_path(""), "fsiw_engine/bundled/resources"),
        (KERNELS, "fsiw_engine/bundled/resources/kernels"),
        (MANUAL_FOLDER, "fsiw_engine/bundled/docs"),
        *collect_data_files("tzdata"),  # Windows has no database of time zones
    ],
    module_collection_mode={"fsiw_engine": "pyz+py"},  # a compiled kernel is found by a hash of its source
)
archive = PYZ(analysis.pure)
files = used(analysis.binaries + analysis.datas)
program = COLLECT(*map(executable, SCRIPTS), files, name="FSIW")
write_notices(
    Path(program.name, "THIRD-PARTY-LICENCES.txt"), [entry[1] for entry in files + analysis.pure + analysis.scripts]
)
