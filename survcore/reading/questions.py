"""What a file does not settle. Reading goes on with the likeliest answer, but gives no data until it is confirmed."""

import copy
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading.mapping import Mapping
from survcore.reading.vocabulary.phrases import fold

Value = TypeVar("Value")


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    mapping: Mapping = field(repr=False)


@dataclass(frozen=True)
class FreeValue:
    """An answer that is typed. `tidied` gives the form in which it is saved, or raises DataError."""

    label: str
    tidied: Callable[[str], str]


@dataclass(frozen=True)
class Question:
    """The likeliest choice comes first. `typed` says what may be typed instead, or is ""."""

    name: str
    text: str
    choices: list[Choice]
    _free: FreeValue | None = field(default=None, repr=False, compare=False)

    @property
    def typed(self) -> str:
        return self._free.label if self._free else ""

    def answer(self, text: str) -> Mapping:
        """The mapping for a choice's name, or for a typed value."""
        for choice in self.choices:
            if choice.name == text.strip():
                return choice.mapping
        if self._free is None:
            names = listed((choice.name for choice in self.choices), 30, "or")
            raise DataError(f"“{text}” is no answer to the question “{self.name}”. Choose {names}.")
        return _answered(self.choices[0].mapping, self.name, self._free.tidied(text))


class ReadSession:
    """One pass over a file. It gathers the mapping, the notes and the open questions."""

    def __init__(self, mapping: Mapping) -> None:
        self.mapping = mapping
        self.assumed: Mapping = {}
        self.notes: list[str] = []
        self.questions: dict[str, Question] = {}

    def settle(self, entry: str, find: Callable[[], Value]) -> Value:
        """The mapping's entry, found if it is not given."""
        if entry not in self.mapping and entry not in self.assumed:
            self.record(entry, find())
        return self.get(entry)

    def record(self, entry: str, value: object) -> None:
        """What rests on an open question is only assumed, and stays out of the mapping."""
        (self.assumed if self.questions else self.mapping)[entry] = value

    def get(self, entry: str, default: Any = None) -> Any:
        return self.assumed.get(entry, self.mapping.get(entry, default))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, name: str, text: str, labels: dict[str, str], free: FreeValue | None = None) -> str:
        """The name of the choice made, or of the first while the question is open."""
        given = self.mapping.get("answers", {}).get(name)
        if given in labels:
            return str(given)
        if given is not None and free:
            return free.tidied(given)
        choices = [Choice(choice, label, _answered(self.mapping, name, choice)) for choice, label in labels.items()]
        return self.questions.setdefault(name, Question(name, text, choices, free)).choices[0].name

    def choose(self, name: str, text: str, options: Iterable[tuple[str, str, Value]]) -> Value:
        """Asks among (word, label, value), where each choice is named after its word."""
        named: dict[str, tuple[str, Value]] = {}
        for word, label, value in options:
            choice = slug(word)
            named[f"{choice}-{len(named) + 1}" if choice in named else choice] = label, value
        return named[self.ask(name, text, {choice: label for choice, (label, _) in named.items()})][1]


def _answered(mapping: Mapping, question: str, choice: str) -> Mapping:
    return copy.deepcopy(mapping) | {"answers": mapping.get("answers", {}) | {question: choice}}


def slug(text: str) -> str:
    """Lower case with hyphens. A sign is spelt out, so that the codes 1 and -1 stay apart."""
    words = re.findall(r"[^\W_]+", re.sub(r"^-(?=\d)", "minus ", fold(text[:60])))
    return "-".join(words) or "-".join(f"u{ord(sign):x}" for sign in text[:8]) or "blank"


def quoted(text: str) -> str:
    return f"“{text if len(text) <= 50 else text[:49] + '…'}”"
