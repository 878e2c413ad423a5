"""The table of commands: each one's words, keys and icon, and its place in the menus and the toolbar."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

SEPARATOR = None


@dataclass(frozen=True)
class Command:
    """What the planner sees of a command."""

    key: str  # by which the code asks for it
    text: str  # in its menu; & marks the access key
    keys: str = ""  # its shortcuts, with "; " between them
    icon: str = ""  # one of `icons.SHAPES`
    meaning: str = ""  # for the shortcuts page, where the text alone doesn't say it


@dataclass(frozen=True)
class Menu:
    """A menu or a submenu. One without entries is filled by the part that makes it."""

    key: str
    text: str
    entries: tuple[Command | Menu | None, ...] = ()
    icon: str = ""


def rows_in(entries: Iterable[Command | Menu | None]) -> Iterator[Command | Menu]:
    """The commands and menus among `entries` and in their submenus, in the order in which they are shown."""
    for entry in filter(None, entries):
        yield entry
        if isinstance(entry, Menu):
            yield from rows_in(entry.entries)


_PRINT = Command("print-lists", "&Print all dispatch lists…", "Ctrl+P", "print")

_PDF = (
    Command("lists-pdf", "All &dispatch lists…"),
    Command("changed-lists-pdf", "Only the &lists that changed…"),
    Command("changes-pdf", "The list of c&hanges…"),
    Command("cards-pdf", "Route &cards…"),
    Command("meeting-pdf", "The &meeting's page…"),
    Command("chart-page-pdf", "The chart on &one page…"),
    Command("chart-pdf", "The chart la&rge…"),
)

_EXPORT = (
    Command("workbook", "Excel &workbook…", "Ctrl+E", "export", "Export an Excel workbook"),
    Command("csv", "Schedule as &CSV…"),
    SEPARATOR,
    _PRINT,
    Command("print-changed-lists", "Print only the &lists that changed…"),
    Command("print-changes", "Print the list of c&hanges…"),
    Command("print-cards", "Print ro&ute cards…"),
    Command("print-meeting", "Print the &meeting's page…"),
    Command("print-chart-page", "Print the chart on &one page…"),
    Command("print-chart", "P&rint the chart large…", "Ctrl+Shift+P", "chart"),
    Menu("pdf", "Save as P&DF", _PDF),
    Command("paper", "Lan&guage, days and columns…"),
    SEPARATOR,
    Command("chart-picture", "Chart as PNG or S&VG…"),
    Command("copy-chart", "Cop&y chart", "Ctrl+Shift+C", "copy", "Copy the chart as a picture"),
    SEPARATOR,
    Command("jobs-table", "&Jobs table…"),
    Command("template", "Empty &template…"),
    Menu("csv-separators", "CSV &separators"),
)

_FILE = (
    Command("new", "&New…", "Ctrl+N", "new", "New plan"),
    Command("paste-plan", "New from the &clipboard", "Ctrl+Shift+V", "paste", "New plan from a copied table"),
    Command("new-on-line", "New plan on this &line…", meaning="New orders for this line and its items"),
    Command("open", "&Open…", "Ctrl+O", "open", "Open a plan or a table of orders"),
    Menu("recent", "Open &recent"),
    Command("versions", "Earlier &versions…", meaning="Open a copy of this plan as it was saved before"),
    Command("example", "Try the &example", icon="star"),
    Command("shop-example", "Try the sheet-&metal shop", icon="machine"),
    SEPARATOR,
    Command("update-orders", "&Update orders from file…"),
    Command("paste-orders", "Up&date orders from the clipboard…"),
    SEPARATOR,
    Command("save", "&Save", "Ctrl+S", "save"),
    Command("save-as", "Save &as…", "Ctrl+Shift+S", meaning="Save under another name"),
    Menu("export", "E&xport", _EXPORT, "export"),
    _PRINT,
    SEPARATOR,
    Command("quit", "&Quit", "Ctrl+Q"),
)

_EDIT = (
    Command("undo", "&Undo", "Ctrl+Z", "undo"),
    Command("redo", "&Redo", "Ctrl+Y; Ctrl+Shift+Z", "redo"),
    SEPARATOR,
    Command("find", "&Find a job", "Ctrl+F", "search", "Find a job by its name, or all jobs of a family or customer"),
    Command("select-late", "Select the &late jobs", "Ctrl+Shift+F"),
)

_JOB = (
    Command("move-up", "Move &up", "Alt+Up", "up"),
    Command("move-down", "Move &down", "Alt+Down", "down"),
    Command("move-to-front", "Move to the &front", "Alt+Home"),
    Command("move-to-end", "Move to the &end", "Alt+End"),
    Command("move-to", "&Move to a position…", "Ctrl+M"),
    Command("move-to-best", "Move to its &best place", "Ctrl+B", "star"),
    SEPARATOR,
    Command("pin", "&Pin to its position", "Ctrl+K", "pin", "Pin or unpin"),
    Command("freeze", "Free&ze up to here", "Ctrl+L", "freeze"),
    Command("unfreeze", "Unfreeze from &here"),
    SEPARATOR,
    Command("split", "&Split into lots…", meaning="Split an order into lots, or join them again"),
    Command("remove", "&Remove from the plan", "Ctrl+Del", "remove"),
)

_PLAN = (
    Command("optimise", "&Optimise", "F5", "play", "Optimise, or stop and keep the best so far"),
    Command("aims", "Co&mpare the aims", "Ctrl+4"),
    Command("suggestions", "S&uggest moves", "Ctrl+5"),
    Command("odds", "Th&e odds…", "Ctrl+9", meaning="Each order's chance of being on time"),
    Command("rates", "&Hourly rates…"),
    SEPARATOR,
    Command("unfreeze-all", "Unfreeze &all"),
    Command("unpin-all", "Unp&in all", "Ctrl+Shift+K"),
    SEPARATOR,
    Command("type-sequence", "T&ype or paste a sequence…", "Ctrl+Shift+M", "edit"),
    Command("rush", "Add a &rush order…", "Ctrl+R", "add"),
    Command("speed", "Machine &faster or slower…"),
    Command("keep-scenario", "&Keep as a scenario…", "Ctrl+Shift+T", "copy"),
)

_DAY = (
    Command("start-of-day", "&Start of day…", "Ctrl+T", "clock", "Start of day: what happened, new orders, re-plan"),
    Command("publish", "&Publish…", "Ctrl+U", "check", "Publish the plan that the operators hold"),
    Command("changes", "List of &changes…", "Ctrl+Shift+U", "rows", "List what differs from the published plan"),
    SEPARATOR,
    Command("promise", "&When can we deliver?…", "Ctrl+Shift+R", "help"),
    Command("machine-down", "Machine &down…", "Ctrl+Shift+D", "warning"),
    Command("running-again", "Machine runnin&g again…"),
    Command("people-away", "People &away…", "Ctrl+Shift+A", "people", "Some of a crew are ill or on leave"),
    Command("hold", "Put an order on h&old…", meaning="Stop an order until a date, or lift its hold"),
    Command("interrupt", "&Interrupt a step…", meaning="Move the rest of a running step to another machine"),
    SEPARATOR,
    Command("history", "&History…", meaning="Finished orders, with planned and actual times"),
    Command("clear-now", "Clear &now"),
)

_COLOURS = (
    Command("system-colours", "As the &system"),
    Command("light-colours", "&Light"),
    Command("dark-colours", "&Dark"),
)

_VIEW = (
    Command("show-orders", "&Orders", "Ctrl+1", meaning="Orders; again, to go between their due dates and editing"),
    Command("show-line", "&Line", "Ctrl+2"),
    Command("show-load", "Loa&d", "Ctrl+8"),
    Command("show-lists", "L&ists", "Ctrl+7"),
    Command("show-scenarios", "&Scenarios", "Ctrl+6"),
    SEPARATOR,
    Command("next-part", "&Next part of the window", "F6", meaning="Go to the next of toolbar, sequence, chart, tabs"),
    Command("fold-tabs", "&Fold the tabs away", "F11", meaning="Fold the tabs away below the chart, or open them"),
    Command("large-tabs", "Large &tabs", "Shift+F11", "top", "Give the tabs the whole window, and back"),
    SEPARATOR,
    Menu("colours", "Colo&urs", _COLOURS),
)

_TOOLS = (
    Command("compare", "&Compare methods", "Ctrl+3"),
    Command("study", "&Study of methods…", icon="chart"),
)

_HELP = (
    Command("manual", "&Manual", "F1", "help", "This manual"),
    Command("shortcuts", "&Keyboard shortcuts"),
    SEPARATOR,
    Command("about", "&About FSIW", icon="info"),
)

MENU_BAR = (
    Menu("file", "&File", _FILE),
    Menu("edit", "&Edit", _EDIT),
    Menu("job", "&Job", _JOB),
    Menu("plan", "&Plan", _PLAN),
    Menu("day", "&Day", _DAY),
    Menu("view", "&View", _VIEW),
    Menu("tools", "&Tools", _TOOLS),
    Menu("help", "&Help", _HELP),
)

# The toolbar, from left to right: groups of icons, buttons with words, the optimiser's controls, more such buttons.
TOOLBAR_ICONS = (("open", "save", "print-lists"), ("undo", "redo"))
TOOLBAR_BEFORE_OPTIMISING = ("start-of-day",)
TOOLBAR_AFTER_OPTIMISING = ("publish", "export")

# Keys that the chart answers itself while it has the focus. They are in no menu.
CHART_KEYS = (
    ("+, \N{MINUS SIGN}", "Zoom in and out"),
    ("N, 0", "Show the next days, or the whole plan"),
    ("F", "Fold or unfold the stations"),
    ("Left, Right, Home, End", "Pan in time"),
    ("Page Up, Page Down", "Pan through the rows"),
    ("Up, Down", "Select the previous or next job. With Shift, add it to the selection"),
    ("Enter", "Zoom to the selection"),
    ("Esc", "Cancel a drag, or select nothing"),
)
