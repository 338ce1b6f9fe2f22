"""How the groups differ: the tests, each group's share of the failures, and each pair."""

from itertools import combinations

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import MISSING, counted, number, p_value, percent, with_unit
from survcore.errors import NotEstimable
from survcore.nonparametric import GroupTest, needs_turnbull
from survcore.nonparametric.differences import difference
from survcore.nonparametric.log_rank import WEIGHTINGS
from survcore.sections.curves.estimates import Estimates, estimates, mean_age, reading_age
from survcore.sections.curves.verdict import group_test, is_shown, pairs_of, test_name, uneven_start
from survcore.sections.curves.wording import condition
from survcore.sections.phrases import at_age, bounds, group_words
from survcore.sections.section import Format, LazyRows, Section, Table, part

_TITLE = "How the groups differ"


@part("group-comparison", _TITLE, usual=True)
def group_comparison(analysis: Analysis) -> Section | None:
    if len(analysis.groups) < 2 or not analysis.shown.failed:
        return None
    found, _ = estimates(analysis)
    if len(found) < 2:
        return None
    gaps = [] if uneven_start(analysis, found) else [_gaps(analysis, found)]
    try:
        test = group_test(analysis)
    except NotEstimable as refusal:
        return Section(_TITLE, _widest_gap(analysis, found), tables=gaps, cautions=[str(refusal)])
    shares = [] if analysis.shown.has_cutoff else [_shares(test)]
    tables = [*shares, *([_pairs(analysis, test)] if len(found) > 2 else []), *gaps, _tests(analysis)]
    sentence = _pairs_sentence(analysis, test) if len(found) > 2 else _widest_gap(analysis, found)
    return Section(
        _TITLE, condition(analysis) + sentence, tables=tables, cautions=test.cautions, method=_method(analysis, test)
    )


def _p_text(p: float) -> str:
    return p_value(p).removeprefix("p ").removeprefix("= ") if np.isfinite(p) else MISSING


def _pairs_sentence(analysis: Analysis, test: GroupTest) -> str:
    shown = [is_shown(p, analysis) for p in pairs_of(test)["p_holm"]]
    subject = "No pair" if not any(shown) else f"{'All' if all(shown) else f'{sum(shown)} of the'} {len(shown)} pairs"
    verb = "differ" if sum(shown) > 1 else "differs" if any(shown) else "is shown to differ"
    return f"{subject} {verb} at {percent(analysis.level, 4)} confidence, allowing for the number of pairs compared."


def _widest_gap(analysis: Analysis, found: Estimates) -> str:
    if uneven_start(analysis, found):
        return "Only the failures at ages when both groups were watched can be compared."
    age = reading_age(analysis, found)
    read = {name: estimate.reliability(age) for name, estimate in found.items()}
    known = sorted((name for name in read if np.isfinite(read[name][0])), key=lambda name: -read[name][0])
    if len(known) < 2:
        return f"Fewer than two groups were watched up to {at_age(age, analysis.unit)}. Type an earlier age."
    best, worst = known[0], known[-1]
    gap, lower, upper = 100 * np.array(difference(read[best], read[worst]))
    ends = (f"{percent(read[name][0])} for {group_words(analysis, name)}" for name in (best, worst))
    return (
        f"At {at_age(age, analysis.unit)}, reliability is {' and '.join(ends)}: "
        f"a difference of {number(gap, 3)} percentage points "
        f"({bounds(analysis.level, lower, upper, _signed)})."
    )


def _signed(value: float) -> str:
    return number(value, 3).replace("-", "−")


def _shares(test: GroupTest) -> Table:
    frame = test.to_frame().astype({"group": str})
    frame.columns = ["Group", "Units", "Failed", "Expected", "Failed ÷ expected"]
    caption = "Expected: each group's share of the failures if all were alike, given how long its units were at risk."
    return Table("Failures, observed and expected", frame, {"Failed ÷ expected": _signed}, caption)


def _pairs(analysis: Analysis, test: GroupTest) -> Table:
    pairs = pairs_of(test)
    findings = [
        f"{group_words(analysis, pair.worse)} is worse" if is_shown(pair.p_holm, analysis) else "not shown"
        for pair in pairs.itertuples()
    ]
    columns = {
        "Group": pairs["first"].astype(str),
        "Against": pairs["second"].astype(str),
        "χ²": pairs["statistic"],
        "p alone": pairs["p_value"],
        "p, Holm's correction": pairs["p_holm"],
        "Difference": findings,
    }
    caption = "Among many pairs, some differ by chance. Holm's correction allows for that, so judge by it."
    formats = dict.fromkeys(["p alone", "p, Holm's correction"], _p_text)
    return Table("Each pair, tested", pd.DataFrame(columns), formats, caption, folded=len(pairs) > 6)


def _gaps(analysis: Analysis, found: Estimates) -> Table:
    age, horizon = reading_age(analysis, found), mean_age(analysis, found)
    read = {name: (estimate.reliability(age), estimate.mean(horizon)) for name, estimate in found.items()}
    rows = [
        (first, second, *difference(read[first][0], read[second][0]), *difference(read[first][1], read[second][1]))
        for first, second in combinations(found, 2)
    ]
    headers = [f"{label}{end}" for label in ("Reliability", "Mean life") for end in ("", " lower", " upper")]
    formats: dict[str, Format] = dict.fromkeys(headers[:3], percent)
    caption = (
        f"The first group less the second, in reliability at {with_unit(age, analysis.unit)} and in mean life up to "
        f"{with_unit(horizon, analysis.unit)}. The {percent(analysis.level, 4)} bounds hold for each pair taken alone."
    )
    frame = pd.DataFrame(rows, columns=["Group", "Less", *headers])
    return Table("Differences in reliability and mean life", frame, formats, caption, folded=len(rows) > 1)


def _tests(analysis: Analysis) -> Table:
    def build(rows: slice) -> pd.DataFrame:
        results = [(WEIGHTINGS[weights].label, *_result(analysis, weights)) for weights in list(WEIGHTINGS)[rows]]
        return pd.DataFrame(results, columns=["Test", "χ²", "Degrees of freedom", "p"])

    caption = "Choose the test before looking: the smallest of four p-values overstates the evidence."
    return Table("All four tests", LazyRows(len(WEIGHTINGS), build), {"p": _p_text}, caption, folded=True)


def _result(analysis: Analysis, weights: str) -> tuple[float, float, float]:
    try:
        test = group_test(analysis, weights)
    except NotEstimable:
        return np.nan, np.nan, np.nan
    return test.statistic, test.degrees_of_freedom, test.p_value


def _method(analysis: Analysis, test: GroupTest) -> str:
    name = f"generalised {test_name(test.weights)}" if needs_turnbull(analysis.shown) else test_name(test.weights)
    freedom = counted(test.degrees_of_freedom, "degree of freedom", "degrees of freedom")
    source = f" from {test.permutations:,} seeded permutations" if test.permutations else ""
    return (
        f"{name[0].upper()}{name[1:]} test: χ² = {number(test.statistic)} on {freedom}, "
        f"{p_value(test.p_value)}{source}. The bounds on a difference combine those of its two groups (Newcombe)."
    )
