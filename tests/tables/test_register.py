import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_allclose

import survcore as sc

REGISTER = """Site,In service,Failed on
North,2025-01-01,2025-01-11
North,2025-01-01,2025-01-21
South,2025-01-01,2025-01-20
South,2025-01-14,
"""


@pytest.fixture
def reading(tmp_path):
    (file := tmp_path / "fleet.csv").write_text(REGISTER)
    return sc.read(file, sc.read(file).mapping | {"cut_off": "2025-02-01", "unit": "days", "group": "Site"})


def test_a_window_of_a_register_by_pencil(reading):
    """Inside it the units pass through the ages 9 to 10, 9 to 19, 9 to 19 and 0 to 6. The first and third fail."""
    table = sc.period_table_from_register(reading, "2025-01-11", dt.datetime(2025, 1, 20, 8), [0, 10, 20, np.inf])
    assert_allclose(table["exposure"], [1 + 1 + 1 + 6, 9 + 9, 0])
    assert_allclose(table["survival"], np.exp([0, -10 / 9, -10 / 9 - 10 / 18]))
    south = sc.period_table_from_register(reading, "2025-01-11", "2025-01-20", [0, 10, 20], group="South")
    assert_allclose(south[["exposure", "failed"]], [[7, 0], [9, 1], [0, 0]])


@pytest.mark.parametrize(
    ("days", "options", "cause"),
    [
        (("2025-01-20", "2025-01-11"), {}, "Swap the two dates"),
        (("11/01/2025", "2025-01-20"), {}, "Write it as 2025-12-31"),
        ((2025, 2026), {}, "Write it as 2025-12-31"),
        (("2025-01-11", "2025-01-20"), {"group": "East"}, "North and South"),
    ],
)
def test_a_wrong_argument_is_named(reading, days, options, cause):
    with pytest.raises(sc.DataError, match=cause):
        sc.period_table_from_register(reading, *days, [0, 10, 20], **options)


def test_a_file_without_dates_is_pointed_to_the_actuarial_table(tmp_path):
    (file := tmp_path / "ages.csv").write_text("Hours,Status\n10,Failed\n20,Running\n")
    with pytest.raises(sc.NotEstimable, match="life_table"):
        sc.period_table_from_register(sc.read(file), "2025-01-01", "2025-12-31", [0, 10])
