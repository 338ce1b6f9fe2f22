"""A version 1 file shows the figures that it showed."""

import json

import numpy as np
import pytest

from survcore import DataError
from survcore.analysis.saved import load, save
from survcore.results.fit_bounds import bounded
from survcore.results.fits import fit_settings, pooled_fit
from survcore.sections.fit import probability_plot
from tests.analyses import TWENTY
from tests.analysis.test_kept import EXPECTED, KEPT
from tests.fit_files import only_fit, opened

NEW_IN_VERSION_2 = ("model", "rounding", "rounding_step", "mix_groups")


def as_version_1(analysis, **fit):
    document = json.loads(save(analysis))
    old = {name: value for name, value in document["settings"]["fit"].items() if name not in NEW_IN_VERSION_2}
    settings = document["settings"] | {"fit": old | fit}
    return load(json.dumps(document | {"version": 1, "settings": settings}).encode())


@pytest.mark.parametrize("name", [name for name in EXPECTED if "tables" in EXPECTED[name]])
def test_the_tables_of_a_kept_file_are_those_that_its_release_showed(name):
    tables = {table.title: table for table in probability_plot(load((KEPT / name).read_bytes())).tables}
    for title, rows in EXPECTED[name]["tables"].items():
        assert tables[title].frame().select_dtypes("number").to_numpy() == pytest.approx(np.array(rows), rel=1e-5)


def test_the_old_choices_are_written_out():
    modes, groups = as_version_1(opened("device-g")), as_version_1(opened("aml"))
    assert fit_settings(modes).model == "single"
    assert round(only_fit(modes).mean) == 251
    assert bounded(only_fit(modes), modes).method == "likelihood-ratio"
    assert round(pooled_fit(groups).quantile(0.1), 1) == 4.9
    assert load(save(modes)).settings == modes.settings


def test_weibayes_was_a_method():
    analysis = as_version_1(opened(TWENTY), method="weibayes", assumed_shape=3)
    assert only_fit(analysis).quantile(0.1) == pytest.approx(970.9, abs=0.05)


def test_a_damaged_old_file_is_refused_by_the_usual_checks():
    document = json.loads(save(opened(TWENTY))) | {"version": 1, "settings": {"fit": 3, "report": []}}
    with pytest.raises(DataError, match=r"settings\.fit"):
        load(json.dumps(document).encode())
