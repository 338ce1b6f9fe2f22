"""What a fit by failure mode can do beyond what every fit can."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from survcore.parametric.protocols import Fit, LifeModel

ModeNames = Hashable | Iterable[Hashable]


class ModeParameters(dict):
    """Every mode's parameters, as in ``"shape_Seal"``. A mode's name gives that mode's own, as a dict."""

    by_mode: Mapping[str, Mapping[str, float]]

    def __missing__(self, mode: str) -> Mapping[str, float]:
        return self.by_mode[mode]


class FitByMode(Fit):
    """A fit of one distribution to each recorded failure mode, as ``fit(data, model="by-mode")`` returns it.

    Reliability is the product over the modes, which supposes that they are independent. `params` has names such as
    ``"shape_Seal"``, and ``params["Seal"]`` gives that mode's own.

    Examples
    --------
    >>> ages = [12, 40, 95, 310, 520, 610, 680, 740, 800]
    >>> data = sc.LifeData(ages, ages, mode=["Seal"] * 4 + ["Wear"] * 5)
    >>> fit = sc.fit(data, model="by-mode")
    >>> {mode: round(each.params["shape"], 1) for mode, each in fit.components.items()}
    {'Seal': 0.5, 'Wear': 8.2}
    """

    @property
    @abstractmethod
    def components(self) -> Mapping[str, Fit]:
        """Each mode's fit, with the other modes' failures as suspensions. Rare modes are gathered as "Other"."""

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by names such as ``"shape_Seal"``. A mode's name gives that mode's own, as a dict."""
        params = ModeParameters(super().params)
        params.by_mode = {name: fit.params for name, fit in self.components.items()}
        return params

    @property
    @abstractmethod
    def members(self) -> Mapping[str, tuple[Hashable, ...]]:
        """The recorded modes that each of `components` stands for."""

    @property
    @abstractmethod
    def common_shape_p_value(self) -> float:
        """The p-value of the likelihood-ratio test that the modes have one shape. NaN without two shapes to compare."""

    @abstractmethod
    def has_own_shape(self, component: str) -> bool:
        """Whether a mode's shape was estimated from its own failures, and not taken from all the failures together.

        Parameters
        ----------
        component : str
            One of `components`.

        Returns
        -------
        bool

        Examples
        --------
        >>> ages = [12, 40, 95, 310, 520]
        >>> fit = sc.fit(sc.LifeData(ages, ages, mode=["Seal"] * 4 + ["Wear"]), model="by-mode")
        >>> fit.has_own_shape("Seal"), fit.has_own_shape("Wear")
        (True, False)
        """

    @abstractmethod
    def without(self, modes: ModeNames) -> FitByMode:
        """The fit if some modes were designed out, and the others were unchanged.

        Parameters
        ----------
        modes : str or list of str
            Recorded modes, or names of `components`.

        Returns
        -------
        FitByMode
            Its `data` and `log_likelihood` are those of this fit, so a forecast is for the same running units.

        Examples
        --------
        >>> ages = [12, 40, 95, 310, 520, 610, 680, 740, 800]
        >>> fit = sc.fit(sc.LifeData(ages, ages, mode=["Seal"] * 4 + ["Wear"] * 5), model="by-mode")
        >>> round(fit.quantile(0.1)), round(fit.without(["Seal"]).quantile(0.1))
        (19, 540)
        """

    @abstractmethod
    def lives_of(self, modes: ModeNames, lives: LifeModel | None = None) -> LifeModel:
        """The lives that units would have if only these modes could fail them.

        A mode that was fitted together with others has its share of their failures.

        Parameters
        ----------
        modes : str or list of str
            Recorded modes, or names of `components`.
        lives : LifeModel, optional
            The result of `draws`, in place of the fitted model.

        Returns
        -------
        LifeModel

        Examples
        --------
        >>> ages = [12, 40, 95, 310, 520, 610, 680, 740, 800]
        >>> fit = sc.fit(sc.LifeData(ages, ages, mode=["Seal"] * 4 + ["Wear"] * 5), model="by-mode")
        >>> round(fit.lives_of("Wear").hazard(600) / fit.hazard(600), 2)
        0.87
        """


def as_mode_list(modes: ModeNames) -> list[Hashable]:
    """One name or several, as a list."""
    return list(modes) if isinstance(modes, Iterable) and not isinstance(modes, str) else [modes]


def recorded_modes(members: Mapping[Any, tuple[Hashable, ...]], names: list[Hashable]) -> list[Hashable]:
    """The recorded modes that these names stand for. The name of a component stands for all its members."""
    return [mode for name in names for mode in members.get(name, (name,))]
