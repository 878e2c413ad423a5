"""What a command asks where it would otherwise have to guess, and the options that answer it."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.planning.edits.orders import listed
from fsiw_engine.planning.questions import OpenQuestions, Question

_MOST_ASKED_SINGLY = 3  # of one kind


class Answer(NamedTuple):
    text: str
    options: Sequence[str]  # added to the command, they settle the question


class _Asked(NamedTuple):
    text: str
    answers: Sequence[Answer]


class Unanswered(InputError):
    """A command has written nothing, and waits for answers. Its message has them all."""

    def __init__(self, questions: Iterable[tuple[str, Iterable[tuple[str, Sequence[str]]]]]) -> None:
        self.questions = [_Asked(text, [Answer(*answer) for answer in answers]) for text, answers in questions]
        super().__init__("\n".join(map(_as_text, self.questions)))

    def as_json(self) -> dict[str, object]:
        questions = [
            {"text": text, "answers": [answer._asdict() for answer in answers]} for text, answers in self.questions
        ]
        return {"questions": questions}


def _as_text(question: _Asked) -> str:
    lines = [f"  {answer.text.rstrip('.')}: {' '.join(map(_as_typed, answer.options))}" for answer in question.answers]
    return "\n".join([question.text, *lines])


def _as_typed(option: str) -> str:
    """Double quotation marks are the ones that every shell knows, Windows' too."""
    if option and all(letter.isalnum() or letter in "-_=.:/+" for letter in option):
        return option
    return '"' + option.replace('"', r"\"") + '"'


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
