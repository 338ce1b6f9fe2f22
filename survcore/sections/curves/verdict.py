"""Which group is worst, and whether that is more than chance."""

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted, listed, number, p_value, percent
from survcore.errors import NotEstimable
from survcore.nonparametric import GroupTest, compare_groups
from survcore.nonparametric.curve import steps_of
from survcore.nonparametric.differences import crossings
from survcore.nonparametric.log_rank import WEIGHTINGS
from survcore.sections.curves.estimates import Estimates, conditional
from survcore.sections.phrases import at_age, group_words


def group_test(analysis: Analysis, weights: str = "") -> GroupTest:
    return compare_groups(conditional(analysis.shown, analysis), weights or analysis.settings.curves.test)


@cached_on_owner
def pairs_of(test: GroupTest) -> pd.DataFrame:
    return test.pairwise()


def test_name(weights: str) -> str:
    return "log-rank" if weights == "log-rank" else WEIGHTINGS[weights].label


def is_shown(p: float, analysis: Analysis) -> bool:
    """Whether a p-value passes the analysis's one confidence level."""
    return bool(p <= 1 - analysis.level + 1e-12)


def verdict(analysis: Analysis) -> str:
    try:
        test = group_test(analysis)
    except NotEstimable as refusal:
        return str(refusal)
    groups = test.to_frame().astype({"group": object})
    evidence = f"at {percent(analysis.level, 4)} confidence ({test_name(test.weights)} {p_value(test.p_value)})"
    if groups["expected"].isna().all():
        found = "A difference" if is_shown(test.p_value, analysis) else "No difference"
        return f"{found} between the groups was shown {evidence}."
    worst = groups.loc[(groups["observed"] / groups["expected"].clip(lower=1e-300)).idxmax()]
    name = group_words(analysis, worst["group"])
    tally = f"{counted(worst['observed'], 'failure')} where {number(worst['expected'], 3)} would be its share"
    if not is_shown(test.p_value, analysis):
        rank = "worse" if len(groups) == 2 else "worst"
        hint = (
            f" Over all ages, {name} fares {rank}, with {tally}, but that could be chance."
            if worst["ratio"] > 1.05
            else ""
        )
        return f"No difference between the groups was shown {evidence}.{hint}"
    if len(groups) == 2:
        if pairs_of(test)["worse"][0] != worst["group"]:
            return f"The groups differ by more than chance {evidence}, but which is worse depends on the age."
        return f"Over all ages, {name} fares worse, with {tally}. That is more than chance {evidence}."
    standing = _standing(analysis, test, worst["group"])
    return (
        f"Over all ages, {name} fares worst, with {tally}. The groups differ by more than chance {evidence}{standing}."
    )


def _standing(analysis: Analysis, test: GroupTest, worst: object) -> str:
    """That the groups differ does not make the worst one worse than each of the others: only the pairs can."""
    pairs = pairs_of(test)
    own = pairs[(pairs["first"] == worst) | (pairs["second"] == worst)]
    beaten = [pair.worse == worst and is_shown(pair.p_holm, analysis) for pair in own.itertuples()]
    others = own["first"].where(own["first"] != worst, own["second"])
    unsure = [group_words(analysis, other) for other, sure in zip(others, beaten, strict=True) if not sure]
    if not unsure:
        return ", and it is worse than each of the others"
    if len(unsure) == len(others):
        return ", though it is not shown to be worse than any one other"
    if len(unsure) > 2:
        return f", and it is shown to be worse than {sum(beaten)} of the other {len(others)}"
    return f", though it is not shown to be worse than {listed(unsure, last='or')}"


def crossing_cautions(analysis: Analysis, found: Estimates) -> list[str]:
    crossed = crossings({name: estimate.curve for name, estimate in found.items()})
    if not crossed:
        return []
    (first, second, age), *others = crossed
    more = f", as do those of {counted(len(others), 'other pair')}" if others else ""
    return [
        f"The curves of {group_words(analysis, first)} and {group_words(analysis, second)} cross near "
        f"{at_age(age, analysis.unit)}{more}. Which is "
        "better depends on the age, and a test over all ages can miss the difference. Compare them at the age that "
        "matters."
    ]


def uneven_start(analysis: Analysis, found: Estimates) -> list[str]:
    """A curve that starts late is spared the failures that another had before then."""
    starts = {name: steps_of(estimate.curve).table.first_watched for name, estimate in found.items()}
    name = max(starts, key=starts.__getitem__)
    if starts[name] == 0 or not any(estimate.curve.survival(starts[name]) < 1 for estimate in found.values()):
        return []
    return [
        f"{group_words(analysis, name)} was watched only from {at_age(starts[name], analysis.unit)}, when others "
        "had failed already, so the curves' heights cannot be compared. Set “Given survival to” to that age."
    ]
