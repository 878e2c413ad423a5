import pytest

from fsiw_engine import evaluate, export
from fsiw_engine.model import translation
from tests.support.pdf import texts_of


@pytest.fixture(autouse=True)
def corrections(tmp_path, monkeypatch):
    """This user's own must not count."""
    monkeypatch.setattr(translation, "corrections_folder", lambda: tmp_path)
    return tmp_path


@pytest.fixture
def printed(qapp, tmp_path):
    def pages(plan, *printouts, **options):
        export(evaluate(plan), tmp_path / "plan.pdf", pages=printouts or ["lists"], **options)
        return texts_of(tmp_path / "plan.pdf")

    return pages
