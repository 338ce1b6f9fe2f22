"""Phrases that every page words alike."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar, cast

from survcore.analysis import Analysis
from survcore.basics.wording import MISSING, counted, listed, number, percent, singular, with_unit
from survcore.cautions import Caution, reworded
from survcore.errors import Refusal
from survcore.life_data import describe
from survcore.results.each_group import NoGroupEstimable, Refusals

Text = TypeVar("Text", bound=str)

TOO_FEW = "too few failed"
"""In place of a life that a curve does not fall far enough to show."""
BETA_PRODUCT = "Beta-product bounds are a cautious kind, which holds with few failures or none."
AICC = "AICc scores how well a distribution fits, with a penalty for each parameter: lower is better."


def at_age(age: float, unit: str) -> str:
    """As in "2,000 km", or "age 2,000" where the file names no unit."""
    return with_unit(age, unit) if unit else f"age {number(age)}"


def life_words(age: float, unit: str) -> str:
    """As in "8,000 hours", or the bare number."""
    return with_unit(age, unit, missing="unbounded")


def group_words(analysis: Analysis, name: object) -> str:
    """A group's name in full: "Plant 2" where the file says only "2", and "80 °C" under "Temperature (°C)"."""
    if not re.fullmatch(r"[-\d.,]+", str(name)):
        return str(name)
    header = analysis.reading.group_name
    if unit := re.fullmatch(r"[^(\[]+[(\[](°?[^\W\d]{1,3}|%)[)\]]", header):
        return f"{name} {unit[1]}"
    return f"{header} {name}".strip()


def as_subject(name: str) -> str:
    """A name with which a sentence starts. One in lower case, such as “before”, is put in quotation marks."""
    return f"“{name}”" if name[:1].islower() else name


def group_in_sentence(analysis: Analysis, name: object) -> str:
    """`group_words`, in quotation marks if it could be read as a word of the sentence, as “before” could."""
    return as_subject(group_words(analysis, name))


def capitalized(text: str) -> str:
    """The text with its first letter in upper case, and the rest as it is."""
    return text[:1].upper() + text[1:]


def p_cell(p: float) -> str:
    """A p-value in a table."""
    if math.isnan(p):
        return MISSING
    return "< 0.0001" if p < 1e-4 else number(p, 2)


def totals_words(analysis: Analysis) -> str:
    """As in "38 units: 11 failures and 27 suspensions". Period counts are held as intervals, but none was inspected."""
    history, totals = analysis.reading.history, analysis.reading.totals
    if history is not None:
        return f"A log of repairs: {counted(history.total_repairs, 'failure')} of {counted(history.systems, 'system')}"
    if totals is not None:
        rows, failures = counted(len(totals), "asset or model", "assets or models"), totals["failures"].sum()
        exposure = with_unit(totals["exposure"].sum(), analysis.unit)
        return f"Totals for {rows}: {counted(failures, 'failure')} in {exposure}"
    data = analysis.data
    if analysis.reading.period_counts is None:
        return describe(data)
    return (
        f"{counted(data.units, 'unit')} at risk: {data.failed:,} failed in the period and {data.suspensions:,} did not"
    )


def groups_shown_words(analysis: Analysis) -> str:
    """As in "8 of 30 groups are shown.", or nothing if all are."""
    if analysis.reading.data is None or len(analysis.groups) == len(analysis.all_groups):
        return ""
    return f"{len(analysis.groups)} of {len(analysis.all_groups):,} groups are shown."


def bounds_range(lower: float, upper: float, text: Callable[[float], str] = number) -> str:
    """As in "10,103 to 16,709", or "from 10,103, no upper bound"."""
    if math.isfinite(lower) and math.isfinite(upper):
        return f"{text(lower)} to {text(upper)}"
    if math.isfinite(lower):
        return f"from {text(lower)}, no upper bound"
    return f"up to {text(upper)}, no lower bound" if math.isfinite(upper) else "not available"


def bounds(level: float, lower: float, upper: float, text: Callable[[float], str] = number, sides: str = "two") -> str:
    """As in "90% bounds 10,103 to 16,709", or "90% lower bound 10,894"."""
    if sides == "two":
        return f"{percent(level, 4)} bounds {bounds_range(lower, upper, text)}"
    end = lower if sides == "lower" else upper
    return f"{percent(level, 4)} {sides} bound {text(end)}" if math.isfinite(end) else f"no {sides} bound"


def rate_stretch(oldest: float) -> float:
    """The round stretch of age over which a failure rate reads well."""
    return 1.0 if 0.1 <= oldest < 3000 else 1000.0 ** math.floor(math.log10(oldest / 3) / 3)


def per_stretch(stretch: float, unit: str) -> str:
    """As in "per 1,000 km", or "per year"."""
    if stretch == 1000 and unit.startswith("thousand "):
        return f"per million {unit.removeprefix('thousand ')}"
    if stretch != 1:
        return f"per {'million' if stretch == 1e6 else number(stretch)} {unit or 'units of age'}"
    return f"per {singular(unit) or 'unit of age'}"


def by_name(analysis: Analysis, notes: Mapping[str, Iterable[Text]], *, among: int | None = None) -> list[Text]:
    """The groups' sentences or cautions as one list, each said once after the names of the groups that it is about.

    One that holds for all `among` groups names none. A caution keeps its code and its weight.
    """
    holders: dict[Text, list[str]] = {}
    for name, texts in notes.items():
        for text in texts:
            holders.setdefault(text, []).append(group_words(analysis, name))
    everyone = among or len(notes)
    return [text if len(names) == everyone else _prefixed(text, listed(names)) for text, names in holders.items()]


def _prefixed(text: Text, names: str) -> Text:
    named = f"{names}: {text}"
    return cast(Text, reworded(text, named) if isinstance(text, Caution) else named)


def refusal_cautions(analysis: Analysis, refusals: Refusals, *, among: int | None = None) -> list[Caution]:
    """Cautions that name the groups with no estimate, and why. `among` defaults to the number of groups shown."""
    notes = {name: [Caution(str(refusal), refusal.code or "not-estimable")] for name, refusal in refusals.items()}
    return by_name(analysis, notes, among=among or len(analysis.groups))


def refusal_words(analysis: Analysis, refusal: Refusal) -> str:
    """Why there is no answer. Where the groups have different reasons, each is named."""
    if isinstance(refusal, NoGroupEstimable):
        return " ".join(refusal_cautions(analysis, refusal.refusals, among=len(refusal.refusals)))
    return str(refusal)
