import gc
import threading
import weakref
from functools import partial

import pytest
import shiboken6
from PySide6.QtWidgets import QLabel


class Words(QLabel):
    def say(self, text):
        self.setText(text)


class Witness:
    def __init__(self, freed_on):
        weakref.finalize(self, lambda: freed_on.append(threading.current_thread()))

    def work(self, task):
        task.report(1)

    def fail(self, task):
        raise ValueError("on purpose")

    def hear(self, value):
        pass


@pytest.mark.parametrize("work", ["work", "fail"])
@pytest.mark.parametrize("abandoned", [False, True])
def test_work_and_its_callbacks_are_freed_on_the_windows_thread(qtbot, runner, work, abandoned):
    freed_on = []
    for _ in range(20):
        done, progress, failed = (Witness(freed_on).hear for _ in range(3))
        task = runner.start(getattr(Witness(freed_on), work), done, progress=progress, failed=failed)
        task.witness = Witness(freed_on)
        if abandoned:
            task.abandon()
    del task, done, progress, failed
    qtbot.waitUntil(lambda: not runner.busy)
    gc.collect()
    assert freed_on == [threading.main_thread()] * 100


def test_each_tasks_reports_come_in_order_and_before_its_result(qtbot, runner):
    def work(task):
        for step in range(50):
            task.report(step)
        return "done"

    heard = [[] for _ in range(12)]
    for log in heard:
        runner.start(work, log.append, progress=log.append)
    qtbot.waitUntil(lambda: not runner.busy)
    assert heard == [[*range(50), "done"]] * 12


def test_a_widget_that_is_gone_hears_nothing_and_its_work_is_stopped(qtbot, runner):
    def work(task):
        task.report("Half done")
        stopped.append(task.cancel.wait(10))
        return "Done"

    label, stopped = Words(), []
    runner.start(work, label.say, progress=partial(label.say))
    shiboken6.delete(label)
    qtbot.waitUntil(lambda: not runner.busy)
    assert stopped == [True]
