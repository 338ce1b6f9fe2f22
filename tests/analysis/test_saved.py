import base64
import json
import zlib

import numpy as np
import pytest

from survcore import DataError
from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import is_saved, load, save
from survcore.sections.catalog import CLOSING, ticked
from tests.random_settings import random_settings
from tests.shown import everything_in

SAVED = save(Analysis(Source.open("a.csv", b"Hours,Status\n10,Failed\n20,Failed\n30,Running\n")))
QUICK = ("aml", "defective-returns", "register", "period-counts", "nevada", "plant-log")


def edited(**entries):
    document = json.loads(SAVED)
    file = document["file"] | entries.pop("in_file", {})
    return json.dumps(document | {"file": file} | entries).encode()


@pytest.mark.parametrize(("seed", "name"), list(enumerate(EXAMPLES)))
def test_every_example_reopens_with_its_changed_settings_and_the_same_data(seed, name):
    example = EXAMPLES[name].open()
    before = Analysis(example.source, random_settings(example, np.random.default_rng(seed), change=0.15))
    after = load(save(before))
    assert after.settings == before.settings != example.settings
    assert (after.reading.mapping, after.source.credit) == (before.reading.mapping, before.source.credit)
    assert after.reading.to_frame().equals(before.reading.to_frame())
    # A section depends on these alone, so only the examples that are quick to analyse are compared in full.
    for part in [*ticked(before.settings.report), CLOSING] if name in QUICK else [CLOSING]:
        assert everything_in(part(after)) == everything_in(part(before)), part.name


def test_answers_to_the_readers_questions_are_saved():
    source = Source.open("a.csv", b"Hours,Censored\n10,1\n20,1\n30,0\n")
    for choice, failures in {"1-failed": 2, "1-running": 1}.items():
        answered = Analysis(source.with_mapping(source.reading.questions[0].answer(choice)))
        assert load(save(answered)).data.failures == failures


def test_a_setting_that_an_older_file_lacks_takes_its_default():
    assert load(edited(settings={"level": 0.8})).settings == Settings(level=0.8)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SAVED[:200], "not complete JSON"),
        (edited(version=3), "saved by a newer survcore"),
        (edited(version="1"), "“version” is missing or of the wrong kind"),
        (edited(settings={"level": 7}), "settings.level must be"),
        (edited(in_file={"sha256": "0"}), "do not match their checksum"),
        (edited(in_file={"content": "!"}), "cannot be unpacked"),
        (edited(in_file={"content": base64.b64encode(zlib.compress(b"Hours\n1\n")).decode()}), "checksum"),
    ],
    ids=range(7),
)
def test_a_damaged_or_newer_file_gets_a_clear_message(content, message):
    assert is_saved(content)
    with pytest.raises(DataError, match=message):
        load(content)


def mutated(value, random):
    """The value with one part, at any depth, replaced or removed."""
    odd = [None, True, -1, 0, 1e308, 10**30, "", "x", "\ud800", [], [[]], {}, {"": {}}, ["x"], [1]]
    if not isinstance(value, dict | list) or not value or random.random() < 0.1:
        return odd[random.integers(len(odd))]
    value = value.copy()
    key = (list(value) if isinstance(value, dict) else range(len(value)))[random.integers(len(value))]
    if random.random() < 0.1:
        del value[key]
    else:
        value[key] = mutated(value[key], random)
    return value


def test_mutated_files_open_or_give_a_data_error():
    random, outcomes = np.random.default_rng(0), set()
    for trial in range(1500):
        content = bytearray(json.dumps(mutated(json.loads(SAVED), random)).encode() if trial % 3 else SAVED)
        if trial % 3 == 0:
            content[random.integers(len(content))] = random.integers(256)
        try:
            outcomes.add(type(load(bytes(content))))
        except DataError:
            outcomes.add(DataError)
    assert outcomes == {Analysis, DataError}
