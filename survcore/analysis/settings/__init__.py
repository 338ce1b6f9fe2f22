"""Every setting, one group a page. Their names and meanings are part of the saved format."""

from dataclasses import dataclass, field

from survcore.analysis.settings.answers import AnswerSettings
from survcore.analysis.settings.charts import ChartSettings
from survcore.analysis.settings.curves import CurveSettings
from survcore.analysis.settings.fit import FitSettings
from survcore.analysis.settings.modes import ModeSettings
from survcore.analysis.settings.plan import PlanSettings
from survcore.analysis.settings.repairs import RepairSettings
from survcore.analysis.settings.report import ReportSettings
from survcore.analysis.settings.rules import Fraction, Level
from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.analysis.settings.stress import StressSettings
from survcore.analysis.settings.tables import TableSettings


@dataclass(frozen=True)
class Settings:
    """The settings that every page shares, and each page's own.

    `b_life` is the fraction failed at the B-life of interest. `groups` are those shown; none means the largest.
    """

    level: Level = 0.9
    b_life: Fraction = 0.1
    groups: tuple[str, ...] = ()
    curves: CurveSettings = field(default_factory=CurveSettings)
    fit: FitSettings = field(default_factory=FitSettings)
    modes: ModeSettings = field(default_factory=ModeSettings)
    tables: TableSettings = field(default_factory=TableSettings)
    stress: StressSettings = field(default_factory=StressSettings)
    repairs: RepairSettings = field(default_factory=RepairSettings)
    answers: AnswerSettings = field(default_factory=AnswerSettings)
    plan: PlanSettings = field(default_factory=PlanSettings)
    simulator: SimulatorSettings = field(default_factory=SimulatorSettings)
    charts: ChartSettings = field(default_factory=ChartSettings)
    report: ReportSettings = field(default_factory=ReportSettings)
