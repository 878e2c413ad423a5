import os
import sys
import time

import pytest
from hypothesis import HealthCheck, settings

# No setting of this user's may change a result. QT_QPA_PLATFORM is replaced too: a desktop often sets it.
for name in [name for name in os.environ if name.startswith("QT_") or name in ("FSIW_THEME", "PYQTGRAPH_QT_LIB")]:
    del os.environ[name]
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["TZ"] = "UTC"
if sys.platform == "win32":
    os.environ["QT_QPA_FONTDIR"] = os.environ["WINDIR"] + "/Fonts"  # without a screen, Qt finds none by itself
else:
    os.environ.update(LC_ALL="C.UTF-8", LANGUAGE="")
    time.tzset()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--fail-on-skip") and reporter.stats.get("skipped"):
        reporter.write_line("\nSkipped tests count as failures in this run.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def only_listed_signatures():
    """A kernel that is called with types outside its table would keep the user waiting for the compiler."""
    known = _unlisted_signatures()
    yield
    assert not _unlisted_signatures() - known


def _unlisted_signatures():
    kernels = getattr(sys.modules.get("fsiw_engine.jit.registry"), "KERNELS", ())
    return {
        (kernel.__name__, used)
        for kernel, listed in kernels
        for used in kernel.signatures
        # One kernel that is compiled into another may be given constants, which have types of their own.
        if tuple(sys.modules["numba"].types.unliteral(argument) for argument in used) not in listed
    }
