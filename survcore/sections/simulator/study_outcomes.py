"""What the sections of many samples share: the outcomes, and an account of the samples that gave no answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.wording import listed, number
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.sections.simulator.simulator_words import ERRORS, described
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome


@dataclass(frozen=True, eq=False)
class StudyOutcomes:
    """`outcomes` and `labels` are by the methods' names."""

    settings: SimulatorSettings
    scenario: Scenario
    outcomes: Mapping[str, Outcome]
    labels: Mapping[str, str]

    @cached_property
    def answering(self) -> dict[str, Outcome]:
        """The methods that gave figures to speak of. With none, that is a refusal."""
        answered = {name: outcome for name, outcome in self.outcomes.items() if _answers(outcome) > 1}
        if not answered:
            reason = next(outcome.reason for outcome in self.outcomes.values())
            raise NotEstimable(
                f"Fewer than two of the {self.settings.samples:,} samples gave an answer, with {self._failures}. "
                f"Add units, or watch them for longer. One was refused so: {reason}"
            )
        return answered

    @cached_property
    def comparable(self) -> list[str]:
        """The methods that answered about as often as any. The others saw only the easier samples."""
        shares = {name: _answers(outcome) / len(outcome.values) for name, outcome in self.answering.items()}
        return [name for name, share in shares.items() if share >= 0.7 * max(shares.values())]

    def named(self, methods: list[str], most: int = 4) -> str:
        return listed([self.labels[name] for name in methods], most)

    def cautions(self) -> list[Caution]:
        """How many samples gave no answer, and why. Methods that lost as many for one reason are named together."""
        lost: dict[tuple[int, int, str], list[str]] = {}
        for name, outcome in self.outcomes.items():
            if missing := len(outcome.values) - _answers(outcome):
                lost.setdefault((missing, len(outcome.values), outcome.code or outcome.reason), []).append(name)
        cautions = []
        for (missing, samples, _), names in lost.items():
            reason = self.outcomes[names[0]].reason
            who = "Every method" if len(names) == len(self.outcomes) > 1 else self.named(names)
            where = f"{missing:,} of {samples:,} samples, which are left out. The first:"
            text = f"{who}: no answer in {'any sample.' if missing == samples else where} {reason}"
            cautions.append(Caution(text, "samples-left-out"))
        return cautions

    def method(self, measured: str) -> str:
        drawn = f"{self.settings.samples:,} simulated samples of {described(self.scenario, self.settings.unit)}"
        return f"{drawn}; {self._failures}. {measured} {ERRORS} Seed {self.scenario.seed}."

    @property
    def _failures(self) -> str:
        return f"{number(self.scenario.failures, 2)} failures a sample on average"


def age_asked(settings: SimulatorSettings, scenario: Scenario) -> float:
    return settings.age or scenario.middle_age


def _answers(outcome: Outcome) -> int:
    return int(np.count_nonzero(~np.isnan(outcome.values).all(axis=1)))
