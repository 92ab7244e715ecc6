import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import meniscus as mn

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def build():
    return Path(os.environ["MENISCUS_BUILD_DIR"])


@pytest.fixture
def fluids():
    return mn.Mixture([1, 1], [0.1, 0.1], [0.01])


@pytest.fixture
def drop(fluids):
    flow = mn.Simulation("allen-cahn", (48, 40), fluids)
    flow.fill(1, mn.Sphere((24, 20), 12))
    return flow
