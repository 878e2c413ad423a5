from PySide6.QtWidgets import QWidget

from fsiw_engine import Job, Machine, Plan
from fsiw_engine.files.confirmations import examine_progress
from fsiw_engine.files.reading import open_source
from fsiw_gui.day.daily_file import ProgressPreview, _Corrections


def test_an_unknown_status_is_ignored_and_the_bookings_are_summed_up(qtbot, tmp_path):
    (path := tmp_path / "done.csv").write_text("Order,Station,Start,End,Good,Status\nA,Saw,0,5,4,Q7\nA,Saw,8,,3,Q7\n")
    plan, source = Plan([Job("A", (30,), quantity=10)], [Machine("Saw")]), open_source(path)
    qtbot.addWidget(parent := QWidget())
    preview = ProgressPreview(source, plan, _Corrections(), examine_progress(source, plan), parent)
    assert "“Q7” is not a status" in preview.outcome.text() and not preview.button.isEnabled()
    preview.roles[5].setCurrentText("Ignore")
    assert preview.outcome.text().startswith("2 bookings, 1 of them running, with 7 good.")
    assert preview.button.isEnabled()
