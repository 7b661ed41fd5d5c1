"""Refusals that an import option can mend."""

import re

from engine.errors import InputError


def flag(option: str) -> str:
    """The command-line spelling of an import option."""
    return "--" + option.replace("_", "-")


def without_flags(text: str) -> str:
    """A message for the window, where options are chosen from lists and their flags mean nothing."""
    return re.sub(r" \(--[a-z-]+(?:,? [a-z-]+)*\)", "", text)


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
    return type(error)(f"{name}: {error}")
