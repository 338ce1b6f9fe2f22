"""What the tests between the groups' fits show, and where the test between their observed curves disagrees."""

from survcore.analysis import Analysis
from survcore.errors import NotEstimable
from survcore.nonparametric import GroupTest
from survcore.results.curve_comparison import group_test, is_significant
from survcore.results.fits import group_comparison, groups_differ

FEW_FAILURES = 10
"""With fewer in a group, the chi-square distribution gives p-values that are too small."""


def log_rank_dissent(analysis: Analysis) -> GroupTest | None:
    """The test of the observed curves, if it shows a difference that the test of the fits does not."""
    if groups_differ(analysis) is not False:
        return None
    try:
        test = group_test(analysis)
    except NotEstimable:
        return None
    return test if is_significant(test.p_value, analysis) else None


def shapes_may_be_equal(analysis: Analysis) -> bool:
    """Whether the groups' shapes were compared, and no difference was shown."""
    shapes = group_comparison(analysis).shapes
    return shapes is not None and shapes.p_value >= 1 - analysis.level


def is_narrow_on_few_failures(analysis: Analysis) -> bool:
    """Whether a test of the fits is significant by less than tenfold, with few failures in some group."""
    comparison, risk = group_comparison(analysis), 1 - analysis.level
    tested = [data for name, data in analysis.groups.items() if name not in comparison.left_out]
    tests = [test for test in (comparison.overall, comparison.shapes) if test]
    return any(data.failed < FEW_FAILURES for data in tested) and any(risk / 10 < test.p_value < risk for test in tests)
