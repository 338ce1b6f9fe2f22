"""The examples that ship in assets/examples."""

from dataclasses import dataclass, field
from typing import Any

from survcore.analysis.analysis import Analysis
from survcore.analysis.settings import Settings
from survcore.analysis.settings.rules import Shape, checked
from survcore.analysis.source import Source
from survcore.home import ASSETS

_SIMULATED = "Simulated data."

_HOW_LONG = "How long will it last?"
_WHICH = "Which is better?"
_RETURNS = "How many will come back?"
_WORSE = "Is the fleet getting worse?"
_GAPS = "What if the records have gaps?"
_FIX_FIRST = "What should we fix first?"
_IN_USE = "How long at the conditions of use?"


@dataclass(frozen=True)
class Example:
    """A file that ships with the app, the `question` that it answers, and the address of the best `page` for it."""

    title: str
    file: str
    shows: str
    credit: str
    page: str
    question: str
    settings: dict[str, Any] = field(default_factory=dict)
    mapping: dict[str, Any] | None = None

    def open(self) -> Analysis:
        content = (ASSETS / "examples" / self.file).read_bytes()
        source = Source.open(self.file, content, self.mapping, self.credit, simulated=self.credit == _SIMULATED)
        return Analysis(source, checked(self.settings, Shape(Settings), "settings"))


def by_question() -> dict[str, list[str]]:
    """The names of the examples, under the question that each answers."""
    grouped: dict[str, list[str]] = {}
    for name, example in EXAMPLES.items():
        grouped.setdefault(example.question, []).append(name)
    return grouped


EXAMPLES = {
    "fans": Example(
        "Generator fans",
        "generator-fans.csv",
        "70 fans in the field, 12 failed: a Weibull fit when most units still run.",
        "Nelson (1969), Journal of Quality Technology 1:27–52.",
        "probability-plot",
        _HOW_LONG,
    ),
    "aml": Example(
        "Two treatments (aml)",
        "aml.csv",
        "The textbook pair of survival curves: is the gap between them more than chance?",
        "Miller (1981), Survival Analysis.",
        "curves",
        _WHICH,
    ),
    "automotive": Example(
        "Automotive part",
        "automotive-part.csv",
        "Ten failures among 31 parts: what can be promised to a customer?",
        "The manual of the Python package reliability.",
        "answers",
        _HOW_LONG,
        {"answers": {"required_age": 7500}},
    ),
    "capacitors": Example(
        "Capacitors",
        "capacitors.csv",
        "Glass capacitors tested at two temperatures and four voltages: how long at 150 °C and 100 V?",
        "Meeker and Escobar (1998), Statistical Methods for Reliability Data.",
        "stress",
        _IN_USE,
        {"stress": {"stresses": [{"name": "Temperature (°C)", "use": 150}, {"name": "Voltage (V)", "use": 100}]}},
    ),
    "device-a": Example(
        "Device-A",
        "device-a.csv",
        "165 devices in four ovens: from failures at 40 to 80 °C, how long will they last at 10 °C?",
        "Meeker and Escobar (1998), Statistical Methods for Reliability Data.",
        "stress",
        _IN_USE,
        {"fit": {"distribution": "lognormal"}, "stress": {"stresses": [{"name": "Temperature (°C)", "use": 10}]}},
    ),
    "device-g": Example(
        "Device-G",
        "device-g.csv",
        "Two failure modes, one early and one wear-out, that one line would hide.",
        "Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 15.",
        "failure-modes",
        _FIX_FIRST,
    ),
    "defective-returns": Example(
        "Returns that level off",
        "simulated-defective-returns.csv",
        "Warranty returns in which only a few units are defective: one line would forecast far too many.",
        _SIMULATED,
        "probability-plot",
        _RETURNS,
    ),
    "turbine-cracks": Example(
        "Turbine cracks",
        "turbine-cracks.csv",
        "167 parts inspected eight times: a curve with no exact failure age at all.",
        "Meeker and Escobar (1998), after Nelson.",
        "curves",
        _GAPS,
    ),
    "late-entry": Example(
        "Ageing transformers",
        "simulated-late-entry.csv",
        "Records began when most units were already old: late entry.",
        _SIMULATED,
        "curves",
        _GAPS,
    ),
    "register": Example(
        "Pump register",
        "simulated-fleet-register.csv",
        "Dates in service and dates failed: is this year worse than last?",
        _SIMULATED,
        "life-tables",
        _WORSE,
        {"tables": {"kind": "period", "compare": True}},
        {"unit": "years"},
    ),
    "period-counts": Example(
        "Meters, one year's counts",
        "simulated-period-counts.csv",
        "Units at risk and failed at each age, for two makers: a period table.",
        _SIMULATED,
        "life-tables",
        _WHICH,
    ),
    "nevada": Example(
        "Warranty returns",
        "simulated-nevada-chart.csv",
        "A Nevada chart of twelve shipments, in which one bad batch stands out.",
        _SIMULATED,
        "life-tables",
        _RETURNS,
    ),
    "valve-seats": Example(
        "Valve seats",
        "valve-seats.csv",
        "Replacements on 41 diesel engines: do they come faster as an engine ages?",
        "Nelson (1995), Technometrics 37:147–157.",
        "repairs",
        _WORSE,
    ),
    "plant-log": Example(
        "Plant log",
        "simulated-plant-log.csv",
        "Three years of stops, with downtimes and costs: is the plant getting worse, and which asset is the trouble?",
        _SIMULATED,
        "repairs",
        _WORSE,
        mapping={"answers": {"record-end": "2023-01-01-to-2025-12-31"}},
    ),
}
