"""The Simulator's sections. They are made from its settings alone, with or without data."""

from survcore.sections.simulator.like_my_data import like_my_data
from survcore.sections.simulator.sample_file import sample_file
from survcore.sections.simulator.studies import simulator_sections, takes_bootstrap

__all__ = ["like_my_data", "sample_file", "simulator_sections", "takes_bootstrap"]
