"""The option --answer, and the engine's questions in the form that the command line asks them."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fsiw_engine.cli.questions import Unanswered
from fsiw_engine.planning.edits.orders import listed
from fsiw_engine.planning.questions import OpenQuestions, Question

_MOST_ASKED_SINGLY = 3  # of one kind


def add_answer_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--answer",
        type=_answer,
        action="append",
        default=[],
        metavar="KIND[:ORDER]=CHOICE",
        help="settles a question, or all of its kind; the question gives the words",
    )


@contextmanager
def asked_on_the_command_line(args: Namespace) -> Iterator[dict[str, str]]:
    """Gives the answers so far."""
    try:
        yield dict(args.answer)
    except OpenQuestions as error:
        kinds: dict[str, list[Question]] = {}
        for question in error.questions:
            kinds.setdefault(question.kind, []).append(question)
        raise Unanswered(asked for alike in kinds.values() for asked in _with_options(alike)) from None


def _with_options(alike: Sequence[Question]) -> Iterator[tuple[str, list[tuple[str, list[str]]]]]:
    def answers(question: Question, key: str) -> list[tuple[str, list[str]]]:
        return [(text, ["--answer", f"{key}={choice}"]) for choice, text in question.choices.items()]

    first, *others = alike
    if len(alike) <= _MOST_ASKED_SINGLY:
        yield from ((question.text, answers(question, question.key)) for question in alike)
    else:
        also = f"The same is asked of {listed([question.order for question in others])}"
        yield f"{first.text} {also}; for just one, write {first.kind}:ORDER=CHOICE.", answers(first, first.kind)


def _answer(text: str) -> tuple[str, str]:
    key, equals, choice = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"write “{text}” like dropped:A-104=keep")
    return key, choice
