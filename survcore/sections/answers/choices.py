"""Does the verdict depend on my choices?"""

from collections import Counter

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OUTCOMES, Range, life_axis, ranges, ranges_key
from survcore.charts.marks import Rule
from survcore.decisions import judge
from survcore.decisions.alternatives import (
    MAX_RESAMPLED,
    PLAUSIBLE,
)
from survcore.decisions.estimates import Bounded, curve_bounds
from survcore.decisions.requirement import life_either_way, outcome_of
from survcore.sections.answers.basis import (
    Basis,
    bases,
    beyond_words,
    confidence_of,
    curve_cautions,
    curve_words,
    fraction_of,
    groups_of,
    requirement_of,
    scope_cautions,
)
from survcore.sections.answers.questions import quoted
from survcore.sections.answers.rivals import choices_of
from survcore.sections.answers.waiting import is_awaited, mark_answered
from survcore.sections.phrases import AICC, group_words, life_words
from survcore.sections.section import Chart, Section, Table, part

TITLE = "Does the verdict depend on my choices?"
_FREE = "Distribution-free"


@part("choices", TITLE)
def choices_compared(analysis: Analysis) -> Section:
    basis = basis_examined(analysis)
    section = _compared(analysis, basis)
    mark_answered([basis], (TITLE, fraction_of(analysis)))
    return section


def choices_so_far(analysis: Analysis) -> Section | None:
    basis, fraction = basis_examined(analysis), fraction_of(analysis)
    if not is_awaited([basis], (TITLE, fraction)):
        return None
    choices, _ = choices_of(analysis, basis)
    rows = [Range(each.label, Bounded(each.fit.quantile(fraction)), NO_BOUNDS) for each in choices]
    sentence = for_group(analysis, basis, "The answer follows once every choice has its bounds.")
    return Section("Trying every choice", sentence, charts=[_chart(analysis, rows, "Dot: the estimate.")])


def basis_examined(analysis: Analysis) -> Basis:
    """The group picked, or else that of the shortest B-life, in which a verdict is most in doubt."""
    found, fraction = bases(analysis), fraction_of(analysis)
    picked = [basis for basis in found if basis.name == analysis.settings.answers.group]
    return min(picked or found, key=lambda basis: basis.fit.quantile(fraction) if basis.fit else np.inf)


def for_group(analysis: Analysis, basis: Basis, sentence: str) -> str:
    return f"For {group_words(analysis, basis.name)}. {sentence}" if len(groups_of(analysis)) > 1 else sentence


def _compared(analysis: Analysis, basis: Basis) -> Section:
    fraction, confidence, requirement = fraction_of(analysis), confidence_of(analysis), requirement_of(analysis)
    required, unit, name = requirement.age if requirement else np.nan, analysis.unit, b_life(fraction)
    choices, ruled_out = choices_of(analysis, basis)
    found = {each.label: each.life(fraction, confidence) for each in with_progress(choices, "Trying every choice")}
    fitted = [Range(label, life, _verdict(life, required, name)) for label, life in found.items()]
    rows = fitted.copy()
    if curve := basis.curve:
        life = life_either_way(curve, fraction, confidence, curve_bounds(curve))
        rows.append(Range(_FREE, life, OUTCOMES[judge(curve, requirement).outcome] if requirement else name))
    verdicts = Counter(row.name for row in fitted if row.name in OUTCOMES.values())
    sentence = f"{_agreement(verdicts)} {_spread(fitted, name, confidence, unit)}".strip()
    return Section(
        TITLE,
        for_group(analysis, basis, sentence),
        charts=[_chart(analysis, rows, ranges_key(confidence))],
        tables=[_table(rows, name, unit, judged=requirement is not None)],
        cautions=scope_cautions(analysis) + _cautions(basis, fitted, ruled_out, fraction, unit),
        method=_method(basis, ruled_out),
        tone="open" if len(verdicts) > 1 else "plain",
    )


