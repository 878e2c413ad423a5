"""The `fsiw` command. docs/command-line.md describes it."""

import argparse
import errno
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from fsiw_engine.cli import day, floor, reading, solving, study
from fsiw_engine.cli.console import INTERRUPTED, safe_streams, say
from fsiw_engine.cli.output import print_json
from fsiw_engine.cli.questions import Unanswered
from fsiw_engine.errors import InputError
from fsiw_engine.version import VERSION

_FAULT, _BAD_INPUT, _BROKEN_PIPE = 1, 2, 141
_COMMANDS = {
    "solve": ("find a sequence for the jobs in a file", solving.add_solve_arguments, solving.run_solve),
    "evaluate": ("time a given sequence", solving.add_evaluate_arguments, solving.run_evaluate),
    "inspect": ("show how a file is read", reading.add_inspect_arguments, reading.run_inspect),
    "update": ("start the day: what happened, and the new orders", floor.add_update_arguments, floor.run_update),
    "bookings": ("list, correct or take back bookings", floor.add_bookings_arguments, floor.run_bookings),
    "hold": ("put an order on hold, or lift that", floor.add_hold_arguments, floor.run_hold),
    "interrupt": ("move the rest of a running step", floor.add_interrupt_arguments, floor.run_interrupt),
    "replan": ("compare a calm re-plan with the best plan", day.add_replan_arguments, day.run_replan),
    "publish": ("mark the plan that the operators hold", day.add_publish_arguments, day.run_publish),
    "changes": ("list what differs from the published plan", day.add_plan_arguments, day.run_changes),
    "promise": ("say when a new order can be delivered", day.add_promise_arguments, day.run_promise),
    "history": (
        "export the finished orders, and correct times by them",
        floor.add_history_arguments,
        floor.run_history,
    ),
    "risk": ("give each order's chance of being on time", solving.add_risk_arguments, solving.run_risk),
    "study": ("compare methods over many files", study.add_arguments, study.run),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit code. Without `arguments` it takes those of the process, and may end the process too."""
    with safe_streams():
        code = _run_guarded(arguments)
    if arguments is None and sum(not thread.daemon for thread in threading.enumerate()) > 1:
        _flush_or_discard_output()
        os._exit(code)  # Python would wait for HiGHS, which can be deaf to a stop for many seconds
    return code


def _run_guarded(arguments: Sequence[str] | None) -> int:
    """Whatever goes wrong, the user gets a message and no traceback."""
    try:
        code = _run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), _BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("Stopped.", INTERRUPTED)
    except OSError as error:
        _flush_or_discard_output()
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:  # Windows says EINVAL for `| head`
            return _BROKEN_PIPE
        return _fail(f"{error.filename or 'The output'} can't be used: {error.strerror or error}.", _BAD_INPUT)
    except Exception as error:
        if os.environ.get("FSIW_TRACEBACK"):
            raise
        return _fail(f"Something unexpected went wrong: {error!r}. Set FSIW_TRACEBACK=1 to see where.", _FAULT)
    return code


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="fsiw",
        description="Sequences jobs on a flow line so that machines stand idle and jobs wait as little as possible.",
        epilog="“fsiw COMMAND --help” lists a command's options, and “fsiw-gui” opens the window.",
        allow_abbrev=False,  # or a new option would break the scripts that shorten an old one
    )
    parser.add_argument("--version", action="version", version=f"fsiw {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (purpose, add_arguments, run) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)
        add_arguments(command)
        command.set_defaults(run=run)
    return parser


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See “{self.prog} --help”.")


def _run(arguments: Sequence[str] | None) -> int:
    try:
        args = _parser().parse_args(arguments)
        args.run(args)
    except SystemExit as ending:  # after --help and --version too
        return int(ending.code or 0)
    except Unanswered as unanswered:
        if getattr(args, "json", False) or getattr(args, "operations", False):
            print_json(unanswered.as_json())
            sys.stdout.flush()
        raise
    return 0


def _fail(message: str, code: int) -> int:
    say(f"fsiw: {message}")
    return code


def _flush_or_discard_output() -> None:
    """Python flushes once more as it exits, and would complain again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
