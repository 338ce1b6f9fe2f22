"""The sections of the Probability plot page."""

from survcore.sections.section import Part

PARTS: tuple[Part, ...] = ()
