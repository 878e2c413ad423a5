import csv
import re
import tempfile
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from fsiw_engine import Calendar, InputError, Job, Machine, Plan, evaluate, export, export_jobs, read
from fsiw_engine.files.exports import writing
from fsiw_engine.files.exports.jobs import export_template
from fsiw_engine.files.generate import example_plan
from fsiw_engine.files.pc_settings import PcSettings

ODD_NAMES = [
    "=1+1",
    "@A1",
    "<b>x</b>",
    "007",
    "齿轮",
    "Gehäuse",
    "-5",
    "+49 89",
    "1-2",
    "12E3",
    'a,b;"c"',
    "'1",
]


def named(jobs=("A",), machines=("Saw",)):
    return Plan([Job(name, [1] * len(machines)) for name in jobs], [Machine(name) for name in machines])


def csv_rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def book_of(plan, folder):
    export(evaluate(plan), folder / "plan.xlsx")
    return load_workbook(folder / "plan.xlsx")


def column(sheet, heading):
    return next(cells[1:] for cells in sheet.iter_cols() if cells[0].value == heading)


def data_of(plan):
    """An empty time and 0 are the same skipped step, and an empty cell of the planner's own is no cell."""
    jobs = [
        replace(job, times=[time or None for time in job.times], extra=[pair for pair in job.extra if pair[1]])
        for job in plan.jobs
    ]
    return jobs, [(machine.name, machine.per_piece) for machine in plan.machines], plan.unit


@pytest.mark.parametrize(
    ("comma", "expected"),
    [
        (False, "Position,Job,Machine,Start,End,Duration,Wait before,Idle before\r\n1,1,M1,0,1.5,1.5,0,0\r\n"),
        (True, "Position;Job;Machine;Start;End;Duration;Wait before;Idle before\r\n1;1;M1;0;1,5;1,5;0;0\r\n"),
    ],
)
def test_a_csv_is_in_the_convention_asked_for_with_a_byte_order_mark(tmp_path, comma, expected):
    export(evaluate(Plan.from_times([[1.5, None]])), tmp_path / "a.CSV", decimal_comma=comma)
    assert (tmp_path / "a.CSV").read_bytes() == expected.encode("utf-8-sig")


@pytest.mark.parametrize(("mark", "delimiter"), [(",", ";"), (".", ","), (".", ";"), (",", "|")])
def test_by_default_a_csv_has_the_pcs_decimal_mark_and_list_separator(tmp_path, monkeypatch, mark, delimiter):
    monkeypatch.setattr(writing, "pc_settings", lambda: PcSettings(mark, delimiter))
    export(evaluate(Plan.from_times([[1.5]])), tmp_path / "a.csv")
    assert csv_rows(tmp_path / "a.csv", delimiter)[1][4] == f"1{mark}5"


def test_a_csv_has_every_operation_as_evaluated_with_clock_times_and_the_planners_columns(tmp_path):
    schedule = evaluate(example_plan())
    export(schedule, tmp_path / "a.csv", decimal_comma=False)
    headings, *rows = csv_rows(tmp_path / "a.csv")
    for row, step in zip(rows, schedule.operations(), strict=True):
        times = [schedule.clock(step.start), schedule.clock(step.end, end=True)]
        assert row[:9] == [str(cell) for cell in (*step[:3], *times, *step[5:])]
        assert row[-1] == dict(schedule.plan.jobs[schedule.plan.job_index[step.job]].extra)["Customer"]
    assert headings[3:6] == ["Start", "End", "Duration (min)"]
    assert headings[-1] == "Customer"


def test_what_excel_would_run_or_convert_is_a_text_constant_in_a_csv(tmp_path):
    risky = ["=1+1", "@A1", "007", "-5", "1-2", "3/4", "1.5", "12E3", "MAR-1", "TRUE", "123456789012", "9:30 pm"]
    risky += ["#N/A", "1 März", "Sept 26", "4711-10", "2026-03-02", "10%", "(5)", "9 am", "12 1/2"]
    safe = ["<b>x</b>", "17", "A-104", "齿轮", "Marine", "4 wheels", "Marine 2", "Separator 2", "Main 1", "Design 2"]
    safe += ["4711 (2)", "2026-0012", "100234-10", "#12", "1a", "2P"]
    export(evaluate(named(risky + safe)), tmp_path / "a.csv", decimal_comma=False)
    assert [row[1] for row in csv_rows(tmp_path / "a.csv")[1:]] == [f'="{name}"' for name in risky] + safe


