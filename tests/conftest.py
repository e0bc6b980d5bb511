import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already use every core
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def library_file(tmp_path, monkeypatch):
    """No test sees the user's own library."""
    path = tmp_path / "data" / "library.sqlite"
    monkeypatch.setenv("CRANKPIN_LIBRARY", str(path))
    return path
