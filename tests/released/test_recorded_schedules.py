"""Seeded version 1 plans with every mix of features still give what the first release gave."""

import gzip
import json
from decimal import Decimal
from operator import sub
from pathlib import Path

import pytest

from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from tests.released.observe import observed

FOLDER = Path(__file__).parent
RECORDS = [json.loads(line) for line in gzip.decompress((FOLDER / "recorded-1.jsonl.gz").read_bytes()).splitlines()]
# That release showed a machine as idle while it was down after its last job.
DOWN_AT_THE_END = {"under-way-21", "under-way-61", "under-way-97"}


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["name"])
def test_a_version_1_plan_gives_the_recorded_schedule_and_is_saved_whole(record):
    saved = (FOLDER / "plans" / record["name"]).read_bytes() if "file" not in record else record["file"].encode()
    plan = plan_from_bytes(saved)
    seen = observed(plan)
    if record["name"] in DOWN_AT_THE_END:
        now, then = (map(Decimal, own["figures"].pop("back_idle")) for own in (seen, record["seen"]))
        assert min(shorter := [*map(sub, then, now)]) == 0 < max(shorter)
    assert seen == record["seen"]
    assert plan_to_bytes(plan) == saved.replace(b'"version": 1', b'"version": 3', 1)
