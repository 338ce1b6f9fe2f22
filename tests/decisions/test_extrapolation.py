import pytest

import survcore as sc
from survcore.decisions.extrapolation import BEFORE_DATA, PAST_DATA, TOO_RARE, Extrapolation, extrapolation

EIGHT = sc.LifeData.from_times([410, 520, 600, 680, 750, 820, 900, 1010])
LATE = sc.LifeData([400, 700, 900], [400, 700, 900], entry=[300, 300, 350])


@pytest.mark.parametrize(
    ("data", "age", "fraction", "expected"),
    [
        (EIGHT, 274, 0.01, Extrapolation(TOO_RARE, 8)),
        (EIGHT, 400, 0.1, None),
        (EIGHT, 1010, 0.9, None),
        (EIGHT, 1011, 0.9, Extrapolation(PAST_DATA, 1010)),
        (LATE, 299, 0.3, Extrapolation(BEFORE_DATA, 300)),
        (LATE, 300, 0.3, None),
    ],
)
def test_a_figure_outside_the_data_is_an_extrapolation(data, age, fraction, expected):
    assert extrapolation(data, age, fraction) == expected
