"""The sections of the Stress page."""

from survcore.results.stress.stresses import has_stresses
from survcore.sections.needs import Need
from survcore.sections.section import Part
from survcore.sections.stress import checks, life_stress, overview
from survcore.sections.stress.doubts import stress_cautions
from survcore.sections.stress.stress_words import use_words

STRESSES = Need(
    has_stresses,
    "This page needs an accelerated test: a column, such as temperature, voltage or load, that says at which stress "
    "each unit ran.",
    "device-a",
)

at_use = Part(
    "stress",
    overview.TITLE,
    overview.life_at_use_section,
    usual=True,
    preview=overview.life_at_use_preview,
    needs=STRESSES,
    sketched=True,
)
against_stress = Part(
    "life-stress",
    life_stress.TITLE,
    life_stress.life_stress_section,
    usual=True,
    preview=life_stress.life_stress_preview,
    needs=STRESSES,
)
model_checks = Part(
    "stress-checks", checks.TITLE, checks.checks_section, usual=True, preview=checks.checks_preview, needs=STRESSES
)

VIEW_PARTS = {"use": at_use, "stress": against_stress, "checks": model_checks}
PARTS = tuple(VIEW_PARTS.values())

__all__ = ["PARTS", "STRESSES", "VIEW_PARTS", "stress_cautions", "use_words"]
