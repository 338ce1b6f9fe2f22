import numpy as np
import pytest

from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import listening, with_progress
from survcore.basics.wording import listed, number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [(27718.7, "27,700"), (3.16047, "3.16"), (0.000123456, "0.000123"), (999.96, "1,000"), (1.2e-13, "1.2×10⁻¹³")],
)
def test_numbers_read_as_an_engineer_writes_them(value, text):
    assert number(value) == text


def test_nothing_reads_as_nan_or_inf():
    assert {number(np.nan), number(np.inf), percent(np.nan)} == {"–"}


def test_a_reliability_below_one_never_reads_as_100_percent():
    assert [percent(p) for p in (0.5, 0.9996, 0.9999987, 1)] == ["50%", "99.96%", "99.99987%", "100%"]
    assert percent(1 - 1e-11) == ">99.9999999%"


def test_long_lists_are_cut():
    assert listed("ABCDE", most=3) == "A, B and 3 more"


def test_a_result_is_remembered_for_its_owner_alone():
    class Owner:
        pass

    fresh = cached_on_owner(lambda owner, key: object())
    first, second = Owner(), Owner()
    assert fresh(first, 1) is fresh(first, 1)
    assert fresh(first, 1) is not fresh(second, 1)
    assert fresh(first, 1) is not fresh(first, 2)


def test_an_inner_loop_fills_the_outer_step():
    heard = []
    with listening(lambda label, done: heard.append((label, done))):
        for _ in with_progress(range(2), "outer"):
            list(with_progress(range(2), "inner"))
    assert heard == [("outer", done) for done in (0, 0, 0.25, 0.5, 0.5, 0.75)]
