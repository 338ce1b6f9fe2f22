import numpy as np
import pandas as pd
import pytest

from survcore import NotEstimable
from survcore.analysis.examples import EXAMPLES
from survcore.cautions import Caution, Weight
from survcore.results.each_group import estimate_each_group
from survcore.sections.needs import Need
from survcore.sections.phrases import by_name, refusal_cautions
from survcore.sections.previews import with_previews
from survcore.sections.section import LazyRows, Part, Section, Table

ANSWER, PREVIEW = Section("Answer", "Done."), Section("Preview", "Soon.")


@pytest.fixture
def aml():
    return EXAMPLES["aml"].open()


def refuse(*_):
    raise NotEstimable("Too few failed.", "Wait.", code="few")


def test_a_preview_is_shown_until_the_section_for_those_settings_is_cached(aml):
    part = Part("slow", "Slow", lambda _: ANSWER, preview=lambda _: PREVIEW)
    assert not part.is_cached(aml)
    assert list(with_previews(part, aml)) == [PREVIEW, ANSWER]
    assert part.is_cached(aml) and list(with_previews(part, aml)) == [ANSWER]
    assert list(with_previews(part, aml.with_settings(level=0.8))) == [PREVIEW, ANSWER]


def test_a_refusal_is_reported_by_the_section_and_not_by_its_preview(aml):
    (section,) = with_previews(Part("refused", "Refused", refuse, preview=refuse), aml)
    assert (section.tone, section.sentence) == ("refused", "Too few failed. Wait.")


def test_a_part_is_not_built_for_a_file_that_lacks_what_it_needs(aml):
    part = Part("other", "Other", pytest.fail, preview=pytest.fail, needs=Need(lambda _: False, "Other data.", "fans"))
    assert list(with_previews(part, aml)) == []


def test_a_caution_keeps_its_code_and_weight_when_its_group_is_named(aml):
    (caution,) = by_name(aml, {"Maintained": [Caution("Odd.", "odd", Weight.DECISIVE)]}, among=2)
    assert (caution, caution.code, caution.weight) == ("Maintained: Odd.", "odd", Weight.DECISIVE)


def test_groups_without_an_estimate_become_coded_cautions(aml):
    results, refusals = estimate_each_group(aml.groups, lambda data: data.units if data.units == 11 else refuse())
    (caution,) = refusal_cautions(aml, refusals)
    assert (results, caution, caution.code) == ({"Maintained": 11}, "Nonmaintained: Too few failed. Wait.", "few")


def test_a_table_sorts_all_its_rows_by_number_and_its_names_as_a_reader_would():
    frame = pd.DataFrame({"Asset": ["Pump 10", "pump 9", None, "Fan 1,200"], "Rate": [2, np.nan, 30, 1.5]})
    table = Table("", LazyRows(4, lambda part: frame.iloc[part]), more=["Rate"])
    assert table.sorted_by("Asset", descending=False).worded(0, 3, every_column=False).rows == [
        *(["Fan 1,200"], ["pump 9"], ["Pump 10"])
    ]
    assert [row[1] for row in table.sorted_by("Rate", descending=True).worded().rows] == ["30.0", "2.0", "1.5", "–"]
    assert table.sorted_by("A column of another table", descending=True) is table
