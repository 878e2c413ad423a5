"""What the operators get on paper."""

from collections.abc import Iterable
from dataclasses import dataclass

from fsiw_engine.errors import InputError
from fsiw_engine.model.language import LANGUAGES
from fsiw_engine.model.roles import Heading
from fsiw_engine.model.values import check_texts, optional, set_fields

USUAL_COLUMNS = ("order", "item", "step", "description", "quantity", "family")
MOST_DAYS = 999


@dataclass(frozen=True)
class Paper:
    """The settings of the lists, route cards and other pages. None of them bears on a time.

    Args:
        language: en, de, es, pt, fr, it, pl, tr or zh.
        days: The working days from now that are printed; None for all.
        columns: In their order: out of order, item, step, description, quantity, family, due, release, priority and
            note, and the headings of the planner's own. The order is always printed, and one that the plan lacks never.
        stand_out: Those of them that are bold and framed.
        barcodes: Whether each step has one of its order and its key.
    """

    language: str = optional("en")
    days: int | None = optional(1)
    columns: tuple[Heading, ...] = optional(USUAL_COLUMNS)
    stand_out: tuple[Heading, ...] = optional(())
    barcodes: bool = optional(False)

    def __post_init__(self) -> None:
        columns, stand_out = _names(self.columns), _names(self.stand_out)
        set_fields(self, columns=columns if "order" in columns else ("order", *columns), stand_out=stand_out)
        set_fields(self, barcodes=bool(self.barcodes))
        if self.language not in LANGUAGES:
            raise InputError(f"There is no language “{self.language}”. Choose from {', '.join(LANGUAGES)}.")
        if self.days is not None and not (type(self.days) is int and 1 <= self.days <= MOST_DAYS):
            raise InputError(f"The days to print must be a whole number from 1 to {MOST_DAYS}, not {self.days!r}.")
        if unprinted := [name for name in stand_out if name not in self.columns]:
            raise InputError(f"The column “{unprinted[0]}” can't stand out, because it is not printed.")


def _names(given: Iterable[str]) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else list(given)
    check_texts("The names of the printed columns", *names)
    return tuple(dict.fromkeys(names))
