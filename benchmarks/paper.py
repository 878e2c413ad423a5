"""The tables of docs/paper.md: the authors' results beside ours.

`python -m benchmarks.paper DATA FOLDER` keeps its studies in FOLDER and resumes them.
"""

from collections.abc import Iterable, Sequence
from math import inf
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from benchmarks.data import PaperData, data_parser
from benchmarks.tables import print_table
from fsiw_engine.study import run_study, statistics
from fsiw_engine.study.statistics import Results
from fsiw_engine.study.study import Study
from fsiw_engine.study.tables import Column, gap_table, insertion_tables, summary_table

RULES = ("lfbit", "lbit", "llfit", "lfit", "lpt", "rand", "sfbit", "sbit", "slfit", "sfit", "spt")  # the paper's order
HEURISTICS = (*(f"neh-{rule}" for rule in RULES), "ff")


def theirs(methods: Iterable[str]) -> list[str]:
    """The authors publish no FF results; ours give their FF figures."""
    return [method if method == "ff" else f"published:{method}" for method in methods]


def print_pairs(
    title: str, methods: Sequence[str], paper: Sequence[Column], ours: Sequence[Column], decimals: int = 2
) -> None:
    def texts(column: Column) -> list[str]:
        numbers = (f"{value:z.{decimals}f}" if np.isfinite(value) else "–" for value in column.values)
        marks = column.marked & bool(decimals)  # whole numbers would not show why one is marked and its equal is not
        return [f"**{number}**" if marked else number for number, marked in zip(numbers, marks, strict=True)]

    pairs = (map(" / ".join, zip(texts(a), texts(b), strict=True)) for a, b in zip(paper, ours, strict=True))
    names = [f"`{method}`" for method in methods]
    print_table(title, ["paper / ours", *(column.heading for column in ours)], zip(names, *pairs, strict=True))


def insertion_columns(results: Results) -> list[Column]:
    tables = insertion_tables(results)
    return [c._replace(heading=f"{t.title.split()[-1]}: {c.heading}") for t in tables for c in t.columns[1:]]


def small_optima(data: PaperData, folder: Path) -> Path:
    with ZipFile(data.instances) as archive:
        small = [name for name in archive.namelist() if "ts001" <= Path(name).stem <= "ts100"]
        archive.extractall(folder / "small", small)
    return run_study(folder / "small", "exact", folder / "optima", timing="held", time_limit=inf).folder / "optima.csv"


def print_comparison(study: Study) -> None:
    results = study.results
    for title, methods in (("Table 2: the rules", RULES), ("Table 4: the heuristics", HEURISTICS)):
        paper, ours = (summary_table(results.only(names)).columns[:3] for names in (theirs(methods), methods))
        print_pairs(title, methods, paper, ours)
    for title, methods in (("Table 3: the rules", RULES), ("Table 5: the heuristics", HEURISTICS)):
        published, found = (gap_table(results.only(names), study.optima) for names in (theirs(methods), methods))
        assert published
        assert found
        print_pairs(f"{title}, % above the optimum", methods, published.columns, found.columns, decimals=0)
    both = (*RULES, *HEURISTICS[:-1])
    before, after = (insertion_columns(results.only(names)) for names in (theirs(both), both))
    print_pairs("Tables 6 to 8: each NEH run, and its difference from its rule", HEURISTICS[:-1], before, after)
    ratios = statistics.ratio(results.only(HEURISTICS[:-1]).cost, results.only(theirs(HEURISTICS[:-1])).cost)
    rows = (
        (f"`{name}`", f"{of.mean():.3f}", f"{(of > 1).sum()}") for name, of in zip(HEURISTICS, ratios.T, strict=False)
    )
    print_table("Our NEH cost over the published one", ["method", "mean", "instances where ours is higher"], rows)


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    optima = small_optima(args.data, args.folder)
    study = run_study(args.data.instances, "paper", args.folder / "paper", compare=[args.data.published], optima=optima)
    print_comparison(study)


if __name__ == "__main__":
    main()
