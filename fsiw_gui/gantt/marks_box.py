"""The choice of what the chart marks. Left alone, it follows the planner's day."""

from PySide6.QtWidgets import QComboBox

from fsiw_engine import Schedule
from fsiw_engine.drawing.chart.layout.content import Topic
from fsiw_engine.planning.day.comparing import changes

LOST_TIME, WORK, CHANGES, ALL = "Show lost time", "Show the work", "Show changes", "Show all marks"
_TOPICS: dict[str, frozenset[Topic]] = {
    LOST_TIME: frozenset({"losses"}),
    WORK: frozenset({"progress"}),
    CHANGES: frozenset({"changes"}),
    ALL: frozenset({"losses", "progress", "changes"}),
}
_MOST_STEPS_COMPARED = 10_000  # in a larger plan, the changes are marked only when asked for


class MarksBox(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self._chosen = ""
        self.activated.connect(self._choose)

    def reset(self) -> None:
        self._chosen = ""

    def topics_for(self, schedule: Schedule) -> frozenset[Topic]:
        """It then shows the choice that these belong to."""
        offered = [text for text in _TOPICS if text != CHANGES or schedule.plan.published]
        if self.count() != len(offered):
            self.clear()
            self.addItems(offered)
        self.setCurrentText(self._chosen if self._chosen in offered else _question_of_the_moment(schedule))
        return _TOPICS[self.currentText()]

    def _choose(self) -> None:
        self._chosen = self.currentText()


def _question_of_the_moment(schedule: Schedule) -> str:
    """Where is time lost, while the plan is made; what is being done, once it runs; and what would have to be told."""
    plan = schedule.plan
    if not plan.published:
        return WORK if plan.progress else LOST_TIME
    return CHANGES if len(plan.steps.job) <= _MOST_STEPS_COMPARED and changes(schedule) else WORK
