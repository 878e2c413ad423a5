"""The command line's options for the line and the costs. A study keeps them as flags, to apply to each instance."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.options import line_options


class _FlagParser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"The options for the line can't be used: {message}.")


def applying(flags: Sequence[str]) -> Callable[[Plan], Plan]:
    """What flags such as `["--buffer", "0"]` do to a plan."""
    return partial(line_options.applied, args=_parsed(flags))


def as_flags(args: Namespace) -> list[str]:
    """Those of the parsed `args` that are options for the line, for `applying`."""
    flags = []
    for field in vars(_parsed(())):
        name, given = field.replace("_", "-"), getattr(args, field)
        if isinstance(given, bool):
            flags.append(f"--{name}" if given else f"--no-{name}")
        elif given is not None:
            flags += [f"--{name}={text}" for text in (given if isinstance(given, list) else [given])]
    return flags


def _parsed(flags: Sequence[str]) -> Namespace:
    parser = _FlagParser(add_help=False)
    line_options.add_arguments(parser)
    return parser.parse_args(flags)
