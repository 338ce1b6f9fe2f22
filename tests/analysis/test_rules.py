import pytest

from survcore import DataError
from survcore.analysis import Settings
from survcore.analysis.settings.rules import Shape, checked, value_at, with_value


def test_one_setting_changes_and_the_rest_stay():
    before = Settings()
    after = with_value(before, "report.paper", "letter")
    assert value_at(after, "report.paper") == "letter"
    assert with_value(after, "report.paper", "a4") == before


def test_a_setting_left_out_keeps_its_default():
    assert checked({"level": 0.95, "groups": ["A"]}, Shape(Settings), "settings") == Settings(0.95, groups=("A",))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"level": 90}, "settings.level must be at least 0.5 and at most 0.9999"),
        ({"level": "high"}, "settings.level must be a number"),
        ({"level": True}, "settings.level must be a number"),
        ({"level": 10**400}, "settings.level must be a finite number"),
        ({"level": float("nan")}, "settings.level must be a finite number"),
        ({"groups": "A"}, "settings.groups must be a short list"),
        ({"report": {"paper": "a3"}}, "settings.report.paper must be one of a4 or letter"),
        ({"report": []}, "settings.report must be a group of settings"),
        ({"colour": "red"}, "no setting colour"),
    ],
)
def test_a_wrong_setting_is_named_with_what_it_may_be(given, message):
    with pytest.raises(DataError, match=message):
        checked(given, Shape(Settings), "settings")
