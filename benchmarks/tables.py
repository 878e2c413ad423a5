"""Markdown tables on standard output."""

from collections.abc import Iterable, Sequence


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows are printed as they come, since some take minutes."""
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n| ---{' | ---:' * (len(headings) - 1)} |")
    for cells in rows:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
