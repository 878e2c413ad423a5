import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pytest

from fsiw_engine import InputError, publish, read
from fsiw_engine.errors import LimitError
from fsiw_engine.files import atomic
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes, save_plan
from fsiw_engine.files.reading import MOST_BYTES
from fsiw_engine.files.saving import Origin, own_folders, save_over, versions_of
from fsiw_engine.model.history import HistoryDay
from fsiw_engine.study.sources import find_sources
from tests import ROOT

PLAN = random_plan(3, 2)


@pytest.fixture
def seen(tmp_path):
    return save_over(Origin.of(tmp_path / "plan.fsiw", b""), plan_to_bytes(PLAN))


def test_the_tests_have_folders_of_their_own():
    assert "fsiw-tests-" in str(next(own_folders("versions", create=True)))


def test_of_many_who_save_at_once_one_wins_and_the_others_are_told(seen):
    def save(jobs):
        try:
            return save_over(seen, plan_to_bytes(random_plan(jobs, 2)))
        except InputError as error:
            assert "changed by someone else" in str(error)

    with ThreadPoolExecutor(8) as pool:
        saved = list(filter(None, pool.map(save, range(4, 12))))
    assert saved == [Origin.of(seen.path, seen.path.read_bytes())]
    assert list(seen.path.parent.iterdir()) == [seen.path]


def test_a_change_while_the_draft_is_written_is_noticed(seen, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: seen.path.write_bytes(b"theirs"))
    with pytest.raises(InputError, match="changed by someone else"):
        save_over(seen, b"ours")
    assert seen.path.read_bytes() == b"theirs"


def test_a_lock_that_a_crash_left_shuts_nobody_out(seen, monkeypatch):
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)
    seen.path.with_name(".fsiw-saving.tmp").touch()
    save_over(seen, b"new")
    assert (seen.path.read_bytes(), list(seen.path.parent.iterdir())) == (b"new", [seen.path])


def test_versions_are_found_where_earlier_releases_kept_them(tmp_path):
    path, released = tmp_path / "old.fsiw", ROOT / "tests" / "released" / "plans" / "version-1.fsiw"
    key = sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:24]
    folder = Path(os.environ["XDG_STATE_HOME"], "FSIW", "versions", key)
    folder.mkdir(parents=True)
    (folder / "7.fsiw").write_bytes(released.read_bytes())
    save_over(Origin.of(path, b""), plan_to_bytes(PLAN))
    assert [version.plan for version in versions_of(path)] == [PLAN, read(released)]


@pytest.mark.parametrize(
    ("change", "limit"),
    [
        ({"jobs": [{"name": str(n), "times": [1, 1]} for n in range(10_001)], "sequence": []}, "the limit is 10,000"),
        ({"machines": [{"name": str(n)} for n in range(201)]}, "the limit is 200"),
        ({"waiting_cost": 100_001}, "the limit of 100,000"),
        ({"margin": 10**10 + 1}, "the limit of 10,000,000,000"),
        ({"waiting_cost": 0.0001}, "more than 3 decimals"),
    ],
)
def test_a_plan_past_a_limit_is_not_called_damaged(change, limit):
    data = json.dumps(json.loads(plan_to_bytes(PLAN)) | change).encode()
    with pytest.raises(LimitError, match=limit) as refusal:
        plan_from_bytes(data, "big.fsiw")
    assert "“big.fsiw”" in str(refusal.value) and "damaged" not in str(refusal.value)


def test_a_plan_with_a_long_history_opens_though_no_table_may_be_so_large(tmp_path):
    line = f"{'A' * 1000},,M1,M1,0,1,0,1,1,1,,,,True\r\n"
    plan = replace(PLAN, history=(HistoryDay(line * (MOST_BYTES // 1000)),))
    save_plan(plan, path := tmp_path / "long.fsiw")
    assert path.stat().st_size > MOST_BYTES
    [instance], _ = find_sources([str(path)], tmp_path / "study")
    assert read(path).history == instance.load().history == plan.history


def test_a_script_cannot_save_a_plan_that_would_not_open(seen):
    with pytest.raises(InputError, match="would not open again"):
        save_plan(replace(PLAN, published=replace(publish(PLAN).published, revision="A")), seen.path)
    assert read(seen.path) == PLAN
