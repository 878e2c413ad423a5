"""The researchers' formats, workbooks, zips, and what FSIW itself exports."""

import csv
import io
import json
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest

from fsiw_engine import InputError, Job, Machine, Plan, evaluate, export, export_jobs, read
from fsiw_engine.cli import main
from fsiw_engine.files.generate import example_plan, taillard_plan
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.files.reading import ReadOptions, instance_names
from fsiw_engine.model.work import shortest_work
from tests.shared_data import SHARED, benchmark_times, needs_shared
from tests.support.answers import read_bytes

TIMES = [[3, 4], [5, 6], [7, 8]]
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n 3 2 8736 20 19\n"


def times(plan):
    return [list(job.times) for job in plan.jobs]


def workbook(*rows, formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    for place, number_format in dict(formats).items():
        sheet[place].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def with_sheet_xml(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {"xl/worksheets/sheet1.xml": change(members["xl/worksheets/sheet1.xml"].decode())})


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n0 3 1 4\n0 5 1 6\n0 7 1 8",
        "3 2\n1 3 2 4\n1 5 2 6\n1 7 2 8",
        "3 2\n  0\t3\t1\t4\t\n  0\t5\t1\t6\t\n  0\t7\t1\t8\t\n",
        "3\t2\n0 3\t1 4\n0 5\t1 6\n0 7\t1 8",
        "3 2\n3 4\n5 6\n7 8",
        "3\n2\n3 4\n5 6\n7 8",
        "# made up\n3 2\n\n3 4\n5 6\n7 8\n\nBest known:\n21",
        "jobs: 3\nmachines: 2\n3 5 7\n4 6 8",
        "Machines,2\nJobs,3\n3,4\n5,6\n7,8",
        "3 jobs, 2 machines\n3 4\n5 6\n7 8",
        "3,2\n3,4\n5,6\n7,8",
        "3;2;\n3;5;7\n4;6;8",
        "3 2\n3 5 7\n4 6 8",
        "2 3\n3 4\n5 6\n7 8",
        "3 2\n1 3 4\n2 5 6\n3 7 8",
        "3 2 0 3 1 4 0 5 1 6 0 7 1 8",
        "3 2\n3 4 5 6 7 8",
        "3 2 873654221 20 19\n3 5 7\n4 6 8",
        TAILLARD + "processing times :\n 3 5 7\n 4 6 8",
        TAILLARD + "processing times :\n 3 5\n 7\n 4 6\n 8",
    ],
)
def test_researchers_formats(text):
    assert times(read_bytes(text.encode(), "a.txt")) == TIMES


