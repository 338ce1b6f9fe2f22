"""The end of a warranty in tables with a row for each unit."""

import numpy as np
import pytest

from survcore.reading import read
from tests.reading.sheets import answered, as_file

SIZE = 1500


def fleet(lives, seed, covered=np.inf):
    """Ages in days and failures, for units sold evenly over three years."""
    watched = np.random.default_rng(seed).uniform(1, 1095, SIZE)
    failed = lives <= np.minimum(watched, covered)
    return np.ceil(np.where(failed, lives, watched)), failed


def as_ages(ages, failed, header="Days"):
    return " / ".join([f"{header},Failed", *(f"{age:g},{int(flag)}" for age, flag in zip(ages, failed, strict=True))])


LIVES = 2500 * np.random.default_rng(1).weibull(1.3, SIZE)


@pytest.mark.parametrize(("header", "days", "end"), [("Days", 1, 365), ("Months", 365 / 12, 12), ("Km", 0.00365, 1e5)])
def test_failures_that_stop_at_a_round_age_are_asked_about(header, days, end):
    ages, failed = fleet(LIVES, 2, covered=365)
    sheet = as_ages(np.ceil(np.round(ages / days, 6)), failed, header)
    reading = answered(sheet, "warranty-end=ends")
    assert (reading.end_age, reading.data.age.max(), reading.data.failed) == (end, end, failed.sum())
    assert answered(sheet, "warranty-end=no-returns").data.age.max() > 2.9 * end


def test_a_register_of_dates_is_asked_about():
    ages, failed = fleet(LIVES, 2, covered=365)
    sold = np.datetime64("2021-01-01") + np.arange(SIZE) % 90
    ended = sold + ages.astype(int)
    rows = (f"{start},{end},{int(flag)}" for start, end, flag in zip(sold, ended, failed, strict=True))
    assert answered(" / ".join(["Installed,End date,Failed", *rows]), "warranty-end=ends").end_age == 365


@pytest.mark.parametrize("shape", [0.7, 1, 2, 4])
def test_the_failures_of_a_defective_few_fade_away(shape):
    random = np.random.default_rng(3)
    lives = np.where(random.random(SIZE) < 0.15, 150 * random.weibull(shape, SIZE), np.inf)
    assert not read(as_file(as_ages(*fleet(lives, 4)))).questions


def test_counts_by_age_are_asked_about():
    rows = (f"{age},{12 if age <= 12 else 0},150" for age in range(1, 25))
    assert answered(" / ".join(["Months,Failed,Withdrawn", *rows]), "warranty-end=ends").end_age == 12
