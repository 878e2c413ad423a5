"""The frozen program in a plant PC's conditions, which Linux lets us bring about."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from fsiw_engine import read, solve
from fsiw_engine.files.generate import taillard_plan
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.resources import resource_path

WITHOUT_AVX = ("qemu-x86_64", "-cpu", "Nehalem")
NOBODY = 65534


@pytest.fixture
def open_folder():
    """Unlike tmp_path, any user can enter it."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


def test_twice_at_once_from_a_read_only_folder_with_accents_and_an_unwritable_home(program, open_folder):
    program.folder = shutil.copytree(program.folder, open_folder / "Planificación für März", symlinks=True)
    home = open_folder / "home"
    home.mkdir()
    program.variables |= {"HOME": str(home), "FSIW_CACHE": ""}
    subprocess.run(["chmod", "-R", "a-w", program.folder, home], check=True)
    user = {"user": NOBODY, "group": NOBODY} if os.geteuid() == 0 else {}  # root may write anywhere
    outputs = [open_folder / "one é", open_folder / "two è"]
    processes = []
    for output in outputs:
        processes.append(program.start_self_test(output, cwd="/", **user))
        while processes[-1].poll() is None and not output.exists():  # or both would pick the same screen
            time.sleep(0.05)
    assert [program.report(*run)["passed"] for run in zip(processes, outputs, strict=True)] == [True, True]
    assert not list(home.iterdir())


def test_it_opens_no_network_socket(program, tmp_path):
    calls = tmp_path / "calls.txt"
    program.self_test(tmp_path / "output", through=("strace", "-f", "--seccomp-bpf", "-e", "trace=socket", "-o", calls))
    assert "AF_UNIX" in calls.read_text()  # the screen
    assert "AF_INET" not in calls.read_text()


@pytest.fixture
def emulated(program):
    """PyInstaller's launcher starts itself again, outside the emulator, unless it is told that it already has."""
    files = str(program.folder / "fsiw-files")
    program.variables |= {
        "_PYI_ARCHIVE_FILE": str(program.folder / "fsiw"),
        "_PYI_PARENT_PROCESS_LEVEL": "-1",
        "LD_LIBRARY_PATH": files,
    }
    return program


@pytest.mark.parametrize(
    ("plan", "method", "timing"),
    [("ta031", "neh-llfit", "asap"), ("ta031", "best", "held"), ("example", "best", "held")],
)
def test_a_processor_without_avx_gives_the_same_results(emulated, plan, method, timing):
    plan = read(resource_path("example.fsiw")) if plan == "example" else taillard_plan(plan)
    save_plan(plan, emulated.home / "plan.fsiw")
    options = ("--method", method, "--timing", timing, "--iterations", "3", "--json")
    answer = json.loads(emulated.fsiw("solve", "plan.fsiw", *options, through=WITHOUT_AVX))
    expected = solve(plan, method, timing=timing, iterations=3)
    assert tuple(answer["sequence"]) == expected.plan.sequence
    assert answer["cost"] == pytest.approx(float(expected.schedule.cost), rel=1e-12)
    assert not list(emulated.cache.glob("*"))


def test_that_processor_really_cannot_run_the_avx2_kernels(emulated):
    emulated.variables["FSIW_LEVEL"] = "avx2"
    with pytest.raises(subprocess.SubprocessError, match=f"Exit code -{signal.SIGILL:d}"):
        emulated.fsiw("solve", resource_path("example.fsiw"), "--time-limit", "0.1", through=WITHOUT_AVX)
