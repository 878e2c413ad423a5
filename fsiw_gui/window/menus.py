"""Every command of the window, with its shortcut and its place in the menus."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from fsiw_engine.jit.warmup import instruction_level
from fsiw_engine.version import VERSION
from fsiw_gui import settings, theme
from fsiw_gui.exporting import ExportMenu
from fsiw_gui.faults import log_location
from fsiw_gui.importing import update_orders
from fsiw_gui.manual import ManualWindow
from fsiw_gui.messages import APP_NAME, menu_text, plain_tooltip, show_note
from fsiw_gui.whatif import WhatIfActions

if TYPE_CHECKING:
    from fsiw_gui.window.main_window import MainWindow


class Menus(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._need_a_plan: list[QAction] = []
        self.manual: ManualWindow | None = None
        self.study: QWidget | None = None
        self.export = ExportMenu(window.document, window.runner, window.chart, window)
        self.what_if = WhatIfActions(window.document, window.runner, window)
        window.chart.job_actions = window.workspace.sequence.job_actions = self.what_if.job_actions
        bar = window.menuBar()
        file_buttons = self._fill_file(bar.addMenu("&File"))
        edit_buttons = self._fill_edit(bar.addMenu("&Edit"))
        job_menu, plan_menu = bar.addMenu("&Job"), bar.addMenu("&Plan")
        job_menu.addActions(self.what_if.job_actions)
        plan_menu.addAction(window.toolbar.optimise)
        plan_menu.addSeparator()
        plan_menu.addActions(self.what_if.plan_actions)
        self._need_a_plan += [job_menu.menuAction(), plan_menu.menuAction(), self.export.menuAction()]
        self._fill_view(bar.addMenu("&View"))
        self._add(bar.addMenu("&Tools"), "&Study of methods…", self._show_study, icon="chart", always=True)
        self._fill_help(bar.addMenu("&Help"))
        window.toolbar.fill([file_buttons, edit_buttons], self.export)
        window.document.opened.connect(self._enable)
        self._enable()

    def close_other_windows(self) -> bool:
        return all(other.close() for other in (self.study, self.manual) if other)

    def _fill_file(self, menu: QMenu) -> list[QAction]:
        window, welcome = self._window, self._window.welcome
        way_in = partial(self._add, menu, always=True)
        way_in("&New…", window.new_plan, "Ctrl+N", "new")
        paste = way_in("New from the &clipboard", window.paste_plan, "Ctrl+Shift+V", "paste")
        open_file = way_in("&Open…", self._with_shown(window.files.ask_open), "Ctrl+O", "open")
        self._recent = menu.addMenu("Open &recent")
        self._recent.setToolTipsVisible(True)
        menu.aboutToShow.connect(self._list_recent)
        way_in("Try the &example", window.try_example, icon="star")
        menu.addSeparator()
        self._add(
            menu, "&Update orders from file…", self._with_shown(update_orders, window, window.document, window.runner)
        )
        self._add(menu, "Up&date orders from the clipboard…", window.update_from_clipboard)
        menu.addSeparator()
        save = self._add(menu, "&Save", self._with_shown(window.files.save), "Ctrl+S", "save")
        self._add(menu, "Save &as…", self._with_shown(window.files.save_as), "Ctrl+Shift+S")
        menu.addMenu(self.export).setIcon(theme.icon("export"))
        print_lists = self.export.print_action
        print_lists.setToolTip(f"{print_lists.iconText()} (Ctrl+P)")
        menu.addAction(print_lists)
        menu.addSeparator()
        way_in("&Quit", window.close, "Ctrl+Q")

        welcome.offer(open_file.trigger, "open", "Open a file", "Orders from Excel or CSV, or a plan that you saved")
        welcome.offer(paste.trigger, "paste", "Paste from Excel", "Copy your table of orders first, with its headings")
        welcome.offer(window.start_blank, "new", "Start blank", "Type in your own jobs, machines and times")
        welcome.offer(window.try_example, "star", "Try the example", "A made-up workshop with shifts and due dates")
        welcome.pasted.connect(paste.trigger)
        return [open_file, save, print_lists]

    def _fill_edit(self, menu: QMenu) -> list[QAction]:
        stack = self._window.document.undo_stack
        self.undo = self._add(menu, "&Undo", partial(self._step, -1), "Ctrl+Z", "undo", always=True)
        self.redo = self._add(menu, "&Redo", partial(self._step, 1), "Ctrl+Y; Ctrl+Shift+Z", "redo", always=True)
        stack.indexChanged.connect(self._name_steps)
        self._name_steps()
        menu.addSeparator()
        self._add(menu, "&Find a job", self._window.toolbar.finder.take_focus, "Ctrl+F", "search")
        self._add(menu, "Select the &late jobs", self._window.workspace.figures.select_late_jobs, "Ctrl+Shift+F")
        return [self.undo, self.redo]

    def _fill_view(self, menu: QMenu) -> None:
        workspace = self._window.workspace
        for number, title in enumerate(workspace.pages, 1):
            self._add(menu, title, partial(workspace.show_page, title), f"Ctrl+{number}")
        menu.addSeparator()
        self._add(menu, "&Next part of the window", self._window.focus_next_part, "F6")
        menu.addActions([workspace.large_chart, workspace.large_tabs])
        self._need_a_plan += [workspace.large_chart, workspace.large_tabs]
        menu.addSeparator()
        colours, group = menu.addMenu("C&olours"), QActionGroup(self)
        for choice, text in zip(theme.THEMES, ("As the &system", "&Light", "&Dark"), strict=True):
            action = group.addAction(self._add(colours, text, partial(_choose_theme, choice), always=True))
            action.setCheckable(True)
            action.setChecked(choice == settings.THEME.get())

    def _fill_help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", self._show_manual, "F1", "help", always=True)
        self._add(menu, "&Keyboard shortcuts", partial(self._show_manual, "shortcuts.md"), always=True)
        menu.addSeparator()
        self._add(menu, f"&About {APP_NAME}", self._show_about, icon="info", always=True)

    def _add(
        self, menu: QMenu, text: str, do: Callable[[], object], keys: str = "", icon: str = "", *, always: bool = False
    ) -> QAction:
        action = QAction(text, self)
        action.triggered.connect(lambda: do())
        if keys:
            action.setShortcuts(QKeySequence.listFromString(keys))
            action.setToolTip(f"{action.iconText()} ({action.shortcut().toString()})")
        if icon:
            action.setIcon(theme.icon(icon))
        if not always:
            self._need_a_plan.append(action)
        menu.addAction(action)
        return action

    def _with_shown(self, do: Callable[..., object], *arguments: object) -> Callable[[], None]:
        def run() -> None:
            self._window.take_what_is_shown()
            do(*arguments)

        return run

    def _enable(self) -> None:
        for action in self._need_a_plan:
            action.setEnabled(self._window.has_plan)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._window.files.recent:
            action = self._recent.addAction(menu_text(path.name), partial(self._window.open_path, path))
            action.setToolTip(plain_tooltip(str(path)))
        self._recent.setEnabled(not self._recent.isEmpty())
        self._recent.addSeparator()
        self._recent.addAction("&Clear this list", self._window.files.forget_recent)

    def _step(self, steps: int) -> None:
        stack = self._window.document.undo_stack
        said = f"Undone: {stack.undoText()}" if steps < 0 else f"Redone: {stack.redoText()}"
        stack.setIndex(stack.index() + steps)
        self._window.say(said)

    def _name_steps(self) -> None:
        stack = self._window.document.undo_stack
        for action, verb, step in ((self.undo, "Undo", stack.undoText()), (self.redo, "Redo", stack.redoText())):
            text = f"{verb}: {step}" if step else verb
            action.setEnabled(bool(step))
            action.setText(f"&{menu_text(text)}")
            action.setToolTip(plain_tooltip(f"{text} ({action.shortcut().toString()})"))

    def _show_manual(self, page: str = "") -> None:
        self.manual = self.manual or ManualWindow(self._window)
        if page:
            self.manual.show_page(page)
        _bring_up(self.manual)

    def _show_study(self) -> None:
        from fsiw_gui.study.window import StudyWindow  # few users need it, so it is no part of the start

        self.study = self.study or StudyWindow(self._window.runner, self._window)
        _bring_up(self.study)

    def _show_about(self) -> None:
        show_note(
            self._window,
            f"{APP_NAME} {VERSION}\n"
            "Sequences jobs on a flow line for the least idle and waiting time.\n\n"
            "After Abreu and Fuchigami (2026), Production 36, e20250004.\n\n"
            f"Instruction level: {instruction_level()}\n"
            f"Log file: {log_location()}",
        )


def _choose_theme(choice: str) -> None:
    settings.THEME.set(choice)
    theme.apply(choice)


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
