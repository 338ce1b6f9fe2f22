"""The sections of the Stress page."""

from survcore.results.stress.stresses import has_stresses
from survcore.sections.needs import Need
from survcore.sections.section import part
from survcore.sections.stress import checks, life_stress, overview
from survcore.sections.stress.doubts import stress_cautions
from survcore.sections.stress.stress_words import use_words

STRESSES = Need(
    has_stresses,
    "This page needs an accelerated test: a column, such as temperature, voltage or load, that says at which stress "
    "each unit ran.",
    "device-a",
)

at_use = part("stress", overview.TITLE, usual=True, preview=overview.life_at_use_preview, needs=STRESSES)(
    overview.life_at_use_section
)
against_stress = part("life-stress", life_stress.TITLE, usual=True, needs=STRESSES)(life_stress.life_stress_section)
model_checks = part("stress-checks", checks.TITLE, usual=True, needs=STRESSES)(checks.checks_section)

PARTS = (at_use, against_stress, model_checks)

__all__ = ["PARTS", "STRESSES", "stress_cautions", "use_words"]
