import numpy as np
import pytest

from survcore.life_data import LifeData


@pytest.fixture(scope="session")
def bearing_cage():
    """Meeker and Escobar (1998), Table C.5, in hours."""
    failed = [230, 334, 423, 990, 1009, 1510]
    ages = [*range(50, 1700, 100), 1850, 2050]
    running = [288, 148, 124, 111, 106, 99, 110, 114, 119, 127, 123, 93, 47, 41, 27, 11, 6, 1, 2]
    return LifeData(failed + ages, failed + [np.inf] * len(ages), count=[1] * len(failed) + running)
