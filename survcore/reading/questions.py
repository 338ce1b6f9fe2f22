"""What a file does not settle. Reading goes on with the likeliest answer, but gives no data until it is confirmed."""

import copy
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from survcore.basics.wording import listed
from survcore.cautions import Caution, Weight
from survcore.errors import DataError
from survcore.reading.mapping import AnyMapping, ReadMapping, checked, is_from_first_release
from survcore.reading.vocabulary.phrases import fold

Value = TypeVar("Value")

BY_HAND = "by-hand"
"""The name of every question's last choice, and of the question to which it leads."""
_BY_HAND_LABEL = "None of these: let me point at the columns"


@dataclass(frozen=True)
class Choice:
    """One answer to a `Question`.

    Attributes
    ----------
    name : str
        A name for programs and for ``--answer``: lower case, with hyphens.
    label : str
        The answer in words.
    mapping : dict
        Pass it to `read` to give this answer.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO(b"Hours,Censored\\n120,1\\n400,0\\n")
    >>> choice = sc.read(file).questions[0].choices[0]
    >>> choice.label
    '1 = still running'
    >>> sc.read(file, choice.mapping).data
    LifeData(2 units: 1 failure and 1 suspension)
    """

    name: str
    label: str
    mapping: ReadMapping = field(repr=False)


@dataclass(frozen=True)
class FreeValue:
    """An answer that is typed. `tidied` gives the form in which it is saved, or raises DataError."""

    label: str
    tidied: Callable[[str], str]


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open.

    Attributes
    ----------
    name : str
        A name for programs and for ``--answer``.
    text : str
        The question in words.
    choices : list of Choice
        The likeliest comes first. The last, "by-hand", is for when none is true: the mapping must then give `roles`.

    Examples
    --------
    >>> import io
    >>> question = sc.read(io.BytesIO(b"Hours,Censored\\n120,1\\n400,0\\n")).questions[0]
    >>> question.name, [choice.name for choice in question.choices]
    ('failed-code', ['1-running', '1-failed', 'by-hand'])
    """

    name: str
    text: str
    choices: list[Choice]
    _free: FreeValue | None = field(default=None, repr=False, compare=False)

    @property
    def typed(self) -> str:
        """What may be typed in place of a choice, such as a date. Empty if nothing may."""
        return self._free.label if self._free else ""

    def answer(self, text: str) -> ReadMapping:
        """Give the mapping that answers this question.

        Parameters
        ----------
        text : str
            A choice's name or, if `typed` allows one, a typed value.

        Returns
        -------
        dict
            The mapping to pass to `read`.

        Raises
        ------
        DataError
            If the text is no answer. The message lists the choices.

        Examples
        --------
        >>> import io
        >>> file = io.BytesIO(b"Installed,Failed\\n2024-01-01,2024-01-11\\n2024-01-02,\\n")
        >>> question = sc.read(file).questions[0]
        >>> sc.read(file, question.answer("2024-02-01")).data.age
        array([10., 30.])
        """
        for choice in self.choices:
            if choice.name == text.strip():
                return choice.mapping
        if self._free is None:
            names = listed((choice.name for choice in self.choices if choice.name != BY_HAND), 30, "or")
            raise DataError(f"“{text}” is no answer to the question “{self.name}”.", f"Choose {names}.", code="answer")
        return with_answer(self.choices[0].mapping, self.name, self._free.tidied(text))


class ReadSession:
    """One pass over a file. It gathers the mapping, the notes and the open questions.

    `considered` holds every question that came up, answered or not. `as_first_released` is true for a mapping that
    the first release made: it is read as it was then, with none of the later guesses and questions.
    """

    def __init__(self, mapping: AnyMapping) -> None:
        self._given: dict[str, Any] = dict(mapping)
        self._assumed: dict[str, Any] = {}
        self.as_first_released = is_from_first_release(mapping)
        self.notes: list[Caution] = []
        self.questions: dict[str, Question] = {}
        self.considered: dict[str, Question] = {}

    @property
    def mapping(self) -> ReadMapping:
        """What was given, and what was found without resting on an open question."""
        return cast(ReadMapping, self._given)

    @property
    def likeliest_mapping(self) -> ReadMapping:
        """The mapping, with what follows from the likeliest answers to the open questions."""
        return cast(ReadMapping, self._given | self._assumed)

    @property
    def answers(self) -> dict[str, str]:
        return self.mapping.get("answers", {})

    def settle(self, entry: str, find: Callable[[], Value]) -> Value:
        """Return the mapping's entry. If there is none, find it and record it first."""
        if entry not in self._given and entry not in self._assumed:
            self.record(entry, find())
        return self.get(entry)

    def record(self, entry: str, value: object) -> None:
        """Keep an entry. One that rests on an open question is only assumed, and stays out of the mapping."""
        (self._assumed if self.questions else self._given)[entry] = value

    def get(self, entry: str, default: Any = None) -> Any:
        return self._assumed.get(entry, self._given.get(entry, default))

    def note(self, code: str, text: str, weight: Weight = Weight.NOTE) -> None:
        """Tell the user, once, what was assumed or skipped."""
        if text not in self.notes:
            self.notes.append(Caution(text, code, weight))

    def assume(self, name: str, text: str, labels: dict[str, str], free: FreeValue | None = None) -> str:
        """Answer a question without asking it: as the mapping does, or else by the first choice."""
        choices = [Choice(choice, label, with_answer(self._given, name, choice)) for choice, label in labels.items()]
        choices.append(Choice(BY_HAND, _BY_HAND_LABEL, by_hand(self._given)))
        question = self.considered.setdefault(name, Question(name, text, choices, free))
        given = self.answers.get(name)
        if given in labels:
            return str(given)
        if given is not None and free:
            return free.tidied(given)
        return question.choices[0].name

    def ask(self, name: str, text: str, labels: dict[str, str], free: FreeValue | None = None) -> str:
        """Return the mapping's answer. If there is none, open the question and go on with its first choice."""
        answer = self.assume(name, text, labels, free)
        given = self.answers.get(name)
        if given is None or (given not in labels and not free):
            self.questions.setdefault(name, self.considered[name])
        return answer

    def choose(self, name: str, text: str, options: Iterable[tuple[str, str, Value]]) -> Value:
        """Ask among (word, label, value), where each choice is named after its word, and give the chosen value."""
        words, labels, values = zip(*options, strict=True)
        names = choice_names(words)
        return values[names.index(self.ask(name, text, dict(zip(names, labels, strict=True))))]

    def ask_to_point(self, reason: str = "") -> None:
        """Open the question that only `roles` can answer. Its one choice goes back to the reader's own guesses."""
        answers = {name: choice for name, choice in self.answers.items() if name != BY_HAND}
        back = Choice("back", "Go back to the reader's guess", checked(self._given | {"answers": answers}))
        text = f"{reason} Which columns hold the data? Point at them on the Data page, or give the mapping its roles."
        self.questions = {BY_HAND: Question(BY_HAND, text.strip(), [back])}


