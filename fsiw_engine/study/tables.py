"""The paper's tables, with a row for each method, as data and as CSV, LaTeX and HTML."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.model.wording import say_count
from fsiw_engine.study import statistics
from fsiw_engine.study.statistics import Floats, Results, is_rule, neh_of

_MARKED = 3
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "*": "{*}",
    "×": r"$\times$",
}


class Column(NamedTuple):
    heading: str
    values: Floats  # not finite where there is none
    higher_is_better: bool = False

    @property
    def texts(self) -> list[str]:
        return [f"{value:z.2f}" if np.isfinite(value) else "" for value in self.values]

    @property
    def marked(self) -> NDArray[np.bool_]:
        """The best three as printed, and their ties. The worst is never marked."""
        sign = -1 if self.higher_is_better else 1
        keys = np.array([sign * float(text or "nan") for text in self.texts])
        return np.array([(keys < key).sum() < _MARKED and (keys > key).any() for key in keys])


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    caption: str
    methods: tuple[str, ...]
    columns: tuple[Column, ...]

    @property
    def headings(self) -> list[str]:
        return ["Method", *(column.heading for column in self.columns)]

    def rows(self) -> list[tuple[str, list[tuple[str, bool]]]]:
        """Each method with its cells, as (text, marked)."""
        columns = [list(zip(column.texts, column.marked.tolist(), strict=True)) for column in self.columns]
        return [(method, [cells[row] for cells in columns]) for row, method in enumerate(self.methods)]

    def csv_rows(self) -> list[list[str]]:
        """The marks get a column of their own, so that the numbers stay numbers."""
        lines = [[*self.headings, "Among the best three in"]]
        for method, cells in self.rows():
            marks = [column.heading for column, (_, marked) in zip(self.columns, cells, strict=True) if marked]
            lines.append([method, *(text for text, _ in cells), " | ".join(marks)])
        return lines

    def latex(self) -> str:
        """A float that needs no package."""
        body = [
            [_latex(method), *(rf"\textbf{{{text}}}" if marked else text or "--" for text, marked in cells)]
            for method, cells in self.rows()
        ]
        header, *lines = (" & ".join(cells) + r" \\" for cells in ([*map(_latex, self.headings)], *body))
        return "\n".join(
            [
                r"\begin{table}",
                r"\centering\footnotesize",
                rf"\caption{{{_latex(self.title)}. {_latex(self.caption)}}}",
                rf"\begin{{tabular}}{{l{'r' * len(self.columns)}}}",
                *(r"\hline", header, r"\hline", *lines, r"\hline"),
                r"\end{tabular}",
                "\\end{table}\n",
            ]
        )

    def html(self) -> str:
        header = "".join(f"<th>{escape(heading)}</th>" for heading in self.headings)
        body = (
            f"<tr><td>{escape(method)}</td>"
            + "".join(f"<td><b>{text}</b></td>" if marked else f"<td>{text or '–'}</td>" for text, marked in cells)
            + "</tr>"
            for method, cells in self.rows()
        )
        return "\n".join(["<table>", f"<tr>{header}</tr>", *body, "</table>"])


def summary_table(results: Results) -> Table:
    """The paper's Tables 2 and 4."""
    columns = (
        Column("Success (%)", statistics.success(results.cost), higher_is_better=True),
        Column("Failure (%)", statistics.failure(results.cost)),
        Column("ARDI (%)", statistics.ardi(results.cost)),
        Column("Time ARDI (%)", statistics.time_ardi(results.seconds)),
    )
    caption = (
        f"On {say_count(len(results.instances), 'instance')}. RDI is 0 for the best of these methods on an instance "
        "and 100 for the worst. Success and failure are the shares of those two cases, and ARDI is the mean."
    )
    known = tuple(column for column in columns if any(column.texts))
    return Table("summary", "Success, failure and ARDI", caption, results.methods, known)


def gap_table(results: Results, optima: Mapping[str, Decimal]) -> Table | None:
    """The paper's Tables 3 and 5, if any optimum is known."""
    rows = [row for row, instance in enumerate(results.instances) if instance in optima]
    if not rows:
        return None
    least = np.array([[float(optima[results.instances[row]])] for row in rows])
    cost, jobs, machines = results.cost[rows], results.jobs[rows], results.machines[rows]
    gaps = statistics.change(cost, least)
    by_size = (
        Column(f"{n}×{m}", gaps[(jobs == n) & (machines == m)].mean(axis=0))
        for n, m in sorted(set(zip(jobs.tolist(), machines.tolist(), strict=True)))
    )
    solved = Column("Optimal (%)", statistics.share(cost <= least), higher_is_better=True)
    caption = (
        f"Mean % above the optimum by jobs × machines, on {say_count(len(rows), 'instance')} "
        "with a known optimum, and the share of them solved optimally."
    )
    if below := int((cost < least).any(axis=1).sum()):
        caption += f" On {below} of them a cost lies below the optimum given: check its timing."
    return Table("gap", "Gap to the optimum", caption, results.methods, (*by_size, Column("All", gaps.mean(0)), solved))


def insertion_tables(results: Results) -> list[Table]:
    """The paper's Tables 6 to 8, for the rules whose NEH run is there too."""
    rules = tuple(method for method in results.methods if is_rule(method) and neh_of(method) in results.methods)
    if len(rules) < 2:
        return []
    alone, inserted = (results.only(methods).cost for methods in (rules, map(neh_of, rules)))
    caption = "Rules are compared with rules only, and NEH runs with NEH runs. The difference is 100 (NEH / rule - 1)."
    tables = []
    for words, measure in (("ARDI", statistics.ardi), ("Success", statistics.success), ("Failure", statistics.failure)):
        rule, neh, higher = measure(alone), measure(inserted), measure is statistics.success
        columns = (
            Column("Rule (%)", rule, higher),
            Column("NEH (%)", neh, higher),
            Column("Difference (%)", statistics.change(neh, rule), higher),
        )
        tables.append(Table(f"rule-vs-neh-{words.lower()}", f"Rule against NEH: {words}", caption, rules, columns))
    return tables


def _latex(text: str) -> str:
    return re.sub(r"[\\~^<>|[*×&%$#_{}]", lambda match: _LATEX.get(match[0], "\\" + match[0]), text)
