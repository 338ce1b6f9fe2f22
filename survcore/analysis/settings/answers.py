"""The settings of the Answers page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AnswerSettings:
    pass
