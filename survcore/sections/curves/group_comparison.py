"""How the groups differ: the tests, each group's share of the failures, and each pair."""

from dataclasses import astuple

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, number, number_beside, p_value, percent, with_unit
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.nonparametric import GroupTest, needs_turnbull
from survcore.nonparametric.log_rank import WEIGHTINGS
from survcore.results.curve_comparison import (
    by_reliability,
    crossings_of,
    group_test,
    is_significant,
    late_start,
    pairwise_gaps,
    pairwise_tests,
    reliability_gap,
    shown_worse_than,
    worst_group,
)
from survcore.results.curves import Curves, group_curves, reading_age, restricted_mean_age
from survcore.sections.curves.curve_words import condition_words
from survcore.sections.phrases import at_age, bounds, capitalized, group_in_sentence, group_words, p_cell
from survcore.sections.section import Format, LazyRows, Section, Table, part

_TITLE = "How the groups differ"


@part("group-comparison", _TITLE, usual=True)
def group_comparison(analysis: Analysis) -> Section | None:
    if len(analysis.groups) < 2 or not analysis.shown.failed:
        return None
    curves, _ = group_curves(analysis)
    if len(curves) < 2:
        return None
    gaps = [] if late_start(curves) else [_gaps(analysis, curves)]
    try:
        test = group_test(analysis)
    except NotEstimable as refusal:
        return Section(_TITLE, _widest_gap(analysis, curves), tables=gaps, cautions=[Caution(str(refusal), "no-test")])
    shares = [] if analysis.shown.has_cutoff else [_shares(test)]
    tables = [*shares, *([_pairs(analysis, test)] if len(curves) > 2 else []), *gaps, _tests(analysis)]
    sentence = _pairs_sentence(analysis, test) if len(curves) > 2 else _widest_gap(analysis, curves, test)
    return Section(
        _TITLE,
        condition_words(analysis) + sentence,
        tables=tables,
        cautions=test.cautions,
        method=_method(analysis, test),
    )


def comparison_sentence(analysis: Analysis, curves: Curves) -> str:
    """The headline that says which group is worst, and whether that is more than chance."""
    try:
        test = group_test(analysis)
    except NotEstimable as refusal:
        return str(refusal)
    worst, differ = worst_group(test), is_significant(test.p_value, analysis)
    evidence = f"at {percent(analysis.level, 4)} confidence ({log_rank_words(test, analysis)})"
    if not differ and crossings_of(curves):
        return (
            "The curves cross, so which group is better depends on the age. "
            f"A test over all ages can miss that, and shows no difference {evidence}."
        )
    if worst is None:
        return f"{'A' if differ else 'No'} difference between the groups was shown {evidence}."
    name, is_pair = group_in_sentence(analysis, worst.name), len(test.to_frame()) == 2
    if not differ:
        hint = f" {name} fares {'worse' if is_pair else 'worst'}, but that could be chance."
        return f"No difference between the groups was shown {evidence}.{hint if worst.stands_out else ''}"
    beaten = shown_worse_than(worst.name, test, analysis)
    if not is_pair:
        return f"{name} fares worst{_against_each(analysis, beaten)}. The groups differ by more than chance {evidence}."
    if not all(beaten.values()):
        return f"The groups differ by more than chance {evidence}, but which is worse depends on the age."
    share = f"{counted(worst.observed, 'failure')} against {number(worst.expected, 3)} expected"
    return f"{name} fares worse, with {share}. That is more than chance {evidence}."


def _against_each(analysis: Analysis, beaten: dict[object, bool]) -> str:
    """How the worst group stands against each of the others, which only the pairwise tests can show."""
    unsure = [group_in_sentence(analysis, other) for other, is_beaten in beaten.items() if not is_beaten]
    if not unsure:
        return ": worse than each of the others"
    if len(unsure) == len(beaten):
        return ", though it is not shown to be worse than any one other"
    if len(unsure) > 2:
        return f", and is shown to be worse than {sum(beaten.values())} of the other {len(beaten)}"
    return f", though it is not shown to be worse than {listed(unsure, last='or')}"


def comparison_cautions(analysis: Analysis, curves: Curves) -> list[Caution]:
    """The caution that the curves start at different ages, or else that some cross."""
    if late := late_start(curves):
        text = (
            f"{group_in_sentence(analysis, late[0])} was watched only from {at_age(late[1], analysis.unit)}, "
            "when others had failed already, so the curves' heights cannot be compared. Set “Given survival to” to "
            "that age."
        )
        return [Caution(text, "unequal-starts")]
    crossed = crossings_of(curves)
    if not crossed:
        return []
    (first, second, age), *others = crossed
    more = f", as do those of {counted(len(others), 'other pair')}" if others else ""
    text = (
        f"The curves of {group_in_sentence(analysis, first)} and {group_in_sentence(analysis, second)} cross "
        f"near {at_age(age, analysis.unit)}{more}. Compare them at the age that matters."
    )
    return [Caution(text, "curves-cross")]


def log_rank_words(test: GroupTest, analysis: Analysis) -> str:
    """As in "log-rank p = 0.034", with the digits that show on which side of the threshold the p-value lies."""
    threshold = round(1 - analysis.level, 10)
    if number(test.p_value, 2) == number(threshold, 2):
        return f"{_test_name(test.weights)} p = {number_beside(test.p_value, threshold)}"
    return f"{_test_name(test.weights)} {p_value(test.p_value)}"