def test_a_formula_cannot_break_out_of_its_text_constant(tmp_path):
    export(evaluate(named(['="&A1&"', "=" + "1" * 300])), tmp_path / "a.csv", decimal_comma=False)
    assert [row[1] for row in csv_rows(tmp_path / "a.csv")[1:]] == ['="=""&A1&"""', "'=" + "1" * 300]


def test_names_stay_text_in_a_workbook(tmp_path):
    names = [*ODD_NAMES, "#N/A", "{=1+1}", "https://example.com", "<r>x</r>"]
    book = book_of(named(names), tmp_path)
    for sheet in ("Release list", "Saw", "Jobs"):
        assert [(cell.value, cell.data_type) for cell in column(book[sheet], "Job")] == [(n, "s") for n in names]
        assert not any(cell.hyperlink for cell in column(book[sheet], "Job"))


@pytest.mark.parametrize("name", ["R&D", "P&G", "&[Picture]"])
def test_an_ampersand_in_a_name_is_no_code_in_the_page_header(tmp_path, name):
    export(evaluate(named()), tmp_path / "a.xlsx", name=name)
    with ZipFile(tmp_path / "a.xlsx") as packed:
        header = ElementTree.fromstring(packed.read("xl/worksheets/sheet1.xml")).findtext(".//{*}oddHeader")
    assert re.sub("&(.)", lambda code: "&" * (code[1] == "&"), header) == f"Summary{name}"


def test_every_machine_gets_a_sheet_whatever_its_name(tmp_path):
    machines = ["A/B", "A?B", "x" * 40, "x" * 41, "jobs", "History", "'quoted'", "bell\a"]
    assert book_of(named(machines=machines), tmp_path).sheetnames == [
        *("Summary", "Orders", "Load", "Release list", "A-B", "A-B (2)", "x" * 31, "x" * 27 + " (2)"),
        *("jobs (2)", "History (2)", "-quoted-", "bell ", "Jobs"),
    ]


@pytest.mark.parametrize(
    ("hours", "look"),
    [(6, '[h]" h"'), (30, '[h]" h"'), ("1.25", '[h]" h "mm'), ("0.5", '[m]" min"'), ("0.01", '[s]" s"')],
)
def test_a_duration_in_a_workbook_does_not_wrap_round_after_a_day(tmp_path, hours, look):
    (cell,) = column(book_of(replace(Plan.from_times([[hours]]), unit="hours"), tmp_path)["M1"], "Duration")
    assert (cell.value, cell.number_format) == (timedelta(hours=float(hours)), look)


def test_a_workbook_has_the_schedules_figures_and_real_dates_and_is_ready_to_print(tmp_path):
    schedule = evaluate(example_plan())
    book = book_of(schedule.plan, tmp_path)
    summary = {row[0]: row[1] for row in book["Summary"].values if row}
    assert summary["Machines idle"] == timedelta(minutes=float(schedule.idle))
    assert summary["Finish"] == schedule.clock(schedule.makespan, end=True)
    assert summary["Late jobs"] == sum(cell.value == "late" for cell in column(book["Release list"], "Late")) > 0
    for machine in schedule.plan.machine_names:
        sheet, steps = book[machine], [step for step in schedule.operations() if step.machine == machine]
        assert [cell.value for cell in column(sheet, "Job")] == [step.job for step in steps]
        assert [cell.value for cell in column(sheet, "Start")] == [schedule.clock(step.start) for step in steps]
        assert all(cell.value for cell in column(sheet, "Family"))
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.fitToHeight) == ("C2", "$1:$1", 0)
        assert sheet.column_dimensions[column(sheet, "Start")[0].column_letter].width > len("Mon 2026-03-02 06:00")