def test_pairs_with_machines_numbered_from_one():
    plan = read_bytes(b"2 2\n1 3 2 4\n1 5 2 6", "a.txt")
    assert (times(plan), plan.notes, plan.unit) == ([[3, 4], [5, 6]], (), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n0 3 1 4\n0 5 1 6", "announces 3 jobs on 2 machines, but is followed by 2 rows"),
        ("3 2\n0 3 1 4\n0 5 1\n0 7 1 8", "row 3 has 3"),
        ("2 2\n0 3 1 4\n1 5 1 6", "Row 3, column 1: machine 1 stands where"),
        ("2 2\n0 3 1 x\n0 -5 1 6", "Row 3, column 2 (M1): “-5” is negative"),
        ("2 3\n1 2 3\nx 5 6", "Row 3, column 1 (M1): “x” is not a time"),
        ("2 2\n9 3 7 4\n9 5 7 6", "not pairs"),
        ("999999999 60\n0 3 1 4", "999,999,999 jobs; the limit is 10,000"),
        ("999999999 60\n3 4", "999,999,999 jobs; the limit is 10,000"),
        ("20 5000", "5,000 machines; the limit is 200"),
    ],
)
def test_faults_in_researchers_formats(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_bytes(text.encode(), "a.txt")


def test_several_instances_are_offered_by_name():
    data = b"Some prose, 2 lines.\n+++\ninstance one\n+++\nA 1x2\n1 2\n0 3 1 4\n+++\ninstance two\n+++\n1 2\n0 5 1 6"
    assert instance_names(data, "set.txt") == ("one", "two")
    assert "“one” was read" in read_bytes(data, "set.txt").notes[0]
    for wanted in ("two", "TWO", "2"):
        plan = read_bytes(data, "set.txt", ReadOptions(instance=wanted))
        assert (plan.name, times(plan), plan.notes) == ("two", [[5, 6]], ())
    with pytest.raises(InputError, match=r"no instance “three”. Choose from “one”, “two”"):
        read_bytes(data, "set.txt", ReadOptions(instance="three"))
    assert instance_names(b"1 2\n0 3 1 4\n", "one.txt") == ()
    assert instance_names(b"1 2\n0 3 1 4\n1 2\n0 5 1 6", "set.txt") == ("set-1", "set-2")


def test_a_zip_offers_its_members():
    data = zipped({"a/i10.txt": "1 1\n0 5", "a/i9.txt": "1 1\n0 4", "__MACOSX/._i9.txt": "", "logo.png": ""})
    assert instance_names(data, "set.zip") == ("i9", "i10")
    assert times(read_bytes(data, "set.zip", ReadOptions(instance="i10.txt"))) == [[5]]


def test_a_zip_offers_the_instances_within_a_member():
    data = zipped({"cars.txt": "instance car1\n1 2\n0 1 1 2\ninstance car2\n1 2\n0 5 1 6\n", "one.txt": "1 1\n0 4"})
    assert instance_names(data, "set.zip") == ("cars/car1", "cars/car2", "one")
    for name, expected in {"cars/car2": [[5, 6]], "cars.txt/2": [[5, 6]], "cars": [[1, 2]], "one": [[4]]}.items():
        assert times(read_bytes(data, "set.zip", ReadOptions(instance=name))) == expected
    with pytest.raises(InputError, match=r"There is no instance “car3”\. Choose from “car1”, “car2”"):
        read_bytes(data, "set.zip", ReadOptions(instance="cars/car3"))


def test_size_limits_hold_for_what_is_unpacked():
    padding = bytes(51 * 2**20)
    for data in (padding, zipped({"a.txt": padding}), zipped({"[Content_Types].xml": "", "xl/a.xml": padding})):
        with pytest.raises(InputError, match=r"51.0 MB; the limit is 50 MB"):
            read_bytes(data, "large")


def test_excels_own_cells():
    data = workbook(
        ["Job", "Release", "Due", "M1", "M2", "M3", "M4"],
        [7, date(2026, 3, 2), datetime(2026, 3, 5, 14), time(6), timedelta(hours=30), 1.25, 0.1 + 0.2],
        formats={"A2": "000", "F2": "h:mm"},
    )
    (job,) = read_bytes(data, "a.xlsx").jobs
    assert (job.name, job.release, job.due) == ("007", date(2026, 3, 2), datetime(2026, 3, 5, 14))
    assert job.times == (360, 1800, 1800, Decimal("0.3"))


def test_errors_and_formulas_without_a_value():
    data = workbook(["Job", "Saw", "Drill"], ["A", "#N/A", "=1+1"])
    with pytest.raises(InputError, match=r"(?s)Row 2, column B \(Saw\): #N/A .*column C \(Drill\): the formula has no"):
        read_bytes(data, "a.xlsx")


def test_formulas_with_a_value():
    def as_excel_saves_it(xml):
        xml = re.sub(r"<f>1\+1</f><v ?/?>(</v>)?", "<f>1+1</f><v>2</v>", xml)
        return xml.replace('<c r="C2"', '<c r="C2" t="str"')

    plan = read_bytes(with_sheet_xml(workbook(["Job", "M1", "M2"], ["A", "=1+1", '=""']), as_excel_saves_it), "a.xlsx")
    assert times(plan) == [[2, None]]


def test_a_wrong_size_in_a_sheet_is_not_believed():
    data = workbook(["Job", "M1", "M2"], ["A", 3, 4])
    for claim in ("A1:A1", "A1:XFD1048576"):
        assert times(read_bytes(with_sheet_xml(data, lambda xml, c=claim: xml.replace("A1:C2", c)), "a")) == [[3, 4]]


def test_the_choice_of_sheet():
    data = workbook(Cover=[["Week", 12]], Mon=[["Job", "M1"], ["A", 3], ["B", 4]], Tue=[["Job", "M1"], ["A", 5]])
    plan = read_bytes(data, "a.xlsx")
    assert times(plan) == [[3], [4]]
    assert "“Mon” was read" in plan.notes[0]
    assert times(read_bytes(data, "a.xlsx", ReadOptions(sheet="tue"))) == [[5]]


def test_a_csv_that_excel_left_in_one_column():
    assert times(read_bytes(workbook(["Job;M1;M2"], ["A;1,5;2"]), "a.xlsx")) == [[Decimal("1.5"), 2]]


def test_a_damaged_workbook():
    data = workbook(["Job", "M1"], ["A", 3])
    for damaged in (data[:-40], with_sheet_xml(data, lambda xml: xml[:-90])):
        with pytest.raises(InputError, match="damaged"):
            read_bytes(damaged, "a.xlsx")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read(tmp_path / "none.csv")
    with pytest.raises(InputError, match="it is a folder"):
        read(tmp_path)


AWKWARD = Plan(
    tuple(
        Job(
            name,
            (Decimal("1.234"), None, 1000 + row, None),
            family="007",
            quantity=Decimal("1.125"),
            due=46100 + row,
            note="two\nlines; 1,5",
            extra=(("Drawing", f"{row}"), ("Paint", "red"), ("Due", "#N/A")),
        )
        for row, name in enumerate(("=1+1", "@A1", "<b>x</b>", "007", "Total", "# 5", "齿轮", "'1", "---", "Job"))
    ),
    (Machine("Due"), Machine("A/B (h)"), Machine("12", per_piece=True), Machine("Total")),
)


@pytest.mark.parametrize("plan", [AWKWARD, replace(AWKWARD, unit="hours"), example_plan(), taillard_plan("ta001")])
@pytest.mark.parametrize("way", ["point", "comma", "table", "workbook"])
def test_what_is_exported_reads_back(plan, way, tmp_path):
    path = tmp_path / ("jobs.csv" if way in ("point", "comma") else "jobs.xlsx")
    if way == "workbook":
        export(evaluate(plan), path)
    else:
        export_jobs(plan, path, decimal_comma=way == "comma")
    back = read(path)
    assert (back.jobs, back.unit) == (plan.jobs, plan.unit)
    assert [(m.name, m.per_piece) for m in back.machines] == [(m.name, m.per_piece) for m in plan.machines]


def test_the_command_line_has_the_options(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("X;A;B\nWhen;03/04/2026;03/05/2026\nN;2;3\nOne;1,500;2\nTwo;9;9")
    options = "--jobs-in columns --unit hours --decimal . --dates month-first --start 2026-03-02 --per-piece"
    columns = "--column When=due --column N=quantity --column One=time --column 5=ignore"
    assert main(["inspect", str(tmp_path / "a.csv"), "--json", *options.split(), *columns.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["jobs"], found["machines"], found["times"]) == (["A", "B"], ["One"], [[1500], [2]])
    assert (found["unit"], found["per_piece"], found["dues"][0]) == ("hours", [True], "2026-03-04")


def test_a_plan_file_takes_another_start_and_nothing_else(tmp_path, capsys):
    save_plan(example_plan(), path := tmp_path / "a.fsiw")
    assert main(["evaluate", str(path), "--start", "2027-03-01 06:00", "--out", str(path)]) == 0
    assert read(path).calendar == replace(example_plan().calendar, start=datetime(2027, 3, 1, 6))
    assert main(["inspect", str(path), "--jobs-in", "columns"]) == 2
    assert "takes only a unit, a start" in capsys.readouterr().err


@needs_shared
def test_every_collected_file_reads_as_its_index_says():
    folder, index = SHARED / "files", []
    for name in ("index.tsv", "more.tsv"):
        with (folder / name).open(newline="") as file:
            index += list(csv.reader(file, delimiter="\t"))[1:]
    answers = {"choices_orders.csv": {"priorities": "highest-first"}, "steel_charges.csv": {"side-by-side": "choice"}}
    plans = {
        name: read(folder / name, routings=folder / more if more else None, answers=answers.get(name, {}))
        for name, more, *_ in index
    }
    found = {
        name: [len(plan.jobs), len(plan.machines), sum(map(sum, shortest_work(plan)))] for name, plan in plans.items()
    }
    assert found == {row[0]: list(map(Decimal, row[-3:])) for row in index}
    assert plans["long_named_stages.csv"].machine_names[2] == "Surface Treatment"
    assert times(plans["bare_machines_as_rows.csv"]) == times(plans["DD_Ta051.txt"]) == times(taillard_plan("ta051"))
    assert (plans["DD_Ta051.txt"].jobs[0].due, plans["due_date_column.csv"].jobs[0].due) == (3261, 546)


@needs_shared
@pytest.mark.parametrize(("name", "count"), [("flowshop1.txt", 31), ("tai20_5.txt", 10)])
def test_the_last_instance_of_a_collected_set(name, count):
    names = instance_names((SHARED / "files" / name).read_bytes(), name)
    assert len(names) == count
    assert read(SHARED / "files" / name, instance=names[-1]).notes == ()


@needs_shared
@pytest.mark.parametrize("name", ["ts001", "ts120", "VFR001", "VRFL (234)"])
def test_the_papers_instances(name):
    plan = read(SHARED / "data" / "instances.zip", instance=name)
    assert (plan.name, plan.notes, times(plan)) == (name, (), benchmark_times(name).tolist())
