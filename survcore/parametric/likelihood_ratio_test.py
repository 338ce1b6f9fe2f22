"""The outcome of a likelihood-ratio test between two nested models."""

from dataclasses import dataclass

import pandas as pd
from scipy.special import chdtrc

from survcore.basics.wording import counted, number, p_value


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTest:
    """A test of a model against a wider one, such as a `StressFit`'s `common_shape` and `lack_of_fit`.

    Attributes
    ----------
    statistic : float
        Twice the gain in log-likelihood of the wider model.
    degrees_of_freedom : int
        How many more parameters it has.
    p_value : float
        From the chi-square distribution. If it is small, the narrower model does not fit.

    Examples
    --------
    >>> round(sc.LikelihoodRatioTest(statistic=3.84, degrees_of_freedom=1).p_value, 3)
    0.05
    """

    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        """The chance of so large a statistic if the narrower model is true."""
        return float(chdtrc(self.degrees_of_freedom, self.statistic))

    def to_frame(self) -> pd.DataFrame:
        """The outcome as a table.

        Returns
        -------
        DataFrame
            One row, with the columns statistic, degrees_of_freedom and p_value.

        Examples
        --------
        >>> sc.LikelihoodRatioTest(3.84, 1).to_frame().round(2)
           statistic  degrees_of_freedom  p_value
        0       3.84                   1     0.05
        """
        return pd.DataFrame([vars(self) | {"p_value": self.p_value}])

    def __repr__(self) -> str:
        freedom = counted(self.degrees_of_freedom, "degree of freedom", "degrees of freedom")
        return f"LikelihoodRatioTest(χ² = {number(self.statistic)} on {freedom}, {p_value(self.p_value)})"


def ratio_test(gain: float, degrees_of_freedom: int) -> LikelihoodRatioTest:
    """The test of a wider model whose log-likelihood is higher by `gain`. Rounding can put that just below 0."""
    return LikelihoodRatioTest(max(2 * float(gain), 0.0), degrees_of_freedom)
