"""Do two groups of systems differ? The difference of their mean cumulative functions."""

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import p_value, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import Axis, span_of
from survcore.charts.marks import Line, Mark, Rule
from survcore.charts.plot import plot
from survcore.results.repairs.fleet import log_of, measure_of
from survcore.results.repairs.mean_curves import group_difference
from survcore.sections.phrases import at_age, group_in_sentence
from survcore.sections.repairs.repair_words import (
    LOG,
    bounds_method,
    bounds_of,
    clock_axis,
    duration,
    measure_title,
    three_digits,
)
from survcore.sections.section import Chart, Section, part

_ONE_AGE = "The bounds are for one age and one pair. The verdict is by the test, which weighs the whole of the curves."


@part("repairs-two-groups", "Difference between two groups", usual=True, needs=LOG)
def two_groups(analysis: Analysis) -> Section | None:
    compared = group_difference(analysis)
    if compared is None:
        return None
    first, second = group_in_sentence(analysis, compared.first), group_in_sentence(analysis, compared.second)
    amount = {"repairs": "more repairs", "cost": "a higher cost", "downtime": "more downtime"}[measure_of(analysis)]
    verdict = f"No difference is shown between {first} and {second}"
    if compared.is_shown:
        more, less = (first, second) if compared.test.statistic > 0 else (second, first)
        verdict = f"{more} has {amount} per system than {less}"
    gap, age = compared.at_common_age, at_age(compared.common_age, analysis.unit)
    higher, lower = (first, second) if gap.value >= 0 else (second, first)
    lead = gap if gap.value >= 0 else Estimate(-gap.value, -gap.upper, -gap.lower)
    units = {"repairs": "repairs", "cost": "", "downtime": log_of(analysis).downtime_unit}
    size = duration(lead.value, units[measure_of(analysis)])
    pairs = f" The p-value allows for the {compared.pairs} pairs that could be picked." if compared.pairs > 1 else ""
    return Section(
        two_groups.title,
        f"{verdict} ({p_value(compared.p_value)}). By {age}, {higher} exceeds {lower} by {size} per system "
        f"({bounds_of(analysis, lead)}).",
        charts=[_difference_chart(analysis, compared.ages, compared.gap, f"{first} minus {second}")],
        cautions=[Caution(_ONE_AGE, "one-age", Weight.NOTE)]
        if compared.is_shown == (gap.lower < 0 < gap.upper)
        else [],
        method=(
            "Lawless and Nadeau's test, over the ages at which both groups were watched. It can miss curves that cross."
            f"{pairs} {bounds_method(analysis)}"
        ),
    )


def _difference_chart(analysis: Analysis, ages: Floats, gap: Estimate, title: str) -> Chart:
    marks: list[Mark] = [
        Line(title, ages, gap.value, gap.lower, gap.upper, step=True),
        Rule(y=0, label="No difference"),
    ]
    y = Axis(f"Difference in {measure_title(analysis)}", span_of(0, gap.lower, gap.upper), text=three_digits)
    spec = plot(marks, clock_axis(analysis, ages), y, height=300)
    return Chart(title, spec, f"Shading: {percent(analysis.level, 4)} bounds at each age.")
