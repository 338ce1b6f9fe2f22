from functools import partial
from math import inf, nan

import pytest

from survcore.basics.decimals import with_even_decimals
from survcore.basics.wording import number, number_beside, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.926791, "0.927"),
        (2949042217.3, "2,950,000,000"),
        (2238.41, "2,240"),
        (99_960.2, "100,000"),
        (-6.81277, "-6.81"),
        (1697, "1,697"),
        (12_345.0, "12,345"),
        (1234.5, "1,234.5"),
        (12.25, "12.25"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_an_estimate_gets_three_digits_and_an_exact_value_keeps_its_own(value, text):
    assert number(value) == text


def test_a_bound_never_rounds_onto_or_past_its_requirement():
    assert [number_beside(value, 7500) for value in (7496.2, 7499.97, 7503.1, 7500, 9125.3)] == [
        *("7,496", "7,499.97", "7,503", "7,500", "9,130")
    ]
    assert number_beside(0.94996, 0.95, percent) == "94.996%"


@pytest.mark.parametrize(
    ("values", "text", "column"),
    [
        ([0.97368, 0.945, 0.871], partial(percent, digits=4), "97.37% 94.50% 87.10%"),
        ([1.0, 0.999987, 0.9, 0.5, 0.2, 1e-6, nan], percent, "100.00% >99.99% 90.00% 50.00% 20.00% <0.01% –"),
        ([0.99998, 0.99987, 0.9951], percent, "99.998% 99.987% 99.510%"),
        ([1.5, 10.0, 100.25, inf], number, "1.50 10.00 100.25 –"),
        ([396.21, 1234.7, 221_034.9], number, "396 1,230 221,000"),
        ([0.0, 0.67891, 5.43211, 20.111, 175.444, 832.333], number, "0.00 0.68 5.43 20.11 175.44 832.33"),
        ([88.512, 159.75, 403.12, 4379.25, 21_634.1, 40_372.54], number, "89 160 403 4,379 21,600 40,400"),
        ([2.03531, 11_792.2], partial(number, digits=5), "2.0353 11,792"),
        ([3903.123, 99.4712, 99.6843], partial(number, digits=4), "3,903.12 99.47 99.68"),
        ([4.5123, 95.51, 782.43, 1861.2, 9664.04, 20_227.4], number, "4.51 96 782 1,860 9,660 20,200"),
        ([0.015031, 0.47312, 5.3741, 15.709, 203.057, 369.401], number, "0.015 0.473 5.4 15.7 203.1 369.4"),
        (
            [1.0, 0.41743, 0.14329, 0.04609, 0.04609, 0.04609],
            partial(percent, digits=4),
            "100.00% 41.74% 14.33% 4.61% 4.61% 4.61%",
        ),
        ([0.00512, 0.25], lambda rate: number(1000 * rate), "5.12 250"),
        ([True, False], str, "True False"),
        ([], number, ""),
    ],
)
def test_a_column_has_one_number_of_decimals_and_loses_none_that_matter(values, text, column):
    assert with_even_decimals(values, [text(value) for value in values]) == column.split()
