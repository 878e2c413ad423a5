"""Writes a study's results, tables and charts as files, and all of them as one HTML page."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Self

from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.model.wording import say_count
from fsiw_engine.study.charts import Chart, box_plot, heat_map, performance_profiles, svg
from fsiw_engine.study.statistics import Results, Row, is_rule
from fsiw_engine.study.study import Study
from fsiw_engine.study.tables import Table, gap_table, insertion_tables, summary_table
from fsiw_engine.version import VERSION

RESULTS_FILE, OPTIMA_FILE, REPORT_FILE = "results.csv", "optima.csv", "report.html"
_LIST_FILE = ".report-files"  # so that a later report leaves none of an earlier one's tables beside its own
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 1120px; margin: 2em auto;
       padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 1px solid #d3d9e1 }
h3 { margin: 1.6em 0 0 }
p, li { color: #4b5563 }
figure { margin: 1.2em 0; overflow-x: auto }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 2px 10px; text-align: right; white-space: nowrap; border-bottom: 1px solid #e7eaef }
th:first-child, td:first-child { text-align: left }
b { color: #1667c9 }
polyline:hover { stroke-width: 4 }
"""


@dataclass(frozen=True)
class Analysis:
    """Everything about one set of methods."""

    results: Results
    tables: list[Table]
    charts: list[Chart]

    @classmethod
    def of(cls, study: Study, methods: Iterable[str]) -> Self:
        results = study.results.only(methods)
        if not results.instances:
            return cls(results, [], [])
        tables = [summary_table(results), gap_table(results, study.optima), *insertion_tables(results)]
        heat_maps = [heat_map(results, "jobs"), heat_map(results, "machines")]
        charts = [box_plot(results), *heat_maps, performance_profiles(results)]
        return cls(results, [table for table in tables if table], charts)


def coverage(study: Study, results: Results) -> str:
    """Which instances the figures rest on."""
    if not results.instances:
        return "No instance has a result of each of these methods." if results.methods else "No method is chosen."
    text = f"{say_count(len(results.methods), 'method')} on {say_count(len(results.instances), 'instance')}."
    if lacking := len(study.design.sources) - len(results.instances):
        text += f" Left out, for want of a result of each method: {say_count(lacking, 'instance')}."
    return text


def write_results(study: Study) -> None:
    rows = [row._replace(seconds=round(row.seconds or 0, 6)) for row in study.rows]
    _write(study.folder / RESULTS_FILE, _csv([Row._fields, *rows]).encode())


def write_report(study: Study, methods: Sequence[str] | None = None) -> tuple[str, ...]:
    """For these methods or all, and for the rules and the other methods among them. Returns what could not be done."""
    sections = {group: Analysis.of(study, names) for group, names in _groups(methods or study.results.methods).items()}
    files = {REPORT_FILE: _page(study, sections).encode()}
    if study.proven:
        rows = [(row.instance, row.jobs, row.machines, row.timing, row.cost) for row in study.proven]
        files[OPTIMA_FILE] = _csv([("instance", "jobs", "machines", "timing", "cost"), *rows]).encode()
    drawings: dict[str, bytes] = {}
    for (prefix, _), analysis in sections.items():
        for table in analysis.tables:
            files[f"{prefix}{table.name}.csv"] = _csv(table.csv_rows()).encode("utf-8-sig")
            files[f"{prefix}{table.name}.tex"] = table.latex().encode()
        drawings |= {f"{prefix}{chart.name}": svg(chart).encode() for chart in analysis.charts}
    files |= {f"{name}.svg": drawing for name, drawing in drawings.items()}
    try:
        from fsiw_engine.drawing.offscreen import png
    except ImportError as error:
        notes: tuple[str, ...] = (f"The charts are written as SVG only, because Qt can't be loaded: {error}",)
    else:
        files |= {f"{name}.png": png(drawing) for name, drawing in drawings.items()}
        notes = ()
    _replace_files(study.folder, files)
    return notes


def _groups(methods: Sequence[str]) -> dict[tuple[str, str], Sequence[str]]:
    """By the prefix of their files and their title. The paper ranks the rules apart from the heuristics."""
    rules = [method for method in methods if is_rule(method)]
    others = [method for method in methods if not is_rule(method)]
    parts = {("rules-", "Sorting rules"): rules, ("heuristics-", "Heuristics, without the sorting rules"): others}
    return {("", "All methods"): methods} | {key: part for key, part in parts.items() if 1 < len(part) < len(methods)}


def _page(study: Study, sections: dict[tuple[str, str], Analysis]) -> str:
    links = " · ".join(f'<a href="#{prefix}methods">{title}</a>' for prefix, title in sections)
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>Study {escape(study.folder.resolve().name)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>Study: {escape(study.folder.resolve().name)}</h1>",
        f"<p>{escape(_description(study))} The best three in each column are <b>bold</b>.</p>",
        f"<p>{links}</p>",
        *_listing("Problems", study.problems),
    ]
    for (prefix, title), analysis in sections.items():
        parts += [f'<h2 id="{prefix}methods">{title}</h2>', f"<p>{coverage(study, analysis.results)}</p>"]
        for table in analysis.tables:
            parts += [f"<h3>{table.title}</h3>", f"<p>{table.caption}</p>", f"<figure>{table.html()}</figure>"]
        parts += [f"<figure>{svg(chart)}</figure>" for chart in analysis.charts]
    return "\n".join([*parts, *_listing("Notes on reading the files", study.notes), "</body>\n</html>\n"])


def _description(study: Study) -> str:
    settings, trials = study.design.settings, study.design.trials
    names = ", ".join(Path(path).name for path in settings.paths[:5]) + (", …" if settings.paths[5:] else "")
    text = f"FSIW {VERSION} on {names}: {say_count(len(study.rows), 'run')} under {settings.timing} timing."
    if settings.options:
        text += f" Each instance got the options {' '.join(settings.options)}."
    if settings.measure != "cost":
        text += f" Wherever it says cost, it means the {settings.measure}."
    if limits := [trial.time_limit for trial in trials if trial.time_limit is not None]:
        text += f" Searches had {max(limits):g} s on one thread."
    if any(trial.iterations is not None for trial in trials):
        text += f" The work of best was limited to {say_count(settings.iterations or 0, 'iteration')}."
    if len({trial.seed for trial in trials} - {None}) > 1:
        text += f" Methods with a seed count as their mean over {len(settings.seeds)} seeds."
    return text


def _listing(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"<h2>{title}</h2>\n<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def _csv(rows: Iterable[Sequence[object]]) -> str:
    """Plain, for scripts. Only a name that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    guarded = ((f"'{name}" if str(name).startswith(tuple("=+-@")) else name, *cells) for name, *cells in rows)
    csv.writer(text, lineterminator="\n").writerows(guarded)
    return text.getvalue()


def _replace_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        _write(folder / name, content)
    with suppress(OSError):
        for name in set((folder / _LIST_FILE).read_text("ascii", "replace").split()) - files.keys():
            (folder / Path(name).name).unlink(missing_ok=True)
    _write(folder / _LIST_FILE, "\n".join(files).encode())


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path) as file:
        file.write(content)