def _chart(analysis: Analysis, rows: list[Range], caption: str) -> Chart:
    name, unit, required = b_life(fraction_of(analysis)), analysis.unit, analysis.settings.answers.required_age
    line = Rule(x=required, label=f"Required: {life_words(required, unit)}") if required else None
    spec = ranges(rows, life_axis(unit, name, rows, required or np.nan), line)
    return Chart(f"{name} under each choice", spec, caption)


def _verdict(life: Bounded, required: float, otherwise: str) -> str:
    if np.isnan(required):
        return otherwise
    return NO_BOUNDS if np.isnan(life.lower) else OUTCOMES[outcome_of(life, required)]


def _agreement(verdicts: Counter[str]) -> str:
    if len(verdicts) < 2:
        return "".join(
            f"No: the verdict is “{name.lower()}” under all {count} fits." for name, count in verdicts.items()
        )
    tally = listed(f"“{name.lower()}” under {count}" for name, count in verdicts.most_common())
    return f"Yes: of {verdicts.total()} ways to fit these data, the verdict is {tally}."


def _spread(rows: list[Range], name: str, confidence: float, unit: str) -> str:
    estimates = [row.found.value for row in rows if np.isfinite(row.found.value)]
    spread = ""
    if estimates:
        spread = f"The estimate of {name} runs from {number(min(estimates))} to {life_words(max(estimates), unit)}. "
    lowest = min((row.found.lower for row in rows if not np.isnan(row.found.lower)), default=0)
    if not lowest > 0:
        return f"{spread}Under some fits no {name} above 0 can be claimed."
    claim = f"{name} is at least {life_words(lowest, unit)} with {percent(confidence, 4)} confidence"
    return f"{spread}Under every fit, {claim}."


def _table(rows: list[Range], name: str, unit: str, judged: bool) -> Table:
    headers = [age_title(unit, header) for header in (name, "Lower bound", "Upper bound")]
    cells = [[row.label, *vars(row.found).values(), row.name] for row in rows]
    frame = pd.DataFrame(cells, columns=["Choice", *headers, "Verdict"])
    return Table("The figures under each choice", frame if judged else frame.iloc[:, :-1], folded=True)


def _cautions(basis: Basis, rows: list[Range], ruled_out: list[str], fraction: float, unit: str) -> list[str]:
    found = [basis.refusal] if basis.refusal else []
    if basis.fit and "offset" not in basis.fit.params and basis.fit.model.distribution.label in ruled_out:
        found.append(
            f"Your distribution, {basis.fit.model.distribution.label}, is not a plausible one for these data. "
            "The Probability plot page ranks them."
        )
    if beyond := beyond_words(basis.data, quoted(rows[0].found), fraction, unit):
        found.append(f"{b_life(fraction)} is {beyond}. Choices that agree within the data can all be wrong beyond it.")
    if not basis.assumed and len(basis.data) > MAX_RESAMPLED:
        found.append(f"With more than {counted(MAX_RESAMPLED, 'row')}, the other fitting methods have no bounds here.")
    return found + curve_cautions(basis, unit)


def _method(basis: Basis, ruled_out: list[str]) -> str:
    if basis.assumed:
        return f"Weibayes from a constant failure rate (shape 1) to steep wear-out (shape 4). {curve_words([basis])}"
    left_out = f" That leaves out {listed(ruled_out, most=9)}." if ruled_out else ""
    return (
        f"Every distribution within {number(PLAUSIBLE)} of the best AICc, unless it has over 1% failing before age 0: "
        "by maximum likelihood, with calibrated bounds "
        f"where they apply and likelihood-ratio bounds elsewhere. The exponential must also pass a test of its "
        f"constant failure rate.{left_out} Then your distribution with each "
        "other kind of bounds, and by each other method that takes these data, with bootstrap bounds. "
        f"{AICC} {curve_words([basis])}"
    )