def with_answer(mapping: AnyMapping, question: str, choice: str) -> ReadMapping:
    """Copy the mapping, with one more answer."""
    answers = mapping.get("answers", {}) | {question: choice}
    return cast(ReadMapping, copy.deepcopy(dict(mapping)) | {"answers": answers})


def by_hand(mapping: AnyMapping | None = None) -> ReadMapping:
    """Make a mapping with which the file opens on the question `BY_HAND`, even if it would be refused."""
    return with_answer(mapping or {}, BY_HAND, "yes")


def choice_names(words: Iterable[str]) -> list[str]:
    """Name a choice after each word. A name that would repeat gains its place."""
    names: list[str] = []
    for word in words:
        name = slug(word)
        names.append(f"{name}-{len(names) + 1}" if name in names or name == BY_HAND else name)
    return names


def slug(text: str) -> str:
    """Write the text in lower case with hyphens. A sign is spelt out, so that the codes 1 and -1 stay apart."""
    words = re.findall(r"[^\W_]+", re.sub(r"^-(?=\d)", "minus ", fold(text[:60])))
    return "-".join(words) or "-".join(f"u{ord(sign):x}" for sign in text[:8]) or "blank"


def quoted(text: str) -> str:
    return f"“{text if len(text) <= 50 else text[:49] + '…'}”"
