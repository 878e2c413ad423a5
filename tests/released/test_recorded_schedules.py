"""Seeded version 1 plans with every mix of features still give what the first release gave."""

import gzip
import json
from pathlib import Path

import pytest

from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from tests.released.observe import observed

FOLDER = Path(__file__).parent
RECORDS = [json.loads(line) for line in gzip.decompress((FOLDER / "recorded-1.jsonl.gz").read_bytes()).splitlines()]


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["name"])
def test_a_version_1_plan_gives_the_recorded_schedule_and_is_saved_whole(record):
    saved = (FOLDER / "plans" / record["name"]).read_bytes() if "file" not in record else record["file"].encode()
    plan = plan_from_bytes(saved)
    assert observed(plan) == record["seen"]
    assert plan_to_bytes(plan) == saved.replace(b'"version": 1', b'"version": 3', 1)
