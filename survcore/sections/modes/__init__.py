"""The Failure modes page: which mode should we fix first, and what would that buy?"""

from survcore.sections.modes.between_groups import modes_between_groups
from survcore.sections.modes.mode_words import MODES
from survcore.sections.modes.over_age import mode_incidence, mode_paper
from survcore.sections.modes.ranking import which_mode
from survcore.sections.modes.what_if import if_fixed

VIEW_PARTS = {
    "which": which_mode,
    "fixed": if_fixed,
    "incidence": mode_incidence,
    "paper": mode_paper,
    "groups": modes_between_groups,
}
PARTS = (which_mode, mode_incidence, mode_paper, if_fixed, modes_between_groups)

__all__ = ["MODES", "PARTS", "VIEW_PARTS"]
