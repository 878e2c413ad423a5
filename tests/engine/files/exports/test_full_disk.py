"""Every kind of export, cut off at its start, in its middle and just before its end."""

import tempfile

import pytest

from fsiw_engine import InputError, evaluate, export, export_jobs
from fsiw_engine.files.exports import export_model
from fsiw_engine.files.exports.jobs import export_history, export_template
from fsiw_engine.files.generate import random_plan
from fsiw_engine.planning.day.morning import start_day
from tests.support.full_disk import files_limited_to

PLAN = random_plan(6, 4, 1)
EXPORTS = {
    **{f"schedule.{kind}": lambda path: export(evaluate(PLAN), path) for kind in ("csv", "xlsx", "pdf", "fsiw")},
    **{f"jobs.{kind}": lambda path: export_jobs(PLAN, path) for kind in ("csv", "xlsx")},
    **{f"model.{kind}": lambda path: export_model(PLAN, path) for kind in ("lp", "mps")},
    **{f"history.{kind}": lambda path: export_history(start_day(PLAN, 999).plan, path) for kind in ("csv", "xlsx")},
    "template.xlsx": lambda path: export_template(PLAN, path),
}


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
