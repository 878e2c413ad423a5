"""The Jobs table at 800×60, beside Qt's own QTableWidget with the same cells.

Each step includes the repaint, and typing includes timing the plan again on both sides.
"""

import os
from collections.abc import Callable
from statistics import median
from time import thread_time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtWidgets import QApplication, QTableView, QTableWidget, QTableWidgetItem

from benchmarks.tables import print_table
from fsiw_engine import evaluate
from fsiw_engine.files.generate import random_plan
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor import JobsEditor
from fsiw_gui.editor.sheets.clipboard import Block, block_text
from fsiw_gui.runner import Runner

JOBS, MACHINES, REPEATS = 800, 60, 9


def milliseconds(step: Callable[[int], object]) -> float:
    taken = []
    for turn in range(REPEATS):
        began = thread_time()
        step(turn)
        QApplication.processEvents()
        taken.append(thread_time() - began)
    return 1000 * median(taken)


def looking(view: QTableView) -> dict[str, float]:
    def select_all(_turn: int) -> None:
        view.clearSelection()
        view.selectAll()

    return {
        "Scroll a page": milliseconds(lambda turn: view.verticalScrollBar().setValue(20 * (turn + 1))),
        "Select all": milliseconds(select_all),
    }


def ours(blocks: list[Block]) -> dict[str, float]:
    document = Document()
    editor = JobsEditor(document, Runner())
    editor.resize(1340, 260)
    editor.show()
    plans, texts = [random_plan(JOBS, MACHINES, seed) for seed in (1, 2)], list(map(block_text, blocks))

    def paste(turn: int) -> None:
        QApplication.clipboard().setText(texts[turn % 2])
        editor.sheet.go_to(0, 1)
        editor.sheet.paste()

    return {
        "Open": milliseconds(lambda turn: document.open(plans[turn % 2])),
        "Type a cell": milliseconds(lambda turn: editor.model.setData(editor.model.index(1, 1), str(100 + turn))),
        "Paste all cells": milliseconds(paste),
    } | looking(editor.sheet)


def peer(blocks: list[Block]) -> dict[str, float]:
    table, plan = QTableWidget(JOBS, MACHINES), random_plan(JOBS, MACHINES)
    table.resize(1340, 260)
    table.show()

    def fill(turn: int) -> None:
        for row, texts in enumerate(blocks[turn % 2]):
            for column, text in enumerate(texts):
                table.setItem(row, column, QTableWidgetItem(text))

    def type_and_retime(turn: int) -> None:
        table.setItem(1, 1, QTableWidgetItem(str(100 + turn)))
        evaluate(plan)

    filling = milliseconds(fill)
    typing = milliseconds(type_and_retime)
    return {"Open": filling, "Type a cell": typing, "Paste all cells": filling} | looking(table)


def main() -> None:
    app = QApplication([])
    theme.apply("light")
    blocks = [[list(map(str, job.times)) for job in random_plan(JOBS, MACHINES, seed).jobs] for seed in (3, 4)]
    fsiw, plain = ours(blocks), peer(blocks)
    rows = ([step, f"{taken:.1f}", f"{taken / plain[step]:.2f}"] for step, taken in fsiw.items())
    print_table("The table of jobs at 800×60", ["step", "ms", "÷ `QTableWidget`"], rows)
    app.quit()


if __name__ == "__main__":
    main()
