"""Every kind of export, cut off at its start, in its middle and just before its end."""

import tempfile
from contextlib import contextmanager

import pytest

from fsiw_engine import InputError, evaluate, export, export_jobs
from fsiw_engine.files.exports import export_model, export_template
from fsiw_engine.files.generate import random_plan

resource = pytest.importorskip("resource", reason="Windows can't limit the size of a file")

PLAN = random_plan(6, 4, 1)
EXPORTS = {
    **{f"schedule.{kind}": lambda path: export(evaluate(PLAN), path) for kind in ("csv", "xlsx", "pdf", "fsiw")},
    **{f"jobs.{kind}": lambda path: export_jobs(PLAN, path) for kind in ("csv", "xlsx")},
    **{f"model.{kind}": lambda path: export_model(PLAN, path) for kind in ("lp", "mps")},
    "template.xlsx": lambda path: export_template(PLAN, path),
}


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_that_is_cut_off_says_so_and_leaves_only_the_old_file(qapp, tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / name
    EXPORTS[name](path)
    size = path.stat().st_size
    path.write_text("old")
    for limit in (0, size // 2, size - 40):
        with pytest.raises(InputError, match="can't be written"), files_limited_to(limit):
            EXPORTS[name](path)
        assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [(name, "old")]
