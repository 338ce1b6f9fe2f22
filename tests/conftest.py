import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# The tests already run in a process for each core, where idle threads of linear algebra would only take its time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector from going through every imported module at each full collection."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _temporary_data_folder(tmp_path_factory):
    """No test, and no process that a test starts, may touch the user's own data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SURVCORE_DATA_DIR", str(tmp_path_factory.mktemp("data-folder")))
        patch.delenv("SURVCORE_AUTOSAVE_TO", raising=False)
        yield
