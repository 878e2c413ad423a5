"""What a command asks where it would otherwise have to guess, and the options that answer it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fsiw_engine.errors import InputError


class Answer(NamedTuple):
    text: str
    options: Sequence[str]  # added to the command, they settle the question


class Question(NamedTuple):
    text: str
    answers: Sequence[Answer]


class Unanswered(InputError):
    """A command has written nothing, and waits for answers. Its message has them all."""

    def __init__(self, questions: Iterable[tuple[str, Iterable[tuple[str, Sequence[str]]]]]) -> None:
        self.questions = [Question(text, [Answer(*answer) for answer in answers]) for text, answers in questions]
        super().__init__("\n".join(map(_as_text, self.questions)))

    def as_json(self) -> dict[str, object]:
        questions = [
            {"text": text, "answers": [answer._asdict() for answer in answers]} for text, answers in self.questions
        ]
        return {"questions": questions}


def _as_text(question: Question) -> str:
    lines = [f"  {answer.text.rstrip('.')}: {' '.join(map(_as_typed, answer.options))}" for answer in question.answers]
    return "\n".join([question.text, *lines])


def _as_typed(option: str) -> str:
    """Double quotation marks are the ones that every shell knows, Windows' too."""
    if option and all(letter.isalnum() or letter in "-_=.:/+" for letter in option):
        return option
    return '"' + option.replace('"', r"\"") + '"'
