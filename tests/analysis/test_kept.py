"""Files saved by released versions, with what each must still hold. Add to them; never rewrite them."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

from survcore import fit
from survcore.analysis.migration import migrate
from survcore.analysis.saved import VERSION, load, save
from survcore.sections.catalog import ticked

KEPT = Path(__file__).with_name("kept")
EXPECTED = json.loads((KEPT / "expected.json").read_text(encoding="utf-8"))


def holds(now, then):
    """Whether every entry of then is still there. Later versions may add others."""
    return all(holds(now[name], then[name]) for name in then) if isinstance(then, dict) else now == then


def test_there_is_a_kept_file_for_every_format_version():
    assert {json.loads((KEPT / name).read_bytes())["version"] for name in EXPECTED} == set(range(1, VERSION + 1))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_kept_file_opens_whole(name):
    content, expected = (KEPT / name).read_bytes(), EXPECTED[name]
    analysis, then = load(content), json.loads(content)
    settings = migrate(then)["settings"] if then["version"] == 1 else then["settings"]
    assert holds(json.loads(json.dumps(asdict(analysis.settings))), settings)
    assert holds(json.loads(save(analysis))["mapping"], then["mapping"])
    assert {group: [data.units, data.failed] for group, data in analysis.all_groups.items()} == expected["groups"]
    assert analysis.unit == expected["unit"]
    assert fit(analysis.data).params == pytest.approx(expected["weibull"], rel=1e-6)
    if sections := analysis.settings.report.sections:
        assert {part.name for part in ticked(analysis.settings.report)} == set(sections)