def written_and_read(plan, folder):
    export(evaluate(plan), folder / "workbook.xlsx")
    export_jobs(plan, folder / "point.csv", decimal_comma=False)
    export_jobs(plan, folder / "german.csv", decimal_comma=True)
    return {name: data_of(read(folder / name)) for name in ("workbook.xlsx", "point.csv", "german.csv")}


@pytest.mark.parametrize(
    "plan",
    [
        example_plan(),
        Plan.from_times([["1.234", "1234"], ["0.000001", 3_000_000_000]]),
        Plan.from_times([["1.234"]]),
        Plan.from_times([[1, None], [None, None], [2, None]]),
        named([*ODD_NAMES, "Total"], ["Due", "Total", "007", "A/B", "Saw (old)", "=A1"]),
    ],
    ids=["example", "decimals", "one cell", "skips", "names"],
)
def test_the_workbook_and_the_jobs_table_read_back_the_same(tmp_path, plan):
    for name, data in written_and_read(plan, tmp_path).items():
        assert data == data_of(plan), name


TEXTS = st.sampled_from(["", "plain", "12", "1,5", "2026-03-02", "two\nlines", "-", *ODD_NAMES])
AMOUNTS = st.none() | st.sampled_from([1, 30, "1.234", "0.5", 1234567])
MOMENTS = st.sampled_from(
    [None, date(2026, 3, 4), datetime(2026, 3, 4), datetime(2026, 3, 5, 14, 20, 5), Decimal(90), Decimal("-1.5")]
)
EXTRAS = st.tuples(*(st.tuples(st.just(heading), TEXTS) for heading in ("Customer", "Drawing", "Due", "M9")))
JOBS = st.builds(
    Job, st.just("?"), st.tuples(AMOUNTS, AMOUNTS), TEXTS, st.none() | st.just(12), MOMENTS, MOMENTS, TEXTS, EXTRAS
)


@settings(max_examples=25, phases=[Phase.generate])
@given(st.lists(JOBS, min_size=1, max_size=4), st.booleans())
def test_any_jobs_read_back_the_same(tmp_path_factory, jobs, per_piece):
    jobs = [replace(job, name=name) for job, name in zip(jobs, ODD_NAMES, strict=False)]
    machines = [Machine("Saw"), Machine("Paint", per_piece=per_piece)]
    plan = Plan(jobs, machines, unit="seconds", calendar=Calendar(datetime(2026, 3, 2, 6)))
    for name, data in written_and_read(plan, tmp_path_factory.mktemp("jobs")).items():
        assert data == data_of(plan), name


@pytest.mark.parametrize(
    "text", [*ODD_NAMES, "#N/A", "#REF!", "#12", "# 12", "-", "***", "//", "Total", "(5)", "1 (2)"]
)
def test_an_odd_name_or_note_reads_back(tmp_path, text):
    plan = Plan([Job(text, [1, 2], note=text), Job("B", [3, 4])], [Machine(text), Machine("Saw")])
    for name, data in written_and_read(plan, tmp_path).items():
        assert data == data_of(plan), name


def test_a_filled_in_template_is_read(tmp_path):
    export_template(named(machines=["Saw", "Paint"]), tmp_path / "template.xlsx")
    book = load_workbook(tmp_path / "template.xlsx")
    assert book["Jobs"].max_row == 1
    book["Jobs"].append(["007", "Frames", 5, None, None, None, 10, 2.5])
    book.save(tmp_path / "template.xlsx")
    assert data_of(read(tmp_path / "template.xlsx")) == (
        [Job("007", [10, "2.5"], "Frames", 5)],
        [("Saw", False), ("Paint", False)],
        "minutes",
    )


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_an_abandoned_export_leaves_the_old_file(tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def stop(share):
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        export(evaluate(named()), tmp_path / name, progress=stop)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_plan_without_jobs_exports_its_headings(tmp_path):
    export(evaluate(named(jobs=())), tmp_path / "a.csv", decimal_comma=False)
    assert len(csv_rows(tmp_path / "a.csv")) == 1
    assert book_of(named(jobs=()), tmp_path)["Saw"].max_row == 1


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.csv or \.xlsx or \.pdf or \.fsiw"):
        export(evaluate(named()), tmp_path / "a.docx")
