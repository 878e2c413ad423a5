import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).resolve().parents[1]

# Saving a plan keeps earlier versions of it, which must not land among this user's own.
if "FSIW_TESTS_STATE" not in os.environ:  # a process that a test starts stays in that test's folders
    state = tempfile.mkdtemp(prefix="fsiw-tests-")
    atexit.register(shutil.rmtree, state, ignore_errors=True)
    if sys.platform == "win32":  # there the compiled kernels would move too
        os.environ.setdefault("FSIW_CACHE", str(user_cache_path("FSIW", appauthor=False) / "kernels"))
    os.environ.update(FSIW_TESTS_STATE=state, XDG_STATE_HOME=state, WIN_PD_OVERRIDE_LOCAL_APPDATA=state)
