"""Refusals that an import option can mend."""

from engine.support.errors import InputError
from engine.support.flags import flag
from engine.support.notices import Remedy

NUMBER_THE_ROWS = Remedy.of("Number the rows", date_column="none")


class Unclear(InputError):
    """The file was opened, but its table could not be made out. The import preview is the place to mend it."""


class Question(Unclear):
    """The file can be read in several ways. `answers` pairs each value of `option` with its meaning in words."""

    def __init__(self, prompt: str, option: str, answers: tuple[tuple[str, str], ...]) -> None:
        super().__init__(prompt, option, answers)
        self.prompt, self.option, self.answers = prompt, option, answers

    def __str__(self) -> str:
        ways = " or ".join(f"{flag(self.option)} {value} ({meaning})" for value, meaning in self.answers)
        return f"{self.prompt} Choose {ways}."


def in_file(name: str, error: InputError) -> InputError:
    """The same refusal, saying which file it is about."""
    if isinstance(error, Question):
        return Question(f"{name}: {error.prompt}", error.option, error.answers)
    return type(error)(f"{name}: {error}", kind=error.kind, remedy=error.remedy, options=error.options)
