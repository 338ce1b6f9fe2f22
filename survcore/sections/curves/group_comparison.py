"""How the groups differ: the tests, each group's share of the failures, and each pair."""

from dataclasses import astuple
from itertools import combinations

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import difference
from survcore.basics.wording import MISSING, counted, listed, number, p_value, percent, with_unit
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.nonparametric import GroupTest, needs_turnbull
from survcore.nonparametric.curve_crossings import crossings
from survcore.nonparametric.log_rank import WEIGHTINGS
from survcore.results.curve_comparison import (
    by_reliability,
    group_test,
    is_significant,
    late_start,
    pairwise_tests,
    shown_worse_than,
    worst_group,
)
from survcore.results.curves import (
    Curves,
    group_curves,
    reading_age,
    restricted_mean_age,
)
from survcore.sections.curves.curve_words import condition
from survcore.sections.phrases import as_subject, at_age, bounds, group_words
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
        _TITLE, condition(analysis) + sentence, tables=tables, cautions=test.cautions, method=_method(analysis, test)
    )


def test_sentence(analysis: Analysis) -> str:
    """Which group is worst, and whether that is more than chance."""
    try:
        test = group_test(analysis)
    except NotEstimable as refusal:
        return str(refusal)
    worst, differ = worst_group(test), is_significant(test.p_value, analysis)
    evidence = f"at {percent(analysis.level, 4)} confidence ({_test_name(test.weights)} {p_value(test.p_value)})"
    if worst is None:
        return f"{'A' if differ else 'No'} difference between the groups was shown {evidence}."
    name, is_pair = as_subject(group_words(analysis, worst.name)), len(test.to_frame()) == 2
    if not differ:
        hint = f" {name} fares {'worse' if is_pair else 'worst'}, but that could be chance."
        return f"No difference between the groups was shown {evidence}.{hint if worst.stands_out else ''}"
    beaten = shown_worse_than(worst.name, test, analysis)
    if not is_pair:
        return f"{name} fares worst{_against_each(analysis, beaten)}. The groups differ by more than chance {evidence}."
    if not all(beaten.values()):
        return f"The groups differ by more than chance {evidence}, but which is worse depends on the age."
    share = f"{counted(worst.observed, 'failure')} where {number(worst.expected, 3)} would be its share"
    return f"{name} fares worse, with {share}. That is more than chance {evidence}."


def _against_each(analysis: Analysis, beaten: dict[object, bool]) -> str:
    """How the worst group stands against each of the others, which only the pairwise tests can show."""
    unsure = [group_words(analysis, other) for other, is_beaten in beaten.items() if not is_beaten]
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
            f"{as_subject(group_words(analysis, late[0]))} was watched only from {at_age(late[1], analysis.unit)}, "
            "when others had failed already, so the curves' heights cannot be compared. Set “Given survival to” to "
            "that age."
        )
        return [Caution(text, "unequal-starts")]
    crossed = crossings({name: bounded.curve for name, bounded in curves.items()})
    if not crossed:
        return []
    (first, second, age), *others = crossed
    more = f", as do those of {counted(len(others), 'other pair')}" if others else ""
    text = (
        f"The curves of {group_words(analysis, first)} and {group_words(analysis, second)} cross near "
        f"{at_age(age, analysis.unit)}{more}. Which is better depends on the age, and a test over all ages can miss "
        "the difference. Compare them at the age that matters."
    )
    return [Caution(text, "curves-cross")]


def _test_name(weights: str) -> str:
    return "log-rank" if weights == "log-rank" else WEIGHTINGS[weights].label


def _p_text(p: float) -> str:
    if not np.isfinite(p):
        return MISSING
    return "< 0.0001" if p < 1e-4 else number(p, 2)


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
    gap, lower, upper = 100 * np.array(astuple(difference(*read.values())))
    ends = (f"{percent(reliability.value)} for {group_words(analysis, name)}" for name, reliability in read.items())
    sentence = (
        f"At {at_age(age, analysis.unit)}, reliability is {' and '.join(ends)}: "
        f"a difference of {number(gap, 3)} percentage points "
        f"({bounds(analysis.level, lower, upper, _signed)})."
    )
    if test is None:
        return sentence
    differ, bounds_hold_zero = is_significant(test.p_value, analysis), lower <= 0 <= upper
    if differ and bounds_hold_zero:
        return f"{sentence} This one age alone does not show the difference; the test, which is over all ages, does."
    if not differ and (lower > 0 or upper < 0):
        return f"{sentence} That is at this one age; the test, which is over all ages, shows no difference."
    return sentence


def _signed(value: float) -> str:
    return number(value, 3).replace("-", "−")


def _shares(test: GroupTest) -> Table:
    frame = test.to_frame().astype({"group": str})
    frame.columns = ["Group", "Units", "Failed", "Expected", "Failed ÷ expected"]
    caption = "Expected: each group's share of the failures if all were alike, given how long its units were at risk."
    return Table("Failures, observed and expected", frame, {"Failed ÷ expected": _signed}, caption)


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
    formats = dict.fromkeys(["p alone", "p, Holm's correction"], _p_text)
    return Table("Each pair, tested", pd.DataFrame(columns), formats, caption, folded=len(pairs) > 6)


def _gaps(analysis: Analysis, curves: Curves) -> Table:
    age, horizon = reading_age(analysis, curves), restricted_mean_age(analysis, curves)
    read = {name: (bounded.reliability(age), bounded.mean(horizon)) for name, bounded in curves.items()}
    rows = [
        (
            first,
            second,
            *(end for pair in zip(read[first], read[second], strict=True) for end in astuple(difference(*pair))),
        )
        for first, second in combinations(curves, 2)
    ]
    headers = [f"{label}{end}" for label in ("Reliability", "Mean life") for end in ("", " lower", " upper")]
    formats: dict[str, Format] = dict.fromkeys(headers[:3], percent)
    caption = (
        f"The first group less the second, in reliability at {with_unit(age, analysis.unit)} and in mean life up to "
        f"{with_unit(horizon, analysis.unit)}. The {percent(analysis.level, 4)} bounds hold for each pair taken alone."
    )
    frame = pd.DataFrame(rows, columns=["Group", "Compared with", *headers])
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
    name = f"generalised {_test_name(test.weights)}" if needs_turnbull(analysis.shown) else _test_name(test.weights)
    freedom = counted(test.degrees_of_freedom, "degree of freedom", "degrees of freedom")
    source = f" from {test.permutations:,} seeded permutations" if test.permutations else ""
    return (
        f"{name[0].upper()}{name[1:]} test: χ² = {number(test.statistic)} on {freedom}, "
        f"{p_value(test.p_value)}{source}. The bounds on a difference combine those of its two groups (Newcombe)."
    )