def _test_name(weights: str) -> str:
    return "log-rank" if weights == "log-rank" else WEIGHTINGS[weights].label


def _pairs_sentence(analysis: Analysis, test: GroupTest) -> str:
    shown = [is_significant(p, analysis) for p in pairwise_tests(test)["p_holm"]]
    subject = "No pair" if not any(shown) else f"{'All' if all(shown) else f'{sum(shown)} of the'} {len(shown)} pairs"
    verb = "differ" if sum(shown) > 1 else "differs" if any(shown) else "is shown to differ"
    return f"{subject} {verb} at {percent(analysis.level, 4)} confidence, allowing for the number of pairs compared."


def _widest_gap(analysis: Analysis, curves: Curves, test: GroupTest | None = None) -> str:
    if late_start(curves):
        return "Only the failures at ages when both groups were watched can be compared."
    age = reading_age(analysis, curves)
    known = by_reliability(curves, age)
    if len(known) < 2:
        return f"Fewer than two groups were watched up to {at_age(age, analysis.unit)}. Type an earlier age."
    read = {name: curves[name].reliability(age) for name in (known[0], known[-1])}
    gap, lower, upper = 100 * np.array(astuple(reliability_gap(curves, known[0], known[-1], age)))
    ends = (
        f"{percent(reliability.value)} for {group_in_sentence(analysis, name)}" for name, reliability in read.items()
    )
    sentence = (
        f"At {at_age(age, analysis.unit)}, reliability is {' and '.join(ends)}: "
        f"a difference of {number(gap, 3)} percentage points "
        f"({bounds(analysis.level, lower, upper, _signed)})."
    )
    if test is None or is_significant(test.p_value, analysis) == (lower > 0 or upper < 0) or np.isnan(lower + upper):
        return sentence
    return f"{sentence} Over all ages, the test shows {'a' if lower <= 0 <= upper else 'no'} difference."


def _signed(value: float) -> str:
    return number(value, 3).replace("-", "−")


def _shares(test: GroupTest) -> Table:
    frame = test.to_frame().astype({"group": str})
    frame.columns = ["Group", "Units", "Failed", "Expected", "Failed ÷ expected"]
    caption = "Expected: each group's share of the failures if all were alike, given how long its units were at risk."
    return Table("Failures, observed and expected", frame, {"Failed ÷ expected": _signed}, caption, folded=True)


def _pairs(analysis: Analysis, test: GroupTest) -> Table:
    pairs = pairwise_tests(test)
    findings = [
        f"{group_words(analysis, pair.worse)} is worse" if is_significant(pair.p_holm, analysis) else "not shown"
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
    formats = dict.fromkeys(["p alone", "p, Holm's correction"], p_cell)
    is_open = len(pairs) <= 6 and any(is_significant(p, analysis) for p in pairs["p_holm"])
    return Table("Each pair, tested", pd.DataFrame(columns), formats, caption, folded=not is_open)


def _gaps(analysis: Analysis, curves: Curves) -> Table:
    age, horizon = reading_age(analysis, curves), restricted_mean_age(analysis, curves)
    gaps = pairwise_gaps(curves, age, horizon)
    rows = [(gap.first, gap.second, *astuple(gap.reliability), *astuple(gap.mean)) for gap in gaps]
    headers = [f"{label}{end}" for label in ("Reliability", "Mean life") for end in ("", " lower", " upper")]
    formats: dict[str, Format] = dict.fromkeys(headers[:3], percent)
    caption = (
        f"The first group less the second, in reliability at {with_unit(age, analysis.unit)} and in mean life up to "
        f"{with_unit(horizon, analysis.unit)}. The {percent(analysis.level, 4)} bounds hold for each pair taken alone."
    )
    frame = pd.DataFrame(rows, columns=["Group", "Compared with", *headers])
    return Table("Differences in reliability and mean life", frame, formats, caption, folded=True)


def _tests(analysis: Analysis) -> Table:
    def build(rows: slice) -> pd.DataFrame:
        results = [(WEIGHTINGS[weights].label, *_result(analysis, weights)) for weights in list(WEIGHTINGS)[rows]]
        return pd.DataFrame(results, columns=["Test", "χ²", "Degrees of freedom", "p"])

    caption = "Choose the test before looking: the smallest of four p-values overstates the evidence."
    return Table("All four tests", LazyRows(len(WEIGHTINGS), build), {"p": p_cell}, caption, folded=True)


def _result(analysis: Analysis, weights: str) -> tuple[float, float, float]:
    try:
        test = group_test(analysis, weights)
    except NotEstimable:
        return np.nan, np.nan, np.nan
    return test.statistic, test.degrees_of_freedom, test.p_value


def _method(analysis: Analysis, test: GroupTest) -> str:
    name = f"generalised {_test_name(test.weights)}" if needs_turnbull(analysis.shown) else _test_name(test.weights)
    freedom = counted(test.degrees_of_freedom, "degree of freedom", "degrees of freedom")
    source = f" from {test.permutations:,} seeded permutations" if test.permutations else ""
    return (
        f"{capitalized(name)} test: χ² = {number(test.statistic)} on {freedom}, "
        f"{p_value(test.p_value)}{source}. The bounds on a difference combine those of its two groups (Newcombe)."
    )
